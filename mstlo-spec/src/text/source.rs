//! Spec text, and places in it.

use std::ops::Range;

/// A range of bytes in a [`Source`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Span {
    pub start: usize,
    pub end: usize,
}

impl Span {
    pub fn new(start: usize, end: usize) -> Self {
        Self { start, end }
    }

    /// From the start of this span to the end of `last`.
    pub fn to(self, last: Self) -> Self {
        Self::new(self.start, last.end)
    }

    /// Without its first `bytes`.
    pub fn from(self, bytes: usize) -> Self {
        Self::new(self.start + bytes, self.end)
    }

    pub fn range(self) -> Range<usize> {
        self.start..self.end
    }
}

/// Text within the size limit, with no byte-order mark and with `\n` ending its lines.
#[derive(Debug, PartialEq)]
pub(crate) struct Source {
    /// What messages call it: usually a path.
    pub name: Option<String>,
    pub text: String,
}

impl Source {
    /// The line and the column of a byte, both from 1. Columns count characters.
    pub fn line_and_column(&self, offset: usize) -> (usize, usize) {
        let before = &self.text[..offset];
        let line_start = before.rfind('\n').map_or(0, |newline| newline + 1);
        let line = before.matches('\n').count() + 1;
        (line, before[line_start..].chars().count() + 1)
    }
}

//! Spec text, and places in it.

use std::{ops::Range, path::PathBuf};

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
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Source {
    /// What messages call it: usually a path.
    pub name: Option<String>,
    /// Its own text, and then that of each file that it uses.
    pub text: String,
    /// What messages call each used file, and where its text is.
    pub used: Vec<(String, Span)>,
    /// Where those files were read.
    pub used_paths: Vec<PathBuf>,
}

impl Source {
    /// The name of the file that a byte came from, and where that file starts.
    pub fn file_at(&self, offset: usize) -> (Option<&str>, usize) {
        let next = self.used.partition_point(|(_, span)| span.end < offset);
        match self.used.get(next) {
            Some((name, span)) if span.start <= offset => (Some(name), span.start),
            _ => (self.name.as_deref(), 0),
        }
    }

    /// The line and the column of a byte in its file, both from 1. Columns count characters.
    pub fn line_and_column(&self, offset: usize) -> (usize, usize) {
        let before = &self.text[self.file_at(offset).1..offset];
        let line_start = before.rfind('\n').map_or(0, |newline| newline + 1);
        let line = before.matches('\n').count() + 1;
        (line, before[line_start..].chars().count() + 1)
    }

    /// Puts `text` in the place of `old`, which lies within one file.
    pub fn replace(&mut self, old: Span, text: &str) {
        self.text.replace_range(old.range(), text);
        let ends = self.used.iter_mut();
        for end in ends.flat_map(|(_, span)| [&mut span.start, &mut span.end]) {
            if *end >= old.end {
                *end = *end - old.range().len() + text.len();
            }
        }
    }
}

//! Diagnostics gathered about one text.

use std::{fmt, sync::Arc};

use crate::{
    Diagnostic,
    text::{render::render, source::Source},
};

/// Past this many, further errors are not looked for.
const MAX_REPORTED: usize = 100;

/// Errors or warnings about one text, in the order of their places.
///
/// `Display` and `Debug` both print each with its file, line, column and an excerpt.
#[derive(Clone, Default, PartialEq)]
pub struct Diagnostics {
    pub(crate) source: Option<Arc<Source>>,
    items: Vec<Diagnostic>,
}

impl Diagnostics {
    pub(crate) fn new(source: Option<Arc<Source>>, mut items: Vec<Diagnostic>) -> Self {
        items.sort_by_key(|item| item.span.map_or(usize::MAX, |span| span.start));
        Self { source, items }
    }

    /// Each diagnostic.
    pub fn iter(&self) -> std::slice::Iter<'_, Diagnostic> {
        self.items.iter()
    }

    /// How many there are.
    pub fn len(&self) -> usize {
        self.items.len()
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.items.is_empty()
    }

    /// The text that they are about, with `\n` ending its lines and no byte-order mark. The text
    /// of any used files follows its own.
    pub fn text(&self) -> Option<&str> {
        self.source.as_ref().map(|source| source.text.as_str())
    }

    /// These diagnostics, but for those whose [code](Diagnostic::code) `is_dropped` picks.
    #[must_use]
    pub fn without(mut self, is_dropped: impl Fn(&str) -> bool) -> Self {
        self.items.retain(|item| !is_dropped(item.code()));
        self
    }

    /// The name of the file that one of these diagnostics is in, which may be a used one.
    pub fn file(&self, diagnostic: &Diagnostic) -> Option<&str> {
        let offset = diagnostic.span.map_or(0, |span| span.start);
        self.source.as_ref()?.file_at(offset).0
    }

    /// One of these diagnostics, as `Display` prints it.
    pub fn render(&self, diagnostic: &Diagnostic) -> String {
        let source = self.source.as_deref();
        let source = source.filter(|_| self.items.contains(diagnostic));
        render(diagnostic, source).trim_end().to_owned()
    }

    /// The line and column, both from 1, at which one of these diagnostics starts.
    pub fn line_and_column(&self, diagnostic: &Diagnostic) -> Option<(usize, usize)> {
        let (source, start) = (self.source.as_ref()?, diagnostic.span?.start);
        source
            .text
            .is_char_boundary(start)
            .then(|| source.line_and_column(start))
    }
}

impl<'a> IntoIterator for &'a Diagnostics {
    type Item = &'a Diagnostic;
    type IntoIter = std::slice::Iter<'a, Diagnostic>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

impl From<Diagnostic> for Diagnostics {
    fn from(diagnostic: Diagnostic) -> Self {
        Self::new(None, vec![diagnostic])
    }
}

impl fmt::Display for Diagnostics {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, item) in self.items.iter().enumerate() {
            if index > 0 {
                f.write_str("\n\n")?;
            }
            f.write_str(&self.render(item))?;
        }
        if self.items.len() >= MAX_REPORTED {
            write!(f, "\n\nnote: only the first {MAX_REPORTED} are shown")?;
        }
        Ok(())
    }
}

/// `unwrap` and a `main` that returns an error print this, so it is for people too.
impl fmt::Debug for Diagnostics {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "\n{self}")
    }
}

impl std::error::Error for Diagnostics {}

/// Gathers diagnostics, up to a number that someone might read.
#[derive(Default)]
pub(crate) struct Report {
    items: Vec<Diagnostic>,
    repeats: usize,
}

impl Report {
    pub fn add(&mut self, diagnostic: Diagnostic) {
        self.add_with(|| diagnostic);
    }

    /// For a diagnostic that is costly to word.
    pub fn add_with(&mut self, diagnostic: impl FnOnce() -> Diagnostic) {
        if self.is_full() {
            return;
        }
        // A mistake in a pattern or a family is found once for each copy of it.
        let new = diagnostic();
        let kind = |it: &Diagnostic| (it.code, it.span, it.related.as_ref().map(|place| place.0));
        if new.span.is_some() && self.items.iter().any(|old| kind(old) == kind(&new)) {
            self.repeats += 1;
        } else {
            self.items.push(new);
        }
    }

    pub fn is_full(&self) -> bool {
        self.items.len() >= MAX_REPORTED || self.repeats >= 10 * MAX_REPORTED
    }

    pub fn is_empty(&self) -> bool {
        self.items.is_empty()
    }

    pub fn about(self, source: Option<&Arc<Source>>) -> Diagnostics {
        Diagnostics::new(source.cloned(), self.items)
    }

    pub fn into_result(self, source: Option<&Arc<Source>>) -> Result<(), Diagnostics> {
        if self.is_empty() {
            Ok(())
        } else {
            Err(self.about(source))
        }
    }
}

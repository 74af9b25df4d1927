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

    /// The text that they are about, with `\n` ending its lines and no byte-order mark.
    pub fn text(&self) -> Option<&str> {
        self.source.as_ref().map(|source| source.text.as_str())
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
pub(crate) struct Report(Vec<Diagnostic>);

impl Report {
    pub fn add(&mut self, diagnostic: Diagnostic) {
        self.add_with(|| diagnostic);
    }

    /// For a diagnostic that is costly to word.
    pub fn add_with(&mut self, diagnostic: impl FnOnce() -> Diagnostic) {
        if !self.is_full() {
            // A pattern's mistake can be found once for each copy of it.
            let diagnostic = diagnostic();
            if diagnostic.related.is_none() || !self.0.contains(&diagnostic) {
                self.0.push(diagnostic);
            }
        }
    }

    pub fn is_full(&self) -> bool {
        self.0.len() >= MAX_REPORTED
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn about(self, source: Option<&Arc<Source>>) -> Diagnostics {
        Diagnostics::new(source.cloned(), self.0)
    }

    pub fn into_result(self, source: Option<&Arc<Source>>) -> Result<(), Diagnostics> {
        if self.is_empty() {
            Ok(())
        } else {
            Err(self.about(source))
        }
    }
}

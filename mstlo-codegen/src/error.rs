//! Why a build script failed.

use std::fmt;

use mstlo_spec::{Diagnostic, Diagnostics};

/// Every mistake in the specs of one call, each with its file, line, column and an excerpt.
///
/// `Debug` prints the same as `Display`, so a build script can return it from `main`.
pub struct Error {
    pub(crate) reports: Vec<Diagnostics>,
}

impl From<Diagnostics> for Error {
    fn from(report: Diagnostics) -> Self {
        Self {
            reports: vec![report],
        }
    }
}

impl From<Diagnostic> for Error {
    fn from(diagnostic: Diagnostic) -> Self {
        Diagnostics::from(diagnostic).into()
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let count: usize = self.reports.iter().map(Diagnostics::len).sum();
        let plural = if count == 1 { "" } else { "s" };
        write!(
            f,
            "could not compile the STL specs: {count} problem{plural}"
        )?;
        self.reports
            .iter()
            .try_for_each(|report| write!(f, "\n\n{report}"))
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Error {}

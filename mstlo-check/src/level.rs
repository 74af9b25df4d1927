//! How much a message weighs.

/// How much a message weighs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Level {
    /// Something could not be checked.
    Error,
    /// A verdict may mislead. It can be denied, or allowed.
    Warning,
    /// It is worth knowing, and is never denied.
    Note,
}

impl Level {
    /// In lower case.
    pub fn name(self) -> &'static str {
        match self {
            Self::Error => "error",
            Self::Warning => "warning",
            Self::Note => "note",
        }
    }
}

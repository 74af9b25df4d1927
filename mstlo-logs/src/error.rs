//! Why a log could not be read.

use std::{fmt, io};

use crate::text::Hint;
use crate::warning::Warning;

/// A refusal. Its message names the place, the cause, and any option that helps.
#[derive(Clone, PartialEq, Eq)]
pub struct Error {
    kind: ErrorKind,
    message: Warning,
}

/// What an [`Error`] is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The system could not open or read something.
    Io(io::ErrorKind),
    /// The log lacks a signal that was asked for.
    MissingSignal,
    /// An option is malformed.
    Options,
    /// The log is damaged, or could mean several things.
    Content,
}

impl Error {
    /// An error with the code of its whole kind.
    pub(crate) fn new(kind: ErrorKind, marked: impl Into<String>) -> Self {
        let code = match kind {
            ErrorKind::Io(_) => "unreadable-file",
            ErrorKind::MissingSignal => "missing-signal",
            ErrorKind::Options => "bad-option",
            ErrorKind::Content => "bad-log",
        };
        Self::with_code(kind, code, marked)
    }

    /// In `marked`, options are written as in `pass ⟦invalid hold⟧`.
    #[doc(hidden)]
    pub fn with_code(kind: ErrorKind, code: &'static str, marked: impl Into<String>) -> Self {
        let message = Warning::new(code, marked);
        Self { kind, message }
    }

    /// Flattens a chain of causes. It keeps their marks, and the code of any `Error` among them.
    #[doc(hidden)]
    pub fn of(error: impl AsRef<dyn std::error::Error>) -> Self {
        let causes = || std::iter::successors(Some(error.as_ref()), |cause| cause.source());
        let texts = causes().map(|cause| match cause.downcast_ref::<Self>() {
            Some(own) => own.marked().to_owned(),
            None => cause.to_string(),
        });
        let marked = Vec::from_iter(texts).join(": ");
        if let Some(own) = causes().find_map(|cause| cause.downcast_ref::<Self>()) {
            return Self::with_code(own.kind, own.code(), marked);
        }
        let system = causes()
            .find_map(|cause| cause.downcast_ref::<io::Error>())
            .filter(|cause| cause.raw_os_error().is_some());
        Self::new(
            system.map_or(ErrorKind::Content, |cause| ErrorKind::Io(cause.kind())),
            marked,
        )
    }

    /// The name of its cause, which stays when its words change. See [`CODES`](crate::CODES).
    pub fn code(&self) -> &'static str {
        self.message.code()
    }

    /// The message, with each option that it names as `word` writes it.
    pub fn worded(&self, word: &dyn Fn(Hint) -> String) -> String {
        self.message.worded(word)
    }

    /// The message with its options still marked, to make another of.
    #[doc(hidden)]
    pub fn marked(&self) -> &str {
        self.message.marked()
    }

    /// What the error is about.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.message, f)
    }
}

impl std::error::Error for Error {}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Error")
            .field("kind", &self.kind)
            .field("message", &self.to_string())
            .finish()
    }
}

impl From<Error> for Warning {
    fn from(error: Error) -> Self {
        error.message
    }
}

/// An error in a log's content, with a code of its own.
#[cold]
pub(crate) fn refusal(code: &'static str, marked: impl Into<String>) -> anyhow::Error {
    Error::with_code(ErrorKind::Content, code, marked).into()
}

/// As `bail!`, with the error's code first.
macro_rules! refuse {
    ($code:literal, $($message:tt)*) => {
        return Err($crate::error::refusal($code, format!($($message)*)))
    };
}
pub(crate) use refuse;

//! Why a log could not be read.

use std::{fmt, io};

/// A refusal. Its message names the place, the cause, and any option that helps.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    kind: ErrorKind,
    message: String,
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
    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self {
            kind,
            message: message.into(),
        }
    }

    /// Flattens a chain of causes.
    pub(crate) fn of(error: anyhow::Error) -> Self {
        let own = error.downcast_ref::<Self>().map(Self::kind);
        let system = error
            .downcast_ref::<io::Error>()
            .filter(|cause| cause.raw_os_error().is_some())
            .map(|cause| ErrorKind::Io(cause.kind()));
        let kind = own.or(system).unwrap_or(ErrorKind::Content);
        Self::new(kind, format!("{error:#}"))
    }

    /// What the error is about.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Error {}

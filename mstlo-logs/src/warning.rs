//! What was assumed or skipped.

use std::fmt;

use crate::text::{Hint, with_flags, worded};

/// Something that was assumed or skipped. It displays with the command's flags.
///
/// ```
/// use mstlo_logs::{Input, LogOptions, inspect};
///
/// let log = Input::reader("drive", &b"time,speed\n1,14\n0,12\n"[..]);
/// let warning = &inspect(log, &LogOptions::default())?.coded_warnings[0];
/// assert_eq!(warning.code(), "newest-first");
/// assert!(warning.to_string().contains("--sort does so"));
/// assert!(warning.worded(&|hint| format!("{}=True", hint.option)).contains("sort=True does so"));
/// # Ok::<(), mstlo_logs::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Warning {
    code: &'static str,
    marked: String,
}

impl Warning {
    /// In `marked`, options are written as in `pass ⟦invalid hold⟧`.
    #[doc(hidden)]
    pub fn new(code: &'static str, marked: impl Into<String>) -> Self {
        let marked = marked.into();
        Self { code, marked }
    }

    /// The name of its kind, which stays when its words change. See [`CODES`](crate::CODES).
    pub fn code(&self) -> &'static str {
        self.code
    }

    /// The message, with each option that it names as `word` writes it.
    pub fn worded(&self, word: &dyn Fn(Hint) -> String) -> String {
        worded(&self.marked, word)
    }

    /// The message with its options still marked, to make another of.
    #[doc(hidden)]
    pub fn marked(&self) -> &str {
        &self.marked
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&with_flags(&self.marked))
    }
}

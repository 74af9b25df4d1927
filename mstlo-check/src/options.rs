//! How logs are checked.

use std::fmt;
use std::sync::Arc;

use mstlo_logs::{Error, ErrorKind, LogOptions, ReadOptions};

/// How many violations of a property are kept, unless the options say.
pub(crate) const KEPT_VIOLATIONS: usize = 1000;

/// Which instants are judged.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum At {
    /// Every instant, whether or not a row lies there.
    #[default]
    Every,
    /// The rows alone.
    Rows,
    /// The first row alone.
    Start,
}

type Listener<T> = Option<Arc<dyn Fn(T) + Send + Sync>>;

/// How logs are checked. The default is the command's.
#[derive(Clone, Default)]
pub struct Options {
    /// Which instants are judged.
    pub at: At,
    /// How many violations of a property are listed; the worst is always among them.
    /// With `None` it is 1,000, of which the text shows 20.
    pub max_violations: Option<usize>,
    /// How a log is read.
    pub log: LogOptions,
    /// The logs are one run.
    pub merge: bool,
    /// While a pipe is silent, time runs on by this machine's clock.
    pub wall_clock: bool,
    /// A warning makes the status an error.
    pub deny_warnings: bool,
    /// Keeps the rows in a temporary file, which [`Results::html`](crate::Results::html) needs.
    pub keep_rows: bool,
    /// An instant is decided only once its whole horizon has passed, as in the delayed semantics.
    pub delayed: bool,
    /// With the end truncated, an unbounded future operator does not limit judging to the first row.
    pub unbounded_everywhere: bool,
    /// Saves the work of finding each violation's `known_at`, which is then meaningless.
    pub skip_known_at: bool,
    /// Is told of each number of bytes read.
    pub on_progress: Listener<u64>,
    /// With `wall_clock`, is given a line of text as soon as a property starts to fail.
    pub on_alarm: Listener<String>,
}

/// Where the trace of a group ends, in a log that is split by [`LogOptions::by`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum GroupEnd {
    /// At its own last row, which suits runs.
    #[default]
    Own,
    /// At the log's last row, which suits devices: one that falls silent is noticed.
    Log,
}

/// Further options of a check or a run. More may be added, so start from the default.
///
/// ```
/// let mut settings = mstlo_check::Settings::default();
/// settings.group_end = mstlo_check::GroupEnd::Log;
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Settings {
    /// Where the trace of a group ends.
    pub group_end: GroupEnd,
    /// The codes of the warnings and notes to leave out. They are not denied either.
    pub allow: Vec<String>,
    /// A property that no log tested makes the status undecided.
    pub require_tested: bool,
    /// Saves the work of finding triggers, headroom, response times and measures, which are then absent.
    pub verdicts_only: bool,
    /// Further options for reading a log.
    pub read: ReadOptions,
}

impl Settings {
    pub(crate) fn allows(&self, code: &str) -> bool {
        self.allow.iter().any(|allowed| allowed == code)
    }
}

/// An error with a code. Options are marked in its text, as in `pass ⟦end truncate⟧`.
pub(crate) fn coded_error(code: &'static str, marked: impl Into<String>) -> anyhow::Error {
    Error::with_code(ErrorKind::Options, code, marked).into()
}

/// The error for an option that is malformed, or does not suit the others.
pub(crate) fn bad_option(marked: impl Into<String>) -> anyhow::Error {
    coded_error("bad-option", marked)
}

/// The error of a check that its caller cancelled.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cancelled;

impl fmt::Display for Cancelled {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("the check was cancelled")
    }
}

impl std::error::Error for Cancelled {}

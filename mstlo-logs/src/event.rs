//! What reading yields.

use std::rc::Rc;

use anyhow::Result;

use crate::batch::Batch;
use crate::error::Error;

/// What reading yields. A log is one trace, or with [`by`](crate::LogOptions::by) several in turn.
#[derive(Debug)]
pub enum Event {
    /// The trace of this group starts. Warnings before the first are about the whole log.
    Group(String),
    /// The trace's next rows.
    Rows(Batch),
    /// Something was assumed or skipped.
    Warning(String),
    /// A signal went without a sample for longer than [`max_age`](crate::LogOptions::max_age).
    Stale(Stale),
    /// The trace has ended, and had at least one row.
    End(Facts),
    /// In place of `End`: this group cannot be read, but the others go on.
    GroupError(Error),
    /// Nothing came in the time given to [`Log::next_within`](crate::Log::next_within).
    Silence,
}

/// A stretch in which a signal's last sample was too old.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Stale {
    /// The signal's name.
    pub signal: String,
    /// When the sample reached the greatest age.
    pub from: i64,
    /// The time of the next sample, or the end of the trace.
    pub until: i64,
}

/// How a trace was read.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Facts {
    /// Where the times came from; `None` if the period supplied them.
    pub time_column: Option<String>,
    /// Each signal, and its name in the log.
    pub columns: Vec<(String, String)>,
    /// The median of the nanoseconds between rows, to within an eighth.
    pub usual_gap: Option<i64>,
    /// The most nanoseconds between two rows.
    pub longest_gap: Option<i64>,
    /// The times are bare numbers, and nothing said that they are seconds.
    pub unit_assumed: bool,
}

/// Takes the events of a reading. It fails once they are no longer wanted.
#[derive(Clone)]
pub(crate) struct Outbox {
    deliver: Rc<dyn Fn(Event) -> Result<()>>,
    /// Names the log in the warnings of a merged run.
    prefix: String,
}

impl Outbox {
    pub fn new(deliver: impl Fn(Event) -> Result<()> + 'static) -> Self {
        Self {
            deliver: Rc::new(deliver),
            prefix: String::new(),
        }
    }

    /// An outbox whose warnings start with the name of a log.
    pub fn about(&self, log: &str) -> Self {
        Self {
            prefix: format!("{log}: "),
            ..self.clone()
        }
    }

    pub fn send(&self, event: Event) -> Result<()> {
        (self.deliver)(event)
    }

    pub fn warn(&self, warning: impl AsRef<str>) {
        // If no one listens, the next batch ends the reading.
        let warning = self.prefix.clone() + warning.as_ref();
        self.send(Event::Warning(warning)).ok();
    }

    /// Fails if no one listens. For stages that send nothing for a long time.
    pub fn check(&self) -> Result<()> {
        self.send(Event::Silence)
    }
}

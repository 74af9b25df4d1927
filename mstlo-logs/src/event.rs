//! What reading yields.

use std::cell::Cell;
use std::rc::Rc;

use anyhow::Result;

use crate::batch::Batch;
use crate::error::Error;
use crate::warning::Warning;

/// What reading yields. A log is one trace, or with [`by`](crate::LogOptions::by) several in turn.
#[derive(Clone, Debug)]
pub enum Event {
    /// What follows is of this group. Warnings before the first are about the whole log. It comes
    /// once for each, unless [groups are interleaved](crate::ReadOptions::interleave_groups).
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

/// What [`Log::next_item`](crate::Log::next_item) yields.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Item {
    /// Any event but [`Event::Warning`].
    Event(Event),
    /// Something was assumed or skipped.
    Warning(Warning),
}

impl From<Item> for Event {
    fn from(item: Item) -> Self {
        match item {
            Item::Event(event) => event,
            Item::Warning(warning) => Self::Warning(warning.to_string()),
        }
    }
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
    deliver: Rc<dyn Fn(Item) -> Result<()>>,
    /// Names the log in the warnings of a merged run.
    prefix: String,
}

impl Outbox {
    pub fn new(deliver: impl Fn(Item) -> Result<()> + 'static) -> Self {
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

    /// An outbox that hands on each warning as `change` leaves it.
    pub fn changing_warnings(self, change: impl Fn(Warning) -> Warning + 'static) -> Self {
        Self::new(move |item| match item {
            Item::Warning(warning) => (self.deliver)(Item::Warning(change(warning))),
            other => (self.deliver)(other),
        })
    }

    pub fn send(&self, event: Event) -> Result<()> {
        (self.deliver)(Item::Event(event))
    }

    /// An outbox that names a group before an item, unless that is the `current` one already.
    pub fn of_group(&self, number: u32, name: String, current: Rc<Cell<Option<u32>>>) -> Self {
        let all = self.clone();
        Self::new(move |item| {
            if current.replace(Some(number)) != Some(number) {
                all.send(Event::Group(name.clone()))?;
            }
            (all.deliver)(item)
        })
    }

    /// `code` is one of [`CODES`](crate::CODES).
    pub fn warn_as(&self, code: &'static str, marked: impl AsRef<str>) {
        let warning = Warning::new(code, self.prefix.clone() + marked.as_ref());
        // If no one listens, the next batch ends the reading.
        (self.deliver)(Item::Warning(warning)).ok();
    }

    /// Fails if no one listens. For stages that send nothing for a long time.
    pub fn check(&self) -> Result<()> {
        self.send(Event::Silence)
    }
}

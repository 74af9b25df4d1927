//! Lets a log's time run on while the log is silent.

use std::time::Instant;

use mstlo_logs::{Batch, Event, Item, Warning};

use super::ages::Ages;
use crate::spec::Spec;

const MILLISECOND: i64 = 1_000_000;

/// A time of a live log, from which this machine's clock runs on.
#[derive(Clone, Copy, Debug)]
pub struct Anchor {
    /// In nanoseconds.
    pub time: i64,
    since: Instant,
}

impl Anchor {
    /// The clock stays this far behind, so that a row is not late for being slow to get here.
    pub const GRACE: i64 = 200 * MILLISECOND;

    /// The log is at `time` now.
    pub fn new(time: i64) -> Self {
        Self {
            time,
            since: Instant::now(),
        }
    }

    /// The time through which every row must have come. At first that is before its own.
    pub fn reached(&self) -> i64 {
        let millis = self
            .since
            .elapsed()
            .as_millis()
            .try_into()
            .unwrap_or(i64::MAX);
        self.time
            .saturating_add(MILLISECOND.saturating_mul(millis) - Self::GRACE)
    }
}

/// The clock of one trace.
#[derive(Clone, Default)]
pub struct WallClock {
    /// The least distance between two rows.
    gap: i64,
    /// The time of the newest row.
    last_row: Option<i64>,
    /// The newest time that the log gave.
    anchor: Option<Anchor>,
    reached: Option<i64>,
    warned: bool,
    ages: Option<Ages>,
}

impl WallClock {
    pub fn new(spec: &Spec, max_age: Option<i64>) -> Self {
        Self {
            gap: spec.min_gap().unwrap_or(1),
            ages: max_age.map(|max_age| Ages::new(spec.signals(), max_age)),
            ..Self::default()
        }
    }

    /// The time through which the signals are known to hold; before any row, the least there is.
    fn reached(&self) -> i64 {
        self.reached.unwrap_or(i64::MIN)
    }

    /// The time that it has moved on to, if it has.
    pub fn run_on(&mut self) -> Option<i64> {
        let now = self.anchor?.reached();
        (Some(now) > self.reached).then(|| *self.reached.insert(now))
    }

    /// The signals that have become too old since the last call, and when.
    pub fn newly_stale(&mut self) -> Vec<(String, i64)> {
        let reached = self.reached();
        Vec::from_iter(self.ages.iter_mut().flat_map(|ages| ages.expire(reached)))
    }

    /// Takes an event of its trace, and gives what must be said before it.
    pub fn take(&mut self, event: &mut Event) -> Vec<Item> {
        let reached = self.reached();
        let ended = self
            .ages
            .iter_mut()
            .flat_map(|ages| ages.take(event, reached));
        let mut items = Vec::from_iter(ended.map(Event::Stale).map(Item::Event));
        if let Event::Rows(batch) = event {
            let late = self.admit(batch).map(|text| Warning::new("late-row", text));
            items.extend(late.map(Item::Warning));
        }
        items
    }

    /// Moves late rows to the time reached. The first time that it does, it gives a warning.
    fn admit(&mut self, batch: &mut Batch) -> Option<String> {
        let mut warning = None;
        let mut earliest = self.reached.map(|time| time.saturating_add(1));
        let mut times = batch.times.clone();
        for time in &mut times {
            if let Some(earliest) = earliest.filter(|earliest| *time < *earliest) {
                if !std::mem::replace(&mut self.warned, true) {
                    warning = Some(format!(
                        "{}: the row of {} came late, when the wall clock had reached {}; it and \
                         any other late row count from the time reached",
                        batch.place(*time),
                        batch.style.readable(*time),
                        batch.style.readable(earliest - 1)
                    ));
                }
                let after_last = self.last_row.map(|last| last.saturating_add(self.gap));
                *time = earliest.max(after_last.unwrap_or(earliest));
            }
            self.last_row = Some(*time);
            earliest = Some(time.saturating_add(1));
        }
        batch.times = times;
        if let Some(newest) = batch.times.last().copied().max(batch.through()) {
            self.reached = self.reached.max(Some(newest));
            self.anchor = self.reached.map(Anchor::new);
        }
        warning
    }
}

//! Which instants of a property are undecided, and the alarm that sums up its failures.
//!
//! The rule is that of a monitor of `Alarms`. It is kept here, over spans, because the undecided
//! instants also say which values are worth keeping for an alarm to show.

use std::collections::VecDeque;

/// The instants from the first up to, but not including, the second.
pub(crate) type Stretch = (i64, i64);

#[derive(Clone, Default)]
pub(crate) struct Alarms {
    /// The instants that are judged at all.
    pub window: Stretch,
    /// The instant after those that have been given.
    pub given_until: i64,
    /// In order, and no two touch.
    pub undecided: VecDeque<Stretch>,
    /// From the earliest failure to the end of the latest, while an alarm is raised.
    pub raised: Option<Stretch>,
}

/// What deciding a stretch did to the alarm.
#[derive(Default)]
pub(crate) struct AlarmChanges {
    pub raised: Option<Stretch>,
    pub cleared: Option<Stretch>,
}

impl Alarms {
    pub fn new(window: Stretch) -> Self {
        Self {
            window,
            given_until: window.0,
            ..Self::default()
        }
    }

    /// Notes that the trace is known up to `end`.
    pub fn give(&mut self, end: i64) {
        let (start, end) = (self.given_until, end.min(self.window.1));
        if start < end {
            match self.undecided.back_mut() {
                Some(last) if last.1 == start => last.1 = end,
                _ => self.undecided.push_back((start, end)),
            }
            self.given_until = end;
        }
    }

    fn first_undecided(&self) -> i64 {
        self.undecided.front().map_or(self.given_until, |it| it.0)
    }

    /// Whether some instant of the stretch is undecided, or is still to be given.
    pub fn is_open(&self, (start, end): Stretch) -> bool {
        let first = || self.undecided.partition_point(|it| it.1 <= start);
        self.given_until < end.min(self.window.1)
            || self.undecided.get(first()).is_some_and(|it| it.0 < end)
    }

    pub fn decide(&mut self, (start, end): Stretch, holds: bool) -> AlarmChanges {
        let (start, end) = (start.max(self.window.0), end.min(self.window.1));
        let mut changes = AlarmChanges::default();
        if start >= end {
            return changes;
        }
        self.give(start);
        self.remove((start, end.min(self.given_until)));
        self.given_until = self.given_until.max(end);
        if !holds {
            let before = self.raised.unwrap_or((start, end));
            changes.raised = self.raised.is_none().then_some(before);
            self.raised = Some((before.0.min(start), before.1.max(end)));
        }
        let first_undecided = self.first_undecided();
        changes.cleared = self.raised.take_if(|raised| first_undecided > raised.1);
        changes
    }

    /// An engine decides each instant once, so these lie within one undecided stretch.
    fn remove(&mut self, (start, end): Stretch) {
        let index = self.undecided.partition_point(|it| it.1 <= start);
        let Some(around) = self.undecided.get_mut(index).filter(|_| start < end) else {
            return;
        };
        debug_assert!(around.0 <= start && end <= around.1);
        match (around.0 < start, end < around.1) {
            (false, false) => drop(self.undecided.remove(index)),
            (false, true) => around.0 = end,
            (true, false) => around.1 = start,
            (true, true) => {
                let after = (end, std::mem::replace(&mut around.1, start));
                self.undecided.insert(index + 1, after);
            }
        }
    }
}

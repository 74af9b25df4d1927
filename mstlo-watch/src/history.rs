//! The earlier values of a signal that an alarm may still have to show.

use crate::alarms::Stretch;

/// Each value with the time from which it held, in order. One that no undecided instant has is dropped.
#[derive(Clone, Default)]
pub(crate) struct History(pub Vec<(i64, f64)>);

impl History {
    /// The value at `time`, which was undecided when that value ended.
    pub fn value_at(&self, time: i64) -> Option<f64> {
        let later = self.0.partition_point(|it| it.0 <= time);
        Some(self.0[later.checked_sub(1)?].1)
    }

    /// Takes a value that has ended. `is_open` says whether a stretch has an undecided instant.
    pub fn push(&mut self, held: Stretch, value: f64, is_open: impl Fn(Stretch) -> bool) {
        if !is_open(held) {
            if !self.0.is_empty() && !is_open((i64::MIN, held.0)) {
                self.0 = Vec::new();
            }
            return;
        }
        if self
            .0
            .last()
            .is_some_and(|it| it.1.to_bits() == value.to_bits())
        {
            return;
        }
        if self.0.len() == self.0.capacity() {
            self.make_room(held.0, is_open);
        }
        self.0.push((held.0, value));
    }

    /// Leaves room for a share more, which keeps both the slack and the cost of each value small.
    fn make_room(&mut self, end: i64, is_open: impl Fn(Stretch) -> bool) {
        let mut kept = 0;
        for index in 0..self.0.len() {
            let next = self.0.get(index + 1).map_or(end, |it| it.0);
            if is_open((self.0[index].0, next)) {
                self.0[kept] = self.0[index];
                kept += 1;
            }
        }
        self.0.truncate(kept);
        let room = kept / 2 + 8;
        if self.0.capacity() > 2 * (kept + room) {
            self.0.shrink_to(kept + room);
        }
        self.0.reserve_exact(room);
    }
}

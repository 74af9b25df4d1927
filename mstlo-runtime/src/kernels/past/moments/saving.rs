//! Saves what each reader took at its latest moment.

use alloc::vec::Vec;

use super::{MOST_CROSSINGS, Moments, Schedule};
use crate::{
    kernels::{NEVER, past::crossing::Outcome},
    saved_as,
    values::{
        saving::{Field, Restored, ensure, read_after, write_after},
        storage::{Heap, Slots},
    },
};

saved_as!(Outcome as u8, |it| *it as u8, |it| {
    let all = [Outcome::False, Outcome::True, Outcome::Undefined];
    all.get(usize::from(it)).copied()
});

impl Moments<f64, Heap, Heap> {
    /// Saves one that has taken a row, with its readers in this `order`.
    pub(crate) fn save(&self, schedule: Schedule<'_>, order: &[usize], bytes: &mut Vec<u8>) {
        (self.has_neared_row, self.origin).write(bytes);
        write_after(&mut { self.origin }, self.covered, bytes);
        for &reader in order {
            let kept = self.readers.slots()[reader];
            kept.pair().write(bytes);
            write_after(&mut { self.covered }, kept.latest, bytes);
            for threshold in &self.thresholds.slots()[schedule.readers[reader].thresholds.clone()] {
                (threshold.outcome, threshold.crossings).write(bytes);
            }
        }
    }

    /// `due` says when a reader's own kernel is due.
    pub(crate) fn restore(
        &mut self,
        schedule: Schedule<'_>,
        order: &[usize],
        due: impl Fn(usize) -> i64,
        bytes: &mut &[u8],
    ) -> Restored {
        (self.has_neared_row, self.origin) = Field::read(bytes)?;
        self.covered = read_after(&mut { self.origin }, bytes)?;
        let (kept, thresholds) = (self.readers.slots_mut(), self.thresholds.slots_mut());
        for &reader in order {
            (kept[reader].number, kept[reader].flag) = Field::read(bytes)?;
            kept[reader].latest = read_after(&mut { self.covered }, bytes)?;
            ensure((self.origin..=self.covered).contains(&kept[reader].latest))?;
            for threshold in &mut thresholds[schedule.readers[reader].thresholds.clone()] {
                (threshold.outcome, threshold.crossings) = Field::read(bytes)?;
                ensure(threshold.crossings <= MOST_CROSSINGS)?;
            }
        }
        (self.has_row, self.due) = (true, NEVER);
        for (index, reader) in schedule.readers.iter().enumerate() {
            let sources = schedule.sources[reader.sources.clone()].iter();
            kept[index].due = sources.fold(due(index), |due, &it| due.min(kept[it].due));
            self.due = self.due.min(kept[index].due);
        }
        Ok(())
    }
}

//! Saves the partial sums of a clocked function of the past.
//!
//! A sum rounds by the order of its terms, so only the same partial sums go on to the same bits.

use alloc::vec::Vec;

use super::{BlockFold, Least, Monoid};
use crate::{
    saved_fields,
    values::{
        saving::{Field, Restored, ensure},
        storage::{Slots, Storage},
    },
};

saved_fields!(Least<f64>: 0);

/// The slots of the last two blocks' worth of `ticks`, oldest first.
fn in_order(ticks: i64, half: i64) -> impl Iterator<Item = usize> {
    ((ticks - 2 * half).max(0)..ticks).map(move |tick| (tick % (2 * half)) as usize)
}

impl<M: Monoid + Field, S: Storage> BlockFold<M, S> {
    /// Saves the ticks of a block, the four running folds, and an entry for each tick in the window.
    /// That is the tick's own input until it has been turned, and then the fold to its block's end.
    pub(crate) fn save(&self, ticks: i64, width: i64, bytes: &mut Vec<u8>) {
        (width / 2).write(bytes);
        let folds = [self.block, self.recent, self.suffix, self.previous];
        let entries = in_order(ticks, width / 2).map(|slot| self.slots.slots()[slot]);
        (folds.into_iter().chain(entries)).for_each(|fold| fold.write(bytes));
    }

    /// Restores one that had taken so many `ticks`.
    pub(crate) fn restore(&mut self, ticks: i64, width: i64, bytes: &mut &[u8]) -> Restored {
        let half = width / 2;
        ensure(i64::read(bytes)? == half)?;
        ((self.block, self.recent), (self.suffix, self.previous)) = Field::read(bytes)?;
        self.slot = ticks.checked_rem(2 * half).unwrap_or(0) as usize;
        self.slots.reserve(width as usize);
        for slot in in_order(ticks, half) {
            self.slots.slots_mut()[slot] = M::read(bytes)?;
        }
        Ok(())
    }
}

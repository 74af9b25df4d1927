//! Saves a timed window: each stretch's value and end.

use alloc::vec::Vec;

use super::{History, Measure, Stretch};
use crate::{
    kernels::{
        fold::Monoid,
        past::{Reach, saving::Saved},
    },
    values::{
        saving::{Field, Restored, ensure, read_after, write_after},
        storage::Heap,
    },
};

/// A sum rounds by the order of its terms, so where the two stacks meet is saved too.
impl<F: Measure<f64>> Saved for History<f64, F, Heap> {
    fn save(&self, _: Reach, bytes: &mut Vec<u8>) {
        self.has_row.write(bytes);
        if !self.has_row {
            return;
        }
        let mut time = self.origin;
        ((time, self.is_full), (self.ended.len(), self.folded)).write(bytes);
        for Stretch { end, value, .. } in (0..self.ended.len()).map(|it| self.ended.at(it)) {
            value.write(bytes);
            write_after(&mut time, end, bytes);
        }
        self.newest.write(bytes);
        write_after(&mut time, self.since, bytes);
    }

    fn restore(&mut self, Reach { ticks: width, .. }: Reach, bytes: &mut &[u8]) -> Restored {
        self.has_row = bool::read(bytes)?;
        if !self.has_row {
            return Ok(());
        }
        (self.origin, self.is_full) = Field::read(bytes)?;
        let ((len, folded), mut time): ((usize, usize), _) = (Field::read(bytes)?, self.origin);
        ensure((len.min(1)..=len).contains(&folded))?;
        for count in 1..=len {
            let (start, value, end) = (time, f64::read(bytes)?, read_after(&mut time, bytes)?);
            ensure(end > start)?;
            let behind = Monoid::IDENTITY;
            self.ended.push_back(Stretch { end, value, behind });
            if count == folded {
                self.turn(width);
            } else if count > folded {
                let nanos = end.saturating_sub(start).min(width);
                self.back = self.back.then(F::of(value, nanos, width));
            }
        }
        (self.newest, self.since) = (f64::read(bytes)?, read_after(&mut time, bytes)?);
        Ok(())
    }
}

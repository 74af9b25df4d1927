//! Saves the functions that follow samples and events.

use alloc::vec::Vec;

use super::{Changed, HasPrevious, Previous, Sampled, Stopwatch, TimedEvents, TimedPrevious};
use crate::{
    kernels::past::{Reach, saving::Saved},
    saved_fields,
    values::{
        saving::{Field, Restored, read_after, write_after},
        storage::Heap,
    },
};

saved_fields!(Previous<f64>: has_row, last);
saved_fields!(TimedPrevious<f64>: has_row, before, last);
saved_fields!(for [const CLOCKED: bool] HasPrevious<CLOCKED>: has_row, has_second);
saved_fields!(Sampled<false>: holds, time);
saved_fields!(Changed<f64, false>: before, event);
saved_fields!(
    for [const CLOCKED: bool, const LASTS: bool] Stopwatch<CLOCKED, LASTS>:
    has_row, nanos, time, was_true
);

impl Saved for TimedEvents<Heap> {
    fn save(&self, _: Reach, bytes: &mut Vec<u8>) {
        self.0.len().write(bytes);
        let mut time = 0;
        (0..self.0.len()).for_each(|index| write_after(&mut time, self.0.at(index), bytes));
    }

    fn restore(&mut self, _: Reach, bytes: &mut &[u8]) -> Restored {
        let mut time = 0;
        for _ in 0..usize::read(bytes)? {
            self.0.push_back(read_after(&mut time, bytes)?);
        }
        Ok(())
    }
}

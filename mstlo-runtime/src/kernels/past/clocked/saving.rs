//! Saves the clocked windows.

use alloc::vec::Vec;

use super::{Ago, Count, Earlier, Integral, Marked, Mean, Min, Tally};
use crate::{
    Time,
    kernels::{
        fold::Monoid,
        past::{Past, Reach, saving::Saved},
    },
    values::{
        saving::{Field, Restored, ensure},
        storage::{Heap, Slots},
    },
};

impl Saved for Ago<f64, Heap> {
    fn save(&self, _: Reach, bytes: &mut Vec<u8>) {
        self.0.len().write(bytes);
        (0..self.0.len()).for_each(|index| self.0.at(index).write(bytes));
    }

    fn restore(&mut self, reach: Reach, bytes: &mut &[u8]) -> Restored {
        for _ in 0..usize::read(bytes)? {
            self.push(reach, Time::ZERO, f64::read(bytes)?, false);
        }
        Ok(())
    }
}

impl<M: Monoid<Output = f64> + Field> Earlier<M, Heap> {
    fn save(&self, count: i64, bytes: &mut Vec<u8>) {
        self.rows.write(bytes);
        if self.rows > 0 {
            self.output.write(bytes);
            self.fold.save(self.rows, count - 1, bytes);
        }
    }

    fn restore(&mut self, count: i64, bytes: &mut &[u8]) -> Restored {
        self.rows = i64::read(bytes)?;
        if self.rows == 0 {
            return Ok(());
        }
        ensure(self.rows > 0 && count > 0)?;
        self.output = f64::read(bytes)?;
        self.fold.restore(self.rows, count - 1, bytes)
    }
}

impl Saved for Min<f64, Heap> {
    fn save(&self, reach: Reach, bytes: &mut Vec<u8>) {
        self.0.save(reach.ticks, bytes);
    }

    fn restore(&mut self, reach: Reach, bytes: &mut &[u8]) -> Restored {
        self.0.restore(reach.ticks, bytes)
    }
}

impl Saved for Mean<f64, Heap> {
    fn save(&self, reach: Reach, bytes: &mut Vec<u8>) {
        (self.last, self.steady).write(bytes);
        self.earlier.save(reach.ticks - 1, bytes);
    }

    fn restore(&mut self, reach: Reach, bytes: &mut &[u8]) -> Restored {
        (self.last, self.steady) = Field::read(bytes)?;
        self.earlier.restore(reach.ticks - 1, bytes)
    }
}

impl Saved for Integral<f64, Heap> {
    fn save(&self, reach: Reach, bytes: &mut Vec<u8>) {
        self.0.save(reach.ticks - 1, bytes);
    }

    fn restore(&mut self, reach: Reach, bytes: &mut &[u8]) -> Restored {
        self.0.restore(reach.ticks - 1, bytes)
    }
}

/// The number of rows in the window, and their marks, oldest first and eight to a byte.
impl Saved for Tally<Heap> {
    fn save(&self, reach: Reach, bytes: &mut Vec<u8>) {
        let (oldest, rows) = match self.is_full {
            true => (self.next, reach.ticks as usize),
            false => (0, self.next),
        };
        rows.write(bytes);
        let start = bytes.len();
        bytes.resize(start + rows.div_ceil(8), 0);
        for (row, slot) in (oldest..rows).chain(0..oldest).enumerate() {
            let mark = self.bits.slots()[slot / 32] >> (slot % 32) & 1;
            bytes[start + row / 8] |= (mark as u8) << (row % 8);
        }
    }

    fn restore(&mut self, reach: Reach, bytes: &mut &[u8]) -> Restored {
        let mut marks = 0;
        for row in 0..usize::read(bytes)? {
            if row % 8 == 0 {
                marks = u8::read(bytes)?;
            }
            self.push(reach.ticks as usize, marks >> (row % 8) & 1 == 1);
        }
        Ok(())
    }
}

impl<const COUNTS: bool> Saved for Marked<Heap, COUNTS> {
    fn save(&self, reach: Reach, bytes: &mut Vec<u8>) {
        self.0.save(reach, bytes);
    }

    fn restore(&mut self, reach: Reach, bytes: &mut &[u8]) -> Restored {
        self.0.restore(reach, bytes)
    }
}

impl Saved for Count<Heap> {
    fn save(&self, reach: Reach, bytes: &mut Vec<u8>) {
        self.was_false.write(bytes);
        self.rises.save(reach, bytes);
    }

    fn restore(&mut self, reach: Reach, bytes: &mut &[u8]) -> Restored {
        self.was_false = bool::read(bytes)?;
        self.rises.restore(reach, bytes)
    }
}

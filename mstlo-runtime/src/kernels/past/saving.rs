//! What is saved of a function of the past: its registers, or the operands still in its window.

use alloc::vec::Vec;

use super::{Negated, Reach};
use crate::values::saving::{Field, Restored};

/// A function of the past that can be saved.
pub(crate) trait Saved {
    fn save(&self, reach: Reach, bytes: &mut Vec<u8>);

    /// Restores one that has just been reset.
    fn restore(&mut self, reach: Reach, bytes: &mut &[u8]) -> Restored;
}

impl<Registers: Field> Saved for Registers {
    fn save(&self, _: Reach, bytes: &mut Vec<u8>) {
        self.write(bytes);
    }

    fn restore(&mut self, _: Reach, bytes: &mut &[u8]) -> Restored {
        Self::read(bytes).map(|saved| *self = saved)
    }
}

impl<K: Saved> Saved for Negated<K> {
    fn save(&self, reach: Reach, bytes: &mut Vec<u8>) {
        self.0.save(reach, bytes);
    }

    fn restore(&mut self, reach: Reach, bytes: &mut &[u8]) -> Restored {
        self.0.restore(reach, bytes)
    }
}

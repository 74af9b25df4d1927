//! Saves the functions of the past, and the numbers that are held between rows.

use alloc::vec::Vec;

use super::Atoms;
use crate::{
    dynamic::interpreter::saved_order::SavedOrder,
    values::{
        lattice::Truth,
        saving::{Field, Restored},
    },
};

impl<V: Truth<f64>> Atoms<V> {
    pub(in crate::dynamic::interpreter) fn save(&self, order: &SavedOrder, bytes: &mut Vec<u8>) {
        for &function in &order.functions {
            self.memory.function(function).save(bytes);
        }
        let Some(between) = &self.between else {
            return;
        };
        between.has_row().write(bytes);
        if between.has_row() {
            (order.numbers.iter()).for_each(|&place| between.values[place].write(bytes));
            between.save_moments(&order.readers, bytes);
        }
    }

    /// Restores atoms that have just been reset.
    pub(in crate::dynamic::interpreter) fn restore(
        &mut self,
        order: &SavedOrder,
        bytes: &mut &[u8],
    ) -> Restored {
        for &function in &order.functions {
            self.memory.function_mut(function).restore(bytes)?;
        }
        let Some(between) = &mut self.between else {
            return Ok(());
        };
        if !bool::read(bytes)? {
            return Ok(());
        }
        for &place in &order.numbers {
            between.values[place] = f64::read(bytes)?;
        }
        // The formulas that stand still follow from the numbers. Each moment computes the others.
        self.row.numbers.values.copy_from_slice(&between.values);
        match self.row.numbers.single_precision {
            true => self.row.judge::<true>(),
            false => self.row.judge::<false>(),
        };
        between.formulas.copy_from_slice(&self.row.formulas);
        between.restore_moments(&order.readers, &self.memory, bytes)
    }
}

//! The variables that one monitor reads, and the instants from which their values apply.

use alloc::{boxed::Box, string::String, sync::Arc, vec::Vec};

use mstlo_spec::dag::Param;

use super::{
    names::Names,
    variables::{Slot, Variables},
};
use crate::{
    Time,
    values::saving::{Field, Restored, ensure, write_all},
};

/// The values are in the DAG's order.
///
/// Samples can wait for a long time before they become a row, so each change is kept, with the
/// first instant that it applies to, until the engine has passed that instant.
pub(super) struct Params {
    pub variables: Variables,
    pub names: Names,
    /// Each with its value while unset: its default, or NaN.
    slots: Box<[(Arc<Slot>, f64)]>,
    /// What was last read.
    newest: Box<[f64]>,
    /// Whether `newest` applies to every instant that the engine has not passed.
    is_settled: bool,
    /// When each change starts. The first `passed` are done with.
    starts: Vec<Time>,
    passed: usize,
    /// The values before the first change, and then after each. None is NaN.
    history: Vec<f64>,
}

impl Params {
    pub fn new(params: &[Param], variables: Variables) -> Self {
        let slot = |p: &Param| (variables.slot(&p.name), p.default.unwrap_or(f64::NAN));
        let mut params = Self {
            names: Names::new(params.iter().map(|param| &param.name)),
            slots: params.iter().map(slot).collect(),
            newest: params.iter().map(|_| f64::NAN).collect(),
            is_settled: true,
            starts: Vec::new(),
            passed: 0,
            history: Vec::new(),
            variables,
        };
        params.read();
        params.history = params.newest.to_vec();
        params
    }

    /// The same values, in variables of their own.
    pub fn detached(&self) -> Self {
        let variables = self.variables.detached();
        let slots = self.names.all().iter().zip(&self.slots);
        Self {
            slots: slots
                .map(|(name, (_, default))| (variables.slot(name), *default))
                .collect(),
            names: self.names.clone(),
            newest: self.newest.clone(),
            starts: self.starts.clone(),
            history: self.history.clone(),
            variables,
            ..*self
        }
    }

    /// Reads the variables, and returns whether one has changed. `note_change` must then follow.
    #[inline]
    pub fn read(&mut self) -> bool {
        let mut has_changed = false;
        for (value, (slot, default)) in self.newest.iter_mut().zip(&self.slots) {
            let before = core::mem::replace(value, slot.get().unwrap_or(*default));
            has_changed |= before.to_bits() != value.to_bits();
        }
        has_changed
    }

    /// Makes the values that were just read apply from `start`, which never falls.
    pub fn note_change(&mut self, start: Time) {
        if self.unusable().is_some() {
            // It has no place in the history, so that the rows which it spoils can be sent again.
            return;
        }
        let len = self.newest.len();
        if self.starts[self.passed..].last() == Some(&start) {
            self.starts.pop();
            self.history.truncate(self.history.len() - len);
        }
        let bits = |value: &f64| value.to_bits();
        let before = self.entry(self.starts.len()).iter().map(bits);
        if before.ne(self.newest.iter().map(bits)) {
            self.starts.push(start);
            self.history.extend_from_slice(&self.newest);
        }
        self.is_settled = self.passed == self.starts.len();
    }

    /// The values at an instant that the engine has not passed.
    #[inline]
    pub fn at(&self, time: Time) -> &[f64] {
        if self.is_settled || self.unusable().is_some() {
            return &self.newest;
        }
        self.entry(self.changes_through(time))
    }

    /// The values at every instant that the engine has not passed, if those are all the same.
    pub fn settled(&self) -> Option<&[f64]> {
        self.is_settled.then_some(&self.newest)
    }

    /// When the oldest change that the engine has not passed starts.
    pub fn next_change(&self) -> Option<Time> {
        let next = self.starts.get(self.passed).copied();
        next.filter(|_| self.unusable().is_none())
    }

    /// Notes that the engine has the values at `time`.
    #[inline]
    pub fn pass(&mut self, time: Time) {
        if !self.is_settled {
            self.pass_changes(time);
        }
    }

    pub fn get(&self, name: &str) -> Option<f64> {
        let (slot, default) = &self.slots[self.names.position(name)?];
        slot.get().or(Some(*default).filter(|v| !v.is_nan()))
    }

    /// A variable that had no number when last read.
    pub fn unusable(&self) -> Option<&String> {
        let position = self.newest.iter().position(|value| value.is_nan())?;
        Some(&self.names.all()[position])
    }

    pub fn heap_bytes(&self) -> usize {
        self.variables.heap_bytes()
            + self.names.heap_bytes()
            + size_of_val(&*self.slots)
            + size_of_val(&*self.newest)
            + self.starts.capacity() * size_of::<Time>()
            + self.history.capacity() * size_of::<f64>()
    }

    /// Each param with the value that the engine has last passed, which is never NaN.
    pub fn passed_values(&self) -> Vec<(String, f64)> {
        let values = self.entry(self.passed).iter().copied();
        self.names.all().iter().cloned().zip(values).collect()
    }

    /// Saves the changes that the engine has not passed, what was last read, and the variables.
    pub fn save(&self, bytes: &mut Vec<u8>) {
        write_all(self.names.all(), bytes);
        write_all(&self.starts[self.passed..], bytes);
        let changes = &self.history[(self.passed + 1) * self.newest.len()..];
        (changes.iter().chain(&self.newest)).for_each(|value| value.write(bytes));
        self.variables.entries().write(bytes);
    }

    /// Restores params that were made from [`Self::passed_values`].
    pub fn restore(&mut self, bytes: &mut &[u8]) -> Restored {
        ensure(Vec::<String>::read(bytes)? == self.names.all())?;
        self.starts = Field::read(bytes)?;
        self.is_settled = self.starts.is_empty();
        for _ in 0..self.starts.len() * self.newest.len() {
            self.history.push(f64::read(bytes)?);
        }
        for value in &mut self.newest {
            *value = f64::read(bytes)?;
        }
        self.variables.clear();
        for (name, value) in Vec::<(String, f64)>::read(bytes)? {
            self.variables.set(&name, value);
        }
        Ok(())
    }

    /// The values after this many changes.
    fn entry(&self, changes: usize) -> &[f64] {
        &self.history[changes * self.newest.len()..][..self.newest.len()]
    }

    fn changes_through(&self, time: Time) -> usize {
        self.passed + self.starts[self.passed..].partition_point(|&start| start <= time)
    }

    #[inline(never)]
    fn pass_changes(&mut self, time: Time) {
        self.passed = self.changes_through(time);
        self.is_settled = self.passed == self.starts.len();
        // Moving the rest only once it is the lesser half keeps the cost constant for each change.
        if 2 * self.passed >= self.starts.len() {
            self.starts.drain(..self.passed);
            self.history.drain(..self.passed * self.newest.len());
            self.passed = 0;
        }
    }
}

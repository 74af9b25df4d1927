//! The values of `$variables`, shared between threads.

use alloc::{string::String, sync::Arc, vec::Vec};
use core::{
    fmt,
    sync::atomic::{AtomicU64, Ordering::Relaxed},
};
use std::{
    collections::HashMap,
    sync::{Mutex, MutexGuard, PoisonError},
};

/// The bits of a NaN that `set` never stores.
const UNSET: u64 = u64::MAX;

type Slots = HashMap<String, Arc<Slot>>;

pub(super) struct Slot(AtomicU64);

impl Slot {
    #[inline]
    pub fn get(&self) -> Option<f64> {
        decode(self.0.load(Relaxed))
    }
}

#[inline]
fn decode(bits: u64) -> Option<f64> {
    (bits != UNSET).then_some(f64::from_bits(bits))
}

/// The values of `$variables`. Clones share them, so another thread can change a threshold
/// while a monitor runs.
///
/// A monitor reads each variable, without a lock, whenever it is given input. A change never
/// reaches back: instants that have been given keep the old value, even if their samples still wait.
#[derive(Clone, Default)]
pub struct Variables(Arc<Mutex<Slots>>);

impl Variables {
    /// No variables.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets a variable, named without its `$`. While it is NaN, monitors that read it refuse rows.
    pub fn set(&self, name: &str, value: f64) {
        let value = if value.is_nan() { f64::NAN } else { value };
        self.slot(name).0.store(value.to_bits(), Relaxed);
    }

    /// A variable's value.
    pub fn get(&self, name: &str) -> Option<f64> {
        self.slots().get(name)?.get()
    }

    /// Whether a variable is set.
    pub fn contains(&self, name: &str) -> bool {
        self.get(name).is_some()
    }

    /// Unsets a variable, and returns its value. Monitors go back to the value in its `param`
    /// statement, and without one refuse rows.
    pub fn remove(&self, name: &str) -> Option<f64> {
        decode(self.slots().get(name)?.0.swap(UNSET, Relaxed))
    }

    /// Unsets every variable.
    pub fn clear(&self) {
        for slot in self.slots().values() {
            slot.0.store(UNSET, Relaxed);
        }
    }

    /// The names of the variables that are set, sorted.
    pub fn names(&self) -> Vec<String> {
        self.entries().into_iter().map(|(name, _)| name).collect()
    }

    /// The same values, shared with nothing.
    pub(super) fn detached(&self) -> Self {
        let variables = Self::new();
        for (name, value) in self.entries() {
            variables.set(&name, value);
        }
        variables
    }

    pub(super) fn entries(&self) -> Vec<(String, f64)> {
        let entry = |(name, slot): (&String, &Arc<Slot>)| Some((name.clone(), slot.get()?));
        let mut entries: Vec<_> = self.slots().iter().filter_map(entry).collect();
        entries.sort_by(|a, b| a.0.cmp(&b.0));
        entries
    }

    pub(super) fn heap_bytes(&self) -> usize {
        const COUNTS: usize = 2 * size_of::<usize>();
        let slots = self.slots();
        let each = slots
            .keys()
            .map(|name| name.len() + COUNTS + size_of::<Slot>());
        // A table has a power of two of buckets, and a control byte for each.
        let buckets = match slots.capacity() {
            0 => 0,
            capacity => capacity.next_power_of_two(),
        };
        let table = buckets * (size_of::<(String, Arc<Slot>)>() + 1);
        COUNTS + size_of::<Mutex<Slots>>() + table + each.sum::<usize>()
    }

    pub(super) fn slot(&self, name: &str) -> Arc<Slot> {
        let mut slots = self.slots();
        if let Some(slot) = slots.get(name) {
            return slot.clone();
        }
        let slot = Arc::new(Slot(AtomicU64::new(UNSET)));
        slots.insert(name.into(), slot.clone());
        slot
    }

    fn slots(&self) -> MutexGuard<'_, Slots> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl fmt::Debug for Variables {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self.entries()).finish()
    }
}

//! The keys of a fleet, each in a numbered slot, and found by name.

use std::{
    hash::{BuildHasher, RandomState},
    hint::black_box,
    ops::{Index, IndexMut},
};

use hashbrown::HashTable;

use crate::key::Key;

/// How many keys are preloaded together. More would push the first out of the cache.
pub(crate) const PRELOADED: usize = 16;

#[derive(Clone, Default)]
pub(crate) struct Keys {
    by_slot: Vec<Option<Key>>,
    free_slots: Vec<usize>,
    slots: HashTable<usize>,
    /// Names come from outside, so their hash is keyed.
    hasher: RandomState,
}

fn name_at(by_slot: &[Option<Key>], slot: usize) -> Option<&str> {
    by_slot[slot].as_ref()?.name.as_deref()
}

impl Keys {
    pub fn len(&self) -> usize {
        self.slots.len()
    }

    pub fn iter(&self) -> impl Iterator<Item = &Key> {
        self.by_slot.iter().flatten()
    }

    /// The slots that are in use, in order.
    pub fn slots(&self) -> Vec<usize> {
        Vec::from_iter((0..self.by_slot.len()).filter(|&it| self.has(it)))
    }

    pub fn has(&self, slot: usize) -> bool {
        self.by_slot[slot].is_some()
    }

    pub fn find(&self, name: Option<&str>) -> Option<usize> {
        let has_name = |&slot: &usize| name_at(&self.by_slot, slot) == name;
        self.slots
            .find(self.hasher.hash_one(name), has_name)
            .copied()
    }

    /// Adds a key with a new name, and gives its slot.
    pub fn insert(&mut self, key: Key) -> usize {
        let slot = self.free_slots.pop().unwrap_or_else(|| {
            self.by_slot.push(None);
            self.by_slot.len() - 1
        });
        self.by_slot[slot] = Some(key);
        let hash = |&slot: &usize| self.hasher.hash_one(name_at(&self.by_slot, slot));
        self.slots.insert_unique(hash(&slot), slot, hash);
        slot
    }

    pub fn remove(&mut self, slot: usize) -> Key {
        let key = self.by_slot[slot].take().expect(IN_USE);
        let hash = self.hasher.hash_one(key.name.as_deref());
        let entry = self.slots.find_entry(hash, |&it| it == slot);
        entry.expect(IN_USE).remove();
        self.free_slots.push(slot);
        key
    }

    /// Brings the first few of these keys into the processor's cache. In a large fleet none is
    /// there, and reads that stand together wait for memory at once, and not in turn.
    pub fn preload<'a>(&self, names: impl Iterator<Item = Option<&'a str>>) {
        let (mut hashes, mut keys) = ([None; PRELOADED], [None; PRELOADED]);
        for (hash, name) in hashes.iter_mut().zip(names) {
            *hash = Some(self.hasher.hash_one(name));
        }
        for (key, hash) in keys.iter_mut().zip(hashes) {
            // A wrong key does no harm here, and comparing names would be a wait.
            let slot = hash.and_then(|hash| self.slots.find(hash, |_| true));
            *key = slot.and_then(|&slot| self.by_slot[slot].as_ref());
        }
        let keys = || keys.iter().flatten();
        keys().for_each(|key| _ = black_box(key.name.as_ref().map(|it| it.bytes().next())));
        keys().for_each(|key| key.trace.preload_parts());
        keys().for_each(|key| key.trace.preload_contents());
    }
}

const IN_USE: &str = "the slot is in use";

impl Index<usize> for Keys {
    type Output = Key;

    fn index(&self, slot: usize) -> &Key {
        self.by_slot[slot].as_ref().expect(IN_USE)
    }
}

impl IndexMut<usize> for Keys {
    fn index_mut(&mut self, slot: usize) -> &mut Key {
        self.by_slot[slot].as_mut().expect(IN_USE)
    }
}

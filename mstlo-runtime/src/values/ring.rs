//! A double-ended queue over any [`Storage`].

use bytemuck::Zeroable;

use crate::{
    Usage,
    values::storage::{Slots, State, Storage},
};

/// A queue whose capacity need not be a power of two, so that inline state has no slack.
#[derive(Clone, Zeroable)]
pub(crate) struct Ring<T: State + Copy, S: Storage> {
    head: usize,
    len: usize,
    slots: S::Of<T>,
}

impl<T: State + Copy, S: Storage> Ring<T, S> {
    /// Empties the queue, and makes room for `capacity` entries.
    #[inline]
    pub(crate) fn start(&mut self, capacity: usize) {
        self.slots.reserve(capacity);
        self.head = 0;
        self.len = 0;
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn len(&self) -> usize {
        self.len
    }

    /// The entry `index` places from the front, which must exist.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn at(&self, index: usize) -> T {
        let (slots, slot) = (self.slots.filled(), self.head + index);
        if slot < slots.len() {
            slots[slot]
        } else {
            slots[slot - slots.len()]
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn at_mut(&mut self, index: usize) -> &mut T {
        let (slots, slot) = (self.slots.filled_mut(), self.head + index);
        if slot < slots.len() {
            &mut slots[slot]
        } else {
            &mut slots[slot - slots.len()]
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn get(&self, index: usize) -> Option<T> {
        (index < self.len).then(|| self.at(index))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn front(&self) -> Option<T> {
        (self.len > 0).then(|| self.slots.filled()[self.head])
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn back(&self) -> Option<T> {
        (self.len > 0).then(|| self.at(self.len - 1))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn make_room(&mut self) {
        if self.len == self.slots.slots().len() {
            self.slots.grow(self.head);
            self.head = 0;
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn push_back(&mut self, entry: T) {
        let (len, end) = (self.len, self.head + self.len);
        let Some(slots) = self.slots.reserved_mut() else {
            return self.grow_and_push(entry);
        };
        if end < slots.len() {
            slots[end] = entry;
        } else if len < slots.len() {
            slots[end - slots.len()] = entry;
        } else {
            return self.grow_and_push(entry);
        }
        self.len = len + 1;
    }

    #[cold]
    #[inline]
    fn grow_and_push(&mut self, entry: T) {
        self.make_room();
        *self.at_mut(self.len) = entry;
        self.len += 1;
    }

    /// Drops the front entry, which must exist, and adds one at the back.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn shift(&mut self, entry: T) {
        *self.at_mut(self.len) = entry;
        self.len += 1;
        self.drop_front();
    }

    /// Takes the front entry, if there is one and it `leaves`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn pop_front_if(&mut self, leaves: impl FnOnce(T) -> bool) -> Option<T> {
        if self.len == 0 || !leaves(self.slots.filled()[self.head]) {
            return None;
        }
        Some(self.pop_front())
    }

    /// Takes the front entry, which must exist.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn pop_front(&mut self) -> T {
        let front = self.slots.filled()[self.head];
        self.drop_front();
        front
    }

    #[inline]
    pub(crate) fn push_front(&mut self, entry: T) {
        self.make_room();
        self.head = self
            .head
            .checked_sub(1)
            .unwrap_or(self.slots.filled().len() - 1);
        self.len += 1;
        *self.at_mut(0) = entry;
    }

    /// Drops the front entry, which must exist.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn drop_front(&mut self) {
        let next = self.head + 1;
        self.head = if next == self.slots.filled().len() {
            0
        } else {
            next
        };
        self.len -= 1;
    }

    /// Drops the back entry, which must exist.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn drop_back(&mut self) {
        self.len -= 1;
    }

    /// Keeps the first `len` entries, which must exist.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn truncate(&mut self, len: usize) {
        self.len = len;
    }

    /// The number of leading entries for which `is_before` holds; it must hold for no later one.
    #[inline]
    pub(crate) fn partition_point(&self, is_before: impl Fn(T) -> bool) -> usize {
        // Nearly every search ends at the front or the back.
        if !self.front().is_some_and(&is_before) {
            return 0;
        }
        if is_before(self.at(self.len - 1)) {
            return self.len;
        }
        if is_before(self.at(self.len - 2)) {
            return self.len - 1;
        }
        let (mut low, mut high) = (1, self.len - 2);
        while low < high {
            let middle = low + (high - low) / 2;
            if is_before(self.at(middle)) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        low
    }

    /// Becomes the first `count` entries of `other`, or all of them if it has fewer.
    #[inline]
    pub(crate) fn copy_front(&mut self, other: &Self, count: usize) {
        let source = other.slots.slots();
        self.start(source.len());
        self.len = count.min(other.len);
        let before_wrap = self.len.min(source.len() - other.head);
        let (older, newer) = self.slots.slots_mut()[..self.len].split_at_mut(before_wrap);
        older.copy_from_slice(&source[other.head..][..before_wrap]);
        newer.copy_from_slice(&source[..newer.len()]);
    }

    /// Counts its memory. Whether its entries are an operator's elements is for the owner to say.
    pub(crate) fn add_bytes(&self, usage: &mut Usage) {
        usage.heap_bytes += self.slots.heap_bytes();
        usage.live_bytes += self.len * size_of::<T>();
    }

    /// Counts its memory, and its entries as an operator's elements.
    pub(crate) fn add_usage(&self, usage: &mut Usage) {
        self.add_bytes(usage);
        usage.elements += self.len;
    }
}

//! Scratch arrays, kept from one use to the next.
//!
//! A fresh array costs a page fault every 512 values, which is more than the work done on it.
//! So a thread also keeps a few from one evaluation to the next.

use alloc::vec::Vec;
use core::{
    cell::RefCell,
    ops::{Deref, DerefMut, Range},
};
use std::thread::LocalKey;

/// The most values of one type that a thread keeps between evaluations: 2 MiB.
const KEPT_VALUES: usize = 1 << 18;

/// The bytes of a cache line. A vector that lies across two is slow to store.
const LINE: usize = 64;

type Spares<T> = LocalKey<RefCell<Vec<Vec<T>>>>;

/// The element of a scratch array.
pub(super) trait Element: Copy + Default + bytemuck::Zeroable + 'static {
    fn spares() -> &'static Spares<Self>;
}

macro_rules! elements {
    ($($element:ty),+) => {$(
        impl Element for $element {
            fn spares() -> &'static Spares<Self> {
                std::thread_local!(static SPARES: RefCell<Vec<Vec<$element>>> = RefCell::default());
                &SPARES
            }
        }
    )+};
}
elements!(f64, i64, u64);

/// A scratch array that starts on a cache line.
#[derive(Clone)]
pub(super) struct Array<T> {
    storage: Vec<T>,
    used: Range<usize>,
}

impl<T> Array<T> {
    pub fn truncate(&mut self, length: usize) {
        self.used.end = self.used.start + length;
    }
}

impl<T> Deref for Array<T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        &self.storage[self.used.clone()]
    }
}

impl<T> DerefMut for Array<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.storage[self.used.clone()]
    }
}

/// The last array given is the next one taken, as it is the likeliest to be in the cache.
#[derive(Default)]
pub(super) struct Pool<T: Element>(Vec<Vec<T>>);

impl<T: Element> Pool<T> {
    /// An array with arbitrary contents.
    pub fn take(&mut self, length: usize) -> Array<T> {
        let spare = || T::spares().try_with(|kept| kept.borrow_mut().pop()).ok()?;
        let mut storage = self.0.pop().or_else(spare).unwrap_or_default();
        let slack = LINE / size_of::<T>();
        if storage.len() < length + slack {
            // The margin is for the next tile, which may be a little longer.
            storage = super::allocation::zeroed(length + length / 8 + slack);
        }
        let start = storage.as_ptr().align_offset(LINE).min(slack);
        let used = start..start + length;
        Array { storage, used }
    }

    pub fn copy_of(&mut self, values: &[T]) -> Array<T> {
        let mut copy = self.take(values.len());
        copy.copy_from_slice(values);
        copy
    }

    pub fn give(&mut self, array: Array<T>) {
        self.0.push(array.storage);
    }
}

impl<T: Element> Drop for Pool<T> {
    fn drop(&mut self) {
        // This fails only while the thread ends, when nothing is worth keeping.
        let _ = T::spares().try_with(|kept| {
            let mut kept = kept.borrow_mut();
            let mut values: usize = kept.iter().map(Vec::capacity).sum();
            for array in self.0.drain(..) {
                if values + array.capacity() <= KEPT_VALUES {
                    values += array.capacity();
                    kept.push(array);
                }
            }
        });
    }
}

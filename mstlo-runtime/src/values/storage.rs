//! Where kernels keep their entries: inline arrays, or the heap.
//!
//! All state is valid when zeroed, so a monitor is built by a `const fn`, sits in `.bss` as a
//! `static`, and reaches the heap without crossing the stack.

use core::mem::MaybeUninit;

use bytemuck::Zeroable;

/// Part of a monitor's state.
pub trait State: Clone + Zeroable + Send + Sync + 'static {}

impl<T: Clone + Zeroable + Send + Sync + 'static> State for T {}

/// Zeroes `slot` where it is. Writing a value to it may build that value on the stack first.
#[allow(unsafe_code)]
pub fn zeroed_in<T: Zeroable>(slot: &mut MaybeUninit<T>) -> &mut T {
    // SAFETY: `slot` is room for one `T`, and `Zeroable` promises that all zeros are a valid one.
    unsafe {
        slot.as_mut_ptr().write_bytes(0, 1);
        slot.assume_init_mut()
    }
}

/// A family of arrays.
pub trait Storage: State {
    /// An array of `T`.
    type Of<T: State + Copy>: Slots<T>;
    /// An array with one bit where [`Self::Of`] has one element.
    type Bits: Slots<u32>;
}

/// An array.
pub trait Slots<T>: State {
    /// The elements.
    fn slots(&self) -> &[T];

    /// The elements.
    fn slots_mut(&mut self) -> &mut [T];

    /// The elements, where there is known to be one. That saves heap storage a select.
    #[inline(always)]
    fn filled(&self) -> &[T] {
        self.slots()
    }

    /// The elements, where there is known to be one.
    #[inline(always)]
    fn filled_mut(&mut self) -> &mut [T] {
        self.slots_mut()
    }

    /// The elements, unless there is no room for any.
    #[inline(always)]
    fn reserved_mut(&mut self) -> Option<&mut [T]> {
        Some(self.slots_mut())
    }

    /// Makes room for `len` elements, whose values are then unspecified.
    fn reserve(&mut self, _len: usize) {}

    /// Makes more room, and rotates the element at `first` to the front.
    fn grow(&mut self, first: usize);

    /// The bytes that it has allocated.
    fn heap_bytes(&self) -> usize {
        0
    }
}

/// Arrays of `N` elements, or of `WORDS` words of 32 bits.
#[derive(Clone, Copy, Zeroable)]
pub struct Inline<const N: usize, const WORDS: usize = 0>;

impl<const N: usize, const WORDS: usize> Storage for Inline<N, WORDS> {
    type Of<T: State + Copy> = [T; N];
    type Bits = [u32; WORDS];
}

impl<T: State + Copy, const N: usize> Slots<T> for [T; N] {
    #[inline(always)]
    fn slots(&self) -> &[T] {
        self
    }

    #[inline(always)]
    fn slots_mut(&mut self) -> &mut [T] {
        self
    }

    #[inline]
    fn grow(&mut self, _first: usize) {
        unreachable!("the plan bounds what inline storage holds");
    }
}

#[cfg(feature = "alloc")]
pub use heap::Heap;

#[cfg(feature = "alloc")]
mod heap {
    use alloc::boxed::Box;

    use bytemuck::{Zeroable, zeroed_slice_box};

    use super::{Slots, State, Storage};

    const FIRST_CAPACITY: usize = 8;

    /// Arrays that double when they are full.
    #[derive(Clone, Copy, Zeroable)]
    pub struct Heap;

    impl Storage for Heap {
        type Of<T: State + Copy> = Option<Box<[T]>>;
        type Bits = Option<Box<[u32]>>;
    }

    impl<T: State + Copy> Slots<T> for Option<Box<[T]>> {
        #[inline(always)]
        fn slots(&self) -> &[T] {
            self.as_deref().unwrap_or_default()
        }

        #[inline(always)]
        fn slots_mut(&mut self) -> &mut [T] {
            self.as_deref_mut().unwrap_or_default()
        }

        #[inline(always)]
        fn filled(&self) -> &[T] {
            self.as_deref().unwrap()
        }

        #[inline(always)]
        fn filled_mut(&mut self) -> &mut [T] {
            self.as_deref_mut().unwrap()
        }

        #[inline(always)]
        fn reserved_mut(&mut self) -> Option<&mut [T]> {
            self.as_deref_mut()
        }

        fn reserve(&mut self, len: usize) {
            if self.slots().len() < len {
                *self = Some(zeroed_slice_box(len));
            }
        }

        #[cold]
        #[inline(never)]
        fn grow(&mut self, first: usize) {
            let old = self.slots();
            let mut new = zeroed_slice_box((2 * old.len()).max(FIRST_CAPACITY));
            let (newer, older) = old.split_at(first);
            new[..older.len()].copy_from_slice(older);
            new[older.len()..old.len()].copy_from_slice(newer);
            *self = Some(new);
        }

        fn heap_bytes(&self) -> usize {
            size_of_val(self.slots())
        }
    }
}

//! The module's allocator, and vectors that raise `MemoryError` where Rust would abort.

use std::{
    alloc::{GlobalAlloc, Layout},
    sync::atomic::{AtomicUsize, Ordering::Relaxed},
};

use mimalloc::MiMalloc;
use pyo3::{exceptions::PyMemoryError, prelude::*};

/// Smaller blocks are not counted, so that they cost nothing more.
const LARGE: usize = 256 << 10;
/// The most freed bytes that are kept for the next call: a result of ten million rows.
const KEPT: usize = 96 << 20;

/// The system's allocator hands each large freed result back to the kernel, and faulting its pages
/// in again takes longer than evaluating a formula into them. mimalloc keeps them all, for as long
/// as it is not called again. This keeps some.
struct Allocator {
    /// The bytes of large blocks that were freed and not asked for again.
    idle: AtomicUsize,
}

#[global_allocator]
static ALLOCATOR: Allocator = Allocator {
    idle: AtomicUsize::new(0),
};

impl Allocator {
    #[inline]
    fn taken(&self, bytes: usize) {
        if bytes >= LARGE {
            let less = |idle: usize| Some(idle.saturating_sub(bytes));
            self.idle.fetch_update(Relaxed, Relaxed, less).ok();
        }
    }

    #[inline]
    #[allow(unsafe_code)]
    fn freed(&self, bytes: usize) {
        if bytes >= LARGE && self.idle.fetch_add(bytes, Relaxed) + bytes > KEPT {
            self.idle.store(0, Relaxed);
            // SAFETY: any thread may call it at any time, and it touches no live block.
            unsafe { libmimalloc_sys::mi_collect(true) };
        }
    }
}

// SAFETY: each method passes its arguments to mimalloc, and its result back, unchanged.
#[allow(unsafe_code)]
unsafe impl GlobalAlloc for Allocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        self.taken(layout.size());
        // Every block is aligned for a word, and asking for an alignment is slower.
        match layout.align() <= align_of::<usize>() {
            true => unsafe { libmimalloc_sys::mi_malloc(layout.size()).cast() },
            false => unsafe { MiMalloc.alloc(layout) },
        }
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        self.taken(layout.size());
        unsafe { MiMalloc.alloc_zeroed(layout) }
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        let moved = unsafe { MiMalloc.realloc(block, layout, size) };
        if moved != block && !moved.is_null() {
            self.taken(size);
            self.freed(layout.size());
        }
        moved
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { MiMalloc.dealloc(block, layout) };
        self.freed(layout.size());
    }
}

/// An empty vector with room for `length` values.
pub fn with_room<T>(length: usize) -> PyResult<Vec<T>> {
    let mut values = Vec::new();
    match values.try_reserve_exact(length) {
        Ok(()) => Ok(values),
        Err(_) => Err(no_room(length)),
    }
}

/// Appends `more`, if there is room.
pub fn append<T: Copy>(all: &mut Vec<T>, more: &[T]) -> PyResult<()> {
    let reserved = all.try_reserve(more.len());
    reserved.map_err(|_| no_room(all.len() + more.len()))?;
    all.extend_from_slice(more);
    Ok(())
}

/// The error for `length` values that cannot be held.
#[cold]
pub fn no_room(length: usize) -> PyErr {
    PyMemoryError::new_err(format!("there is no memory for {length} values"))
}

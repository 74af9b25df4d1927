//! Arrays as long as a trace, which end the evaluation and not the process if they do not fit.
//!
//! Every operator takes such arrays, so the failure unwinds instead of passing through each.

use alloc::{boxed::Box, vec::Vec};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use bytemuck::Zeroable;

use super::Error;

struct OutOfMemory;

/// Runs `evaluate`, which alone may call this module's other functions.
pub(super) fn or_out_of_memory<T>(evaluate: impl FnOnce() -> Result<T, Error>) -> Result<T, Error> {
    catch_unwind(AssertUnwindSafe(evaluate)).unwrap_or_else(|cause| {
        match cause.is::<OutOfMemory>() {
            true => Err(Error::OutOfMemory),
            false => resume_unwind(cause),
        }
    })
}

/// An empty vector with room for `length` values.
pub(super) fn reserved<T>(length: usize) -> Vec<T> {
    let mut values = Vec::new();
    values
        .try_reserve_exact(length)
        .unwrap_or_else(|_| out_of_memory());
    values
}

pub(super) fn zeroed<T: Zeroable>(length: usize) -> Vec<T> {
    bytemuck::try_zeroed_vec(length).unwrap_or_else(|()| out_of_memory())
}

#[cold]
fn out_of_memory() -> ! {
    // Unlike `panic!`, this prints nothing.
    resume_unwind(Box::new(OutOfMemory))
}

//! Kernels on many rows at once, with no branch for each row.
//!
//! The loops over slices here serve the column path too. A monitor runs them on a [`Strip`] of rows
//! at a time, and on the state that its single steps use, so the two can be mixed.

pub(crate) mod bits;
pub(crate) mod floats;
mod packed;
pub(crate) mod simd;
pub(crate) mod sliding;
mod strip;

pub use packed::{Float, Packed, Signed};
pub use simd::InstructionSet;
pub use strip::{Spare, Strip};

/// The most rows that go through a pipeline at once. A microcontroller has little room for them.
pub const STRIP: usize = if usize::BITS < 64 { 64 } else { 256 };

/// Unused room after an array, in floats. Were arrays a power of two apart, their first rows would
/// all compete for the same few places in a cache.
pub(crate) const PADDING: usize = if usize::BITS < 64 { 0 } else { 16 };

/// The length of a column of floats.
pub(crate) const COLUMN: usize = STRIP + PADDING;

/// The words that hold a bit for each row of a strip.
pub(crate) const WORDS: usize = STRIP / 64;

#[cfg(all(test, feature = "alloc"))]
mod tests;

//! Reads cells as numbers.

pub mod binary;
mod cell;
mod number;
mod summary;
mod values;

#[cfg(feature = "xlsx")]
pub use cell::UNCALCULATED;
pub use cell::{Cell, decode};
pub use number::{Numbers, looks_like_value, with_any_mark};
pub use summary::{SignalSummary, ValueType};
pub use values::Values;

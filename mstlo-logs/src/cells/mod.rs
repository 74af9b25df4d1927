//! Reads cells as numbers.

mod cell;
mod number;
mod summary;
mod values;

pub use cell::{Cell, UNCALCULATED, decode};
pub use number::{Numbers, looks_like_value};
pub use summary::{SignalSummary, ValueType};
pub use values::Values;

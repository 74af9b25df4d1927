//! Times, verdicts, errors, the values that formulas have, and where they are stored.

pub(crate) mod alarm;
pub mod clock;
pub(crate) mod error;
pub mod guards;
pub mod lattice;
pub mod math;
pub mod predicates;
pub(crate) mod ring;
#[cfg(feature = "interpreter")]
pub mod saving;
pub(crate) mod span;
pub mod storage;
pub(crate) mod time;
pub(crate) mod usage;
pub(crate) mod verdict;

//! The kernels and engines behind mstlo's monitors.
//!
//! Programs use it through the `mstlo` crate; its own API is not stable.
#![no_std]
// The `Zeroable` derive repeats the bounds of a struct's parameters.
#![allow(clippy::multiple_bound_locations)]

#[cfg(feature = "alloc")]
extern crate alloc;
#[cfg(any(feature = "interpreter", test))]
extern crate std;

pub mod clock;
#[cfg(feature = "columns")]
pub mod columns;
pub mod deciders;
mod engine;
mod error;
#[cfg(feature = "interpreter")]
pub mod formula;
#[cfg(feature = "interpreter")]
pub mod interpreter;
pub mod kernels;
pub mod lattice;
#[cfg(feature = "interpreter")]
pub mod monitor;
#[cfg(feature = "interpreter")]
pub mod naive;
#[cfg(feature = "interpreter")]
mod names;
pub mod predicates;
pub mod program;
mod ring;
#[cfg(feature = "interpreter")]
pub mod row_engine;
mod semantics;
pub mod storage;
#[cfg(feature = "interpreter")]
pub mod sync;
mod time;
pub mod timeline;
mod usage;
mod verdict;

pub use bytemuck;
#[cfg(feature = "defmt")]
pub use defmt;
pub use error::StepError;
pub use semantics::{
    DelayedQualitative, DelayedQuantitative, EagerQualitative, Rosi, Semantics, SemanticsKind,
};
pub use time::Time;
pub use usage::Usage;
pub use verdict::{RobustnessInterval, Verdict};

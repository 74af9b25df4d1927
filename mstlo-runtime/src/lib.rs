//! The kernels and semantics behind mstlo's monitors.
//!
//! Programs use it through the `mstlo` crate; its own API is not stable.
//!
//! It has five floors, and each uses only those before it: `values`, `kernels`, `semantics`,
//! `dynamic` (the feature `interpreter`) and `columns` (the feature `columns`).
#![no_std]
// The `Zeroable` derive repeats the bounds of a struct's parameters.
#![allow(clippy::multiple_bound_locations)]

#[cfg(feature = "alloc")]
extern crate alloc;
#[cfg(any(feature = "interpreter", test))]
extern crate std;

#[cfg(feature = "columns")]
pub mod columns;
#[cfg(feature = "interpreter")]
mod dynamic;
pub mod kernels;
pub mod semantics;
pub mod values;

pub use bytemuck;
#[cfg(feature = "defmt")]
pub use defmt;
#[cfg(feature = "interpreter")]
pub use dynamic::{
    fast_paths, formula, interpreter, monitor, monitor::sync, naive, row_engine, saving,
};
pub use kernels::blocks::InstructionSet;
pub use semantics::block::{Block, BlockError, SizedBlock};
pub use semantics::forms::{Alarms, Form, IntervalSpans, Rows, Spans};
pub use semantics::kinds::{
    DelayedQualitative, DelayedQuantitative, DelayedSemantics, EagerQualitative, Rosi, Semantics,
    SemanticsKind,
};
pub use values::{
    alarm::{Alarm, AlarmKind},
    clock,
    error::StepError,
    span::Span,
    time::Time,
    usage::Usage,
    verdict::{RobustnessInterval, Verdict},
};

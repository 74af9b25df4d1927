//! Signal Temporal Logic monitors, compiled to Rust structs at build time.
#![no_std]

#[cfg(feature = "columns")]
pub use mstlo_runtime::columns;
pub use mstlo_runtime::{
    DelayedQualitative, DelayedQuantitative, EagerQualitative, RobustnessInterval, Rosi, Semantics,
    StepError, Time, Verdict,
};

/// The names that most programs use.
pub mod prelude {
    pub use crate::{
        DelayedQualitative, DelayedQuantitative, EagerQualitative, RobustnessInterval, Rosi,
        Semantics, StepError, Time, Verdict,
    };
}

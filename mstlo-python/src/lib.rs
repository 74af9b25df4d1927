//! The `mstlo._native` extension module. It only converts; the Python package is built on it.
//!
//! Doc comments on Python-facing items are their docstrings.

mod arguments;
mod batch;
mod errors;
mod evaluator;
mod formula;
mod interrupt;
mod monitor;
mod output;
mod pickle;
mod recycle;
mod spec;
mod stream;
mod times;
mod traces;
mod variables;

use pyo3::prelude::*;

/// The system's allocator hands large freed results back to the kernel, and faulting their pages
/// in again takes longer than evaluating a formula into them.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

#[pymodule]
mod _native {
    #[pymodule_export]
    use crate::{
        evaluator::Evaluator,
        formula::{Formula, parse_formula},
        monitor::Monitor,
        output::MonitorOutput,
        pickle::restore,
        spec::{Spec, resolve},
        times::{nanos_to_seconds, period_to_nanos, seconds_to_nanos},
        variables::Variables,
    };

    #[pymodule_export]
    #[allow(non_upper_case_globals)]
    const __version__: &str = env!("CARGO_PKG_VERSION");
}

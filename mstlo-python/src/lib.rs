//! The `mstlo._native` extension module. It only converts; the Python package is built on it.
//!
//! Doc comments on Python-facing items are their docstrings.

mod arguments;
mod arrow;
mod batch;
mod check;
mod errors;
mod evaluator;
mod findings;
mod formula;
mod hints;
mod input;
mod interrupt;
mod kind;
mod memory;
mod monitor;
mod monitor_options;
mod numbers;
mod output;
mod pickle;
mod plain;
mod read;
mod recycle;
mod signals;
mod sources;
mod spec;
mod stream;
mod term;
mod times;
mod traces;
mod value;
mod variables;
mod watch;

use pyo3::prelude::*;

// Free-threaded Python must turn the GIL on: `recycle` and `traces` rely on it.
#[pymodule(gil_used = true)]
mod _native {
    #[pymodule_export]
    use crate::{
        arrow::to_numbers,
        check::{Checker, Results, allowable_codes, logs_under, run_command, tune},
        evaluator::Evaluator,
        formula::{Formula, parse_formula},
        kind::Kind,
        monitor::Monitor,
        numbers::{widen, widen_half},
        output::MonitorOutput,
        read::{is_recording_folder, log_signals, read_log},
        signals::Signals,
        sources::check_flags,
        spec::{Spec, resolve, restore, set_consts},
        term::Term,
        times::{
            counts_to_nanos, duration, nanos_to_seconds, period_to_nanos, seconds_to_nanos,
            states_other_unit,
        },
        variables::Variables,
        watch::Watch,
    };

    #[pymodule_export]
    #[allow(non_upper_case_globals)]
    const __version__: &str = env!("CARGO_PKG_VERSION");
}

//! Tests of the interpreter, the naive reference and `StlMonitor`.

/// Calls a generic function once for each semantics.
macro_rules! in_every_semantics {
    ($function:ident($($argument:expr),*)) => {{
        $function::<mstlo::DelayedQuantitative>($($argument),*);
        $function::<mstlo::DelayedQualitative>($($argument),*);
        $function::<mstlo::EagerQualitative>($($argument),*);
        $function::<mstlo::Rosi>($($argument),*);
    }};
}

mod capacity;
mod conformance;
mod documentation;
mod extremes;
mod interface;
mod laws;
mod limits;
mod memory;
mod oracle;
mod refusals;
mod regressions;
mod support;
mod synchronization;

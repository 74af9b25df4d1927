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

/// Calls a generic function once for each semantics that offers spans.
macro_rules! with_spans {
    ($function:ident($($argument:expr),*)) => {{
        $function::<mstlo::DelayedQuantitative>($($argument),*);
        $function::<mstlo::DelayedQualitative>($($argument),*);
        $function::<mstlo::EagerQualitative>($($argument),*);
    }};
}

mod alarms;
mod capacity;
mod conformance;
mod copies;
mod documentation;
mod extremes;
mod imports;
mod interface;
mod language;
mod laws;
mod limits;
mod memory;
mod nominal;
mod oracle;
mod refusals;
mod regressions;
mod saving;
mod spans;
mod support;
mod synchronization;

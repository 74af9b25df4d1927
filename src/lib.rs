//! Signal Temporal Logic monitors, compiled to Rust structs at build time.
#![no_std]

#[doc(hidden)]
#[path = "macro_support.rs"]
pub mod __macro_support;
#[doc(hidden)]
#[path = "generated_support.rs"]
pub mod __private;
mod fields;
mod partial_rows;
mod spec_examples;
#[cfg(feature = "interpreter")]
mod step_macros;

#[doc(hidden)]
pub use mstlo_macros::a_name_alone_is_a_rust_value_so_compare_a_signal_with_0;
#[doc(hidden)]
pub use mstlo_macros::{include_spec as __include_spec, step_time as __step_time, stl as __stl};
#[cfg(feature = "columns")]
pub use mstlo_runtime::columns;
pub use mstlo_runtime::{
    Alarm, AlarmKind, Alarms, Block, BlockError, DelayedQualitative, DelayedQuantitative,
    DelayedSemantics, EagerQualitative, Form, InstructionSet, RobustnessInterval, Rosi, Rows,
    Semantics, SemanticsKind, SizedBlock, Span, Spans, StepError, Time, Verdict,
};
#[cfg(feature = "interpreter")]
pub use mstlo_runtime::{
    formula::{
        Comparison, Diagnostic, Diagnostics, Formula, Number, Severity, Spec, Window, parse_stl,
    },
    monitor::{
        Algorithm, BuildError, ColumnOutput, EngineKind, Output, SignalHandle, Step, StlMonitor,
        StlMonitorBuilder, UpdateError, Variables,
    },
    saving::StateError,
    sync::{SynchronizationStrategy, Synchronized, Synchronizer},
};
pub use partial_rows::{CompleteRows, Input, PartialRows};

/// The names that most programs use.
pub mod prelude {
    #[cfg(feature = "interpreter")]
    pub use crate::{
        Algorithm::{self, Incremental, Naive},
        EngineKind, Formula, Spec, Step, StlMonitor,
        SynchronizationStrategy::{self, Linear, ZeroOrderHold},
        Synchronized, Synchronizer, UpdateError, Variables, parse_stl, step, steps,
    };
    pub use crate::{
        DelayedQualitative, DelayedQuantitative, EagerQualitative, RobustnessInterval, Rosi,
        Semantics, Spans, StepError, Time, Verdict,
    };
    pub use crate::{include_spec, stl};
}

#[cfg(all(doctest, feature = "interpreter"))]
#[doc = include_str!("../docs/language.md")]
struct LanguageReference;

#[cfg(all(doctest, feature = "columns"))]
#[doc = include_str!("../docs/columns.md")]
struct WholeArrays;

#[cfg(all(doctest, feature = "interpreter"))]
#[doc = include_str!("../docs/runtime.md")]
struct RuntimeGuide;

#[cfg(all(doctest, feature = "interpreter"))]
#[doc = include_str!("../docs/choosing-a-semantics.md")]
struct ChoosingASemantics;

#[cfg(all(doctest, feature = "interpreter"))]
#[doc = include_str!("../docs/compiled.md")]
struct CompiledMonitors;

#[cfg(all(doctest, feature = "interpreter"))]
#[doc = include_str!("../docs/migrating.md")]
struct Migrating;

#[cfg(all(doctest, feature = "interpreter"))]
#[doc = include_str!("../README.md")]
struct Readme;

#[cfg(all(doctest, feature = "interpreter"))]
#[doc = include_str!("../docs/tutorial.md")]
struct Tutorial;

//! All that generated code uses of the runtime. Nothing here is a promise to other code.

#[cfg(feature = "defmt")]
pub use mstlo_runtime::defmt;
#[cfg(feature = "interpreter")]
pub use mstlo_runtime::interpreter::{Cell, Compiled, Running};
pub use mstlo_runtime::{
    Alarm, Alarms, Block, BlockError, DelayedQuantitative, DelayedSemantics, EagerQualitative,
    Form, RobustnessInterval, Rosi, Rows, Semantics, SizedBlock, Span, Spans, StepError, Time,
    Usage, Verdict, bytemuck,
    kernels::blocks::{Packed, Signed, Strip},
    kernels::deciders::{
        Awaiting, Behind, BitQueue, Chain, Leaf, Outcomes, Shift, SpanQueue, Track, Update,
    },
    kernels::past,
    kernels::{
        Agenda, Delay, FirstUntil, Flow, Kernel, Latch, Moment, RealtimeWindow, Since, Task,
        TimedDelay, TimedUntil, TimedWindow, Until, Window,
    },
    semantics::Open,
    semantics::block::{BlockProgram, Properties},
    semantics::program::{Program, Shape},
    semantics::timeline::{Stamped, Ticked, Timed, Timeline},
    values::guards::Shown,
    values::lattice::{Lattice, Number, Truth},
    values::math::{Math, both, choose, code_of, condition, either, opposite, truth_of},
    values::predicates::*,
    values::storage::{Inline, zeroed_in},
};

pub use crate::{
    __needs_alloc as needs_alloc, __with_alloc as with_alloc, __with_defmt as with_defmt,
    fields::*, partial_rows::*, spec_examples::*,
};
pub use allocation::*;

#[cfg(feature = "defmt")]
#[doc(hidden)]
#[macro_export]
macro_rules! __with_defmt {
    ($($item:tt)*) => { $($item)* };
}

#[cfg(not(feature = "defmt"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __with_defmt {
    ($($item:tt)*) => {};
}

#[cfg(feature = "alloc")]
mod allocation {
    extern crate alloc;

    pub use alloc::boxed::Box;

    pub use mstlo_runtime::values::storage::Heap;

    #[doc(hidden)]
    #[macro_export]
    macro_rules! __needs_alloc {
        () => {};
    }

    #[doc(hidden)]
    #[macro_export]
    macro_rules! __with_alloc {
        ($($item:tt)*) => { $($item)* };
    }
}

#[cfg(not(feature = "alloc"))]
mod allocation {
    /// Only so that the error of `needs_alloc` is the one that shows.
    pub type Heap = super::Inline<0>;

    #[doc(hidden)]
    #[macro_export]
    macro_rules! __needs_alloc {
        () => {
            ::core::compile_error!(
                "this spec's windows grow with the rate of its rows, so it needs a heap\n\
                 help: give them a fixed size with `period 10ms;` or `min_gap 10ms;`, \
                 or enable mstlo's `alloc` feature"
            );
        };
    }

    #[doc(hidden)]
    #[macro_export]
    macro_rules! __with_alloc {
        ($($item:tt)*) => {};
    }
}

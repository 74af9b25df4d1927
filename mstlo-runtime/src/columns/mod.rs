//! A spec evaluated over whole arrays at once, with the widest SIMD that the processor has.
//!
//! Build an [`Evaluator`] once, and give it any number of [`Input`]s, from any number of threads.
//! The values are those of the streaming monitors' delayed semantics.

mod algebra;
mod allocation;
mod bits;
mod changes;
mod end;
mod error;
mod evaluation;
mod evaluator;
mod floats;
mod grid;
mod input;
mod moments;
mod moving;
mod past;
mod pool;
mod refusals;
mod run;
mod schedule;
mod seconds;
mod steps;
mod violation;

#[doc(hidden)]
pub use changes::Changes;
pub use end::End;
pub use error::Error;
pub use evaluation::{Evaluation, Series};
pub use evaluator::{Evaluator, Options};
pub use input::Input;
#[doc(hidden)]
pub use seconds::extend_nanos;
pub use violation::{Violation, violations};

pub use crate::kernels::blocks::InstructionSet;

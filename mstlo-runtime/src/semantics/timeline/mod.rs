//! Checks the times of rows, and translates between times and a driver's ticks.

mod reporter;
#[cfg(feature = "interpreter")]
pub(crate) mod saving;
mod stamped;
mod ticked;
mod timed;

pub use reporter::Report;
pub use stamped::Stamped;
#[cfg(feature = "interpreter")]
pub(crate) use stamped::Stamps;
pub use ticked::Ticked;
pub use timed::Timed;

use crate::{
    Form, Semantics, StepError, Time, Usage,
    semantics::{drivers::Open, program::Program},
    values::storage::State,
};

/// A monitor of `P` under semantics `S`, in the form `F`. A call that fails changes nothing.
pub trait Timeline<P: Program, S: Semantics<P::Number>, F: Form<S::Value>>: State {
    /// Reserves its memory ahead of the first row.
    fn reserve(&mut self, program: &P);

    /// Sets the most bytes that growable state may take.
    fn limit_state(&mut self, _bytes: usize) {}

    /// Takes a row.
    fn step<Name>(
        &mut self,
        program: &P,
        time: Time,
        atoms: &[S::Atom],
        report: impl Report<S::Value, F>,
    ) -> Result<(), StepError<Name>>;

    /// Moves the frontier without a row.
    fn advance<Name>(
        &mut self,
        _program: &P,
        time: Time,
        _report: impl Report<S::Value, F>,
    ) -> Result<(), StepError<Name>> {
        Err(match self.is_finished() {
            true => StepError::Finished,
            false => StepError::AdvanceWhenClocked { time },
        })
    }

    /// Whether `step`, or else `advance`, would accept a timed monitor's next time.
    fn check_next<Name>(
        &self,
        _program: &P,
        _time: Time,
        _is_row: bool,
    ) -> Result<(), StepError<Name>> {
        unreachable!("with a period there is no time between rows")
    }

    /// Changes the atoms at a moment past the frontier. The `step` or `advance` that ends the
    /// update must follow, at a time that has been [checked](Self::check_next) and is no earlier.
    fn feed(
        &mut self,
        _program: &P,
        _time: Time,
        _atoms: &[S::Atom],
        _report: impl Report<S::Value, F>,
    ) {
        unreachable!("with a period there is no time between rows")
    }

    /// Settles the open instants, with every window cut at the frontier.
    fn finish(&mut self, program: &P, report: impl Report<S::Value, F>);

    /// Reports the open intervals, if the semantics has them.
    fn open(&mut self, program: &P, which: Open, report: impl Report<S::Value, F>);

    /// Reports each alarm that is raised, as unresolved. Other forms have none.
    fn raised(&self, report: impl Report<S::Value, F>);

    /// Forgets the trace, and keeps the memory.
    fn reset(&mut self);

    /// Whether `finish` has been called since the last `reset`.
    fn is_finished(&self) -> bool;

    /// The newest time that it accepted.
    fn frontier(&self, program: &P) -> Option<Time>;

    /// What it holds, beside its own size.
    fn usage(&self, program: &P) -> Usage;
}

/// Where a monitor is in its life.
#[derive(Clone, Copy, PartialEq, Eq, bytemuck::Zeroable)]
#[repr(u8)]
enum Phase {
    Empty = 0,
    Running,
    Finished,
}

/// What a driver holds. Until it has started, that is only what it has reserved.
fn usage_in(phase: Phase, add: impl FnOnce(&mut Usage)) -> Usage {
    let mut usage = Usage::default();
    add(&mut usage);
    if phase != Phase::Running {
        (usage.live_bytes, usage.elements) = (0, 0);
    }
    usage
}

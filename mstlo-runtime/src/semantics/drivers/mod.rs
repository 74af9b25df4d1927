//! The four semantics over a [`Program`]: which values each update reports.
//!
//! Drivers count in ticks from the first row, and trust their input; timelines check it.

mod delayed;
mod eager;
mod held;
mod outputs;
mod pending;
mod pipeline;
mod rosi;
mod run;
mod saving;

pub use delayed::Delayed;
pub use eager::Eager;
pub use rosi::Intervals;
pub use run::{AtRows, Emit, EveryTick, ReportedTicks, Run};
pub use saving::Resumable;

use crate::{Usage, kernels::Flow, semantics::program::Program, values::storage::State};

/// What to compute of the rows that have no final verdict yet.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Open {
    /// The interval of each.
    All,
    /// The interval of each property's oldest.
    Oldest,
    /// The value that `finish` would give each, as both ends of an interval.
    Nominal,
}

/// A semantics at work. It takes atoms of type `A` and reports values of type `V`.
pub trait Driver<P: Program, A, V>: State {
    /// Forgets the trace. It comes before any other call.
    fn start(&mut self, program: &P);

    /// Moves the frontier to `now`, where there is a row if there are `atoms`.
    fn update(&mut self, program: &P, now: i64, atoms: Option<&[A]>, emit: impl Emit<V>);

    /// Changes the atoms at `now`, where there is no row, on the way to the next timed update.
    fn feed(&mut self, program: &P, now: i64, atoms: &[A], emit: impl Emit<V>);

    /// Settles the open instants, with every window cut at the frontier.
    fn finish(&mut self, program: &P, frontier: i64, emit: impl Emit<V>);

    /// Reports the open intervals, if the semantics has them.
    fn open(&mut self, _program: &P, _frontier: i64, _which: Open, _emit: impl Emit<V>) {}

    /// Its pipeline, if a clocked update does no more than step that and report its outputs.
    #[inline]
    fn pipeline(&mut self) -> Option<&mut P::Pipeline<A>>
    where
        A: Flow,
    {
        None
    }

    /// Adds what it holds.
    fn add_usage(&self, program: &P, usage: &mut Usage);
}

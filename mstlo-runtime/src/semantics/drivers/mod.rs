//! The four semantics over a [`Program`]: which verdicts each update reports.
//!
//! Drivers count in ticks from the first row, and trust their input; timelines check it.

mod delayed;
mod eager;
mod held;
mod lane;
mod rosi;

pub use delayed::Delayed;
pub use eager::Eager;
pub use rosi::Intervals;

use crate::{Usage, semantics::program::Program, values::storage::State};

/// Receives a verdict as its property, tick and value.
pub trait Emit<V>: FnMut(usize, i64, V) {}

impl<V, F: FnMut(usize, i64, V)> Emit<V> for F {}

/// A semantics at work. It takes atoms of type `A` and reports values of type `V`.
pub trait Driver<P: Program, A, V>: State {
    /// Forgets the trace. It comes before any other call.
    fn start(&mut self, program: &P);

    /// Moves the frontier to `now`, where there is a row if there are `atoms`.
    fn update(&mut self, program: &P, now: i64, atoms: Option<&[A]>, emit: impl Emit<V>);

    /// Settles the open instants, with every window cut at the frontier.
    fn finish(&mut self, program: &P, frontier: i64, emit: impl Emit<V>);

    /// Reports the open intervals, if the semantics has them: all, or each property's oldest.
    fn open(&mut self, _program: &P, _frontier: i64, _oldest_only: bool, _emit: impl Emit<V>) {}

    /// Adds what it holds.
    fn add_usage(&self, program: &P, usage: &mut Usage);
}

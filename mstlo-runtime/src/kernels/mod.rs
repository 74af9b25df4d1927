//! The operators with state. Generated code and the interpreter run the same ones.
//!
//! A kernel looks back from the moment `now`, counted in ticks from the first row. It must be
//! stepped whenever an input changes or it is [due](Kernel::due), and may be stepped at any other
//! rising moment too. One with a slot for each tick must be stepped at every tick.

mod agenda;
pub mod blocks;
mod both;
mod choice;
pub mod deciders;
mod delay;
pub(crate) mod fold;
mod moment;
pub mod past;
mod registers;
#[cfg(feature = "interpreter")]
pub(crate) mod saving;
mod until;
mod window;

pub use agenda::{Agenda, Task};
pub use choice::{
    Delay, FirstUntil, Flow, Kernels, Latch, RealtimeWindow, Since, TimedDelay, TimedUntil,
    TimedWindow, Until, Window,
};
pub use moment::Moment;

use self::blocks::{Packed, Signed, Strip};
use crate::{
    Usage,
    values::{lattice::Lattice, storage::State},
};

/// A totally ordered value.
pub trait Point: Lattice + PartialOrd {}

impl<V: Lattice + PartialOrd> Point for V {}

/// The due moment of a kernel whose output changes only with its inputs.
pub const NEVER: i64 = i64::MAX;

/// An operator with state, on `ARITY` values. Its `width` is the same in every call.
pub trait Kernel<V, const ARITY: usize>: State {
    /// Whether it must be stepped at every tick.
    const EVERY_TICK: bool = false;

    /// Forgets the trace, in constant time, and makes room for `capacity` entries.
    fn start(&mut self, capacity: usize);

    /// Takes the inputs at `now`, and returns the output there.
    fn step(&mut self, now: i64, width: i64, inputs: [V; ARITY]) -> V;

    /// Steps at every row of a strip, under a period. It writes the negations of its outputs if
    /// the first input is negated.
    #[inline]
    fn step_strip(
        &mut self,
        at: &mut Strip<'_, V>,
        width: i64,
        inputs: [Signed<'_, V>; ARITY],
        out: &mut V::Column,
    ) where
        V: Packed,
    {
        at.by_rows(self, width, inputs, out);
    }

    /// The next moment after `now` at which the output can change while the inputs stay.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn due(&self, _now: i64) -> i64 {
        NEVER
    }

    /// Copies as much of `other`, last stepped at `now`, as it takes to act like it for `ticks`
    /// more ticks.
    #[inline]
    fn fork(&mut self, other: &Self, _now: i64, _width: i64, _ticks: i64) {
        self.clone_from(other);
    }

    /// Adds what it holds.
    fn add_usage(&self, usage: &mut Usage) {
        usage.elements += 1;
    }
}

#[cfg(all(test, feature = "alloc"))]
mod tests;

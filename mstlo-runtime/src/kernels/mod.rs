//! The operators with state. Generated code and the interpreter run the same ones.
//!
//! A kernel looks back from the moment `now`, counted in ticks from the first row. It must be
//! stepped whenever an input changes or it is [due](Kernel::due), and may be stepped at any other
//! rising moment too. One with a slot for each tick must be stepped at every tick.

mod both;
mod delay;
mod fold;
mod moment;
mod registers;
mod until;
mod window;

pub use both::Both;
pub use delay::{BitDelay, ChangeDelay, SlotDelay};
pub use fold::{BlockFold, Least, TwoStacks, UntilPair};
pub use moment::Moment;
pub use until::BitUntil;
pub use window::{Countdown, Lemire};

use crate::{
    Usage,
    lattice::Lattice,
    storage::{State, Storage},
};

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

/// A totally ordered value, and the kernels that suit it best.
pub trait Point: Lattice + PartialOrd {
    /// A clocked delay.
    type Delay<S: Storage>: Kernel<Self, 1>;
    /// A clocked sliding minimum.
    type Window<S: Storage>: Kernel<Self, 1>;
    /// A timed sliding minimum.
    type TimedWindow<S: Storage>: Kernel<Self, 1>;
    /// A clocked sliding minimum, with bounded work a tick.
    type RealtimeWindow<S: Storage>: Kernel<Self, 1>;
    /// A clocked until, with bounded work a tick.
    type Until<S: Storage>: Kernel<Self, 2>;
}

type PointOf<V> = <V as Lattice>::Point;
type Unary<V, K> = <V as Lattice>::Lift<K, 1>;
type Binary<V, K> = <V as Lattice>::Lift<K, 2>;

/// The clocked input, `width` ticks ago.
pub type Delay<V, S> = Unary<V, <PointOf<V> as Point>::Delay<S>>;
/// The timed input, `width` ticks ago.
pub type TimedDelay<V, S> = Unary<V, ChangeDelay<PointOf<V>, S>>;
/// The least clocked input of the last `width + 1` ticks.
pub type Window<V, S> = Unary<V, <PointOf<V> as Point>::Window<S>>;
/// The least timed input of the last `width + 1` ticks.
pub type TimedWindow<V, S> = Unary<V, <PointOf<V> as Point>::TimedWindow<S>>;
/// [`Window`], with bounded work a tick.
pub type RealtimeWindow<V, S> = Unary<V, <PointOf<V> as Point>::RealtimeWindow<S>>;
/// Clocked `p U[0, width] q`, `width` ticks ago.
pub type Until<V, S> = Binary<V, <PointOf<V> as Point>::Until<S>>;
/// Timed `p U[0, width] q`, `width` ticks ago.
pub type TimedUntil<V, S> = Binary<V, TwoStacks<PointOf<V>, S>>;
/// `p S q` without bounds.
pub type Since<V> = Binary<V, registers::Since<PointOf<V>>>;
/// `p U q` without bounds, for the first tick, so far.
pub type FirstUntil<V> = Binary<V, registers::FirstUntil<PointOf<V>>>;
/// The input at moment `width`.
pub type Latch<V> = Unary<V, registers::Latch<PointOf<V>>>;

#[cfg(all(test, feature = "alloc"))]
mod tests;

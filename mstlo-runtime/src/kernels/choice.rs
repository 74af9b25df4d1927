//! Which kernel serves each operator, for each type of value.

use super::{
    Kernel, Point,
    both::{Both, Resting},
    delay::{BitDelay, ChangeDelay, SlotDelay},
    fold::{BlockFold, Least, TwoStacks, UntilPair},
    registers,
    until::BitUntil,
    window::{Countdown, Lemire},
};
use crate::{
    RobustnessInterval,
    values::{
        lattice::{Lattice, Number},
        storage::Storage,
    },
};

/// A value that flows through kernels.
pub trait Flow: Lattice {
    /// The value at one end of this one.
    type Point: Kernels;
    /// A kernel on points, as a kernel on this value.
    type Lift<K: Kernel<Self::Point, ARITY>, const ARITY: usize>: Kernel<Self, ARITY>;
    /// A clocked delay of points, as one of this value.
    type LiftDelay<K: Kernel<Self::Point, 1>>: Kernel<Self, 1>;
}

/// A totally ordered value, and the kernels that suit it best.
pub trait Kernels: Point + Flow {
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

macro_rules! points {
    ($($point:ty),*) => {$(
        impl Flow for $point {
            type Point = Self;
            type Lift<K: Kernel<Self, ARITY>, const ARITY: usize> = K;
            type LiftDelay<K: Kernel<Self, 1>> = K;
        }
    )*};
}

points!(f64, f32, bool);

impl<N: Number + Kernels> Flow for RobustnessInterval<N> {
    type Point = N;
    type Lift<K: Kernel<N, ARITY>, const ARITY: usize> = Both<K>;
    type LiftDelay<K: Kernel<N, 1>> = Resting<N, K>;
}

macro_rules! floats {
    ($($float:ty),*) => {$(
        impl Kernels for $float {
            type Delay<S: Storage> = SlotDelay<Self, S>;
            type Window<S: Storage> = Lemire<Self, u32, S>;
            type TimedWindow<S: Storage> = Lemire<Self, i64, S>;
            type RealtimeWindow<S: Storage> = BlockFold<Least<Self>, S>;
            type Until<S: Storage> = BlockFold<UntilPair<Self>, S>;
        }
    )*};
}

floats!(f64, f32);

impl Kernels for bool {
    type Delay<S: Storage> = BitDelay<S>;
    type Window<S: Storage> = Countdown;
    type TimedWindow<S: Storage> = Countdown;
    type RealtimeWindow<S: Storage> = Countdown;
    type Until<S: Storage> = BitUntil<S>;
}

type PointOf<V> = <V as Flow>::Point;
type Unary<V, K> = <V as Flow>::Lift<K, 1>;
type Binary<V, K> = <V as Flow>::Lift<K, 2>;

/// The clocked input, `width` ticks ago.
pub type Delay<V, S> = <V as Flow>::LiftDelay<<PointOf<V> as Kernels>::Delay<S>>;
/// The timed input, `width` ticks ago.
pub type TimedDelay<V, S> = Unary<V, ChangeDelay<PointOf<V>, S>>;
/// The least clocked input of the last `width + 1` ticks.
pub type Window<V, S> = Unary<V, <PointOf<V> as Kernels>::Window<S>>;
/// The least timed input of the last `width + 1` ticks.
pub type TimedWindow<V, S> = Unary<V, <PointOf<V> as Kernels>::TimedWindow<S>>;
/// [`Window`], with bounded work a tick.
pub type RealtimeWindow<V, S> = Unary<V, <PointOf<V> as Kernels>::RealtimeWindow<S>>;
/// Clocked `p U[0, width] q`, `width` ticks ago.
pub type Until<V, S> = Binary<V, <PointOf<V> as Kernels>::Until<S>>;
/// Timed `p U[0, width] q`, `width` ticks ago.
pub type TimedUntil<V, S> = Binary<V, TwoStacks<PointOf<V>, S>>;
/// `p S q` without bounds.
pub type Since<V> = Binary<V, registers::Since<PointOf<V>>>;
/// `p U q` without bounds, for the first tick, so far.
pub type FirstUntil<V> = Binary<V, registers::FirstUntil<PointOf<V>>>;
/// The input at moment `width`.
pub type Latch<V> = Unary<V, registers::Latch<PointOf<V>>>;

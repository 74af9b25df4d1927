//! Kernels on intervals.

use bytemuck::Zeroable;

use super::{Kernel, NEVER};
use crate::{RobustnessInterval, Usage, values::lattice::Number};

/// A kernel for each end of an interval. Every kernel is monotone, so the ends do not interact.
#[derive(Clone, Zeroable)]
pub struct Both<K> {
    lower: K,
    upper: K,
}

impl<K> Both<K> {
    /// Makes both ends act like `exact`, last stepped at `now`, for `ticks` more ticks.
    #[inline]
    pub fn fork_from<N, const ARITY: usize>(&mut self, exact: &K, now: i64, width: i64, ticks: i64)
    where
        K: Kernel<N, ARITY>,
    {
        self.lower.fork(exact, now, width, ticks);
        self.upper.fork(exact, now, width, ticks);
    }
}

impl<N: Copy, K: Kernel<N, ARITY>, const ARITY: usize> Kernel<RobustnessInterval<N>, ARITY>
    for Both<K>
{
    const EVERY_TICK: bool = K::EVERY_TICK;

    fn start(&mut self, capacity: usize) {
        self.lower.start(capacity);
        self.upper.start(capacity);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn step(
        &mut self,
        now: i64,
        width: i64,
        inputs: [RobustnessInterval<N>; ARITY],
    ) -> RobustnessInterval<N> {
        let (lower, upper) = (inputs.map(|x| x.lower), inputs.map(|x| x.upper));
        RobustnessInterval {
            lower: self.lower.step(now, width, lower),
            upper: self.upper.step(now, width, upper),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn due(&self, now: i64) -> i64 {
        self.lower.due(now).min(self.upper.due(now))
    }

    fn add_usage(&self, usage: &mut Usage) {
        self.lower.add_usage(usage);
        self.upper.add_usage(usage);
    }
}

/// A clocked delay of intervals, which needs no step while it is full of its input.
///
/// Past the frontier most inputs soon stay unknown, and a fork can then skip to its next change.
#[derive(Clone, Zeroable)]
pub struct Resting<N: Number, K> {
    ends: Both<K>,
    input: RobustnessInterval<N>,
    /// When `input` starts to come out.
    full_at: i64,
}

impl<N: Number, K> Resting<N, K> {
    /// As [`Both::fork_from`].
    #[inline]
    pub fn fork_from<M, const ARITY: usize>(&mut self, exact: &K, now: i64, width: i64, ticks: i64)
    where
        K: Kernel<M, ARITY>,
    {
        self.ends.fork_from(exact, now, width, ticks);
        self.full_at = now + 1 + width;
    }
}

impl<N: Number, K: Kernel<N, 1>> Kernel<RobustnessInterval<N>, 1> for Resting<N, K> {
    fn start(&mut self, width: usize) {
        self.ends.start(width);
        self.full_at = width as i64;
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn step(
        &mut self,
        now: i64,
        width: i64,
        [input]: [RobustnessInterval<N>; 1],
    ) -> RobustnessInterval<N> {
        if input != self.input {
            (self.input, self.full_at) = (input, now + width);
        }
        self.ends.step(now, width, [input])
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn due(&self, now: i64) -> i64 {
        if now < self.full_at { now + 1 } else { NEVER }
    }

    fn add_usage(&self, usage: &mut Usage) {
        self.ends.add_usage(usage);
    }
}

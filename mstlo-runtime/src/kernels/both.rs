//! Kernels on intervals.

use bytemuck::Zeroable;

use super::Kernel;
use crate::{RobustnessInterval, Usage};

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

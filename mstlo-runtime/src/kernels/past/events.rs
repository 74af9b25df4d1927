//! The functions of the past that follow samples and events.

#[cfg(feature = "interpreter")]
mod saving;

use bytemuck::Zeroable;

use super::{Past, Reach, seconds};
use crate::{
    Time, Usage,
    kernels::NEVER,
    values::{math::Math, ring::Ring, storage::Storage},
};

#[inline(always)]
fn as_condition<N: Math>(holds: bool) -> N {
    if holds { N::ONE } else { N::ZERO }
}

/// `previous(x)` with a period: the row before.
#[derive(Clone, Zeroable)]
pub struct Previous<N> {
    last: N,
    has_row: bool,
}

impl<N: Math> Past<N> for Previous<N> {
    #[inline(always)]
    fn peek(&self, _: Reach, _: Time, x: N, _: bool) -> N {
        if self.has_row { self.last } else { x }
    }

    #[inline(always)]
    fn push(&mut self, _: Reach, _: Time, x: N, _: bool) {
        (self.last, self.has_row) = (x, true);
    }

    fn reset(&mut self) {
        self.has_row = false;
    }
}

/// `previous(x)` in timed mode: the sample before the latest. The first row counts as a sample.
#[derive(Clone, Zeroable)]
pub struct TimedPrevious<N> {
    last: N,
    before: N,
    has_row: bool,
}

impl<N: Math> Past<N> for TimedPrevious<N> {
    #[inline(always)]
    fn peek(&self, _: Reach, _: Time, x: N, is_sample: bool) -> N {
        match (self.has_row, is_sample) {
            (false, _) => x,
            (true, true) => self.last,
            (true, false) => self.before,
        }
    }

    #[inline(always)]
    fn push(&mut self, reach: Reach, time: Time, x: N, is_sample: bool) {
        if is_sample || !self.has_row {
            self.before = self.peek(reach, time, x, true);
            (self.last, self.has_row) = (x, true);
        }
    }

    fn reset(&mut self) {
        self.has_row = false;
    }
}

/// The condition that `previous(x)` has a sample before to give.
#[derive(Clone, Zeroable)]
pub struct HasPrevious<const CLOCKED: bool> {
    has_row: bool,
    has_second: bool,
}

impl<N: Math, const CLOCKED: bool> Past<N> for HasPrevious<CLOCKED> {
    #[inline(always)]
    fn peek(&self, _: Reach, _: Time, _: N, is_sample: bool) -> N {
        as_condition(self.has_row && (CLOCKED || is_sample || self.has_second))
    }

    #[inline(always)]
    fn push(&mut self, _: Reach, _: Time, _: N, is_sample: bool) {
        self.has_second |= self.has_row && is_sample;
        self.has_row = true;
    }

    fn reset(&mut self) {
        *self = Self::zeroed();
    }
}

/// `sampled(s)`: an event, which is due to end a tick later.
#[derive(Clone, Zeroable)]
pub struct Sampled<const CLOCKED: bool> {
    holds: bool,
    time: Time,
}

impl<N: Math, const CLOCKED: bool> Past<N> for Sampled<CLOCKED> {
    #[inline(always)]
    fn peek(&self, _: Reach, _: Time, _: N, is_sample: bool) -> N {
        as_condition(is_sample)
    }

    #[inline(always)]
    fn push(&mut self, _: Reach, time: Time, _: N, is_sample: bool) {
        if !CLOCKED {
            (self.holds, self.time) = (is_sample, time);
        }
    }

    #[inline(always)]
    fn due(&self, _: Reach) -> i64 {
        match self.holds {
            true => self.time.as_nanos().saturating_add(1),
            false => NEVER,
        }
    }

    fn reset(&mut self) {
        self.holds = false;
    }
}

/// `changed(x)`
#[derive(Clone, Zeroable)]
pub struct Changed<N, const CLOCKED: bool> {
    before: Previous<N>,
    event: Sampled<CLOCKED>,
}

impl<N: Math, const CLOCKED: bool> Past<N> for Changed<N, CLOCKED> {
    #[inline(always)]
    fn peek(&self, reach: Reach, time: Time, x: N, p: bool) -> N {
        as_condition(x != self.before.peek(reach, time, x, p))
    }

    #[inline(always)]
    fn push(&mut self, reach: Reach, time: Time, x: N, p: bool) {
        let holds = x != self.before.peek(reach, time, x, p);
        self.event.push(reach, time, x, holds);
        self.before.push(reach, time, x, p);
    }

    #[inline(always)]
    fn due(&self, reach: Reach) -> i64 {
        Past::<N>::due(&self.event, reach)
    }

    fn reset(&mut self) {
        (self.before.has_row, self.event.holds) = (false, false);
    }
}

/// The seconds since `p`: `time_since(p)` if `p` `LASTS` until the next push, else `age(s)`.
#[derive(Clone, Zeroable)]
pub struct Stopwatch<const CLOCKED: bool, const LASTS: bool> {
    /// The nanoseconds since `p` at the last push, or before any, at the first row.
    nanos: i64,
    time: Time,
    has_row: bool,
    was_true: bool,
}

impl<const CLOCKED: bool, const LASTS: bool> Stopwatch<CLOCKED, LASTS> {
    #[inline(always)]
    fn nanos_at(&self, reach: Reach, time: Time, p: bool) -> i64 {
        let passed = match self.has_row {
            false => 0,
            true if CLOCKED || LASTS && self.was_true => reach.tick,
            true => time.as_nanos().saturating_sub(self.time.as_nanos()),
        };
        if p {
            0
        } else {
            self.nanos.saturating_add(passed)
        }
    }
}

impl<N: Math, const CLOCKED: bool, const LASTS: bool> Past<N> for Stopwatch<CLOCKED, LASTS> {
    #[inline(always)]
    fn peek(&self, reach: Reach, time: Time, _: N, p: bool) -> N {
        seconds(self.nanos_at(reach, time, p))
    }

    #[inline(always)]
    fn push(&mut self, reach: Reach, time: Time, _: N, p: bool) {
        (self.nanos, self.has_row) = (self.nanos_at(reach, time, p), true);
        if !CLOCKED {
            (self.time, self.was_true) = (time, p);
        }
    }

    fn set_first_age(&mut self, nanos: i64) {
        self.nanos = nanos;
    }

    fn reset(&mut self) {
        *self = Self::zeroed();
    }
}

/// `count(e, d)` of an event in timed mode: a queue of the times at which it held.
#[derive(Clone, Zeroable)]
#[zeroable(bound = "")]
pub struct TimedEvents<S: Storage>(Ring<i64, S>);

impl<S: Storage> TimedEvents<S> {
    #[inline(always)]
    fn expired(&self, reach: Reach, time: Time) -> usize {
        let now = time.as_nanos();
        (self.0).partition_point(|event| now.saturating_sub(event) >= reach.ticks)
    }
}

impl<N: Math, S: Storage> Past<N> for TimedEvents<S> {
    #[inline(always)]
    fn peek(&self, reach: Reach, time: Time, e: N, _: bool) -> N {
        let earlier = self.0.len() - self.expired(reach, time);
        N::of_count(earlier as i64 + i64::from(e == N::ONE))
    }

    #[inline(always)]
    fn push(&mut self, reach: Reach, time: Time, e: N, _: bool) {
        (0..self.expired(reach, time)).for_each(|_| self.0.drop_front());
        if e == N::ONE {
            self.0.push_back(time.as_nanos());
        }
    }

    #[inline(always)]
    fn due(&self, reach: Reach) -> i64 {
        self.0.front().unwrap_or(NEVER).saturating_add(reach.ticks)
    }

    fn reserve(&mut self, capacity: usize) {
        self.0.start(capacity);
    }

    fn reset(&mut self) {
        self.0.start(0);
    }

    #[inline(always)]
    fn bytes_at(&self, reach: Reach, time: Time) -> usize {
        (self.0.len() - self.expired(reach, time)) * size_of::<i64>()
    }

    fn add_usage(&self, usage: &mut Usage) {
        self.0.add_usage(usage);
    }
}

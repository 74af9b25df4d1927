//! The functions of the past whose window starts where a condition last held. Nothing ever leaves
//! such a window but all at once, so each is a few registers.

#[cfg(feature = "interpreter")]
mod saving;
use core::hint::select_unpredictable;

use bytemuck::Zeroable;

use super::{
    Past, Reach, Summable, seconds,
    sum::{area, integral, scale},
    timed::{Area, Average, Measure, Seen, TimeTrue},
};
use crate::{
    Time,
    kernels::fold::Monoid,
    values::{math::Math, storage::State},
};

/// `held(x, p)`
pub type Held<N> = Running<First<N>>;
/// `moving_min(x, since p)`
pub type MinSince<N> = Running<Least<N>>;
/// `count(q, since p)`
pub type CountSince = Running<Rises>;
/// `count(e, since p)`
pub type EventsSince = Running<Marks<true>>;
/// `duration(q, since p)`, with a period.
pub type DurationSince = Running<Marks<false>>;
/// `moving_mean(x, since p)`, with a period.
pub type MeanSince<N> = Running<Mean<N>>;
/// `integral(x, since p)`, with a period.
pub type IntegralSince<N> = Running<Areas<N>>;
/// `duration(q, since p)`, in timed mode.
pub type TimedDurationSince<N> = TimedRunning<N, TimeTrue>;
/// `moving_mean(x, since p)`, in timed mode.
pub type TimedMeanSince<N> = TimedRunning<N, Average>;
/// `integral(x, since p)`, in timed mode.
pub type TimedIntegralSince<N> = TimedRunning<N, Area>;

/// A summary of the pushes since a window started.
pub trait Total<N>: State + Copy {
    /// A window of no length, at the value `x`.
    fn starting(x: N) -> Self;

    /// The window with one more push, which with a period is `tick` nanoseconds.
    fn then(self, x: N, tick: i64) -> Self;

    fn value(self, tick: i64) -> N;
}

/// A function that does not depend on the time between pushes.
#[derive(Clone, Zeroable)]
pub struct Running<T> {
    total: T,
    has_row: bool,
}

impl<T> Running<T> {
    #[inline(always)]
    fn next<N: Math>(&self, tick: i64, x: N, restarts: bool) -> T
    where
        T: Total<N>,
    {
        match (restarts, self.has_row) {
            (true, _) => T::starting(x),
            (false, true) => self.total.then(x, tick),
            (false, false) => T::starting(x).then(x, tick),
        }
    }
}

impl<N: Math, T: Total<N>> Past<N> for Running<T> {
    #[inline(always)]
    fn peek(&self, reach: Reach, _: Time, x: N, restarts: bool) -> N {
        self.next(reach.tick, x, restarts).value(reach.tick)
    }

    #[inline(always)]
    fn push(&mut self, reach: Reach, _: Time, x: N, restarts: bool) {
        (self.total, self.has_row) = (self.next(reach.tick, x, restarts), true);
    }

    fn reset(&mut self) {
        self.has_row = false;
    }
}

#[derive(Clone, Copy, Zeroable)]
pub struct First<N>(N);

impl<N: Math> Total<N> for First<N> {
    #[inline(always)]
    fn starting(x: N) -> Self {
        Self(x)
    }

    #[inline(always)]
    fn then(self, _: N, _: i64) -> Self {
        self
    }

    #[inline(always)]
    fn value(self, _: i64) -> N {
        self.0
    }
}

#[derive(Clone, Copy, Zeroable)]
pub struct Least<N>(N);

impl<N: Math> Total<N> for Least<N> {
    #[inline(always)]
    fn starting(x: N) -> Self {
        Self(x)
    }

    #[inline(always)]
    fn then(self, x: N, _: i64) -> Self {
        Self(self.0.and(x))
    }

    #[inline(always)]
    fn value(self, _: i64) -> N {
        self.0
    }
}

#[derive(Clone, Copy, Zeroable)]
pub struct Rises {
    count: i64,
    was_false: bool,
}

impl<N: Math> Total<N> for Rises {
    #[inline(always)]
    fn starting(p: N) -> Self {
        let was_false = p == N::ZERO;
        Self {
            count: 0,
            was_false,
        }
    }

    #[inline(always)]
    fn then(self, p: N, _: i64) -> Self {
        Self {
            count: self.count + i64::from(self.was_false && p == N::ONE),
            was_false: p == N::ZERO,
        }
    }

    #[inline(always)]
    fn value(self, _: i64) -> N {
        N::of_count(self.count)
    }
}

/// The ticks at which a condition held: their number if it `COUNTS`, else their seconds.
#[derive(Clone, Copy, Zeroable)]
pub struct Marks<const COUNTS: bool>(i64);

impl<N: Math, const COUNTS: bool> Total<N> for Marks<COUNTS> {
    #[inline(always)]
    fn starting(_: N) -> Self {
        Self(0)
    }

    #[inline(always)]
    fn then(self, p: N, _: i64) -> Self {
        Self(self.0 + i64::from(p == N::ONE))
    }

    #[inline(always)]
    fn value(self, tick: i64) -> N {
        match COUNTS {
            true => N::of_count(self.0),
            false => seconds(self.0.saturating_mul(tick)),
        }
    }
}

#[derive(Clone, Copy, Zeroable)]
#[zeroable(bound = "")]
pub struct Areas<N: Summable>(N::Sum);

impl<N: Summable> Total<N> for Areas<N> {
    #[inline(always)]
    fn starting(_: N) -> Self {
        Self(Monoid::IDENTITY)
    }

    #[inline(always)]
    fn then(self, x: N, tick: i64) -> Self {
        Self(self.0.then([area(x.widened(), tick)].into()))
    }

    #[inline(always)]
    fn value(self, _: i64) -> N {
        integral(self.0.output())
    }
}

#[derive(Clone, Copy, Zeroable)]
#[zeroable(bound = "")]
pub struct Mean<N: Summable> {
    sum: N::Sum,
    rows: i64,
    last: N,
    /// The mean of one value is that value, however a sum of it would round.
    varies: bool,
}

impl<N: Summable> Total<N> for Mean<N> {
    #[inline(always)]
    fn starting(last: N) -> Self {
        Self {
            last,
            ..Self::zeroed()
        }
    }

    #[inline(always)]
    fn then(self, x: N, _: i64) -> Self {
        Self {
            sum: self.sum.then([x.widened() * scale(i64::MAX)].into()),
            rows: self.rows + 1,
            last: x,
            varies: self.varies || self.rows > 0 && x != self.last,
        }
    }

    #[inline(always)]
    fn value(self, _: i64) -> N {
        match self.varies {
            true => N::nearest(self.sum.output() / (self.rows as f64 * scale(i64::MAX))),
            false => self.last,
        }
    }
}

/// A function of the stretches over which the operand stayed the same, as for a sliding window.
#[derive(Clone, Zeroable)]
#[zeroable(bound = "")]
pub struct TimedRunning<N: Math, F: Measure<N>> {
    has_row: bool,
    /// Whether the condition holds, so that the window starts at the tick before the next push.
    is_restarting: bool,
    start: i64,
    /// The stretches that have ended.
    ended: F::Fold,
    newest: N,
    since: i64,
}

/// The width that [`Measure`] is told of.
const ENDLESS: i64 = i64::MAX;

impl<N: Math, F: Measure<N>> TimedRunning<N, F> {
    /// Its start, its ended stretches, and the value and start of the last, were it pushed `now`.
    #[inline(always)]
    fn window(&self, now: i64, x: N, restarts: bool) -> (i64, F::Fold, N, i64) {
        if restarts || !self.has_row {
            (now, Monoid::IDENTITY, x, now)
        } else if self.is_restarting {
            let start = now.wrapping_sub(1);
            (start, Monoid::IDENTITY, self.newest, start)
        } else {
            (self.start, self.ended, self.newest, self.since)
        }
    }
}

/// Only a row that will be refused can make this overflow or go below 0.
#[inline(always)]
fn nanos(from: i64, to: i64) -> i64 {
    to.wrapping_sub(from).max(0)
}

impl<N: Math, F: Measure<N>> Past<N> for TimedRunning<N, F> {
    #[inline(always)]
    fn peek(&self, _: Reach, time: Time, x: N, restarts: bool) -> N {
        let now = time.as_nanos();
        let (start, ended, newest, since) = self.window(now, x, restarts);
        // These functions are sums, so the last stretch can stand in for the first.
        let seen = Seen {
            oldest: (newest, nanos(since, now)),
            later: ended,
            newest,
            length: nanos(start, now),
            width: ENDLESS,
        };
        F::value(seen, x)
    }

    #[inline(always)]
    fn push(&mut self, _: Reach, time: Time, x: N, restarts: bool) {
        let now = time.as_nanos();
        let (start, ended, newest, since) = self.window(now, x, restarts);
        let closed = F::of(newest, nanos(since, now), ENDLESS).then(ended);
        self.ended = select_unpredictable(x != newest, closed, ended);
        self.since = select_unpredictable(x != newest, now, since);
        (self.has_row, self.is_restarting) = (true, restarts);
        (self.start, self.newest) = (start, x);
    }

    fn reset(&mut self) {
        self.has_row = false;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The value after `rows` pushes a millisecond apart.
    fn after<N: Math, K: Past<N> + Zeroable>(rows: i64, tick: i64, x: impl Fn(i64) -> N) -> f64 {
        let (mut kernel, reach) = (K::zeroed(), Reach { ticks: 1, tick });
        let time = |row| Time::from_nanos(row * 1_000_000);
        (0..rows).for_each(|row| kernel.push(reach, time(row), x(row), false));
        kernel.peek(reach, time(rows), N::ZERO, false).widened()
    }

    #[test]
    fn a_running_integral_does_not_drift() {
        const ROWS: i64 = 1_000_000;
        let x = |row: i64| [0.1, 0.3][row as usize % 2];
        let error = |value: f64| (value / 200.0 - 1.0).abs();
        assert!(error(after::<f64, IntegralSince<f64>>(ROWS, 1_000_000, x)) < 1e-15);
        assert!(error(after::<f64, TimedIntegralSince<f64>>(ROWS, 1, x)) < 1e-15);
        let x = |row| x(row) as f32;
        assert!(error(after::<f32, IntegralSince<f32>>(ROWS, 1_000_000, x)) < 1e-6);
        assert!(error(after::<f32, TimedIntegralSince<f32>>(ROWS, 1, x)) < 1e-6);
    }

    #[test]
    fn a_count_goes_on_where_an_f32_cannot_add_one() {
        let total = (0..2).fold(Marks::<true>(1 << 24), |total, _| total.then(1_f32, 1));
        assert_eq!(Total::<f32>::value(total, 1), 16_777_218.0);
    }
}

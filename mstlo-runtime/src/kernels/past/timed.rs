//! The functions of the past where a value holds until the next row: one sliding fold of the
//! stretches over which the operand stayed the same, by two stacks.

#[cfg(feature = "interpreter")]
mod saving;

use bytemuck::Zeroable;

use super::{
    Past, Reach, Summable, seconds,
    sum::{area, integral, scale},
};
use crate::{
    Time, Usage,
    kernels::{
        NEVER,
        fold::{Least, Monoid},
    },
    values::{
        math::Math,
        ring::Ring,
        storage::{State, Storage},
    },
};

/// `ago(x, d)`
pub type TimedAgo<N, S> = History<N, Oldest, S>;
/// `moving_min(x, d)`
pub type TimedMin<N, S> = History<N, Lowest, S>;
/// `moving_mean(x, d)`
pub type TimedMean<N, S> = History<N, Average, S>;
/// `integral(x, d)`
pub type TimedIntegral<N, S> = History<N, Area, S>;
/// `duration(p, d)`
pub type TimedDuration<N, S> = History<N, TimeTrue, S>;
/// `count(p, d)`
pub type TimedCount<N, S> = History<N, Rises, S>;

/// A window, up to the present.
pub struct Seen<N, M> {
    /// The value at its start, and for how many of its nanoseconds that held.
    pub(super) oldest: (N, i64),
    /// The fold of the stretches after that one.
    pub(super) later: M,
    /// The value until the row.
    pub(super) newest: N,
    /// Its nanoseconds: `width`, unless it is cut at the first row.
    pub(super) length: i64,
    pub(super) width: i64,
}

/// What a function makes of a window.
pub trait Measure<N>: State {
    type Fold: Monoid;

    /// A stretch of so many nanoseconds, which are at most `width`.
    fn of(value: N, nanos: i64, width: i64) -> Self::Fold;

    /// The function's value at a row with the operand `x`.
    fn value(seen: Seen<N, Self::Fold>, x: N) -> N;
}

#[derive(Clone, Copy, Zeroable)]
struct Stretch<N, M> {
    end: i64,
    value: N,
    /// In the front stack, the fold of those behind it there.
    behind: M,
}

/// The stretches of one operand that a window can still reach.
#[derive(Clone, Zeroable)]
#[zeroable(bound = "")]
pub struct History<N: Math, F: Measure<N>, S: Storage> {
    has_row: bool,
    origin: i64,
    /// Whether a whole window has passed since the first row.
    is_full: bool,
    /// The stretch that has not ended.
    newest: N,
    since: i64,
    /// How many stretches are in the front stack. That is none only if there are none at all.
    folded: usize,
    /// The fold of the others.
    back: F::Fold,
    ended: Ring<Stretch<N, F::Fold>, S>,
}

impl<N: Math, F: Measure<N>, S: Storage> History<N, F, S> {
    #[inline(always)]
    fn window_start(&self, now: i64, width: i64) -> i64 {
        now.saturating_sub(width).max(self.origin)
    }

    /// How many stretches are over at `start`.
    #[inline(always)]
    fn expired(&self, start: i64) -> usize {
        (0..self.ended.len())
            .take_while(|&index| self.ended.at(index).end <= start)
            .count()
    }

    /// A stretch that is not the first.
    #[inline(always)]
    fn whole(&self, index: usize, width: i64) -> F::Fold {
        let (before, own) = (self.ended.at(index - 1), self.ended.at(index));
        F::of(own.value, own.end - before.end, width)
    }

    #[inline(never)]
    fn fold_behind(&self, index: usize, width: i64) -> F::Fold {
        let later = index + 1..self.ended.len();
        later.fold(Monoid::IDENTITY, |fold: F::Fold, index| {
            fold.then(self.whole(index, width))
        })
    }

    /// Moves every stretch to the front stack.
    #[inline(never)]
    fn turn(&mut self, width: i64) {
        let mut behind = F::Fold::IDENTITY;
        for index in (0..self.ended.len()).rev() {
            self.ended.at_mut(index).behind = behind;
            if index > 0 {
                behind = self.whole(index, width).then(behind);
            }
        }
        (self.folded, self.back) = (self.ended.len(), Monoid::IDENTITY);
    }
}

impl<N: Math, F: Measure<N>, S: Storage> Past<N> for History<N, F, S> {
    #[inline(always)]
    fn peek(&self, Reach { ticks: width, .. }: Reach, time: Time, x: N, _: bool) -> N {
        let mut seen = Seen {
            oldest: (x, 0),
            later: Monoid::IDENTITY,
            newest: x,
            length: 0,
            width,
        };
        if self.has_row {
            let now = time.as_nanos().max(self.since);
            let start = self.window_start(now, width);
            let first = self.expired(start);
            (seen.newest, seen.length) = (self.newest, now - start);
            seen.oldest = (self.newest, seen.length);
            if let Some(oldest) = self.ended.get(first) {
                let between = match first < self.folded {
                    true => oldest.behind.then(self.back),
                    false => self.fold_behind(first, width),
                };
                seen.oldest = (oldest.value, oldest.end - start);
                seen.later = between.then(F::of(self.newest, now - self.since, width));
            }
        }
        F::value(seen, x)
    }

    #[inline(always)]
    fn push(&mut self, Reach { ticks: width, .. }: Reach, time: Time, x: N, _: bool) {
        let now = time.as_nanos();
        if !self.has_row {
            (self.has_row, self.origin, self.newest, self.since) = (true, now, x, now);
            return;
        }
        self.is_full = now - self.origin >= width;
        let expired = self.expired(self.window_start(now, width));
        (0..expired).for_each(|_| self.ended.drop_front());
        self.folded = self.folded.saturating_sub(expired);
        if x != self.newest {
            let (value, behind) = (self.newest, Monoid::IDENTITY);
            self.ended.push_back(Stretch {
                end: now,
                value,
                behind,
            });
            self.back = self.back.then(F::of(
                value,
                now.saturating_sub(self.since).min(width),
                width,
            ));
            (self.newest, self.since) = (x, now);
        }
        if self.folded == 0 && self.ended.len() > 0 {
            self.turn(width);
        }
    }

    #[inline(always)]
    fn due(&self, reach: Reach) -> i64 {
        let change = match self.is_full {
            true => self.ended.front().map_or(NEVER, |oldest| oldest.end),
            false => self.origin,
        };
        change.saturating_add(reach.ticks)
    }

    fn reserve(&mut self, capacity: usize) {
        self.ended.start(capacity);
    }

    fn reset(&mut self) {
        (self.has_row, self.is_full, self.folded) = (false, false, 0);
        self.ended.start(0);
    }

    #[inline(always)]
    fn bytes_at(&self, reach: Reach, time: Time) -> usize {
        let expired = self.expired(self.window_start(time.as_nanos(), reach.ticks));
        (self.ended.len() - expired) * size_of::<Stretch<N, F::Fold>>()
    }

    fn add_usage(&self, usage: &mut Usage) {
        self.ended.add_usage(usage);
        usage.elements += 1;
    }
}

impl Monoid for () {
    type Output = ();

    const IDENTITY: Self = ();

    fn then(self, (): Self) {}

    fn output(self) {}
}

impl Monoid for i64 {
    type Output = i64;

    const IDENTITY: Self = 0;

    #[inline(always)]
    fn then(self, later: Self) -> Self {
        self + later
    }

    #[inline(always)]
    fn output(self) -> i64 {
        self
    }
}

#[derive(Clone, Zeroable)]
pub struct Oldest;

impl<N> Measure<N> for Oldest {
    type Fold = ();

    fn of(_: N, _: i64, _: i64) {}

    #[inline(always)]
    fn value(seen: Seen<N, ()>, _: N) -> N {
        seen.oldest.0
    }
}

#[derive(Clone, Zeroable)]
pub struct Lowest;

impl<N: Math> Measure<N> for Lowest {
    type Fold = Least<N>;

    #[inline(always)]
    fn of(value: N, _: i64, _: i64) -> Least<N> {
        [value].into()
    }

    #[inline(always)]
    fn value(seen: Seen<N, Least<N>>, x: N) -> N {
        seen.oldest.0.and(seen.later.output()).and(x)
    }
}

#[derive(Clone, Zeroable)]
pub struct Average;

impl<N: Summable> Measure<N> for Average {
    type Fold = N::Sum;

    #[inline(always)]
    fn of(value: N, nanos: i64, width: i64) -> N::Sum {
        // A stretch of no time is that of a row that will be refused.
        [value.widened() * (nanos.max(1) as f64 * scale(width))].into()
    }

    #[inline(always)]
    fn value(seen: Seen<N, N::Sum>, _: N) -> N {
        let (value, nanos) = seen.oldest;
        if nanos == seen.length {
            return value;
        }
        let sum = Self::of(value, nanos, seen.width).then(seen.later);
        N::nearest(sum.output() / (seen.length as f64 * scale(seen.width)))
    }
}

#[derive(Clone, Zeroable)]
pub struct Area;

impl<N: Summable> Measure<N> for Area {
    type Fold = N::Sum;

    #[inline(always)]
    fn of(value: N, nanos: i64, _: i64) -> N::Sum {
        // An infinite value has no area until time has passed.
        [if nanos == 0 {
            0.0
        } else {
            area(value.widened(), nanos)
        }]
        .into()
    }

    #[inline(always)]
    fn value(seen: Seen<N, N::Sum>, _: N) -> N {
        let oldest = Self::of(seen.oldest.0, seen.oldest.1, seen.width);
        integral(oldest.then(seen.later).output())
    }
}

#[derive(Clone, Zeroable)]
pub struct TimeTrue;

impl<N: Math> Measure<N> for TimeTrue {
    type Fold = i64;

    #[inline(always)]
    fn of(p: N, nanos: i64, _: i64) -> i64 {
        if p == N::ONE { nanos } else { 0 }
    }

    #[inline(always)]
    fn value(seen: Seen<N, i64>, _: N) -> N {
        seconds(Self::of(seen.oldest.0, seen.oldest.1, seen.width) + seen.later)
    }
}

#[derive(Clone, Zeroable)]
pub struct Rises;

impl<N: Math> Measure<N> for Rises {
    type Fold = i64;

    /// Neighbours differ, so each true stretch starts with a rise.
    #[inline(always)]
    fn of(p: N, _: i64, _: i64) -> i64 {
        i64::from(p == N::ONE)
    }

    #[inline(always)]
    fn value(seen: Seen<N, i64>, p: N) -> N {
        N::of_count(seen.later + i64::from(p > seen.newest))
    }
}

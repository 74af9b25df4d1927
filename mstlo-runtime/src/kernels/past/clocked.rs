//! The functions of the past where a tick is a row. Each does the same work at every tick.

#[cfg(feature = "interpreter")]
mod saving;

use core::hint::select_unpredictable;

use bytemuck::Zeroable;

use super::{
    Past, Reach, Summable, seconds,
    sum::{area, integral, scale},
};
use crate::{
    Time, Usage,
    kernels::{
        Kernel,
        fold::{BlockFold, Least, Monoid},
    },
    values::{
        math::Math,
        ring::Ring,
        storage::{Slots, Storage},
    },
};

/// `ago(x, d)`
#[derive(Clone, Zeroable)]
#[zeroable(bound = "")]
pub struct Ago<N: Math, S: Storage>(Ring<N, S>);

impl<N: Math, S: Storage> Past<N> for Ago<N, S> {
    #[inline(always)]
    fn peek(&self, _: Reach, _: Time, x: N, _: bool) -> N {
        self.0.front().unwrap_or(x)
    }

    #[inline(always)]
    fn push(&mut self, reach: Reach, _: Time, x: N, _: bool) {
        match self.0.len() {
            len if len == reach.ticks as usize => return self.0.shift(x),
            0 => self.0.start(reach.ticks as usize),
            _ => {}
        }
        self.0.push_back(x);
    }

    fn reserve(&mut self, capacity: usize) {
        self.0.start(capacity);
    }

    fn reset(&mut self) {
        self.0.start(0);
    }

    fn add_usage(&self, usage: &mut Usage) {
        self.0.add_usage(usage);
    }
}

/// The fold of the last rows.
#[derive(Clone, Zeroable)]
#[zeroable(bound = "")]
struct Earlier<M: Monoid<Output: Zeroable + Copy>, S: Storage> {
    rows: i64,
    output: M::Output,
    fold: BlockFold<M, S>,
}

impl<V: Zeroable + Copy, M: Monoid<Output = V> + From<[V; 1]>, S: Storage> Earlier<M, S> {
    /// Takes a row, and keeps `count` of them, which is at least 1.
    #[inline(always)]
    fn push(&mut self, count: i64, x: V) {
        if self.rows == 0 {
            self.fold.start(count as usize - 1);
        }
        self.output = self.fold.step(self.rows, count - 1, [x]);
        self.rows += 1;
    }
}

/// `moving_min(x, d)`
#[derive(Clone, Zeroable)]
#[zeroable(bound = "")]
pub struct Min<N: Math, S: Storage>(Earlier<Least<N>, S>);

impl<N: Math, S: Storage> Past<N> for Min<N, S> {
    #[inline(always)]
    fn peek(&self, _: Reach, _: Time, x: N, _: bool) -> N {
        select_unpredictable(self.0.rows == 0, N::TOP, self.0.output).and(x)
    }

    #[inline(always)]
    fn push(&mut self, reach: Reach, _: Time, x: N, _: bool) {
        self.0.push(reach.ticks, x);
    }

    fn reserve(&mut self, capacity: usize) {
        self.0.fold.start(capacity);
    }

    fn reset(&mut self) {
        self.0.rows = 0;
    }

    fn add_usage(&self, usage: &mut Usage) {
        self.0.fold.add_usage(usage);
    }
}

/// `moving_mean(x, d)`
#[derive(Clone, Zeroable)]
#[zeroable(bound = "")]
pub struct Mean<N: Summable, S: Storage> {
    last: N,
    /// How many rows in a row have had that value.
    steady: i64,
    earlier: Earlier<N::Sum, S>,
}

impl<N: Summable, S: Storage> Past<N> for Mean<N, S> {
    #[inline(always)]
    fn peek(&self, reach: Reach, _: Time, x: N, _: bool) -> N {
        let (earlier, scale) = (self.earlier.rows.min(reach.ticks - 1), scale(reach.ticks));
        if earlier == 0 || (self.steady >= earlier && x == self.last) {
            return x;
        }
        N::nearest((self.earlier.output + x.widened() * scale) / ((earlier + 1) as f64 * scale))
    }

    #[inline(always)]
    fn push(&mut self, reach: Reach, _: Time, x: N, _: bool) {
        if reach.ticks > 1 {
            self.steady = if x == self.last { self.steady + 1 } else { 1 };
            self.last = x;
            self.earlier
                .push(reach.ticks - 1, x.widened() * scale(reach.ticks));
        }
    }

    fn reserve(&mut self, capacity: usize) {
        self.earlier.fold.start(capacity);
    }

    fn reset(&mut self) {
        (self.steady, self.earlier.rows) = (0, 0);
    }

    fn add_usage(&self, usage: &mut Usage) {
        self.earlier.fold.add_usage(usage);
    }
}

/// `integral(x, d)`
#[derive(Clone, Zeroable)]
#[zeroable(bound = "")]
pub struct Integral<N: Summable, S: Storage>(Earlier<N::Sum, S>);

impl<N: Summable, S: Storage> Past<N> for Integral<N, S> {
    #[inline(always)]
    fn peek(&self, reach: Reach, _: Time, x: N, _: bool) -> N {
        let earlier = if self.0.rows == 0 { 0.0 } else { self.0.output };
        integral(earlier + area(x.widened(), reach.tick))
    }

    #[inline(always)]
    fn push(&mut self, reach: Reach, _: Time, x: N, _: bool) {
        if reach.ticks > 1 {
            self.0.push(reach.ticks - 1, area(x.widened(), reach.tick));
        }
    }

    fn reserve(&mut self, capacity: usize) {
        self.0.fold.start(capacity);
    }

    fn reset(&mut self) {
        self.0.rows = 0;
    }

    fn add_usage(&self, usage: &mut Usage) {
        self.0.fold.add_usage(usage);
    }
}

/// How many of the last rows were marked, in a bit a row.
#[derive(Clone, Zeroable)]
#[zeroable(bound = "")]
struct Tally<S: Storage> {
    /// The marks of the rows that are still in the next row's window.
    marks: i64,
    next: usize,
    is_full: bool,
    bits: S::Bits,
}

impl<S: Storage> Tally<S> {
    #[inline(always)]
    fn push(&mut self, rows: usize, is_marked: bool) {
        if self.next == 0 && !self.is_full {
            self.bits.reserve(rows.div_ceil(32));
        }
        let bits = self.bits.filled_mut();
        let (word, place) = (&mut bits[self.next / 32], self.next % 32);
        *word = *word & !(1 << place) | u32::from(is_marked) << place;
        self.next += 1;
        if self.next == rows {
            (self.next, self.is_full) = (0, true);
        }
        let leaves = self.is_full && bits[self.next / 32] >> (self.next % 32) & 1 == 1;
        self.marks += i64::from(is_marked) - i64::from(leaves);
    }

    fn reset(&mut self) {
        (self.marks, self.next, self.is_full) = (0, 0, false);
    }

    fn add_usage(&self, usage: &mut Usage) {
        usage.heap_bytes += self.bits.heap_bytes();
        usage.elements += 1;
    }
}

/// `duration(p, d)`
pub type Duration<S> = Marked<S, false>;
/// `count(e, d)`
pub type Events<S> = Marked<S, true>;

/// `duration(p, d)`, or if `COUNTS`, `count(p, d)` of an event.
#[derive(Clone, Zeroable)]
#[zeroable(bound = "")]
pub struct Marked<S: Storage, const COUNTS: bool>(Tally<S>);

impl<N: Math, S: Storage, const COUNTS: bool> Past<N> for Marked<S, COUNTS> {
    #[inline(always)]
    fn peek(&self, reach: Reach, _: Time, p: N, _: bool) -> N {
        let marks = self.0.marks + i64::from(p == N::ONE);
        if COUNTS {
            N::of_count(marks)
        } else {
            seconds(marks * reach.tick)
        }
    }

    #[inline(always)]
    fn push(&mut self, reach: Reach, _: Time, p: N, _: bool) {
        self.0.push(reach.ticks as usize, p == N::ONE);
    }

    fn reserve(&mut self, capacity: usize) {
        self.0.bits.reserve(capacity.div_ceil(32));
    }

    fn reset(&mut self) {
        self.0.reset();
    }

    fn add_usage(&self, usage: &mut Usage) {
        self.0.add_usage(usage);
    }
}

/// `count(p, d)`
#[derive(Clone, Zeroable)]
#[zeroable(bound = "")]
pub struct Count<S: Storage> {
    was_false: bool,
    rises: Tally<S>,
}

impl<N: Math, S: Storage> Past<N> for Count<S> {
    #[inline(always)]
    fn peek(&self, _: Reach, _: Time, p: N, _: bool) -> N {
        N::of_count(self.rises.marks + i64::from(self.was_false && p == N::ONE))
    }

    #[inline(always)]
    fn push(&mut self, reach: Reach, _: Time, p: N, _: bool) {
        self.rises
            .push(reach.ticks as usize, self.was_false && p == N::ONE);
        self.was_false = p == N::ZERO;
    }

    fn reserve(&mut self, capacity: usize) {
        self.rises.bits.reserve(capacity.div_ceil(32));
    }

    fn reset(&mut self) {
        self.was_false = false;
        self.rises.reset();
    }

    fn add_usage(&self, usage: &mut Usage) {
        self.rises.add_usage(usage);
    }
}

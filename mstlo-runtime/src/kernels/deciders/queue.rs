//! Ticks that wait, and leave in the order in which they came.

use bytemuck::Zeroable;

use crate::{
    Usage,
    values::{
        ring::Ring,
        storage::{Slots, State, Storage},
    },
};

/// A set of ticks that gains the newest and loses the oldest.
pub trait TickQueue: State {
    /// Empties it, and makes room for `capacity` words or spans.
    fn start(&mut self, capacity: usize);

    /// Takes the next ticks of the trace, and keeps them if they `wait`.
    fn push(&mut self, first: i64, last: i64, wait: bool);

    /// The oldest tick that waits, or else the next of the trace.
    fn first(&self) -> i64;

    /// Removes the oldest stretch, up to `limit` at most, and returns its last tick.
    fn pop(&mut self, limit: i64) -> i64;

    /// Removes every tick up to `last`, which it has been given.
    fn drop_through(&mut self, last: i64);

    /// Adds what it holds.
    fn add_usage(&self, usage: &mut Usage);
}

/// A bit for each clocked tick, in a number of words that is a power of two.
#[derive(Clone, Zeroable)]
pub struct BitQueue<S: Storage> {
    pub(super) first: i64,
    pub(super) end: i64,
    pub(super) words: S::Of<u32>,
}

impl<S: Storage> BitQueue<S> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn word_of(&self, tick: i64) -> usize {
        (tick as usize / 32) & (self.words.filled().len() - 1)
    }

    /// The first tick of `from..to` whose bit is `waits`, or else `to`.
    #[inline]
    pub(super) fn find(&self, mut from: i64, to: i64, waits: bool) -> i64 {
        while from < to {
            let word = self.words.filled()[self.word_of(from)];
            let found = (if waits { word } else { !word }) >> (from as u32 % 32);
            if found != 0 {
                return to.min(from + i64::from(found.trailing_zeros()));
            }
            from = (from | 31) + 1;
        }
        to
    }
}

impl<S: Storage> TickQueue for BitQueue<S> {
    fn start(&mut self, capacity: usize) {
        (self.first, self.end) = (0, 0);
        self.words.reserve(capacity);
    }

    /// A clocked update brings one tick.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn push(&mut self, tick: i64, _last: i64, wait: bool) {
        let (index, bit) = (self.word_of(tick), tick as u32 % 32);
        let word = &mut self.words.filled_mut()[index];
        *word = *word & !(1 << bit) | u32::from(wait) << bit;
        self.first += i64::from((self.first == tick) & !wait);
        self.end = tick + 1;
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn first(&self) -> i64 {
        self.first
    }

    #[inline]
    fn pop(&mut self, limit: i64) -> i64 {
        let last = self.find(self.first, limit + 1, false) - 1;
        self.drop_through(last);
        last
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn drop_through(&mut self, last: i64) {
        if last + 1 == self.end {
            self.first = self.end;
        } else if last >= self.first {
            self.first = self.find(last + 1, self.end, true);
        }
    }

    fn add_usage(&self, usage: &mut Usage) {
        usage.heap_bytes += self.words.heap_bytes();
        usage.elements += self.words.slots().len();
    }
}

/// The first and last tick of each timed stretch that waits.
#[derive(Clone, Zeroable)]
pub struct SpanQueue<S: Storage> {
    /// The newest stretch runs from here up to `end`, and may be empty.
    pub(super) newest: i64,
    pub(super) end: i64,
    pub(super) older: Ring<(i64, i64), S>,
}

impl<S: Storage> TickQueue for SpanQueue<S> {
    fn start(&mut self, capacity: usize) {
        (self.newest, self.end) = (0, 0);
        self.older.start(capacity);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn push(&mut self, first: i64, last: i64, wait: bool) {
        if !wait {
            if self.newest < first {
                self.older.push_back((self.newest, first - 1));
            }
            self.newest = last + 1;
        }
        self.end = last + 1;
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn first(&self) -> i64 {
        self.older.front().map_or(self.newest, |span| span.0)
    }

    #[inline]
    fn pop(&mut self, limit: i64) -> i64 {
        let last = self.older.front().map_or(limit, |span| span.1.min(limit));
        self.drop_through(last);
        last
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn drop_through(&mut self, last: i64) {
        if last + 1 >= self.newest {
            self.newest = last + 1;
            return self.older.truncate(0);
        }
        while let Some(span) = self.older.front() {
            if span.1 > last {
                return self.older.at_mut(0).0 = span.0.max(last + 1);
            }
            self.older.drop_front();
        }
    }

    fn add_usage(&self, usage: &mut Usage) {
        self.older.add_usage(usage);
        usage.elements += 1;
    }
}

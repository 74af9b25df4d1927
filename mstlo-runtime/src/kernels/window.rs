//! Sliding minima. A maximum is a minimum between negations.

use core::hint::select_unpredictable;

use bytemuck::Zeroable;

use super::{Kernel, NEVER, Point};
use crate::{
    Usage,
    values::ring::Ring,
    values::storage::{State, Storage},
};

/// A stored moment, never more than a window's width after the present.
pub trait Expiry: State + Copy {
    fn of(moment: i64) -> Self;
    fn moment(self, now: i64) -> i64;
}

/// Clocked windows are under 2^32 ticks wide, so the low bits of a moment tell it apart.
impl Expiry for u32 {
    #[inline(always)]
    fn of(moment: i64) -> Self {
        moment as u32
    }

    #[inline(always)]
    fn moment(self, now: i64) -> i64 {
        now + i64::from(self.wrapping_sub(now as u32))
    }
}

impl Expiry for i64 {
    #[inline(always)]
    fn of(moment: i64) -> Self {
        moment
    }

    #[inline(always)]
    fn moment(self, _now: i64) -> i64 {
        self
    }
}

/// Lemire's monotone deque.
///
/// The newest value stays outside the deque until a greater one follows, since only then is its
/// expiry known. A falling or steady input therefore stores nothing.
#[derive(Clone, Zeroable)]
pub struct Lemire<V: Point, E: Expiry, S: Storage> {
    newest: V,
    /// The front candidate, or else `newest`.
    least: V,
    /// When the front candidate leaves.
    due: i64,
    /// Rising values, all below `newest`, and when each leaves the window.
    candidates: Ring<(E, V), S>,
}

impl<V: Point, E: Expiry, S: Storage> Kernel<V, 1> for Lemire<V, E, S> {
    fn start(&mut self, capacity: usize) {
        (self.newest, self.least, self.due) = (V::TOP, V::TOP, NEVER);
        self.candidates.start(capacity);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn step(&mut self, now: i64, width: i64, [input]: [V; 1]) -> V {
        let candidates = &mut self.candidates;
        let (previous, mut least) = (core::mem::replace(&mut self.newest, input), self.least);
        if now == self.due {
            candidates.drop_front();
            (self.due, least) = match candidates.front() {
                Some((expiry, value)) => (expiry.moment(now), value),
                None => (NEVER, previous),
            };
        }
        if input > previous {
            self.due = self.due.min(now + width);
            candidates.push_back((E::of(now + width), previous));
        } else if input <= least {
            candidates.truncate(0);
            (self.due, least) = (NEVER, input);
        } else if input < previous {
            // The front candidate is below the input, so this stops there at the latest.
            let mut len = candidates.len();
            while candidates.at(len - 1).1 >= input {
                len -= 1;
            }
            candidates.truncate(len);
        }
        self.least = least;
        least
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn due(&self, _now: i64) -> i64 {
        self.due
    }

    #[inline]
    fn fork(&mut self, other: &Self, now: i64, _width: i64, ticks: i64) {
        (self.newest, self.least, self.due) = (other.newest, other.least, other.due);
        // The first candidate that stays hides all those behind it.
        let leaves = |candidate: (E, V)| candidate.0.moment(now) <= now + ticks;
        let leaving = other.candidates.partition_point(leaves);
        self.candidates.copy_front(&other.candidates, leaving + 1);
    }

    fn add_usage(&self, usage: &mut Usage) {
        self.candidates.add_usage(usage);
        usage.elements += 1;
    }
}

/// The Boolean deque, which shrinks to the moment when the last `false` leaves the window.
#[derive(Clone, Zeroable)]
pub struct Countdown {
    clear_at: i64,
    newest: bool,
}

impl Kernel<bool, 1> for Countdown {
    fn start(&mut self, _capacity: usize) {
        (self.clear_at, self.newest) = (0, true);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn step(&mut self, now: i64, width: i64, [input]: [bool; 1]) -> bool {
        self.clear_at = select_unpredictable(self.newest, self.clear_at, now + width);
        self.newest = input;
        input & (now >= self.clear_at)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn due(&self, now: i64) -> i64 {
        if self.newest & (self.clear_at > now) {
            self.clear_at
        } else {
            NEVER
        }
    }
}

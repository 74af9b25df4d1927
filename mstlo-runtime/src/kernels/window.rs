//! Sliding minima. A maximum is a minimum between negations.

use bytemuck::Zeroable;

use super::{Kernel, NEVER, Point};
use crate::{
    Usage,
    ring::Ring,
    storage::{State, Storage},
};

/// A stored moment, never more than a window's width after the present.
pub trait Expiry: State + Copy + PartialEq {
    fn of(moment: i64) -> Self;
    fn ticks_after(self, now: i64) -> i64;
    fn due(self) -> i64;
}

/// Clocked windows are under 2^32 ticks wide, so the low bits of a moment tell it apart.
impl Expiry for u32 {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn of(moment: i64) -> Self {
        moment as u32
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn ticks_after(self, now: i64) -> i64 {
        self.wrapping_sub(now as u32).into()
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn due(self) -> i64 {
        NEVER
    }
}

impl Expiry for i64 {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn of(moment: i64) -> Self {
        moment
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn ticks_after(self, now: i64) -> i64 {
        self - now
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn due(self) -> i64 {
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
    /// Rising values, all below `newest`, and when each leaves the window.
    candidates: Ring<(E, V), S>,
}

impl<V: Point, E: Expiry, S: Storage> Kernel<V, 1> for Lemire<V, E, S> {
    fn start(&mut self, capacity: usize) {
        self.newest = V::TOP;
        self.candidates.start(capacity);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn step(&mut self, now: i64, width: i64, [input]: [V; 1]) -> V {
        let candidates = &mut self.candidates;
        if candidates
            .front()
            .is_some_and(|front| front.0 == E::of(now))
        {
            candidates.drop_front();
        }
        if input > self.newest {
            candidates.push_back((E::of(now + width), self.newest));
        } else if input < self.newest {
            while candidates.back().is_some_and(|back| back.1 >= input) {
                candidates.drop_back();
            }
        }
        self.newest = input;
        candidates.front().map_or(input, |front| front.1)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn due(&self, _now: i64) -> i64 {
        self.candidates.front().map_or(NEVER, |front| front.0.due())
    }

    #[inline]
    fn fork(&mut self, other: &Self, now: i64, _width: i64, ticks: i64) {
        self.newest = other.newest;
        // The first candidate that stays hides all those behind it.
        let leaves = |candidate: (E, V)| candidate.0.ticks_after(now) <= ticks;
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
        self.clear_at = if self.newest {
            self.clear_at
        } else {
            now + width
        };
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

//! Sliding minima. A maximum is a minimum between negations.

use core::hint::select_unpredictable;

use bytemuck::Zeroable;

use super::{
    Kernel, NEVER, Point,
    blocks::{
        COLUMN, Float, Signed, Strip, WORDS, bits, floats,
        simd::vectorized,
        sliding::{Max, Min, Pick, slide},
    },
};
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

impl<V: Float, E: Expiry, S: Storage> Lemire<V, E, S> {
    /// The first `width` windows of a strip reach the earlier rows, and the rest lie within it.
    #[inline(never)]
    fn slide<P: Pick<V>>(&mut self, at: &mut Strip<'_, V>, width: i64, x: &[V], out: &mut [V]) {
        let (now, end) = (at.now, at.now + at.rows as i64);
        let (reaching, within) = out[..at.rows].split_at_mut(at.rows_before(now + width));
        let mut row = 0;
        // What is still in the window at the strip's last row.
        let mut staying = self.newest;
        while let Some((expiry, value)) = self.candidates.front() {
            let expiry = expiry.moment(now);
            if expiry >= end {
                staying = value;
                break;
            }
            match &mut at.spare[0][row..(expiry - now) as usize] {
                [only] => *only = P::flip(value),
                rows => rows.fill(P::flip(value)),
            }
            row = (expiry - now) as usize;
            self.candidates.drop_front();
        }
        let (rising, least) = slide_strip::<V, P>(at, x, (row, staying), reaching, within);

        if width >= at.rows as i64 && self.newest < least {
            self.candidates.push_back((E::of(now + width), self.newest));
        } else {
            let kept = self.candidates.partition_point(|it| it.1 < least);
            self.candidates.truncate(kept);
        }
        let first = within.len().saturating_sub(1);
        for (index, mut word) in rising.into_iter().enumerate() {
            while word != 0 {
                let row = first + 64 * index + word.trailing_zeros() as usize;
                let expiry = E::of(now + row as i64 + 1 + width);
                self.candidates.push_back((expiry, P::flip(x[row])));
                word &= word - 1;
            }
        }
        self.newest = P::flip(x[at.rows - 1]);
        (self.due, self.least) = match self.candidates.front() {
            Some((expiry, value)) => (expiry.moment(end), value),
            None => (NEVER, self.newest),
        };
    }
}

/// The part of [`Lemire::slide`] that needs no deque. The first spare column has the extrema of
/// the earlier rows up to `row`, and from there on it is `staying`. Returns which rows of the last
/// window are candidates, and its least value.
#[inline(never)]
fn slide_strip<V: Float, P: Pick<V>>(
    at: &mut Strip<'_, V>,
    x: &[V],
    (row, staying): (usize, V),
    reaching: &mut [V],
    within: &mut [V],
) -> ([u64; WORDS], V) {
    let (x, staying) = (&x[..at.rows], P::flip(staying));
    vectorized!(at.set, {
        at.spare[0][row..reaching.len()].fill(staying);
        floats::join_prefixes::<V, P>(&at.spare[0], staying, x, reaching);
        if !within.is_empty() {
            let spare = at.spare.each_mut().map(|column| &mut column[..]);
            slide::<V, P>(x, reaching.len() + 1, within, spare);
        }
        let earlier = &x[within.len().saturating_sub(1)..x.len() - 1];
        let (rising, extremum) = floats::beat_all_later::<V, P>(earlier, x[x.len() - 1]);
        (rising, P::flip(extremum))
    })
}

impl<V: Float, E: Expiry, S: Storage> Kernel<V, 1> for Lemire<V, E, S> {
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

    #[inline]
    fn step_strip(
        &mut self,
        at: &mut Strip<'_, V>,
        width: i64,
        [x]: [Signed<'_, V>; 1],
        out: &mut [V; COLUMN],
    ) {
        match x.is_negated {
            true => self.slide::<Max>(at, width, x.column, out),
            false => self.slide::<Min>(at, width, x.column, out),
        }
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

    #[inline]
    fn step_strip(
        &mut self,
        at: &mut Strip<'_, bool>,
        width: i64,
        [x]: [Signed<'_, bool>; 1],
        out: &mut [u64; WORDS],
    ) {
        let mut clear_at = select_unpredictable(self.newest, self.clear_at, at.now + width);
        for (index, now, rows) in at.words() {
            let fails = !x.word(index) & bits::first_rows(rows);
            let failed = bits::prolong(fails, width) | bits::first_rows(clear_at - now);
            out[index] = bits::flip(!failed, x.is_negated);
            let after_last = now + 64 - i64::from(fails.leading_zeros());
            clear_at = select_unpredictable(fails == 0, clear_at, after_last + width);
            self.newest = !bits::at(fails, rows as usize - 1);
        }
        self.clear_at = clear_at;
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

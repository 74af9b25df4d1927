//! The moments between the rows of a timed trace.
//!
//! Each function of the past that moves, and each comparison that reads one, is a *reader*. It takes
//! new values at its own moments and holds them in between. This finds the next moment of any
//! reader; the program then computes its numbers there, and passes each reader's through here.

#[cfg(feature = "interpreter")]
mod saving;

use core::ops::Range;

use bytemuck::Zeroable;

use super::crossing::{Outcome, Search};
use crate::{
    Time,
    kernels::NEVER,
    values::{
        math::Math,
        storage::{Slots, Storage},
    },
};

/// The most times that a threshold is crossed between two other moments. The plan sizes queues by
/// the same number.
pub const MOST_CROSSINGS: u8 = 2;

/// How the readers of a spec depend on each other.
#[derive(Clone, Copy)]
pub struct Schedule<'a> {
    /// Each after those that it reads.
    pub readers: &'a [Reader],
    /// Lists of readers, one after another.
    pub sources: &'a [usize],
    /// By threshold: from so many nanoseconds after the first row, its margin moves one way.
    pub monotone_from: &'a [i64],
}

/// A function of the past, or a comparison that reads one.
#[derive(Clone)]
pub struct Reader {
    /// Where the readers that it reads are in [`Schedule::sources`].
    pub sources: Range<usize>,
    /// The thresholds whose crossings are its moments.
    pub thresholds: Range<usize>,
    /// Whether its margin is also sampled at the tick before a moment.
    pub jumps: bool,
}

/// What the present instant is to a reader.
#[derive(Clone, Copy, PartialEq, PartialOrd, Zeroable)]
#[repr(u8)]
enum Turn {
    Nothing = 0,
    BeforeJump,
    /// A moment only because its own kernel is due, or one of its own thresholds is crossed.
    Own,
    /// A row, or a moment of something that it reads.
    Moment,
}

/// What a reader keeps.
#[derive(Clone, Copy, Zeroable)]
pub struct Kept<N> {
    /// The operands of a function, the value of a condition, or the margin and truth of a predicate.
    number: N,
    flag: bool,
    turn: Turn,
    /// Its latest moment.
    latest: i64,
    /// When its own kernel is due, or any that it reads.
    due: i64,
}

impl<N: Copy> Kept<N> {
    /// What it took last.
    #[inline(always)]
    pub fn pair(&self) -> (N, bool) {
        (self.number, self.flag)
    }
}

#[derive(Clone, Copy, Zeroable)]
struct Threshold {
    /// At its reader's latest moment.
    outcome: Outcome,
    /// How often it was crossed since its reader's latest other moment.
    crossings: u8,
    /// Its next crossing, if the last search found one.
    crossed_at: i64,
}

/// The state of a spec's readers, with room `R` for them and `T` for their thresholds.
#[derive(Clone, Zeroable)]
#[zeroable(bound = "")]
pub struct Moments<N: Math, R: Storage, T: Storage> {
    has_row: bool,
    /// Whether it has run up to a row since it last took one. That row was then refused, and the
    /// queues have room for a sample before only one row for each that is taken.
    has_neared_row: bool,
    origin: i64,
    /// The time through which every moment has been found.
    covered: i64,
    /// The soonest that any kernel is due.
    due: i64,
    /// One more than the first predicate that is undefined at this moment; 0 if none is.
    suspect: usize,
    /// Likewise the first reader that is to be reported, and when it was undefined.
    undefined: (usize, Time),
    readers: R::Of<Kept<N>>,
    thresholds: T::Of<Threshold>,
}

impl<N: Math, R: Storage, T: Storage> Moments<N, R, T> {
    /// Makes room, where that is not inline.
    pub fn reserve(&mut self, schedule: Schedule<'_>) {
        self.readers.reserve(schedule.readers.len());
        self.thresholds.reserve(schedule.monotone_from.len());
    }

    /// Forgets the trace.
    pub fn reset(&mut self) {
        (self.has_row, self.undefined.0) = (false, 0);
    }

    /// Whether it has taken a row.
    #[inline(always)]
    pub fn has_row(&self) -> bool {
        self.has_row
    }

    /// By reader.
    #[inline(always)]
    pub fn kept(&self) -> &[Kept<N>] {
        self.readers.slots()
    }

    /// The bytes that it has allocated.
    pub fn heap_bytes(&self) -> usize {
        self.readers.heap_bytes() + self.thresholds.heap_bytes()
    }

    /// Takes a row, which is a moment of every reader. `taken` is what a reader keeps of it, and the
    /// rest is as for [`Self::settle`].
    #[inline(always)]
    pub fn take_row(
        &mut self,
        schedule: Schedule<'_>,
        time: Time,
        taken: impl Fn(usize) -> (N, bool),
        due: impl Fn(usize) -> i64,
        threshold: impl Fn(usize) -> (N, bool),
    ) {
        if !self.has_row {
            (self.has_row, self.origin) = (true, time.as_nanos());
        }
        self.has_neared_row = false;
        for (reader, kept) in self.readers.slots_mut().iter_mut().enumerate() {
            ((kept.number, kept.flag), kept.turn) = (taken(reader), Turn::Moment);
        }
        self.settle(schedule, time, due, threshold);
    }

    /// Whether there is surely no moment before a row at `time`, so that [`Self::next`] need not be
    /// asked. That is so for most rows, and this costs one `probe` of each threshold.
    #[inline(always)]
    pub fn is_clear_until(
        &self,
        schedule: Schedule<'_>,
        time: Time,
        has_margins: bool,
        mut probe: impl FnMut(&[Kept<N>], usize, Time) -> (N, bool),
    ) -> bool {
        let (kept, thresholds) = (self.readers.slots(), self.thresholds.slots());
        let mut is_clear = self.due > time.as_nanos();
        for (index, reader) in schedule.readers.iter().enumerate() {
            is_clear &= !(has_margins && reader.jumps);
            for own in reader.thresholds.clone() {
                let from = schedule.monotone_from[own];
                is_clear = is_clear
                    && (from == 0 || kept[index].latest - self.origin >= from)
                    && Outcome::of(probe(kept, own, time)) == thresholds[own].outcome;
            }
        }
        is_clear
    }

    /// The next moment, if there is one through `last`. The program must then compute its numbers
    /// there, and [`settle`](Self::settle).
    ///
    /// `before_row` says that there is a row at the tick after `last`, and `has_margins` that they
    /// are wanted. `probe` gives the margin and the truth of a threshold at a time, were nothing to
    /// change until then.
    #[inline(always)]
    pub fn next(
        &mut self,
        schedule: Schedule<'_>,
        last: Time,
        (before_row, has_margins): (bool, bool),
        mut probe: impl FnMut(&[Kept<N>], usize, Time) -> (N, bool),
    ) -> Option<Time> {
        let (last, covered) = (last.as_nanos(), self.covered);
        let before_row = before_row && !self.has_neared_row;
        if !self.has_row || last <= covered {
            self.has_neared_row |= before_row;
            return None;
        }
        let (kept, thresholds) = (self.readers.slots_mut(), self.thresholds.slots_mut());
        let before_jump = |due: i64| {
            if before_row {
                last.min(due - 1)
            } else {
                due - 1
            }
        };
        let mut next = self.due;
        for (index, reader) in schedule.readers.iter().enumerate() {
            let Kept { latest, due, .. } = kept[index];
            if has_margins && reader.jumps && before_jump(due) > covered {
                next = next.min(before_jump(due));
            }
            for own in reader.thresholds.clone() {
                let threshold = &mut thresholds[own];
                let mut search = Search {
                    outcome: threshold.outcome,
                    after: covered,
                    through: last.min(next).min(due - 1),
                    probe: |time| probe(kept, own, Time::from_nanos(time)),
                };
                threshold.crossed_at = match threshold.crossings {
                    _ if search.through <= covered => NEVER,
                    MOST_CROSSINGS.. => NEVER,
                    _ if latest - self.origin >= schedule.monotone_from[own] => search.monotone(),
                    _ => search.curved(latest, due - 1),
                };
                next = next.min(threshold.crossed_at);
            }
        }
        if next > last || next == NEVER {
            self.covered = last;
            self.has_neared_row |= before_row;
            return None;
        }
        for (index, reader) in schedule.readers.iter().enumerate() {
            let (due, mut own) = (kept[index].due, reader.thresholds.clone());
            let mut sources = schedule.sources[reader.sources.clone()].iter();
            kept[index].turn = if sources.any(|&it| kept[it].turn >= Turn::Own) {
                Turn::Moment
            } else if due == next || own.any(|it| thresholds[it].crossed_at == next) {
                Turn::Own
            } else if has_margins && reader.jumps && before_jump(due) == next {
                Turn::BeforeJump
            } else {
                Turn::Nothing
            };
        }
        self.suspect = 0;
        Some(Time::from_nanos(next))
    }

    /// Whether the present is a moment of this reader. If it is a function, its kernel is then pushed.
    #[inline(always)]
    pub fn is_moment(&self, reader: usize) -> bool {
        self.kept()[reader].turn >= Turn::Own
    }

    /// What a function is told at `time`, given its operands there. One that is undefined stays.
    #[inline(always)]
    pub fn operands(&mut self, reader: usize, time: Time, x: N, p: N) -> (N, bool) {
        // Were a ramp read whenever a change of it left the window, each change would cause another.
        if self.kept()[reader].turn == Turn::Moment {
            if x.is_nan() || p.is_nan() {
                self.report(reader + 1, time);
            }
            let kept = &mut self.readers.slots_mut()[reader];
            kept.number = if x.is_nan() { kept.number } else { x };
            kept.flag = if p.is_nan() { kept.flag } else { p == N::ONE };
        }
        self.kept()[reader].pair()
    }

    /// The value of a condition, given what its comparison now is.
    #[inline(always)]
    pub fn condition(&mut self, reader: usize, value: N) -> N {
        if self.is_moment(reader) {
            self.readers.slots_mut()[reader].number = value;
        }
        self.kept()[reader].number
    }

    /// The margin and the truth of a predicate, given what they now are. If it is undefined, they stay.
    #[inline(always)]
    pub fn predicate(&mut self, reader: usize, (margin, holds): (N, bool)) -> (N, bool) {
        let kept = &mut self.readers.slots_mut()[reader];
        let is_moment = kept.turn >= Turn::Own;
        if margin.is_nan() {
            if is_moment && self.suspect == 0 {
                self.suspect = reader + 1;
            }
        } else if is_moment || kept.turn == Turn::BeforeJump && holds == kept.flag {
            (kept.number, kept.flag) = (margin, holds);
        }
        kept.pair()
    }

    /// If a predicate is undefined at this moment, asks whether every such one `is_guarded`.
    #[inline(always)]
    pub fn check_guards(&mut self, time: Time, is_guarded: impl FnOnce() -> bool) {
        if self.suspect > 0 && !is_guarded() {
            self.report(self.suspect, time);
        }
    }

    #[cold]
    fn report(&mut self, one_past_reader: usize, time: Time) {
        if self.undefined.0 == 0 {
            self.undefined = (one_past_reader, time);
        }
    }

    /// The first reader that was undefined between rows since the last call, and when.
    pub fn take_undefined(&mut self) -> Option<(usize, Time)> {
        let reader = core::mem::take(&mut self.undefined.0).checked_sub(1)?;
        Some((reader, self.undefined.1))
    }

    /// Ends a moment, once the kernels have been pushed. `due` says when a reader's own kernel is
    /// due, and `threshold` gives the margin and the truth of one.
    #[inline(always)]
    pub fn settle(
        &mut self,
        schedule: Schedule<'_>,
        time: Time,
        due: impl Fn(usize) -> i64,
        threshold: impl Fn(usize) -> (N, bool),
    ) {
        let (kept, now) = (self.readers.slots_mut(), time.as_nanos());
        (self.covered, self.due) = (now, NEVER);
        for (index, reader) in schedule.readers.iter().enumerate() {
            let turn = kept[index].turn;
            if turn >= Turn::Own {
                let sources = schedule.sources[reader.sources.clone()].iter();
                kept[index].due = sources.fold(due(index), |due, &it| due.min(kept[it].due));
                kept[index].latest = now;
                for own in reader.thresholds.clone() {
                    let state = &mut self.thresholds.slots_mut()[own];
                    state.outcome = Outcome::of(threshold(own));
                    state.crossings = match turn {
                        Turn::Own => state.crossings + u8::from(state.crossed_at == now),
                        _ => 0,
                    };
                }
            }
            self.due = self.due.min(kept[index].due);
        }
    }
}

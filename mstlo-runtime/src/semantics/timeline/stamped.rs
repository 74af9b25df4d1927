//! Clocked rows that bring their own times.

use bytemuck::Zeroable;

use super::{Report, Ticked, Timeline};
use crate::{
    Form, Semantics, StepError, Time, Usage,
    semantics::program::Program,
    semantics::{drivers::Open, forms::Clock},
    values::clock::check_period,
    values::storage::{Slots, Storage},
};

/// A clocked monitor whose verdicts carry the rows' own times.
#[derive(Clone, Zeroable)]
#[zeroable(bound = "")]
pub struct Stamped<P: Program, S: Semantics<P::Number>, F: Form<S::Value>> {
    pub(super) stamps: Stamps<P::Stamps>,
    pub(super) ticked: Ticked<P, S, F>,
}

/// The times of the first row and of those within the horizon.
#[derive(Clone, Zeroable)]
#[zeroable(bound = "")]
pub(crate) struct Stamps<S: Storage> {
    pub(super) first: Time,
    newest: Time,
    newest_slot: usize,
    /// What is added to each slot. A block of evenly spaced rows changes this, and not the slots.
    shift: i64,
    slots: S::Of<i64>,
}

impl<S: Storage> Stamps<S> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn push(&mut self, time: Time) {
        let slots = self.slots.filled_mut();
        let (next, nanos) = (
            self.newest_slot + 1,
            time.as_nanos().wrapping_sub(self.shift),
        );
        match slots.get_mut(next) {
            Some(slot) => (*slot, self.newest_slot) = (nanos, next),
            None => (slots[0], self.newest_slot) = (nanos, 0),
        }
        self.newest = time;
    }

    /// The rows' own times, when the newest is at tick `frontier`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn clock<P: Program>(
        &self,
        program: &P,
        frontier: i64,
    ) -> Clock<impl Fn(i64) -> Time + use<'_, P, S>> {
        Clock::new(
            program.shape().spacing,
            #[cfg_attr(not(debug_assertions), inline(always))]
            move |tick: i64| {
                if tick == frontier {
                    return self.newest;
                }
                let (slots, age) = (self.slots.filled(), (frontier - tick) as usize);
                // Only the first row is ever reported after its slot has been used again.
                if tick == 0 {
                    return self.first;
                }
                let slot = self.newest_slot + slots.len() - age;
                let nanos = slots
                    .get(slot)
                    .unwrap_or_else(|| &slots[slot - slots.len()]);
                Time::from_nanos(nanos.wrapping_add(self.shift))
            },
        )
    }
}

impl<P: Program, S: Semantics<P::Number>, F: Form<S::Value>> Timeline<P, S, F>
    for Stamped<P, S, F>
{
    fn reserve(&mut self, program: &P) {
        self.stamps.slots.reserve(program.shape().rows);
        self.ticked.reserve(program);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn step<Name>(
        &mut self,
        program: &P,
        time: Time,
        atoms: &[S::Atom],
        report: impl Report<S::Value, F>,
    ) -> Result<(), StepError<Name>> {
        let now = self.ticked.rows;
        if self.ticked.is_under_way() {
            check_period(time, self.stamps.newest, program.shape().spacing)?;
        } else {
            self.ticked.admit(program, time, i64::MAX)?;
            self.stamps.first = time;
        }
        self.stamps.push(time);
        let clock = self.stamps.clock(program, now);
        self.ticked.tick(program, now, atoms, clock, report);
        Ok(())
    }

    fn finish(&mut self, program: &P, report: impl Report<S::Value, F>) {
        let clock = self.stamps.clock(program, self.ticked.rows - 1);
        self.ticked.finish_ticks(program, clock, report);
    }

    #[inline]
    fn open(&mut self, program: &P, which: Open, report: impl Report<S::Value, F>) {
        let clock = self.stamps.clock(program, self.ticked.rows - 1);
        self.ticked.open_ticks(program, which, clock, report);
    }

    fn raised(&self, report: impl Report<S::Value, F>) {
        self.ticked.raised(report);
    }

    fn reset(&mut self) {
        self.ticked.reset();
    }

    fn is_finished(&self) -> bool {
        self.ticked.is_finished()
    }

    fn frontier(&self, _program: &P) -> Option<Time> {
        (self.ticked.rows > 0).then_some(self.stamps.newest)
    }

    fn usage(&self, program: &P) -> Usage {
        let mut usage = self.ticked.usage(program);
        usage.heap_bytes += self.stamps.slots.heap_bytes();
        usage
    }
}

#[cfg(feature = "interpreter")]
impl<P: Program, S: Semantics<P::Number>, F: Form<S::Value>> Stamped<P, S, F> {
    /// What a block of rows must bring up to date.
    #[inline(always)]
    pub(crate) fn parts(&mut self) -> (&mut Ticked<P, S, F>, &mut Stamps<P::Stamps>) {
        (&mut self.ticked, &mut self.stamps)
    }
}

/// Many times at once, for blocks of rows.
#[cfg(feature = "interpreter")]
impl<S: Storage> Stamps<S> {
    #[inline]
    pub(crate) fn newest(&self) -> i64 {
        self.newest.as_nanos()
    }

    /// Appends the oldest `count` of the last `last` times.
    pub(crate) fn read(&self, last: usize, mut count: usize, out: &mut alloc::vec::Vec<i64>) {
        let (newer, older) = self.slots.slots().split_at(self.newest_slot + 1);
        let from_older = last.saturating_sub(newer.len());
        for part in [
            &older[older.len() - from_older..],
            &newer[newer.len() - (last - from_older)..],
        ] {
            let part = &part[..count.min(part.len())];
            out.extend(part.iter().map(|nanos| nanos.wrapping_add(self.shift)));
            count -= part.len();
        }
    }

    /// Adds the `time` of each of `count` rows.
    #[inline]
    pub(crate) fn push_all(&mut self, count: usize, time: impl Fn(usize) -> i64) {
        let (slots, shift) = (self.slots.slots_mut(), self.shift);
        let mut row = count.saturating_sub(slots.len());
        while row < count {
            let next = (self.newest_slot + 1) % slots.len();
            let end = count.min(row + slots.len() - next);
            for (slot, row) in slots[next..].iter_mut().zip(row..end) {
                *slot = time(row).wrapping_sub(shift);
            }
            (self.newest_slot, row) = (next + end - row - 1, end);
        }
        self.newest = Time::from_nanos(time(count - 1));
    }

    /// Adds `count` times a `period` apart, after `even` such times.
    #[inline]
    pub(crate) fn push_even(&mut self, even: usize, count: usize, period: i64) {
        let newest = self.newest();
        if even < self.slots.slots().len() {
            return self.push_all(count, |row| newest + (row as i64 + 1) * period);
        }
        self.shift = self.shift.wrapping_add(count as i64 * period);
        self.newest = Time::from_nanos(newest + count as i64 * period);
    }
}

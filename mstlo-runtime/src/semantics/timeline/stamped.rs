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
    pub(super) stamps: Stamps<P>,
    pub(super) ticked: Ticked<P, S, F>,
}

/// The times of the first row and of those within the horizon.
#[derive(Clone, Zeroable)]
#[zeroable(bound = "")]
pub(super) struct Stamps<P: Program> {
    pub(super) first: Time,
    newest: Time,
    newest_slot: usize,
    slots: <P::Stamps as Storage>::Of<Time>,
}

impl<P: Program> Stamps<P> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn push(&mut self, time: Time) {
        let slots = self.slots.filled_mut();
        let next = self.newest_slot + 1;
        match slots.get_mut(next) {
            Some(slot) => (*slot, self.newest_slot) = (time, next),
            None => (slots[0], self.newest_slot) = (time, 0),
        }
        self.newest = time;
    }

    /// The rows' own times, when the newest is at tick `frontier`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn clock(
        &self,
        program: &P,
        frontier: i64,
    ) -> Clock<impl Fn(i64) -> Time + use<'_, P>> {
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
                *slots
                    .get(slot)
                    .unwrap_or_else(|| &slots[slot - slots.len()])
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
    pub(crate) fn parts(&mut self) -> (&mut Ticked<P, S, F>, RecentTimes<'_>) {
        let times = RecentTimes {
            newest: &mut self.stamps.newest,
            newest_slot: &mut self.stamps.newest_slot,
            slots: self.stamps.slots.slots_mut(),
        };
        (&mut self.ticked, times)
    }
}

/// The times of the rows within the horizon, read and written many at once.
#[cfg(feature = "interpreter")]
pub(crate) struct RecentTimes<'a> {
    newest: &'a mut Time,
    newest_slot: &'a mut usize,
    slots: &'a mut [Time],
}

#[cfg(feature = "interpreter")]
impl RecentTimes<'_> {
    #[inline(always)]
    pub fn newest(&self) -> Time {
        *self.newest
    }

    /// The last `count` times, oldest first, in two parts.
    #[inline(always)]
    pub fn last(&self, count: usize) -> [&[Time]; 2] {
        let (newer, older) = self.slots.split_at(*self.newest_slot + 1);
        let from_older = count.saturating_sub(newer.len());
        [
            &older[older.len() - from_older..],
            &newer[newer.len() - (count - from_older)..],
        ]
    }

    /// Adds the times of `count` rows, at least one. `write` fills slots, from the row that it is told.
    #[inline(always)]
    pub fn push_many(&mut self, count: usize, write: impl Fn(usize, &mut [Time])) {
        let mut row = count.saturating_sub(self.slots.len());
        while row < count {
            let next = Some(*self.newest_slot + 1).filter(|&it| it < self.slots.len());
            let slots = &mut self.slots[next.unwrap_or(0)..];
            let len = slots.len().min(count - row);
            write(row, &mut slots[..len]);
            (*self.newest, *self.newest_slot) = (slots[len - 1], next.unwrap_or(0) + len - 1);
            row += len;
        }
    }
}

//! Clocked rows that bring their own times.

use bytemuck::Zeroable;

use super::{Report, Ticked, Timeline};
use crate::{
    Semantics, StepError, Time, Usage,
    semantics::drivers::Emit,
    semantics::program::Program,
    values::clock::check_period,
    values::storage::{Slots, Storage},
};

/// A clocked monitor whose verdicts carry the rows' own times.
#[derive(Clone, Zeroable)]
#[zeroable(bound = "")]
pub struct Stamped<P: Program, S: Semantics<P::Number>> {
    stamps: Stamps<P>,
    ticked: Ticked<P, S>,
}

/// The times of the first row and of those within the horizon.
#[derive(Clone, Zeroable)]
#[zeroable(bound = "")]
struct Stamps<P: Program> {
    first: Time,
    newest: Time,
    newest_slot: usize,
    slots: <P::Stamps as Storage>::Of<Time>,
}

impl<P: Program> Stamps<P> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn push(&mut self, time: Time) {
        let slots = self.slots.filled_mut();
        let next = self.newest_slot + 1;
        self.newest_slot = if next >= slots.len() { 0 } else { next };
        slots[self.newest_slot] = time;
        self.newest = time;
    }

    /// Reports ticks as times, when the newest row is at tick `frontier`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn translate<V>(&self, frontier: i64, mut report: impl Report<V>) -> impl Emit<V> {
        #[cfg_attr(not(debug_assertions), inline(always))]
        move |property, tick: i64, value| {
            let (slots, age) = (self.slots.filled(), (frontier - tick) as usize);
            let slot = self.newest_slot.wrapping_sub(age);
            let slot = slot.min(slot.wrapping_add(slots.len()));
            // Only the first row is ever reported after its slot has been used again.
            let time = if tick == 0 { self.first } else { slots[slot] };
            report(property, time, value);
        }
    }
}

impl<P: Program, S: Semantics<P::Number>> Timeline<P, S> for Stamped<P, S> {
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
        report: impl Report<S::Value>,
    ) -> Result<(), StepError<Name>> {
        let now = self.ticked.rows;
        if self.ticked.is_under_way() {
            check_period(time, self.stamps.newest, program.shape().spacing)?;
        } else {
            self.ticked.admit(program, time, i64::MAX)?;
            self.stamps.first = time;
        }
        self.stamps.push(time);
        let emit = self.stamps.translate(now, report);
        self.ticked.tick(program, atoms, emit);
        Ok(())
    }

    fn finish(&mut self, program: &P, report: impl Report<S::Value>) {
        let emit = self.stamps.translate(self.ticked.rows - 1, report);
        self.ticked.finish_ticks(program, emit);
    }

    #[inline]
    fn open(&mut self, program: &P, oldest_only: bool, report: impl Report<S::Value>) {
        let emit = self.stamps.translate(self.ticked.rows - 1, report);
        self.ticked.open_ticks(program, oldest_only, emit);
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

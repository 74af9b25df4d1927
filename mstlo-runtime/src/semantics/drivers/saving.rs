//! What a driver keeps between two updates, and how one goes on from that.
//!
//! How far each property has been reported follows from the frontier, so it is not kept.

use core::any::Any;

use super::{Delayed, Eager, Intervals, ReportedTicks, pending::Pending};
use crate::{kernels::Flow, semantics::program::Program, values::storage::Slots};

/// A driver that can be saved. It takes atoms of type `A`.
pub trait Resumable<P: Program, A> {
    /// The ticks of the timed rows that may await a verdict, oldest first.
    fn pending(&self) -> impl ExactSizeIterator<Item = i64>;

    /// The atoms at a timed frontier, and the program's pipeline or deciders.
    fn kept(&self) -> (&[A], &dyn Any);

    /// Moves one that has just been started to `frontier`. The caller must fill in what it returns,
    /// which is what [`kept`](Self::kept) gives.
    fn resume(&mut self, program: &P, frontier: i64, pending: &[i64]) -> (&mut [A], &mut dyn Any);
}

impl<P: Program, G: ReportedTicks> Pending<P, G> {
    fn all(&self) -> impl ExactSizeIterator<Item = i64> {
        (0..self.ticks.len()).map(|row| self.ticks.at(row))
    }

    fn extend(&mut self, ticks: &[i64]) {
        if Self::IS_KEPT {
            ticks.iter().for_each(|&tick| self.ticks.push_back(tick));
        }
    }
}

impl<P: Program, V: Flow, G: ReportedTicks> Resumable<P, V> for Delayed<P, V, G> {
    fn pending(&self) -> impl ExactSizeIterator<Item = i64> {
        self.pending.all()
    }

    fn kept(&self) -> (&[V], &dyn Any) {
        (self.running.held.atoms.slots(), &self.running.pipeline)
    }

    fn resume(&mut self, program: &P, frontier: i64, pending: &[i64]) -> (&mut [V], &mut dyn Any) {
        self.pending.extend(pending);
        let running = &mut self.running;
        for property in 0..program.shape().properties {
            let ripe = program.horizon(property).map_or(-1, |it| frontier - it);
            let row = pending.partition_point(|&tick| tick <= ripe);
            running.outputs.latest.slots_mut()[property].0 = row;
            if G::EVERY_TICK {
                running.outputs.unreported.slots_mut()[property] = (ripe + 1).max(0);
            }
        }
        // A pass at the next tick finds each output, and when each kernel is due.
        running.held.wake_all(frontier + 1);
        (running.held.atoms.slots_mut(), &mut running.pipeline)
    }
}

impl<P: Program, G: ReportedTicks> Resumable<P, P::Number> for Intervals<P, G> {
    fn pending(&self) -> impl ExactSizeIterator<Item = i64> {
        self.exact.pending()
    }

    fn kept(&self) -> (&[P::Number], &dyn Any) {
        self.exact.kept()
    }

    fn resume(
        &mut self,
        program: &P,
        frontier: i64,
        pending: &[i64],
    ) -> (&mut [P::Number], &mut dyn Any) {
        self.exact.resume(program, frontier, pending)
    }
}

impl<P: Program, G: ReportedTicks> Resumable<P, bool> for Eager<P, G> {
    fn pending(&self) -> impl ExactSizeIterator<Item = i64> {
        self.pending.all()
    }

    fn kept(&self) -> (&[bool], &dyn Any) {
        (self.held.atoms.slots(), &self.deciders)
    }

    fn resume(&mut self, _: &P, frontier: i64, pending: &[i64]) -> (&mut [bool], &mut dyn Any) {
        self.pending.extend(pending);
        self.next_tick = frontier + 1;
        self.held.wake_all(frontier + 1);
        (self.held.atoms.slots_mut(), &mut self.deciders)
    }
}

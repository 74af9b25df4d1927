//! Saves where a trace has got to: its times, the rows that await a verdict, and raised alarms.

use alloc::vec::Vec;
use core::any::Any;

use super::{Stamped, Timed, Timeline, reporter::Reporter};
use crate::{
    Form, Semantics, Time, saved_fields,
    semantics::{drivers::Resumable, forms::Failures, program::Program},
    values::{
        clock::max_span,
        saving::{Field, Restored, StateError, ensure, read_after, write_after},
        storage::{Slots, Storage},
    },
};

/// A timeline that can be saved while its trace is running.
///
/// Both methods return the tick of the frontier, and what [`Resumable::kept`] gives. Those are for the
/// caller to save or fill in.
pub(crate) trait Saved<P: Program, S: Semantics<P::Number>, F: Form<S::Value>>:
    Timeline<P, S, F>
{
    fn save(&self, program: &P, bytes: &mut Vec<u8>) -> Kept<&[S::Atom], &dyn Any>;

    /// Restores one that has just been reset.
    fn restore(
        &mut self,
        program: &P,
        bytes: &mut &[u8],
    ) -> Restored<Kept<&mut [S::Atom], &mut dyn Any>>;
}

type Kept<Atoms, Kernels> = (i64, (Atoms, Kernels));
type AllFailures<P> = <<P as Program>::Properties as Storage>::Of<Failures>;

saved_fields!(Failures: next_tick, start, end);

impl<P: Program, S: Semantics<P::Number>, F: Form<S::Value>> Reporter<P, S, F> {
    fn save(&self, frontier: i64, bytes: &mut Vec<u8>) -> Kept<&[S::Atom], &dyn Any> {
        if let Some(all) = (&self.memory as &dyn Any).downcast_ref::<AllFailures<P>>() {
            all.slots().iter().for_each(|it| it.write(bytes));
        }
        let (pending, mut before) = (self.driver.pending(), frontier);
        pending.len().write(bytes);
        pending.for_each(|tick| write_after(&mut before, tick, bytes));
        (frontier, self.driver.kept())
    }

    fn restore(
        &mut self,
        program: &P,
        frontier: i64,
        bytes: &mut &[u8],
    ) -> Restored<Kept<&mut [S::Atom], &mut dyn Any>> {
        ensure((0..=max_span(program.shape().reach)).contains(&frontier))?;
        if let Some(all) = (&mut self.memory as &mut dyn Any).downcast_mut::<AllFailures<P>>() {
            for failures in all.slots_mut() {
                *failures = Failures::read(bytes)?;
            }
        }
        let (mut pending, mut before) = (Vec::new(), frontier);
        for _ in 0..usize::read(bytes)? {
            let least = pending.last().map_or(0, |last| last + 1);
            pending.push(read_after(&mut before, bytes)?);
            ensure((least..=frontier).contains(&before))?;
        }
        Ok((frontier, self.driver.resume(program, frontier, &pending)))
    }
}

impl<P: Program, S: Semantics<P::Number>, F: Form<S::Value>> Saved<P, S, F> for Timed<P, S, F> {
    fn save(&self, _: &P, bytes: &mut Vec<u8>) -> Kept<&[S::Atom], &dyn Any> {
        let mut before = 0;
        let frontier = self.frontier.as_nanos();
        for time in [self.origin, self.last_row.as_nanos(), frontier] {
            write_after(&mut before, time, bytes);
        }
        self.reporter.save(frontier - self.origin, bytes)
    }

    fn restore(
        &mut self,
        program: &P,
        bytes: &mut &[u8],
    ) -> Restored<Kept<&mut [S::Atom], &mut dyn Any>> {
        let mut before = 0;
        let mut next = || read_after(&mut before, bytes).map(Time::from_nanos);
        let (origin, last_row, frontier) = (next()?, next()?, next()?);
        ensure(origin <= last_row && last_row <= frontier)?;
        self.begin(program, origin);
        (self.last_row, self.frontier) = (last_row, frontier);
        let tick = frontier.as_nanos().saturating_sub(origin.as_nanos());
        self.reporter.restore(program, tick, bytes)
    }
}

/// The first of the clocked rows whose times a verdict can still need, beside that of row 0.
fn first_stamped(program: &impl Program, frontier: i64) -> i64 {
    frontier.saturating_sub(program.shape().horizon).max(0)
}

/// Each row's time is saved as its distance from one period after the row before.
impl<P: Program, S: Semantics<P::Number>, F: Form<S::Value>> Saved<P, S, F> for Stamped<P, S, F> {
    fn save(&self, program: &P, bytes: &mut Vec<u8>) -> Kept<&[S::Atom], &dyn Any> {
        let (frontier, mut before) = (self.ticked.rows - 1, self.stamps.first.as_nanos());
        (frontier, before).write(bytes);
        let clock = self.stamps.clock(program, frontier);
        for tick in first_stamped(program, frontier)..=frontier {
            write_after(&mut before, (clock.time_of)(tick).as_nanos(), bytes);
            before = before.wrapping_add(program.shape().spacing);
        }
        self.ticked.reporter.save(frontier, bytes)
    }

    fn restore(
        &mut self,
        program: &P,
        bytes: &mut &[u8],
    ) -> Restored<Kept<&mut [S::Atom], &mut dyn Any>> {
        let (frontier, mut before): (i64, i64) = Field::read(bytes)?;
        self.stamps.first = Time::from_nanos(before);
        for _ in first_stamped(program, frontier)..=frontier {
            (self.stamps).push(Time::from_nanos(read_after(&mut before, bytes)?));
            before = before.wrapping_add(program.shape().spacing);
        }
        let admitted = (self.ticked).admit::<()>(program, self.stamps.first, i64::MAX);
        admitted.map_err(|_| StateError::malformed())?;
        self.ticked.rows = frontier.saturating_add(1);
        self.ticked.reporter.restore(program, frontier, bytes)
    }
}

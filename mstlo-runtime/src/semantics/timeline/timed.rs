//! Timed rows: a tick is a nanosecond since the first row.

use core::num::NonZeroUsize;

use bytemuck::Zeroable;

use super::{Phase, Report, Timeline, reporter::Reporter, usage_in};
use crate::{
    Form, Semantics, StepError, Time, Usage,
    semantics::program::Program,
    semantics::{drivers::Open, forms::Clock},
    values::clock::max_span,
};

/// The most rows between two looks at the size of growable state.
const ROWS_A_CHECK: usize = 1024;

/// How much a row is taken to add, when choosing how soon to look again near the limit.
const BYTES_A_ROW: usize = 4096;

/// A timed monitor.
#[derive(Clone, Zeroable)]
#[zeroable(bound = "")]
pub struct Timed<P: Program, S: Semantics<P::Number>, F: Form<S::Value>> {
    pub(super) origin: i64,
    pub(super) frontier: Time,
    pub(super) last_row: Time,
    /// The last time that cannot overflow.
    latest: Time,
    /// How many rows it may take before it must look at `phase` and its size; 0 unless running.
    unchecked: usize,
    /// The limit, if it is not the program's own.
    state_limit: Option<NonZeroUsize>,
    phase: Phase,
    pub(super) reporter: Reporter<P, S, F>,
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn since(origin: i64) -> Clock<impl Fn(i64) -> Time> {
    Clock::new(1, move |tick| Time::from_nanos(origin + tick))
}

impl<P: Program, S: Semantics<P::Number>, F: Form<S::Value>> Timed<P, S, F> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn check_time<Name>(&self, time: Time) -> Result<(), StepError<Name>> {
        let frontier = self.frontier;
        if time <= frontier {
            return Err(StepError::TimeNotRising { time, frontier });
        }
        if time > self.latest {
            return Err(StepError::TimeOverflow { time });
        }
        Ok(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn check_row<Name>(&self, program: &P, time: Time) -> Result<(), StepError<Name>> {
        self.check_time(time)?;
        let (min_gap, previous) = (program.shape().spacing, self.last_row);
        // Compared without a sign, so that a constant `min_gap` of 0 needs no code.
        if ((time.as_nanos() - previous.as_nanos()) as u64) < min_gap as u64 {
            let min_gap = Time::from_nanos(min_gap);
            return Err(StepError::TooClose {
                time,
                previous,
                min_gap,
            });
        }
        Ok(())
    }

    /// Starts a trace whose first row is at `time`.
    #[inline]
    pub(super) fn begin(&mut self, program: &P, time: Time) {
        self.reporter.start(program);
        self.origin = time.as_nanos();
        let span = max_span(program.shape().reach);
        self.latest = Time::from_nanos(self.origin.saturating_add(span));
        self.phase = Phase::Running;
    }

    /// The checks of the first row, and of one row in every so many.
    #[cold]
    fn check_in_full<Name>(&mut self, program: &P, time: Time) -> Result<(), StepError<Name>> {
        let shape = program.shape();
        match self.phase {
            Phase::Finished => return Err(StepError::Finished),
            Phase::Running => self.check_row(program, time)?,
            Phase::Empty => self.begin(program, time),
        }
        self.unchecked = usize::MAX;
        if shape.spacing == 0 {
            let own_limit = usize::try_from(shape.state_limit).unwrap_or(usize::MAX);
            let limit = self.state_limit.map_or(own_limit, NonZeroUsize::get);
            // A queue that is full doubles.
            let needed = 2 * self.usage(program).live_bytes;
            let Some(headroom) = limit.checked_sub(needed) else {
                self.unchecked = 0;
                return Err(StepError::StateTooLarge { time, limit });
            };
            self.unchecked = ROWS_A_CHECK.min(headroom / BYTES_A_ROW);
        }
        Ok(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn tick_of(&self, time: Time) -> i64 {
        time.as_nanos() - self.origin
    }
}

impl<P: Program, S: Semantics<P::Number>, F: Form<S::Value>> Timeline<P, S, F> for Timed<P, S, F> {
    fn reserve(&mut self, program: &P) {
        self.reporter.start(program);
    }

    fn limit_state(&mut self, bytes: usize) {
        self.state_limit = NonZeroUsize::new(bytes.max(1));
        self.unchecked = 0;
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn step<Name>(
        &mut self,
        program: &P,
        time: Time,
        atoms: &[S::Atom],
        report: impl Report<S::Value, F>,
    ) -> Result<(), StepError<Name>> {
        if self.unchecked == 0 {
            self.check_in_full(program, time)?;
        } else {
            self.check_row(program, time)?;
            self.unchecked -= 1;
        }
        (self.frontier, self.last_row) = (time, time);
        let (now, clock) = (self.tick_of(time), since(self.origin));
        self.reporter
            .update(program, now, Some(atoms), clock, report);
        Ok(())
    }

    fn advance<Name>(
        &mut self,
        program: &P,
        time: Time,
        report: impl Report<S::Value, F>,
    ) -> Result<(), StepError<Name>> {
        self.check_next(program, time, false)?;
        if self.phase == Phase::Empty || time == self.frontier {
            return Ok(());
        }
        self.frontier = time;
        let (now, clock) = (self.tick_of(time), since(self.origin));
        self.reporter.update(program, now, None, clock, report);
        Ok(())
    }

    #[inline]
    fn check_next<Name>(
        &self,
        program: &P,
        time: Time,
        is_row: bool,
    ) -> Result<(), StepError<Name>> {
        match self.phase {
            Phase::Finished => Err(StepError::Finished),
            Phase::Running if is_row => self.check_row(program, time),
            Phase::Running if time != self.frontier => self.check_time(time),
            Phase::Running | Phase::Empty => Ok(()),
        }
    }

    #[inline]
    fn feed(
        &mut self,
        program: &P,
        time: Time,
        atoms: &[S::Atom],
        report: impl Report<S::Value, F>,
    ) {
        let (now, clock) = (self.tick_of(time), since(self.origin));
        self.reporter.feed(program, now, atoms, clock, report);
    }

    fn finish(&mut self, program: &P, report: impl Report<S::Value, F>) {
        self.unchecked = 0;
        if core::mem::replace(&mut self.phase, Phase::Finished) == Phase::Running {
            let (frontier, clock) = (self.tick_of(self.frontier), since(self.origin));
            self.reporter.finish(program, frontier, clock, report);
        }
    }

    #[inline]
    fn open(&mut self, program: &P, which: Open, report: impl Report<S::Value, F>) {
        if self.phase == Phase::Running {
            let (frontier, clock) = (self.tick_of(self.frontier), since(self.origin));
            self.reporter.open(program, frontier, which, clock, report);
        }
    }

    fn raised(&self, report: impl Report<S::Value, F>) {
        if self.phase == Phase::Running {
            self.reporter.raised(report);
        }
    }

    fn reset(&mut self) {
        (self.unchecked, self.phase) = (0, Phase::Empty);
    }

    fn is_finished(&self) -> bool {
        self.phase == Phase::Finished
    }

    fn frontier(&self, _program: &P) -> Option<Time> {
        (self.phase == Phase::Running).then_some(self.frontier)
    }

    fn usage(&self, program: &P) -> Usage {
        usage_in(self.phase, |usage| self.reporter.add_usage(program, usage))
    }
}

//! Clocked rows without times of their own.

use bytemuck::Zeroable;

use super::{Phase, Report, Timeline, usage_in};
use crate::{
    Semantics, StepError, Time, Usage,
    semantics::drivers::{Driver, Emit},
    semantics::program::Program,
    values::clock::max_span,
};

/// A clocked monitor whose row `k` is at `k` periods.
#[derive(Clone, Zeroable)]
#[zeroable(bound = "")]
pub struct Ticked<P: Program, S: Semantics<P::Number>> {
    pub(super) rows: i64,
    /// How many rows it may take before it must look at `phase`; 0 unless it is running.
    allowed: i64,
    phase: Phase,
    driver: S::Driver<P>,
}

impl<P: Program, S: Semantics<P::Number>> Ticked<P, S> {
    /// The time of the next row.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn next_time(&self, program: &P) -> Time {
        Time::from_nanos(self.rows.saturating_mul(program.shape().spacing))
    }

    /// Whether it has taken a row, and can take another.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn is_under_way(&self) -> bool {
        self.rows < self.allowed
    }

    /// Checks that it can take a row, which it cannot past `last_tick`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn admit<Name>(
        &mut self,
        program: &P,
        time: Time,
        last_tick: i64,
    ) -> Result<(), StepError<Name>> {
        if !self.is_under_way() {
            match self.phase {
                Phase::Empty => self.begin(program, last_tick),
                Phase::Running => return Err(StepError::TimeOverflow { time }),
                Phase::Finished => return Err(StepError::Finished),
            }
        }
        Ok(())
    }

    /// Takes a row that it has admitted.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn tick(&mut self, program: &P, atoms: &[S::Atom], emit: impl Emit<S::Value>) {
        let now = self.rows;
        self.rows = now + 1;
        self.driver.update(program, now, Some(atoms), emit);
    }

    #[cold]
    fn begin(&mut self, program: &P, last_tick: i64) {
        self.driver.start(program);
        self.allowed = last_tick.min(max_span(program.shape().reach)) + 1;
        self.phase = Phase::Running;
    }

    pub(super) fn finish_ticks(&mut self, program: &P, emit: impl Emit<S::Value>) {
        self.allowed = 0;
        if core::mem::replace(&mut self.phase, Phase::Finished) == Phase::Running {
            self.driver.finish(program, self.rows - 1, emit);
        }
    }

    #[inline]
    pub(super) fn open_ticks(&mut self, program: &P, oldest_only: bool, emit: impl Emit<S::Value>) {
        if self.phase == Phase::Running {
            self.driver.open(program, self.rows - 1, oldest_only, emit);
        }
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn at_periods<V>(period: i64, mut report: impl Report<V>) -> impl Emit<V> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    move |property, tick, value| report(property, Time::from_nanos(tick * period), value)
}

impl<P: Program, S: Semantics<P::Number>> Timeline<P, S> for Ticked<P, S> {
    fn reserve(&mut self, program: &P) {
        self.driver.start(program);
    }

    /// `time` is [`Self::next_time`].
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn step<Name>(
        &mut self,
        program: &P,
        time: Time,
        atoms: &[S::Atom],
        report: impl Report<S::Value>,
    ) -> Result<(), StepError<Name>> {
        let period = program.shape().spacing;
        self.admit(program, time, i64::MAX / period)?;
        self.tick(program, atoms, at_periods(period, report));
        Ok(())
    }

    fn finish(&mut self, program: &P, report: impl Report<S::Value>) {
        self.finish_ticks(program, at_periods(program.shape().spacing, report));
    }

    #[inline]
    fn open(&mut self, program: &P, oldest_only: bool, report: impl Report<S::Value>) {
        let emit = at_periods(program.shape().spacing, report);
        self.open_ticks(program, oldest_only, emit);
    }

    fn reset(&mut self) {
        (self.rows, self.allowed, self.phase) = (0, 0, Phase::Empty);
    }

    fn is_finished(&self) -> bool {
        self.phase == Phase::Finished
    }

    fn frontier(&self, program: &P) -> Option<Time> {
        (self.rows > 0).then(|| Time::from_nanos((self.rows - 1) * program.shape().spacing))
    }

    fn usage(&self, program: &P) -> Usage {
        usage_in(self.phase, |usage| self.driver.add_usage(program, usage))
    }
}

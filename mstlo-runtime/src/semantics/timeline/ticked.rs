//! Clocked rows without times of their own.

use bytemuck::Zeroable;

use super::{Phase, Report, Timeline, reporter::Reporter, usage_in};
use crate::{
    Form, Semantics, StepError, Time, Usage,
    semantics::program::Program,
    semantics::{
        drivers::{Driver, Open},
        forms::Clock,
    },
    values::clock::max_span,
    values::storage::{Inline, Slots, Storage},
};

/// A clocked monitor whose row `k` is at `k` periods.
#[derive(Clone, Zeroable)]
#[zeroable(bound = "")]
pub struct Ticked<P: Program, S: Semantics<P::Number>, F: Form<S::Value>, K: Storage = Inline<0>> {
    pub(super) rows: i64,
    /// The periods that passed before the first row. Without room for it, it is a constant 0.
    skipped: K::Of<i64>,
    /// How many rows it may take before it must look at `phase`; 0 unless it is running.
    allowed: i64,
    phase: Phase,
    pub(super) reporter: Reporter<P, S, F>,
}

impl<P: Program, S: Semantics<P::Number>, F: Form<S::Value>, K: Storage> Ticked<P, S, F, K> {
    /// The time of the next row.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn next_time(&self, program: &P) -> Time {
        Time::from_nanos((self.skipped() + self.rows).saturating_mul(program.shape().spacing))
    }

    /// Lets a period pass before the first row.
    pub fn skip(&mut self) {
        debug_assert_eq!(self.rows, 0);
        self.skipped.slots_mut()[0] += 1;
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn skipped(&self) -> i64 {
        self.skipped.slots().first().copied().unwrap_or(0)
    }

    /// The last tick whose time fits.
    #[inline]
    fn last_tick(&self, program: &P) -> i64 {
        i64::MAX / program.shape().spacing - self.skipped()
    }

    /// How many more rows it can take.
    #[inline]
    pub(crate) fn room(&self, program: &P) -> i64 {
        match self.phase {
            Phase::Empty => self.last_tick(program).min(max_span(program.shape().reach)) + 1,
            Phase::Running => self.allowed - self.rows,
            Phase::Finished => 0,
        }
    }

    /// How many rows it has taken.
    #[inline]
    pub(crate) fn rows(&self) -> i64 {
        self.rows
    }

    /// Counts `rows` more rows, for which it has [room](Self::room). It is for the caller to step
    /// the pipeline over them.
    #[inline]
    pub(crate) fn pass_rows(&mut self, program: &P, rows: usize) {
        if self.phase == Phase::Empty {
            self.begin(program, self.last_tick(program));
        }
        self.rows += rows as i64;
    }

    /// The delayed pipeline, which the eager semantics lacks.
    #[inline]
    pub(crate) fn pipeline(&mut self) -> &mut P::Pipeline<S::Atom> {
        (self.reporter.driver.pipeline()).expect("the eager semantics takes no blocks")
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn clock(&self, program: &P) -> Clock<impl Fn(i64) -> Time + use<P, S, F, K>> {
        let (period, skipped) = (program.shape().spacing, self.skipped());
        Clock::new(period, move |tick| {
            Time::from_nanos((skipped + tick) * period)
        })
    }

    /// Whether it has taken a row, and can take another.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn is_under_way(&self) -> bool {
        self.rows < self.allowed
    }

    /// Starts the trace, which may last until `last_tick`, or else says why it takes no row.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn admit<Name>(
        &mut self,
        program: &P,
        time: Time,
        last_tick: i64,
    ) -> Result<(), StepError<Name>> {
        match self.phase {
            Phase::Empty if last_tick >= 0 => self.begin(program, last_tick),
            Phase::Empty | Phase::Running => return Err(StepError::TimeOverflow { time }),
            Phase::Finished => return Err(StepError::Finished),
        }
        Ok(())
    }

    /// Takes the row number `now`, which it has admitted.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn tick(
        &mut self,
        program: &P,
        now: i64,
        atoms: &[S::Atom],
        clock: Clock<impl Fn(i64) -> Time>,
        report: impl Report<S::Value, F>,
    ) {
        self.rows = now + 1;
        self.reporter
            .update(program, now, Some(atoms), clock, report);
    }

    #[cold]
    fn begin(&mut self, program: &P, last_tick: i64) {
        self.reporter.start(program);
        self.allowed = last_tick.min(max_span(program.shape().reach)) + 1;
        self.phase = Phase::Running;
    }

    pub(super) fn finish_ticks(
        &mut self,
        program: &P,
        clock: Clock<impl Fn(i64) -> Time>,
        report: impl Report<S::Value, F>,
    ) {
        self.allowed = 0;
        if core::mem::replace(&mut self.phase, Phase::Finished) == Phase::Running {
            self.reporter.finish(program, self.rows - 1, clock, report);
        }
    }

    #[inline]
    pub(super) fn open_ticks(
        &mut self,
        program: &P,
        which: Open,
        clock: Clock<impl Fn(i64) -> Time>,
        report: impl Report<S::Value, F>,
    ) {
        if self.phase == Phase::Running {
            self.reporter
                .open(program, self.rows - 1, which, clock, report);
        }
    }
}

impl<P: Program, S: Semantics<P::Number>, F: Form<S::Value>, K: Storage> Timeline<P, S, F>
    for Ticked<P, S, F, K>
{
    fn reserve(&mut self, program: &P) {
        self.reporter.start(program);
    }

    /// `time` is [`Self::next_time`].
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn step<Name>(
        &mut self,
        program: &P,
        time: Time,
        atoms: &[S::Atom],
        report: impl Report<S::Value, F>,
    ) -> Result<(), StepError<Name>> {
        if !self.is_under_way() {
            self.admit(program, time, self.last_tick(program))?;
        }
        self.tick(program, self.rows, atoms, self.clock(program), report);
        Ok(())
    }

    fn finish(&mut self, program: &P, report: impl Report<S::Value, F>) {
        self.finish_ticks(program, self.clock(program), report);
    }

    #[inline]
    fn open(&mut self, program: &P, which: Open, report: impl Report<S::Value, F>) {
        let clock = self.clock(program);
        self.open_ticks(program, which, clock, report);
    }

    fn raised(&self, report: impl Report<S::Value, F>) {
        if self.phase == Phase::Running {
            self.reporter.raised(report);
        }
    }

    fn reset(&mut self) {
        (self.rows, self.allowed, self.phase) = (0, 0, Phase::Empty);
        self.skipped.slots_mut().fill(0);
    }

    fn is_finished(&self) -> bool {
        self.phase == Phase::Finished
    }

    fn frontier(&self, program: &P) -> Option<Time> {
        let tick = self.skipped() + self.rows - 1;
        (self.rows > 0).then(|| Time::from_nanos(tick * program.shape().spacing))
    }

    fn usage(&self, program: &P) -> Usage {
        usage_in(self.phase, |usage| self.reporter.add_usage(program, usage))
    }
}

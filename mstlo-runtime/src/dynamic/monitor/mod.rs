//! `StlMonitor`: one interface over every engine, for formulas that are chosen at run time.

mod blocks;
mod builder;
mod error;
mod intake;
mod names;
mod output;
mod params;
mod queue;
mod sample_check;
mod saved_description;
mod saving;
mod step;
mod stepper;
pub mod sync;
mod variables;

use alloc::{boxed::Box, string::String, vec::Vec};
use core::{borrow::Borrow, cell::Cell, fmt};

use mstlo_spec::dag::SignalKind;

#[doc(hidden)]
pub use self::saved_description::{Choices, Description, FormKind};
use self::{blocks::Buffers, intake::Intake, names::Names, output::Unread};
pub use self::{
    blocks::ColumnOutput,
    builder::{Algorithm, EngineKind, StlMonitorBuilder},
    error::{BuildError, UpdateError},
    output::Output,
    step::{SignalHandle, Step},
    variables::Variables,
};
use crate::{
    Alarm, Alarms, DelayedQuantitative, Form, Rows, Semantics, SemanticsKind, Time, Verdict,
};

/// Monitors a formula or a spec over samples or rows. `S` fixes the type of its values, and `F`
/// whether it reports them as [`Rows`], [`Spans`](crate::Spans) or [`Alarms`](crate::Alarms).
///
/// No update panics. Input that is refused leaves the monitor as it was, and shows in
/// [`Output::error`] and in [`refusals`](Self::refusals).
///
/// A clone is independent: it has its own copy of the variables. Signal handles work on both.
pub struct StlMonitor<S: Semantics = DelayedQuantitative, F: Form<S::Value> = Rows> {
    intake: Intake<S::Value, F>,
    /// The newest update's final verdicts and open intervals, once those are read.
    with_open: Vec<F::Item<usize>>,
    nominal: Vec<Verdict<f64>>,
    /// `None` until there is an update by columns.
    columns: Option<Box<Buffers<S::Value>>>,
    /// The final verdicts have not been handed out, because a `try_` call returned an error.
    finals_are_owed: bool,
    ignores_unknown_signals: bool,
    kinds: Box<[SignalKind]>,
    properties: Names,
    horizons: Box<[Option<Time>]>,
    engine_kind: EngineKind,
    description: Box<Description>,
    /// Tells this monitor's handles from those of others.
    id: usize,
}

impl StlMonitor {
    /// Starts to describe a monitor. Everything but the formula has a default.
    pub fn builder() -> StlMonitorBuilder {
        StlMonitorBuilder::default()
    }
}

// Updates are always inlined, so that the parts of an `Output` that go unread cost nothing.
impl<S: Semantics, F: Form<S::Value>> StlMonitor<S, F> {
    /// Takes a sample, and reports the verdicts that it brings.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn update(&mut self, step: &Step<'_>) -> Output<'_, S::Value, F> {
        let before = self.begin();
        self.take_step(step);
        self.output(before)
    }

    /// Like [`update`](Self::update), with a refusal as an error.
    ///
    /// After [`UpdateError::RowDropped`], the next output also holds this update's verdicts.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn try_update(&mut self, step: &Step<'_>) -> Result<Output<'_, S::Value, F>, UpdateError> {
        let before = self.begin();
        self.take_step(step);
        self.checked_output(before)
    }

    /// Takes samples in the given order, and reports all their verdicts together. A refused
    /// sample is skipped, and listed in [`Output::errors`].
    pub fn update_batch<'a>(
        &mut self,
        steps: impl IntoIterator<Item = impl Borrow<Step<'a>>>,
    ) -> Output<'_, S::Value, F> {
        let before = self.begin();
        for step in steps {
            self.take_step(step.borrow());
        }
        self.output(before)
    }

    /// Takes a sample of every signal, in the order of [`signals`](Self::signals).
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn update_row(&mut self, time: impl TryInto<Time>, row: &[f64]) -> Output<'_, S::Value, F> {
        let before = self.begin();
        if let Some(time) = self.checked_time(time) {
            self.intake.row(time, row);
        }
        self.output(before)
    }

    /// Like [`update_row`](Self::update_row), with a refusal as an error.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn try_update_row(
        &mut self,
        time: impl TryInto<Time>,
        row: &[f64],
    ) -> Result<Output<'_, S::Value, F>, UpdateError> {
        let before = self.begin();
        if let Some(time) = self.checked_time(time) {
            self.intake.row(time, row);
        }
        self.checked_output(before)
    }

    /// Like [`update_row`](Self::update_row), but a signal that is `None` has no sample, and keeps
    /// its value through `time`. Rows are judged from the first in which every signal has a value.
    pub fn update_partial_row(
        &mut self,
        time: impl TryInto<Time>,
        row: &[Option<f64>],
    ) -> Output<'_, S::Value, F> {
        let before = self.begin();
        if let Some(time) = self.checked_time(time) {
            self.intake.partial_row(time, row);
        }
        self.output(before)
    }

    /// A handle for [`update_signal`](Self::update_signal).
    pub fn signal(&self, name: &str) -> Result<SignalHandle, UpdateError> {
        Ok(SignalHandle {
            monitor: self.id,
            column: self.intake.synchronizer.column(name, None)?,
        })
    }

    /// The number to send for a signal's state or Boolean, named in any letter case, or for its text.
    pub fn code(&self, signal: &str, state: &str) -> Result<f64, UpdateError> {
        let kind = &self.kinds[self.intake.synchronizer.column(signal, None)?];
        kind.code(state).ok_or_else(|| UpdateError::UnknownState {
            signal: signal.into(),
            state: state.into(),
            suggestion: match kind {
                SignalKind::State(it) => {
                    Names::new(it.states.iter().map(|s| &s.name)).nearest(state)
                }
                _ => None,
            },
        })
    }

    /// Like [`update`](Self::update), without looking up a name.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn update_signal(
        &mut self,
        signal: SignalHandle,
        value: f64,
        time: impl TryInto<Time>,
    ) -> Output<'_, S::Value, F> {
        let before = self.begin();
        if signal.monitor != self.id {
            self.intake.refuse(UpdateError::ForeignHandle);
        } else if let Some(time) = self.checked_time(time) {
            self.intake.sample(signal.column, value, time);
        }
        self.output(before)
    }

    /// Says that every signal keeps its value through `time`. It adds no row, but verdicts can
    /// fall due: this is how a deadline is missed in silence. With a period it is refused.
    pub fn advance(&mut self, time: impl TryInto<Time>) -> Output<'_, S::Value, F> {
        let before = self.begin();
        if let Some(time) = self.checked_time(time) {
            self.intake.advance(time);
        }
        self.output(before)
    }

    /// Settles the open instants, with every window cut at the frontier. After it, only
    /// [`reset`](Self::reset) is accepted.
    ///
    /// Samples that still wait for another signal are past the frontier, and are not judged.
    /// To have them judged, first [`advance`](Self::advance) to the newest one's time.
    pub fn finish(&mut self) -> Output<'_, S::Value, F> {
        let before = self.begin();
        self.intake.finish();
        self.output(before)
    }

    /// Forgets the trace and the refusals. Variables and initial values stay.
    pub fn reset(&mut self) {
        self.intake.reset();
        self.finals_are_owed = false;
    }

    /// RoSI's open intervals, in time order. The other semantics have none.
    pub fn open(&mut self) -> &[F::Item<usize>] {
        self.read_open(false)
    }

    /// RoSI's oldest open interval of each property, which costs less than all of them.
    pub fn oldest_open(&mut self) -> &[F::Item<usize>] {
        self.read_open(true)
    }

    /// RoSI's nominal robustness, in time order: what [`finish`](Self::finish) would give each open
    /// row now. The trace goes on. The other semantics have none.
    pub fn nominal(&mut self) -> &[Verdict<f64>] {
        self.nominal.clear();
        self.intake.stepper.engine.nominal(&mut self.nominal);
        Rows::tidy(&mut self.nominal, None);
        &self.nominal
    }

    /// The signals: as declared, or else in order of first use.
    pub fn signals(&self) -> &[String] {
        self.intake.synchronizer.names().all()
    }

    /// The names of the properties, which `Verdict::property` is an index into.
    pub fn properties(&self) -> &[String] {
        self.properties.all()
    }

    /// The signals whose next sample the next row needs.
    pub fn waiting_for(&self) -> impl Iterator<Item = &str> {
        self.intake.synchronizer.waiting_for()
    }

    /// How many samples wait for other signals.
    pub fn queued(&self) -> usize {
        self.intake.synchronizer.queued()
    }

    /// The time through which every signal is known; `None` before the first row.
    pub fn frontier(&self) -> Option<Time> {
        self.intake.stepper.frontier
    }

    /// The longest horizon of a property; `None` if one has an unbounded future operator.
    pub fn horizon(&self) -> Option<Time> {
        let longer = |longest: Time, horizon: &Option<Time>| Some(longest.max((*horizon)?));
        self.horizons.iter().try_fold(Time::ZERO, longer)
    }

    /// The horizon of each property.
    pub fn horizons(&self) -> &[Option<Time>] {
        &self.horizons
    }

    /// The shared variables that this monitor reads.
    pub fn variables(&self) -> &Variables {
        &self.intake.stepper.params.variables
    }

    /// The value of a variable of the spec, for the instants that have not been given yet.
    pub fn variable(&self, name: &str) -> Option<f64> {
        self.intake.stepper.params.get(name)
    }

    /// Like [`Variables::set`], but refuses NaN and a name that the spec does not have.
    pub fn set_variable(&self, name: &str, value: f64) -> Result<(), UpdateError> {
        let names = &self.intake.stepper.params.names;
        if names.position(name).is_none() {
            return Err(UpdateError::UnknownVariable {
                variable: name.into(),
                suggestion: names.nearest(name),
            });
        }
        if value.is_nan() {
            return Err(UpdateError::UnusableVariable {
                variable: name.into(),
                time: None,
            });
        }
        self.variables().set(name, value);
        Ok(())
    }

    /// How many inputs were refused and rows left out, since the start or the last `reset`.
    pub fn refusals(&self) -> u64 {
        self.intake.refusals
    }

    /// What evaluates the formula.
    pub fn engine(&self) -> EngineKind {
        self.engine_kind
    }

    /// The bytes that the monitor takes, itself and on the heap.
    pub fn memory_bytes(&self) -> usize {
        size_of::<Self>()
            + self.intake.heap_bytes()
            + self.with_open.capacity() * size_of::<F::Item<usize>>()
            + self.nominal.capacity() * size_of::<Verdict<f64>>()
            + self.columns.as_ref().map_or(0, |it| it.heap_bytes())
            + self.properties.heap_bytes()
            + self.description.heap_bytes()
            + size_of_val(&*self.horizons)
    }

    /// The elements that all temporal operators hold: the paper's K.
    pub fn cache_len(&self) -> usize {
        self.intake.stepper.engine.usage().elements
    }

    /// Clears the last update's results, and returns the frontier.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn begin(&mut self) -> Option<Time> {
        if self.intake.errors.is_empty() || !self.clear_errors() {
            self.intake.stepper.finals.clear();
        }
        self.intake.stepper.frontier
    }

    /// Returns whether the final verdicts must be kept.
    #[cold]
    fn clear_errors(&mut self) -> bool {
        self.intake.errors.clear();
        core::mem::take(&mut self.finals_are_owed)
    }

    #[inline]
    fn checked_time(&mut self, time: impl TryInto<Time>) -> Option<Time> {
        let time = time.try_into().ok();
        if time.is_none() {
            (self.intake).refuse(UpdateError::TimeOutOfRange { signal: None });
        }
        time
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn take_step(&mut self, step: &Step<'_>) {
        let Some(time) = step.time() else {
            return self.refuse_step(step.signal, None);
        };
        let names = self.intake.synchronizer.names();
        if names.is_only(step.signal) {
            self.intake.sample(0, step.value, time);
        } else {
            self.take_named(step.signal, step.value, time);
        }
    }

    #[inline(never)]
    fn take_named(&mut self, signal: &str, value: f64, time: Time) {
        match self.intake.synchronizer.names().position(signal) {
            Some(column) => self.intake.sample(column, value, time),
            None => self.refuse_step(signal, Some(time)),
        }
    }

    /// Refuses a sample of an unknown signal, or one whose time is out of range.
    #[cold]
    fn refuse_step(&mut self, signal: &str, time: Option<Time>) {
        let known = self.intake.synchronizer.names();
        if self.ignores_unknown_signals && known.position(signal).is_none() {
            return;
        }
        self.intake.refuse(match time {
            Some(_) => UpdateError::unknown_signal(signal, time, known),
            None => UpdateError::TimeOutOfRange {
                signal: Some(signal.into()),
            },
        });
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn output(&mut self, frontier_before: Option<Time>) -> Output<'_, S::Value, F> {
        let intake = &mut self.intake;
        if intake.stepper.finals.len() > 1 && !intake.is_in_order {
            let kept = F::tidy(&mut intake.stepper.finals, intake.period);
            intake.stepper.finals.truncate(kept);
        }
        let has_open = S::KIND == SemanticsKind::Rosi && intake.stepper.frontier != frontier_before;
        Output {
            finals: &intake.stepper.finals,
            errors: &intake.errors,
            properties: self.properties.all(),
            synchronizer: &intake.synchronizer,
            unread: Cell::new(has_open.then_some(Unread {
                engine: &mut *intake.stepper.engine,
                buffer: &mut self.with_open,
            })),
            all: Cell::new(&intake.stepper.finals),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn checked_output(
        &mut self,
        frontier_before: Option<Time>,
    ) -> Result<Output<'_, S::Value, F>, UpdateError> {
        if let Some(error) = self.intake.errors.first() {
            self.finals_are_owed = true;
            return Err(error.clone());
        }
        Ok(self.output(frontier_before))
    }

    fn read_open(&mut self, oldest_only: bool) -> &[F::Item<usize>] {
        self.with_open.clear();
        self.intake
            .stepper
            .engine
            .open(oldest_only, &mut self.with_open);
        if self.properties.all().len() > 1 {
            F::tidy(&mut self.with_open, None);
        }
        &self.with_open
    }
}

impl<S: Semantics<Value = bool>> StlMonitor<S, Alarms> {
    /// Like [`reset`](Self::reset), but first tells each alarm that is raised, as unresolved.
    /// Unlike [`finish`](Self::finish), it settles no open instant.
    pub fn reset_with(&mut self, on_alarm: impl FnMut(Alarm)) {
        // Alarms that a `try_` call has not handed out yet come first.
        self.begin();
        self.intake
            .stepper
            .engine
            .raised(&mut self.intake.stepper.finals);
        self.intake.stepper.finals.drain(..).for_each(on_alarm);
        self.reset();
    }
}

impl<S: Semantics, F: Form<S::Value, Item<usize>: Clone>> Clone for StlMonitor<S, F> {
    fn clone(&self) -> Self {
        Self {
            intake: self.intake.clone(),
            with_open: Vec::new(),
            nominal: Vec::new(),
            columns: None,
            kinds: self.kinds.clone(),
            properties: self.properties.clone(),
            horizons: self.horizons.clone(),
            description: self.description.clone(),
            ..*self
        }
    }
}

impl<S: Semantics, F: Form<S::Value>> fmt::Debug for StlMonitor<S, F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("StlMonitor")
            .field("semantics", &S::KIND)
            .field("engine", &self.engine_kind)
            .field("properties", &self.properties())
            .field("signals", &self.signals())
            .field("frontier", &self.frontier())
            .field("refusals", &self.refusals())
            .finish_non_exhaustive()
    }
}

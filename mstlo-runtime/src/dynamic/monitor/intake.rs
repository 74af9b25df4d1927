//! Carries input through the synchroniser to the engine, so that a refusal changes nothing.

use alloc::{boxed::Box, string::String, vec::Vec};

use mstlo_spec::dag::{Dag, Timing};

use super::{UpdateError, sample_check::SampleCheck, stepper::Stepper, sync::Synchronizer};
use crate::{
    Form, StepError, Time,
    dynamic::fast_paths::{FastPath, FastPaths},
    dynamic::row_engine::Refusable,
    values::clock,
};

pub(super) struct Intake<V, F: Form<V>> {
    pub stepper: Stepper<V, F>,
    pub synchronizer: Synchronizer,
    /// The refusals of the newest update.
    pub errors: Vec<UpdateError>,
    pub refusals: u64,
    max_span: i64,
    pub period: Option<Time>,
    /// Whether the final verdicts need no sorting.
    pub is_in_order: bool,
    /// Whether that is so until `finish`.
    steps_in_order: bool,
    /// Whether a row's values can be checked only once the rows before it are in.
    has_past_functions: bool,
    /// Whether a comparison can turn out undefined between two rows.
    moves_between_rows: bool,
    /// With one signal to wait for, each of its samples is a row, and nothing is ever queued.
    only_column: Option<usize>,
    sample_check: SampleCheck,
}

impl<V: 'static, F: Form<V, Item<usize>: Clone>> Clone for Intake<V, F> {
    fn clone(&self) -> Self {
        Self {
            stepper: self.stepper.clone(),
            synchronizer: self.synchronizer.clone(),
            errors: self.errors.clone(),
            sample_check: self.sample_check.clone(),
            ..*self
        }
    }
}

impl<V, F: Form<V>> Intake<V, F> {
    pub fn new(
        dag: &Dag,
        stepper: Stepper<V, F>,
        synchronizer: Synchronizer,
        paths: FastPaths,
    ) -> Self {
        let mut awaited = (0..dag.signals.len()).filter(|&c| synchronizer.queue(c).is_some());
        let only_column = awaited.next().filter(|_| awaited.next().is_none());
        let only_column = only_column.filter(|_| paths.allow(FastPath::OnlySignal));
        let steps_in_order = paths.allow(FastPath::Unsorted) && stepper.engine.steps_in_order();
        Self {
            is_in_order: steps_in_order,
            steps_in_order,
            stepper,
            synchronizer,
            errors: Vec::new(),
            refusals: 0,
            max_span: clock::max_span(dag.reach()),
            period: match dag.timing {
                Timing::Clocked { period } => Some(Time::from_nanos(period)),
                Timing::Timed { .. } => None,
            },
            has_past_functions: dag.has_past_functions(),
            moves_between_rows: dag.moves_between_rows(),
            only_column,
            sample_check: only_column
                .map_or_else(|| SampleCheck::new(dag), |_| SampleCheck::default()),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn sample(&mut self, column: usize, value: f64, time: Time) {
        if !(self.signals().len() == 1 && self.stepper.try_step(time, &[value])) {
            self.sample_in_full(column, value, time);
        }
    }

    #[inline(never)]
    fn sample_in_full(&mut self, column: usize, value: f64, time: Time) {
        self.read_params();
        if self.only_column != Some(column) {
            self.synchronize(column, value, time);
        } else if let Err(cause) = self.stepper.step_signal(column, value, time) {
            self.refuse_row(Some(column), cause);
        }
        self.report_undefined();
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn row(&mut self, time: Time, row: &[f64]) {
        if !self.try_row(time, row) {
            self.row_in_full(time, row);
        }
    }

    /// Takes a row that needs nothing but the engine. If it returns false it has changed nothing.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn try_row(&mut self, time: Time, row: &[f64]) -> bool {
        let is_next = row.len() == self.signals().len() && self.synchronizer.queued() == 0;
        let is_taken = is_next && self.stepper.try_step(time, row);
        if is_taken && self.only_column.is_none() {
            self.synchronizer.note_row(time, row);
        }
        is_taken
    }

    #[inline(never)]
    fn row_in_full(&mut self, time: Time, row: &[f64]) {
        self.read_params();
        if row.len() != self.signals().len() || self.synchronizer.queued() > 0 {
            self.row_behind_samples(time, row);
        } else if let Err(cause) = self.stepper.step(time, row, None) {
            self.refuse_row(None, cause);
        } else if self.only_column.is_none() {
            self.synchronizer.note_row(time, row);
        }
        self.report_undefined();
    }

    /// Takes note of the last row of a block that the engine has taken.
    #[inline]
    pub fn note_row(&mut self, time: Time, row: &[f64]) {
        self.stepper.note_row(time, row);
        if self.only_column.is_none() {
            self.synchronizer.note_row(time, row);
        }
    }

    pub fn partial_row(&mut self, time: Time, row: &[Option<f64>]) {
        self.read_params();
        if let Err(error) = self.try_partial_row(time, row) {
            self.refuse(error);
        }
        self.report_undefined();
    }

    pub fn advance(&mut self, time: Time) {
        self.read_params();
        let allowed = match self.stepper.frontier {
            _ if self.stepper.is_finished => Err(StepError::Finished),
            _ if self.period.is_some() => Err(StepError::AdvanceWhenClocked { time }),
            Some(frontier) if time < frontier => Err(StepError::TimeNotRising { time, frontier }),
            _ => self.check_open(time),
        };
        if let Err(cause) = allowed {
            self.refuse_row(None, cause);
        } else if self.only_column.is_none() && !self.signals().is_empty() {
            self.synchronizer.advance(time);
            self.drain();
        } else if let Err(cause) = self.hold_through(time) {
            self.refuse_row(None, cause);
        }
        self.report_undefined();
    }

    pub fn finish(&mut self) {
        self.stepper.finish();
        self.is_in_order = false;
    }

    pub fn reset(&mut self) {
        self.stepper.reset();
        self.synchronizer.reset();
        self.errors.clear();
        self.refusals = 0;
        self.is_in_order = self.steps_in_order;
    }

    #[cold]
    pub fn refuse(&mut self, error: UpdateError) {
        self.errors.push(error);
        self.refusals += 1;
    }

    pub fn heap_bytes(&self) -> usize {
        self.stepper.heap_bytes()
            + self.synchronizer.heap_bytes()
            + self.errors.capacity() * size_of::<UpdateError>()
            + self.sample_check.heap_bytes()
    }

    #[inline]
    fn signals(&self) -> &[String] {
        self.synchronizer.names().all()
    }

    /// A change of the variables applies from the first instant after all input so far.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn read_params(&mut self) {
        if self.stepper.params.read() {
            self.note_change();
        }
    }

    #[inline(never)]
    fn note_change(&mut self) {
        let newest = self.stepper.frontier.max(self.synchronizer.newest_time());
        let start = newest.map_or(i64::MIN, |time| time.as_nanos().saturating_add(1));
        self.stepper.params.note_change(Time::from_nanos(start));
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn report_undefined(&mut self) {
        if self.moves_between_rows
            && let Some(cause) = self.stepper.engine.take_undefined()
        {
            self.drop_row(cause);
        }
    }

    fn hold_through(&mut self, time: Time) -> Refusable {
        while let Some(result) = self.stepper.change_params(time) {
            result.unwrap_or_else(|cause| self.drop_row(cause));
        }
        self.stepper.advance(time)
    }

    /// What the engine would say of `time`, for input that reaches it only later.
    #[inline]
    fn check_open(&self, time: Time) -> Refusable {
        if self.stepper.is_finished {
            return Err(StepError::Finished);
        }
        let span = i128::from(time.as_nanos()) - i128::from(self.stepper.origin.as_nanos());
        let has_origin = self.stepper.frontier.is_some();
        if has_origin && self.period.is_none() && span > i128::from(self.max_span) {
            return Err(StepError::TimeOverflow { time });
        }
        Ok(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn synchronize(&mut self, column: usize, value: f64, time: Time) {
        if let Err(cause) = self.check_open(time) {
            return self.refuse_row(Some(column), cause);
        }
        let Some(queue) = self.synchronizer.queue(column) else {
            // No property reads this signal, so no row waits for it.
            if value.is_nan() {
                let signal = self.signals()[column].clone();
                self.refuse(StepError::NanSignal { signal, time }.into());
            }
            return;
        };
        if let Err(error) = self.synchronizer.check_sample(queue, value, time) {
            return self.refuse(error);
        }
        if let Err(cause) = self.sample_check.check(column, value, time) {
            return self.refuse_row(Some(column), cause);
        }
        let Some((row, sampled)) = self.synchronizer.sole_row_with(queue, value, time) else {
            self.synchronizer.enqueue(queue, value, time);
            if self.synchronizer.next_time().is_some()
                && let Err(cause) = self.catch_up(time)
            {
                self.synchronizer.retract(queue);
                self.refuse_row(Some(column), cause);
            }
            return;
        };
        match self.stepper.step(time, row, Some(sampled)) {
            Ok(()) => self.synchronizer.release_with(queue, value, time),
            Err(cause) => self.refuse_row(Some(column), cause),
        }
    }

    /// Releases the rows that the input just queued completes, unless the row at its own time is
    /// bad.
    #[inline(never)]
    fn catch_up(&mut self, time: Time) -> Refusable {
        if let Some((row, sampled)) = self.synchronizer.row_at(time) {
            let checked = self.stepper.check(time, row, Some(sampled));
            self.unless_early(time, checked)?;
        }
        self.drain();
        Ok(())
    }

    /// Drops a refusal that the rows still queued before `time` may undo.
    fn unless_early(&self, time: Time, checked: Refusable) -> Refusable {
        let is_next = self
            .synchronizer
            .next_time()
            .is_some_and(|next| next.0 == time);
        match checked {
            Err(StepError::NanMargin { .. } | StepError::UndefinedOperand { .. })
                if self.has_past_functions && !is_next =>
            {
                Ok(())
            }
            checked => checked,
        }
    }

    /// Gives the engine all that is ready. Refusing the present input for a bad row of earlier
    /// samples would block the monitor for good, so such a row is left out.
    fn drain(&mut self) {
        while let Some((time, is_row)) = self.synchronizer.next_time() {
            let result = match self.synchronizer.row_at(time) {
                Some((row, sampled)) if is_row => self.stepper.step(time, row, Some(sampled)),
                Some(_) => self.hold_through(time),
                None if is_row => {
                    self.stepper.skip(time, self.synchronizer.sampled());
                    Ok(())
                }
                None => Ok(()),
            };
            self.synchronizer.release(time);
            result.unwrap_or_else(|cause| self.drop_row(cause));
        }
    }

    #[inline(never)]
    fn row_behind_samples(&mut self, time: Time, row: &[f64]) {
        if let Err(error) = self.check_length(time, row.len()) {
            return self.refuse(error);
        }
        let checked = (self.check_open(time)).and_then(|()| self.stepper.check(time, row, None));
        if let Err(cause) = self.unless_early(time, checked) {
            return self.refuse_row(None, cause);
        }
        match self
            .synchronizer
            .enqueue_row(time, |column| Some(row[column]))
        {
            Ok(()) => self.drain(),
            Err(error) => self.refuse(error),
        }
    }

    fn try_partial_row(&mut self, time: Time, row: &[Option<f64>]) -> Result<(), UpdateError> {
        self.check_length(time, row.len())?;
        let checked = self.check_open(time).and_then(|()| {
            let mut samples =
                (row.iter().enumerate()).filter_map(|(at, value)| Some((at, (*value)?)));
            samples.try_for_each(|(column, value)| match value.is_nan() {
                true => Err(StepError::NanSignal {
                    signal: self.signals()[column].clone(),
                    time,
                }),
                false => self.sample_check.check(column, value, time),
            })
        });
        checked.map_err(|cause| self.explain(None, cause))?;
        let result = match self.only_column.map(|column| (column, row[column])) {
            Some((column, Some(value))) => self.stepper.step_signal(column, value, time),
            Some((column, None)) => self.row_without_the_sample(column, time),
            None if row.is_empty() => self.stepper.step(time, &[], None),
            None => {
                self.synchronizer.enqueue_row(time, |column| row[column])?;
                self.take_queued_row(time)
            }
        };
        result.map_err(|cause| self.explain(None, cause))
    }

    /// A row in which the only signal that is read has no sample.
    fn row_without_the_sample(&mut self, column: usize, time: Time) -> Refusable {
        if self.stepper.frontier.is_none() {
            match self.synchronizer.initial_value(column) {
                Some(value) => self.stepper.hold(column, value),
                None => return Ok(()),
            }
        }
        self.stepper.repeat(time)
    }

    /// Takes the row that was just queued. If the engine refuses it, it leaves the queues again.
    fn take_queued_row(&mut self, time: Time) -> Refusable {
        let is_next = self.synchronizer.next_time() == Some((time, true));
        let result = match self.synchronizer.row_at(time) {
            Some((row, sampled)) if is_next => (self.stepper.step(time, row, Some(sampled)))
                .map(|()| self.synchronizer.release(time)),
            _ => self.catch_up(time),
        };
        result.inspect_err(|_| self.synchronizer.retract_row())
    }

    fn check_length(&self, time: Time, found: usize) -> Result<(), UpdateError> {
        match found == self.signals().len() {
            true => Ok(()),
            false => Err(UpdateError::RowLength {
                time,
                found,
                signals: self.signals().to_vec(),
            }),
        }
    }

    #[cold]
    fn refuse_row(&mut self, column: Option<usize>, cause: StepError<String>) {
        self.refuse(self.explain(column, cause));
    }

    #[cold]
    fn drop_row(&mut self, cause: StepError<String>) {
        self.refuse(UpdateError::RowDropped(Box::new(self.explain(None, cause))));
    }

    /// Adds what the engine cannot know: the signal that was sent, or the variable at fault.
    fn explain(&self, column: Option<usize>, cause: StepError<String>) -> UpdateError {
        if let (
            StepError::NanMargin { time, .. } | StepError::UndefinedOperand { time, .. },
            Some(name),
        ) = (&cause, self.stepper.params.unusable())
        {
            return UpdateError::UnusableVariable {
                variable: name.clone(),
                time: Some(*time),
            };
        }
        let signal = column.map(|column| self.signals()[column].clone());
        match (signal, cause) {
            (None, cause)
            | (
                _,
                cause @ (StepError::NanSignal { .. }
                | StepError::NotAState { .. }
                | StepError::NotAnInteger { .. }
                | StepError::Finished),
            ) => UpdateError::Step(cause),
            (Some(signal), StepError::TimeNotRising { time, frontier }) => {
                UpdateError::SignalTimeNotRising {
                    signal,
                    time,
                    newest: frontier,
                }
            }
            (Some(signal), cause) => UpdateError::Sample { signal, cause },
        }
    }
}

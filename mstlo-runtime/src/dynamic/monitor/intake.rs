//! Carries input through the synchroniser to the engine, so that a refusal changes nothing.

use alloc::{boxed::Box, string::String, vec, vec::Vec};

use mstlo_spec::dag::{Dag, Timing};

use super::{UpdateError, screen::Screen, sync::Synchronizer, variables::Params};
use crate::{
    Form, StepError, Time,
    dynamic::row_engine::{Refusable, RowEngine},
    values::clock,
};

pub(super) struct Intake<V, F: Form<V>> {
    pub engine: Box<dyn RowEngine<V, F>>,
    pub synchronizer: Synchronizer,
    pub params: Params,
    /// The results of the newest update.
    pub finals: Vec<F::Item<usize>>,
    pub errors: Vec<UpdateError>,
    pub refusals: u64,
    pub frontier: Option<Time>,
    /// The time of the first row, once there is a frontier.
    origin: Time,
    max_span: i64,
    pub period: Option<Time>,
    finished: bool,
    /// Whether `finals` need no sorting.
    pub is_in_order: bool,
    /// Whether a row's values can be checked only once the rows before it are in.
    has_past_functions: bool,
    /// With one signal to wait for, each of its samples is a row, and nothing is ever queued.
    only_column: Option<usize>,
    only_row: Box<[f64]>,
    screen: Screen,
}

impl<V: 'static, F: Form<V, Item<usize>: Clone>> Clone for Intake<V, F> {
    fn clone(&self) -> Self {
        Self {
            engine: self.engine.clone(),
            synchronizer: self.synchronizer.clone(),
            params: self.params.detached(),
            finals: self.finals.clone(),
            errors: self.errors.clone(),
            only_row: self.only_row.clone(),
            screen: self.screen.clone(),
            ..*self
        }
    }
}

impl<V, F: Form<V>> Intake<V, F> {
    pub fn new(
        dag: &Dag,
        engine: Box<dyn RowEngine<V, F>>,
        synchronizer: Synchronizer,
        params: Params,
    ) -> Self {
        let mut awaited = (0..dag.signals.len()).filter(|&c| synchronizer.lane(c).is_some());
        let only_column = awaited.next().filter(|_| awaited.next().is_none());
        Self {
            is_in_order: engine.steps_in_order(),
            engine,
            synchronizer,
            params,
            finals: Vec::new(),
            errors: Vec::new(),
            refusals: 0,
            frontier: None,
            origin: Time::ZERO,
            max_span: clock::max_span(dag.reach()),
            period: match dag.timing {
                Timing::Clocked { period } => Some(Time::from_nanos(period)),
                Timing::Timed { .. } => None,
            },
            finished: false,
            has_past_functions: dag.has_past_functions(),
            only_column,
            only_row: vec![0.0; only_column.map_or(0, |_| dag.signals.len())].into(),
            screen: only_column.map_or_else(|| Screen::new(dag), |_| Screen::default()),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn sample(&mut self, column: usize, value: f64, time: Time) {
        if self.only_column != Some(column) {
            return self.synchronize(column, value, time);
        }
        self.only_row[column] = value;
        let params = self.params.read();
        match (self.engine).step(time, &self.only_row, params, &mut self.finals) {
            Ok(()) => self.reach(time),
            Err(cause) => self.refuse_row(Some(column), cause),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn row(&mut self, time: Time, row: &[f64]) {
        if row.len() != self.synchronizer.names().all().len() || self.synchronizer.queued() > 0 {
            return self.row_behind_samples(time, row);
        }
        match (self.engine).step(time, row, self.params.read(), &mut self.finals) {
            Ok(()) => {
                self.reach(time);
                if self.only_column.is_none() {
                    self.synchronizer.note_row(time, row);
                }
            }
            Err(cause) => self.refuse_row(None, cause),
        }
    }

    pub fn advance(&mut self, time: Time) {
        let allowed = match self.frontier {
            _ if self.finished => Err(StepError::Finished),
            _ if self.period.is_some() => Err(StepError::AdvanceWhenClocked { time }),
            Some(frontier) if time < frontier => Err(StepError::TimeNotRising { time, frontier }),
            _ => self.check_open(time),
        };
        if let Err(cause) = allowed {
            self.refuse_row(None, cause);
        } else if self.only_column.is_none() && !self.synchronizer.names().all().is_empty() {
            self.synchronizer.advance(time);
            self.drain();
        } else if let Err(cause) = self.hold_through(time) {
            self.refuse_row(None, cause);
        }
    }

    pub fn finish(&mut self) {
        self.engine.finish(&mut self.finals);
        (self.finished, self.is_in_order) = (true, false);
    }

    pub fn reset(&mut self) {
        self.engine.reset();
        self.synchronizer.reset();
        self.finals.clear();
        self.errors.clear();
        self.refusals = 0;
        self.frontier = None;
        (self.finished, self.is_in_order) = (false, self.engine.steps_in_order());
    }

    #[cold]
    pub fn refuse(&mut self, error: UpdateError) {
        self.errors.push(error);
        self.refusals += 1;
    }

    pub fn heap_bytes(&self) -> usize {
        self.engine.usage().heap_bytes
            + self.synchronizer.heap_bytes()
            + self.params.heap_bytes()
            + self.finals.capacity() * size_of::<F::Item<usize>>()
            + self.errors.capacity() * size_of::<UpdateError>()
            + size_of_val(&*self.only_row)
            + self.screen.heap_bytes()
    }

    #[inline]
    fn reach(&mut self, time: Time) {
        if self.frontier.is_none() {
            self.origin = time;
        }
        self.frontier = Some(time);
    }

    fn hold_through(&mut self, time: Time) -> Result<(), StepError<String>> {
        self.engine.advance(time, &mut self.finals)?;
        self.frontier = self.frontier.map(|_| time);
        Ok(())
    }

    /// What the engine would say of `time`, for input that reaches it only later.
    #[inline]
    fn check_open(&self, time: Time) -> Result<(), StepError<String>> {
        if self.finished {
            return Err(StepError::Finished);
        }
        let span = i128::from(time.as_nanos()) - i128::from(self.origin.as_nanos());
        if self.frontier.is_some() && self.period.is_none() && span > i128::from(self.max_span) {
            return Err(StepError::TimeOverflow { time });
        }
        Ok(())
    }

    #[inline(never)]
    fn synchronize(&mut self, column: usize, value: f64, time: Time) {
        if let Err(cause) = self.check_open(time) {
            return self.refuse_row(Some(column), cause);
        }
        let Some(lane) = self.synchronizer.lane(column) else {
            // No property reads this signal, so no row waits for it.
            if value.is_nan() {
                let signal = self.synchronizer.names().all()[column].clone();
                self.refuse(StepError::NanSignal { signal, time }.into());
            }
            return;
        };
        if let Err(error) = self.synchronizer.check_sample(lane, value, time) {
            return self.refuse(error);
        }
        if let Err(cause) = self.screen.check(column, value, time) {
            return self.refuse_row(Some(column), cause);
        }
        let Some(row) = self.synchronizer.sole_row_with(lane, value, time) else {
            self.synchronizer.enqueue(lane, value, time);
            if self.synchronizer.next_time().is_some() {
                self.catch_up(column, lane, time);
            }
            return;
        };
        match (self.engine).step(time, row, self.params.read(), &mut self.finals) {
            Ok(()) => {
                self.reach(time);
                self.synchronizer.release_with(lane, value, time);
            }
            Err(cause) => self.refuse_row(Some(column), cause),
        }
    }

    /// Releases the rows that the sample just queued completes, or refuses it if the row at its
    /// own time is bad.
    #[inline(never)]
    fn catch_up(&mut self, column: usize, lane: usize, time: Time) {
        let checked = match self.synchronizer.row_at(time) {
            Some(row) => self.engine.check_values(time, row, self.params.read()),
            None => Ok(()),
        };
        let checked = self.unless_early(time, checked);
        if let Err(cause) = checked {
            self.synchronizer.retract(lane);
            return self.refuse_row(Some(column), cause);
        }
        self.drain();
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
        while let Some((time, is_sample)) = self.synchronizer.next_time() {
            let result = match self.synchronizer.row_at(time) {
                None => Ok(()),
                Some(row) if is_sample => (self.engine)
                    .step(time, row, self.params.read(), &mut self.finals)
                    .map(|()| self.reach(time)),
                Some(_) => self.hold_through(time),
            };
            self.synchronizer.release(time);
            if let Err(cause) = result {
                let cause = Box::new(self.explain(None, cause));
                self.refuse(UpdateError::RowDropped(cause));
            }
        }
    }

    #[inline(never)]
    fn row_behind_samples(&mut self, time: Time, row: &[f64]) {
        let signals = self.synchronizer.names().all();
        if row.len() != signals.len() {
            let (found, signals) = (row.len(), signals.to_vec());
            return self.refuse(UpdateError::RowLength {
                time,
                found,
                signals,
            });
        }
        let checked = (self.check_open(time))
            .and_then(|()| self.engine.check_values(time, row, self.params.read()));
        if let Err(cause) = self.unless_early(time, checked) {
            return self.refuse_row(None, cause);
        }
        match self.synchronizer.enqueue_row(time, row) {
            Ok(()) => self.drain(),
            Err(error) => self.refuse(error),
        }
    }

    #[cold]
    fn refuse_row(&mut self, column: Option<usize>, cause: StepError<String>) {
        self.refuse(self.explain(column, cause));
    }

    /// Adds what the engine cannot know: the signal that was sent, or the variable at fault.
    fn explain(&self, column: Option<usize>, cause: StepError<String>) -> UpdateError {
        if let (
            StepError::NanMargin { time, .. } | StepError::UndefinedOperand { time, .. },
            Some(name),
        ) = (&cause, self.params.unusable())
        {
            return UpdateError::UnusableVariable {
                variable: name.clone(),
                time: Some(*time),
            };
        }
        let signal = column.map(|column| self.synchronizer.names().all()[column].clone());
        match (signal, cause) {
            (None, cause)
            | (
                _,
                cause @ (StepError::NanSignal { .. }
                | StepError::NotAState { .. }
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

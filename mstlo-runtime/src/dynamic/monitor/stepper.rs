//! Steps the engine with whole rows, and with the variables' values at their times.

use alloc::{boxed::Box, vec, vec::Vec};

use mstlo_spec::dag::Dag;

use super::params::Params;
use crate::{
    Form, StepError, Time,
    dynamic::fast_paths::{FastPath, FastPaths},
    dynamic::row_engine::{Given, Refusable, RowEngine},
};

pub(super) struct Stepper<V, F: Form<V>> {
    pub engine: Box<dyn RowEngine<V, F>>,
    pub params: Params,
    /// The results of the newest update.
    pub finals: Vec<F::Item<usize>>,
    pub frontier: Option<Time>,
    /// The time of the first row, once there is a frontier.
    pub origin: Time,
    pub is_finished: bool,
    /// The least time between two rows, if the engine does not know of it.
    min_gap: Option<Time>,
    /// The time of the newest row that was given.
    pub last_row: Time,
    /// Whether rows are first offered to the engine's `try_step`.
    is_direct: bool,
    has_try_sample: bool,
    /// Whether it can matter which signals of a row have a sample.
    reads_samples: bool,
    /// Whether it can be asked to take the newest row again, and so must keep it in `held`.
    holds_rows: bool,
    pub held: Box<[f64]>,
    no_samples: Box<[bool]>,
    /// When each signal last had a sample before the first row. Empty if no input came before it.
    pub early_samples: Vec<Time>,
}

impl<V: 'static, F: Form<V, Item<usize>: Clone>> Clone for Stepper<V, F> {
    fn clone(&self) -> Self {
        Self {
            engine: self.engine.clone(),
            params: self.params.detached(),
            finals: self.finals.clone(),
            held: self.held.clone(),
            no_samples: self.no_samples.clone(),
            early_samples: self.early_samples.clone(),
            ..*self
        }
    }
}

impl<V, F: Form<V>> Stepper<V, F> {
    /// It checks `min_gap` for the engine.
    pub fn new(
        dag: &Dag,
        engine: Box<dyn RowEngine<V, F>>,
        params: Params,
        min_gap: Option<Time>,
        paths: FastPaths,
    ) -> Self {
        let used = dag.signals.iter().filter(|signal| signal.used).count();
        let holds_rows = used <= 1 || !dag.params.is_empty();
        let held = if holds_rows { dag.signals.len() } else { 0 };
        Self {
            is_direct: paths.allow(FastPath::DirectRows)
                && paths.allow(FastPath::OnlySignal)
                && engine.has_try_step()
                && held <= 1,
            has_try_sample: engine.has_try_sample(),
            engine,
            params,
            finals: Vec::new(),
            frontier: None,
            origin: Time::ZERO,
            is_finished: false,
            min_gap,
            last_row: Time::ZERO,
            reads_samples: dag.reads_samples(),
            holds_rows,
            held: vec![0.0; held].into(),
            no_samples: vec![false; held].into(),
            early_samples: Vec::new(),
        }
    }

    /// Whether `step` would accept these values.
    pub fn check(&mut self, time: Time, signals: &[f64], sampled: Option<&[bool]>) -> Refusable {
        let (sampled, params) = (sampled.filter(|_| self.reads_samples), self.params.at(time));
        self.engine.check_row(Given {
            time,
            signals,
            sampled,
            params,
        })
    }

    /// Takes a row that needs nothing but the engine. If it returns false it has changed nothing.
    ///
    /// Without params there is no gap to check, and after the first row no ages to set.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn try_step(&mut self, time: Time, row: &[f64]) -> bool {
        let (true, Some(frontier)) = (self.is_direct, &mut self.frontier) else {
            return false;
        };
        let is_taken = match *row {
            [value] if self.has_try_sample => self.engine.try_sample(time, value, &mut self.finals),
            _ => self.engine.try_step(time, row, &mut self.finals),
        };
        if !is_taken {
            return false;
        }
        (*frontier, self.last_row) = (time, time);
        if let ([held], [value]) = (&mut *self.held, row) {
            *held = *value;
        }
        true
    }

    /// Takes a row. Without `sampled`, it has a sample of every signal.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn step(&mut self, time: Time, signals: &[f64], sampled: Option<&[bool]>) -> Refusable {
        if self.try_step(time, signals) {
            return Ok(());
        }
        self.check_gap(time)?;
        if !self.early_samples.is_empty() {
            self.set_first_ages(time);
        }
        let (sampled, params) = (sampled.filter(|_| self.reads_samples), self.params.at(time));
        let row = Given {
            time,
            signals,
            sampled,
            params,
        };
        self.engine.step_row(row, &mut self.finals)?;
        self.note_row(time, signals);
        Ok(())
    }

    /// Takes note of a row that the engine has taken.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn note_row(&mut self, time: Time, signals: &[f64]) {
        if self.holds_rows {
            match (&mut *self.held, signals) {
                ([held], [value]) => *held = *value,
                (held, row) => held.copy_from_slice(row),
            }
        }
        self.early_samples.clear();
        self.reach_row(time);
    }

    /// Takes a sample of the only signal that is read.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn step_signal(&mut self, column: usize, value: f64, time: Time) -> Refusable {
        self.check_gap(time)?;
        let before = core::mem::replace(&mut self.held[column], value);
        let row = Given::complete(time, &self.held, self.params.at(time));
        let result = self.engine.step_row(row, &mut self.finals);
        match result {
            Ok(()) => self.reach_row(time),
            Err(_) => self.held[column] = before,
        }
        result
    }

    /// Gives a signal the value that it keeps until its first sample.
    pub fn hold(&mut self, column: usize, value: f64) {
        self.held[column] = value;
    }

    /// Takes a row with no sample, in which every signal keeps its value.
    pub fn repeat(&mut self, time: Time) -> Refusable {
        self.check_gap(time)?;
        self.step_held(time).map(|()| self.last_row = time)
    }

    fn step_held(&mut self, time: Time) -> Refusable {
        let row = Given {
            sampled: Some(&self.no_samples),
            ..Given::complete(time, &self.held, self.params.at(time))
        };
        self.engine.step_row(row, &mut self.finals)?;
        self.reach(time);
        Ok(())
    }

    /// Notes the samples of a row that is not judged, since some signal has no value yet.
    pub fn skip(&mut self, time: Time, sampled: &[bool]) {
        self.early_samples.resize(sampled.len(), time);
        for (newest, _) in (self.early_samples.iter_mut().zip(sampled)).filter(|it| *it.1) {
            *newest = time;
        }
    }

    /// Makes the oldest change of the variables that is due by `time`, though no row brings it.
    /// `None` if there is none. One that is refused waits for the next row.
    pub fn change_params(&mut self, time: Time) -> Option<Refusable> {
        let next = Time::from_nanos(self.frontier?.as_nanos().checked_add(1)?);
        let start = self.params.next_change()?.max(next);
        if start > time {
            return None;
        }
        let result = self.step_held(start);
        self.params.pass(start);
        Some(result)
    }

    pub fn advance(&mut self, time: Time) -> Refusable {
        self.engine.advance(time, &mut self.finals)?;
        self.frontier = self.frontier.map(|_| time);
        Ok(())
    }

    pub fn finish(&mut self) {
        self.engine.finish(&mut self.finals);
        self.is_finished = true;
    }

    pub fn reset(&mut self) {
        self.engine.reset();
        self.params.pass(Time::from_nanos(i64::MAX));
        self.finals.clear();
        self.early_samples.clear();
        (self.frontier, self.is_finished) = (None, false);
    }

    pub fn heap_bytes(&self) -> usize {
        self.engine.usage().heap_bytes
            + self.params.heap_bytes()
            + self.finals.capacity() * size_of::<F::Item<usize>>()
            + self.early_samples.capacity() * size_of::<Time>()
            + size_of_val(&*self.held)
            + self.no_samples.len()
    }

    /// Leaves a time that does not rise, and a trace that has finished, to the engine.
    #[inline]
    fn check_gap(&self, time: Time) -> Refusable {
        let previous = self.last_row;
        match (self.min_gap, self.frontier) {
            (Some(min_gap), Some(frontier))
                if time > frontier
                    && !self.is_finished
                    && time.as_nanos().saturating_sub(previous.as_nanos()) < min_gap.as_nanos() =>
            {
                Err(StepError::TooClose {
                    time,
                    previous,
                    min_gap,
                })
            }
            _ => Ok(()),
        }
    }

    #[inline]
    fn reach_row(&mut self, time: Time) {
        self.last_row = time;
        self.reach(time);
    }

    #[cold]
    fn set_first_ages(&mut self, time: Time) {
        let age = |newest: &Time| time.as_nanos().saturating_sub(newest.as_nanos());
        let ages: Vec<i64> = self.early_samples.iter().map(age).collect();
        self.engine.set_first_ages(&ages);
    }

    #[inline]
    fn reach(&mut self, time: Time) {
        if self.frontier.is_none() {
            self.origin = time;
        }
        self.frontier = Some(time);
        self.params.pass(time);
    }
}

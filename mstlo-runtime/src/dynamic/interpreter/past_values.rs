//! The functions of the past alone, for programs that judge a trace block by block.

use alloc::{string::String, vec::Vec};

use mstlo_spec::dag::Dag;

use super::{memory::Memory, numbers::Numbers};
use crate::{
    StepError, Time,
    dynamic::row_engine::{Given, Refusable},
};

/// Computes the further signals of [`Dag::without_past`], row by row.
#[derive(Clone)]
pub struct PastValues {
    numbers: Numbers,
    memory: Memory,
    /// The place of each function among the numbers.
    places: Vec<usize>,
    derived: Vec<f64>,
}

impl PastValues {
    /// For the functions of `dag`. Their windows may grow to `state_limit` bytes; that those of a
    /// fixed size fit is for the caller to check.
    pub fn new(dag: &Dag, state_limit: usize) -> Self {
        let (numbers, at) = Numbers::new(dag, &dag.guards());
        Self {
            numbers,
            memory: Memory::new(dag, state_limit),
            places: dag.past_functions().map(|it| at[it.term]).collect(),
            derived: Vec::new(),
        }
    }

    /// Takes a row, whose time must have risen, and gives each function's value there.
    ///
    /// # Errors
    /// For what a monitor refuses before it looks at its predicates.
    pub fn step(
        &mut self,
        time: Time,
        signals: &[f64],
        params: &[f64],
    ) -> Result<impl Iterator<Item = f64>, StepError<String>> {
        self.step_with(time, signals, None, params, &mut |_, _| {})?;
        Ok(self.derived.iter().copied())
    }

    /// Takes a row, whose time must have risen. It passes the time and the further signals of each
    /// moment since the last call to `put`, and last those of the row.
    ///
    /// # Errors
    /// For what a monitor refuses before it looks at its predicates.
    pub fn step_with(
        &mut self,
        time: Time,
        signals: &[f64],
        sampled: Option<&[bool]>,
        params: &[f64],
        put: &mut dyn FnMut(i64, &[f64]),
    ) -> Refusable {
        let row = Given {
            time,
            signals,
            sampled,
            params,
        };
        let past = |index, x, p| self.memory.recall(index, time, x, p);
        match self.numbers.single_precision {
            true => self.numbers.compute::<true>(row, past)?,
            false => self.numbers.compute::<false>(row, past)?,
        }
        self.memory.check_growth(time)?;
        self.memory.push(time, &self.numbers);
        self.derived.clear();
        self.derived
            .extend(self.places.iter().map(|&place| self.numbers.values[place]));
        put(time.as_nanos(), &self.derived);
        Ok(())
    }

    /// Holds the last row through `time`, and passes on the moments until then.
    pub fn advance(&mut self, _time: Time, _put: &mut dyn FnMut(i64, &[f64])) {}

    /// Like [`Self::advance`], to the last instant of a log, which is a moment.
    pub fn end(&mut self, _time: Time, _put: &mut dyn FnMut(i64, &[f64])) {}

    /// See [`RowEngine::set_first_ages`](crate::row_engine::RowEngine::set_first_ages).
    pub fn set_first_ages(&mut self, ages: &[i64]) {
        self.memory.set_first_ages(ages);
    }

    /// See [`RowEngine::take_undefined`](crate::row_engine::RowEngine::take_undefined).
    pub fn take_undefined(&mut self) -> Option<StepError<String>> {
        None
    }
}

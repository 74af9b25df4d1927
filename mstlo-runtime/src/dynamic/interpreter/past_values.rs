//! The functions of the past alone, for programs that judge a trace block by block.

use alloc::vec::Vec;

use mstlo_spec::dag::Dag;

use super::{memory::Memory, numbers::Numbers};
use crate::{StepError, Time};

/// Computes the further signals of [`Dag::without_past`], row by row.
#[derive(Clone)]
pub struct PastValues {
    numbers: Numbers,
    memory: Memory,
    /// The place of each function among the numbers.
    places: Vec<usize>,
}

impl PastValues {
    /// For the functions of `dag`. Their windows may grow to `state_limit` bytes; that those of a
    /// fixed size fit is for the caller to check.
    pub fn new(dag: &Dag, state_limit: usize) -> Self {
        let (numbers, at) = Numbers::new(dag, &dag.guards());
        Self {
            numbers,
            memory: Memory::new(dag, &at, state_limit),
            places: dag.past_functions().map(|it| at[it.term]).collect(),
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
    ) -> Result<impl Iterator<Item = f64>, StepError<alloc::string::String>> {
        let past = |index, x| self.memory.recall(index, time, x);
        match self.numbers.single_precision {
            true => self.numbers.compute::<true>(time, signals, params, past)?,
            false => self.numbers.compute::<false>(time, signals, params, past)?,
        }
        self.memory.check_growth(time)?;
        self.memory.push(time, &self.numbers.values);
        Ok(self.places.iter().map(|&place| self.numbers.values[place]))
    }
}

//! The functions of the past alone, for programs that judge a trace block by block.

use alloc::{string::String, vec, vec::Vec};

use mstlo_spec::dag::{Dag, Reads};

use super::{atoms::Atoms, numbers::Refuses};
use crate::{
    StepError, Time,
    dynamic::row_engine::{Given, Refusable},
};

/// Receives a time, and the further signals there.
type Put<'a> = &'a mut dyn FnMut(i64, &[f64]);

/// Computes the further signals of [`Dag::without_past`], at each row and each moment between.
#[derive(Clone)]
pub struct PastValues {
    atoms: Atoms<f64>,
    /// For each further signal, its place among the numbers, and the predicate that holds it.
    places: Vec<(usize, Option<usize>)>,
    derived: Vec<f64>,
    /// The time that it last passed on.
    latest: Time,
}

impl PastValues {
    /// For the functions of `dag`. Their windows may grow to `state_limit` bytes; that those of a
    /// fixed size fit is for the caller to check.
    pub fn new(dag: &Dag, state_limit: usize) -> Self {
        let (mut atoms, at) = Atoms::with_places(dag, &[], None, state_limit);
        atoms.numbers().refuses = Refuses::Operands;
        let moments = dag.moments();
        let sides = dag.held_sides().into_iter();
        let sides = sides.map(|(node, term)| (at[term], moments.reader(Reads::Node(node))));
        let functions = dag.past_functions().map(|it| (at[it.term], None));
        let places: Vec<_> = functions.chain(sides).collect();
        Self {
            atoms,
            derived: vec![0.0; places.len()],
            places,
            latest: Time::ZERO,
        }
    }

    /// Refuses the next rows for every fault that a monitor would, or else for none.
    #[cfg(feature = "columns")]
    pub(crate) fn set_strict(&mut self, is_strict: bool) {
        self.atoms.numbers().refuses = if is_strict {
            Refuses::All
        } else {
            Refuses::Nothing
        };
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
        put: Put<'_>,
    ) -> Refusable {
        let row = Given {
            time,
            signals,
            sampled,
            params,
        };
        self.atoms.read_ahead(row)?;
        if self.atoms.are_moving() {
            self.pass_on_moments(Time::from_nanos(time.as_nanos() - 1), true, put);
            if self.atoms.waits_for_moments() {
                self.atoms.read(row)?;
            }
        }
        self.atoms.accept(time);
        let values = &self.atoms.numbers().values;
        for (derived, &(place, _)) in self.derived.iter_mut().zip(&self.places) {
            *derived = values[place];
        }
        self.latest = time;
        put(time.as_nanos(), &self.derived);
        Ok(())
    }

    #[inline]
    fn pass_on_moments(&mut self, last: Time, before_row: bool, put: Put<'_>) {
        while let Some((time, _)) = self.atoms.next_moment(last, before_row) {
            let between = self.atoms.between().expect("it has moments");
            for (derived, &(place, reader)) in self.derived.iter_mut().zip(&self.places) {
                if reader.is_none_or(|reader| between.is_current(reader)) {
                    *derived = between.values[place];
                }
            }
            self.latest = time;
            put(time.as_nanos(), &self.derived);
        }
    }

    /// Holds the last row through `time`, and passes on the moments until then.
    pub fn advance(&mut self, time: Time, put: Put<'_>) {
        self.pass_on_moments(time, false, put);
    }

    /// Like [`Self::advance`], to the last instant of a log, which is a moment. `signals` and
    /// `params` are those of the last row.
    pub fn end(&mut self, time: Time, signals: &[f64], params: &[f64], put: Put<'_>) {
        if self.atoms.are_moving() && time > self.latest {
            // It is a row with no sample, unless a number is undefined there.
            let sampled = vec![false; signals.len()];
            if self
                .step_with(time, signals, Some(&sampled), params, put)
                .is_err()
            {
                self.advance(time, put);
            }
        }
    }

    /// See [`RowEngine::set_first_ages`](crate::row_engine::RowEngine::set_first_ages).
    pub fn set_first_ages(&mut self, ages: &[i64]) {
        self.atoms.set_first_ages(ages);
    }

    /// See [`TakesRows::take_undefined`](crate::row_engine::TakesRows::take_undefined).
    pub fn take_undefined(&mut self) -> Option<StepError<String>> {
        self.atoms.take_undefined()
    }
}

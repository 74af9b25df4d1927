//! The interpreter's predicates, and the other formulas without a temporal operator.

use alloc::{boxed::Box, string::String, vec, vec::Vec};

use mstlo_spec::dag::{Dag, NodeId, Role, Term};

use super::{
    compiled::Read,
    guards::Guards,
    logic::Logic,
    memory::Memory,
    numbers::{Numbers, owned, text_bytes},
    plain::Plain,
};
use crate::{
    StepError, Time, Usage,
    dynamic::{
        operations::rounded,
        row_engine::{Given, Refusable},
    },
    values::{lattice::Truth, predicates},
};

#[derive(Clone)]
pub(crate) struct Atoms<V> {
    row: Row<V>,
    memory: Memory,
    atoms: usize,
    compiled: Option<Read<V>>,
    /// A shorter way to the same values, where there is one.
    plain: Option<Plain>,
}

/// The formulas of one row.
#[derive(Clone)]
struct Row<V> {
    numbers: Numbers,
    /// The atoms, and then the formulas inside them.
    formulas: Box<[V]>,
    /// Each with the place of its result.
    logic: Box<[(usize, Logic)]>,
    guards: Guards,
    /// By place in `formulas`; empty but for predicates that can be undefined.
    texts: Box<[Box<str>]>,
}

impl<V: Truth<f64>> Atoms<V> {
    pub(crate) fn new(
        dag: &Dag,
        atoms: &[NodeId],
        compiled: Option<Read<V>>,
        state_limit: usize,
    ) -> Self {
        let guards = dag.guards();
        let (numbers, number_at) = Numbers::new(dag, &guards);
        let mut texts = vec![Box::default(); atoms.len()];
        let mut formulas: Vec<Option<(Logic, usize)>> = vec![None; dag.nodes.len()];
        for (id, &node) in dag.nodes.iter().enumerate() {
            let Some(step) = Logic::of(node, &number_at, |p| Some(formulas[p]?.1)) else {
                continue;
            };
            let place = atoms.binary_search(&id).unwrap_or_else(|_| {
                texts.push(Box::default());
                texts.len() - 1
            });
            if guards.roles[id] != Role::Safe {
                texts[place] = dag.describe(id).into();
            }
            formulas[id] = Some((step, place));
        }
        let logic: Vec<_> = formulas
            .iter()
            .flatten()
            .map(|&(step, place)| (place, step))
            .collect();
        let mut constants = vec![None; numbers.values.len()];
        for (term, &place) in dag.terms.iter().zip(&number_at) {
            if let Term::Const(value) = *term {
                constants[place] = Some(value);
            }
        }
        let may_be_plain = compiled.is_none() && !dag.single_precision && !numbers.is_special();
        Self {
            plain: may_be_plain
                .then(|| Plain::new(&logic, &constants, dag.signals.len()))
                .flatten(),
            memory: Memory::new(dag, state_limit),
            atoms: atoms.len(),
            compiled,
            row: Row {
                numbers,
                formulas: vec![V::BOTTOM; texts.len()].into(),
                logic: logic.into(),
                guards: Guards::new(dag, &guards, &formulas),
                texts: texts.into(),
            },
        }
    }

    #[inline(never)]
    fn compute_in_full(&mut self, row: Given<'_>) -> Refusable {
        if let Some(read) = self.compiled {
            return read(row.time, row.signals, row.params, &mut self.row.formulas)
                .map_err(|error| error.map_name(owned));
        }
        let past = |index, x, p| self.memory.recall(index, row.time, x, p);
        self.row.compute(row, past)?;
        self.memory.check_growth(row.time)
    }

    /// The atoms of a row. It changes nothing that a later row depends on.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn read(&mut self, row: Given<'_>) -> Result<&[V], StepError<String>> {
        let plain = self.plain.as_ref();
        if !plain.is_some_and(|plain| plain.compute(row.signals, &mut self.row.formulas)) {
            self.compute_in_full(row)?;
        }
        Ok(&self.row.formulas[..self.atoms])
    }

    /// Whether a row would be refused, were these the values of the functions of the past.
    #[cfg(feature = "columns")]
    pub(crate) fn check_with(&mut self, row: Given<'_>, past: impl Fn(usize) -> f64) -> Refusable {
        self.row.compute(row, |index, _, _| past(index))
    }

    /// Tells the functions of the past that the row last read was accepted.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn accept(&mut self, time: Time) {
        self.memory.push(time, &self.row.numbers);
    }

    pub(super) fn set_first_ages(&mut self, ages: &[i64]) {
        self.memory.set_first_ages(ages);
    }

    pub(super) fn reset(&mut self) {
        self.memory.reset();
    }

    pub(super) fn add_usage(&self, usage: &mut Usage) {
        self.memory.add_usage(usage);
        usage.heap_bytes += self.plain.as_ref().map_or(0, Plain::heap_bytes)
            + self.row.numbers.heap_bytes()
            + self.row.guards.heap_bytes()
            + text_bytes(&self.row.texts)
            + size_of_val(&*self.row.formulas)
            + size_of_val(&*self.row.logic);
    }
}

impl<V: Truth<f64>> Row<V> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn compute(&mut self, row: Given<'_>, past: impl Fn(usize, f64, bool) -> f64) -> Refusable {
        let is_defined = if self.numbers.single_precision {
            self.numbers.compute::<true>(row, past)?;
            self.judge::<true>()
        } else {
            self.numbers.compute::<false>(row, past)?;
            self.judge::<false>()
        };
        if is_defined {
            Ok(())
        } else {
            self.check_guards(row.time)
        }
    }

    /// Returns whether every predicate is defined.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn judge<const SINGLE: bool>(&mut self) -> bool {
        let (numbers, formulas) = (&*self.numbers.values, &mut *self.formulas);
        let mut is_defined = true;
        for &(place, step) in &*self.logic {
            formulas[place] = match step {
                Logic::Not(p) => formulas[p].not(),
                Logic::And(p, q) => formulas[p].and(formulas[q]),
                Logic::Or(p, q) => formulas[p].or(formulas[q]),
                predicate => {
                    let (margin, holds) = predicate.compare(numbers);
                    is_defined &= !margin.is_nan();
                    predicates::judge_guarded((rounded(margin, SINGLE), holds))
                }
            };
        }
        is_defined
    }

    #[cold]
    fn check_guards(&mut self, time: Time) -> Refusable {
        let mut culprit = self.guards.unguarded(&self.numbers.values);
        if culprit.is_none() {
            self.numbers.check_params(time)?;
            culprit = self.guards.uncovered(&self.numbers.values);
        }
        culprit.map_or(Ok(()), |place| {
            let predicate = owned(&self.texts[place]);
            Err(StepError::NanMargin { predicate, time })
        })
    }
}

//! The interpreter's predicates, and the other formulas without a temporal operator.

mod saving;

use alloc::{boxed::Box, string::String, vec, vec::Vec};

use mstlo_spec::dag::{Dag, NodeId, Role, Term};

use super::{
    between::{Between, Keeps},
    compiled::Read,
    guards::Guards,
    logic::Logic,
    memory::Memory,
    numbers::{Numbers, Refuses, owned, text_bytes},
    plain::{Limits, Plain},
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
    pub(super) row: Row<V>,
    memory: Memory,
    atoms: usize,
    compiled: Option<Read<V>>,
    /// A shorter way to the same values, where there is one.
    plain: Option<Plain>,
    has_params: bool,
    /// `None` if nothing moves between rows.
    between: Option<Box<Between<V>>>,
}

/// The formulas of one row.
#[derive(Clone)]
pub(super) struct Row<V> {
    pub numbers: Numbers,
    /// The atoms, and then the formulas inside them.
    pub formulas: Box<[V]>,
    /// Each with the place of its result.
    pub logic: Box<[(usize, Logic)]>,
    guards: Guards,
    /// By place in `formulas`; empty but for predicates that can be undefined.
    texts: Box<[Box<str>]>,
}

impl<V: Truth<f64>> Atoms<V> {
    #[cfg(feature = "columns")]
    pub(crate) fn new(
        dag: &Dag,
        atoms: &[NodeId],
        compiled: Option<Read<V>>,
        state_limit: usize,
    ) -> Self {
        Self::with_places(dag, atoms, compiled, state_limit).0
    }

    /// With the place of each term among the numbers.
    pub(super) fn with_places(
        dag: &Dag,
        atoms: &[NodeId],
        compiled: Option<Read<V>>,
        state_limit: usize,
    ) -> (Self, Vec<usize>) {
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
        let may_be_plain = !dag.single_precision && !numbers.is_special();
        let own = Self {
            between: Between::new(dag, &numbers, &number_at, &formulas).map(Box::new),
            plain: may_be_plain
                .then(|| Plain::new(&logic, atoms.len(), &constants, dag.signals.len()))
                .flatten()
                // Generated code is quicker, but for the call.
                .filter(|plain| compiled.is_none() || plain.is_short()),
            has_params: !dag.params.is_empty(),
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
        };
        (own, number_at)
    }

    /// Turns [`Plain`] off.
    pub(super) fn drop_plain(&mut self) {
        self.plain = None;
    }

    /// Whether `try_read` can read a row.
    pub(super) fn need_only_signals(&self) -> bool {
        !self.has_params && (self.plain.is_some() || self.compiled.is_some())
    }

    /// The only atom, if it is limits on the only signal.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn only_limits(&self) -> Option<&Limits> {
        match &self.plain {
            Some(Plain::One(only)) => Some(only),
            Some(Plain::Many(..)) | None => None,
        }
    }

    /// `read`, for atoms that need only signals. It does not say why it fails.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn try_read(&mut self, time: Time, signals: &[f64]) -> bool {
        let formulas = &mut *self.row.formulas;
        match (&self.plain, self.compiled) {
            (Some(plain), _) => plain.compute(signals, formulas),
            (None, Some(read)) => read(time, signals, &[], formulas).is_ok(),
            (None, None) => false,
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

    /// Computes the atoms of a row. It changes nothing that a later row depends on.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn read(&mut self, row: Given<'_>) -> Refusable {
        let plain = self.plain.as_ref().filter(|_| self.compiled.is_none());
        if plain.is_some_and(|plain| plain.compute(row.signals, &mut self.row.formulas)) {
            return Ok(());
        }
        self.compute_in_full(row)
    }

    /// Those of the row last read.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn of_row(&self) -> &[V] {
        &self.row.formulas[..self.atoms]
    }

    /// Whether there can be moments before the next row.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn are_moving(&self) -> bool {
        self.between.as_ref().is_some_and(|it| it.has_row())
    }

    /// Whether the next row's numbers depend on those moments.
    pub(super) fn waits_for_moments(&self) -> bool {
        (self.between.as_ref()).is_some_and(|it| it.has_row() && it.is_nested)
    }

    /// Reads a row if it need not wait for the moments before it, and else only checks its signals.
    pub(super) fn read_ahead(&mut self, row: Given<'_>) -> Refusable {
        match self.waits_for_moments() {
            true => self.row.numbers.load::<false>(row),
            false => self.read(row),
        }
    }

    /// Goes on to the next moment, if there is one through `last`, and gives the atoms there.
    /// With `before_row`, the row at the tick after `last` has been read ahead.
    #[inline]
    pub(super) fn next_moment(&mut self, last: Time, before_row: bool) -> Option<(Time, &[V])> {
        let between = self.between.as_mut()?;
        if before_row && between.is_clear_through(last, &self.row.numbers.values) {
            return None;
        }
        let time = between.next(last, before_row, &mut self.memory, &mut self.row.guards)?;
        Some((time, &between.formulas[..self.atoms]))
    }

    pub(super) fn take_undefined(&mut self) -> Option<StepError<String>> {
        Some(match self.between.as_mut()?.take_undefined()? {
            (Keeps::Operands(function, _), time) => StepError::UndefinedOperand {
                function: owned(&self.row.numbers.past_texts[function]),
                time,
            },
            (Keeps::Predicate(_, place), time) => StepError::NanMargin {
                predicate: owned(&self.row.texts[place]),
                time,
            },
            (Keeps::Condition(_), _) => unreachable!("a condition passes on that it is undefined"),
        })
    }

    pub(super) fn between(&self) -> Option<&Between<V>> {
        self.between.as_deref()
    }

    /// Those of the row last read.
    pub(super) fn numbers(&mut self) -> &mut Numbers {
        &mut self.row.numbers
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
        if let Some(between) = &mut self.between {
            between.take_row(time, &self.row.numbers, &self.row.formulas, &self.memory);
        }
    }

    pub(super) fn set_first_ages(&mut self, ages: &[i64]) {
        self.memory.set_first_ages(ages);
    }

    pub(super) fn reset(&mut self) {
        self.memory.reset();
        self.between.iter_mut().for_each(|it| it.reset());
    }

    pub(super) fn add_usage(&self, usage: &mut Usage) {
        self.memory.add_usage(usage);
        usage.heap_bytes += self.plain.as_ref().map_or(0, Plain::heap_bytes)
            + self.between.as_ref().map_or(0, |it| it.heap_bytes())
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
            self.numbers.refuses != Refuses::All || self.judge::<true>()
        } else {
            self.numbers.compute::<false>(row, past)?;
            self.numbers.refuses != Refuses::All || self.judge::<false>()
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

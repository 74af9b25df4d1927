//! The interpreter's predicates, and the other formulas that need only the present row.

use alloc::{boxed::Box, string::String, vec, vec::Vec};

use mstlo_spec::dag::{BinaryOp, Comparison, Dag, Node, NodeId, Term, UnaryOp};

use super::{compiled::Read, logic::Logic, plain::Plain};
use crate::{
    StepError, Time,
    dynamic::row_engine::Refusable,
    values::lattice::{Number, Truth},
    values::predicates,
};

/// Computes a number from earlier ones.
#[derive(Clone, Copy)]
enum Arithmetic {
    Unary(UnaryOp, usize),
    Binary(BinaryOp, usize, usize),
}

#[derive(Clone)]
pub(super) struct Atoms<V> {
    /// The signals, the params, and then the other terms.
    numbers: Box<[f64]>,
    /// The atoms, and then the formulas inside them.
    formulas: Box<[V]>,
    /// Each with the place of its result.
    arithmetic: Box<[(usize, Arithmetic)]>,
    logic: Box<[(usize, Logic)]>,
    atoms: usize,
    compiled: Option<Read<V>>,
    single_precision: bool,
    /// A shorter way to the same values, where there is one.
    plain: Option<Plain>,
    signal_names: Box<[Box<str>]>,
    /// By place in `formulas`; empty but for predicates.
    predicate_texts: Box<[Box<str>]>,
}

impl<V: Truth<f64>> Atoms<V> {
    pub(super) fn new(dag: &Dag, atoms: &[NodeId], compiled: Option<Read<V>>) -> Self {
        let signals = dag.signals.len();
        let mut numbers = vec![0.0; signals + dag.params.len()];
        let mut arithmetic = Vec::new();
        let mut number_at: Vec<usize> = Vec::with_capacity(dag.terms.len());
        for &term in &dag.terms {
            let place = numbers.len();
            let mut add = |value: f64, step: Option<Arithmetic>| {
                numbers.push(rounded(value, dag.single_precision));
                arithmetic.extend(step.map(|step| (place, step)));
                place
            };
            number_at.push(match term {
                Term::Signal(signal) => signal,
                Term::Param(param) => signals + param,
                Term::Const(value) => add(value, None),
                Term::Unary(op, x) => add(0.0, Some(Arithmetic::Unary(op, number_at[x]))),
                Term::Binary(op, x, y) => add(
                    0.0,
                    Some(Arithmetic::Binary(op, number_at[x], number_at[y])),
                ),
            });
        }
        let mut logic = Vec::new();
        let mut predicate_texts = vec![Box::default(); atoms.len()];
        let mut formula_at: Vec<Option<usize>> = vec![None; dag.nodes.len()];
        for (id, &node) in dag.nodes.iter().enumerate() {
            let Some(step) = logic_of(node, &number_at, &formula_at) else {
                continue;
            };
            let place = atoms.binary_search(&id).unwrap_or_else(|_| {
                predicate_texts.push(Box::default());
                predicate_texts.len() - 1
            });
            if matches!(node, Node::Compare(..)) {
                predicate_texts[place] = dag.describe(id).into();
            }
            formula_at[id] = Some(place);
            logic.push((place, step));
        }
        let mut constants = vec![None; numbers.len()];
        for (term, &place) in dag.terms.iter().zip(&number_at) {
            if let Term::Const(value) = *term {
                constants[place] = Some(value);
            }
        }
        let may_be_plain = compiled.is_none() && !dag.single_precision;
        Self {
            plain: may_be_plain
                .then(|| Plain::new(&logic, &constants, signals))
                .flatten(),
            numbers: numbers.into(),
            formulas: vec![V::BOTTOM; predicate_texts.len()].into(),
            arithmetic: arithmetic.into(),
            logic: logic.into(),
            atoms: atoms.len(),
            compiled,
            single_precision: dag.single_precision,
            signal_names: dag.signals.iter().map(|s| s.name.as_str().into()).collect(),
            predicate_texts: predicate_texts.into(),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn compute<const SINGLE: bool>(
        &mut self,
        time: Time,
        signals: &[f64],
        params: &[f64],
    ) -> Refusable {
        let numbers = &mut *self.numbers;
        for (place, &value) in signals.iter().enumerate() {
            if value.is_nan() {
                let signal = owned(&self.signal_names[place]);
                return Err(StepError::NanSignal { signal, time });
            }
            numbers[place] = rounded(value, SINGLE);
        }
        for (number, &value) in numbers[signals.len()..].iter_mut().zip(params) {
            *number = rounded(value, SINGLE);
        }
        for &(place, step) in &*self.arithmetic {
            numbers[place] = rounded(step.apply(numbers), SINGLE);
        }
        let formulas = &mut *self.formulas;
        for &(place, step) in &*self.logic {
            let Some(value) = step.apply::<V, SINGLE>(numbers, formulas) else {
                let predicate = owned(&self.predicate_texts[place]);
                return Err(StepError::NanMargin { predicate, time });
            };
            formulas[place] = value;
        }
        Ok(())
    }

    #[inline(never)]
    fn compute_in_full(&mut self, time: Time, signals: &[f64], params: &[f64]) -> Refusable {
        match self.compiled {
            Some(read) => read(time, signals, params, &mut self.formulas)
                .map_err(|error| error.map_name(owned)),
            None if self.single_precision => self.compute::<true>(time, signals, params),
            None => self.compute::<false>(time, signals, params),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn read(
        &mut self,
        time: Time,
        signals: &[f64],
        params: &[f64],
    ) -> Result<&[V], StepError<String>> {
        let plain = self.plain.as_ref();
        if !plain.is_some_and(|plain| plain.compute(signals, &mut self.formulas)) {
            self.compute_in_full(time, signals, params)?;
        }
        Ok(&self.formulas[..self.atoms])
    }

    pub(super) fn heap_bytes(&self) -> usize {
        let texts = self.signal_names.iter().chain(&self.predicate_texts);
        texts
            .map(|text| size_of_val(text) + text.len())
            .sum::<usize>()
            + self.plain.as_ref().map_or(0, Plain::heap_bytes)
            + size_of_val(&*self.numbers)
            + size_of_val(&*self.formulas)
            + size_of_val(&*self.arithmetic)
            + size_of_val(&*self.logic)
    }
}

impl Arithmetic {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn apply(self, numbers: &[f64]) -> f64 {
        match self {
            Self::Unary(UnaryOp::Neg, x) => -numbers[x],
            Self::Unary(UnaryOp::Abs, x) => numbers[x].magnitude(),
            Self::Unary(UnaryOp::Sqrt, x) => numbers[x].root(),
            Self::Binary(op, x, y) => {
                let (x, y) = (numbers[x], numbers[y]);
                match op {
                    BinaryOp::Add => x + y,
                    BinaryOp::Sub => x - y,
                    BinaryOp::Mul => x * y,
                    BinaryOp::Div => x / y,
                    BinaryOp::Min => x.lesser(y),
                    BinaryOp::Max => x.greater(y),
                }
            }
        }
    }
}

impl Logic {
    /// `None` if a margin is NaN.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn apply<V: Truth<f64>, const SINGLE: bool>(
        self,
        numbers: &[f64],
        formulas: &[V],
    ) -> Option<V> {
        let judge = |(margin, holds): (f64, bool)| {
            (!margin.is_nan()).then(|| V::judge(rounded(margin, SINGLE), holds))
        };
        match self {
            Self::Greater(x, y) => judge(predicates::greater(numbers[x], numbers[y])),
            Self::AtLeast(x, y) => judge(predicates::at_least(numbers[x], numbers[y])),
            Self::Equal(x, y) => judge(predicates::equal(numbers[x], numbers[y])),
            Self::Unequal(x, y) => judge(predicates::unequal(numbers[x], numbers[y])),
            Self::NonZero(x) => Some(V::of(numbers[x] != 0.0)),
            Self::Const(truth) => Some(V::of(truth)),
            Self::Not(p) => Some(formulas[p].not()),
            Self::And(p, q) => Some(formulas[p].and(formulas[q])),
            Self::Or(p, q) => Some(formulas[p].or(formulas[q])),
        }
    }
}

/// `None` for a formula with a temporal operator.
fn logic_of(node: Node, number_at: &[usize], formula_at: &[Option<usize>]) -> Option<Logic> {
    Some(match node {
        Node::Const(truth) => Logic::Const(truth),
        Node::NonZero(signal) => Logic::NonZero(signal),
        Node::Compare(comparison, x, y) => {
            let (x, y) = (number_at[x], number_at[y]);
            match comparison {
                Comparison::Gt => Logic::Greater(x, y),
                Comparison::Ge => Logic::AtLeast(x, y),
                Comparison::Lt => Logic::Greater(y, x),
                Comparison::Le => Logic::AtLeast(y, x),
                Comparison::Eq => Logic::Equal(x, y),
                Comparison::Ne => Logic::Unequal(x, y),
            }
        }
        Node::Not(p) => Logic::Not(formula_at[p]?),
        Node::And(p, q) => Logic::And(formula_at[p]?, formula_at[q]?),
        Node::Or(p, q) => Logic::Or(formula_at[p]?, formula_at[q]?),
        _ => return None,
    })
}

/// A double has over twice the digits of an `f32`, so rounding its result gives the `f32` one.
#[cfg_attr(not(debug_assertions), inline(always))]
fn rounded(value: f64, single_precision: bool) -> f64 {
    if single_precision {
        f64::from(value as f32)
    } else {
        value
    }
}

#[cold]
#[inline(never)]
fn owned(name: &str) -> String {
    name.into()
}

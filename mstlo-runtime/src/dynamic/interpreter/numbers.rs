//! The number expressions of one row, and the checks of its inputs.

use alloc::{boxed::Box, string::String, vec, vec::Vec};

use mstlo_spec::dag::{BinaryOp, Dag, Guards, SignalKind, Term, UnaryOp};

use crate::{
    StepError, Time,
    dynamic::{
        operations::{binary_in, rounded, unary_in},
        row_engine::Refusable,
    },
    values::math,
};

/// Computes a number from earlier ones.
#[derive(Clone, Copy)]
enum Arithmetic {
    Unary(UnaryOp, usize),
    Binary(BinaryOp, usize, usize),
    If(usize, usize, usize),
    /// Which function of the past, and its operand.
    Past(usize, usize),
}

#[derive(Clone)]
pub(super) struct Numbers {
    /// The signals, the params, and then the other terms.
    pub values: Box<[f64]>,
    pub single_precision: bool,
    /// Each with the place of its result.
    arithmetic: Box<[(usize, Arithmetic)]>,
    /// The names of the signals that must not be NaN, which come first.
    signals: Box<[Box<str>]>,
    /// The signals with states, and their codes in rising order.
    labelled: Box<[(usize, Box<[f64]>)]>,
    /// The places of the params that are read, each with the text of a predicate that reads it.
    params: Box<[(usize, Box<str>)]>,
    can_hide_nan: bool,
    past_texts: Box<[Box<str>]>,
}

impl Numbers {
    /// With the place of each term.
    pub fn new(dag: &Dag, guards: &Guards) -> (Self, Vec<usize>) {
        let signals = dag.signals.len();
        let mut values = vec![0.0; signals + dag.params.len()];
        let (mut arithmetic, mut past_texts) = (Vec::new(), Vec::new());
        let mut at: Vec<usize> = Vec::with_capacity(dag.terms.len());
        for (id, &term) in dag.terms.iter().enumerate() {
            let place = values.len();
            let mut add = |value: f64, step: Option<Arithmetic>| {
                values.push(value);
                arithmetic.extend(step.map(|step| (place, step)));
                place
            };
            at.push(match term {
                Term::Signal(signal) => signal,
                Term::Param(param) => signals + param,
                Term::Const(value) => add(dag.rounded(value), None),
                Term::Unary(op, x) => add(0.0, Some(Arithmetic::Unary(op, at[x]))),
                Term::Binary(op, x, y) => add(0.0, Some(Arithmetic::Binary(op, at[x], at[y]))),
                Term::If(p, x, y) => add(0.0, Some(Arithmetic::If(at[p], at[x], at[y]))),
                Term::Past(_, x, _) => {
                    past_texts.push(dag.describe_term(id).into());
                    add(0.0, Some(Arithmetic::Past(past_texts.len() - 1, at[x])))
                }
            });
        }
        let inputs = || dag.signals.iter().take_while(|signal| !signal.is_derived);
        let labelled = inputs().enumerate().filter(|it| it.1.is_labelled());
        let params = guards.params.iter();
        let numbers = Self {
            values: values.into(),
            single_precision: dag.single_precision,
            arithmetic: arithmetic.into(),
            signals: inputs().map(|signal| signal.name.as_str().into()).collect(),
            labelled: labelled
                .map(|(place, signal)| (place, codes(&signal.kind)))
                .collect(),
            params: params
                .map(|&(param, reader)| (signals + param, dag.describe(reader).into()))
                .collect(),
            can_hide_nan: guards.can_hide_nan,
            past_texts: past_texts.into(),
        };
        (numbers, at)
    }

    /// Whether a row needs more than the check for NaN, and arithmetic on that row alone.
    pub fn is_special(&self) -> bool {
        !self.labelled.is_empty() || !self.past_texts.is_empty()
    }

    /// `past` gives the value of a function of the past, from its index and its operand.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn compute<const SINGLE: bool>(
        &mut self,
        time: Time,
        signals: &[f64],
        params: &[f64],
        past: impl Fn(usize, f64) -> f64,
    ) -> Refusable {
        for (place, &value) in signals.iter().enumerate() {
            if value.is_nan()
                && let Some(name) = self.signals.get(place)
            {
                return Err(StepError::NanSignal {
                    signal: owned(name),
                    time,
                });
            }
            self.values[place] = rounded(value, SINGLE);
        }
        for (place, codes) in &*self.labelled {
            let value = signals[*place];
            if codes.get(codes.partition_point(|&code| code < value)) != Some(&value) {
                return Err(StepError::NotAState {
                    signal: owned(&self.signals[*place]),
                    time,
                });
            }
        }
        for (number, &value) in self.values[signals.len()..].iter_mut().zip(params) {
            *number = rounded(value, SINGLE);
        }
        if self.can_hide_nan {
            self.check_params(time)?;
        }
        let values = &mut *self.values;
        for &(place, step) in &*self.arithmetic {
            values[place] = match step {
                Arithmetic::Unary(op, x) => unary_in(SINGLE, op, values[x]),
                Arithmetic::Binary(op, x, y) => binary_in(SINGLE, op, values[x], values[y]),
                Arithmetic::If(p, x, y) => math::choose(values[p], values[x], values[y]),
                Arithmetic::Past(index, x) if values[x].is_nan() => {
                    let function = owned(&self.past_texts[index]);
                    return Err(StepError::UndefinedOperand { function, time });
                }
                Arithmetic::Past(index, x) => rounded(past(index, values[x]), SINGLE),
            };
        }
        Ok(())
    }

    pub fn check_params(&self, time: Time) -> Refusable {
        match self
            .params
            .iter()
            .find(|(place, _)| self.values[*place].is_nan())
        {
            Some((_, predicate)) => Err(StepError::NanMargin {
                predicate: owned(predicate),
                time,
            }),
            None => Ok(()),
        }
    }

    pub fn heap_bytes(&self) -> usize {
        let params = self.params.iter().map(|(_, text)| text.len());
        let codes = self.labelled.iter().map(|(_, codes)| size_of_val(&**codes));
        text_bytes(&self.signals)
            + text_bytes(&self.past_texts)
            + params.chain(codes).sum::<usize>()
            + size_of_val(&*self.params)
            + size_of_val(&*self.labelled)
            + size_of_val(&*self.values)
            + size_of_val(&*self.arithmetic)
    }
}

fn codes(kind: &SignalKind) -> Box<[f64]> {
    let mut codes: Box<[f64]> = match kind {
        SignalKind::State(states) => states.states.iter().map(|it| it.code.into()).collect(),
        SignalKind::Text(texts) => (0..=texts.len()).map(|code| code as f64).collect(),
        SignalKind::Number | SignalKind::Bool => [0.0, 1.0].into(),
    };
    codes.sort_unstable_by(f64::total_cmp);
    codes
}

pub(super) fn text_bytes(texts: &[Box<str>]) -> usize {
    size_of_val(texts) + texts.iter().map(|text| text.len()).sum::<usize>()
}

#[cold]
#[inline(never)]
pub(super) fn owned(name: &str) -> String {
    name.into()
}

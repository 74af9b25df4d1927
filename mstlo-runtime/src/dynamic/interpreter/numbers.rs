//! The number expressions of one row, and the checks of its inputs.

use alloc::{boxed::Box, string::String, vec, vec::Vec};

use mstlo_spec::dag::{BinaryOp, Dag, Guards, Half, Integer, SignalKind, Term, UnaryOp};

use crate::{
    StepError, Time,
    dynamic::{
        operations::{binary_in, rounded, unary_in},
        row_engine::{Given, Refusable},
    },
    values::{math, predicates::has_sample},
};

/// Computes a number from earlier ones.
#[derive(Clone, Copy)]
pub(super) enum Arithmetic {
    Unary(UnaryOp, usize),
    Binary(BinaryOp, usize, usize),
    If(usize, usize, usize),
    /// Which function of the past, and its two operands.
    Past(usize, usize, usize),
}

impl Arithmetic {
    /// `past` gives the value of a function of the past, from its index and its operands.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn value(
        self,
        is_single: bool,
        values: &[f64],
        past: impl FnOnce(usize, f64, f64) -> f64,
    ) -> f64 {
        match self {
            Self::Unary(op, x) => unary_in(is_single, op, values[x]),
            Self::Binary(op, x, y) => binary_in(is_single, op, values[x], values[y]),
            Self::If(p, x, y) => math::choose(values[p], values[x], values[y]),
            Self::Past(index, x, p) => rounded(past(index, values[x], values[p]), is_single),
        }
    }
}

/// The faults for which a row is refused.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Refuses {
    All,
    /// All but undefined predicates.
    Operands,
    /// None. A function of the past is told 0 for what is undefined.
    #[cfg(feature = "columns")]
    Nothing,
}

impl Refuses {
    fn operands(self) -> bool {
        matches!(self, Self::All | Self::Operands)
    }
}

/// A number that is read from the row, beside its signals and params.
#[derive(Clone)]
enum Reading {
    Half(usize, Half),
    /// The condition that one of these signals has a sample.
    HasSample(Box<[usize]>),
}

/// The values that a signal can have.
#[derive(Clone)]
enum Type {
    /// In rising order.
    Codes(Box<[f64]>),
    Integer(Integer),
}

#[derive(Clone)]
pub(super) struct Numbers {
    /// The signals, the params, and then the other terms.
    pub values: Box<[f64]>,
    pub single_precision: bool,
    pub refuses: Refuses,
    /// Each with the place of its result.
    pub arithmetic: Box<[(usize, Arithmetic)]>,
    /// The names of the signals that must not be NaN, which come first.
    signals: Box<[Box<str>]>,
    /// By signal. Without a sample, the value of any other is not looked at.
    needs_value: Box<[bool]>,
    /// The signals that cannot be any number.
    typed: Box<[(usize, Type)]>,
    /// Each with the place of its result.
    readings: Box<[(usize, Reading)]>,
    /// The places of the two operands of each function of the past.
    operands: Box<[[usize; 2]]>,
    /// The places of the params that are read, each with the text of a predicate that reads it.
    params: Box<[(usize, Box<str>)]>,
    can_hide_nan: bool,
    pub past_texts: Box<[Box<str>]>,
}

impl Numbers {
    /// With the place of each term.
    pub fn new(dag: &Dag, guards: &Guards) -> (Self, Vec<usize>) {
        let signals = dag.signals.len();
        let mut values = vec![0.0; signals + dag.params.len()];
        let (mut arithmetic, mut past_texts) = (Vec::new(), Vec::new());
        let (mut readings, mut operands) = (Vec::new(), Vec::new());
        let mut at: Vec<usize> = Vec::with_capacity(dag.terms.len());
        let mut add = |value: f64| {
            values.push(value);
            values.len() - 1
        };
        for (id, &term) in dag.terms.iter().enumerate() {
            let place = match term {
                Term::Signal(signal) => signal,
                Term::Param(param) => signals + param,
                Term::Const(value) => add(dag.rounded(value)),
                Term::Half(..)
                | Term::Unary(..)
                | Term::Binary(..)
                | Term::If(..)
                | Term::Past(..)
                | Term::Since(..)
                | Term::Sampled(_)
                | Term::Age(_) => add(0.0),
            };
            at.push(place);
            let step = match term {
                Term::Signal(_) | Term::Param(_) | Term::Const(_) => continue,
                Term::Half(signal, half) => {
                    readings.push((place, Reading::Half(signal, half)));
                    continue;
                }
                Term::Unary(op, x) => Arithmetic::Unary(op, at[x]),
                Term::Binary(op, x, y) => Arithmetic::Binary(op, at[x], at[y]),
                Term::If(p, x, y) => Arithmetic::If(at[p], at[x], at[y]),
                Term::Past(..) | Term::Since(..) | Term::Sampled(_) | Term::Age(_) => {
                    let mut own = term.operands().map(|x| at[x]);
                    let [x, p] = [(); 2].map(|()| own.next().unwrap_or_else(|| add(0.0)));
                    let samples = dag.samples_of(id).map(Vec::into_boxed_slice);
                    readings.extend(samples.map(|signals| (p, Reading::HasSample(signals))));
                    past_texts.push(dag.describe_term(id).into());
                    operands.push([x, p]);
                    Arithmetic::Past(operands.len() - 1, x, p)
                }
            };
            arithmetic.push((place, step));
        }
        let inputs = || dag.signals.iter().take_while(|signal| !signal.is_derived);
        let typed = inputs()
            .enumerate()
            .filter_map(|(place, signal)| match signal.integer {
                Some(integer) if signal.used => Some((place, Type::Integer(integer))),
                _ => (signal.is_labelled()).then(|| (place, Type::Codes(codes(&signal.kind)))),
            });
        let params = guards.params.iter();
        let numbers = Self {
            values: values.into(),
            single_precision: dag.single_precision,
            refuses: Refuses::All,
            arithmetic: arithmetic.into(),
            signals: inputs().map(|signal| signal.name.as_str().into()).collect(),
            needs_value: dag.needs_value().into(),
            typed: typed.collect(),
            readings: readings.into(),
            operands: operands.into(),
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
        !self.typed.is_empty() || !self.past_texts.is_empty()
    }

    /// What the function of the past at `index` is told.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn operands(&self, index: usize) -> (f64, bool) {
        let [x, p] = self.operands[index];
        (self.values[x], self.values[p] == 1.0)
    }

    /// The places of the conditions that signals have a sample, which between rows are false.
    pub fn sample_places(&self) -> impl Iterator<Item = usize> {
        let samples = self
            .readings
            .iter()
            .filter(|it| matches!(it.1, Reading::HasSample(_)));
        samples.map(|it| it.0)
    }

    /// Checks the signals of a row, and takes them and its params.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn load<const SINGLE: bool>(&mut self, row: Given<'_>) -> Refusable {
        let Given {
            time,
            signals,
            params,
            ..
        } = row;
        let is_read = |place: usize| {
            self.refuses.operands() && (self.needs_value[place] || row.is_sampled(place))
        };
        for (place, &value) in signals.iter().enumerate() {
            if value.is_nan()
                && let Some(name) = self.signals.get(place)
                && is_read(place)
            {
                return Err(StepError::NanSignal {
                    signal: owned(name),
                    time,
                });
            }
            self.values[place] = rounded(value, SINGLE);
        }
        for (place, kind) in &*self.typed {
            let value = signals[*place];
            let fits = match kind {
                Type::Codes(codes) => {
                    codes.get(codes.partition_point(|&code| code < value)) == Some(&value)
                }
                Type::Integer(integer) => integer.accepts(value),
            };
            if !fits && is_read(*place) {
                let signal = owned(&self.signals[*place]);
                return Err(match kind {
                    Type::Codes(_) => StepError::NotAState { signal, time },
                    Type::Integer(_) => StepError::NotAnInteger { signal, time },
                });
            }
        }
        for (place, reading) in &*self.readings {
            self.values[*place] = match reading {
                Reading::Half(signal, half) => half.of(signals[*signal]),
                Reading::HasSample(signals) => has_sample(row.sampled, signals).into(),
            };
        }
        for (number, &value) in self.values[signals.len()..].iter_mut().zip(params) {
            *number = rounded(value, SINGLE);
        }
        Ok(())
    }

    /// `past` gives the value of a function of the past, from its index and its operands.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn compute<const SINGLE: bool>(
        &mut self,
        row: Given<'_>,
        past: impl Fn(usize, f64, bool) -> f64,
    ) -> Refusable {
        self.load::<SINGLE>(row)?;
        if self.can_hide_nan {
            self.check_params(row.time)?;
        }
        let values = &mut *self.values;
        for &(place, step) in &*self.arithmetic {
            if let Arithmetic::Past(index, x, p) = step
                && (values[x].is_nan() || values[p].is_nan())
            {
                if self.refuses.operands() {
                    let (function, time) = (owned(&self.past_texts[index]), row.time);
                    return Err(StepError::UndefinedOperand { function, time });
                }
                (values[x], values[p]) = [x, p]
                    .map(|it| if values[it].is_nan() { 0.0 } else { values[it] })
                    .into();
            }
            values[place] = step.value(SINGLE, values, |index, x, p| past(index, x, p == 1.0));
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
        let codes = self.typed.iter().map(|(_, kind)| match kind {
            Type::Codes(codes) => size_of_val(&**codes),
            Type::Integer(_) => 0,
        });
        let lists = self.readings.iter().map(|(_, reading)| match reading {
            Reading::HasSample(signals) => size_of_val(&**signals),
            Reading::Half(..) => 0,
        });
        text_bytes(&self.signals)
            + text_bytes(&self.past_texts)
            + params.chain(codes).chain(lists).sum::<usize>()
            + size_of_val(&*self.params)
            + size_of_val(&*self.typed)
            + size_of_val(&*self.needs_value)
            + size_of_val(&*self.readings)
            + size_of_val(&*self.operands)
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

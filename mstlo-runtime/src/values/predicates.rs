//! Comparisons, each as its margin and its exact Boolean. `<` and `<=` swap the operands.

use crate::{
    StepError, Time,
    values::{
        guards::Shown,
        lattice::{Lattice, Number, Truth},
        math::Math,
    },
};

/// `x > y`
#[inline(always)]
pub fn greater<N: Number>(x: N, y: N) -> (N, bool) {
    (x - y, x > y)
}

/// `x >= y`
#[inline(always)]
pub fn at_least<N: Number>(x: N, y: N) -> (N, bool) {
    (x - y, x >= y)
}

/// `x == y`
#[inline(always)]
pub fn equal<N: Number>(x: N, y: N) -> (N, bool) {
    (-(x - y).magnitude(), x == y)
}

/// `x != y`
#[inline(always)]
pub fn unequal<N: Number>(x: N, y: N) -> (N, bool) {
    ((x - y).magnitude(), x != y)
}

/// A number alone, which is true where it is not 0.
#[inline(always)]
pub fn flag<N: Math>(x: N) -> (N, bool) {
    let holds = x != N::ZERO;
    (if x.is_nan() { x } else { Lattice::of(holds) }, holds)
}

/// The value of a comparison whose margin cannot be NaN.
#[inline(always)]
pub fn judge<N, V: Truth<N>>((margin, holds): (N, bool)) -> V {
    V::judge(margin, holds)
}

/// The value of a comparison, unless its margin is NaN.
#[inline(always)]
pub fn try_judge<N: Number, V: Truth<N>>(
    comparison: (N, bool),
    predicate: &'static str,
    time: Time,
) -> Result<V, StepError> {
    match comparison.0.is_nan() {
        true => Err(StepError::NanMargin { predicate, time }),
        false => Ok(judge(comparison)),
    }
}

/// A guarded comparison. If it is undefined it is false with a margin of 0, which its guard overrides.
#[inline(always)]
pub fn guarded<N: Math>((margin, holds): (N, bool)) -> (N, bool) {
    match margin.is_nan() {
        true => (N::ZERO, false),
        false => (margin, holds),
    }
}

/// The value of a [`guarded`] comparison.
#[inline(always)]
pub fn judge_guarded<N: Math, V: Truth<N>>(comparison: (N, bool)) -> V {
    judge(guarded(comparison))
}

/// Refuses a row at which a property, or the operand of a temporal operator, is undefined.
#[inline(always)]
pub fn check_exposed(formula: Shown<&'static str>, time: Time) -> Result<(), StepError> {
    match formula {
        Shown::Undefined(predicate) => Err(StepError::NanMargin { predicate, time }),
        _ => Ok(()),
    }
}

/// Refuses a param that is NaN, in the name of a predicate that reads it.
#[inline(always)]
pub fn check_param<N: Number>(
    value: N,
    predicate: &'static str,
    time: Time,
) -> Result<(), StepError> {
    check_exposed(Shown::of(value.is_nan(), true, predicate), time)
}

/// Refuses NaN as the operand of a function of the past.
#[inline(always)]
pub fn check_operand<N: Number>(
    value: N,
    function: &'static str,
    time: Time,
) -> Result<(), StepError> {
    match value.is_nan() {
        true => Err(StepError::UndefinedOperand { function, time }),
        false => Ok(()),
    }
}

/// Whether one of `signals` has a sample. With no flags all do, and with no signals any row counts.
#[inline(always)]
pub fn has_sample(sampled: Option<&[bool]>, signals: &[usize]) -> bool {
    sampled.is_none_or(|flags| signals.is_empty() || signals.iter().any(|&signal| flags[signal]))
}

/// Refuses a signal that is NaN.
#[inline(always)]
pub fn check_signal<N: Number>(
    value: N,
    signal: &'static str,
    time: Time,
) -> Result<(), StepError> {
    match value.is_nan() {
        true => Err(StepError::NanSignal { signal, time }),
        false => Ok(()),
    }
}

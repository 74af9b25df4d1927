//! Comparisons, each as its margin and its exact Boolean. `<` and `<=` swap the operands.

use crate::{
    StepError, Time,
    values::lattice::{Number, Truth},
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

//! A shorter way to the atoms of most specs.

use alloc::{boxed::Box, vec, vec::Vec};

use super::logic::Logic;
use crate::values::{lattice::Truth, predicates};

/// A signal against a finite constant, by `<`, `<=`, `>` or `>=`: the usual predicate.
#[derive(Clone, Copy)]
pub(super) struct Threshold {
    signal: usize,
    constant: f64,
    /// 1 if the signal is to be the greater, else -1.
    sign: f64,
    is_strict: bool,
}

impl Threshold {
    /// `x > y` or `x >= y`, of two places among the numbers, where the signals come first.
    fn new(x: usize, y: usize, is_strict: bool, constants: &[Option<f64>]) -> Option<Self> {
        let (signal, other, sign) = if x < y { (x, y, 1.0) } else { (y, x, -1.0) };
        Some(Self {
            signal,
            constant: constants[other].filter(|constant| constant.is_finite())?,
            sign,
            is_strict,
        })
    }

    fn negated(self) -> Self {
        Self {
            sign: -self.sign,
            is_strict: !self.is_strict,
            ..self
        }
    }

    /// `None` if the signal's `value` is NaN.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn judge<V: Truth<f64>>(&self, value: f64) -> Option<V> {
        // The difference of two unequal floats is never 0, so its sign is the exact comparison.
        let margin = (value - self.constant) * self.sign;
        let holds = (margin > 0.0) | (!self.is_strict & (margin == 0.0));
        (!margin.is_nan()).then(|| V::judge(margin, holds))
    }
}

/// A threshold, or the `&&` of two: the only atom, of the only signal.
#[derive(Clone, Copy)]
pub(super) struct Limits(Threshold, Option<Threshold>);

impl Limits {
    /// `None` if the signal's `value` is NaN.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn judge<V: Truth<f64>>(&self, value: f64) -> Option<V> {
        let first: V = self.0.judge(value)?;
        match &self.1 {
            Some(second) => Some(first.and(second.judge(value)?)),
            None => Some(first),
        }
    }
}

/// The rest of a plain formula. Operands are places among the formulas, but for a flag's signal.
#[derive(Clone, Copy)]
pub(super) enum Other {
    Flag(usize),
    Not(usize),
    And(usize, usize),
    Or(usize, usize),
}

/// Atoms that are thresholds and flags joined by connectives, and so need no array of numbers.
#[derive(Clone)]
pub(super) enum Plain {
    One(Limits),
    /// Each with the place of its result.
    Many(Box<[(usize, Threshold)]>, Box<[(usize, Other)]>),
}

impl Plain {
    /// The first `atoms` places are the results. `None` if they need more than plain formulas, or
    /// if they would not see NaN in some signal.
    pub(super) fn new(
        logic: &[(usize, Logic)],
        atoms: usize,
        constants: &[Option<f64>],
        signals: usize,
    ) -> Option<Self> {
        let places = logic.iter().map(|&(place, _)| place + 1).max()?;
        let (mut by_place, mut others) = (vec![None; places], Vec::new());
        let mut is_needed: Vec<bool> = (0..places).map(|place| place < atoms).collect();
        for &(place, step) in logic {
            match step {
                Logic::Greater(x, y) | Logic::AtLeast(x, y) => {
                    let is_strict = matches!(step, Logic::Greater(..));
                    by_place[place] = Some(Threshold::new(x, y, is_strict, constants)?);
                }
                Logic::Not(p) if by_place[p].is_some() => {
                    by_place[place] = by_place[p].map(Threshold::negated);
                }
                Logic::NonZero(signal) => others.push((place, Other::Flag(signal))),
                Logic::Not(p) => others.push((place, Other::Not(p))),
                Logic::And(p, q) => others.push((place, Other::And(p, q))),
                Logic::Or(p, q) => others.push((place, Other::Or(p, q))),
                Logic::Equal(..) | Logic::Unequal(..) | Logic::Const(_) => return None,
            }
        }
        let mut is_read = vec![false; signals];
        for &(_, other) in &others {
            match other {
                Other::Flag(signal) => *is_read.get_mut(signal)? = true,
                Other::Not(p) => is_needed[p] = true,
                Other::And(p, q) | Other::Or(p, q) => (is_needed[p], is_needed[q]) = (true, true),
            }
        }
        let mut thresholds = Vec::new();
        for (place, threshold) in by_place.into_iter().enumerate() {
            // One that no atom needs must still be of a signal, since other numbers can be NaN.
            let Some(threshold) = threshold else { continue };
            let is_read = is_read.get_mut(threshold.signal)?;
            if is_needed[place] {
                *is_read = true;
                thresholds.push((place, threshold));
            }
        }
        (is_read.iter().all(|&read| read)).then(|| match (&*thresholds, &*others) {
            (&[(0, only)], []) => Self::One(Limits(only, None)),
            (&[(p, first), (q, second)], &[(0, Other::And(a, b))])
                if atoms == 1 && signals == 1 && (p, q) == (a.min(b), a.max(b)) =>
            {
                Self::One(Limits(first, Some(second)))
            }
            _ => Self::Many(thresholds.into(), others.into()),
        })
    }

    /// Whether it has no more than two comparisons, and no loop over connectives.
    pub(super) fn is_short(&self) -> bool {
        match self {
            Self::One(_) => true,
            Self::Many(thresholds, others) => thresholds.len() <= 2 && others.is_empty(),
        }
    }

    /// Returns false if a signal is NaN.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn compute<V: Truth<f64>>(&self, signals: &[f64], formulas: &mut [V]) -> bool {
        let (thresholds, others) = match self {
            Self::One(only) => return only.judge(signals[0]).map(|v| formulas[0] = v).is_some(),
            Self::Many(thresholds, others) => (thresholds, others),
        };
        for (place, threshold) in thresholds {
            match threshold.judge(signals[threshold.signal]) {
                Some(value) => formulas[*place] = value,
                None => return false,
            }
        }
        for &(place, other) in others {
            formulas[place] = match other {
                Other::Flag(signal) if signals[signal].is_nan() => return false,
                Other::Flag(signal) => predicates::judge(predicates::flag(signals[signal])),
                Other::Not(p) => formulas[p].not(),
                Other::And(p, q) => formulas[p].and(formulas[q]),
                Other::Or(p, q) => formulas[p].or(formulas[q]),
            };
        }
        true
    }

    pub(super) fn heap_bytes(&self) -> usize {
        match self {
            Self::One(_) => 0,
            Self::Many(thresholds, others) => size_of_val(&**thresholds) + size_of_val(&**others),
        }
    }
}

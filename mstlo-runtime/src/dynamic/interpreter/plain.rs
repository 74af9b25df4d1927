//! A shorter way to the atoms of most specs.

use alloc::{boxed::Box, vec, vec::Vec};

use super::logic::Logic;
use crate::values::{lattice::Truth, predicates};

/// A signal against a finite constant, by `<`, `<=`, `>` or `>=`: the usual predicate.
#[derive(Clone, Copy)]
struct Threshold {
    signal: usize,
    constant: f64,
    /// 1 if the signal is to be the greater, else -1.
    sign: f64,
    is_strict: bool,
    place: usize,
}

/// Atoms that are thresholds and flags joined by connectives, and so need no array of numbers.
#[derive(Clone)]
pub(super) struct Plain {
    thresholds: Box<[Threshold]>,
    /// The place of each signal that stands alone, and the signal.
    flags: Box<[(usize, usize)]>,
    connectives: Box<[(usize, Logic)]>,
}

impl Plain {
    /// `None` if the atoms need more, or if they would not see NaN in some signal.
    pub(super) fn new(
        logic: &[(usize, Logic)],
        constants: &[Option<f64>],
        signals: usize,
    ) -> Option<Self> {
        let (mut thresholds, mut flags, mut connectives) = (Vec::new(), Vec::new(), Vec::new());
        let mut is_read = vec![false; signals];
        for &(place, step) in logic {
            let (x, y, is_strict) = match step {
                Logic::Greater(x, y) => (x, y, true),
                Logic::AtLeast(x, y) => (x, y, false),
                Logic::Not(_) | Logic::And(..) | Logic::Or(..) => {
                    connectives.push((place, step));
                    continue;
                }
                Logic::NonZero(signal) => {
                    *is_read.get_mut(signal)? = true;
                    flags.push((place, signal));
                    continue;
                }
                _ => return None,
            };
            let (signal, other, sign) = if x < signals {
                (x, y, 1.0)
            } else {
                (y, x, -1.0)
            };
            let constant = constants[other].filter(|constant| constant.is_finite())?;
            *is_read.get_mut(signal)? = true;
            thresholds.push(Threshold {
                signal,
                constant,
                sign,
                is_strict,
                place,
            });
        }
        is_read.iter().all(|&read| read).then(|| Self {
            thresholds: thresholds.into(),
            flags: flags.into(),
            connectives: connectives.into(),
        })
    }

    /// Returns false if a signal is NaN.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn compute<V: Truth<f64>>(&self, signals: &[f64], formulas: &mut [V]) -> bool {
        for threshold in &*self.thresholds {
            // The difference of two unequal floats is never 0, so its sign is the exact comparison.
            let margin = (signals[threshold.signal] - threshold.constant) * threshold.sign;
            if margin.is_nan() {
                return false;
            }
            let holds = (margin > 0.0) | (!threshold.is_strict & (margin == 0.0));
            formulas[threshold.place] = V::judge(margin, holds);
        }
        for &(place, signal) in &*self.flags {
            if signals[signal].is_nan() {
                return false;
            }
            formulas[place] = predicates::judge(predicates::flag(signals[signal]));
        }
        for &(place, step) in &*self.connectives {
            formulas[place] = match step {
                Logic::And(p, q) => formulas[p].and(formulas[q]),
                Logic::Or(p, q) => formulas[p].or(formulas[q]),
                Logic::Not(p) => formulas[p].not(),
                _ => return false,
            };
        }
        true
    }

    pub(super) fn heap_bytes(&self) -> usize {
        size_of_val(&*self.thresholds) + size_of_val(&*self.flags) + size_of_val(&*self.connectives)
    }
}

//! What an evaluation gives.

use alloc::{string::String, vec::Vec};

use crate::StepError;

/// The values of a spec over a trace. `V` is `f64` for robustness and `bool` for satisfaction.
///
/// Element `k` of every array belongs to row `k`. With [`End::Open`](super::End::Open) a formula's
/// array stops before its first undecided row, so arrays can differ in length.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Evaluation<V> {
    /// The length of the trace.
    pub rows: usize,
    /// The properties, as declared.
    pub properties: Vec<Series<V>>,
    /// After [`with_lets`](super::Evaluator::with_lets), the `let`s that name a formula.
    pub formula_lets: Vec<Series<V>>,
    /// After [`with_lets`](super::Evaluator::with_lets), the `let`s that name a number.
    pub number_lets: Vec<Series<f64>>,
    /// The nodes given to [`with_nodes`](super::Evaluator::with_nodes), in that order.
    pub nodes: Vec<Vec<V>>,
    /// The terms given to [`with_terms`](super::Evaluator::with_terms), in that order.
    pub terms: Vec<Vec<f64>>,
    /// The first number that was undefined between two rows, where a value at a row could depend on
    /// it. What reads it kept its value.
    pub undefined: Option<StepError<String>>,
}

impl<V> Evaluation<V> {
    /// The values of the property with this name.
    pub fn property(&self, name: &str) -> Option<&[V]> {
        let series = self.properties.iter().find(|series| series.name == name)?;
        Some(&series.values)
    }
}

/// The values of a property or a `let`.
#[derive(Clone, Debug, PartialEq)]
pub struct Series<V> {
    /// Its name in the spec.
    pub name: String,
    /// Its value at each decided row.
    pub values: Vec<V>,
}

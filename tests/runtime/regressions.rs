//! Inputs on which an engine once differed from the naive reference.

use mstlo::prelude::*;
use mstlo_testkit::{Input, assert_agrees_on, lower};

use crate::support::{interpreter, secs};

/// Runs `rows` of `x, y, z`, a second apart, in each kind of time and each semantics.
fn assert_right(formula: &str, rows: &[[f64; 3]]) {
    fn check<S: Semantics>(text: &str, inputs: &[Input]) {
        let dag = lower(text);
        assert_agrees_on::<S>(text, &dag, &mut *interpreter::<S>(&dag), inputs);
    }
    let row = |(signals, second): (&[f64; 3], i64)| Input::Row {
        time: secs(second),
        signals: signals.to_vec(),
        params: Vec::new(),
    };
    let inputs: Vec<Input> = rows
        .iter()
        .zip(0..)
        .map(row)
        .chain([Input::Finish])
        .collect();
    for timing in ["period 1s;", "min_gap 1s;", ""] {
        let text = format!("{timing} signal x, y, z; property p = {formula};");
        in_every_semantics!(check(&text, &inputs));
    }
}

/// The until stays open for its own window and then for that of its left operand. A since that
/// forgot its operands any sooner took a true tick for a false one.
#[test]
fn since_over_an_until_whose_left_operand_looks_ahead() {
    let rows: Vec<_> = (0..24).map(|t| [1.0, f64::from(t == 8), 1.0]).collect();
    assert_right("(G[0, 7] z) S !((G[6, 6] x) U[0, 7] y)", &rows);
}

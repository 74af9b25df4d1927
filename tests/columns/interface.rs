//! What an evaluation gives beside the properties' values.

use mstlo::Spec;
use mstlo::{
    Time,
    columns::{End, Evaluator, Input, InstructionSet, Options, Violation, violations},
};

use crate::oracle::evaluator;

#[test]
fn lets_come_on_request_each_as_far_as_it_is_decided() {
    let text = "period 1s; signal x, spare; param limit = 1;
        let excess = x - $limit; let soon = F[0, 1] excess > 0;
        property p = G[0, 1] soon;";
    let input = Input::new().column("x", &[0.0, 3.0, 2.0, 1.0]);
    let plain = evaluator(text, End::Open);
    assert!(plain.robustness(&input).unwrap().formula_lets.is_empty());

    let result = (plain.with_lets().robustness(&input.param("limit", 2.0))).unwrap();
    assert_eq!(result.rows, 4);
    assert_eq!(result.property("p").unwrap(), [1.0, 0.0]);
    let ([soon], [excess]) = (&result.formula_lets[..], &result.number_lets[..]) else {
        panic!("{result:?}");
    };
    assert_eq!((&*soon.name, &*excess.name), ("soon", "excess"));
    assert_eq!(soon.values, [1.0, 1.0, 0.0]);
    assert_eq!(excess.values, [-2.0, 1.0, 0.0, -1.0]);
}

#[test]
fn terms_have_a_value_at_every_row_of_every_tile() {
    let evaluator = evaluator("period 1s; property p = H[0, 5] 2 * x > 1;", End::Open);
    let dag = evaluator.dag().clone();
    let term = |text| (0..dag.terms.len()).find(|&term| dag.describe_term(term) == text);
    let evaluator = evaluator.with_terms([term("2 * x").unwrap(), term("1").unwrap()]);
    let x: Vec<f64> = (0..3_000).map(f64::from).collect();
    let result = (evaluator.satisfaction(&Input::new().column("x", &x))).unwrap();
    let doubled = x.iter().map(|x| 2.0 * x).collect();
    assert_eq!(result.terms, [doubled, vec![1.0; 3_000]]);
}

#[test]
fn options_set_the_period_and_close_until() {
    let spec = Spec::parse("property p = x < 1 U[0, 1] x >= 1;").unwrap();
    let holds = |until_closed| {
        let options = Options {
            period: Some(Time::from_nanos(1_000_000_000)),
            until_closed,
            end: End::Open,
        };
        let evaluator = Evaluator::new(&spec, &options).unwrap();
        let result = evaluator.satisfaction(&Input::new().column("x", &[0.0, 1.0]));
        result.unwrap().properties.remove(0).values
    };
    assert_eq!((holds(false), holds(true)), (vec![true], vec![false]));
}

#[test]
fn violations_go_by_truth_and_not_by_sign() {
    let holds = [false, true, false, false, false, true, true, false];
    let robustness = [0.0, 0.0, -1.0, -3.0, -3.0, 2.0, 0.0, -0.5];
    let span = |first_row, last_row, worst_row, worst_margin| Violation {
        first_row,
        last_row,
        worst_row,
        worst_margin,
    };
    assert_eq!(
        violations(&holds, &robustness),
        [span(0, 0, 0, 0.0), span(2, 4, 3, -3.0), span(7, 7, 7, -0.5)]
    );
}

#[test]
fn the_default_instruction_set_is_the_widest() {
    let available = InstructionSet::available();
    assert_eq!(available[0].name(), InstructionSet::widest().name());
    assert_eq!(available[available.len() - 1].name(), "scalar");
}

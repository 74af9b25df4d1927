//! Input that cannot be evaluated.

use std::sync::atomic::{AtomicUsize, Ordering};

use mstlo::Spec;
use mstlo::columns::{End, Error, Evaluator, Input, Options};

use crate::oracle::evaluator;

/// The message, which both semantics must share.
fn refusal(text: &str, input: &Input) -> String {
    let evaluator = evaluator(text, End::Open);
    let error = evaluator.robustness(input).unwrap_err().to_string();
    let boolean_error = evaluator.satisfaction(input).unwrap_err().to_string();
    assert_eq!(error, boolean_error);
    error
}

#[test]
fn the_first_nan_is_named_by_signal_and_row() {
    let (mut x, mut y) = (vec![1.0; 5_000], vec![1.0; 5_000]);
    (x[4_999], y[4_998]) = (f64::NAN, f64::NAN);
    let input = Input::new().column("x", &x).column("y", &y);
    for formula in ["x > 0 && G[0, 9] min(y, 0) < 2", "x && y"] {
        assert_eq!(
            refusal(&format!("period 10ms; property p = {formula};"), &input),
            "row 4998: signal `y` is NaN at t=49.98s"
        );
    }
}

#[test]
fn a_nan_margin_names_its_predicate() {
    let input = Input::new().column("x", &[1.0, 0.0]).seconds(&[0.0, 2.5]);
    assert_eq!(
        refusal("property p = x / x > 0;", &input),
        "row 1: the margin of `x / x > 0` is NaN at t=2.5s; \
         guard it with a comparison that is false there, as in `v != 0 -> x / v > 2`"
    );
}

#[test]
fn times_follow_the_rules_of_streaming() {
    let at = |timing: &str, seconds: &[f64]| {
        let input = Input::new().column("x", &[1.0; 3]).seconds(seconds);
        refusal(&format!("{timing} property p = x > 0;"), &input)
    };
    assert_eq!(
        at("", &[0.0, 1.0, 1.0]),
        "row 2: time must rise, but t=1s is not after t=1s"
    );
    assert!(at("", &[2.0, 1.0, 0.0]).starts_with("row 1: time must rise"));
    assert!(at("min_gap 1s;", &[0.0, 1.0, 1.5]).starts_with("row 2: the row at t=1.5s is closer"));
    assert!(at("period 1s;", &[0.0, 1.3, 2.3]).starts_with("row 1: the gap from t=0s to t=1.3s"));
    assert!(at("", &[-9e9, 0.0, 9e9]).starts_with("row 2: t=9000000000s is too long after"));
    assert!(at("", &[0.0, f64::NAN, 2.0]).starts_with("row 1: the time NaN is not"));
}

#[test]
fn columns_must_be_there_and_of_one_length() {
    let text = "property p = speed > 0;";
    let speed = Input::new().column("speed", &[1.0]);
    assert_eq!(refusal(text, &speed), "give the rows' times, or a period");
    assert_eq!(
        refusal(text, &speed.nanos(&[0, 1])),
        "the column `speed` has 1 rows, but the trace has 2"
    );
    assert_eq!(
        refusal(text, &Input::new().column("sped", &[1.0]).nanos(&[0])),
        "there is no column for the signal `speed`; did you mean `sped`?"
    );
}

#[test]
fn variables_must_be_known_set_and_numbers() {
    let text = "period 1s; property p = x > $limit;";
    let input = || Input::new().column("x", &[1.0]);
    assert_eq!(
        refusal(text, &input()),
        "the variable `$limit` has no value"
    );
    assert_eq!(
        refusal(text, &input().param("limt", 1.0)),
        "the spec has no variable `$limt`; did you mean `$limit`?"
    );
    assert_eq!(
        refusal(text, &input().param("limit", f64::NAN)),
        "the variable `$limit` is NaN"
    );
}

#[test]
fn an_open_end_refuses_nested_unbounded_operators() {
    let spec = Spec::parse("property p = G (x > 0 -> F (y > 0));").unwrap();
    let errors = Evaluator::new(&spec, &Options::default()).unwrap_err();
    assert!(errors.to_string().contains("unbounded"), "{errors}");
}

#[test]
fn cancelling_stops_at_the_first_yes() {
    let steps: Vec<String> = (0..200).map(|k| format!("x > {k}")).collect();
    let text = format!("period 1s; property p = {};", steps.join(" && "));
    let x = vec![0.0; 100_000];
    let asked = AtomicUsize::new(0);
    let cancelled = || asked.fetch_add(1, Ordering::Relaxed) == 1;
    let input = Input::new().column("x", &x).cancel_when(&cancelled);
    let result = evaluator(&text, End::Open).satisfaction(&input);
    assert_eq!(result.err(), Some(Error::Cancelled));
    assert_eq!(asked.into_inner(), 2);
}

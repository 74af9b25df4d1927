//! Bad input gets an error that says why, and changes no later verdict.

use std::time::Duration;

use mstlo::{Output, prelude::*};

use crate::support::{INF, accepted, builder, monitor, secs};

#[derive(Clone, Copy)]
enum Call<'a> {
    Sample(Step<'a>),
    Row(i64, &'a [f64]),
    Advance(i64),
}
use Call::*;

fn call<'m, S: Semantics>(monitor: &'m mut StlMonitor<S>, call: Call) -> Output<'m, S::Value> {
    match call {
        Sample(step) => monitor.update(&step),
        Row(second, row) => monitor.update_row(secs(second), row),
        Advance(second) => monitor.advance(secs(second)),
    }
}

/// Sends `bad` between `before` and `after`, beside a monitor that does not get it.
fn assert_refused(text: &str, before: &[Step], bad: Call, after: &[Step], message: &str) {
    fn check<S: Semantics>(
        (text, before, bad, after, message): (&str, &[Step], Call, &[Step], &str),
        algorithm: Algorithm,
    ) {
        let build = || {
            builder::<S>(text)
                .algorithm(algorithm)
                .queue_limit(3)
                .build()
        };
        let (mut disturbed, mut calm) = (build().unwrap(), build().unwrap());
        accepted(disturbed.update_batch(before));
        accepted(calm.update_batch(before));
        let output = call(&mut disturbed, bad);
        assert_eq!(output.to_string(), format!("error: {message}"));
        assert_eq!(output.error().unwrap().to_string(), message);
        let mut verdicts = 0;
        for step in after {
            let expected = accepted(calm.update(step));
            assert_eq!(accepted(disturbed.update(step)), expected);
            verdicts += expected.len();
        }
        assert!(verdicts > 0);
        assert_eq!(accepted(disturbed.finish()), accepted(calm.finish()));
        assert_eq!((disturbed.refusals(), calm.refusals()), (1, 0));
    }
    in_every_semantics!(check((text, before, bad, after, message), Incremental));
    in_every_semantics!(check((text, before, bad, after, message), Naive));
}

/// `bad` comes after samples of `oil` at 0 s and 1 s, and good ones follow from 2 s.
fn with_one_signal(text: &str, bad: Call, message: &str) {
    let before = steps! { "oil": [(4.0, 0s), (9.0, 1s)] };
    let after = steps! { "oil": [(1.0, 2s), (16.0, 3s), (0.0, 4s)] };
    assert_refused(text, &before, bad, &after, message);
}

/// `bad` comes when `x` has reached 2 s and `y` 0 s.
fn with_two_signals(text: &str, bad: Call, message: &str) {
    let before = steps![
        ("x", 4.0, 0s),
        ("y", 1.0, 0s),
        ("x", 0.0, 1s),
        ("x", 0.0, 2s)
    ];
    let after = steps![
        ("y", 2.0, 1s),
        ("y", 3.0, 2s),
        ("x", 1.0, 3s),
        ("y", 1.0, 3s)
    ];
    assert_refused(text, &before, bad, &after, message);
}

const ONE: &str = "G[0, 2] sqrt(oil) > 1";
const TWO: &str = "F[0, 2] x / y > 1 && F[0, 1] sqrt(x) < 5";

#[test]
fn nan() {
    let message = "signal `oil` is NaN at t=2s";
    with_one_signal(ONE, Sample(step!("oil", f64::NAN, 2s)), message);
    with_one_signal(ONE, Row(2, &[f64::NAN]), message);
    let message = "signal `x` is NaN at t=3s";
    with_two_signals(TWO, Sample(step!("x", f64::NAN, 3s)), message);
    with_two_signals(TWO, Row(3, &[f64::NAN, 1.0]), message);
}

#[test]
fn a_margin_that_is_nan() {
    let message = "signal `oil`: the margin of `sqrt(oil) > 1` is NaN at t=2s; \
         guard it with a comparison that is false there, as in `v != 0 -> x / v > 2`";
    with_one_signal(ONE, Sample(step!("oil", -1.0, 2s)), message);
    // The sample completes one row, two rows, and none.
    let message = "signal `y`: the margin of `x / y > 1` is NaN at t=1s; \
         guard it with a comparison that is false there, as in `v != 0 -> x / v > 2`";
    with_two_signals(TWO, Sample(step!("y", 0.0, 1s)), message);
    let message = "signal `y`: the margin of `x / y > 1` is NaN at t=2s; \
         guard it with a comparison that is false there, as in `v != 0 -> x / v > 2`";
    with_two_signals(TWO, Sample(step!("y", 0.0, 2s)), message);
    let message = "signal `x`: the margin of `sqrt(x) < 5` is NaN at t=3s; \
         guard it with a comparison that is false there, as in `v != 0 -> x / v > 2`";
    // In `TWO`, the other side could be false here, and so be a guard.
    let unguarded = "(F[0, 2] x / y > 1) && sqrt(x) < 5";
    with_two_signals(unguarded, Sample(step!("x", -1.0, 3s)), message);
    let message = "the margin of `x / y > 1` is NaN at t=3s; \
         guard it with a comparison that is false there, as in `v != 0 -> x / v > 2`";
    with_two_signals(unguarded, Row(3, &[INF, INF]), message);
}

#[test]
fn a_time_that_does_not_rise() {
    let message = "the times of signal `oil` must rise, but t=1s is not after t=1s";
    with_one_signal(ONE, Sample(step!("oil", 0.0, 1s)), message);
    let message = "time must rise, but t=0s is not after t=1s";
    with_one_signal(ONE, Row(0, &[0.0]), message);
    with_one_signal(ONE, Advance(0), message);
    let message = "the times of signal `x` must rise, but t=2s is not after t=2s";
    with_two_signals(TWO, Sample(step!("x", 1.0, 2s)), message);
    with_two_signals(TWO, Row(2, &[1.0, 1.0]), message);
    let message = "time must rise, but t=-1s is not after t=0s";
    with_two_signals(TWO, Advance(-1), message);
}

#[test]
fn a_time_that_would_overflow() {
    let far = Time::from_nanos(i64::MAX);
    let cause = StepError::<String>::TimeOverflow { time: far };
    let message = format!("signal `oil`: {cause}");
    with_one_signal(ONE, Sample(step!("oil", 0.0, far)), &message);
    let message = format!("signal `x`: {cause}");
    with_two_signals(TWO, Sample(step!("x", 0.0, far)), &message);
    let message = "the time of signal `oil` overflows 64-bit nanoseconds (292 years)";
    with_one_signal(ONE, Sample(step!("oil", 0.0, Duration::MAX)), message);
}

#[test]
fn an_unknown_signal() {
    let message = "unknown signal `oli` at t=2s; did you mean `oil`?";
    with_one_signal(ONE, Sample(step!("oli", 0.0, 2s)), message);
    let message = "unknown signal `temperature` at t=2s";
    with_one_signal(ONE, Sample(step!("temperature", 0.0, 2s)), message);

    let builder = builder::<DelayedQuantitative>("x > 0").ignore_unknown_signals(true);
    let mut monitor = builder.build().unwrap();
    let steps = steps![("other", 1.0, 5s), ("x", 2.0, 0s)];
    assert_eq!(accepted(monitor.update_batch(steps)), [(secs(0), 2.0)]);
}

#[test]
fn a_row_off_the_period_or_closer_than_min_gap() {
    let clocked = &format!("period 1s; property p = {ONE};");
    let message = "the gap from t=1s to t=3s is not within 25% of the period, 1s";
    with_one_signal(clocked, Row(3, &[0.0]), message);
    let message = "cannot advance to t=2s: with a period, time moves only by rows";
    with_one_signal(clocked, Advance(2), message);
    let spaced = &format!("min_gap 1s; property p = {TWO};");
    let message = "signal `y`: the row at t=0.5s is closer to the one at t=0s than min_gap, 1s";
    with_two_signals(spaced, Sample(step!("y", 1.0, 0.5s)), message);
}

#[test]
fn a_row_of_the_wrong_length() {
    let message = "the row at t=3s has length 1, but needs length 2: [x, y]";
    with_two_signals(TWO, Row(3, &[1.0]), message);
}

#[test]
fn a_full_queue() {
    let before = steps! { "x": [(1.0, 0s), (2.0, 1s), (3.0, 2s)] };
    let after = steps![("y", 1.0, 0s), ("x", 2.0, 3s), ("y", 2.0, 3s)];
    let message = "no room for signal `x` at t=3s: the limit of 3 samples already waits for `y`; \
                   send that, call `advance` or raise the queue limit";
    assert_refused(TWO, &before, Sample(step!("x", 9.0, 3s)), &after, message);
}

#[test]
fn a_bad_row_of_earlier_samples_is_left_out_and_blocks_nothing() {
    let mut monitor = monitor::<DelayedQuantitative>("x / y > 0");
    accepted(monitor.update_row(secs(0), &[1.0, 0.0]));
    accepted(monitor.update_batch(steps! { "x": [(0.0, 1s), (6.0, 2s), (8.0, 3s)] }));
    let error = monitor.try_update(&step!("y", 2.0, 2s)).unwrap_err();
    let message = "a queued row was left out: the margin of `x / y > 0` is NaN at t=1s; \
         guard it with a comparison that is false there, as in `v != 0 -> x / v > 2`";
    assert_eq!(error.to_string(), message);
    // The error took the place of an output, so its verdict comes with the next.
    let verdicts = accepted(monitor.update(&step!("y", 2.0, 3s)));
    assert_eq!(verdicts, [(secs(2), 3.0), (secs(3), 4.0)]);
    assert_eq!(accepted(monitor.update(&step!("y", 2.0, 4s))), []);
}

#[test]
fn a_batch_lists_every_refusal_and_keeps_the_rest() {
    let mut monitor = monitor::<DelayedQuantitative>("x > 0");
    let steps = steps![
        ("x", 1.0, 0s),
        ("x", 5.0, 0s),
        ("z", 5.0, 1s),
        ("x", 2.0, 1s)
    ];
    let output = monitor.update_batch(steps);
    assert_eq!(output.errors().len(), 2);
    let values = output.verdicts().iter().map(|verdict| verdict.value);
    assert!(values.eq([1.0, 2.0]));
    assert_eq!(monitor.refusals(), 2);
}

#[test]
fn after_finish_only_reset_is_accepted() {
    for text in ["x > 0", "x > y"] {
        let mut monitor = monitor::<DelayedQuantitative>(text);
        let row = &[1.0, 0.0][..monitor.signals().len()];
        accepted(monitor.finish());
        for bad in [Sample(step!("x", 1.0, 0s)), Row(0, row), Advance(0)] {
            let error = call(&mut monitor, bad).error();
            assert_eq!(error, Some(&UpdateError::Step(StepError::Finished)));
        }
        monitor.reset();
        assert_eq!(accepted(monitor.update_row(secs(0), row)), [(secs(0), 1.0)]);
    }
}

#[test]
fn a_variable_that_is_nan_or_removed() {
    let variables = Variables::new();
    variables.set("limit", 1.0);
    let builder = builder::<DelayedQuantitative>("x > $limit").variables(variables.clone());
    let mut monitor = builder.build().unwrap();
    for spoil in [|v: &Variables| v.set("limit", f64::NAN), Variables::clear] {
        spoil(&variables);
        let error = monitor.try_update(&step!("x", 5.0, 0s)).unwrap_err();
        assert_eq!(
            error.to_string(),
            "variable `$limit` is NaN or not set at t=0s"
        );
    }
    let error = monitor.set_variable("limt", 2.0).unwrap_err();
    assert_eq!(
        error.to_string(),
        "unknown variable `limt`; did you mean `limit`?"
    );
    assert!(monitor.set_variable("limit", f64::NAN).is_err());
    monitor.set_variable("limit", 2.0).unwrap();
    assert_eq!(
        accepted(monitor.update(&step!("x", 5.0, 0s))),
        [(secs(0), 3.0)]
    );
}

#[test]
fn a_handle_of_another_monitor() {
    let handle = monitor::<Rosi>("x > y").signal("y").unwrap();
    let mut other = monitor::<Rosi>("x > 0");
    let output = other.update_signal(handle, 1.0, secs(0));
    assert_eq!(output.error(), Some(&UpdateError::ForeignHandle));
}

#[test]
fn a_monitor_that_cannot_be_built_says_why() {
    let of = builder::<DelayedQuantitative>;
    let misspelt = Variables::new();
    misspelt.set("limt", 1.0);
    let cases = [
        (StlMonitor::builder(), "needs a formula"),
        (of("x > $limit"), "`$limit` is NaN or not set"),
        (
            of("x > $limit").variables(misspelt),
            "is `limt`, which is set",
        ),
        (of("x > 0").period(Time::ZERO), "the period must be"),
        (of("x > 0").period(Duration::MAX), "the period must be"),
        (of("next x > 0"), "period"),
        (of("G (x > 0 -> F(y > 0))"), "unbounded"),
        (
            of("oil > 0").initial_value("oli", 0.0),
            "did you mean `oil`?",
        ),
        (of("x > y").initial_value("x", f64::NAN), "`x` is NaN"),
    ];
    for (builder, expected) in cases {
        let message = builder.build().unwrap_err().to_string();
        assert!(message.contains(expected), "{message}");
    }
}

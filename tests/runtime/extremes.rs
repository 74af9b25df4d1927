//! Times and values at the ends of their ranges.

use mstlo::prelude::*;
use mstlo_testkit::{Input, assert_agrees_on, lower};

use crate::support::{INF, SECOND, YEAR, accepted, interpreter, monitor, secs};

const EVERY_OPERATOR: &str = "
    property g = G[1, 3] x > 0;
    property nested = F[0, 2] G[0, 2] x > 1;
    property u = x > 0 U[1, 4] x > 2;
    property past = H[1, 3] x > 0 || O(x > 2) && x > 0 S[0, 4] x > 2;
    property points = G[0, 0] x > 0 && F[2, 2] x > 0 || x > 0 U[0, 0] O[0, 0] x > 1;
    property always = G(x > -1);
";

const VALUES: [f64; 8] = [1.0, 3.0, -2.0, 0.5, 2.5, 2.5, 0.0, 4.0];

/// Compares the interpreter with the reference on `rows`, which it must accept.
fn assert_right(text: &str, rows: &[(i64, f64)]) {
    fn check<S: Semantics>(text: &str, inputs: &[Input]) {
        let dag = lower(text);
        assert_agrees_on::<S>(text, &dag, &mut *interpreter::<S>(&dag), inputs);
    }
    let mut taker = monitor::<DelayedQuantitative>(text);
    let mut inputs = Vec::new();
    for (index, &(nanos, x)) in rows.iter().enumerate() {
        let time = Time::from_nanos(nanos);
        accepted(taker.update_row(time, &[x]));
        inputs.push(Input::Row {
            time,
            signals: vec![x],
            params: Vec::new(),
        });
        if index % (1 + rows.len() / 10) == 0 {
            inputs.push(Input::Open { oldest_only: false });
        }
    }
    inputs.push(Input::Finish);
    in_every_semantics!(check(text, &inputs));
}

fn timed_and_clocked(text: &str, rows: &[(i64, f64)]) {
    for timing in ["", "min_gap 1s;", "period 1s;"] {
        assert_right(&format!("{timing}{text}"), rows);
    }
}

fn spaced(first: i64, gap: i64, values: impl IntoIterator<Item = f64>) -> Vec<(i64, f64)> {
    let rows = values.into_iter().zip(0..);
    rows.map(|(value, row)| (first + row * gap, value))
        .collect()
}

#[test]
fn a_trace_may_start_anywhere() {
    for first in [
        i64::MIN,
        -3 * SECOND,
        1_786_021_286 * SECOND,
        i64::MAX - 7 * SECOND,
    ] {
        timed_and_clocked(EVERY_OPERATOR, &spaced(first, SECOND, VALUES));
    }
}

#[test]
fn gaps_of_a_year() {
    assert_right(EVERY_OPERATOR, &spaced(-YEAR, YEAR, VALUES));
}

#[test]
fn the_longest_trace_is_accepted_and_no_longer_one() {
    let longest = mstlo_runtime::clock::max_span(lower(EVERY_OPERATOR).reach());
    let last = i64::MIN + longest;
    assert_right(
        EVERY_OPERATOR,
        &[(i64::MIN, 1.0), (last - 1, 3.0), (last, -1.0)],
    );
    fn check<S: Semantics>(last: i64) {
        let mut monitor = monitor::<S>(EVERY_OPERATOR);
        accepted(monitor.update_row(Time::from_nanos(i64::MIN), &[1.0]));
        for time in [last + 1, i64::MAX].map(Time::from_nanos) {
            let overflow = UpdateError::Step(StepError::TimeOverflow { time });
            assert_eq!(monitor.update_row(time, &[1.0]).error(), Some(&overflow));
            assert_eq!(monitor.advance(time).error(), Some(&overflow));
        }
    }
    in_every_semantics!(check(last));
}

#[test]
fn infinities_are_ordinary_values() {
    let values = [
        INF,
        -INF,
        1.0,
        INF,
        INF,
        INF,
        INF,
        -INF,
        -0.0,
        f64::MAX,
        f64::MIN,
    ];
    timed_and_clocked(EVERY_OPERATOR, &spaced(0, SECOND, values));
}

#[test]
fn ramps_fill_the_deques() {
    let text = "property g = G[0, 64] x > 0; property f = F[1, 64] x > 90;
                property u = x > 0 U[0, 64] x > 150; property s = x < 150 S[2, 64] x < 9;";
    let (up, down) = (0..160, (0..160).rev());
    let ramps = up.clone().chain(down).chain(up).chain([-5]).map(f64::from);
    timed_and_clocked(text, &spaced(0, SECOND, ramps));
}

#[test]
fn a_timed_window_of_a_year_costs_what_its_rows_cost() {
    let text = "property p = G[0, 8760h] (x > 0 -> F[0, 24h] x < 0);";
    assert_right(text, &spaced(0, YEAR / 5, VALUES));

    let mut monitor = monitor::<DelayedQuantitative>("G[0, 8760h] x > 0");
    accepted(monitor.update_batch(steps! { "x": [(3.0, 0s), (2.0, 1ns)] }));
    assert_eq!(accepted(monitor.advance(Time::from_nanos(YEAR - 1))), []);
    assert_eq!(
        accepted(monitor.advance(Time::from_nanos(YEAR))),
        [(secs(0), 2.0)]
    );
    assert!(monitor.memory_bytes() < 10_000);
}

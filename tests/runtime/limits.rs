//! Large specs work on a small stack, and what is too large gets a clear error.

use std::{fmt::Write, thread};

use mstlo::prelude::*;

use crate::support::{accepted, builder, monitor, secs};

fn on_a_small_stack(test: impl FnOnce() + Send + 'static) {
    let thread = thread::Builder::new().stack_size(2 << 20).spawn(test);
    thread.unwrap().join().unwrap();
}

/// Runs `text` on a short trace of `x`, and compares it with the small spec that it equals.
fn assert_same_as(text: String, small: &'static str) {
    fn run<S: Semantics>(text: &str) -> Vec<Vec<(Time, S::Value)>> {
        let mut monitor = monitor::<S>(text);
        let steps = steps! { "x": [(3.0, 0s), (-1.0, 1s), (2.0, 2s), (5.0, 4s)] };
        let mut reports = Vec::from(steps.map(|step| accepted(monitor.update(&step))));
        reports.push(accepted(monitor.finish()));
        reports
    }
    fn check<S: Semantics>(text: &str, small: &str) {
        assert_eq!(run::<S>(text), run::<S>(small), "{:?}", S::KIND);
    }
    on_a_small_stack(move || in_every_semantics!(check(&text, small)));
}

#[test]
fn ten_thousand_conjuncts() {
    let conjuncts: Vec<String> = (0..10_000).map(|k| format!("G[0, 1] x > -{k}")).collect();
    assert_same_as(conjuncts.join(" && "), "G[0, 1] x > 0");
}

#[test]
fn ten_thousand_windows_that_each_expire_at_a_time_of_their_own() {
    let conjuncts: Vec<String> = (1..=10_000)
        .map(|k| format!("H[0, {}us] x > 0", 150 * k))
        .collect();
    assert_same_as(conjuncts.join(" && "), "H[0, 1.5] x > 0");
}

#[test]
fn forty_chained_equivalences() {
    let chain = ["F[0, 1] x > 0"; 41].join(" <-> ");
    assert_same_as(chain, "F[0, 1] x > 0 <-> F[0, 1] x > 0 <-> F[0, 1] x > 0");
}

#[test]
fn forty_lets_that_each_use_the_last_twice() {
    let mut text = String::from("let a0 = G[0, 1] x > 0;");
    for k in 0..40 {
        write!(text, "let a{} = a{k} && G[0, 0] a{k};", k + 1).unwrap();
    }
    assert_same_as(text + "property p = a40;", "G[0, 1] x > 0");
}

#[test]
fn windows_nested_two_hundred_deep() {
    assert_same_as("G[0, 10ms] ".repeat(200) + "x > 0", "G[0, 2] x > 0");
}

#[test]
fn a_thousand_properties() {
    let property = |k| format!("property p{k} = F[0, 1] x > {k};");
    let mut monitor = monitor::<DelayedQuantitative>(&(0..1_000).map(property).collect::<String>());
    let verdicts = accepted(monitor.update_batch(steps! { "x": [(3.0, 0s), (7.0, 1s)] }));
    let expected: Vec<_> = (0..1_000).map(|k| (secs(0), f64::from(7 - k))).collect();
    assert_eq!(verdicts, expected);
}

#[test]
fn a_clocked_window_past_the_state_limit_is_refused_when_built() {
    let huge = "period 1ns; property small = x > 0; property huge = G[0, 1h] x > 0;";
    let counted = allocation_counter::measure(|| {
        let error = builder::<DelayedQuantitative>(huge).build().unwrap_err();
        let message = error.to_string();
        assert!(
            message.contains("huge") && message.contains("limit"),
            "{message}"
        );
    });
    assert!(counted.bytes_max < 1 << 20);

    let modest = || builder::<DelayedQuantitative>("period 1ms; property p = G[0, 10] x > 0;");
    assert!(modest().state_limit(10_000).build().is_err());
    assert!(modest().state_limit(1_000_000).build().is_ok());
}

#[test]
fn a_timed_window_stops_growing_at_the_state_limit_and_recovers() {
    const LIMIT: usize = 100_000;
    fn check<S: Semantics>() {
        let limited = builder::<S>("G[0, 1h] x > 0").state_limit(LIMIT);
        let (mut limited, mut free) = (limited.build().unwrap(), monitor::<S>("G[0, 1h] x > 0"));
        let error = (1..1_000_000).find_map(|row| {
            let step = step!("x", row as f64, Time::from_nanos(row));
            let error = limited.try_update(&step).err();
            if error.is_none() {
                free.update(&step);
            }
            error
        });
        let message = error.expect("the limit is reached").to_string();
        assert!(message.contains("state limit of 100000 bytes"), "{message}");
        assert!(limited.memory_bytes() < 4 * LIMIT);
        let later = secs(7_200);
        assert_eq!(
            accepted(limited.advance(later)),
            accepted(free.advance(later))
        );
        let step = step!("x", -1.0, 3h);
        assert_eq!(
            accepted(limited.update(&step)),
            accepted(free.update(&step))
        );
        assert_eq!(accepted(limited.finish()), accepted(free.finish()));
    }
    in_every_semantics!(check());
}

#[test]
fn a_million_samples_may_wait_for_a_silent_signal() {
    let mut monitor = monitor::<DelayedQuantitative>("x > y");
    let steps = (0..=1_000_000).map(|nanos| step!("x", 1.0, Time::from_nanos(nanos)));
    let output = monitor.update_batch(steps);
    assert!(matches!(
        output.errors(),
        [UpdateError::QueueFull {
            limit: 1_000_000,
            ..
        }]
    ));
    assert!(monitor.memory_bytes() < 32 << 20);
    let verdicts = accepted(monitor.update(&step!("y", 3.0, 0s)));
    assert_eq!(verdicts, [(secs(0), -2.0)]);
}

//! What monitors allocate, as a counting allocator sees it.

use mstlo::prelude::*;

use crate::support::{builder, monitor, secs};

const TEXTS: [&str; 7] = [
    "x < 0.5 && x > -0.5",
    "G[0, 200] (x > 0.5 -> F[0, 20] x < 0)",
    "x < 0.5 U[3, 200] x < 0",
    "G[0, 50] (x > y || 2 * y > 0 S[0, 30] x > 0)",
    "G(x < 2) && O(x > 0)",
    "period 1s; property p = G[0, 200] (x > 0.5 -> F[0, 20] y < 0);",
    "param k = 0; property a = H[0, 40] x > $k; property b = x > $k U[0, 70] y > 0;",
];

/// Sends the samples of `seconds`, from a pattern that repeats every 100, and reads the output.
fn feed<S: Semantics>(monitor: &mut StlMonitor<S>, seconds: std::ops::Range<i64>) {
    for second in seconds {
        for (signal, phase) in [("x", 0), ("y", 30)] {
            let value = ((second + phase) % 100 - 50).abs() as f64 / 25.0 - 1.0;
            if monitor.signals().iter().any(|known| known == signal) {
                let output = monitor.update(&step!(signal, value, secs(second)));
                assert!(output.error().is_none());
                std::hint::black_box(output.verdicts());
            }
        }
    }
}

#[test]
fn memory_bytes_is_within_five_percent_of_the_truth() {
    fn check<S: Semantics>(text: &str, algorithm: Algorithm, seconds: i64) {
        let mut kept = None;
        let counted = allocation_counter::measure(|| {
            let mut monitor = Box::new(builder::<S>(text).algorithm(algorithm).build().unwrap());
            feed(&mut monitor, 0..seconds);
            kept = Some(monitor);
        });
        let (truth, claim) = (counted.bytes_current, kept.unwrap().memory_bytes() as i64);
        assert!(
            (claim - truth).abs() * 20 <= truth,
            "{:?}, {algorithm:?}: {claim} bytes claimed and {truth} held for {text}",
            S::KIND
        );
    }
    for text in TEXTS {
        in_every_semantics!(check(text, Incremental, 0));
        in_every_semantics!(check(text, Incremental, 600));
        in_every_semantics!(check(text, Naive, 20));
    }
}

#[test]
fn nothing_is_allocated_after_warm_up() {
    fn check<S: Semantics>(text: &str) {
        let mut monitor = monitor::<S>(text);
        feed(&mut monitor, 0..1_000);
        let counted = allocation_counter::measure(|| {
            feed(&mut monitor, 1_000..2_000);
            monitor.reset();
            feed(&mut monitor, 0..300);
        });
        assert_eq!(counted.count_total, 0, "{:?}, {text}", S::KIND);
    }
    for text in TEXTS {
        in_every_semantics!(check(text));
    }
}

#[test]
fn naive_forgets_rows_that_no_window_reaches() {
    let builder = builder::<Rosi>("G[0, 5] O[0, 5] x > 0").algorithm(Naive);
    let mut monitor = builder.build().unwrap();
    feed(&mut monitor, 0..500);
    assert!(monitor.cache_len() <= 12, "{}", monitor.cache_len());
}

#[test]
fn cache_len_counts_what_the_windows_hold() {
    let held = |slope: f64| {
        let mut monitor = monitor::<DelayedQuantitative>("G[0, 100] x > 0");
        for second in 0..300 {
            monitor.update(&step!("x", slope * second as f64, secs(second)));
        }
        monitor.cache_len()
    };
    // Any value of a rising ramp can become the minimum; of a falling one, only the newest.
    assert!((100..=103).contains(&held(1.0)), "{}", held(1.0));
    assert!((1..=3).contains(&held(-1.0)), "{}", held(-1.0));
}

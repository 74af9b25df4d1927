//! A test of its own, so that it can be optimised without the hundreds of other monitors.

use mstlo::prelude::*;

stl! {
    mod long_run {
        period 1ms;
        property all = G[0, 7ms] x > 0;
        property until = x > -5 U[0, 7ms] x > 9;
    }
}

/// `cargo test --release -p mstlo-generated-tests --test long_run -- --ignored`
#[test]
#[ignore = "takes about a minute in release mode"]
fn verdicts_stay_right_as_the_row_count_passes_32_bits() {
    let value = |row: i64| (row % 11) as f64;
    let mut monitor = long_run::Monitor::<DelayedQuantitative>::new();
    let mut checked = 0;
    for row in 0..(1 << 32) + 100 {
        let check = |verdict: Verdict<f64, long_run::Property>| {
            if row < (1 << 32) - 100 {
                return;
            }
            let window = (row - 7..=row).map(value);
            let expected = match verdict.property {
                long_run::Property::All => window.fold(f64::INFINITY, f64::min),
                long_run::Property::Until => window.fold(0.0, f64::max) - 9.0,
            };
            assert_eq!(
                (verdict.time.as_nanos(), verdict.value),
                ((row - 7) * 1_000_000, expected)
            );
            checked += 1;
        };
        monitor
            .tick(long_run::Row { x: value(row) }, check)
            .unwrap();
    }
    assert_eq!(checked, 400);
}

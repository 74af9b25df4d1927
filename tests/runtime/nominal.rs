//! Nominal robustness: what `finish` would give now.

use mstlo::prelude::*;
use mstlo_testkit::{apply, seeds};

use crate::support::{INF, interpreter, monitor, one_trace, secs, sorted};

#[test]
fn it_is_what_a_copy_gives_at_finish_and_lies_in_the_interval() {
    for seed in seeds(60) {
        let (text, dag, inputs) = one_trace(seed);
        let mut engine = interpreter::<Rosi>(&dag);
        for input in &inputs {
            let _ = apply(&mut *engine, input);
            let (mut nominal, mut open, mut finished) = (Vec::new(), Vec::new(), Vec::new());
            engine.nominal(&mut nominal);
            engine.open(false, &mut open);
            engine.clone().finish(&mut finished);
            let nominal = sorted(nominal);
            let finished: Vec<_> = finished.iter().map(Verdict::lower_end).collect();
            assert_eq!(nominal, sorted(finished), "seed {seed}\n{text}");
            assert_eq!(nominal.len(), open.len());
            for (point, Verdict { value, .. }) in nominal.iter().zip(sorted(open)) {
                assert!(
                    (value.lower..=value.upper).contains(&point.value),
                    "seed {seed}\n{text}"
                );
            }
        }
    }
}

#[test]
fn it_is_finite_where_the_lower_end_never_is() {
    let mut monitor = monitor::<Rosi>("G (x < 5)");
    for (second, x, margin) in [(0, 1.0, 4.0), (1, 3.5, 1.5), (2, 2.0, 1.5)] {
        monitor.update_row(secs(second), &[x]);
        assert_eq!(monitor.open()[0].value.lower, -INF);
        assert_eq!(
            monitor.nominal(),
            [Verdict {
                property: 0,
                time: secs(0),
                value: margin
            }]
        );
    }
}

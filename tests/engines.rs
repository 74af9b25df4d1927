//! The kernels, through the interpreter, beside the naive reference.

use mstlo::prelude::*;
use mstlo_runtime::interpreter::build;
use mstlo_spec::dag::Timing;
use mstlo_testkit::{assert_agrees, corpus, lower, random_spec, seeds};

fn agrees_and_stays_in_its_room<S: Semantics>() {
    for case in corpus::cases() {
        case.check::<S>(&mut *build::<S>(&case.dag(), usize::MAX).unwrap());
    }
    for seed in seeds(1000) {
        let text = random_spec(seed);
        let dag = lower(&text);
        let mut engine = build::<S>(&dag, usize::MAX).unwrap();
        let reserved = engine.usage().heap_bytes;
        assert_agrees::<S>(&text, &mut *engine, seed);
        if dag.timing != (Timing::Timed { min_gap: None }) {
            assert_eq!(engine.usage().heap_bytes, reserved, "seed {seed}\n{text}");
        }
    }
}

#[test]
fn delayed_robustness() {
    agrees_and_stays_in_its_room::<DelayedQuantitative>();
}

#[test]
fn delayed_boolean() {
    agrees_and_stays_in_its_room::<DelayedQualitative>();
}

#[test]
fn eager() {
    agrees_and_stays_in_its_room::<EagerQualitative>();
}

#[test]
fn rosi() {
    agrees_and_stays_in_its_room::<Rosi>();
}

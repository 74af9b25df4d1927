//! Generated code panics if a kernel outgrows the room that the plan gave it. The interpreter
//! reserves the same room and would grow, so these tests press it as hard as they can.

use mstlo::prelude::*;
use mstlo_runtime::interpreter::build;
use mstlo_spec::dag;
use mstlo_testkit::{
    Dice, SpecShape, Timing, lower, random_response_spec, random_spec_from, random_spec_with_past,
    seeds,
};

fn any_spec(dice: &mut Dice, timing: Timing) -> String {
    let shape = SpecShape {
        timing: Some(timing),
        ..SpecShape::default()
    };
    random_spec_from(dice, shape)
}

fn moving_spec(dice: &mut Dice, _: Timing) -> String {
    let shape = SpecShape {
        timing: Some(Timing::MinGap),
        depth: 1,
        ..SpecShape::default()
    };
    random_spec_with_past(dice, shape)
}

fn stays_in_its_room<S: Semantics>(seed: u64, spec: fn(&mut Dice, Timing) -> String) {
    let mut dice = Dice::seeded(seed);
    let timing = dice.pick(&[Timing::MinGap, Timing::MinGap, Timing::Clocked]);
    let text = spec(&mut dice, timing);
    let dag = lower(&text);
    let mut engine = build::<S>(&dag, usize::MAX).unwrap();
    let reserved = engine.usage().heap_bytes;
    let params = vec![0.5; dag.params.len()];
    let styles: Vec<u64> = dag.signals.iter().map(|_| dice.below(5)).collect();
    let jitter = dice.pick(&[0, 1, 1_000]);
    let (mut now, mut out) = (0, Vec::new());
    for row in 0..120 {
        let value = |style: &u64| match style {
            0 => 3.0 - 6.0 * f64::from(row % 2),
            1 => 0.01 * f64::from(row),
            2 => -0.01 * f64::from(row),
            3 => {
                if dice.one_in(10) {
                    -3.0
                } else {
                    3.0
                }
            }
            _ => dice.between(-300, 300) as f64 / 100.0,
        };
        let signals: Vec<f64> = styles.iter().map(value).collect();
        if engine
            .step(Time::from_nanos(now), &signals, &params, &mut out)
            .is_err()
        {
            continue;
        }
        match dag.timing {
            dag::Timing::Clocked { period } => now += period,
            dag::Timing::Timed { min_gap } => {
                let gap = min_gap.unwrap();
                if dice.one_in(4) {
                    let between = Time::from_nanos(now + dice.between(0, gap - 1));
                    engine.advance(between, &mut out).unwrap();
                }
                let pause = if dice.one_in(40) {
                    2 * dag
                        .past_functions()
                        .fold(dag.reach(), |most, it| most.max(it.ticks))
                } else {
                    jitter.min(gap)
                };
                now += gap + dice.between(0, pause);
            }
        }
        if dice.one_in(10) {
            engine.open(false, &mut out);
        }
    }
    engine.finish(&mut out);
    assert_eq!(
        engine.usage().heap_bytes,
        reserved,
        "{:?}, seed {seed}\n{text}",
        S::KIND
    );
}

#[test]
fn fixed_size_state_never_needs_more_room() {
    for seed in seeds(300) {
        in_every_semantics!(stays_in_its_room(seed, any_spec));
        stays_in_its_room::<EagerQualitative>(seed, random_response_spec);
    }
}

#[test]
fn nor_do_the_moments_between_rows() {
    for seed in seeds(200) {
        stays_in_its_room::<DelayedQuantitative>(seed, moving_spec);
        stays_in_its_room::<EagerQualitative>(seed, moving_spec);
    }
}

#[test]
fn nor_do_rows_that_are_refused_after_their_moments() {
    let dag = lower("min_gap 1s; property p = H[0, 1s] time_since(changed(x)) > sqrt(x);");
    let mut engine = build::<DelayedQuantitative>(&dag, usize::MAX).unwrap();
    let (reserved, mut out) = (engine.usage().heap_bytes, Vec::new());
    engine.step(Time::ZERO, &[1.0], &[], &mut out).unwrap();
    for millis in 1_000..2_000 {
        let time = Time::from_nanos(millis * 1_000_000);
        assert!(engine.step(time, &[-1.0], &[], &mut out).is_err());
    }
    assert_eq!(engine.usage().heap_bytes, reserved);
}

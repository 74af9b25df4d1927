//! The corpus and random specs, through the engines and through `StlMonitor`.

mod fast_paths;

use mstlo::prelude::*;
use mstlo_runtime::fast_paths::FastPaths;
use mstlo_testkit::{
    Dice, SpecShape, Timing, TraceShape, assert_agrees, assert_agrees_on, corpus, lower,
    random_inputs, random_response_spec, random_spec, random_spec_from, seeds,
};

use crate::support::{accepted, builder, interpreter, large_connected_spec, secs};

#[test]
fn the_corpus_passes_through_the_interpreter() {
    fn check<S: Semantics>(case: &corpus::Case) {
        case.check::<S>(&mut *interpreter::<S>(&case.dag()));
    }
    let cases = corpus::all_cases();
    assert_eq!(cases.len(), 280);
    for case in &cases {
        in_every_semantics!(check(case));
    }
}

pub fn check_sample_by_sample<S: Semantics>(
    case: &corpus::Case,
    algorithm: Algorithm,
    paths: FastPaths,
) {
    let builder = builder::<S>(&case.spec_text())
        .algorithm(algorithm)
        .fast_paths(paths);
    let mut monitor = builder.build().unwrap();
    let signals = monitor.signals().to_vec();
    let columns: Vec<_> = signals.iter().map(|name| case.column(name)).collect();
    for (fed, &time) in case.times.iter().enumerate() {
        let mut got = Vec::new();
        for (signal, column) in signals.iter().zip(&columns) {
            let step = Step::new(signal, column[fed], time);
            got.extend(accepted(monitor.update(&step)));
        }
        if signals.is_empty() {
            got = accepted(monitor.update_row(time, &[]));
        }
        case.assert_reported::<S>(fed, &got);
    }
}

#[test]
fn the_corpus_passes_sample_by_sample_with_both_algorithms() {
    for case in &corpus::all_cases() {
        in_every_semantics!(check_sample_by_sample(
            case,
            Incremental,
            FastPaths::default()
        ));
        in_every_semantics!(check_sample_by_sample(case, Naive, FastPaths::default()));
    }
}

/// Each semantics gets specs of its own.
fn agrees_on_random_specs<S: Semantics>() {
    for seed in seeds(500).map(|seed| seed + ((S::KIND as u64 + 1) << 32)) {
        let text = random_spec(seed);
        assert_agrees::<S>(&text, &mut *interpreter::<S>(&lower(&text)), seed);
    }
}

#[test]
fn delayed_robustness_agrees_with_naive() {
    agrees_on_random_specs::<DelayedQuantitative>();
}

#[test]
fn delayed_booleans_agree_with_naive() {
    agrees_on_random_specs::<DelayedQualitative>();
}

#[test]
fn eager_agrees_with_naive() {
    agrees_on_random_specs::<EagerQualitative>();
}

#[test]
fn eager_responses_agree_with_naive() {
    for seed in seeds(300) {
        let mut dice = Dice::seeded(seed);
        let timing = dice.pick(&[Timing::Timed, Timing::MinGap, Timing::Clocked]);
        let text = random_response_spec(&mut dice, timing);
        let dag = lower(&text);
        let shape = TraceShape {
            rows: dice.pick(&[30, 30, 30, 100]),
            ..TraceShape::default()
        };
        let inputs = random_inputs(&dag, &mut dice, shape);
        let mut engine = interpreter::<EagerQualitative>(&dag);
        assert_agrees_on::<EagerQualitative>(&text, &dag, &mut *engine, &inputs);
    }
}

#[test]
fn rosi_agrees_with_naive() {
    agrees_on_random_specs::<Rosi>();
}

/// Rings wrap around and grow only on traces that are long beside the windows.
#[test]
fn long_traces_agree_with_naive() {
    fn check<S: Semantics>(seed: u64) {
        let mut dice = Dice::seeded(seed);
        let spec = SpecShape {
            depth: 2,
            ..SpecShape::default()
        };
        let trace = TraceShape {
            rows: 400,
            extremes: false,
            ..TraceShape::default()
        };
        let text = random_spec_from(&mut dice, spec);
        let dag = lower(&text);
        let inputs = random_inputs(&dag, &mut dice, trace);
        assert_agrees_on::<S>(&text, &dag, &mut *interpreter::<S>(&dag), &inputs);
    }
    for seed in seeds(20) {
        in_every_semantics!(check(seed));
    }
}

#[test]
fn large_connected_specs_agree_with_naive() {
    fn check<S: Semantics>(seed: u64) {
        let text = large_connected_spec(&mut Dice::seeded(seed));
        assert_agrees::<S>(&text, &mut *interpreter::<S>(&lower(&text)), seed);
    }
    for seed in seeds(12) {
        in_every_semantics!(check(seed));
    }
}

/// Clocked verdicts are not sorted where all properties have one horizon.
#[test]
fn batches_of_clocked_samples_come_in_the_order_of_naive() {
    fn check<S: Semantics>(seed: u64) {
        let mut dice = Dice::seeded(seed);
        let mut text = String::from("period 1s;");
        for index in 0..3 {
            let (width, level) = (dice.pick(&[0, 2, 2, 3]), dice.pick(&[-1, 0, 1]));
            let operator = dice.pick(&["G", "F", "G", "F", "H", "x < 1 U"]);
            text += &format!("property p{index} = {operator}[0, {width}] x > {level};");
        }
        let mut monitors = [Algorithm::Incremental, Algorithm::Naive]
            .map(|algorithm| builder::<S>(&text).algorithm(algorithm).build().unwrap());
        for _ in 0..2 {
            let sample = |second| Step::new("x", dice.pick(&[-2.0, 0.0, 0.5, 2.0]), secs(second));
            let samples: Vec<_> = (0..12).map(sample).collect();
            let [ours, naive] = monitors.each_mut().map(|monitor| {
                monitor.reset();
                let batches = samples.chunks(5);
                let mut outputs: Vec<_> =
                    (batches.map(|batch| accepted(monitor.update_batch(batch)))).collect();
                outputs.push(accepted(monitor.finish()));
                outputs
            });
            assert_eq!(ours, naive, "seed {seed}\n{text}");
        }
    }
    for seed in seeds(100) {
        in_every_semantics!(check(seed));
    }
}

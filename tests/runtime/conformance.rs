//! The corpus and random specs, through the engines and through `StlMonitor`.

use mstlo::prelude::*;
use mstlo_runtime::{
    fast_paths::{FastPath, FastPaths},
    interpreter::build_using,
};
use mstlo_testkit::{
    Dice, Input, SpecShape, Timing, TraceShape, assert_agrees, assert_agrees_on, corpus, lower,
    random_inputs, random_response_spec, random_spec, random_spec_from, seeds,
};

use crate::support::{
    accepted, builder, interpreter, large_connected_spec, one_trace, secs, varied_spec,
};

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

fn check_sample_by_sample<S: Semantics>(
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

/// All fast paths but one, for each one; and none.
fn fewer_fast_paths() -> Vec<FastPaths> {
    let each = FastPath::ALL
        .iter()
        .map(|&path| FastPaths::default().without(path));
    each.chain([FastPaths::NONE]).collect()
}

#[test]
fn the_corpus_passes_with_each_fast_path_off() {
    let cases = corpus::all_cases();
    for paths in fewer_fast_paths() {
        println!("{paths:?}");
        for case in &cases {
            in_every_semantics!(check_sample_by_sample(case, Incremental, paths));
        }
    }
}

#[test]
fn random_specs_agree_with_naive_with_each_fast_path_off() {
    fn check<S: Semantics>(seed: u64, paths: FastPaths) {
        let text = varied_spec(seed);
        let mut engine =
            build_using::<S, mstlo::Rows>(&lower(&text), 1 << 30, None, paths).unwrap();
        assert_agrees::<S>(&text, &mut *engine, seed);
    }
    for (seed, paths) in seeds(44).zip(fewer_fast_paths().into_iter().cycle()) {
        println!("{paths:?}");
        in_every_semantics!(check(seed, paths));
    }
}

/// The corpus has no bad input, and never advances.
#[test]
fn direct_rows_change_no_output_and_no_refusal() {
    fn check<S: Semantics>(seed: u64) {
        let (text, _, inputs) = one_trace(seed);
        let paths = [
            FastPaths::default(),
            FastPaths::default().without(FastPath::DirectRows),
        ];
        let [direct, in_full] = paths.map(|paths| {
            let mut monitor = builder::<S>(&text).fast_paths(paths).build().ok()?;
            let names = monitor.signals().to_vec();
            let outputs = inputs.iter().enumerate().map(|(index, input)| match input {
                Input::Row { time, signals, .. } if index % 3 == 0 => {
                    let steps = names
                        .iter()
                        .zip(signals)
                        .map(|(name, &x)| Step::new(name, x, *time));
                    monitor.update_batch(steps).to_string()
                }
                Input::Row { time, signals, .. } if index % 7 == 1 => monitor
                    .update_partial_row(*time, &vec![None; signals.len()])
                    .to_string(),
                Input::Row { time, signals, .. } => monitor.update_row(*time, signals).to_string(),
                Input::Advance(time) => monitor.advance(*time).to_string(),
                Input::Open { .. } => format!("{:?}", monitor.frontier()),
                Input::Finish | Input::Reset => monitor.finish().to_string(),
            });
            Some(outputs.collect::<Vec<_>>())
        });
        assert!(direct.is_some() || text.contains('$'), "{text}");
        assert_eq!(direct, in_full, "seed {seed}\n{text}");
    }
    for seed in seeds(150) {
        check::<DelayedQuantitative>(seed);
        check::<EagerQualitative>(seed);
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

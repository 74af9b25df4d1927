//! Each fast path turned off, and specs that are made to take them.

use mstlo::prelude::*;
use mstlo_runtime::{
    fast_paths::{FastPath, FastPaths},
    interpreter::build_using,
};
use mstlo_testkit::{Dice, Input, assert_agrees, corpus, lower, seeds};

use super::check_sample_by_sample;
use crate::support::{builder, interpreter, one_trace, varied_spec};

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

/// Limits, windows and responses over one signal, which have code of their own, and near misses.
fn patterned_spec(dice: &mut Dice) -> String {
    let threshold = |dice: &mut Dice| {
        let (comparison, level) = (dice.pick(&["<", "<=", ">", ">="]), dice.between(-1, 1));
        match dice.below(4) {
            0 => format!("!(x {comparison} {level})"),
            1 => format!("({level} {comparison} x)"),
            _ => format!("(x {comparison} {level})"),
        }
    };
    let atom = |dice: &mut Dice| match dice.pick(&["", "", "&&", "&&", "||"]) {
        "" => threshold(dice),
        connective => format!("({} {connective} {})", threshold(dice), threshold(dice)),
    };
    let window = |dice: &mut Dice, operators: &[&str]| {
        let (operator, start) = (dice.pick(operators), dice.pick(&[0, 0, 0, 2]));
        format!("{operator}[{start}ns, {}ns]", start + dice.between(1, 6))
    };
    let inner = format!(
        "({} {})",
        window(dice, &["F", "F", "G", "G", "H", "O"]),
        atom(dice)
    );
    let response = format!(
        "({} {} {inner})",
        atom(dice),
        dice.pick(&["->", "->", "||", "&&"])
    );
    let formula = match dice.below(6) {
        0 => atom(dice),
        1 | 2 => inner,
        3 => response,
        _ => format!("{} {response}", window(dice, &["G", "G", "G", "F", "H"])),
    };
    let timing = dice.pick(&["", "", "", "min_gap 1ns;", "period 1ns;"]);
    let sign = dice.pick(&["", "", "", "!"]);
    let other = dice.pick(&["", "", "property q = x > 2;"]);
    format!("{timing} property p = {sign}({formula}); {other}")
}

#[test]
fn limits_windows_and_responses_agree_with_naive() {
    fn check<S: Semantics>(text: &str, seed: u64) {
        assert_agrees::<S>(text, &mut *interpreter::<S>(&lower(text)), seed);
    }
    for seed in seeds(120) {
        let text = patterned_spec(&mut Dice::seeded(seed));
        in_every_semantics!(check(&text, seed));
    }
}

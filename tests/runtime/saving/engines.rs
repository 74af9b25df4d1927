//! The interpreter's state, on random specs.

use mstlo::prelude::*;
use mstlo_runtime::{
    fast_paths::{FastPath, FastPaths},
    interpreter::build_using,
};
use mstlo_spec::dag::Dag;
use mstlo_testkit::{
    Comparable, Dice, Held, Input, SpecShape, TraceShape, apply_with, lower, random_inputs,
    random_spec_with_past, seeds,
};

use crate::support::{interpreter_as, large_connected_spec, secs, varied_spec};

/// At random places the state moves to a spare engine, which still has an older state of its own.
/// It takes other fast paths, and so has other kernels and cells.
fn goes_on<S: Semantics, F: Comparable<S::Value>>(
    (text, dag): (&str, &Dag),
    inputs: &[Input],
    dice: &mut Dice,
) {
    let mut unbroken = interpreter_as::<S, F>(dag);
    let off = (FastPath::ALL.iter()).filter(|&&it| it != FastPath::WithoutFuture && dice.one_in(3));
    let paths = off.copied().fold(FastPaths::default(), FastPaths::without);
    let mut spare = build_using::<S, F>(dag, 1 << 30, None, paths).unwrap();
    let mut restored = unbroken.clone();
    let (mut held, one_in) = (Held::new(dag), dice.pick(&[1, 3, 15]));
    for (index, input) in inputs.iter().enumerate() {
        let place = || format!("{:?} as {:?}, call {index}\n{text}", S::KIND, F::default());
        if dice.one_in(one_in) {
            let mut bytes = Vec::new();
            restored.save(&mut bytes).unwrap();
            let mut unread = &bytes[..];
            assert_eq!(spare.restore(&mut unread), Ok(()), "{}", place());
            assert!(unread.is_empty(), "{}", place());
            std::mem::swap(&mut restored, &mut spare);
        }
        let (input, sampled) = held.partial(input);
        let [expected, got] = [&mut unbroken, &mut restored].map(|engine| {
            let (result, reported) = apply_with(&mut **engine, &input, sampled.as_deref());
            let (mut nominal, mut raised) = (Vec::new(), Vec::new());
            if matches!(input, Input::Open { oldest_only: false }) {
                engine.nominal(&mut nominal);
                nominal.sort_by_key(|verdict| verdict.property);
                engine.raised(&mut raised);
            }
            (result, reported, engine.take_undefined(), nominal, raised)
        });
        assert_eq!(got, expected, "{input}, {}", place());
        held.note(&input, got.0.is_ok());
    }
}

fn check(text: &str, shape: TraceShape, dice: &mut Dice) {
    let dag = lower(text);
    let inputs = random_inputs(&dag, dice, shape);
    in_every_output!(goes_on((text, &dag), &inputs, dice));
}

#[test]
fn random_specs_go_on_as_if_unbroken() {
    for seed in seeds(120) {
        let text = format!("// seed {seed}\n{}", varied_spec(seed));
        check(&text, TraceShape::default(), &mut Dice::seeded(!seed));
    }
}

#[test]
fn functions_of_the_past_go_on_as_if_unbroken() {
    for seed in seeds(80) {
        let dice = &mut Dice::seeded(seed);
        let shape = SpecShape {
            depth: 2,
            ..SpecShape::default()
        };
        let text = format!("// seed {seed}\n{}", random_spec_with_past(dice, shape));
        let shape = TraceShape {
            rows: dice.pick(&[30, 30, 120]),
            ..TraceShape::default()
        };
        check(&text, shape, dice);
    }
}

#[test]
fn large_connected_specs_go_on_as_if_unbroken() {
    for seed in seeds(5) {
        let dice = &mut Dice::seeded(seed);
        let text = large_connected_spec(dice);
        check(&text, TraceShape::default(), dice);
    }
}

/// Their bits take several words, which wrap around.
#[test]
fn wide_clocked_windows_go_on_as_if_unbroken() {
    let text = "period 1s;
        property response = x > 0 -> F[0, 70] y > 2.5;
        property always = G[0, 80] (x > 2.5 -> F[3, 40] y > 2);
        property until = x > -2.9 U[2, 65] (y > 2.5 && O[33, 67] x > 2);
        property marks = duration(x > 0, 64) > count(y > 0, 99) + count(rise(x > 1), 33);";
    for seed in seeds(3) {
        let dice = &mut Dice::seeded(seed);
        let row = |second: i64| Input::Row {
            time: secs(second),
            signals: [(); 2].map(|()| dice.between(-30, 27) as f64 / 10.0).into(),
            params: Vec::new(),
        };
        let end = [Input::Open { oldest_only: false }, Input::Finish];
        let inputs: Vec<Input> = (0..300).map(row).chain(end).collect();
        in_every_output!(goes_on((text, &lower(text)), &inputs, dice));
    }
}

/// Terms of such different sizes cancel to a sum that depends on the order in which they were added.
#[test]
fn sums_go_on_to_the_same_bits() {
    let properties = "property a = moving_mean(x, 9) > 0; property b = integral(x, 12) > 0;
        property c = moving_mean(x, inf) > 0; property d = integral(x, since x == 0.1) > 0;";
    for (seed, timing) in seeds(8).zip(["period 1s;", ""].into_iter().cycle()) {
        let (dice, text) = (&mut Dice::seeded(seed), format!("{timing} {properties}"));
        let row = |second: i64| Input::Row {
            time: secs(second),
            signals: vec![dice.pick(&[1e60, 1e30, 0.1]) * dice.pick(&[-1.0, 1.0])],
            params: Vec::new(),
        };
        let inputs: Vec<Input> = (0..200).map(row).collect();
        goes_on::<DelayedQuantitative, mstlo::Rows>((&text, &lower(&text)), &inputs, dice);
    }
}

#[test]
fn state_fits_a_spec_that_is_numbered_otherwise() {
    let property = "property p = H[0, 3] a > 0 && (b > 0 U[0, 4] duration(b > 1, 2) > 0.5);";
    let dags = [
        lower(&format!("signal a, b; {property}")),
        lower(&format!(
            "signal b, a; let early = duration(b > 1, 2); {property}"
        )),
    ];
    let [mut first, mut second] = dags
        .each_ref()
        .map(interpreter_as::<EagerQualitative, Spans>);
    assert_ne!(dags[0].terms, dags[1].terms);
    assert_eq!(first.state_names(), second.state_names());
    let (dice, mut spans) = (&mut Dice::seeded(0), [Vec::new(), Vec::new()]);
    for second_of_row in 0..50 {
        let mut bytes = Vec::new();
        first.save(&mut bytes).unwrap();
        second.restore(&mut &bytes[..]).unwrap();
        let time = Time::from_nanos(second_of_row * 700_000_000);
        let [a, b] = [(); 2].map(|()| dice.between(-1, 6) as f64 / 2.0);
        first.step(time, &[a, b], &[], &mut spans[0]).unwrap();
        second.step(time, &[b, a], &[], &mut spans[1]).unwrap();
    }
    assert_eq!(spans[0], spans[1]);
    assert!(spans[0].iter().any(|it| it.value) && spans[0].iter().any(|it| !it.value));

    let other = lower(&format!("signal a, b; {}", property.replace("0.5", "0.6")));
    let other = interpreter_as::<EagerQualitative, Spans>(&other);
    assert_ne!(first.state_names(), other.state_names());
}

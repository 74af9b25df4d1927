//! How the four semantics relate to each other, on random specs in the interpreter.

mod between_rows;

use std::collections::BTreeMap;

use mstlo::prelude::*;
use mstlo_testkit::{Dice, Input, TraceShape, lower, random_inputs, random_spec, seeds};

use crate::support::monitor;

/// For each property and instant, what was reported, and by which input.
type Reports<V> = BTreeMap<(usize, Time), Vec<(usize, V)>>;

/// One trace, with advances and changing params, that ends in `finish`.
fn trace(text: &str, seed: u64) -> Vec<Input> {
    let mut inputs = random_inputs(
        &lower(text),
        &mut Dice::seeded(!seed),
        TraceShape::default(),
    );
    let ends = |input: &Input| matches!(input, Input::Finish | Input::Reset);
    inputs.truncate(inputs.iter().position(ends).unwrap());
    inputs.push(Input::Finish);
    inputs
}

/// Also returns the inputs that were accepted.
fn run<S: Semantics>(text: &str, inputs: &[Input]) -> (Reports<S::Value>, Vec<Input>) {
    let mut monitor = monitor::<S>(text);
    let (mut reports, mut taken) = (Reports::new(), Vec::new());
    for (index, input) in inputs.iter().enumerate() {
        let output = match input {
            Input::Row {
                time,
                signals,
                params,
            } => {
                (params.iter()).for_each(|&value| monitor.variables().set("limit", value));
                monitor.update_row(*time, signals)
            }
            Input::Advance(time) => monitor.advance(*time),
            Input::Finish => monitor.finish(),
            Input::Open { .. } | Input::Reset => continue,
        };
        for part in [output.finals(), output.open()] {
            assert!(part.is_sorted_by_key(|v| v.time), "{output}\nof {text}");
        }
        for v in &output {
            let key = (v.property, v.time);
            reports.entry(key).or_default().push((index, v.value));
        }
        taken.extend(output.error().is_none().then(|| input.clone()));
    }
    (reports, taken)
}

#[test]
fn rosi_only_narrows_and_ends_at_the_delayed_robustness() {
    for seed in seeds(500) {
        let text = random_spec(seed);
        let inputs = trace(&text, seed);
        let (rosi, _) = run::<Rosi>(&text, &inputs);
        let (delayed, _) = run::<DelayedQuantitative>(&text, &inputs);
        assert!(rosi.keys().eq(delayed.keys()), "seed {seed}\n{text}");
        for (intervals, robustness) in rosi.values().zip(delayed.values()) {
            let narrows = intervals.is_sorted_by(|(_, old), (_, new)| {
                old.lower <= new.lower && new.upper <= old.upper
            });
            assert!(narrows, "{intervals:?}, seed {seed}\n{text}");
            let (when, last) = intervals[intervals.len() - 1];
            assert_eq!(last.lower, last.upper, "seed {seed}\n{text}");
            assert_eq!(*robustness, [(when, last.lower)], "seed {seed}\n{text}");
        }
    }
}

#[test]
fn eager_gives_the_delayed_boolean_once_and_never_later() {
    let mut earlier = 0;
    for seed in seeds(500) {
        let text = random_spec(seed);
        let inputs = trace(&text, seed);
        let (eager, _) = run::<EagerQualitative>(&text, &inputs);
        let (delayed, _) = run::<DelayedQualitative>(&text, &inputs);
        assert!(eager.keys().eq(delayed.keys()), "seed {seed}\n{text}");
        for (eager, delayed) in eager.values().zip(delayed.values()) {
            let (&[(soon, a)], &[(late, b)]) = (&eager[..], &delayed[..]) else {
                panic!("an instant was reported twice, seed {seed}\n{text}");
            };
            assert!(a == b && soon <= late, "seed {seed}\n{text}");
            earlier += usize::from(soon < late);
        }
    }
    assert!(earlier > 1_000);
}

#[test]
fn a_spec_gives_what_each_property_gives_alone() {
    fn check<S: Semantics>(text: &str, inputs: &[Input]) {
        // A row that only one property refuses would make the traces differ.
        let (_, inputs) = run::<S>(text, inputs);
        let (together, _) = run::<S>(text, &inputs);
        let (properties, rest): (Vec<&str>, Vec<&str>) =
            text.lines().partition(|line| line.starts_with("property"));
        let mut apart = Reports::new();
        let mut first = 0;
        for property in properties {
            let text = rest.join("\n") + property;
            let alone = run::<S>(&text, &inputs).0.into_iter();
            apart.extend(alone.map(|((member, time), v)| ((first + member, time), v)));
            first += lower(&text).properties.len();
        }
        assert_eq!(together, apart, "{text}");
    }
    for seed in seeds(300) {
        // With declared signals, the rows fit each property alone too, but for the codes of texts.
        let text = random_spec(seed);
        if text.contains("signal") && !text.contains("'") && text.contains("property p1") {
            let inputs = trace(&text, seed);
            in_every_semantics!(check(&text, &inputs));
        }
    }
}

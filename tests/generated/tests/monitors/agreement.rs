//! The verdicts of generated code, against the corpus and the naive reference.

use mstlo::{Form, Span, prelude::*};
use mstlo_testkit::{
    Dice, Input, TraceShape, apply, assert_agrees_on, assert_blocks_agree, check_case_in_blocks,
    corpus::{self, Case},
    lower, random_inputs, seeds,
};

use crate::adapter::*;

include!(concat!(env!("OUT_DIR"), "/cases.list"));
include!(concat!(env!("OUT_DIR"), "/single_cases.list"));
include!(concat!(env!("OUT_DIR"), "/random.list"));
include!(concat!(env!("OUT_DIR"), "/span_cases.list"));
include!(concat!(env!("OUT_DIR"), "/random_spans.list"));

#[test]
fn the_corpus_passes() {
    let mut subjects = cases();
    check_cases(&mut subjects, &corpus::all_cases());
    // Engines may round a mean differently.
    subjects.retain(|subject| !subject.text.contains("moving_mean"));
    for subject in &mut subjects {
        agrees_on_random_traces(subject, 2);
    }
}

#[test]
fn the_corpus_passes_in_single_precision_and_realtime() {
    check_cases(&mut single_cases(), &corpus::cases());
}

/// Checks every case, each of which is the property of its name in one of `subjects`.
fn check_cases(subjects: &mut [Subject], cases: &[Case]) {
    let mut checked = 0;
    for subject in subjects {
        let dag = lower(subject.text);
        for (index, property) in dag.properties.iter().enumerate() {
            let case = cases
                .iter()
                .find(|case| property.name.split('[').next() == Some(&case.id))
                .unwrap();
            case.check_property::<DelayedQuantitative>(&mut *subject.robustness, &dag, index);
            case.check_property::<DelayedQualitative>(&mut *subject.boolean, &dag, index);
            case.check_property::<EagerQualitative>(&mut *subject.eager, &dag, index);
            case.check_property::<Rosi>(&mut *subject.rosi, &dag, index);
            if subject.is_ticked {
                let place = (&dag, index);
                check_case_in_blocks::<DelayedQuantitative>(case, &mut *subject.robustness, place);
                check_case_in_blocks::<DelayedQualitative>(case, &mut *subject.boolean, place);
            }
            checked += 1;
        }
    }
    assert_eq!(checked, cases.len());
}

#[test]
fn random_specs_agree_with_the_naive_reference() {
    let subjects = random();
    for mut subject in subjects {
        agrees_on_random_traces(&mut subject, 10);
    }
}

#[test]
fn blocks_of_any_size_agree_with_the_naive_reference() {
    let mut in_blocks = 0;
    for mut subject in random().into_iter().filter(|subject| subject.is_ticked) {
        let (text, dag, dice) = (subject.text, lower(subject.text), &mut Dice::seeded(1));
        let shape = TraceShape {
            rows: 700,
            extremes: false,
            own_times: false,
            interruptions: false,
        };
        let long = up_to_a_refusal(text, random_inputs(&dag, dice, shape));
        for inputs in random_traces(text, true, 30).chain([long]) {
            let (robustness, boolean) = (&mut *subject.robustness, &mut *subject.boolean);
            in_blocks +=
                assert_blocks_agree::<DelayedQuantitative>(text, &dag, robustness, &inputs, dice);
            in_blocks +=
                assert_blocks_agree::<DelayedQualitative>(text, &dag, boolean, &inputs, dice);
        }
    }
    assert!(in_blocks > 3000, "{in_blocks}");
}

#[test]
fn the_corpus_of_spans_passes() {
    fn check<S: Semantics>(
        case: &Case,
        (text, property): (&str, usize),
        engine: &mut Boxed<S, Spans>,
    ) where
        Spans: Form<S::Value, Item<usize> = Span<S::Value>>,
    {
        engine.reset();
        let mut spans = Vec::new();
        for (&time, row) in case.times.iter().zip(case.rows(&lower(text))) {
            engine.step(time, &row, &[], &mut spans).unwrap();
        }
        spans.retain(|span| span.property == property);
        case.assert_spans::<S>(spans);
    }
    let (cases, mut checked) = (corpus::span_cases(), 0);
    for mut subject in span_cases() {
        for (property, declared) in lower(subject.text).properties.iter().enumerate() {
            let case = cases.iter().find(|case| case.id == declared.name).unwrap();
            let place = (subject.text, property);
            check::<DelayedQuantitative>(case, place, &mut subject.robustness);
            check::<DelayedQualitative>(case, place, &mut subject.boolean);
            check::<EagerQualitative>(case, place, &mut subject.eager);
            checked += 1;
        }
    }
    assert_eq!(checked, cases.len());
}

#[test]
fn spans_and_alarms_agree_with_the_naive_reference() {
    for mut subject in random_spans() {
        let (text, dag) = (subject.text, lower(subject.text));
        for inputs in random_traces(text, subject.is_ticked, 10) {
            assert_agrees_on::<DelayedQuantitative>(text, &dag, &mut *subject.robustness, &inputs);
            assert_agrees_on::<DelayedQualitative>(text, &dag, &mut *subject.boolean, &inputs);
            assert_agrees_on::<EagerQualitative>(text, &dag, &mut *subject.eager, &inputs);
            assert_agrees_on::<EagerQualitative>(text, &dag, &mut *subject.alarms, &inputs);
        }
    }
}

fn agrees_on_random_traces(subject: &mut Subject, traces: u64) {
    let (text, dag) = (subject.text, lower(subject.text));
    for inputs in random_traces(text, subject.is_ticked, traces) {
        assert_agrees_on::<DelayedQuantitative>(text, &dag, &mut *subject.robustness, &inputs);
        assert_agrees_on::<DelayedQualitative>(text, &dag, &mut *subject.boolean, &inputs);
        assert_agrees_on::<EagerQualitative>(text, &dag, &mut *subject.eager, &inputs);
        assert_agrees_on::<Rosi>(text, &dag, &mut *subject.rosi, &inputs);
    }
}

fn random_traces(text: &str, is_ticked: bool, traces: u64) -> impl Iterator<Item = Vec<Input>> {
    let dag = lower(text);
    let shape = TraceShape {
        own_times: !is_ticked,
        ..TraceShape::default()
    };
    seeds(traces).map(move |seed| {
        let inputs = random_inputs(&dag, &mut Dice::seeded(seed + text.len() as u64), shape);
        match is_ticked {
            true => up_to_a_refusal(text, inputs),
            false => inputs,
        }
    })
}

/// A refused row takes no tick, which would shift the times of all later ones.
fn up_to_a_refusal(text: &str, mut inputs: Vec<Input>) -> Vec<Input> {
    let mut checker = checker(text);
    let is_refused = |input: &Input| {
        let (result, _) = apply(&mut *checker, input);
        matches!(input, Input::Row { .. }) && result.is_err()
    };
    if let Some(refused) = inputs.iter().position(is_refused) {
        inputs.splice(refused + 1.., [Input::Finish]);
    }
    inputs
}

//! The verdicts of generated code, against the corpus and the naive reference.

use mstlo::prelude::*;
use mstlo_runtime::row_engine::RowEngine;
use mstlo_testkit::{
    Dice, Input, TraceShape, assert_agrees_on,
    corpus::{self, Case},
    lower, random_inputs, seeds,
};

use crate::adapter::*;

include!(concat!(env!("OUT_DIR"), "/cases.list"));
include!(concat!(env!("OUT_DIR"), "/single_cases.list"));
include!(concat!(env!("OUT_DIR"), "/random.list"));

#[test]
fn the_corpus_passes() {
    let subjects = cases();
    let cases = corpus::cases();
    assert_eq!(subjects.len(), cases.len());
    for (case, mut subject) in cases.iter().zip(subjects) {
        case.check::<DelayedQuantitative>(&mut *subject.robustness);
        case.check::<DelayedQualitative>(&mut *subject.boolean);
        case.check::<EagerQualitative>(&mut *subject.eager);
        case.check::<Rosi>(&mut *subject.rosi);
        agrees_on_random_traces(&mut subject, 2);
    }
}

#[test]
fn the_corpus_passes_in_single_precision_and_realtime() {
    let mut subjects = single_cases();
    let mut checked = 0;
    let cases = corpus::cases();
    for subject in &mut subjects {
        for (property, declared) in lower(subject.text).properties.iter().enumerate() {
            let case = cases.iter().find(|case| case.id == declared.name).unwrap();
            let place = (subject.text, property);
            check_among_others::<DelayedQuantitative>(case, place, &mut *subject.robustness);
            check_among_others::<DelayedQualitative>(case, place, &mut *subject.boolean);
            check_among_others::<EagerQualitative>(case, place, &mut *subject.eager);
            check_among_others::<Rosi>(case, place, &mut *subject.rosi);
            checked += 1;
        }
    }
    assert_eq!(checked, cases.len());
}

/// Checks a case that is one property of a larger spec, whose other signals are held at 1.
fn check_among_others<S: Semantics>(
    case: &Case,
    (text, property): (&str, usize),
    engine: &mut dyn RowEngine<S::Value>,
) {
    let (own, all) = (case.dag(), lower(text));
    engine.reset();
    for (fed, row) in case.rows(&own).iter().enumerate() {
        let column = |name: &str| own.signals.iter().position(|signal| signal.name == name);
        let values = all
            .signals
            .iter()
            .map(|signal| column(&signal.name).map_or(1.0, |i| row[i]));
        let mut out = Vec::new();
        engine
            .step(case.times[fed], &values.collect::<Vec<_>>(), &[], &mut out)
            .unwrap();
        engine.open(false, &mut out);
        out.retain(|verdict| verdict.property == property);
        let found: Vec<_> = out
            .iter()
            .map(|verdict| (verdict.time, verdict.value))
            .collect();
        assert_eq!(found, case.expected::<S>(fed), "row {fed} of {}", case.id);
    }
}

#[test]
fn random_specs_agree_with_the_naive_reference() {
    let subjects = random();
    for mut subject in subjects {
        agrees_on_random_traces(&mut subject, 10);
    }
}

fn agrees_on_random_traces(subject: &mut Subject, traces: u64) {
    let (text, dag) = (subject.text, lower(subject.text));
    let shape = TraceShape {
        own_times: !subject.is_ticked,
        ..TraceShape::default()
    };
    for seed in seeds(traces) {
        let mut inputs = random_inputs(&dag, &mut Dice::seeded(seed + text.len() as u64), shape);
        if subject.is_ticked {
            // A refused row takes no tick, which would shift the times of all later ones.
            let mut checker = checker(text);
            let is_refused = |input: &Input| match input {
                Input::Row {
                    time,
                    signals,
                    params,
                } => checker.check_values(*time, signals, params).is_err(),
                _ => false,
            };
            if let Some(refused) = inputs.iter().position(is_refused) {
                inputs.splice(refused + 1.., [Input::Finish]);
            }
        }
        assert_agrees_on::<DelayedQuantitative>(text, &dag, &mut *subject.robustness, &inputs);
        assert_agrees_on::<DelayedQualitative>(text, &dag, &mut *subject.boolean, &inputs);
        assert_agrees_on::<EagerQualitative>(text, &dag, &mut *subject.eager, &inputs);
        assert_agrees_on::<Rosi>(text, &dag, &mut *subject.rosi, &inputs);
    }
}

//! The verdicts of generated code, against the corpus and the naive reference.

use mstlo::{Form, Span, prelude::*};
use mstlo_runtime::row_engine::RowEngine;
use mstlo_testkit::{
    Dice, Input, TraceShape, apply, assert_agrees_on,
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
    let subjects = cases();
    let cases = corpus::all_cases();
    assert_eq!(subjects.len(), cases.len());
    for (case, mut subject) in cases.iter().zip(subjects) {
        case.check::<DelayedQuantitative>(&mut *subject.robustness);
        case.check::<DelayedQualitative>(&mut *subject.boolean);
        case.check::<EagerQualitative>(&mut *subject.eager);
        case.check::<Rosi>(&mut *subject.rosi);
        // Engines may round a mean differently.
        if !case.formula.contains("moving_mean") {
            agrees_on_random_traces(&mut subject, 2);
        }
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

/// A case's rows for a larger spec, whose other signals are held at 1.
fn rows_among_others(case: &Case, text: &str) -> Vec<Vec<f64>> {
    let (own, all) = (case.dag(), lower(text));
    let column = |name: &str| own.signals.iter().position(|signal| signal.name == name);
    let widen = |row: &Vec<f64>| {
        let values = all
            .signals
            .iter()
            .map(|signal| column(&signal.name).map_or(1.0, |i| row[i]));
        values.collect()
    };
    case.rows(&own).iter().map(widen).collect()
}

/// Checks a case that is one property of a larger spec.
fn check_among_others<S: Semantics>(
    case: &Case,
    (text, property): (&str, usize),
    engine: &mut dyn RowEngine<S::Value>,
) {
    engine.reset();
    for (fed, row) in rows_among_others(case, text).iter().enumerate() {
        let mut out = Vec::new();
        engine.step(case.times[fed], row, &[], &mut out).unwrap();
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
        for (&time, row) in case.times.iter().zip(rows_among_others(case, text)) {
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
        let mut inputs = random_inputs(&dag, &mut Dice::seeded(seed + text.len() as u64), shape);
        if is_ticked {
            // A refused row takes no tick, which would shift the times of all later ones.
            let mut checker = checker(text);
            let is_refused = |input: &Input| {
                let (result, _) = apply(&mut *checker, input);
                matches!(input, Input::Row { .. }) && result.is_err()
            };
            if let Some(refused) = inputs.iter().position(is_refused) {
                inputs.splice(refused + 1.., [Input::Finish]);
            }
        }
        inputs
    })
}

//! Functions of the past between rows: against a row at every tick, and under repeated rows,
//! `advance` and other properties.

use mstlo::{Span, StepError, prelude::*};
use mstlo_runtime::{
    naive::NaiveEngine,
    row_engine::{Given, RowEngine},
};
use mstlo_spec::dag::Dag;
use mstlo_testkit::{
    Dice, Input, SpecShape, Timing, TraceShape, apply_with, assert_agrees, lower, random_inputs,
    random_spec_with_past, seeds,
};

use crate::support::{interpreter, interpreter_as, secs};

/// A call, and which signals it has a sample of.
type Call = (Input, Option<Vec<bool>>);

fn timed_spec(seed: u64) -> String {
    let dice = &mut Dice::seeded(seed);
    let shape = SpecShape {
        timing: Some(dice.pick(&[Timing::Timed, Timing::Timed, Timing::MinGap])),
        depth: 2,
        ..SpecShape::default()
    };
    random_spec_with_past(dice, shape)
}

/// The spans of a finished trace, by property and joined. `None` if something was undefined.
fn spans<V: Copy + PartialEq>(
    engine: &mut dyn RowEngine<V, Spans>,
    calls: &[Call],
) -> Option<Vec<Span<V>>>
where
    Spans: mstlo::Form<V, Item<usize> = Span<V>>,
{
    let mut all = Vec::new();
    for (input, sampled) in calls.iter().chain([&(Input::Finish, None)]) {
        let (result, spans) = apply_with(engine, input, sampled.as_deref());
        all.extend(result.ok().map(|()| spans)?);
    }
    all.sort_by_key(|span| (span.property, span.start));
    all.dedup_by(|next, span| span.absorb(next, None));
    engine.take_undefined().is_none().then_some(all)
}

fn booleans(dag: &Dag, calls: &[Call]) -> Option<Vec<Span<bool>>> {
    spans(
        &mut *interpreter_as::<DelayedQualitative, Spans>(dag),
        calls,
    )
}

fn margins(dag: &Dag, calls: &[Call]) -> Option<Vec<Span<f64>>> {
    spans(
        &mut *interpreter_as::<DelayedQuantitative, Spans>(dag),
        calls,
    )
}

fn rows(dag: &Dag, seed: u64) -> Vec<Call> {
    let shape = TraceShape {
        rows: 12,
        extremes: false,
        own_times: false,
        interruptions: false,
    };
    let inputs = random_inputs(dag, &mut Dice::seeded(!seed), shape).into_iter();
    let rows = inputs.filter(|input| matches!(input, Input::Row { .. }));
    rows.map(|row| (row, None)).collect()
}

/// The rows, and after each a call made by `more` at each of the times that `between` picks.
fn with_more(
    rows: &[Call],
    mut between: impl FnMut(i64, i64) -> Vec<i64>,
    more: fn(&Input, Time) -> Call,
) -> Vec<Call> {
    let time = |call: &Call| match call.0 {
        Input::Row { time, .. } => time.as_nanos(),
        _ => unreachable!("they are rows"),
    };
    let mut calls = vec![rows[0].clone()];
    for pair in rows.windows(2) {
        let times = between(time(&pair[0]), time(&pair[1])).into_iter();
        calls.extend(times.map(|time| more(&pair[0].0, Time::from_nanos(time))));
        calls.push(pair[1].clone());
    }
    calls
}

/// The same values, with no sample.
fn repeat(row: &Input, time: Time) -> Call {
    let Input::Row {
        signals, params, ..
    } = row.clone()
    else {
        unreachable!("it is a row");
    };
    let sampled = vec![false; signals.len()];
    (
        Input::Row {
            time,
            signals,
            params,
        },
        Some(sampled),
    )
}

fn some_times(dice: &mut Dice, after: i64, before: i64) -> Vec<i64> {
    let mut times = Vec::from_iter((0..4).map(|_| dice.between(after, before)));
    times.extend(
        [after + 1, before - 1]
            .into_iter()
            .filter(|_| dice.one_in(3)),
    );
    times.retain(|&time| after < time && time < before);
    times.sort_unstable();
    times.dedup();
    times
}

/// Whether its Booleans are exact at every tick: no margin can turn back between two moments, no
/// function reads a ramp, and every `previous` reads a signal.
fn is_exact(dag: &Dag) -> bool {
    let moments = dag.moments();
    let is_fine = |term: usize| {
        let reads_ramp = dag.terms[term]
            .operands()
            .any(|x| moments.motions[x].is_ramp());
        !reads_ramp
            && dag
                .samples_of(term)
                .is_none_or(|signals| !signals.is_empty())
    };
    moments.thresholds.iter().all(|it| it.monotone_from == 0)
        && dag.past_functions().all(|it| is_fine(it.term))
}

fn without_min_gap(text: &str) -> Dag {
    Dag {
        timing: Default::default(),
        ..lower(text)
    }
}

#[test]
fn the_interpreter_agrees_with_the_reference() {
    fn check<S: Semantics>(text: &str, seed: u64) {
        assert_agrees::<S>(text, &mut *interpreter::<S>(&lower(text)), seed);
    }
    for seed in seeds(25) {
        let text = timed_spec(seed);
        in_every_semantics!(check(&text, seed));
        let eager = &mut *interpreter_as::<EagerQualitative, Spans>(&lower(&text));
        assert_agrees::<EagerQualitative>(&text, eager, seed);
        let delayed = &mut *interpreter_as::<DelayedQuantitative, Spans>(&lower(&text));
        assert_agrees::<DelayedQuantitative>(&text, delayed, seed);
    }
}

/// With a row at every tick there is nothing between rows, and only the definitions are left.
#[test]
fn the_reference_agrees_with_a_row_at_every_tick() {
    let mut compared = 0;
    for seed in seeds(300) {
        let text = timed_spec(seed);
        let dag = without_min_gap(&text);
        if text.contains("00000ns") || !is_exact(&dag) {
            continue;
        }
        let mut sparse = rows(&dag, seed);
        for (index, (row, _)) in sparse.iter_mut().enumerate() {
            if let Input::Row { time, .. } = row {
                *time = Time::from_nanos(time.as_nanos().min(1_000) + (index * index) as i64 / 2);
            }
        }
        let dense = with_more(
            &sparse,
            |after, before| (after + 1..before).collect(),
            repeat,
        );
        let naive = |calls| {
            spans(
                &mut NaiveEngine::<DelayedQualitative, Spans>::new(&dag),
                calls,
            )
        };
        if dense.len() < 150
            && let (Some(expected), Some(got)) = (naive(&dense), naive(&sparse))
        {
            assert_eq!(got, expected, "seed {seed}: {text}{sparse:?}");
            compared += 1;
        }
    }
    assert!(compared > 40, "only {compared} specs were compared");
}

#[test]
fn a_margin_has_the_right_sign_and_the_worst_is_that_of_every_tick() {
    let ramps = [
        "moving_mean(x, 7ns)",
        "moving_mean(x, since y > 1)",
        "1e9 * integral(x, 5ns) - y",
        "1e9 * duration(x > 0, 9ns) + count(rise(y > 0), 4ns)",
        "1e9 * time_since(x > 1) * y",
        "1e9 * age(x)",
    ];
    for (seed, ramp) in seeds(60).zip(ramps.into_iter().cycle()) {
        let dag = lower(&format!(
            "signal x, y; property low = {ramp} < 1.25; property high = {ramp} >= 0.25;"
        ));
        let (dice, mut now) = (&mut Dice::seeded(seed), 0);
        let sparse = Vec::from_iter((0..8).map(|_| {
            now += dice.between(1, 20);
            let signals = vec![dice.between(-3, 3) as f64, dice.between(-3, 3) as f64];
            (
                Input::Row {
                    time: Time::from_nanos(now),
                    signals,
                    params: vec![],
                },
                None,
            )
        }));
        let dense = with_more(
            &sparse,
            |after, before| (after + 1..before).collect(),
            repeat,
        );
        let [got, expected] = [&sparse, &dense].map(|calls| margins(&dag, calls).unwrap());
        for property in 0..2 {
            let own = |spans: &[Span<f64>]| {
                Vec::from_iter(spans.iter().filter(|it| it.property == property).copied())
            };
            let (got, expected) = (own(&got), own(&expected));
            let worst = |spans: &[Span<f64>]| {
                spans
                    .iter()
                    .map(|it| it.value)
                    .fold(f64::INFINITY, f64::min)
            };
            assert_eq!(worst(&got), worst(&expected), "seed {seed}: {ramp}");
            for exact in &expected {
                let held = got.iter().rfind(|it| it.start <= exact.start).unwrap();
                assert!(
                    held.value * exact.value >= 0.0,
                    "seed {seed}: {ramp}, {held:?} {exact:?}"
                );
            }
        }
    }
}

#[test]
fn neither_a_repeated_row_nor_advance_changes_a_boolean() {
    let mut repeated = 0;
    for seed in seeds(300) {
        let (text, dice) = (timed_spec(seed), &mut Dice::seeded(seed));
        let dag = without_min_gap(&text);
        let rows = rows(&dag, seed);
        let Some(expected) = booleans(&dag, &rows) else {
            continue;
        };
        let mut times = |after, before| some_times(dice, after, before);
        let advanced = with_more(&rows, &mut times, |_, time| (Input::Advance(time), None));
        assert_eq!(
            booleans(&dag, &advanced).as_ref(),
            Some(&expected),
            "advance, seed {seed}: {text}"
        );
        if is_exact(&dag)
            && let Some(got) = booleans(&dag, &with_more(&rows, &mut times, repeat))
        {
            assert_eq!(got, expected, "repeats, seed {seed}: {text}");
            repeated += 1;
        }
    }
    assert!(repeated > 100, "only {repeated} specs had rows repeated");
}

#[test]
fn the_margins_of_a_property_are_those_that_it_has_alone() {
    for seed in seeds(200) {
        let text = timed_spec(seed);
        let dag = lower(&text);
        let rows = rows(&dag, seed);
        let Some(mut among_others) = margins(&dag, &rows) else {
            continue;
        };
        among_others.retain(|span| span.property == 0);
        let alone = margins(&dag.with_roots(&[dag.properties[0].root]), &rows);
        assert_eq!(alone, Some(among_others), "seed {seed}: {text}");
    }
}

#[test]
fn a_comparison_that_is_undefined_between_rows_keeps_its_value_and_is_reported() {
    let dag = lower("property p = sqrt(x - elapsed()) > 1;");
    let (mut engine, mut out) = (
        interpreter_as::<DelayedQualitative, Spans>(&dag),
        Vec::new(),
    );
    engine.step(secs(0), &[5.0], &[], &mut out).unwrap();
    engine.advance(secs(9), &mut out).unwrap();
    out.dedup_by(|next, span| span.absorb(next, None));
    let starts = Vec::from_iter(out.iter().map(|span| (span.start, span.value)));
    assert_eq!(starts, [(secs(0), true), (secs(4), false)]);
    let (predicate, time) = (
        "sqrt(x - elapsed()) > 1".to_owned(),
        Time::from_nanos(5_000_000_001),
    );
    assert_eq!(
        engine.take_undefined(),
        Some(StepError::NanMargin { predicate, time })
    );
    assert_eq!(engine.take_undefined(), None);
}

#[test]
fn a_ramp_inside_a_function_is_not_read_again_when_its_change_leaves_the_window() {
    let dag = lower("property p = moving_max(elapsed(), 1s) > x;");
    let row = |time| {
        (
            Input::Row {
                time: secs(time),
                signals: vec![0.0],
                params: vec![],
            },
            None,
        )
    };
    let spans = margins(&dag, &[row(0), row(2), (Input::Advance(secs(1_000)), None)]).unwrap();
    let starts = Vec::from_iter(spans.iter().map(|span| (span.start, span.value)));
    assert_eq!(starts, [(secs(0), 0.0), (secs(2), 2.0)]);
}

#[test]
fn an_age_needs_no_value_and_can_start_before_the_first_row() {
    let dag = lower("property p = age(gps) < 2s;");
    let engines: [Box<dyn RowEngine<f64>>; 2] = [
        interpreter::<DelayedQuantitative>(&dag),
        Box::new(NaiveEngine::<DelayedQuantitative>::new(&dag)),
    ];
    for mut engine in engines {
        let mut out = Vec::new();
        engine.set_first_ages(&[1_500_000_000]);
        for (time, gps) in [(10, f64::NAN), (11, f64::NAN), (12, 7.0), (15, f64::NAN)] {
            let row = Given {
                time: secs(time),
                signals: &[gps],
                sampled: Some(&[!gps.is_nan()]),
                params: &[],
            };
            engine.step_row(row, &mut out).unwrap();
        }
        assert_eq!(
            Vec::from_iter(out.iter().map(|it| it.value)),
            [0.5, -0.5, 2.0, -1.0]
        );
        assert!(engine.step(secs(16), &[f64::NAN], &[], &mut out).is_err());
    }
}

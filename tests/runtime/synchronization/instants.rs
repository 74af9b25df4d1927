//! What is true at an instant depends on the samples and the variables there, and on nothing else.

use mstlo::{Span, prelude::*};
use mstlo_testkit::{Dice, SpecShape, Timing, lower, random_spec_from, seeds};

use super::samples;
use crate::support::{SECOND, accepted, builder, monitor, secs};

type Spanned<S> = StlMonitor<S, Spans>;

fn joined(mut spans: Vec<Span<bool>>) -> Vec<Span<bool>> {
    spans.sort_by_key(|span| (span.property, span.start));
    spans.dedup_by(|next, span| span.absorb(next, None));
    spans
}

/// What a run does between two instants that have samples.
#[derive(Clone, Copy, Debug)]
enum Between {
    Nothing,
    Advances,
    RepeatsRows,
}

/// The spans of a whole trace, or `None` if the spec is undefined somewhere in it.
fn spans<S: Semantics<Value = bool>>(
    text: &str,
    seed: u64,
    between: Between,
) -> Option<Vec<Span<bool>>> {
    let mut monitor: Spanned<S> = builder(text).report(Spans).build().unwrap();
    let signals = monitor.signals().to_vec();
    let is_fine = lower(text).reach() < 1_000 && text.contains("ns");
    let unit = if is_fine { 3 } else { SECOND / 4 };
    let mut steps = samples(&signals, &mut Dice::seeded(seed), unit).concat();
    steps.sort_by_key(Step::time);
    let nanos = |step: &Step| step.time().unwrap().as_nanos();
    let (dice, mut spans, mut held) = (
        &mut Dice::seeded(!seed),
        Vec::new(),
        vec![None; signals.len()],
    );
    for instant in steps.chunk_by(|a, b| a.time() == b.time()) {
        let time = nanos(&instant[0]);
        let mut extra = time - unit;
        while monitor.frontier().is_some() && dice.below(3) > 0 && extra < time - 1 {
            extra = dice.between(extra + 1, time - 1);
            let extra = Time::from_nanos(extra);
            match between {
                Between::Nothing => {}
                Between::Advances => spans.extend(monitor.advance(extra).spans()),
                Between::RepeatsRows => {
                    spans.extend(monitor.update_partial_row(extra, &held).spans())
                }
            }
        }
        for batch in instant.chunks(dice.between(1, 3) as usize) {
            spans.extend(monitor.update_batch(batch).spans());
        }
        for step in instant {
            held[signals.iter().position(|it| it == step.signal).unwrap()] = Some(step.value);
        }
    }
    let end = Time::from_nanos(nanos(steps.last()?) + 5 * unit);
    spans.extend(monitor.advance(end).spans());
    spans.extend(monitor.finish().spans());
    (monitor.refusals() == 0).then(|| joined(spans))
}

/// Whether the trace could be judged at all.
fn assert_unchanged(text: &str, seed: u64, between: Between) -> bool {
    let Some(expected) = spans::<DelayedQualitative>(text, seed, Between::Nothing) else {
        return false;
    };
    let context = format!("seed {seed}, {between:?}\n{text}");
    let expected = Some(expected);
    assert_eq!(
        spans::<DelayedQualitative>(text, seed, between),
        expected,
        "{context}"
    );
    assert_eq!(
        spans::<EagerQualitative>(text, seed, between),
        expected,
        "{context}"
    );
    true
}

fn random_spec(seed: u64, past_functions: bool) -> String {
    let shape = SpecShape {
        timing: Some(Timing::Timed),
        states: false,
        past_functions,
        ..SpecShape::default()
    };
    random_spec_from(&mut Dice::seeded(seed), shape)
}

/// Margins that move one way between moments, so that a further row cannot show anything new.
const STEADY_FUNCTIONS: &str = "
    property on = duration(x > 0, 2s) <= 1.2;
    property spread = moving_max(x, 1s) - moving_min(y, 700ms) > 1;
    property slope = F[0, 300ms] abs(rate(y, 600ms)) < 2;
    property often = count(x > y, 1500ms) >= 1 || ago(x, 400ms) > 0;";

#[test]
fn advancing_and_cutting_batches_change_no_boolean() {
    let judged = seeds(60)
        .filter(|&seed| assert_unchanged(&random_spec(seed, true), seed, Between::Advances));
    assert!(judged.count() > 20);
}

#[test]
fn repeating_a_row_changes_no_boolean() {
    let judged = seeds(60).filter(|&seed| {
        let text = match seed % 3 {
            0 => STEADY_FUNCTIONS.to_owned(),
            _ => random_spec(seed, false),
        };
        let tells = ["previous", "sampled", "age("]
            .iter()
            .any(|it| text.contains(it));
        !tells && assert_unchanged(&text, seed, Between::RepeatsRows)
    });
    assert!(judged.count() > 20);
}

#[test]
fn previous_steps_only_at_its_own_samples() {
    let mut monitor = monitor::<DelayedQualitative>("c > previous(c) && d < 9");
    let steps = steps! {
        "c": [(1.0, 0s), (2.0, 1s), (3.0, 3s)],
        "d": [(0.0, 0s), (1.0, 2s), (1.0, 3s)],
    };
    let values: Vec<bool> = (accepted(monitor.update_batch(steps)).iter())
        .map(|it| it.1)
        .collect();
    assert_eq!(values, [false, true, true, true]);
}

fn failures(
    monitor: &mut Spanned<EagerQualitative>,
    mut spans: Vec<Span<bool>>,
) -> Vec<(i64, i64)> {
    spans.extend(monitor.finish().spans());
    assert_eq!(monitor.refusals(), 0);
    let failing = joined(spans).into_iter().filter(|span| !span.value);
    failing
        .map(|span| (span.start.as_nanos(), span.end.as_nanos()))
        .collect()
}

#[test]
fn a_changed_variable_spares_the_samples_that_wait() {
    let text = "param limit = 10; property p = x + y < $limit;";
    let mut monitor = builder(text).report(Spans).build().unwrap();
    let mut spans = Vec::new();
    for (limit, step) in [
        (10.0, step!("x", 5.0, 0s)),
        (10.0, step!("x", 5.0, 1s)),
        (1.0, step!("x", 5.0, 2s)),
        (10.0, step!("x", 5.0, 3s)),
        (1.0, step!("y", 0.0, 0s)),
        (1.0, step!("y", 0.0, 4s)),
        (1.0, step!("x", 5.0, 4s)),
    ] {
        monitor.set_variable("limit", limit).unwrap();
        spans.extend(monitor.update(&step).spans());
    }
    let expected = [(2 * SECOND, 3 * SECOND), (4 * SECOND, 4 * SECOND + 1)];
    assert_eq!(failures(&mut monitor, spans), expected);
}

#[test]
fn a_changed_variable_applies_in_silence() {
    for timing in ["", "min_gap 1s;"] {
        for sum in ["x", "x + y"] {
            let text =
                format!("{timing} signal x, y; param limit = 10; property p = {sum} < $limit;");
            let mut monitor = builder(&text).report(Spans).build().unwrap();
            let mut spans = monitor.update_row(secs(0), &[5.0, 0.0]).spans().to_vec();
            for (limit, nanos) in [(1.0, SECOND / 4), (1.0, SECOND / 2), (10.0, SECOND - 1)] {
                monitor.set_variable("limit", limit).unwrap();
                spans.extend(monitor.advance(Time::from_nanos(nanos)).spans());
            }
            spans.extend(monitor.update_row(secs(1), &[5.0, 0.0]).spans());
            let too_close = monitor
                .clone()
                .try_update_row(Time::from_nanos(SECOND + 1), &[5.0, 0.0])
                .is_err();
            assert_eq!(too_close, !timing.is_empty());
            assert_eq!(
                failures(&mut monitor, spans),
                [(1, SECOND / 2 + 1)],
                "{text}"
            );
        }
    }
}

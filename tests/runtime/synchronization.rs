//! Signals that arrive apart.

mod instants;

use std::collections::VecDeque;

use mstlo::{Synchronized, prelude::*};
use mstlo_runtime::row_engine::Given;
use mstlo_testkit::{Dice, SpecShape, Timing, lower, random_spec_from, seeds};

use crate::support::{INF, accepted, builder, interpreter, monitor, secs, sorted};

/// Each signal's samples, at whole multiples of `unit`, which some signals share.
fn samples<'a>(signals: &'a [String], dice: &mut Dice, unit: i64) -> Vec<Vec<Step<'a>>> {
    let of = |signal: &'a String| {
        let (mut time, slowness) = (0, dice.between(1, 4));
        let mut next = || {
            time += dice.between(1, slowness) * unit;
            // Never 0, so that no division is NaN unless it is interpolated.
            let value = dice.between(-3, 3) as f64 + 0.314;
            Step::new(signal, value, Time::from_nanos(time))
        };
        (0..24 / slowness).map(|_| next()).collect()
    };
    signals.iter().map(of).collect()
}

fn interleave<'a>(samples: &[Vec<Step<'a>>], dice: &mut Dice) -> Vec<Step<'a>> {
    let mut queues: Vec<VecDeque<Step>> = samples.iter().cloned().map(Into::into).collect();
    let (mut steps, burst) = (Vec::new(), dice.pick(&[1, 3, 30]));
    while !queues.is_empty() {
        let index = dice.below(queues.len() as u64) as usize;
        let count = queues[index].len().min(dice.between(1, burst) as usize);
        steps.extend(queues[index].drain(..count));
        queues.retain(|queue| !queue.is_empty());
    }
    steps
}

/// A time, a value for each signal, and which of those are samples.
type Row = (Time, Vec<f64>, Vec<bool>);

/// The rows by their definition, with no queue.
fn rows(samples: &[Vec<Step>], strategy: SynchronizationStrategy) -> Vec<Row> {
    let nanos = |step: &Step| step.time().unwrap().as_nanos();
    let mut times: Vec<i64> = samples.iter().flatten().map(nanos).collect();
    times.sort_unstable();
    times.dedup();
    let value = |signal: &Vec<Step>, time: i64| {
        let before = signal.iter().rfind(|step| nanos(step) <= time)?;
        let after = signal.iter().find(|step| nanos(step) >= time)?;
        if strategy == ZeroOrderHold || before == after {
            return Some(before.value);
        }
        let share = (time - nanos(before)) as f64 / (nanos(after) - nanos(before)) as f64;
        Some(before.value + (after.value - before.value) * share)
    };
    let row = |time| {
        let values: Option<_> = samples.iter().map(|signal| value(signal, time)).collect();
        let has_sample = |signal: &Vec<Step>| signal.iter().any(|step| nanos(step) == time);
        Some((
            Time::from_nanos(time),
            values?,
            samples.iter().map(has_sample).collect(),
        ))
    };
    times.into_iter().filter_map(row).collect()
}

#[test]
fn any_interleaving_and_any_batches_give_the_verdicts_of_the_rows() {
    fn check<S: Semantics>(text: &str, seed: u64) {
        let mut dice = Dice::seeded(seed);
        let strategy = dice.pick(&[ZeroOrderHold, Linear]);
        let builder = builder::<S>(text).synchronization_strategy(strategy);
        let mut monitor = builder.build().unwrap();
        let signals = monitor.signals().to_vec();
        let unit = if lower(text).reach() < 1_000 {
            1
        } else {
            70_000_000
        };
        let samples = samples(&signals, &mut dice, unit);

        let dag = lower(text);
        let params: Vec<f64> = dag.params.iter().flat_map(|param| param.default).collect();
        let (mut engine, mut expected, mut rest) = (interpreter::<S>(&dag), Vec::new(), Vec::new());
        let rows = rows(&samples, strategy);
        let nanos = |step: &Step| step.time().unwrap().as_nanos();
        let first_input = samples.iter().flatten().map(nanos).min().unwrap();
        let first_row = rows.first().map_or(first_input, |row| row.0.as_nanos());
        let age = |signal: &Vec<Step>| {
            let latest = signal.iter().map(nanos).rfind(|&time| time <= first_row);
            first_row - latest.unwrap_or(first_input)
        };
        engine.set_first_ages(&samples.iter().map(age).collect::<Vec<_>>());
        for (time, row, sampled) in rows {
            let given = Given {
                sampled: Some(&sampled),
                ..Given::complete(time, &row, &params)
            };
            let result = engine.step_row(given, &mut expected);
            // A rare spec overflows into NaN, as `rate(exp(rate(x, 2ns)), 1ns)` does.
            if result.is_err() || engine.take_undefined().is_some() {
                return;
            }
        }
        engine.finish(&mut rest);
        let (expected, rest) = (sorted(expected), sorted(rest));

        for batch in [1, 1, 4, 1_000] {
            monitor.reset();
            let mut got = Vec::new();
            for steps in interleave(&samples, &mut dice).chunks(batch) {
                let output = match steps {
                    [step] => monitor.update(step),
                    _ => monitor.update_batch(steps),
                };
                assert_eq!(output.error(), None, "seed {seed}\n{text}");
                assert!(output.finals().is_sorted_by_key(|verdict| verdict.time));
                got.extend(output.finals());
            }
            assert_eq!(sorted(got), expected, "seed {seed}\n{text}");
            assert_eq!(
                sorted(monitor.finish().finals().to_vec()),
                rest,
                "seed {seed}\n{text}"
            );
        }
    }
    let shape = SpecShape {
        timing: Some(Timing::Timed),
        states: false,
        ..SpecShape::default()
    };
    for seed in seeds(300) {
        let text = random_spec_from(&mut Dice::seeded(seed), shape);
        if lower(&text).needs_value().into_iter().all(|needed| needed) {
            in_every_semantics!(check(&text, seed));
        }
    }
}

fn difference(strategy: SynchronizationStrategy) -> StlMonitor {
    let builder = builder("x > y").synchronization_strategy(strategy);
    builder.build().unwrap()
}

#[test]
fn hold_repeats_and_linear_interpolates() {
    let steps = steps! {
        "x": [(0.0, 0s), (8.0, 4s)],
        "y": [(1.0, 1s), (1.0, 3s), (1.0, 5s)],
    };
    let held = accepted(difference(ZeroOrderHold).update_batch(steps));
    assert_eq!(held, [(secs(1), -1.0), (secs(3), -1.0), (secs(4), 7.0)]);
    let sloped = accepted(difference(Linear).update_batch(steps));
    assert_eq!(sloped, [(secs(1), 1.0), (secs(3), 5.0), (secs(4), 7.0)]);
}

#[test]
fn interpolation_never_makes_nan() {
    let cases = [
        (INF, -INF, INF),
        (INF, INF, INF),
        (1.0, -INF, -INF),
        (-1e308, 1e308, 0.0),
    ];
    for (before, after, between) in cases {
        let steps = steps! { "x": [(before, 0s), (after, 2s)], "y": [(0.0, 1s)] };
        let verdicts = accepted(difference(Linear).update_batch(steps));
        assert_eq!(verdicts, [(secs(1), between)]);
    }
}

#[test]
fn a_line_starts_where_advance_ended() {
    let mut monitor = difference(Linear);
    accepted(monitor.update_row(secs(0), &[0.0, 0.0]));
    assert_eq!(accepted(monitor.advance(secs(10))), []);
    let verdicts = accepted(monitor.update_batch(steps![("x", 4.0, 14s), ("y", 0.0, 11s)]));
    assert_eq!(verdicts, [(secs(11), 1.0)]);
}

#[test]
fn an_initial_value_holds_until_the_first_sample() {
    let builder = builder::<DelayedQuantitative>("x > y").initial_value("y", 1.0);
    let mut monitor = builder.build().unwrap();
    assert_eq!(accepted(monitor.update(&step!("x", 5.0, 0s))), []);
    assert_eq!(accepted(monitor.advance(secs(1))), [(secs(0), 4.0)]);
    let steps = steps![("x", 6.0, 2s), ("y", 3.0, 3s), ("x", 7.0, 3s)];
    let verdicts = accepted(monitor.update_batch(steps));
    assert_eq!(verdicts, [(secs(2), 5.0), (secs(3), 4.0)]);
}

#[test]
fn advance_releases_queued_samples_and_misses_a_deadline() {
    let mut monitor = monitor::<EagerQualitative>("request == 1 -> F[0, 2] reply == 1");
    let steps = steps![
        ("reply", 0.0, 0s),
        ("request", 0.0, 0s),
        ("request", 1.0, 1s)
    ];
    let output = monitor.update_batch(steps);
    assert!(output.waiting_for().eq(["reply"]));
    assert_eq!(accepted(output), [(secs(0), true)]);
    assert_eq!(accepted(monitor.advance(secs(2))), []);
    assert_eq!(accepted(monitor.advance(secs(3))), [(secs(1), false)]);
    assert_eq!((monitor.frontier(), monitor.queued()), (Some(secs(3)), 0));
}

#[test]
fn advance_gives_no_value_to_a_signal_that_has_none() {
    let mut monitor = difference(ZeroOrderHold);
    accepted(monitor.update(&step!("x", 5.0, 0s)));
    for second in 1..=9 {
        assert_eq!(accepted(monitor.advance(secs(second))), []);
    }
    assert_eq!((monitor.frontier(), monitor.queued()), (None, 2));
    let verdicts = accepted(monitor.update(&step!("y", 1.0, 3s)));
    assert_eq!(verdicts, [(secs(3), 4.0)]);
    assert_eq!(accepted(monitor.update(&step!("y", 1.0, 20s))), []);
    assert_eq!(monitor.frontier(), Some(secs(9)));
}

#[test]
fn rows_and_samples_mix() {
    let mut monitor = difference(ZeroOrderHold);
    accepted(monitor.update_row(secs(0), &[5.0, 1.0]));
    accepted(monitor.update(&step!("x", 6.0, 2s)));
    assert!(monitor.try_update_row(secs(1), &[0.0, 0.0]).is_err());
    let verdicts = accepted(monitor.update_row(secs(3), &[9.0, 2.0]));
    assert_eq!(verdicts, [(secs(2), 5.0), (secs(3), 7.0)]);
    assert!(monitor.try_update(&step!("y", 0.0, 3s)).is_err());
}

#[test]
fn no_row_waits_for_a_signal_that_no_property_reads() {
    let mut monitor = monitor::<DelayedQuantitative>("signal spare, x, y; property p = x > y;");
    assert!(monitor.waiting_for().eq(["x", "y"]));
    let steps = steps![("x", 3.0, 0s), ("spare", 9.0, 5s), ("y", 1.0, 0s)];
    assert_eq!(accepted(monitor.update_batch(steps)), [(secs(0), 2.0)]);
}

#[test]
fn the_synchroniser_works_alone() {
    let mut synchronizer = Synchronizer::new(["x", "y"], ZeroOrderHold);
    for step in steps![("x", 1.0, 0s), ("x", 2.0, 2s), ("y", 7.0, 1s)] {
        synchronizer.push(&step).unwrap();
    }
    assert!(synchronizer.push(&step!("x", 3.0, 2s)).is_err());
    assert_eq!(
        synchronizer.pop(),
        Some(Synchronized::Row(secs(1), &[1.0, 7.0]))
    );
    assert_eq!(synchronizer.pop(), None);
    synchronizer.advance(secs(5));
    assert_eq!(
        synchronizer.pop(),
        Some(Synchronized::Row(secs(2), &[2.0, 7.0]))
    );
    assert_eq!(synchronizer.pop(), Some(Synchronized::Advance(secs(5))));
    assert_eq!(synchronizer.pop(), None);
}

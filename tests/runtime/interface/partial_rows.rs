//! Rows in which some signals have no sample, rows that are lost, and the alarms that a reset closes.

use mstlo::{Alarm, AlarmKind, Alarms, PartialRows, Rows, prelude::*};
use mstlo_testkit::{Dice, seeds};

use crate::support::{SECOND, accepted, builder, monitor, secs, sorted};

spec!(
    timed,
    TIMED = "min_gap 1s; enum Mode { Idle = 3, Run }; signal c, d, mode: Mode, spare;
        property rises = c > previous(c);
        property follows = mode == Run -> F[0, 3] d > c;"
);

stl! {
    mod clocked {
        period 1s;
        signal temperature, pressure;
        property cool = temperature < 100;
        property low = pressure < 5;
    }

    mod clashing {
        period 1s;
        enum PartialRow { A, B };
        enum From { C };
        enum I { D };
        signal mode: PartialRow;
        property first = mode == A;
    }
}

type Clocked<F> = clocked::Monitor<DelayedQualitative, F, PartialRows>;

fn reading(temperature: f64, pressure: f64) -> clocked::Row {
    clocked::Row {
        temperature,
        pressure,
    }
}

#[test]
fn a_generated_monitor_agrees_with_the_reference_on_partial_rows() {
    for seed in seeds(40) {
        let dice = &mut Dice::seeded(seed);
        let mut generated = timed::Monitor::<DelayedQuantitative, Rows, PartialRows>::new();
        let reference = builder::<DelayedQuantitative>(TIMED).algorithm(Naive);
        let mut reference = reference.build().unwrap();
        let (mut got, mut expected, mut time) = (Vec::new(), Vec::new(), 0);
        for _ in 0..30 {
            time += dice.between(1, 2);
            let values = [(0, 4), (0, 4), (3, 4)].map(|(low, high)| dice.between(low, high) as f64);
            let [c, d, mode] = values.map(|value| (dice.below(2) == 0).then_some(value));
            expected.extend(
                reference
                    .update_partial_row(secs(time), &[c, d, mode, None])
                    .finals(),
            );
            let keep = |verdict: Verdict<f64, timed::Property>| {
                got.push(Verdict {
                    property: verdict.property as usize,
                    time: verdict.time,
                    value: verdict.value,
                });
            };
            let result = match (c, d, mode.and_then(|it| timed::Mode::from_code(it as i32))) {
                (Some(c), Some(d), Some(mode)) => generated.step(
                    secs(time),
                    timed::Row {
                        c,
                        d,
                        mode,
                        spare: 0.0,
                    },
                    keep,
                ),
                (c, d, mode) => generated.step_partial(
                    secs(time),
                    timed::PartialRow {
                        c,
                        d,
                        mode,
                        spare: None,
                    },
                    keep,
                ),
            };
            match reference.frontier() {
                Some(_) => result.unwrap(),
                None => assert!(matches!(result, Err(StepError::NoSampleYet { .. }))),
            }
        }
        assert!(expected.len() > 20, "seed {seed}");
        assert_eq!(sorted(got), sorted(expected), "seed {seed}");
    }
}

#[test]
fn a_sensor_that_sends_nan_blinds_no_other_property_and_loses_no_tick() {
    let mut monitor = Clocked::<Rows>::new();
    let mut failures = Vec::new();
    let rows = [
        (f64::NAN, 1.0),
        (20.0, f64::NAN),
        (150.0, f64::NAN),
        (f64::NAN, 9.0),
    ];
    let results = rows.map(|(temperature, pressure)| {
        monitor.tick_partial(reading(temperature, pressure), |verdict| {
            failures.extend((!verdict.value).then_some((verdict.property.name(), verdict.time)));
        })
    });
    let (signal, time) = ("temperature", secs(0));
    assert_eq!(
        results,
        [
            Err(StepError::NoSampleYet { signal, time }),
            Ok(()),
            Ok(()),
            Ok(())
        ]
    );
    assert_eq!(
        failures,
        [("cool", secs(2)), ("cool", secs(3)), ("low", secs(3))]
    );

    monitor.reset();
    let result = monitor.tick_partial(reading(f64::NAN, 1.0), |_| {});
    assert_eq!(result, Err(StepError::NoSampleYet { signal, time }));
}

#[test]
fn a_refused_partial_row_leaves_no_value_behind() {
    let mut monitor = Clocked::<Rows>::new();
    monitor.tick(reading(20.0, 1.0), |_| {}).unwrap();
    let bad = clocked::PartialRow {
        temperature: Some(150.0),
        pressure: Some(f64::NAN),
    };
    let (signal, time) = ("pressure", secs(1));
    assert_eq!(
        monitor.tick_partial(bad, |_| {}),
        Err(StepError::NanSignal { signal, time })
    );
    let mut verdicts = Vec::new();
    let empty = clocked::PartialRow::EMPTY;
    (monitor.tick_partial(empty, |it| verdicts.push((it.time, it.value)))).unwrap();
    assert_eq!(verdicts, [(secs(1), true); 2]);
}

#[test]
fn a_stamped_monitor_goes_on_after_lost_rows() {
    let mut monitor = clocked::StampedMonitor::<DelayedQualitative, Rows, PartialRows>::new();
    let mut failures = Vec::new();
    let mut keep = |verdict: Verdict<bool, _>| {
        failures.extend((!verdict.value).then_some(verdict.time.as_nanos() / (SECOND / 10)));
    };
    let mut give = |tenths: i64, temperature| {
        let time = Time::from_nanos(tenths * SECOND / 10);
        let lost = monitor.fill_gap(time, 2, &mut keep)?;
        (monitor.step(time, reading(temperature, 1.0), &mut keep)).map(|()| lost)
    };
    assert_eq!(give(50, 20.0), Ok(0));
    assert_eq!(give(61, 150.0), Ok(0));
    assert_eq!(give(94, 20.0), Ok(2));
    // Too late to be the next row, and too soon for one to have been lost.
    assert!(matches!(give(108, 20.0), Err(StepError::OffPeriod { .. })));
    assert_eq!(give(118, 150.0), Ok(1));
    assert!(matches!(give(158, 20.0), Err(StepError::OffPeriod { .. })));
    assert!(matches!(
        give(100, 20.0),
        Err(StepError::TimeNotRising { .. })
    ));
    assert_eq!(failures, [61, 72, 83, 118]);
}

#[test]
fn a_reset_tells_the_alarms_that_it_closes() {
    let unresolved = (AlarmKind::Unresolved, secs(1), secs(3));
    let rows = [[20.0, 9.0], [150.0, 1.0], [150.0, 1.0]];

    let mut generated = clocked::Monitor::<EagerQualitative, Alarms>::new();
    for row in rows {
        generated
            .tick(clocked::Row::from_array(row), |_| {})
            .unwrap();
    }
    let mut told = Vec::new();
    for _ in 0..2 {
        generated.reset_with(|it| told.push((it.property.name(), (it.kind, it.start, it.end))));
    }
    assert_eq!(told, [("cool", unresolved)]);

    for algorithm in [Incremental, Naive] {
        let text = "period 1s; property cool = t < 100; property low = p < 5;";
        let builder = builder::<EagerQualitative>(text).algorithm(algorithm);
        let mut monitor = builder.report(Alarms).build().unwrap();
        let mut told = Vec::new();
        for finishes in [false, true] {
            for (row, time) in rows.iter().zip(0..) {
                monitor.try_update_row(secs(time), row).unwrap();
            }
            if finishes {
                assert_eq!(monitor.finish().alarms().len(), 1);
            }
            monitor.reset_with(|it: Alarm| told.push((it.property, (it.kind, it.start, it.end))));
        }
        assert_eq!(told, [(0, unresolved)]);
    }
}

#[test]
fn the_types_of_a_spec_keep_their_names() {
    let mut monitor = clashing::Monitor::<DelayedQualitative, Rows, PartialRows>::new();
    let mode = Some(clashing::PartialRow::B);
    let mut values = Vec::new();
    (monitor.tick_partial(clashing::PartialRow_ { mode }, |it| values.push(it.value))).unwrap();
    assert_eq!(values, [false]);
}

#[test]
fn a_run_time_monitor_holds_what_a_row_lacks() {
    for text in [
        "period 1s; signal x, y; property p = x > y;",
        "period 1s; signal x, y; property p = x > 1;",
    ] {
        let mut monitor = monitor::<DelayedQuantitative>(text);
        let mut give = |time, row: &[Option<f64>]| {
            let output = monitor.update_partial_row(secs(time), row);
            (output.error().cloned()).map_or_else(|| Ok(accepted(output)), Err)
        };
        assert_eq!(give(0, &[None, Some(1.0)]), Ok(vec![]));
        assert_eq!(give(1, &[Some(5.0), None]), Ok(vec![(secs(1), 4.0)]));
        assert!(give(2, &[Some(7.0), Some(f64::NAN)]).is_err());
        assert!(give(2, &[Some(7.0)]).is_err());
        assert!(give(5, &[Some(7.0), None]).is_err());
        assert_eq!(give(2, &[None, None]), Ok(vec![(secs(2), 4.0)]));
    }
}

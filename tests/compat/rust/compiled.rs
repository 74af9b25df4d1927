//! Monitors from `build.rs` and from `stl!`.

use std::mem::MaybeUninit;
use std::sync::Mutex;
use std::time::Duration;

use mstlo::prelude::*;

use crate::seconds;

include_spec!("tank");
include_spec!("words");
mstlo::include_spec!("fuel-pump");

stl! {
    pub mod motor {
        period 1s;
        property cools = amps > 9 -> F[0, 2] amps < 5;
    }
}

stl! { mod spaced { "min_gap 1s; property p = □[0, 2] x ≤ 3; # text" } }

stl! {
    mod keywords {
        signal if, const, enum, count, W;
        property p = if > const && enum < count || W;
    }
}

static SHARED: Mutex<motor::Monitor<DelayedQualitative>> = Mutex::new(motor::Monitor::new());

/// Generic over the semantics, with closures whose argument is inferred.
fn tank_verdicts<S: Semantics>() -> Result<Vec<(&'static str, Time, S::Value)>, StepError> {
    let mut monitor = tank::Monitor::<S>::new();
    monitor.params = tank::Params { top: 4.0 };
    let mut all = Vec::new();
    for (time, level) in [(0, 1.0), (1, 6.0)] {
        let row = tank::Row {
            level,
            inlet_valve: 0.0,
        };
        monitor.step(seconds(time), row, |verdict| all.push(verdict))?;
    }
    monitor.advance(seconds(2), |verdict| all.push(verdict))?;
    monitor.finish(|verdict| all.push(verdict));
    all.sort_by_key(|verdict| (verdict.property.name(), verdict.time));
    let named = |verdict| {
        let Verdict {
            property,
            time,
            value,
        } = verdict;
        match property {
            tank::Property::Below => ("below", time, value),
            tank::Property::Drains => ("drains", time, value),
        }
    };
    Ok(all.into_iter().map(named).collect())
}

#[test]
fn a_build_script_gives_a_monitor_of_each_semantics() -> Result<(), StepError> {
    let expected = [
        ("below", seconds(0), 3.0),
        ("below", seconds(1), -2.0),
        ("drains", seconds(0), 3.0),
        ("drains", seconds(1), -2.0),
    ];
    let booleans = expected.map(|(name, time, margin)| (name, time, margin > 0.0));
    let point = |lower, upper| RobustnessInterval { lower, upper };
    let intervals = expected.map(|(name, time, margin)| (name, time, point(margin, margin)));
    assert_eq!(tank_verdicts::<DelayedQuantitative>()?, expected);
    assert_eq!(tank_verdicts::<DelayedQualitative>()?, booleans);
    assert_eq!(tank_verdicts::<EagerQualitative>()?, booleans);
    assert_eq!(tank_verdicts::<Rosi>()?, intervals);
    Ok(())
}

#[test]
fn a_module_describes_its_spec() {
    assert_eq!(tank::Row::SIGNALS, ["level", "inlet valve"]);
    assert_eq!(tank::Property::ALL.map(|p| p.name()), ["below", "drains"]);
    assert_eq!(tank::Property::Drains.horizon(), Some(seconds(2)));
    assert_eq!(tank::Property::Drains.to_string(), "drains");
    assert_eq!(tank::HORIZON, seconds(2));
    assert_eq!((motor::PERIOD, spaced::MIN_GAP), (seconds(1), seconds(1)));
    assert!(motor::Monitor::<Rosi>::STATE_BYTES > 0);
}

#[test]
fn the_type_of_a_monitor_is_inferred_from_its_use() -> Result<(), StepError> {
    fn cools(mut monitor: impl AsMut<motor::Monitor<EagerQualitative>>) -> Vec<bool> {
        let mut values = Vec::new();
        let keep = |verdict: Verdict<bool, motor::Property>| values.push(verdict.value);
        monitor
            .as_mut()
            .tick(motor::Row { amps: 1.0 }, keep)
            .unwrap();
        values
    }
    assert_eq!(cools(motor::Monitor::boxed()), [true]);
    assert_eq!(cools(Box::new(Default::default())), [true]);

    let mut slot = MaybeUninit::uninit();
    let monitor = motor::Monitor::<Rosi>::init_in(&mut slot);
    monitor.tick(motor::Row { amps: 12.0 }, |_| {})?;
    let mut copy = monitor.clone();
    monitor.reset();
    let mut open = Vec::new();
    copy.open(|verdict| open.push((verdict.value.lower, verdict.value.upper)));
    copy.oldest_open(|verdict| open.push((verdict.value.lower, verdict.value.upper)));
    assert_eq!(open, [(-3.0, f64::INFINITY); 2]);

    SHARED
        .lock()
        .unwrap()
        .tick(motor::Row { amps: 0.0 }, |_| {})
}

#[test]
fn refusals_are_errors() {
    let mut monitor = motor::StampedMonitor::<DelayedQuantitative>::new();
    let mut step = |time, amps| monitor.step(seconds(time), motor::Row { amps }, |_| {});
    assert_eq!(step(5, 1.0), Ok(()));
    let nan = StepError::NanSignal {
        signal: "amps",
        time: seconds(6),
    };
    assert_eq!(step(6, f64::NAN), Err(nan));
    assert!(step(5, 1.0).is_err() && step(9, 1.0).is_err());

    let mut monitor = spaced::Monitor::<DelayedQualitative>::new();
    let mut step = |time| monitor.step(time, spaced::Row { x: 0.0 }, |_| {});
    assert!(
        step(Time::ZERO).is_ok() && step(Duration::from_millis(500).try_into().unwrap()).is_err()
    );
}

#[test]
fn no_word_is_reserved() -> Result<(), StepError> {
    let row = words::Row {
        W: 3.0,
        r#if: 0.5,
        r#enum: 7.0,
        bool: 9.0,
        ..words::Row::from_array([1.0; 34])
    };
    let mut monitor = words::Monitor::<DelayedQuantitative>::new();
    let mut margins = [f64::NAN; 6];
    let mut keep = |v: Verdict<f64, words::Property>| margins[v.property as usize] = v.value;
    monitor.step(Time::ZERO, row, &mut keep)?;
    monitor.finish(&mut keep);
    assert_eq!(margins, [3.0, f64::INFINITY, 2.0, 0.5, 1.0, 9.0]);

    let mut margin = None;
    let row = keywords::Row::from_array([5.0, 1.0, 1.0, 3.0, 0.0]);
    keywords::Monitor::<DelayedQuantitative>::new()
        .step(Time::ZERO, row, |verdict| margin = Some(verdict.value))?;
    assert_eq!(margin, Some(2.0));
    Ok(())
}

#[test]
fn prev_takes_a_comparison_and_until_groups_right() -> Result<(), StepError> {
    let mut monitor = fuel_pump::Monitor::<DelayedQuantitative>::new();
    let mut margins: [Vec<f32>; 2] = Default::default();
    for (amps, rpm) in [(1.0, 150.0), (2.0, 90.0), (4.0, 0.0)] {
        monitor.tick(fuel_pump::Row { amps, rpm }, |verdict| {
            margins[verdict.property as usize].push(verdict.value);
        })?;
    }
    assert_eq!(margins[0][1..], [50.0, -10.0]);
    assert_eq!(margins[1], [1.0]);
    Ok(())
}

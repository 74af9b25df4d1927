//! The names and refusals that a program meets.

use mstlo::prelude::*;

stl! {
    mod boiler {
        min_gap 1s;
        signal temperature, "engine speed", r#type;
        param min_T = 36;
        /// A cold box is warm again within six seconds.
        property recovers = temperature <= $min_T -> F[0, 6] temperature >= $min_T;
        property "ratio is sane" = H[0, 2] ("engine speed" / r#type < 10);
    }

    mod motor {
        period 1ms;
        property cools = amps > 9 -> F[0, 50ms] amps < 5;
    }

    mod glacial {
        period 1000000h;
        property steady = x > 0;
    }
}

fn seconds(count: f64) -> Time {
    Time::from_secs_f64(count).unwrap()
}

fn row(temperature: f64) -> boiler::Row {
    boiler::Row {
        temperature,
        engine_speed: 4.0,
        r#type: 1.0,
    }
}

#[test]
fn the_module_describes_its_spec() {
    use boiler::Property;
    assert_eq!(
        boiler::Row::SIGNALS,
        ["temperature", "engine speed", "type"]
    );
    assert_eq!(boiler::Row::from_array([30.0, 4.0, 1.0]), row(30.0));
    assert_eq!(Property::ALL, [Property::Recovers, Property::RatioIsSane]);
    assert_eq!(Property::RatioIsSane.to_string(), "ratio is sane");
    assert_eq!(
        Property::ALL.map(Property::horizon),
        [Some(seconds(6.0)), Some(Time::ZERO)]
    );
    assert_eq!(
        (boiler::HORIZON, boiler::MIN_GAP),
        (seconds(6.0), seconds(1.0))
    );
    assert_eq!(
        (motor::HORIZON, motor::PERIOD),
        (seconds(0.05), seconds(0.001))
    );
}

#[test]
fn a_monitor_is_a_plain_value() {
    static FRESH: boiler::Monitor<Rosi> = boiler::Monitor::new();
    let mut monitor = FRESH.clone();
    monitor.params.min_T = 35.5;
    let sent = std::thread::spawn(move || {
        monitor.step(seconds(2.0), row(30.0), |_| {}).unwrap();
        monitor
    });
    assert_eq!(
        format!("{:?}", sent.join().unwrap()),
        "Monitor { semantics: Rosi, params: Params { min_T: 35.5 }, frontier: Some(2s), .. }"
    );
}

#[test]
fn a_refused_row_leaves_the_monitor_as_it_was() {
    fn run<S: Semantics>(with_bad_rows: bool) -> Vec<Verdict<S::Value, boiler::Property>> {
        let mut monitor = boiler::Monitor::<S>::new();
        let mut verdicts = Vec::new();
        for step in 0..12 {
            let now = f64::from(step) * 2.0;
            monitor
                .step(seconds(now), row(f64::from(step % 5) + 33.0), |v| {
                    verdicts.push(v)
                })
                .unwrap();
            if !with_bad_rows {
                continue;
            }
            let mut refusal = |time, row| {
                let result = monitor.step(seconds(time), row, |v| verdicts.push(v));
                result.unwrap_err().to_string()
            };
            let later = now + 1.5;
            let zeros = boiler::Row::from_array([0.0; 3]);
            assert_eq!(
                refusal(later, row(f64::NAN)),
                format!("signal `temperature` is NaN at t={later}s")
            );
            let undefined =
                format!("the margin of `\"engine speed\" / type < 10` is NaN at t={later}s;");
            assert!(refusal(later, zeros).starts_with(&undefined));
            assert!(refusal(now, row(0.0)).starts_with("time must rise"));
            assert!(refusal(now + 0.5, row(0.0)).contains("min_gap, 1s"));
            assert!(refusal(9.223_372_03e9, row(0.0)).contains("overflows"));
        }
        monitor.finish(|v| verdicts.push(v));
        assert_eq!(
            monitor.step(seconds(99.0), row(0.0), |_| {}),
            Err(StepError::Finished)
        );
        assert_eq!(verdicts.len(), 24);
        verdicts
    }
    assert_eq!(
        run::<DelayedQuantitative>(true),
        run::<DelayedQuantitative>(false)
    );
    assert_eq!(
        run::<DelayedQualitative>(true),
        run::<DelayedQualitative>(false)
    );
    assert_eq!(
        run::<EagerQualitative>(true),
        run::<EagerQualitative>(false)
    );
    assert_eq!(run::<Rosi>(true), run::<Rosi>(false));
}

#[test]
fn a_tick_whose_time_would_overflow_is_refused() {
    let mut monitor = glacial::Monitor::<DelayedQualitative>::new();
    let mut tick = || monitor.tick(glacial::Row { x: 1.0 }, |_| {});
    assert_eq!([tick(), tick(), tick()], [Ok(()); 3]);
    assert!(matches!(tick(), Err(StepError::TimeOverflow { .. })));
}

#[test]
fn the_synchronizer_feeds_a_generated_monitor() {
    let mut rows = Synchronizer::new(boiler::Row::SIGNALS, ZeroOrderHold);
    rows.set_initial_value("type", 1.0).unwrap();
    let mut monitor = boiler::Monitor::<EagerQualitative>::new();
    let mut verdicts = Vec::new();
    rows.push(&step!("temperature", 30.0, 0s)).unwrap();
    rows.push(&step!("engine speed", 4.0, 0s)).unwrap();
    rows.advance(seconds(7.0));
    while let Some(ready) = rows.pop() {
        let report =
            |v: Verdict<bool, boiler::Property>| verdicts.push((v.property.name(), v.value));
        match ready {
            Synchronized::Row(time, values) => monitor.step(
                time,
                boiler::Row::from_array(values.try_into().unwrap()),
                report,
            ),
            Synchronized::Advance(time) => monitor.advance(time, report),
        }
        .unwrap();
    }
    assert_eq!(verdicts, [("ratio is sane", true), ("recovers", false)]);
}

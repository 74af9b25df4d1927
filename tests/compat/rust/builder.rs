//! Formulas and monitors made at run time.

use std::error::Error;
use std::time::Duration;

use mstlo::prelude::*;
use mstlo::{BuildError, Comparison, Number, Output, StlMonitorBuilder, Window};

use crate::seconds;

#[test]
fn macros_text_and_combinators_give_one_formula() -> Result<(), Box<dyn Error>> {
    let hot = stl!(oil > $LIMIT);
    let whole = stl!(hot -> F[0, 500ms] gate != 0);
    assert_eq!(whole.to_string(), "oil > $LIMIT -> F[0, 500ms] (gate != 0)");
    assert_eq!(whole, stl!("oil > $LIMIT → ◇[0:0.5] gate ≠ 0"));
    let open = Formula::compare(Number::signal("gate"), Comparison::Ne, 0.0);
    let soon = open.eventually(Window::new(0, Some(500_000_000))?);
    assert_eq!(whole, hot.implies(soon));
    assert_eq!(whole.signals(), ["oil", "gate"]);

    let (count, xor) = (stl!(rate > d), stl!(W < R));
    assert_eq!(stl!(count and xor), "rate > d && W < R".parse()?);
    assert_eq!(parse_stl("H[2, inf) p")?, parse_stl("H[2, inf] p")?);
    Ok(())
}

#[test]
fn samples_arrive_apart() -> Result<(), BuildError> {
    let variables = Variables::new();
    variables.set("LIMIT", 130.0);
    let builder: StlMonitorBuilder = StlMonitor::builder();
    let builder: StlMonitorBuilder<Rosi> = builder.semantics(Rosi);
    let mut monitor: StlMonitor<Rosi> = builder
        .formula(stl!(G[0, 10] oil < $LIMIT && boost < 9))
        .algorithm(Incremental)
        .synchronization_strategy(ZeroOrderHold)
        .variables(variables)
        .build()?;
    assert_eq!(monitor.engine(), EngineKind::Compiled);
    assert!(monitor.update(&step!("oil", 134.5, 0s)).is_empty());
    let output: Output<'_, RobustnessInterval> = monitor.update(&step!("boost", 2.5, 0s));
    assert_eq!(output.to_string(), "t=0s: RobustnessInterval(-inf, -4.5)");
    assert_eq!((output.finals().len(), output.open().len()), (0, 1));
    let error = monitor.try_update(&step!("oli", 1.0, 2s)).unwrap_err();
    assert!(matches!(error, UpdateError::UnknownSignal { .. }));
    assert_eq!(monitor.refusals(), 1);
    Ok(())
}

fn finals<S: Semantics>(monitor: &mut StlMonitor<S>) -> Vec<Verdict<S::Value>> {
    let steps = steps! { "level": [(1.0, 0s), (6.0, 1s)] };
    let mut all = monitor.update_batch(steps).finals().to_vec();
    all.extend(monitor.update_row(seconds(2), &[2.0, 0.0]).finals());
    all.extend(monitor.advance(Duration::from_secs(3)).finals());
    all.extend(&monitor.finish());
    all.retain(|verdict| verdict.property == 1);
    all
}

#[test]
fn a_spec_is_loaded_from_its_file() -> Result<(), Box<dyn Error>> {
    let spec = Spec::load(concat!(env!("CARGO_MANIFEST_DIR"), "/specs/tank.stl"))?;
    for algorithm in [Incremental, Naive] {
        let mut monitor = StlMonitor::builder()
            .spec(spec.clone())
            .algorithm(algorithm)
            .initial_value("inlet valve", 0.0)
            .ignore_unknown_signals(true)
            .until_closed(true)
            .state_limit(1 << 20)
            .queue_limit(100)
            .build()?;
        assert_eq!(monitor.properties(), ["below", "drains"]);
        let expected = [(0, 2.0), (1, 1.0), (2, 1.0)].map(|(time, value)| Verdict {
            property: 1,
            time: seconds(time),
            value,
        });
        assert_eq!(finals(&mut monitor), expected);
    }
    Ok(())
}

#[test]
fn mistakes_are_values() {
    let unset = StlMonitor::builder().formula(stl!(x > $low)).build();
    assert!(matches!(unset, Err(BuildError::UnsetVariable { .. })));
    let errors = Spec::parse("signal speed; property p = sped < 1;").unwrap_err();
    let messages: Vec<_> = errors.iter().map(|error| error.message()).collect();
    assert_eq!(messages, ["unknown signal `sped`"]);
}

#[test]
fn a_synchronizer_makes_rows() -> Result<(), UpdateError> {
    let mut synchronizer = Synchronizer::new(["x", "y"], Linear);
    let mut rows = Vec::new();
    for step in steps![
        ("x", 2.0, 0s),
        ("y", 1.0, 0s),
        ("x", 6.0, 2s),
        ("y", 1.0, 1s)
    ] {
        synchronizer.push(&step)?;
        while let Some(ready) = synchronizer.pop() {
            match ready {
                Synchronized::Row(_, values) => rows.push(values.to_vec()),
                Synchronized::Advance(_) => {}
            }
        }
    }
    assert_eq!(rows, [[2.0, 1.0], [4.0, 1.0]]);
    Ok(())
}

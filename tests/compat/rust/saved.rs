//! Saved monitors of each version of the format open, and go on as an unbroken one does.

use std::{fs, path::Path};

use mstlo::{Alarms, Form, Rows, prelude::*};

use crate::seconds;

const SPEC: &str = include_str!("../specs/every-operator.stl");
const SIGNALS: [&str; 4] = ["x", "y", "gear", "status"];
/// The samples before each file was saved. The last of them wait for the other signals.
const SAVED_AFTER: i64 = 30 * 4 + 2;

/// Gives `monitor` some samples of a fixed trace, and returns what it reports.
fn feed<S: Semantics, F>(monitor: &mut StlMonitor<S, F>, samples: std::ops::Range<i64>) -> String
where
    F: Form<S::Value, Item<usize>: Copy>,
{
    let mut reported = String::new();
    for sample in samples {
        let (second, column) = (sample / 4, sample as usize % 4);
        if sample % 40 == 1 {
            monitor.set_variable("top", (second % 4) as f64).unwrap();
        }
        let value = (sample * sample * 7 + sample / 3) % 11 % [5, 5, 2, 9][column];
        let output = monitor.update(&Step::new(SIGNALS[column], value as f64, seconds(second)));
        assert_eq!(output.error(), None);
        reported += &format!("{output}\n");
    }
    reported
}

/// The monitor in a file, which was saved from one like `original`.
fn stored<S: Semantics, F: Form<S::Value>>(
    name: &str,
    original: &StlMonitor<S, F>,
) -> StlMonitor<S, F> {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("saved/{name}.state"));
    if std::env::var_os("MSTLO_ADD_SAVED").is_some() && !path.exists() {
        fs::write(&path, original.save().unwrap()).unwrap();
    }
    StlMonitor::restore(&fs::read(path).unwrap()).unwrap()
}

fn goes_on<S: Semantics, F>(name: &str, settings: &str)
where
    F: Form<S::Value, Item<usize>: Copy>,
{
    let builder = StlMonitor::builder().spec(Spec::parse(&format!("{SPEC}{settings}")).unwrap());
    let builder = builder.semantics(S::default()).report(F::default());
    let mut unbroken = builder.build().unwrap();
    feed(&mut unbroken, 0..SAVED_AFTER);
    let mut restored = stored(name, &unbroken);
    assert_eq!(
        (restored.frontier(), restored.queued()),
        (Some(seconds(29)), 2)
    );
    let [expected, got] = [&mut unbroken, &mut restored]
        .map(|monitor| feed(monitor, SAVED_AFTER..2 * SAVED_AFTER) + &monitor.finish().to_string());
    assert_eq!(got, expected, "{name}");
}

#[test]
fn monitors_of_version_1_go_on() {
    let clocked = "period 1s; number f32;";
    goes_on::<Rosi, Rows>("monitor-1-timed-rosi", "");
    goes_on::<DelayedQualitative, Alarms>("monitor-1-timed-alarms", "");
    goes_on::<EagerQualitative, Rows>("monitor-1-timed-eager", "");
    goes_on::<DelayedQuantitative, Spans>("monitor-1-clocked-spans", clocked);
    goes_on::<DelayedQualitative, Alarms>("monitor-1-clocked-alarms", clocked);
    goes_on::<EagerQualitative, Rows>("monitor-1-clocked-eager", clocked);
}

/// The samples of one signal pass no queue, and its value is held for rows that lack it.
#[test]
fn a_formula_of_one_signal_of_version_1_goes_on() {
    let builder = StlMonitor::builder().formula(stl!(F[0, 3] (x > 1)));
    let mut original = builder.build().unwrap();
    original.update_batch([step!("x", 7.0, 0s), step!("x", 3.0, 1s)]);
    let mut restored = stored("monitor-1-one-signal", &original);
    let output = restored.update_partial_row(seconds(4), &[None]);
    let verdicts = Vec::from_iter(output.verdicts().iter().map(|it| (it.time, it.value)));
    assert_eq!(verdicts, [(seconds(0), 6.0), (seconds(1), 2.0)]);
    assert_eq!(restored.finish().verdicts()[0].value, 2.0);
}

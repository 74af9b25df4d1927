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

fn goes_on<S: Semantics, F>(name: &str, settings: &str)
where
    F: Form<S::Value, Item<usize>: Copy>,
{
    let builder = StlMonitor::builder().spec(Spec::parse(&format!("{SPEC}{settings}")).unwrap());
    let builder = builder.semantics(S::default()).report(F::default());
    let mut unbroken = builder.build().unwrap();
    feed(&mut unbroken, 0..SAVED_AFTER);
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("saved/{name}.state"));
    if std::env::var_os("MSTLO_ADD_SAVED").is_some() && !path.exists() {
        fs::write(&path, unbroken.save().unwrap()).unwrap();
    }
    let mut restored = StlMonitor::<S, F>::restore(&fs::read(path).unwrap()).unwrap();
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

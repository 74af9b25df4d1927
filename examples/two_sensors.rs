//! Two sensors send from their own threads, at different rates. Then both fall silent, and
//! `advance` shows that a deadline was missed.
//!
//! `cargo run --example two_sensors`

use std::{error::Error, sync::mpsc, thread, time::Duration};

use mstlo::{Output, prelude::*};

fn main() -> Result<(), Box<dyn Error>> {
    let mut monitor = StlMonitor::builder()
        .formula(parse_stl("pressure > 5 -> F[0, 500ms] valve == 1")?)
        .semantics(EagerQualitative)
        .build()?;

    let (sender, samples) = mpsc::channel();
    sensor(sender.clone(), "pressure", 100, |ms| match ms {
        300..500 | 1800.. => 6.0,
        _ => 4.0,
    });
    sensor(sender, "valve", 250, |ms| f64::from(ms == 500));

    // The verdicts are the same however the two threads interleave.
    for step in samples {
        print_violations(&monitor.try_update(&step)?);
    }
    println!("the sensors fell silent at 2s, with no violation so far");

    // A watchdog says that nothing has changed since.
    let output = monitor.advance(Duration::from_secs(3));
    if let Some(error) = output.error() {
        return Err(error.clone().into());
    }
    print_violations(&output);
    Ok(())
}

/// Sends two seconds of samples, one every `period_ms`.
fn sensor(
    to: mpsc::Sender<Step<'static>>,
    name: &'static str,
    period_ms: usize,
    at: fn(u64) -> f64,
) {
    thread::spawn(move || {
        let mut times = (0..=2000).step_by(period_ms);
        times.try_for_each(|ms| to.send(step!(name, at(ms), Duration::from_millis(ms))))
    });
}

fn print_violations(output: &Output<'_, bool>) {
    for verdict in output.verdicts().iter().filter(|verdict| !verdict.value) {
        println!(
            "the valve missed its deadline for the pressure at {}",
            verdict.time
        );
    }
}

//! Loads a spec from a file at run time, and lowers a threshold from another thread.
//!
//! `cargo run --example live_threshold`

use std::{error::Error, thread, time::Duration};

use mstlo::prelude::*;

fn main() -> Result<(), Box<dyn Error>> {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/live_threshold.stl");
    let variables = Variables::new();
    let mut monitor = StlMonitor::builder()
        .spec(Spec::load(path)?)
        .variables(variables.clone())
        .build()?;

    for second in 0..12 {
        if second == 8 {
            // Rows from here on are judged by the new limit; earlier ones keep the old.
            thread::scope(|scope| {
                scope.spawn(|| variables.set("oil_limit", 115.0));
            });
            println!("the operator lowers oil_limit from 130 to 115");
        }
        let oil = 110.0 + second as f64;
        let boost = if second == 2 { 2.5 } else { 1.5 };
        let gate = f64::from(second == 3);
        let output = monitor.try_update_row(Duration::from_secs(second), &[oil, boost, gate])?;
        for verdict in output.verdicts() {
            let name = &output.properties()[verdict.property];
            let note = if verdict.value < 0.0 {
                "  violated"
            } else {
                ""
            };
            println!(
                "{name:<5} t={}: margin {}{note}",
                verdict.time,
                verdict.value + 0.0
            );
        }
    }
    Ok(())
}

//! Checks an incubator's temperature: that of a simulation, or of the CSV log that is named.

mod log;
mod simulation;
mod summary;

use std::{env, error::Error, process::ExitCode};

use incubator::{Monitor, Property, Row};
use mstlo::prelude::*;
use summary::Summary;

include_spec!("incubator");

fn main() -> ExitCode {
    match run() {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}

fn run() -> Result<(), Box<dyn Error>> {
    let (source, samples) = match env::args_os().nth(1) {
        Some(path) => (
            path.to_string_lossy().into_owned(),
            log::read(path.as_ref())?,
        ),
        None => (simulation::DESCRIPTION.to_owned(), simulation::run()),
    };

    // A robustness of 0 can go with either verdict, so a Boolean monitor says which rows fail.
    // Both semantics report a row in the same step.
    let mut margins = Monitor::<DelayedQuantitative>::new();
    let mut verdicts = Monitor::<DelayedQualitative>::new();
    let mut summaries = Property::ALL.map(Summary::new);
    for &(time, temperature) in &samples {
        let row = Row { temperature };
        margins.step(time, row, |verdict| {
            summaries[verdict.property as usize].expect(verdict.value);
        })?;
        verdicts.step(time, row, |verdict| {
            summaries[verdict.property as usize].judge(verdict.time, verdict.value);
        })?;
    }

    println!("{source}: {} rows", samples.len());
    summaries.iter().for_each(|summary| print!("{summary}"));
    println!(
        "Memory: {} bytes for robustness and {} for Booleans, none of it on the heap",
        margins.memory_bytes(),
        verdicts.memory_bytes()
    );
    Ok(())
}

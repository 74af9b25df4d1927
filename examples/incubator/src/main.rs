//! Checks an incubator's temperature: that of a simulation, or of the CSV log that is named.

mod log;
mod simulation;

use std::{env, error::Error, process::ExitCode};

use incubator::{Monitor, Property, Row};
use mstlo::{Alarms, prelude::*};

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

    println!("{source}: {} rows", samples.len());

    let mut alarms = Monitor::<EagerQualitative, Alarms>::new();
    let mut margins = Monitor::<DelayedQuantitative, Spans>::new();
    let mut lowest = Property::ALL.map(|_| None::<f64>);
    for (time, temperature) in samples {
        let row = Row { temperature };
        alarms.step(time, row, |alarm| {
            println!("at {time}: {} {alarm}", alarm.property)
        })?;
        margins.step(time, row, |span| {
            let lowest = lowest[span.property as usize].get_or_insert(span.value);
            *lowest = lowest.min(span.value);
        })?;
    }

    for (property, lowest) in Property::ALL.into_iter().zip(lowest) {
        match lowest {
            Some(margin) => println!("{property}: lowest robustness {margin:.3}"),
            None => println!("{property}: no robustness, as the log is shorter than its horizon"),
        }
    }
    println!(
        "Memory: {} bytes for alarms and {} for robustness, none of it on the heap",
        alarms.memory_bytes(),
        margins.memory_bytes()
    );
    Ok(())
}

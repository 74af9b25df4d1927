//! Prints the report that the firmware must match.
//!
//! Given a tick, it disturbs one reading there, and the firmware must then fail.

use std::{env, error::Error};

use motor::{Mode, Monitors};
use mstlo::prelude::*;

fn main() -> Result<(), Box<dyn Error>> {
    let glitch = env::args().nth(1).map(|tick| tick.parse()).transpose()?;
    print_report::<DelayedQuantitative>(glitch)?;
    print_report::<DelayedQualitative>(glitch)?;
    print_report::<EagerQualitative>(glitch)?;
    print_report::<Rosi>(glitch)?;
    Ok(())
}

fn print_report<S: Mode>(glitch: Option<u32>) -> Result<(), StepError> {
    let mut monitors = Monitors::<S>::IDLE;
    print!("{}", monitors.run(glitch)?);
    Ok(())
}

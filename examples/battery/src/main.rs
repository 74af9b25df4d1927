//! Guards an hour of a simulated battery pack, and prints its alarms.
//!
//! With `--log` it prints the readings, for `mstlo check battery.stl`. `c/main.c` is the same guard
//! in C, and `cargo test` runs the examples in the spec.

use std::error::Error;
use std::io::{self, Write};

use mstlo::{Alarm, AlarmKind, Alarms, EagerQualitative, PartialRows, StepError, Time};

mstlo::include_spec!("battery");

use battery::{Monitor, Property, Row};

const SECONDS: u32 = 3600;

/// A charge at 50 A, with a fault of each kind.
fn reading(second: u32) -> Row {
    let during = |start, end| (start..end).contains(&second);
    let charging = during(60, 3000);
    let mut cell = [3.7; 96];
    if during(600, 610) {
        // A loose wire is no sample, so it raises no alarm and blinds no other property.
        cell[40] = f32::NAN;
    }
    if during(1200, 1260) {
        cell[17] = 4.3;
    }
    Row {
        cell,
        amps: if charging { 50.0 } else { 0.0 },
        charging,
        status: 1 | u32::from(during(2000, 2005)) << 31,
        beat: if during(3300, 3310) { 3300 } else { second } as u8,
    }
}

/// A line for each violation, once it is over.
fn guard() -> Result<String, StepError> {
    let mut monitor = Monitor::<EagerQualitative, Alarms, PartialRows>::new();
    let mut lines = String::new();
    let mut on_alarm = |alarm: Alarm<Property>| {
        if alarm.kind != AlarmKind::Raised {
            let [start, end] = [alarm.start, alarm.end].map(Time::as_secs_f64);
            lines += &format!(
                "{} failed from {start:.0} s until {end:.0} s\n",
                alarm.property
            );
        }
    };
    for second in 0..SECONDS {
        let time = Time::from_nanos(i64::from(second) * 1_000_000_000);
        monitor.step_partial(time, reading(second), &mut on_alarm)?;
    }
    monitor.reset_with(&mut on_alarm);
    Ok(lines)
}

fn write_log(out: &mut impl Write) -> io::Result<()> {
    writeln!(out, "time,{}", Row::SIGNALS.join(","))?;
    for second in 0..SECONDS {
        let row = reading(second);
        let volts = row.cell.map(|it| {
            if it.is_nan() {
                String::new()
            } else {
                it.to_string()
            }
        });
        write!(out, "{second},{},", volts.join(","))?;
        writeln!(
            out,
            "{},{},{},{}",
            row.amps, row.charging, row.status, row.beat
        )?;
    }
    out.flush()
}

fn main() -> Result<(), Box<dyn Error>> {
    match std::env::args().nth(1).as_deref() {
        None => print!("{}", guard()?),
        Some("--log") => write_log(&mut io::BufWriter::new(io::stdout()))?,
        Some(other) => return Err(format!("`{other}` is no option; there is only `--log`").into()),
    }
    Ok(())
}

#[test]
fn each_fault_raises_its_alarm() {
    assert_eq!(guard().unwrap(), include_str!("../alarms.txt"));
}

//! Runs a long trace through the interpreter, timed and clocked, in each semantics, and fails
//! unless memory stays flat.
//!
//! `cargo run --release --example soak [ROWS]`, with 100,000,000 rows by default.

use std::{error::Error, hint::black_box};

use mstlo::prelude::*;

const PROPERTIES: &str = "
    property response = G[0, 1s] (x > 0.5 -> F[0, 100ms] y < 0);
    property waits = x < 0.9 U[10ms, 500ms] y < -0.5;
    property past = H[0, 200ms] x < 2 && (y > -0.9 S x > 0.9);
    property forever = G(x < 2);
";

const PERIOD: i64 = 1_000_000;

/// The input repeats after this many rows. Fresh noise would now and then set a record that
/// doubles a buffer, which could not be told from a leak.
const CYCLE: i64 = 60_000;

fn main() -> Result<(), Box<dyn Error>> {
    let rows = std::env::args().nth(1);
    let rows = rows.map_or(Ok(100_000_000), |rows| rows.parse())?;
    if rows < 10 * CYCLE {
        return Err(format!("warming up needs at least {} rows", 10 * CYCLE).into());
    }
    println!("memory_bytes after each fifth of {rows} rows");
    for clocked in [true, false] {
        soak(DelayedQuantitative, clocked, rows)?;
        soak(DelayedQualitative, clocked, rows)?;
        soak(EagerQualitative, clocked, rows)?;
        soak(Rosi, clocked, rows)?;
    }
    Ok(())
}

fn soak<S: Semantics>(semantics: S, clocked: bool, rows: i64) -> Result<(), Box<dyn Error>> {
    let mut builder = StlMonitor::builder()
        .spec(Spec::parse(PROPERTIES)?)
        .semantics(semantics);
    if clocked {
        builder = builder.period(Time::from_nanos(PERIOD));
    }
    let mut monitor = builder.build()?;
    let mut noise = fastrand::Rng::with_seed(1);
    let mut sizes = Vec::new();
    for fifth in 0..5 {
        for row in rows * fifth / 5..rows * (fifth + 1) / 5 {
            if row % CYCLE == 0 {
                noise.seed(1);
            }
            let time = Time::from_nanos(row * PERIOD + noise.i64(0..PERIOD / 5));
            // Ramps up and down fill the deques, and noise churns them.
            let x = (row % 6_000 - 3_000).abs() as f64 / 1_500.0 - 1.0;
            let y = noise.f64() * 2.0 - 1.0;
            black_box(monitor.try_update_row(time, &[x, y])?.finals());
        }
        sizes.push(monitor.memory_bytes());
    }
    let timing = if clocked { "clocked" } else { "timed" };
    println!("{timing:<8}{:<20}{sizes:?}", format!("{semantics:?}"));
    if sizes[4] != sizes[0] {
        return Err("memory grew".into());
    }
    Ok(())
}

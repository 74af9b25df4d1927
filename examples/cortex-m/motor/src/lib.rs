//! A simulated motor loop and its monitors. The firmware and the host run this same code.
#![no_std]

mod blocks;
mod plant;
mod tally;

use core::{fmt, mem::MaybeUninit};

use mstlo::{SemanticsKind, prelude::*};

pub use blocks::Buffered;
use plant::Plant;
use tally::{Judged, Tally};

// Compiled by build.rs: clocked, in single precision.
include_spec!("drive");

// Compiled in place: timed, since the sensor is slow and irregular, and in double precision.
stl! {
    pub mod winding {
        min_gap 50ms;
        signal celsius;
        property cools = celsius > 70 -> F[0, 3s] celsius < 70;
        property warms_slowly = O[0, 1s] celsius < 45 -> G[0, 500ms] celsius < 60;
        property ages_slowly = moving_mean(exp((celsius - 70) / 14), 2s) < 1;
    }
}

/// How many periods of the control loop a run lasts.
pub const TICKS: u32 = 100_000;

/// RoSI's open intervals cost a pass over the horizon, so they are read only this often.
const TICKS_BETWEEN_READS: u32 = 250;

/// Room for both monitors. As a `static` it takes RAM only.
pub struct Monitors<S: Mode> {
    /// Its params are not zero, so `new` would put an image of the whole monitor in flash.
    drive: MaybeUninit<drive::Monitor<S>>,
    winding: winding::Monitor<S>,
}

impl<S: Mode> Monitors<S> {
    /// Monitors that have seen no row.
    pub const IDLE: Self = Self {
        drive: MaybeUninit::uninit(),
        winding: winding::Monitor::new(),
    };

    /// Runs the loop under guard. At the tick `glitch`, the current sensor reads too low.
    ///
    /// # Errors
    ///
    /// If a monitor refuses a row.
    pub fn run(&mut self, glitch: Option<u32>) -> Result<Report, StepError> {
        let drive = drive::Monitor::init_in(&mut self.drive);
        let winding = &mut self.winding;
        winding.reset();
        let (mut plant, mut report) = (Plant::new(), Report::new(S::NAME));
        for tick in 0..TICKS {
            let mut row = plant.step(tick);
            if glitch == Some(tick) {
                row.amps -= 1.0;
            }
            drive.tick(row, |verdict| report.drive(tick, verdict))?;
            if let Some(row) = plant.read_thermometer(tick) {
                let time = Time::from_nanos(i64::from(tick) * drive::PERIOD.as_nanos());
                winding.step(time, row, |verdict| report.winding(tick, verdict))?;
            }
            if tick % TICKS_BETWEEN_READS == 0 {
                S::read_open(drive, winding, tick, &mut report);
            }
        }
        drive.finish(|verdict| report.drive(TICKS, verdict));
        winding.finish(|verdict| report.winding(TICKS, verdict));
        Ok(report)
    }
}

/// A semantics that the loop can run under.
pub trait Mode: Semantics<f32, Value: Judged> + Semantics<f64, Value: Judged> {
    /// Its name.
    const NAME: SemanticsKind = <Self as Semantics>::KIND;

    /// Adds the open intervals to the report, if it has them.
    fn read_open(
        _drive: &mut drive::Monitor<Self>,
        _winding: &mut winding::Monitor<Self>,
        _tick: u32,
        _report: &mut Report,
    ) {
    }
}

impl Mode for DelayedQuantitative {}
impl Mode for DelayedQualitative {}
impl Mode for EagerQualitative {}

impl Mode for Rosi {
    fn read_open(
        drive: &mut drive::Monitor<Self>,
        winding: &mut winding::Monitor<Self>,
        tick: u32,
        report: &mut Report,
    ) {
        drive.open(|open| report.drive[open.property as usize].add_open(tick, open));
        winding.open(|open| report.winding[open.property as usize].add_open(tick, open));
    }
}

/// The verdicts of one run. It prints a line for each property.
pub struct Report {
    semantics: SemanticsKind,
    drive: [Tally; drive::Property::ALL.len()],
    winding: [Tally; winding::Property::ALL.len()],
}

impl Report {
    fn new(semantics: SemanticsKind) -> Self {
        Self {
            semantics,
            drive: drive::Property::ALL.map(|property| Tally::new(property.name())),
            winding: winding::Property::ALL.map(|property| Tally::new(property.name())),
        }
    }

    fn drive(&mut self, tick: u32, verdict: Verdict<impl Judged, drive::Property>) {
        self.drive[verdict.property as usize].add(tick, verdict);
    }

    fn winding(&mut self, tick: u32, verdict: Verdict<impl Judged, winding::Property>) {
        self.winding[verdict.property as usize].add(tick, verdict);
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{:?}", self.semantics)?;
        let mut tallies = self.drive.iter().chain(&self.winding);
        tallies.try_for_each(|tally| writeln!(f, "  {tally}"))
    }
}

/// Guards one tick, and logs what comes of it.
#[cfg(feature = "defmt")]
pub fn log_tick(monitor: &mut drive::Monitor<Rosi>, row: drive::Row) {
    if let Err(error) = monitor.tick(row, |verdict| defmt::println!("{}", verdict)) {
        defmt::println!("refused: {}", error);
    }
}

#[cfg(doctest)]
#[doc = include_str!("../../../../docs/embedded.md")]
struct EmbeddedManual;

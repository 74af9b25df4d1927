//! A box with a heater and a thermostat, whose lid is left open for a while.

use mstlo::Time;

/// What [`run`] simulates.
pub const DESCRIPTION: &str = "Simulation, with the lid open from 1800s to 2400s";

const ROOM: f64 = 21.0;
const LID_OPEN: std::ops::Range<i64> = 1_800..2_400;
const SECONDS_A_ROW: i64 = 3;

/// An hour of temperatures.
pub fn run() -> Vec<(Time, f64)> {
    let (mut air, mut element, mut is_heating) = (37.0_f64, 37.0_f64, false);
    let mut samples = Vec::new();
    for second in 0..3_600 {
        if second % SECONDS_A_ROW == 0 {
            samples.push((Time::from_nanos(second * 1_000_000_000), air));
        }
        is_heating = air < if is_heating { 38.0 } else { 37.0 };
        let leak = if LID_OPEN.contains(&second) {
            0.008
        } else {
            0.001
        };
        let flow = 0.004 * (element - air);
        element += if is_heating { 0.5 } else { 0.0 } - 8.0 * flow;
        air += flow - leak * (air - ROOM);
    }
    samples
}

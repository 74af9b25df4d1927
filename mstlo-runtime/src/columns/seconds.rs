//! Float seconds as nanoseconds, a vector at a time.

use alloc::vec::Vec;

use crate::kernels::blocks::{InstructionSet, simd::vectorized};
use crate::{Time, values::time::NANOSECOND_RANGE};

/// The times that are converted at once, within the first-level cache.
const STRIP: usize = 512;

/// Appends times as [`Time::from_secs_f64`] rounds them, and stops before the first that it refuses.
pub fn extend_nanos(nanos: &mut Vec<i64>, seconds: &[f64]) {
    extend_with(InstructionSet::widest(), nanos, seconds);
}

fn extend_with(set: InstructionSet, nanos: &mut Vec<i64>, seconds: &[f64]) {
    for strip in seconds.chunks(STRIP) {
        let start = nanos.len();
        nanos.resize(start + strip.len(), 0);
        if vectorized!(set, convert_small(strip, &mut nanos[start..])) {
            continue;
        }
        nanos.truncate(start);
        let times = strip.iter().map_while(|&time| Time::from_secs_f64(time));
        nanos.extend(times.map(Time::as_nanos));
        if nanos.len() < start + strip.len() {
            return;
        }
    }
}

/// False unless every time is small enough to round to a nanosecond.
#[inline(always)]
fn convert_small(seconds: &[f64], nanos: &mut [i64]) -> bool {
    let mut are_small = true;
    for (slot, &time) in nanos.iter_mut().zip(seconds) {
        are_small &= time.abs() <= NANOSECOND_RANGE;
        let whole = time.trunc();
        let fraction = (time - whole) * 1e9;
        let rounded = (fraction + 0.5_f64.copysign(fraction)).trunc();
        *slot = integer(whole) * 1_000_000_000 + integer(rounded);
    }
    are_small
}

/// A whole number that fits in 32 bits. Unlike `as`, which saturates, this vectorises.
#[inline(always)]
fn integer(whole: f64) -> i64 {
    const LOW_BITS_ARE_UNITS: f64 = (3_u64 << 51) as f64;
    i64::from((whole + LOW_BITS_ARE_UNITS).to_bits() as i32)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_instruction_set_rounds_as_one_time_does() {
        let steps = [0.5e-9, 0.1, 1.0 / 3.0, 3_999.999_999_999_5, 1e4 / 7.0, 1e8];
        for (set, step) in
            (InstructionSet::available().into_iter()).flat_map(|set| steps.map(|step| (set, step)))
        {
            for sign in [1.0, -1.0] {
                let mut seconds = Vec::from_iter((0..3000).map(|k| sign * step * f64::from(k)));
                seconds[2900] = f64::NAN;
                let mut nanos = Vec::new();
                extend_with(set, &mut nanos, &seconds);
                let expected = seconds.iter().map_while(|&time| Time::from_secs_f64(time));
                assert_eq!(nanos, Vec::from_iter(expected.map(Time::as_nanos)));
            }
        }
    }
}

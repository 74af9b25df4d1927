//! The signals of the benchmarks, one value a second.

use std::f64::consts::TAU;

/// The length of the paper's trace.
pub const ROWS: usize = 20_000;

/// The paper's signal: a cosine that slows from 0.1 Hz to 0.0001 Hz over the trace.
pub fn chirp(rows: usize) -> Vec<f64> {
    let at = |t: f64| (TAU * (0.1 * t + 0.5 * (1e-4 - 0.1) * t * t / rows as f64)).cos();
    (0..rows).map(|row| at(row as f64)).collect()
}

/// Uniform in [-1, 1], and the same in every run.
pub fn noise(rows: usize, seed: u64) -> Vec<f64> {
    let mut random = fastrand::Rng::with_seed(seed);
    (0..rows).map(|_| 2.0 * random.f64() - 1.0).collect()
}

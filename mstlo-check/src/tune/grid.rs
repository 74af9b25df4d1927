//! The values that a search may try.

use mstlo_runtime::Time;

/// Numbers the values in their order, so that a search can halve a range and ends at two neighbours.
#[derive(Clone, Copy)]
pub enum Grid {
    /// Every `f64`.
    Floats,
    /// The multiples of some nanoseconds, as seconds.
    Multiples(i64),
}

impl Grid {
    /// The number of the value that is nearest to `value`.
    pub fn rank(self, value: f64) -> i64 {
        match self {
            Self::Floats if value < 0.0 => -(value.abs().to_bits() as i64),
            Self::Floats => value.abs().to_bits() as i64,
            Self::Multiples(nanos) => (value * 1e9 / nanos as f64).round() as i64,
        }
    }

    pub fn value(self, rank: i64) -> f64 {
        match self {
            Self::Floats => f64::from_bits(rank.unsigned_abs()).copysign(rank as f64),
            Self::Multiples(nanos) => Time::from_nanos(rank.saturating_mul(nanos)).as_secs_f64(),
        }
    }

    /// The value halfway between two, if there is one between them.
    pub fn between(self, a: f64, b: f64) -> Option<f64> {
        let (a, b) = (self.rank(a), self.rank(b));
        (a.abs_diff(b) > 1).then(|| self.value(a.midpoint(b)))
    }
}

//! The values that a search may try.

use mstlo_runtime::Time;

/// Numbers the values in their order, so that a search can divide a range and ends at two neighbours.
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

    /// The two values that cut the way from `from` to `to` in three, in that order; fewer if there
    /// are not so many between them. Two cores can then try one each.
    pub fn thirds(self, from: f64, to: f64) -> Vec<f64> {
        let [from, to] = [from, to].map(|value| i128::from(self.rank(value)));
        let mut ranks = vec![from + (to - from) / 3, to - (to - from) / 3];
        if (to - from).abs() < 3 {
            ranks = Vec::from_iter(from.min(to) + 1..from.max(to));
        }
        Vec::from_iter(ranks.into_iter().map(|rank| self.value(rank as i64)))
    }
}

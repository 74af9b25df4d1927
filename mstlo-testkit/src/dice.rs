//! The source of every random choice.

/// Choices that come from a seed, or from a fuzzer's bytes.
pub struct Dice(Source);

enum Source {
    Seeded(fastrand::Rng),
    Bytes(std::vec::IntoIter<u8>),
}

impl Dice {
    /// The same seed gives the same choices.
    pub fn seeded(seed: u64) -> Self {
        Self(Source::Seeded(fastrand::Rng::with_seed(seed)))
    }

    /// Choices that use up `bytes`, and are all 0 afterwards.
    pub fn from_bytes(bytes: &[u8]) -> Self {
        Self(Source::Bytes(Vec::from(bytes).into_iter()))
    }

    /// A number in `0..limit`.
    pub fn below(&mut self, limit: u64) -> u64 {
        match &mut self.0 {
            Source::Seeded(rng) => rng.u64(..limit),
            Source::Bytes(bytes) => {
                let needed = (u64::BITS - (limit - 1).leading_zeros()).div_ceil(8);
                let taken = bytes.take(needed as usize);
                taken.fold(0, |value, byte| value << 8 | u64::from(byte)) % limit
            }
        }
    }

    /// A number in `low..=high`.
    pub fn between(&mut self, low: i64, high: i64) -> i64 {
        low + self.below(high.abs_diff(low) + 1) as i64
    }

    /// True about once in `times`.
    pub fn one_in(&mut self, times: u64) -> bool {
        self.below(times) == times - 1
    }

    /// One of `choices`.
    pub fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len() as u64) as usize].clone()
    }
}

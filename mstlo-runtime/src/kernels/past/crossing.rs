//! Finds the first tick at which a comparison has another truth.

use bytemuck::Zeroable;

use crate::{kernels::NEVER, values::math::Math};

/// A curved margin is first looked at about a millisecond after a moment.
pub(crate) const FIRST_LOOK: i64 = 1 << 20;
/// How many guesses follow the line through the latest two margins, before the search halves what
/// is left. A smooth margin needs fewer.
const GUESSES: u32 = 10;

/// The truth of a comparison, which may have none.
#[derive(Clone, Copy, PartialEq, Zeroable)]
#[repr(u8)]
pub(super) enum Outcome {
    False = 0,
    True,
    Undefined,
}

impl Outcome {
    #[inline(always)]
    pub fn of<N: Math>((margin, holds): (N, bool)) -> Self {
        match holds {
            _ if margin.is_nan() => Self::Undefined,
            true => Self::True,
            false => Self::False,
        }
    }
}

/// A search of the times `after` one `through` another, for the first without this `outcome`. Its
/// result is [`NEVER`] if it finds none.
pub(super) struct Search<P> {
    pub outcome: Outcome,
    pub after: i64,
    pub through: i64,
    /// The margin and the truth at a time.
    pub probe: P,
}

impl<N: Math, P: FnMut(i64) -> (N, bool)> Search<P> {
    /// For a margin that moves one way.
    #[inline(always)]
    pub fn monotone(&mut self) -> i64 {
        let last = (self.probe)(self.through);
        match Outcome::of(last) == self.outcome {
            true => NEVER,
            false => self.narrow(self.after, (self.through, last.0), GUESSES),
        }
    }

    /// For any margin. It looks at doubling distances from the moment `latest`, and at `limit`.
    /// Those do not depend on how far it is asked to search, so neither does what it finds.
    #[inline(never)]
    pub fn curved(&mut self, latest: i64, limit: i64) -> i64 {
        let (mut low, mut distance) = (latest, FIRST_LOOK);
        while low < self.through {
            let high = latest.saturating_add(distance).min(limit);
            if high > self.after && Outcome::of((self.probe)(high)) != self.outcome {
                let found = self.narrow(low, (high, N::NAN), 0).max(self.after + 1);
                return if found <= self.through { found } else { NEVER };
            }
            if distance == i64::MAX {
                break;
            }
            (low, distance) = (high, distance.saturating_mul(2));
        }
        NEVER
    }

    /// The first time after `low` with another outcome, given that `high` has one.
    #[inline(never)]
    fn narrow(&mut self, mut low: i64, mut latest: (i64, N), mut guesses: u32) -> i64 {
        let mut high = latest.0;
        let mut earlier = (low, N::NAN);
        if guesses > 0 {
            earlier.1 = (self.probe)(low).0;
        }
        while high - low > 1 {
            let share = (latest.1 / (latest.1 - earlier.1)).widened();
            let middle = match guesses > 0 && share.is_finite() {
                true => {
                    let step = ((earlier.0 - latest.0) as f64 * share) as i64;
                    latest.0.saturating_add(step).clamp(low + 1, high - 1)
                }
                false => low + (high - low) / 2,
            };
            guesses = guesses.saturating_sub(1);
            let reading = (self.probe)(middle);
            match Outcome::of(reading) == self.outcome {
                true => low = middle,
                false => high = middle,
            }
            (earlier, latest) = (latest, (middle, reading.0));
        }
        high
    }
}

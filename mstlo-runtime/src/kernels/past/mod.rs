//! The functions of the past.
//!
//! A row can still be refused after its numbers are computed. So a kernel first gives its value
//! without changing, and is told of the row once that has been accepted.

mod clocked;
pub(crate) mod crossing;
mod events;
mod moments;
#[cfg(feature = "interpreter")]
pub(crate) mod saving;
mod since;
pub(crate) mod sum;
mod timed;

pub use clocked::{Ago, Count, Duration, Events, Integral, Mean, Min};
pub use events::{Changed, HasPrevious, Previous, Sampled, Stopwatch, TimedEvents, TimedPrevious};
pub use moments::{Kept, MOST_CROSSINGS, Moments, Reader, Schedule};
pub use since::{
    CountSince, DurationSince, EventsSince, Held, IntegralSince, MeanSince, MinSince,
    TimedDurationSince, TimedIntegralSince, TimedMeanSince,
};
pub use sum::Summable;
pub use timed::{TimedAgo, TimedCount, TimedDuration, TimedIntegral, TimedMean, TimedMin};

use bytemuck::Zeroable;

use crate::{StepError, Time, Usage, kernels::NEVER, values::math::Math};

/// How far a function looks back.
#[derive(Clone, Copy, Debug)]
pub struct Reach {
    /// In ticks; at least 1.
    pub ticks: i64,
    /// The nanoseconds of a tick.
    pub tick: i64,
}

/// A function of the past. It is empty when zeroed, and its `reach` is the same in every call.
///
/// Beside its operand `x` it is told `p`: whether its window starts anew, or for one that heeds
/// samples, whether there is one. If timed, it must be pushed whenever either changes or it is
/// [due](Self::due).
pub trait Past<N> {
    /// Its value at a row with the operand `x`. It must not panic, whatever the time.
    fn peek(&self, reach: Reach, time: Time, x: N, p: bool) -> N;

    /// Takes that row, whose time has risen.
    fn push(&mut self, reach: Reach, time: Time, x: N, p: bool);

    /// The next time at which its window fills, a change leaves it or an event ends.
    #[inline(always)]
    fn due(&self, _reach: Reach) -> i64 {
        NEVER
    }

    /// Sets what an `age` is at the first row, if that row has no sample.
    fn set_first_age(&mut self, _nanos: i64) {}

    /// Makes room for `capacity` entries while it is empty, so that no row allocates.
    fn reserve(&mut self, _capacity: usize) {}

    /// Forgets the trace, in constant time.
    fn reset(&mut self);

    /// The bytes of growable state that it would keep at `time`.
    #[inline(always)]
    fn bytes_at(&self, _reach: Reach, _time: Time) -> usize {
        0
    }

    /// Adds what it holds.
    fn add_usage(&self, usage: &mut Usage) {
        usage.elements += 1;
    }
}

/// A kernel's value. Which of 0 and -0 it kept depends on the kernel, so it is always 0.
#[inline(always)]
pub fn recall<N: Math>(
    kernel: &(impl Past<N> + ?Sized),
    reach: Reach,
    time: Time,
    x: N,
    p: bool,
) -> N {
    kernel.peek(reach, time, x, p).tidy()
}

/// Refuses a row once growable kernels keep `bytes`, if doubling those would pass the limit.
#[inline(always)]
pub fn check_growth<Name>(bytes: usize, limit: usize, time: Time) -> Result<(), StepError<Name>> {
    match bytes > limit / 2 {
        true => Err(StepError::StateTooLarge { time, limit }),
        false => Ok(()),
    }
}

#[inline(always)]
fn seconds<N: Math>(nanos: i64) -> N {
    N::nearest(nanos as f64 / 1e9)
}

/// `moving_max`, from a kernel of `moving_min`.
#[derive(Clone, Zeroable)]
pub struct Negated<K>(K);

impl<N: Math, K: Past<N>> Past<N> for Negated<K> {
    #[inline(always)]
    fn peek(&self, reach: Reach, time: Time, x: N, p: bool) -> N {
        -self.0.peek(reach, time, -x, p)
    }

    #[inline(always)]
    fn push(&mut self, reach: Reach, time: Time, x: N, p: bool) {
        self.0.push(reach, time, -x, p);
    }

    #[inline(always)]
    fn due(&self, reach: Reach) -> i64 {
        self.0.due(reach)
    }

    fn reserve(&mut self, capacity: usize) {
        self.0.reserve(capacity);
    }

    fn reset(&mut self) {
        self.0.reset();
    }

    #[inline(always)]
    fn bytes_at(&self, reach: Reach, time: Time) -> usize {
        self.0.bytes_at(reach, time)
    }

    fn add_usage(&self, usage: &mut Usage) {
        self.0.add_usage(usage);
    }
}

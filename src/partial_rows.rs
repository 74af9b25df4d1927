//! What a generated monitor needs to take rows in which some signals have no sample.

use core::fmt::Debug;

use mstlo_runtime::{
    StepError, Time,
    bytemuck::Zeroable,
    clock::check_period,
    values::{
        lattice::Number,
        storage::{Inline, State, Storage},
    },
};

/// Which rows a generated monitor takes: [`CompleteRows`] or [`PartialRows`].
pub trait Input: Copy + Debug + Default + Send + Sync + 'static {
    /// Room for a `T`, if it holds the signals' values.
    #[doc(hidden)]
    type Memory<T: State>: State;

    /// Room for a count of the ticks before the trace starts, if there can be any.
    #[doc(hidden)]
    type Waiting: Storage;

    /// That `T`.
    #[doc(hidden)]
    fn memory<T: State>(memory: &mut Self::Memory<T>) -> Option<&mut T>;
}

/// Every row has a sample of every signal. The monitor keeps no copy of it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct CompleteRows;

/// A row may lack some samples, and those signals keep their values. The monitor holds the newest
/// value of each, which takes a little more than a `Row`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct PartialRows;

impl Input for CompleteRows {
    type Memory<T: State> = ();
    type Waiting = Inline<0>;

    #[inline(always)]
    fn memory<T: State>((): &mut ()) -> Option<&mut T> {
        None
    }
}

impl Input for PartialRows {
    type Memory<T: State> = T;
    type Waiting = Inline<1>;

    #[inline(always)]
    fn memory<T: State>(memory: &mut T) -> Option<&mut T> {
        Some(memory)
    }
}

/// The newest values, `V`, of `N` signals.
#[derive(Clone, Copy, Zeroable)]
#[bytemuck(crate = "mstlo_runtime::bytemuck")]
pub struct Held<V, const N: usize> {
    /// A signal that has had no sample has any value.
    pub values: V,
    /// The time of the newest row, while the trace waits to start.
    newest: Time,
    has_sample: [bool; N],
    phase: Phase,
}

#[derive(Clone, Copy, PartialEq, Eq, Zeroable)]
#[bytemuck(crate = "mstlo_runtime::bytemuck")]
#[repr(u8)]
enum Phase {
    Empty = 0,
    Waiting,
    Started,
}

impl<V, const N: usize> Held<V, N> {
    /// Keeps the values of a row that the monitor has accepted.
    #[inline(always)]
    pub fn keep(&mut self, values: V) {
        (self.values, self.phase) = (values, Phase::Started);
    }

    /// Forgets the trace.
    #[inline]
    pub fn reset(&mut self) {
        self.phase = Phase::Empty;
    }

    /// The first of the `needed` signals that has no value yet, even with those `sampled` now.
    #[inline]
    pub fn lacks(&self, needed: &[bool; N], sampled: &[bool; N]) -> Option<usize> {
        if self.phase == Phase::Started {
            return None;
        }
        (0..N).find(|&signal| needed[signal] && !sampled[signal] && !self.had_sample(signal))
    }

    /// Keeps the values of a row that comes before the trace can start.
    ///
    /// # Errors
    ///
    /// If its time does not rise.
    #[cold]
    pub fn wait(&mut self, time: Time, values: V, sampled: &[bool; N]) -> Result<(), StepError> {
        if self.phase == Phase::Waiting && time <= self.newest {
            let frontier = self.newest;
            return Err(StepError::TimeNotRising { time, frontier });
        }
        self.has_sample = core::array::from_fn(|signal| sampled[signal] || self.had_sample(signal));
        (self.values, self.newest, self.phase) = (values, time, Phase::Waiting);
        Ok(())
    }

    fn had_sample(&self, signal: usize) -> bool {
        self.phase == Phase::Waiting && self.has_sample[signal]
    }
}

/// A reading as a sample: NaN is none.
#[inline(always)]
pub fn sample_of<N: Number>(reading: N) -> Option<N> {
    (!reading.is_nan()).then_some(reading)
}

/// The times of the rows that were lost between `previous` and a row at `time`, evenly spread.
///
/// # Errors
///
/// If there are over `most`, or no spread is within the slack of the period.
pub fn lost_rows(
    previous: Time,
    time: Time,
    period: Time,
    most: u32,
) -> Result<impl ExactSizeIterator<Item = Time>, StepError> {
    let (start, nominal) = (previous.as_nanos(), period.as_nanos());
    let gap = time.as_nanos().saturating_sub(start);
    let (mut lost, mut step, mut longer_steps) = (0, 0, 0);
    // Nearly every call ends at this test, which spares a microcontroller the divisions.
    if gap.saturating_sub(nominal) >= nominal - nominal / 2 {
        let steps = gap.saturating_add(nominal / 2) / nominal;
        (step, longer_steps) = (gap / steps, gap % steps);
        let fits = |step| check_period::<()>(Time::from_nanos(step), Time::ZERO, nominal).is_ok();
        lost = (u32::try_from(steps - 1).ok())
            .filter(|&lost| lost <= most && fits(step) && fits(step + longer_steps.min(1)))
            .ok_or(StepError::OffPeriod {
                time,
                previous,
                period,
            })?;
    }
    Ok((0..lost).map(move |index| {
        let steps = i64::from(index) + 1;
        Time::from_nanos(start + steps * step + steps.min(longer_steps))
    }))
}

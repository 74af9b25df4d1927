//! The samples of one signal that wait to become rows.

use alloc::collections::VecDeque;

use crate::Time;

/// How a signal is filled in at the times of other signals' samples.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum SynchronizationStrategy {
    /// Repeats its last sample.
    #[default]
    ZeroOrderHold,
    /// Interpolates between its two neighbouring samples.
    Linear,
}

/// One signal's samples.
#[derive(Clone, Debug, Default)]
pub(super) struct Queue {
    /// Its place in a row.
    pub column: usize,
    pub initial: Option<f64>,
    /// Whether its values are codes, between which there is nothing to interpolate.
    pub always_holds: bool,
    /// The newest point that has left the queue.
    pub released: Option<Point>,
    pub points: VecDeque<Point>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Point {
    pub time: Time,
    /// NaN if the signal has had no value yet.
    pub value: f64,
    pub kind: PointKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum PointKind {
    Sample,
    /// The signal has no sample in a row, and keeps its value.
    Missing,
    /// The signal keeps its value, and there is no row.
    Advance,
}

impl Point {
    #[inline]
    pub fn sample(time: Time, value: f64) -> Self {
        Self {
            time,
            value,
            kind: PointKind::Sample,
        }
    }
}

impl Queue {
    #[inline]
    pub fn newest(&self) -> Option<&Point> {
        self.points.back().or(self.released.as_ref())
    }

    /// The newest value, or NaN.
    pub fn held(&self) -> f64 {
        let newest = self.newest().map(|point| point.value);
        newest.or(self.initial).unwrap_or(f64::NAN)
    }

    /// The value, and whether it is a sample. `None` before the first and after the newest point.
    #[inline]
    pub fn value_at(&self, time: Time, strategy: SynchronizationStrategy) -> Option<(f64, bool)> {
        let front = self.points.front()?;
        let (before, after) = if time <= front.time {
            (self.released.as_ref(), front)
        } else {
            let index = self.points.partition_point(|point| point.time < time);
            (self.points.get(index - 1), self.points.get(index)?)
        };
        let value = match (before, strategy) {
            _ if after.time == time => after.value,
            (None, _) => self.initial?,
            (Some(before), _) if self.always_holds => before.value,
            (Some(before), SynchronizationStrategy::ZeroOrderHold) => before.value,
            (Some(before), SynchronizationStrategy::Linear) => interpolate(before, after, time),
        };
        let is_sample = after.time == time && after.kind == PointKind::Sample;
        (!value.is_nan()).then_some((value, is_sample))
    }
}

fn interpolate(before: &Point, after: &Point, time: Time) -> f64 {
    let since = |later: Time| later.as_nanos().abs_diff(before.time.as_nanos()) as f64;
    let share = since(time) / since(after.time);
    let rise = after.value - before.value;
    if rise.is_finite() {
        return before.value + rise * share;
    }
    let mixed = before.value * (1.0 - share) + after.value * share;
    // There is no line between opposite infinities.
    if mixed.is_nan() { before.value } else { mixed }
}

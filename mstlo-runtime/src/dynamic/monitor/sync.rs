//! Turns signals that arrive apart into rows.

use alloc::{
    collections::VecDeque,
    string::{String, ToString},
    vec,
    vec::Vec,
};

use super::{Step, UpdateError, names::Names};
use crate::{StepError, Time};

/// How many samples may wait for a silent signal, unless another limit is set.
pub const DEFAULT_QUEUE_LIMIT: usize = 1_000_000;

/// How a signal is filled in at the times of other signals' samples.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum SynchronizationStrategy {
    /// Repeats its last sample.
    #[default]
    ZeroOrderHold,
    /// Interpolates between its two neighbouring samples.
    Linear,
}

/// What a [`Synchronizer`] has ready for a monitor.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Synchronized<'a> {
    /// A value for every signal, in the order of their names.
    Row(Time, &'a [f64]),
    /// The newest row holds through this time.
    Advance(Time),
}

/// Turns signals that arrive apart into rows, for a generated monitor.
///
/// Each signal's times must rise. There is a row at every sample's time, from when all signals
/// have a value up to the oldest of their newest times. The rows do not depend on how the
/// signals interleave. Call [`pop`](Self::pop) until it gives `None` after each `push` and
/// `advance`.
#[derive(Clone, Debug)]
pub struct Synchronizer {
    names: Names,
    lanes: Vec<Lane>,
    row: Vec<f64>,
    strategy: SynchronizationStrategy,
    /// The lanes with an empty queue. Rows are ready when there is none.
    silent: usize,
    queued: usize,
    queue_limit: usize,
}

/// One signal's samples.
#[derive(Clone, Debug, Default)]
struct Lane {
    /// Its place in a row.
    column: usize,
    initial: Option<f64>,
    /// Whether its values are codes, between which there is nothing to interpolate.
    always_holds: bool,
    /// The newest point that has left the queue.
    released: Option<Point>,
    queue: VecDeque<Point>,
}

#[derive(Clone, Copy, Debug)]
struct Point {
    time: Time,
    value: f64,
    /// False for the points of `advance`, which make no row.
    is_sample: bool,
}

impl Point {
    #[inline]
    fn sample(time: Time, value: f64) -> Self {
        Self {
            time,
            value,
            is_sample: true,
        }
    }
}

impl Lane {
    #[inline]
    fn newest(&self) -> Option<&Point> {
        self.queue.back().or(self.released.as_ref())
    }

    /// `None` before its first value and after its newest point.
    #[inline]
    fn value_at(&self, time: Time, strategy: SynchronizationStrategy) -> Option<f64> {
        let front = self.queue.front()?;
        let (before, after) = if time <= front.time {
            (self.released.as_ref(), front)
        } else {
            let index = self.queue.partition_point(|point| point.time < time);
            (self.queue.get(index - 1), self.queue.get(index)?)
        };
        match (before, strategy) {
            _ if after.time == time => Some(after.value),
            (None, _) => self.initial,
            (Some(before), _) if self.always_holds => Some(before.value),
            (Some(before), SynchronizationStrategy::ZeroOrderHold) => Some(before.value),
            (Some(before), SynchronizationStrategy::Linear) => {
                Some(interpolate(before, after, time))
            }
        }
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

impl Synchronizer {
    /// A synchroniser for the named signals, such as a generated `Row::SIGNALS`.
    pub fn new(
        signals: impl IntoIterator<Item = impl AsRef<str>>,
        strategy: SynchronizationStrategy,
    ) -> Self {
        Self::waiting_only_for(Names::new(signals), |_| true, strategy)
    }

    /// Holds the value of the signal at `column` under any strategy, as states and `bool`s need.
    /// A column that it does not have is ignored.
    pub fn always_hold(&mut self, column: usize) {
        if let Some(lane) = self.lane(column) {
            self.lanes[lane].always_holds = true;
        }
    }

    /// Rows have a column for every name, but only the `awaited` columns have lanes.
    pub(crate) fn waiting_only_for(
        names: Names,
        awaited: impl Fn(usize) -> bool,
        strategy: SynchronizationStrategy,
    ) -> Self {
        let columns = (0..names.all().len()).filter(|&column| awaited(column));
        let lane = |column| Lane {
            column,
            ..Lane::default()
        };
        let lanes: Vec<Lane> = columns.map(lane).collect();
        Self {
            row: vec![0.0; names.all().len()],
            names,
            silent: lanes.len(),
            lanes,
            strategy,
            queued: 0,
            queue_limit: DEFAULT_QUEUE_LIMIT,
        }
    }

    /// Gives `signal` a value for the time before its first sample.
    pub fn set_initial_value(&mut self, signal: &str, value: f64) -> Result<(), UpdateError> {
        let column = self.column(signal, None)?;
        if value.is_nan() {
            let signal = signal.to_string();
            return Err(UpdateError::NanInitialValue { signal });
        }
        if let Some(lane) = self.lane(column) {
            self.lanes[lane].initial = Some(value);
        }
        Ok(())
    }

    /// Sets how many samples may wait for a silent signal. The default is 1,000,000.
    pub fn set_queue_limit(&mut self, samples: usize) {
        self.queue_limit = samples;
    }

    /// Takes a sample. A refused one changes nothing.
    pub fn push(&mut self, step: &Step<'_>) -> Result<(), UpdateError> {
        let time = step.checked_time()?;
        let column = self.column(step.signal, Some(time))?;
        self.check_sample(column, step.value, time)?;
        self.enqueue(column, step.value, time);
        Ok(())
    }

    /// Says that every signal that has a value keeps it through `time`. Signals with later
    /// samples are left alone.
    pub fn advance(&mut self, time: Time) {
        for lane in &mut self.lanes {
            let value = match (lane.newest(), lane.initial) {
                (Some(newest), _) if newest.time < time => newest.value,
                (None, Some(initial)) => initial,
                _ => continue,
            };
            match lane.queue.back_mut() {
                Some(hold) if !hold.is_sample => hold.time = time,
                back => {
                    self.silent -= usize::from(back.is_none());
                    self.queued += 1;
                    lane.queue.push_back(Point {
                        time,
                        value,
                        is_sample: false,
                    });
                }
            }
        }
    }

    /// The next thing that is ready.
    pub fn pop(&mut self) -> Option<Synchronized<'_>> {
        loop {
            let (time, is_sample) = self.next_time()?;
            let complete = self.row_at(time).is_some();
            self.release(time);
            match (complete, is_sample) {
                (true, true) => return Some(Synchronized::Row(time, &self.row)),
                (true, false) => return Some(Synchronized::Advance(time)),
                (false, _) => {}
            }
        }
    }

    /// The signals whose next sample the next row needs.
    pub fn waiting_for(&self) -> impl Iterator<Item = &str> {
        let silent = self.lanes.iter().filter(|lane| lane.queue.is_empty());
        silent.map(|lane| self.names.all()[lane.column].as_str())
    }

    /// How many samples wait for other signals.
    pub fn queued(&self) -> usize {
        self.queued
    }

    /// Forgets every sample. Initial values and the queue limit stay.
    pub fn reset(&mut self) {
        for lane in &mut self.lanes {
            lane.queue.clear();
            lane.released = None;
        }
        self.silent = self.lanes.len();
        self.queued = 0;
    }

    #[inline]
    pub(crate) fn names(&self) -> &Names {
        &self.names
    }

    #[inline]
    pub(crate) fn column(&self, signal: &str, time: Option<Time>) -> Result<usize, UpdateError> {
        let found = self.names.position(signal);
        found.ok_or_else(|| UpdateError::unknown_signal(signal, time, &self.names))
    }

    /// `None` for a column that no row waits for.
    #[inline]
    pub(crate) fn lane(&self, column: usize) -> Option<usize> {
        if self.lanes.len() == self.row.len() {
            return Some(column);
        }
        (self.lanes.binary_search_by_key(&column, |lane| lane.column)).ok()
    }

    #[inline]
    pub(crate) fn check_sample(
        &self,
        lane: usize,
        value: f64,
        time: Time,
    ) -> Result<(), UpdateError> {
        let lane = &self.lanes[lane];
        let signal = || self.names.all()[lane.column].clone();
        if value.is_nan() {
            let signal = signal();
            return Err(StepError::NanSignal { signal, time }.into());
        }
        self.check_rising(lane, time)?;
        // A silent signal's sample is what empties the queues, so it is always welcome.
        if self.queued >= self.queue_limit && !lane.queue.is_empty() {
            return Err(UpdateError::QueueFull {
                signal: signal(),
                time,
                waiting_for: self.waiting_for().map(String::from).collect(),
                limit: self.queue_limit,
            });
        }
        Ok(())
    }

    #[inline]
    fn check_rising(&self, lane: &Lane, time: Time) -> Result<(), UpdateError> {
        match lane.newest() {
            Some(newest) if time <= newest.time => Err(UpdateError::SignalTimeNotRising {
                signal: self.names.all()[lane.column].clone(),
                time,
                newest: newest.time,
            }),
            _ => Ok(()),
        }
    }

    #[inline]
    pub(crate) fn enqueue(&mut self, lane: usize, value: f64, time: Time) {
        let queue = &mut self.lanes[lane].queue;
        self.silent -= usize::from(queue.is_empty());
        self.queued += 1;
        queue.push_back(Point::sample(time, value));
    }

    /// The row at `time`, if this sample would complete that row and no other.
    #[inline]
    pub(crate) fn sole_row_with(&mut self, lane: usize, value: f64, time: Time) -> Option<&[f64]> {
        if self.silent != 1 {
            return None;
        }
        for (index, other) in self.lanes.iter().enumerate() {
            self.row[other.column] = match other.queue.front() {
                None if index == lane => value,
                Some(next) if next.time == time => next.value,
                Some(next) if next.time > time => other.value_at(time, self.strategy)?,
                _ => return None,
            };
        }
        Some(&self.row)
    }

    /// Releases the row of `sole_row_with`. The sample is never queued.
    #[inline]
    pub(crate) fn release_with(&mut self, lane: usize, value: f64, time: Time) {
        self.release(time);
        self.lanes[lane].released = Some(Point::sample(time, value));
    }

    /// Undoes `enqueue`.
    pub(crate) fn retract(&mut self, lane: usize) {
        let queue = &mut self.lanes[lane].queue;
        queue.pop_back();
        self.silent += usize::from(queue.is_empty());
        self.queued -= 1;
    }

    /// Queues a sample of every signal, or of none.
    pub(crate) fn enqueue_row(&mut self, time: Time, row: &[f64]) -> Result<(), UpdateError> {
        for lane in &self.lanes {
            self.check_rising(lane, time)?;
        }
        for lane in 0..self.lanes.len() {
            self.enqueue(lane, row[self.lanes[lane].column], time);
        }
        Ok(())
    }

    /// Notes a row that went straight to the engine while nothing was queued.
    #[inline]
    pub(crate) fn note_row(&mut self, time: Time, row: &[f64]) {
        for lane in &mut self.lanes {
            lane.released = Some(Point::sample(time, row[lane.column]));
        }
    }

    /// The oldest queued time if every signal has reached it, and whether it is a sample's.
    #[inline]
    pub(crate) fn next_time(&self) -> Option<(Time, bool)> {
        if self.silent > 0 {
            return None;
        }
        let fronts = self.lanes.iter().filter_map(|lane| lane.queue.front());
        let (time, is_hold) = fronts.map(|point| (point.time, !point.is_sample)).min()?;
        Some((time, !is_hold))
    }

    /// The row at a time that has not been released, if every signal has a value there.
    #[inline]
    pub(crate) fn row_at(&mut self, time: Time) -> Option<&[f64]> {
        for lane in &self.lanes {
            self.row[lane.column] = lane.value_at(time, self.strategy)?;
        }
        Some(&self.row)
    }

    /// Takes the points at `time`, which is `next_time`, off the queues.
    #[inline]
    pub(crate) fn release(&mut self, time: Time) {
        for lane in &mut self.lanes {
            if lane.queue.front().is_some_and(|point| point.time == time) {
                lane.released = lane.queue.pop_front();
                self.silent += usize::from(lane.queue.is_empty());
                self.queued -= 1;
            }
        }
    }

    pub(crate) fn heap_bytes(&self) -> usize {
        let points: usize = self.lanes.iter().map(|lane| lane.queue.capacity()).sum();
        points * size_of::<Point>()
            + self.lanes.capacity() * size_of::<Lane>()
            + size_of_val(&*self.row)
            + self.names.heap_bytes()
    }
}

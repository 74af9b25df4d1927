//! Turns signals that arrive apart into rows.

use alloc::{
    string::{String, ToString},
    vec,
    vec::Vec,
};

pub use super::queue::SynchronizationStrategy;
use super::{
    Step, UpdateError,
    names::Names,
    queue::{Point, PointKind, Queue},
};
use crate::{
    StepError, Time, saved_as, saved_fields,
    values::saving::{Field, Restored, ensure},
};

/// How many samples may wait for a silent signal, unless another limit is set.
pub const DEFAULT_QUEUE_LIMIT: usize = 1_000_000;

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
    queues: Vec<Queue>,
    row: Vec<f64>,
    /// Which values of `row` are samples.
    sampled: Vec<bool>,
    strategy: SynchronizationStrategy,
    /// How many queues are empty. Rows are ready when there is none.
    silent: usize,
    queued: usize,
    queue_limit: usize,
}

/// A value for every signal, and which of them are samples.
type FlaggedRow<'a> = (&'a [f64], &'a [bool]);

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
        if let Some(queue) = self.queue(column) {
            self.queues[queue].always_holds = true;
        }
    }

    /// Rows have a column for every name, but only the `awaited` columns have queues.
    pub(crate) fn waiting_only_for(
        names: Names,
        awaited: impl Fn(usize) -> bool,
        strategy: SynchronizationStrategy,
    ) -> Self {
        let columns = (0..names.all().len()).filter(|&column| awaited(column));
        let queue = |column| Queue {
            column,
            ..Queue::default()
        };
        let queues: Vec<Queue> = columns.map(queue).collect();
        Self {
            row: vec![0.0; names.all().len()],
            sampled: vec![false; names.all().len()],
            names,
            silent: queues.len(),
            queues,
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
        if let Some(queue) = self.queue(column) {
            self.queues[queue].initial = Some(value);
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
        for queue in &mut self.queues {
            let value = match (queue.newest(), queue.initial) {
                (Some(newest), _) if newest.time < time && !newest.value.is_nan() => newest.value,
                (None, Some(initial)) => initial,
                _ => continue,
            };
            match queue.points.back_mut() {
                Some(hold) if hold.kind == PointKind::Advance => hold.time = time,
                back => {
                    self.silent -= usize::from(back.is_none());
                    self.queued += 1;
                    queue.points.push_back(Point {
                        time,
                        value,
                        kind: PointKind::Advance,
                    });
                }
            }
        }
    }

    /// The next thing that is ready.
    pub fn pop(&mut self) -> Option<Synchronized<'_>> {
        loop {
            let (time, is_row) = self.next_time()?;
            let complete = self.row_at(time).is_some();
            self.release(time);
            match (complete, is_row) {
                (true, true) => return Some(Synchronized::Row(time, &self.row)),
                (true, false) => return Some(Synchronized::Advance(time)),
                (false, _) => {}
            }
        }
    }

    /// Which signals have a sample in the row that [`pop`](Self::pop) has just given. The others
    /// were filled in.
    pub fn sampled(&self) -> &[bool] {
        &self.sampled
    }

    /// The signals whose next sample the next row needs.
    pub fn waiting_for(&self) -> impl Iterator<Item = &str> {
        let silent = self.queues.iter().filter(|queue| queue.points.is_empty());
        silent.map(|queue| self.names.all()[queue.column].as_str())
    }

    /// How many samples wait for other signals.
    pub fn queued(&self) -> usize {
        self.queued
    }

    /// Forgets every sample. Initial values and the queue limit stay.
    pub fn reset(&mut self) {
        for queue in &mut self.queues {
            queue.points.clear();
            queue.released = None;
        }
        self.silent = self.queues.len();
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

    /// Lets rows start before the first sample of a signal whose value is never read.
    pub(crate) fn start_without(&mut self, column: usize) {
        if let Some(queue) = self.queue(column) {
            self.queues[queue].initial = Some(0.0);
        }
    }

    pub(crate) fn initial_value(&self, column: usize) -> Option<f64> {
        self.queues[self.queue(column)?].initial
    }

    /// The newest time of any signal.
    pub(crate) fn newest_time(&self) -> Option<Time> {
        let newest = self.queues.iter().filter_map(Queue::newest);
        newest.map(|point| point.time).max()
    }

    /// `None` for a column that no row waits for.
    #[inline]
    pub(crate) fn queue(&self, column: usize) -> Option<usize> {
        if self.queues.len() == self.row.len() {
            return Some(column);
        }
        (self
            .queues
            .binary_search_by_key(&column, |queue| queue.column))
        .ok()
    }

    #[inline]
    pub(crate) fn check_sample(
        &self,
        queue: usize,
        value: f64,
        time: Time,
    ) -> Result<(), UpdateError> {
        let queue = &self.queues[queue];
        let signal = || self.names.all()[queue.column].clone();
        if value.is_nan() {
            let signal = signal();
            return Err(StepError::NanSignal { signal, time }.into());
        }
        self.check_rising(queue, time)?;
        // A silent signal's sample is what empties the queues, so it is always welcome.
        if self.queued >= self.queue_limit && !queue.points.is_empty() {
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
    fn check_rising(&self, queue: &Queue, time: Time) -> Result<(), UpdateError> {
        match queue.newest() {
            Some(newest) if time <= newest.time => Err(UpdateError::SignalTimeNotRising {
                signal: self.names.all()[queue.column].clone(),
                time,
                newest: newest.time,
            }),
            _ => Ok(()),
        }
    }

    #[inline]
    pub(crate) fn enqueue(&mut self, queue: usize, value: f64, time: Time) {
        let points = &mut self.queues[queue].points;
        self.silent -= usize::from(points.is_empty());
        self.queued += 1;
        points.push_back(Point::sample(time, value));
    }

    /// The row at `time`, if this sample would complete that row and no other.
    #[inline]
    pub(crate) fn sole_row_with(
        &mut self,
        queue: usize,
        value: f64,
        time: Time,
    ) -> Option<FlaggedRow<'_>> {
        if self.silent != 1 {
            return None;
        }
        for (index, other) in self.queues.iter().enumerate() {
            (self.row[other.column], self.sampled[other.column]) = match other.points.front() {
                None if index == queue => (value, true),
                Some(next) if next.time >= time => other.value_at(time, self.strategy)?,
                _ => return None,
            };
        }
        Some((&self.row, &self.sampled))
    }

    /// Releases the row of `sole_row_with`. The sample is never queued.
    #[inline]
    pub(crate) fn release_with(&mut self, queue: usize, value: f64, time: Time) {
        self.release(time);
        self.queues[queue].released = Some(Point::sample(time, value));
    }

    /// Undoes `enqueue`.
    pub(crate) fn retract(&mut self, queue: usize) {
        let points = &mut self.queues[queue].points;
        points.pop_back();
        self.silent += usize::from(points.is_empty());
        self.queued -= 1;
    }

    /// Queues a point for every signal, or for none. `sample` gives a column's, if it has one.
    pub(crate) fn enqueue_row(
        &mut self,
        time: Time,
        sample: impl Fn(usize) -> Option<f64>,
    ) -> Result<(), UpdateError> {
        for queue in &self.queues {
            self.check_rising(queue, time)?;
        }
        for queue in &mut self.queues {
            let (value, kind) = match sample(queue.column) {
                Some(value) => (value, PointKind::Sample),
                None => (queue.held(), PointKind::Missing),
            };
            queue.points.push_back(Point { time, value, kind });
        }
        (self.silent, self.queued) = (0, self.queued + self.queues.len());
        Ok(())
    }

    /// Undoes `enqueue_row`.
    pub(crate) fn retract_row(&mut self) {
        (0..self.queues.len()).for_each(|queue| self.retract(queue));
    }

    /// Notes a row that went straight to the engine while nothing was queued.
    #[inline]
    pub(crate) fn note_row(&mut self, time: Time, row: &[f64]) {
        for queue in &mut self.queues {
            queue.released = Some(Point::sample(time, row[queue.column]));
        }
    }

    /// The oldest queued time if every signal has reached it, and whether a row is there.
    #[inline]
    pub(crate) fn next_time(&self) -> Option<(Time, bool)> {
        if self.silent > 0 {
            return None;
        }
        let fronts = self.queues.iter().filter_map(|queue| queue.points.front());
        let each = fronts.map(|point| (point.time, point.kind == PointKind::Advance));
        each.min().map(|(time, is_advance)| (time, !is_advance))
    }

    /// The row at a time that has not been released, if every signal has a value there. Either
    /// way, `sampled` then tells of that time.
    #[inline]
    pub(crate) fn row_at(&mut self, time: Time) -> Option<FlaggedRow<'_>> {
        let mut is_complete = true;
        for queue in &self.queues {
            let found = queue.value_at(time, self.strategy);
            (self.row[queue.column], self.sampled[queue.column]) = found.unwrap_or_default();
            is_complete &= found.is_some();
        }
        is_complete.then_some((&self.row, &self.sampled))
    }

    /// Takes the points at `time`, which is `next_time`, off the queues.
    #[inline]
    pub(crate) fn release(&mut self, time: Time) {
        for queue in &mut self.queues {
            if queue.points.front().is_some_and(|point| point.time == time) {
                queue.released = queue.points.pop_front();
                self.silent += usize::from(queue.points.is_empty());
                self.queued -= 1;
            }
        }
    }

    /// Saves each signal's newest released point, and those that wait.
    pub(crate) fn save(&self, bytes: &mut Vec<u8>) {
        for queue in &self.queues {
            queue.released.write(bytes);
            queue.points.write(bytes);
        }
    }

    /// Restores one that has had no input.
    pub(crate) fn restore(&mut self, bytes: &mut &[u8]) -> Restored {
        for queue in &mut self.queues {
            (queue.released, queue.points) = Field::read(bytes)?;
            let points = queue.released.iter().chain(&queue.points);
            ensure(points.is_sorted_by(|a, b| a.time < b.time))?;
            self.silent -= usize::from(!queue.points.is_empty());
            self.queued += queue.points.len();
        }
        Ok(())
    }

    pub(crate) fn heap_bytes(&self) -> usize {
        let points: usize = self
            .queues
            .iter()
            .map(|queue| queue.points.capacity())
            .sum();
        points * size_of::<Point>()
            + self.queues.capacity() * size_of::<Queue>()
            + size_of_val(&*self.row)
            + self.sampled.len()
            + self.names.heap_bytes()
    }
}

saved_fields!(Point: time, value, kind);
saved_as!(PointKind as u8, |it| *it as u8, |it| {
    let all = [PointKind::Sample, PointKind::Missing, PointKind::Advance];
    all.get(usize::from(it)).copied()
});

//! What an engine is given as a block of rows, and the arrays that it reports them in.

use alloc::vec::Vec;
use core::ops::Range;

use crate::{InstructionSet, Verdict};

/// Complete rows, as a column for each signal in the DAG's order.
#[derive(Clone)]
pub struct GivenColumns<'a> {
    /// Their times; `None` if each is a period after the last.
    pub nanos: Option<&'a [i64]>,
    /// Their values.
    pub signals: &'a [&'a [f64]],
    /// Which rows of those slices are given.
    pub rows: Range<usize>,
    /// The params' values at all of them.
    pub params: &'a [f64],
    /// The vector instructions to use.
    pub set: InstructionSet,
}

/// Each property's verdicts, as an array of times and one of values.
pub struct Arrays<V> {
    pub(super) series: Vec<Series<V>>,
}

pub(super) struct Series<V> {
    /// The property that holds its times. That is itself, or one that is reported in step with it.
    pub times_of: usize,
    pub nanos: Reused<i64>,
    pub values: Reused<V>,
}

/// A vector that keeps its items when it is cleared, so that it can grow again without a write.
pub(super) struct Reused<T> {
    slots: Vec<T>,
    len: usize,
}

impl<T: Copy> Reused<T> {
    const EMPTY: Self = Self {
        slots: Vec::new(),
        len: 0,
    };

    /// Adds `count` items, which are `filler` or old ones, and gives them to be written.
    #[inline]
    pub fn grow(&mut self, count: usize, filler: T) -> &mut [T] {
        self.len += count;
        if self.slots.len() < self.len {
            self.slots.resize(self.len, filler);
        }
        &mut self.slots[self.len - count..self.len]
    }

    /// Of the last `count` items, drops the first `dropped`.
    #[inline]
    pub fn drop_first_of(&mut self, count: usize, dropped: usize) {
        if dropped > 0 {
            self.slots[self.len - count..self.len].copy_within(dropped.., 0);
            self.len -= dropped;
        }
    }
}

impl<V: Copy> Arrays<V> {
    /// `times_of` gives for each property the first whose verdicts always have the same times.
    pub fn new(times_of: impl Iterator<Item = usize>) -> Self {
        let series = times_of.map(|times_of| Series {
            times_of,
            nanos: Reused::EMPTY,
            values: Reused::EMPTY,
        });
        Self {
            series: series.collect(),
        }
    }

    /// Adds a verdict.
    pub fn push(&mut self, verdict: Verdict<V>) {
        let series = &mut self.series[verdict.property];
        series.values.grow(1, verdict.value)[0] = verdict.value;
        if series.times_of == verdict.property {
            series.nanos.grow(1, 0)[0] = verdict.time.as_nanos();
        }
    }
}

impl<V> Arrays<V> {
    /// A property's values.
    pub fn values(&self, property: usize) -> &[V] {
        let values = &self.series[property].values;
        &values.slots[..values.len]
    }

    /// Their times.
    pub fn nanos(&self, property: usize) -> &[i64] {
        let nanos = &self.series[self.series[property].times_of].nanos;
        &nanos.slots[..nanos.len]
    }

    pub(super) fn clear(&mut self) {
        for series in &mut self.series {
            (series.nanos.len, series.values.len) = (0, 0);
        }
    }

    pub(super) fn heap_bytes(&self) -> usize {
        let bytes = |series: &Series<V>| {
            series.nanos.slots.capacity() * size_of::<i64>()
                + series.values.slots.capacity() * size_of::<V>()
        };
        size_of_val(&*self.series) + self.series.iter().map(bytes).sum::<usize>()
    }
}

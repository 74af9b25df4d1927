//! What an engine is given as a block of rows, and the arrays that it reports them in.

use alloc::vec::Vec;
use core::{
    cell::{Cell, OnceCell},
    ops::Range,
};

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
    pub times: Times,
    /// The values, and then old ones. Room for more so needs no write.
    slots: Vec<V>,
    len: usize,
}

/// Some times, and then a run of evenly spaced ones, which is written out only if it is read.
#[derive(Default)]
pub(super) struct Times {
    listed: Cell<Vec<i64>>,
    run: EvenRun,
    /// Both, once they are read. It has then taken the vector of `listed`.
    all: OnceCell<Vec<i64>>,
}

#[derive(Clone, Copy, Default)]
pub(super) struct EvenRun {
    pub first: i64,
    pub period: i64,
    pub count: usize,
}

impl EvenRun {
    pub fn append_to(self, nanos: &mut Vec<i64>) {
        nanos.extend((0..self.count).map(|row| self.first + row as i64 * self.period));
    }
}

impl Times {
    /// All times, to be added to.
    #[inline]
    pub fn list(&mut self) -> &mut Vec<i64> {
        if self.run.count > 0 {
            core::mem::take(&mut self.run).append_to(self.listed.get_mut());
        }
        self.listed.get_mut()
    }

    #[inline]
    pub fn add_run(&mut self, run: EvenRun) {
        self.list();
        self.run = run;
    }

    #[inline]
    fn with_listed<T>(&self, read: impl FnOnce(&Vec<i64>) -> T) -> T {
        let listed = self.listed.take();
        let found = read(self.all.get().unwrap_or(&listed));
        self.listed.set(listed);
        found
    }
}

impl<V: Copy> Series<V> {
    /// Has `write` fill `count` values, and adds all but the first `dropped`.
    #[inline]
    pub fn add(
        &mut self,
        (count, dropped): (usize, usize),
        filler: V,
        write: impl FnOnce(&mut [V]),
    ) {
        if self.slots.len() < self.len + count {
            self.slots.resize(self.len + count, filler);
        }
        let slots = &mut self.slots[self.len..][..count];
        write(slots);
        if dropped > 0 {
            slots.copy_within(dropped.., 0);
        }
        self.len += count - dropped;
    }
}

impl<V: Copy> Arrays<V> {
    /// `times_of` gives for each property the first whose verdicts always have the same times.
    pub fn new(times_of: impl Iterator<Item = usize>) -> Self {
        let series = times_of.map(|times_of| Series {
            times_of,
            times: Times::default(),
            slots: Vec::new(),
            len: 0,
        });
        Self {
            series: series.collect(),
        }
    }

    /// Adds verdicts.
    pub fn extend(&mut self, verdicts: &[Verdict<V>]) {
        for own in verdicts.chunk_by(|a, b| a.property == b.property) {
            let series = &mut self.series[own[0].property];
            series.add((own.len(), 0), own[0].value, |slots| {
                (slots.iter_mut().zip(own)).for_each(|(slot, it)| *slot = it.value);
            });
            if series.times_of == own[0].property {
                (series.times.list()).extend(own.iter().map(|it| it.time.as_nanos()));
            }
        }
    }
}

impl<V> Arrays<V> {
    /// A property's values.
    #[inline]
    pub fn values(&self, property: usize) -> &[V] {
        let series = &self.series[property];
        &series.slots[..series.len]
    }

    /// Their times. Nothing may then be added until it is cleared.
    pub fn nanos(&self, property: usize) -> &[i64] {
        let times = self.times(property);
        times.all.get_or_init(|| {
            let mut all = times.listed.take();
            times.run.append_to(&mut all);
            all
        })
    }

    /// The first of those.
    #[inline]
    pub(super) fn first_nanos(&self, property: usize) -> Option<i64> {
        let times = self.times(property);
        let listed = times.with_listed(|listed| listed.first().copied());
        listed.or((times.run.count > 0).then_some(times.run.first))
    }

    #[inline]
    fn times(&self, property: usize) -> &Times {
        &self.series[self.series[property].times_of].times
    }

    /// Drops all verdicts, and keeps the memory.
    #[inline]
    pub fn clear(&mut self) {
        for Series { times, len, .. } in &mut self.series {
            if times.all.get().is_some() {
                times.listed.set(times.all.take().unwrap_or_default());
            }
            times.listed.get_mut().clear();
            (times.run.count, *len) = (0, 0);
        }
    }

    pub(super) fn heap_bytes(&self) -> usize {
        let bytes = |series: &Series<V>| {
            series.times.with_listed(Vec::capacity) * size_of::<i64>()
                + series.slots.capacity() * size_of::<V>()
        };
        size_of_val(&*self.series) + self.series.iter().map(bytes).sum::<usize>()
    }
}

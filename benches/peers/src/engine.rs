//! What every monitor is to the benchmark: something that turns rows into verdicts.

use std::{
    hint::black_box,
    ops::Range,
    time::{Duration, Instant},
};

use crate::Trace;

/// A verdict's value.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Reading {
    Robustness(f64),
    Holds(bool),
    Between(f64, f64),
}

impl From<f64> for Reading {
    #[inline]
    fn from(value: f64) -> Self {
        Self::Robustness(value)
    }
}

impl From<bool> for Reading {
    #[inline]
    fn from(value: bool) -> Self {
        Self::Holds(value)
    }
}

impl From<mstlo::RobustnessInterval> for Reading {
    #[inline]
    fn from(value: mstlo::RobustnessInterval) -> Self {
        Self::Between(value.lower, value.upper)
    }
}

impl From<published::RobustnessInterval> for Reading {
    #[inline]
    fn from(value: published::RobustnessInterval) -> Self {
        Self::Between(value.0, value.1)
    }
}

/// Where verdicts go.
pub trait Sink {
    fn take(&mut self, property: usize, nanos: i64, value: impl Into<Reading>);

    fn take_span(&mut self, property: usize, nanos: Range<i64>, value: impl Into<Reading>);

    /// The verdicts of the first rows, already written to an array.
    fn take_array<V: Copy + Into<Reading>>(&mut self, property: usize, nanos: &[i64], values: &[V]);
}

/// Depends on every verdict's time and value, so that none is optimised away.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Checksum(u64);

impl Sink for Checksum {
    #[inline(always)]
    fn take(&mut self, _: usize, nanos: i64, value: impl Into<Reading>) {
        let bits = match value.into() {
            Reading::Robustness(value) => value.to_bits(),
            Reading::Holds(value) => u64::from(value),
            Reading::Between(lower, upper) => lower.to_bits().wrapping_add(upper.to_bits()),
        };
        // Evenly spaced times alone have a sum that the compiler works out with no loop.
        self.0 = self.0.wrapping_add(bits ^ (nanos ^ nanos >> 17) as u64);
    }

    #[inline(always)]
    fn take_span(&mut self, property: usize, nanos: Range<i64>, value: impl Into<Reading>) {
        self.take(property, nanos.start.wrapping_add(nanos.end), value);
    }

    fn take_array<V: Copy + Into<Reading>>(&mut self, _: usize, _: &[i64], values: &[V]) {
        self.0 = self.0.wrapping_add(black_box(values).len() as u64);
    }
}

/// Keeps every verdict, to be checked.
#[derive(Default)]
pub struct Record {
    pub verdicts: Vec<(usize, i64, Reading)>,
    pub spans: Vec<(usize, Range<i64>, Reading)>,
    pub checksum: Checksum,
}

impl Sink for Record {
    fn take(&mut self, property: usize, nanos: i64, value: impl Into<Reading>) {
        let value = value.into();
        self.checksum.take(property, nanos, value);
        self.verdicts.push((property, nanos, value));
    }

    fn take_span(&mut self, property: usize, nanos: Range<i64>, value: impl Into<Reading>) {
        let value = value.into();
        self.checksum.take_span(property, nanos.clone(), value);
        self.spans.push((property, nanos, value));
    }

    fn take_array<V: Copy + Into<Reading>>(
        &mut self,
        property: usize,
        nanos: &[i64],
        values: &[V],
    ) {
        self.checksum.take_array(property, nanos, values);
        let verdict = |(&nanos, &value): (&i64, &V)| (property, nanos, value.into());
        self.verdicts.extend(nanos.iter().zip(values).map(verdict));
    }
}

/// A monitor, behind its fastest ordinary API.
pub trait Feed: 'static {
    fn feed(&mut self, trace: &Trace, rows: Range<usize>, sink: &mut impl Sink);

    /// The elements that its temporal operators hold, if it tells.
    fn cache_len(&self) -> Option<usize> {
        None
    }
}

/// [`Feed`] as an object. The call is once a run, never once a row.
pub trait Monitor {
    fn time(&mut self, trace: &Trace, rows: Range<usize>) -> (Duration, Checksum);
    fn record(&mut self, trace: &Trace, rows: Range<usize>) -> (Duration, Record);
    fn cache_len(&self) -> Option<usize>;
}

impl<F: Feed> Monitor for F {
    fn time(&mut self, trace: &Trace, rows: Range<usize>) -> (Duration, Checksum) {
        timed(self, trace, rows)
    }

    fn record(&mut self, trace: &Trace, rows: Range<usize>) -> (Duration, Record) {
        timed(self, trace, rows)
    }

    fn cache_len(&self) -> Option<usize> {
        Feed::cache_len(self)
    }
}

#[inline(always)]
fn timed<S: Sink + Default>(
    monitor: &mut impl Feed,
    trace: &Trace,
    rows: Range<usize>,
) -> (Duration, S) {
    let mut sink = S::default();
    let start = Instant::now();
    monitor.feed(trace, rows, &mut sink);
    let sink = black_box(sink);
    (start.elapsed(), sink)
}

/// Which values an engine should give.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Meaning {
    /// Ours.
    Ours,
    /// Ours with a period, under which a mean or a duration is over rows and not over time.
    Clocked,
    /// Ours under `until closed`.
    UntilClosed,
    /// Ours on evenly spaced rows. On others it looks at samples, and not at held values.
    Sampled,
    /// It is a yardstick, and computes no formula.
    None,
}

/// A way to build a monitor.
pub struct Engine {
    /// Its name in results.
    pub name: &'static str,
    pub meaning: Meaning,
    /// It is given no more rows than this.
    pub most_rows: usize,
    pub build: Box<Build>,
}

type Build = dyn Fn(&Trace) -> Box<dyn Monitor>;

impl Engine {
    pub fn new<F: Feed>(name: &'static str, build: impl Fn(&Trace) -> F + 'static) -> Self {
        Self {
            name,
            meaning: Meaning::Ours,
            most_rows: usize::MAX,
            build: Box::new(move |trace| Box::new(build(trace))),
        }
    }

    pub fn meaning(self, meaning: Meaning) -> Self {
        Self { meaning, ..self }
    }

    pub fn capped(self, most_rows: usize) -> Self {
        Self { most_rows, ..self }
    }
}

//! Timed values: step functions, which can also change between rows.

use alloc::vec::Vec;
use core::{marker::PhantomData, ops::Range};

use mstlo_spec::dag::Bounds;

use super::{
    algebra::{Algebra, Direction, Extremum, Pool, Predicate},
    floats::Floats,
    sliding::{Max, Min, Pick},
};

/// Each value holds from its start until the next, and the last to the end of the tile.
pub(super) struct StepFunction {
    /// Rising from 0, the tile's first row. `None` stands for the rows' own times.
    starts: Option<Vec<i64>>,
    values: Vec<f64>,
}

/// A value read from a step function. Booleans are held as ±inf.
pub(super) trait Reading: Clone {
    const CRISP: bool;

    fn read(value: f64) -> Self;
}

impl Reading for f64 {
    const CRISP: bool = false;

    fn read(value: f64) -> Self {
        value
    }
}

impl Reading for bool {
    const CRISP: bool = true;

    fn read(value: f64) -> Self {
        value > 0.0
    }
}

pub(super) struct Steps<'a, V> {
    /// The times of all rows.
    times: &'a [i64],
    /// The times of the tile's rows, from its first.
    ticks: Vec<i64>,
    /// Does all that goes value by value.
    floats: Floats,
    pool: Pool<i64>,
    reading: PhantomData<V>,
}

impl<'a, V: Reading> Steps<'a, V> {
    pub fn new(floats: Floats, times: &'a [i64]) -> Self {
        Self {
            times,
            ticks: Vec::new(),
            floats,
            pool: Pool::default(),
            reading: PhantomData,
        }
    }

    fn writer(&mut self, capacity: usize) -> Writer {
        Writer {
            starts: self.pool.take(capacity),
            values: self.floats.pool.take(capacity),
            length: 0,
            last: f64::NAN,
        }
    }

    fn starts<'s>(&'s self, p: &'s StepFunction) -> &'s [i64] {
        p.starts.as_deref().unwrap_or(&self.ticks)
    }

    fn copy_starts(&mut self, p: &StepFunction) -> Option<Vec<i64>> {
        let starts = p.starts.as_ref()?;
        let mut copy = self.pool.take(starts.len());
        copy.copy_from_slice(starts);
        Some(copy)
    }

    /// Calls `visit` with each time at which either function has a step, and both values there.
    #[inline(always)]
    fn merge(&self, p: &StepFunction, q: &StepFunction, mut visit: impl FnMut(i64, f64, f64)) {
        let (p_starts, q_starts) = (self.starts(p), self.starts(q));
        let (mut i, mut j, mut time) = (0, 0, 0);
        while time != NEVER {
            visit(time, p.values[i], q.values[j]);
            let p_next = p_starts.get(i + 1).copied().unwrap_or(NEVER);
            let q_next = q_starts.get(j + 1).copied().unwrap_or(NEVER);
            time = p_next.min(q_next);
            i += usize::from(p_next == time);
            j += usize::from(q_next == time);
        }
    }

    fn combine_apart<P: Pick>(&mut self, p: &StepFunction, q: &StepFunction) -> StepFunction {
        let mut out = self.writer(p.values.len() + q.values.len());
        self.merge(p, q, |time, p, q| out.push(time, P::pick(p, q)));
        out.finish()
    }

    /// The extremum over the ticks `t + near ..= t + far`, with Lemire's deque.
    ///
    /// A step enters at its start less `far`, and leaves at the next step's start less `near`.
    fn slide<P: Pick>(&mut self, near: i64, far: i64, p: &StepFunction) -> StepFunction {
        let count = p.values.len();
        let mut out = self.writer(2 * count + 1);
        let (mut leaving, mut held) = (self.pool.take(count), self.floats.pool.take(count));
        let (starts, end) = (self.starts(p), self.ticks[self.ticks.len() - 1]);
        let (mut front, mut back, mut next, mut time) = (0, 0, 0, 0);
        let mut enters = -far;
        while time <= end {
            while enters <= time {
                let value = p.values[next];
                while back > front && P::pick(held[back - 1], value) == value {
                    back -= 1;
                }
                next += 1;
                let stop = starts.get(next).copied();
                enters = stop.map_or(NEVER, |stop| stop - far);
                (leaving[back], held[back]) = (stop.unwrap_or(end + 1).saturating_sub(near), value);
                back += 1;
            }
            while front < back && leaving[front] <= time {
                front += 1;
            }
            let (value, leaves) = match front < back {
                true => (held[front], leaving[front]),
                false => (P::IDENTITY, NEVER),
            };
            out.push(time, value);
            time = enters.min(leaves);
        }
        self.pool.give(leaving);
        self.floats.recycle(held);
        out.finish()
    }
}

/// Later than every tick.
const NEVER: i64 = i64::MAX;

impl<V: Reading> Algebra for Steps<'_, V> {
    type Signal = StepFunction;
    type Value = V;

    fn begin(&mut self, rows: Range<usize>) {
        let times = &self.times[rows.clone()];
        self.ticks.clear();
        self.ticks.extend(times.iter().map(|time| time - times[0]));
        self.floats.begin(rows);
    }

    fn predicate(&mut self, mut predicate: Predicate<'_>) -> (StepFunction, bool) {
        predicate.crisp |= V::CRISP;
        let (values, nan) = self.floats.predicate(predicate);
        let starts = None;
        (StepFunction { starts, values }, nan)
    }

    fn not(&mut self, p: &StepFunction) -> StepFunction {
        StepFunction {
            starts: self.copy_starts(p),
            values: self.floats.not(&p.values),
        }
    }

    fn combine(&mut self, extremum: Extremum, p: &StepFunction, q: &StepFunction) -> StepFunction {
        match (&p.starts, &q.starts, extremum) {
            (None, None, _) => StepFunction {
                starts: None,
                values: self.floats.combine(extremum, &p.values, &q.values),
            },
            (.., Extremum::Min) => self.combine_apart::<Min>(p, q),
            (.., Extremum::Max) => self.combine_apart::<Max>(p, q),
        }
    }

    fn window(
        &mut self,
        direction: Direction,
        extremum: Extremum,
        bounds: Bounds,
        p: &StepFunction,
    ) -> StepFunction {
        let farthest = bounds.end.unwrap_or(NEVER);
        let (near, far) = match direction {
            Direction::Future => (bounds.start, farthest),
            Direction::Past => (-farthest, -bounds.start),
        };
        match extremum {
            Extremum::Min => self.slide::<Min>(near, far, p),
            Extremum::Max => self.slide::<Max>(near, far, p),
        }
    }

    /// While `p` and `q` keep their values so does the chain, so a step counts as one row.
    fn chain(&mut self, direction: Direction, p: &StepFunction, q: &StepFunction) -> StepFunction {
        if p.starts.is_none() && q.starts.is_none() {
            let values = self.floats.chain(direction, &p.values, &q.values);
            let starts = None;
            return StepFunction { starts, values };
        }
        let mut starts = self.pool.take(0);
        let (mut p_values, mut q_values) = (self.floats.pool.take(0), self.floats.pool.take(0));
        self.merge(p, q, |time, p, q| {
            starts.push(time);
            p_values.push(p);
            q_values.push(q);
        });
        let values = self.floats.chain(direction, &p_values, &q_values);
        self.floats.recycle(p_values);
        self.floats.recycle(q_values);
        let starts = Some(starts);
        StepFunction { starts, values }
    }

    fn append(&self, p: &StepFunction, rows: Range<usize>, out: &mut Vec<V>) {
        let Some(starts) = &p.starts else {
            return out.extend(p.values[rows].iter().copied().map(V::read));
        };
        let mut step = 0;
        out.extend(self.ticks[rows].iter().map(|&tick| {
            while starts.get(step + 1).is_some_and(|&next| next <= tick) {
                step += 1;
            }
            V::read(p.values[step])
        }));
    }

    fn size(p: &StepFunction) -> usize {
        p.values.len()
    }

    fn recycle(&mut self, p: StepFunction) {
        self.floats.recycle(p.values);
        if let Some(starts) = p.starts {
            self.pool.give(starts);
        }
    }
}

/// Builds a step function, leaving out the steps that repeat the value.
struct Writer {
    starts: Vec<i64>,
    values: Vec<f64>,
    length: usize,
    last: f64,
}

impl Writer {
    /// Writes first and counts after, as a branch on noisy values would be mispredicted.
    #[inline(always)]
    fn push(&mut self, time: i64, value: f64) {
        self.starts[self.length] = time;
        self.values[self.length] = value;
        self.length += usize::from(value != self.last);
        self.last = value;
    }

    fn finish(mut self) -> StepFunction {
        self.starts.truncate(self.length);
        self.values.truncate(self.length);
        StepFunction {
            starts: Some(self.starts),
            values: self.values,
        }
    }
}

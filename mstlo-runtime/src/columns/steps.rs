//! Timed values: step functions, which can also change between rows.

use alloc::vec::Vec;
use core::{marker::PhantomData, ops::Range};

use mstlo_spec::dag::Bounds;

use super::{
    algebra::{Algebra, Direction, Extremum},
    floats::Floats,
    pool::{Array, Pool},
};
use crate::dynamic::arrays::Predicate;
use crate::kernels::blocks::sliding::{Max, Min, Pick};

/// Each value holds from its start until the next, and the last to the end of the tile.
pub(super) struct StepFunction {
    /// Rising from 0, the tile's first row. `None` stands for the rows' own times.
    starts: Option<Array<i64>>,
    values: Array<f64>,
}

/// A value read from a step function. Booleans are held as ±inf.
pub(super) trait Reading: Clone {
    const CRISP: bool;
    /// It is read at every step, and not at the rows.
    const IS_STEP: bool = false;

    fn read(time: i64, value: f64) -> Self;
}

impl<V: Reading> Reading for (i64, V) {
    const CRISP: bool = V::CRISP;
    const IS_STEP: bool = true;

    fn read(time: i64, value: f64) -> Self {
        (time, V::read(time, value))
    }
}

impl Reading for f64 {
    const CRISP: bool = false;

    fn read(_: i64, value: f64) -> Self {
        value
    }
}

impl Reading for bool {
    const CRISP: bool = true;

    fn read(_: i64, value: f64) -> Self {
        value > 0.0
    }
}

pub(super) struct Steps<'a, V> {
    /// The times of all rows.
    times: &'a [i64],
    /// The times of the tile's rows, from its first.
    ticks: Array<i64>,
    /// Does all that goes value by value.
    floats: Floats,
    pool: Pool<i64>,
    reading: PhantomData<V>,
}

impl<'a, V: Reading> Steps<'a, V> {
    pub fn new(floats: Floats, times: &'a [i64]) -> Self {
        let mut pool = Pool::default();
        Self {
            times,
            ticks: pool.take(0),
            floats,
            pool,
            reading: PhantomData,
        }
    }

    fn view<'s>(&'s self, p: &'s StepFunction) -> View<'s> {
        let starts = p.starts.as_deref().unwrap_or(&self.ticks);
        View {
            starts,
            values: &p.values[..starts.len()],
        }
    }

    /// The step function that `write` gives in at most `capacity` pushes.
    #[inline(always)]
    fn build(&mut self, capacity: usize, write: impl FnOnce(&Self, &mut Writer)) -> StepFunction {
        let (mut starts, mut values) = (self.pool.take(capacity), self.floats.pool.take(capacity));
        let mut writer = Writer {
            starts: &mut starts[..capacity],
            values: &mut values[..capacity],
            length: 0,
            last: f64::NAN,
        };
        write(self, &mut writer);
        let length = writer.length;
        starts.truncate(length);
        values.truncate(length);
        let starts = Some(starts);
        StepFunction { starts, values }
    }

    fn combine_apart<P: Pick>(&mut self, p: &StepFunction, q: &StepFunction) -> StepFunction {
        self.build(p.values.len() + q.values.len(), |steps, out| {
            merge(steps.view(p), steps.view(q), |time, p, q| {
                out.push(time, P::pick(p, q));
            });
        })
    }

    /// The extremum over the ticks `t + near ..= t + far`, with a queue of two stacks.
    ///
    /// A step enters at its start less `far`, and leaves at the next step's start less `near`.
    /// Of the steps `older..next`, only the extremum is kept. Those before are on a stack, each
    /// beating all that come later. When it is empty, it is filled with the newer ones.
    fn slide<P: Pick>(&mut self, near: i64, far: i64, p: &StepFunction) -> StepFunction {
        let count = p.values.len();
        let (mut stops, mut held) = (self.pool.take(count), self.floats.pool.take(count));
        let result = self.build(2 * count + 1, |steps, out| {
            let (stops, held) = (&mut stops[..count], &mut held[..count]);
            let View { starts, values } = steps.view(p);
            let end = steps.ticks[steps.ticks.len() - 1];
            let enters = |step: usize| starts.get(step).map_or(NEVER, |start| start - far);
            let (mut stacked, mut older, mut next, mut time) = (0, 0, 0, 0);
            let mut newer = P::IDENTITY;
            while time <= end {
                while enters(next) <= time {
                    newer = P::pick(newer, values[next]);
                    next += 1;
                }
                while stacked > 0 && stops[stacked - 1] <= time + near {
                    stacked -= 1;
                }
                if stacked == 0 {
                    let mut stop = starts.get(next).map_or(end + 1, |&start| start);
                    let mut best = P::IDENTITY;
                    for step in (older..next).rev() {
                        if stop <= time + near {
                            break;
                        }
                        (stops[stacked], held[stacked]) = (stop, values[step]);
                        stacked += usize::from(P::beats(values[step], best));
                        (stop, best) = (starts[step], P::pick(best, values[step]));
                    }
                    (older, newer) = (next, P::IDENTITY);
                }
                let (value, leaves) = match stacked.checked_sub(1) {
                    Some(top) => (P::pick(held[top], newer), stops[top].saturating_sub(near)),
                    None => (P::IDENTITY, NEVER),
                };
                out.push(time, value);
                while enters(next) < leaves && !P::beats(values[next], value) {
                    newer = P::pick(newer, values[next]);
                    next += 1;
                }
                time = enters(next).min(leaves);
            }
        });
        self.pool.give(stops);
        self.floats.recycle(held);
        result
    }
}

/// A step function, with its starts at hand.
#[derive(Clone, Copy)]
struct View<'a> {
    starts: &'a [i64],
    values: &'a [f64],
}

/// Calls `visit` with each time at which either function has a step, and both values there.
#[inline(always)]
fn merge(p: View, q: View, mut visit: impl FnMut(i64, f64, f64)) {
    if p.starts.len() > SPARSE * q.starts.len() {
        return merge_into_many(p, q, visit);
    }
    if q.starts.len() > SPARSE * p.starts.len() {
        return merge_into_many(q, p, |time, q, p| visit(time, p, q));
    }
    let (mut i, mut j, mut time) = (0, 0, 0);
    while time != NEVER {
        visit(time, p.values[i], q.values[j]);
        let p_next = p.starts.get(i + 1).copied().unwrap_or(NEVER);
        let q_next = q.starts.get(j + 1).copied().unwrap_or(NEVER);
        time = p_next.min(q_next);
        i += usize::from(p_next == time);
        j += usize::from(q_next == time);
    }
}

/// [`merge`] with a branch, which is well predicted if the steps of `few` are far between.
#[inline(always)]
fn merge_into_many(many: View, few: View, mut visit: impl FnMut(i64, f64, f64)) {
    let mut next = 0;
    for (step, (&start, &value)) in few.starts.iter().zip(few.values).enumerate() {
        if many.starts.get(next) != Some(&start) {
            visit(start, many.values[next - 1], value);
        }
        let stop = few.starts.get(step + 1).copied().unwrap_or(NEVER);
        while let Some(&time) = many.starts.get(next).filter(|&&time| time < stop) {
            visit(time, many.values[next], value);
            next += 1;
        }
    }
}

/// A function has few steps if another has this many times more.
const SPARSE: usize = 8;
/// Later than every tick.
const NEVER: i64 = i64::MAX;

impl<V: Reading> Algebra for Steps<'_, V> {
    type Signal = StepFunction;
    type Value = V;
    const GIVES_STEPS: bool = V::IS_STEP;

    fn begin(&mut self, rows: Range<usize>) {
        let times = &self.times[rows.clone()];
        let mut ticks = self.pool.take(times.len());
        let first = times[0];
        for (tick, time) in ticks.iter_mut().zip(times) {
            *tick = time - first;
        }
        self.pool.give(core::mem::replace(&mut self.ticks, ticks));
        self.floats.begin(rows);
    }

    fn predicate(&mut self, mut predicate: Predicate<'_>) -> (StepFunction, bool) {
        predicate.crisp |= V::CRISP;
        let (values, nan) = self.floats.predicate(predicate);
        // Booleans seldom change, and where steps are wanted they need not be spread out again.
        if V::CRISP && V::IS_STEP {
            let distinct = predicate.distinct(values.len());
            let changes = self.build(distinct, |steps, out| {
                let rows = steps.ticks.iter().zip(&values[..distinct]);
                rows.for_each(|(&tick, &value)| out.push(tick, value));
            });
            self.floats.recycle(values);
            return (changes, nan);
        }
        let starts = None;
        (StepFunction { starts, values }, nan)
    }

    fn not(&mut self, p: &StepFunction) -> StepFunction {
        StepFunction {
            starts: p.starts.as_ref().map(|starts| self.pool.copy_of(starts)),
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
        let capacity = p.values.len() + q.values.len();
        let mut starts = self.pool.take(capacity);
        let [mut p_values, mut q_values] = [(); 2].map(|()| self.floats.pool.take(capacity));
        let mut length = 0;
        merge(self.view(p), self.view(q), |time, p, q| {
            (starts[length], p_values[length], q_values[length]) = (time, p, q);
            length += 1;
        });
        starts.truncate(length);
        p_values.truncate(length);
        q_values.truncate(length);
        let values = self.floats.chain(direction, &p_values, &q_values);
        self.floats.recycle(p_values);
        self.floats.recycle(q_values);
        let starts = Some(starts);
        StepFunction { starts, values }
    }

    fn append(&self, p: &StepFunction, rows: Range<usize>, out: &mut Vec<V>) {
        let View { starts, values } = self.view(p);
        if V::IS_STEP {
            let (origin, steps) = (self.times[0], starts.iter().zip(values));
            return out.extend(steps.map(|(&tick, &value)| V::read(origin + tick, value)));
        }
        if p.starts.is_none() {
            return out.extend(values[rows].iter().map(|&value| V::read(0, value)));
        }
        let mut step = 0;
        out.extend(self.ticks[rows].iter().map(move |&tick| {
            while starts.get(step + 1).is_some_and(|&next| next <= tick) {
                step += 1;
            }
            V::read(0, values[step])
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
struct Writer<'a> {
    starts: &'a mut [i64],
    values: &'a mut [f64],
    length: usize,
    last: f64,
}

impl Writer<'_> {
    /// Writes first and counts after, as a branch on noisy values would be mispredicted.
    #[inline(always)]
    fn push(&mut self, time: i64, value: f64) {
        self.starts[self.length] = time;
        self.values[self.length] = value;
        self.length += usize::from(value != self.last);
        self.last = value;
    }
}

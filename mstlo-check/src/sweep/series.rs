//! One formula's values from the column path, and searches in them.

use std::ops::Range;

use mstlo_runtime::columns::Changes;

use super::timeline::Axis;

/// How many values are compared at once, which lets the compiler use vectors.
const LANES: usize = 16;

/// Each value holds from its start until the next one's.
#[derive(Clone, Copy)]
pub struct Series<'a, V> {
    starts: Axis<'a>,
    values: &'a [V],
}

impl<'a, V: Copy> Series<'a, V> {
    /// `points` are the ticks of the rows that gave `changes`.
    pub fn new(changes: &'a Changes<V>, points: Axis<'a>) -> Self {
        let values = &changes.values;
        let starts = changes.starts.as_deref().map(Axis::Listed);
        Self {
            starts: starts.unwrap_or_else(|| points.first(values.len())),
            values,
        }
    }

    pub fn at(self, tick: i64) -> V {
        self.values[self.starts.holding(tick, 0)]
    }

    /// The value at `tick`, and the tick of the next. Searches in a series go forwards, and keep
    /// their `place`.
    #[inline]
    pub fn step(self, tick: i64, place: &mut usize) -> (V, i64) {
        *place = self.starts.holding(tick, *place);
        (self.values[*place], self.start(*place + 1))
    }

    #[inline]
    fn start(self, index: usize) -> i64 {
        match index < self.values.len() {
            true => self.starts.tick(index),
            false => i64::MAX,
        }
    }

    /// The values at the ticks `rows` alone, which may be written to `room`.
    pub fn at_rows(self, rows: Axis<'a>, room: &'a mut Vec<V>) -> Self {
        let (Axis::Listed(starts), Axis::Listed(ticks)) = (self.starts, rows) else {
            return self;
        };
        if ticks.starts_with(starts) {
            return self;
        }
        let mut place = 0;
        room.extend(ticks.iter().map(|&tick| self.step(tick, &mut place).0));
        Self {
            starts: rows,
            values: room,
        }
    }
}

impl Series<'_, bool> {
    /// As [`step`](Self::step), with the first tick that has the other value.
    #[inline]
    pub fn run(self, tick: i64, place: &mut usize) -> (bool, i64) {
        let first = self.starts.holding(tick, *place);
        *place = first + run_length(&self.values[first..]);
        (self.values[first], self.start(*place))
    }
}

impl<'a> Series<'a, f64> {
    /// The lowest value at `ticks`, and the first of them that has it.
    #[inline]
    pub fn lowest(self, ticks: &Range<i64>, place: &mut usize) -> (f64, i64) {
        let first = self.starts.holding(ticks.start, *place);
        *place = self.starts.holding(ticks.end - 1, first);
        let lowest = first + first_lowest(&self.values[first..=*place]);
        (
            self.values[lowest],
            ticks.start.max(self.starts.tick(lowest)),
        )
    }

    /// The verdicts, written to `room`, unless a margin is 0 and so does not tell its own.
    pub fn signs(self, room: &'a mut Vec<bool>) -> Option<Series<'a, bool>> {
        let margins = || self.values.iter();
        if margins().fold(false, |any, &margin| any | (margin == 0.0)) {
            return None;
        }
        room.extend(margins().map(|&margin| margin > 0.0));
        Some(Series {
            starts: self.starts,
            values: room,
        })
    }
}

/// How many values at the start equal the first.
#[inline]
fn run_length(values: &[bool]) -> usize {
    let mut length = 0;
    for chunk in values.as_chunks::<8>().0 {
        let word = u64::from_le_bytes(chunk.map(u8::from));
        match word ^ u64::from_le_bytes([u8::from(values[0]); 8]) {
            0 => length += 8,
            others => return length + others.trailing_zeros() as usize / 8,
        }
    }
    length
        + values[length..]
            .iter()
            .take_while(|&&value| value == values[0])
            .count()
}

/// The index of the first of the lowest values, none of which is NaN.
#[inline]
fn first_lowest(values: &[f64]) -> usize {
    let (mut best, mut lowest) = (0, values[0]);
    let mut search = |start: usize, chunk: &[f64]| {
        if chunk
            .iter()
            .fold(false, |any, &value| any | (value < lowest))
        {
            for (index, &value) in (start..).zip(chunk) {
                if value < lowest {
                    (best, lowest) = (index, value);
                }
            }
        }
    };
    let (chunks, rest) = values.as_chunks::<LANES>();
    for (index, chunk) in chunks.iter().enumerate() {
        search(index * LANES, chunk);
    }
    search(chunks.len() * LANES, rest);
    best
}

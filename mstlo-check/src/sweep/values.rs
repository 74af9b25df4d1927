//! Turns the column path's arrays into pieces.

use std::ops::Range;

use anyhow::Result;
use mstlo_runtime::columns::Changes;

use super::piece::{Detail, Sink};
use super::route::Route;
use super::timeline::{Axis, Timeline, overlap};
use crate::engines::at_rows;

/// How many values are compared at once, which lets the compiler use vectors.
const LANES: usize = 16;

/// A formula's values over the rows of a timeline.
pub struct Values {
    holds: Changes<bool>,
    /// `None` if they are infinite, or not wanted.
    margins: Option<Changes<f64>>,
}

fn axis<'a, V>(changes: &'a Changes<V>, timeline: &'a Timeline) -> Axis<'a> {
    changes
        .starts
        .as_deref()
        .map_or(timeline.axis(), Axis::Listed)
}

impl Values {
    pub fn new(holds: Changes<bool>, margins: Option<Changes<f64>>) -> Self {
        Self { holds, margins }
    }

    /// Says that its values lie at `times`, and not at the rows, unless it has times of its own.
    pub fn place_at(&mut self, times: &[i64]) {
        fn place<V>(changes: &mut Changes<V>, times: &[i64]) {
            (changes.starts).get_or_insert_with(|| times[..changes.values.len()].to_vec());
        }
        place(&mut self.holds, times);
        self.margins.iter_mut().for_each(|it| place(it, times));
    }

    /// Whether the formula holds at a tick, and its margin there.
    pub fn at(&self, timeline: &Timeline, tick: i64) -> (bool, f64) {
        let holds = self.holds.values[axis(&self.holds, timeline).holding(tick, 0)];
        let margin =
            |margins: &Changes<f64>| margins.values[axis(margins, timeline).holding(tick, 0)];
        (holds, self.margins.as_ref().map_or(infinity(holds), margin))
    }

    /// Gives `sink` the wanted part of `ticks`. `known_at` is asked about false ticks, in order.
    pub fn report(
        mut self,
        route: &Route,
        index: usize,
        timeline: &Timeline,
        ticks: Range<i64>,
        sink: &mut impl Sink,
        mut known_at: impl FnMut(Range<i64>) -> Result<i64>,
    ) -> Result<()> {
        let formula = &route.formulas[index];
        let mut ticks = overlap(&ticks, &timeline.place(&formula.ticks));
        if formula.rows_only && !ticks.is_empty() {
            // A block may start at a moment that is no row.
            let rows = timeline.rows(&ticks, 0);
            ticks.start = match rows.is_empty() {
                true => ticks.end,
                false => timeline.axis().tick(rows.start),
            };
        }
        if ticks.is_empty() || !sink.wants_decided(index) {
            return Ok(());
        }
        if formula.rows_only {
            self.holds = at_rows(self.holds, timeline.times());
            self.margins = self
                .margins
                .map(|margins| at_rows(margins, timeline.times()));
        }
        let (holds, starts) = (&self.holds.values, axis(&self.holds, timeline));
        let mut step = starts.holding(ticks.start, 0);
        let steps_end = starts.rank(ticks.end, step);
        let (mut from, mut row, mut margin_step) = (ticks.start, 0, 0);
        while from < ticks.end {
            let value = holds[step];
            step += run_length(&holds[step..steps_end]);
            let run_end = if step < steps_end {
                starts.tick(step)
            } else {
                ticks.end
            };
            while from < run_end {
                let (mut until, mut lowest) = (run_end, (infinity(value), from));
                if let Some(margins) = &self.margins {
                    let starts = axis(margins, timeline);
                    let first = starts.holding(from, margin_step);
                    let mut end = starts.rank(until, first);
                    if route.detail == Detail::Every && first + 1 < end {
                        (end, until) = (first + 1, starts.tick(first + 1));
                    }
                    let at = first + first_lowest(&margins.values[first..end]);
                    lowest = (margins.values[at], from.max(starts.tick(at)));
                    margin_step = end - 1;
                }
                let (mut span, rows) = (from..until, timeline.rows(&(from..until), row));
                (from, row) = (until, rows.end);
                if formula.rows_only {
                    span = timeline.extent(&rows);
                }
                let mut piece = timeline.piece(span, rows, Some(value), lowest);
                if !value && sink.needs_known_at(index, &piece, until == ticks.end) {
                    piece.known_at = known_at(piece.ticks.clone())?;
                }
                sink.take(index, &piece);
            }
        }
        Ok(())
    }
}

fn infinity(holds: bool) -> f64 {
    if holds {
        f64::INFINITY
    } else {
        f64::NEG_INFINITY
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

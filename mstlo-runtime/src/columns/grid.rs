//! How ticks map to rows, and how a trace is cut into tiles that fit the cache.

use core::ops::Range;

use mstlo_spec::dag::{Bounds, Dag, Node, Reach};

use super::{End, InstructionSet};
use crate::dynamic::arrays::has_gaps_within;

/// The fewest rows that a tile answers for. A few arrays of this length fit the first-level cache.
const TILE_ROWS: usize = 1024;
/// A tile answers for at least this many times the rows that it shares with its neighbours.
const OVERLAP_RATIO: usize = 8;

/// Where the rows are among the ticks.
#[derive(Clone, Copy)]
pub(super) enum Grid<'a> {
    /// Rows `spacing` ticks apart, with every bound a multiple of that.
    Even { rows: usize, spacing: i64 },
    /// Rows at these ticks.
    Uneven(&'a [i64]),
}

/// Where the values of formulas are read.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Wanted {
    AtRows,
    Everywhere,
}

/// A stretch of the trace that is evaluated on its own.
pub(super) struct Tile {
    /// The rows that it reads.
    pub read: Range<usize>,
    /// Those among them whose windows it cuts only where the trace does.
    pub answered: Range<usize>,
}

impl Tile {
    /// The answered rows before row `limit` of the trace, counted from the first that is read.
    pub fn answered_before(&self, limit: usize) -> Range<usize> {
        let Range { start, end } = self.answered;
        start - self.read.start..limit.clamp(start, end) - self.read.start
    }
}

impl<'a> Grid<'a> {
    /// The grid of a timed trace: even if that gives the same values where they are `wanted`.
    pub fn timed(
        set: InstructionSet,
        times: &'a [i64],
        dag: &Dag,
        end: End,
        wanted: Wanted,
    ) -> Self {
        if let [first, second, ..] = *times {
            let spacing = second - first;
            let is_even = || has_gaps_within(set, times, spacing..=spacing);
            if rows_suffice(dag, spacing, end, wanted) && is_even() {
                let rows = times.len();
                return Self::Even { rows, spacing };
            }
        }
        Self::Uneven(times)
    }

    fn rows(self) -> usize {
        match self {
            Self::Even { rows, .. } => rows,
            Self::Uneven(times) => times.len(),
        }
    }

    /// Bounds in the unit that the grid's algebra counts in.
    pub fn scale(self, bounds: Bounds) -> Bounds {
        match self {
            Self::Even { spacing, .. } => Bounds {
                start: bounds.start / spacing,
                end: bounds.end.map(|end| end / spacing),
            },
            Self::Uneven(_) => bounds,
        }
    }

    /// How many rows are at least `horizon` ticks before the last.
    pub fn decided(self, horizon: Option<i64>) -> usize {
        match (self, horizon) {
            (_, None) | (Self::Uneven([]), _) => 0,
            (Self::Even { rows, spacing }, Some(ticks)) => {
                rows.saturating_sub(row_count(ticks, spacing))
            }
            (Self::Uneven(times @ [.., last]), Some(ticks)) => {
                times.partition_point(|time| last - time >= ticks)
            }
        }
    }

    /// The tiles that answer for each row once, in order.
    /// `look_back` is that of the functions of the past.
    pub fn tiles(self, reach: Reach, look_back: &[i64]) -> impl Iterator<Item = Tile> {
        let rows = self.rows();
        let mut start = 0;
        core::iter::from_fn(move || {
            if start == rows {
                return None;
            }
            let first = self.first_read(start, reach.history());
            let first = look_back
                .iter()
                .fold(first, |row, &ticks| self.first_read(row, Some(ticks)));
            let overlap = self.last_read(start, reach.horizon()) - first;
            let length = overlap.saturating_mul(OVERLAP_RATIO).max(TILE_ROWS);
            let stop = start + length.min(rows - start);
            let read = first..self.last_read(stop - 1, reach.horizon()) + 1;
            let answered = start..if read.end == rows { rows } else { stop };
            start = answered.end;
            Some(Tile { read, answered })
        })
    }

    /// The last row at least `behind` ticks before `row`, or else the first of all.
    fn first_read(self, row: usize, behind: Option<i64>) -> usize {
        match (self, behind) {
            (_, None) => 0,
            (Self::Even { spacing, .. }, Some(ticks)) => {
                row.saturating_sub(row_count(ticks.saturating_add(spacing - 1), spacing))
            }
            (Self::Uneven(times), Some(ticks)) => times
                .partition_point(|time| times[row] - time >= ticks)
                .saturating_sub(1),
        }
    }

    /// The first row at least `ahead` ticks after `row`, or else the last of all.
    fn last_read(self, row: usize, ahead: Option<i64>) -> usize {
        let unlimited = match (self, ahead) {
            (_, None) => usize::MAX,
            (Self::Even { spacing, .. }, Some(ticks)) => {
                row.saturating_add(row_count(ticks, spacing))
            }
            (Self::Uneven(times), Some(ticks)) => {
                times.partition_point(|time| time - times[row] < ticks)
            }
        };
        unlimited.min(self.rows() - 1)
    }
}

fn row_count(ticks: i64, spacing: i64) -> usize {
    usize::try_from(ticks / spacing).unwrap_or(usize::MAX)
}

/// Whether a timed spec has its clocked values on rows that are `spacing` ticks apart.
///
/// It has if every bound is a multiple of the spacing, and no temporal operator reads a value that
/// changes between rows.
fn rows_suffice(dag: &Dag, spacing: i64, end: End, wanted: Wanted) -> bool {
    let mut changes_between_rows = alloc::vec![false; dag.nodes.len()];
    for (id, &node) in dag.nodes.iter().enumerate() {
        let inherited = node.operands().any(|p| changes_between_rows[p]);
        let Some(bounds) = node.bounds() else {
            changes_between_rows[id] = inherited;
            continue;
        };
        if inherited || bounds.start % spacing != 0 || bounds.end.unwrap_or(0) % spacing != 0 {
            return false;
        }
        changes_between_rows[id] = bounds.start > 0
            && match node {
                // Its `q` may come at the first tick of a row, whose `p` then counts as well.
                Node::Since(..) => return false,
                Node::Until(..) => true,
                // The last row lasts one tick, so one tick after a row the window can be empty.
                _ => node.looks_ahead() && end == End::Truncate,
            };
    }
    wanted == Wanted::AtRows || !changes_between_rows.contains(&true)
}

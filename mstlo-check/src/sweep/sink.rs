//! What a sweep is asked for, and what it gives.

use std::ops::Range;

use mstlo_logs::Batch;
use mstlo_spec::dag::NodeId;

use crate::outcome::Rows;

/// Every tick of a trace.
pub const ALWAYS: Range<i64> = 0..i64::MAX;
/// The tick of the first row.
pub const FIRST_TICK: Range<i64> = 0..1;

/// The next instants at which the signals are given, of which there are some.
#[derive(Clone, Copy)]
pub struct Points<'a> {
    /// The rows, and the moments between them at which a function of the past changes.
    pub values: &'a Batch,
    /// The rows alone. Only their times are read.
    pub rows: &'a Batch,
    /// The time through which the last point holds.
    pub through: i64,
}

/// A formula whose values are wanted.
#[derive(Clone)]
pub struct Formula {
    pub node: NodeId,
    /// Where they are wanted, in ticks from the first row.
    pub ticks: Range<i64>,
    /// They are wanted at the rows alone.
    pub rows_only: bool,
    /// The property that it belongs to, for errors.
    pub property: String,
}

/// How much of the robustness is wanted.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Detail {
    /// None: a piece's margins mean nothing.
    Truth,
    /// The same, and a decided tick may be left out.
    Undecided,
    /// The lowest of all, at a false tick if there is one. A false piece may have true ticks.
    Worst,
    /// The lowest of each run of one verdict.
    Lowest,
    /// Every value.
    Every,
}

impl Detail {
    pub fn has_margins(self) -> bool {
        !matches!(self, Self::Truth | Self::Undecided)
    }
}

/// Instants at which a formula has one verdict. Each piece starts where the one before ended,
/// but for the instants between rows if only rows are wanted.
pub struct Piece {
    /// The rows' numbers if there is a period, and else nanoseconds.
    pub ticks: Range<i64>,
    /// The same as times, with a shifted row at its stated time.
    pub shown: Range<i64>,
    pub rows: Option<Rows>,
    /// `None` if the log ends too soon to tell.
    pub holds: Option<bool>,
    /// It waits on an operator without a bound, and truncation would make it false.
    pub is_pending: bool,
    /// The least that the lowest margin can be.
    pub lower: f64,
    /// The most that it can be.
    pub upper: f64,
    /// The first instant with that margin.
    pub lowest_at: i64,
    /// The same, with a shifted row at its stated time.
    pub lowest_shown: i64,
    /// The whole horizon has passed, or was cut off.
    pub is_final: bool,
    /// For a false piece, the first input that showed some of it, if the sink needs that.
    pub known_at: i64,
}

/// Takes the pieces of formulas, which it knows by their index.
pub trait Sink {
    fn take(&mut self, formula: usize, piece: &Piece);

    /// Whether it has any use for more of a formula's pieces.
    fn wants_more(&self, _formula: usize) -> bool {
        true
    }

    /// From now on, a formula's margins say no more than its verdicts, as the log is too long.
    fn lose_margins(&mut self, _formula: usize) {}

    /// Whether the next piece, a false one, needs its `known_at`, which is dear to find.
    /// If it `may_go_on`, the piece after it can be false too.
    fn needs_known_at(&self, _formula: usize, _piece: &Piece, _may_go_on: bool) -> bool {
        false
    }

    /// Whether a failure that is found now may yet need its `known_at`, whatever its margin.
    fn lists_more(&self, _formula: usize) -> bool {
        false
    }

    /// A live log has just shown, at `now`, a failure from `from` that touches no known one.
    fn alarm(&mut self, _formula: usize, _from: i64, _now: i64) {}
}

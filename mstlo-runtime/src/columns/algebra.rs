//! The few operations on whole signals that every formula reduces to.

use alloc::vec::Vec;
use core::ops::Range;

use mstlo_spec::dag::Bounds;

use crate::dynamic::arrays::Predicate;

/// Which way a temporal operator looks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Direction {
    Future,
    Past,
}

/// `&&`, `G` and `H` take the minimum; `||`, `F` and `O` the maximum.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Extremum {
    Min,
    Max,
}

/// A representation of formulas' values over one tile of the trace.
///
/// A tile is evaluated as a trace of its own: windows are cut at both of its ends.
pub(super) trait Algebra {
    /// A formula's value at every tick of the tile.
    type Signal;
    /// A formula's value at one tick.
    type Value: Clone;
    /// `append` gives every step and ignores `rows`, so the trace must be one tile.
    const GIVES_STEPS: bool = false;

    /// Moves to a tile, which is never empty.
    fn begin(&mut self, rows: Range<usize>);

    /// The predicate's value, and whether its margin may be NaN at some row.
    fn predicate(&mut self, predicate: Predicate<'_>) -> (Self::Signal, bool);

    fn not(&mut self, p: &Self::Signal) -> Self::Signal;

    fn combine(&mut self, extremum: Extremum, p: &Self::Signal, q: &Self::Signal) -> Self::Signal;

    /// `G`, `F`, `H` or `O`.
    fn window(
        &mut self,
        direction: Direction,
        extremum: Extremum,
        bounds: Bounds,
        p: &Self::Signal,
    ) -> Self::Signal;

    /// `p U q` or `p S q`, with no bounds.
    fn chain(&mut self, direction: Direction, p: &Self::Signal, q: &Self::Signal) -> Self::Signal;

    /// Appends the values at `rows`, which count from the start of the tile.
    fn append(&self, p: &Self::Signal, rows: Range<usize>, out: &mut Vec<Self::Value>);

    /// `combine` and `append` at once, for a value that nothing else reads.
    fn append_combined(
        &mut self,
        extremum: Extremum,
        (p, q): (&Self::Signal, &Self::Signal),
        rows: Range<usize>,
        out: &mut Vec<Self::Value>,
    ) {
        let combined = self.combine(extremum, p, q);
        self.append(&combined, rows, out);
        self.recycle(combined);
    }

    /// How many values the signal holds.
    fn size(p: &Self::Signal) -> usize;

    /// Keeps the signal's memory for another.
    fn recycle(&mut self, p: Self::Signal);

    /// `p U[a, b] q` or `p S[a, b] q`.
    ///
    /// `p U[0, c] q` is `(p U q) && F[0, c] q`: where both hold, the first `q` is a witness. So the
    /// width of the window costs nothing.
    fn until(
        &mut self,
        direction: Direction,
        bounds: Bounds,
        p: &Self::Signal,
        q: &Self::Signal,
    ) -> Self::Signal {
        let mut result = self.chain(direction, p, q);
        if let Some(width) = bounds.width() {
            let in_time = self.window(direction, Extremum::Max, Bounds::between(0, width), q);
            result = both(self, result, in_time);
        }
        if let Some((lead_in, jump)) = bounds.split_start() {
            let shifted = self.window(direction, Extremum::Max, jump, &result);
            self.recycle(result);
            let held = self.window(direction, Extremum::Min, lead_in, p);
            result = both(self, shifted, held);
        }
        result
    }
}

fn both<A: Algebra + ?Sized>(algebra: &mut A, p: A::Signal, q: A::Signal) -> A::Signal {
    let result = algebra.combine(Extremum::Min, &p, &q);
    algebra.recycle(p);
    algebra.recycle(q);
    result
}

/// A window's distance and width in rows, both cut to a tile of `rows` rows.
pub(super) fn cut_to_tile(bounds: Bounds, rows: usize) -> (usize, usize) {
    let clamp = |ticks: i64| usize::try_from(ticks).map_or(rows, |ticks| ticks.min(rows));
    let start = clamp(bounds.start);
    let past_end = bounds.end.map_or(rows, |end| clamp(end + 1));
    (start, past_end - start)
}

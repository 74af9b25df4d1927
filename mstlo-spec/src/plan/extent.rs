//! Bounds on what the eager deciders hold.

use super::{Rule, changes::Offsets, pipeline::Pace, rules::UNBOUNDED};
use crate::dag::Timing;

/// Bounds on what a decider holds.
#[derive(Clone)]
pub(super) struct Extent {
    /// Older ticks than this are decided, or else form one undecided span.
    pub(super) horizon: i64,
    /// How far its past operators reach, above the leaves.
    look_back: i64,
    /// Under `min_gap`, where its value can change, relative to a row or the frontier.
    offsets: Offsets,
    /// Under `min_gap`, the most changes that its leaves' past operators cause between two rows.
    between_rows: i64,
    /// The most undecided spans after an update.
    open_spans: i64,
    /// The most spans in a set, during an update too.
    pub(super) spans: i64,
    pub(super) runs: i64,
    /// The most spans in its queue.
    pub(super) queued: i64,
    /// Whether it is decided for the first tick only.
    is_first_only: bool,
    is_leaf: bool,
}

impl Extent {
    /// A leaf that `is_steady` changes only at rows.
    pub(super) fn of_leaf(Pace { rate, .. }: Pace, timing: Timing, is_steady: bool) -> Self {
        let at_row = Offsets::of([0]);
        let (offsets, between_rows, runs) = match rate {
            Some(rate) => (
                rate.changes.row_offsets().union(&at_row),
                rate.between_rows,
                rate.between_rows.saturating_add(2),
            ),
            None if matches!(timing, Timing::Clocked { .. }) => (at_row, 0, 1),
            None => (at_row, 0, if is_steady { 2 } else { UNBOUNDED }),
        };
        Self {
            horizon: 0,
            look_back: 0,
            offsets,
            between_rows,
            open_spans: 0,
            spans: 0,
            runs,
            queued: 0,
            is_first_only: false,
            is_leaf: true,
        }
    }

    pub(super) fn join(self, other: Self) -> Self {
        Self {
            horizon: self.horizon.max(other.horizon),
            look_back: self.look_back.max(other.look_back),
            offsets: self.offsets.union(&other.offsets),
            between_rows: self.between_rows.saturating_add(other.between_rows),
            open_spans: self.open_spans.saturating_add(other.open_spans),
            spans: 0,
            runs: self.runs.saturating_add(other.runs),
            queued: 0,
            is_first_only: self.is_first_only && other.is_first_only,
            is_leaf: self.is_leaf && other.is_leaf,
        }
    }

    /// The extent of `rule`, given that of its operands.
    pub(super) fn through(mut self, rule: Rule, timing: Timing) -> Self {
        let finite = |ticks: i64, or: i64| if ticks == UNBOUNDED { or } else { ticks };
        let (near, far) = match rule {
            Rule::Ahead(start, end, _)
            | Rule::AheadInOrder(start, end, _)
            | Rule::Response(start, end, ..) => (-start, -finite(end, start)),
            Rule::LeafUntil(width, ..) => (0, -finite(width, 0)),
            Rule::Behind(width, _) => (0, finite(width, 0)),
            Rule::Shift(by, _) => (by, by),
            Rule::Leaf
            | Rule::Both(..)
            | Rule::Awaiting(..)
            | Rule::Chain { .. }
            | Rule::First(_) => (0, 0),
        };
        let is_over_leaves = self.is_leaf;
        self.is_leaf = false;
        self.horizon += (-far).max(0);
        self.look_back += far.max(0);
        let mut moved = self.offsets.shifted(near);
        if near != far {
            moved = moved.union(&self.offsets.shifted(far));
            self.between_rows = self.between_rows.saturating_mul(2);
        }
        self.offsets = moved.union(&Offsets::of([0]));
        // The most stretches into which the ticks that an update touches can be divided.
        let (runs, spans) = match timing {
            Timing::Timed { min_gap: Some(gap) } => {
                let rows = (self.horizon + self.look_back) / gap + 5;
                let stretches = self.offsets.count().saturating_mul(rows);
                let stretches = stretches.saturating_add(self.between_rows);
                (stretches, stretches / 2 + 2)
            }
            Timing::Timed { min_gap: None } => (UNBOUNDED, UNBOUNDED),
            Timing::Clocked { .. } => {
                let kept = if let Rule::Shift(by, _) = rule { by } else { 0 };
                (self.horizon + 3, (self.horizon + kept) / 2 + 3)
            }
        };
        self.queued = spans;
        self.is_first_only |= matches!(rule, Rule::First(_));
        (self.open_spans, self.spans, self.runs) = match rule {
            _ if self.is_first_only => (0, 0, 1),
            Rule::LeafUntil(..) if self.runs == UNBOUNDED => (0, 0, UNBOUNDED),
            // The operands' last runs end together.
            Rule::LeafUntil(..) => (0, 0, runs.min(self.runs - 1)),
            // A run for each of the operand's, and one to finish. Leaves have none then.
            Rule::AheadInOrder(..) => {
                let pieces = self.runs.saturating_add(i64::from(!is_over_leaves));
                (0, 0, runs.min(pieces))
            }
            // The ticks that waited fail in one run, with a true one on each side. Timed, so can
            // each stretch of new ticks.
            Rule::Response(..) => match timing {
                Timing::Clocked { .. } => (0, 0, 3),
                Timing::Timed { .. } => (
                    0,
                    0,
                    runs.min(self.runs.saturating_mul(2).saturating_add(1)),
                ),
            },
            Rule::Awaiting(..) => (0, 0, 0),
            _ if spans == UNBOUNDED => (UNBOUNDED, UNBOUNDED, UNBOUNDED),
            // A window leaves one span open for each of its operand's. Each of the operand's runs,
            // and the frontier, decides one range, which can split one span.
            Rule::Ahead(..) | Rule::Behind(..) => {
                let open = spans.min(self.open_spans.saturating_add(1));
                let ranges = self.runs.saturating_add(1);
                let during = open.saturating_add(ranges);
                let pieces = during.saturating_add(ranges);
                (open, spans.min(during), runs.min(pieces))
            }
            Rule::Leaf | Rule::Both(..) | Rule::Shift(..) | Rule::Chain { .. } | Rule::First(_) => {
                (spans, spans, runs)
            }
        };
        self
    }
}

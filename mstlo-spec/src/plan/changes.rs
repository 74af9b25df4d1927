//! Bounds on how often a timed value can change, which size the state under `min_gap`.
//!
//! A value changes only at fixed offsets from the rows, from the first row or from the frontier.
//! Rows are at least `min_gap` apart, so counting the offsets bounds the changes in any span. A
//! comparison of a ramp turns at no fixed offset, but a bounded number of times between two that are.

use std::collections::BTreeSet;

use super::{Kernel, Op};
use crate::dag::{Dag, MomentCount, NodeId, Reads, Timing};

/// Past this many offsets only their number is kept, so that planning stays near linear.
const MOST_LISTED: usize = 128;

/// A set of offsets, or a bound on its size.
#[derive(Clone, Debug)]
pub(super) enum Offsets {
    Listed(BTreeSet<i64>),
    Counted(i64),
}

impl Offsets {
    pub(super) fn of(offsets: impl IntoIterator<Item = i64>) -> Self {
        Self::Listed(offsets.into_iter().collect())
    }

    pub(super) fn count(&self) -> i64 {
        match self {
            Self::Listed(offsets) => offsets.len() as i64,
            Self::Counted(count) => *count,
        }
    }

    pub(super) fn shifted(&self, by: i64) -> Self {
        match self {
            Self::Listed(offsets) => Self::of(offsets.iter().map(|offset| offset + by)),
            Self::Counted(count) => Self::Counted(*count),
        }
    }

    pub(super) fn union(&self, other: &Self) -> Self {
        let (Self::Listed(ours), Self::Listed(theirs)) = (self, other) else {
            return Self::Counted(self.count().saturating_add(other.count()));
        };
        let both = ours | theirs;
        if both.len() > MOST_LISTED {
            Self::Counted(both.len() as i64)
        } else {
            Self::Listed(both)
        }
    }
}

/// The moments at which the output of a pipeline step can change.
#[derive(Clone, Debug)]
pub(super) struct Changes {
    after_each_row: Offsets,
    after_first_row: Offsets,
    after_frontier: Offsets,
}

impl Changes {
    /// An atom changes at its moments, and just past the frontier when RoSI looks ahead.
    fn of_atom(moments: MomentCount) -> Self {
        let (after_each_row, after_first_row) = match moments {
            MomentCount::ROWS => (Offsets::of([0]), Offsets::of([])),
            _ => (
                Offsets::Counted(moments.per_row),
                Offsets::Counted(moments.extra),
            ),
        };
        Self {
            after_each_row,
            after_first_row,
            after_frontier: Offsets::of([1]),
        }
    }

    pub(super) fn shifted(&self, by: i64) -> Self {
        Self {
            after_each_row: self.after_each_row.shifted(by),
            after_first_row: self.after_first_row.shifted(by),
            after_frontier: self.after_frontier.shifted(by),
        }
    }

    pub(super) fn union(&self, other: &Self) -> Self {
        Self {
            after_each_row: self.after_each_row.union(&other.after_each_row),
            after_first_row: self.after_first_row.union(&other.after_first_row),
            after_frontier: self.after_frontier.union(&other.after_frontier),
        }
    }

    pub(super) fn and_after_first_row(mut self, offset: i64) -> Self {
        self.after_first_row = self.after_first_row.union(&Offsets::of([offset]));
        self
    }

    pub(super) fn and_after_frontier(mut self, offset: i64) -> Self {
        self.after_frontier = self.after_frontier.union(&Offsets::of([offset]));
        self
    }

    /// The offsets from rows, the first included.
    pub(super) fn row_offsets(&self) -> Offsets {
        self.after_each_row.union(&self.after_first_row)
    }

    /// The most changes within `width + 1` ticks.
    pub(super) fn within(&self, width: i64, min_gap: i64) -> i64 {
        (self.after_each_row.count())
            .saturating_mul(width / min_gap + 1)
            .saturating_add(self.after_first_row.count())
            .saturating_add(self.after_frontier.count())
            .min(width + 1)
    }
}

/// How often a step's value can change.
#[derive(Clone)]
pub(super) struct Rate {
    pub(super) changes: Changes,
    /// The most changes of its Boolean value between two rows.
    pub(super) between_rows: i64,
}

/// Under `min_gap`, the moments of each of `atoms`.
pub(super) fn moments_of(dag: &Dag, atoms: &[NodeId]) -> Vec<MomentCount> {
    let Timing::Timed { min_gap: Some(gap) } = dag.timing else {
        return Vec::new();
    };
    let moments = dag.moments();
    let counts = moments.counts(dag, gap);
    let mut nodes: Vec<MomentCount> = Vec::with_capacity(dag.nodes.len());
    for (id, node) in dag.nodes.iter().enumerate() {
        let own = moments.reader(Reads::Node(id)).map(|it| counts[it].0);
        let all = node.operands().map(|p| nodes[p]).chain(own);
        nodes.push(all.fold(MomentCount::ROWS, MomentCount::and));
    }
    atoms.iter().map(|&atom| nodes[atom]).collect()
}

/// How often `op` can change, and how many entries its kernel can hold.
pub(super) fn rate_of(op: Op, rates: &[Rate], atoms: &[MomentCount], min_gap: i64) -> (Rate, i64) {
    let joined = op.inputs().map(|p| rates[p].clone()).reduce(|p, q| Rate {
        changes: p.changes.union(&q.changes),
        between_rows: p.between_rows.saturating_add(q.between_rows),
    });
    let (changes, between_rows) = match (joined, op) {
        (Some(rate), _) => (rate.changes, rate.between_rows),
        (None, Op::Atom(atom)) => (Changes::of_atom(atoms[atom]), atoms[atom].between_rows),
        (None, _) => (Changes::of_atom(MomentCount::ROWS), 0),
    };
    let (changes, added, entries) = match op {
        Op::Before { start, .. } => (changes.and_after_first_row(start), 1, 0),
        Op::After { lag, .. } => (changes.and_after_frontier(lag + 1), 0, 0),
        Op::Run { kernel, .. } if !kernel.has_storage() => (changes, 0, 0),
        Op::Run { kernel, width, .. } => {
            let entries = changes.within(width, min_gap);
            let leaving = changes.shifted(width);
            match kernel {
                Kernel::Delay => (leaving, entries, entries),
                Kernel::Until => (changes.union(&leaving), entries, entries),
                Kernel::All | Kernel::Any => (changes.union(&leaving), 1, entries),
                Kernel::Since | Kernel::FirstUntil | Kernel::Latch => unreachable!("a register"),
            }
        }
        Op::Atom(_) | Op::True | Op::Not(_) | Op::And(..) | Op::Or(..) => (changes, 0, 0),
    };
    let between_rows = between_rows.saturating_add(added);
    let rate = Rate {
        changes,
        between_rows,
    };
    (rate, entries)
}

//! What the eager deciders do, and how they connect.

use std::ops::Not;

use crate::dag::NodeId;

/// An index into [`Deciders::deciders`].
pub type DeciderId = usize;

/// The formulas that look ahead, for the eager semantics.
#[derive(Clone, Debug, Default)]
pub struct Deciders {
    /// Operands first. The leaves come before all others, in the order of the leaf pipeline's targets.
    pub deciders: Vec<Decider>,
    /// Each property's value.
    pub roots: Vec<Edge>,
}

/// How many entries a container holds; `None` if it must grow.
pub type Capacity = Option<usize>;

/// Where ticks wait for a formula that is decided in order.
#[derive(Clone, Copy, Debug)]
pub enum Queue {
    /// A bit for each clocked tick, in this many words of 32 bits.
    Bits(usize),
    /// Timed spans.
    Spans(Capacity),
}

/// A rule, and the room that it needs.
#[derive(Clone, Copy, Debug)]
pub struct Decider {
    /// What it does.
    pub rule: Rule,
    /// The formula that it was made for.
    pub node: NodeId,
    /// The most separate spans in one of its sets of ticks.
    pub spans: Capacity,
    /// The most runs that one update decides.
    pub runs: Capacity,
    /// Its queue, if the rule has one.
    pub queue: Option<Queue>,
}

/// A decider's value, or its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Edge {
    /// The decider.
    pub decider: DeciderId,
    /// Whether true and false swap.
    pub negated: bool,
}

impl Not for Edge {
    type Output = Self;

    fn not(mut self) -> Self {
        self.negated = !self.negated;
        self
    }
}

/// What a decider does. `i64::MAX` is an unbounded end or width.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Rule {
    /// A formula that does not look ahead, and so is decided at once.
    Leaf,
    /// `p && q`
    Both(Edge, Edge),
    /// `G[start, end] p`, as `(start, end, p)`.
    Ahead(i64, i64, Edge),
    /// [`Self::Ahead`] of a `p` that is decided in order.
    AheadInOrder(i64, i64, Edge),
    /// `p && q` of a leaf `p` and a `q` that is decided in order. One property alone reads it.
    Awaiting(Edge, Edge),
    /// `G[start, end] !(p && q)`, as `(start, end, p, q)`, with operands as for [`Self::Awaiting`]
    /// and a window no narrower than `q`'s horizon.
    Response(i64, i64, Edge, Edge),
    /// `H[0, width] p`, as `(width, p)`.
    Behind(i64, Edge),
    /// `H[by, by] p`, as `(by, p)`.
    Shift(i64, Edge),
    /// `p U[0, width] q` of two leaves, as `(width, p, q)`.
    LeafUntil(i64, Edge, Edge),
    /// `p U q` or `p S q`, without bounds.
    Chain {
        /// Whether it is `S`.
        past: bool,
        /// The operands' horizon.
        horizon: i64,
        /// `p`, `q` and `p || q`.
        operands: [Edge; 3],
    },
    /// `p`, for the first tick only.
    First(Edge),
}

impl Rule {
    /// How many sets of ticks it keeps.
    pub(super) fn sets(self) -> usize {
        match self {
            Self::Shift(..) => 2,
            Self::Chain { .. } => 5,
            Self::Leaf | Self::Both(..) | Self::Ahead(..) | Self::AheadInOrder(..) => 1,
            Self::Awaiting(..) | Self::Response(..) | Self::Behind(..) => 1,
            Self::LeafUntil(..) | Self::First(_) => 1,
        }
    }

    /// Whether every tick before a decided one is decided.
    pub fn is_in_order(self) -> bool {
        matches!(
            self,
            Self::Leaf | Self::AheadInOrder(..) | Self::Response(..) | Self::LeafUntil(..)
        )
    }

    pub(super) fn edges_mut(&mut self) -> Vec<&mut Edge> {
        match self {
            Self::Leaf => vec![],
            Self::Ahead(_, _, p)
            | Self::AheadInOrder(_, _, p)
            | Self::Behind(_, p)
            | Self::Shift(_, p)
            | Self::First(p) => vec![p],
            Self::Both(p, q)
            | Self::Awaiting(p, q)
            | Self::Response(_, _, p, q)
            | Self::LeafUntil(_, p, q) => vec![p, q],
            Self::Chain { operands, .. } => operands.iter_mut().collect(),
        }
    }
}

pub(super) const UNBOUNDED: i64 = i64::MAX;

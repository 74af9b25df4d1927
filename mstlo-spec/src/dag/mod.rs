//! The lowered form of a spec, which every engine reads.
//!
//! Nodes are hash-consed across properties, and operands come before their users. Lowering
//! rewrites `->`, `<->`, `xor`, chains, `next`, `prev`, `rise`, `fall`, `W`, `R`, `until closed` and
//! `rate` into the nodes and terms here. It folds nothing away: even `true` is unknown past the
//! frontier.

mod guards;
mod parts;
mod past;
mod signal;
mod term;

use std::sync::Arc;

pub use guards::{Guards, Role};
pub use parts::Parts;
pub use past::PastFunction;
pub use signal::{Element, Enum, Integer, Signal, SignalKind, State};
pub use term::{BinaryOp, Comparison, PastOp, Term, TermId, UnaryOp};

/// The most ticks that the finite bounds along one path of a formula may add up to.
/// It leaves room for a trace in the rest of an `i64`.
pub const MAX_REACH: i64 = 1 << 61;

/// An index into [`Dag::nodes`].
pub type NodeId = usize;

/// A checked spec, with its bounds counted in ticks.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Dag {
    /// What a tick is.
    pub timing: Timing,
    /// `number f32;`: inputs, constants and the result of every operation are rounded to `f32`.
    pub single_precision: bool,
    /// `realtime;`: every tick of the delayed semantics does a bounded amount of work.
    pub realtime: bool,
    /// The `enum`s, as declared.
    pub enums: Vec<Arc<Enum>>,
    /// The declared signals in order, or else the used ones in order of first use.
    pub signals: Vec<Signal>,
    /// The declared params in order, then the other `$variables` in order of first use.
    pub params: Vec<Param>,
    /// Number expressions.
    pub terms: Vec<Term>,
    /// Formulas.
    pub nodes: Vec<Node>,
    /// The properties, as declared.
    pub properties: Vec<Property>,
    /// The `let`s that some property uses. Every term and node is reachable from a property.
    pub lets: Vec<Let>,
}

/// What a tick is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Timing {
    /// A tick is a nanosecond, and a value holds until the next row.
    Timed {
        /// The least distance between two rows, in nanoseconds.
        min_gap: Option<i64>,
    },
    /// A tick is a row.
    Clocked {
        /// The distance between two rows, in nanoseconds.
        period: i64,
    },
}

impl Timing {
    /// The nanoseconds of a tick.
    pub fn tick(self) -> i64 {
        match self {
            Self::Clocked { period } => period,
            Self::Timed { .. } => 1,
        }
    }
}

impl Default for Timing {
    fn default() -> Self {
        Self::Timed { min_gap: None }
    }
}

/// A `$variable`.
#[derive(Clone, Debug, PartialEq)]
pub struct Param {
    /// Its name, without the `$`.
    pub name: String,
    /// Its doc comment, or empty.
    pub doc: String,
    /// The value from its `param` statement.
    pub default: Option<f64>,
}

/// A formula that verdicts are reported for.
#[derive(Clone, Debug, PartialEq)]
pub struct Property {
    /// Its name as written, without quotes.
    pub name: String,
    /// Its doc comment, or empty.
    pub doc: String,
    /// The formula as text.
    pub text: String,
    /// The formula.
    pub root: NodeId,
    /// Its horizon in ticks; `None` if it has an unbounded future operator.
    pub horizon: Option<i64>,
    /// Whether it may be undefined at a row, as it is a guarded part of another spec.
    pub is_guarded: bool,
}

/// A named formula or number expression.
#[derive(Clone, Debug, PartialEq)]
pub struct Let {
    /// Its name as written, without quotes.
    pub name: String,
    /// What it names.
    pub value: Named,
}

/// What a `let` names.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Named {
    /// A number expression.
    Number(TermId),
    /// A formula.
    Formula(NodeId),
}

/// The ticks that a temporal operator looks at, counted away from the present.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Bounds {
    /// The nearest tick; never negative.
    pub start: i64,
    /// The farthest tick, never below `start`; `None` is unbounded.
    pub end: Option<i64>,
}

/// A formula.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Node {
    /// `true` or `false`.
    Const(bool),
    /// A predicate.
    Compare(Comparison, TermId, TermId),
    /// True where a number is not 0, with an infinite margin: a signal alone, `bit`, or a test of a
    /// state.
    Flag(TermId),
    /// `!p`
    Not(NodeId),
    /// `p && q`
    And(NodeId, NodeId),
    /// `p || q`
    Or(NodeId, NodeId),
    /// `G[a, b] p`
    Globally(Bounds, NodeId),
    /// `F[a, b] p`
    Eventually(Bounds, NodeId),
    /// `H[a, b] p`
    Historically(Bounds, NodeId),
    /// `O[a, b] p`
    Once(Bounds, NodeId),
    /// `p U[a, b] q`, which needs `p` only before `q`.
    Until(Bounds, NodeId, NodeId),
    /// `p S[a, b] q`, which needs `p` only after `q`.
    Since(Bounds, NodeId, NodeId),
}

impl Node {
    /// The formulas that this one is made of.
    pub fn operands(self) -> impl Iterator<Item = NodeId> {
        let (first, second) = match self {
            Self::Const(_) | Self::Compare(..) | Self::Flag(_) => (None, None),
            Self::Not(p)
            | Self::Globally(_, p)
            | Self::Eventually(_, p)
            | Self::Historically(_, p)
            | Self::Once(_, p) => (Some(p), None),
            Self::And(p, q) | Self::Or(p, q) | Self::Until(_, p, q) | Self::Since(_, p, q) => {
                (Some(p), Some(q))
            }
        };
        first.into_iter().chain(second)
    }

    /// The numbers that a predicate reads.
    pub fn terms(self) -> impl Iterator<Item = TermId> {
        let (first, second) = match self {
            Self::Compare(_, x, y) => (Some(x), Some(y)),
            Self::Flag(x) => (Some(x), None),
            _ => (None, None),
        };
        first.into_iter().chain(second)
    }

    /// The bounds of a temporal operator.
    pub fn bounds(self) -> Option<Bounds> {
        match self {
            Self::Globally(bounds, _)
            | Self::Eventually(bounds, _)
            | Self::Historically(bounds, _)
            | Self::Once(bounds, _)
            | Self::Until(bounds, ..)
            | Self::Since(bounds, ..) => Some(bounds),
            _ => None,
        }
    }

    /// Whether this is `G`, `F` or `U`.
    pub fn looks_ahead(self) -> bool {
        matches!(
            self,
            Self::Globally(..) | Self::Eventually(..) | Self::Until(..)
        )
    }
}

impl Dag {
    /// A number as the spec's number type holds it.
    pub fn rounded(&self, value: f64) -> f64 {
        if self.single_precision {
            f64::from(value as f32)
        } else {
            value
        }
    }

    /// Each node's horizon in ticks; `None` if it has an unbounded future operator.
    pub fn horizons(&self) -> Vec<Option<i64>> {
        let mut horizons: Vec<Option<i64>> = Vec::with_capacity(self.nodes.len());
        for &node in &self.nodes {
            let below = (node.operands()).try_fold(0, |most, p| Some(horizons[p]?.max(most)));
            let ahead = node.bounds().filter(|_| node.looks_ahead());
            let own = ahead.map_or(Some(0), |bounds| bounds.end);
            horizons.push(below.zip(own).map(|(below, own)| below + own));
        }
        horizons
    }

    /// The most ticks that the finite bounds along one path add up to, past and future alike.
    pub fn reach(&self) -> i64 {
        let mut reach: Vec<i64> = Vec::with_capacity(self.nodes.len());
        for node in &self.nodes {
            let own = node.bounds().map_or(0, |b| b.end.unwrap_or(b.start));
            let below = node.operands().map(|p| reach[p]).max().unwrap_or(0);
            reach.push(below.saturating_add(own));
        }
        reach.into_iter().max().unwrap_or(0)
    }
}

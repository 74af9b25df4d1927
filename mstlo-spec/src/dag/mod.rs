//! The lowered form of a spec, which every engine reads.
//!
//! Nodes are hash-consed across properties, and operands come before their users. Lowering
//! rewrites `->`, `<->`, `xor`, chains, `next`, `prev`, `rise`, `fall`, `W`, `R`, `until closed` and
//! `rate` into the nodes and terms here. It folds nothing away: even `true` is unknown past the
//! frontier.

mod guards;
mod kernel;
mod moments;
mod motion;
mod parts;
mod past;
mod reach;
mod signal;
mod term;

use std::sync::Arc;

pub use guards::{Guards, Role};
pub use kernel::PastKernel;
pub(crate) use moments::MomentCount;
pub use moments::{MOST_CROSSINGS, Moments, Reader, Reads, Side, Threshold};
pub use motion::Motion;
pub use parts::Parts;
pub use past::PastFunction;
pub use reach::Reach;
pub use signal::{Element, Enum, Integer, Signal, SignalKind, State};
pub use term::{BinaryOp, Comparison, Half, PastOp, Term, TermId, UnaryOp};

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
    /// The nodes `!p || q` that were written as `p -> q` or as half of `<->`, in rising order.
    /// One that was written with `||` is another node.
    pub implications: Vec<NodeId>,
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
    /// The nanoseconds between two rows, if time is clocked.
    pub fn period(self) -> Option<i64> {
        match self {
            Self::Clocked { period } => Some(period),
            Self::Timed { .. } => None,
        }
    }

    /// The nanoseconds of a tick.
    pub fn tick(self) -> i64 {
        self.period().unwrap_or(1)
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

impl Bounds {
    /// The ticks from `start` through `end`.
    pub fn between(start: i64, end: i64) -> Self {
        let end = Some(end);
        Self { start, end }
    }

    /// The ticks from the nearest to the farthest.
    pub fn width(self) -> Option<i64> {
        self.end.map(|end| end - self.start)
    }

    /// For a window that starts late: the ticks before it, and its first tick.
    ///
    /// Every engine splits until by these, and since likewise: `p U[a, b] q` is
    /// `G[0, a - 1] p && F[a, a] (p U[0, b - a] q)`.
    pub fn split_start(self) -> Option<(Self, Self)> {
        let a = self.start;
        (a > 0).then(|| (Self::between(0, a - 1), Self::between(a, a)))
    }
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
            Self::Const(_) | Self::Not(_) | Self::And(..) | Self::Or(..) => (None, None),
            Self::Globally(..) | Self::Eventually(..) | Self::Until(..) => (None, None),
            Self::Historically(..) | Self::Once(..) | Self::Since(..) => (None, None),
        };
        first.into_iter().chain(second)
    }

    /// The bounds of a temporal operator.
    pub fn bounds(mut self) -> Option<Bounds> {
        self.bounds_mut().copied()
    }

    /// [`Self::bounds`], to change them.
    pub fn bounds_mut(&mut self) -> Option<&mut Bounds> {
        match self {
            Self::Globally(bounds, _)
            | Self::Eventually(bounds, _)
            | Self::Historically(bounds, _)
            | Self::Once(bounds, _)
            | Self::Until(bounds, ..)
            | Self::Since(bounds, ..) => Some(bounds),
            Self::Const(_) | Self::Compare(..) | Self::Flag(_) => None,
            Self::Not(_) | Self::And(..) | Self::Or(..) => None,
        }
    }

    /// Whether this is `G`, `F` or `U`.
    pub fn looks_ahead(self) -> bool {
        match self {
            Self::Globally(..) | Self::Eventually(..) | Self::Until(..) => true,
            Self::Historically(..) | Self::Once(..) | Self::Since(..) => false,
            Self::Const(_) | Self::Compare(..) | Self::Flag(_) => false,
            Self::Not(_) | Self::And(..) | Self::Or(..) => false,
        }
    }

    /// The same operator over other terms and formulas.
    #[must_use]
    pub fn renumbered(
        self,
        term: impl Fn(TermId) -> TermId,
        node: impl Fn(NodeId) -> NodeId,
    ) -> Self {
        match self {
            Self::Const(_) => self,
            Self::Flag(x) => Self::Flag(term(x)),
            Self::Compare(op, x, y) => Self::Compare(op, term(x), term(y)),
            Self::Not(p) => Self::Not(node(p)),
            Self::And(p, q) => Self::And(node(p), node(q)),
            Self::Or(p, q) => Self::Or(node(p), node(q)),
            Self::Globally(bounds, p) => Self::Globally(bounds, node(p)),
            Self::Eventually(bounds, p) => Self::Eventually(bounds, node(p)),
            Self::Historically(bounds, p) => Self::Historically(bounds, node(p)),
            Self::Once(bounds, p) => Self::Once(bounds, node(p)),
            Self::Until(bounds, p, q) => Self::Until(bounds, node(p), node(q)),
            Self::Since(bounds, p, q) => Self::Since(bounds, node(p), node(q)),
        }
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

    /// The formula of each property.
    pub fn roots(&self) -> impl Iterator<Item = NodeId> {
        self.properties.iter().map(|property| property.root)
    }

    /// The name and the operand of `rise(p)`, which is lowered to `p && O[1, 1] !p`, or of `fall(p)`.
    pub fn as_edge(&self, node: NodeId) -> Option<(&'static str, NodeId)> {
        let Node::And(now, earlier) = self.nodes[node] else {
            return None;
        };
        match self.nodes[earlier] {
            Node::Once(bounds, _) if bounds != Bounds::between(1, 1) => None,
            Node::Once(_, before) if self.nodes[before] == Node::Not(now) => Some(("rise", now)),
            Node::Once(_, before) if self.nodes[now] == Node::Not(before) => Some(("fall", before)),
            _ => None,
        }
    }

    /// The two sides of `node`, if it was written as `p -> q`.
    pub fn as_implication(&self, node: NodeId) -> Option<(NodeId, NodeId)> {
        self.implications.binary_search(&node).ok()?;
        let mut sides = self.nodes[node].operands();
        Some((self.nodes[sides.next()?].operands().next()?, sides.next()?))
    }
}

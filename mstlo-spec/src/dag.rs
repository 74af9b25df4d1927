//! The lowered form of a spec, which every engine reads.
//!
//! Nodes are hash-consed across properties, and operands come before their users. Lowering
//! rewrites `->`, `<->`, chains, `next`, `prev`, `rise`, `fall` and `until closed` into the
//! nodes here. It folds nothing away: even `true` is unknown past the frontier.

/// The most ticks that the finite bounds along one path of a formula may add up to.
/// It leaves room for a trace in the rest of an `i64`.
pub const MAX_REACH: i64 = 1 << 61;

/// An index into [`Dag::terms`].
pub type TermId = usize;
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

impl Default for Timing {
    fn default() -> Self {
        Self::Timed { min_gap: None }
    }
}

/// An input.
#[derive(Clone, Debug, PartialEq)]
pub struct Signal {
    /// Its name as written, without quotes.
    pub name: String,
    /// Its doc comment, or empty.
    pub doc: String,
    /// Whether some property reads it.
    pub used: bool,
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

/// A number expression. Every operation, `min` and `max` too, passes NaN on.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Term {
    /// A literal, with its sign. Never NaN.
    Const(f64),
    /// An index into [`Dag::signals`].
    Signal(usize),
    /// An index into [`Dag::params`].
    Param(usize),
    /// A function of one number.
    Unary(UnaryOp, TermId),
    /// A function of two numbers.
    Binary(BinaryOp, TermId, TermId),
}

/// A function of one number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum UnaryOp {
    /// `-x`
    Neg,
    /// `abs(x)`
    Abs,
    /// `sqrt(x)`
    Sqrt,
}

/// A function of two numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum BinaryOp {
    /// `x + y`
    Add,
    /// `x - y`
    Sub,
    /// `x * y`
    Mul,
    /// `x / y`
    Div,
    /// `min(x, y)`
    Min,
    /// `max(x, y)`
    Max,
}

/// A comparison of two numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Comparison {
    /// `<`
    Lt,
    /// `<=`
    Le,
    /// `>`
    Gt,
    /// `>=`
    Ge,
    /// `==`
    Eq,
    /// `!=`
    Ne,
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
    /// A signal alone: true where it is not 0. An index into [`Dag::signals`].
    NonZero(usize),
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
            Self::Const(_) | Self::Compare(..) | Self::NonZero(_) => (None, None),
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

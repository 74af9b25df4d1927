//! The eager semantics: each decider hands its users the runs of ticks that it newly decided.
//!
//! Negation is a flag on an edge, so `||`, `F` and `O` are `&&`, `G` and `H` between negations.

use std::{collections::HashMap, ops::Not};

use super::{
    Class, Pipeline,
    changes::Offsets,
    largest_within,
    pipeline::{self, Pace},
    slots,
};
use crate::dag::{Bounds, Dag, Node, NodeId, Timing};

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

/// A rule, and the room that it needs. A capacity of 0 in timed mode without `min_gap` is no bound.
#[derive(Clone, Copy, Debug)]
pub struct Decider {
    /// What it does.
    pub rule: Rule,
    /// The formula that it was made for.
    pub node: NodeId,
    /// The most separate spans in one of its sets of ticks.
    pub spans: usize,
    /// The most runs that one update decides.
    pub runs: usize,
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
            _ => 1,
        }
    }

    fn operands(self) -> Vec<Edge> {
        match self {
            Self::Leaf => vec![],
            Self::Ahead(_, _, p) | Self::Behind(_, p) | Self::Shift(_, p) | Self::First(p) => {
                vec![p]
            }
            Self::Both(p, q) | Self::LeafUntil(_, p, q) => vec![p, q],
            Self::Chain { operands, .. } => operands[..2].to_vec(),
        }
    }
}

const UNBOUNDED: i64 = i64::MAX;

/// The pipeline that feeds the leaves, and the deciders.
pub(super) fn plan(dag: &Dag, classes: &[Class], atoms: &[NodeId]) -> (Pipeline, Deciders) {
    let leaves = largest_within(dag, classes, Class::Past);
    let (pipeline, paces) = pipeline::build(dag, classes, atoms, Class::Past, leaves.clone());
    let mut builder = Builder {
        timing: dag.timing,
        deciders: Vec::new(),
        extents: Vec::new(),
        known: HashMap::new(),
        node: 0,
    };
    let mut edges: Vec<Option<Edge>> = vec![None; dag.nodes.len()];
    for (node, pace) in leaves.into_iter().zip(paces) {
        builder.node = node;
        edges[node] = Some(builder.push(Rule::Leaf, Extent::of_leaf(pace)));
    }
    for node in (0..dag.nodes.len()).filter(|&node| classes[node] > Class::Past) {
        builder.node = node;
        let formula = dag.nodes[node];
        let endless = classes[node] == Class::Endless;
        let mut operands = Vec::new();
        for operand in formula.operands() {
            let edge = edges[operand].expect("operands come first");
            let every_tick = classes[operand] != Class::Endless;
            let narrow = endless && every_tick && formula.bounds().is_none();
            operands.push(builder.first_if(narrow, edge));
        }
        let (p, q) = (operands[0], operands[operands.len() - 1]);
        edges[node] = Some(builder.formula(formula, p, q));
    }
    let roots = dag.properties.iter().map(|property| edges[property.root]);
    let deciders = Deciders {
        deciders: builder.deciders,
        roots: roots.flatten().collect(),
    };
    (pipeline, deciders)
}

struct Builder {
    timing: Timing,
    deciders: Vec<Decider>,
    extents: Vec<Extent>,
    known: HashMap<Rule, Edge>,
    /// The node being built.
    node: NodeId,
}

impl Builder {
    fn formula(&mut self, formula: Node, p: Edge, q: Edge) -> Edge {
        match formula {
            Node::Not(_) => !p,
            Node::And(..) => self.add(Rule::Both(p, q)),
            Node::Or(..) => !self.add(Rule::Both(!p, !q)),
            Node::Globally(bounds, _) => self.ahead(bounds, p),
            Node::Eventually(bounds, _) => !self.ahead(bounds, !p),
            Node::Historically(bounds, _) => self.behind(bounds, p),
            Node::Once(bounds, _) => !self.behind(bounds, !p),
            Node::Until(bounds, ..) => self.until(bounds, p, q),
            Node::Since(bounds, ..) => self.since(bounds, p, q),
            Node::Const(_) | Node::Compare(..) | Node::NonZero(_) => unreachable!("a leaf"),
        }
    }

    fn ahead(&mut self, bounds: Bounds, p: Edge) -> Edge {
        let end = bounds.end.unwrap_or(UNBOUNDED);
        let window = self.add(Rule::Ahead(bounds.start, end, p));
        self.first_if(end == UNBOUNDED, window)
    }

    fn behind(&mut self, bounds: Bounds, p: Edge) -> Edge {
        let window = self.add(Rule::Behind(bounds.width().unwrap_or(UNBOUNDED), p));
        match bounds.start {
            0 => window,
            start => self.add(Rule::Shift(start, window)),
        }
    }

    /// `p U[0, w] q` is `F[0, w] q && p U q`; a later start splits off as in the pipeline.
    fn until(&mut self, bounds: Bounds, p: Edge, q: Edge) -> Edge {
        let is_leaf = |edge: Edge| self.deciders[edge.decider].rule == Rule::Leaf;
        let from_now = match bounds.width() {
            width if is_leaf(p) && is_leaf(q) => {
                self.add(Rule::LeafUntil(width.unwrap_or(UNBOUNDED), p, q))
            }
            None => self.chain(false, p, q),
            Some(width) => {
                let soon = !self.add(Rule::Ahead(0, width, !q));
                let chain = self.chain(false, p, q);
                // A tick can wait on `p` at the far end of its window, later than either part says.
                let horizon = self.extents[chain.decider].horizon + width;
                self.add_with_horizon(Rule::Both(soon, chain), horizon)
            }
        };
        let endless = bounds.end.is_none();
        let Some((lead_in, jump)) = bounds.split_start() else {
            return self.first_if(endless, from_now);
        };
        let parts = [self.ahead(lead_in, p), !self.ahead(jump, !from_now)];
        let [held, reached] = parts.map(|part| self.first_if(endless, part));
        self.add(Rule::Both(held, reached))
    }

    fn since(&mut self, bounds: Bounds, p: Edge, q: Edge) -> Edge {
        let mut from_now = self.chain(true, p, q);
        if let Some(width) = bounds.width() {
            let recent = !self.add(Rule::Behind(width, !q));
            from_now = self.add(Rule::Both(recent, from_now));
        }
        let Some((lead_in, jump)) = bounds.split_start() else {
            return from_now;
        };
        let held = self.behind(lead_in, p);
        let reached = !self.add(Rule::Shift(jump.start, !from_now));
        self.add(Rule::Both(held, reached))
    }

    fn chain(&mut self, past: bool, p: Edge, q: Edge) -> Edge {
        let either = !self.add(Rule::Both(!p, !q));
        self.add(Rule::Chain {
            past,
            horizon: self.extents[either.decider].horizon,
            operands: [p, q, either],
        })
    }

    fn first_if(&mut self, narrow: bool, p: Edge) -> Edge {
        if narrow { self.add(Rule::First(p)) } else { p }
    }

    fn add(&mut self, rule: Rule) -> Edge {
        self.add_with_horizon(rule, 0)
    }

    /// Takes the operands' horizon to be at least `horizon`.
    fn add_with_horizon(&mut self, rule: Rule, horizon: i64) -> Edge {
        if let Some(&known) = self.known.get(&rule) {
            return known;
        }
        let operands = rule.operands().into_iter();
        let joined = operands.map(|p| self.extents[p.decider].clone());
        let mut joined = joined.reduce(Extent::join).expect("only leaves have none");
        joined.horizon = joined.horizon.max(horizon);
        let edge = self.push(rule, joined.through(rule, self.timing));
        self.known.insert(rule, edge);
        edge
    }

    fn push(&mut self, rule: Rule, extent: Extent) -> Edge {
        let grows = self.timing == Timing::Timed { min_gap: None };
        let room = |count| if grows { 0 } else { slots(count) };
        self.deciders.push(Decider {
            rule,
            node: self.node,
            spans: room(extent.spans),
            runs: room(extent.runs),
        });
        self.extents.push(extent);
        Edge {
            decider: self.deciders.len() - 1,
            negated: false,
        }
    }
}

/// Bounds on what a decider holds.
#[derive(Clone)]
struct Extent {
    /// Older ticks than this are decided, or else form one undecided span.
    horizon: i64,
    /// How far its past operators reach, above the leaves.
    look_back: i64,
    /// Under `min_gap`, where its value can change, relative to a row or the frontier.
    offsets: Offsets,
    /// Under `min_gap`, the most changes that its leaves' past operators cause between two rows.
    between_rows: i64,
    /// The most undecided spans after an update.
    open_spans: i64,
    /// The most spans in a set, during an update too.
    spans: i64,
    runs: i64,
}

impl Extent {
    fn of_leaf(Pace { rate, .. }: Pace) -> Self {
        let at_row = Offsets::of([0]);
        let (offsets, between_rows, runs) = match rate {
            Some(rate) => (
                rate.changes.row_offsets().union(&at_row),
                rate.between_rows,
                rate.between_rows.saturating_add(2),
            ),
            None => (at_row, 0, 1),
        };
        Self {
            horizon: 0,
            look_back: 0,
            offsets,
            between_rows,
            open_spans: 0,
            spans: 0,
            runs,
        }
    }

    fn join(self, other: Self) -> Self {
        Self {
            horizon: self.horizon.max(other.horizon),
            look_back: self.look_back.max(other.look_back),
            offsets: self.offsets.union(&other.offsets),
            between_rows: self.between_rows.saturating_add(other.between_rows),
            open_spans: self.open_spans.saturating_add(other.open_spans),
            spans: 0,
            runs: self.runs.saturating_add(other.runs),
        }
    }

    /// The extent of `rule`, given that of its operands.
    fn through(mut self, rule: Rule, timing: Timing) -> Self {
        let finite = |ticks: i64, or: i64| if ticks == UNBOUNDED { or } else { ticks };
        let (near, far) = match rule {
            Rule::Ahead(start, end, _) => (-start, -finite(end, start)),
            Rule::LeafUntil(width, ..) => (0, -finite(width, 0)),
            Rule::Behind(width, _) => (0, finite(width, 0)),
            Rule::Shift(by, _) => (by, by),
            Rule::Leaf | Rule::Both(..) | Rule::Chain { .. } | Rule::First(_) => (0, 0),
        };
        self.horizon += (-far).max(0);
        self.look_back += far.max(0);
        let moved = self.offsets.shifted(near).union(&self.offsets.shifted(far));
        self.offsets = moved.union(&Offsets::of([0]));
        if near != far {
            self.between_rows = self.between_rows.saturating_mul(2);
        }
        // The most stretches into which the ticks that an update touches can be divided.
        let (runs, spans) = match timing {
            Timing::Timed { min_gap: Some(gap) } => {
                let rows = (self.horizon + self.look_back) / gap + 5;
                let stretches = self.offsets.count().saturating_mul(rows);
                let stretches = stretches.saturating_add(self.between_rows);
                (stretches, stretches / 2 + 2)
            }
            _ => {
                let kept = if let Rule::Shift(by, _) = rule { by } else { 0 };
                (self.horizon + 3, (self.horizon + kept) / 2 + 3)
            }
        };
        (self.open_spans, self.spans, self.runs) = match rule {
            Rule::First(_) => (0, 0, 1),
            Rule::LeafUntil(..) => (
                0,
                0,
                runs.min(self.runs.saturating_mul(2).saturating_add(1)),
            ),
            // A window leaves one span open for each of its operand's. Each of the operand's runs,
            // and the frontier, decides one range, which can split one span.
            Rule::Ahead(..) | Rule::Behind(..) => {
                let open = spans.min(self.open_spans.saturating_add(1));
                let ranges = self.runs.saturating_add(1);
                let during = open.saturating_add(ranges);
                let pieces = during.saturating_add(ranges);
                (open, spans.min(during), runs.min(pieces))
            }
            _ => (spans, spans, runs),
        };
        self
    }
}

//! The eager semantics: each decider hands its users the runs of ticks that it newly decided.
//!
//! Negation is a flag on an edge, so `||`, `F` and `O` are `&&`, `G` and `H` between negations.

use std::collections::HashMap;

use super::{
    Capacity, Class, Decider, Deciders, Edge, Pipeline, Queue, Rule, extent::Extent,
    largest_within, pipeline, rules::UNBOUNDED, slots,
};
use crate::dag::{Bounds, Dag, Node, NodeId, Timing};

/// Where state can grow, a bound above this is not worth reserving.
const MOST_INLINE: i64 = 16;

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
    let moves = dag.moving_nodes();
    for (node, pace) in leaves.into_iter().zip(paces) {
        builder.node = node;
        let is_steady = classes[node] == Class::Stateless && !moves[node];
        let extent = Extent::of_leaf(pace, dag.timing, is_steady);
        edges[node] = Some(builder.push(Rule::Leaf, extent));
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
    let roots = roots.flatten().map(|root| builder.property(root)).collect();
    (pipeline, without_unread(builder.deciders, roots))
}

/// Drops the deciders that others took the place of. Leaves stay, since the pipeline numbers them.
fn without_unread(mut all: Vec<Decider>, mut roots: Vec<Edge>) -> Deciders {
    let mut is_read: Vec<bool> = all.iter().map(|it| it.rule == Rule::Leaf).collect();
    roots.iter().for_each(|root| is_read[root.decider] = true);
    for (id, decider) in all.iter_mut().enumerate().rev() {
        if is_read[id] {
            (decider.rule.edges_mut().iter()).for_each(|p| is_read[p.decider] = true);
        }
    }
    let (mut new_id, mut deciders) = (Vec::new(), Vec::new());
    for (mut decider, is_read) in all.into_iter().zip(is_read) {
        new_id.push(deciders.len());
        if is_read {
            (decider.rule.edges_mut().into_iter()).for_each(|p| p.decider = new_id[p.decider]);
            deciders.push(decider);
        }
    }
    roots.iter_mut().for_each(|p| p.decider = new_id[p.decider]);
    Deciders { deciders, roots }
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
            Node::Const(_) | Node::Compare(..) | Node::Flag(_) => unreachable!("a leaf"),
        }
    }

    fn ahead(&mut self, bounds: Bounds, p: Edge) -> Edge {
        let end = bounds.end.unwrap_or(UNBOUNDED);
        let window = self.window(bounds.start, end, p);
        self.first_if(end == UNBOUNDED, window)
    }

    fn window(&mut self, start: i64, end: i64, operand: Edge) -> Edge {
        let is_wide = end - start >= self.extents[operand.decider].horizon;
        self.add(match self.as_awaiting(operand) {
            Some((p, q)) if operand.negated && is_wide => Rule::Response(start, end, p, q),
            _ if self.rule(operand).is_in_order() => Rule::AheadInOrder(start, end, operand),
            _ => Rule::Ahead(start, end, operand),
        })
    }

    fn property(&mut self, root: Edge) -> Edge {
        let Some((p, q)) = self.as_awaiting(root) else {
            return root;
        };
        self.node = self.deciders[root.decider].node;
        let rule = Rule::Awaiting(p, q);
        let own = self.push(rule, self.joined(rule).through(rule, self.timing));
        if root.negated { !own } else { own }
    }

    /// The leaf and the other operand, if `edge` leads to the `&&` of a leaf and one in order.
    fn as_awaiting(&self, edge: Edge) -> Option<(Edge, Edge)> {
        let Rule::Both(p, q) = self.rule(edge) else {
            return None;
        };
        let fits = |&(p, q): &_| self.rule(p) == Rule::Leaf && self.rule(q).is_in_order();
        [(p, q), (q, p)].into_iter().find(fits)
    }

    fn rule(&self, edge: Edge) -> Rule {
        self.deciders[edge.decider].rule
    }

    fn behind(&mut self, bounds: Bounds, p: Edge) -> Edge {
        let window = self.add(Rule::Behind(bounds.width().unwrap_or(UNBOUNDED), p));
        match bounds.start {
            0 => window,
            start => self.add(Rule::Shift(start, window)),
        }
    }

    /// `p U[0, w] q` is `F[0, w] q && p U q`.
    fn until(&mut self, bounds: Bounds, p: Edge, q: Edge) -> Edge {
        let is_leaf = |edge: Edge| self.rule(edge) == Rule::Leaf;
        let from_now = match bounds.width() {
            width if is_leaf(p) && is_leaf(q) => {
                self.add(Rule::LeafUntil(width.unwrap_or(UNBOUNDED), p, q))
            }
            None => self.chain(false, p, q),
            Some(width) => {
                let soon = !self.window(0, width, !q);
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
        let mut joined = self.joined(rule);
        joined.horizon = joined.horizon.max(horizon);
        let edge = self.push(rule, joined.through(rule, self.timing));
        self.known.insert(rule, edge);
        edge
    }

    fn joined(&self, mut rule: Rule) -> Extent {
        // A chain's third operand is made of the other two.
        let operands = rule.edges_mut().into_iter().take(2);
        let extents = operands.map(|p| self.extents[p.decider].clone());
        extents.reduce(Extent::join).expect("only leaves have none")
    }

    fn push(&mut self, rule: Rule, extent: Extent) -> Edge {
        let grows = self.timing == Timing::Timed { min_gap: None };
        let room = |count| -> Capacity { (!grows || count <= MOST_INLINE).then(|| slots(count)) };
        let queue = match (rule, self.timing) {
            (Rule::Awaiting(_, q) | Rule::Response(.., q), Timing::Clocked { .. }) => {
                let words = slots(self.extents[q.decider].horizon / 32 + 1);
                Some(Queue::Bits(
                    words.checked_next_power_of_two().unwrap_or(usize::MAX),
                ))
            }
            (Rule::Awaiting(..) | Rule::Response(..), _) => Some(Queue::Spans(room(extent.queued))),
            _ => None,
        };
        self.deciders.push(Decider {
            rule,
            node: self.node,
            spans: room(extent.spans),
            runs: room(extent.runs),
            queue,
        });
        self.extents.push(extent);
        Edge {
            decider: self.deciders.len() - 1,
            negated: false,
        }
    }
}

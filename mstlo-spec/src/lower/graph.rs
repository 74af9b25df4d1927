//! A DAG that is being built, in which equal terms and nodes are one.

use std::collections::HashMap;

use crate::{
    ast::{Connective, Prefix, Temporal2},
    dag::{BinaryOp, Bounds, Comparison, Dag, Node, NodeId, PastOp, Term, TermId, UnaryOp},
};

const ONE_TICK: Bounds = Bounds {
    start: 1,
    end: Some(1),
};

#[derive(Default)]
pub(super) struct Graph {
    pub dag: Dag,
    pub until_closed: bool,
    terms: HashMap<TermKey, TermId>,
    nodes: HashMap<Node, NodeId>,
    /// The node of each `p -> q`, which is never one that was written `!p || q`.
    implications: HashMap<(NodeId, NodeId), NodeId>,
    /// The nodes that are needed as numbers.
    conditions: HashMap<NodeId, TermId>,
}

/// A term in which constants are equal if their bits are.
struct TermKey(Term);

impl PartialEq for TermKey {
    fn eq(&self, other: &Self) -> bool {
        match (self.0, other.0) {
            (Term::Const(x), Term::Const(y)) => x.to_bits() == y.to_bits(),
            (x, y) => x == y,
        }
    }
}

impl Eq for TermKey {}

impl std::hash::Hash for TermKey {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        match self.0 {
            Term::Const(value) => value.to_bits().hash(state),
            Term::Signal(index) | Term::Param(index) => index.hash(state),
            Term::Sampled(signal) | Term::Age(signal) => signal.hash(state),
            Term::Half(signal, half) => (signal, half).hash(state),
            Term::Since(op, x, p) => (op, x, p).hash(state),
            Term::Unary(op, x) => (op, x).hash(state),
            Term::Binary(op, x, y) => (op, x, y).hash(state),
            Term::If(condition, x, y) => (condition, x, y).hash(state),
            Term::Past(op, x, ticks) => (op, x, ticks).hash(state),
        }
    }
}

impl Graph {
    pub fn new(dag: Dag, until_closed: bool) -> Self {
        Self {
            dag,
            until_closed,
            ..Self::default()
        }
    }

    pub fn term(&mut self, term: Term) -> TermId {
        *self.terms.entry(TermKey(term)).or_insert_with(|| {
            self.dag.terms.push(term);
            self.dag.terms.len() - 1
        })
    }

    pub fn constant(&mut self, value: f64) -> TermId {
        self.term(Term::Const(self.dag.rounded(value)))
    }

    pub fn node(&mut self, node: Node) -> NodeId {
        *self.nodes.entry(node).or_insert_with(|| {
            self.dag.nodes.push(node);
            self.dag.nodes.len() - 1
        })
    }

    /// `op` of `x` over the whole trace, which is the time since a condition that never holds.
    pub fn ever(&mut self, op: PastOp, x: TermId) -> TermId {
        let never = self.constant(0.0);
        self.term(Term::Since(op, x, never))
    }

    pub fn time_since(&mut self, p: TermId) -> TermId {
        let one = self.constant(1.0);
        self.term(Term::Since(PastOp::Elapsed, one, p))
    }

    pub fn elapsed(&mut self) -> TermId {
        let never = self.constant(0.0);
        self.time_since(never)
    }

    pub fn held(&mut self, x: TermId, p: TermId, first: Option<TermId>) -> TermId {
        let held = self.term(Term::Since(PastOp::Ago, x, p));
        let Some(first) = first else { return held };
        let has_held = self.ever(PastOp::Max, p);
        self.term(Term::If(has_held, held, first))
    }

    /// `previous(x, first)`
    pub fn previous_or(&mut self, x: TermId, first: TermId) -> TermId {
        let [has_previous, previous] =
            [PastOp::HasPrevious, PastOp::Previous].map(|op| self.term(Term::Past(op, x, 1)));
        self.term(Term::If(has_previous, previous, first))
    }

    /// `changed(x)`, as a condition.
    pub fn changed(&mut self, x: TermId) -> TermId {
        self.term(Term::Past(PastOp::Changed, x, 1))
    }

    /// A formula whose only temporal operators are `rise` and `fall`, as a number.
    pub fn condition(&mut self, root: NodeId) -> TermId {
        let mut pending = vec![root];
        while let Some(&id) = pending.last() {
            let node = self.dag.nodes[id];
            let edge = self.dag.as_edge(id);
            let mut operands = node.operands().take(if edge.is_some() { 1 } else { 2 });
            if let Some(operand) = operands.find(|p| !self.conditions.contains_key(p)) {
                pending.push(operand);
                continue;
            }
            let of = |p| self.conditions[&p];
            let term = match node {
                Node::Const(truth) => Term::Const(truth.into()),
                Node::Compare(op, x, y) => Term::Binary(BinaryOp::Holds(op), x, y),
                Node::Flag(x) => match self.dag.terms[x] {
                    known @ (Term::Binary(BinaryOp::Holds(_) | BinaryOp::Bit, ..)
                    | Term::Past(PastOp::Changed, ..)
                    | Term::Sampled(_)) => known,
                    _ => Term::Binary(BinaryOp::Holds(Comparison::Ne), x, self.constant(0.0)),
                },
                Node::Not(p) => Term::Unary(UnaryOp::Not, of(p)),
                Node::And(p, q) => match edge.map(|(_, level)| of(level)) {
                    Some(level) => Term::Binary(BinaryOp::And, of(p), self.changed(level)),
                    None => Term::Binary(BinaryOp::And, of(p), of(q)),
                },
                Node::Or(p, q) => Term::Binary(BinaryOp::Or, of(p), of(q)),
                _ => unreachable!("the checks leave no temporal operator in a condition"),
            };
            let term = self.term(term);
            self.conditions.insert(id, term);
            pending.pop();
        }
        self.conditions[&root]
    }

    pub fn temporal2(&mut self, op: Temporal2, bounds: Bounds, p: NodeId, q: NodeId) -> Node {
        match op {
            Temporal2::Until => Node::Until(bounds, p, self.goal(p, q)),
            Temporal2::Since => Node::Since(bounds, p, self.goal(p, q)),
            Temporal2::WeakUntil => {
                let strong = self.temporal2(Temporal2::Until, bounds, p, q);
                let throughout = Node::Globally(Bounds { start: 0, ..bounds }, p);
                Node::Or(self.node(strong), self.node(throughout))
            }
            Temporal2::Release => {
                let (p, q) = (self.node(Node::Not(p)), self.node(Node::Not(q)));
                let broken = self.temporal2(Temporal2::Until, bounds, p, q);
                Node::Not(self.node(broken))
            }
        }
    }

    /// What ends `p U q`, or starts `p S q`.
    fn goal(&mut self, p: NodeId, q: NodeId) -> NodeId {
        match self.until_closed {
            true => self.node(Node::And(p, q)),
            false => q,
        }
    }

    pub fn connective(&mut self, connective: Connective, p: NodeId, q: NodeId) -> NodeId {
        let node = match connective {
            Connective::And => Node::And(p, q),
            Connective::Or => Node::Or(p, q),
            Connective::Implies => return self.implication(p, q),
            Connective::Xor => Node::Not(self.connective(Connective::Iff, p, q)),
            Connective::Iff => Node::And(self.implication(p, q), self.implication(q, p)),
        };
        self.node(node)
    }

    fn implication(&mut self, p: NodeId, q: NodeId) -> NodeId {
        let not_p = self.node(Node::Not(p));
        *self.implications.entry((p, q)).or_insert_with(|| {
            self.dag.implications.push(self.dag.nodes.len());
            self.dag.nodes.push(Node::Or(not_p, q));
            self.dag.nodes.len() - 1
        })
    }

    pub fn prefix(&mut self, prefix: Prefix, p: NodeId) -> Node {
        match prefix {
            Prefix::Not => Node::Not(p),
            Prefix::Next => Node::Eventually(ONE_TICK, p),
            Prefix::Prev => Node::Once(ONE_TICK, p),
            Prefix::Rise => {
                let before = self.node(Node::Not(p));
                Node::And(p, self.node(Node::Once(ONE_TICK, before)))
            }
            Prefix::Fall => Node::And(self.node(Node::Not(p)), self.node(Node::Once(ONE_TICK, p))),
        }
    }
}

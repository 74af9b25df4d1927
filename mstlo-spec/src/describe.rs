//! Parts of a DAG as short text, for messages and reports.

use crate::{
    Window,
    ast::{Connective, ExprId, Op, Prefix, Temporal, Temporal2},
    dag::{Bounds, Dag, Node, NodeId, Term, TermId, Timing},
    print::{Expressions, Extent, print},
};

const EXTENT: Extent = Extent {
    bytes: 200,
    depth: 24,
};

impl Dag {
    /// A node as a formula of at most about 200 bytes, with `…` for what is left out.
    pub fn describe(&self, node: NodeId) -> String {
        print(self, self.terms.len() + node, EXTENT)
    }

    /// A number expression, likewise.
    pub fn describe_term(&self, term: TermId) -> String {
        print(self, term, EXTENT)
    }

    fn window_of(&self, bounds: Bounds) -> Window {
        let tick = match self.timing {
            Timing::Clocked { period } => period,
            Timing::Timed { .. } => 1,
        };
        Window {
            start: bounds.start.saturating_mul(tick),
            end: bounds.end.map(|end| end.saturating_mul(tick)),
        }
    }

    fn signal_op(&self, signal: usize) -> Op {
        Op::Name(self.signals[signal].name.as_str().into())
    }

    fn constant_op(&self, value: f64) -> Op {
        // The shortest digits that name the `f32`, not those of its exact value.
        let short = self
            .single_precision
            .then(|| (value as f32).to_string().parse().ok());
        Op::number(short.flatten().unwrap_or(value))
    }
}

/// The terms come first, then the nodes.
impl Expressions for Dag {
    fn get(&self, id: ExprId) -> (Op, [ExprId; 2]) {
        let Some(node) = id.checked_sub(self.terms.len()) else {
            return match self.terms[id] {
                Term::Const(value) => (self.constant_op(value), [0, 0]),
                Term::Signal(signal) => (self.signal_op(signal), [0, 0]),
                Term::Param(param) => (
                    Op::Variable(self.params[param].name.as_str().into()),
                    [0, 0],
                ),
                Term::Unary(op, x) => (Op::Unary(op), [x, 0]),
                Term::Binary(op, x, y) => (Op::Binary(op), [x, y]),
            };
        };
        let node = self.nodes[node];
        let op = match node {
            Node::Compare(comparison, l, r) => return (Op::Compare(comparison), [l, r]),
            Node::Const(truth) => Op::Truth(truth),
            Node::NonZero(signal) => self.signal_op(signal),
            Node::Not(_) => Op::Prefix(Prefix::Not),
            Node::And(..) => Op::Connective(Connective::And),
            Node::Or(..) => Op::Connective(Connective::Or),
            Node::Globally(b, _) => Op::Temporal(Temporal::Globally, self.window_of(b)),
            Node::Eventually(b, _) => Op::Temporal(Temporal::Eventually, self.window_of(b)),
            Node::Historically(b, _) => Op::Temporal(Temporal::Historically, self.window_of(b)),
            Node::Once(b, _) => Op::Temporal(Temporal::Once, self.window_of(b)),
            Node::Until(b, ..) => Op::Temporal2(Temporal2::Until, self.window_of(b)),
            Node::Since(b, ..) => Op::Temporal2(Temporal2::Since, self.window_of(b)),
        };
        let mut operands = node.operands().map(|p| self.terms.len() + p);
        (op, [(); 2].map(|()| operands.next().unwrap_or(0)))
    }
}

//! Parts of a DAG as short text, for messages and reports.

use crate::{
    Window,
    ast::{
        Connective, ExprId, Op, Past, Prefix, Temporal, Temporal2,
        print::{Expressions, Extent, print},
    },
    dag::{BinaryOp, Bounds, Dag, Node, NodeId, PastOp, SignalKind, Term, TermId, UnaryOp},
    text::duration,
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
        let tick = self.timing.tick();
        Window {
            start: bounds.start.saturating_mul(tick),
            end: bounds.end.map(|end| end.saturating_mul(tick)),
        }
    }

    fn signal_op(&self, signal: usize) -> Op {
        let signal = &self.signals[signal];
        let op = if signal.is_derived {
            Op::Verbatim
        } else {
            Op::Name
        };
        op(signal.name.as_str().into())
    }

    fn constant_op(&self, value: f64) -> Op {
        // The shortest digits that name the `f32`, not those of its exact value.
        let short = self
            .single_precision
            .then(|| (value as f32).to_string().parse().ok());
        Op::number(short.flatten().unwrap_or(value))
    }

    /// The name of the constant that side `side` of the condition `test` is, if it is a state, a
    /// Boolean or a text.
    fn label(&self, test: TermId, side: usize) -> Option<Op> {
        let sides: Vec<TermId> = self.terms[test].operands().collect();
        let Term::Const(code) = self.terms[sides[side]] else {
            return None;
        };
        let kind = &self.signals[self.signal_behind(sides[1 - side])?].kind;
        let label = kind.label(code)?.into();
        Some(match kind {
            SignalKind::Text(_) => Op::Text(label),
            SignalKind::Bool => Op::Verbatim(label),
            _ => Op::Name(label),
        })
    }

    /// The operand and the nanoseconds of `rate`, if `change / seconds` is what it was lowered to.
    fn rate(&self, change: TermId, seconds: TermId) -> Option<(TermId, i64)> {
        let Term::Binary(BinaryOp::Sub, x, earlier) = self.terms[change] else {
            return None;
        };
        let Term::Past(PastOp::Ago, operand, ticks) = self.terms[earlier] else {
            return None;
        };
        let nanos = ticks.saturating_mul(self.timing.tick());
        let divisor = Term::Const(self.rounded(duration::seconds(nanos)));
        (operand == x && self.terms[seconds] == divisor).then_some((x, nanos))
    }

    fn term_expression(&self, id: TermId) -> (Op, Vec<ExprId>) {
        let mut operands: Vec<ExprId> = self.terms[id].operands().collect();
        let op = match self.terms[id] {
            Term::Const(value) => self.constant_op(value),
            Term::Signal(signal) | Term::Half(signal, _) => self.signal_op(signal),
            Term::Since(op, ..) => Op::Past(Past::Kernel(op), 0),
            Term::Sampled(signal) => {
                Op::Verbatim(format!("sampled({})", self.signals[signal].name).into())
            }
            Term::Age(signal) => Op::Verbatim(format!("age({})", self.signals[signal].name).into()),
            Term::Param(param) => Op::Variable(self.params[param].name.as_str().into()),
            Term::Unary(UnaryOp::Not, _) => Op::Prefix(Prefix::Not),
            Term::Unary(op, _) => Op::Unary(op),
            Term::Binary(BinaryOp::And, ..) => Op::Connective(Connective::And),
            Term::Binary(BinaryOp::Or, ..) => Op::Connective(Connective::Or),
            Term::Binary(BinaryOp::Holds(comparison), ..) => {
                for side in (0..2).filter(|&side| self.label(id, side).is_some()) {
                    operands[side] = self.terms.len() + self.nodes.len() + 2 * id + side;
                }
                Op::Compare(comparison)
            }
            Term::Binary(op, x, y) => match self.rate(x, y).filter(|_| op == BinaryOp::Div) {
                Some((x, nanos)) => return (Op::Past(Past::Rate, nanos), vec![x]),
                None => Op::Binary(op),
            },
            Term::If(..) => Op::If,
            Term::Past(op, _, ticks) => {
                Op::Past(Past::Kernel(op), ticks.saturating_mul(self.timing.tick()))
            }
        };
        (op, operands)
    }
}

/// The terms come first, then the nodes, then two labels for each term.
impl Expressions for Dag {
    fn get(&self, id: ExprId) -> (Op, Vec<ExprId>) {
        let Some(node) = id.checked_sub(self.terms.len()) else {
            return self.term_expression(id);
        };
        if let Some(label) = node.checked_sub(self.nodes.len()) {
            return (
                self.label(label / 2, label % 2).unwrap_or(Op::Invalid),
                Vec::new(),
            );
        }
        let node = self.nodes[node];
        let op = match node {
            Node::Compare(comparison, l, r) => return (Op::Compare(comparison), vec![l, r]),
            Node::Const(truth) => Op::Truth(truth),
            Node::Flag(x) => return self.term_expression(x),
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
        (op, node.operands().map(|p| self.terms.len() + p).collect())
    }
}

//! Functions of the past, and events.

use super::{Lowered, Lowering, halves::Halves};
use crate::{
    ast::{Connective, ExprId, Lookback, Op, Past},
    check::Precision,
    dag::{BinaryOp, Node, PastOp, Term, TermId},
    text::duration::seconds,
};

impl Lowering<'_> {
    pub(super) fn past(&mut self, id: ExprId, past: Past, lookback: Lookback) -> Lowered {
        let expr = &self.ast.exprs[id];
        let counts_events = past == Past::Count && self.events[expr.operands[0]];
        let mut over_window = |op| {
            let x = self.argument(id, 0);
            self.over_window(id, op, x, lookback)
        };
        let term = match past {
            Past::Min => over_window(PastOp::Min),
            Past::Max => over_window(PastOp::Max),
            Past::Mean => over_window(PastOp::Mean),
            Past::Integral => over_window(PastOp::Integral),
            Past::Duration => over_window(PastOp::Duration),
            Past::Count if counts_events => over_window(PastOp::Events),
            Past::Count => over_window(PastOp::Count),
            Past::Rate => {
                let (earlier, x) = (over_window(PastOp::Ago), self.argument(id, 0));
                let Lookback::Nanos(nanos) = lookback else {
                    unreachable!("the checks leave a time here");
                };
                let change = self.graph.term(Term::Binary(BinaryOp::Sub, x, earlier));
                let time = self.graph.constant(seconds(nanos));
                self.graph.term(Term::Binary(BinaryOp::Div, change, time))
            }
            Past::Previous | Past::Ago | Past::Held => {
                let x = self.argument(id, 0);
                let first = expr.first().map(|index| match self.scope.tests.get(&id) {
                    Some(&[_, Some(code)]) => self.graph.constant(code),
                    _ => self.argument(id, index),
                });
                self.earlier(id, x, first)
            }
            Past::TimeSince => {
                let p = self.argument(id, 0);
                self.graph.time_since(p)
            }
            Past::Elapsed => self.graph.elapsed(),
            Past::Age => self.graph.term(Term::Age(self.signal_in(id))),
            Past::Sampled => self.graph.term(Term::Sampled(self.signal_in(id))),
            Past::Changed if self.precision(expr.operands[0]) == Precision::Wide => {
                let halves = self.halves(expr.operands[0]);
                self.graph.changed_halves(halves)
            }
            Past::Changed => {
                let x = self.argument(id, 0);
                self.graph.changed(x)
            }
        };
        match expr.op.is_event() {
            true => Lowered::Node(self.graph.node(Node::Flag(term))),
            false => Lowered::Term(term),
        }
    }

    /// `op` of `x`, over the window of the function `id`.
    fn over_window(&mut self, id: ExprId, op: PastOp, x: TermId, lookback: Lookback) -> TermId {
        let term = match lookback {
            Lookback::None => Term::Past(op, x, 1),
            Lookback::Nanos(nanos) => Term::Past(op, x, nanos / self.graph.dag.timing.tick()),
            Lookback::Since => Term::Since(op, x, self.argument(id, 1)),
            Lookback::Ever => return self.graph.ever(op, x),
        };
        self.graph.term(term)
    }

    /// The expression `id`, which is `previous`, `ago` or `held`, of `x`.
    fn earlier(&mut self, id: ExprId, x: TermId, first: Option<TermId>) -> TermId {
        match (&self.ast.exprs[id].op, first) {
            (Op::Past(Past::Held, _), _) => {
                let p = self.argument(id, 1);
                self.graph.held(x, p, first)
            }
            (&Op::Past(Past::Ago, lookback), _) => self.over_window(id, PastOp::Ago, x, lookback),
            (_, Some(first)) => self.graph.previous_or(x, first),
            (_, None) => self.graph.term(Term::Past(PastOp::Previous, x, 1)),
        }
    }

    /// The signal that an expression is, or that it takes.
    fn signal_in(&self, id: ExprId) -> usize {
        match self.lowered[*self.ast.exprs[id].operands.first().unwrap_or(&id)] {
            Some(Lowered::Signal(signal)) => signal,
            _ => unreachable!("the checks leave a signal here"),
        }
    }

    /// Whether an expression, whose operands are lowered, holds for single ticks.
    pub(super) fn is_event(&self, id: ExprId) -> bool {
        let expr = &self.ast.exprs[id];
        let mut operands = expr.operands.iter().map(|&p| self.events[p]);
        match &expr.op {
            Op::Connective(Connective::And) => operands.any(|it| it),
            Op::Connective(Connective::Or) => operands.all(|it| it),
            op => op.is_event() || self.events[self.scope.value(id)],
        }
    }

    pub(super) fn precision(&self, id: ExprId) -> Precision {
        (self.precisions.as_ref()).map_or(Precision::Rounded, |all| all[id])
    }

    /// Those of a constant, or of a wide expression that has been split.
    pub(super) fn halves(&mut self, id: ExprId) -> Halves {
        match self.precision(id) {
            Precision::Constant(value) => self.graph.halves_of_constant(value),
            _ => self.wide[&self.scope.value(id)],
        }
    }

    /// The halves of a wide expression, whose operands have theirs.
    pub(super) fn split(&mut self, id: ExprId) -> Halves {
        let expr = &self.ast.exprs[id];
        let Some(&x) = expr.operands.first() else {
            return self.graph.halves_of_signal(self.signal_in(id));
        };
        let x = self.halves(x);
        let first = expr.first().map(|it| self.halves(expr.operands[it]));
        [0, 1].map(|half| self.earlier(id, x[half], first.map(|it| it[half])))
    }
}

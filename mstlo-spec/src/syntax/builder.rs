//! The grammar's actions for expressions: they add to the AST, and report what the grammar was lenient about.

use std::{collections::BTreeSet, sync::Arc};

use super::{functions, lexer::Docs, literal};
use crate::{
    Code, Diagnostic, Window,
    ast::{Ast, Expr, ExprId, Op, Prefix, Shorthand, Temporal, Temporal2, print::excerpt},
    dag::{Comparison, UnaryOp},
    text::{diagnostic::brief, report::Report, source::Span},
    times::Times,
};

pub(crate) struct WrittenWindow {
    pub span: Span,
    pub start: Option<ExprId>,
    pub end: Option<ExprId>,
    pub is_half_open: bool,
}

pub(crate) struct Builder<'a> {
    pub(super) text: &'a str,
    pub(super) docs: Docs,
    /// The names of all patterns, which may be defined after their uses.
    pub(super) patterns: BTreeSet<String>,
    pub(super) ast: Ast,
    /// The first expression of the statement that is being read.
    pub(super) statement_start: ExprId,
    pub(super) report: &'a mut Report,
}

impl<'a> Builder<'a> {
    pub(super) fn text_at(&self, span: Span) -> &'a str {
        &self.text[span.range()]
    }

    pub(super) fn span_of(&self, id: ExprId) -> Span {
        self.ast.exprs[id].span
    }

    fn push(&mut self, op: Op, operands: Vec<ExprId>, span: Span, head: Span) -> ExprId {
        self.ast.exprs.push(Expr::new(op, operands, span, head));
        self.ast.exprs.len() - 1
    }

    pub(super) fn or_report<T>(&mut self, result: Result<T, Diagnostic>, span: Span) -> Option<T> {
        result.map_err(|error| self.report.add(error.at(span))).ok()
    }

    pub fn leaf(&mut self, op: Op, span: Span) -> ExprId {
        self.push(op, Vec::new(), span, span)
    }

    pub fn number(&mut self, digits: Span, unit: Option<Span>, is_time: bool) -> ExprId {
        let span = digits.to(unit.unwrap_or(digits));
        let unit = unit.map(|unit| self.text_at(unit));
        let op = self.or_report(literal::quantity(self.text_at(digits), unit, is_time), span);
        self.leaf(op.unwrap_or(Op::Invalid), span)
    }

    pub fn quoted_text(&mut self, span: Span) -> ExprId {
        let text = self.or_report(literal::text(self.text_at(span)), span);
        self.leaf(text.map_or(Op::Invalid, |text| Op::Text(text.into())), span)
    }

    pub fn state(&mut self, owner: Span, state: Span) -> ExprId {
        let names = self.name_at(owner).zip(self.name_at(state));
        let op = names.map_or(Op::Invalid, |(owner, state)| Op::State(owner, state));
        self.leaf(op, owner.to(state))
    }

    pub(super) fn name_at(&mut self, span: Span) -> Option<Arc<str>> {
        self.or_report(literal::name(self.text_at(span)), span)
            .map(Arc::from)
    }

    pub fn name(&mut self, span: Span) -> ExprId {
        let op = self.name_at(span).map_or(Op::Invalid, Op::Name);
        self.leaf(op, span)
    }

    pub fn variable(&mut self, span: Span) -> ExprId {
        let op = self.name_at(span).map_or(Op::Invalid, Op::Variable);
        self.leaf(op, span)
    }

    pub fn shorthand(&mut self, shorthand: Shorthand, operands: Vec<ExprId>, span: Span) -> ExprId {
        self.push(Op::Shorthand(shorthand), operands, span, span)
    }

    pub fn since(&mut self, head: Span, p: ExprId) -> ExprId {
        self.prefix(Op::Since, head, p)
    }

    pub fn parenthesised(&mut self, id: ExprId, span: Span) -> ExprId {
        self.ast.exprs[id].span = span;
        id
    }

    /// Whether an infix operator has no parentheses of its own.
    fn is_bare(&self, id: ExprId) -> bool {
        let expr = &self.ast.exprs[id];
        (expr.operands.first()).is_some_and(|&first| self.span_of(first).start == expr.span.start)
    }

    pub fn logical_prefix(&mut self, (prefix, head): (Prefix, Span), p: ExprId) -> ExprId {
        let operand = &self.ast.exprs[p];
        if prefix != Prefix::Not
            && matches!(operand.op, Op::Compare(_) | Op::Chain(_))
            && self.is_bare(p)
            && self.text_at(operand.span).starts_with('(')
        {
            let (word, whole) = (self.text_at(head), excerpt(&self.ast, p));
            let note = Code::PrevOfComparison.with(format!(
                "this means `{word} ({whole})`: `{word}` takes the whole comparison"
            ));
            self.ast.notes.push(note.at(head).help(format!(
                "a number at the row before is `previous(x)`; if this is what you mean, write `{word} ({whole})`"
            )));
        }
        self.prefix(Op::Prefix(prefix), head, p)
    }

    fn prefix(&mut self, op: Op, head: Span, operand: ExprId) -> ExprId {
        self.push(op, vec![operand], head.to(self.span_of(operand)), head)
    }

    pub fn infix(&mut self, op: Op, head: Span, left: ExprId, right: ExprId) -> ExprId {
        let span = self.span_of(left).to(self.span_of(right));
        self.push(op, vec![left, right], span, head)
    }

    pub fn negate(&mut self, sign: Span, id: ExprId) -> ExprId {
        let expr = &mut self.ast.exprs[id];
        let Op::Number(bits) = expr.op else {
            return self.prefix(Op::Unary(UnaryOp::Neg), sign, id);
        };
        expr.op = Op::number(-f64::from_bits(bits));
        expr.span = sign.to(expr.span);
        id
    }

    pub fn chain(
        &mut self,
        (link, head): (Comparison, Span),
        left: ExprId,
        right: ExprId,
    ) -> ExprId {
        let direction = |comparison| match comparison {
            Comparison::Lt | Comparison::Le => Some(true),
            Comparison::Gt | Comparison::Ge => Some(false),
            Comparison::Eq | Comparison::Ne => None,
        };
        let before = &self.ast.exprs[left];
        let goes_on = matches!(before.op, Op::Compare(last) | Op::Chain(last)
            if direction(last).is_some() && direction(last) == direction(link));
        if !goes_on && !self.report.is_full() {
            let middle = brief(self.text_at(self.span_of(before.operands[1])));
            let split = format!(
                "write two comparisons: `{} && {middle} {} {}`",
                brief(self.text_at(before.span)),
                self.text_at(head),
                brief(self.text_at(self.span_of(right))),
            );
            let error = Code::Syntax.with("a chain of comparisons must only rise, or only fall");
            self.report.add(error.at(head).help(split));
        }
        self.infix(Op::Chain(link), head, left, right)
    }

    pub fn temporal(
        &mut self,
        (op, at): (Temporal, Span),
        window: Option<WrittenWindow>,
        p: ExprId,
    ) -> ExprId {
        let id = self.prefix(Op::Temporal(op, Window::UNBOUNDED), at, p);
        self.with_window(id, window)
    }

    pub fn temporal2(
        &mut self,
        (op, at): (Temporal2, Span),
        window: Option<WrittenWindow>,
        p: ExprId,
        q: ExprId,
    ) -> ExprId {
        let right = &self.ast.exprs[q];
        if matches!(right.op.bare(), Op::Temporal2(..)) && self.is_bare(q) {
            let (first, second) = (self.text_at(at), brief(self.text_at(right.head)));
            let note = Code::GroupsRight.with(format!(
                "this groups to the right, as `p {first} (q {second} r)`"
            ));
            let help =
                "some other tools group to the left; write parentheses to say which you mean";
            self.ast.notes.push(note.at(right.head).help(help));
        }
        let id = self.infix(Op::Temporal2(op, Window::UNBOUNDED), at, p, q);
        self.with_window(id, window)
    }

    fn with_window(&mut self, id: ExprId, window: Option<WrittenWindow>) -> ExprId {
        let Some(window) = window else {
            return id;
        };
        self.ast.exprs[id].head.end = window.span.end;
        let times = match (window.start, window.end) {
            (Some(start), Some(end)) => [start, end],
            (start, end) => {
                let bound = start
                    .or(end)
                    .map_or("5".to_owned(), |id| excerpt(&self.ast, id));
                let error = Code::Syntax.with("a window needs both its bounds").help(format!(
                    "write `[0, {bound}]` for up to that time, or `[{bound}, inf]` for from then on"
                ));
                self.report.add(error.at(window.span));
                let (Op::Temporal(_, own) | Op::Temporal2(_, own)) = &mut self.ast.exprs[id].op
                else {
                    unreachable!("only these have windows");
                };
                *own = Window::HARMLESS;
                return id;
            }
        };
        self.with_times(id, &times, window.is_half_open)
    }

    pub(super) fn is_literal(&self, id: ExprId) -> bool {
        matches!(
            self.ast.exprs[id].op,
            Op::Number(_) | Op::Time(_) | Op::Invalid
        )
    }

    /// Gives an operator its times: at once if they are literals, or else when names are known.
    fn with_times(&mut self, id: ExprId, times: &[ExprId], is_half_open: bool) -> ExprId {
        let expr = &mut self.ast.exprs[id];
        let op = Box::new(expr.op.clone());
        expr.op = Op::Untimed { op, is_half_open };
        expr.operands.extend(times);
        if !is_half_open && times.iter().all(|&time| self.is_literal(time)) {
            for time in Times::default().settle(&mut self.ast, id, self.report) {
                self.ast.exprs[time].op = Op::Invalid;
            }
        }
        id
    }

    /// Whether the arguments that are written `a: b` are those that the function takes so.
    fn check_pairs(&mut self, function: &Op, arguments: &[ExprId]) -> bool {
        let exprs = &self.ast.exprs;

        let fits = |index: usize, id: ExprId| match function {
            Op::Shorthand(Shorthand::Lookup) => exprs[id].op.is_pair() == (index > 0),
            _ if !exprs[id].op.is_pair() => true,
            Op::Shorthand(_) => exprs[exprs[id].operands[0]].op == Op::Shorthand(Shorthand::In),
            _ => false,
        };
        let misfit = (0..).zip(arguments).find(|&(index, &id)| !fits(index, id));
        if let Some((_, &id)) = misfit {
            let error = functions::misplaced_pair(function);
            self.report.add(error.at(exprs[id].span));
        }
        misfit.is_none()
    }

    pub fn call(&mut self, head: Span, mut arguments: Vec<ExprId>, end: usize) -> ExprId {
        let span = Span::new(head.start, end);
        let Some(name) = self.name_at(head) else {
            return self.leaf(Op::Invalid, span);
        };
        let function = match self.patterns.contains(&*name) {
            true => Ok(Op::Call(name)),
            false => functions::find(&name, arguments.len(), &self.patterns),
        };
        let function = self.or_report(function, head);
        match function.filter(|op| self.check_pairs(op, &arguments)) {
            // The arguments stay its operands, so that a loop's variable is not taken for a signal.
            None => self.push(Op::Invalid, arguments, span, head),
            Some(op @ Op::Past(past, _)) if past.takes_time() => {
                let times = arguments.split_off(1);
                let id = self.push(op, arguments, span, head);
                self.with_times(id, &times, false)
            }
            Some(op @ Op::Binary(_)) => {
                let join = |left, &right| self.push(op.clone(), vec![left, right], span, head);
                arguments[1..].iter().fold(arguments[0], join)
            }
            Some(op) => self.push(op, arguments, span, head),
        }
    }
}

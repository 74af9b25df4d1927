//! The grammar's actions: they add to the AST, and report what the grammar was lenient about.

use std::sync::Arc;

use super::{
    lexer::{Docs, number_length},
    literal,
    token::{Kind, Token},
    unexpected::nearest_operator,
};
use crate::{
    Diagnostic, Window,
    ast::{Ast, Declared, Expr, ExprId, Op, Prefix, Setting, Temporal, Temporal2},
    dag::{BinaryOp, Comparison, UnaryOp},
    diagnostic::{Report, brief},
    duration, nearest_name,
    print::symbol,
    source::Span,
    window::negative_bound,
};

const FUNCTIONS: [Op; 6] = [
    Op::Unary(UnaryOp::Abs),
    Op::Unary(UnaryOp::Sqrt),
    Op::Binary(BinaryOp::Min),
    Op::Binary(BinaryOp::Max),
    Op::Prefix(Prefix::Rise),
    Op::Prefix(Prefix::Fall),
];

/// Stands in for a window with a mistake; no later check objects to it.
const HARMLESS_WINDOW: Window = Window {
    start: 0,
    end: Some(0),
};
/// Likewise for a period: every window holds a tick of it.
const HARMLESS_PERIOD: i64 = 1;

/// What stands where a time belongs.
#[derive(Clone, Copy)]
pub(crate) enum Bound {
    Literal {
        span: Span,
        negative: bool,
        number: Span,
        unit: Option<Span>,
    },
    Named(Span),
}

pub(crate) type WrittenWindow = (Window, Span);

pub(crate) struct Builder<'a> {
    pub(super) text: &'a str,
    pub(super) docs: Docs,
    pub(super) ast: Ast,
    pub(super) report: &'a mut Report,
}

/// Expressions.
impl<'a> Builder<'a> {
    fn text_at(&self, span: Span) -> &'a str {
        &self.text[span.range()]
    }

    fn span_of(&self, id: ExprId) -> Span {
        self.ast.exprs[id].span
    }

    fn push(&mut self, op: Op, operands: [ExprId; 2], span: Span, head: Span) -> ExprId {
        self.ast.exprs.push(Expr {
            op,
            operands,
            span,
            head,
        });
        self.ast.exprs.len() - 1
    }

    fn or_report<T>(&mut self, result: Result<T, Diagnostic>, span: Span) -> Option<T> {
        result.map_err(|error| self.report.add(error.at(span))).ok()
    }

    pub fn leaf(&mut self, op: Op, span: Span) -> ExprId {
        self.push(op, [0, 0], span, span)
    }

    pub fn number(&mut self, span: Span) -> ExprId {
        let value = self.or_report(literal::number(self.text_at(span)), span);
        self.leaf(value.map_or(Op::Invalid, Op::number), span)
    }

    fn name_at(&mut self, span: Span) -> Option<Arc<str>> {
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

    pub fn parenthesised(&mut self, id: ExprId, span: Span) -> ExprId {
        self.ast.exprs[id].span = span;
        id
    }

    pub fn prefix(&mut self, op: Op, head: Span, operand: ExprId) -> ExprId {
        self.push(op, [operand, 0], head.to(self.span_of(operand)), head)
    }

    pub fn infix(&mut self, op: Op, head: Span, left: ExprId, right: ExprId) -> ExprId {
        self.push(
            op,
            [left, right],
            self.span_of(left).to(self.span_of(right)),
            head,
        )
    }

    pub fn negate(&mut self, sign: Span, id: ExprId) -> ExprId {
        let expr = &mut self.ast.exprs[id];
        let Op::Number(bits) = expr.op else {
            return self.prefix(Op::Unary(UnaryOp::Neg), sign, id);
        };
        expr.op = Op::number(-f64::from_bits(bits));
        expr.span = sign.to(expr.span);
        expr.head = expr.span;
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
            let error = Diagnostic::error("a chain of comparisons must only rise, or only fall");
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
        let (window, end) = window.unwrap_or((Window::UNBOUNDED, at));
        self.prefix(Op::Temporal(op, window), at.to(end), p)
    }

    pub fn temporal2(
        &mut self,
        (op, at): (Temporal2, Span),
        window: Option<WrittenWindow>,
        p: ExprId,
        q: ExprId,
    ) -> ExprId {
        let (window, end) = window.unwrap_or((Window::UNBOUNDED, at));
        self.infix(Op::Temporal2(op, window), at.to(end), p, q)
    }

    pub fn call(&mut self, head: Span, arguments: Vec<ExprId>, end: usize) -> ExprId {
        let (name, span) = (self.text_at(head), Span::new(head.start, end));
        let function = FUNCTIONS.into_iter().find(|op| symbol(op) == name);
        let error = match (function, arguments.as_slice()) {
            (Some(op), &[only]) if op.arity() == 1 => return self.push(op, [only, 0], span, head),
            (Some(op), [first, rest @ ..]) if op.arity() == 2 && !rest.is_empty() => {
                let join = |left, &right| self.push(op.clone(), [left, right], span, head);
                return rest.iter().fold(*first, join);
            }
            (Some(op), _) => {
                let (wanted, example) = match op {
                    Op::Binary(_) => ("two or more numbers", "x, y"),
                    Op::Prefix(_) => ("one formula", "x > 0"),
                    _ => ("one number", "x"),
                };
                Diagnostic::error(format!(
                    "`{name}` takes {wanted}, but is given {}",
                    arguments.len()
                ))
                .help(format!("write it like `{name}({example})`"))
            }
            (None, _) => unknown_function(name),
        };
        self.report.add(error.at(head));
        self.leaf(Op::Invalid, span)
    }
}

fn unknown_function(name: &str) -> Diagnostic {
    const KNOWN: &str = "the functions are `abs`, `sqrt`, `min`, `max`, `rise` and `fall`";
    let meant = nearest_name(name, FUNCTIONS.iter().map(symbol)).or(nearest_operator(name));
    Diagnostic::error(format!("unknown function `{}`", brief(name))).help(match meant {
        Some(meant) => format!("did you mean `{meant}`? ({KNOWN})"),
        None => KNOWN.to_owned(),
    })
}

/// Times.
impl Builder<'_> {
    /// Nanoseconds, or `None` for `inf`. `negative` words the error for a sign.
    fn time(
        &self,
        bound: Bound,
        negative: impl FnOnce() -> Diagnostic,
    ) -> Result<Option<i64>, Diagnostic> {
        let (span, number, unit) = match bound {
            Bound::Named(span) => {
                let error =
                    Diagnostic::error(format!("`{}` is not a time", brief(self.text_at(span))));
                return Err(error.at(span).help(
                    "times are fixed with the spec: write a literal such as `5`, `20ms` or `inf`",
                ));
            }
            Bound::Literal {
                span,
                negative: true,
                ..
            } => return Err(negative().at(span)),
            Bound::Literal {
                span, number, unit, ..
            } => (span, self.text_at(number), unit),
        };
        if literal::is_infinity(number) && unit.is_none() {
            return Ok(None);
        }
        let (digits, suffix) = number.split_at(number_length(number));
        let unit = match unit {
            Some(unit) if suffix.is_empty() => self.text_at(unit),
            Some(unit) => {
                let error = Diagnostic::error(format!(
                    "unexpected `{}` after a time",
                    brief(self.text_at(unit))
                ));
                return Err(error
                    .at(unit)
                    .help("a time is one number and one unit, such as `90s`"));
            }
            None => suffix,
        };
        duration::nanos(digits, unit)
            .map(Some)
            .map_err(|error| error.at(span))
    }

    pub fn window(
        &mut self,
        span: Span,
        start: Option<Bound>,
        end: Option<Bound>,
    ) -> WrittenWindow {
        let mut time = |bound: Option<Bound>| {
            let time = self.time(bound?, negative_bound);
            Some(time.map_err(|error| self.report.add(error)))
        };
        let window = match (time(start), time(end)) {
            (Some(Err(())), _) | (_, Some(Err(()))) => return (HARMLESS_WINDOW, span),
            (Some(Ok(Some(start))), Some(Ok(end))) => Window::checked(start, end),
            (Some(Ok(None)), Some(_)) => Err(Diagnostic::error("a window cannot start at `inf`")
                .help("only its end may be infinite: `[0, inf]`")),
            (start, end) => {
                let known = start.or(end).and_then(|time| time.ok()?);
                let bound =
                    known.map_or("5".to_owned(), |time| duration::AsBound(time).to_string());
                Err(Diagnostic::error("a window needs both its bounds").help(format!(
                    "write `[0, {bound}]` for up to that time, or `[{bound}, inf]` for from then on"
                )))
            }
        };
        (
            self.or_report(window, span).unwrap_or(HARMLESS_WINDOW),
            span,
        )
    }

    /// The time of a `period` or `min_gap` statement.
    fn spacing(&mut self, keyword: Span, bound: Bound) -> i64 {
        let name = self.text_at(keyword);
        let (Bound::Literal { span, .. } | Bound::Named(span)) = bound;
        let out_of_range = || {
            Diagnostic::error(format!("`{name}` must be finite and more than zero"))
                .at(span)
                .help(format!("write it like `{name} 10ms;`"))
        };
        let error = match self.time(bound, out_of_range) {
            Ok(Some(nanos @ 1..)) => return nanos,
            Ok(_) => out_of_range(),
            Err(error) => error,
        };
        self.report.add(error);
        HARMLESS_PERIOD
    }
}

/// Statements.
impl Builder<'_> {
    fn declared<T>(&mut self, keyword: Span, span: Span, value: T) -> Option<Declared<T>> {
        let doc = self.docs.get(&span.start).or(self.docs.get(&keyword.start));
        let doc = doc.cloned().unwrap_or_default();
        Some(Declared {
            name: self.name_at(span)?,
            span,
            doc,
            value,
        })
    }

    pub fn formula(&mut self, root: ExprId) {
        self.ast.set_formula(root);
    }

    pub fn signals(&mut self, keyword: Span, names: Vec<Span>) {
        // Copies of the statement's doc comment must not take memory quadratic in the text.
        const MOST_SHARING_A_DOC: usize = 64;
        for (index, name) in names.into_iter().enumerate() {
            let documented = if index < MOST_SHARING_A_DOC {
                keyword
            } else {
                name
            };
            let signal = self.declared(documented, name, ());
            self.ast.signals.extend(signal);
        }
    }

    pub fn param(&mut self, keyword: Span, name: Span, value: ExprId) {
        let value = match self.ast.exprs[value].op {
            Op::Number(bits) => f64::from_bits(bits),
            Op::Invalid => 0.0,
            _ => {
                let error = Diagnostic::error("a param's value must be a plain number")
                    .help("write a literal such as `36.5`; to name an expression, use `let`");
                self.report.add(error.at(self.span_of(value)));
                0.0
            }
        };
        let param = self.declared(keyword, name, value);
        self.ast.params.extend(param);
    }

    pub fn define_let(&mut self, name: Span, value: ExprId) {
        let definition = self.declared(name, name, value);
        self.ast.lets.extend(definition);
    }

    pub fn property(&mut self, keyword: Span, name: Span, value: ExprId) {
        let property = self.declared(keyword, name, value);
        self.ast.properties.extend(property);
    }

    fn set<T>(&mut self, keyword: Span, value: T, setting: fn(&mut Ast) -> &mut Setting<T>) {
        let name = self.text_at(keyword);
        match setting(&mut self.ast) {
            Some((_, first)) => self.report.add(
                Diagnostic::error(format!("`{name}` is set twice"))
                    .at(keyword)
                    .related(*first, "first set here")
                    .help("keep one of the statements"),
            ),
            unset => *unset = Some((value, keyword)),
        }
    }

    pub fn period(&mut self, keyword: Span, value: Bound) {
        let nanos = self.spacing(keyword, value);
        self.set(keyword, nanos, |ast| &mut ast.period);
    }

    pub fn min_gap(&mut self, keyword: Span, value: Bound) {
        let nanos = self.spacing(keyword, value);
        self.set(keyword, nanos, |ast| &mut ast.min_gap);
    }

    pub fn until_closed(&mut self, keyword: Span, word: Span) {
        if self.text_at(word) != "closed" {
            let found = brief(self.text_at(word));
            let error =
                Diagnostic::error(format!("expected `closed` after `until`, found `{found}`"));
            self.report.add(
                error
                    .at(word)
                    .help("write `until closed;`, or leave the statement out"),
            );
        }
        self.set(keyword, (), |ast| &mut ast.until_closed);
    }

    pub fn number_type(&mut self, keyword: Span, word: Span) {
        let name = self.text_at(word);
        if !matches!(name, "f32" | "f64") {
            let error = Diagnostic::error(format!("unknown number type `{}`", brief(name)));
            self.report
                .add(error.at(word).help("write `number f32;` or `number f64;`"));
        }
        self.set(keyword, name == "f32", |ast| &mut ast.single_precision);
    }

    pub fn realtime(&mut self, keyword: Span) {
        self.set(keyword, (), |ast| &mut ast.realtime);
    }

    /// Keeps what a statement with a syntax error was to declare, so that its uses raise no more.
    pub(super) fn salvage(&mut self, tokens: &[Token]) {
        let keyword = tokens[0];
        let mut names = tokens
            .iter()
            .filter(|token| token.kind == Kind::Name)
            .map(|token| token.span);
        match keyword.kind {
            Kind::Signal => self.signals(keyword.span, names.collect()),
            Kind::Period => {
                self.ast
                    .period
                    .get_or_insert((HARMLESS_PERIOD, keyword.span));
            }
            Kind::Param | Kind::Let => {
                let Some(name) = names.next().filter(|&name| name == tokens[1].span) else {
                    return;
                };
                let value = self.leaf(Op::Invalid, name);
                match keyword.kind {
                    Kind::Param => self.param(keyword.span, name, value),
                    _ => self.define_let(name, value),
                }
            }
            _ => {}
        }
    }
}

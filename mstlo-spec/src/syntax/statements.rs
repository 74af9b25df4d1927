//! The grammar's actions for whole statements.

use std::collections::HashSet;

use super::{
    builder::Builder,
    token::{Kind, Token},
};
use crate::{
    Code,
    ast::{
        Ast, Declared, Definition, ExprId, Op, Pattern, Setting, Shorthand, SignalType, Spacing,
    },
    text::{diagnostic::brief, source::Span},
    times::Times,
};

/// Stands in for a period with a mistake: every window holds a tick of it.
const HARMLESS_PERIOD: Spacing = Spacing {
    nanos: 1,
    written: None,
};

/// One name of a `signal` statement.
pub(crate) struct WrittenSignal {
    pub name: Span,
    pub indices: Option<ExprId>,
    pub kind: Option<Span>,
}

impl Builder<'_> {
    pub(super) fn declared<T>(
        &mut self,
        keyword: Span,
        span: Span,
        value: T,
    ) -> Option<Declared<T>> {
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

    pub fn signals(&mut self, keyword: Span, names: Vec<WrittenSignal>) {
        // Copies of the statement's doc comment must not take memory quadratic in the text.
        const MOST_SHARING_A_DOC: usize = 64;
        for (index, it) in names.into_iter().enumerate() {
            let shares_doc = index < MOST_SHARING_A_DOC;
            let value = SignalType {
                kind: it.kind.and_then(|kind| self.declared(kind, kind, ())),
                indices: it.indices,
                element: None,
            };
            let signal = self.declared(if shares_doc { keyword } else { it.name }, it.name, value);
            self.ast.signals.extend(signal);
        }
    }

    pub fn param(&mut self, keyword: Span, name: Span, value: ExprId) {
        let value = match self.ast.exprs[value].op {
            Op::Number(bits) => f64::from_bits(bits),
            Op::Invalid => 0.0,
            _ => {
                let error = Code::NotConstant
                    .with("a param's value must be a plain number")
                    .help("write a literal such as `36.5`; to name an expression, use `let`");
                self.report.add(error.at(self.span_of(value)));
                0.0
            }
        };
        let param = self.declared(keyword, name, value);
        self.ast.params.extend(param);
    }

    pub fn define_enum(&mut self, keyword: Span, name: Span, written: Vec<(Span, Option<ExprId>)>) {
        let (mut states, mut next) = (Vec::new(), 0.0);
        for (state, value) in written {
            let code = match value.map(|id| &self.ast.exprs[id].op) {
                Some(Op::Number(bits)) => f64::from_bits(*bits),
                None | Some(Op::Invalid) => next,
                Some(_) => f64::NAN,
            };
            if f64::from(code as i32) == code {
                next = code;
            } else {
                let error = Code::BadNumber
                    .with("a state's code must be a whole number that fits 32 bits")
                    .help("write a literal, as in `Manual = 7`");
                self.report
                    .add(error.at(value.map_or(state, |id| self.span_of(id))));
            }
            states.extend(self.declared(state, state, next as i32));
            next += 1.0;
        }
        let declared = self.declared(keyword, name, states);
        self.ast.enums.extend(declared);
    }

    pub fn define(&mut self, name: Span, root: ExprId, is_const: bool) {
        let definition = self.declared(name, name, Definition { root, is_const });
        self.ast.lets.extend(definition);
    }

    /// Makes a pattern of all the expressions of this statement.
    pub fn pattern(&mut self, name: Span, arguments: Vec<Span>) {
        let word = self.text_at(name);
        if matches!(word, "G" | "F" | "H" | "O") {
            let error = Code::Syntax.with(format!("`{word}(…)` is a temporal operator"));
            self.report
                .add(error.at(name).help("give the pattern another name"));
        }
        let arguments = arguments
            .into_iter()
            .filter_map(|it| self.declared(it, it, ()));
        let pattern = Pattern {
            arguments: arguments.collect(),
            body: self.statement_start..self.ast.exprs.len(),
        };
        let pattern = self.declared(name, name, pattern);
        self.ast.patterns.extend(pattern);
    }

    pub fn property(&mut self, keyword: Span, name: Span, value: ExprId) {
        let property = self.declared(keyword, name, value);
        self.ast.properties.extend(property);
    }

    pub fn family(&mut self, keyword: Span, name: Span, each: ExprId, formula: ExprId) {
        let family = self.infix(Op::Shorthand(Shorthand::Pair), name, each, formula);
        self.property(keyword, name, family);
    }

    fn set<T>(&mut self, keyword: Span, value: T, setting: fn(&mut Ast) -> &mut Setting<T>) {
        let name = self.text_at(keyword);
        match setting(&mut self.ast) {
            Some((_, first)) => {
                let error = Code::Duplicate.with(format!("`{name}` is set twice"));
                let error = error.at(keyword).related(*first, "first set here");
                self.report.add(error.help("keep one of the statements"));
            }
            unset => *unset = Some((value, keyword)),
        }
    }

    fn spacing(&mut self, keyword: Span, value: ExprId) -> Spacing {
        if !self.is_literal(value) {
            return Spacing {
                written: Some(value),
                ..HARMLESS_PERIOD
            };
        }
        let nanos = Times::default().spacing(&self.ast, self.text_at(keyword), value, self.report);
        self.ast.exprs.truncate(value);
        Spacing {
            nanos,
            written: None,
        }
    }

    pub fn period(&mut self, keyword: Span, value: ExprId) {
        let spacing = self.spacing(keyword, value);
        self.set(keyword, spacing, |ast| &mut ast.period);
    }

    pub fn min_gap(&mut self, keyword: Span, value: ExprId) {
        let spacing = self.spacing(keyword, value);
        self.set(keyword, spacing, |ast| &mut ast.min_gap);
    }

    pub fn until_closed(&mut self, keyword: Span, word: Span) {
        if self.text_at(word) != "closed" {
            let found = brief(self.text_at(word));
            let error =
                Code::Syntax.with(format!("expected `closed` after `until`, found `{found}`"));
            let help = "write `until closed;`, or leave the statement out";
            self.report.add(error.at(word).help(help));
        }
        self.set(keyword, (), |ast| &mut ast.until_closed);
    }

    pub fn number_type(&mut self, keyword: Span, word: Span) {
        let name = self.text_at(word);
        if !matches!(name, "f32" | "f64") {
            let error = Code::Syntax.with(format!("unknown number type `{}`", brief(name)));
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
        let is_pattern = matches!(keyword.kind, Kind::Let | Kind::Const)
            && matches!(tokens, [_, name, open, ..] if (name.kind, open.kind) == (Kind::Name, Kind::OpenParen));
        let has = |kind| tokens.iter().any(|token| token.kind == kind);
        // A pattern's arguments, a loop's variable and an array's name are not to be taken for signals.
        if is_pattern || has(Kind::In) || has(Kind::OpenIndex) {
            self.ast.exprs.truncate(self.statement_start);
        }
        let names = tokens.windows(2).filter(|pair| pair[1].kind == Kind::Name);
        let names = names.filter(|pair| !matches!(pair[0].kind, Kind::Colon | Kind::OpenIndex));
        let mut names = names.map(|pair| pair[1].span).peekable();
        let name = names.peek().copied().filter(|&name| name == tokens[1].span);
        match (keyword.kind, name) {
            (Kind::Signal, _) => {
                let arrays = tokens
                    .windows(2)
                    .filter(|pair| pair[1].kind == Kind::OpenIndex);
                let arrays: HashSet<Span> = arrays.map(|pair| pair[0].span).collect();
                let names = names.map(|name| WrittenSignal {
                    name,
                    indices: arrays.contains(&name).then(|| self.leaf(Op::Invalid, name)),
                    kind: None,
                });
                let names = names.collect();
                self.signals(keyword.span, names);
            }
            (Kind::Period, _) if self.ast.period.is_none() => {
                self.ast.period = Some((HARMLESS_PERIOD, keyword.span));
            }
            (Kind::Enum, Some(name)) => {
                let states = names.skip(1).map(|state| (state, None));
                self.define_enum(keyword.span, name, states.collect());
            }
            (Kind::Param, Some(name)) => {
                let value = self.leaf(Op::Invalid, name);
                self.param(keyword.span, name, value);
            }
            (Kind::Let | Kind::Const, Some(name)) => {
                let value = self.leaf(Op::Invalid, name);
                self.define(name, value, false);
            }
            _ => {}
        }
    }
}

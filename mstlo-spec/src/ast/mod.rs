//! A spec as it was written.
//!
//! Expressions sit in one flat list, operands before their users, so that nothing that walks,
//! prints or drops them needs to recurse.

pub mod print;
pub mod window;

mod blame;
mod past;

pub(crate) use past::{Lookback, Past};

use std::{collections::HashSet, ops::Range, sync::Arc};

use crate::{
    Diagnostic, Window,
    dag::{BinaryOp, Comparison, Element, UnaryOp},
    text::source::{Source, Span},
};

/// An index into [`Ast::exprs`].
pub(crate) type ExprId = usize;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Connective {
    And,
    Or,
    Implies,
    Iff,
    Xor,
}

/// An operator on one formula, with no window.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Prefix {
    Not,
    Next,
    Prev,
    Rise,
    Fall,
}

/// An operator on one formula, with a window.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Temporal {
    Globally,
    Eventually,
    Historically,
    Once,
}

/// An operator on two formulas, with a window.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Temporal2 {
    Until,
    Since,
    WeakUntil,
    Release,
}

/// A function of all the members of an array, a range or a set.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Aggregate {
    All,
    Any,
    Sum,
    Mean,
    Min,
    Max,
}

/// What stands for several expressions, or picks one of several. None is left after `elaborate`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Shorthand {
    /// `cell[i]`
    Index,
    /// `x in {a, b}`, or the `i in 0..96` of a loop.
    In,
    /// `{a, b}`
    Set,
    /// `0..96`, or `1..=96`.
    Range { has_end: bool },
    /// `a: b`: a point of `lookup`, or a loop's `In` and its body.
    Pair,
    /// Of an array, or of a loop's `Pair`.
    Aggregate(Aggregate),
    /// Of a number, and a `Pair` for each point.
    Lookup,
}

/// An expression without its operands.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Op {
    /// Stands for a mistake that has been reported.
    Invalid,
    /// The bits of an `f64`. A sign before a literal is part of it.
    Number(u64),
    Truth(bool),
    /// Nanoseconds, written with a unit.
    Time(i64),
    /// In single quotes.
    Text(Arc<str>),
    /// A signal, a `let`, a `const` or a state.
    Name(Arc<str>),
    /// `Mode::Auto`
    State(Arc<str>, Arc<str>),
    /// Prints as it stands. Only descriptions of a DAG have it.
    Verbatim(Arc<str>),
    Variable(Arc<str>),
    Unary(UnaryOp),
    Binary(BinaryOp),
    Compare(Comparison),
    /// A further link of a chain. Its first operand is the `Compare` or `Chain` before it.
    Chain(Comparison),
    Connective(Connective),
    Prefix(Prefix),
    Temporal(Temporal, Window),
    Temporal2(Temporal2, Window),
    If,
    Past(Past, Lookback),
    /// `since p`, as a window.
    Since,
    /// `x when p`, which is the value of a `measure`.
    When,
    /// The use of a pattern, until it is expanded.
    Call(Arc<str>),
    Shorthand(Shorthand),
    /// An operator whose times are still expressions. They follow its own operands.
    Untimed {
        op: Box<Op>,
        is_half_open: bool,
    },
}

impl Op {
    pub fn number(value: f64) -> Self {
        Self::Number(value.to_bits())
    }

    /// The operator itself, whether or not its times are known yet.
    pub fn bare(&self) -> &Self {
        match self {
            Self::Untimed { op, .. } => op,
            _ => self,
        }
    }

    /// Whether operand `index` is to be a formula.
    pub fn takes_formula(&self, index: usize) -> bool {
        match self {
            Self::Connective(_) | Self::Prefix(_) | Self::Temporal(..) | Self::Temporal2(..) => {
                true
            }
            Self::If | Self::Since => index == 0,
            Self::When => index == 1,
            Self::Past(past, _) => past.condition() == Some(index),
            _ => false,
        }
    }

    /// Whether this is `rise`, `fall`, `changed` or `sampled`.
    pub fn is_event(&self) -> bool {
        matches!(
            self,
            Self::Prefix(Prefix::Rise | Prefix::Fall)
                | Self::Past(Past::Changed | Past::Sampled, _)
        )
    }

    /// Whether this is `a: b`.
    pub fn is_pair(&self) -> bool {
        *self == Self::Shorthand(Shorthand::Pair)
    }

    /// Whether this is `previous`, `ago` or `held`.
    pub fn keeps_values(&self) -> bool {
        matches!(self, Self::Past(past, _) if past.keeps_values())
    }

    pub fn is_temporal(&self) -> bool {
        self.window().is_some() || matches!(self, Self::Prefix(prefix) if *prefix != Prefix::Not)
    }

    pub fn window(&self) -> Option<Window> {
        match self {
            Self::Temporal(_, window) | Self::Temporal2(_, window) => Some(*window),
            _ => None,
        }
    }

    /// Whether this is `G`, `F`, `U`, `W` or `R`, and its window has no end.
    pub fn is_unbounded_future(&self) -> bool {
        use {Temporal::*, Temporal2::*};
        matches!(
            self,
            Self::Temporal(Globally | Eventually, window) | Self::Temporal2(Until | WeakUntil | Release, window)
                if window.end.is_none()
        )
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Expr {
    pub op: Op,
    pub operands: Vec<ExprId>,
    /// All of it, with any parentheses around it.
    pub span: Span,
    /// Its operator and window, or its only token.
    pub head: Span,
    /// If it comes from a pattern's definition, the use that was expanded.
    pub site: Option<Span>,
}

impl Expr {
    pub fn new(op: Op, operands: Vec<ExprId>, span: Span, head: Span) -> Self {
        Self {
            op,
            operands,
            span,
            head,
            site: None,
        }
    }

    /// The index of the operand that gives `previous` or `held` its first value.
    pub fn first(&self) -> Option<usize> {
        match (&self.op, self.operands.len()) {
            (Op::Past(Past::Previous, _), 2) => Some(1),
            (Op::Past(Past::Held, _), 3) => Some(2),
            _ => None,
        }
    }

    /// The operands that are to be formulas.
    pub fn formula_operands(&self) -> impl Iterator<Item = ExprId> {
        let operands = self.operands.iter().enumerate();
        operands.filter_map(|(index, &operand)| self.op.takes_formula(index).then_some(operand))
    }
}

/// What a statement declares.
#[derive(Clone, Debug)]
pub(crate) struct Declared<T> {
    pub name: Arc<str>,
    /// Where the name is.
    pub span: Span,
    pub doc: String,
    pub value: T,
}

impl<T> Declared<T> {
    pub fn place(&self) -> (&str, Span) {
        (&self.name, self.span)
    }
}

/// The names that some statements declare.
pub(crate) fn names<T>(all: &[Declared<T>]) -> impl Iterator<Item = &str> {
    all.iter().map(|it| &*it.name)
}

/// A `let` or a `const`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Definition {
    pub root: ExprId,
    pub is_const: bool,
}

/// A `let` with arguments.
#[derive(Clone, Debug)]
pub(crate) struct Pattern {
    pub arguments: Vec<Declared<()>>,
    /// Its expressions; the last is its value.
    pub body: Range<ExprId>,
}

/// What a `signal` statement says of one name.
#[derive(Clone, Debug, Default)]
pub(crate) struct SignalType {
    /// The name of its type, if it has one.
    pub kind: Option<Declared<()>>,
    /// An array's length or range, until its elements are written out.
    pub indices: Option<ExprId>,
    pub element: Option<Element>,
}

/// Where a property came from in the spec as it was written.
#[derive(Clone, Debug)]
pub(crate) struct Origin {
    pub formula: ExprId,
    pub member: Option<Member>,
}

/// One property of a family.
#[derive(Clone, Debug)]
pub(crate) struct Member {
    pub family: Arc<str>,
    pub variable: Arc<str>,
    /// What the variable stands for, as text.
    pub value: Arc<str>,
}

/// What an example says of its property.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Expectation {
    /// It has no violation and no pending instant.
    Holds,
    /// It has a violation, or else a pending instant.
    Fails {
        /// The nanosecond at which the first violation must start, if one is given.
        at: Option<i64>,
    },
}

/// The value in one cell of an example, and its place. `None` is `_`.
pub(crate) type Cell = (Option<Op>, Span);

/// An `example` block.
#[derive(Clone, Debug)]
pub(crate) struct WrittenExample {
    /// All of it.
    pub span: Span,
    /// The property or the family.
    pub subject: Declared<Expectation>,
    pub times: Option<Declared<Vec<(i64, Span)>>>,
    /// Each is named for a signal or an array.
    pub lines: Vec<Declared<Vec<Cell>>>,
}

/// A statement that may appear once, and the place of its keyword.
pub(crate) type Setting<T> = Option<(T, Span)>;

/// The time of a `period` or `min_gap` statement.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Spacing {
    pub nanos: i64,
    /// What gives `nanos`, until that is computed.
    pub written: Option<ExprId>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Ast {
    /// `None` for a formula made by combinators, whose spans mean nothing.
    pub source: Option<Arc<Source>>,
    /// The `//!` comments.
    pub doc: String,
    pub exprs: Vec<Expr>,
    /// Each with its states and their codes.
    pub enums: Vec<Declared<Vec<Declared<i32>>>>,
    pub signals: Vec<Declared<SignalType>>,
    /// The arrays whose elements are written out among the signals, each with its indices.
    pub arrays: Vec<Declared<Range<usize>>>,
    pub params: Vec<Declared<f64>>,
    pub lets: Vec<Declared<Definition>>,
    pub patterns: Vec<Declared<Pattern>>,
    /// Measures are among them, and come last once it is elaborated. As written, a family is one of
    /// these, whose value is a [`Shorthand::Pair`].
    pub properties: Vec<Declared<ExprId>>,
    /// By property, if `written` is there.
    pub origins: Vec<Origin>,
    pub examples: Vec<Declared<WrittenExample>>,
    /// The text of each used file, in order.
    pub used_files: Vec<Span>,
    pub period: Setting<Spacing>,
    pub min_gap: Setting<Spacing>,
    pub until_closed: Setting<()>,
    pub single_precision: Setting<bool>,
    pub realtime: Setting<()>,
    /// What is read as documented, but often meant otherwise.
    pub notes: Vec<Diagnostic>,
    /// The spec before its patterns were expanded and its times computed, if that changed it.
    pub written: Option<Box<Ast>>,
    /// The values of the patterns that nothing uses, which are still checked.
    pub trials: Vec<ExprId>,
    /// The patterns that were expanded, and the `const`s that times and indices were computed from.
    pub consumed: HashSet<Arc<str>>,
}

impl Ast {
    /// Makes `root` the one property of a lone formula.
    pub fn set_formula(&mut self, root: ExprId) {
        self.properties = vec![Declared {
            name: "formula".into(),
            span: self.exprs[root].span,
            doc: String::new(),
            value: root,
        }];
    }

    /// The spec as it was written.
    pub fn as_written(&self) -> &Self {
        self.written.as_deref().unwrap_or(self)
    }

    /// Whether a byte of the text is in a used file.
    pub fn is_in_used_file(&self, offset: usize) -> bool {
        let next = self.used_files.partition_point(|file| file.end <= offset);
        (self.used_files.get(next)).is_some_and(|file| file.start <= offset)
    }

    /// Whether a property, by its index, is a `measure`.
    pub fn is_measure(&self, property: usize) -> bool {
        self.exprs[self.properties[property].value].op == Op::When
    }

    /// The family that a property, by its index, is a member of.
    pub fn family_of(&self, property: usize) -> Option<&str> {
        Some(&self.origins.get(property)?.member.as_ref()?.family)
    }

    /// What a property, by its index, may be called: its family's name, and its own.
    pub fn names_of(&self, property: usize) -> impl Iterator<Item = &str> {
        let own = &*self.properties[property].name;
        self.family_of(property).into_iter().chain([own])
    }

    /// The left side of a comparison. That of a further link is the right side of the one before.
    pub fn left_side(&self, comparison: ExprId) -> ExprId {
        let Expr { op, operands, .. } = &self.exprs[comparison];
        match op {
            Op::Chain(_) => self.exprs[operands[0]].operands[1],
            _ => operands[0],
        }
    }

    /// Whether the spec says `number f32;`.
    pub fn is_single(&self) -> bool {
        matches!(self.single_precision, Some((true, _)))
    }

    /// A number as the spec's number type holds it.
    pub fn rounded(&self, value: f64) -> f64 {
        match self.is_single() {
            true => f64::from(value as f32),
            false => value,
        }
    }

    /// The text of a span; empty for a formula made by combinators.
    pub fn text_at(&self, span: Span) -> &str {
        (self.source.as_ref()).map_or("", |source| &source.text[span.range()])
    }
}

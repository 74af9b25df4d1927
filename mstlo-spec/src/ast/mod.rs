//! A spec as it was written.
//!
//! Expressions sit in one flat list, operands before their users, so that nothing that walks,
//! prints or drops them needs to recurse.

pub mod print;
pub mod window;

mod blame;

use std::{collections::HashSet, ops::Range, sync::Arc};

use crate::{
    Diagnostic, Window,
    dag::{BinaryOp, Comparison, PastOp, UnaryOp},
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

/// A function of the past.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Past {
    Kernel(PastOp),
    Rate,
}

impl Past {
    pub const PREVIOUS: Self = Self::Kernel(PastOp::Previous);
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
    /// With the nanoseconds of its window; 0 for `previous`.
    Past(Past, i64),
    /// The use of a pattern, until it is expanded.
    Call(Arc<str>),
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
            Self::If => index == 0,
            Self::Past(past, _) => matches!(past, Past::Kernel(PastOp::Duration | PastOp::Count)),
            _ => false,
        }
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

    /// Whether this is `G`, `F`, `U`, `W` or `R`.
    pub fn has_future_window(&self) -> bool {
        matches!(
            self,
            Self::Temporal(Temporal::Globally | Temporal::Eventually, _)
                | Self::Temporal2(
                    Temporal2::Until | Temporal2::WeakUntil | Temporal2::Release,
                    _
                )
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
    /// Each with the name of its type, if it has one.
    pub signals: Vec<Declared<Option<Declared<()>>>>,
    pub params: Vec<Declared<f64>>,
    pub lets: Vec<Declared<Definition>>,
    pub patterns: Vec<Declared<Pattern>>,
    pub properties: Vec<Declared<ExprId>>,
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
    /// The patterns that were expanded, and the `const`s that times were computed from.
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

    /// The text of a span; empty for a formula made by combinators.
    pub fn text_at(&self, span: Span) -> &str {
        (self.source.as_ref()).map_or("", |source| &source.text[span.range()])
    }
}

//! A spec as it was written.
//!
//! Expressions sit in one flat list, operands before their users, so that nothing that walks,
//! prints or drops them needs to recurse.

use std::sync::Arc;

use crate::{
    Diagnostic, Window,
    dag::{BinaryOp, Comparison, UnaryOp},
    source::{Source, Span},
};

/// An index into [`Ast::exprs`].
pub(crate) type ExprId = usize;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Connective {
    And,
    Or,
    Implies,
    Iff,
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
}

/// An expression without its operands.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Op {
    /// Stands for a mistake that has been reported.
    Invalid,
    /// The bits of an `f64`. A sign before a literal is part of it.
    Number(u64),
    Truth(bool),
    /// A signal or a `let`.
    Name(Arc<str>),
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
}

impl Op {
    pub fn number(value: f64) -> Self {
        Self::Number(value.to_bits())
    }

    pub fn arity(&self) -> usize {
        match self {
            Self::Invalid
            | Self::Number(_)
            | Self::Truth(_)
            | Self::Name(_)
            | Self::Variable(_) => 0,
            Self::Unary(_) | Self::Prefix(_) | Self::Temporal(..) => 1,
            Self::Binary(_)
            | Self::Compare(_)
            | Self::Chain(_)
            | Self::Connective(_)
            | Self::Temporal2(..) => 2,
        }
    }

    pub fn takes_formulas(&self) -> bool {
        matches!(
            self,
            Self::Connective(_) | Self::Prefix(_) | Self::Temporal(..) | Self::Temporal2(..)
        )
    }

    pub fn window(&self) -> Option<Window> {
        match self {
            Self::Temporal(_, window) | Self::Temporal2(_, window) => Some(*window),
            _ => None,
        }
    }

    /// Whether this is `G`, `F` or `U`.
    pub fn has_future_window(&self) -> bool {
        matches!(
            self,
            Self::Temporal(Temporal::Globally | Temporal::Eventually, _)
                | Self::Temporal2(Temporal2::Until, _)
        )
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Expr {
    pub op: Op,
    /// Those past the operator's arity are 0.
    pub operands: [ExprId; 2],
    /// All of it, with any parentheses around it.
    pub span: Span,
    /// Its operator and window, or its only token.
    pub head: Span,
}

impl Expr {
    pub fn operands(&self) -> &[ExprId] {
        &self.operands[..self.op.arity()]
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

/// A statement that may appear once, and the place of its keyword.
pub(crate) type Setting<T> = Option<(T, Span)>;

#[derive(Clone, Debug, Default)]
pub(crate) struct Ast {
    /// `None` for a formula made by combinators, whose spans mean nothing.
    pub source: Option<Arc<Source>>,
    /// The `//!` comments.
    pub doc: String,
    pub exprs: Vec<Expr>,
    pub signals: Vec<Declared<()>>,
    pub params: Vec<Declared<f64>>,
    pub lets: Vec<Declared<ExprId>>,
    pub properties: Vec<Declared<ExprId>>,
    pub period: Setting<i64>,
    pub min_gap: Setting<i64>,
    pub until_closed: Setting<()>,
    pub single_precision: Setting<bool>,
    pub realtime: Setting<()>,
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

    /// Points a diagnostic at the operator of an expression, or with no text, quotes it.
    pub fn blame(&self, id: ExprId, mut diagnostic: Diagnostic) -> Diagnostic {
        if self.source.is_some() {
            return diagnostic.at(self.exprs[id].head);
        }
        diagnostic.message += &format!(", in `{}`", crate::print::excerpt(self, id));
        diagnostic
    }
}

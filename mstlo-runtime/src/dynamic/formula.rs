//! The formula that programs hold.

use alloc::{string::String, vec::Vec};
use core::{fmt, ops, str::FromStr};

pub use mstlo_spec::{Diagnostic, Diagnostics, Number, Severity, Spec, Window, dag::Comparison};

use crate::dynamic::interpreter::Compiled;

/// Reads a formula from its text. The error shows every mistake under its place in the text.
pub fn parse_stl(text: &str) -> Result<Formula, Diagnostics> {
    text.parse()
}

/// A formula, from `stl!`, [`parse_stl`] or combinators. Cloning and combining are cheap.
///
/// `Display` prints text that parses back to an equal formula. Two formulas are equal if they
/// differ only in spelling, spacing and parentheses.
#[derive(Clone)]
pub struct Formula {
    syntax: mstlo_spec::Formula,
    compiled: Option<Compiled>,
}

impl Formula {
    /// `true` or `false`.
    pub fn constant(truth: bool) -> Self {
        mstlo_spec::Formula::constant(truth).into()
    }

    /// A signal alone: true where it is not 0.
    pub fn signal(name: &str) -> Self {
        mstlo_spec::Formula::signal(name).into()
    }

    /// A predicate, such as `left < right`.
    pub fn compare(
        left: impl Into<Number>,
        comparison: Comparison,
        right: impl Into<Number>,
    ) -> Self {
        mstlo_spec::Formula::compare(left, comparison, right).into()
    }

    /// `self && other`
    #[must_use]
    pub fn and(self, other: Self) -> Self {
        self.syntax.and(other.syntax).into()
    }

    /// `self || other`
    #[must_use]
    pub fn or(self, other: Self) -> Self {
        self.syntax.or(other.syntax).into()
    }

    /// `self -> other`
    #[must_use]
    pub fn implies(self, other: Self) -> Self {
        self.syntax.implies(other.syntax).into()
    }

    /// `self <-> other`
    #[must_use]
    pub fn iff(self, other: Self) -> Self {
        self.syntax.iff(other.syntax).into()
    }

    /// `G[a, b] self`
    #[must_use]
    pub fn globally(self, window: Window) -> Self {
        self.syntax.globally(window).into()
    }

    /// `F[a, b] self`
    #[must_use]
    pub fn eventually(self, window: Window) -> Self {
        self.syntax.eventually(window).into()
    }

    /// `H[a, b] self`
    #[must_use]
    pub fn historically(self, window: Window) -> Self {
        self.syntax.historically(window).into()
    }

    /// `O[a, b] self`
    #[must_use]
    pub fn once(self, window: Window) -> Self {
        self.syntax.once(window).into()
    }

    /// `self U[a, b] other`
    #[must_use]
    pub fn until(self, window: Window, other: Self) -> Self {
        self.syntax.until(window, other.syntax).into()
    }

    /// `self S[a, b] other`
    #[must_use]
    pub fn since(self, window: Window, other: Self) -> Self {
        self.syntax.since(window, other.syntax).into()
    }

    /// `next self`
    #[must_use]
    pub fn next(self) -> Self {
        self.syntax.next().into()
    }

    /// `prev self`
    #[must_use]
    pub fn prev(self) -> Self {
        self.syntax.prev().into()
    }

    /// `rise(self)`
    #[must_use]
    pub fn rise(self) -> Self {
        self.syntax.rise().into()
    }

    /// `fall(self)`
    #[must_use]
    pub fn fall(self) -> Self {
        self.syntax.fall().into()
    }

    /// The signals that it reads, in order of first use.
    pub fn signals(&self) -> Vec<String> {
        self.syntax.signals()
    }

    /// The variables that it reads, without their `$`, in order of first use.
    pub fn variables(&self) -> Vec<String> {
        self.syntax.variables()
    }

    /// For `stl!`: this formula with the code that was generated for it.
    #[doc(hidden)]
    #[must_use]
    pub fn with_compiled(mut self, compiled: Compiled) -> Self {
        self.compiled = Some(compiled);
        self
    }

    pub(crate) fn compiled(&self) -> Option<Compiled> {
        self.compiled
    }

    /// For `stl!`: this formula with Rust values in the places of its bare names.
    #[doc(hidden)]
    #[must_use]
    pub fn with_bare_names(&self, values: impl IntoIterator<Item = Self>) -> Self {
        let values = values.into_iter().map(|value| value.syntax);
        self.syntax.with_bare_names(values).into()
    }
}

impl ops::Not for Formula {
    type Output = Self;

    fn not(self) -> Self {
        (!self.syntax).into()
    }
}

impl From<mstlo_spec::Formula> for Formula {
    fn from(syntax: mstlo_spec::Formula) -> Self {
        Self {
            syntax,
            compiled: None,
        }
    }
}

impl From<&Formula> for Formula {
    fn from(formula: &Formula) -> Self {
        formula.clone()
    }
}

/// A spec of one property, named `formula`.
impl From<&Formula> for Spec {
    fn from(formula: &Formula) -> Self {
        Self::from_formula(&formula.syntax)
    }
}

/// A spec of one property, named `formula`.
impl From<Formula> for Spec {
    fn from(formula: Formula) -> Self {
        Self::from(&formula)
    }
}

/// Lets `Spec::from_formula` take a formula.
impl core::borrow::Borrow<mstlo_spec::Formula> for Formula {
    fn borrow(&self) -> &mstlo_spec::Formula {
        &self.syntax
    }
}

impl core::borrow::Borrow<mstlo_spec::Formula> for &Formula {
    fn borrow(&self) -> &mstlo_spec::Formula {
        &self.syntax
    }
}

impl FromStr for Formula {
    type Err = Diagnostics;

    fn from_str(text: &str) -> Result<Self, Diagnostics> {
        mstlo_spec::Formula::parse(text).map(Self::from)
    }
}

impl PartialEq for Formula {
    fn eq(&self, other: &Self) -> bool {
        self.syntax == other.syntax
    }
}

impl Eq for Formula {}

impl fmt::Display for Formula {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.syntax, f)
    }
}

impl fmt::Debug for Formula {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(&self.syntax, f)
    }
}

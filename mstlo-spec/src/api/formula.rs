//! One formula, from text or from combinators.

use std::{collections::HashSet, fmt, ops, str::FromStr, sync::Arc};

use crate::{
    Diagnostics, Number, Window,
    api::part::Part,
    ast::{Ast, Connective, ExprId, Lookback, Op, Past, Prefix, Temporal, Temporal2},
    check::check,
    dag::Comparison,
    elaborate::elaborate,
    syntax::{self, Goal},
    text::{report::Report, source::Source, words::is_word},
};

/// A formula. Cloning and combining take constant time.
///
/// `Display` prints text that parses back to an equal formula, if that text is within the
/// limits. Two formulas are equal if they differ only in spelling, spacing and parentheses.
///
/// ```
/// use mstlo_spec::{Formula, Window};
/// let cool = Formula::parse("oil < 130")?;
/// let stays_cool = cool.globally(Window::new(0, Some(10_000_000_000))?);
/// assert_eq!(stays_cool.to_string(), "G[0, 10] (oil < 130)");
/// # Ok::<(), mstlo_spec::Diagnostics>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Formula(pub(super) Part);

impl Formula {
    /// Reads a formula from its text.
    ///
    /// # Errors
    ///
    /// Every mistake in the text that does not depend on how the formula is run.
    pub fn parse(text: &str) -> Result<Self, Diagnostics> {
        let source = Arc::new(Source::new(None, text)?);
        let mut report = Report::default();
        let ast = syntax::parse(&source, Goal::Formula, &mut report);
        let ast = elaborate(ast, &mut report);
        check(&ast, &mut report);
        report.into_result(Some(&source))?;
        Ok(Self(Part::Parsed(Arc::new(ast))))
    }

    pub(crate) fn ast(&self) -> Arc<Ast> {
        self.0.ast()
    }

    /// `true` or `false`.
    pub fn constant(truth: bool) -> Self {
        Self(Part::new(Op::Truth(truth), []))
    }

    /// A signal alone: true where it is not 0.
    pub fn signal(name: &str) -> Self {
        Self(Number::signal(name).0)
    }

    /// `bit(number, place)` alone: true where that bit is set.
    pub fn bit(number: impl Into<Number>, place: impl Into<Number>) -> Self {
        Self(number.into().bit(place).0)
    }

    /// A predicate, such as `left < right`.
    pub fn compare(
        left: impl Into<Number>,
        comparison: Comparison,
        right: impl Into<Number>,
    ) -> Self {
        Self(Part::new(
            Op::Compare(comparison),
            [left.into().0, right.into().0],
        ))
    }

    fn unary(self, op: Op) -> Self {
        Self(Part::new(op, [self.0]))
    }

    fn binary(self, op: Op, other: Self) -> Self {
        Self(Part::new(op, [self.0, other.0]))
    }

    /// `self && other`
    #[must_use]
    pub fn and(self, other: Self) -> Self {
        self.binary(Op::Connective(Connective::And), other)
    }

    /// `self || other`
    #[must_use]
    pub fn or(self, other: Self) -> Self {
        self.binary(Op::Connective(Connective::Or), other)
    }

    /// `self -> other`
    #[must_use]
    pub fn implies(self, other: Self) -> Self {
        self.binary(Op::Connective(Connective::Implies), other)
    }

    /// `self <-> other`
    #[must_use]
    pub fn iff(self, other: Self) -> Self {
        self.binary(Op::Connective(Connective::Iff), other)
    }

    /// `self xor other`
    #[must_use]
    pub fn xor(self, other: Self) -> Self {
        self.binary(Op::Connective(Connective::Xor), other)
    }

    /// `G[a, b] self`
    #[must_use]
    pub fn globally(self, window: Window) -> Self {
        self.unary(Op::Temporal(Temporal::Globally, window))
    }

    /// `F[a, b] self`
    #[must_use]
    pub fn eventually(self, window: Window) -> Self {
        self.unary(Op::Temporal(Temporal::Eventually, window))
    }

    /// `H[a, b] self`
    #[must_use]
    pub fn historically(self, window: Window) -> Self {
        self.unary(Op::Temporal(Temporal::Historically, window))
    }

    /// `O[a, b] self`
    #[must_use]
    pub fn once(self, window: Window) -> Self {
        self.unary(Op::Temporal(Temporal::Once, window))
    }

    /// `self U[a, b] other`
    #[must_use]
    pub fn until(self, window: Window, other: Self) -> Self {
        self.binary(Op::Temporal2(Temporal2::Until, window), other)
    }

    /// `self S[a, b] other`
    #[must_use]
    pub fn since(self, window: Window, other: Self) -> Self {
        self.binary(Op::Temporal2(Temporal2::Since, window), other)
    }

    /// `self W[a, b] other`
    #[must_use]
    pub fn unless(self, window: Window, other: Self) -> Self {
        self.binary(Op::Temporal2(Temporal2::WeakUntil, window), other)
    }

    /// `self R[a, b] other`
    #[must_use]
    pub fn release(self, window: Window, other: Self) -> Self {
        self.binary(Op::Temporal2(Temporal2::Release, window), other)
    }

    /// `if(self, then, otherwise)`
    pub fn choose(self, then: impl Into<Number>, otherwise: impl Into<Number>) -> Number {
        Number(Part::new(
            Op::If,
            [self.0, then.into().0, otherwise.into().0],
        ))
    }

    /// `duration(self, time)`, with the time in nanoseconds.
    pub fn duration(self, time: i64) -> Number {
        Number::past(Past::Duration, Lookback::Nanos(time), self.0)
    }

    /// `count(self, time)`, likewise.
    pub fn count(self, time: i64) -> Number {
        Number::past(Past::Count, Lookback::Nanos(time), self.0)
    }

    /// `next self`
    #[must_use]
    pub fn next(self) -> Self {
        self.unary(Op::Prefix(Prefix::Next))
    }

    /// `prev self`
    #[must_use]
    pub fn prev(self) -> Self {
        self.unary(Op::Prefix(Prefix::Prev))
    }

    /// `rise(self)`
    #[must_use]
    pub fn rise(self) -> Self {
        self.unary(Op::Prefix(Prefix::Rise))
    }

    /// `fall(self)`
    #[must_use]
    pub fn fall(self) -> Self {
        self.unary(Op::Prefix(Prefix::Fall))
    }

    /// The signals that it reads, in order of first use.
    pub fn signals(&self) -> Vec<String> {
        self.names(|op| match op {
            Op::Name(name) => Some(name),
            _ => None,
        })
    }

    /// The variables that it reads, without their `$`, in order of first use.
    pub fn variables(&self) -> Vec<String> {
        self.names(|op| match op {
            Op::Variable(name) => Some(name),
            _ => None,
        })
    }

    fn names(&self, name_in: fn(&Op) -> Option<&str>) -> Vec<String> {
        let (ast, mut seen) = (self.ast(), HashSet::new());
        let names = ast.exprs.iter().filter_map(|expr| name_in(&expr.op));
        names
            .filter(|&name| seen.insert(name))
            .map(str::to_owned)
            .collect()
    }

    /// Where, in parsed text, an unquoted name stands alone as a formula. In `stl!`, each of
    /// these is a Rust value.
    #[doc(hidden)]
    pub fn bare_names(&self) -> Vec<ops::Range<usize>> {
        let ast = self.ast();
        bare_names(&ast)
            .into_iter()
            .map(|id| ast.exprs[id].head.range())
            .collect()
    }

    /// This formula with `values` in the places of [`bare_names`](Self::bare_names), in order.
    #[doc(hidden)]
    #[must_use]
    pub fn with_bare_names(&self, values: impl IntoIterator<Item = Self>) -> Self {
        let ast = self.ast();
        let mut holes = bare_names(&ast).into_iter().zip(values).peekable();
        let mut parts: Vec<Part> = Vec::with_capacity(ast.exprs.len());
        for (id, expr) in ast.exprs.iter().enumerate() {
            let operands: Vec<_> = expr.operands.iter().map(|&p| parts[p].clone()).collect();
            parts.push(match holes.next_if(|&(hole, _)| hole == id) {
                Some((_, value)) => value.0,
                None => Part::new(expr.op.clone(), operands),
            });
        }
        Self(parts.swap_remove(ast.properties[0].value))
    }
}

fn bare_names(ast: &Ast) -> Vec<ExprId> {
    let Some(source) = &ast.source else {
        return Vec::new();
    };
    let formulas = ast.exprs.iter().flat_map(|expr| expr.formula_operands());
    let formulas = formulas.chain([ast.properties[0].value]);
    let is_bare = |&id: &ExprId| {
        let expr = &ast.exprs[id];
        matches!(expr.op, Op::Name(_)) && is_word(&source.text[expr.head.range()])
    };
    let mut bare: Vec<ExprId> = formulas.filter(is_bare).collect();
    bare.sort_unstable();
    bare.dedup();
    bare
}

impl ops::Not for Formula {
    type Output = Self;

    fn not(self) -> Self {
        self.unary(Op::Prefix(Prefix::Not))
    }
}

impl FromStr for Formula {
    type Err = Diagnostics;

    fn from_str(text: &str) -> Result<Self, Diagnostics> {
        Self::parse(text)
    }
}

impl fmt::Display for Formula {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

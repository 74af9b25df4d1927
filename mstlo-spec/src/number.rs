//! Number expressions, for formulas made by combinators.

use std::{fmt, ops};

use crate::{
    ast::Op,
    dag::{BinaryOp, UnaryOp},
    part::Part,
};

/// A number expression: one side of a comparison. It has the operators `+ - * /` and unary `-`.
///
/// ```
/// use mstlo_spec::Number;
/// let error = (Number::signal("speed") - Number::variable("target")).abs() * 2.0;
/// assert_eq!(error.to_string(), "abs(speed - $target) * 2");
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Number(pub(crate) Part);

impl Number {
    /// A literal. NaN is an error when a monitor is built.
    pub fn constant(value: f64) -> Self {
        Self(Part::new(Op::number(value), []))
    }

    /// A signal's value.
    pub fn signal(name: &str) -> Self {
        Self(Part::new(Op::Name(name.into()), []))
    }

    /// `$name`
    pub fn variable(name: &str) -> Self {
        Self(Part::new(Op::Variable(name.into()), []))
    }

    /// `abs(self)`
    #[must_use]
    pub fn abs(self) -> Self {
        self.unary(UnaryOp::Abs)
    }

    /// `sqrt(self)`
    #[must_use]
    pub fn sqrt(self) -> Self {
        self.unary(UnaryOp::Sqrt)
    }

    /// `min(self, other)`
    #[must_use]
    pub fn min(self, other: impl Into<Self>) -> Self {
        self.binary(BinaryOp::Min, other.into())
    }

    /// `max(self, other)`
    #[must_use]
    pub fn max(self, other: impl Into<Self>) -> Self {
        self.binary(BinaryOp::Max, other.into())
    }

    fn unary(self, op: UnaryOp) -> Self {
        Self(Part::new(Op::Unary(op), [self.0]))
    }

    fn binary(self, op: BinaryOp, other: Self) -> Self {
        Self(Part::new(Op::Binary(op), [self.0, other.0]))
    }
}

impl From<f64> for Number {
    fn from(value: f64) -> Self {
        Self::constant(value)
    }
}

impl ops::Neg for Number {
    type Output = Self;

    fn neg(self) -> Self {
        // The parser makes a sign part of its literal too, so the text reads back as equal.
        if let Part::Combined(combined) = &self.0
            && let Op::Number(bits) = combined.op
        {
            return Self::constant(-f64::from_bits(bits));
        }
        self.unary(UnaryOp::Neg)
    }
}

macro_rules! arithmetic {
    ($($op:ident $method:ident),*) => {$(
        impl<T: Into<Number>> ops::$op<T> for Number {
            type Output = Self;

            fn $method(self, other: T) -> Self {
                self.binary(BinaryOp::$op, other.into())
            }
        }
    )*};
}

arithmetic!(Add add, Sub sub, Mul mul, Div div);

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

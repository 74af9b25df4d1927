//! Number expressions, for formulas made by combinators.

use std::{fmt, ops};

use crate::{
    api::part::Part,
    ast::{Lookback, Op, Past},
    dag::{BinaryOp, UnaryOp},
};

/// A number expression: one side of a comparison. It has the operators `+ - * / %` and unary `-`.
/// Times are nanoseconds.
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

    /// `'text'`, to compare a signal with.
    pub fn text(text: &str) -> Self {
        Self(Part::new(Op::Text(text.into()), []))
    }

    /// `previous(self)`
    #[must_use]
    pub fn previous(self) -> Self {
        Self::past(Past::Previous, Lookback::None, self.0)
    }

    pub(super) fn past(past: Past, lookback: Lookback, of: Part) -> Self {
        Self(Part::new(Op::Past(past, lookback), [of]))
    }

    fn unary(self, op: UnaryOp) -> Self {
        Self(Part::new(Op::Unary(op), [self.0]))
    }

    fn binary(self, op: BinaryOp, other: Self) -> Self {
        Self(Part::new(Op::Binary(op), [self.0, other.0]))
    }
}

macro_rules! functions {
    (of one: $($unary:ident $one:ident),*; of two: $($binary:ident $two:ident $text:literal),*;
     of the past: $($past:ident $op:expr),*) => {
        impl Number {
            $(
                #[doc = concat!("`", stringify!($one), "(self)`")]
                #[must_use]
                pub fn $one(self) -> Self {
                    self.unary(UnaryOp::$unary)
                }
            )*
            $(
                #[doc = $text]
                #[must_use]
                pub fn $two(self, other: impl Into<Self>) -> Self {
                    self.binary(BinaryOp::$binary, other.into())
                }
            )*
            $(
                #[doc = concat!("`", stringify!($past), "(self, time)`")]
                #[must_use]
                pub fn $past(self, time: i64) -> Self {
                    Self::past($op, Lookback::Nanos(time), self.0)
                }
            )*
        }
    };
}

functions! {
    of one: Abs abs, Sqrt sqrt, Exp exp, Ln ln, Log10 log10, Sin sin, Cos cos, Tan tan, Asin asin,
        Acos acos, Atan atan, Floor floor, Ceil ceil, Round round, Sign sign;
    of two: Min min "`min(self, other)`", Max max "`max(self, other)`", Pow pow "`self^other`",
        Atan2 atan2 "`atan2(self, other)`", Hypot hypot "`hypot(self, other)`",
        Bit bit "`bit(self, other)`";
    of the past: ago Past::Ago, rate Past::Rate,
        moving_min Past::Min, moving_max Past::Max,
        moving_mean Past::Mean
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

arithmetic!(Add add, Sub sub, Mul mul, Div div, Rem rem);

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

//! What each operation of a DAG computes, for the engines that read one at run time.

use mstlo_spec::dag::{BinaryOp, Comparison, UnaryOp};

use crate::values::{
    math::{self, Math},
    predicates,
};

#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn unary<N: Math>(op: UnaryOp, x: N) -> N {
    match op {
        UnaryOp::Neg => -x,
        UnaryOp::Abs => x.magnitude(),
        UnaryOp::Sqrt => x.root(),
        UnaryOp::Not => math::opposite(x),
        UnaryOp::Exp => N::exp(x),
        UnaryOp::Ln => N::ln(x),
        UnaryOp::Log10 => N::log10(x),
        UnaryOp::Sin => N::sin(x),
        UnaryOp::Cos => N::cos(x),
        UnaryOp::Tan => N::tan(x),
        UnaryOp::Asin => N::asin(x),
        UnaryOp::Acos => N::acos(x),
        UnaryOp::Atan => N::atan(x),
        UnaryOp::Floor => N::floor(x),
        UnaryOp::Ceil => N::ceil(x),
        UnaryOp::Round => N::round(x),
        UnaryOp::Sign => N::sign(x),
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn binary<N: Math>(op: BinaryOp, x: N, y: N) -> N {
    match op {
        BinaryOp::Add => x + y,
        BinaryOp::Sub => x - y,
        BinaryOp::Mul => x * y,
        BinaryOp::Div => x / y,
        BinaryOp::Min => x.lesser(y),
        BinaryOp::Max => x.greater(y),
        BinaryOp::Rem => N::remainder(x, y),
        BinaryOp::Pow => N::pow(x, y),
        BinaryOp::Atan2 => N::atan2(x, y),
        BinaryOp::Hypot => N::hypot(x, y),
        BinaryOp::Bit => N::bit(x, y),
        BinaryOp::Holds(comparison) => math::condition(compare(comparison, x, y)),
        BinaryOp::And => math::both(x, y),
        BinaryOp::Or => math::either(x, y),
    }
}

/// [`unary`] in the spec's number type, on a number that it can hold.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn unary_in(single_precision: bool, op: UnaryOp, x: f64) -> f64 {
    if single_precision {
        unary(op, x as f32).into()
    } else {
        unary(op, x)
    }
}

/// Likewise [`binary`].
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn binary_in(single_precision: bool, op: BinaryOp, x: f64, y: f64) -> f64 {
    if single_precision {
        binary(op, x as f32, y as f32).into()
    } else {
        binary(op, x, y)
    }
}

/// The margin and the truth.
#[cfg_attr(not(debug_assertions), inline(always))]
fn compare<N: Math>(comparison: Comparison, x: N, y: N) -> (N, bool) {
    match comparison {
        Comparison::Gt => predicates::greater(x, y),
        Comparison::Ge => predicates::at_least(x, y),
        Comparison::Lt => predicates::greater(y, x),
        Comparison::Le => predicates::at_least(y, x),
        Comparison::Eq => predicates::equal(x, y),
        Comparison::Ne => predicates::unequal(x, y),
    }
}

/// A number as the spec's number type holds it.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn rounded(value: f64, single_precision: bool) -> f64 {
    if single_precision {
        f64::from(value as f32)
    } else {
        value
    }
}

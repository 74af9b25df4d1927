//! Arithmetic and comparisons over arrays, for blocks of rows and the column path.

use core::ops::RangeInclusive;

use mstlo_spec::dag::{BinaryOp, Comparison, UnaryOp};

use super::operations::{self, binary_in, unary_in};
use crate::{
    kernels::blocks::{InstructionSet, bits::BITS, simd::vectorized},
    values::math,
};

/// A number expression's value over some rows.
#[derive(Clone, Copy)]
pub(crate) enum Operand<'a> {
    /// The same at every row.
    Scalar(f64),
    Column(&'a [f64]),
}

impl Operand<'_> {
    pub fn at(self, row: usize) -> f64 {
        match self {
            Self::Scalar(value) => value,
            Self::Column(values) => values[row],
        }
    }
}

/// A comparison of two numbers at every row.
#[derive(Clone, Copy)]
pub(crate) struct Predicate<'a> {
    pub comparison: Comparison,
    pub left: Operand<'a>,
    pub right: Operand<'a>,
    /// Whether its robustness is ±inf, as for a signal alone, and not the margin.
    pub crisp: bool,
}

#[cfg(feature = "columns")]
impl Predicate<'_> {
    /// How many of `count` results must be computed: one, if it reads no column.
    pub fn distinct(&self, count: usize) -> usize {
        match (self.left, self.right) {
            (Operand::Scalar(_), Operand::Scalar(_)) => 1,
            _ => count,
        }
    }
}

/// Tells whether some margin may be NaN, in fewer instructions than an exact test takes.
#[derive(Default)]
struct NanTest(u64);

impl NanTest {
    /// A finite margin less itself is 0.
    #[inline(always)]
    fn note(&mut self, left: f64, right: f64) {
        let margin = left - right;
        #[allow(clippy::eq_op)]
        let doubt = margin - margin;
        self.0 |= doubt.to_bits();
    }

    fn may_be_nan(&self) -> bool {
        self.0 != 0
    }
}

/// Writes `f` of the operands to `out`, and tells whether their difference may be NaN somewhere.
#[inline(always)]
fn map(left: Operand, right: Operand, out: &mut [f64], f: impl Fn(f64, f64) -> f64) -> bool {
    let mut test = NanTest::default();
    let mut put = |slot: &mut f64, l: f64, r: f64| {
        *slot = f(l, r);
        test.note(l, r);
    };
    match (left, right) {
        (Operand::Column(left), Operand::Column(right)) => {
            for ((slot, &l), &r) in out.iter_mut().zip(left).zip(right) {
                put(slot, l, r);
            }
        }
        (Operand::Column(left), Operand::Scalar(r)) => {
            for (slot, &l) in out.iter_mut().zip(left) {
                put(slot, l, r);
            }
        }
        (Operand::Scalar(l), Operand::Column(right)) => {
            for (slot, &r) in out.iter_mut().zip(right) {
                put(slot, l, r);
            }
        }
        (Operand::Scalar(l), Operand::Scalar(r)) => {
            out.fill(f(l, r));
            test.note(l, r);
        }
    }
    test.may_be_nan()
}

/// Rounds to `f32`. For `+ - * /` and `sqrt`, rounding the `f64` result gives the `f32` one.
#[cfg(feature = "columns")]
pub(crate) fn round_to_single(set: InstructionSet, values: &mut [f64]) {
    vectorized!(set, {
        for value in values {
            *value = f64::from(*value as f32);
        }
    });
}

/// The operations that vectorise have a loop each, and are then rounded under `single` precision.
pub(crate) fn unary(set: InstructionSet, single: bool, op: UnaryOp, x: Operand, out: &mut [f64]) {
    let unused = Operand::Scalar(0.0);
    vectorized!(set, {
        match op {
            UnaryOp::Neg => map(x, unused, out, |x, _| -x),
            UnaryOp::Abs => map(x, unused, out, |x, _| x.abs()),
            UnaryOp::Sqrt => map(x, unused, out, |x, _| x.sqrt()),
            UnaryOp::Floor => map(x, unused, out, |x, _| x.floor()),
            UnaryOp::Ceil => map(x, unused, out, |x, _| x.ceil()),
            UnaryOp::Not => map(x, unused, out, |p, _| math::opposite(p)),
            _ => by_row(out, &|row| unary_in(single, op, x.at(row))),
        };
    });
}

/// Likewise.
pub(crate) fn binary(
    set: InstructionSet,
    single: bool,
    op: BinaryOp,
    x: Operand,
    y: Operand,
    out: &mut [f64],
) {
    macro_rules! loops {
        ($($known:expr),*) => {
            vectorized!(set, {
                $(if op == $known {
                    return map(x, y, out, |x, y| operations::binary($known, x, y));
                })*
                match (op, y) {
                    (BinaryOp::Pow, Operand::Scalar(2.0)) => map(x, y, out, |x, _| x * x),
                    _ => by_row(out, &|row| binary_in(single, op, x.at(row), y.at(row))),
                }
            })
        };
    }
    use {BinaryOp::*, Comparison::*};
    loops!(
        Add,
        Sub,
        Mul,
        Div,
        Min,
        Max,
        And,
        Or,
        Holds(Lt),
        Holds(Gt),
        Holds(Eq)
    );
}

#[inline(never)]
fn by_row(out: &mut [f64], value: &dyn Fn(usize) -> f64) -> bool {
    out.iter_mut()
        .enumerate()
        .for_each(|(row, slot)| *slot = value(row));
    false
}

pub(crate) fn choose([p, x, y]: [Operand; 3], out: &mut [f64]) {
    for (row, slot) in out.iter_mut().enumerate() {
        *slot = math::choose(p.at(row), x.at(row), y.at(row));
    }
}

pub(crate) fn has_nan(set: InstructionSet, values: &[f64]) -> bool {
    vectorized!(
        set,
        values.iter().fold(false, |any, value| any | value.is_nan())
    )
}

/// Writes the predicate's robustness, and tells whether its margin may be NaN at some row.
pub(crate) fn robustness(set: InstructionSet, predicate: Predicate, out: &mut [f64]) -> bool {
    let (comparison, l, r) = facing_up(predicate);
    let crisp = |holds: bool| {
        if holds {
            f64::INFINITY
        } else {
            f64::NEG_INFINITY
        }
    };
    vectorized!(set, {
        match (comparison, predicate.crisp) {
            (Upward::Gt | Upward::Ge, false) => map(l, r, out, |l, r| l - r),
            (Upward::Eq, false) => map(l, r, out, |l, r| -(l - r).abs()),
            (Upward::Ne, false) => map(l, r, out, |l, r| (l - r).abs()),
            (Upward::Gt, true) => map(l, r, out, |l, r| crisp(l > r)),
            (Upward::Ge, true) => map(l, r, out, |l, r| crisp(l >= r)),
            (Upward::Eq, true) => map(l, r, out, |l, r| crisp(l == r)),
            (Upward::Ne, true) => map(l, r, out, |l, r| crisp(l != r)),
        }
    })
}

/// Writes the predicate's truth at `rows` rows, 64 to a word from the lowest bit, and tells whether
/// its margin may be NaN at one. The bits past the last row are arbitrary.
pub(crate) fn truth(
    set: InstructionSet,
    predicate: Predicate,
    rows: usize,
    out: &mut [u64],
) -> bool {
    let (comparison, l, r) = facing_up(predicate);
    let out = &mut out[..rows.div_ceil(64)];
    vectorized!(set, {
        match comparison {
            Upward::Gt => pack(l, r, out, |l, r| l > r),
            Upward::Ge => pack(l, r, out, |l, r| l >= r),
            Upward::Eq => pack(l, r, out, |l, r| l == r),
            Upward::Ne => pack(l, r, out, |l, r| l != r),
        }
    })
}

#[inline(always)]
fn pack(left: Operand, right: Operand, out: &mut [u64], holds: impl Fn(f64, f64) -> bool) -> bool {
    let mask = |truth: bool| u64::from(truth).wrapping_neg();
    let mut test = NanTest::default();
    match (left, right) {
        (Operand::Column(left), Operand::Column(right)) => {
            for ((slot, left), right) in out.iter_mut().zip(left.chunks(64)).zip(right.chunks(64)) {
                *slot = BITS
                    .iter()
                    .zip(left)
                    .zip(right)
                    .fold(0, |word, ((bit, &l), &r)| {
                        test.note(l, r);
                        word | mask(holds(l, r)) & bit
                    });
            }
        }
        (Operand::Column(left), Operand::Scalar(r)) => {
            return pack_column(left, out, |l| mask(holds(l, r))) || has_nan_margin(left, r);
        }
        (Operand::Scalar(l), Operand::Column(right)) => {
            return pack_column(right, out, |r| mask(holds(l, r))) || has_nan_margin(right, l);
        }
        (Operand::Scalar(l), Operand::Scalar(r)) => {
            test.note(l, r);
            out.fill(mask(holds(l, r)));
        }
    }
    test.may_be_nan()
}

/// Whether a `limit` that is not finite makes the margin of some value NaN.
#[inline(always)]
fn has_nan_margin(values: &[f64], limit: f64) -> bool {
    !limit.is_finite() && (limit.is_nan() || values.contains(&limit))
}

/// Writes the bits that `mask` gives for a column, and tells whether it has a NaN.
#[inline(always)]
fn pack_column(x: &[f64], out: &mut [u64], mask: impl Fn(f64) -> u64) -> bool {
    let ((whole, rest), mut nans) = (x.as_chunks::<64>(), 0);
    for (slot, x) in out.iter_mut().zip(whole) {
        // One instruction tests two values for NaN.
        *slot = (0..32).fold(0, |word, row| {
            let (low, high) = (x[row], x[32 + row]);
            nans |= u64::from(low.is_nan() | high.is_nan()).wrapping_neg();
            word | mask(low) & BITS[row] | mask(high) & BITS[32 + row]
        });
    }
    if !rest.is_empty() {
        out[whole.len()] = BITS.iter().zip(rest).fold(0, |word, (bit, &x)| {
            nans |= u64::from(x.is_nan()).wrapping_neg();
            word | mask(x) & bit
        });
    }
    nans != 0
}

/// Whether the times, of which there are some, rise by steps within `gaps`.
pub(crate) fn has_gaps_within(
    set: InstructionSet,
    times: &[i64],
    gaps: RangeInclusive<i64>,
) -> bool {
    // Uneven times show early.
    const AT_ONCE: usize = 1024;
    let (least, most) = gaps.into_inner();
    let mut blocks = times.chunks(AT_ONCE).zip(times[1..].chunks(AT_ONCE));
    blocks.all(|(earlier, later)| {
        vectorized!(set, {
            // Each fault sets the sign bit, which vectorises where comparisons do not.
            let mut signs = 0_i64;
            for (&earlier, &later) in earlier.iter().zip(later) {
                let gap = later.wrapping_sub(earlier);
                let overflow = (later ^ earlier) & (later ^ gap);
                signs |= overflow | gap | gap.wrapping_sub(least) | most.wrapping_sub(gap);
            }
            signs >= 0
        })
    })
}

/// The comparisons that remain once `l < r` is read as `r > l`.
#[derive(Clone, Copy)]
enum Upward {
    Gt,
    Ge,
    Eq,
    Ne,
}

fn facing_up(predicate: Predicate<'_>) -> (Upward, Operand<'_>, Operand<'_>) {
    let Predicate { left, right, .. } = predicate;
    match predicate.comparison {
        Comparison::Lt => (Upward::Gt, right, left),
        Comparison::Le => (Upward::Ge, right, left),
        Comparison::Gt => (Upward::Gt, left, right),
        Comparison::Ge => (Upward::Ge, left, right),
        Comparison::Eq => (Upward::Eq, left, right),
        Comparison::Ne => (Upward::Ne, left, right),
    }
}

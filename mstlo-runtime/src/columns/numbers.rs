//! Arithmetic and comparisons over columns.

use mstlo_spec::dag::{BinaryOp, Comparison, UnaryOp};

use super::algebra::{Operand, Predicate};
use crate::kernels::blocks::{InstructionSet, simd::vectorized};
use crate::{
    dynamic::operations::{self, binary_in, unary_in},
    values::math,
};

/// Tells whether some margin may be NaN, in fewer instructions than an exact test takes.
#[derive(Default)]
struct Suspicion(u64);

impl Suspicion {
    /// Zero times a finite margin is ±0.
    #[inline(always)]
    fn note(&mut self, left: f64, right: f64) {
        self.0 |= ((left - right) * 0.0).to_bits();
    }

    fn is_raised(&self) -> bool {
        self.0 << 1 != 0
    }
}

/// Writes `f` of the operands to `out`, and tells whether their difference may be NaN somewhere.
#[inline(always)]
fn map(left: Operand, right: Operand, out: &mut [f64], f: impl Fn(f64, f64) -> f64) -> bool {
    let mut suspicion = Suspicion::default();
    let mut put = |slot: &mut f64, l: f64, r: f64| {
        *slot = f(l, r);
        suspicion.note(l, r);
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
            suspicion.note(l, r);
        }
    }
    suspicion.is_raised()
}

/// Rounds to `f32`. For `+ - * /` and `sqrt`, rounding the `f64` result gives the `f32` one.
pub(super) fn round_to_single(set: InstructionSet, values: &mut [f64]) {
    vectorized!(set, {
        for value in values {
            *value = f64::from(*value as f32);
        }
    });
}

/// The operations that vectorise have a loop each, and are then rounded under `single` precision.
pub(super) fn unary(set: InstructionSet, single: bool, op: UnaryOp, x: Operand, out: &mut [f64]) {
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
pub(super) fn binary(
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

pub(super) fn choose([p, x, y]: [Operand; 3], out: &mut [f64]) {
    for (row, slot) in out.iter_mut().enumerate() {
        *slot = math::choose(p.at(row), x.at(row), y.at(row));
    }
}

pub(super) fn has_nan(set: InstructionSet, values: &[f64]) -> bool {
    vectorized!(
        set,
        values.iter().fold(false, |any, value| any | value.is_nan())
    )
}

/// Writes the predicate's robustness, and tells whether its margin may be NaN at some row.
pub(super) fn robustness(set: InstructionSet, predicate: Predicate, out: &mut [f64]) -> bool {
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

/// Writes the predicate's truth, 64 rows to a word from the lowest bit, and tells
/// whether its margin may be NaN at some row. The bits past the last row are arbitrary.
pub(super) fn truth(set: InstructionSet, predicate: Predicate, out: &mut [u64]) -> bool {
    let (comparison, l, r) = facing_up(predicate);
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
    let (left, right) = (Blocks::new(left), Blocks::new(right));
    let mut suspicion = Suspicion::default();
    for (index, word) in out.iter_mut().enumerate() {
        let (left, right) = (left.get(index), right.get(index));
        let mut bits = 0;
        for bit in 0..64 {
            bits |= u64::from(holds(left[bit], right[bit])) << bit;
            suspicion.note(left[bit], right[bit]);
        }
        *word = bits;
    }
    suspicion.is_raised()
}

/// An operand, 64 rows at a time. Past its end it repeats its last row.
struct Blocks<'a> {
    whole: &'a [[f64; 64]],
    rest: [f64; 64],
}

impl<'a> Blocks<'a> {
    fn new(operand: Operand<'a>) -> Self {
        let (values, last) = match operand {
            Operand::Scalar(value) => (&[][..], value),
            Operand::Column(values) => (values, values[values.len() - 1]),
        };
        let (whole, tail) = values.split_at(values.len() / 64 * 64);
        let mut rest = [last; 64];
        rest[..tail.len()].copy_from_slice(tail);
        Self {
            whole: bytemuck::cast_slice(whole),
            rest,
        }
    }

    #[inline(always)]
    fn get(&self, index: usize) -> &[f64; 64] {
        self.whole.get(index).unwrap_or(&self.rest)
    }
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

//! Whole numbers under `number f32;`: which stay exact, and a warning for those that do not.

use super::{
    Scope, Sort,
    constants::{Constants, Value},
};
use crate::{
    Code,
    ast::{Ast, Op, print::excerpt},
    dag::{BinaryOp, Comparison},
    text::report::Report,
};

/// From this magnitude on, neighbouring whole numbers round to one `f32`.
const FIRST_SHARED: f64 = (1 << f32::MANTISSA_DIGITS) as f64;

/// The magnitude that no integer signal reaches.
const PAST_INTEGERS: f64 = (1_u64 << 32) as f64;

/// What is known of an expression's values.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Precision {
    /// They may have been rounded.
    Rounded,
    /// One number, before any rounding.
    Constant(f64),
    /// They are those of an integer signal that `f32` holds.
    Narrow,
    /// They are those of a 32-bit signal, and so are computed in two halves too.
    Wide,
}

impl Precision {
    /// Its value, if it is a whole constant that an integer signal could be confused with.
    fn large_whole(self) -> Option<f64> {
        match self {
            Self::Constant(value)
                if (FIRST_SHARED..=PAST_INTEGERS).contains(&value.abs())
                    && value.fract() == 0.0 =>
            {
                Some(value)
            }
            _ => None,
        }
    }

    /// Whether a comparison of these is exact only by halves.
    pub fn needs_halves(sides: [Self; 2]) -> bool {
        sides.contains(&Self::Wide)
            && (sides.iter()).all(|&it| it == Self::Wide || it.large_whole().is_some())
    }
}

/// By expression; `None` unless the spec says `number f32;`.
pub(crate) fn precisions(ast: &Ast, scope: &Scope) -> Option<Vec<Precision>> {
    use Precision::{Constant, Narrow, Rounded, Wide};
    let constants = ast.is_single().then(|| Constants::find(ast, scope))?;
    let mut all = vec![Rounded; ast.exprs.len()];
    for &id in scope.used() {
        let expr = &ast.exprs[id];
        all[id] = match (constants.values[id], scope.integer(ast, id)) {
            (Value::Number(value), _) if !value.is_nan() => Constant(value),
            (_, Some(integer)) if integer.bits > 16 => Wide,
            (_, Some(_)) => Narrow,
            _ if expr.op.keeps_values() => {
                let own = all[expr.operands[0]];
                let first = expr.first().map_or(own, |it| all[expr.operands[it]]);
                match own {
                    Narrow | Wide if first == own || matches!(first, Constant(_)) => own,
                    _ => Rounded,
                }
            }
            _ => all[scope.value(id)],
        };
    }
    Some(all)
}

pub(super) fn inexact_f32(ast: &Ast, scope: &Scope, report: &mut Report) {
    let Some(all) = precisions(ast, scope) else {
        return;
    };
    for &id in scope.used() {
        let message = match (&ast.exprs[id].op, &ast.exprs[id].operands[..]) {
            (Op::Binary(BinaryOp::Bit), &[x, _])
                if all[x] == Precision::Rounded && scope.sorts[x] != Sort::Bool =>
            {
                format!(
                    "`{}` is an `f32` here, which loses the low bits of a number above 2^24",
                    excerpt(ast, x)
                )
            }
            (Op::Compare(comparison) | Op::Chain(comparison), &[_, y]) => {
                let x = ast.left_side(id);
                let is_equality = matches!(comparison, Comparison::Eq | Comparison::Ne);
                let blurred = [(x, y), (y, x)].into_iter().find_map(|(own, other)| {
                    let value = all[own].large_whole()?;
                    let is_blurred = is_equality || f64::from(value as f32) != value;
                    (is_blurred && all[other] == Precision::Rounded).then_some(value)
                });
                let Some(value) = blurred else { continue };
                format!("an `f32` cannot tell {value} from the whole numbers beside it")
            }
            _ => continue,
        };
        let help = "a signal with an integer type, as in `signal status: u32;`, is exact in `bit` and in comparisons, though not in arithmetic";
        report.add(ast.blame(id, Code::InexactF32.with(message).help(help)));
    }
}

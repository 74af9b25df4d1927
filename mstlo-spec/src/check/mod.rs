//! What a spec must satisfy beyond its grammar. Every check runs, so that one pass finds every
//! mistake.

mod compiled;
mod constants;
mod declarations;
mod examples;
mod intervals;
mod lints;
mod mismatch;
mod notes;
mod placement;
mod precision;
mod scope;
mod sort;
mod sorts;
mod timing;

pub(crate) use compiled::check_for_codegen;
pub(crate) use examples::check_examples;
pub use examples::{Example, ExampleColumn};
pub(crate) use lints::warnings;
pub(crate) use notes::notes;
pub(crate) use precision::{Precision, precisions};
pub(crate) use scope::{Binding, Scope};
pub(crate) use sort::Sort;
pub(crate) use timing::{check_timing, timing};

use crate::{
    Code,
    ast::{Ast, Lookback, Op, print::nests},
    limits::MAX_NESTING,
    text::{
        diagnostic::{empty_name, empty_text, too_deep},
        report::Report,
    },
    times::empty_past,
};

/// The checks that hold however the spec is run.
pub(crate) fn check(ast: &Ast, report: &mut Report) -> Scope {
    declarations::check_declarations(ast, report);
    let mut scope = Scope::resolve(ast, report);
    sorts::find_sorts(ast, &mut scope, report);
    placement::check_placement(ast, &scope, report);
    check_nesting(ast.as_written(), report);
    check_leaves(ast, report);
    if let (Some((_, period)), Some((_, min_gap))) = (ast.period, ast.min_gap) {
        let error = Code::Duplicate.with("a spec cannot have both `period` and `min_gap`");
        let error = error.at(min_gap).related(period, "the period is set here");
        report
            .add(error.help("keep `period` for evenly spaced rows, or `min_gap` for uneven ones"));
    }
    scope
}

fn check_nesting(ast: &Ast, report: &mut Report) {
    let mut depths: Vec<usize> = Vec::with_capacity(ast.exprs.len());
    for (id, expr) in ast.exprs.iter().enumerate() {
        let below = expr.operands.iter().enumerate().map(|(index, &operand)| {
            depths[operand] + usize::from(nests(&expr.op, index, &ast.exprs[operand].op))
        });
        let depth = below.max().unwrap_or(0);
        if depth > MAX_NESTING {
            return report.add(ast.blame(id, too_deep()));
        }
        depths.push(depth);
    }
}

/// Values that only combinators can make, and those that `number f32;` cannot hold.
fn check_leaves(ast: &Ast, report: &mut Report) {
    let single = ast.is_single();
    let overflows = |value: f64| single && value.is_finite() && (value as f32).is_infinite();
    let too_large = || {
        Code::BadNumber
            .with("this number is too large for `f32`")
            .help("with `number f32;`, numbers end near `3.4e38`; infinity is written `inf`")
    };
    for (id, expr) in ast.exprs.iter().enumerate() {
        match &expr.op {
            Op::Number(bits) if f64::from_bits(*bits).is_nan() => {
                report.add(Code::BadNumber.with("a formula cannot hold the constant NaN"));
            }
            Op::Number(bits) if overflows(f64::from_bits(*bits)) => {
                report.add(ast.blame(id, too_large()));
            }
            Op::Past(_, Lookback::Nanos(..=0)) => {
                report.add(ast.blame(id, empty_past(&expr.op)));
            }
            Op::Text(text) if text.is_empty() => report.add(empty_text()),
            Op::Name(name) | Op::Variable(name) if name.is_empty() => report.add(empty_name()),
            _ => {}
        }
    }
}

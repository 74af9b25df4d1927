//! The built-in functions, and what to say of a call that is none of them.

use std::collections::BTreeSet;

use super::spelling::{meant_prefix, mistyped};
use crate::{
    Diagnostic,
    ast::{Op, Past, Prefix, print::symbol},
    dag::{BinaryOp, PastOp, UnaryOp},
    nearest_name,
    text::{diagnostic::brief, names::shown},
};

fn all() -> impl Iterator<Item = Op> {
    use {BinaryOp::*, UnaryOp::*};
    let unary = [
        Abs, Sqrt, Exp, Ln, Log10, Sin, Cos, Tan, Asin, Acos, Atan, Floor, Ceil, Round, Sign,
    ];
    let past = [
        PastOp::Previous,
        PastOp::Ago,
        PastOp::Min,
        PastOp::Max,
        PastOp::Mean,
        PastOp::Duration,
        PastOp::Count,
    ];
    let past = past.map(Past::Kernel).into_iter().chain([Past::Rate]);
    (unary.map(Op::Unary).into_iter())
        .chain([Min, Max, Atan2, Hypot, Bit].map(Op::Binary))
        .chain([Op::If, Op::Prefix(Prefix::Rise), Op::Prefix(Prefix::Fall)])
        .chain(past.map(|past| Op::Past(past, 0)))
}

/// The function `name`, if it takes so many arguments.
pub(super) fn find(
    name: &str,
    given: usize,
    patterns: &BTreeSet<String>,
) -> Result<Op, Diagnostic> {
    let op = all().find(|op| symbol(op) == name);
    let op = op.ok_or_else(|| unknown(name, patterns))?;
    let (counts, wanted, example) = match op {
        Op::Binary(BinaryOp::Min | BinaryOp::Max) => {
            (2..=usize::MAX, "two or more numbers", "x, y")
        }
        Op::Binary(BinaryOp::Bit) => (2..=2, "a whole number and a bit's place", "status, 3"),
        Op::Binary(BinaryOp::Atan2) => (2..=2, "two numbers", "y, x"),
        Op::Binary(_) => (2..=2, "two numbers", "x, y"),
        Op::Prefix(_) => (1..=1, "one formula", "x > 0"),
        Op::If => (3..=3, "a formula and two numbers", "v > 0, gap / v, inf"),
        Op::Unary(_) | Op::Past(Past::PREVIOUS, _) => (1..=1, "one number", "x"),
        _ if op.takes_formula(0) => (2..=2, "a formula and a time", "x > 0, 2s"),
        _ => (2..=2, "a number and a time", "x, 2s"),
    };
    if counts.contains(&given) {
        return Ok(op);
    }
    Err(
        Diagnostic::error(format!("`{name}` takes {wanted}, but is given {given}"))
            .help(format!("write it like `{name}({example})`")),
    )
}

fn unknown(name: &str, patterns: &BTreeSet<String>) -> Diagnostic {
    let meant = nearest_name(name, patterns.iter().map(String::as_str))
        .or_else(|| mistyped(name, all().map(|op| symbol(&op)), 6))
        .map(shown)
        .or_else(|| meant_prefix(name).map(str::to_owned));
    let help = match (&*name.to_lowercase(), meant) {
        ("diff" | "delta" | "derivative" | "deriv", _) => {
            "the change since the row before is `x - previous(x)`, and the change per second is `rate(x, 1s)`".to_owned()
        }
        ("pow" | "power", _) => "a power is written `x^y`".to_owned(),
        ("mod" | "rem" | "fmod", _) => "`x % y` is the remainder with the sign of `y`".to_owned(),
        ("log", _) => "the natural logarithm is `ln`, and that to base 10 is `log10`".to_owned(),
        ("mean" | "avg" | "average", _) => "an average over time is written like `moving_mean(x, 2s)`".to_owned(),
        (_, Some(meant)) => format!("did you mean `{meant}`?"),
        _ => {
            let names: Vec<&str> = all().map(|op| symbol(&op)).collect();
            format!("the functions are {}", names.join(", "))
        }
    };
    Diagnostic::error(format!("unknown function `{}`", brief(name))).help(help)
}

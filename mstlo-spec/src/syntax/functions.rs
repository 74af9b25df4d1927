//! The built-in functions, and what to say of a call that is none of them.

use std::collections::BTreeSet;

use super::spelling::{meant_prefix, mistyped};
use crate::{
    Code, Diagnostic,
    ast::{
        Aggregate, Lookback, Op, Past, Prefix, Shorthand,
        print::{head, symbol},
    },
    dag::{BinaryOp, UnaryOp},
    nearest_name,
    text::{diagnostic::brief, names::shown},
};

fn all() -> impl Iterator<Item = Op> {
    use Aggregate::{All, Any, Mean, Sum};
    use {BinaryOp::*, UnaryOp::*};
    let unary = [
        Abs, Sqrt, Exp, Ln, Log10, Sin, Cos, Tan, Asin, Acos, Atan, Floor, Ceil, Round, Sign,
    ];
    (unary.map(Op::Unary).into_iter())
        .chain([Min, Max, Atan2, Hypot, Bit].map(Op::Binary))
        .chain([Op::If, Op::Prefix(Prefix::Rise), Op::Prefix(Prefix::Fall)])
        .chain(Past::ALL.map(|past| Op::Past(past, Lookback::None)))
        .chain([All, Any, Sum, Mean].map(aggregate))
        .chain([Op::Shorthand(Shorthand::Lookup)])
}

fn aggregate(aggregate: Aggregate) -> Op {
    Op::Shorthand(Shorthand::Aggregate(aggregate))
}

/// The function `name`, if it takes so many arguments.
pub(crate) fn find(
    name: &str,
    given: usize,
    patterns: &BTreeSet<String>,
) -> Result<Op, Diagnostic> {
    let op = all().find(|op| symbol(op) == name);
    let op = op.ok_or_else(|| unknown(name, patterns))?;
    let (counts, wanted, example) = match op {
        Op::Binary(BinaryOp::Min) if given == 1 => return Ok(aggregate(Aggregate::Min)),
        Op::Binary(BinaryOp::Max) if given == 1 => return Ok(aggregate(Aggregate::Max)),
        Op::Shorthand(Shorthand::Lookup) => (
            3..=usize::MAX,
            "a number and two or more points",
            "x, 0: 10, 25: 40",
        ),
        Op::Shorthand(Shorthand::Aggregate(Aggregate::All | Aggregate::Any)) => {
            (1..=1, "one array or one loop", "i in 0..96: cell[i] < 4.2")
        }
        Op::Shorthand(_) => (1..=1, "one array or one loop", "cell"),
        Op::Binary(BinaryOp::Min | BinaryOp::Max) => {
            (2..=usize::MAX, "two or more numbers", "x, y")
        }
        Op::Binary(BinaryOp::Bit) => (2..=2, "a whole number and a bit's place", "status, 3"),
        Op::Binary(BinaryOp::Atan2) => (2..=2, "two numbers", "y, x"),
        Op::Binary(_) => (2..=2, "two numbers", "x, y"),
        Op::Prefix(_) => (1..=1, "one formula", "x > 0"),
        Op::If => (3..=3, "a formula and two numbers", "v > 0, gap / v, inf"),
        Op::Past(past, _) => {
            let (wanted, example) = match past {
                Past::Changed => ("one number", "x"),
                Past::Previous => ("a number, and perhaps a first value", "x"),
                Past::Held => (
                    "a number, a formula, and perhaps a first value",
                    "x, rise(p)",
                ),
                Past::Age | Past::Sampled => ("one signal", "gps"),
                Past::TimeSince => ("one formula", "changed(beat)"),
                Past::Elapsed => ("no arguments", ""),
                Past::Duration | Past::Count => ("a formula and a time", "x > 0, 2s"),
                _ => ("a number and a time", "x, 2s"),
            };
            (past.arguments(), wanted, example)
        }
        _ => (1..=1, "one number", "x"),
    };
    if counts.contains(&given) {
        return Ok(op);
    }
    let over_time = match name {
        "mean" => "; an average over time is written like `moving_mean(x, 2s)`",
        _ => "",
    };
    let error = Code::WrongArguments.with(format!("`{name}` takes {wanted}, but is given {given}"));
    Err(error.help(format!("write it like `{name}({example})`{over_time}")))
}

/// The error for an argument that is written `a: b` and should not be, or the reverse.
pub(super) fn misplaced_pair(function: &Op) -> Diagnostic {
    let name = symbol(function);
    let (message, help) = match function {
        Op::Shorthand(Shorthand::Lookup) => (
            "`lookup` takes a number, and then points".to_owned(),
            "write it like `lookup(x, 0: 10, 25: 40)`".to_owned(),
        ),
        Op::Shorthand(_) => (
            "a loop starts with a name and `in`".to_owned(),
            format!("write it like `{name}(i in 0..96: …)`"),
        ),
        _ => (
            format!("`{}` takes no `:` here", brief(&head(function))),
            "`:` belongs in a loop, as in `all(i in 0..96: …)`, and in the points of `lookup`"
                .to_owned(),
        ),
    };
    Code::WrongArguments.with(message).help(help)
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
        ("avg" | "average", _) => "an average over time is written like `moving_mean(x, 2s)`".to_owned(),
        (_, Some(meant)) => format!("did you mean `{meant}`?"),
        _ => {
            let names: Vec<&str> = all().map(|op| symbol(&op)).collect();
            format!("the functions are {}", names.join(", "))
        }
    };
    Code::UnknownName
        .with(format!("unknown function `{}`", brief(name)))
        .help(help)
}

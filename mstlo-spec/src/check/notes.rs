//! Notes: what is read as documented, but is often meant otherwise.

use std::collections::HashMap;

use super::{
    Scope,
    bounds::Bounds,
    constants::{Constants, Value},
};
use crate::{
    Code, Diagnostics,
    ast::{
        Ast, Connective, ExprId, Op, Past, Prefix, Temporal,
        print::{excerpt, symbol},
    },
    dag::{Comparison, UnaryOp},
    text::{duration::WithUnit, names::shown, report::Report},
};

pub(crate) fn notes(ast: &Ast, scope: &Scope) -> Diagnostics {
    let mut report = Report::default();
    ast.notes.iter().for_each(|note| report.add(note.clone()));
    let constants = Constants::find(ast, scope);
    constant_by_bounds(ast, scope, &constants, &mut report);
    first_row_only(ast, scope, &mut report);
    for &id in scope.used() {
        short_window(ast, id, &mut report);
        equal_mean(ast, scope, id, &mut report);
        nested_ramp(ast, scope, id, &mut report);
        level_as_event(ast, scope, &constants, id, &mut report);
    }
    report.about(ast.source.as_ref())
}

fn short_window(ast: &Ast, id: ExprId, report: &mut Report) {
    let (Some((period, _)), Some(window)) = (ast.period, ast.exprs[id].op.window()) else {
        return;
    };
    // `[0, period)` is the present row on purpose.
    if window
        .end
        .is_some_and(|end| 0 < end && end < period.nanos - 1)
    {
        let period = WithUnit(period.nanos);
        let message = format!(
            "the window `{window}` is shorter than the period {period}, so it holds only the present row"
        );
        let help = format!("to reach another row, make it at least `{period}` long");
        report.add(ast.blame(id, Code::ShortWindow.with(message).help(help)));
    }
}

fn equal_mean(ast: &Ast, scope: &Scope, id: ExprId, report: &mut Report) {
    let is_mean = |&side: &ExprId| {
        let expr = &ast.exprs[scope.value(side)];
        // The mean of an array has been written out as a quotient.
        matches!(expr.op, Op::Past(Past::Mean, _))
            || (!expr.operands.is_empty() && ast.text_at(expr.head) == "mean")
    };
    let expr = &ast.exprs[id];
    if matches!(expr.op, Op::Compare(Comparison::Eq | Comparison::Ne))
        && expr.operands.iter().any(is_mean)
    {
        let note = Code::EqualMean.with(format!(
            "`{}` on a mean depends on how it is rounded",
            symbol(&expr.op)
        ));
        report.add(ast.blame(
            id,
            note.help("allow a tolerance, as in `abs(a - b) < 1e-6`"),
        ));
    }
}

fn nested_ramp(ast: &Ast, scope: &Scope, id: ExprId, report: &mut Report) {
    use Past::{Age, Duration, Elapsed, Integral, Max, Mean, Min, TimeSince};
    let expr = &ast.exprs[id];
    if ast.period.is_some() || !matches!(expr.op, Op::Past(Min | Max | Mean | Integral, _)) {
        return;
    }
    let inner = &ast.exprs[scope.value(expr.operands[0])].op;
    if let Op::Past(Mean | Integral | Duration | TimeSince | Elapsed | Age, _) = inner {
        let (outer, inner) = (symbol(&expr.op), symbol(inner));
        let note = Code::NestedRamp.with(format!(
            "without a period, `{outer}` misses how `{inner}` moves between rows"
        ));
        let help = format!("to bound `{inner}` at every instant, put its comparison under `H`");
        report.add(ast.blame(id, note.help(help)));
    }
}

fn level_as_event(
    ast: &Ast,
    scope: &Scope,
    constants: &Constants<'_>,
    id: ExprId,
    report: &mut Report,
) {
    let expr = &ast.exprs[id];
    if !matches!(expr.op, Op::Prefix(Prefix::Rise) | Op::Past(Past::Count, _)) {
        return;
    }
    let condition = &ast.exprs[scope.value(expr.operands[0])];
    let (Op::Compare(Comparison::Ne), &[left, right]) = (&condition.op, &condition.operands[..])
    else {
        return;
    };
    for (now, before) in [(left, right), (right, left)] {
        let before = &ast.exprs[scope.value(before)];
        if matches!(before.op, Op::Past(Past::Previous, _))
            && constants.same_as[before.operands[0]] == constants.same_as[now]
        {
            let (name, x) = (symbol(&expr.op), excerpt(ast, now));
            let note = Code::LevelAsEvent.with(format!(
                "this `{name}` takes changes of `{x}` on neighbouring rows for one"
            ));
            let help = format!(
                "the comparison stays true between them; `changed({x})` is an event for each"
            );
            report.add(ast.blame(id, note.help(help)));
        }
    }
}

fn first_row_only(ast: &Ast, scope: &Scope, report: &mut Report) {
    // By expression: whether it has an unbounded future operator, and a signal outside any.
    let mut parts = vec![(false, false); ast.exprs.len()];
    for &id in scope.used() {
        let expr = &ast.exprs[id];
        let below = expr
            .operands
            .iter()
            .copied()
            .chain(scope.definition(ast, id));
        let own = (false, scope.signal(ast, id).is_some());
        parts[id] = match expr.op.is_unbounded_future() {
            true => (true, false),
            false => below.fold(own, |all, x| (all.0 || parts[x].0, all.1 || parts[x].1)),
        };
    }
    for property in ast
        .properties
        .iter()
        .filter(|it| parts[it.value] == (true, true))
    {
        let message = format!(
            "a monitor answers `{}` only for the first row, as it has an unbounded operator",
            shown(&property.name)
        );
        let help = "with a deadline, as in `req -> F[0, 10] ack`, it is judged at every instant";
        report.add(
            Code::FirstRowOnly
                .with(message)
                .at(property.span)
                .help(help),
        );
    }
}

/// What holds of the numbers where a formula is false, and where it is true.
type Cases = [Bounds; 2];

const UNKNOWN: Cases = [Bounds::UNKNOWN, Bounds::UNKNOWN];

fn constant_by_bounds(ast: &Ast, scope: &Scope, constants: &Constants<'_>, report: &mut Report) {
    let mut cases: HashMap<ExprId, Cases> = HashMap::new();
    for &id in scope.used() {
        let expr = &ast.exprs[id];
        let of = |index: usize| {
            cases
                .get(&scope.value(expr.operands[index]))
                .unwrap_or(&UNKNOWN)
                .clone()
        };
        let not = |[no, yes]: Cases| [yes, no];
        let and = |p: Cases, q: Cases| [p[0].or(&q[0]), p[1].and(&q[1])];
        let compare = |op, sides| compare(ast, scope, constants, id, op, sides);
        let own = match (&expr.op, &expr.operands[..]) {
            (&Op::Compare(op), &[x, y]) => compare(op, [x, y]),
            (&Op::Chain(op), &[before, y]) => {
                and(of(0), compare(op, [ast.exprs[before].operands[1], y]))
            }
            (Op::Prefix(Prefix::Not), _) => not(of(0)),
            (Op::Connective(Connective::And), _) => and(of(0), of(1)),
            (Op::Connective(Connective::Or), _) => not(and(not(of(0)), not(of(1)))),
            (Op::Connective(Connective::Implies), _) => not(and(of(0), not(of(1)))),
            // At another instant the numbers differ, so only what is impossible stays so.
            (Op::Temporal(op, window), _)
                if window.start == 0 || matches!(op, Temporal::Globally | Temporal::Eventually) =>
            {
                of(0).map(|it| {
                    if it.is_impossible() {
                        it
                    } else {
                        Bounds::UNKNOWN
                    }
                })
            }
            (Op::Prefix(Prefix::Rise | Prefix::Fall), _)
                if of(0).iter().any(Bounds::is_impossible) =>
            {
                [Bounds::UNKNOWN, Bounds::IMPOSSIBLE]
            }
            _ => continue,
        };
        cases.insert(id, own);
    }
    for property in &ast.properties {
        // A property that is constant without any bounds has a warning.
        if constants.values[property.value] == Value::Varies
            && let Some(own) = cases.get(&scope.value(property.value))
            && let Some(never) = own.iter().position(Bounds::is_impossible)
        {
            let message = format!(
                "its constants make `{}` always {}",
                shown(&property.name),
                never == 0
            );
            let help = "no signal can change its verdict; check the directions of its comparisons, and each `&&` and `||`";
            report.add(
                Code::ConstantByBounds
                    .with(message)
                    .at(property.span)
                    .help(help),
            );
        }
    }
}

/// The cases of the comparison `id`, if one side of it is a constant.
fn compare(
    ast: &Ast,
    scope: &Scope,
    constants: &Constants<'_>,
    id: ExprId,
    op: Comparison,
    sides: [ExprId; 2],
) -> Cases {
    use Comparison::{Eq, Ge, Gt, Le, Lt, Ne};
    let constant = |side: usize| match constants.values[sides[side]] {
        Value::Number(value) if ast.is_single() => Some(f64::from(value as f32)),
        Value::Number(value) => Some(value),
        _ => scope.tests.get(&id)?[side],
    };
    let (number, value, is_mirrored) = match [0, 1].map(constant) {
        [None, Some(value)] if !value.is_nan() => (sides[0], value, false),
        [Some(value), None] if !value.is_nan() => (sides[1], value, true),
        _ => return UNKNOWN,
    };
    let number = constants.same_as[number];
    let integer = scope
        .signal(ast, number)
        .and_then(|name| scope.integers.get(name));
    let range = match (&ast.exprs[number].op, integer.map(|it| it.range())) {
        // Its comparisons are exact, so the constant was rounded for nothing.
        (_, Some(_)) if ast.is_single() && value.abs() >= f64::from(1 << f32::MANTISSA_DIGITS) => {
            return UNKNOWN;
        }
        (_, Some(range)) => (*range.start() as f64, *range.end() as f64),
        (Op::Unary(UnaryOp::Abs), _) => (0.0, f64::INFINITY),
        _ => (f64::NEG_INFINITY, f64::INFINITY),
    };
    let cases = match (op, is_mirrored) {
        (Lt, false) | (Gt, true) => [Ge, Lt],
        (Le, false) | (Ge, true) => [Gt, Le],
        (Gt, false) | (Lt, true) => [Le, Gt],
        (Ge, false) | (Le, true) => [Lt, Ge],
        (Eq, _) => [Ne, Eq],
        (Ne, _) => [Eq, Ne],
    };
    cases.map(|op| Bounds::of(number, range, op, value))
}

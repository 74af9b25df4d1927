//! Notes: what is read as documented, but is often meant otherwise.

use std::collections::HashMap;

use super::{
    Scope,
    constants::{Constants, Value},
    intervals::Intervals,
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
        let message = format!(
            "`{}` on a mean depends on how it is rounded",
            symbol(&expr.op)
        );
        let help = "allow a tolerance, as in `abs(a - b) < 1e-6`";
        report.add(ast.blame(id, Code::EqualMean.with(message).help(help)));
    }
}

fn nested_ramp(ast: &Ast, scope: &Scope, id: ExprId, report: &mut Report) {
    use Past::{Integral, Max, Mean, Min};
    let expr = &ast.exprs[id];
    if ast.period.is_some() || !matches!(expr.op, Op::Past(Min | Max | Mean | Integral, _)) {
        return;
    }
    let inner = &ast.exprs[scope.value(expr.operands[0])].op;
    if matches!(inner, Op::Past(past, _) if past.is_ramp()) {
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
    let [mut unbounded, mut bare] = [(); 2].map(|()| vec![false; ast.exprs.len()]);
    for &id in scope.used() {
        let is_unbounded = ast.exprs[id].op.is_unbounded_future();
        let in_part = |has: &[bool]| scope.parts(ast, id).any(|part| has[part]);
        unbounded[id] = is_unbounded || in_part(&unbounded);
        bare[id] = !is_unbounded && (scope.signal(ast, id).is_some() || in_part(&bare));
    }
    for property in &ast.properties {
        if unbounded[property.value] && bare[property.value] {
            let name = shown(&property.name);
            let note = Code::FirstRowOnly.with(format!(
                "a monitor answers `{name}` only for the first row, as it has an unbounded operator"
            ));
            let help =
                "with a deadline, as in `req -> F[0, 10] ack`, it is judged at every instant";
            report.add(note.at(property.span).help(help));
        }
    }
}

/// What holds of the numbers where a formula is false, and where it is true.
type Cases = [Intervals; 2];

const UNKNOWN: Cases = [Intervals::UNKNOWN, Intervals::UNKNOWN];

fn constant_by_bounds(ast: &Ast, scope: &Scope, constants: &Constants<'_>, report: &mut Report) {
    let mut cases: HashMap<ExprId, Cases> = HashMap::new();
    for &id in scope.used() {
        let expr = &ast.exprs[id];
        let known = |index: usize| cases.get(&scope.value(expr.operands[index]));
        let of = |index| known(index).cloned().unwrap_or(UNKNOWN);
        let not = |[no, yes]: Cases| [yes, no];
        let and = |p: Cases, q: Cases| [p[0].or(&q[0]), p[1].and(&q[1])];
        let compare = |op| compare(ast, scope, constants, id, op);
        let own = match &expr.op {
            Op::Compare(op) => compare(*op),
            Op::Chain(op) => and(of(0), compare(*op)),
            Op::Prefix(Prefix::Not) => not(of(0)),
            Op::Connective(Connective::And) => and(of(0), of(1)),
            Op::Connective(Connective::Or) => not(and(not(of(0)), not(of(1)))),
            Op::Connective(Connective::Implies) => not(and(of(0), not(of(1)))),
            Op::Temporal(op, window)
                if window.start == 0 || matches!(op, Temporal::Globally | Temporal::Eventually) =>
            {
                of(0).map(Intervals::at_another_instant)
            }
            Op::Prefix(Prefix::Rise | Prefix::Fall)
                if of(0).iter().any(Intervals::is_impossible) =>
            {
                [Intervals::UNKNOWN, Intervals::IMPOSSIBLE]
            }
            _ => continue,
        };
        cases.insert(id, own);
    }
    for property in &ast.properties {
        // A property that is constant without any bounds has a warning.
        if constants.values[property.value] == Value::Varies
            && let Some(own) = cases.get(&scope.value(property.value))
            && let Some(never) = own.iter().position(Intervals::is_impossible)
        {
            let (name, truth) = (shown(&property.name), never == 0);
            let note =
                Code::ConstantByBounds.with(format!("its constants make `{name}` always {truth}"));
            let help = "no signal can change its verdict; check the directions of its comparisons, and each `&&` and `||`";
            report.add(note.at(property.span).help(help));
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
) -> Cases {
    use Comparison::{Eq, Ge, Gt, Le, Lt, Ne};
    let sides = [ast.left_side(id), ast.exprs[id].operands[1]];
    let constant = |side: usize| match constants.values[sides[side]] {
        Value::Number(value) => Some(ast.rounded(value)),
        _ => scope.tests.get(&id)?[side],
    };
    let (number, value, is_mirrored) = match [0, 1].map(constant) {
        [None, Some(value)] if !value.is_nan() => (sides[0], value, false),
        [Some(value), None] if !value.is_nan() => (sides[1], value, true),
        _ => return UNKNOWN,
    };
    let number = constants.same_as[number];
    let integer = scope.integer(ast, number);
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
    cases.map(|op| Intervals::of(number, range, op, value))
}

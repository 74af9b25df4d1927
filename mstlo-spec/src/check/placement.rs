//! What may stand inside a condition, a `const` and `age`, `sampled` and `changed`.

use std::collections::HashSet;

use super::{Binding, Scope, Sort, mismatch};
use crate::{
    Code,
    ast::{Ast, ExprId, Op, Past, print::excerpt},
    dag::SignalKind,
    text::report::Report,
};

pub(super) fn check_placement(ast: &Ast, scope: &Scope, report: &mut Report) {
    check_conditions(ast, scope, report);
    check_consts(ast, scope, report);
    check_sample_functions(ast, scope, report);
}

/// For each expression, the first thing in it that `is_sought` picks. The search goes only into the
/// operands, by their user and index, that `is_open` picks.
fn find_within(
    ast: &Ast,
    scope: &Scope,
    is_sought: impl Fn(ExprId) -> bool,
    is_open: impl Fn(ExprId, usize) -> bool,
) -> Vec<Option<ExprId>> {
    let mut found = vec![None; ast.exprs.len()];
    for &id in &scope.order {
        let operands = ast.exprs[id].operands.iter().enumerate();
        let operands = operands.filter(|it| is_open(id, it.0)).map(|it| *it.1);
        let mut parts = operands.chain(scope.definition(ast, id));
        found[id] = (is_sought(id).then_some(id)).or_else(|| parts.find_map(|part| found[part]));
    }
    found
}

/// The only temporal operators in a condition are events.
fn check_conditions(ast: &Ast, scope: &Scope, report: &mut Report) {
    let is_temporal = |op: &Op| op.is_temporal() && !op.is_event();
    let temporal = find_within(ast, scope, |id| is_temporal(&ast.exprs[id].op), |_, _| true);
    let mut blamed = HashSet::new();
    for &id in &scope.order {
        let expr = &ast.exprs[id];
        if matches!(expr.op, Op::If | Op::Past(..) | Op::Since | Op::When)
            && let Some(inner) = expr.formula_operands().find_map(|p| temporal[p])
            && blamed.insert(inner)
        {
            report.add_with(|| mismatch::temporal_condition(ast, inner, id));
        }
    }
}

fn check_consts(ast: &Ast, scope: &Scope, report: &mut Report) {
    let varies = |id: ExprId| match ast.exprs[id].op {
        Op::Name(_) => scope.bindings[id] == Binding::Signal,
        Op::Variable(_) | Op::Past(..) => true,
        ref op => op.is_temporal(),
    };
    let varying = find_within(ast, scope, varies, |_, _| true);
    for definition in ast.lets.iter().filter(|it| it.value.is_const) {
        if let Some(part) = varying[definition.value.root] {
            report.add_with(|| mismatch::not_constant(ast, definition, part));
        }
    }
}

/// `age` and `sampled` take a signal, and `changed` a value that moves by steps.
fn check_sample_functions(ast: &Ast, scope: &Scope, report: &mut Report) {
    let is_ramp = |id: ExprId| matches!(ast.exprs[id].op, Op::Past(past, _) if past.is_ramp());
    // A condition moves by steps, and so does what a function of the past remembers of a ramp.
    let passes_ramps = |id: ExprId, index| match &ast.exprs[id].op {
        Op::Past(past, _) => *past == Past::Rate || ast.exprs[id].first() == Some(index),
        op => !op.takes_formula(index),
    };
    let ramps = find_within(ast, scope, is_ramp, passes_ramps);
    for &id in &scope.order {
        let (&Op::Past(past, _), &[x]) = (&ast.exprs[id].op, &ast.exprs[id].operands[..]) else {
            continue;
        };
        let message = |what: &str, id, why: &str| {
            format!("`{}` {what} `{}`{why}", past.name(), excerpt(ast, id))
        };
        let is_text = |signal| matches!(scope.kind(ast, signal), SignalKind::Text(_));
        let (message, help) = match (past, scope.sorts[x], ramps[x]) {
            (_, Sort::Invalid, _) => continue,
            (Past::Age | Past::Sampled, ..) if scope.signal(ast, scope.value(x)).is_none() => (
                message("takes a signal, but", x, " is not one"),
                "only a signal has samples; the time since a condition held is `time_since(p)`",
            ),
            (Past::Changed, _, Some(ramp)) => (
                message("cannot watch", ramp, ", which moves between rows"),
                "to see it cross a limit, write `rise(… > limit)`",
            ),
            (Past::Changed, Sort::Labelled(signal), _) if is_text(signal) => (
                message(
                    "cannot watch the text",
                    x,
                    ", whose unlisted values are all one",
                ),
                "list its values in an `enum`, and declare the signal with that type",
            ),
            _ => continue,
        };
        report.add(ast.blame_operand(id, x, Code::WrongType.with(message).help(help)));
    }
}

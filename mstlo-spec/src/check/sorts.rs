//! Numbers where numbers belong, formulas where formulas do, and states only beside their like.

use std::{
    collections::{HashMap, HashSet},
    sync::Arc,
};

use super::{Binding, Scope, Sort, mismatch};
use crate::{
    Diagnostic,
    ast::{Ast, ExprId, Op, Past},
    dag::{BinaryOp, Comparison, Enum, Integer, PastOp, SignalKind, State, UnaryOp},
    text::report::Report,
};

/// Fills in the sorts, enums, kinds and tests of `scope`.
pub(super) fn find_sorts(ast: &Ast, scope: &mut Scope, report: &mut Report) {
    declare_kinds(ast, scope);
    find_texts(ast, scope);
    scope.sorts = vec![Sort::Invalid; ast.exprs.len()];
    for index in 0..scope.order.len() {
        let id = scope.order[index];
        if let Err(error) = check_operands(ast, scope, id, report) {
            report.add(error);
        }
        scope.sorts[id] = sort_of(ast, scope, id);
    }
    for property in &ast.properties {
        let (id, sort) = (property.value, scope.sorts[property.value]);
        if !sort.is_formula() {
            report.add_with(|| ast.blame_operand(id, id, mismatch::not_a_formula(ast, scope, id)));
        }
    }
    check_conditions(ast, scope, report);
    check_consts(ast, scope, report);
}

fn declare_kinds(ast: &Ast, scope: &mut Scope) {
    let mut types = HashMap::from([("bool", SignalKind::Bool)]);
    for declared in &ast.enums {
        let states = declared.value.iter().map(|state| State {
            name: state.name.to_string(),
            doc: state.doc.clone(),
            code: state.value,
        });
        let states = Arc::new(Enum {
            name: declared.name.to_string(),
            doc: declared.doc.clone(),
            states: states.collect(),
        });
        types.insert(&declared.name, SignalKind::State(states.clone()));
        scope.enums.push(states);
    }
    for signal in &ast.signals {
        let Some(own) = &signal.value.kind else {
            continue;
        };
        // An `enum` may be named `u8`.
        if let Some(kind) = types.get(&*own.name) {
            scope.kinds.insert(signal.name.clone(), kind.clone());
        } else if let Some(integer) = Integer::all().find(|it| it.name() == &*own.name) {
            scope.integers.insert(signal.name.clone(), integer);
        }
    }
}

fn keeps_values(op: &Op) -> bool {
    matches!(
        op,
        Op::Past(Past::Kernel(PastOp::Previous | PastOp::Ago), _)
    )
}

fn is_equality(op: &Op) -> bool {
    matches!(op, Op::Compare(Comparison::Eq | Comparison::Ne))
}

/// A signal with no type that is compared with a text is one of texts, everywhere.
fn find_texts(ast: &Ast, scope: &mut Scope) {
    let mut origins: Vec<ExprId> = (0..ast.exprs.len()).collect();
    let mut seen = HashSet::new();
    for &id in &scope.order {
        let expr = &ast.exprs[id];
        let earlier = keeps_values(&expr.op).then(|| expr.operands[0]);
        if let Some(same) = scope.definition(ast, id).or(earlier) {
            origins[id] = origins[same];
        } else if is_equality(&expr.op) {
            let [x, y] = [0, 1].map(|side| origins[expr.operands[side]]);
            for (signal, text) in [(x, y), (y, x)] {
                if let (Op::Name(name), Op::Text(text)) =
                    (&ast.exprs[signal].op, &ast.exprs[text].op)
                    && scope.bindings[signal] == Binding::Signal
                    && !scope.integers.contains_key(name)
                    && seen.insert((name, text))
                    && let SignalKind::Text(texts) =
                        (scope.kinds.entry(name.clone())).or_insert(SignalKind::Text(Vec::new()))
                {
                    texts.push(text.to_string());
                }
            }
        }
    }
}

fn sort_of(ast: &Ast, scope: &Scope, id: ExprId) -> Sort {
    let expr = &ast.exprs[id];
    let sorts: Vec<Sort> = expr.operands.iter().map(|&x| scope.sorts[x]).collect();
    let is_timed = |sort: &Sort| matches!(sort, Sort::Seconds | Sort::Time);
    match (&expr.op, scope.bindings[id]) {
        (_, Binding::Let(index)) => scope.sorts[ast.lets[index].value.root],
        (Op::Invalid, _) | (_, Binding::Invalid) => Sort::Invalid,
        (Op::Text(_) | Op::State(..), _) | (_, Binding::State) => Sort::Label(id),
        (Op::Name(name), _) => match scope.kinds.get(name) {
            None => Sort::Either,
            Some(SignalKind::Bool) => Sort::Bool,
            Some(_) => Sort::Labelled(id),
        },
        (Op::Time(_), _) => Sort::Time,
        (op, _) if keeps_values(op) => match sorts[0] {
            Sort::Formula | Sort::Label(_) | Sort::Time => Sort::Invalid,
            same => same,
        },
        (Op::Binary(BinaryOp::Bit), _) => Sort::Either,
        (Op::Past(Past::Kernel(PastOp::Duration), _), _) => Sort::Seconds,
        (Op::Binary(BinaryOp::Div), _) if is_timed(&sorts[1]) => Sort::Number,
        (op, _) if keeps_unit(op) && sorts.iter().any(is_timed) => Sort::Seconds,
        (
            Op::Number(_) | Op::Variable(_) | Op::Unary(_) | Op::Binary(_) | Op::If | Op::Past(..),
            _,
        ) => Sort::Number,
        _ => Sort::Formula,
    }
}

fn keeps_unit(op: &Op) -> bool {
    use BinaryOp::{Add, Div, Max, Min, Mul, Rem, Sub};
    matches!(
        op,
        Op::Binary(Add | Sub | Mul | Div | Rem | Min | Max)
            | Op::Unary(UnaryOp::Neg | UnaryOp::Abs)
            | Op::If
            | Op::Past(Past::Kernel(PastOp::Min | PastOp::Max | PastOp::Mean), _)
    )
}

/// Reports each operand that is no formula and should be. Other mistakes count once.
fn check_operands(
    ast: &Ast,
    scope: &mut Scope,
    id: ExprId,
    report: &mut Report,
) -> Result<(), Diagnostic> {
    let expr = &ast.exprs[id];
    if report.is_full() {
        return Ok(());
    }
    if is_equality(&expr.op)
        && let Some(codes) = test(ast, scope, id)?
    {
        scope.tests.insert(id, codes);
        return Ok(());
    }
    let mut numbers = Vec::new();
    for (index, &operand) in expr.operands.iter().enumerate() {
        let sort = scope.sorts[operand];
        if expr.op.takes_formula(index) {
            if !sort.is_formula() {
                report.add(ast.blame_operand(
                    id,
                    operand,
                    mismatch::not_a_formula(ast, scope, operand),
                ));
            }
        } else if index == 0 && matches!(expr.op, Op::Chain(_)) {
            numbers.push(ast.exprs[operand].operands[1]);
        } else if sort.is_number() || (keeps_values(&expr.op) && matches!(sort, Sort::Labelled(_)))
        {
            numbers.push(operand);
        } else {
            return Err(ast.blame_operand(
                id,
                operand,
                mismatch::not_a_number(ast, scope, operand, &expr.op),
            ));
        }
    }
    let Some(&time) = numbers.iter().rfind(|&&x| scope.sorts[x] == Sort::Time) else {
        return Ok(());
    };
    let is_alike = numbers.len() == 2 && numbers.iter().all(|&x| scope.sorts[x].suits_time());
    match expr.op {
        Op::Binary(BinaryOp::Mul | BinaryOp::Div) => Ok(()),
        _ if is_alike => Ok(()),
        _ => Err(ast.blame_operand(id, time, mismatch::stray_time(ast, time))),
    }
}

/// For `==` or `!=` of states, texts or Booleans, the code of each side that is a constant.
fn test(ast: &Ast, scope: &Scope, id: ExprId) -> Result<Option<[Option<f64>; 2]>, Diagnostic> {
    let sides = [0, 1].map(|side| ast.exprs[id].operands[side]);
    let kind = |signal: ExprId| match &ast.exprs[signal].op {
        Op::Name(name) => &scope.kinds[name],
        _ => unreachable!("a signal is a name"),
    };
    for (own, other) in [(0, 1), (1, 0)] {
        let value = scope.value(sides[other]);
        let code = match (
            scope.sorts[sides[own]],
            scope.sorts[sides[other]],
            &ast.exprs[value].op,
        ) {
            (Sort::Labelled(_) | Sort::Label(_), Sort::Invalid, _)
            | (Sort::Bool, Sort::Bool, _) => None,
            (Sort::Bool, _, &Op::Truth(truth)) => Some(f64::from(truth)),
            (Sort::Labelled(signal), Sort::Label(label), _) => {
                let code = label_code(kind(signal), &ast.exprs[label].op);
                let unknown = || mismatch::unknown_label(ast, kind(signal), sides[own], label);
                Some(code.ok_or_else(|| ast.blame_operand(id, sides[other], unknown()))?)
            }
            (Sort::Labelled(x), Sort::Labelled(y), _)
                if matches!(kind(x), SignalKind::State(_)) && kind(x) == kind(y) =>
            {
                None
            }
            (Sort::Labelled(signal), ..) => {
                let error = mismatch::not_a_label(ast, kind(signal), sides[own], sides[other]);
                return Err(ast.blame_operand(id, sides[other], error));
            }
            _ => continue,
        };
        let mut codes = [None; 2];
        codes[other] = code;
        return Ok(Some(codes));
    }
    Ok(None)
}

fn label_code(kind: &SignalKind, label: &Op) -> Option<f64> {
    let name = match (kind, label) {
        (_, Op::Text(text)) => return kind.code(text),
        (SignalKind::State(_), Op::Name(name)) => name,
        (SignalKind::State(states), Op::State(owner, name)) if states.name == **owner => name,
        _ => return None,
    };
    kind.code(name)
        .filter(|&code| kind.label(code) == Some(name))
}

/// For each expression, the first thing in it that `is_sought` picks.
fn find_within(
    ast: &Ast,
    scope: &Scope,
    is_sought: impl Fn(ExprId) -> bool,
) -> Vec<Option<ExprId>> {
    let mut found = vec![None; ast.exprs.len()];
    for &id in &scope.order {
        let mut parts = ast.exprs[id]
            .operands
            .iter()
            .copied()
            .chain(scope.definition(ast, id));
        found[id] = is_sought(id)
            .then_some(id)
            .or_else(|| parts.find_map(|part| found[part]));
    }
    found
}

/// The formula in `if`, `duration` or `count` is about one row.
fn check_conditions(ast: &Ast, scope: &Scope, report: &mut Report) {
    let temporal = find_within(ast, scope, |id| ast.exprs[id].op.is_temporal());
    let mut blamed = HashSet::new();
    for &id in &scope.order {
        let expr = &ast.exprs[id];
        if matches!(expr.op, Op::If | Op::Past(..))
            && let Some(inner) = expr.formula_operands().find_map(|p| temporal[p])
            && blamed.insert(inner)
        {
            report.add_with(|| mismatch::temporal_condition(ast, inner, id));
        }
    }
}

fn check_consts(ast: &Ast, scope: &Scope, report: &mut Report) {
    let varying = find_within(ast, scope, |id| match ast.exprs[id].op {
        Op::Name(_) => scope.bindings[id] == Binding::Signal,
        Op::Variable(_) | Op::Past(..) => true,
        ref op => op.is_temporal(),
    });
    for definition in ast.lets.iter().filter(|it| it.value.is_const) {
        if let Some(part) = varying[definition.value.root] {
            report.add_with(|| mismatch::not_constant(ast, definition, part));
        }
    }
}

//! Numbers where numbers belong, formulas where formulas do, and states only beside their like.

use std::{
    collections::{HashMap, HashSet},
    sync::Arc,
};

use super::{Binding, Scope, Sort, mismatch};
use crate::{
    Diagnostic,
    ast::{Ast, Expr, ExprId, Lookback, Op, Past},
    dag::{BinaryOp, Comparison, Enum, Integer, SignalKind, State, UnaryOp},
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

/// The two operands that must be of one kind if either is a state: those of `==` and `!=`, or what
/// `previous` or `held` remembers and its first value.
fn alike(expr: &Expr) -> Option<[ExprId; 2]> {
    let other = match expr.op {
        Op::Compare(Comparison::Eq | Comparison::Ne) => 1,
        _ => expr.first()?,
    };
    Some([expr.operands[0], expr.operands[other]])
}

/// A signal with no type that is compared with a text is one of texts, everywhere.
fn find_texts(ast: &Ast, scope: &mut Scope) {
    let mut origins: Vec<ExprId> = (0..ast.exprs.len()).collect();
    let mut seen = HashSet::new();
    for &id in &scope.order {
        let expr = &ast.exprs[id];
        let earlier = expr.op.keeps_values().then(|| expr.operands[0]);
        if let Some(same) = scope.definition(ast, id).or(earlier) {
            origins[id] = origins[same];
        }
        if let Some(sides) = alike(expr) {
            let [x, y] = sides.map(|side| origins[side]);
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
        (Op::Since, _) => Sort::Window,
        (op, _) if op.is_event() => Sort::Formula,
        (op, _) if op.keeps_values() => match sorts[0] {
            Sort::Formula | Sort::Label(_) | Sort::Window => Sort::Invalid,
            Sort::Time => Sort::Seconds,
            same => same,
        },
        (Op::Binary(BinaryOp::Bit), _) => Sort::Either,
        (Op::Past(Past::Duration | Past::TimeSince | Past::Elapsed | Past::Age, _), _) => {
            Sort::Seconds
        }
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
            | Op::Past(Past::Min | Past::Max | Past::Mean, _)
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
    // `age` and `sampled` take any signal, which is checked later.
    if report.is_full() || matches!(expr.op, Op::Past(Past::Age | Past::Sampled, _)) {
        return Ok(());
    }
    let is_comparison = matches!(expr.op, Op::Compare(_));
    let is_state = |x: ExprId| matches!(scope.sorts[x], Sort::Labelled(_) | Sort::Bool);
    let sides = alike(expr).filter(|sides| is_comparison || is_state(sides[0]));
    let codes = sides.map_or(Ok(None), |sides| label_codes(ast, scope, id, sides))?;
    scope.tests.extend(codes.map(|codes| (id, codes)));
    let takes_states = expr.op.keeps_values() || matches!(expr.op, Op::Past(Past::Changed, _));
    let mut numbers = Vec::new();
    for (index, &operand) in expr.operands.iter().enumerate() {
        let sort = scope.sorts[operand];
        let blame = |error| ast.blame_operand(id, operand, error);
        let is_window = index == 1 && matches!(expr.op, Op::Past(_, Lookback::Since));
        let is_state = takes_states && index == 0 && matches!(sort, Sort::Labelled(_));
        if expr.op.takes_formula(index) {
            if !sort.is_formula() {
                report.add(blame(mismatch::not_a_formula(ast, scope, operand)));
            }
        } else if codes.is_some() || is_window {
            continue;
        } else if index == 0 && matches!(expr.op, Op::Chain(_)) {
            numbers.push(ast.left_side(id));
        } else if sort.is_number() || is_state {
            numbers.push(operand);
        } else {
            return Err(blame(mismatch::not_a_number(ast, scope, operand, &expr.op)));
        }
    }
    let Some(&time) = numbers.iter().rfind(|&&x| scope.sorts[x] == Sort::Time) else {
        return Ok(());
    };
    let is_alike = numbers.len() == 2 && numbers.iter().all(|&x| scope.sorts[x].suits_time());
    match expr.op {
        Op::Binary(BinaryOp::Mul | BinaryOp::Div) | Op::When => Ok(()),
        _ if is_alike => Ok(()),
        _ => Err(ast.blame_operand(id, time, mismatch::stray_time(ast, time))),
    }
}

/// If the `sides` of `id` are states, texts or Booleans, the code of each that is a constant.
fn label_codes(
    ast: &Ast,
    scope: &Scope,
    id: ExprId,
    sides: [ExprId; 2],
) -> Result<Option<[Option<f64>; 2]>, Diagnostic> {
    let kind = |signal: ExprId| scope.kind(ast, signal);
    for (own, other) in [(0, 1), (1, 0)] {
        let value = &ast.exprs[scope.value(sides[other])].op;
        let code = match (scope.sorts[sides[own]], scope.sorts[sides[other]], value) {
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

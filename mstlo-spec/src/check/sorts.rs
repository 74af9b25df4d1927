//! Numbers where numbers belong, and formulas where formulas do.

use super::{Binding, Scope};
use crate::{
    Diagnostic,
    ast::{Ast, ExprId, Op},
    dag::Comparison,
    diagnostic::Report,
    print::{excerpt, symbol},
};

#[derive(Clone, Copy, PartialEq)]
enum Sort {
    Number,
    Formula,
    /// A signal alone, or a mistake.
    Either,
}

pub(super) fn check_sorts(ast: &Ast, scope: &Scope, report: &mut Report) {
    let mut sorts = vec![Sort::Either; ast.exprs.len()];
    for &id in &scope.order {
        let expr = &ast.exprs[id];
        for (index, &operand) in expr.operands().iter().enumerate() {
            let is_link = index == 0 && matches!(expr.op, Op::Chain(_));
            match sorts[operand] {
                Sort::Number if expr.op.takes_formulas() => {
                    report.add_with(|| not_a_formula(ast, operand));
                }
                Sort::Formula if !expr.op.takes_formulas() && !is_link => {
                    report.add_with(|| not_a_number(ast, operand, &expr.op));
                    // `p == q` is one mistake.
                    break;
                }
                _ => {}
            }
        }
        sorts[id] = match (&expr.op, scope.bindings[id]) {
            (_, Binding::Let(index)) => sorts[ast.lets[index].value],
            (Op::Invalid | Op::Name(_), _) => Sort::Either,
            (Op::Number(_) | Op::Variable(_) | Op::Unary(_) | Op::Binary(_), _) => Sort::Number,
            _ => Sort::Formula,
        };
    }
    for property in &ast.properties {
        if sorts[property.value] == Sort::Number {
            report.add_with(|| not_a_formula(ast, property.value));
        }
    }
}

fn not_a_formula(ast: &Ast, id: ExprId) -> Diagnostic {
    let text = excerpt(ast, id);
    let help = match ast.exprs[id].op {
        Op::Number(_) => {
            format!("compare a signal with it, as in `x > {text}`, or write `true` or `false`")
        }
        _ => format!("compare it with something, as in `{text} > 0`"),
    };
    Diagnostic::error(format!("expected a formula, found the number `{text}`"))
        .at(ast.exprs[id].span)
        .help(help)
}

fn not_a_number(ast: &Ast, id: ExprId, user: &Op) -> Diagnostic {
    let help = match (user, &ast.exprs[id].op) {
        (Op::Compare(Comparison::Eq | Comparison::Ne), Op::Truth(_)) => {
            "a signal is true where it is not 0: write `x != 0` or `x == 0`".to_owned()
        }
        (Op::Compare(Comparison::Eq | Comparison::Ne), _) => {
            "to say that two formulas agree, write `p <-> q`".to_owned()
        }
        _ => format!(
            "`{}` takes numbers; formulas take `!`, `&&`, `||` and `->`",
            symbol(user)
        ),
    };
    Diagnostic::error(format!(
        "expected a number, found the formula `{}`",
        excerpt(ast, id)
    ))
    .at(ast.exprs[id].span)
    .help(help)
}

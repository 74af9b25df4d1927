//! Which pattern each use means, and which uses are mistakes.

use std::collections::HashMap;

use crate::{
    Code, Diagnostic,
    ast::{Ast, Declared, ExprId, Op, Pattern, names},
    text::{names::shown, report::Report},
};

/// The pattern of each use that can be expanded, by expression. The others are reported.
pub(super) fn resolve(ast: &Ast, report: &mut Report) -> HashMap<ExprId, usize> {
    let patterns = ast.patterns.iter().enumerate().rev();
    let by_name: HashMap<&str, usize> = patterns.map(|(index, it)| (&*it.name, index)).collect();
    let mut calls = HashMap::new();
    for (id, expr) in ast.exprs.iter().enumerate() {
        // A pattern that is missing here has a syntax error.
        if let Op::Call(name) = &expr.op
            && let Some(&index) = by_name.get(&**name)
        {
            let pattern = &ast.patterns[index];
            if pattern.value.arguments.len() == expr.operands.len() {
                calls.insert(id, index);
            } else {
                report.add_with(|| ast.blame(id, wrong_count(pattern, expr.operands.len())));
            }
        }
    }
    cut_cycles(ast, &mut calls, report);
    calls
}

fn cut_cycles(ast: &Ast, calls: &mut HashMap<ExprId, usize>, report: &mut Report) {
    let mut unread = Vec::from_iter(ast.patterns.iter().map(|it| it.value.body.clone()));
    let mut is_entered = vec![false; unread.len()];
    for first in 0..unread.len() {
        let mut path = vec![first];
        while let Some(&pattern) = path.last() {
            let next = unread[pattern].next();
            is_entered[pattern] = next.is_some();
            let Some(id) = next else {
                path.pop();
                continue;
            };
            match calls.get(&id) {
                Some(&used) if is_entered[used] => {
                    report.add_with(|| ast.blame(id, uses_itself(&ast.patterns[used])));
                    calls.remove(&id);
                }
                used => path.extend(used),
            }
        }
    }
}

fn wrong_count(pattern: &Declared<Pattern>, given: usize) -> Diagnostic {
    let (name, arguments) = (shown(&pattern.name), &pattern.value.arguments);
    let wanted = match arguments.len() {
        1 => "1 argument".to_owned(),
        count => format!("{count} arguments"),
    };
    let names = Vec::from_iter(names(arguments).take(12).map(shown));
    Code::WrongArguments
        .with(format!("`{name}` takes {wanted}, but is given {given}"))
        .related(pattern.span, "it is defined here")
        .help(format!("write it like `{name}({})`", names.join(", ")))
}

fn uses_itself(pattern: &Declared<Pattern>) -> Diagnostic {
    Code::Circular.with(format!("the pattern `{}` uses itself", shown(&pattern.name)))
        .related(pattern.span, "its definition leads to this use")
        .help("a pattern is written out where it is used; for earlier values use `previous`, `ago`, `O` or `S`")
}

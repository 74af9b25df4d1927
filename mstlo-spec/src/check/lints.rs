//! Warnings: what is allowed, but unlikely to be meant.

use std::collections::HashSet;

use super::{
    Binding, Scope,
    constants::{Constants, Value},
    precision::inexact_f32,
};
use crate::{
    Code, Diagnostics,
    ast::{Ast, Op},
    nearest_name,
    text::{names::shown, report::Report},
};

pub(crate) fn warnings(ast: &Ast, scope: &Scope) -> Diagnostics {
    let mut report = Report::default();
    unused(ast, scope, &mut report);
    properties_read_as_signals(ast, scope, &mut report);
    inexact_f32(ast, scope, &mut report);
    let constants = Constants::find(ast, scope);
    for property in &ast.properties {
        if let Value::Truth(truth) = constants.values[property.value] {
            let message = format!("`{}` is always {truth}", shown(&property.name));
            let help =
                "no signal can change its verdict; check its comparisons and any `true` or `false`";
            report.add(Code::Constant.with(message).at(property.span).help(help));
        }
    }
    report.about(ast.source.as_ref())
}

fn unused(ast: &Ast, scope: &Scope, report: &mut Report) {
    let (mut lets, mut variables, mut undeclared) = (HashSet::new(), HashSet::new(), Vec::new());
    for &id in scope.used() {
        match (&ast.exprs[id].op, scope.bindings[id]) {
            (_, Binding::Let(index)) => _ = lets.insert(index),
            (Op::Variable(name), _) => _ = variables.insert(&**name),
            (Op::Name(name), _) if ast.signals.is_empty() => undeclared.push(&**name),
            _ => {}
        }
    }
    let warn = |keyword: &str, name: &str| {
        let help = match nearest_name(name, undeclared.iter().copied()) {
            Some(signal) => {
                let sign = if keyword == "param" { "$" } else { "" };
                format!(
                    "`{}` is read as a signal; did you mean `{sign}{}` there?",
                    shown(signal),
                    shown(name)
                )
            }
            None => "use it or remove it".to_owned(),
        };
        Code::Unused
            .with(format!("no property uses the {keyword} `{}`", shown(name)))
            .help(help)
    };
    for param in ast
        .params
        .iter()
        .filter(|param| !variables.contains(&*param.name))
    {
        report.add_with(|| warn("param", &param.name).at(param.span));
    }
    for (index, definition) in ast.lets.iter().enumerate() {
        let is_shared = ast.is_in_used_file(definition.span.start);
        if !lets.contains(&index) && !ast.consumed.contains(&definition.name) && !is_shared {
            let keyword = if definition.value.is_const {
                "`const`"
            } else {
                "`let`"
            };
            report.add_with(|| warn(keyword, &definition.name).at(definition.span));
        }
    }
    for pattern in ast
        .patterns
        .iter()
        .filter(|it| !ast.consumed.contains(&it.name) && !ast.is_in_used_file(it.span.start))
    {
        report.add_with(|| warn("pattern", &pattern.name).at(pattern.span));
    }
}

/// With no `signal` statement, another property's name in a formula silently makes a signal.
fn properties_read_as_signals(ast: &Ast, scope: &Scope, report: &mut Report) {
    if !ast.signals.is_empty() || ast.properties.len() < 2 {
        return;
    }
    let properties: HashSet<&str> = ast
        .properties
        .iter()
        .enumerate()
        .filter_map(|(index, property)| (!ast.is_measure(index)).then_some(&*property.name))
        .collect();
    for id in scope
        .used()
        .iter()
        .flat_map(|&id| ast.exprs[id].formula_operands())
    {
        match &ast.exprs[id].op {
            Op::Name(name)
                if scope.bindings[id] == Binding::Signal && properties.contains(&**name) =>
            {
                let name = shown(name);
                let warning = Code::PropertyAsSignal.with(format!(
                    "`{name}` is read as a signal here, not as the property"
                ))
                .help(format!(
                    "to share a formula, name it with `let`; for a signal, declare `signal {name};`"
                ));
                report.add(ast.blame(id, warning));
            }
            _ => {}
        }
    }
}

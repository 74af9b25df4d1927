//! Warnings: what is allowed, but unlikely to be meant.

use std::collections::HashSet;

use super::{
    Binding, Scope,
    constants::{Constants, Value},
    precision::inexact_f32,
};
use crate::{
    Code, Diagnostics,
    ast::{Ast, Expr, Op},
    nearest_name,
    text::{names::shown, report::Report, source::Span},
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
                let (signal, name) = (shown(signal), shown(name));
                format!("`{signal}` is read as a signal; did you mean `{sign}{name}` there?")
            }
            None => "use it or remove it".to_owned(),
        };
        Code::Unused
            .with(format!("no property uses the {keyword} `{}`", shown(name)))
            .help(help)
    };
    for param in &ast.params {
        if !variables.contains(&*param.name) {
            report.add_with(|| warn("param", &param.name).at(param.span));
        }
    }
    // A used file is shared with other specs, which may need the rest of it.
    let is_idle = |(name, span): (&str, Span)| {
        !ast.consumed.contains(name) && !ast.is_in_used_file(span.start)
    };
    for (index, it) in ast.lets.iter().enumerate() {
        if !lets.contains(&index) && is_idle(it.place()) {
            let keyword = if it.value.is_const {
                "`const`"
            } else {
                "`let`"
            };
            report.add_with(|| warn(keyword, &it.name).at(it.span));
        }
    }
    for pattern in ast.patterns.iter().filter(|it| is_idle(it.place())) {
        report.add_with(|| warn("pattern", &pattern.name).at(pattern.span));
    }
}

/// With no `signal` statement, another property's name in a formula silently makes a signal.
fn properties_read_as_signals(ast: &Ast, scope: &Scope, report: &mut Report) {
    if !ast.signals.is_empty() || ast.properties.len() < 2 {
        return;
    }
    let properties = (0..ast.properties.len()).filter(|&it| !ast.is_measure(it));
    let properties: HashSet<&str> = properties.map(|it| &*ast.properties[it].name).collect();
    let users = scope.used().iter().map(|&id| &ast.exprs[id]);
    for id in users.flat_map(Expr::formula_operands) {
        if let Some(name) = scope.signal(ast, id).filter(|it| properties.contains(it)) {
            let name = shown(name);
            let message = format!("`{name}` is read as a signal here, not as the property");
            let help = format!(
                "to share a formula, name it with `let`; for a signal, declare `signal {name};`"
            );
            report.add(ast.blame(id, Code::PropertyAsSignal.with(message).help(help)));
        }
    }
}

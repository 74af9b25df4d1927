//! The further checks for a spec that becomes a Rust module.

use std::collections::{HashMap, HashSet};

use super::Scope;
use crate::{
    Code,
    ast::{Ast, Declared, Op},
    dag::SignalKind,
    nearest_name, rust_names,
    text::{
        diagnostic::brief,
        names::{WrittenVariable, shown},
        report::Report,
        source::Span,
    },
};

pub(crate) fn check_for_codegen(ast: &Ast, scope: &Scope, report: &mut Report) {
    check_variables(ast, report);
    let used = scope.used().iter();
    let used = used.filter_map(|&id| Some((scope.signal(ast, id)?, ast.exprs[id].head)));
    let signals: Vec<_> = match ast.signals.is_empty() {
        true => used.collect(),
        false => ast.signals.iter().map(Declared::place).collect(),
    };
    let mut fields = signals.clone();
    for (field, signal) in fields.iter_mut().zip(&ast.signals) {
        let Some(element) = &signal.value.element else {
            continue;
        };
        field.0 = &element.array;
        if let Some(SignalKind::Text(_)) = scope.kinds.get(&signal.name) {
            let error = Code::RustName.with(format!(
                "in generated code, the array `{}` cannot hold texts",
                shown(&element.array)
            ));
            report.add(
                error
                    .at(signal.span)
                    .help("list them in an `enum`, and give the array that type"),
            );
        }
    }
    check_identifiers(fields.into_iter(), rust_names::field, report);
    check_types(ast, scope, &signals, report);
    check_identifiers(
        ast.params.iter().map(Declared::place),
        rust_names::field,
        report,
    );
    check_identifiers(
        ast.properties.iter().map(Declared::place),
        rust_names::variant,
        report,
    );
}

/// Each `enum`, and each signal of texts, becomes a Rust enum.
fn check_types(ast: &Ast, scope: &Scope, signals: &[(&str, Span)], report: &mut Report) {
    let mut seen = HashSet::new();
    let mut types: Vec<(String, &str, Span)> = Vec::new();
    for declared in &ast.enums {
        types.push((
            rust_names::variant(&declared.name),
            &declared.name,
            declared.span,
        ));
        check_identifiers(
            declared.value.iter().map(Declared::place),
            rust_names::state,
            report,
        );
    }
    for &(name, span) in signals.iter().filter(|it| seen.insert(it.0)) {
        if let Some(SignalKind::Text(_)) = scope.kinds.get(name) {
            types.push((rust_names::text_type(name), name, span));
        }
    }
    let mut taken: HashSet<String> = rust_names::TAKEN_TYPES.map(str::to_owned).into();
    for (identifier, name, span) in types {
        if !taken.insert(identifier.clone()) {
            let message = format!(
                "`{}` becomes the Rust type `{}`, which the module needs for another",
                shown(name),
                brief(&identifier)
            );
            report.add(Code::RustName.with(message).at(span).help("rename it"));
        }
    }
}

/// A generated monitor starts with a value for every variable, so each needs a `param`.
fn check_variables(ast: &Ast, report: &mut Report) {
    let params = || ast.params.iter().map(|param| &*param.name);
    let declared: HashSet<&str> = params().collect();
    let written = |name| brief(&WrittenVariable(name).to_string());
    for (id, expr) in ast.exprs.iter().enumerate() {
        match &expr.op {
            Op::Variable(name) if !declared.contains(&**name) => report.add_with(|| {
                let help = match nearest_name(name, params()) {
                    Some(meant) => format!("did you mean `{}`?", written(meant)),
                    None => format!(
                        "declare it with its first value: `param {} = 0;`",
                        shown(name)
                    ),
                };
                let error = Code::UnknownName.with(format!("unknown variable `{}`", written(name)));
                ast.blame(id, error.help(help))
            }),
            _ => {}
        }
    }
}

fn check_identifiers<'a>(
    names: impl Iterator<Item = (&'a str, Span)>,
    identifier: fn(&str) -> String,
    report: &mut Report,
) {
    let mut seen = HashSet::new();
    let mut owners: HashMap<String, (&str, Span)> = HashMap::new();
    for (name, span) in names.filter(|&(name, _)| seen.insert(name)) {
        let identifier = identifier(name);
        let Some(&(owner, first)) = owners.get(&identifier) else {
            owners.insert(identifier, (name, span));
            continue;
        };
        let message = format!(
            "`{}` and `{}` both become the Rust identifier `{}`",
            shown(owner),
            shown(name),
            brief(&identifier)
        );
        let error = Code::RustName
            .with(message)
            .at(span)
            .related(first, "the other name");
        report.add(error.help("rename one of them"));
    }
}

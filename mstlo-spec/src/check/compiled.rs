//! The further checks for a spec that becomes a Rust module.

use std::collections::HashSet;

use super::{
    Scope,
    declarations::{places, repeats},
};
use crate::{
    Code,
    ast::{Ast, Op, names},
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
        false => places(&ast.signals),
    };
    let mut fields = signals.clone();
    for (field, signal) in fields.iter_mut().zip(&ast.signals) {
        let Some(element) = &signal.value.element else {
            continue;
        };
        field.0 = &element.array;
        if let Some(SignalKind::Text(_)) = scope.kinds.get(&signal.name) {
            let array = shown(&element.array);
            let message = format!("in generated code, the array `{array}` cannot hold texts");
            let help = "list them in an `enum`, and give the array that type";
            report.add(Code::RustName.with(message).at(signal.span).help(help));
        }
    }
    check_identifiers(fields, rust_names::field, report);
    check_types(ast, scope, &signals, report);
    check_identifiers(places(&ast.params), rust_names::field, report);
    check_identifiers(places(&ast.properties), rust_names::variant, report);
}

/// Each `enum`, and each signal of texts, becomes a Rust enum.
fn check_types(ast: &Ast, scope: &Scope, signals: &[(&str, Span)], report: &mut Report) {
    let mut seen = HashSet::new();
    let mut types: Vec<(String, &str, Span)> = Vec::new();
    for declared in &ast.enums {
        let (name, span) = declared.place();
        types.push((rust_names::variant(name), name, span));
        check_identifiers(places(&declared.value), rust_names::state, report);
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
    let declared: HashSet<&str> = names(&ast.params).collect();
    let written = |name| brief(&WrittenVariable(name).to_string());
    for (id, expr) in ast.exprs.iter().enumerate() {
        if let Op::Variable(name) = &expr.op
            && !declared.contains(&**name)
        {
            report.add_with(|| {
                let help = match nearest_name(name, names(&ast.params)) {
                    Some(meant) => format!("did you mean `{}`?", written(meant)),
                    None => format!(
                        "declare it with its first value: `param {} = 0;`",
                        shown(name)
                    ),
                };
                let error = Code::UnknownName.with(format!("unknown variable `{}`", written(name)));
                ast.blame(id, error.help(help))
            });
        }
    }
}

fn check_identifiers(
    mut names: Vec<(&str, Span)>,
    identifier: fn(&str) -> String,
    report: &mut Report,
) {
    let mut seen = HashSet::new();
    names.retain(|&(name, _)| seen.insert(name));
    for ((name, span), (owner, first)) in repeats(names, |it| identifier(it.0)) {
        let (owner, both, name) = (shown(owner), brief(&identifier(name)), shown(name));
        let message = format!("`{owner}` and `{name}` both become the Rust identifier `{both}`");
        let error = Code::RustName.with(message).help("rename one of them");
        report.add(error.at(span).related(first, "the other name"));
    }
}

//! Names that are declared twice, types that do not exist, and states that cannot be told apart.

use std::{
    collections::{HashMap, HashSet, hash_map::Entry},
    hash::Hash,
};

use crate::{
    Code, Diagnostic,
    ast::{Ast, Declared},
    dag::Integer,
    nearest_name,
    text::{names::shown, report::Report, source::Span},
};

/// Every whole number up to this one is an `f32`.
const LARGEST_SINGLE_CODE: u32 = 1 << 24;

pub(super) fn check_declarations(ast: &Ast, report: &mut Report) {
    fn places<T>(list: &[Declared<T>]) -> Vec<(&str, Span)> {
        list.iter().map(Declared::place).collect()
    }
    // Signals and `let`s share their names; the others each have their own.
    let mut operands = [places(&ast.signals), places(&ast.arrays), places(&ast.lets)].concat();
    operands.sort_by_key(|(_, span)| span.start);
    let lists = [
        operands,
        places(&ast.params),
        property_names(ast),
        places(&ast.examples),
        places(&ast.patterns),
        places(&ast.enums),
    ];
    let arguments = ast.patterns.iter().map(|it| places(&it.value.arguments));
    for names in lists.into_iter().chain(arguments) {
        for (name, span, first) in repeats(names.into_iter(), |&(name, span)| (name, span)) {
            report.add(declared_twice(name.0, span, first));
        }
    }
    for declared in &ast.enums {
        check_states(ast, &declared.value, report);
    }
    let types = || {
        ast.enums
            .iter()
            .map(|it| &*it.name)
            .chain(["bool"])
            .chain(Integer::all().map(|it| -> &str { it.name() }))
    };
    let known: HashSet<&str> = types().collect();
    for kind in ast
        .signals
        .iter()
        .filter_map(|signal| signal.value.kind.as_ref())
    {
        if !known.contains(&*kind.name) {
            report.add_with(|| {
                let help = match nearest_name(&kind.name, types()) {
                    Some(meant) => format!("did you mean `{}`?", shown(meant)),
                    None => "a type is `bool`, `u8` to `u32`, `i8` to `i32`, or an `enum`; any other number needs none".to_owned(),
                };
                Code::UnknownName.with(format!("unknown type `{}`", shown(&kind.name)))
                    .at(kind.span)
                    .help(help)
            });
        }
    }
    for declared in ast.enums.iter().filter(|it| &*it.name == "bool") {
        let error = Code::Duplicate
            .with("`bool` is a type already")
            .at(declared.span);
        report.add(error.help("give the `enum` another name"));
    }
}

/// Those of the properties, and that of each family before its members'.
fn property_names(ast: &Ast) -> Vec<(&str, Span)> {
    let mut names = Vec::new();
    for (index, property) in ast.properties.iter().enumerate() {
        let is_first = index == 0 || ast.properties[index - 1].span != property.span;
        names.extend(
            ast.family_of(index)
                .filter(|_| is_first)
                .map(|it| (it, property.span)),
        );
        names.push(property.place());
    }
    names
}

/// The items whose key an earlier one has, each with its place and that of the earlier one.
fn repeats<T, K: Eq + Hash>(
    items: impl Iterator<Item = T>,
    key: impl Fn(&T) -> (K, Span),
) -> impl Iterator<Item = (T, Span, Span)> {
    let mut seen = HashMap::new();
    items.filter_map(move |item| {
        let (key, span) = key(&item);
        match seen.entry(key) {
            Entry::Occupied(first) => Some((item, span, *first.get())),
            Entry::Vacant(first) => {
                first.insert(span);
                None
            }
        }
    })
}

fn declared_twice(name: &str, span: Span, first: Span) -> Diagnostic {
    Code::Duplicate
        .with(format!("`{}` is declared twice", shown(name)))
        .at(span)
        .related(first, "first declared here")
        .help("rename or remove one of them")
}

fn check_states(ast: &Ast, states: &[Declared<i32>], report: &mut Report) {
    for (state, span, first) in repeats(states.iter(), |it| (it.name.to_lowercase(), it.span)) {
        let help =
            "a log may give a state in any letter case, so names must differ in more than that";
        report.add(declared_twice(&state.name, span, first).help(help));
    }
    for (state, span, first) in repeats(states.iter(), |it| (it.value, it.span)) {
        let error = Code::Duplicate.with(format!("two states have the code {}", state.value));
        let error = error.at(span).related(first, "the other state");
        report.add(error.help("a state with no code has the one after the state before it"));
    }
    let is_single = ast.is_single();
    for state in states {
        if is_single && state.value.unsigned_abs() > LARGEST_SINGLE_CODE {
            let error = Code::BadNumber
                .with("this state's code is too large for `f32`")
                .at(state.span);
            report.add(error.help(format!(
                "with `number f32;`, codes end at {LARGEST_SINGLE_CODE}"
            )));
        }
    }
}

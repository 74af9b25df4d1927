//! Names that are declared twice, types that do not exist, and states that cannot be told apart.

use std::{
    collections::{HashMap, HashSet},
    hash::Hash,
};

use crate::{
    Code, Diagnostic,
    ast::{Ast, Declared, names},
    dag::Integer,
    text::{
        names::{did_you_mean, shown},
        report::Report,
        source::Span,
    },
};

/// Every whole number up to this one is an `f32`.
const LARGEST_SINGLE_CODE: u32 = 1 << 24;

/// Each name, and where it is.
pub(super) fn places<T>(list: &[Declared<T>]) -> Vec<(&str, Span)> {
    list.iter().map(Declared::place).collect()
}

pub(super) fn check_declarations(ast: &Ast, report: &mut Report) {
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
    for list in lists.into_iter().chain(arguments) {
        for ((name, span), (_, first)) in repeats(list, |it| it.0) {
            report.add(declared_twice(name, span, first));
        }
    }
    for declared in &ast.enums {
        check_states(ast, &declared.value, report);
    }
    let integers = || Integer::all().map(|it| -> &str { it.name() });
    let types = || names(&ast.enums).chain(["bool"]).chain(integers());
    let known: HashSet<&str> = types().collect();
    let kinds = ast.signals.iter().flat_map(|signal| &signal.value.kind);
    for kind in kinds.filter(|kind| !known.contains(&*kind.name)) {
        report.add_with(|| {
        let all = "a type is `bool`, `u8` to `u32`, `i8` to `i32`, or an `enum`; any other number needs none";
        let help = did_you_mean(&kind.name, types()).unwrap_or(all.into());
        let error = Code::UnknownName.with(format!("unknown type `{}`", shown(&kind.name)));
        error.at(kind.span).help(help)
    });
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
    let mut all = Vec::new();
    for (index, property) in ast.properties.iter().enumerate() {
        let is_first = index == 0 || ast.properties[index - 1].span != property.span;
        let family = ast.family_of(index).filter(|_| is_first);
        all.extend(family.map(|it| (it, property.span)));
        all.push(property.place());
    }
    all
}

/// The items whose key an earlier one has, each with the first that has it.
pub(super) fn repeats<T: Copy, K: Eq + Hash>(
    items: impl IntoIterator<Item = T>,
    key: impl Fn(T) -> K,
) -> impl Iterator<Item = (T, T)> {
    let mut seen = HashMap::new();
    (0..).zip(items).filter_map(move |(index, item)| {
        let &mut (first_index, first) = seen.entry(key(item)).or_insert((index, item));
        (first_index < index).then_some((item, first))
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
    for (state, first) in repeats(states, |it| it.name.to_lowercase()) {
        let help =
            "a log may give a state in any letter case, so names must differ in more than that";
        report.add(declared_twice(&state.name, state.span, first.span).help(help));
    }
    for (state, first) in repeats(states, |it| it.value) {
        let error = Code::Duplicate.with(format!("two states have the code {}", state.value));
        let error = error.at(state.span).related(first.span, "the other state");
        report.add(error.help("a state with no code has the one after the state before it"));
    }
    for state in states.iter().filter(|_| ast.is_single()) {
        if state.value.unsigned_abs() > LARGEST_SINGLE_CODE {
            let error = Code::BadNumber.with("this state's code is too large for `f32`");
            let help = format!("with `number f32;`, codes end at {LARGEST_SINGLE_CODE}");
            report.add(error.at(state.span).help(help));
        }
    }
}

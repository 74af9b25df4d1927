//! The STL examples in the language reference, the recipes and the tutorial.

use mstlo_spec::{Formula, Options, Spec};

const PAGE: &str = concat!(
    include_str!("../../../docs/language.md"),
    include_str!("../../../docs/recipes.md"),
    include_str!("../../../docs/tutorial.md")
);

/// The text of each fenced block in this language.
fn blocks(language: &str) -> Vec<&'static str> {
    let fenced = PAGE.split("```").skip(1).step_by(2);
    let blocks: Vec<_> = fenced
        .filter_map(|block| block.strip_prefix(language)?.strip_prefix('\n'))
        .collect();
    assert!(!blocks.is_empty());
    blocks
}

fn lines(language: &str) -> impl Iterator<Item = &'static str> {
    blocks(language).into_iter().flat_map(str::lines)
}

fn meaning(formula: &str) -> String {
    let spec = Spec::from_formula(Formula::parse(formula).unwrap());
    let dag = spec.lower(&Options::default()).unwrap();
    dag.describe(dag.properties[0].root)
}

#[test]
fn examples_compile_without_warnings() {
    let formulas = lines("stl-formula").map(|text| Formula::parse(text).map(Spec::from_formula));
    for spec in blocks("stl")
        .into_iter()
        .map(Spec::parse_for_codegen)
        .chain(formulas)
    {
        let spec = spec.unwrap();
        spec.lower(&Options::default()).unwrap();
        assert_eq!(format!("{}{}", spec.warnings(), spec.notes()), "");
    }
}

#[test]
fn formulas_said_to_be_the_same_are() {
    for line in lines("stl-same") {
        let (left, right) = line.split_once('≡').unwrap();
        assert_eq!(meaning(left), meaning(right));
    }
}

#[test]
fn the_errors_shown_are_the_errors_given() {
    let errors = Spec::parse(blocks("stl-mistake")[0]).unwrap_err();
    assert_eq!(errors.to_string(), blocks("text")[0].trim_end());
}

//! Each recipe in `docs/recipes.md` holds on its passing trace, and fails on the other when it says.

use mstlo::prelude::*;

use crate::support::builder;

const PAGE: &str = include_str!("../../docs/recipes.md");

/// The cells of the table row that starts with `label`.
fn cells<'a>(recipe: &'a str, label: &str) -> Vec<&'a str> {
    let start = format!("| {label} |");
    let line = recipe.lines().find_map(|line| line.strip_prefix(&start));
    let cells = line.unwrap_or_else(|| panic!("no row for {label} in {recipe}"));
    cells.split_terminator('|').map(str::trim).collect()
}

fn time(seconds: &str) -> Time {
    Time::from_nanos(mstlo_spec::parse_duration(seconds).unwrap())
}

/// The first instant at which the recipe is false.
fn first_failure(recipe: &str, trace: &str) -> Option<Time> {
    let spec = recipe.split("```").nth(1).unwrap();
    let builder = builder::<DelayedQualitative>(spec.strip_prefix("stl").unwrap());
    let mut monitor = builder.report(Spans).build().unwrap();
    let column = |signal: &String| {
        let own = format!("`{signal}`, {trace}");
        let label = if recipe.contains(&own) {
            own
        } else {
            format!("`{signal}`")
        };
        let code = |cell: &str| {
            cell.parse()
                .or_else(|_| monitor.code(signal, cell))
                .unwrap()
        };
        cells(recipe, &label).into_iter().map(code).collect()
    };
    let columns: Vec<Vec<f64>> = monitor.signals().iter().map(column).collect();
    let mut spans = Vec::new();
    for (index, seconds) in cells(recipe, "Seconds").into_iter().enumerate() {
        let row: Vec<f64> = columns.iter().map(|column| column[index]).collect();
        spans.extend_from_slice(
            monitor
                .try_update_row(time(seconds), &row)
                .unwrap()
                .verdicts(),
        );
    }
    assert!(!spans.is_empty(), "nothing is decided in {recipe}");
    spans.iter().find(|span| !span.value).map(|span| span.start)
}

#[test]
fn each_recipe_passes_and_fails_as_shown() {
    let recipes: Vec<&str> = PAGE.split("\n## ").skip(1).collect();
    assert_eq!(recipes.len(), 11);
    for recipe in recipes {
        assert_eq!(first_failure(recipe, "passing"), None, "{recipe}");
        let (_, rest) = recipe.split_once("It fails ").unwrap();
        let stated = rest
            .split(' ')
            .find(|word| word.starts_with(|c: char| c.is_ascii_digit()));
        let delay = i64::from(rest.starts_with("just after"));
        let expected = Time::from_nanos(time(stated.unwrap()).as_nanos() + delay);
        assert_eq!(first_failure(recipe, "failing"), Some(expected), "{recipe}");
    }
}

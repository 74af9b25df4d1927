//! What must hold for any text at all. The seeded tests and the fuzzer share it.

use mstlo_spec::{Diagnostics, Formula, Options, Spec};

pub fn check(text: &str) {
    match Formula::parse(text) {
        Ok(formula) => {
            assert_eq!(Formula::parse(&formula.to_string()).as_ref(), Ok(&formula));
            check_spec(&Spec::from_formula(formula));
        }
        Err(errors) => check_errors(&errors),
    }
    match Spec::parse(text) {
        Ok(spec) => check_spec(&spec),
        Err(_) => check_errors(&Spec::parse_for_codegen(text).unwrap_err()),
    }
}

fn check_spec(spec: &Spec) {
    let warnings = spec.warnings();
    assert_eq!(warnings.is_empty(), warnings.to_string().is_empty());
    let clocked = Options {
        period: Some(10_000_000),
        until_closed: true,
        whole_trace: true,
    };
    for options in [Options::default(), clocked] {
        let dag = match spec.lower(&options) {
            Ok(dag) => dag,
            Err(errors) => {
                check_errors(&errors);
                continue;
            }
        };
        assert!(dag.reach() <= mstlo_spec::dag::MAX_REACH);
        let mut is_used = vec![false; dag.nodes.len()];
        for property in &dag.properties {
            assert!(!dag.describe(property.root).is_empty());
            is_used[property.root] = true;
        }
        for (id, node) in dag.nodes.iter().enumerate().rev() {
            assert!(is_used[id], "no property reaches node {id}");
            assert!(
                node.bounds()
                    .is_none_or(|b| 0 <= b.start && b.start <= b.end.unwrap_or(b.start))
            );
            for operand in node.operands() {
                assert!(operand < id);
                is_used[operand] = true;
            }
        }
    }
}

fn check_errors(errors: &Diagnostics) {
    assert!(errors.to_string().starts_with("error: "));
    for error in errors {
        assert!(
            !error.message().contains(char::is_control),
            "{:?}",
            error.message()
        );
        if let Some(range) = error.range() {
            assert!(errors.text().is_some_and(|text| text.get(range).is_some()));
        }
    }
}

//! Small imitations of what instruments and programs write, with invented values.
//!
//! A line of `instruments/cases.jsonl` gives the exit statuses that are right and, where it matters,
//! the lowest margin and a word that a warning or error must have.

use std::fs;

use serde::Deserialize;

use crate::harness::{Folder, crate_file};

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
struct Case {
    logs: Vec<String>,
    formula: String,
    options: Vec<String>,
    status: Vec<i32>,
    worst: Option<f64>,
    #[serde(default)]
    says: String,
}

#[test]
fn each_is_read_or_refused_as_it_should_be() {
    let file = |name: &str| fs::read(crate_file("tests/instruments").join(name)).unwrap();
    for case in serde_json::Deserializer::from_slice(&file("cases.jsonl")).into_iter() {
        let case: Case = case.unwrap();
        let folder = case
            .logs
            .iter()
            .fold(Folder::new(), |folder, log| folder.with(log, file(log)));
        let mut args = vec!["check", "--format", "json", "-e", &case.formula];
        args.extend(case.logs.iter().chain(&case.options).map(String::as_str));
        let output = folder.mstlo(&args);
        assert!(case.status.contains(&output.code), "{case:?}: {output:?}");
        output.assert_says(&[&case.says]);
        let json = output.json();
        if let Some(expected) = case.worst {
            let logs = json["logs"].as_array().unwrap().iter();
            let margins = logs.filter_map(|log| log["properties"][0]["worst"]["margin"].as_f64());
            let worst = margins.fold(f64::INFINITY, f64::min);
            assert!((worst - expected).abs() < 1e-6, "{case:?}: {worst}");
        }
    }
}

//! What `check` finds, and how it says so.

use serde_json::{Value, json};

use crate::harness::{Folder, check, run};

/// A log with x at 0 s, 1 s and so on.
fn log(values: &[i32]) -> String {
    let rows = values
        .iter()
        .enumerate()
        .map(|(time, x)| format!("{time},{x}\n"));
    format!("time,x\n{}", String::from_iter(rows))
}

fn property(formula: &str, values: &[i32], options: &str) -> (i32, Value) {
    let output = check(formula, log(values), &format!("--format json {options}"));
    (
        output.code,
        output.json()["logs"][0]["properties"][0].clone(),
    )
}

#[test]
fn violations_have_a_span_a_time_known_and_a_margin() {
    let (code, found) = property("G[0, 2] x > 0", &[5, 5, 5, -2, 5, 5, 5, 5, -1, 5], "");
    assert_eq!(code, 1);
    let violations = json!([
        {"start": 1, "end": 3, "rows": 3, "from": 1, "until": 4, "known_at": 3, "worst": {"margin": -2.0, "bound": "exact", "time": 1}},
        {"start": 6, "end": 8, "rows": 3, "from": 6, "until": 9, "known_at": 8, "worst": {"margin": -1.0, "bound": "exact", "time": 6}},
    ]);
    assert_eq!(found["violations"], violations);
    assert_eq!(found["undecided"], json!({"start": 9, "end": 9, "rows": 1}));
}

#[test]
fn a_violation_in_the_last_seconds_counts() {
    let (code, found) = property("G[0, 60] x > 0", &[5, -3], "");
    assert_eq!(code, 1);
    assert_eq!(
        found["worst"],
        json!({"margin": -3.0, "bound": "at_most", "time": 0})
    );
}

#[test]
fn verdicts_are_boolean_even_at_margin_zero() {
    assert_eq!(property("x > 0", &[0], "").0, 1);
    assert_eq!(property("x >= 0", &[0], "").0, 0);
}

#[test]
fn no_decided_row_is_not_a_pass() {
    assert_eq!(property("G[0, 60] x > 0", &[5, 5], "").0, 3);
    assert_eq!(property("G[0, 60] x > 0", &[5, 5], "--end truncate").0, 0);
    assert_eq!(property("F[0, 60] x < 0", &[5, 5], "--end truncate").0, 1);
}

#[test]
fn at_start_judges_the_first_row_only() {
    let (code, found) = property("G[0, 1] x > 0", &[3, 2, -1, -1], "--at start");
    assert_eq!(
        (code, &found["decided_rows"], &found["worst"]["margin"]),
        (0, &json!(1), &json!(2.0))
    );
}

#[test]
fn unbounded_properties_are_judged_at_the_first_row() {
    let (code, found) = property("G (x > 0)", &[3, -1, -4, 2], "");
    assert_eq!((code, &found["violations"][0]["known_at"]), (1, &json!(1)));
    assert_eq!(found["worst"]["margin"], -4.0);
    assert_eq!(property("G (x > 0)", &[3, 2], "").0, 3);
    assert_eq!(property("G (x > 0)", &[3, 2], "--end truncate").0, 0);
    assert_eq!(property("F (x < 0)", &[3, -1, 2], "").0, 0);

    let nested = "G (x > 5 -> F (x < 0))";
    assert_eq!(property(nested, &[9], "").0, 3);
    run(nested, log(&[9]), "").assert_error(&["--end truncate"]);
    assert_eq!(property(nested, &[9, -1, 1], "--end truncate").0, 0);
    assert_eq!(property(nested, &[9, -1, 9], "--end truncate").0, 1);
}

#[test]
fn with_the_end_truncated_run_prints_every_row_of_an_unbounded_property() {
    let spec = "property later = F (x > 2); property now = x > 2;";
    let folder = Folder::new()
        .with("s.stl", spec)
        .with("log", log(&[1, 5, 1]));
    let output = folder.mstlo(&["run", "s.stl", "log", "--end", "truncate"]);
    assert_eq!(
        output.out,
        "property,time,value\nnow,0,-1\nnow,1,3\nnow,2,-1\nlater,0,3\nlater,1,3\nlater,2,-1\n"
    );
}

#[test]
fn pending_stretches_are_in_every_form() {
    let folder = Folder::new().with("log", log(&[9, -1, 9, 1, 9, 9]));
    let check = |format| {
        let formula = "x > 5 -> F (x < 0)";
        folder.mstlo(&[
            "check",
            "-e",
            formula,
            "log",
            "--report",
            "page.html",
            "--format",
            format,
        ])
    };
    let found = &check("json").json()["logs"][0]["properties"][0];
    assert_eq!(found["pending"][0], json!({"from": 2, "until": 3}));
    assert_eq!(
        (&found["pending_count"], &found["from"]),
        (&json!(2), &json!(0))
    );
    let (text, junit) = (check("text"), check("junit"));
    assert!(text.code == 3 && junit.out.contains("<skipped"));
    for form in [text.out, junit.out, folder.read("page.html")] {
        assert!(form.contains("pending from 2 s until 3 s"), "{form}");
    }
}

#[test]
fn options_complete_the_spec() {
    assert_eq!(property("x < $limit", &[5], "--set limit=6").0, 0);
    assert_eq!(property("x < $limit", &[5], "--set limit=5").0, 1);
    assert_eq!(property("x < 1 U[0, 3] x >= 1", &[0, 3], "--at start").0, 0);
    assert_eq!(
        property("x < 1 U[0, 3] x >= 1", &[0, 3], "--at start --until closed").0,
        1
    );
    let oldest = run(
        "F[0, 9] x > 0",
        log(&[1, 2]),
        "--semantics rosi --oldest-open",
    );
    assert_eq!(oldest.verdicts(), ["0,1,inf", "0,2,inf"]);
}

#[test]
fn a_short_list_of_violations_keeps_the_worst() {
    let (_, found) = property("x > 0", &[-1, 1, -2, 1, -9, 1, -3], "--max-violations 2");
    let starts = found["violations"]
        .as_array()
        .unwrap()
        .iter()
        .map(|v| &v["start"]);
    assert_eq!(Vec::from_iter(starts), [0, 4]);
    assert_eq!(found["violation_count"], 4);
}

#[test]
fn a_left_side_that_is_never_true_gets_a_warning() {
    let warns = |formula, options| {
        check(formula, log(&[1, 2, 3]), options)
            .err
            .contains("never true")
    };
    assert!(warns("x > 5 -> x > 6", ""));
    assert!(warns("G[0, 1] (x > 0 -> (x > 5 -> x > 6))", ""));
    assert!(warns("G (x > 5 -> F (x < 0))", "--end truncate"));
    assert!(!warns("x > 2 -> x > 0", ""));
    assert!(!warns("x > 5 <-> x > 6", ""));
    // True only between two rows.
    assert!(!warns("G[0, 1] (O[0.25, 0.25] rise(x > 1) -> x > 0)", ""));
}

#[test]
fn one_bad_log_does_not_hide_the_others() {
    let folder = Folder::new()
        .with("good", log(&[1]))
        .with("bad", "time,x\n0,?\n")
        .with("fails", log(&[-1]));
    let args = ["check", "-e", "x > 0", "good", "bad", "fails", "--format"];
    let output = folder.mstlo(&[&args[..], &["json"]].concat());
    output.assert_error(&["bad: line 2"]);
    let results = output.json();
    let statuses = results["logs"]
        .as_array()
        .unwrap()
        .iter()
        .map(|log| &log["status"]);
    assert_eq!(Vec::from_iter(statuses), ["holds", "error", "violated"]);
    let text = folder.mstlo(&[&args[..], &["text"]].concat()).out;
    assert!(
        text.ends_with("1 passed, 1 failed, 1 log not checked\n"),
        "{text}"
    );
}

#[test]
fn names_and_cells_stay_text_in_xml_and_csv() {
    let spec =
        r#"property "=<b>&," = x > 0; property open = G[0, 9] x < 5; property fine = x < 5;"#;
    let folder = Folder::new().with("s.stl", spec).with("a&b", log(&[-1]));
    let folder = folder.with("bad", "time,x\n0,]]></error>\x01\n");
    let xml = folder
        .mstlo(&["check", "s.stl", "a&b", "bad", "--format", "junit"])
        .out;
    let document = roxmltree::Document::parse(&xml).unwrap();
    let counts = ["tests", "failures", "errors", "skipped"];
    // Jenkins's schema has `skipped` on a suite, but not on the whole.
    assert_eq!(
        counts.map(|key| document.root_element().attribute(key)),
        [Some("4"), Some("1"), Some("1"), None]
    );
    let element = |name| {
        document
            .descendants()
            .find(|node| node.has_tag_name(name))
            .unwrap()
    };
    assert_eq!(element("testsuite").attribute("skipped"), Some("1"));
    let failed = element("failure").parent().unwrap();
    assert_eq!(
        (failed.attribute("classname"), failed.attribute("name")),
        (Some("a&b"), Some("=<b>&,"))
    );
    assert!(
        element("error")
            .attribute("message")
            .unwrap()
            .contains("]]></error>")
    );

    let csv = folder.mstlo(&["run", "s.stl", "a&b"]).out;
    assert!(csv.lines().any(|line| line == "\"'=<b>&,\",0,-1"), "{csv}");
}

#[test]
fn explain_prints_the_code_for_the_spec_and_its_options() {
    let rust = |args: &[&str]| Folder::new().mstlo(&[&["explain", "--rust"], args].concat());
    let timed = rust(&["oven.stl"]).out;
    assert!(
        timed.contains("pub mod oven") && !timed.contains("pub fn tick"),
        "{timed}"
    );
    assert!(
        rust(&["oven.stl", "--period", "2s"])
            .out
            .contains("pub fn tick")
    );
    let until = ["-e", "p U[0, 1] q", "--until"];
    let [open, closed] = ["open", "closed"].map(|mode| rust(&[&until[..], &[mode]].concat()).out);
    assert!(closed.contains("pub mod formula") && open != closed);
}

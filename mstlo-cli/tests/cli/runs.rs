//! Groups, merged logs and the names of columns in results; and `inspect`.

use serde_json::json;

use crate::harness::{Folder, check, run};

const TRUCKS: &str = "time,truck,req,ack\n0,a,1,0\n0,b,0,0\n1,b,0,1\n1,a,0,0\n9,a,0,0\n9,b,1,1\n";

#[test]
fn each_group_is_a_trace() {
    let output = check("req -> F[0, 2] ack", TRUCKS, "--by truck --format json");
    let results = output.json();
    let logs = results["logs"].as_array().unwrap().iter();
    let found = Vec::from_iter(logs.map(|log| json!([log["group"], log["status"]])));
    assert_eq!(found, [json!(["a", "violated"]), json!(["b", "holds"])]);
    assert_eq!(output.code, 1);

    let csv = run("req", TRUCKS, "--by truck --semantics DelayedQualitative").out;
    assert!(
        csv.starts_with("group,property,time,value\na,formula,0,true\n"),
        "{csv}"
    );
    assert!(csv.ends_with("b,formula,9,true\n"), "{csv}");
}

#[test]
fn a_run_gives_a_warning_once_for_all_groups() {
    let rows = String::from_iter((0..50).map(|id| format!("0,{id},1\n0,{id},2\n1,{id},3\n")));
    let log = format!("time,id,x\n{rows}");
    let err = run("x > 0", log, "--by id").err;
    assert_eq!(err.lines().count(), 2, "{err}");
    assert!(err.contains("50 groups have this kind of warning"), "{err}");
}

#[test]
fn a_group_that_falls_silent_is_noticed() {
    let rows = String::from_iter((1..30).map(|time| format!("{time},b,1\n")));
    let log = format!("time,id,x\n0,a,1\n0,b,1\n1,a,1\n{rows}");
    let options = "--by id --max-age 5s";
    for command in [check, run] {
        let own = command("x > 0", &log, options);
        own.assert_says(&["--group-end log"]);
        assert_eq!(own.code, 0);
        let chosen = command("x > 0", &log, &format!("{options} --group-end own"));
        assert_eq!((chosen.code, &*chosen.err), (0, ""));
        let output = command("x > 0", &log, &format!("{options} --group-end log"));
        let said = format!("{}{}", output.out, output.err);
        assert!(
            output.code == 1 && said.contains("stale from 6 s until 29 s"),
            "{said}"
        );
    }
}

#[test]
fn a_group_at_fault_ends_no_other_run() {
    let log = "time,id,x\n0,a,0\n0,b,1\n1,b,2\n";
    let output = run("x / x > 0", log, "--by id");
    output.assert_error(&["group `a`: line 2"]);
    assert!(output.out.ends_with("b,formula,1,1\n"), "{output:?}");
}

#[test]
fn logs_that_lack_a_signal_may_be_one_run() {
    let folder = Folder::new()
        .with("a", "time,x\n0,1\n2,5\n")
        .with("b", "time,y\n0,2\n3,6\n");
    let args = [
        "check",
        "-e",
        "x < y",
        "a",
        "b",
        "--report",
        "page.html",
        "--merge",
    ];
    folder.mstlo(&args[..7]).assert_error(&["--merge"]);
    let output = folder.mstlo(&args);
    assert!(output.out.contains("from 2 s until 3 s"), "{output:?}");
    assert!(folder.read("page.html").contains("a + b"));
}

#[test]
fn an_inexact_name_is_shown() {
    let log = "time,Speed [km/h]\n0,5\n";
    assert!(
        check("speed < 9", log, "")
            .out
            .contains("reading `speed` from `Speed [km/h]`")
    );
    let results = check("speed < 9", log, "--format json").json();
    assert_eq!(
        results["logs"][0]["columns"],
        json!({"speed": "Speed [km/h]"})
    );
}

#[test]
fn controls_in_names_are_escaped_in_every_form() {
    let name = "a\u{1b}[2J\u{202e}b";
    let spec = "property \"p\u{202e}\" = x > 5 -> \"y\u{202e}\" > 0;";
    let log = format!("time,x,y\u{202e},unit\n0,1,1,{name}\n");
    let folder = Folder::new().with("s.stl", spec).with("log", log);
    let check = [
        "check",
        "s.stl",
        "log",
        "--by",
        "unit",
        "--report",
        "page.html",
        "--format",
    ];
    let mut outputs = Vec::from_iter(
        ["text", "json", "junit"].map(|format| folder.mstlo(&[&check[..], &[format]].concat())),
    );
    outputs.push(folder.mstlo(&["run", "s.stl", "log", "--by", "unit"]));
    outputs.push(folder.mstlo(&["explain", "s.stl"]));
    outputs.extend(
        ["text", "json"].map(|format| folder.mstlo(&["inspect", "log", "--format", format])),
    );
    for output in outputs {
        assert_eq!(output.code, 0, "{output:?}");
        let all = format!("{}{}{}", output.out, output.err, folder.read("page.html"));
        assert!(!all.contains(['\u{1b}', '\u{202e}']), "{all:?}");
    }
}

#[test]
fn an_error_in_junit_has_a_body() {
    let xml = check("x > 0", "time,x\n0,?\n", "--format junit").out;
    let document = roxmltree::Document::parse(&xml).unwrap();
    let error = document
        .descendants()
        .find(|node| node.has_tag_name("error"))
        .unwrap();
    assert!(error.text().unwrap().contains("line 2"));
    assert_eq!(error.text(), error.attribute("message"));
}

#[test]
fn inspect_takes_the_options_of_a_check() {
    let folder = Folder::new().with("log", "0;1,5\n500;2,5\n");
    let args = [
        "inspect",
        "log",
        "--header",
        "none",
        "--time",
        "#1",
        "--time-unit",
        "ms",
    ];
    assert!(folder.mstlo(&args).out.contains("0.5 s"));
    let described = folder
        .mstlo(&[&args[..], &["--format", "json"]].concat())
        .json();
    assert_eq!(described["rows"], 2);
    folder
        .mstlo(&["inspect", "missing"])
        .assert_error(&["missing"]);
}

#[test]
fn inspect_takes_no_second_log_for_a_pattern() {
    let log = "time,x\n0,1\n";
    let folder = Folder::new().with("a.csv", log).with("b.csv", log);
    let both = folder.mstlo(&["inspect", "a.csv", "b.csv"]);
    both.assert_error(&["one log at a time"]);
    let narrowed = folder.with("x", log).mstlo(&["inspect", "a.csv", "x"]);
    assert_eq!((narrowed.code, &*narrowed.err), (0, ""));
}

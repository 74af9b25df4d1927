//! Many logs at once.

use serde_json::json;

use crate::harness::Folder;

const SPEC: &str = "/// Second gear is slow.
property slow = gear == 2 -> v < 100;
property reverse = gear < 0 -> v < 10;";

fn log(gear: i32, speed: i32) -> String {
    format!("time,gear,v\n0,1,150\n1,{gear},{speed}\n2,1,0\n")
}

fn campaign() -> Folder {
    let folder = Folder::new().with("s.stl", SPEC);
    let folder = folder.with("runs/b.csv", log(2, 90));
    folder.with("runs/a/1.csv", log(1, 0))
}

#[test]
fn a_folder_is_every_log_under_it() {
    let folder = campaign().with("runs/notes.md", "# Notes");
    let folder = folder.with("runs/.cache/x", "").with("runs/broken", "\0");
    #[cfg(unix)]
    std::os::unix::fs::symlink("..", folder.path("runs/a/up")).unwrap();
    let output = folder.line("check s.stl runs --format json");
    let results = output.json();
    let logs = results["logs"].as_array().unwrap().iter();
    let found = Vec::from_iter(logs.map(|log| json!([log["log"], log["status"]])));
    let expected = [
        ["runs/a/1.csv", "holds"],
        ["runs/b.csv", "holds"],
        ["runs/broken", "error"],
    ];
    assert_eq!((output.code, json!(found)), (2, json!(expected)));
    let empty = folder.with("none/notes.md", "").line("check s.stl none");
    empty.assert_error(&["no log in the folder none"]);
}

#[test]
fn a_pass_that_tested_nothing_shows_in_every_form() {
    let folder = campaign();
    let check = |format| {
        folder.line(&format!(
            "check s.stl runs/b.csv --report p.html --format {format}"
        ))
    };
    let text = check("text");
    assert_eq!(text.code, 0);
    assert!(text.out.contains("PASS slow: ") && text.out.contains("PASS reverse (not tested): "));
    let found = &check("json").json()["logs"][0]["properties"];
    let keys = json!([found[0]["tested"], found[1]["tested"], found[0]["doc"]]);
    assert_eq!(keys, json!([true, false, "Second gear is slow."]));
    assert_eq!(
        check("junit")
            .out
            .matches("<skipped message=\"not tested")
            .count(),
        1
    );
    assert!(folder.read("p.html").contains("PASS (not tested)"));
}

#[test]
fn one_log_that_tests_a_property_is_enough() {
    let folder = campaign();
    let line = "check s.stl runs --require-tested --allow not-tested";
    let output = folder.line(line);
    assert!(
        output.code == 3 && output.out.contains("no log tested `reverse`\n"),
        "{output:?}"
    );
    assert_eq!(
        folder.line(&format!("{line} --format json")).json()["status"],
        "undecided"
    );
    assert_eq!(folder.with("runs/c.csv", log(-1, 5)).line(line).code, 0);
}

#[test]
fn many_logs_are_a_summary_and_the_failures() {
    let add = |folder: Folder, speed| folder.with(&format!("runs/{speed}.csv"), log(2, speed));
    let folder = (85..103).fold(campaign(), add);
    let output = folder.line("check s.stl runs");
    let expected = "\
20 logs:
  property  result      violated  undecided  holds  not tested  triggers  least headroom
  slow      FAIL               3          0     17           1        19  -2 in runs/102.csv
  reverse   NOT TESTED         0          0     20          20         0

runs/100.csv: ";
    assert!(output.out.starts_with(expected), "{}", output.out);
    assert!(
        !output.out.contains("PASS") && output.err.lines().count() == 2,
        "{output:?}"
    );
    output.assert_says(&["likewise in 19 more of the 20"]);
    let slow = json!({
        "name": "slow", "violated": 3, "undecided": 0, "holds": 17, "untested": 1, "triggers": 19,
        "closest": {"log": "runs/102.csv", "margin": -2.0},
    });
    assert_eq!(
        folder.line("check s.stl runs --format json").json()["summary"][0],
        slow
    );
}

#[test]
fn responses_and_measures_are_in_text_and_json() {
    let spec = "property quick = p -> F[0, 2] q; measure level = x when rise(q);";
    let log = "time,p,q,x\n0,1,0,0\n1,0,1,5\n2,1,0,0\n3,0,0,0\n5,0,1,7\n6,1,0,0\n9,0,0,0\n";
    let folder = Folder::new().with("s.stl", spec).with("log", log);
    let text = folder.line("check s.stl log").out;
    assert!(
        text.contains("3 triggers; answered after 1 s to 3 s, median 2 s; 1 unanswered"),
        "{text}"
    );
    assert!(
        text.contains("measure level: 2 values, 5 to 7, mean 6"),
        "{text}"
    );
    let found = &folder.line("check s.stl log --format json").json()["logs"][0];
    let response = json!({"count": 2, "unanswered": 1, "min": 1, "median": 2, "max": 3});
    assert_eq!(found["properties"][0]["response"], response);
    assert_eq!(
        found["measures"][0]["values"][1],
        json!({"time": 5, "value": 7.0})
    );
}

#[test]
fn names_stay_text_in_csv_and_markdown() {
    let folder = Folder::new().with("s.stl", r#"property "=a|<b>*" = gear == 2 -> v < 100;"#);
    let folder = folder.with("@run,1", log(2, 103)).with("bad", "time\n0\n");
    let csv = folder.line("check s.stl @run,1 bad --format csv").out;
    let lines = Vec::from_iter(csv.lines());
    assert_eq!(
        lines[1],
        "\"'@run,1\",,'=a|<b>*,violated,true,1,1,0,-3,1,,,,"
    );
    assert!(
        lines[2].starts_with("bad,,,error,,,,,,,,,,\"the log has no"),
        "{csv}"
    );
    assert_eq!(lines[0].split(',').count(), 14);
    let markdown = folder.line("check s.stl @run,1 bad --format markdown").out;
    let row = r"| =a\|&lt;b&gt;\* | FAIL | 1 | 0 | 0 | 0 | 1 | -3 in \@run,1 |";
    assert!(
        markdown.contains(row) && markdown.contains("| bad |  | not checked"),
        "{markdown}"
    );
}

#[test]
fn against_a_baseline_only_a_new_violation_fails() {
    let runs = [
        ("known", 120, 120),
        ("fixed", 120, 90),
        ("closer", 80, 95),
        ("idle", 120, -1),
    ];
    let mut folder = Folder::new()
        .with("s.stl", SPEC)
        .with("old/gone", log(1, 0));
    for (name, old, new) in runs {
        folder = folder.with(&format!("old/x/{name}"), log(2, old));
        folder = folder.with(
            &format!("new/x/{name}"),
            log(if new < 0 { 1 } else { 2 }, new),
        );
    }
    let old = folder.line("check s.stl old --format json").out;
    let folder = folder.with("old.json", old).with("new/added", log(1, 0));
    let line = "check s.stl new --baseline old.json";
    let output = folder.line(line);
    let changes = "
  newly untested: slow in new/x/idle
  only in the baseline: old/gone
  fixed: slow in new/x/fixed
  headroom fell from 20 to 5: slow in new/x/closer
\n";
    assert!(
        output.code == 0 && output.out.contains(changes),
        "{}",
        output.out
    );
    let results = folder.line(&format!("{line} --format json")).json();
    assert_eq!(
        [&results["status"], &results["baseline"]["status"]],
        ["violated", "holds"]
    );
    assert_eq!(folder.line(&format!("{line} --require-tested")).code, 3);

    let folder = folder.with("new/added", log(2, 100));
    assert_eq!(folder.line(line).code, 1);
    let folder = folder
        .with("new/added", log(1, 0))
        .with("new/x/closer", log(2, 100));
    let output = folder.line(line);
    assert!(output.code == 1 && output.out.contains("newly violated: slow in new/x/closer"));
    folder
        .line("check s.stl new --baseline s.stl")
        .assert_error(&["s.stl", "--format json"]);
}

#[test]
fn the_json_of_the_last_release_is_a_baseline() {
    let released = crate::harness::crate_file("../tests/compat/stored/oven.json");
    let folder = Folder::new().with("old.json", std::fs::read(released).unwrap());
    let line = "check oven.stl bake.csv --baseline old.json";
    let output = folder.line(line);
    assert!(
        output.code == 0 && output.out.contains("baseline: no change"),
        "{output:?}"
    );
    assert_eq!(folder.line(&format!("{line} --set limit=180")).code, 1);
}

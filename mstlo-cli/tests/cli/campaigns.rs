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

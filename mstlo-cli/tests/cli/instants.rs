//! `check` judges every instant, and says when a pass tested nothing.

use serde_json::{Value, json};

use crate::harness::{Folder, check, run};

const SILENCE: &str = "time,beat\n0,1\n0.1,0\n60,1\n60.1,0\n";
const HEAT: &str = "time,hot,alarm\n0,0,0\n1,1,0\n2.5,1,0\n3.5,1,0\n5,1,0\n";
const SPIKE: &str = "time,x\n0,1\n1,9\n1,1\n2,1\n";

fn property(formula: &str, log: &str, options: &str) -> (i32, Value) {
    let output = check(formula, log, &format!("--format json {options}"));
    (
        output.code,
        output.json()["logs"][0]["properties"][0].clone(),
    )
}

fn stretches(list: &Value) -> Vec<[f64; 3]> {
    let stretch = |v: &Value| ["from", "until", "rows"].map(|key| v[key].as_f64().unwrap());
    list.as_array().unwrap().iter().map(stretch).collect()
}

#[test]
fn a_violation_needs_no_row() {
    let (code, found) = property("O[0, 2] beat", SILENCE, "");
    let expected = json!([{
        "start": 2.1, "end": 2.1, "rows": 0, "from": 2.1, "until": 60, "known_at": 60,
        "worst": {"margin": "-inf", "bound": "exact", "time": 2.1},
    }]);
    assert_eq!((code, &found["violations"]), (1, &expected));
    assert_eq!(check("O[0, 2] beat", SILENCE, "--at rows").code, 0);

    let output = check("rise(H[0, 2] hot) -> F[0, 1] alarm", HEAT, "");
    assert_eq!(output.code, 1);
    assert!(
        output.out.contains("the instant 3 s (no row)"),
        "{output:?}"
    );
}

#[test]
fn a_report_explains_a_violation_without_a_row() {
    for (formula, log, instant, values) in [
        (
            "O[0, 2] beat",
            SILENCE,
            "at 2.1 s",
            vec!["0", "false, -inf", "false, -inf"],
        ),
        ("x < 5", SPIKE, "just before 1 s", vec!["9", "false, -4"]),
    ] {
        let folder = Folder::new().with("log", log);
        folder.mstlo(&["check", "-e", formula, "log", "--report", "page.html"]);
        let page = folder.read("page.html");
        assert!(
            page.contains(&format!("with the values {instant}")),
            "{page}"
        );
        assert_eq!(crate::report::close_up_values(&page), values);
    }
}

#[test]
fn always_says_what_it_saw() {
    let log = "time,x\n0,1\n1,4\n2,2\n";
    let output = check("G (x < 5)", log, "");
    assert_eq!(output.code, 3);
    let headline = "nothing in the log violates it; worst margin 1 or less at 1 s";
    assert!(output.out.contains(headline), "{output:?}");
    let worst = json!({"margin": 1.0, "bound": "at_most", "time": 0, "set_at": 1});
    assert_eq!(property("G (x < 5)", log, "").1["worst"], worst);

    let log = "time,x\n0,1\n1,7\n2,2\n3,9\n4,1\n5,8\n";
    let (code, found) = property("G[0, 4] x < 5", log, "--at start");
    assert_eq!((code, &found["worst"]["set_at"]), (1, &json!(3)));
    assert_eq!(
        stretches(&found["causes"]),
        [[1.0, 2.0, 1.0], [3.0, 4.0, 1.0]]
    );
    let (_, found) = property("G (x > 7 -> F (x < 5))", log, "--end truncate");
    assert_eq!(stretches(&found["causes"]), [[5.0, 5.000000001, 1.0]]);
}

#[test]
fn every_row_of_one_time_is_judged() {
    let (code, found) = property("x < 5", SPIKE, "");
    assert_eq!((code, &found["violations"][0]["start"]), (1, &json!(1)));
    assert_eq!(check("x < 5", SPIKE, "--repeats last").code, 0);
    check("x < 5", SPIKE, "--repeats error").assert_error(&["line 4"]);
    assert_eq!(run("x < 5", SPIKE, "").verdicts(), ["0,4", "1,4", "2,4"]);
    assert_eq!(
        run("H[0, 1] x < 5", SPIKE, "").verdicts(),
        ["0,4", "1,-4", "2,4"]
    );
}

#[test]
fn the_start_is_the_last_row_of_the_first_time() {
    let log = "time,x\n0,9\n0,1\n1,2\n2,7\n";
    for (formula, code) in [
        ("x < 5", 0),
        ("G[0, 1] x < 5", 1),
        ("x < 5 && G[0, 1] x < 5", 1),
        ("G[1, 1] x == 2", 0),
        ("F[0, 1] x > 8", 1),
        ("F[2, 2] x == 7", 0),
        ("x < 5 U x == 7", 0),
        ("G (x < 8)", 1),
    ] {
        assert_eq!(check(formula, log, "--at start").code, code, "{formula}");
    }
    let until = run("x < 5 U x == 7", log, "--semantics EagerQualitative");
    assert_eq!(until.verdicts(), ["0,true"]);
}

#[test]
fn a_pass_that_tested_nothing_says_so() {
    let log = "time,x,a,b,c\n0,1,0,1,0\n1,1,0,0,0\n5,1,1,0,0\n6,1,0,0,0\n";
    for (formula, options, is_tested) in [
        ("G[10, 20] x < 5", "--end truncate", false),
        ("G[10, 20] x < 5", "--end truncate --at start", false),
        ("G[5, 20] x < 5", "--end truncate", true),
        ("H[10, 20] x < 5", "", false),
        ("!O[10, 20] x > 5", "", false),
        ("b -> H[1, 2] x < 5", "", false),
        ("a -> H[1, 2] x < 5", "", true),
        ("a -> F[0, 5] c", "", false),
        ("a -> F[0, 5] c", "--at rows", false),
        ("G[0, 1] (a -> F[0, 5] c)", "", false),
        ("a -> F[0, 5] x > 0", "", true),
        ("a -> (b -> c)", "", false),
        ("a -> G[0, 0.5] (b -> c)", "", false),
        ("a -> H[0, 5] (b -> x > 0)", "", true),
        ("G[0, 2] (a -> c)", "--at start", false),
        ("G[0, 5] (a -> x > 0)", "--at start", true),
        ("x > 0 || b", "", true),
        ("rise(a) -> x > 0", "", true),
    ] {
        let output = check(formula, log, options);
        assert_eq!(output.code, 0, "{formula}: {output:?}");
        assert_eq!(
            !output.err.contains("not tested"),
            is_tested,
            "{formula}: {output:?}"
        );
        let denied = check(formula, log, &format!("{options} --deny-warnings"));
        assert_eq!(
            denied.code,
            if is_tested { 0 } else { 2 },
            "{formula}: {denied:?}"
        );
    }
    let before = |options| check("!prev (x > 5)", "x\n1\n1\n", options);
    before("--period 1 --at start").assert_says(&["not tested"]);
    assert_eq!(before("--period 1 --deny-warnings").code, 0);
    check("G (a -> F[0, 5] c)", log, "").assert_says(&["too soon", "not tested"]);
}

#[test]
fn a_signal_that_is_too_old_fails() {
    let output = check("beat < 2", SILENCE, "--max-age 10s --format json");
    let stale = json!([{"signal": "beat", "from": 10.1, "until": 60}]);
    assert_eq!(
        (output.code, &output.json()["logs"][0]["stale"]),
        (1, &stale)
    );
    assert_eq!(run("beat < 2", SILENCE, "--max-age 10s").code, 1);
    assert_eq!(check("beat < 2", SILENCE, "--max-age 1min").code, 0);
}

#[test]
fn windows_shorter_than_the_usual_gap_cast_doubt_on_the_unit() {
    let log = "time,x\n0,1\n100,1\n200,1\n300,1\n";
    check("G[0, 2] x > 0", log, "").assert_says(&["--time-unit"]);
    assert_eq!(check("G[0, 2] x > 0", log, "--time-unit s").err, "");
    assert_eq!(check("G[0, 200] x > 0", log, "").err, "");
}

#[test]
fn run_joins_spans() {
    let spans = |formula, log, options| run(formula, log, &format!("--spans {options}"));
    let output = spans("O[0, 2] beat", SILENCE, "--semantics DelayedQualitative");
    assert!(output.out.starts_with("property,start,end,value\n"));
    assert_eq!(
        output.verdicts(),
        ["0,2.1,true", "2.1,60,false", "60,60.100000001,true"]
    );

    // The second row is decided before the first.
    let log = "time,x\n0,1\n1,0\n2,0\n3,2\n4,0\n";
    let eager = spans(
        "x == 1 -> F[0, 3] x == 2",
        log,
        "--semantics EagerQualitative",
    );
    assert_eq!(eager.verdicts(), ["0,4.000000001,true"]);
    let whole = spans(
        "F (x == 2)",
        log,
        "--semantics EagerQualitative --end truncate --period 1s",
    );
    assert_eq!(whole.verdicts(), ["0,4,true", "4,5,false"]);
    spans("x > 0", log, "--semantics Rosi").assert_error(&["--spans"]);
}

/// The first line that a check prints while its pipe is silent after `log`, and the lines after it.
fn first_alarm(formula: &str, options: &[&str], log: &str) -> (String, String) {
    use std::io::{BufRead, BufReader, Write};

    let (folder, command) = (Folder::new(), ["check", "-e", formula, "-", "--wall-clock"]);
    let mut child = folder.spawn(&[&command, options].concat());
    let mut input = child.stdin.take().unwrap();
    input.write_all(log.as_bytes()).unwrap();
    let (sender, lines) = std::sync::mpsc::channel();
    let output = BufReader::new(child.stdout.take().unwrap()).lines();
    std::thread::spawn(move || output.for_each(|line| drop(sender.send(line.unwrap()))));
    // Only a command that waits for the pipe takes this long.
    let alarm = lines.recv_timeout(std::time::Duration::from_secs(60));
    drop(input);
    assert_eq!(child.wait().unwrap().code(), Some(1));
    (alarm.unwrap(), lines.iter().collect())
}

#[test]
fn a_duration_fails_on_time_though_the_pipe_is_silent() {
    let (alarm, _) = first_alarm("duration(heater, 10min) <= 0.3", &[], "time,heater\n0,1\n");
    let expected = "FAIL formula: violated from just after 0.3 s, known at ";
    assert!(alarm.starts_with(expected), "{alarm}");
}

#[test]
fn each_group_of_a_silent_pipe_has_its_own_deadline() {
    let log = "time,id,req,ack\n0,a,1,0\n0,b,1,0\n0.1,a,1,1\n0.1,b,0,0\n0.2,a,0,0\n";
    let (alarm, rest) = first_alarm("req -> F[0, 0.3] ack", &["--by", "id"], log);
    assert!(
        alarm.starts_with("FAIL formula: violated from 0 s, known at "),
        "{alarm}"
    );
    assert!(alarm.ends_with(", in group `b`"), "{alarm}");
    assert!(
        !rest.contains(", in group `a`") && rest.contains("PASS"),
        "{rest}"
    );
}

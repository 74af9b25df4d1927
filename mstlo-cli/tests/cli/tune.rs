//! `mstlo tune`.

use std::cell::Cell;

use mstlo_check::{Input, Tuning};
use serde_json::{Value, json};

use crate::harness::Folder;

/// A request at 1 s, which is answered after `delay`.
fn log(delay: f64, peak: f64) -> String {
    let answer = 1.0 + delay;
    format!(
        "time,request,ack,x\n0,0,0,-9\n1,1,0,{peak}\n1.125,0,0,-9\n{answer},0,1,-9\n99,0,0,-9\n"
    )
}

fn runs() -> Folder {
    let folder = Folder::new().with("runs/a.csv", log(0.5, -2.5));
    let folder = folder.with("runs/b.csv", log(2.25, -7.0));
    folder.with("runs/c.csv", log(1.0, -0.75))
}

fn tuned(folder: &Folder, line: &str) -> Value {
    let found = folder.line(&format!("tune {line} --format json")).json();
    json!([found["value"], found["violated_at"], found["log"]])
}

#[test]
fn a_variable_is_found_to_the_last_bit_from_either_side() {
    let folder = runs();
    let found = tuned(&folder, "-e x<=$top runs --find top --between -100 100");
    assert_eq!(found, json!([-0.75, (-0.75_f64).next_down(), "runs/c.csv"]));
    let found = tuned(&folder, "-e x>$low runs --find low --between -100 -8");
    assert_eq!(found, json!([(-9_f64).next_down(), -9.0, "runs/a.csv"]));
}

#[test]
fn a_window_is_found_to_the_tick() {
    let folder = runs();
    let found = tuned(
        &folder,
        "handshake.stl runs --find deadline --between 0s 10s",
    );
    assert_eq!(found, json!([2.25, 2.249999999, "runs/b.csv"]));
    let folder = folder.with("ticks", "request,ack\n1,0\n0,0\n0,0\n0,1\n");
    let line = "handshake.stl ticks --period 10ms --find deadline --between 0 1";
    assert_eq!(tuned(&folder, line), json!([0.03, 0.02, "ticks"]));
    let folder = folder.with(
        "s.stl",
        "const most = 1s; property p = time_since(request) <= most;",
    );
    let found = tuned(
        &folder,
        "s.stl ticks --period 10ms --find most --between 0 1",
    );
    assert_eq!(found[0], 0.03);
}

#[test]
fn the_logs_must_hold_at_one_end() {
    let tune = |range| runs().line(&format!("tune -e x<$top runs --find top --between {range}"));
    tune("5 9").assert_error(&["both ends"]);
    tune("-9 -5").assert_error(&["neither end", "runs/a.csv"]);
    tune("5 -9").assert_error(&["the lower first"]);
    let line = "tune -e x<$top runs --find top --between -9 9";
    runs()
        .with("runs/d.csv", "time,x\n0,?\n")
        .line(line)
        .assert_error(&["runs/d.csv"]);
}

#[test]
fn a_log_is_read_again_only_if_it_does_not_fit() {
    let input = || Input::reader("log", std::io::Cursor::new(log(1.0, 3.5)));
    let spec = mstlo_spec::Spec::parse("property p = x <= $top;").unwrap();
    let mut tuning = Tuning::new(spec, "top", [0.0, 9.0]);
    for (memory, fits) in [(1000, true), (10, false)] {
        let was_reopened = Cell::new(false);
        let reopen = |_| {
            was_reopened.set(true);
            Ok(input())
        };
        tuning.memory = memory;
        let value = tuning.run(vec![input()], &reopen, &|| false).unwrap().value;
        assert_eq!((value, was_reopened.get()), (3.5, !fits));
    }
}

#[test]
fn of_many_logs_the_first_with_the_highest_peak_decides() {
    let peak = |run: u32| f64::from(run * 7 % 20) / 8.0;
    let folder = (0..40).fold(Folder::new(), |folder, run| {
        folder.with(&format!("runs/{run:02}"), log(1.0, peak(run)))
    });
    let found = tuned(&folder, "-e x<=$top runs --find top --between -5 100");
    assert_eq!(found, json!([2.375, 2.375_f64.next_down(), "runs/17"]));
}

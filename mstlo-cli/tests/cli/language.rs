//! States, texts, guards and functions of the past, from logs.

use crate::harness::{Folder, check, run};
use crate::report::close_up_values;

const MODES: &str = "
    enum Mode { Idle, Auto, Manual = 7 };
    signal mode: Mode, door: bool, speed;
    property slow = mode == Auto && !door -> moving_max(speed, 1s) < 10;
";
const GAPS: &str = "time,v,gap\n0,1,5\n1,0,0\n2,1,1\n";

#[test]
fn a_state_is_read_by_name_or_code_and_shown_by_name() {
    let log = "time,mode,door,speed\n0,idle,true,1\n1,7,0,12\n2,AUTO,off,3\n4,,,3\n";
    let folder = Folder::new().with("s.stl", MODES).with("log", log);
    let output = folder.mstlo(&["check", "s.stl", "log", "--report", "page.html"]);
    assert!(output.out.contains("from 2 s until 3 s"), "{output:?}");
    let page = folder.read("page.html");
    assert_eq!(close_up_values(&page)[..4], ["Auto", "false", "3", "12"]);
    assert!(page.contains(">Manual</span>"));
    let explained = folder.mstlo(&["explain", "s.stl"]).out;
    assert!(explained.contains("mode: Mode { Idle = 0, Auto = 1, Manual = 7 }"));

    for (row, cell) in [("0,Eco,0,1", "Eco"), ("0,2,0,1", "2"), ("0,1,3,1", "3")] {
        let log = format!("time,mode,door,speed\n{row}\n");
        let output = folder.pipe(&["check", "s.stl", "-"], log.as_bytes());
        output.assert_error(&["line 2", cell]);
    }
}

#[test]
fn a_text_that_never_occurs_draws_a_warning() {
    let log = "time,car,mode\n0,a,AUTO\n0,b,MAN\n1,b,MAN\n";
    assert_eq!(check("mode != 'AUTO'", log, "--by car").err, "");
    assert_eq!(check("mode != 'AUTO'", log, "--by car").code, 1);
    let typo = check("mode != 'auto'", log, "--by car --deny-warnings");
    typo.assert_error(&["`mode` is never 'auto'"]);
}

#[test]
fn a_note_is_shown_but_not_denied() {
    let output = check(
        "prev(v) > gap || v < 2",
        GAPS,
        "--period 1s --deny-warnings",
    );
    output.assert_says(&["previous("]);
    assert_eq!(output.code, 0);
}

#[test]
fn a_guard_holds_wherever_a_part_is_evaluated_alone() {
    let formula = "v > 0 -> gap / v > 2";
    assert_eq!(run(formula, GAPS, "").verdicts(), ["0,3", "1,0", "2,-1"]);
    // The report draws the comparison, and the search for untested parts puts it in a window.
    let guarded = "G[0, 1] ((gap / v > 2 -> gap > 0) || v == 0)";
    assert_eq!(check(guarded, GAPS, "--report page.html").code, 0);
    check("gap / v > 2", GAPS, "").assert_error(&["line 3", "guard"]);
    check("v > 0 -> previous(gap / v) > 2", GAPS, "").assert_error(&["line 3", "if("]);

    let repeated = "time,v,gap\n0,1,1\n0,0,0\n1,1,1\n";
    assert_eq!(check(formula, repeated, "--at start").code, 0);
    let ahead = "v > 0 -> gap / v > 2 && F[0, 1] v > 0";
    assert_eq!(check(ahead, repeated, "--at start").code, 0);
    check("gap / v > 2", repeated, "--at start").assert_error(&["line 3"]);
}

#[test]
fn a_function_of_the_past_looks_back_across_blocks() {
    let rows = String::from_iter((0..70_000).map(|time| format!("{time},{time}\n")));
    let formula = "x - ago(x, 50000) == min(x, 50000) && x < 69000";
    let output = check(formula, format!("time,x\n{rows}"), "--time-unit s");
    assert!(output.out.contains("at 1000 of 70000"), "{output:?}");
}

#[test]
fn the_windows_of_functions_count() {
    let log = "time,x\n0,1\n50,1\n100,1\n";
    check("rate(x, 1s) < 5", log, "").assert_says(&["--time-unit"]);
    let long = check("moving_mean(x, 1d) < 5", "x\n1\n", "--period 1us");
    long.assert_error(&["--state-limit"]);
}

#[test]
fn the_examples_in_the_manual_do_what_they_say() {
    let specs = |page: &'static str| {
        let blocks = page.split("```").skip(1).step_by(2);
        blocks.filter_map(|block| block.strip_prefix("stl\n"))
    };
    let recipes = include_str!("../../../docs/recipes.md");
    assert_eq!(specs(recipes).count(), recipes.matches("\n## ").count());
    assert!(specs(recipes).all(|spec| spec.contains(" holds ") && spec.contains(" fails ")));
    let others = specs(include_str!("../../../docs/language.md"));
    for spec in specs(recipes).chain(others.filter(|spec| spec.contains("\nexample "))) {
        let output = Folder::new().with("s.stl", spec).mstlo(&["test", "s.stl"]);
        assert_eq!(output.code, 0, "{spec}{output:?}");
    }
}

#[test]
fn explain_shows_a_lookup_as_it_was_written() {
    let operators = |formula: &str| {
        let out = Folder::new().mstlo(&["explain", "-e", formula]).out;
        out.split_once("operators:").unwrap().1.to_owned()
    };
    for written in [
        "a < lookup(t, 0: 10, 25: 40)",
        "a < lookup(t + 1, -5: 0.1, 0.3: 0.7, 25: 0, 60: 0, 61: 15)",
        "a < lookup(t, 1: b + 1, 2: lookup(b, 1: 2, 3: 4), 3: b + 2)",
    ] {
        assert!(
            operators(written).contains(written),
            "{}",
            operators(written)
        );
    }
    // It has the shape of one, but another slope.
    let alike = "a < if(t < 1, 10, if(t < 26, 10 + (t - 1) / 25 * 31, 40))";
    assert!(operators(alike).contains(alike));
}

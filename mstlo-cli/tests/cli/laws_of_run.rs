//! What `run` says of a property depends on that property and its signals alone. The seeded tests
//! of that are in `mstlo-check`.

use crate::harness::{Folder, run};

#[test]
fn an_undefined_row_ends_only_its_own_property() {
    let spec = "property ratio = x / y < 2; property low = x < 5; property root = sqrt(y) < 2;";
    let folder = Folder::new().with("s.stl", spec);
    let folder = folder.with("log", "time,x,y\n0,1,1\n1,0,0\n2,9,-1\n3,4,1\n");
    let output = folder.line("run s.stl log");
    let expected = "ratio,0,1 low,0,4 root,0,1 low,1,5 root,1,2 low,2,-4 low,3,1";
    assert_eq!(
        Vec::from_iter(output.out.lines().skip(1)).join(" "),
        expected
    );
    output.assert_error(&[
        "line 3",
        "verdicts of `ratio`",
        "line 4",
        "verdicts of `root`",
    ]);
    let alone = folder.line("run s.stl log --only ratio");
    assert_eq!(alone.out, "property,time,value\nratio,0,1\n");
    alone.assert_error(&["line 3"]);
}

#[test]
fn a_comparison_that_is_undefined_between_rows_is_a_warning_beside_other_properties() {
    let spec = "property steep = rate(x, 1) / rate(y, 1) < 9 || x == 0; property low = x < y + 5;";
    let folder = Folder::new().with("s.stl", spec);
    let output = (folder.with("log", "time,x,y\n0,0,0\n1,1,1\n9,2,2\n")).line("run s.stl log");
    output.assert_says(&["[undefined-moment]"]);
    assert_eq!(output.code, 0);
}

#[test]
fn previous_steps_only_at_samples() {
    let log = "time,c,d\n0,1,0\n1,2,\n1.5,,1\n2,3,\n";
    let output = run("c > previous(c)", log, "--semantics DelayedQualitative");
    assert_eq!(
        output.verdicts(),
        ["0,false", "1,true", "1.5,true", "2,true"]
    );
}

#[test]
fn a_property_that_keeps_the_log_knows_how_old_a_signal_is_at_its_start() {
    let log = "time,x,y\n0,,1\n4,1,\n5,1,\n";
    let output = run("F (x > -9) && age(y) < 9s", log, "--end truncate");
    assert_eq!(output.verdicts(), ["4,5", "5,4"]);
}

#[test]
fn a_signal_that_never_speaks_mutes_only_its_own_properties() {
    let spec =
        "property cool = temp < 100; property sound = !fault; property alive = age(fault) < 1s;";
    let folder = Folder::new().with("s.stl", spec);
    let folder = folder.with("log", "time,temp,fault\n0,20,\n1,150,\n");
    let output = folder.line("run s.stl log");
    let expected = "property,time,value\ncool,0,80\nalive,0,1\ncool,1,-50\nalive,1,0\n";
    assert_eq!(output.out, expected);
    output.assert_says(&["in `sound`", "[never-started]"]);
    let alone = folder.line("run s.stl log --only sound");
    alone.assert_error(&["no value for `fault`"]);
}

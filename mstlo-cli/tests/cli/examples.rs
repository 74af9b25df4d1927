//! `mstlo test`, and the options that change a spec as it is loaded.

use crate::harness::{Folder, Output};

fn test(spec: &str) -> Output {
    Folder::new().with("s.stl", spec).line("test s.stl")
}

#[test]
fn an_example_is_judged_as_a_log_is() {
    let answered = "time 0 1 2 3; p 0 1 0 0; q 0 0 1 0;";
    let waiting = "time 0 1 2 3; p 0 1 0 0; q 0 0 0 0;";
    for (formula, rows, right, wrong) in [
        ("p -> F[0, 1] q", answered, "holds f", "fails f"),
        ("p -> F[0, 1] q", waiting, "fails f at 1s", "fails f at 2s"),
        ("p -> F (q)", answered, "holds f", "fails f"),
        ("p -> F (q)", waiting, "fails f at 1s", "holds f"),
        ("G (p -> F (q))", answered, "holds f", "fails f"),
        ("G (p -> F (q))", waiting, "fails f", "holds f"),
        ("G (!p || q)", waiting, "fails f at 1s", "fails f at 3s"),
        ("G (!p || q)", waiting, "fails f at 0s", "holds f"),
        (
            "age(p) < 2s && !q",
            "time 0 1 5; p 1 _ _; q 0 0 0;",
            "fails f at 2s",
            "holds f",
        ),
        (
            "m == 'a, b;' -> p",
            "time 0 1; m 'x' 'a, b;'; p 1 0;",
            "fails f at 1s",
            "holds f",
        ),
    ] {
        let output = test(&format!(
            "property f = {formula}; example right {right} {{ {rows} }} example wrong {wrong} {{ {rows} }}"
        ));
        let has = |text| output.out.contains(text);
        assert!(
            output.code == 1 && has("PASS right") && has("FAIL wrong"),
            "{formula}: {output:?}"
        );
    }
}

#[test]
fn an_example_that_decides_nothing_neither_holds_nor_fails() {
    let rows = "{ time 0 1; p 1 1; }";
    let output = test(&format!(
        "property f = G[0, 9] p; property g = !F[0, 9] !p;
         example a fails f {rows} example b holds g {rows} example c fails g {rows}"
    ));
    assert!(output.out.ends_with("0 passed, 3 failed\n"), "{output:?}");
}

#[test]
fn a_failed_example_says_what_was_expected_and_what_happened() {
    let output = test(
        "period 1s; signal x[2]; property low for i in 0..2 = x[i] < 5;\n\
         example all_low holds low { x[0] 1 1; x[1] 1 7; }",
    );
    let expected =
        "FAIL all_low, at s.stl:2\n  expected: `low` holds\n  found:    low[1]: violated at 1 of 2";
    assert!(output.out.contains(expected), "{output:?}");
    assert!(output.out.contains("from 1 s until 2 s"), "{output:?}");
}

#[test]
fn each_spec_is_tested_whatever_becomes_of_the_others() {
    let folder = Folder::new().with("bad.stl", "property p = ;");
    assert_eq!(folder.line("test handshake.stl oven.stl").code, 0);
    assert_eq!(folder.line("test oven.stl").code, 3);
    assert_eq!(folder.line("test handshake.stl --set deadline=5s").code, 1);
    let output = folder.line("test bad.stl handshake.stl");
    output.assert_error(&["bad.stl"]);
    assert!(output.out.ends_with("2 passed, 0 failed, 1 error\n"));
}

#[test]
fn set_replaces_a_const_unless_a_variable_has_its_name() {
    let log = "time,request,ack\n0,1,0\n1,0,0\n2.25,0,1\n9,0,0\n";
    let folder = Folder::new().with("log", log);
    let status = |options| {
        folder
            .line(&format!("check handshake.stl log {options}"))
            .code
    };
    assert_eq!(status(""), 1);
    assert_eq!(status("--set deadline=2250ms"), 0);
    assert_eq!(status("--set deadline=3 --set deadline=2249999999ns"), 1);
    let misspelt = folder.line("check handshake.stl log --set dedline=3s");
    misspelt.assert_error(&["`dedline`", "`deadline`"]);
    let explained = folder.line("explain handshake.stl --set deadline=3s");
    assert!(explained.out.contains("horizon: 3s"), "{explained:?}");

    let folder = folder.with(
        "s.stl",
        "const top = 5; property p = ack < $top && ack < top;",
    );
    assert_eq!(folder.line("check s.stl log --set top=2").code, 0);
}

#[test]
fn only_needs_no_signal_of_the_other_properties() {
    let spec = "signal x[2], y; property low for i in 0..2 = x[i] < 5; property lower = y < 1;";
    let folder = Folder::new().with("s.stl", spec);
    let folder = folder.with("log", "time,x_0,x_1\n0,1,7\n");
    let check = |only| folder.line(&format!("check s.stl log --only {only}"));
    assert!(check("low").out.ends_with("1 passed, 1 failed\n"));
    assert!(check("low[0]").out.ends_with("1 passed, 0 failed\n"));
    check("low*").assert_error(&["`y`"]);
    check("high").assert_error(&["high"]);
    let run = folder.line("run s.stl log --only *[1]");
    assert_eq!(run.out, "property,time,value\nlow[1],0,-2\n");
}

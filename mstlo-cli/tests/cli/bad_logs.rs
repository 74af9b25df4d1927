//! A log that cannot be trusted is an error that names its cause and place.

use crate::harness::{Folder, check, gzip, run};

#[test]
fn each_fault_is_named() {
    let cases: &[(&str, &[&str])] = &[
        ("", &["empty"]),
        ("\n \n", &["empty"]),
        ("time,x\n", &["no rows"]),
        ("time,x\n0,\n1,\n", &["no value for `x`"]),
        ("0,1\n1,2\n", &["no header"]),
        ("time,xx\n0,1\n", &["no column for `x`", "`xx`"]),
        ("time,x_max\n0,1\n", &["no column for `x`"]),
        ("time,x_a,x_b\n0,1,2\n", &["`x_a`", "`x_b`"]),
        ("time,x[0]\n0,1\n", &["no column for `x`"]),
        ("time,x,x\n0,1,2\n", &["several columns are named `x`"]),
        ("time,x [V],x [A]\n0,1,2\n", &["`x [V]`, `x [A]`"]),
        (
            "time,x\n0,1\n1,NaN\n",
            &["line 3, column 2", "`NaN`", "--invalid hold"],
        ),
        ("time,x\n0,n/a\n1,1\n", &["line 2, column 2", "`n/a`"]),
        ("time,x\r\n\r\n0,1\r\n1,1.5.2\r\n", &["line 4", "`1.5.2`"]),
        (
            "time,x,note\n0,1,\"a\nb\"\n1,\x1B[2J,\n",
            &["line 4", "`\\u{1b}[2J`"],
        ),
        (
            "time,x\n0,1\n2,1\n1,1\n",
            &["line 4", "backwards", "line 3"],
        ),
        ("time,x\n0,1\n,2\n", &["line 3", "no time"]),
        ("time,x\n0,1\nTotal,2\n1,1\n", &["line 3", "`Total`"]),
        ("time,x\n0,1\n####,2\n", &["line 3", "`####`"]),
        ("time,x\n2026-02-30,1\n", &["line 2", "calendar"]),
        (
            "time,x\n2026-03-01T00:00:00Z,1\n2026-03-01T00:00:01,1\n",
            &["line 3", "zone"],
        ),
        ("time,x\n0,1\n1,2,5\n", &["line 3", "3 cells"]),
        ("time,x\n0,1\n1\n", &["line 3", "1 cell"]),
        ("time,x,note\n0,1,\"a\n1,2,b\n", &["line 2", "never closed"]),
        ("time\tx\n0\t1,234\n", &["line 2", "--decimal"]),
        ("time;x\n0;1.234\n0,5;2\n", &["line 3", "--decimal"]),
        ("time;x\n0;1,5\n1;2.5\n", &["line 3", "decimal mark"]),
        (
            "time,signal,value\n0,x,1\n2,x,1\n1,x,1\n",
            &["line 4", "backwards"],
        ),
        ("time,signal,value\n0,y,1\n", &["no sample of `x`", "`y`"]),
        ("{\"t\": 0, \"x\": 1}\n{\"t\": 1, \"x\"\n", &["line 2"]),
        ("{\"t\": 0, \"x\": NaN}\n", &["line 1", "`NaN`"]),
        (
            "{\"t\": 0, \"X\": 1}\n{\"t\": 1, \"x\": 2}\n",
            &["line 2", "`X`"],
        ),
        ("[{\"t\": 0, \"x\": 1}, 5]\n", &["element 2"]),
        ("PK\x03\x04", &["workbook"]),
    ];
    for (log, parts) in cases {
        let output = check("x > 0", log, "");
        output.assert_error(parts);
        assert_eq!(output.out, "", "{log}");
    }
}

#[test]
fn a_gzip_file_that_is_cut_short_is_no_pass() {
    let rows = String::from_iter((0..500).map(|t| format!("{t},1\n")));
    let packed = gzip(format!("time,x\n{rows}"));
    for missing in [4, packed.len() / 2] {
        check("x > 0", &packed[..packed.len() - missing], "").assert_error(&["cut short"]);
    }
}

#[test]
fn a_line_over_16_mib_is_refused() {
    let log = format!("time,x,note\n0,1,\n1,1,{}\n", "a".repeat(16 << 20));
    check("x > 0", log, "").assert_error(&["line 3", "16 MiB"]);
}

#[test]
fn rows_lost_to_a_stray_quote_are_pointed_out() {
    let output = run("x > 0", "time,x,note\n0,1,\"a\n1,2,b\"\n2,3,c\n", "");
    output.assert_says(&["line 2", "runs on to line 3"]);
}

#[test]
fn run_prints_the_verdicts_before_the_fault() {
    let output = run("x / x > 0", "time,x\n0,1\n1,2\n2,0\n", "");
    output.assert_error(&["line 4", "NaN"]);
    assert_eq!(
        output.out,
        "property,time,value\nformula,0,1\nformula,1,1\n"
    );
}

#[test]
fn mistakes_on_the_command_line() {
    let folder = Folder::new();
    for (args, part) in [
        ("check oven.stl", "then a log"),
        ("check bake.csv oven.stl", "spec goes before"),
        ("check oven.stl missing.csv", "missing.csv"),
        ("check missing.stl bake.csv", "missing.stl"),
        ("run oven.stl .", "folder"),
        ("check -e door oven.stl bake.csv", "not both"),
        ("check -e door> bake.csv", "^"),
        ("check -e door>$level bake.csv", "--set level="),
        ("check oven.stl bake.csv --set lmit=1", "`limit`"),
        ("check oven.stl bake.csv --set limit=nan", "number"),
        ("check oven.stl bake.csv --time tme", "did you mean `time`"),
        ("check oven.stl bake.csv --period 0s", "period"),
        ("check oven.stl bake.csv --report bake.csv", "overwrite"),
        ("run oven.stl bake.csv bake.csv", "one log"),
    ] {
        folder
            .mstlo(&Vec::from_iter(args.split(' ')))
            .assert_error(&[part]);
    }
}

//! One log, saved in many forms, gives one result.

use std::fs;

use crate::harness::{Folder, crate_file, gzip, run};

const FORMULA: &str = "x + y > 0";
const CLEAN: &str = "time,x,y\n0,1.5,1\n0.5,2,0\n1.25,-3.25,0\n";
const EXPECTED: [&str; 3] = ["0,2.5", "0.5,2", "1.25,-3.25"];

/// From a file and from a pipe, and without a warning.
#[track_caller]
fn assert_reads(log: impl AsRef<[u8]>, options: &str) {
    let log = log.as_ref();
    let mut args = vec!["run", "-e", FORMULA, "-"];
    args.extend(options.split_whitespace());
    for output in [run(FORMULA, log, options), Folder::new().pipe(&args, log)] {
        let shown = String::from_utf8_lossy(log);
        assert_eq!((output.code, &*output.err), (0, ""), "{shown}");
        assert_eq!(output.verdicts(), EXPECTED, "{shown}");
    }
}

#[test]
fn delimiters_quotes_and_padding() {
    for delimiter in [",", ";", "\t", "|", "   ", " , "] {
        assert_reads(CLEAN.replace(',', delimiter), "");
    }
    for ending in ["\r\n", "\r", "\n\n", ",\n", ",,,\r\n"] {
        assert_reads(CLEAN.replace('\n', ending), "");
    }
    assert_reads(CLEAN.trim_end(), "");
    assert_reads(format!("{CLEAN},,\n,,\n\x1A"), "");
    assert_reads(
        "\"time\", \"x\",\"y\"\n\"0\", \"1.5\" ,1\n0.5,\u{a0}2,0\n1.25,−3.25,\"0\"",
        "",
    );
    assert_reads("time,x,y,\n0,1.5,1\n0.5,2,0\n1.25,-3.25,0\n", "");
}

#[test]
fn encodings_and_gzip() {
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| Vec::from_iter(text.encode_utf16().flat_map(bytes));
    for text in [format!("\u{feff}{CLEAN}"), CLEAN.into()] {
        assert_reads(&text, "");
        assert_reads(utf16(&text, u16::to_le_bytes), "");
        assert_reads(utf16(&text, u16::to_be_bytes), "");
        assert_reads(gzip(utf16(&text, u16::to_le_bytes)), "");
    }
    assert_reads([gzip(&CLEAN[..12]), gzip(&CLEAN[12..])].concat(), "");
    assert_eq!(
        run("température > 0", b"t,Temp\xE9rature [\xB0C]\n0,5\n", "").verdicts(),
        ["0,5"]
    );
    let cyrillic = b"t,\xF2\xEE\xEA\n0,5\n";
    assert_eq!(
        run("ток > 0", cyrillic, "--encoding windows-1251").verdicts(),
        ["0,5"]
    );
    run("ток > 0", cyrillic, "").assert_error(&["--encoding"]);
}

#[test]
fn lines_around_the_header() {
    for title in [
        "Rig 4: x and y over time\n\n",
        "# time,x,y\n",
        "sep=,\n",
        "Export,,\n,,\n",
        "time,12:00,\nx,volts,\nrate,100,\n",
        "time x y\n2026-03-01\nThe 5\" pipe\n",
    ] {
        assert_reads(format!("{title}{CLEAN}"), "");
    }
    assert_reads(
        "# time x y\n# ms V V\n0 1.5 1\n#250 9 9\n500 2 0\n1250 -3.25 0\n",
        "",
    );
    assert_reads("# time x y\n0 1.5 1\n0.5 2 0\n1.25 -3.25 0\n", "");
    assert_reads(
        "time,x,y\nms,V,1\n0,1.5,1\n# a note, too, here\n500,2,0\n1250,-3.25,0\n",
        "",
    );
    assert_reads("time,x,y\n0,1.5,1\ntime,x,y\n0.5,2,0\n1.25,-3.25,0\n", "");
    assert_reads(CLEAN.replace("x,y", "\"x\n[V]\",y"), "");
}

#[test]
fn unused_columns_hold_anything() {
    assert_reads(
        b"id,time,x,y,note\n#1,0,1.5,1,\"a,\"\"b\"\"\n\n# c\"\n#N/A,0.5,2,0,5\" \xFF\0\n,1.25,-3.25,0,NaN\n",
        "",
    );
}

#[test]
fn decimal_marks() {
    assert_reads(CLEAN.replace(',', ";").replace('.', ","), "");
    assert_reads(CLEAN.replace(',', "\t").replace('.', ","), "");
    assert_reads(
        "time,x,y\n0,\"1,5\",1\n\"0,5\",2,0\n\"1,25\",\"-3,25\",0\n",
        "",
    );
    assert_reads(
        "time;x;y\n0,000;1,500;1\n0,500;2,000;0\n1,250;-3,250;0\n",
        "",
    );
    let value = |log: &str, options| run("x > 0", log, options).verdicts().join(" ");
    assert_eq!(
        value("t;x\n0;1.234,5\n1;1 234,5\n2;1,5E3\n", ""),
        "0,1234.5 1,1234.5 2,1500"
    );
    assert_eq!(value("t,x\n0,\"1,234,567\"\n", ""), "0,1234567");
    assert_eq!(value("t\tx\n0\t1,234\n", "--decimal point"), "0,1234");
    assert_eq!(value("t\tx\n0\t1,234\n", "--decimal comma"), "0,1.234");
    assert_eq!(value("t;x\n0;1.234\n", "--decimal comma"), "0,1234");
    run("x > 0", "t;x\n0;1.234\n", "").assert_says(&["warning", "--decimal comma"]);
}

#[test]
fn names_match_exactly_or_else_loosely() {
    assert_reads(CLEAN.replace("time,x,y", " Time (s) , X [m/s] ,y_mV"), "");
    let value = |formula, log: &str| run(formula, log, "").verdicts().join(" ");
    assert_eq!(value("x > 0", "time,X,x\n0,1,2\n"), "0,2");
    assert_eq!(value("T > 0", "t,T\n0,7\n"), "0,7");
    assert_eq!(value("time > 1", "time\n3\n"), "3,2");
    assert_eq!(
        value("\"engine speed\" > 0", "t,Engine_Speed\n0,7\n"),
        "0,7"
    );
    let declared = Folder::new().with("s.stl", "signal spare, x; property formula = x > 0;");
    let output = declared
        .with("log", "t,x\n0,7\n")
        .mstlo(&["run", "s.stl", "log"]);
    assert_eq!(output.verdicts(), ["0,7"]);
}

#[test]
fn words_and_empty_cells() {
    assert_reads("time,x,y\n0,1.5,TRUE\n0.5,2,off\n1.25,-3.25,\n", "");
    let output = run(FORMULA, "time,x,y\n0,1,\n1,,2\n2,,\n", "");
    assert_eq!(output.verdicts(), ["1,3", "2,3"]);
    output.assert_says(&["checking starts at 1 s (line 3)", "`y`"]);
    let output = run(
        "x > 0",
        "time,x\n0,1\n1,NaN\n2,oops\n3,inf\n",
        "--invalid hold",
    );
    assert_eq!(output.verdicts(), ["0,1", "1,1", "2,1", "3,inf"]);
    output.assert_says(&["2 cells", "`NaN` on line 3"]);
}

#[test]
fn a_repeated_time_keeps_its_last_row_with_one_warning() {
    let output = run("x > 0", "time,x\n0,1\n0,2\n1,3\n1,4\n1,5\n", "");
    assert_eq!(output.verdicts(), ["0,2", "1,5"]);
    assert_eq!(output.err.lines().count(), 1);
    output.assert_says(&["line 3", "repeated"]);
}

#[test]
fn json_lines() {
    assert_reads(
        r#"{"time": 0, "x": 1.5, "y": true, "note": NaN}
           {"y": 0, "time": 0.5, "x": "2", "list": [1, {"x": 9}]}

           {"time": 1.25, "x": -3.25, "y": null}"#,
        "",
    );
    let nested = "{\"t\": 0}\n{\"t\": 1, \"imu\": {\"x\": 4}}\n{\"t\": 2}\n";
    assert_eq!(run("imu.x > 0", nested, "").verdicts(), ["1,4", "2,4"]);
}

#[test]
fn long_logs() {
    let ordered =
        "time,signal,value\n0,x,1.5\n0,y,on\n0.2,mode,auto\n0.5,y,0\n0.5,x,2\n1.25,x,-3.25\n";
    assert_reads(ordered, "");
    assert_reads(
        "Name;Time;Value\nX;0;1,5\nX;0,5;2\nX;1,25;-3,25\ny;0;1\ny;0,5;0\n",
        "",
    );
    assert_reads(
        ordered.replace("signal,value", "a,b"),
        "--signal-column a --value-column b",
    );
    let json = r#"{"t": 0, "signal": "x", "value": 1}"#;
    assert_eq!(run("x > 0", json, "").verdicts(), ["0,1"]);

    // An unused signal adds no row, but shows that the deadline has passed.
    let silent = "time,signal,value\n0,x,-1\n9,other,1\n";
    assert_eq!(run("F[0, 5] x > 0", silent, "").verdicts(), ["0,-1"]);
    assert_eq!(
        run("F (F[6, 7] x > 0)", silent, "--end truncate").verdicts(),
        ["0,-1"]
    );
}

#[test]
fn a_long_log_too_large_for_memory_is_merged_in_order() {
    let series = |name, sign| (0..12_000).map(move |t| format!("{t},{name},{}\n", sign * t));
    let lines = series("x", 3).chain(series("y", -1));
    let output = run(
        FORMULA,
        format!("time,signal,value\n{}", String::from_iter(lines)),
        "",
    );
    assert_eq!(
        output.verdicts(),
        Vec::from_iter((0..12_000).map(|t| format!("{t},{}", 2 * t)))
    );
}

#[test]
fn parquet() {
    let fixture = |name: &str| fs::read(crate_file("tests/data").join(name)).unwrap();
    for codec in ["zstd", "gzip", "lz4"] {
        let output = run("x > 0", fixture(&format!("{codec}.parquet")), "");
        assert_eq!(output.verdicts(), ["0,1.5", "0.5,2", "1.25,-3.25"]);
    }
    let kinds = fixture("kinds.parquet");
    for (column, values) in [
        ("double", ["1.5", "1.5", "-2.25"]),
        ("single", ["0.1", "0.2", "0.3"]),
        ("unsigned", ["1", "2", "4000000000"]),
        ("decimal", ["1.1", "-2.25", "300"]),
        ("flag", ["1", "0", "1"]),
        ("text", ["1", "2.5", "2.5"]),
        ("imu.x", ["1", "1", "3"]),
    ] {
        let rows = ["00", "00.5", "01.25"].iter().zip(values);
        let expected =
            Vec::from_iter(rows.map(|(s, value)| format!("2026-03-01T00:00:{s}Z,{value}")));
        assert_eq!(
            run(&format!("{column} > 0"), &kinds, "").verdicts(),
            expected
        );
    }
    let piped = Folder::new().pipe(&["run", "-e", "flag", "-"], &gzip(&kinds));
    assert_eq!(piped.verdicts().len(), 3);
    run("\"nan\" > 0", &kinds, "").assert_error(&["row 2", "`NaN` is not a number"]);
    run("list > 0", &kinds, "").assert_error(&["name an element"]);
    run("flag", &kinds[..kinds.len() / 2], "").assert_error(&["Parquet"]);
}

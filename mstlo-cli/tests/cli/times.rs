//! The time column.

use crate::harness::run;

/// The times that `run` prints for a log with this header and these time cells.
#[track_caller]
fn times(header: &str, cells: &[&str], options: &str) -> Vec<String> {
    let rows = String::from_iter(cells.iter().map(|cell| format!("{cell}\t1\n")));
    let output = run("x > 0", format!("{header}\tx\n{rows}"), options);
    output
        .verdicts()
        .iter()
        .map(|line| line.strip_suffix(",1").unwrap().to_owned())
        .collect()
}

#[test]
fn units_come_from_the_header_or_the_option() {
    for header in [
        "time_ms",
        "Time [ms]",
        "t (msec)",
        "t/ms",
        "timeMs",
        "Time in ms",
        "millis",
    ] {
        assert_eq!(times(header, &["0", "1500"], ""), ["0", "1.5"], "{header}");
    }
    assert_eq!(times("Zeit [µs]", &["5"], ""), ["0.000005"]);
    assert_eq!(times("time_ms", &["1.5"], "--time-unit min"), ["90"]);
    assert_eq!(times("clock_ms", &["20"], "--time clock_ms"), ["0.02"]);
    assert_eq!(times("time", &["20ms", "1.5 s"], ""), ["0.02", "1.5"]);
}

#[test]
fn decimals_are_exact() {
    let cells = [
        "-1.5",
        "1e-9",
        "0.30000000000000004",
        "2.9999999996",
        "1786021286.123456789",
    ];
    let expected = ["-1.5", "0.000000001", "0.3", "3", "1786021286.123456789"];
    assert_eq!(times("time", &cells, ""), expected);
    let json = r#"{"time": 1786021286.123456789, "x": 1}"#;
    assert_eq!(
        run("x > 0", json, "").verdicts(),
        ["1786021286.123456789,1"]
    );
}

#[test]
fn epoch_numbers_show_their_unit_by_their_size() {
    for cell in ["1786021286500", "1786021286500000", "1786021286500000000"] {
        let output = run("x > 0", format!("timestamp,x\n{cell},1\n"), "");
        assert_eq!(output.verdicts(), ["1786021286.5,1"]);
        output.assert_says(&["since 1970", "--time-unit"]);
    }
}

#[test]
fn dates_stay_dates() {
    for (cell, options) in [
        ("2026-03-14T15:09:26.5", ""),
        ("2026/03/14 15:09:26,500", ""),
        ("14.03.2026 15:09:26.5", ""),
        ("14/03/2026 15:09:26.5", ""),
        ("3/14/2026 3:09:26.5 PM", ""),
        ("14-Mar-26 15:09:26.5", ""),
        ("Sat, March 14, 2026 15:09:26.5", ""),
        ("26-03-14 15:09:26.5", "--date-order ymd"),
        ("20260314_150926.5", "--time-format %Y%m%d_%H%M%S%.f"),
    ] {
        assert_eq!(
            times("time", &[cell], options),
            ["2026-03-14T15:09:26.5"],
            "{cell}"
        );
    }
    assert_eq!(
        times("date", &["01/02/2026"], "--date-order dmy"),
        ["2026-02-01T00:00:00"]
    );
    assert_eq!(
        times("date", &["01/02/2026"], "--date-order mdy"),
        ["2026-01-02T00:00:00"]
    );
    assert_eq!(
        times("date", &["31/01/2026", "01/02/2026"], "")[1],
        "2026-02-01T00:00:00"
    );
    assert_eq!(
        times("time", &["2026-03-14 12:00:00 UTC"], ""),
        ["2026-03-14T12:00:00Z"]
    );
    assert_eq!(
        times(
            "time",
            &["2026-10-25T02:59:00+02:00", "2026-10-25T02:00:00+0100"],
            ""
        ),
        ["2026-10-25T02:59:00+02:00", "2026-10-25T03:00:00+02:00"]
    );
    assert_eq!(
        times(
            "Date\tTime",
            &["2026-03-14\t23:59:59", "2026-03-15\t12:00:01 AM"],
            ""
        ),
        ["2026-03-14T23:59:59", "2026-03-15T00:00:01"]
    );
}

#[test]
fn times_of_day_and_durations() {
    assert_eq!(
        times("time", &["9:05:00", "1 days 00:00:01.5"], ""),
        ["09:05:00", "24:00:01.5"]
    );
    assert_eq!(times("time", &["12:30.5"], ""), ["00:12:30.5"]);
    assert_eq!(times("time", &["12:30"], "--time-unit s"), ["00:12:30"]);
    assert_eq!(times("time", &["12:30"], "--time-unit min"), ["12:30:00"]);
}

#[test]
fn a_period_supplies_the_times() {
    let output = run("x > 0", "x,y\n1,0\n,\n3,0\n,\n", "--period 10ms");
    assert_eq!(output.verdicts(), ["0,1", "0.01,1", "0.02,3"]);
    assert_eq!(
        run("T > 0", "T\n5\n4\n", "--period 1s").verdicts(),
        ["0,5", "1,4"]
    );
    run("x > 0", "x\n1\n\n2\n", "--period 1s").assert_says(&["line 3 is skipped"]);
    run("x > 0", "t,x\n0,1\n1,1\n3,1\n", "--period 1s").assert_error(&["line 4", "25%"]);
}

#[test]
fn what_is_ambiguous_names_the_option_that_settles_it() {
    for (log, option) in [
        ("time,x\n01/02/2026,1\n", "--date-order"),
        ("time,x\n14/03/26,1\n", "--date-order"),
        ("time,x\n12:30,1\n", "--time-unit"),
        ("time [ticks],x\n1,1\n", "--time-unit"),
        ("time,x\ncycles,V\n1,1\n", "--time-unit"),
        ("time_s,x\nms,V\n1,1\n", "--time-unit"),
        ("date,x\n260314,1\n", "--time-format"),
        ("timestamp,x\n46082.5,1\n", "--time-unit d"),
        ("time,x\n50000000000,1\n", "--time-unit"),
        ("time_s,time_ms,x\n1,1000,1\n", "--time"),
        ("step,x\n1,1\n", "--period"),
    ] {
        run("x > 0", log, "").assert_error(&[option]);
    }
}

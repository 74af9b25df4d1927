use std::{fs, path::Path, process::Command};

/// What the example prints, and whether it succeeds.
fn run(log: Option<(&str, &str)>) -> (String, bool) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_incubator"));
    if let Some((name, text)) = log {
        let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
        fs::write(&path, text).unwrap();
        command.arg(path);
    }
    let output = command.output().unwrap();
    let text = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
    (text, output.status.success())
}

#[test]
fn the_open_lid_is_the_only_violation() {
    let (text, succeeded) = run(None);
    assert!(
        succeeded && text.contains("recovers: VIOLATED") && text.contains("cools: holds"),
        "{text}"
    );
    assert_eq!(text.matches("false from").count(), 1, "{text}");
}

#[test]
fn a_log_gives_spans_and_margins() {
    let log = "t,temperature\n0,37\n100,30\n200,31\n900,37\n1500,37\n";
    let (text, succeeded) = run(Some(("cold.csv", log)));
    assert!(
        succeeded && text.contains("false from 100s to 200s (2 rows), worst margin -5.000"),
        "{text}"
    );
}

#[test]
fn a_bad_cell_is_named_with_its_line() {
    let (text, succeeded) = run(Some(("bad.csv", "t,temperature\n0,37\n3,warm\n")));
    assert!(
        !succeeded && text.contains("bad.csv: line 3: `temperature` is `warm`"),
        "{text}"
    );
}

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
    let alarms: Vec<&str> = text
        .lines()
        .filter(|line| line.starts_with("at "))
        .collect();
    let expected = [
        "at 2184s: recovers fails from 1794s",
        "at 2553s: recovers failed from 1794s until 2193s",
    ];
    assert!(succeeded && alarms == expected, "{text}");
}

#[test]
fn a_log_gives_alarms_and_margins() {
    let log = "t,temperature\n0,37\n100,30\n200,31\n500,31\n900,37\n1500,37\n";
    let (text, succeeded) = run(Some(("cold.csv", log)));
    let expected = "at 500s: recovers fails from 70s\n\
                    at 900s: recovers failed from 70s until 540s\n\
                    recovers: lowest robustness -5.000\n\
                    cools: lowest robustness 2.000\n";
    assert!(succeeded && text.contains(expected), "{text}");
}

#[test]
fn a_bad_cell_is_named_with_its_line() {
    let (text, succeeded) = run(Some(("bad.csv", "t,temperature\n0,37\n3,warm\n")));
    assert!(
        !succeeded && text.contains("bad.csv: line 3: `temperature` is `warm`"),
        "{text}"
    );
}

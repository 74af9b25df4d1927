//! The hints about a file have been tried on it.

use mstlo_logs::{Input, ReadOptions, inspect_for};

use crate::reading::{read, request};

/// The refusal of a file, which `inspect` must give too.
#[track_caller]
fn refusal(text: &str, arguments: &str) -> String {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, text).unwrap();
    let refusal = read(Input::path(&file), arguments)
        .error
        .unwrap()
        .to_string();
    let described = inspect_for(
        Input::path(&file),
        &request(arguments),
        &ReadOptions::default(),
        "",
    );
    assert_eq!(described.unwrap().warnings.last(), Some(&refusal));
    refusal
}

#[test]
fn a_hint_that_does_not_read_the_log_is_left_out() {
    let log = |last: u8| format!("time,rig,x\n0,a,1\n5,a,1\n1,b,1\n6,b,1\n{last},b,1\n");
    let both = refusal(&log(7), "x");
    assert!(
        both.contains("--by 'rig'") && both.contains("--sort"),
        "{both}"
    );
    let one = refusal(&log(2), "x");
    assert!(
        !one.contains("--by") && one.ends_with("pass --sort"),
        "{one}"
    );
}

#[test]
fn a_hint_that_only_gets_further_says_what_is_next() {
    let message = refusal("time,x\n0,1\n2,1\n1,1\n3,lost\n", "x");
    let (_, next) = message
        .split_once("even with --sort, the log is refused: ")
        .unwrap();
    assert!(
        next.starts_with("line 5") && next.contains("--null 'lost'"),
        "{message}"
    );
}

#[test]
fn inspect_names_a_signal_that_a_check_would_lack() {
    assert!(refusal("time,x\n0,1\n", "speed").contains("`speed`"));
}

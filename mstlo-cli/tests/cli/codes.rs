//! The codes of errors, warnings and notes.

use std::collections::HashSet;
use std::fs;

use serde_json::json;

use crate::harness::{Folder, check, crate_file, run};

const IDLE: &str = "x > 5 -> x > 6";
const REPEATS: &str = "time,x\n0,1\n1,2\n1,3\n";

fn capitalised(text: &str) -> String {
    text[..1].to_uppercase() + &text[1..]
}

#[test]
fn the_manual_lists_every_code() {
    let (codes, mut names) = (mstlo_check::codes(), HashSet::new());
    let mut table = String::new();
    for alike in codes.chunk_by(|one, other| one.level == other.level) {
        let level = capitalised(alike[0].level.name());
        table += &format!("\n## {level}s\n\n| Code | When |\n|---|---|\n");
        for code in alike {
            assert!(names.insert(code.name), "{} is there twice", code.name);
            let doc = capitalised(&code.doc.replace('|', "\\|"));
            table += &format!("| `{}` | {doc} |\n", code.name);
        }
    }
    let path = crate_file("../docs/codes.md");
    let page = fs::read_to_string(&path).unwrap();
    let (prose, found) = page.split_at(page.find("\n## Errors").unwrap());
    if std::env::var_os("MSTLO_BLESS").is_some() {
        return fs::write(path, prose.to_owned() + &table).unwrap();
    }
    assert!(found == table, "run this test with MSTLO_BLESS=1");
}

#[test]
fn a_warning_that_is_allowed_is_neither_shown_nor_denied() {
    let denied = check(IDLE, REPEATS, "--deny-warnings --allow not-tested");
    denied.assert_error(&["[repeated-time]\n", "--deny-warnings"]);
    assert!(!denied.err.contains("never true"));
    let options = "--deny-warnings --allow not-tested --allow repeated-time";
    for output in [check(IDLE, REPEATS, options), run(IDLE, REPEATS, options)] {
        assert_eq!((output.code, &*output.err), (0, ""));
    }
    assert!(check(IDLE, REPEATS, options).out.contains("(not tested)"));
}

#[test]
fn what_a_spec_draws_is_allowed_too() {
    let spec = "let spare = 1; property p = prev(door) > -1 || door < 9;";
    let folder = Folder::new().with("s.stl", spec);
    for command in ["check", "run"] {
        let line = format!("{command} s.stl bake.csv --period 2s --deny-warnings");
        folder.line(&line).assert_error(&["spare", "note"]);
        let noted = folder.line(&format!("{line} --allow unused-definition"));
        assert!(
            noted.code == 0 && noted.err.starts_with("note"),
            "{noted:?}"
        );
        let quiet = "--allow unused-definition --allow prev-of-comparison";
        assert_eq!(folder.line(&format!("{line} {quiet}")).err, "");
    }
}

#[test]
fn only_the_code_of_a_warning_or_a_note_can_be_allowed() {
    check(IDLE, REPEATS, "--allow not-testd").assert_error(&["did you mean `not-tested`"]);
    run(IDLE, REPEATS, "--allow bad-cell").assert_error(&["is an error"]);
}

#[test]
fn json_has_the_codes_beside_the_texts() {
    let log = &check(IDLE, REPEATS, "--format json").json()["logs"][0];
    assert_eq!(log["warning_codes"], json!(["repeated-time"]));
    assert!(log["warnings"][0].is_string() && log["error_code"].is_null());
    assert_eq!(log["properties"][0]["warning_codes"], json!(["not-tested"]));
    for (log, options, code) in [
        ("time,y\n0,1\n", "", "missing-signal"),
        (REPEATS, "--deny-warnings", "denied-warning"),
    ] {
        let results = check(IDLE, log, &format!("--format json {options}")).json();
        assert_eq!(results["logs"][0]["error_code"], code);
    }
}

#[test]
fn a_front_end_words_the_options_in_the_text() {
    let spec = "property often = x > 0; property slow = F[0, 99] x > 5;";
    let spec = mstlo_check::Spec::parse(spec, &Default::default()).unwrap();
    let mut options = mstlo_check::Options::default();
    (
        options.max_violations,
        options.log.max_age,
        options.keep_rows,
    ) = (Some(1), Some(1), true);
    let log = mstlo_check::Input::reader("log", "time,x\n0,0\n1,1\n2,0\n".as_bytes());
    let check = mstlo_check::Check::new(spec, options).unwrap();
    let results = check.logs(vec![log], &|| false).unwrap();
    let text = results.text_worded(&|hint| hint.option.to_uppercase());
    for option in [
        "(MAX-VIOLATIONS lists more)",
        "and END judges it",
        "FAIL MAX-AGE: ",
    ] {
        assert!(text.contains(option) && !text.contains("--"), "{text}");
    }
    for form in [results.text(), results.junit(), results.html().unwrap()] {
        assert!(form.contains("--max-violations lists more") && form.contains("--end truncate"));
        assert!(!form.contains('⟦') && !form.contains("27e6"), "{form}");
    }
}

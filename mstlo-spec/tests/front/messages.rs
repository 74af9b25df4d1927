//! Every message, as users see it.

use std::fmt::Write;

use expect_test::expect_file;
use mstlo_spec::{Diagnostics, Formula, Options, Spec, parse_duration};

/// Each line of `cases`, with `⏎` for a line break, followed by what `diagnose` says about it.
fn transcript(cases: &str, diagnose: impl Fn(&str) -> Option<Diagnostics>) -> String {
    let mut transcript = String::new();
    for case in cases.lines() {
        let found = diagnose(&case.replace('⏎', "\n")).filter(|found| !found.is_empty());
        let found = found.unwrap_or_else(|| panic!("nothing is reported for {case}"));
        assert!(
            found.iter().all(|one| one.help_text().is_some()),
            "no help: {found}"
        );
        let codes: Vec<&str> = found.iter().map(|one| one.code()).collect();
        writeln!(transcript, "=== {case}\n[{}]\n{found}\n", codes.join(", ")).unwrap();
    }
    transcript
}

fn formula_errors(text: &str) -> Option<Diagnostics> {
    let formula = Formula::parse(text);
    formula
        .and_then(|formula| Spec::from_formula(formula).lower(&Options::default()))
        .err()
}

#[test]
fn mistakes_in_formulas() {
    let found = transcript(include_str!("messages/formulas.txt"), formula_errors);
    expect_file!["messages/formulas.out"].assert_eq(&found);
}

#[test]
fn mistakes_in_specs() {
    let found = transcript(include_str!("messages/specs.txt"), |text| {
        Spec::parse_for_codegen(text).err()
    });
    expect_file!["messages/specs.out"].assert_eq(&found);
}

#[test]
fn warnings() {
    let found = transcript(include_str!("messages/warnings.txt"), |text| {
        Some(Spec::parse(text).unwrap().warnings())
    });
    expect_file!["messages/warnings.out"].assert_eq(&found);
}

#[test]
fn notes() {
    let found = transcript(include_str!("messages/notes.txt"), |text| {
        let spec = Spec::parse(text).unwrap();
        assert!(spec.warnings().is_empty());
        Some(spec.notes())
    });
    expect_file!["messages/notes.out"].assert_eq(&found);
}

#[test]
fn sound_specs_raise_no_warning() {
    for text in [
        "signal spare, x; param k = 1; let a = x > $k; let b = !a; property p = b;",
        "property speed = speed < 120; property other = speed > 0;",
        "param k = 1; property p = $k > 0;",
        "property p = x > 0 && true;",
        "property started = O[1, 2] true;",
        "period 1; property started = prev true;",
        "property p = x > 0 U[1, 2] true;",
        "period 1; property p = prev (x > y);",
        "number f32; signal a: u32, b: u8; property p = bit(a, 0) && bit(b, 1) && a == 16777217;",
        "number f32; property p = x < 1e9 && y < 1e30 && z == 1000;",
        "property p = x > 5 && F[0, 1] x < 3;",
        "property p = x >= 5 && x <= 5 || x > 5 && y < 3;",
        "property p = x > 5 -> O[1, 2] x > 3;",
        "property p = G (req -> F[0, 1] ack) && F (done);",
        "period 1; property p = G[0, 1) x && F[1, 1] y;",
        "property p = count(x > previous(x), 5s) < 2 && moving_mean(x, 2s) < 1;",
        "property p = a U[0, 1] (b U[0, 1] c);",
        "const t = 1s; let soon(p) = F[0, t] p; property p = soon(x > 0);",
    ] {
        let spec = Spec::parse(text).unwrap();
        assert_eq!(format!("{}{}", spec.warnings(), spec.notes()), "", "{text}");
    }
}

#[test]
fn only_generated_code_needs_params_and_distinct_identifiers() {
    let text = "property p = a.b > $k && a_b > 0;";
    assert!(Spec::parse(text).is_ok());
    assert_eq!(Spec::parse_for_codegen(text).unwrap_err().len(), 2);
}

#[test]
fn a_diagnostic_gives_its_place() {
    let errors = Formula::parse("μ > 0 &&\n  é = 1").unwrap_err();
    let error = errors.iter().next().unwrap();
    assert_eq!(errors.line_and_column(error), Some((2, 5)));
    assert_eq!(&errors.text().unwrap()[error.range().unwrap()], "=");
}

#[test]
fn a_long_line_is_cut_down_to_the_mistake() {
    let text = format!(
        "{}y = 1{}",
        "x > 0 && ".repeat(1_000),
        " && x > 0".repeat(1_000)
    );
    let message = Formula::parse(&text).unwrap_err().to_string();
    assert!(
        message.contains("<text>:1:9003") && message.contains("y = 1"),
        "{message}"
    );
    assert!(message.len() < 400, "{message}");
}

#[test]
fn control_characters_do_not_reach_the_terminal() {
    for text in ["x \u{1b}[31m> 0", "\"\u{1b}[31m\" y", "\"a\\u{1b}\" + 1"] {
        let message = Formula::parse(text).unwrap_err().to_string();
        assert!(!message.contains('\u{1b}'), "{message:?}");
    }
}

#[test]
fn durations_are_exact() {
    for (text, nanos) in [
        ("0.3", 300_000_000),
        ("1.5 min", 90_000_000_000),
        ("2h", 7_200_000_000_000),
        ("5µs", 5_000),
        ("5μs", 5_000),
        (".5us", 500),
        ("1e-3", 1_000_000),
        ("1_000ns", 1_000),
        ("0e999999999999", 0),
        ("0.30000000000000004", 300_000_000),
        (
            "0.29999999999999999999999999999999999999999999",
            300_000_000,
        ),
        ("9223372036.854775807", i64::MAX),
    ] {
        assert_eq!(parse_duration(text), Ok(nanos), "{text}");
    }
    for (text, complaint) in [
        ("", "not a span of time"),
        ("-1s", "not a span of time"),
        ("inf", "not a span of time"),
        ("1 day", "unknown unit `day`"),
        ("9223372036.854775808", "too long"),
        ("1e999999999999", "too long"),
        ("1.5ns", "not a whole number"),
        ("1e-999999999999", "not a whole number"),
    ] {
        let message = parse_duration(text).unwrap_err().to_string();
        assert!(message.contains(complaint), "{text}: {message}");
    }
}

#[test]
fn notes_on_the_corpus_are_all_deserved() {
    let corpus = [
        include_str!("../../../tests/conformance/future.jsonl"),
        include_str!("../../../tests/conformance/full.jsonl"),
        include_str!("../../../tests/conformance/pitfalls.jsonl"),
        include_str!("../../../tests/conformance/language.jsonl"),
        include_str!("../../../tests/conformance/spans.jsonl"),
        include_str!("../../../tests/conformance/written.jsonl"),
    ];
    let mut found = String::new();
    for case in corpus.into_iter().flat_map(str::lines) {
        let field = |key: &str, end| case.split_once(key).unwrap().1.split(end).next().unwrap();
        let formula = field("\"formula\":\"", '"');
        let period = field("\"period_ns\":", ',').parse::<i64>();
        let period = period.map_or(String::new(), |it| format!("period {it}ns; "));
        let spec = Spec::parse(&format!("{period}property p = {formula};")).unwrap();
        for note in &spec.notes() {
            writeln!(found, "{}: {period}{formula}", note.code()).unwrap();
        }
    }
    expect_file!["messages/corpus.out"].assert_eq(&found);
}

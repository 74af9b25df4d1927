//! How text is read: precedence, spellings, and words whose meaning depends on their place.

use mstlo_spec::{Formula, Spec, nearest_name, rust_names};
use sha3::{Digest, Sha3_256};

fn parse(text: &str) -> Formula {
    Formula::parse(text).unwrap()
}

#[test]
fn the_checked_in_parser_is_current() {
    let hash = Sha3_256::digest(include_bytes!("../../src/syntax/grammar.lalrpop"));
    let stamp = include_str!("../../src/syntax/grammar.rs").lines().nth(1);
    assert_eq!(
        stamp,
        Some(format!("// sha3: {hash:x}").as_str()),
        "run `cargo run --manifest-path mstlo-spec/regenerate/Cargo.toml`"
    );
}

#[test]
fn operators_bind_as_documented() {
    for (text, meant, not_meant) in [
        ("a <-> b -> c", "a <-> (b -> c)", "(a <-> b) -> c"),
        ("a <-> b <-> c", "(a <-> b) <-> c", "a <-> (b <-> c)"),
        ("a -> b -> c", "a -> (b -> c)", "(a -> b) -> c"),
        ("a || b -> c", "(a || b) -> c", "a || (b -> c)"),
        ("a || b && c", "a || (b && c)", "(a || b) && c"),
        ("a && b U c", "a && (b U c)", "(a && b) U c"),
        ("a U b S c", "a U (b S c)", "(a U b) S c"),
        ("!a U b", "(!a) U b", "!(a U b)"),
        (
            "F[0, 2] v == 1 && x > 0",
            "(F[0, 2] (v == 1)) && x > 0",
            "F[0, 2] (v == 1 && x > 0)",
        ),
        ("G (a) U b", "(G (a)) U b", "G (a U b)"),
        ("x - 4 + 1 > 0", "(x - 4) + 1 > 0", "x - (4 + 1) > 0"),
        ("x / 2 * 4 > 1", "(x / 2) * 4 > 1", "x / (2 * 4) > 1"),
        ("x + y * 2 > 1", "x + (y * 2) > 1", "(x + y) * 2 > 1"),
        ("-x * y > 1", "(-x) * y > 1", "-(x * y) > 1"),
        (
            "min(a, b, c) > 1",
            "min(min(a, b), c) > 1",
            "min(a, min(b, c)) > 1",
        ),
    ] {
        assert_eq!(parse(text), parse(meant), "{text}");
        assert_ne!(parse(text), parse(not_meant), "{text}");
    }
}

#[test]
fn every_spelling_prints_as_the_usual_one() {
    for (text, printed) in [
        (
            "not a and b or c implies d iff e",
            "!a && b || c -> d <-> e",
        ),
        ("¬a ∧ b ∨ c → d ↔ e", "!a && b || c -> d <-> e"),
        (
            "□[0,1] ◇ x ≤ −1 ∧ y ≥ 2 ∧ z ≠ 3",
            "G[0, 1] F (x <= -1) && y >= 2 && z != 3",
        ),
        ("always globally eventually[1:2] p", "G (G (F[1, 2] p))"),
        ("historically[0, inf) once[2, ∞] p", "H (O[2, inf] p)"),
        ("a until[1min, 1 h] b since c", "a U[60, 3600] (b S c)"),
        (
            "F[1.s, 1e3] p || F[1500ns, .25] p",
            "F[1, 1000] p || F[1.5us, 250ms] p",
        ),
        ("x<-1", "x < -1"),
        (
            "x > - - 1_000.5e1 && y < 1e300 && z < inf",
            "x > 10005 && y < 1e300 && z < inf",
        ),
        (
            "a # one\n&& b // two\n&& /* th/*r*/ee */ c /// four",
            "a && b && c",
        ),
        ("87 <= p <= 87.5", "87 <= p <= 87.5"),
    ] {
        assert_eq!(parse(text).to_string(), printed);
    }
}

#[test]
fn letters_and_keywords_are_signals_where_they_can_be() {
    for (text, signals) in [
        ("F > 10 && T < 90", &["F", "T"][..]),
        ("G - H > O", &["G", "H", "O"]),
        ("U U S S U", &["U", "S"]),
        ("F U[0, 1] G", &["F", "G"]),
        ("F[0, inf) S > 3", &["S"]),
        ("min < max && rise && X", &["min", "max", "rise", "X"]),
        ("period > number + signal", &["period", "number", "signal"]),
        (
            "imu.acc_x > 温度 + motor.1",
            &["imu.acc_x", "温度", "motor.1"],
        ),
        (
            r#""engine speed" > "next" + "a\"\\#""#,
            &["engine speed", "next", "a\"\\#"],
        ),
    ] {
        assert_eq!(parse(text).signals(), signals, "{text}");
    }
    assert_eq!(
        parse("$b < $\"a b\" + $next * $b").variables(),
        ["b", "a b", "next"]
    );
}

#[test]
fn statement_keywords_are_names_elsewhere() {
    let text = "//! About.\n;signal signal, period, realtime, U;; let let = signal U period;
        property once = let && realtime; property \"a b\" = period > U;";
    let spec = Spec::parse(text).unwrap();
    assert_eq!(spec.property_names().collect::<Vec<_>>(), ["once", "a b"]);
    assert_eq!(spec.doc(), "About.");
}

#[test]
fn names_become_rust_identifiers() {
    for (name, field, variant) in [
        ("imu.acc_x", "imu_acc_x", "ImuAccX"),
        ("self", "self_", "Self_"),
        ("gen", "r#gen", "Gen"),
        ("2nd gear", "_2nd_gear", "_2ndGear"),
        ("%", "__", "__"),
        ("ALL", "ALL", "All"),
        ("température", "température", "Température"),
    ] {
        assert_eq!(rust_names::field(name), field);
        assert_eq!(rust_names::variant(name), variant);
    }
}

#[test]
fn suggestions_are_near() {
    let known = ["x", "speed", "temperature", "Gear"];
    for (name, meant) in [
        ("spede", Some("speed")),
        ("temp", Some("temperature")),
        ("gear", Some("Gear")),
        ("X", Some("x")),
        ("y", None),
        ("pressure", None),
    ] {
        assert_eq!(nearest_name(name, known), meant, "{name}");
    }
}

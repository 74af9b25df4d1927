//! What is refused before anything is built.

use crate::project::Project;

#[test]
fn each_mistake_is_named_and_nothing_is_written() {
    let project = Project::new();
    let good = "period 1s; property p = x > 0;";
    for file in ["good.stl", "other/Good.stl", "limits.stl"] {
        project.write(file, good);
    }
    project.write("grows.stl", "property p = F[0, 1] x > 0;");
    project.write("vast.stl", "period 1ms;\nproperty p = F[0, 100h] x > 0;");
    project.write("typo.stl", "period 1s;\nproperty p = x >;");
    project.write("doubtful.stl", &format!("param unused = 1; {good}"));
    let cases: &[(&str, &[&str])] = &[
        ("grows.stl", &["`grows.stl` has neither", "min_gap 10ms;"]),
        ("typo.stl good.stl grows.stl", &["typo.stl:2:", "neither"]),
        ("vast.stl", &["vast.stl:2:", "the state is too large"]),
        ("missing.stl", &["missing.stl"]),
        ("doubtful.stl --deny-warnings", &["unused"]),
        ("good.stl other/Good.stl", &["both named `good`"]),
        ("limits.stl", &["would hide the `limits.h`", "prefix"]),
        ("good.stl --semantics rosi --spans", &["neither spans"]),
        ("good.stl --alarms", &["Boolean semantics"]),
        ("good.stl --name ../up", &["cannot name a library"]),
        ("good.stl --prefix a/", &["cannot start a C name"]),
        ("good.stl --target cortex-m4", &["no target `cortex-m4`"]),
        ("good.stl --cargo ./none", &["needs a Rust toolchain"]),
    ];
    for (arguments, expected) in cases {
        project.fails(&format!(r#""$COMPILE" --out out {arguments}"#), expected);
    }
    project.fails(
        r#"PATH= RUSTC=rustc "$COMPILE" --out out good.stl"#,
        &["needs a Rust toolchain"],
    );
    assert!(!project.path("out").exists());
}

#[test]
fn a_note_is_shown_and_never_denied() {
    let project = Project::new();
    project.write("late.stl", "period 1s; property p = prev(x) > 1;");
    // It gets as far as Cargo.
    project.fails(
        r#""$COMPILE" late.stl --deny-warnings --cargo ./none"#,
        &["previous(x)", "needs a Rust toolchain"],
    );
}

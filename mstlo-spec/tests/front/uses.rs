//! `use`, and what a program may change in a spec that it has loaded.

use std::{fs, path::PathBuf};

use mstlo_spec::{Diagnostics, Options, Spec, dag::Dag};

/// Writes the files into a folder of their own, and loads the first.
fn load(folder: &str, files: &[(&str, &str)]) -> (PathBuf, Result<Spec, Diagnostics>) {
    let folder = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join(folder);
    for (name, text) in files {
        fs::create_dir_all(folder.join(name).parent().unwrap()).unwrap();
        fs::write(folder.join(name), text).unwrap();
    }
    let spec = Spec::load(folder.join(files[0].0));
    (folder, spec)
}

fn lower(spec: &Spec) -> Dag {
    spec.lower(&Options::default()).unwrap()
}

fn meaning(spec: &Spec) -> String {
    let dag = lower(spec);
    dag.describe(dag.properties[0].root)
}

#[test]
fn a_spec_with_used_files_needs_none_afterwards() {
    let main = "//! Mine.\nuse \"lib/a.stl\"; use \"b.stl\";\nsignal x, m: Mode;\nproperty p = soon(x > top) && m == On; // end";
    let a = "//! Theirs.\nuse \"../b.stl\";\nlet soon(p) = F[0, wait] p;\nlet hot() = oil > 1;\nenum Mode { Off, On }";
    let files = [
        ("main.stl", main),
        ("lib/a.stl", a),
        ("b.stl", "const wait = 2s; const top = 5; const spare = 1;"),
    ];
    let (folder, spec) = load("diamond", &files);
    let spec = spec.unwrap();
    assert_eq!(
        spec.used_files(),
        [folder.join("lib/a.stl"), folder.join("lib/../b.stl")]
    );
    fs::remove_dir_all(folder).unwrap();
    let again = Spec::parse(spec.text().unwrap()).unwrap();
    assert_eq!((again.text(), lower(&again)), (spec.text(), lower(&spec)));
    for spec in [spec, again] {
        assert_eq!(meaning(&spec), "F[0, 2] (x > 5) && m == On");
        assert_eq!((spec.doc(), spec.warnings().len()), ("Mine.", 0));
        let changed = spec.with_consts([("wait", "500ms")]).unwrap();
        assert_eq!(meaning(&changed), "F[0, 500ms] (x > 5) && m == On");
    }
}

#[test]
fn errors_point_into_the_used_file() {
    let main = "use \"a.stl\";\nconst k = 1;\nproperty p = f(x > k);";
    let long = " ".repeat((1 << 20) - 10);
    for (used, code, place) in [
        ("\nlet f(p) = G[2, 1] p;", "bad-window", ("a.stl", 2, 13)),
        (
            "let f(p) = p;\n const j = 1",
            "spec-syntax",
            ("a.stl", 2, 12),
        ),
        ("let f(p) = p;\nsignal y;", "bad-use", ("a.stl", 2, 1)),
        ("let f(p) = p; let g = 1;", "bad-use", ("a.stl", 1, 15)),
        (
            "let f(p) = p;\nconst k = 2;",
            "declared-twice",
            ("a.stl", 2, 7),
        ),
        ("use \"main.stl\";", "circular-definition", ("a.stl", 1, 5)),
        ("use \"./a.stl\";", "circular-definition", ("a.stl", 1, 5)),
        ("\nuse \"none.stl\";", "unreadable-spec", ("a.stl", 2, 5)),
        ("use \".\";", "unreadable-spec", ("a.stl", 1, 5)),
        (&long, "spec-too-large", ("main.stl", 1, 5)),
    ] {
        let (folder, spec) = load("mistakes", &[("main.stl", main), ("a.stl", used)]);
        let errors = spec.unwrap_err();
        let [error] = errors.iter().as_slice() else {
            panic!("{errors}");
        };
        let (file, line, column) = (folder.join(place.0), place.1, place.2);
        assert_eq!(
            (error.code(), errors.file(error)),
            (code, file.to_str()),
            "{errors}"
        );
        assert_eq!(
            errors.line_and_column(error),
            Some((line, column)),
            "{errors}"
        );
        assert!(
            errors
                .to_string()
                .contains(&format!("{}:{line}:{column}", file.display())),
            "{errors}"
        );
    }
}

#[test]
fn a_const_can_be_replaced() {
    let text = "const n = 2; const wait = 2 * 1s; const k = 1; param k = 2; signal c[n];
        property p = F[0, wait] sum(c) > k + $k;
        example e holds p { time 0; c 1; c[1] 5; }";
    let spec = Spec::parse(text).unwrap();
    assert_eq!(
        ["n", "k", "p"].map(|name| spec.has_const(name)),
        [true, false, false]
    );
    let shadowed = Spec::parse("const top = 5; property p = x < $top + top;");
    assert!(!shadowed.unwrap().has_const("top"));
    let wider = spec
        .with_consts([("n", "9"), ("wait", "0.25"), ("k", "-1.5"), ("n", "3")])
        .unwrap();
    assert_eq!(meaning(&wider), "F[0, 250ms] (c.0 + c.1 + c.2 > -1.5 + $k)");
    let narrower = spec.with_consts([("n", "1")]).unwrap();
    assert_eq!((wider.examples().len(), narrower.examples().len()), (1, 0));
    for (name, value, code) in [
        ("wiat", "1", "unknown-name"),
        ("n", "1; property q = x", "bad-literal"),
        ("n", "1 // x", "bad-literal"),
        ("n", "", "bad-literal"),
        ("k", "NaN", "bad-literal"),
        ("k", "many", "bad-literal"),
        ("n", "0.5", "bad-index"),
        ("wait", "-1", "bad-window"),
    ] {
        let errors = spec.with_consts([(name, value)]).unwrap_err();
        assert_eq!(errors.iter().last().unwrap().code(), code, "{errors}");
    }
}

#[test]
fn only_the_chosen_properties_and_their_signals_stay() {
    let text = "const k = 1; signal c[3], v, gear; let fast = v > k;
        property cool for i in 0..3 = c[i] < 4;
        property parked = gear == 'P' -> !fast;
        property driven = gear == 'D';
        property stepped = next fast;";
    let spec = Spec::parse(text).unwrap();
    for (patterns, properties, signals) in [
        (&["cool"][..], "cool[0] cool[1] cool[2]", "c.0 c.1 c.2"),
        (&["parked", "cool[1]"], "cool[1] parked", "c.1 v gear"),
        (&["*r*e*"], "parked driven", "v gear"),
        (&["c*[2]", "d*n"], "cool[2] driven", "c.2 gear"),
    ] {
        let part = spec
            .only(patterns)
            .unwrap()
            .with_consts([("k", "2")])
            .unwrap();
        let dag = lower(&part);
        assert_eq!(
            part.property_names().collect::<Vec<_>>().join(" "),
            properties
        );
        assert_eq!(
            dag.signals
                .iter()
                .map(|it| &*it.name)
                .collect::<Vec<_>>()
                .join(" "),
            signals
        );
        assert!(part.warnings().is_empty());
    }
    assert_eq!(
        lower(&spec.only(["driven"]).unwrap()).signals[0]
            .kind
            .code("D"),
        Some(2.0)
    );
    let errors = spec.only(["cool", "parkde"]).unwrap_err().to_string();
    assert!(
        errors.contains("no property matches `parkde`") && errors.contains("`parked`"),
        "{errors}"
    );
}

#[test]
fn measures_are_apart_from_the_properties() {
    let text = "measure peak for w in {a, b} = w when stop; let late = time_since(go);
        measure wait = late when changed(measure) && when;
        property p = go; example e holds p { time 0; go 1; }";
    let spec = Spec::parse_for_codegen(text).unwrap();
    assert_eq!(
        (
            lower(&spec).signals.len(),
            &spec.examples()[0].properties[..]
        ),
        (1, &[0][..])
    );
    assert_eq!(format!("{}{}", spec.warnings(), spec.notes()), "");
    let dag = lower(&spec.with_measures().unwrap());
    let found = dag
        .properties
        .iter()
        .map(|it| format!("{}: {}; {}", it.name, it.text, dag.describe(it.root)));
    let expected = [
        "p: go; go",
        "peak[a]: a when stop; rise(stop != 0) && a > 0",
        "peak[b]: b when stop; rise(stop != 0) && b > 0",
        "wait: late when changed(measure) && when; changed(measure) && when != 0 && time_since(go != 0) > 0",
    ];
    assert_eq!(found.collect::<Vec<_>>(), expected);
    assert!(spec.only(["p"]).unwrap().with_measures().is_none() && spec.only(["wait"]).is_err());
    let chosen = spec.only(["p*"]).unwrap().with_measures().unwrap();
    assert_eq!(
        chosen.property_names().collect::<Vec<_>>(),
        ["p", "peak[a]", "peak[b]"]
    );
}

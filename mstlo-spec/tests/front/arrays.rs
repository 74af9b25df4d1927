//! Arrays, families, loops, sets and integer types: each means what it is when written out.

use mstlo_spec::{Formula, Options, Spec, dag::Dag};

fn lower(text: &str) -> Dag {
    let spec = Spec::parse_for_codegen(text).unwrap();
    assert_eq!(format!("{}{}", spec.warnings(), spec.notes()), "");
    spec.lower(&Options::default()).unwrap()
}

fn meanings(text: &str) -> Vec<String> {
    let dag = lower(text);
    dag.properties
        .iter()
        .map(|it| dag.describe(it.root))
        .collect()
}

#[test]
fn shorthands_mean_what_they_are_written_out() {
    let head = "signal c[3], on[1..=2]: bool, x, y, m: Mode; enum Mode { A, B, C };";
    for (statements, short, long) in [
        ("", "c[1] > c.2", "c.1 > c.2"),
        (
            "",
            "max(c) - min(c) < 1",
            "max(c.0, c.1, c.2) - min(c.0, c.1, c.2) < 1",
        ),
        (
            "",
            "sum(c) > mean(c)",
            "c.0 + c.1 + c.2 > (c.0 + c.1 + c.2) / 3",
        ),
        ("", "all(on) || any(on)", "on.1 && on.2 || (on.1 || on.2)"),
        (
            "",
            "all(i in 0..2: c[i] < c[i + 1])",
            "c.0 < c.1 && c.1 < c.2",
        ),
        (
            "",
            "any(i in 1..=2: c[(i + 1) % 3] > i)",
            "c.2 > 1 || c.0 > 2",
        ),
        ("", "sum(v in c: v^2) < 1", "c.0^2 + c.1^2 + c.2^2 < 1"),
        (
            "",
            "min(w in {x, 2 * y,}: abs(w)) > 0",
            "min(abs(x), abs(2 * y)) > 0",
        ),
        (
            "",
            "all(i in 0..2: any(j in i + 1..3: c[i] < c[j]))",
            "(c.0 < c.1 || c.0 < c.2) && c.1 < c.2",
        ),
        (
            "",
            "all(i in 1..3: F[i, i * 1500ms] on[i])",
            "F[1, 1.5] on.1 && F[2, 3] on.2",
        ),
        ("", "all(x in {y}: x > 0) && x > 1", "y > 0 && x > 1"),
        (
            "",
            "!x in {1, -2} && m in {A, Mode::C}",
            "!(x == 1 || x == -2) && (m == A || m == C)",
        ),
        (
            "const k = sum(i in 0..n: i); const n = h + 1; const h = 1;",
            "c[k] > c[floor(n / 3)]",
            "c.1 > c.0",
        ),
        (
            "let top(a, n) = max(i in 0..n: a[i]);",
            "top(c, 2) > 0",
            "max(c.0, c.1) > 0",
        ),
        (
            "let low(v) = v < x;",
            "all(x in 0..2: low(c[x]))",
            "c.0 < x && c.1 < x",
        ),
    ] {
        let short = meanings(&format!("{head} {statements} property p = {short};"));
        assert_eq!(short, meanings(&format!("{head} property p = {long};")));
    }
}

#[test]
fn a_family_has_a_property_for_each_member() {
    let dag = lower(
        "signal c[1..=2], front, rear;
         /// Cool.
         property cool for i in 1..=2 = c[i] < 4.2 - i;
         property grip for w in {front, rear} = abs(w) < 2;
         property full for v in c = v > 3;
         property half for w in {front + rear} = w / 2 > 0;",
    );
    let found: Vec<_> = dag
        .properties
        .iter()
        .map(|it| (&*it.name, &*it.text))
        .collect();
    let expected = [
        ("cool[1]", "c[1] < 4.2 - 1"),
        ("cool[2]", "c[2] < 4.2 - 2"),
        ("grip[front]", "abs(front) < 2"),
        ("grip[rear]", "abs(rear) < 2"),
        ("full[1]", "c[1] > 3"),
        ("full[2]", "c[2] > 3"),
        ("half[front + rear]", "(front + rear) / 2 > 0"),
    ];
    assert_eq!(found, expected);
    assert_eq!(dag.properties[1].doc, "Cool.");
}

#[test]
fn signals_know_their_array_and_their_type() {
    let dag = lower("const n = 2; signal x: i8, c[1..=n]: u16; property p = c[2] > x;");
    let found = dag.signals.iter().map(|signal| {
        let place = signal
            .element
            .as_ref()
            .map(|it| (&*it.array, it.first, it.position, it.len));
        (
            &*signal.name,
            signal.integer.unwrap().range(),
            place,
            signal.used,
        )
    });
    let expected = [
        ("x", -128..=127, None, true),
        ("c.1", 0..=65535, Some(("c", 1, 0, 2)), false),
        ("c.2", 0..=65535, Some(("c", 1, 1, 2)), true),
    ];
    assert_eq!(found.collect::<Vec<_>>(), expected);
    let accepted = [-128.0, 127.0, 128.0, 0.5, f64::INFINITY].map(|it| dag.signals[0].accepts(it));
    assert_eq!(accepted, [true, true, false, false, false]);
}

#[test]
fn a_formula_reads_only_the_elements_that_it_names() {
    let formula =
        Formula::parse("all(i in 0..2: c[i] > 0) && any(w in {a, b}: w[1] in {3})").unwrap();
    assert_eq!(formula.signals(), ["c.0", "c.1", "a.1", "b.1"]);
    assert_eq!(Formula::parse(&formula.to_string()).unwrap(), formula);
    assert!(
        Formula::parse("on[0] && on[1]")
            .unwrap()
            .bare_names()
            .is_empty()
    );
}

#[test]
fn a_spec_s_own_names_win() {
    let text = "enum u8 { in, for }; signal age, changed, use, in, example, holds, for: u8, sum;
        let all(p) = !p; let lookup(x) = x + 1; let mean = sum / 2; let held(x) = x;
        property use = use && all(changed) && example U[0, 1] holds;
        property for = lookup(age) > in + mean + held(1) && for == u8::in;";
    let expected = [
        "use && !changed && example U[0, 1] holds",
        "age + 1 > in + sum / 2 + 1 && for == in",
    ];
    assert_eq!(meanings(text), expected);
}

#[test]
fn the_new_words_and_constants_refuse_no_older_text() {
    for text in [
        "property && for && in",
        "measure U (example U holds)",
        "when > floor(2.5) * 1s",
    ] {
        Spec::parse(&format!("property p = {text};")).unwrap();
    }
}

#[test]
fn ten_thousand_members_load() {
    let dag = lower(
        "signal cell[10000];
         property near for i in 0..10000 = G[0, 1] (max(cell) - cell[i] < 0.1);",
    );
    assert_eq!((dag.properties.len(), dag.terms.len()), (10_000, 30_000));
}

//! What text means: the DAG that it lowers to.

use mstlo_spec::{
    Formula, Options, Spec,
    dag::{Dag, Named, Term, Timing},
};

const MS: i64 = 1_000_000;

fn lower(spec: &str) -> Dag {
    Spec::parse(spec)
        .unwrap()
        .lower(&Options::default())
        .unwrap()
}

fn lower_formula(text: &str, options: Options) -> Dag {
    Spec::from_formula(Formula::parse(text).unwrap())
        .lower(&options)
        .unwrap()
}

fn clocked(period: i64) -> Options {
    Options {
        period: Some(period),
        ..Options::default()
    }
}

#[test]
fn derived_operators_become_core_nodes() {
    for (text, core) in [
        ("p -> q", "!p || q"),
        ("p <-> q", "(!p || q) && (!q || p)"),
        ("1 < x <= y < 4", "1 < x && x <= y && y < 4"),
        ("next p", "F[10ms, 10ms] p"),
        ("prev p", "O[10ms, 10ms] p"),
        ("rise(p)", "p && O[10ms, 10ms] !p"),
        ("fall(p)", "!p && O[10ms, 10ms] p"),
        ("G[1ms, 25ms] p", "G[10ms, 20ms] p"),
        ("p S[11ms, inf] q", "p S[20ms, inf] q"),
    ] {
        let dag = lower_formula(text, clocked(10 * MS));
        assert_eq!(dag.describe(dag.properties[0].root), core);
    }
}

#[test]
fn only_what_was_written_as_an_implication_is_one() {
    let dag = lower("property a = x > 0 -> y > 0; property b = !p || q; property c = p -> q;");
    let sides = |dag: &Dag, property: usize| {
        let sides = dag.as_implication(dag.properties[property].root);
        sides.map(|(p, q)| [dag.describe(p), dag.describe(q)])
    };
    assert_eq!(sides(&dag, 1), None);
    assert_eq!(sides(&dag, 2).unwrap(), ["p", "q"]);
    let alone = dag.with_roots(&[dag.properties[2].root]);
    assert_eq!(sides(&alone, 0), sides(&dag, 2));
}

#[test]
fn an_edge_lasts_a_nanosecond_in_timed_mode() {
    let dag = lower_formula("rise(p)", Options::default());
    assert_eq!(dag.describe(dag.properties[0].root), "p && O[1ns, 1ns] !p");
}

#[test]
fn closed_until_needs_both_operands_at_the_end() {
    let expected = "p U[0, 1] (p && q) || p S (p && q)";
    let by_statement = lower("until closed; property a = p U[0, 1] q || p S q;");
    let options = Options {
        until_closed: true,
        ..Options::default()
    };
    for dag in [by_statement, lower_formula("p U[0, 1] q || p S q", options)] {
        assert_eq!(dag.describe(dag.properties[0].root), expected);
    }
}

#[test]
fn horizons_follow_the_formula_as_written() {
    for (text, horizon) in [
        ("x > 0", Some(0)),
        ("G[1, 3] F[0, 2] p || F[0, 4] q", Some(5)),
        ("(next p) U[0, 2] q", Some(3)),
        ("H[0, 9] F[0, 2] p", Some(2)),
        ("false && F[0, 7] true", Some(7)),
        ("O (p) && rise(q)", Some(0)),
        ("p && G (F[0, 1] q)", None),
    ] {
        let dag = lower_formula(text, clocked(1_000 * MS));
        assert_eq!(dag.properties[0].horizon, horizon, "{text}");
    }
}

#[test]
fn properties_share_equal_nodes() {
    let dag = lower(
        "property a = F[0, 2] x > 0 && F[0, 2000ms] (x > 0); property b = eventually[0:2] x > 0.0;",
    );
    assert_eq!((dag.terms.len(), dag.nodes.len()), (2, 3));
}

#[test]
fn statements_reach_the_dag() {
    let dag = lower(
        "period 10ms; number f32; realtime;
         /// Inputs.
         signal spare, /** The speed. */ \"engine speed\";
         /// The limit.
         param limit = -0.1;
         /// First line.
         ///
         ///     indented
         property ok = fast -> margin > $extra;
         let fast = margin > 0.1;
         let margin = \"engine speed\" - $limit;
         let idle = spare > 0;",
    );
    assert_eq!(dag.timing, Timing::Clocked { period: 10 * MS });
    assert!(dag.single_precision && dag.realtime);
    let signals: Vec<_> = dag
        .signals
        .iter()
        .map(|s| (&*s.name, &*s.doc, s.used))
        .collect();
    assert_eq!(
        signals,
        [
            ("spare", "Inputs.", false),
            ("engine speed", "The speed.", true)
        ]
    );
    let params: Vec<_> = dag
        .params
        .iter()
        .map(|p| (&*p.name, &*p.doc, p.default))
        .collect();
    assert_eq!(
        params,
        [
            ("limit", "The limit.", Some(f64::from(-0.1_f32))),
            ("extra", "", None)
        ]
    );
    assert!(dag.terms.contains(&Term::Const(f64::from(0.1_f32))));
    assert_eq!(dag.properties[0].doc, "First line.\n\n    indented");
    assert_eq!(dag.properties[0].text, "fast -> margin > $extra");
    let lets = dag.lets.iter().map(|named| match named.value {
        Named::Formula(node) => format!("{}: {}", named.name, dag.describe(node)),
        Named::Number(term) => format!("{} = {}", named.name, dag.describe_term(term)),
    });
    assert_eq!(
        lets.collect::<Vec<_>>(),
        [
            "fast: \"engine speed\" - $limit > 0.1",
            "margin = \"engine speed\" - $limit"
        ]
    );
}

#[test]
fn undeclared_signals_come_in_order_of_first_use() {
    let dag = lower("let unused = u > 0; let b = y > x; property a = z && b && x > w;");
    let names: Vec<_> = dag.signals.iter().map(|signal| &*signal.name).collect();
    assert_eq!(names, ["y", "x", "z", "w"]);
}

#[test]
fn a_let_of_a_signal_is_both_a_number_and_a_formula() {
    let dag = lower("let lid = lid_open; property a = lid && lid < 2;");
    assert_eq!(
        dag.describe(dag.properties[0].root),
        "lid_open && lid_open < 2"
    );
}

#[test]
fn a_period_among_the_options_replaces_the_specs_timing() {
    let spec = Spec::parse("min_gap 2s; property a = x > 0;").unwrap();
    let timing = |options| spec.lower(&options).unwrap().timing;
    assert_eq!(
        timing(Options::default()),
        Timing::Timed {
            min_gap: Some(2_000 * MS)
        }
    );
    assert_eq!(timing(clocked(MS)), Timing::Clocked { period: MS });
    assert!(
        spec.lower(&clocked(0))
            .unwrap_err()
            .to_string()
            .contains("more than zero")
    );
}

#[test]
fn only_whole_traces_take_nested_unbounded_operators() {
    for text in [
        "G (p -> F (q))",
        "H[0, 1] G (p)",
        "(p U q) U[0, 1] r",
        "rise(F (p))",
    ] {
        let spec = Spec::from_formula(Formula::parse(text).unwrap());
        let error = spec.lower(&Options::default()).unwrap_err().to_string();
        assert!(error.contains("cannot be monitored online"), "{error}");
        let whole = spec.lower(&Options {
            whole_trace: true,
            ..Options::default()
        });
        assert_eq!(whole.unwrap().properties[0].horizon, None);
    }
}

#[test]
fn names_for_times_and_patterns_leave_no_trace() {
    let meaning = |text: &str| {
        let dag = lower(text);
        dag.describe(dag.properties[0].root)
    };
    for (text, plain) in [
        (
            "const t = 2s; property p = F[t / 4, 2 * t + 100ms] q;",
            "property p = F[0.5, 4.1] q;",
        ),
        (
            "const tenth = 0.1; property p = F[0, 3 * tenth] x > tenth;",
            "property p = F[0, 0.3] x > 0.1;",
        ),
        (
            "const tick = 10ms; period tick; property p = G[0, 3 * tick) q;",
            "period 10ms; property p = G[0, 20ms] q;",
        ),
        ("property p = G[0, 1d] q;", "property p = G[0, 24h] q;"),
        (
            "let soon(p, t) = F[0, t] p; let held(x, t) = G[0, t] soon(x > y, 2 * t); \
             property p = held(y + 1, 1s);",
            "property p = G[0, 1] F[0, 2] y + 1 > y;",
        ),
        (
            "let twice(x) = 2 * x; property p = twice(twice(y)) > x;",
            "property p = 2 * (2 * y) > x;",
        ),
    ] {
        assert_eq!(meaning(text), meaning(plain));
    }
}

#[test]
fn no_new_word_is_reserved() {
    let words = "count rate W R xor const if enum bool unless release previous bit d exp duration";
    for word in words.split(' ') {
        for text in [
            format!("property p = {word} > 0 U[0, 1] {word};"),
            format!("signal {word}; property {word} = {word} && -{word} < {word} * 2;"),
            format!("let {word} = x > 0; property p = G[0, 1] {word};"),
        ] {
            assert_eq!(lower(&text).signals.len(), 1, "{text}");
        }
    }
}

#[test]
fn values_with_memory_are_described_as_they_were_written() {
    for text in [
        "changed(x) && sampled(y) && age(y) < 2 && elapsed() > time_since(x > 0)",
        "integral(x, 2s) < moving_max(x, inf) + duration(x > 0, since fall(y > 0))",
        "count(rise(x > 0), since changed(y)) < held(x, y > 0) + held(x, y > 1, 3) + previous(x, y)",
        "held(m, x > 0) == Auto && max(c) - min(c) < sum(c) / 4",
        "bit(id, 3) && bit(id, 31) && changed(id) && id == 16777217 && previous(id) < id",
    ] {
        let head = "number f32; enum Mode { Auto }; signal x, y, m: Mode, id: u32, c[4];";
        let dag = lower(&format!("{head} property p = {text};"));
        assert_eq!(dag.describe(dag.properties[0].root), text);
    }
}

#[test]
fn nodes_know_the_text_that_they_were_written_as() {
    let text = "const t = 2s; let soon(p) = F[0, 1] p; let hot = count(x > 9, t) > 1;
        property p = ((hot) -> (F[0, t]
            ack));
        property q = soon(y in {1, 2}) && all(i in 0..2: c[i] > 0);
        property r for i in 0..1 = z > i;";
    let spec = Spec::parse(text).unwrap();
    let (dag, texts) = spec.lower_with_texts(&Options::default()).unwrap();
    assert_eq!(dag, lower(text));
    let found = texts
        .iter()
        .enumerate()
        .filter_map(|(node, text)| Some((text.as_deref()?, dag.describe(node))));
    let found: Vec<_> = found.collect();
    let expected = [
        "count(x > 9, t) > 1",
        "F[0, t] ack",
        "(hot) -> (F[0, t] ack)",
        "y in {1, 2}",
        "all(i in 0..2: c[i] > 0)",
        "soon(y in {1, 2}) && all(i in 0..2: c[i] > 0)",
    ];
    assert_eq!(Vec::from_iter(found.iter().map(|it| it.0)), expected);
    assert_eq!(
        [&found[1].1, &found[3].1],
        ["F[0, 2] ack", "y == 1 || y == 2"]
    );
}

//! Each limit, from both sides, on a 2 MiB stack. The sizes are such that quadratic or
//! exponential work would not finish.

use mstlo_spec::{
    Diagnostics, Formula, Number, Options, Spec, Window,
    dag::{Comparison, Dag},
    limits::{MAX_NESTING, MAX_NODES, MAX_TEXT_BYTES},
};

fn on_small_stack(test: impl FnOnce() + Send + 'static) {
    let thread = std::thread::Builder::new().stack_size(2 << 20).spawn(test);
    thread.unwrap().join().unwrap();
}

fn lower(formula: &Formula) -> Result<Dag, Diagnostics> {
    Spec::from_formula(formula).lower(&Options::default())
}

fn lower_spec(text: &str) -> Result<Dag, Diagnostics> {
    let spec = Spec::parse_for_codegen(text)?;
    assert!(spec.warnings().is_empty());
    spec.lower(&Options::default())
}

#[track_caller]
fn assert_refused<T>(result: Result<T, Diagnostics>, complaint: &str) {
    let errors = result.err().expect("a refusal");
    let message = errors.to_string();
    assert!(
        errors.len() == 1 && message.contains(complaint),
        "{message}"
    );
    assert!(message.len() < 1_000, "{message}");
}

fn joined(count: usize, separator: &str, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect::<Vec<_>>().join(separator)
}

#[test]
fn text_may_be_one_mebibyte() {
    let padded = |text: &str, length: usize| text.to_owned() + &" ".repeat(length - text.len());
    assert!(Formula::parse(&padded("p", MAX_TEXT_BYTES)).is_ok());
    assert_refused(
        Formula::parse(&padded("p", MAX_TEXT_BYTES + 1)),
        "limit of 1 MiB",
    );
    assert_refused(
        Spec::parse(&padded("property a = p;", MAX_TEXT_BYTES + 1)),
        "limit of 1 MiB",
    );
}

#[test]
fn nesting_may_be_256_deep() {
    on_small_stack(|| {
        for (before, open, inside, close, after) in [
            ("", "(", "x > 0", ")", ""),
            ("", "!", "x > 0", "", ""),
            ("", "G[0,1]", "x > 0", "", ""),
            ("", "F[0,1](p&&", "x > 0", ")", ""),
            ("", "rise(", "p", ")", ""),
            ("", "p U[0,1]", "q", "", ""),
            ("0 <", "-", "x", "", ""),
            ("", "abs(", "x", ")", "> 0"),
            ("", "1-(", "1-x", ")", "> 0"),
        ] {
            let nested = |depth| {
                format!(
                    "{before}{}{inside}{}{after}",
                    open.repeat(depth),
                    close.repeat(depth)
                )
            };
            let deepest = Formula::parse(&nested(MAX_NESTING)).unwrap();
            assert_eq!(Formula::parse(&deepest.to_string()).unwrap(), deepest);
            assert!(lower(&deepest).is_ok());
            for depth in [MAX_NESTING + 1, 30_000] {
                assert_refused(
                    Formula::parse(&nested(depth)),
                    "deeper than the limit of 256",
                );
            }
        }
    });
}

#[test]
fn combinators_have_the_same_nesting_limit() {
    on_small_stack(|| {
        let window = Window::new(0, Some(1)).unwrap();
        let nested = |depth| (0..depth).fold(Formula::signal("p"), |p, _| p.globally(window));
        assert!(lower(&nested(MAX_NESTING)).is_ok());
        assert_refused(
            lower(&nested(MAX_NESTING + 1)),
            "deeper than the limit of 256",
        );
        let deep = nested(50_000);
        assert_refused(lower(&deep), "deeper than the limit of 256");
        assert!(deep.to_string().ends_with("G[0, 1ns] p"));
    });
}

#[test]
fn a_dag_may_have_100_000_nodes() {
    on_small_stack(|| {
        // The signal, then one node for each link.
        let chain = |nodes: usize| Formula::parse(&("p&&".repeat(nodes - 1) + "p")).unwrap();
        assert_eq!(lower(&chain(MAX_NODES)).unwrap().nodes.len(), MAX_NODES);
        assert_refused(lower(&chain(MAX_NODES + 1)), "limit of 100,000 nodes");
        let sum = Formula::parse(&("x+".repeat(MAX_NODES) + "x > 0")).unwrap();
        assert_refused(lower(&sum), "limit of 100,000 nodes");
        let p = Formula::signal("p");
        let combined = (0..MAX_NODES).fold(p.clone(), |all, _| all.and(p.clone()));
        assert_refused(lower(&combined), "limit of 100,000 nodes");
    });
}

#[test]
fn flat_chains_are_not_nesting() {
    on_small_stack(|| {
        for separator in [" && ", " -> "] {
            let text = joined(10_000, separator, |i| format!("x{i} > {i}"));
            let formula = Formula::parse(&text).unwrap();
            assert_eq!(formula.to_string(), text);
            assert_eq!(lower(&formula).unwrap().signals.len(), 10_000);
        }
        let widest = format!("min({}) > 0", joined(10_000, ", ", |i| format!("x{i}")));
        assert_eq!(Formula::parse(&widest).unwrap().to_string(), widest);
    });
}

#[test]
fn ten_thousand_conjuncts_combine() {
    on_small_stack(|| {
        let conjunct = |i| Formula::compare(Number::signal("x"), Comparison::Gt, f64::from(i));
        // Cloning at each step is what a language binding does.
        let all = (1..10_000).fold(conjunct(0), |all, i| all.clone().and(conjunct(i)));
        assert_eq!(Formula::parse(&all.to_string()).unwrap(), all);
        assert_eq!(lower(&all).unwrap().nodes.len(), 19_999);
    });
}

#[test]
fn a_thousand_properties_share_their_nodes() {
    let text = joined(1_000, "\n", |i| {
        format!("property p{i} = G[0, 8760h] x > 0 || y > {i};")
    });
    let dag = lower_spec(&text).unwrap();
    assert_eq!((dag.properties.len(), dag.nodes.len()), (1_000, 2_002));
}

#[test]
fn forty_chained_equivalences_stay_small() {
    let dag = lower(&Formula::parse(&joined(41, " <-> ", |i| format!("p{i}"))).unwrap()).unwrap();
    assert_eq!(dag.nodes.len(), 41 + 40 * 5);
    assert!(dag.describe(dag.properties[0].root).len() < 210);
}

#[test]
fn forty_doubling_lets_stay_small() {
    let lets = joined(40, "\n", |i| {
        format!(
            "let n{0} = n{i} + n{i}; let f{0} = f{i} && !f{i} || q;",
            i + 1
        )
    });
    let dag = lower_spec(&format!(
        "let n0 = x; let f0 = n40 > 0; {lets} property a = f40;"
    ))
    .unwrap();
    assert_eq!((dag.terms.len(), dag.nodes.len()), (43, 2 + 40 * 3));
    assert!(dag.describe_term(40).len() < 210);
}

#[test]
fn forty_doubling_combinators_stay_small() {
    let doubled = || (0..40).fold(Formula::signal("p"), |p, _| p.clone().and(p));
    assert_eq!(doubled(), doubled());
    assert_eq!(lower(&doubled()).unwrap().nodes.len(), 41);
    assert!(doubled().to_string().ends_with('…'));
}

#[test]
fn long_chains_of_lets_need_no_stack() {
    on_small_stack(|| {
        let lets = joined(20_000, "", |i| format!("let a{i} = !a{};", i + 1));
        assert_eq!(
            lower_spec(&format!("property p = a0; {lets}"))
                .unwrap()
                .nodes
                .len(),
            20_001
        );
        let cycle = format!("property p = a0; {lets} let a20000 = a0;");
        assert_refused(lower_spec(&cycle), "`a0` is defined in terms of itself");
    });
}

#[test]
fn a_flood_of_mistakes_is_cut_short() {
    let names = joined(20_000, ",", |i| format!("signal_{i}"));
    let unknown = joined(20_000, "&&", |i| format!("signul_{i}"));
    for text in [
        "@".repeat(MAX_TEXT_BYTES),
        "x;".repeat(100_000),
        format!("signal {names}; property p = {unknown};"),
    ] {
        let errors = Spec::parse(&text).unwrap_err();
        assert_eq!(errors.len(), 100);
        assert!(errors.to_string().ends_with("only the first 100 are shown"));
    }
}

#[test]
fn a_long_doc_comment_is_not_copied_to_every_signal() {
    let names = joined(20_000, ",", |i| format!("s{i}"));
    let text = format!(
        "/// {}\nsignal {names}; property p = s0;",
        "a".repeat(100_000)
    );
    let dag = lower_spec(&text).unwrap();
    assert!(
        dag.signals
            .iter()
            .map(|signal| signal.doc.len())
            .sum::<usize>()
            < 10_000_000
    );
}

#[test]
fn patterns_that_double_are_answered_or_refused() {
    let spec = |body: &str, first: &str| {
        let pattern = |i: usize| {
            format!(
                "let f{}(v) = {};",
                i + 1,
                body.replace("f", &format!("f{i}"))
            )
        };
        format!(
            "let f0(v) = {first};{} property p = f40(x);",
            joined(40, "", pattern)
        )
    };
    // The same use twice is written out once.
    assert!(
        lower_spec(&spec("f(v) && O[0, 1] f(v)", "v > 0"))
            .unwrap()
            .nodes
            .len()
            < 100
    );
    assert_refused(lower_spec(&spec("f(v + 1) && f(v * 2)", "v > 0")), "limit");
    assert_refused(lower_spec(&spec("f(f(v))", "!v")), "limit");
}

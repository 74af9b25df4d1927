//! Specs near the limits become code of a size in proportion, on a 2 MiB stack.

use mstlo_codegen::{module_source, stl_macro};
use mstlo_spec::{Spec, limits::DEFAULT_STATE_BYTES};

fn on_small_stack<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> T {
    let thread = std::thread::Builder::new().stack_size(2 << 20).spawn(work);
    thread.unwrap().join().unwrap()
}

fn lines_of_code(text: String) -> usize {
    on_small_stack(move || {
        let spec = Spec::parse_for_codegen(&text).unwrap();
        module_source(&spec, "large", DEFAULT_STATE_BYTES)
            .unwrap()
            .lines()
            .count()
    })
}

fn joined(count: usize, separator: &str, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect::<Vec<_>>().join(separator)
}

#[test]
fn ten_thousand_conjuncts() {
    let all = joined(10_000, " && ", |i| format!("x > {i}"));
    assert!(lines_of_code(format!("period 1; property p = G[0, 1] ({all});")) < 200_000);
}

#[test]
fn a_thousand_properties() {
    let text = joined(1_000, "\n", |i| format!("property p{i} = F[0, 1] x > {i};"));
    assert!(lines_of_code(text) < 100_000);
}

#[test]
fn a_large_family_does_not_nest_its_scopes() {
    let text = "period 1; property p for i in 0..300 = x > i -> F[0, 9] y < i;";
    let spec = Spec::parse_for_codegen(text).unwrap();
    let source = module_source(&spec, "large", DEFAULT_STATE_BYTES).unwrap();
    assert!(source.matches("let ").count() < 300);
}

#[test]
fn forty_doubling_lets_and_equivalences() {
    let lets = joined(40, "", |i| {
        format!(
            "let n{0} = n{i} + n{i}; let f{0} = f{i} <-> F[0, 1] f{i};",
            i + 1
        )
    });
    assert!(
        lines_of_code(format!(
            "let n0 = x; let f0 = n40 > 0; {lets} property p = f40;"
        )) < 10_000
    );
}

#[test]
fn the_deepest_nesting() {
    let sum = "x + ".repeat(5_000);
    let text = format!(
        "period 1; property p = {}{sum}x > 0;",
        "G[0, 1] ".repeat(256)
    );
    assert!(lines_of_code(text) < 50_000);
}

#[test]
fn tokens_nested_past_the_limit_are_one_error() {
    let nested = format!("{}x > 0{}", "(".repeat(5_000), ")".repeat(5_000));
    for text in [format!("mod deep {{ property p = {nested}; }}"), nested] {
        let expand =
            move || stl_macro::expand(&quote::quote!(::mstlo), text.parse().unwrap()).to_string();
        assert_eq!(
            on_small_stack(expand)
                .matches("deeper than the limit")
                .count(),
            1
        );
    }
}

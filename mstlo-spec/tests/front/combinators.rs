//! Formulas made in Rust.

use mstlo_spec::{Formula, Number, Options, Spec, Window, dag::Comparison};

fn refusal(formula: Formula) -> String {
    Spec::from_formula(formula)
        .lower(&Options::default())
        .unwrap_err()
        .to_string()
}

#[test]
fn combined_and_parsed_formulas_lower_alike() {
    let window = Window::new(0, Some(2_000_000_000)).unwrap();
    let high = Formula::compare(
        Number::signal("y").abs(),
        Comparison::Gt,
        -Number::constant(1.0),
    );
    let combined = high.implies(Formula::parse("x < $k").unwrap().eventually(window));
    let parsed = Formula::parse("abs(y) > -1 -> F[0, 2] x < $k").unwrap();
    assert_eq!(combined, parsed);
    let lower = |formula| {
        Spec::from_formula(formula)
            .lower(&Options::default())
            .unwrap()
    };
    assert_eq!(lower(combined), lower(parsed));
}

#[test]
fn with_no_text_to_point_at_an_error_quotes_the_part() {
    let message = refusal(Formula::signal("p").next().and(Formula::signal("q")));
    assert!(
        message.starts_with("error: `next` needs a period, in `next p`"),
        "{message}"
    );
}

#[test]
fn what_text_cannot_say_is_refused() {
    assert!(
        refusal(Formula::compare(
            Number::signal("x"),
            Comparison::Lt,
            f64::NAN
        ))
        .contains("NaN")
    );
    assert!(refusal(Formula::signal("")).contains("cannot be empty"));
    assert!(
        Window::new(-1, None)
            .unwrap_err()
            .to_string()
            .contains("negative")
    );
    assert!(
        Window::new(2, Some(1))
            .unwrap_err()
            .to_string()
            .contains("ends before it starts")
    );
}

#[test]
fn bare_names_are_the_unquoted_ones_that_stand_for_formulas() {
    let text = "(a) && \"b\" && c > 0 U !d.e";
    let template = Formula::parse(text).unwrap();
    let names: Vec<_> = template
        .bare_names()
        .into_iter()
        .map(|range| &text[range])
        .collect();
    assert_eq!(names, ["a", "d.e"]);
    let values = ["x > 1 || y > 1", "true"].map(|text| Formula::parse(text).unwrap());
    assert_eq!(
        template.with_bare_names(values).to_string(),
        "(x > 1 || y > 1) && b && (c > 0) U (!true)"
    );
}

#[test]
fn functions_of_the_past_are_called_by_name() {
    use mstlo_spec::Operand::{self, Ever, Nanos, Since};
    let x = || Operand::Number(Number::signal("x"));
    let event = || Formula::parse("changed(x)").unwrap();
    assert!(
        matches!(Operand::call("changed", vec![x()]), Some(Operand::Formula(it)) if it == event())
    );
    for (name, operands, text) in [
        ("integral", vec![x(), Ever], Some("integral(x, inf)")),
        (
            "moving_max",
            vec![x(), Since(event())],
            Some("moving_max(x, since changed(x))"),
        ),
        (
            "count",
            vec![Operand::Formula(event()), Nanos(5)],
            Some("count(changed(x), 5ns)"),
        ),
        (
            "held",
            vec![x(), Operand::Formula(event()), x()],
            Some("held(x, changed(x), x)"),
        ),
        ("elapsed", vec![], Some("elapsed()")),
        ("ago", vec![x(), Ever], None),
        ("integral", vec![x(), x()], None),
        ("previous", vec![x(), Ever], None),
        ("held", vec![x()], None),
        ("changed", vec![x()], None),
    ] {
        let found = match Operand::call(name, operands) {
            Some(Operand::Number(it)) => Some(Formula::compare(it, Comparison::Gt, 0.0)),
            _ => None,
        };
        assert_eq!(
            found,
            text.map(|it| Formula::parse(&format!("{it} > 0")).unwrap())
        );
    }
}

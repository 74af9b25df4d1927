//! The names and shapes that a reader of the paper looks for.

/// A generated module, and its text for a monitor that is built at run time.
macro_rules! spec {
    ($module:ident, $name:ident = $text:literal) => {
        stl! { mod $module { $text } }
        const $name: &str = $text;
    };
}

mod fields;
mod partial_rows;
mod state_size;

use std::{error::Error, thread, time::Duration};

use mstlo::{Comparison, Number, Window, prelude::*};

use crate::support::{INF, SECOND, accepted, builder, monitor, secs};

#[test]
fn the_example_of_the_paper_prints_what_it_says() -> Result<(), Box<dyn Error>> {
    let hot: Formula = stl!(G[0, 10] (oil < $OIL_LIMIT));
    let vent = stl!(boost > 2.0 -> F[0, 500ms] gate == 1.0);
    let both = stl!(hot and vent);
    let loaded: Formula = parse_stl("G[0, 10] oil < 130")?;
    assert_eq!(loaded, stl!(G[0, 10] (oil < 130)));

    let vars = Variables::new();
    vars.set("OIL_LIMIT", 130.0);
    let mut monitor = StlMonitor::builder()
        .formula(both)
        .variables(vars)
        .semantics(Rosi)
        .algorithm(Incremental)
        .synchronization_strategy(ZeroOrderHold)
        .build()?;

    let output = monitor.update(&step!("oil", 134.5, 0s));
    assert_eq!(output.to_string(), "No verdicts available");
    assert!(output.waiting_for().eq(["boost", "gate"]));
    monitor.update(&Step::new("boost", 2.5, Time::from_nanos(0)));
    let output = monitor.update(&step!("gate", 1.0, 0s));
    assert_eq!(output.to_string(), "t=0s: RobustnessInterval(-inf, -4.5)");
    assert_eq!(monitor.signals(), ["oil", "boost", "gate"]);
    assert_eq!(monitor.horizon(), Some(secs(10)));
    assert_eq!(monitor.engine(), EngineKind::Interpreted);
    Ok(())
}

#[test]
fn monitors_move_between_threads_and_formulas_are_shared() {
    fn moves<T: Send>() {}
    fn is_shared<T: Clone + Send + Sync>() {}
    moves::<StlMonitor<Rosi>>();
    is_shared::<Formula>();
    is_shared::<Variables>();
    is_shared::<Spec>();

    let mut monitor = monitor::<DelayedQuantitative>("x > 1");
    let run = thread::spawn(move || accepted(monitor.update(&step!("x", 3.0, 0s))));
    assert_eq!(run.join().unwrap(), [(secs(0), 2.0)]);
}

#[test]
fn combinators_make_what_the_text_makes() {
    let window = Window::new(SECOND, Some(2 * SECOND)).unwrap();
    let p = || Formula::compare(Number::signal("x"), Comparison::Gt, 1.0);
    let q = || Formula::signal("y");
    let cases = [
        (!p(), "!(x > 1)"),
        (p().and(q()), "x > 1 && y"),
        (p().or(Formula::constant(false)), "x > 1 || false"),
        (p().implies(q()), "x > 1 -> y"),
        (p().iff(q()), "x > 1 <-> y"),
        (p().globally(window), "G[1, 2] x > 1"),
        (p().eventually(Window::UNBOUNDED), "F(x > 1)"),
        (p().historically(window), "H[1, 2] x > 1"),
        (p().once(window), "O[1, 2] x > 1"),
        (p().until(window, q()), "x > 1 U[1, 2] y"),
        (p().since(window, q()), "x > 1 S[1, 2] y"),
        (p().prev().next(), "next prev x > 1"),
        (p().fall().rise(), "rise(fall(x > 1))"),
    ];
    for (formula, text) in cases {
        assert_eq!(formula, text.parse().unwrap());
        assert_eq!(parse_stl(&formula.to_string()).unwrap(), formula);
        assert_ne!(formula, p());
    }
}

#[test]
fn earlier_rows_keep_the_old_value_of_a_variable() {
    let variables = Variables::new();
    let text = "param limit = 10; property p = G[0, 1] x < $limit;";
    let builder = builder::<DelayedQuantitative>(text).variables(variables.clone());
    let mut monitor = builder.build().unwrap();
    accepted(monitor.update(&step!("x", 8.0, 0s)));
    thread::spawn(move || variables.set("limit", 100.0))
        .join()
        .unwrap();
    assert_eq!(
        accepted(monitor.update(&step!("x", 8.0, 1s))),
        [(secs(0), 2.0)]
    );
    assert_eq!(
        accepted(monitor.update(&step!("x", 8.0, 2s))),
        [(secs(1), 92.0)]
    );
    assert_eq!(monitor.variables().remove("limit"), Some(100.0));
    assert_eq!(monitor.variable("limit"), Some(10.0));
}

#[test]
fn handles_give_the_verdicts_of_names() {
    let names: Vec<String> = (0..20).rev().map(|index| format!("s{index}")).collect();
    let weighted = names
        .iter()
        .zip(1..)
        .map(|(name, k)| format!("{k} * {name}"));
    let text = weighted.collect::<Vec<_>>().join(" + ") + " > 0";
    let mut by_name = monitor::<DelayedQuantitative>(&text);
    let mut by_handle = monitor::<DelayedQuantitative>(&text);
    let mut verdicts = Vec::new();
    for (name, value) in names.iter().zip((1..).map(f64::from)) {
        let handle = by_handle.signal(name).unwrap();
        verdicts = accepted(by_handle.update_signal(handle, value, Duration::ZERO));
        assert_eq!(accepted(by_name.update(&step!(name, value, 0s))), verdicts);
    }
    // The sum of the squares up to 20.
    assert_eq!(verdicts, [(secs(0), 2870.0)]);
    assert!(by_name.signal("s20").is_err());
}

#[test]
fn a_spec_prints_finals_and_then_open_intervals_each_in_time_order() {
    let mut monitor =
        monitor::<Rosi>("property slow = G[0, 2] x > 0; property quick = F[0, 1] x > 1;");
    let output = monitor.update_batch(steps! { "x": [(3.0, 0s), (2.0, 1s), (5.0, 2s)] });
    let lines = [
        "slow t=0s: RobustnessInterval(2, 2)",
        "quick t=0s: RobustnessInterval(2, 2)",
        "quick t=1s: RobustnessInterval(4, 4)",
        "slow t=1s: RobustnessInterval(-inf, 2)",
        "slow t=2s: RobustnessInterval(-inf, 5)",
        "quick t=2s: RobustnessInterval(4, inf)",
    ];
    assert_eq!(output.to_string(), lines.join("\n"));
    let open = output.open().to_vec();
    assert_eq!(monitor.open(), open);
    assert_eq!(monitor.oldest_open(), [open[0], open[2]]);
    assert_eq!(monitor.horizons(), [Some(secs(2)), Some(secs(1))]);
}

#[test]
fn the_builder_sets_the_period_and_the_closed_until() {
    let text = "x < 1 U[0, 2500ms] x >= 1";
    let steps = steps! { "x": [(0.0, 0s), (3.0, 1s), (3.0, 2s)] };
    for (closed, margin) in [(false, 1.0), (true, -1.0)] {
        let builder = builder::<DelayedQuantitative>(text).period(Duration::from_secs(1));
        let mut monitor = builder.until_closed(closed).build().unwrap();
        assert_eq!(monitor.horizon(), Some(secs(2)));
        assert_eq!(accepted(monitor.update_batch(steps)), [(secs(0), margin)]);
    }
}

#[test]
fn an_unbounded_formula_is_answered_for_the_first_row() {
    let mut monitor = monitor::<Rosi>("G(x > 0)");
    assert_eq!(monitor.horizon(), None);
    let verdicts = accepted(monitor.update_batch(steps! { "x": [(3.0, 5s), (2.0, 6s)] }));
    let interval = |lower, upper| [(secs(5), RobustnessInterval { lower, upper })];
    assert_eq!(verdicts, interval(-INF, 2.0));
    assert_eq!(accepted(monitor.finish()), interval(2.0, 2.0));
}

#[test]
fn generated_code_runs_only_under_the_options_that_it_was_made_for() {
    let plain = StlMonitor::builder().formula(stl!(x < 1 U[0, 2] x >= 1));
    let cases = [
        (plain.clone(), EngineKind::Compiled, 1.0),
        (plain.clone().algorithm(Naive), EngineKind::Naive, 1.0),
        (plain.clone().period(secs(1)), EngineKind::Interpreted, 1.0),
        (plain.until_closed(true), EngineKind::Interpreted, -1.0),
    ];
    for (builder, engine, margin) in cases {
        let mut monitor = builder.build().unwrap();
        assert_eq!(monitor.engine(), engine);
        let steps = steps! { "x": [(0.0, 0s), (3.0, 1s), (3.0, 2s)] };
        assert_eq!(accepted(monitor.update_batch(steps)), [(secs(0), margin)]);
    }
}

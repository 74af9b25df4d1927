//! The rest of the release's public calls, and the traits of its types.

use std::error::Error;
use std::fmt::{Debug, Display};
use std::hash::Hash;

use mstlo::columns::{self, Evaluator, Input};
use mstlo::prelude::*;
use mstlo::{
    BuildError, Comparison, Diagnostic, Diagnostics, Number, Output, Severity, SignalHandle,
    StlMonitorBuilder, Window,
};

use crate::seconds;

type Outcome = Result<(), Box<dyn Error>>;

/// Fails to compile if one of the types lacks one of the traits.
macro_rules! have {
    ($($type:ty),+: $($traits:tt)+) => {
        const _: () = {
            const fn check<T: $($traits)+>() {}
            $(check::<$type>();)+
        };
    };
}

have!(Time: Copy + Default + Ord + Hash + Debug + Display + Send + Sync);
have!(SignalHandle, Window, mstlo::SemanticsKind: Copy + Eq + Hash + Debug + Send + Sync);
have!(Verdict<f64>, RobustnessInterval, Step<'_>, Synchronized<'_>: Copy + PartialEq + Debug);
have!(Formula, Number: Clone + Eq + Debug + Display + Send + Sync);
have!(Spec, Variables, Synchronizer, StlMonitorBuilder, Evaluator: Clone + Debug + Send + Sync);
have!(StlMonitor, StlMonitor<Rosi>: Debug + Send + Unpin);
have!(StepError: Copy + Eq + Error + Send + Sync);
have!(UpdateError: Clone + Eq + Error + Send + Sync + From<StepError<String>>);
have!(Diagnostics, columns::Error: Clone + PartialEq + Error + Send + Sync);
have!(BuildError: Clone + Error + Send + Sync + From<Diagnostics>);
have!(Input<'_>, columns::Options: Clone + Debug + Default + Send + Sync);

#[test]
fn every_combinator_is_its_text() -> Outcome {
    let (p, q) = (|| Formula::signal("p"), || Formula::signal("q"));
    let window = Window::new(1_000_000_000, Some(2_000_000_000))?;
    assert_eq!(
        (window.start(), Window::UNBOUNDED.end()),
        (1_000_000_000, None)
    );
    let x = || Number::signal("x");
    let sum = (-x() + 1.0) * Number::variable("k") - x().abs().sqrt() / Number::constant(2.0);
    let clamped = Formula::compare(sum, Comparison::Le, x().min(3.0).max(0.0));
    assert_eq!(clamped.variables(), ["k"]);
    for (formula, text) in [
        (p().and(!q()).or(Formula::constant(true)), "p && !q || true"),
        (p().iff(q()), "p <-> q"),
        (p().globally(Window::UNBOUNDED), "G (p)"),
        (p().historically(window).once(window), "O[1, 2] H[1, 2] p"),
        (p().until(window, q()), "p U[1, 2] q"),
        (p().since(window, q()), "p S[1, 2] q"),
        (p().next().prev().rise().fall(), "fall(rise(prev(next(p))))"),
        (
            clamped,
            "(-x + 1) * $k - sqrt(abs(x)) / 2 <= max(min(x, 3), 0)",
        ),
    ] {
        assert_eq!(formula, parse_stl(text)?);
    }
    Ok(())
}

#[test]
fn specs_and_their_mistakes_can_be_read() -> Outcome {
    let text = "//! About.\nlet spare = x < 0;\nproperty p = x > 0;";
    let spec: Spec = text.parse()?;
    assert_eq!((spec.doc(), spec.text()), ("About.", Some(text)));
    assert_eq!(spec.property_names().collect::<Vec<_>>(), ["p"]);
    let severities: Vec<_> = spec.warnings().iter().map(Diagnostic::severity).collect();
    assert_eq!(severities, [Severity::Warning]);
    let formula = stl!(x > 0);
    assert!(
        Spec::from_formula(&formula)
            .property_names()
            .eq(["formula"])
    );

    let text = "signal speed;\nproperty p = sped < 1;";
    let errors = Spec::parse(text).unwrap_err();
    assert_eq!(
        (errors.len(), errors.is_empty(), errors.text()),
        (1, false, Some(text))
    );
    for error in &errors {
        assert_eq!(&text[error.range().unwrap()], "sped");
        assert_eq!(errors.line_and_column(error), Some((2, 14)));
        assert!(errors.render(error).contains(error.help_text().unwrap()));
    }
    let own = Diagnostics::from(Diagnostic::error("no").help("try again"));
    assert!(own.to_string().contains("try again"));
    Ok(())
}

/// Generic over the value, with no bound but those that the release needed.
fn describe<V: Copy + Display>(output: &Output<'_, V>) -> String {
    let all: &[Verdict<V>] = output.verdicts();
    let waiting: Vec<&str> = output.waiting_for().collect();
    let counts = [all.len(), output.errors().len(), output.properties().len()];
    format!("{counts:?} {waiting:?} {output}")
}

#[test]
fn a_monitor_tells_its_state() -> Outcome {
    let mut monitor = StlMonitor::builder()
        .spec("param k = 1; property p = G[0, 2] x + y > $k;".parse()?)
        .period(seconds(1))
        .semantics(Rosi)
        .build()?;
    assert_eq!(monitor.signals(), ["x", "y"]);
    assert_eq!(monitor.horizons(), [monitor.horizon()]);
    monitor.set_variable("k", 2.0)?;
    assert_eq!(
        (monitor.variable("k"), monitor.variables().get("k")),
        (Some(2.0), Some(2.0))
    );

    let x = monitor.signal("x")?;
    let output = monitor.update_signal(x, 4.0, seconds(0));
    assert_eq!(
        describe(&output),
        r#"[0, 0, 1] ["y"] No verdicts available"#
    );
    assert_eq!((monitor.queued(), monitor.frontier()), (1, None));
    assert!(monitor.waiting_for().eq(["y"]));
    let step = Step::new("y", 1.0, seconds(0));
    assert_eq!(
        (step.signal, step.value, step.time()),
        ("y", 1.0, Some(Time::ZERO))
    );
    assert_eq!(monitor.update(&step).error(), None);
    monitor.try_update_row(seconds(1), &[9.0, 0.0])?;
    let open: &[Verdict<RobustnessInterval>] = monitor.open();
    assert_eq!((open[0].value.upper, open[1].value.upper), (3.0, 7.0));
    assert_eq!(monitor.oldest_open().len(), 1);
    assert!(monitor.memory_bytes() > 0 && monitor.cache_len() > 0);
    monitor.reset();
    assert_eq!(monitor.frontier(), None);
    Ok(())
}

#[test]
fn variables_times_and_synchronizers_keep_their_calls() -> Outcome {
    let variables = Variables::default();
    variables.set("a", 1.0);
    variables.clone().set("b", 2.0);
    assert_eq!(
        (variables.remove("a"), variables.contains("a")),
        (Some(1.0), false)
    );
    assert_eq!(variables.names(), ["b"]);
    variables.clear();
    assert_eq!(variables.get("b"), None);

    let time = Time::from_secs_f64(0.1).unwrap();
    assert_eq!((time.as_nanos(), time.as_secs_f64()), (100_000_000, 0.1));

    let mut synchronizer = Synchronizer::new(["x", "y"], ZeroOrderHold);
    synchronizer.set_initial_value("y", 7.0)?;
    synchronizer.set_queue_limit(10);
    synchronizer.push(&step!("x", 1.0, 0s))?;
    assert!(synchronizer.queued() == 1 && synchronizer.waiting_for().eq(["y"]));
    synchronizer.advance(seconds(1));
    assert_eq!(
        synchronizer.pop(),
        Some(Synchronized::Row(Time::ZERO, &[1.0, 7.0]))
    );
    synchronizer.reset();
    assert_eq!(synchronizer.pop(), None);
    Ok(())
}

#[test]
fn columns_give_the_nodes_of_their_dag() -> Outcome {
    let evaluator = Evaluator::new(&stl!(x > 1).into(), &columns::Options::default())?;
    let (signal, root) = (
        &evaluator.dag().signals[0],
        evaluator.dag().properties[0].root,
    );
    assert_eq!(signal.name, "x");
    let input = Input::new().column("x", &[3.0]).nanos(&[0]);
    let evaluator = evaluator.with_nodes([root]).with_terms([]);
    let outcome = evaluator.robustness(&input.cancel_when(&|| false));
    assert_ne!(outcome, Err(columns::Error::Cancelled));
    assert_eq!(outcome?.nodes, [[2.0]]);
    Ok(())
}

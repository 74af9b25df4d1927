//! Runs an engine beside the naive reference.

use std::{
    fmt::Debug,
    panic::{AssertUnwindSafe, catch_unwind},
};

use mstlo_runtime::{
    Form, Semantics, StepError, Verdict,
    naive::NaiveEngine,
    row_engine::{Given, Refusable, TakesRows},
};
use mstlo_spec::dag::Dag;

use crate::{Dice, Held, Input, TraceShape, lower, random_inputs};

/// A form of output whose items tests can compare and show.
pub trait Comparable<V>: Form<V, Item<usize>: Copy + Debug + PartialEq> {}

impl<V, F: Form<V, Item<usize>: Copy + Debug + PartialEq>> Comparable<V> for F {}

/// Checks `engine`, built from the spec `text`, on the random trace of `seed`.
///
/// # Panics
/// If it differs from the reference; the message holds the spec and a shortened trace.
pub fn assert_agrees<S: Semantics>(
    text: &str,
    engine: &mut dyn TakesRows<S::Value, impl Comparable<S::Value>>,
    seed: u64,
) {
    let dag = lower(text);
    // Another stream than that of the spec with the same seed.
    let inputs = random_inputs(&dag, &mut Dice::seeded(!seed), TraceShape::default());
    assert_agrees_on::<S>(&format!("// seed {seed}\n{text}"), &dag, engine, &inputs);
}

/// Checks `engine` on `inputs`. `text` is only for the message.
///
/// # Panics
/// If it differs from the reference; the message holds the spec and a shortened trace.
pub fn assert_agrees_on<S: Semantics>(
    text: &str,
    dag: &Dag,
    engine: &mut dyn TakesRows<S::Value, impl Comparable<S::Value>>,
    inputs: &[Input],
) {
    let mut inputs = inputs.to_vec();
    let mut run =
        |inputs: &[Input]| catch_unwind(AssertUnwindSafe(|| compare::<S, _>(dag, engine, inputs)));
    let difference = match run(&inputs) {
        Ok(Ok(())) => return,
        Err(_) => "the engine panicked".to_owned(),
        Ok(Err(mut difference)) => {
            for index in (0..inputs.len()).rev() {
                let mut shorter = inputs.clone();
                shorter.remove(index);
                if let Ok(Err(smaller)) = run(&shorter) {
                    (inputs, difference) = (shorter, smaller);
                }
            }
            difference
        }
    };
    let signals: Vec<&str> = dag.signals.iter().map(|s| s.name.as_str()).collect();
    let calls: Vec<String> = inputs.iter().map(Input::to_string).collect();
    panic!(
        "{:?} differs from the naive reference\n{text}\nsignals {signals:?}\n  {}\n{difference}",
        S::KIND,
        calls.join("\n  "),
    );
}

/// Resets `engine` and gives it and the reference `inputs`. The error is the first difference.
///
/// If the spec can tell, some signals of each row have no sample, as [`Held::partial`] chooses.
pub fn compare<S: Semantics, F: Comparable<S::Value>>(
    dag: &Dag,
    engine: &mut dyn TakesRows<S::Value, F>,
    inputs: &[Input],
) -> Result<(), String> {
    engine.reset();
    let mut naive = NaiveEngine::<S, F>::new(dag);
    let mut held = Held::new(dag);
    for input in inputs {
        let (input, sampled) = &held.partial(input);
        let sampled = sampled.as_deref();
        let expected_check = check_values(&mut naive, input, sampled);
        let check = check_values(engine, input, sampled);
        let (expected_result, expected) = apply_with(&mut naive, input, sampled);
        let (result, got) = apply_with(engine, input, sampled);
        held.note(input, result.is_ok());
        // A function of the past has no value at a time that has no place in the trace.
        let has_no_values = dag.past_functions().next().is_some()
            && matches!(
                expected_result,
                Err(StepError::TimeNotRising { .. }
                    | StepError::TimeOverflow { .. }
                    | StepError::Finished)
            );
        let may_differ =
            has_no_values && may_depend_on_past(&expected_check) && may_depend_on_past(&check);
        if !may_differ && !same_refusal(&expected_check, &check) {
            return Err(format!(
                "check_values of {input}\n  expected {expected_check:?}\n  got      {check:?}"
            ));
        }
        // A row with two faults may be refused for either.
        let other_fault = result.is_err() && same_refusal(&check, &result);
        if !same_refusal(&expected_result, &result) && !other_fault {
            return Err(format!(
                "at {input}\n  expected {expected_result:?}\n  got      {result:?}"
            ));
        }
        if expected != got {
            return Err(format!(
                "at {input}\n  expected {expected:?}\n  got      {got:?}"
            ));
        }
        let (expected, got) = (naive.take_undefined(), engine.take_undefined());
        if !same_refusal(
            &expected.clone().map_or(Ok(()), Err),
            &got.clone().map_or(Ok(()), Err),
        ) {
            return Err(format!(
                "undefined before {input}\n  expected {expected:?}\n  got      {got:?}"
            ));
        }
        if let Input::Open { oldest_only: false } = input {
            let (expected, got) = (nominal(&mut naive), nominal(engine));
            if expected != got {
                return Err(format!(
                    "nominal at {input}\n  expected {expected:?}\n  got      {got:?}"
                ));
            }
        }
    }
    Ok(())
}

/// Makes one call. What it reports is grouped by property, since engines promise an order only within each.
pub fn apply<V, F: Form<V>>(
    engine: &mut dyn TakesRows<V, F>,
    input: &Input,
) -> (Refusable, Vec<F::Item<usize>>) {
    apply_with(engine, input, None)
}

/// [`apply`], where only the signals that are `sampled` have a sample.
pub fn apply_with<V, F: Form<V>>(
    engine: &mut dyn TakesRows<V, F>,
    input: &Input,
    sampled: Option<&[bool]>,
) -> (Refusable, Vec<F::Item<usize>>) {
    let mut out = Vec::new();
    let mut result = Ok(());
    match input {
        Input::Row {
            time,
            signals,
            params,
        } => {
            // Rows take both ways in, mixed by their times.
            let tries = engine.has_try_step() && !time.as_nanos().count_ones().is_multiple_of(3);
            let is_taken = tries
                && match signals[..] {
                    [value] if engine.has_try_sample() => engine.try_sample(*time, value, &mut out),
                    _ => engine.try_step(*time, signals, &mut out),
                };
            if !is_taken {
                result = engine.step_row(
                    Given {
                        sampled,
                        ..Given::complete(*time, signals, params)
                    },
                    &mut out,
                );
            }
        }
        Input::Advance(time) => result = engine.advance(*time, &mut out),
        Input::Open { oldest_only } => engine.open(*oldest_only, &mut out),
        Input::Finish => engine.finish(&mut out),
        Input::Reset => engine.reset(),
    }
    out.sort_by_key(F::property);
    (result, out)
}

fn check_values<V, F: Form<V>>(
    engine: &mut dyn TakesRows<V, F>,
    input: &Input,
    sampled: Option<&[bool]>,
) -> Refusable {
    match input {
        Input::Row {
            time,
            signals,
            params,
        } => engine.check_row(Given {
            sampled,
            ..Given::complete(*time, signals, params)
        }),
        _ => Ok(()),
    }
}

/// Whether other values of the functions of the past could have given another answer.
fn may_depend_on_past(check: &Refusable) -> bool {
    matches!(
        check,
        Ok(()) | Err(StepError::NanMargin { .. } | StepError::UndefinedOperand { .. })
    )
}

/// Where several margins are NaN, engines may name different predicates.
fn same_refusal(expected: &Refusable, got: &Refusable) -> bool {
    match (expected, got) {
        (Err(StepError::NanMargin { time: a, .. }), Err(StepError::NanMargin { time: b, .. })) => {
            a == b
        }
        _ => expected == got,
    }
}

fn nominal<V, F: Form<V>>(engine: &mut dyn TakesRows<V, F>) -> Vec<Verdict<f64>> {
    let mut out = Vec::new();
    engine.nominal(&mut out);
    out.sort_by_key(|verdict| verdict.property);
    out
}

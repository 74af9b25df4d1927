//! The code that `stl!` expressions carry, against the corpus and the naive reference.

use mstlo::prelude::*;
use mstlo_runtime::interpreter::{Compiled, build_with};
use mstlo_testkit::{assert_agrees, corpus, lower, seeds};

// Among a macro's output, where this code belongs, these lints are silent.
#[allow(unused, clippy::all)]
const EXPRESSIONS: &[(&str, Compiled)] = &include!(concat!(env!("OUT_DIR"), "/expressions.list"));

fn check<S: Semantics>() {
    let mut cases = corpus::all_cases()
        .into_iter()
        .filter(|case| case.period.is_none());
    for &(text, code) in EXPRESSIONS {
        let mut engine =
            build_with::<S, mstlo::Rows>(&lower(text), usize::MAX, Some(code)).unwrap();
        if let Some(case) = cases.next() {
            case.check::<S>(&mut *engine);
            // Engines may round a mean differently.
            if case.formula.contains("moving_mean") {
                continue;
            }
        }
        seeds(2).for_each(|seed| assert_agrees::<S>(text, &mut *engine, seed + text.len() as u64));
    }
    assert!(cases.next().is_none());
}

#[test]
fn they_give_the_right_verdicts() {
    check::<DelayedQuantitative>();
    check::<DelayedQualitative>();
    check::<EagerQualitative>();
    check::<Rosi>();
}

#[test]
fn it_is_their_code_that_runs() {
    let (text, code) = EXPRESSIONS[0];
    let refusing = Compiled {
        read: Some((|_, _, _, _| Err(StepError::Finished), code.read.unwrap().1)),
        ..code
    };
    let dag = lower(text);
    let mut engine =
        build_with::<DelayedQuantitative, mstlo::Rows>(&dag, usize::MAX, Some(refusing)).unwrap();
    let refusal = engine.check_values(Time::ZERO, &vec![1.0; dag.signals.len()], &[]);
    assert_eq!(refusal, Err(StepError::Finished));
}

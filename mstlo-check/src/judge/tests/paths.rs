//! Every way to evaluate finds what the naive reference does.

use mstlo_runtime::EagerQualitative;
use mstlo_testkit::corpus::all_cases;
use mstlo_testkit::seeds;

use super::{Blame, Case};
use crate::outcome::{Bound, PropertyOutcome};
use crate::sweep::Pace;
use crate::{At, Options, Spec, SpecOptions};

fn assert_finds_what_the_naive_reference_does(
    seed: u64,
    case: &Case,
    pace: Pace,
    batch_rows: usize,
) {
    let _blame = Blame(seed, case);
    let mut roots = case.spec.dag.properties.iter().map(|it| it.root);
    match case.judge(pace, batch_rows) {
        Ok(found) => {
            (found.iter().enumerate()).for_each(|(index, it)| case.assert_outcome(index, it))
        }
        Err(error) => assert!(roots.all(|root| case.cells(root).is_none()), "{error}"),
    }
}

#[test]
fn a_stream_finds_what_the_naive_reference_does() {
    for seed in seeds(200) {
        assert_finds_what_the_naive_reference_does(seed, &Case::random(seed, false), Pace::Live, 7);
    }
}

#[test]
fn operators_without_bounds_nest_as_windows_longer_than_the_log_do() {
    for seed in seeds(200) {
        let (pace, batch_rows) =
            [(Pace::Live, 1), (Pace::Bulk, 3), (Pace::Bulk, 100)][seed as usize % 3];
        assert_finds_what_the_naive_reference_does(
            seed,
            &Case::random(seed, true),
            pace,
            batch_rows,
        );
    }
}

#[test]
fn every_path_agrees_with_a_stream_at_every_edge() {
    for seed in seeds(250) {
        let mut case = Case::random(seed, seed % 4 == 0);
        case.options.delayed = seed % 4 == 1;
        let _blame = Blame(seed, &case);
        // An error names a row of its batch.
        let judge = |pace, batch_rows| {
            let mut outcomes = case.judge(pace, batch_rows).ok()?;
            outcomes.iter_mut().for_each(|it| it.error = None);
            Some(outcomes)
        };
        let expected = judge(Pace::Live, 1);
        for (pace, batch_rows) in [
            (Pace::Blocks(1), 1),
            (Pace::Blocks(4), 3),
            (Pace::Blocks(9), 100),
            (Pace::OneBlock(20), 3),
            (Pace::Bulk, 100),
            (Pace::Unbounded, 2),
        ] {
            // Stretches do not know when a horizon has passed.
            if pace == Pace::Unbounded && case.options.delayed {
                continue;
            }
            assert_eq!(judge(pace, batch_rows), expected, "{pace:?}");
        }
    }
}

/// Once rows are forgotten only the margins may differ, and they must still be true bounds.
#[test]
fn verdicts_without_bounds_need_no_rows() {
    let margins = |outcome: &mut PropertyOutcome| {
        (
            outcome.worst,
            outcome.ceiling,
            outcome.set_at,
            outcome.error,
        ) = (None, None, None, None);
        (outcome.headroom, outcome.headroom_set_at) = (None, None);
        outcome.notes.clear();
        let all = outcome.violations.iter_mut().chain(&mut outcome.causes);
        Vec::from_iter(all.map(|it| {
            (it.worst.time, it.worst.instant, it.worst.bound) = (0, 0, Bound::Exact);
            std::mem::take(&mut it.worst.value)
        }))
    };
    for seed in seeds(250) {
        let mut case = Case::random(seed, true);
        case.options.max_violations = Some(1000);
        let _blame = Blame(seed, &case);
        let Ok(expected) = case.judge(Pace::Bulk, 100) else {
            continue;
        };
        let found = case.judge(Pace::Forgetful, 1 + seed as usize % 3).unwrap();
        for (mut found, mut expected) in found.into_iter().zip(expected) {
            let value = |outcome: &PropertyOutcome| outcome.worst.map(|it| it.value);
            if value(&found) != value(&expected) {
                assert_eq!(found.notes[0].code(), "coarse-margin");
            }
            let (bounds, exact) = (margins(&mut found), margins(&mut expected));
            assert_eq!(found, expected);
            assert!(
                bounds
                    .iter()
                    .zip(exact)
                    .all(|(&bound, exact)| exact <= bound)
            );
        }
    }
}

#[test]
fn the_corpus_holds_on_every_path() {
    for given in all_cases() {
        let spec = Spec::parse(&given.spec_text(), &SpecOptions::default()).unwrap();
        let expected =
            (0..given.times.len()).flat_map(|fed| given.expected::<EagerQualitative>(fed));
        let expected = Vec::from_iter(expected);
        let case = Case {
            text: given.id.clone(),
            options: Options {
                at: At::Rows,
                max_violations: Some(1000),
                ..Options::default()
            },
            times: given.times.iter().map(|time| time.as_nanos()).collect(),
            rows: given.rows(&spec.dag),
            through: None,
            spec,
        };
        let _blame = Blame(0, &case);
        let streamed = case.judge(Pace::Live, 1).unwrap();
        for (pace, batch_rows) in [
            (Pace::Bulk, 100),
            (Pace::Blocks(2), 1),
            (Pace::OneBlock(3), 1),
            (Pace::Unbounded, 3),
        ] {
            assert_eq!(case.judge(pace, batch_rows).unwrap(), streamed, "{pace:?}");
        }
        // The corpus answers an implication without a bound for the first row alone.
        let found = &streamed[0];
        if found.first_row_only || case.spec.dag.properties[0].horizon.is_some() {
            assert_eq!(found.decided_rows, expected.len() as u64);
            for (time, holds) in expected {
                let mut rows = found
                    .violations
                    .iter()
                    .map(|it| it.rows.start..=it.rows.end);
                assert_eq!(rows.any(|it| it.contains(&time.as_nanos())), !holds);
            }
        }
    }
}

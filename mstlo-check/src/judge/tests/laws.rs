//! The three laws, through `check`, on logs with empty cells, late starts and silences.

use mstlo_logs::{Batch, TimeStyle};
use mstlo_testkit::{Dice, seeds};

use super::verdicts::input;
use crate::judge::{Judge, JudgePlan};
use crate::scenes::Scene;
use crate::sweep::Pace;
use crate::{Check, Options, PropertyOutcome};

impl Scene {
    /// For each property, what `check` finds, if it has a verdict.
    fn check(&self, only: &str) -> Vec<Option<PropertyOutcome>> {
        let check = Check::new(self.spec(only), Options::default()).unwrap();
        let results = check.logs(input(&self.csv()), &|| false).unwrap();
        let found = |index| results.logs()[0].properties().get(index).cloned();
        let all = 0..results.spec().properties().len();
        Vec::from_iter(
            all.map(|index| found(index).filter(|it: &PropertyOutcome| it.from.is_some())),
        )
    }
}

/// Where a property is false, undecided and pending.
fn booleans(outcome: &Option<PropertyOutcome>) -> impl PartialEq + std::fmt::Debug + use<> {
    outcome.clone().map(|it| {
        let failures = it
            .violations
            .iter()
            .chain(&it.causes)
            .map(|it| it.from..it.until);
        (
            Vec::from_iter(failures),
            it.undecided_spans,
            it.pending,
            it.triggers,
        )
    })
}

#[test]
fn a_property_has_the_findings_that_it_has_alone() {
    let mut late_starts = 0;
    for seed in seeds(150) {
        let dice = &mut Dice::seeded(seed);
        let scene = Scene::random(dice, None);
        let checked = scene.check("*");
        for (name, together) in scene.spec("*").properties().zip(&checked) {
            let blame = format!("seed {seed}, {name}\n{}{}", scene.text, scene.csv());
            assert_eq!(together, &scene.check(name)[0], "{blame}");
            late_starts += together.iter().filter(|it| it.from != Some(0)).count();
        }
    }
    assert!(late_starts > 0);
}

#[test]
fn repeating_a_row_changes_no_boolean() {
    for seed in seeds(200) {
        let dice = &mut Dice::seeded(seed);
        let Some([scene, repeated]) = Scene::with_repeated_rows(dice) else {
            continue;
        };
        let blame = format!("seed {seed}\n{}{}", scene.text, repeated.csv());
        for (once, twice) in scene.check("*").iter().zip(&repeated.check("*")) {
            assert_eq!(booleans(once), booleans(twice), "{blame}");
        }
    }
}

#[test]
fn no_boolean_depends_on_where_batches_are_cut_or_time_is_advanced() {
    for seed in seeds(200) {
        let dice = &mut Dice::seeded(seed);
        let scene = Scene::random(dice, None);
        let (spec, options, count) = (scene.spec("*").into(), Options::default(), scene.rows.len());
        let column = |signal: usize| scene.rows.iter().map(|row| row.1[signal]).collect();
        let (times, signals) = (
            Vec::from_iter(scene.rows.iter().map(|row| row.0)),
            Vec::from_iter(0..scene.names.len()),
        );
        let all = Batch::from_samples(
            times.clone(),
            signals.iter().copied().map(column).collect(),
            TimeStyle::Seconds,
        )
        .unwrap();
        let mut judge = |pace, most_rows: i64| {
            let plan = JudgePlan::new(&spec, &options, pace, false, false).unwrap();
            let (mut judge, mut row) = (Judge::new(&plan, &options, 1000, None), 0);
            while row < count {
                let end = count.min(row + dice.between(1, most_rows) as usize);
                judge
                    .add(&all.select(&signals, &Vec::from_iter(row..end)))
                    .ok()?;
                if end < count && dice.one_in(2) {
                    judge
                        .advance(dice.between(times[end - 1], times[end] - 1))
                        .ok()?;
                }
                row = end;
            }
            let found = judge.finish().ok()?.properties.into_iter();
            Some(Vec::from_iter(
                found.map(|it| (it.status, booleans(&Some(it)))),
            ))
        };
        let expected = judge(Pace::Bulk, 100_000);
        for pace in [Pace::Live, Pace::Blocks(2)] {
            assert_eq!(
                judge(pace, 4),
                expected,
                "seed {seed}, {pace:?}\n{}{}",
                scene.text,
                scene.csv()
            );
        }
    }
}

//! The three laws, through `check` and `run`, on logs with empty cells, late starts and silences.

use std::fmt::Write;

use mstlo_logs::{Batch, LogOptions, TimeStyle};
use mstlo_runtime::SemanticsKind;
use mstlo_testkit::{
    Dice, Input, SpecShape, Timing, TraceShape, random_inputs, random_spec_from, seeds,
};

use super::verdicts::input;
use crate::judge::{Judge, JudgePlan};
use crate::sweep::Pace;
use crate::{Check, End, Options, PropertyOutcome, RunOptions, Spec, SpecOptions, Status, run};

/// A spec with an unrelated property on a signal of its own, and a log.
#[derive(Clone, Debug)]
struct Scene {
    text: String,
    end: End,
    names: Vec<String>,
    /// NaN is an empty cell.
    rows: Vec<(i64, Vec<f64>)>,
    /// The log has a line for each sample.
    is_long: bool,
}

impl Scene {
    fn random(dice: &mut Dice, timing: Option<Timing>) -> Self {
        let shape = SpecShape {
            timing,
            states: false,
            depth: 3,
            ..SpecShape::default()
        };
        let mut text = random_spec_from(dice, shape).replace("signal x", "signal other, x");
        let unrelated = dice.pick(&[
            "other > 0",
            "1 / other < 9 * other / other",
            "other > 0 -> F (other < 0)",
        ]);
        writeln!(text, "property unrelated = {unrelated};").unwrap();
        let end = dice.pick(&[End::Open, End::Open, End::Truncate]);
        let dag = Spec::parse(&text, &SpecOptions::default()).unwrap().dag;
        let shape = TraceShape {
            rows: 30,
            extremes: false,
            interruptions: false,
            own_times: false,
        };
        let mut rows = Vec::from_iter(random_inputs(&dag, dice, shape).into_iter().filter_map(
            |it| match it {
                Input::Row { time, signals, .. } => Some((time.as_nanos(), signals)),
                _ => None,
            },
        ));
        let (count, is_long) = (
            rows.len() as u64,
            dag.timing == Default::default() && dice.one_in(3),
        );
        for signal in 0..dag.signals.len() {
            // A long log cannot name a signal without a sample.
            let start = dice.below(count + u64::from(!is_long)) * u64::from(dice.one_in(2));
            let (silence, one_in) = (
                dice.below(count)..dice.below(count),
                dice.pick(&[2, 5, 1000]),
            );
            for (row, (_, values)) in (0..).zip(&mut rows) {
                if row < start || row > start && (silence.contains(&row) || dice.one_in(one_in)) {
                    values[signal] = f64::NAN;
                }
            }
        }
        let names = dag.signals.iter().map(|it| it.name.clone()).collect();
        Self {
            text,
            end,
            names,
            rows,
            is_long,
        }
    }

    fn csv(&self) -> String {
        let mut csv = match self.is_long {
            true => "time_ns,signal,value\n".to_owned(),
            false => format!("time_ns,{}\n", self.names.join(",")),
        };
        for (time, values) in &self.rows {
            let cells = values.iter().map(|it| {
                if it.is_nan() {
                    String::new()
                } else {
                    it.to_string()
                }
            });
            if !self.is_long {
                writeln!(csv, "{time},{}", Vec::from_iter(cells).join(",")).unwrap();
                continue;
            }
            for (cell, name) in cells.zip(&self.names).filter(|it| !it.0.is_empty()) {
                writeln!(csv, "{time},{name},{cell}").unwrap();
            }
        }
        csv
    }

    /// The spec of the properties that match `only`.
    fn spec(&self, only: &str) -> Spec {
        let spec = mstlo_spec::Spec::parse(&self.text)
            .unwrap()
            .only([only])
            .unwrap();
        Spec::new(
            &spec,
            &SpecOptions {
                end: self.end,
                ..SpecOptions::default()
            },
        )
        .unwrap()
    }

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

    /// The lines that `run` prints, sorted, unless it fails.
    fn run(&self, only: &str, semantics: SemanticsKind) -> Option<Vec<String>> {
        let options = RunOptions {
            semantics,
            oldest_open: false,
            spans: false,
            log: LogOptions::default(),
            wall_clock: false,
            deny_warnings: false,
        };
        let mut out = Vec::new();
        let status = run(
            &self.spec(only),
            input(&self.csv()),
            &options,
            &mut out,
            &mut |_| {},
        )
        .ok()?;
        let mut lines = Vec::from_iter(
            str::from_utf8(&out)
                .unwrap()
                .lines()
                .skip(1)
                .map(String::from),
        );
        lines.sort();
        (status != Status::Error).then_some(lines)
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
    let (mut late_starts, mut runs) = (0, 0);
    for seed in seeds(150) {
        let dice = &mut Dice::seeded(seed);
        let scene = Scene::random(dice, None);
        let semantics = dice.pick(&[
            SemanticsKind::DelayedQuantitative,
            SemanticsKind::EagerQualitative,
        ]);
        let (checked, printed) = (scene.check("*"), scene.run("*", semantics));
        for (name, together) in scene.spec("*").properties().zip(&checked) {
            let blame = format!("seed {seed}, {name}\n{}{}", scene.text, scene.csv());
            assert_eq!(together, &scene.check(name)[0], "{blame}");
            late_starts += together.iter().filter(|it| it.from != Some(0)).count();
            if let Some(lines) = &printed {
                let own = lines.iter().filter(|it| it.split(',').next() == Some(name));
                assert_eq!(
                    Vec::from_iter(own.cloned()),
                    scene.run(name, semantics).unwrap_or_default(),
                    "{blame}"
                );
                runs += 1;
            }
        }
    }
    assert!(late_starts > 0 && runs > 0);
}

#[test]
fn repeating_a_row_changes_no_boolean() {
    // A ramp is exact only where a margin moves one way, so random arithmetic on one is left out.
    let ramps = [
        "moving_mean",
        "duration",
        "integral",
        "time_since",
        "elapsed",
    ];
    let exact = "property ramps = duration(x > 0, 20ms) <= 0.007 && time_since(x > 1) < 0.03;\n";
    for seed in seeds(200) {
        let dice = &mut Dice::seeded(seed);
        let mut scene = Scene {
            is_long: false,
            ..Scene::random(dice, Some(Timing::Timed))
        };
        let has = |words: &[&str]| words.iter().any(|word| scene.text.contains(word));
        if has(&ramps) || has(&["age("]) {
            continue;
        }
        let heeds_samples = has(&["previous", "sampled"]);
        scene.text += exact;
        let (mut repeated, mut held) = (scene.clone(), vec![f64::NAN; scene.names.len()]);
        repeated.rows.clear();
        for (index, (time, values)) in scene.rows.iter().enumerate() {
            repeated.rows.push((*time, values.clone()));
            for (held, &value) in held
                .iter_mut()
                .zip(values)
                .filter(|it| !it.1.is_nan() && !heeds_samples)
            {
                *held = value;
            }
            if let Some(&(next, _)) = scene
                .rows
                .get(index + 1)
                .filter(|it| it.0 > time + 1 && dice.one_in(2))
            {
                repeated
                    .rows
                    .push((dice.between(time + 1, next - 1), held.clone()));
            }
        }
        let blame = format!("seed {seed}\n{}{}", scene.text, repeated.csv());
        for (once, twice) in scene.check("*").iter().zip(&repeated.check("*")) {
            assert_eq!(booleans(once), booleans(twice), "{blame}");
        }
        let [once, twice] =
            [&scene, &repeated].map(|it| it.run("*", SemanticsKind::EagerQualitative));
        for line in once.iter().flatten() {
            assert!(
                twice.as_ref().is_some_and(|it| it.contains(line)),
                "{line}, {blame}"
            );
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

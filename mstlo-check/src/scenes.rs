//! Random specs, and logs with empty cells, late starts and silences, for the tests of the laws.

use std::fmt::Write;

use mstlo_testkit::{Dice, Input, SpecShape, Timing, TraceShape, random_inputs, random_spec_from};

use crate::{End, Spec, SpecOptions};

/// A spec with an unrelated property on a signal of its own, and a log.
#[derive(Clone, Debug)]
pub struct Scene {
    pub text: String,
    pub end: End,
    pub names: Vec<String>,
    /// NaN is an empty cell.
    pub rows: Vec<(i64, Vec<f64>)>,
    /// The log has a line for each sample.
    pub is_long: bool,
}

impl Scene {
    pub fn random(dice: &mut Dice, timing: Option<Timing>) -> Self {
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

    /// A timed scene, and the same with further rows that change no value.
    pub fn with_repeated_rows(dice: &mut Dice) -> Option<[Self; 2]> {
        // A ramp is exact only where a margin moves one way, so random arithmetic on one is left out.
        let ramps = [
            "moving_mean",
            "duration",
            "integral",
            "time_since",
            "elapsed",
        ];
        let exact =
            "property ramps = duration(x > 0, 20ms) <= 0.007 && time_since(x > 1) < 0.03;\n";
        let mut scene = Self {
            is_long: false,
            ..Self::random(dice, Some(Timing::Timed))
        };
        let has = |words: &[&str]| words.iter().any(|word| scene.text.contains(word));
        if has(&ramps) || has(&["age("]) {
            return None;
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
        Some([scene, repeated])
    }

    pub fn csv(&self) -> String {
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
    pub fn spec(&self, only: &str) -> Spec {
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
}

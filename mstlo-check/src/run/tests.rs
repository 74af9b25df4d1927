//! The three laws in `run`, on random specs and logs.

use std::io::{self, Read};

use mstlo_logs::{Input, LogOptions};
use mstlo_runtime::SemanticsKind::{
    self, DelayedQualitative, DelayedQuantitative, EagerQualitative, Rosi,
};
use mstlo_testkit::{Dice, seeds};

use super::{RunOptions, run};
use crate::Status;
use crate::scenes::Scene;

/// Properties that some rows leave undefined: at once, under a guard, by the past, and in it.
const FALLIBLE: &str = "
    property ratio = F[0, 0] (x / other < 9 || other / other > 2);
    property root = x > -1 -> sqrt(x) < 9;
    property late = sqrt(previous(x) + 1) < 9 && O (other > 0);
    property remembered = previous(sqrt(x + 1)) < 9;
    property ever = F (sqrt(x + 2) > 1);
";

/// Gives a text in pieces of random lengths.
struct Pieces(io::Cursor<String>, Dice);

impl Read for Pieces {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = buffer.len().min(self.1.between(1, 200) as usize);
        self.0.read(&mut buffer[..length])
    }
}

/// What `run` printed.
struct Printed {
    /// The cells of each line but the header.
    lines: Vec<Vec<String>>,
    has_spans: bool,
    is_error: bool,
}

impl Printed {
    /// The verdicts of the properties that match `only`. The seed `cuts` says where the log is cut.
    fn new(scene: &Scene, only: &str, form: (SemanticsKind, bool), cuts: u64) -> Self {
        let options = RunOptions {
            semantics: form.0,
            oldest_open: false,
            spans: form.1,
            log: LogOptions::default(),
            wall_clock: false,
            deny_warnings: false,
        };
        let log = Input::reader(
            "log",
            Pieces(io::Cursor::new(scene.csv()), Dice::seeded(cuts)),
        );
        let mut out = Vec::new();
        let status = run(
            &scene.spec(only),
            vec![log],
            &options,
            &mut out,
            &mut |_| (),
        );
        let lines = str::from_utf8(&out).unwrap().lines().skip(1);
        Self {
            lines: (lines.map(|line| line.split(',').map(String::from).collect())).collect(),
            has_spans: form.1,
            is_error: !status.is_ok_and(|it| it == Status::Holds),
        }
    }

    /// A property's lines in time order: neighbouring spans of one value joined, and of the
    /// intervals of a row only the last.
    fn of(&self, property: &str) -> Vec<Vec<String>> {
        let mut lines = Vec::from_iter(self.lines.iter().filter(|it| it[0] == property).cloned());
        lines.sort_by_key(|line| (line[1].parse::<f64>().unwrap() * 1e9).round() as i64);
        lines.dedup_by(|next, last| {
            if self.has_spans && (&last[2], &last[3]) == (&next[1], &next[3]) {
                last[2] = next[2].clone();
                return true;
            }
            let is_newer = !self.has_spans && next.len() == 4 && last[1] == next[1];
            is_newer.then(|| last.clone_from(next)).is_some()
        });
        lines
    }
}

#[test]
fn a_property_has_the_verdicts_that_it_has_alone_wherever_the_input_is_cut() {
    let mut survivors = 0;
    for seed in seeds(80) {
        let dice = &mut Dice::seeded(seed);
        let mut scene = Scene::random(dice, None);
        if scene.names.iter().any(|name| name == "x") {
            scene.text += FALLIBLE;
        }
        if super::ensure_streamable(&scene.spec("*")).is_err() {
            scene.end = crate::End::Truncate;
        }
        let semantics = dice.pick(&[
            DelayedQuantitative,
            DelayedQualitative,
            EagerQualitative,
            Rosi,
        ]);
        let form = (semantics, semantics != Rosi && dice.one_in(2));
        let together = Printed::new(&scene, "*", form, seed);
        let (mut is_any_refused, blame) =
            (false, format!("{form:?}\n{}{}", scene.text, scene.csv()));
        for name in scene.spec("*").properties() {
            let alone = Printed::new(&scene, name, form, !seed);
            assert_eq!(
                together.of(name),
                alone.of(name),
                "seed {seed}, {name}, {blame}"
            );
            is_any_refused |= alone.is_error && !alone.lines.is_empty();
            survivors += usize::from(together.is_error && !alone.is_error);
        }
        assert!(together.is_error || !is_any_refused, "seed {seed}, {blame}");
    }
    assert!(survivors > 0);
}

#[test]
fn a_repeated_row_changes_no_boolean() {
    let mut spans = 0;
    for seed in seeds(120) {
        let dice = &mut Dice::seeded(seed);
        let Some([scene, repeated]) = Scene::with_repeated_rows(dice) else {
            continue;
        };
        let form = (dice.pick(&[DelayedQualitative, EagerQualitative]), true);
        let [once, twice] = [&scene, &repeated].map(|it| Printed::new(it, "*", form, seed));
        for name in scene.spec("*").properties() {
            let blame = format!(
                "seed {seed}, {name}, {form:?}\n{}{}",
                scene.text,
                repeated.csv()
            );
            assert_eq!(once.of(name), twice.of(name), "{blame}");
        }
        spans += once.lines.len();
    }
    assert!(spans > 0);
}

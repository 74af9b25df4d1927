//! Checks engines on one trace, then times them in turns and prints a JSON line for each.

use std::{collections::HashMap, time::Duration};

use crate::{
    Spec, Trace,
    check::Reference,
    engine::{Checksum, Engine, Meaning},
    mode::Mode,
};

const ROUNDS: usize = 15;
const FEWEST_SAMPLES: usize = 3;
/// A slow engine sits out the rounds that would take it past this.
const BUDGET: Duration = Duration::from_millis(300);
/// A quick engine runs again, on a new monitor, until its sample is this long.
const SHORTEST_SAMPLE: Duration = Duration::from_millis(2);
/// Beside a run this long, keeping the verdicts costs nothing, so the check is a sample too.
const LONG_RUN: Duration = Duration::from_millis(500);

/// Engines that are compared with each other, on one trace.
pub struct Workload<'a> {
    /// The part of the benchmark that it belongs to.
    suite: &'static str,
    spec: Spec,
    trace: &'a Trace,
    engines: Vec<(String, Spec, Engine)>,
}

struct Entry {
    key: String,
    engine: Engine,
    rows: usize,
    checked: bool,
    checksum: Checksum,
    wanted_samples: usize,
    /// Nanoseconds a row.
    samples: Vec<f64>,
}

impl<'a> Workload<'a> {
    pub fn new(suite: &'static str, spec: Spec, trace: &'a Trace) -> Self {
        Self {
            suite,
            spec,
            trace,
            engines: Vec::new(),
        }
    }

    /// The engines that are added next monitor this spec.
    pub fn then(self, spec: Spec) -> Self {
        Self { spec, ..self }
    }

    /// Adds those of `engines` that the command line asks for.
    pub fn with<M: Mode>(mut self, engines: impl IntoIterator<Item = Engine>) -> Self {
        for engine in engines {
            let parts = [
                self.suite,
                self.spec.id,
                self.trace.id,
                M::NAME,
                engine.name,
            ];
            let key = parts.join("/");
            if is_selected(&key) {
                self.engines.push((key, self.spec, engine));
            }
        }
        self
    }

    /// The engines, each with its key.
    pub fn into_engines(self) -> impl Iterator<Item = (String, Engine)> {
        (self.engines.into_iter()).map(|(key, _, engine)| (key, engine))
    }

    /// # Panics
    ///
    /// If an engine's verdicts are wrong.
    pub fn measure(self) {
        let trace = self.trace;
        let mut entries = self.check();
        for _ in 0..ROUNDS {
            for entry in &mut entries {
                if entry.samples.len() < entry.wanted_samples {
                    entry.sample(trace);
                }
            }
        }
        for entry in entries {
            println!(
                r#"{{"key": "{}", "rows": {}, "checked": {}, "samples": {:?}}}"#,
                entry.key, entry.rows, entry.checked, entry.samples
            );
        }
    }

    fn check(self) -> Vec<Entry> {
        let trace = self.trace;
        let mut references = HashMap::new();
        let check = |(key, spec, engine): (String, Spec, Engine)| {
            let rows = trace.rows().min(engine.most_rows);
            let (elapsed, record) = (engine.build)(trace).record(trace, 0..rows);
            let checked = engine.meaning != Meaning::Sampled || trace.is_even();
            if checked && engine.meaning != Meaning::None {
                let reference = (references.entry((spec.id, engine.meaning)))
                    .or_insert_with(|| Reference::new(spec, trace, engine.meaning));
                if let Err(difference) = reference.check(&record, rows) {
                    panic!("{key} disagrees: {difference}");
                }
            }
            let affordable = BUDGET.div_duration_f64(elapsed) as usize;
            let first = (elapsed >= LONG_RUN).then(|| elapsed.as_nanos() as f64 / rows as f64);
            Entry {
                key,
                engine,
                rows,
                checked,
                checksum: record.checksum,
                wanted_samples: affordable.clamp(FEWEST_SAMPLES, ROUNDS),
                samples: first.into_iter().collect(),
            }
        };
        self.engines.into_iter().map(check).collect()
    }
}

/// Whether there are no arguments, or one whose words are all in `key`.
fn is_selected(key: &str) -> bool {
    let mut patterns = std::env::args().skip(1).peekable();
    patterns.peek().is_none()
        || patterns.any(|pattern| pattern.split(' ').all(|word| key.contains(word)))
}

impl Entry {
    fn sample(&mut self, trace: &Trace) {
        let (mut total, mut rows) = (Duration::ZERO, 0);
        while total < SHORTEST_SAMPLE {
            let (elapsed, checksum) = (self.engine.build)(trace).time(trace, 0..self.rows);
            assert_eq!(checksum, self.checksum, "{}: not the checked run", self.key);
            total += elapsed;
            rows += self.rows;
        }
        self.samples.push(total.as_nanos() as f64 / rows as f64);
    }
}

//! Compares an engine's verdicts with the column path's, which shares no temporal kernel with them.

use mstlo::columns::{End, Evaluation, Evaluator, Options};

use crate::{
    Spec, Trace,
    engine::{Meaning, Reading, Record},
    engines::columns::input,
};

pub struct Reference<'a> {
    trace: &'a Trace,
    robustness: Evaluation<f64>,
    satisfaction: Evaluation<bool>,
    /// Each property's horizon, in nanoseconds.
    horizons: Vec<i64>,
    /// mstlo 0.2.2, the one engine with closed until, also reports changes between rows.
    allows_other_times: bool,
    /// Engines may round a mean differently.
    tolerance: f64,
}

impl<'a> Reference<'a> {
    pub fn new(spec: Spec, trace: &'a Trace, meaning: Meaning) -> Self {
        let until_closed = meaning == Meaning::UntilClosed;
        let options = Options {
            period: (meaning == Meaning::Clocked).then(|| spec.period()),
            until_closed,
            end: End::Truncate,
        };
        let evaluator = Evaluator::new(&spec.parse(), &options).expect("the text also compiles");
        let mut input = input(trace, 0..trace.rows());
        if options.period.is_none() {
            input = input.nanos(&trace.nanos);
        }
        let properties = evaluator.dag().properties.iter();
        Self {
            trace,
            allows_other_times: until_closed,
            tolerance: if spec.text.contains("moving_mean") {
                1e-12
            } else {
                0.0
            },
            robustness: evaluator.robustness(&input).expect("a valid trace"),
            satisfaction: evaluator.satisfaction(&input).expect("a valid trace"),
            horizons: properties.map(|p| p.horizon.expect("bounded")).collect(),
        }
    }

    /// Every verdict must be right, and every row whose horizon has passed must have one.
    pub fn check(&self, record: &Record, rows: usize) -> Result<(), String> {
        let times = &self.trace.nanos[..rows];
        let mut settled = vec![vec![false; rows]; self.horizons.len()];
        let sampled = record.spans.iter().flat_map(|(property, nanos, value)| {
            let [first, end] =
                [nanos.start, nanos.end].map(|end| times.partition_point(|&t| t < end));
            times[first..end]
                .iter()
                .map(|&time| (*property, time, *value))
        });
        for (property, nanos, value) in record.verdicts.iter().copied().chain(sampled) {
            let Ok(row) = times.binary_search(&nanos) else {
                if self.allows_other_times {
                    continue;
                }
                return Err(format!("a verdict at {nanos} ns, where there is no row"));
            };
            let robustness = self.robustness.properties[property].values[row];
            let holds = self.satisfaction.properties[property].values[row];
            let (right, is_final) = match value {
                Reading::Robustness(value) => (
                    value == robustness || (value - robustness).abs() <= self.tolerance,
                    true,
                ),
                Reading::Holds(value) => (value == holds, true),
                Reading::Between(low, high) => ((low..=high).contains(&robustness), low == high),
            };
            if !right {
                return Err(format!(
                    "property {property}, row {row}: {value:?}, but it is {robustness} and {holds}"
                ));
            }
            settled[property][row] |= is_final;
        }
        for (property, (settled, horizon)) in settled.iter().zip(&self.horizons).enumerate() {
            let due = times.partition_point(|time| time + horizon <= times[rows - 1]);
            if let Some(row) = settled[..due].iter().position(|settled| !settled) {
                return Err(format!("property {property}, row {row}: no final verdict"));
            }
        }
        Ok(())
    }
}

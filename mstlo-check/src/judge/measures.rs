//! Takes the value of each `measure` at the ticks that it counts.

use std::sync::Arc;

use anyhow::{Result, bail};
use mstlo_logs::text::quoted;
use mstlo_logs::{Batch, Error, Warning};
use mstlo_runtime::columns::{End, Evaluator};
use mstlo_spec::dag::{Node, Timing};

use super::past::Past;
use crate::engines::{column_error, input};
use crate::feed::Cohort;
use crate::outcome::Measure;
use crate::spec::Spec;
use crate::subformulas::Builder;
use crate::sweep::lenient;

/// How many values of a measure are listed.
const LISTED: usize = 1000;

/// A cohort of measures over one trace. Clone a new one for each trace.
#[derive(Clone)]
pub struct Measuring {
    spec: Arc<Spec>,
    past: Option<Past>,
    /// For each measure, it gives the condition and then the value.
    evaluator: Arc<Evaluator>,
    /// Until the end, each has the sum of its values as its mean.
    measures: Vec<Measure>,
    /// For each measure, the first time at which its value was undefined.
    undefined: Vec<Option<String>>,
    /// Why no more rows are taken.
    fault: Option<Error>,
    frontier: i64,
}

impl Measuring {
    /// Each property of the cohort is a measure, in the form `counted && value > 0`.
    pub fn new(cohort: &Cohort) -> Result<Self> {
        let (spec, nodes) = (cohort.spec.clone(), &cohort.spec.dag.nodes);
        let (mut dag, mut flags) = (Builder::new(lenient(&spec, &spec.flat)), Vec::new());
        for measure in &spec.dag.properties {
            let parts = Vec::from_iter(nodes[measure.root].operands().map(|it| nodes[it]));
            let [Node::Flag(counted), Node::Compare(_, value, _)] = parts[..] else {
                let name = quoted(&measure.name);
                bail!("the measure {name} has an unknown form; please report this");
            };
            flags.extend([counted, value].map(|term| dag.add(Node::Flag(term))));
        }
        let mut alone = dag.dag.with_roots(&flags);
        alone.timing = Timing::default();
        let terms = Vec::from_iter(alone.roots().flat_map(|root| alone.nodes[root].terms()));
        Ok(Self {
            past: Past::new(&spec)?,
            evaluator: Arc::new(Evaluator::from_dag(alone, End::Open).with_terms(terms)),
            measures: vec![Measure::default(); spec.dag.properties.len()],
            undefined: vec![None; spec.dag.properties.len()],
            fault: None,
            frontier: i64::MIN,
            spec,
        })
    }

    /// Comes before the first row. See [`Cohort::first_ages`].
    pub fn start(&mut self, first_ages: &[i64]) {
        (self.past.iter_mut()).for_each(|past| past.set_first_ages(first_ages));
    }

    pub fn add(&mut self, rows: &Batch) {
        let last = rows.through().or(rows.times.last().copied());
        last.inspect(|&time| self.advance(time));
        if self.fault.is_none() && !rows.times.is_empty() {
            let taken = match &mut self.past {
                Some(past) => past
                    .extend(rows, &self.spec.params)
                    .and_then(|points| self.take(&points, rows)),
                None => self.take(rows, rows),
            };
            self.fault = taken.err().map(Error::of);
        }
    }

    /// Holds the last row through `time`.
    pub fn advance(&mut self, time: i64) {
        self.frontier = self.frontier.max(time);
    }

    /// Measures at `points`, which are the `rows` and the moments between them.
    fn take(&mut self, points: &Batch, rows: &Batch) -> Result<()> {
        let given = input(self.evaluator.dag(), points, &self.spec.params);
        let terms = self.evaluator.satisfaction(&given);
        let terms = terms.map_err(|error| column_error(error, points))?.terms;
        for (index, [counted, values]) in terms.as_chunks::<2>().0.iter().enumerate() {
            let measure = &mut self.measures[index];
            for point in (0..counted.len()).filter(|&point| counted[point] != 0.0) {
                let (time, value) = (points.times[point], values[point]);
                if value.is_nan() || counted[point].is_nan() {
                    self.undefined[index].get_or_insert_with(|| rows.place(time));
                    continue;
                }
                measure.count += 1;
                measure.min = Some(measure.min.map_or(value, |it| it.min(value)));
                measure.max = Some(measure.max.map_or(value, |it| it.max(value)));
                *measure.mean.get_or_insert(0.0) += value;
                if measure.values.len() < LISTED {
                    let row = rows.times.binary_search(&time);
                    measure
                        .values
                        .push((row.map_or(time, |row| rows.stated_time(row)), value));
                }
            }
        }
        Ok(())
    }

    /// Ends the trace, and gives each measure but for its name, with a warning if it lacks values.
    pub fn finish(mut self) -> Vec<(Measure, Option<Warning>)> {
        if let (Some(past), None, None) = (&mut self.past, self.spec.period(), &self.fault) {
            let last = past.hold(self.frontier, true, &self.spec.params);
            if !last.times.is_empty() {
                self.fault = self.take(&last, &Batch::default()).err().map(Error::of);
            }
        }
        let all = self.measures.into_iter().zip(self.undefined);
        let all = all.zip(self.spec.properties());
        Vec::from_iter(all.map(|((mut measure, undefined), name)| {
            let mean = measure.mean.map(|sum| sum / measure.count as f64);
            measure.mean = mean.filter(|mean| !mean.is_nan());
            let cause = match (&self.fault, undefined) {
                (Some(fault), _) => format!("stops early: {}", fault.marked()),
                (_, Some(place)) => {
                    format!("leaves out values that are undefined, first at {place}")
                }
                (None, None) => return (measure, None),
            };
            let text = format!("the measure {} {cause}", quoted(name));
            (measure, Some(Warning::new("undefined-measure", text)))
        }))
    }
}

//! Computes the functions of the past once, as further columns, so that no block needs to look
//! back for them.

use anyhow::Result;
use mstlo_logs::text::printable;
use mstlo_logs::{Batch, Error, ErrorKind, Warning};
use mstlo_runtime::Time;
use mstlo_runtime::interpreter::PastValues;
use mstlo_spec::dag::Node;
use mstlo_spec::plan::{Footprint, Plan};

use crate::engines::refusal;
use crate::spec::Spec;
use crate::subformulas::Builder;

/// The functions of the past over one trace.
#[derive(Clone)]
pub struct Past {
    values: PastValues,
    /// How many signals it adds.
    derived: usize,
    reads_samples: bool,
    /// Whether values change between rows.
    pub moves: bool,
    /// The signals at the last row.
    held: Vec<f64>,
    /// The time through which values were given.
    frontier: i64,
}

/// The values of the further signals at some moments.
struct DerivedValues {
    times: Vec<i64>,
    columns: Vec<Vec<f64>>,
}

impl DerivedValues {
    fn new(derived: usize, rows: usize) -> Self {
        Self {
            times: Vec::with_capacity(rows),
            columns: Vec::from_iter((0..derived).map(|_| Vec::with_capacity(rows))),
        }
    }

    #[inline]
    fn push(&mut self, time: i64, values: &[f64]) {
        self.times.push(time);
        for (column, &value) in self.columns.iter_mut().zip(values) {
            column.push(value);
        }
    }

    /// Puts the log's own signals first: those of `rows`, and before them the `held` ones.
    fn with_signals(self, held: &[f64], rows: &Batch) -> Batch {
        // For each moment, how many rows there are through it.
        let mut passed = 0;
        let places = Vec::from_iter(self.times.iter().map(|time| {
            passed += usize::from(rows.times.get(passed) == Some(time));
            passed
        }));
        let column = |(signal, &before): (usize, &f64)| {
            let values = if passed > 0 { rows.column(signal) } else { &[] };
            let value = |place: usize| *values.get(place.wrapping_sub(1)).unwrap_or(&before);
            // A signal that is read only by `age` or `sampled` may have no value yet.
            let known = |value: f64| if value.is_nan() { 0.0 } else { value };
            Vec::from_iter(places.iter().map(|&place| known(value(place))))
        };
        let mut columns = Vec::from_iter(held.iter().enumerate().map(column));
        columns.extend(self.columns);
        // A moment has no line, so an error names its time.
        let mut batch = Batch::default();
        (batch.times, batch.style) = (self.times, rows.style);
        batch.add_columns(columns);
        batch
    }
}

impl Past {
    /// `None` if the spec has no such function. It fails if their windows pass the state limit.
    pub fn new(spec: &Spec) -> Result<Option<Self>> {
        let mut dag = Builder::new(spec.dag.clone());
        let functions = spec.dag.past_functions();
        let flags = Vec::from_iter(functions.map(|function| dag.add(Node::Flag(function.term))));
        if flags.is_empty() {
            return Ok(None);
        }
        let alone = dag.dag.with_roots(&flags);
        let fits = Plan::new(&alone).check_size(&alone, Footprint::Robustness, spec.state_limit);
        fits.map_err(|cause| {
            let text = format!("{cause}; ⟦state-limit⟧ raises the limit");
            Error::with_code(ErrorKind::Options, "state-limit", text)
        })?;
        Ok(Some(Self {
            values: PastValues::new(&spec.dag, spec.state_limit),
            derived: spec.flat.signals.len() - spec.dag.signals.len(),
            moves: spec.dag.moves_between_rows(),
            reads_samples: spec.dag.reads_samples(),
            held: vec![0.0; spec.dag.signals.len()],
            frontier: i64::MIN,
        }))
    }

    /// See [`Cohort::first_ages`](crate::feed::Cohort::first_ages).
    pub fn set_first_ages(&mut self, ages: &[i64]) {
        self.values.set_first_ages(ages);
    }

    /// The trace's next rows, of which there are some, and the moments before and between them.
    /// They have the signals of the spec's flat DAG.
    pub fn extend(&mut self, rows: &Batch, params: &[f64]) -> Result<Batch> {
        let count = rows.times.len();
        let mut moments = DerivedValues::new(self.derived, 2 * count);
        let lacks_values = !rows.is_complete() && rows.row(0).iter().any(|value| value.is_nan());
        let mut flags = (self.reads_samples && !rows.is_complete()).then(Vec::new);
        for (row, &now) in rows.times.iter().enumerate() {
            if let Some(flags) = &mut flags {
                flags.clear();
                flags.extend((0..self.held.len()).map(|signal| rows.is_sample(signal, row)));
            }
            let (time, samples) = (Time::from_nanos(now), flags.as_deref());
            let put = &mut |time, values: &[f64]| moments.push(time, values);
            let stepped = (self.values).step_with(time, rows.row(row), samples, params, put);
            stepped.map_err(|error| refusal(error, rows, now))?;
        }
        let extended = if moments.times.len() == count && !lacks_values {
            let mut extended = rows.clone();
            extended.add_columns(moments.columns);
            extended
        } else {
            moments.with_signals(&self.held, rows)
        };
        self.held.copy_from_slice(rows.row(count - 1));
        self.frontier = rows.times[count - 1];
        Ok(extended)
    }

    /// The moments after the last row, through `time`. If the trace `ends` there, that is one.
    pub fn hold(&mut self, time: i64, ends: bool, params: &[f64]) -> Batch {
        let mut moments = DerivedValues::new(self.derived, 0);
        let put = &mut |time, values: &[f64]| moments.push(time, values);
        let until = Time::from_nanos(time);
        match ends {
            _ if time <= self.frontier => {}
            true => self.values.end(until, &self.held, params, put),
            false => self.values.advance(until, put),
        }
        self.frontier = time;
        moments.with_signals(&self.held, &Batch::default())
    }

    /// A warning if a comparison was undefined between rows.
    pub fn undefined(&mut self) -> Option<Warning> {
        let cause = self.values.take_undefined()?.to_string();
        let cause = printable(&cause);
        let text = format!("between rows, {cause}; it keeps its value there");
        Some(Warning::new("undefined-moment", text))
    }
}

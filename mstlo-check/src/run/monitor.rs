//! Evaluates a spec's properties: as a stream, or over the whole log at its end.

use anyhow::Result;
use mstlo_logs::text::printable;
use mstlo_logs::{Batch, Warning};
use mstlo_runtime::columns::Changes;
use mstlo_runtime::interpreter::build_as;
use mstlo_runtime::row_engine::RowEngine;
use mstlo_runtime::{Form, Semantics, Time};

use crate::engines::{Level, WholeLog, refusal, too_large};
use crate::feed::Cohort;
use crate::shifts::{Shifts, from_start};
use crate::subformulas::Builder;

/// A monitor whose output has the form `F`.
pub struct Monitor<S: Semantics, F: Form<S::Value>> {
    params: Vec<f64>,
    truncates: bool,
    is_timed: bool,
    stream: Option<Box<dyn RowEngine<S::Value, F>>>,
    /// For each property, its index in the whole spec.
    pub indices: Vec<usize>,
    /// Which signals have a sample in the current row, if that can matter.
    sampled: Option<Vec<bool>>,
    has_warned: bool,
    /// The properties that `stream` has.
    streamed: Vec<usize>,
    /// The rows, and the properties that need them all.
    stored: Option<(WholeLog, Vec<usize>)>,
    /// The longest horizon of a streamed property that has one, in ticks.
    horizon: i64,
    frontier: i64,
    items: Vec<F::Item<usize>>,
    /// Those that an item may still be about.
    pub shifts: Shifts,
}

/// The values of the properties that needed the whole log.
pub struct Stored<V> {
    pub times: Vec<i64>,
    pub frontier: i64,
    pub properties: Vec<(usize, Changes<V>)>,
}

impl<S: Semantics<Value: Level>, F: Form<S::Value>> Monitor<S, F> {
    pub fn new(cohort: &Cohort, lead: i64) -> Result<Self> {
        let spec = &cohort.spec;
        let properties = &spec.dag.properties;
        let (stored, streamed): (Vec<_>, Vec<_>) = (0..properties.len())
            .partition(|&index| spec.truncates && properties[index].horizon.is_none());
        let mut dag = Builder::new(spec.dag.clone());
        let roots = Vec::from_iter(streamed.iter().map(|&index| match &properties[index] {
            property if property.horizon.is_some() => property.root,
            property => from_start(&mut dag, property, lead),
        }));
        let build = || {
            build_as::<S, F>(&dag.dag.with_roots(&roots), spec.state_limit)
                .map_err(|error| too_large(&properties[streamed[error.property]].name, &error))
        };
        let mut stream = (!roots.is_empty()).then(build).transpose()?;
        if let Some(stream) = stream.as_mut().filter(|_| !cohort.first_ages.is_empty()) {
            stream.set_first_ages(&cohort.first_ages);
        }
        let roots = Vec::from_iter(stored.iter().map(|&index| properties[index].root));
        let whole = (!roots.is_empty()).then(|| {
            let mut whole = WholeLog::new(spec.dag.with_roots(&roots));
            whole.first_ages.clone_from(&cohort.first_ages);
            whole
        });
        Ok(Self {
            params: spec.params.clone(),
            truncates: spec.truncates,
            is_timed: spec.period().is_none(),
            stream,
            indices: cohort.properties.clone(),
            sampled: (spec.dag.reads_samples()).then(|| vec![true; spec.dag.signals.len()]),
            has_warned: false,
            streamed,
            stored: whole.map(|whole| (whole, stored)),
            horizon: properties
                .iter()
                .filter_map(|p| p.horizon)
                .max()
                .unwrap_or(0),
            frontier: i64::MIN,
            items: Vec::new(),
            shifts: Shifts::default(),
        })
    }

    pub fn horizon(&self) -> i64 {
        self.horizon
    }

    /// The items of the last call.
    #[inline]
    pub fn items(&self) -> &[F::Item<usize>] {
        &self.items
    }

    /// The index in the cohort of an item's property.
    #[inline]
    pub fn property(&self, streamed: usize) -> usize {
        self.streamed[streamed]
    }

    /// Comes before the steps of a batch.
    pub fn begin(&mut self, batch: &Batch) {
        match &mut self.stored {
            Some((whole, _)) => whole.add(batch),
            None => self
                .shifts
                .forget_through(self.frontier.saturating_sub(self.horizon + 1)),
        }
        self.shifts.add(batch);
    }

    /// Takes a row. One that it refuses may still leave items, about the time before it.
    #[inline]
    pub fn step(&mut self, batch: &Batch, row: usize) -> Result<()> {
        self.frontier = batch.times[row];
        self.items.clear();
        let Some(stream) = &mut self.stream else {
            return Ok(());
        };
        let time = Time::from_nanos(self.frontier);
        for (signal, flag) in self.sampled.iter_mut().flatten().enumerate() {
            *flag = batch.is_sample(signal, row);
        }
        let (values, sampled) = (batch.row(row), self.sampled.as_deref());
        let stepped = stream.step_with(time, values, sampled, &self.params, &mut self.items);
        stepped.map_err(|error| refusal(error, batch, self.frontier))
    }

    /// Holds the last row through `time`. With a period, only rows move time.
    pub fn advance(&mut self, time: i64) -> Result<()> {
        self.items.clear();
        if self.is_timed && time > self.frontier {
            self.frontier = time;
            if let Some(stream) = &mut self.stream {
                stream.advance(Time::from_nanos(time), &mut self.items)?;
            }
        }
        Ok(())
    }

    /// The first time that a comparison was undefined between rows, a warning.
    pub fn warning(&mut self) -> Option<Warning> {
        let cause = self.stream.as_mut()?.take_undefined()?.to_string();
        let text = format!(
            "{}; between rows, it keeps its last value",
            printable(&cause)
        );
        let is_first = !std::mem::replace(&mut self.has_warned, true);
        is_first.then(|| Warning::new("undefined-moment", text))
    }

    /// Reads RoSI's open intervals.
    pub fn open(&mut self, oldest_only: bool) {
        self.items.clear();
        if let Some(stream) = &mut self.stream {
            stream.open(oldest_only, &mut self.items);
        }
    }

    /// Ends the log. With the end truncated, that settles every open instant.
    pub fn finish(&mut self) {
        self.items.clear();
        if let Some(stream) = self.stream.as_mut().filter(|_| self.truncates) {
            stream.finish(&mut self.items);
        }
    }

    /// Evaluates the properties that need the whole log, once it has ended.
    pub fn stored(&mut self) -> Result<Option<Stored<S::Value>>> {
        let Some((mut whole, properties)) = self.stored.take() else {
            return Ok(None);
        };
        whole.hold_through(self.frontier);
        Ok(Some(Stored {
            properties: properties
                .into_iter()
                .zip(whole.evaluate(&self.params)?)
                .collect(),
            times: whole.times().to_vec(),
            frontier: self.frontier,
        }))
    }
}

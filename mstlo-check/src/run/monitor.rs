//! Evaluates a cohort's properties: as a stream, or over the whole log at its end.

use anyhow::Result;
use mstlo_logs::text::printable;
use mstlo_logs::{Batch, Error, Warning};
use mstlo_runtime::columns::Changes;
use mstlo_runtime::interpreter::build_as;
use mstlo_runtime::row_engine::{Given, RowEngine};
use mstlo_runtime::{Form, Semantics, Time};

use super::refusals::{Refusal, RowScreen};
use crate::engines::{ColumnValue, WholeLog, refusal, too_large};
use crate::feed::Cohort;
use crate::shifts::{Shifts, from_start};
use crate::subformulas::Builder;

/// A monitor whose output has the form `F`. A property that refuses a row has no more items, and
/// the others go on.
pub struct Monitor<S: Semantics, F: Form<S::Value>> {
    pub cohort: Cohort,
    stream: Option<Box<dyn RowEngine<S::Value, F>>>,
    /// If there is one, `stream` takes the rows at which a comparison is undefined.
    screen: Option<RowScreen>,
    /// For each property, whether it has refused a row.
    has_refused: Vec<bool>,
    /// Those since they were last taken.
    pub refusals: Vec<Refusal>,
    /// Some property that `stream` has must be left out of its items.
    is_filtered: bool,
    /// Which signals have a sample in the current row, if that can matter.
    sampled: Option<Vec<bool>>,
    has_warned: bool,
    /// The properties that `stream` has.
    streamed: Vec<usize>,
    /// The properties that need the whole log.
    stored: Vec<usize>,
    /// The log so far, while there are such.
    rows: Batch,
    /// The longest horizon of a streamed property that has one, in ticks.
    pub horizon: i64,
    frontier: i64,
    /// Those of the last call.
    pub items: Vec<F::Item<usize>>,
    /// Those that an item may still be about.
    pub shifts: Shifts,
}

/// The values of a property that needed the whole log.
pub struct Stored<V> {
    /// Its index in the cohort.
    pub property: usize,
    pub times: Vec<i64>,
    pub frontier: i64,
    pub changes: Changes<V>,
}

impl<S: Semantics<Value: ColumnValue>, F: Form<S::Value>> Monitor<S, F> {
    pub fn new(cohort: &Cohort, lead: i64) -> Result<Self> {
        let spec = &cohort.spec;
        let properties = &spec.dag.properties;
        let (stored, streamed): (Vec<_>, Vec<_>) = (0..properties.len())
            .partition(|&index| spec.truncates && properties[index].horizon.is_none());
        let screen = RowScreen::new(spec, &cohort.first_ages);
        let mut dag = Builder::new(spec.dag.clone());
        let roots = Vec::from_iter(streamed.iter().map(|&index| match &properties[index] {
            property if property.horizon.is_some() => property.root,
            property => from_start(&mut dag, property, lead),
        }));
        for property in &mut dag.dag.properties {
            property.is_guarded |= screen.is_some();
        }
        let build = || {
            build_as::<S, F>(&dag.dag.with_roots(&roots), spec.state_limit)
                .map_err(|error| too_large(&properties[streamed[error.property]].name, &error))
        };
        let mut stream = (!roots.is_empty()).then(build).transpose()?;
        if let Some(stream) = stream.as_mut().filter(|_| !cohort.first_ages.is_empty()) {
            stream.set_first_ages(&cohort.first_ages);
        }
        let horizons = properties.iter().filter_map(|it| it.horizon);
        Ok(Self {
            cohort: cohort.clone(),
            stream,
            screen,
            has_refused: vec![false; properties.len()],
            refusals: Vec::new(),
            is_filtered: false,
            sampled: (spec.dag.reads_samples()).then(|| vec![true; spec.dag.signals.len()]),
            has_warned: false,
            streamed,
            stored,
            rows: Batch::default(),
            horizon: horizons.max().unwrap_or(0),
            frontier: i64::MIN,
            items: Vec::new(),
            shifts: Shifts::default(),
        })
    }

    /// The index in the cohort of an item's property.
    #[inline]
    pub fn property(&self, streamed: usize) -> usize {
        self.streamed[streamed]
    }

    /// Comes before the steps of a batch.
    pub fn begin(&mut self, batch: &Batch) {
        match self.stored.is_empty() {
            true => (self.shifts).forget_through(self.frontier.saturating_sub(self.horizon + 1)),
            false => self.rows.append(batch),
        }
        self.shifts.add(batch);
        if let Some(screen) = &mut self.screen {
            screen.add(&self.cohort.spec, batch);
        }
    }

    /// Takes a row. A property that refuses it still has its items about the time before it.
    #[inline]
    pub fn step(&mut self, batch: &Batch, row: usize) {
        let now = batch.times[row];
        self.items.clear();
        while let Some((property, error)) = self.screen.as_mut().and_then(|it| it.next_refusal(now))
        {
            self.refuse_row(now, [property], &error);
        }
        if let Some(stream) = &mut self.stream {
            for (signal, flag) in self.sampled.iter_mut().flatten().enumerate() {
                *flag = batch.is_sample(signal, row);
            }
            let given = Given {
                time: Time::from_nanos(now),
                signals: batch.row(row),
                sampled: self.sampled.as_deref(),
                params: &self.cohort.spec.params,
            };
            let earlier = self.items.len();
            let stepped = stream.step_row(given, &mut self.items);
            self.drop_refused(earlier);
            if let Err(cause) = stepped {
                let error = Error::of(refusal(cause, batch, now));
                self.refuse_row(now, 0..self.has_refused.len(), &error);
            }
        }
        self.frontier = now;
    }

    /// Leaves out the items from the index `first` on whose properties have refused a row.
    #[inline]
    fn drop_refused(&mut self, first: usize) {
        if self.is_filtered {
            let is_refused = |it: &mut _| self.has_refused[self.streamed[F::property(it)]];
            self.items.extract_if(first.., is_refused).for_each(drop);
        }
    }

    /// Ends some properties at the tick before `time`, so that their last items do not depend on
    /// where a batch ended.
    #[cold]
    fn refuse_row(
        &mut self,
        time: i64,
        properties: impl IntoIterator<Item = usize>,
        error: &Error,
    ) {
        self.hold_through(time.saturating_sub(1));
        self.refuse(properties, error);
    }

    fn refuse(&mut self, properties: impl IntoIterator<Item = usize>, error: &Error) {
        for property in properties {
            if !std::mem::replace(&mut self.has_refused[property], true) {
                self.refusals.push(Refusal {
                    property: self.cohort.properties[property],
                    error: error.clone(),
                });
            }
        }
        self.is_filtered = true;
        self.stored.retain(|&it| !self.has_refused[it]);
        if self.streamed.iter().all(|&it| self.has_refused[it]) {
            self.stream = None;
        }
        if self.stream.is_none() && self.stored.is_empty() {
            self.screen = None;
        }
    }

    /// Holds the last row through `time`. With a period, only rows move time.
    pub fn advance(&mut self, time: i64) {
        self.items.clear();
        if let Some(screen) = self.screen.as_mut().filter(|_| time > self.frontier) {
            screen.advance(Time::from_nanos(time));
        }
        self.hold_through(time);
    }

    fn hold_through(&mut self, time: i64) {
        if self.cohort.spec.period().is_some() || time <= self.frontier {
            return;
        }
        self.frontier = time;
        if let Some(stream) = &mut self.stream {
            let earlier = self.items.len();
            let advanced = stream.advance(Time::from_nanos(time), &mut self.items);
            self.drop_refused(earlier);
            if let Err(cause) = advanced {
                let error = Error::of(anyhow::Error::from(cause));
                self.refuse(0..self.has_refused.len(), &error);
            }
        }
    }

    /// The first time that a comparison was undefined between rows, a warning.
    pub fn warning(&mut self) -> Option<Warning> {
        let cause = match &mut self.screen {
            Some(screen) => screen.take_undefined(),
            None => self.stream.as_mut()?.take_undefined(),
        };
        let text = format!(
            "{}; between rows, it keeps its last value",
            printable(&cause?.to_string())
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
        self.drop_refused(0);
    }

    /// Ends the log. With the end truncated, that settles every open instant.
    pub fn finish(&mut self) {
        self.items.clear();
        if let Some(stream) = (self.stream.as_mut()).filter(|_| self.cohort.spec.truncates) {
            stream.finish(&mut self.items);
        }
        self.drop_refused(0);
    }

    /// Once the log has ended, evaluates the next property that needs all of it.
    pub fn next_stored(&mut self) -> Option<Stored<S::Value>> {
        while !self.stored.is_empty() {
            let (property, spec) = (self.stored.remove(0), &self.cohort.spec);
            let root = spec.dag.properties[property].root;
            let mut whole = WholeLog::new(spec.dag.with_roots(&[root]));
            whole.first_ages.clone_from(&self.cohort.first_ages);
            whole.add(&self.rows);
            whole.hold_through(self.frontier);
            match whole.evaluate(&spec.params) {
                Ok(mut changes) => {
                    return Some(Stored {
                        property,
                        times: whole.times().to_vec(),
                        frontier: self.frontier,
                        changes: changes.remove(0),
                    });
                }
                Err(error) => self.refuse([property], &Error::of(error)),
            }
        }
        None
    }
}

//! Gives each property the rows that it would have as the only one of its spec.
//!
//! A property starts when the signals that it reads have a value. Those that start together and
//! have the same rows are a *cohort*, and share their work.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::ops::Range;
use std::sync::{Arc, Mutex, PoisonError};

use anyhow::Result;
use mstlo_logs::text::{count, list};
use mstlo_logs::{Batch, Error, ErrorKind, Warning};
use mstlo_spec::dag::Dag;

use super::reads::{PropertyInputs, reads};
use crate::spec::Spec;

/// The most properties of a cohort. It keeps the cost in proportion to their number.
const MAX_JUDGED_TOGETHER: usize = 128;
/// How many ways to start are remembered for later traces.
const MAX_REMEMBERED: usize = 256;

/// Properties that have the same rows.
#[derive(Clone)]
pub struct Cohort {
    /// It has only those properties, and the signals that they read.
    pub spec: Arc<Spec>,
    /// Their indices in the whole spec, rising.
    pub properties: Vec<usize>,
    /// For each signal, the nanoseconds from its last sample, or else from the first row of the
    /// trace, to the first row of the cohort.
    pub first_ages: Vec<i64>,
    /// The indices of its signals in the whole spec.
    signals: Vec<usize>,
}

/// The properties that start at one row, and whether the signals share their rows.
type Start = (Vec<usize>, bool);

/// What all traces of a spec share.
struct Grouping {
    spec: Arc<Spec>,
    /// For each property.
    reads: Vec<PropertyInputs>,
    /// How many properties are in cohorts.
    members: usize,
    remembered: Mutex<HashMap<Start, Vec<Cohort>>>,
}

/// The cohorts of one trace. Clone a new one for each trace.
#[derive(Clone)]
pub struct Cohorts {
    grouping: Arc<Grouping>,
    started: Vec<Cohort>,
    waiting: Vec<usize>,
    /// While a property waits, the time of each signal's last sample.
    last_samples: Vec<Option<i64>>,
    first_time: Option<i64>,
    /// How many rows came before this batch.
    rows: u64,
    warnings: Vec<Warning>,
}

impl Cohorts {
    /// For some `properties` of a spec.
    pub fn new(spec: &Arc<Spec>, properties: Range<usize>) -> Self {
        Self {
            started: Vec::new(),
            waiting: properties.clone().collect(),
            last_samples: vec![None; spec.dag.signals.len()],
            first_time: None,
            rows: 0,
            warnings: Vec::new(),
            grouping: Arc::new(Grouping {
                reads: reads(&spec.dag),
                spec: spec.clone(),
                members: properties.len(),
                remembered: Mutex::default(),
            }),
        }
    }

    /// The cohorts of a log whose rows are all complete.
    pub fn of_complete_rows(&self) -> Vec<Cohort> {
        match self.waiting.is_empty() {
            true => Vec::new(),
            false => self.grouping.cohorts((self.waiting.clone(), true)),
        }
    }

    /// Whether every property has started.
    pub fn have_all_started(&self) -> bool {
        self.waiting.is_empty()
    }

    /// Gives `take` each cohort that has started, with its index and its rows of `batch`. It has
    /// some the first time, and later may only hold its values through the end of the batch.
    pub fn split(
        &mut self,
        batch: &Batch,
        mut take: impl FnMut(usize, &Cohort, &Batch) -> Result<()>,
    ) -> Result<()> {
        let mut first_rows = vec![None; self.started.len()];
        if !self.waiting.is_empty() && !batch.times.is_empty() {
            first_rows.extend(self.start(batch).into_iter().map(Some));
        }
        for (index, (cohort, first)) in self.started.iter().zip(first_rows).enumerate() {
            let has_own_rows = batch.shares_rows()
                || (cohort.signals.iter()).any(|&signal| batch.samples(signal).is_none());
            let is_whole = cohort.signals.len() == self.last_samples.len();
            if has_own_rows && is_whole && first.is_none_or(|row| row == 0) {
                take(index, cohort, batch)?;
                continue;
            }
            let is_own = |&row: &usize| {
                let has_sample = |&signal: &usize| batch.is_sample(signal, row);
                has_own_rows || first == Some(row) || cohort.signals.iter().any(has_sample)
            };
            let rows = Vec::from_iter((first.unwrap_or(0)..batch.times.len()).filter(is_own));
            let mut own = batch.select(&cohort.signals, &rows);
            batch.times.last().inspect(|&&last| own.hold_through(last));
            take(index, cohort, &own)?;
        }
        Ok(())
    }

    /// Starts the properties whose signals get a value in `batch`. For each new cohort, it gives
    /// the first row.
    fn start(&mut self, batch: &Batch) -> Vec<usize> {
        let first_time = *self.first_time.get_or_insert(batch.stated_time(0));
        let first_sample = |signal| match batch.samples(signal) {
            Some(marks) if self.last_samples[signal].is_none() => marks.iter().position(|&it| it),
            _ => Some(0),
        };
        let first_samples = Vec::from_iter((0..self.last_samples.len()).map(first_sample));
        let mut starting: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
        self.waiting.retain(|&property| {
            let mut needed = self.grouping.reads[property].values.iter();
            let row = needed.try_fold(0, |row, &signal| Some(first_samples[signal]?.max(row)));
            row.map(|row| starting.entry(row).or_default().push(property))
                .is_none()
        });
        // The row that opens a trace whose first record is of no signal here is none to count.
        let is_blank = |signal| !batch.is_sample(signal, 0);
        let opens =
            self.rows == 0 && !batch.shares_rows() && (0..first_samples.len()).all(is_blank);
        let (mut first_rows, mut passed) = (Vec::new(), 0);
        for (row, properties) in starting {
            self.note_samples(batch, std::mem::replace(&mut passed, row)..row);
            let skipped = (self.rows + row as u64).saturating_sub(opens.into());
            if skipped > 0 {
                self.warnings
                    .push(self.late_start(batch, row, skipped, &properties));
            }
            for mut cohort in self.grouping.cohorts((properties, batch.shares_rows())) {
                let last = |&signal: &usize| self.last_samples[signal].unwrap_or(first_time);
                let age = |signal| batch.times[row].saturating_sub(last(signal)).max(0);
                cohort.first_ages = cohort.signals.iter().map(age).collect();
                self.started.push(cohort);
                first_rows.push(row);
            }
        }
        if !self.waiting.is_empty() {
            self.note_samples(batch, passed..batch.times.len());
        }
        self.rows += batch.times.len() as u64 - u64::from(opens && batch.times.len() > 1);
        first_rows
    }

    fn note_samples(&mut self, batch: &Batch, rows: Range<usize>) {
        for (signal, last) in self.last_samples.iter_mut().enumerate() {
            let row = rows.clone().rfind(|&row| batch.is_sample(signal, row));
            *last = row.map(|row| batch.stated_time(row)).or(*last);
        }
    }

    fn late_start(&self, batch: &Batch, row: usize, skipped: u64, properties: &[usize]) -> Warning {
        let all = &self.grouping.spec.dag.properties;
        let place = match batch.place(batch.times[row]) {
            place if place.starts_with("time ") => String::new(),
            place => format!(" ({place})"),
        };
        let (whose, which) = match properties.len() == self.grouping.members {
            true => (String::new(), ""),
            false => {
                let names = list(properties.iter().map(|&property| &all[property].name));
                (format!(" for {names}"), " that is needed")
            }
        };
        let text = format!(
            "checking starts at {}{place}{whose}, where every signal{which} has a value: before it, \
             {} had none for {}",
            batch.style.readable(batch.stated_time(row)),
            count(skipped, "row"),
            list(self.lacking(properties))
        );
        Warning::new("late-start", text)
    }

    /// The signals that some of `properties` need, and that have had no sample.
    fn lacking(&self, properties: &[usize]) -> Vec<String> {
        let needed = properties.iter().map(|&it| &self.grouping.reads[it].values);
        let lacking = needed
            .flatten()
            .filter(|&&it| self.last_samples[it].is_none());
        let name = |&signal: &usize| self.grouping.spec.dag.signals[signal].name.clone();
        BTreeSet::from_iter(lacking).into_iter().map(name).collect()
    }

    /// The warnings about late starts since the last call.
    pub fn warnings(&mut self) -> Vec<Warning> {
        std::mem::take(&mut self.warnings)
    }

    /// Each property that has not started, the signals that it lacks, and a warning.
    pub fn unstarted(&self) -> impl Iterator<Item = (usize, Vec<String>, Warning)> {
        self.waiting.iter().map(|&property| {
            let lacking = self.lacking(&[property]);
            let text = format!("nothing is judged, as {}", no_value(&lacking));
            (property, lacking, Warning::new("never-started", text))
        })
    }

    /// Fails if a trace has ended, and no property has started.
    pub fn ensure_started(&self) -> Result<(), Error> {
        let cause = match self.first_time {
            _ if !self.started.is_empty() => return Ok(()),
            Some(_) => no_value(&self.lacking(&self.waiting)),
            None => "the log has no rows".into(),
        };
        Err(Error::with_code(ErrorKind::Content, "bad-log", cause))
    }
}

fn no_value(signals: &[String]) -> String {
    format!("the log has no value for {}", list(signals))
}

impl Grouping {
    fn cohorts(&self, start: Start) -> Vec<Cohort> {
        let remembered = self.remembered.lock();
        let mut remembered = remembered.unwrap_or_else(PoisonError::into_inner);
        if let Some(cohorts) = remembered.get(&start) {
            return cohorts.clone();
        }
        let (mut alike, shares_rows) = (BTreeMap::<_, Vec<usize>>::new(), start.1);
        for &property in &start.0 {
            let own = &self.reads[property];
            // A fault in the functions of the past is one of every property of the cohort.
            let key = ((!shares_rows).then_some(&own.signals), &own.fallible);
            alike.entry(key).or_default().push(property);
        }
        let groups = alike.values().flat_map(|it| it.chunks(MAX_JUDGED_TOGETHER));
        let mut groups = Vec::from_iter(groups);
        groups.sort_unstable();
        let all = Vec::from_iter(0..self.reads.len());
        let cohorts = self.divide(&self.spec.dag, &all, &groups);
        if remembered.len() < MAX_REMEMBERED {
            remembered.insert(start, cohorts.clone());
        }
        cohorts
    }

    /// Makes a cohort of each of `groups` from `dag`, whose properties are those numbered `held`.
    /// Halving the DAG keeps the cost from growing with the square of their number.
    fn divide(&self, dag: &Dag, held: &[usize], groups: &[&[usize]]) -> Vec<Cohort> {
        let mut properties = groups.concat();
        properties.sort_unstable();
        let places = properties.iter().flat_map(|it| held.binary_search(it));
        let mut dag = dag.with_properties(places);
        dag.drop_unused_signals();
        if groups.len() > 1 {
            let (first, second) = groups.split_at(groups.len() / 2);
            let mut cohorts = self.divide(&dag, &properties, first);
            cohorts.extend(self.divide(&dag, &properties, second));
            return cohorts;
        }
        let read = properties.iter().flat_map(|&it| &self.reads[it].signals);
        vec![Cohort {
            spec: Arc::new(self.spec.with_dags(dag.without_past(), dag)),
            signals: BTreeSet::from_iter(read.copied()).into_iter().collect(),
            properties,
            first_ages: Vec::new(),
        }]
    }
}

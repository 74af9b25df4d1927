//! Monitors one trace: the whole log, or one of its groups.

use std::ops::RangeInclusive;
use std::sync::Arc;

use anyhow::Result;
use mstlo_logs::text::{list, quoted};
use mstlo_logs::{Batch, Error, Warning};

use super::printer::{NewTranscript, Printer, Transcript};
use super::refusals::Refusal;
use crate::codes::Level;
use crate::feed::Cohorts;
use crate::shifts;
use crate::spec::Spec;

/// A monitor for each cohort of properties, so that none waits for another's signals.
pub struct Trace {
    spec: Arc<Spec>,
    new_transcript: NewTranscript,
    oldest_open: bool,
    cohorts: Cohorts,
    /// One for each cohort that has started.
    transcripts: Vec<Box<dyn Transcript>>,
    /// From its first row to the time through which it is known.
    extent: Option<RangeInclusive<i64>>,
    /// How many properties have refused no row.
    going_on: usize,
    /// Those that were not told yet.
    messages: Vec<(Level, Warning)>,
}

impl Trace {
    /// A spec that is too large is refused here, before any row comes.
    pub fn new(spec: &Spec, new_transcript: NewTranscript, oldest_open: bool) -> Result<Self> {
        let (spec, properties) = (Arc::new(spec.clone()), spec.dag.properties.len());
        let cohorts = Cohorts::new(&spec, 0..properties);
        for cohort in cohorts.of_complete_rows() {
            new_transcript(&cohort, oldest_open, 0)?;
        }
        Ok(Self {
            spec,
            going_on: properties,
            new_transcript,
            oldest_open,
            cohorts,
            transcripts: Vec::new(),
            extent: None,
            messages: Vec::new(),
        })
    }

    /// A copy of a trace that has had no row.
    pub fn another(&self) -> Self {
        Self {
            spec: self.spec.clone(),
            cohorts: self.cohorts.clone(),
            transcripts: Vec::new(),
            extent: None,
            messages: Vec::new(),
            ..*self
        }
    }

    pub fn extent(&self) -> Option<RangeInclusive<i64>> {
        self.extent.clone()
    }

    fn reach(&mut self, time: i64) {
        let (start, end) = self
            .extent
            .take()
            .map_or((time, time), |it| it.into_inner());
        self.extent = Some(start..=end.max(time));
    }

    /// Takes a batch. It fails once every property has refused a row.
    pub fn add(&mut self, batch: &Batch, printer: &mut Printer<'_>) -> Result<()> {
        let times = batch.times.first().into_iter().chain(batch.times.last());
        times
            .copied()
            .chain(batch.through())
            .for_each(|time| self.reach(time));
        let mut parts = Vec::new();
        self.cohorts.split(batch, |index, cohort, rows| {
            if index == self.transcripts.len() {
                let transcript =
                    (self.new_transcript)(cohort, self.oldest_open, shifts::lead(rows));
                self.transcripts.push(transcript?);
                printer.start(rows.style);
            }
            self.transcripts[index].begin(rows);
            parts.push(rows.clone());
            Ok(())
        })?;
        // The cohorts take turns, so that lines come in the order of time wherever a batch ends.
        let mut steps = Vec::from_iter(parts.iter().enumerate().flat_map(|(cohort, rows)| {
            (rows.times.iter().enumerate()).map(move |(row, &time)| (time, cohort, row))
        }));
        steps.sort();
        let mut refusals = Vec::new();
        for (_, cohort, row) in steps {
            self.transcripts[cohort].step(&parts[cohort], row, printer);
            refusals.extend(self.transcripts[cohort].refusals());
            if !printer.is_open() {
                return Ok(());
            }
        }
        for (transcript, rows) in self.transcripts.iter_mut().zip(&parts) {
            rows.through()
                .inspect(|&time| transcript.advance(time, printer));
        }
        self.take_refusals(refusals)
    }

    /// Makes an error of each cause among `refusals` and those that the transcripts still have. If
    /// no property goes on, it fails with the last.
    fn take_refusals(&mut self, mut refusals: Vec<Refusal>) -> Result<()> {
        refusals.extend(self.transcripts.iter_mut().flat_map(|it| it.refusals()));
        for alike in refusals.chunk_by(|one, other| one.error.marked() == other.error.marked()) {
            let error: &Error = &alike[0].error;
            self.going_on -= alike.len();
            if self.going_on == 0 {
                return Err(error.clone().into());
            }
            let names = list((alike.iter()).map(|it| &self.spec.dag.properties[it.property].name));
            let text = format!("{}; there are no more verdicts of {names}", error.marked());
            (self.messages).push((Level::Error, Warning::new(error.code(), text)));
        }
        Ok(())
    }

    /// Holds the last row through a time that the wall clock has reached.
    pub fn run_on(&mut self, time: i64, printer: &mut Printer<'_>) -> Result<()> {
        self.reach(time);
        for transcript in &mut self.transcripts {
            transcript.advance(time, printer);
            transcript.linger(printer);
        }
        self.take_refusals(Vec::new())
    }

    /// Prints whatever waits for more input.
    pub fn pause(&mut self, printer: &mut Printer<'_>) {
        self.transcripts.iter_mut().for_each(|it| it.pause(printer));
    }

    /// Ends the trace. It fails if no property has started.
    pub fn finish(&mut self, printer: &mut Printer<'_>) -> Result<()> {
        self.cohorts.ensure_started()?;
        for (property, _, warning) in self.cohorts.unstarted() {
            let name = quoted(&self.spec.dag.properties[property].name);
            let text = format!("in {name}, {}", warning.marked());
            (self.messages).push((Level::Warning, Warning::new(warning.code(), text)));
        }
        (self.transcripts.iter_mut()).for_each(|it| it.finish(printer));
        self.take_refusals(Vec::new())
    }

    /// The warnings, and the errors of single properties, since the last call.
    pub fn messages(&mut self) -> Vec<(Level, Warning)> {
        let undefined = self.transcripts.iter_mut().filter_map(|it| it.warning());
        let warnings = self.cohorts.warnings().into_iter().chain(undefined);
        let warnings = warnings.map(|warning| (Level::Warning, warning));
        Vec::from_iter(warnings.chain(self.messages.drain(..)))
    }
}

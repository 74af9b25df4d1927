//! Monitors one trace: the whole log, or one of its groups.

use std::ops::RangeInclusive;

use anyhow::Result;
use mstlo_logs::text::quoted;
use mstlo_logs::{Batch, Warning};

use super::printer::{NewTranscript, Printer, Transcript};
use crate::feed::Cohorts;
use crate::shifts;
use crate::spec::Spec;

/// A monitor for each cohort of properties, so that none waits for another's signals.
pub struct Trace {
    new_transcript: NewTranscript,
    oldest_open: bool,
    cohorts: Cohorts,
    /// One for each cohort that has started.
    transcripts: Vec<Box<dyn Transcript>>,
    /// From its first row to the time through which it is known.
    extent: Option<RangeInclusive<i64>>,
    warnings: Vec<Warning>,
}

impl Trace {
    /// A spec that is too large is refused here, before any row comes.
    pub fn new(spec: &Spec, new_transcript: NewTranscript, oldest_open: bool) -> Result<Self> {
        let cohorts = Cohorts::new(spec);
        for cohort in cohorts.of_complete_rows() {
            new_transcript(&cohort, oldest_open, 0)?;
        }
        Ok(Self {
            new_transcript,
            oldest_open,
            cohorts,
            transcripts: Vec::new(),
            extent: None,
            warnings: Vec::new(),
        })
    }

    /// A copy of a trace that has had no row.
    pub fn another(&self) -> Self {
        Self {
            cohorts: self.cohorts.clone(),
            transcripts: Vec::new(),
            extent: None,
            warnings: Vec::new(),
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
        for (_, cohort, row) in steps {
            self.transcripts[cohort].step(&parts[cohort], row, printer)?;
            if !printer.is_open() {
                return Ok(());
            }
        }
        for (transcript, rows) in self.transcripts.iter_mut().zip(&parts) {
            rows.through()
                .map_or(Ok(()), |time| transcript.advance(time, printer))?;
        }
        Ok(())
    }

    /// Holds the last row through a time that the wall clock has reached.
    pub fn run_on(&mut self, time: i64, printer: &mut Printer<'_>) -> Result<()> {
        self.reach(time);
        self.transcripts.iter_mut().try_for_each(|transcript| {
            transcript.advance(time, printer)?;
            transcript.linger(printer);
            Ok(())
        })
    }

    /// Prints whatever waits for more input.
    pub fn pause(&mut self, printer: &mut Printer<'_>) {
        self.transcripts.iter_mut().for_each(|it| it.pause(printer));
    }

    /// Ends the trace. It fails if no property has started.
    pub fn finish(&mut self, spec: &Spec, printer: &mut Printer<'_>) -> Result<()> {
        self.cohorts.ensure_started()?;
        for (property, _, warning) in self.cohorts.unstarted() {
            let name = quoted(&spec.dag.properties[property].name);
            let text = format!("in {name}, {}", warning.marked());
            self.warnings.push(Warning::new(warning.code(), text));
        }
        self.transcripts
            .iter_mut()
            .try_for_each(|it| it.finish(printer))
    }

    /// The warnings since the last call.
    pub fn warnings(&mut self) -> Vec<Warning> {
        let mut warnings = self.cohorts.warnings();
        warnings.extend(self.transcripts.iter_mut().filter_map(|it| it.warning()));
        warnings.append(&mut self.warnings);
        warnings
    }
}

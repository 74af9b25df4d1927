//! Prints a verdict for each time of a log.

use anyhow::Result;
use mstlo_logs::{Batch, Warning};
use mstlo_runtime::{Rows, Semantics, SemanticsKind};

use super::monitor::Monitor;
use super::printer::{Cells, Printer, Transcript};
use super::refusals::Refusal;
use crate::engines::at_rows;
use crate::feed::Cohort;

pub struct RowTranscript<S: Semantics> {
    monitor: Monitor<S, Rows>,
    oldest_open: bool,
    /// For each property, whether it is answered for the first row alone.
    is_first_row_only: Vec<bool>,
    lead: i64,
}

impl<S: Semantics<Value: Cells>> RowTranscript<S> {
    pub fn boxed(cohort: &Cohort, oldest_open: bool, lead: i64) -> Result<Box<dyn Transcript>> {
        let properties = cohort.spec.dag.properties.iter();
        Ok(Box::new(Self {
            monitor: Monitor::new(cohort, lead)?,
            oldest_open,
            is_first_row_only: properties.map(|it| it.horizon.is_none()).collect(),
            lead,
        }))
    }

    /// The last call's verdicts. Of rows that share a time, only the last has its verdict shown.
    #[inline]
    fn shown(&self) -> impl Iterator<Item = (usize, i64, S::Value)> {
        self.monitor.items.iter().filter_map(|verdict| {
            let (property, time) = (
                self.monitor.property(verdict.property),
                verdict.time.as_nanos(),
            );
            match self.is_first_row_only[property] {
                true => Some((property, time + self.lead, verdict.value)),
                false => (self.monitor.shifts.stated(time) == time).then_some((
                    property,
                    time,
                    verdict.value,
                )),
            }
        })
    }

    #[inline]
    fn print(&self, printer: &mut Printer<'_>) {
        self.shown().for_each(|(property, time, value)| {
            printer.line(self.monitor.cohort.properties[property], [time], value)
        });
    }

    #[inline]
    fn print_update(&mut self, printer: &mut Printer<'_>) {
        self.print(printer);
        if S::KIND != SemanticsKind::Rosi {
            return;
        }
        if !self.oldest_open || self.monitor.shifts.is_empty() {
            self.monitor.open(self.oldest_open);
            return self.print(printer);
        }
        // The oldest open row may be one that is not shown.
        self.monitor.open(false);
        let mut is_printed = vec![false; self.is_first_row_only.len()];
        for (property, time, value) in self.shown() {
            if !std::mem::replace(&mut is_printed[property], true) {
                printer.line(self.monitor.cohort.properties[property], [time], value);
            }
        }
    }
}

impl<S: Semantics<Value: Cells>> Transcript for RowTranscript<S> {
    fn begin(&mut self, batch: &Batch) {
        self.monitor.begin(batch);
    }

    fn step(&mut self, batch: &Batch, row: usize, printer: &mut Printer<'_>) {
        self.monitor.step(batch, row);
        match batch.stated_time(row) == batch.times[row] {
            true => self.print_update(printer),
            false => self.print(printer),
        }
    }

    fn refusals(&mut self) -> Vec<Refusal> {
        std::mem::take(&mut self.monitor.refusals)
    }

    fn warning(&mut self) -> Option<Warning> {
        self.monitor.warning()
    }

    fn advance(&mut self, time: i64, printer: &mut Printer<'_>) {
        self.monitor.advance(time);
        self.print_update(printer);
    }

    fn finish(&mut self, printer: &mut Printer<'_>) {
        self.monitor.finish();
        self.print(printer);
        while let Some(stored) = self.monitor.next_stored() {
            let property = self.monitor.cohort.properties[stored.property];
            let values = at_rows(stored.changes, &stored.times).values;
            for (&time, value) in stored.times.iter().zip(values) {
                if self.monitor.shifts.stated(time) == time {
                    printer.line(property, [time], value);
                }
            }
        }
    }
}

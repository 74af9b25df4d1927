//! Prints spans of one value, joining neighbours until the input pauses.

use std::collections::VecDeque;

use anyhow::Result;
use mstlo_logs::{Batch, SECOND, Warning};
use mstlo_runtime::{Form, Semantics, Span, Spans, Time};

use super::monitor::{Monitor, Stored};
use super::printer::{Cells, Printer, Transcript};
use super::refusals::Refusal;
use crate::feed::Cohort;

pub struct SpanTranscript<S: Semantics>
where
    Spans: Form<S::Value>,
{
    monitor: Monitor<S, Spans>,
    period: Option<Time>,
    /// Every instant that is this long past is decided.
    patience: i64,
    /// For each property, the spans that may yet grow, in time order and at their stated times.
    waiting: Vec<VecDeque<Span<S::Value>>>,
    /// For each property, how far its spans lie before the time that they are about.
    leads: Vec<i64>,
    /// For each property, the span that was printed last.
    printed: Vec<Option<Span<S::Value>>>,
}

impl<S: Semantics<Value: Cells>> SpanTranscript<S>
where
    Spans: Form<S::Value, Item<usize> = Span<S::Value>>,
{
    pub fn boxed(cohort: &Cohort, _: bool, lead: i64) -> Result<Box<dyn Transcript>> {
        let (monitor, spec) = (Monitor::new(cohort, lead)?, &cohort.spec);
        let properties = &spec.dag.properties;
        // Rows may be a quarter further apart than their period.
        let slack = spec.period().map_or(0, |_| spec.nanos(monitor.horizon) / 4);
        Ok(Box::new(Self {
            period: spec.period().map(Time::from_nanos),
            patience: spec.nanos(monitor.horizon).saturating_add(slack),
            printed: vec![None; properties.len()],
            waiting: vec![VecDeque::new(); properties.len()],
            leads: Vec::from_iter(properties.iter().map(|p| p.horizon.map_or(lead, |_| 0))),
            monitor,
        }))
    }

    /// Takes the last call's spans, and prints those that cannot grow any more.
    #[inline]
    fn take(&mut self, now: i64, printer: &mut Printer<'_>) {
        for index in 0..self.monitor.items.len() {
            let span = self.monitor.items[index];
            let property = self.monitor.property(span.property);
            let [start, end] = [span.start, span.end].map(|time| match self.leads[property] {
                0 => self.monitor.shifts.stated(time.as_nanos()),
                lead => time.as_nanos() + lead,
            });
            self.join(property, start, end, span.value);
            self.print_before(property, now.saturating_sub(self.patience), printer);
        }
    }

    fn join(&mut self, property: usize, start: i64, end: i64, value: S::Value) {
        let [start, end] = [start, end].map(Time::from_nanos);
        let span = Span {
            property: self.monitor.cohort.properties[property],
            start,
            end,
            value,
        };
        let waiting = &mut self.waiting[property];
        let mut place = waiting.partition_point(|other| (other.start, other.end) <= (start, end));
        if place > 0 && waiting[place - 1].absorb(&span, self.period) {
            place -= 1;
        } else {
            waiting.insert(place, span);
        }
        if let Some(&next) = waiting.get(place + 1)
            && waiting[place].absorb(&next, self.period)
        {
            waiting.remove(place + 1);
        }
    }

    /// Prints each span that the next one follows by `time`.
    fn print_before(&mut self, property: usize, time: i64, printer: &mut Printer<'_>) {
        let waiting = &mut self.waiting[property];
        while waiting
            .get(1)
            .is_some_and(|next| next.start.as_nanos() <= time)
        {
            self.printed[property] = waiting.pop_front().inspect(|span| print(span, printer));
        }
    }

    fn print_all(&mut self, property: usize, printer: &mut Printer<'_>) {
        for span in self.waiting[property].drain(..) {
            print(self.printed[property].insert(span), printer);
        }
    }

    fn print_stored(&mut self, stored: Stored<S::Value>, printer: &mut Printer<'_>) {
        let (property, changes) = (stored.property, stored.changes);
        let starts = changes.starts.as_ref().unwrap_or(&stored.times);
        for (index, (&start, &value)) in starts.iter().zip(&changes.values).enumerate() {
            let end = match (self.period, starts.get(index + 1)) {
                (Some(period), _) => start.saturating_add(period.as_nanos()),
                (None, next) => next.copied().unwrap_or(stored.frontier.saturating_add(1)),
            };
            let [start, end] = [start, end].map(|time| self.monitor.shifts.stated(time));
            self.join(property, start, end, value);
            self.print_before(property, i64::MAX, printer);
        }
    }
}

fn print(span: &Span<impl Cells>, printer: &mut Printer<'_>) {
    printer.line(
        span.property,
        [span.start, span.end].map(Time::as_nanos),
        span.value,
    );
}

impl<S: Semantics<Value: Cells>> Transcript for SpanTranscript<S>
where
    Spans: Form<S::Value, Item<usize> = Span<S::Value>>,
{
    fn begin(&mut self, batch: &Batch) {
        self.monitor.begin(batch);
    }

    fn step(&mut self, batch: &Batch, row: usize, printer: &mut Printer<'_>) {
        self.monitor.step(batch, row);
        self.take(batch.times[row], printer);
    }

    fn refusals(&mut self) -> Vec<Refusal> {
        std::mem::take(&mut self.monitor.refusals)
    }

    fn warning(&mut self) -> Option<Warning> {
        self.monitor.warning()
    }

    fn advance(&mut self, time: i64, printer: &mut Printer<'_>) {
        self.monitor.advance(time);
        self.take(time, printer);
    }

    fn pause(&mut self, printer: &mut Printer<'_>) {
        (0..self.waiting.len()).for_each(|property| self.print_all(property, printer));
    }

    fn linger(&mut self, printer: &mut Printer<'_>) {
        for property in 0..self.waiting.len() {
            let (last, period) = (self.printed[property], self.period);
            let is_news = |span: &Span<S::Value>| {
                span.end.as_nanos().saturating_sub(span.start.as_nanos()) >= SECOND
                    || !last.is_some_and(|mut last| last.absorb(span, period))
            };
            if self.waiting[property].iter().any(is_news) {
                self.print_all(property, printer);
            }
        }
    }

    fn finish(&mut self, printer: &mut Printer<'_>) {
        self.monitor.finish();
        self.take(i64::MIN, printer);
        self.pause(printer);
        while let Some(stored) = self.monitor.next_stored() {
            self.print_stored(stored, printer);
            self.pause(printer);
        }
    }
}

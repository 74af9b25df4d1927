//! Finds when a failure in a block became known, which only an eager monitor can tell.

use std::collections::VecDeque;
use std::ops::Range;

use anyhow::{Context, Result};
use mstlo_logs::Batch;
use mstlo_runtime::interpreter::build_as;
use mstlo_runtime::row_engine::RowEngine;
use mstlo_runtime::{EagerQualitative, Span, Spans, Time};
use mstlo_spec::dag::Reach;

use super::route::{FormulaSet, Route};
use super::timeline::{Timeline, overlap};
use crate::engines::DISAGREEMENT;

/// A monitor of one formula, which skips the rows between the failures that it is asked about.
pub struct Replay<'a> {
    route: &'a Route,
    part: &'a FormulaSet,
    /// The formula's index in the part.
    property: usize,
    params: &'a [f64],
    rows: &'a Batch,
    timeline: &'a Timeline,
    monitor: Option<Box<dyn RowEngine<bool, Spans>>>,
    next_row: usize,
    /// False ticks and when they were found, in that order.
    found: VecDeque<(Range<i64>, i64)>,
    spans: Vec<Span<bool>>,
    values: Vec<f64>,
}

impl<'a> Replay<'a> {
    pub fn new(
        route: &'a Route,
        part: &'a FormulaSet,
        property: usize,
        params: &'a [f64],
        rows: &'a Batch,
        timeline: &'a Timeline,
    ) -> Self {
        Self {
            route,
            part,
            property,
            params,
            rows,
            timeline,
            monitor: None,
            next_row: 0,
            found: VecDeque::new(),
            spans: Vec::new(),
            values: Vec::new(),
        }
    }

    fn reach(&self) -> Reach {
        let bounded = self.route.bounded.as_ref();
        bounded.expect("blocks have formulas").reaches[self.property]
    }

    /// The stated time of the input that first showed one of some ticks to be false. They come
    /// after any that were asked about.
    pub fn known_at(&mut self, ticks: Range<i64>) -> Result<i64> {
        let point = self.first_point_showing(ticks)?;
        let end = self.rows.times[self.rows.times.len() - 1];
        Ok(self.timeline.next_row(point, &mut 0).unwrap_or(end))
    }

    fn first_point_showing(&mut self, ticks: Range<i64>) -> Result<i64> {
        let (reach, axis) = (self.reach(), self.timeline.axis_at(&self.rows.times));
        if reach.ahead == 0 {
            return Ok(self.rows.times[axis.rank(ticks.start, 0)]);
        }
        let first_needed = match reach.unbounded_behind {
            true => 0,
            false => axis.holding(ticks.start.saturating_sub(reach.behind), 0),
        };
        if self.monitor.is_none() || first_needed > self.next_row {
            self.restart(first_needed)?;
        }
        while self
            .found
            .front()
            .is_some_and(|(found, _)| found.end <= ticks.start)
        {
            self.found.pop_front();
        }
        let mut searched = 0;
        loop {
            let mut news = self.found.range(searched..);
            if let Some(&(_, now)) = news.find(|(found, _)| !overlap(found, &ticks).is_empty()) {
                return Ok(now);
            }
            searched = self.found.len();
            self.step(ticks.start)?;
        }
    }

    fn restart(&mut self, row: usize) -> Result<()> {
        self.next_row = row;
        self.found.clear();
        match &mut self.monitor {
            Some(monitor) => monitor.reset(),
            None => {
                let root = self.part.dag.properties[self.property].root;
                let dag = self.part.dag.with_roots(&[root]);
                self.monitor = Some(build_as::<EagerQualitative, Spans>(&dag, usize::MAX)?);
            }
        }
        Ok(())
    }

    /// Takes the next row, and notes what it shows to be false from `first_tick` on.
    fn step(&mut self, first_tick: i64) -> Result<()> {
        let (row, width) = (self.next_row, self.part.dag.signals.len());
        let now = *self.rows.times.get(row).context(DISAGREEMENT)?;
        let monitor = self.monitor.as_mut().expect("it was started");
        // Few rows are replayed, so the block is not worth turning into rows.
        self.values.clear();
        self.values
            .extend((0..width).map(|signal| self.rows.column(signal)[row]));
        self.spans.clear();
        monitor.step(
            Time::from_nanos(now),
            &self.values,
            self.params,
            &mut self.spans,
        )?;
        self.next_row += 1;
        let rows_only = self.route.formulas[self.part.formulas[self.property]].rows_only;
        for span in self.spans.iter().filter(|span| !span.value) {
            let mut ticks = self
                .timeline
                .ticks(span.start.as_nanos(), span.end.as_nanos());
            if rows_only {
                match self.timeline.rows(&ticks, 0) {
                    rows if rows.is_empty() => continue,
                    rows => ticks = self.timeline.extent(&rows),
                }
            }
            if ticks.end > first_tick {
                self.found.push_back((ticks, now));
            }
        }
        Ok(())
    }
}

//! Finds when a failure in a block became known, which only an eager monitor can tell.

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use anyhow::{Context, Result};
use mstlo_logs::Batch;
use mstlo_runtime::interpreter::build_as;
use mstlo_runtime::row_engine::RowEngine;
use mstlo_runtime::{EagerQualitative, Span, Spans, Time};
use mstlo_spec::dag::{Dag, Reach};

use super::timeline::{Timeline, overlap};
use crate::engines::DISAGREEMENT;

type Monitor = Box<dyn RowEngine<bool, Spans>>;

/// Keeps a formula's monitor from one replay to the next, as building one costs more than most do.
pub struct SpareMonitor {
    dag: Arc<Dag>,
    property: usize,
    idle: Mutex<Option<Monitor>>,
}

impl SpareMonitor {
    pub fn new(dag: &Arc<Dag>, property: usize) -> Self {
        Self {
            dag: dag.clone(),
            property,
            idle: Mutex::default(),
        }
    }

    fn idle(&self) -> MutexGuard<'_, Option<Monitor>> {
        self.idle.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// A monitor that has had no row.
    fn take(&self) -> Result<Monitor> {
        let idle = self.idle().take();
        if let Some(mut monitor) = idle {
            monitor.reset();
            return Ok(monitor);
        }
        let dag = (self.dag).with_roots(&[self.dag.properties[self.property].root]);
        Ok(build_as::<EagerQualitative, Spans>(&dag, usize::MAX)?)
    }
}

/// A monitor of one formula, which skips the rows between the failures that it is asked about.
pub struct Replay<'a> {
    spare: &'a SpareMonitor,
    reach: Reach,
    rows_only: bool,
    params: &'a [f64],
    rows: &'a Batch,
    timeline: &'a Timeline,
    /// The time at which the trace ends, if it has no more rows than these.
    frontier: Option<i64>,
    monitor: Option<Monitor>,
    next_row: usize,
    /// False ticks and when they were found, in that order.
    found: VecDeque<(Range<i64>, i64)>,
    spans: Vec<Span<bool>>,
    values: Vec<f64>,
}

impl<'a> Replay<'a> {
    pub fn new(
        spare: &'a SpareMonitor,
        reach: Reach,
        rows_only: bool,
        params: &'a [f64],
        (rows, timeline): (&'a Batch, &'a Timeline),
        frontier: Option<i64>,
    ) -> Self {
        Self {
            spare,
            reach,
            rows_only,
            params,
            rows,
            timeline,
            frontier,
            monitor: None,
            next_row: 0,
            found: VecDeque::new(),
            spans: Vec::new(),
            values: Vec::new(),
        }
    }

    /// The stated time of the input that first showed one of some ticks to be false. They come
    /// after any that were asked about.
    pub fn known_at(&mut self, ticks: Range<i64>) -> Result<i64> {
        let Some(point) = self.first_point_showing(ticks)? else {
            return self.frontier.context(DISAGREEMENT);
        };
        let end = self.rows.times[self.rows.times.len() - 1];
        let row = self.timeline.next_row(point, &mut 0);
        Ok(row.or(self.frontier).unwrap_or(end))
    }

    /// `None` if no point here shows it.
    fn first_point_showing(&mut self, ticks: Range<i64>) -> Result<Option<i64>> {
        let axis = self.timeline.axis_at(&self.rows.times);
        if self.reach.ahead == 0 {
            return Ok(self.rows.times.get(axis.rank(ticks.start, 0)).copied());
        }
        let first_needed = match self.reach.history() {
            None => 0,
            Some(behind) => axis.holding(ticks.start.saturating_sub(behind), 0),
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
            let shown = news.find(|(found, _)| !overlap(found, &ticks).is_empty());
            if shown.is_some() || self.next_row == self.rows.times.len() {
                return Ok(shown.map(|&(_, now)| now));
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
            None => self.monitor = Some(self.spare.take()?),
        }
        Ok(())
    }

    /// Takes the next row, and notes what it shows to be false from `first_tick` on.
    fn step(&mut self, first_tick: i64) -> Result<()> {
        let (row, width) = (self.next_row, self.spare.dag.signals.len());
        let now = self.rows.times[row];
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
        for span in self.spans.iter().filter(|span| !span.value) {
            let mut ticks = self
                .timeline
                .ticks(span.start.as_nanos(), span.end.as_nanos());
            if self.rows_only {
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

impl Drop for Replay<'_> {
    fn drop(&mut self) {
        if let Some(monitor) = self.monitor.take() {
            *self.spare.idle() = Some(monitor);
        }
    }
}

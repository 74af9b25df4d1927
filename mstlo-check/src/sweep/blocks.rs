//! Evaluates a log by the column path, which is many times faster than a stream.
//!
//! Blocks overlap by what the formulas look at, so each instant has the value that it has in the
//! whole log. The last block gives the [bounds](super::bounds) of the instants that are still open.

use std::ops::Range;
use std::sync::Arc;

use anyhow::Result;
use mstlo_logs::Batch;
use mstlo_spec::dag::Reach;

use super::bounds::ends_of;
use super::pieces::Pieces;
use super::replay::Replay;
use super::route::{Bounded, Pace, Params, Route, Stage};
use super::sink::{Points, Sink};
use super::stream::Stream;
use super::timeline::{Timeline, overlap};
use super::values::Values;

/// At the end of a log, so few rows are not worth a block of their own.
const FEW_ROWS: usize = 64;
/// The most numbers, in and out, that blocks may overlap by; past that, a stream takes less memory.
const MAX_KEPT_NUMBERS: usize = 2 << 20;

/// The rows that wait to be evaluated, after those that they look back at.
pub struct Blocks {
    route: Arc<Route>,
    /// The moments between them are here too, but not in the timeline.
    rows: Batch,
    timeline: Timeline,
    /// How many rows the last block left.
    kept: usize,
    /// For each formula, the first tick that was not handed on.
    settled: Vec<i64>,
    /// The spec's variables, and the carried values once rows were dropped.
    params: Params,
    is_resumed: bool,
}

impl Blocks {
    /// `None` if the route has no use for them.
    pub fn new(route: &Arc<Route>) -> Option<Self> {
        let bounded = route.bounded.as_ref()?;
        (route.pace != Pace::Live).then(|| Self {
            route: route.clone(),
            rows: Batch::default(),
            timeline: Timeline::new(route.period),
            kept: 0,
            settled: vec![i64::MIN; bounded.reaches.len()],
            params: Params::new(&route.params),
            is_resumed: false,
        })
    }

    fn bounded(&self) -> &Bounded {
        self.route.bounded.as_ref().expect("blocks have formulas")
    }

    fn stage(&self) -> &Stage {
        let Bounded { fresh, resumed, .. } = self.bounded();
        resumed
            .as_ref()
            .filter(|_| self.is_resumed)
            .unwrap_or(fresh)
    }

    /// Takes more rows. `false` means that a stream must take over.
    pub fn add(&mut self, points: Points<'_>, sink: &mut dyn Sink) -> Result<bool> {
        self.rows.append(points.values);
        self.timeline.add(points.rows);
        let block_rows = self.route.block_rows();
        let enough = match self.route.pace {
            #[cfg(test)]
            Pace::Blocks(_) | Pace::OneBlock(_) => self.kept + block_rows,
            _ => block_rows.max(4 * self.kept),
        };
        if self.rows.times.len() < enough {
            return Ok(true);
        }
        let is_sound = self.evaluate(sink)?;
        Ok(match self.route.pace {
            #[cfg(test)]
            Pace::OneBlock(_) => false,
            _ => is_sound && self.kept * self.bounded().numbers_per_row <= MAX_KEPT_NUMBERS,
        })
    }

    /// Evaluates a short block, as the log has no more rows.
    pub fn flush(&mut self, sink: &mut dyn Sink) -> Result<()> {
        if self.rows.times.len() > self.kept + FEW_ROWS {
            self.evaluate(sink)?;
        }
        Ok(())
    }

    /// A stream that has taken the rows that are here, and goes on from them. They hold `through`
    /// a time.
    pub fn into_stream(self, through: i64, sink: &mut dyn Sink) -> Result<Stream> {
        let mut stream = Stream::new(&self.route, &self.stage().part, self.params.clone())?;
        stream.skip_until(&self.settled);
        stream.resume(self.timeline, &self.rows, through, sink)?;
        Ok(stream)
    }

    /// Hands on the instants that are final, and drops the rows that no other needs.
    /// `false` means that a row is at fault. The stream refuses it too, and names its line.
    fn evaluate(&mut self, sink: &mut dyn Sink) -> Result<bool> {
        let (bounded, stage, rows) = (self.bounded(), self.stage(), &self.rows);
        let axis = self.timeline.axis_at(&rows.times);
        let Some(values) = Values::new(&stage.bulk, &self.params, rows, axis, bounded.has_margins)
        else {
            return Ok(false);
        };
        let last = axis.tick(rows.times.len() - 1);
        let first_open =
            |reach: Reach| axis.tick(axis.holding(last.saturating_sub(reach.ahead), 0));
        let mut settled = self.settled.clone();
        for (formula, &reach) in bounded.reaches.iter().enumerate() {
            let end = first_open(reach);
            if let Some(column) = stage.columns[formula]
                && let Some(pieces) = self.pieces(formula, end, &values, None, sink)
            {
                pieces.hand_on_final(column, sink)?;
            }
            settled[formula] = settled[formula].max(end);
        }

        let reach = (bounded.reaches.iter().copied()).fold(Reach::default(), Reach::union);
        // A carried value counts as known from the start, so it must have been known by the cut.
        let overlap = match bounded.seams[..] {
            [] => reach.behind,
            _ => reach.behind + reach.ahead,
        };
        let dropped = axis.holding(first_open(reach).saturating_sub(overlap), 0);
        if dropped > 0 {
            let (mut params, first) = (Params::new(&self.route.params), axis.tick(dropped));
            let first_carried = stage.columns.iter().flatten().count();
            for (property, seam) in (first_carried..).zip(&bounded.seams) {
                params.push(values.at(property, first + seam - 1)?);
            }
            (self.params, self.is_resumed) = (params, true);
            self.rows.drop_first(dropped);
            self.timeline
                .drop_first(self.timeline.axis().rank(first, 0));
        }
        (self.settled, self.kept) = (settled, self.rows.times.len());
        Ok(true)
    }

    /// Hands on all other instants of a trace whose `last` tick is at the time `frontier`.
    /// `false` means that a stream must do so, as a row is at fault.
    pub fn finish(&self, last: i64, frontier: i64, sink: &mut dyn Sink) -> Result<bool> {
        let (bounded, truncates) = (self.bounded(), self.route.truncates);
        let mut rows = self.rows.clone();
        match rows.times.last() {
            None => return Ok(true),
            Some(&time) if time < frontier => rows.repeat_last(frontier),
            Some(_) => {}
        }
        let (evaluator, axis) = (&self.stage().last, self.timeline.axis_at(&rows.times));
        let Some(values) = Values::new(evaluator, &self.params, &rows, axis, bounded.has_margins)
        else {
            return Ok(false);
        };
        let end = last.saturating_add(1);
        for (formula, reach) in bounded.reaches.iter().enumerate() {
            let first_open = end.saturating_sub(if truncates { 0 } else { reach.ahead });
            if let Some(pieces) = self.pieces(formula, end, &values, Some(frontier), sink) {
                pieces.hand_on_last(ends_of(formula, truncates), first_open, sink)?;
            }
        }
        Ok(true)
    }

    /// The wanted ticks of a formula before `end` that were not handed on, if there are any.
    /// `frontier` is the time at which the trace ends, if it does.
    fn pieces<'a>(
        &'a self,
        formula: usize,
        end: i64,
        values: &'a Values<'a>,
        frontier: Option<i64>,
        sink: &dyn Sink,
    ) -> Option<Pieces<'a>> {
        let (stage, timeline) = (self.stage(), &self.timeline);
        let index = stage.part.formulas[formula];
        let (wanted, rows_only) = (
            &self.route.formulas[index].ticks,
            self.route.formulas[index].rows_only,
        );
        let mut ticks: Range<i64> = overlap(&timeline.place(wanted), &(self.settled[formula]..end));
        if rows_only {
            // A block may start at a moment that is no row.
            ticks.start = timeline.first_row_in(&ticks)?;
        }
        (!ticks.is_empty() && sink.wants_more(index)).then(|| Pieces {
            index,
            detail: self.route.details[index],
            rows_only,
            ticks,
            values,
            timeline,
            replay: Replay::new(
                &stage.monitors[formula],
                self.bounded().reaches[formula],
                rows_only,
                &self.params.truths,
                (&self.rows, timeline),
                frontier,
            ),
        })
    }
}

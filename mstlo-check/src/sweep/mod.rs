//! Evaluates formulas at every instant of a log, and hands on their values in time order.
//!
//! A log goes through the column path in blocks. A stream takes a live log, windows that are too
//! long for blocks, and formulas that look ahead without bound from the first row alone. Other
//! formulas that look ahead without bound have a way of their own.

mod atoms;
mod blocks;
mod bounds;
mod carry;
mod conditions;
mod pieces;
mod replay;
mod route;
mod runs;
mod series;
mod sink;
mod stream;
mod stretches;
mod timeline;
mod truths;
mod unbounded;
mod values;

use std::sync::Arc;

use anyhow::Result;
use mstlo_logs::Batch;

use self::blocks::Blocks;
use self::stream::Stream;
use self::timeline::Timeline;
use self::unbounded::Unbounded;
pub use conditions::Conditions;
pub use route::{Pace, Route, lenient};
pub use sink::{ALWAYS, Detail, FIRST_TICK, Formula, Piece, Points, Sink};
pub use stretches::replace_from;

/// One pass over one trace.
pub struct Sweep {
    route: Arc<Route>,
    /// While they last, they stand in for the stream of the bounded formulas.
    blocks: Option<Blocks>,
    streams: Vec<Stream>,
    unbounded: Option<Unbounded>,
    rows: i64,
    /// The time through which the trace is known.
    frontier: i64,
}

impl Sweep {
    pub fn new(route: &Arc<Route>) -> Result<Self> {
        let blocks = Blocks::new(route);
        let bounded = route.bounded.as_ref().filter(|_| blocks.is_none());
        let parts = bounded.map(|part| &part.fresh.part).into_iter();
        let streams = parts
            .chain(&route.first_row)
            .map(|part| Stream::start(route, part));
        let (timeline, is_live) = (Timeline::new(route.period), route.pace == Pace::Live);
        let unbounded = route.unbounded.as_ref();
        Ok(Self {
            route: route.clone(),
            blocks,
            streams: streams.collect::<Result<_>>()?,
            unbounded: unbounded.map(|plan| Unbounded::new(plan, timeline, is_live)),
            rows: 0,
            frontier: 0,
        })
    }

    /// The last tick that is known.
    pub fn last_tick(&self) -> i64 {
        self.route.period.map_or(self.frontier, |_| self.rows - 1)
    }

    /// Takes the rows of a batch, of which there are some.
    pub fn add(&mut self, batch: &Batch, sink: &mut dyn Sink) -> Result<()> {
        let points = Points {
            values: batch,
            rows: batch,
            through: batch.times[batch.times.len() - 1],
        };
        self.add_points(points, sink)
    }

    /// Takes rows, moments between rows, or both.
    pub fn add_points(&mut self, points: Points<'_>, sink: &mut dyn Sink) -> Result<()> {
        self.rows += points.rows.times.len() as i64;
        self.frontier = points.through;
        for stream in &mut self.streams {
            stream.add(points, sink)?;
        }
        if let Some(blocks) = &mut self.blocks
            && !blocks.add(points, sink)?
        {
            self.leave_blocks(sink)?;
        }
        (self.unbounded.as_mut()).map_or(Ok(()), |rest| rest.add(points, sink))
    }

    /// Holds the last row through `time`. Unless the log is live, only the last such time counts,
    /// so that no result depends on where batches end.
    pub fn advance(&mut self, time: i64, sink: &mut dyn Sink) -> Result<()> {
        // With a period, only rows move time.
        if self.route.period.is_some() || time < self.frontier {
            return Ok(());
        }
        self.frontier = time;
        if self.route.pace == Pace::Live {
            (self.streams.iter_mut()).try_for_each(|stream| stream.advance(time, sink))?;
            (self.unbounded.iter_mut()).for_each(|rest| rest.advance(time, sink));
        }
        Ok(())
    }

    /// Hands on what blocks can still tell. The log has no more rows.
    pub fn flush(&mut self, sink: &mut dyn Sink) -> Result<()> {
        self.blocks.as_mut().map_or(Ok(()), |rest| rest.flush(sink))
    }

    /// Hands on all other instants, decided or not.
    pub fn finish(mut self, sink: &mut dyn Sink) -> Result<()> {
        self.flush(sink)?;
        let last = self.last_tick();
        if let Some(blocks) = &self.blocks
            && !blocks.finish(last, self.frontier, sink)?
        {
            self.leave_blocks(sink)?;
        }
        for mut stream in self.streams {
            stream.advance(self.frontier, sink)?;
            stream.finish(self.route.truncates, last.saturating_add(1), sink)?;
        }
        (self.unbounded).map_or(Ok(()), |rest| rest.finish(last, self.frontier, sink))
    }

    fn leave_blocks(&mut self, sink: &mut dyn Sink) -> Result<()> {
        if let Some(blocks) = self.blocks.take() {
            self.streams.push(blocks.into_stream(self.frontier, sink)?);
        }
        Ok(())
    }
}

//! Evaluates the bulk of a log by the column path, which is many times faster than a stream.
//!
//! Blocks overlap by what the formulas look at, so each instant has the value that it has in the
//! whole log.

use std::sync::Arc;

use anyhow::Result;
use mstlo_logs::Batch;
use mstlo_runtime::columns::Changes;
use mstlo_spec::dag::Reach;

use super::piece::{Points, Sink};
use super::replay::Replay;
use super::route::{Bounded, FormulaSet, Pace, Route};
use super::stream::{Params, Stream};
use super::timeline::Timeline;
use super::values::Values;
use crate::engines::{Level, input};

/// The numbers, in and out, of a block that stays in the processor's cache.
const BLOCK_NUMBERS: usize = 64 << 10;
/// A block of fewer rows costs more to set up than to compute.
const MIN_BLOCK_ROWS: usize = 4 << 10;
/// A stream is as quick for so few rows.
const FEW_ROWS: usize = 64;
/// The most numbers that blocks may overlap by; past that, a stream takes less memory.
const MAX_KEPT_NUMBERS: usize = 512 << 10;

/// The rows that wait to be evaluated, after those that they look back at.
pub struct Blocks {
    route: Arc<Route>,
    /// The moments between them are here too, but not in the timeline.
    rows: Batch,
    timeline: Timeline,
    /// How many rows the last block left.
    kept: usize,
    /// The first tick that was not handed on.
    settled: i64,
    /// The spec's variables, and the carried values once rows were dropped.
    params: Params,
    is_resumed: bool,
}

fn bounded(route: &Route) -> &Bounded {
    route.bounded.as_ref().expect("blocks have formulas")
}

impl Blocks {
    /// `None` if the route has no use for them.
    pub fn new(route: &Arc<Route>) -> Option<Self> {
        (route.bounded.is_some() && route.pace != Pace::Live).then(|| Self {
            route: route.clone(),
            rows: Batch::default(),
            timeline: Timeline::new(route.period),
            kept: 0,
            settled: i64::MIN,
            params: Params::new(&route.params),
            is_resumed: false,
        })
    }

    /// Takes more rows. `false` means that a stream must take over.
    pub fn add(&mut self, points: Points<'_>, sink: &mut impl Sink) -> Result<bool> {
        self.rows.append(points.values);
        self.timeline.add(points.rows);
        let Bounded {
            fresh, has_margins, ..
        } = bounded(&self.route);
        let outputs = fresh.formulas.len() / if *has_margins { 1 } else { 8 };
        let numbers_per_row = 2 + fresh.dag.signals.len() + outputs;
        let enough = match self.route.pace {
            #[cfg(test)]
            Pace::Blocks(rows) => self.kept + rows,
            _ => (BLOCK_NUMBERS / numbers_per_row)
                .max(MIN_BLOCK_ROWS)
                .max(3 * self.kept),
        };
        if self.rows.times.len() < enough {
            return Ok(true);
        }
        Ok(self.evaluate(sink)? && self.kept * numbers_per_row <= MAX_KEPT_NUMBERS)
    }

    /// Evaluates a last, short block, if that saves a stream much.
    pub fn flush(&mut self, sink: &mut impl Sink) -> Result<()> {
        if self.rows.times.len() > self.kept + FEW_ROWS {
            self.evaluate(sink)?;
        }
        Ok(())
    }

    /// A stream that has taken the rows that are here, and goes on from them. They hold `through`
    /// a time.
    pub fn into_stream(self, through: i64, sink: &mut impl Sink) -> Result<Stream> {
        let mut stream = Stream::new(&self.route, self.part(), self.params.clone())?;
        stream.resume(self.timeline, self.settled, &self.rows, through, sink)?;
        Ok(stream)
    }

    fn part(&self) -> &FormulaSet {
        let Bounded { fresh, resumed, .. } = bounded(&self.route);
        if self.is_resumed { resumed } else { fresh }
    }

    /// Hands on the instants that are final, and drops the rows that no other needs.
    /// `false` means that a row is at fault. The stream refuses it too, and names its line.
    fn evaluate(&mut self, sink: &mut impl Sink) -> Result<bool> {
        let Some(mut values) = self.values() else {
            return Ok(false);
        };
        if self.route.has_moments {
            values
                .iter_mut()
                .for_each(|it| it.place_at(&self.rows.times));
        }
        let (bounded, axis) = (
            bounded(&self.route),
            self.timeline.axis_at(&self.rows.times),
        );
        let carried = values.split_off(bounded.reaches.len());
        let reach = bounded
            .reaches
            .iter()
            .copied()
            .fold(Reach::default(), Reach::union);
        let Reach { ahead, behind, .. } = reach;
        let last = axis.tick(self.rows.times.len() - 1);
        let cut = axis.tick(axis.holding(last.saturating_sub(ahead), 0));
        let ticks = self.settled.max(axis.tick(0))..cut;
        let part = self.part();
        for (property, (values, &index)) in values.into_iter().zip(&part.formulas).enumerate() {
            let (rows, timeline) = (&self.rows, &self.timeline);
            let params = &self.params.truths;
            let mut replay = Replay::new(&self.route, part, property, params, rows, timeline);
            let known_at = |ticks| replay.known_at(ticks);
            values.report(&self.route, index, timeline, ticks.clone(), sink, known_at)?;
        }
        self.settled = self.settled.max(cut);

        // A carried value counts as known from the start, so it must have been known by the cut.
        let overlap = if carried.is_empty() {
            behind
        } else {
            behind + ahead
        };
        let dropped = axis.holding(cut.saturating_sub(overlap), 0);
        if dropped > 0 {
            let seams = bounded.seams.iter().map(|seam| axis.tick(dropped) + seam);
            self.params = Params::new(&self.route.params);
            for (values, seam) in carried.iter().zip(seams) {
                self.params.push(values.at(&self.timeline, seam - 1));
            }
            self.is_resumed = true;
            let passed = self.timeline.axis().rank(axis.tick(dropped), 0);
            self.rows.drop_first(dropped);
            self.timeline.drop_first(passed);
        }
        self.kept = self.rows.times.len();
        Ok(true)
    }

    /// The values of the formulas, and then of the carried operators.
    fn values(&self) -> Option<Vec<Values>> {
        let bounded = bounded(&self.route);
        let evaluator = &bounded.evaluators[usize::from(self.is_resumed)];
        let given = |params| input(evaluator.dag(), &self.rows, params);
        let holds = || bool::changes(evaluator, &given(&self.params.truths)).ok();
        if !bounded.has_margins {
            return Some(Vec::from_iter(
                holds()?.into_iter().map(|holds| Values::new(holds, None)),
            ));
        }
        let margins = f64::changes(evaluator, &given(&self.params.margins)).ok()?;
        let holds = margins
            .iter()
            .map(signs)
            .collect::<Option<_>>()
            .or_else(holds)?;
        let pairs = holds.into_iter().zip(margins);
        Some(Vec::from_iter(
            pairs.map(|(holds, margins)| Values::new(holds, Some(margins))),
        ))
    }
}

/// A margin other than 0 tells the verdict. That saves evaluating a second time, which between
/// rows costs as much again.
fn signs(margins: &Changes<f64>) -> Option<Changes<bool>> {
    let starts = margins.starts.as_ref()?;
    let has_zero = margins
        .values
        .iter()
        .fold(false, |any, &margin| any | (margin == 0.0));
    (!has_zero).then(|| Changes {
        starts: Some(starts.clone()),
        values: margins.values.iter().map(|&margin| margin > 0.0).collect(),
    })
}

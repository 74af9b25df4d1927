//! Evaluates with monitors. It joins eager verdicts, which come in any order, with margins, which
//! come late. A verdict is never taken from a margin's sign.
//!
//! Verdicts come row by row, as only that tells when each became known. With a period, margins come
//! in blocks of rows, unless the log is live.

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::Arc;

use anyhow::{Result, ensure};
use mstlo_logs::Batch;
use mstlo_runtime::interpreter::build_as;
use mstlo_runtime::row_engine::{Arrays, GivenColumns, RowEngine};
use mstlo_runtime::{
    EagerQualitative, InstructionSet, IntervalSpans, RobustnessInterval, Rosi, Span, Spans, Time,
};

use mstlo_spec::dag::Dag;

use super::route::{FormulaSet, Pace, Params, Route};
use super::sink::{Detail, Points, Sink};
use super::timeline::{Timeline, overlap};
use crate::engines::{DISAGREEMENT, refusal};

/// The most rows of one block.
const BLOCK_ROWS: usize = 1024;

/// The monitors of some formulas.
pub struct Stream {
    verdicts: Box<dyn RowEngine<bool, Spans>>,
    margins: Box<dyn RowEngine<RobustnessInterval, IntervalSpans>>,
    params: Params,
    timeline: Timeline,
    queues: Vec<FormulaQueue>,
    /// Its formulas look ahead without bound.
    is_unbounded: bool,
    has_started: bool,
    frontier: i64,
    new_verdicts: Vec<Span<bool>>,
    new_margins: Vec<Span<RobustnessInterval>>,
    /// The margins of the newest block; `None` if it takes no blocks.
    block: Option<Arrays<RobustnessInterval>>,
    dag: Arc<Dag>,
    /// With a period, the tick of the next row.
    next_tick: i64,
}

/// One formula's instants on their way to the sink.
struct FormulaQueue {
    index: usize,
    /// The ticks that are wanted and still to be handed on.
    ticks: Range<i64>,
    /// Blocks have handed on those before it.
    first_tick: i64,
    rows_only: bool,
    is_live: bool,
    detail: Detail,
    /// How many rows of the timeline are before those ticks, at least.
    row: usize,
    /// In time order.
    decided: VecDeque<Decided>,
    /// The last tick that was handed on is in a failure that had its alarm.
    ends_alarmed: bool,
    /// It is wanted at the first row, which waits on an operator without a bound.
    is_pending: bool,
}

/// Ticks whose margins are still to come.
struct Decided {
    ticks: Range<i64>,
    holds: bool,
    known_at: i64,
    is_alarmed: bool,
}

impl Stream {
    /// A stream for a whole trace.
    pub fn start(route: &Route, part: &FormulaSet) -> Result<Self> {
        Self::new(route, part, Params::new(&route.params))
    }

    pub fn new(route: &Route, part: &FormulaSet, params: Params) -> Result<Self> {
        let queue = |&index: &usize| FormulaQueue::new(index, route);
        let takes_blocks = route.period.is_some() && route.pace != Pace::Live;
        Ok(Self {
            verdicts: build_as::<EagerQualitative, Spans>(&part.dag, route.state_limit)?,
            margins: build_as::<Rosi, IntervalSpans>(&part.dag, route.state_limit)?,
            params,
            timeline: Timeline::new(route.period),
            queues: part.formulas.iter().map(queue).collect(),
            is_unbounded: part.dag.properties.iter().all(|it| it.horizon.is_none()),
            has_started: false,
            frontier: 0,
            new_verdicts: Vec::new(),
            new_margins: Vec::new(),
            block: takes_blocks.then(|| Arrays::new(0..part.formulas.len())),
            dag: part.dag.clone(),
            next_tick: 0,
        })
    }

    /// Leaves out each formula's ticks before its own in `first_ticks`.
    pub fn skip_until(&mut self, first_ticks: &[i64]) {
        for (queue, &tick) in self.queues.iter_mut().zip(first_ticks) {
            queue.first_tick = tick;
        }
    }

    /// Starts with the `rows` of a timeline.
    pub fn resume(
        &mut self,
        timeline: Timeline,
        rows: &Batch,
        through: i64,
        sink: &mut dyn Sink,
    ) -> Result<()> {
        self.next_tick = timeline.dropped();
        (self.timeline, self.has_started) = (timeline, true);
        for queue in &mut self.queues {
            queue.ticks = overlap(
                &self.timeline.place(&queue.ticks),
                &(queue.first_tick..i64::MAX),
            );
        }
        self.feed(rows, &self.timeline.clone(), through, sink)
    }

    pub fn add(&mut self, points: Points<'_>, sink: &mut dyn Sink) -> Result<()> {
        if !self.has_started {
            let mut timeline = self.timeline.clone();
            timeline.add(points.rows);
            return self.resume(timeline, points.values, points.through, sink);
        }
        let (rows, axis) = (self.timeline.times().len(), self.timeline.axis());
        let open = || {
            self.queues
                .iter()
                .map(|queue| &queue.ticks)
                .filter(|ticks| !ticks.is_empty())
        };
        let is_wanted = open().any(|ticks| axis.rank(ticks.end, 0) == rows);
        let passed = axis.rank(open().map(|ticks| ticks.start).min().unwrap_or(i64::MAX), 0);
        if 2 * passed > rows {
            self.timeline.drop_first(passed);
            self.queues.iter_mut().for_each(|queue| queue.row = 0);
        }
        if is_wanted {
            self.timeline.add(points.rows);
        }
        let mut inputs = Timeline::new(None);
        inputs.add(points.rows);
        self.feed(points.values, &inputs, points.through, sink)
    }

    /// Takes the points of `batch`, which come with the rows of `inputs` or else at `through`.
    fn feed(
        &mut self,
        batch: &Batch,
        inputs: &Timeline,
        through: i64,
        sink: &mut dyn Sink,
    ) -> Result<()> {
        let (mut passed, mut first) = (0, 0);
        while first < batch.times.len() {
            let in_block = self.take_block(batch, first);
            let rows = first..first + in_block.max(1);
            (first, self.next_tick) = (rows.end, self.next_tick + rows.len() as i64);
            for index in rows {
                let (now, row) = (batch.times[index], batch.row(index));
                let (time, Params { truths, margins }) = (Time::from_nanos(now), &self.params);
                let mut taken = self
                    .verdicts
                    .step(time, row, truths, &mut self.new_verdicts);
                if in_block == 0 && taken.is_ok() {
                    taken = self.margins.step(time, row, margins, &mut self.new_margins);
                }
                taken.map_err(|error| refusal(error, batch, now))?;
                self.frontier = now;
                // What a moment shows is known at the next input.
                let input = inputs.next_row(now, &mut passed);
                self.hand_on(input.unwrap_or(through), true, sink)?;
            }
            let Some(block) = &self.block else { continue };
            for (index, (queue, property)) in
                self.queues.iter_mut().zip(&self.dag.properties).enumerate()
            {
                let end = self.next_tick - property.horizon.unwrap_or(0);
                queue.settle_block(block.values(index), end, &self.timeline, sink)?;
            }
        }
        Ok(())
    }

    /// Offers the monitor of margins the rows from `first` on, and returns how many it took.
    fn take_block(&mut self, batch: &Batch, first: usize) -> usize {
        let Some(block) = &mut self.block else {
            return 0;
        };
        block.clear();
        let given = GivenColumns {
            nanos: Some(&batch.times),
            signals: &Vec::from_iter((0..self.dag.signals.len()).map(|it| batch.column(it))),
            rows: first..batch.times.len().min(first + BLOCK_ROWS),
            params: &self.params.margins,
            set: InstructionSet::widest(),
        };
        self.margins.step_columns(&given, block)
    }

    pub fn advance(&mut self, now: i64, sink: &mut dyn Sink) -> Result<()> {
        if now <= self.frontier {
            return Ok(());
        }
        self.frontier = now;
        self.verdicts
            .advance(Time::from_nanos(now), &mut self.new_verdicts)?;
        self.margins
            .advance(Time::from_nanos(now), &mut self.new_margins)?;
        self.hand_on(now, true, sink)
    }

    /// Hands on all that is known of the open instants, which are those before the tick `end`.
    pub fn finish(mut self, truncates: bool, end: i64, sink: &mut dyn Sink) -> Result<()> {
        self.verdicts.finish(&mut self.new_verdicts);
        if truncates {
            self.margins.finish(&mut self.new_margins);
        } else {
            for cut in self.new_verdicts.drain(..) {
                self.queues[cut.property].is_pending = self.is_unbounded && !cut.value;
            }
            self.margins.open(false, &mut self.new_margins);
        }
        self.hand_on(self.frontier, truncates, sink)?;
        // An instant that no engine reported on must not pass for one that holds.
        let is_done = |queue: &FormulaQueue| queue.ticks.start >= queue.ticks.end.min(end);
        ensure!(self.queues.iter().all(is_done), DISAGREEMENT);
        Ok(())
    }

    #[inline]
    fn hand_on(&mut self, now: i64, is_final: bool, sink: &mut dyn Sink) -> Result<()> {
        let timeline = &self.timeline;
        let ticks = |start: Time, end: Time| timeline.ticks(start.as_nanos(), end.as_nanos());
        for span in self.new_verdicts.drain(..) {
            let ticks = ticks(span.start, span.end);
            self.queues[span.property].decide(ticks, span.value, now, timeline, sink);
        }
        for span in self.new_margins.drain(..) {
            let ticks = ticks(span.start, span.end);
            let lowest = |ticks: &Range<i64>| (span.value, ticks.start);
            self.queues[span.property].settle(ticks, lowest, is_final, timeline, sink)?;
        }
        Ok(())
    }
}

impl FormulaQueue {
    fn new(index: usize, route: &Route) -> Self {
        let formula = &route.formulas[index];
        Self {
            index,
            ticks: formula.ticks.clone(),
            first_tick: i64::MIN,
            rows_only: formula.rows_only,
            is_live: route.pace == Pace::Live,
            detail: route.details[index],
            row: 0,
            decided: VecDeque::new(),
            ends_alarmed: false,
            is_pending: false,
        }
    }

    #[inline]
    fn decide(
        &mut self,
        ticks: Range<i64>,
        holds: bool,
        known_at: i64,
        timeline: &Timeline,
        sink: &mut dyn Sink,
    ) {
        let ticks = overlap(&ticks, &self.ticks);
        if ticks.is_empty() {
            return;
        }
        let place = match self.decided.back() {
            Some(last) if last.ticks.start > ticks.start => {
                (self.decided).partition_point(|other| other.ticks.start < ticks.start)
            }
            _ => self.decided.len(),
        };
        let before = place.checked_sub(1).map(|place| &mut self.decided[place]);
        let mut is_alarmed = match before.filter(|before| before.ticks.end == ticks.start) {
            Some(before) if holds && before.holds => return before.ticks.end = ticks.end,
            Some(before) => before.is_alarmed,
            None => self.ends_alarmed && ticks.start == self.ticks.start,
        };
        is_alarmed &= !holds;
        if self.is_live && !holds && !is_alarmed {
            let after = self.decided.get(place);
            is_alarmed =
                after.is_some_and(|after| after.is_alarmed && after.ticks.start == ticks.end);
            let rows = timeline.rows(&ticks, self.row);
            let from = match self.rows_only {
                true => (!rows.is_empty()).then(|| timeline.extent(&rows).start),
                false => Some(ticks.start),
            };
            if let Some(from) = from.filter(|_| !is_alarmed) {
                sink.alarm(self.index, timeline.shown(from), known_at);
                is_alarmed = true;
            }
        }
        let decided = Decided {
            ticks,
            holds,
            known_at,
            is_alarmed,
        };
        self.decided.insert(place, decided);
    }

    /// Hands on the final `margins` of the ticks before `end`.
    fn settle_block(
        &mut self,
        margins: &[RobustnessInterval],
        end: i64,
        timeline: &Timeline,
        sink: &mut dyn Sink,
    ) -> Result<()> {
        let (start, is_every) = (end - margins.len() as i64, self.detail == Detail::Every);
        let margin = |tick: i64| margins[(tick - start) as usize];
        let lowest = |ticks: &Range<i64>| {
            let lower = |best, tick| {
                if margin(tick).lower < margin(best).lower {
                    tick
                } else {
                    best
                }
            };
            let tick = ticks.clone().fold(ticks.start, lower);
            (margin(tick), tick)
        };
        let mut from = start;
        for run in margins.chunk_by(|a, b| !is_every || a == b) {
            let ticks = from..from + run.len() as i64;
            from = ticks.end;
            self.settle(ticks, lowest, true, timeline, sink)?;
        }
        Ok(())
    }

    /// Hands on the oldest ticks. Their verdicts, if they get any, have come. `lowest` gives the
    /// lowest margin of some of them, and the first that has it.
    #[inline]
    fn settle(
        &mut self,
        ticks: Range<i64>,
        lowest: impl Fn(&Range<i64>) -> (RobustnessInterval, i64),
        is_final: bool,
        timeline: &Timeline,
        sink: &mut dyn Sink,
    ) -> Result<()> {
        let ticks = overlap(&ticks, &self.ticks);
        ensure!(
            ticks.is_empty() || ticks.start == self.ticks.start,
            DISAGREEMENT
        );
        while !ticks.is_empty() && self.ticks.start < ticks.end {
            let from = self.ticks.start;
            let (until, holds, known_at) = match self.decided.front() {
                Some(next) if next.ticks.start <= from => {
                    self.ends_alarmed = next.is_alarmed;
                    (next.ticks.end, Some(next.holds), next.known_at)
                }
                next => (
                    next.map_or(i64::MAX, |next| next.ticks.start),
                    None,
                    i64::MAX,
                ),
            };
            if holds.is_some() && until <= ticks.end {
                self.decided.pop_front();
            }
            self.ticks.start = until.min(ticks.end);
            let span = from..self.ticks.start;
            let (margin, lowest_at) = lowest(&span);
            if let Some(mut piece) = timeline.piece(
                span,
                self.rows_only,
                &mut self.row,
                holds,
                (margin.lower, lowest_at),
            ) {
                (piece.upper, piece.is_final, piece.known_at) = (margin.upper, is_final, known_at);
                piece.is_pending = self.is_pending;
                sink.take(self.index, &piece);
            }
        }
        Ok(())
    }
}

//! The rows of a trace, with the value that each gave every predicate.

use alloc::{collections::VecDeque, string::String, vec::Vec};

use mstlo_spec::dag::{Dag, NodeId, Timing};

use super::{
    between::Between,
    past::Earlier,
    row::{self, Reading, infinity},
};
use crate::{
    StepError, Time,
    dynamic::row_engine::{Given, Refusable},
    values::clock,
};

/// Which value of a predicate the formulas are built on.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Measure {
    Robustness,
    Truth,
}

/// A stored trace, which can be evaluated as a whole.
#[derive(Clone, Debug)]
pub struct Trace {
    dag: Dag,
    max_span: i64,
    /// The nodes without operands, in rising order.
    predicates: Vec<NodeId>,
    /// The rows, and the moments between them.
    rows: VecDeque<Row>,
    /// For each of those, one reading a predicate.
    readings: VecDeque<Reading>,
    earlier: Earlier,
    between: Between,
    origin: Time,
    last_row: Time,
    frontier: Option<Row>,
}

/// An instant, both ways that it is counted.
#[derive(Clone, Copy, Debug)]
pub(super) struct Row {
    /// Ticks since the first row.
    pub tick: i64,
    pub time: Time,
    pub is_row: bool,
}

impl Trace {
    /// A trace with no rows.
    pub fn new(dag: &Dag) -> Self {
        let is_predicate = |&id: &NodeId| dag.nodes[id].operands().next().is_none();
        Self {
            dag: dag.clone(),
            max_span: clock::max_span(dag.reach()),
            predicates: (0..dag.nodes.len()).filter(is_predicate).collect(),
            rows: VecDeque::new(),
            readings: VecDeque::new(),
            earlier: Earlier::default(),
            between: Between::new(dag),
            origin: Time::ZERO,
            last_row: Time::ZERO,
            frontier: None,
        }
    }

    /// Adds a row. `signals` and `params` are in the DAG's order.
    pub fn push(&mut self, time: Time, signals: &[f64], params: &[f64]) -> Refusable {
        self.push_row(Given::complete(time, signals, params))
    }

    /// Adds a row, in which some signals may have no sample.
    pub fn push_row(&mut self, row: Given<'_>) -> Refusable {
        let time = row.time;
        let tick = match (self.frontier, self.dag.timing) {
            (None, _) => 0,
            (Some(frontier), Timing::Clocked { period }) => {
                clock::check_period(time, frontier.time, period)?;
                frontier.tick + 1
            }
            (Some(frontier), Timing::Timed { min_gap }) => {
                let tick = self.tick_after(frontier, time)?;
                let since = time.as_nanos() - self.last_row.as_nanos();
                if let Some(min_gap) = min_gap.filter(|&gap| since < gap) {
                    return Err(StepError::TooClose {
                        time,
                        previous: self.last_row,
                        min_gap: Time::from_nanos(min_gap),
                    });
                }
                tick
            }
        };
        if tick > 0 && self.between.is_nested() {
            self.reader(tick, time).check_signals(row)?;
            self.hold_through(tick - 1, true);
        }
        let (terms, readings) = self.reader(tick, time).read(row)?;
        if tick > 0 {
            self.hold_through(tick - 1, true);
        }
        for function in self.dag.past_functions() {
            let told = self.reader(tick, time).told(function.term, &terms, row);
            self.earlier.push(&self.dag, function.term, told);
        }
        if tick == 0 {
            self.origin = time;
        }
        self.readings.extend(&readings);
        self.between.take_row(tick, terms, readings);
        let row = Row {
            tick,
            time,
            is_row: true,
        };
        self.rows.push_back(row);
        (self.frontier, self.last_row) = (Some(row), time);
        Ok(())
    }

    /// Moves the frontier to the tick `last`, and stores the moments on the way.
    fn hold_through(&mut self, last: i64, before_row: bool) {
        let context = (&self.dag, &*self.predicates, self.origin);
        let instant = |tick| Row {
            tick,
            time: Time::from_nanos(self.origin.as_nanos() + tick),
            is_row: false,
        };
        while let Some(tick) = (self.between).next(context, &mut self.earlier, last, before_row) {
            self.rows.push_back(instant(tick));
            self.readings.extend(&self.between.readings);
        }
        self.frontier = Some(instant(last));
    }

    pub(super) fn take_undefined(&mut self) -> Option<StepError<String>> {
        self.between.undefined.take()
    }

    /// Holds the newest row through `time`.
    pub fn advance(&mut self, time: Time) -> Refusable {
        if let Timing::Clocked { .. } = self.dag.timing {
            return Err(StepError::AdvanceWhenClocked { time });
        }
        if let Some(frontier) = self.frontier.filter(|frontier| frontier.time != time) {
            let tick = self.tick_after(frontier, time)?;
            self.hold_through(tick, false);
        }
        Ok(())
    }

    pub(super) fn rows(&self) -> &VecDeque<Row> {
        &self.rows
    }

    pub(super) fn dag(&self) -> &Dag {
        &self.dag
    }

    pub(super) fn frontier(&self) -> Option<Row> {
        self.frontier
    }

    pub(super) fn frontier_tick(&self) -> i64 {
        self.frontier.map_or(0, |frontier| frontier.tick)
    }

    /// The time of a tick that is still stored.
    pub(super) fn time_of(&self, tick: i64) -> Time {
        let row = self.rows[self.row_at(tick)];
        Time::from_nanos(row.time.as_nanos() + (tick - row.tick))
    }

    pub(super) fn set_first_ages(&mut self, ages: &[i64]) {
        self.earlier.first_ages = ages.into();
    }

    pub(super) fn check_values(&self, row: Given<'_>) -> Refusable {
        let time = row.time;
        let tick = self.frontier.map_or(0, |frontier| match self.dag.timing {
            Timing::Clocked { .. } => frontier.tick + 1,
            Timing::Timed { .. } => self.tick_after(frontier, time).unwrap_or(frontier.tick + 1),
        });
        match tick > 0 && self.between.is_nested() {
            true => self.reader(tick, time).check_signals(row),
            false => self.reader(tick, time).read(row).map(drop),
        }
    }

    /// The values of the predicate `node` over `from..=to`, each with the tick where it starts.
    pub(super) fn predicate(
        &self,
        node: NodeId,
        measure: Measure,
        from: i64,
        to: i64,
    ) -> impl Iterator<Item = (i64, f64)> {
        let column = self.predicates.partition_point(|&id| id < node);
        (self.row_at(from)..=self.row_at(to)).map(move |row| {
            let reading = self.readings[row * self.predicates.len() + column];
            let value = match measure {
                Measure::Robustness => reading.margin,
                Measure::Truth => infinity(reading.holds),
            };
            (self.rows[row].tick.max(from), value)
        })
    }

    /// Drops the rows that no longer hold at `tick`.
    pub(super) fn forget_before(&mut self, tick: i64) {
        let rows = self.row_at(tick);
        self.rows.drain(..rows);
        self.readings.drain(..rows * self.predicates.len());
    }

    pub(super) fn clear(&mut self) {
        self.rows.clear();
        self.readings.clear();
        self.earlier = Earlier::default();
        (self.frontier, self.between.undefined) = (None, None);
    }

    pub(super) fn readings(&self) -> usize {
        self.readings.len()
    }

    pub(super) fn live_bytes(&self) -> usize {
        self.rows.len() * size_of::<Row>()
            + self.readings.len() * size_of::<Reading>()
            + self.earlier.bytes().0
    }

    pub(super) fn heap_bytes(&self) -> usize {
        self.rows.capacity() * size_of::<Row>()
            + self.readings.capacity() * size_of::<Reading>()
            + self.predicates.capacity() * size_of::<NodeId>()
            + self.earlier.bytes().1
            + self.between.heap_bytes()
            + dag_bytes(&self.dag)
    }

    fn row_at(&self, tick: i64) -> usize {
        self.rows.partition_point(|row| row.tick <= tick) - 1
    }

    fn tick_after(&self, frontier: Row, time: Time) -> Result<i64, StepError<String>> {
        if time <= frontier.time {
            let frontier = frontier.time;
            return Err(StepError::TimeNotRising { time, frontier });
        }
        let tick = time.as_nanos().checked_sub(self.origin.as_nanos());
        tick.filter(|&tick| tick <= self.max_span)
            .ok_or(StepError::TimeOverflow { time })
    }

    fn reader(&self, tick: i64, time: Time) -> row::Row<'_> {
        row::Row {
            dag: &self.dag,
            earlier: &self.earlier,
            tick,
            time,
        }
    }
}

/// The heap that a clone of `dag` takes.
fn dag_bytes(dag: &Dag) -> usize {
    let signals = dag
        .signals
        .iter()
        .map(|s| size_of_val(s) + s.name.len() + s.doc.len());
    let params = dag
        .params
        .iter()
        .map(|p| size_of_val(p) + p.name.len() + p.doc.len());
    let properties =
        (dag.properties.iter()).map(|p| size_of_val(p) + p.name.len() + p.doc.len() + p.text.len());
    let lets = dag.lets.iter().map(|l| size_of_val(l) + l.name.len());
    let named: usize = signals.chain(params).chain(properties).chain(lets).sum();
    named + size_of_val(&*dag.nodes) + size_of_val(&*dag.terms)
}

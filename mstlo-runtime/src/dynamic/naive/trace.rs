//! The rows of a trace, with the value that each gave every predicate.

use alloc::{collections::VecDeque, string::String, vec::Vec};

use mstlo_spec::dag::{BinaryOp, Comparison, Dag, Node, NodeId, Term, Timing, UnaryOp};

use crate::{StepError, Time, dynamic::row_engine::Refusable, values::clock};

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
    rows: VecDeque<Row>,
    /// For each row, one reading a predicate.
    readings: VecDeque<Reading>,
    origin: Time,
    frontier: Option<Row>,
}

/// An instant, both ways that it is counted.
#[derive(Clone, Copy, Debug)]
pub(super) struct Row {
    /// Ticks since the first row.
    pub tick: i64,
    pub time: Time,
}

#[derive(Clone, Copy, Debug)]
struct Reading {
    margin: f64,
    holds: bool,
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
            origin: Time::ZERO,
            frontier: None,
        }
    }

    /// Adds a row. `signals` and `params` are in the DAG's order.
    pub fn push(&mut self, time: Time, signals: &[f64], params: &[f64]) -> Refusable {
        let tick = match (self.frontier, self.dag.timing) {
            (None, _) => 0,
            (Some(frontier), Timing::Clocked { period }) => {
                clock::check_period(time, frontier.time, period)?;
                frontier.tick + 1
            }
            (Some(frontier), Timing::Timed { min_gap }) => {
                let tick = self.tick_after(frontier, time)?;
                let previous = self.rows.back().unwrap_or(&frontier);
                if let Some(min_gap) = min_gap.filter(|&gap| tick - previous.tick < gap) {
                    return Err(StepError::TooClose {
                        time,
                        previous: previous.time,
                        min_gap: Time::from_nanos(min_gap),
                    });
                }
                tick
            }
        };
        let readings = self.read(time, signals, params)?;
        if tick == 0 {
            self.origin = time;
        }
        self.readings.extend(readings);
        self.rows.push_back(Row { tick, time });
        self.frontier = Some(Row { tick, time });
        Ok(())
    }

    /// Holds the newest row through `time`.
    pub fn advance(&mut self, time: Time) -> Refusable {
        if let Timing::Clocked { .. } = self.dag.timing {
            return Err(StepError::AdvanceWhenClocked { time });
        }
        if let Some(frontier) = self.frontier.filter(|frontier| frontier.time != time) {
            let tick = self.tick_after(frontier, time)?;
            self.frontier = Some(Row { tick, time });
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

    pub(super) fn tick_nanos(&self) -> i64 {
        match self.dag.timing {
            Timing::Clocked { period } => period,
            Timing::Timed { .. } => 1,
        }
    }

    pub(super) fn check_values(&self, time: Time, signals: &[f64], params: &[f64]) -> Refusable {
        self.read(time, signals, params).map(drop)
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
        self.frontier = None;
    }

    pub(super) fn readings(&self) -> usize {
        self.readings.len()
    }

    pub(super) fn live_bytes(&self) -> usize {
        self.rows.len() * size_of::<Row>() + self.readings.len() * size_of::<Reading>()
    }

    pub(super) fn heap_bytes(&self) -> usize {
        self.rows.capacity() * size_of::<Row>()
            + self.readings.capacity() * size_of::<Reading>()
            + self.predicates.capacity() * size_of::<NodeId>()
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

    fn read(
        &self,
        time: Time,
        signals: &[f64],
        params: &[f64],
    ) -> Result<Vec<Reading>, StepError<String>> {
        if let Some(index) = signals.iter().position(|value| value.is_nan()) {
            let signal = self.dag.signals[index].name.clone();
            return Err(StepError::NanSignal { signal, time });
        }
        let terms = self.terms(signals, params);
        let boolean = |holds| (infinity(holds), holds);
        let read = |&id: &NodeId| {
            let (margin, holds) = match self.dag.nodes[id] {
                Node::Const(holds) => boolean(holds),
                Node::NonZero(signal) => boolean(self.round(signals[signal]) != 0.0),
                Node::Compare(comparison, l, r) => compare(comparison, terms[l], terms[r]),
                _ => unreachable!("every other node has operands"),
            };
            if margin.is_nan() {
                let predicate = self.dag.describe(id);
                return Err(StepError::NanMargin { predicate, time });
            }
            let margin = self.round(margin);
            Ok(Reading { margin, holds })
        };
        self.predicates.iter().map(read).collect()
    }

    fn terms(&self, signals: &[f64], params: &[f64]) -> Vec<f64> {
        let mut values: Vec<f64> = Vec::with_capacity(self.dag.terms.len());
        for &term in &self.dag.terms {
            let value = match term {
                Term::Const(value) => value,
                Term::Signal(index) => signals[index],
                Term::Param(index) => params[index],
                Term::Unary(UnaryOp::Neg, x) => -values[x],
                Term::Unary(UnaryOp::Abs, x) => values[x].abs(),
                Term::Unary(UnaryOp::Sqrt, x) => values[x].sqrt(),
                Term::Binary(op, x, y) => binary(op, values[x], values[y]),
            };
            values.push(self.round(value));
        }
        values
    }

    /// Rounding the `f64` result of `+ - * /` or `sqrt` gives exactly the `f32` result.
    fn round(&self, value: f64) -> f64 {
        if self.dag.single_precision {
            f64::from(value as f32)
        } else {
            value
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

fn infinity(holds: bool) -> f64 {
    if holds {
        f64::INFINITY
    } else {
        f64::NEG_INFINITY
    }
}

fn compare(comparison: Comparison, l: f64, r: f64) -> (f64, bool) {
    match comparison {
        Comparison::Lt => (r - l, l < r),
        Comparison::Le => (r - l, l <= r),
        Comparison::Gt => (l - r, l > r),
        Comparison::Ge => (l - r, l >= r),
        Comparison::Eq => (-(l - r).abs(), l == r),
        Comparison::Ne => ((l - r).abs(), l != r),
    }
}

fn binary(op: BinaryOp, x: f64, y: f64) -> f64 {
    match op {
        _ if x.is_nan() || y.is_nan() => f64::NAN,
        BinaryOp::Add => x + y,
        BinaryOp::Sub => x - y,
        BinaryOp::Mul => x * y,
        BinaryOp::Div => x / y,
        BinaryOp::Min => x.min(y),
        BinaryOp::Max => x.max(y),
    }
}

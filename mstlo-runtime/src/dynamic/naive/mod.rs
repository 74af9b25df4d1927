//! The naive reference: the definitions evaluated directly, over a stored trace.
//!
//! It shares no kernel with the fast engines. It is the oracle of their tests, and the
//! `Naive` algorithm.

mod definitions;
mod steps;
mod trace;

use alloc::{collections::VecDeque, vec, vec::Vec};
use core::{any::Any, marker::PhantomData};

use mstlo_spec::dag::Dag;

use self::{
    definitions::{End, evaluate, spans},
    steps::{Range, Steps},
    trace::{Measure, Row},
};
use crate::{
    RobustnessInterval, Semantics, SemanticsKind, StepError, Time, Usage, Verdict,
    dynamic::row_engine::{Refusable, RowEngine},
};
pub use trace::Trace;

/// An engine that keeps the rows, and evaluates the formulas afresh on every update.
#[derive(Clone, Debug)]
pub struct NaiveEngine<S> {
    trace: Trace,
    /// For each property, the rows that await a verdict.
    pending: Vec<VecDeque<Row>>,
    state_limit: usize,
    finished: bool,
    semantics: PhantomData<S>,
}

impl<S: Semantics> NaiveEngine<S> {
    /// An engine for `dag`, with no limit on its state.
    pub fn new(dag: &Dag) -> Self {
        Self {
            trace: Trace::new(dag),
            pending: vec![VecDeque::new(); dag.properties.len()],
            state_limit: usize::MAX,
            finished: false,
            semantics: PhantomData,
        }
    }

    /// Refuses rows while the stored ones take more than `bytes`.
    pub fn with_state_limit(mut self, bytes: usize) -> Self {
        self.state_limit = bytes;
        self
    }

    /// The values of the nodes, for each property's oldest `counts[property]` pending rows.
    fn values(&self, counts: &[usize], end: End) -> Vec<Steps> {
        let mut wanted = Vec::new();
        for (index, property) in self.trace.dag().properties.iter().enumerate() {
            if let Some(last) = counts[index].checked_sub(1) {
                let rows = &self.pending[index];
                wanted.push((property.root, (rows[0].tick, rows[last].tick)));
            }
        }
        let measure = match S::KIND {
            SemanticsKind::DelayedQuantitative | SemanticsKind::Rosi => Measure::Robustness,
            SemanticsKind::DelayedQualitative | SemanticsKind::EagerQualitative => Measure::Truth,
        };
        evaluate(&self.trace, &wanted, measure, end)
    }

    /// Reports the rows whose verdict is due.
    fn report(&mut self, end: End, out: &mut Vec<Verdict<S::Value>>) {
        let eager = S::KIND == SemanticsKind::EagerQualitative;
        let frontier = self.trace.frontier_tick();
        let properties = &self.trace.dag().properties;
        let counts: Vec<usize> = (properties.iter().zip(&self.pending))
            .map(|(property, rows)| match property.horizon {
                _ if eager || end == End::Cut => rows.len(),
                Some(horizon) => rows.partition_point(|row| row.tick + horizon <= frontier),
                None => 0,
            })
            .collect();
        let values = self.values(&counts, end);
        for (index, rows) in self.pending.iter_mut().enumerate() {
            let candidates: Vec<Row> = rows.drain(..counts[index]).collect();
            for row in candidates {
                let value = values[properties[index].root].at(row.tick);
                if eager && value == Range::UNKNOWN {
                    rows.push_back(row);
                } else {
                    out.push(verdict::<S>(index, row, value));
                }
            }
        }
    }

    /// Drops the rows that no pending or later verdict reads.
    fn forget(&mut self) {
        let frontier = self.trace.frontier_tick();
        let wanted: Vec<_> = (self.trace.dag().properties.iter().zip(&self.pending))
            .map(|(property, rows)| {
                let oldest = rows.front().map_or(frontier, |row| row.tick);
                (property.root, (oldest, oldest))
            })
            .collect();
        let needed = spans(&self.trace, &wanted).into_iter().flatten();
        let oldest = needed.map(|(from, _)| from).min().unwrap_or(frontier);
        self.trace.forget_before(oldest);
    }
}

fn verdict<S: Semantics>(
    property: usize,
    row: Row,
    Range { lower, upper }: Range,
) -> Verdict<S::Value> {
    let value: &dyn Any = match S::KIND {
        SemanticsKind::DelayedQuantitative => &lower,
        SemanticsKind::DelayedQualitative | SemanticsKind::EagerQualitative => &(lower > 0.0),
        SemanticsKind::Rosi => &RobustnessInterval { lower, upper },
    };
    Verdict {
        property,
        time: row.time,
        value: *value.downcast_ref().expect("the kind fixes the value type"),
    }
}

impl<S: Semantics> RowEngine<S::Value> for NaiveEngine<S> {
    fn check_values(&mut self, time: Time, signals: &[f64], params: &[f64]) -> Refusable {
        self.trace.check_values(time, signals, params)
    }

    fn step(
        &mut self,
        time: Time,
        signals: &[f64],
        params: &[f64],
        out: &mut Vec<Verdict<S::Value>>,
    ) -> Refusable {
        if self.finished {
            return Err(StepError::Finished);
        }
        if self.usage().live_bytes > self.state_limit {
            let limit = self.state_limit;
            return Err(StepError::StateTooLarge { time, limit });
        }
        self.trace.push(time, signals, params)?;
        let tick = self.trace.frontier_tick();
        for (property, rows) in self.trace.dag().properties.iter().zip(&mut self.pending) {
            if property.horizon.is_some() || tick == 0 {
                rows.push_back(Row { tick, time });
            }
        }
        self.report(End::Open, out);
        self.forget();
        Ok(())
    }

    fn advance(&mut self, time: Time, out: &mut Vec<Verdict<S::Value>>) -> Refusable {
        if self.finished {
            return Err(StepError::Finished);
        }
        self.trace.advance(time)?;
        if self.trace.frontier().is_some() {
            self.report(End::Open, out);
            self.forget();
        }
        Ok(())
    }

    fn finish(&mut self, out: &mut Vec<Verdict<S::Value>>) {
        self.report(End::Cut, out);
        self.finished = true;
    }

    fn reset(&mut self) {
        self.trace.clear();
        self.pending.iter_mut().for_each(VecDeque::clear);
        self.finished = false;
    }

    fn open(&mut self, oldest_only: bool, out: &mut Vec<Verdict<S::Value>>) {
        if S::KIND != SemanticsKind::Rosi {
            return;
        }
        let most = if oldest_only { 1 } else { usize::MAX };
        let counts: Vec<usize> = (self.pending.iter().map(|rows| rows.len().min(most))).collect();
        let values = self.values(&counts, End::Open);
        for (index, property) in self.trace.dag().properties.iter().enumerate() {
            for &row in self.pending[index].iter().take(most) {
                out.push(verdict::<S>(index, row, values[property.root].at(row.tick)));
            }
        }
    }

    fn usage(&self) -> Usage {
        let pending = |count: fn(&VecDeque<Row>) -> usize| {
            self.pending.iter().map(count).sum::<usize>() * size_of::<Row>()
        };
        Usage {
            heap_bytes: size_of::<Self>()
                + size_of_val(&*self.pending)
                + pending(VecDeque::capacity)
                + self.trace.heap_bytes(),
            live_bytes: pending(VecDeque::len) + self.trace.live_bytes(),
            elements: self.trace.readings(),
        }
    }
}

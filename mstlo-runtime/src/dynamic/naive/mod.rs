//! The naive reference: the definitions evaluated directly, over a stored trace.
//!
//! It shares no kernel with the fast engines. It is the oracle of their tests, and the
//! `Naive` algorithm.

mod between;
mod definitions;
mod past;
mod row;
mod steps;
mod trace;

use alloc::{boxed::Box, string::String, vec, vec::Vec};
use core::{any::Any, marker::PhantomData};

use bytemuck::Zeroable;
use mstlo_spec::dag::Dag;

use self::{
    definitions::{End, Ticks, evaluate, needed_ticks},
    steps::{Range, Steps, Stretch},
    trace::Measure,
};
use crate::{
    Form, RobustnessInterval, Rows, Semantics, SemanticsKind, StepError, Time, Usage, Verdict,
    dynamic::row_engine::{Given, Refusable, RowEngine, TakesRows},
    semantics::{
        drivers::{ReportedTicks, Run},
        forms::Clock,
    },
    values::storage::Heap,
};
pub use trace::Trace;

/// An engine that keeps the rows, and evaluates the formulas afresh on every update.
#[derive(Clone)]
pub struct NaiveEngine<S: Semantics, F: Form<S::Value> = Rows> {
    trace: Trace,
    /// For each property, the ticks that await a value, in order. For verdicts, each is a row.
    pending: Vec<Vec<Ticks>>,
    /// The first tick past the frontier.
    next_tick: i64,
    memory: F::Memory<Heap>,
    state_limit: usize,
    finished: bool,
    semantics: PhantomData<S>,
}

impl<S: Semantics, F: Form<S::Value>> NaiveEngine<S, F> {
    const EVERY_TICK: bool = F::ReportedTicks::EVERY_TICK;

    /// An engine for `dag`, with no limit on its state.
    pub fn new(dag: &Dag) -> Self {
        let mut engine = Self {
            trace: Trace::new(dag),
            pending: vec![Vec::new(); dag.properties.len()],
            next_tick: 0,
            memory: Zeroable::zeroed(),
            state_limit: usize::MAX,
            finished: false,
            semantics: PhantomData,
        };
        engine.reset();
        engine
    }

    /// Refuses rows while the stored ones take more than `bytes`.
    pub fn with_state_limit(mut self, bytes: usize) -> Self {
        self.state_limit = bytes;
        self
    }

    /// The values of the nodes, for each property's pending ticks through `through(property)`.
    fn values(&self, through: impl Fn(usize) -> i64, end: End) -> Vec<Steps> {
        let mut wanted = Vec::new();
        for (index, property) in self.trace.dag().properties.iter().enumerate() {
            let (pending, through) = (&self.pending[index], through(index));
            let due = &pending[..pending.partition_point(|ticks| ticks.0 <= through)];
            if let (Some(oldest), Some(newest)) = (due.first(), due.last()) {
                wanted.push((property.root, (oldest.0, newest.1.min(through))));
            }
        }
        let measure = match S::KIND {
            SemanticsKind::DelayedQuantitative | SemanticsKind::Rosi => Measure::Robustness,
            SemanticsKind::DelayedQualitative | SemanticsKind::EagerQualitative => Measure::Truth,
        };
        evaluate(&self.trace, &wanted, measure, end)
    }

    /// Takes in the ticks up to the frontier, and reports those whose value is due.
    fn update(&mut self, is_row: bool, out: &mut Vec<F::Item<usize>>) {
        let frontier = self.trace.frontier_tick();
        let first = core::mem::replace(&mut self.next_tick, frontier + 1);
        for (property, pending) in self.trace.dag().properties.iter().zip(&mut self.pending) {
            match (property.horizon, pending.last_mut()) {
                (None, _) if first > 0 => {}
                (Some(_), Some(newest)) if Self::EVERY_TICK && newest.1 + 1 == first => {
                    newest.1 = frontier;
                }
                _ if Self::EVERY_TICK && first <= frontier => pending.push((first, frontier)),
                _ if is_row => pending.push((frontier, frontier)),
                _ => {}
            }
        }
        self.report(End::Open, out);
        self.forget();
    }

    /// Reports the pending ticks whose value is due.
    fn report(&mut self, end: End, out: &mut Vec<F::Item<usize>>) {
        let eager = S::KIND == SemanticsKind::EagerQualitative;
        let frontier = self.trace.frontier_tick();
        let properties = &self.trace.dag().properties;
        let ripe = |property: usize| match properties[property].horizon {
            _ if eager || end == End::Cut => frontier,
            Some(horizon) => frontier - horizon,
            None => -1,
        };
        let values = self.values(ripe, end);
        let clock = clock(&self.trace);
        for (property, pending) in self.pending.iter_mut().enumerate() {
            let (steps, ripe) = (&values[properties[property].root], ripe(property));
            let mut settled = Vec::new();
            for (first, last) in core::mem::take(pending) {
                for stretch in steps.within(first, last.min(ripe)) {
                    if eager && stretch.value == Range::UNKNOWN {
                        pending.push((stretch.first, stretch.last));
                    } else {
                        settled.push(stretch);
                    }
                }
                if last > ripe {
                    pending.push((first.max(ripe + 1), last));
                }
            }
            let first_open = match (pending.first(), properties[property].horizon) {
                (Some(oldest), _) => oldest.0,
                (None, Some(_)) => frontier + 1,
                (None, None) => 1,
            };
            for (index, &Stretch { first, last, value }) in settled.iter().enumerate() {
                let next = settled.get(index + 1).map_or(first_open, |next| next.first);
                let run = Run {
                    first,
                    last,
                    unreported: next.min(first_open),
                };
                let settled = (property, run, typed::<S>(value));
                F::take::<Heap>(&mut self.memory, settled, &clock, |item| out.push(item));
            }
        }
    }

    /// What is open under RoSI, by property.
    fn open_stretches(&self, oldest_only: bool, end: End) -> Vec<(usize, Stretch)> {
        if S::KIND != SemanticsKind::Rosi {
            return Vec::new();
        }
        let through = |property: usize| match self.pending[property].first() {
            Some(oldest) if oldest_only && !Self::EVERY_TICK => oldest.0,
            _ => i64::MAX,
        };
        let values = self.values(through, end);
        let mut open = Vec::new();
        for (index, property) in self.trace.dag().properties.iter().enumerate() {
            for &(first, last) in &self.pending[index] {
                let stretches = values[property.root].within(first, last.min(through(index)));
                open.extend(stretches.map(|stretch| (index, stretch)));
            }
        }
        open
    }

    /// Drops the rows that no pending or later verdict reads.
    fn forget(&mut self) {
        let frontier = self.trace.frontier_tick();
        let wanted: Vec<_> = (self.trace.dag().properties.iter().zip(&self.pending))
            .map(|(property, pending)| {
                let oldest = pending.first().map_or(frontier, |ticks| ticks.0);
                (property.root, (oldest, oldest))
            })
            .collect();
        let needed = needed_ticks(&self.trace, &wanted).into_iter().flatten();
        let oldest = needed.map(|(from, _)| from).min().unwrap_or(frontier);
        self.trace.forget_before(oldest);
    }
}

fn clock(trace: &Trace) -> Clock<impl Fn(i64) -> Time> {
    Clock::new(trace.dag().timing.tick(), |tick| trace.time_of(tick))
}

fn typed<S: Semantics>(Range { lower, upper }: Range) -> S::Value {
    let value: &dyn Any = match S::KIND {
        SemanticsKind::DelayedQuantitative => &lower,
        SemanticsKind::DelayedQualitative | SemanticsKind::EagerQualitative => &(lower > 0.0),
        SemanticsKind::Rosi => &RobustnessInterval { lower, upper },
    };
    *value.downcast_ref().expect("the kind fixes the value type")
}

impl<S: Semantics, F: Form<S::Value>> TakesRows<S::Value, F> for NaiveEngine<S, F> {
    fn check_row(&mut self, row: Given<'_>) -> Refusable {
        self.trace.check_values(row)
    }

    fn step_row(&mut self, row: Given<'_>, out: &mut Vec<F::Item<usize>>) -> Refusable {
        let time = row.time;
        if self.finished {
            return Err(StepError::Finished);
        }
        if self.usage().live_bytes > self.state_limit {
            let limit = self.state_limit;
            return Err(StepError::StateTooLarge { time, limit });
        }
        let frontier = self.trace.frontier_tick();
        let taken = self.trace.push_row(row);
        if taken.is_ok() || self.trace.frontier_tick() > frontier {
            self.update(taken.is_ok(), out);
        }
        taken
    }

    fn take_undefined(&mut self) -> Option<StepError<String>> {
        self.trace.take_undefined()
    }

    fn advance(&mut self, time: Time, out: &mut Vec<F::Item<usize>>) -> Refusable {
        if self.finished {
            return Err(StepError::Finished);
        }
        self.trace.advance(time)?;
        if self.trace.frontier().is_some() {
            self.update(false, out);
        }
        Ok(())
    }

    fn finish(&mut self, out: &mut Vec<F::Item<usize>>) {
        if !core::mem::replace(&mut self.finished, true) {
            self.report(End::Cut, out);
            F::finish::<Heap>(&self.memory, |item| out.push(item));
        }
    }

    fn reset(&mut self) {
        self.trace.clear();
        self.pending.iter_mut().for_each(Vec::clear);
        F::start::<Heap>(&mut self.memory, self.pending.len());
        (self.next_tick, self.finished) = (0, false);
    }

    fn open(&mut self, oldest_only: bool, out: &mut Vec<F::Item<usize>>) {
        let clock = clock(&self.trace);
        for (property, Stretch { first, last, value }) in
            self.open_stretches(oldest_only, End::Open)
        {
            let open = (property, Run::in_order(first, last), typed::<S>(value));
            F::take::<Heap>(&mut self.memory, open, &clock, |item| out.push(item));
        }
    }

    fn nominal(&mut self, out: &mut Vec<Verdict<f64>>) {
        if Self::EVERY_TICK {
            return;
        }
        for (property, Stretch { first, value, .. }) in self.open_stretches(false, End::Cut) {
            out.push(Verdict {
                property,
                time: self.trace.time_of(first),
                value: value.lower,
            });
        }
    }
}

impl<S: Semantics, F: Form<S::Value>> RowEngine<S::Value, F> for NaiveEngine<S, F> {
    fn set_first_ages(&mut self, ages: &[i64]) {
        self.trace.set_first_ages(ages);
    }

    fn raised(&self, out: &mut Vec<F::Item<usize>>) {
        if !self.finished {
            F::finish::<Heap>(&self.memory, |item| out.push(item));
        }
    }

    fn boxed_clone(&self) -> Box<dyn RowEngine<S::Value, F>> {
        Box::new(self.clone())
    }

    fn usage(&self) -> Usage {
        let pending = |count: fn(&Vec<Ticks>) -> usize| {
            self.pending.iter().map(count).sum::<usize>() * size_of::<Ticks>()
        };
        Usage {
            heap_bytes: size_of::<Self>()
                + size_of_val(&*self.pending)
                + pending(Vec::capacity)
                + F::heap_bytes::<Heap>(&self.memory)
                + self.trace.heap_bytes(),
            live_bytes: pending(Vec::len) + self.trace.live_bytes(),
            elements: self.trace.readings(),
        }
    }
}

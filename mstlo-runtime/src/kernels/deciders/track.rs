//! What is decided of one subformula, and the operators that need no more state than that.

use bytemuck::Zeroable;

use super::{Update, tick_set::TickSet};
use crate::{
    Usage,
    values::storage::{Slots, Storage},
};

/// Ticks with one value.
#[derive(Clone, Copy, Zeroable)]
pub(crate) struct Run {
    pub(crate) first: i64,
    pub(crate) last: i64,
    pub(crate) value: bool,
}

/// A subformula's undecided ticks, in `Spans`, and those that this update decided, in `Runs`.
#[derive(Clone, Zeroable)]
pub struct Track<Spans: Storage, Runs: Storage> {
    count: usize,
    pub(super) open: TickSet<Spans>,
    runs: Runs::Of<Run>,
}

/// A track, or its negation, as an operator reads it.
pub struct Operand<'a, Spans: Storage> {
    runs: &'a [Run],
    negated: bool,
    pub(super) open: &'a TickSet<Spans>,
}

impl<Spans: Storage> Operand<'_, Spans> {
    /// Visits this update's runs of `value`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn for_runs(&self, value: bool, mut visit: impl FnMut(i64, i64)) {
        for run in self.runs {
            if (run.value != self.negated) == value {
                visit(run.first, run.last);
            }
        }
    }
}

/// What an update decided of a property.
pub struct Decided<'a> {
    /// In time order.
    pub(crate) runs: &'a [Run],
    pub(crate) negated: bool,
    pub(crate) first_open: i64,
}

impl<Spans: Storage, Runs: Storage> Track<Spans, Runs> {
    /// Makes every tick undecided.
    pub fn start(&mut self, spans: usize, runs: usize) {
        self.count = 0;
        self.open.start(spans);
        self.runs.reserve(runs);
    }

    /// Reads it as an operand.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn read(&self, negated: bool) -> Operand<'_, Spans> {
        Operand {
            runs: &self.runs.slots()[..self.count],
            negated,
            open: &self.open,
        }
    }

    /// Reads it as a property.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn report(&mut self, negated: bool) -> Decided<'_> {
        let runs = &mut self.runs.slots_mut()[..self.count];
        if runs.len() > 1 {
            sort(runs);
        }
        Decided {
            runs,
            negated,
            first_open: self.open.first(),
        }
    }

    /// Ends an update, once every user has read it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn clear(&mut self) {
        self.count = 0;
    }

    /// Gives `value` to those ticks of `first..=last` that are still undecided.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn decide(&mut self, first: i64, last: i64, value: bool) {
        self.open.remove(first, last, |first, last| {
            if self.count == self.runs.slots().len() {
                self.runs.grow(0);
            }
            self.runs.filled_mut()[self.count] = Run { first, last, value };
            self.count += 1;
        });
    }

    /// `p && q`
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn both(&mut self, p: Operand<'_, impl Storage>, q: Operand<'_, impl Storage>) {
        p.for_runs(false, |first, last| self.decide(first, last, false));
        q.for_runs(false, |first, last| self.decide(first, last, false));
        let mut holds = |first, last| self.decide(first, last, true);
        p.for_runs(true, |first, last| q.open.for_gaps(first, last, &mut holds));
        q.for_runs(true, |first, last| p.open.for_gaps(first, last, &mut holds));
    }

    /// `G[start, end] p`
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn ahead(&mut self, update: Update, start: i64, end: i64, p: Operand<'_, impl Storage>) {
        p.for_runs(false, |first, last| {
            self.decide(first - end, last - start, false);
        });
        p.for_runs(true, |tick, _| {
            let (first, last) = p.open.gap_at(tick);
            self.decide(first - start, last - end, true);
        });
        if update.finishing {
            self.decide(0, update.frontier, true);
        }
    }

    /// `p U[0, width] q` of two leaves, whose runs cover the update in order.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn leaf_until(
        &mut self,
        update: Update,
        width: i64,
        p: Operand<'_, impl Storage>,
        q: Operand<'_, impl Storage>,
    ) {
        let (mut carriers, mut goals) = (p.runs, q.runs);
        while let (Some(carrier), Some(goal)) = (carriers.first(), goals.first()) {
            let last = carrier.last.min(goal.last);
            if goal.value != q.negated {
                // Every tick that is still open has `q` in its window: the others expired below.
                self.decide(0, last, true);
            } else {
                let waits = carrier.value != p.negated;
                self.decide(0, if waits { last - width } else { last }, false);
            }
            carriers = &carriers[usize::from(carrier.last == last)..];
            goals = &goals[usize::from(goal.last == last)..];
        }
        if update.finishing {
            self.decide(0, update.frontier, false);
        }
    }

    /// `p`, for the first tick only.
    #[inline]
    pub fn first(&mut self, p: Operand<'_, impl Storage>) {
        for run in p.runs.iter().filter(|run| run.first == 0) {
            self.decide(0, 0, run.value != p.negated);
        }
    }

    /// Adds what it holds.
    pub fn add_usage(&self, usage: &mut Usage) {
        self.open.add_usage(usage);
        usage.heap_bytes += self.runs.heap_bytes();
    }
}

/// Not generic, so that a program holds one copy.
fn sort(runs: &mut [Run]) {
    runs.sort_unstable_by_key(|run| run.first);
}

//! What is decided of one subformula, and the operators that need no more state than that.

use bytemuck::Zeroable;

use super::{Decided, Run, Update, tick_set::TickSet};
use crate::{
    Usage,
    values::storage::{Slots, Storage},
};

/// A subformula's undecided ticks, in `Spans`, and those that this update decided, in `Runs`.
#[derive(Clone, Zeroable)]
pub struct Track<Spans: Storage, Runs: Storage> {
    count: usize,
    pub(super) open: TickSet<Spans>,
    runs: Runs::Of<Run>,
}

/// A track, or its negation, as an operator reads it.
pub struct Operand<'a, Spans: Storage> {
    slots: &'a [Run],
    count: usize,
    negated: bool,
    pub(super) open: &'a TickSet<Spans>,
}

impl<Spans: Storage> Operand<'_, Spans> {
    /// One of this update's runs. Where there are few slots, a loop over these unrolls.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn run(&self, index: usize) -> Option<Run> {
        let run = self.slots.get(index).filter(|_| index < self.count)?;
        Some(Run {
            value: run.value != self.negated,
            ..*run
        })
    }

    /// This update's runs.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn runs(&self) -> impl Iterator<Item = Run> {
        (0..).map_while(|index| self.run(index))
    }

    /// Visits this update's runs of `value`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn for_runs(&self, value: bool, mut visit: impl FnMut(i64, i64)) {
        for run in self.runs() {
            if run.value == value {
                visit(run.first, run.last);
            }
        }
    }
}

/// An operand whose runs are in time order, as a property.
struct Sorted<'a, Spans: Storage> {
    operand: Operand<'a, Spans>,
    taken: usize,
    is_in_order: bool,
}

impl<Spans: Storage> Decided for Sorted<'_, Spans> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_run(&mut self) -> Option<Run> {
        let run = self.operand.run(self.taken)?;
        self.taken += 1;
        Some(run)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn first_open(&self) -> i64 {
        self.operand.open.first()
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn is_in_order(&self) -> bool {
        self.is_in_order
    }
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
            slots: self.runs.slots(),
            count: self.count,
            negated,
            open: &self.open,
        }
    }

    /// Reads it as a property.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn report(&mut self, negated: bool, is_in_order: bool) -> impl Decided {
        if !is_in_order && self.count > 1 {
            sort(&mut self.runs.slots_mut()[..self.count]);
        }
        Sorted {
            operand: self.read(negated),
            taken: 0,
            is_in_order,
        }
    }

    /// Forgets an update's runs, once every user has read them.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn clear(&mut self) {
        self.count = 0;
    }

    /// Gives `value` to those ticks of `first..=last` that are still undecided.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn decide(&mut self, first: i64, last: i64, value: bool) {
        self.open.remove(first, last, |first, last| {
            append(&mut self.runs, &mut self.count, Run { first, last, value });
        });
    }

    /// Gives `value` to the undecided ticks through `last`, of a track that is decided in order.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn extend(&mut self, last: i64, value: bool) {
        let first = self.open.tail();
        if last >= first {
            append(&mut self.runs, &mut self.count, Run { first, last, value });
            self.open.skip_to(last + 1);
        }
    }

    /// [`Self::extend`], which takes no more room if the last run has the same value.
    #[inline]
    pub(super) fn prolong(&mut self, last: i64, value: bool) {
        match self.runs.slots_mut().get_mut(self.count.wrapping_sub(1)) {
            Some(run) if run.value == value && run.last < last => {
                run.last = last;
                self.open.skip_to(last + 1);
            }
            _ => self.extend(last, value),
        }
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

    /// [`Self::ahead`], of a `p` that is decided in order.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn ahead_in_order(
        &mut self,
        update: Update,
        start: i64,
        end: i64,
        p: Operand<'_, impl Storage>,
    ) {
        for run in p.runs() {
            self.extend(run.last - if run.value { end } else { start }, run.value);
        }
        if update.finishing {
            self.extend(update.frontier, true);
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
        let (mut carriers, mut goals) = (0, 0);
        while let (Some(carrier), Some(goal)) = (p.run(carriers), q.run(goals)) {
            let last = carrier.last.min(goal.last);
            // At a goal, every tick that is still open has it in its window: the others expired.
            let waits = carrier.value & !goal.value;
            self.extend(if waits { last - width } else { last }, goal.value);
            if last == update.frontier {
                break;
            }
            carriers += usize::from(carrier.last == last);
            goals += usize::from(goal.last == last);
        }
        if update.finishing {
            self.extend(update.frontier, false);
        }
    }

    /// `p`, for the first tick only.
    #[inline]
    pub fn first(&mut self, p: Operand<'_, impl Storage>) {
        for run in p.runs().filter(|run| run.first == 0) {
            self.extend(0, run.value);
        }
    }

    /// Adds what it holds.
    pub fn add_usage(&self, usage: &mut Usage) {
        self.open.add_usage(usage);
        usage.heap_bytes += self.runs.heap_bytes();
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn append(runs: &mut impl Slots<Run>, count: &mut usize, run: Run) {
    if *count == runs.slots().len() {
        runs.grow(0);
    }
    runs.filled_mut()[*count] = run;
    *count += 1;
}

/// Not generic, so that a program holds one copy.
fn sort(runs: &mut [Run]) {
    runs.sort_unstable_by_key(|run| run.first);
}

//! The timed rows that await a verdict.

use bytemuck::Zeroable;

use super::run::ReportedTicks;
use crate::{semantics::program::Program, values::ring::Ring};

/// Their ticks. Rows are numbered from the first, wrapping.
#[derive(Clone, Zeroable)]
#[zeroable(bound = "")]
pub(super) struct Pending<P: Program, G: ReportedTicks> {
    /// The number of the front row.
    dropped: usize,
    pub(super) ticks: Ring<i64, G::ForRows<P::Rows>>,
}

impl<P: Program, G: ReportedTicks> Pending<P, G> {
    /// Whether rows are listed at all: clocked rows are their ticks, and spans need none.
    pub(super) const IS_KEPT: bool = !P::CLOCKED && !G::EVERY_TICK;

    pub(super) fn start(&mut self, program: &P) {
        self.dropped = 0;
        (self.ticks).start(if Self::IS_KEPT {
            program.shape().rows
        } else {
            0
        });
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn tick_of(&self, row: usize) -> Option<i64> {
        self.ticks.get(row.wrapping_sub(self.dropped))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn drop_through(&mut self, tick: i64) {
        while self.ticks.front().is_some_and(|front| front <= tick) {
            self.ticks.drop_front();
            self.dropped = self.dropped.wrapping_add(1);
        }
    }
}

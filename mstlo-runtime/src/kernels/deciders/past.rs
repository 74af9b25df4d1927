//! Past operators over formulas that look ahead. They decide nothing past the frontier.

use bytemuck::Zeroable;

use super::{Operand, Track, Update, tick_set::TickSet};
use crate::{Usage, values::storage::Storage};

/// `H[0, width] p`
#[derive(Clone, Zeroable)]
pub struct Behind {
    /// The last tick whose window holds a known false.
    pub(super) false_through: i64,
}

impl Behind {
    /// Forgets the trace.
    pub fn start(&mut self, _spans: usize) {
        self.false_through = -1;
    }

    /// Decides what `p`'s new runs allow.
    #[inline]
    pub fn update(
        &mut self,
        track: &mut Track<impl Storage, impl Storage>,
        update: Update,
        width: i64,
        p: Operand<'_, impl Storage>,
    ) {
        track.decide(update.first, self.false_through.min(update.frontier), false);
        p.for_runs(false, |first, last| {
            let reach = last.saturating_add(width);
            self.false_through = self.false_through.max(reach);
            track.decide(first, reach.min(update.frontier), false);
        });
        p.for_runs(true, |tick, _| {
            let (first, last) = p.open.gap_at(tick);
            let first = if first == 0 {
                0
            } else {
                first.saturating_add(width)
            };
            track.decide(first, last, true);
        });
    }

    /// Adds what it holds.
    pub fn add_usage(&self, usage: &mut Usage) {
        usage.elements += 1;
    }
}

/// `H[by, by] p`
#[derive(Clone, Zeroable)]
pub struct Shift<Spans: Storage> {
    /// The ticks at which `p` is not known to be false, of those that have yet to come out.
    pub(super) not_false: TickSet<Spans>,
}

impl<Spans: Storage> Shift<Spans> {
    /// Forgets the trace.
    pub fn start(&mut self, spans: usize) {
        self.not_false.start(spans);
    }

    /// Decides what `p`'s new runs, and the ticks that come out now, allow.
    pub fn update(
        &mut self,
        track: &mut Track<impl Storage, impl Storage>,
        update: Update,
        by: i64,
        p: Operand<'_, impl Storage>,
    ) {
        let mut decide = |first: i64, last: i64, value| {
            track.decide(first + by, (last + by).min(update.frontier), value);
        };
        let (first_out, last_out) = (update.first - by, update.frontier - by);
        p.for_runs(false, |first, last| {
            decide(first, last.min(first_out - 1), false);
            self.not_false.remove(first, last, |_, _| {});
        });
        p.for_runs(true, |first, last| {
            decide(first, last.min(first_out - 1), true);
        });
        let known_false = |first, last| decide(first, last, false);
        (self.not_false).for_gaps(first_out.max(0), last_out, known_false);
        // Ticks before the first row are in no set, so they come out true.
        (p.open).for_gaps(first_out, last_out, |first, last| decide(first, last, true));
        self.not_false.remove(0, last_out, |_, _| {});
    }

    /// Adds what it holds.
    pub fn add_usage(&self, usage: &mut Usage) {
        self.not_false.add_usage(usage);
    }
}

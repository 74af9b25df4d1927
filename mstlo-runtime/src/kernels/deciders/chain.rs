//! Unbounded until and since over any operands. A bounded one adds a window on `q`.

use bytemuck::Zeroable;

use super::{Operand, Track, Update, tick_set::TickSet};
use crate::{Usage, values::storage::Storage};

/// `p U q`, or with `past`, `p S q`.
///
/// Either value starts at *seeds* and spreads from tick to tick over *carriers*: true from `q` over
/// `p`, and false from `!(p || q)` over `!q`. It spreads back in time for until, and forward for since.
#[derive(Clone, Zeroable)]
pub struct Chain<Spans: Storage> {
    pub(super) holds: Spread<Spans>,
    pub(super) fails: Spread<Spans>,
}

impl<Spans: Storage> Chain<Spans> {
    /// Forgets the trace.
    pub fn start(&mut self, spans: usize) {
        for spread in [&mut self.holds, &mut self.fails] {
            spread.blocked.start(spans);
            spread.unreached.start(spans);
        }
    }

    /// Decides what the new runs of `p`, `q` and `p || q` allow. They have horizon `horizon`.
    pub fn update(
        &mut self,
        track: &mut Track<impl Storage, impl Storage>,
        update: Update,
        (past, horizon): (bool, i64),
        p: Operand<'_, impl Storage>,
        q: Operand<'_, impl Storage>,
        either: Operand<'_, impl Storage>,
    ) {
        self.holds.update(track, past, true, &q, &p);
        self.fails.update(track, past, false, &either, &q);
        if update.finishing {
            track.decide(0, update.frontier, false);
        }
        // Older ticks of the operands are decided. If until is still open there, they carry both
        // values, which is what their absence from `blocked` says.
        let forgotten = update.frontier - horizon - 1;
        for spread in [&mut self.holds, &mut self.fails] {
            spread.blocked.remove(0, forgotten, |_, _| {});
            spread.unreached.remove(0, forgotten, |_, _| {});
        }
    }

    /// Adds what it holds.
    pub fn add_usage(&self, usage: &mut Usage) {
        for spread in [&self.holds, &self.fails] {
            spread.blocked.add_usage(usage);
            spread.unreached.add_usage(usage);
        }
    }
}

/// How far one value has spread.
#[derive(Clone, Zeroable)]
pub(super) struct Spread<Spans: Storage> {
    /// The ticks not known to be carriers.
    pub(super) blocked: TickSet<Spans>,
    /// The ticks not known to have the value.
    pub(super) unreached: TickSet<Spans>,
}

impl<Spans: Storage> Spread<Spans> {
    /// Seeds and carriers are the runs in which those operands have `value`.
    fn update(
        &mut self,
        track: &mut Track<impl Storage, impl Storage>,
        past: bool,
        value: bool,
        seeds: &Operand<'_, impl Storage>,
        carriers: &Operand<'_, impl Storage>,
    ) {
        let Self { blocked, unreached } = self;
        carriers.for_runs(value, |first, last| blocked.remove(first, last, |_, _| {}));
        let mut spread = |unreached: &mut TickSet<Spans>, mut first: i64, mut last: i64| {
            if past && blocked.span_at(last + 1).is_none() {
                last = blocked.gap_at(last + 1).1;
            } else if !past && blocked.span_at(first - 1).is_none() {
                first = blocked.gap_at(first - 1).0;
            }
            unreached.remove(first, last, |_, _| {});
            track.decide(first, last, value);
        };
        seeds.for_runs(value, |first, last| spread(unreached, first, last));
        carriers.for_runs(value, |first, last| {
            if past {
                // Before the first row, since is false: tick -1 has that value, and not the other.
                let from = if value { (first - 1).max(0) } else { first - 1 };
                let source = unreached
                    .span_at(from)
                    .map_or(from, |span| span.1.saturating_add(1));
                if source < last {
                    spread(unreached, source + 1, last);
                }
            } else {
                let source = unreached
                    .span_at(last + 1)
                    .map_or(last + 1, |span| span.0 - 1);
                if source > first {
                    spread(unreached, first, source - 1);
                }
            }
        });
    }
}

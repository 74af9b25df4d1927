//! How the changing outputs of a delayed pipeline become runs: of every tick, or of rows.

use bytemuck::Zeroable;

use super::{
    pending::Pending,
    run::{Emit, ReportedTicks, Run},
};
use crate::{
    kernels::Flow,
    semantics::program::Program,
    values::storage::{Slots, Storage},
};

/// What a pipeline is moving to.
pub(super) enum Target<'a, P: Program, G: ReportedTicks> {
    /// A new frontier.
    Frontier {
        pending: &'a mut Pending<P, G>,
        is_row: bool,
        /// Whether the update goes on past it.
        is_passing: bool,
    },
    /// A moment past the frontier.
    Beyond {
        pending: &'a Pending<P, G>,
        frontier: i64,
        /// The first moment after the last one that it ran to.
        since: i64,
        is_last: bool,
        /// Whether windows are cut at the frontier even on intervals.
        is_cut: bool,
    },
}

impl<P: Program, G: ReportedTicks> Target<'_, P, G> {
    /// The tick of the row `row`, if it is no later than `ripe`; `row` then moves on.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_ripe(&mut self, program: &P, row: &mut usize, ripe: i64) -> Option<i64> {
        let pending = match self {
            // The only property needs no place of its own in the queue.
            Self::Frontier { pending, .. } if program.is_lone() => {
                return pending.ticks.pop_front_if(|tick| tick <= ripe);
            }
            Self::Frontier { pending, .. } => &**pending,
            Self::Beyond { pending, .. } => *pending,
        };
        let tick = pending.tick_of(*row).filter(|&tick| tick <= ripe)?;
        *row = row.wrapping_add(1);
        Some(tick)
    }
}

/// A property's output in one pass over the pipeline.
#[derive(Clone, Copy)]
pub(super) struct Reading<V> {
    pub(super) property: usize,
    pub(super) value: V,
    pub(super) moment: i64,
    /// Whether the moment is the target's own, and not one on the way.
    pub(super) has_arrived: bool,
}

/// How far each property has been reported.
#[derive(Clone, Zeroable)]
#[zeroable(bound = "")]
pub(super) struct Outputs<P: Program, V: Flow, G: ReportedTicks> {
    /// The next timed row to report, and the pipeline's present output.
    pub(super) latest: <P::Properties as Storage>::Of<(usize, V)>,
    /// The next tick to report.
    pub(super) unreported: <G::ForTicks<P::Properties> as Storage>::Of<i64>,
}

impl<P: Program, V: Flow, G: ReportedTicks> Outputs<P, V, G> {
    pub(super) fn start(&mut self, properties: usize) {
        self.latest.reserve(properties);
        self.latest.slots_mut().fill((0, V::BOTTOM));
        self.unreported.reserve(properties);
        self.unreported.slots_mut().fill(0);
    }

    /// Reports what has ripened by a reading.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn take(
        &mut self,
        program: &P,
        reading: Reading<V>,
        target: &mut Target<'_, P, G>,
        emit: &mut impl Emit<V>,
    ) {
        let Reading {
            property,
            value,
            moment,
            has_arrived,
        } = reading;
        let Some(horizon) = program.horizon(property) else {
            if has_arrived && matches!(target, Target::Beyond { is_last: true, .. }) {
                emit(property, Run::at(0), value);
            }
            return;
        };
        let ripe = moment - horizon;
        match *target {
            Target::Frontier { .. } if P::CLOCKED && horizon == 0 => {
                emit(property, Run::at(moment), value);
            }
            Target::Frontier { .. } if P::CLOCKED => {
                if ripe >= 0 {
                    emit(property, Run::at(ripe), value);
                }
            }
            Target::Frontier { .. } if G::EVERY_TICK => {
                self.ticks(reading, ripe, i64::MAX, has_arrived, emit);
            }
            Target::Frontier { is_row, .. } if !P::LOOKS_AHEAD && horizon == 0 => {
                if is_row && has_arrived {
                    emit(property, Run::at(moment), value);
                }
            }
            Target::Beyond { .. } if horizon == 0 => {}
            Target::Beyond {
                frontier, is_last, ..
            } if G::EVERY_TICK => {
                if P::CLOCKED && moment == frontier + 1 {
                    // Clocked updates report one tick each, and keep no count.
                    self.unreported.filled_mut()[property] = ripe.max(0);
                }
                self.ticks(reading, ripe, frontier, has_arrived && is_last, emit);
            }
            Target::Beyond {
                frontier, since, ..
            } if P::CLOCKED => {
                let earlier = core::mem::replace(&mut self.latest.filled_mut()[property].1, value);
                for skipped in (since - horizon).max(0)..ripe.min(frontier + 1) {
                    emit(property, Run::at(skipped), earlier);
                }
                if ripe >= 0 && ripe <= frontier {
                    emit(property, Run::at(ripe), value);
                }
            }
            // Many rows ripen at once here, and a choice of value inside their loop can treble its time.
            Target::Beyond { .. } => {
                let latest = &mut self.latest.filled_mut()[property];
                let (mut row, earlier) = *latest;
                while let Some(tick) = target.next_ripe(program, &mut row, ripe - 1) {
                    emit(property, Run::at(tick), earlier);
                }
                if let Some(tick) = target.next_ripe(program, &mut row, ripe) {
                    emit(property, Run::at(tick), value);
                }
                *latest = (row, value);
            }
            Target::Frontier { .. } => {
                let (row, earlier) = &mut self.latest.filled_mut()[property];
                // While the value stays, its rows can wait for the end of the update.
                if program.is_lone() && !has_arrived && value == *earlier {
                    return;
                }
                while let Some(tick) = target.next_ripe(program, row, ripe) {
                    emit(
                        property,
                        Run::at(tick),
                        if tick == ripe { value } else { *earlier },
                    );
                    if tick == ripe {
                        break;
                    }
                }
                *earlier = value;
            }
        }
    }

    /// The reading is the value from tick `ripe` on. A run ends where the value changes, where the
    /// update ends, and at `last_tick`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn ticks(
        &mut self,
        Reading {
            property, value, ..
        }: Reading<V>,
        ripe: i64,
        last_tick: i64,
        ends_update: bool,
        emit: &mut impl Emit<V>,
    ) {
        let earlier = core::mem::replace(&mut self.latest.filled_mut()[property].1, value);
        let first = &mut self.unreported.filled_mut()[property];
        let last = last_tick.min(ripe - 1);
        if value != earlier && *first <= last {
            emit(property, Run::in_order(*first, last), earlier);
            *first = last + 1;
        }
        let last = last_tick.min(ripe);
        if ends_update && *first <= last {
            emit(property, Run::in_order(*first, last), value);
            *first = last + 1;
        }
    }

    /// The number of a property's next timed row.
    pub(super) fn next_row(&self, property: usize) -> usize {
        self.latest.slots()[property].0
    }

    /// Goes on from the rows or ticks that `other` has reached.
    #[inline]
    pub(super) fn follow<W: Flow>(&mut self, other: &Outputs<P, W, G>) {
        for (ours, theirs) in self.latest.slots_mut().iter_mut().zip(other.latest.slots()) {
            ours.0 = theirs.0;
        }
        self.unreported
            .slots_mut()
            .copy_from_slice(other.unreported.slots());
    }

    pub(super) fn heap_bytes(&self) -> usize {
        self.latest.heap_bytes() + self.unreported.heap_bytes()
    }
}

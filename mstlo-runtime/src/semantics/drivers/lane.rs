//! A delayed pipeline, and how its outputs become verdicts for rows.

use bytemuck::Zeroable;

use super::{Emit, held::Held};
use crate::{
    RobustnessInterval, Usage,
    kernels::Flow,
    semantics::program::Program,
    values::ring::Ring,
    values::storage::{Slots, Storage},
};

/// The ticks of the timed rows that await a verdict. Rows are numbered from the first, wrapping.
#[derive(Clone, Zeroable)]
#[zeroable(bound = "")]
pub(super) struct Pending<P: Program> {
    /// The number of the front row.
    dropped: usize,
    pub(super) ticks: Ring<i64, P::Rows>,
}

impl<P: Program> Pending<P> {
    pub(super) fn start(&mut self, program: &P) {
        self.dropped = 0;
        (self.ticks).start(if P::CLOCKED { 0 } else { program.shape().rows });
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn tick_of(&self, row: usize) -> Option<i64> {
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

/// What a lane is moving to.
pub(super) enum Target<'a, P: Program, V> {
    /// A new frontier, with the atoms of a row if there is one.
    Frontier(&'a mut Pending<P>, Option<&'a [V]>),
    /// A moment past the frontier.
    Beyond {
        pending: &'a Pending<P>,
        frontier: i64,
        /// The first moment after the last one that it ran to.
        since: i64,
        is_last: bool,
    },
}

impl<P: Program, V> Target<'_, P, V> {
    /// The tick of the row `row`, if it is no later than `ripe`; `row` then moves on.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_ripe(&mut self, program: &P, row: &mut usize, ripe: i64) -> Option<i64> {
        let pending = match self {
            // The only property needs no place of its own in the queue.
            Self::Frontier(pending, _) if program.is_lone() => {
                let tick = pending.ticks.front().filter(|&tick| tick <= ripe)?;
                pending.ticks.drop_front();
                return Some(tick);
            }
            Self::Frontier(pending, _) => &**pending,
            Self::Beyond { pending, .. } => *pending,
        };
        let tick = pending.tick_of(*row).filter(|&tick| tick <= ripe)?;
        *row = row.wrapping_add(1);
        Some(tick)
    }
}

/// The delayed pipeline on values of type `V`.
#[derive(Clone, Zeroable)]
#[zeroable(bound = "")]
pub(super) struct Lane<P: Program, V: Flow> {
    held: Held<P, V>,
    /// For each property, the next timed row to report and the pipeline's present output.
    outputs: <P::Properties as Storage>::Of<(usize, V)>,
    pipeline: P::Pipeline<V>,
}

impl<P: Program, V: Flow> Lane<P, V> {
    pub(super) fn start(&mut self, program: &P) {
        let shape = program.shape();
        self.held.start(shape.atoms, shape.groups);
        self.outputs.reserve(shape.properties);
        self.outputs.slots_mut().fill((0, V::BOTTOM));
        program.start(&mut self.pipeline);
    }

    /// Runs to `now`, and reports the rows whose horizon has passed by then.
    /// If clocked, it returns when it is next due.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn run_to(
        &mut self,
        program: &P,
        now: i64,
        mut target: Target<'_, P, V>,
        emit: &mut impl Emit<V>,
    ) -> i64 {
        let (atoms, frontier, since, is_last) = match target {
            Target::Frontier(_, atoms) => (atoms, None, now, false),
            Target::Beyond {
                frontier,
                since,
                is_last,
                ..
            } => (None, Some(frontier), since, is_last),
        };
        let groups = if P::LONE { 1 } else { program.shape().groups };
        (self.held).run_to(
            groups,
            now,
            atoms,
            frontier,
            #[cfg_attr(not(debug_assertions), inline(always))]
            |group, at, held| {
                let moment = at.now();
                program.eval(
                    &mut self.pipeline,
                    group,
                    at,
                    held,
                    #[cfg_attr(not(debug_assertions), inline(always))]
                    |property, value| {
                        let value = value.tidy();
                        match program.horizon(property) {
                            None if is_last && moment == now => emit(property, 0, value),
                            Some(0) if atoms.is_some() && moment == now => {
                                emit(property, now, value)
                            }
                            None | Some(0) => {}
                            Some(horizon) if P::CLOCKED => {
                                let tick = now - horizon;
                                if let Some(frontier) = frontier {
                                    let earlier = core::mem::replace(
                                        &mut self.outputs.filled_mut()[property].1,
                                        value,
                                    );
                                    for skipped in (since - horizon).max(0)..tick.min(frontier + 1)
                                    {
                                        emit(property, skipped, earlier);
                                    }
                                }
                                if tick >= 0 && tick <= frontier.unwrap_or(tick) {
                                    emit(property, tick, value);
                                }
                            }
                            Some(horizon) => {
                                let (row, earlier) = &mut self.outputs.filled_mut()[property];
                                let ripe = moment - horizon;
                                while let Some(tick) = target.next_ripe(program, row, ripe) {
                                    emit(
                                        property,
                                        tick,
                                        if tick == ripe { value } else { *earlier },
                                    );
                                }
                                *earlier = value;
                            }
                        }
                    },
                );
            },
        )
    }

    /// Runs `ticks` past the frontier. Properties of the first row are reported at the end.
    #[inline]
    pub(super) fn drain(
        &mut self,
        program: &P,
        pending: &Pending<P>,
        frontier: i64,
        ticks: i64,
        mut emit: impl Emit<V>,
    ) {
        self.held.wake_all(frontier + 1);
        let end = frontier + ticks;
        let (mut since, mut due) = (frontier + 1, if P::CLOCKED { frontier + 1 } else { end });
        while since <= end {
            let now = due.min(end);
            let target = Target::Beyond {
                pending,
                frontier,
                since,
                is_last: now == end,
            };
            due = self.run_to(program, now, target, &mut emit);
            since = now + 1;
        }
    }

    /// The oldest row for which a property with this horizon has no final verdict.
    pub(super) fn oldest_open(
        &self,
        pending: &Pending<P>,
        frontier: i64,
        (property, horizon): (usize, i64),
    ) -> Option<i64> {
        match horizon {
            0 => None,
            _ if P::CLOCKED => Some((frontier - horizon + 1).max(0)),
            _ => pending.tick_of(self.outputs.slots()[property].0),
        }
    }

    pub(super) fn add_usage(&self, program: &P, usage: &mut Usage) {
        self.held.add_usage(usage);
        usage.heap_bytes += self.outputs.heap_bytes();
        program.add_usage(&self.pipeline, usage);
    }
}

impl<P: Program> Lane<P, RobustnessInterval<P::Number>> {
    /// Takes over from `exact`, at `frontier`, for `ticks` more ticks.
    #[inline]
    pub(super) fn fork(
        &mut self,
        program: &P,
        exact: &Lane<P, P::Number>,
        frontier: i64,
        ticks: i64,
    ) {
        let outputs = self.outputs.slots_mut().iter_mut();
        for (ours, theirs) in outputs.zip(exact.outputs.slots()) {
            ours.0 = theirs.0;
        }
        program.fork(&mut self.pipeline, &exact.pipeline, frontier, ticks);
    }
}

//! A delayed pipeline, run up to the frontier or past it.

use bytemuck::Zeroable;

use super::{
    held::Held,
    outputs::{Outputs, Reading, Target},
    pending::Pending,
    run::{Emit, ReportedTicks},
};
use crate::{RobustnessInterval, Usage, kernels::Flow, semantics::program::Program};

/// The delayed pipeline on values of type `V`.
#[derive(Clone, Zeroable)]
#[zeroable(bound = "")]
pub(super) struct RunningPipeline<P: Program, V: Flow, G: ReportedTicks> {
    pub(super) held: Held<P, V>,
    pub(super) outputs: Outputs<P, V, G>,
    pub(super) pipeline: P::Pipeline<V>,
}

impl<P: Program, V: Flow, G: ReportedTicks> RunningPipeline<P, V, G> {
    pub(super) fn start(&mut self, program: &P) {
        let shape = program.shape();
        self.held.start(shape.atoms, shape.groups);
        self.outputs.start(shape.properties);
        program.start(&mut self.pipeline);
    }

    /// Runs to `now`, where a row may bring `atoms`, and reports the ticks whose horizon has passed
    /// by then. If clocked, it returns when it is next due.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn run_to(
        &mut self,
        program: &P,
        now: i64,
        atoms: Option<&[V]>,
        mut target: Target<'_, P, G>,
        emit: &mut impl Emit<V>,
    ) -> i64 {
        let (frontier, is_cut) = match target {
            Target::Frontier { .. } => (None, false),
            Target::Beyond {
                frontier, is_cut, ..
            } => (Some(frontier), is_cut),
        };
        let is_passing = matches!(
            target,
            Target::Frontier {
                is_passing: true,
                ..
            }
        );
        let groups = if P::LONE { 1 } else { program.shape().groups };
        (self.held).run_to(
            groups,
            now,
            atoms,
            frontier,
            #[cfg_attr(not(debug_assertions), inline(always))]
            |group, at, held| {
                at.cut_windows(is_cut);
                let (moment, has_arrived) = (at.now(), at.now() == now && !is_passing);
                program.eval(
                    &mut self.pipeline,
                    group,
                    at,
                    held,
                    #[cfg_attr(not(debug_assertions), inline(always))]
                    |property, value| {
                        let reading = Reading {
                            property,
                            value: value.tidy(),
                            moment,
                            has_arrived,
                        };
                        self.outputs.take(program, reading, &mut target, emit);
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
        pending: &Pending<P, G>,
        (frontier, ticks): (i64, i64),
        is_cut: bool,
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
                is_cut,
            };
            due = self.run_to(program, now, None, target, &mut emit);
            since = now + 1;
        }
    }

    /// The oldest row for which a property with this horizon has no final verdict.
    pub(super) fn oldest_open(
        &self,
        pending: &Pending<P, G>,
        frontier: i64,
        (property, horizon): (usize, i64),
    ) -> Option<i64> {
        match horizon {
            0 => None,
            _ if P::CLOCKED => Some((frontier - horizon + 1).max(0)),
            _ => pending.tick_of(self.outputs.next_row(property)),
        }
    }

    pub(super) fn add_usage(&self, program: &P, usage: &mut Usage) {
        self.held.add_usage(usage);
        usage.heap_bytes += self.outputs.heap_bytes();
        program.add_usage(&self.pipeline, usage);
    }
}

impl<P: Program, G: ReportedTicks> RunningPipeline<P, RobustnessInterval<P::Number>, G> {
    /// Takes over from `exact`, at `frontier`, for `ticks` more ticks.
    #[inline]
    pub(super) fn fork(
        &mut self,
        program: &P,
        exact: &RunningPipeline<P, P::Number, G>,
        frontier: i64,
        ticks: i64,
    ) {
        self.outputs.follow(&exact.outputs);
        program.fork(&mut self.pipeline, &exact.pipeline, frontier, ticks);
    }
}

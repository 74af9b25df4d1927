//! The two delayed semantics.

use bytemuck::Zeroable;

use super::{
    Driver, Emit, ReportedTicks, outputs::Target, pending::Pending, pipeline::RunningPipeline,
};
use crate::{Usage, kernels::Flow, semantics::program::Program};

/// Reports each value once its horizon has passed.
#[derive(Clone, Zeroable)]
#[zeroable(bound = "")]
pub struct Delayed<P: Program, V: Flow, G: ReportedTicks> {
    pub(super) pending: Pending<P, G>,
    pub(super) running: RunningPipeline<P, V, G>,
}

impl<P: Program, V: Flow, G: ReportedTicks> Driver<P, V, V> for Delayed<P, V, G> {
    fn start(&mut self, program: &P) {
        self.pending.start(program);
        self.running.start(program);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn update(&mut self, program: &P, now: i64, atoms: Option<&[V]>, mut emit: impl Emit<V>) {
        let target = Target::Frontier {
            pending: &mut self.pending,
            is_row: atoms.is_some(),
            is_passing: false,
        };
        self.running.run_to(program, now, atoms, target, &mut emit);
        let horizon = program.shape().horizon;
        if Pending::<P, G>::IS_KEPT && (P::LOOKS_AHEAD || horizon > 0) {
            if !program.is_lone() {
                self.pending.drop_through(now - horizon);
            }
            if atoms.is_some() {
                self.pending.ticks.push_back(now);
            }
        }
    }

    #[inline]
    fn feed(&mut self, program: &P, now: i64, atoms: &[V], mut emit: impl Emit<V>) {
        let target = Target::Frontier {
            pending: &mut self.pending,
            is_row: false,
            is_passing: true,
        };
        (self.running).run_to(program, now, Some(atoms), target, &mut emit);
    }

    fn finish(&mut self, program: &P, frontier: i64, emit: impl Emit<V>) {
        let ticks = program.shape().drain;
        (self.running).drain(program, &self.pending, (frontier, ticks), true, emit);
    }

    #[inline]
    fn pipeline(&mut self) -> Option<&mut P::Pipeline<V>> {
        Some(&mut self.running.pipeline)
    }

    fn add_usage(&self, program: &P, usage: &mut Usage) {
        self.pending.ticks.add_bytes(usage);
        self.running.add_usage(program, usage);
    }
}

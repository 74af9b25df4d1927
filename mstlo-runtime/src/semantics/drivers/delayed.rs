//! The two delayed semantics.

use bytemuck::Zeroable;

use super::{
    Driver, Emit,
    lane::{Lane, Pending, Target},
};
use crate::{Usage, kernels::Flow, semantics::program::Program};

/// Reports each row's value once its horizon has passed.
#[derive(Clone, Zeroable)]
#[zeroable(bound = "")]
pub struct Delayed<P: Program, V: Flow> {
    pub(super) pending: Pending<P>,
    pub(super) lane: Lane<P, V>,
}

impl<P: Program, V: Flow> Driver<P, V, V> for Delayed<P, V> {
    fn start(&mut self, program: &P) {
        self.pending.start(program);
        self.lane.start(program);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn update(&mut self, program: &P, now: i64, atoms: Option<&[V]>, mut emit: impl Emit<V>) {
        let target = Target::Frontier(&mut self.pending, atoms);
        self.lane.run_to(program, now, target, &mut emit);
        let horizon = program.shape().horizon;
        if !P::CLOCKED && horizon > 0 {
            if !program.is_lone() {
                self.pending.drop_through(now - horizon);
            }
            if atoms.is_some() {
                self.pending.ticks.push_back(now);
            }
        }
    }

    fn finish(&mut self, program: &P, frontier: i64, emit: impl Emit<V>) {
        let ticks = program.shape().drain;
        (self.lane).drain(program, &self.pending, frontier, ticks, emit);
    }

    fn add_usage(&self, program: &P, usage: &mut Usage) {
        self.pending.ticks.add_bytes(usage);
        self.lane.add_usage(program, usage);
    }
}

//! The interpreter's eager deciders.

use alloc::boxed::Box;

use bytemuck::Zeroable;
use mstlo_spec::plan::Deciders;

use super::{
    compiled::Decide,
    running::{Memory, Running},
};
use crate::{
    Usage,
    kernels::deciders::{Decided, Update},
};

/// The deciders' state. It is made at the first start.
#[derive(Clone, Zeroable)]
pub(super) struct Rules(Option<Box<[Running]>>);

impl Rules {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn running(&mut self) -> &mut [Running] {
        self.0.as_deref_mut().unwrap_or_default()
    }

    pub(super) fn start(&mut self, plan: &Deciders) {
        let all = (self.0).get_or_insert_with(|| plan.deciders.iter().map(Running::new).collect());
        for (running, decider) in all.iter_mut().zip(&plan.deciders) {
            running.track.start(decider.spans, decider.runs);
            match &mut running.memory {
                Memory::None | Memory::Leaf(_) => {}
                Memory::Behind(behind) => behind.start(decider.spans),
                Memory::Shift(shift) => shift.start(decider.spans),
                Memory::Chain(chain) => chain.start(decider.spans),
            }
        }
    }

    #[inline]
    pub(super) fn set_leaf(&mut self, leaf: usize, now: i64, value: bool) {
        let Running { track, memory } = &mut self.running()[leaf];
        memory.leaf().set(track, now, value);
    }

    #[inline]
    pub(super) fn decide(
        &mut self,
        plan: &Deciders,
        compiled: Option<Decide>,
        update: Update,
        mut put: impl FnMut(usize, Decided<'_>),
    ) {
        let all = self.running();
        match compiled {
            Some(decide) => decide(all, update),
            None => {
                for (index, decider) in plan.deciders.iter().enumerate() {
                    let (earlier, rest) = all.split_at_mut(index);
                    rest[0].update(decider.rule, update, earlier);
                }
            }
        }
        for (property, root) in plan.roots.iter().enumerate() {
            put(property, all[root.decider].track.report(root.negated));
        }
        all.iter_mut().for_each(|running| running.track.clear());
    }

    pub(super) fn add_usage(&self, usage: &mut Usage) {
        for running in self.0.iter().flatten() {
            usage.heap_bytes += size_of_val(running);
            running.track.add_usage(usage);
            match &running.memory {
                Memory::None | Memory::Leaf(_) => {}
                Memory::Behind(behind) => behind.add_usage(usage),
                Memory::Shift(shift) => {
                    usage.heap_bytes += size_of_val(&**shift);
                    shift.add_usage(usage);
                }
                Memory::Chain(chain) => {
                    usage.heap_bytes += size_of_val(&**chain);
                    chain.add_usage(usage);
                }
            }
        }
    }
}

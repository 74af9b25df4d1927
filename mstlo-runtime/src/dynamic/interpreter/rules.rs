//! The interpreter's eager deciders.

use alloc::boxed::Box;

use bytemuck::Zeroable;
use mstlo_spec::plan::{Deciders, Edge, Queue, Rule};

use super::{
    compiled::Decide,
    running::{RuleMemory, Running},
};
use crate::{
    Usage,
    kernels::deciders::{Outcomes, Update},
};

/// The deciders' state. It is made at the first start.
#[derive(Clone, Zeroable)]
pub(super) struct Rules(pub(super) Option<Box<[Running]>>);

impl Rules {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn running(&mut self) -> &mut [Running] {
        self.0.as_deref_mut().unwrap_or_default()
    }

    pub(super) fn start(&mut self, plan: &Deciders) {
        let all = (self.0).get_or_insert_with(|| plan.deciders.iter().map(Running::new).collect());
        for (running, decider) in all.iter_mut().zip(&plan.deciders) {
            let spans = decider.spans.unwrap_or(0);
            let queued = match decider.queue {
                Some(Queue::Bits(room) | Queue::Spans(Some(room))) => room,
                _ => 0,
            };
            running.track.start(spans, decider.runs.unwrap_or(0));
            match &mut running.memory {
                RuleMemory::None | RuleMemory::Leaf(_) => {}
                RuleMemory::Behind(behind) => behind.start(spans),
                RuleMemory::Bits(bits) => bits.start(queued),
                RuleMemory::Spans(spans) => spans.start(queued),
                RuleMemory::Shift(shift) => shift.start(spans),
                RuleMemory::Chain(chain) => chain.start(spans),
            }
        }
    }

    #[inline]
    pub(super) fn set_leaf<const CLOCKED: bool>(&mut self, leaf: usize, now: i64, value: bool) {
        let Running { track, memory } = &mut self.running()[leaf];
        if CLOCKED {
            memory.leaf().tick(track, now, value);
        } else {
            memory.leaf().set(track, now, value);
        }
    }

    #[inline]
    pub(super) fn decide(
        &mut self,
        plan: &Deciders,
        compiled: Option<Decide>,
        update: Update,
        put: &mut impl Outcomes,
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
            let (earlier, rest) = all.split_at_mut(root.decider);
            let read = |edge: Edge| earlier[edge.decider].track.read(edge.negated);
            let Running { track, memory } = &mut rest[0];
            match (plan.deciders[root.decider].rule, memory) {
                (Rule::Awaiting(p, q), RuleMemory::Bits(bits)) => {
                    put.take(property, bits.report(root.negated, read(p), read(q)));
                }
                (Rule::Awaiting(p, q), RuleMemory::Spans(spans)) => {
                    put.take(property, spans.report(root.negated, read(p), read(q)));
                }
                (rule, _) => put.take(property, track.report(root.negated, rule.is_in_order())),
            }
        }
        all.iter_mut().for_each(|running| running.track.clear());
    }

    pub(super) fn add_usage(&self, usage: &mut Usage) {
        for running in self.0.iter().flatten() {
            usage.heap_bytes += size_of_val(running);
            running.track.add_usage(usage);
            match &running.memory {
                RuleMemory::None | RuleMemory::Leaf(_) => {}
                RuleMemory::Behind(behind) => behind.add_usage(usage),
                RuleMemory::Bits(bits) => bits.add_usage(usage),
                RuleMemory::Spans(spans) => spans.add_usage(usage),
                RuleMemory::Shift(shift) => {
                    usage.heap_bytes += size_of_val(&**shift);
                    shift.add_usage(usage);
                }
                RuleMemory::Chain(chain) => {
                    usage.heap_bytes += size_of_val(&**chain);
                    chain.add_usage(usage);
                }
            }
        }
    }
}

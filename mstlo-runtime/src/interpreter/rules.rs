//! The interpreter's eager deciders.

use alloc::boxed::Box;

use bytemuck::Zeroable;
use mstlo_spec::plan::{Decider, Deciders, Edge, Rule};

use super::compiled::Decide;
use crate::{
    Usage,
    deciders::{Behind, Chain, Decided, Leaf, Shift, Track, Update},
    storage::Heap,
};

/// What a rule keeps beside its track.
#[derive(Clone)]
pub enum Memory {
    None,
    Leaf(Leaf),
    Behind(Behind),
    Shift(Box<Shift<Heap>>),
    Chain(Box<Chain<Heap>>),
}

macro_rules! kinds_of_memory {
    ($($method:ident: $kind:ty = $variant:ident,)*) => {
        impl Memory {$(
            #[inline]
            pub fn $method(&mut self) -> &mut $kind {
                match self {
                    Self::$variant(memory) => memory,
                    _ => unreachable!("each rule is given its kind of memory"),
                }
            }
        )*}
    };
}

kinds_of_memory! {
    leaf: Leaf = Leaf,
    behind: Behind = Behind,
    shift: Shift<Heap> = Shift,
    chain: Chain<Heap> = Chain,
}

/// A decider's state.
#[derive(Clone)]
pub struct Running {
    /// What it has decided.
    pub track: Track<Heap, Heap>,
    /// What else it keeps.
    pub memory: Memory,
}

impl Running {
    fn new(decider: &Decider) -> Self {
        let memory = match decider.rule {
            Rule::Leaf => Memory::Leaf(Leaf::zeroed()),
            Rule::Behind(..) => Memory::Behind(Behind::zeroed()),
            Rule::Shift(..) => Memory::Shift(bytemuck::zeroed_box()),
            Rule::Chain { .. } => Memory::Chain(bytemuck::zeroed_box()),
            Rule::Both(..) | Rule::Ahead(..) | Rule::LeafUntil(..) | Rule::First(_) => Memory::None,
        };
        let track = Track::zeroed();
        Self { track, memory }
    }

    #[inline]
    fn update(&mut self, rule: Rule, update: Update, earlier: &[Self]) {
        let read = |edge: Edge| earlier[edge.decider].track.read(edge.negated);
        let Self { track, memory } = self;
        match rule {
            Rule::Leaf => memory.leaf().update(track, update),
            Rule::Both(p, q) => track.both(read(p), read(q)),
            Rule::Ahead(start, end, p) => track.ahead(update, start, end, read(p)),
            Rule::LeafUntil(width, p, q) => track.leaf_until(update, width, read(p), read(q)),
            Rule::First(p) => track.first(read(p)),
            Rule::Behind(width, p) => memory.behind().update(track, update, width, read(p)),
            Rule::Shift(by, p) => memory.shift().update(track, update, by, read(p)),
            Rule::Chain {
                past,
                horizon,
                operands,
            } => {
                let [p, q, either] = operands.map(read);
                memory
                    .chain()
                    .update(track, update, (past, horizon), p, q, either);
            }
        }
    }
}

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

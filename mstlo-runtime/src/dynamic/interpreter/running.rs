//! One eager decider of the plan, with its state.

use alloc::boxed::Box;

use bytemuck::Zeroable;
use mstlo_spec::plan::{Decider, Edge, Queue, Rule};

use crate::{
    kernels::deciders::{Awaiting, Behind, BitQueue, Chain, Leaf, Shift, SpanQueue, Track, Update},
    values::storage::Heap,
};

/// What a rule keeps beside its track.
#[derive(Clone)]
pub enum RuleMemory {
    None,
    Leaf(Leaf),
    Behind(Behind),
    Bits(Awaiting<BitQueue<Heap>>),
    Spans(Awaiting<SpanQueue<Heap>>),
    Shift(Box<Shift<Heap>>),
    Chain(Box<Chain<Heap>>),
}

macro_rules! kinds_of_memory {
    ($($method:ident: $kind:ty = $variant:ident,)*) => {
        impl RuleMemory {$(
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
    spans: Awaiting<SpanQueue<Heap>> = Spans,
    shift: Shift<Heap> = Shift,
    chain: Chain<Heap> = Chain,
}

/// A decider's state.
#[derive(Clone)]
pub struct Running {
    /// What it has decided.
    pub track: Track<Heap, Heap>,
    /// What else it keeps.
    pub memory: RuleMemory,
}

impl Running {
    pub(super) fn new(decider: &Decider) -> Self {
        let memory = match decider.rule {
            Rule::Leaf => RuleMemory::Leaf(Leaf::zeroed()),
            Rule::Behind(..) => RuleMemory::Behind(Behind::zeroed()),
            Rule::Shift(..) => RuleMemory::Shift(bytemuck::zeroed_box()),
            Rule::Chain { .. } => RuleMemory::Chain(bytemuck::zeroed_box()),
            Rule::Both(..)
            | Rule::Ahead(..)
            | Rule::AheadInOrder(..)
            | Rule::Awaiting(..)
            | Rule::Response(..)
            | Rule::LeafUntil(..)
            | Rule::First(_) => match decider.queue {
                Some(Queue::Bits(_)) => RuleMemory::Bits(Awaiting::zeroed()),
                Some(Queue::Spans(_)) => RuleMemory::Spans(Awaiting::zeroed()),
                None => RuleMemory::None,
            },
        };
        let track = Track::zeroed();
        Self { track, memory }
    }

    #[inline]
    pub(super) fn update(&mut self, rule: Rule, update: Update, earlier: &[Self]) {
        let read = |edge: Edge| earlier[edge.decider].track.read(edge.negated);
        let Self { track, memory } = self;
        match rule {
            Rule::Leaf => memory.leaf().update(track, update),
            Rule::Both(p, q) => track.both(read(p), read(q)),
            Rule::Ahead(start, end, p) => track.ahead(update, start, end, read(p)),
            Rule::AheadInOrder(start, end, p) => track.ahead_in_order(update, start, end, read(p)),
            Rule::Awaiting(..) => {}
            Rule::Response(start, end, p, q) => match memory {
                RuleMemory::Bits(bits) => {
                    bits.update(track, update, (start, end), read(p), read(q))
                }
                _ => (memory.spans()).update(track, update, (start, end), read(p), read(q)),
            },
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

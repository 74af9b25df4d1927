//! The eager semantics as a field for each decider, and straight-line code that updates them.

use mstlo_spec::plan::{Capacity, DeciderId, Edge, Output, Queue, Rule};
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};

use super::{Home, Unit, count, inline, text, ticks};

/// The code of the deciders. It reaches them as fields of `state`.
#[derive(Default)]
pub(super) struct Code {
    pub(super) fields: TokenStream,
    pub(super) start: TokenStream,
    /// Runs the update `update`, and reports to `put`.
    pub(super) decide: TokenStream,
    pub(super) add_usage: TokenStream,
}

pub(super) fn code(unit: &Unit<'_>) -> Code {
    let mut code = Code::default();
    let plan = &unit.plan.eager;
    let mut clear_leaves = TokenStream::new();
    for (id, decider) in plan.deciders.iter().enumerate() {
        let (track, memory, rule) = (track(id), memory(id), decider.rule);
        let ((span_storage, spans), (run_storage, runs)) =
            (room(decider.spans), room(decider.runs));
        code.fields
            .extend(text::code("For ", &unit.dag.describe(decider.node)));
        if !matches!(rule, Rule::Awaiting(..)) {
            code.fields
                .extend(quote!(#track: rt::Track<#span_storage, #run_storage>,));
            code.start
                .extend(quote!(state.#track.start(#spans, #runs);));
            code.add_usage
                .extend(quote!(state.#track.add_usage(usage);));
            // Cleared just before its update, a track has a count that the compiler can follow.
            let place = if rule == Rule::Leaf {
                &mut clear_leaves
            } else {
                &mut code.decide
            };
            place.extend(quote!(state.#track.clear();));
        }
        code.decide.extend(update(Home::Struct, id, rule));
        let (memory_type, capacity) = match (rule, decider.queue) {
            (_, Some(Queue::Bits(words))) => {
                let (storage, words) = room(Some(words));
                (quote!(rt::Awaiting<rt::BitQueue<#storage>>), words)
            }
            (_, Some(Queue::Spans(spans))) => {
                let (storage, spans) = room(spans);
                (quote!(rt::Awaiting<rt::SpanQueue<#storage>>), spans)
            }
            (Rule::Leaf, _) => (quote!(rt::Leaf), spans),
            (Rule::Behind(..), _) => (quote!(rt::Behind), spans),
            (Rule::Shift(..), _) => (quote!(rt::Shift<#span_storage>), spans),
            (Rule::Chain { .. }, _) => (quote!(rt::Chain<#span_storage>), spans),
            (
                Rule::Both(..)
                | Rule::Ahead(..)
                | Rule::AheadInOrder(..)
                | Rule::Awaiting(..)
                | Rule::Response(..)
                | Rule::LeafUntil(..)
                | Rule::First(_),
                None,
            ) => continue,
        };
        code.fields.extend(quote!(#memory: #memory_type,));
        if rule != Rule::Leaf {
            code.start.extend(quote!(state.#memory.start(#capacity);));
            code.add_usage
                .extend(quote!(state.#memory.add_usage(usage);));
        }
    }
    for (property, &Edge { decider, negated }) in plan.roots.iter().enumerate() {
        let (property, track, memory) = (count(property), track(decider), memory(decider));
        let decided = match plan.deciders[decider].rule {
            Rule::Awaiting(p, q) => {
                let (p, q) = (read(Home::Struct, p), read(Home::Struct, q));
                quote!(state.#memory.report(#negated, #p, #q))
            }
            rule => {
                let is_in_order = rule.is_in_order();
                quote!(state.#track.report(#negated, #is_in_order))
            }
        };
        code.decide.extend(quote!(put.take(#property, #decided);));
    }
    code.decide.extend(clear_leaves);
    code
}

/// The storage of that room, and what to reserve in it.
fn room(room: Capacity) -> (TokenStream, Literal) {
    (
        room.map_or(quote!(rt::Heap), inline),
        count(room.unwrap_or(0)),
    )
}

/// The statement that gives a leaf its `value` at the moment `at`.
pub(super) fn set_leaf(unit: &Unit<'_>, leaf: &Output, value: Ident) -> TokenStream {
    let (track, memory) = (track(leaf.target), memory(leaf.target));
    let set = unit.period().map_or(quote!(set), |_| quote!(tick));
    quote!(state.#memory.#set(&mut state.#track, at.now(), #value);)
}

fn track(id: DeciderId) -> Ident {
    format_ident!("track_{id}")
}

fn memory(id: DeciderId) -> Ident {
    format_ident!("memory_{id}")
}

/// The name of one of the interpreter's deciders.
pub(super) fn running(id: DeciderId) -> Ident {
    format_ident!("decider_{id}")
}

fn track_in(home: Home, id: DeciderId) -> TokenStream {
    let (track, running) = (track(id), running(id));
    match home {
        Home::Struct => quote!(state.#track),
        Home::Interpreter => quote!(#running.track),
    }
}

fn read(home: Home, Edge { decider, negated }: Edge) -> TokenStream {
    let track = track_in(home, decider);
    quote!(#track.read(#negated))
}

/// The statement that updates one decider.
pub(super) fn update(home: Home, id: DeciderId, rule: Rule) -> TokenStream {
    let read = |edge| read(home, edge);
    let (track, memory, running) = (track_in(home, id), memory(id), running(id));
    let on_track =
        |method: TokenStream, arguments: &[TokenStream]| quote!(#track.#method(#(#arguments),*););
    let on_memory = |kind: TokenStream, arguments: &[TokenStream]| {
        let memory = match home {
            Home::Struct => quote!(state.#memory),
            Home::Interpreter => quote!(#running.memory.#kind()),
        };
        quote!(#memory.update(&mut #track, update #(, #arguments)*);)
    };
    let update = quote!(update);
    match rule {
        Rule::Leaf => on_memory(quote!(leaf), &[]),
        Rule::Both(p, q) => on_track(quote!(both), &[read(p), read(q)]),
        Rule::Ahead(start, end, p) => {
            on_track(quote!(ahead), &[update, ticks(start), ticks(end), read(p)])
        }
        Rule::AheadInOrder(start, end, p) => on_track(
            quote!(ahead_in_order),
            &[update, ticks(start), ticks(end), read(p)],
        ),
        // It moves when its property is reported.
        Rule::Awaiting(..) => TokenStream::new(),
        Rule::Response(start, end, p, q) => {
            let (start, end) = (ticks(start), ticks(end));
            on_memory(quote!(spans), &[quote!((#start, #end)), read(p), read(q)])
        }
        Rule::LeafUntil(width, p, q) => on_track(
            quote!(leaf_until),
            &[update, ticks(width), read(p), read(q)],
        ),
        Rule::First(p) => on_track(quote!(first), &[read(p)]),
        Rule::Behind(width, p) => on_memory(quote!(behind), &[ticks(width), read(p)]),
        Rule::Shift(by, p) => on_memory(quote!(shift), &[ticks(by), read(p)]),
        Rule::Chain {
            past,
            horizon,
            operands,
        } => {
            let (horizon, [p, q, either]) = (ticks(horizon), operands.map(read));
            on_memory(quote!(chain), &[quote!((#past, #horizon)), p, q, either])
        }
    }
}

//! The eager semantics as a field for each decider, and straight-line code that updates them.

use mstlo_spec::plan::{DeciderId, Edge, Output, Rule};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::{Home, Unit, count, text, ticks};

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
    for (id, decider) in plan.deciders.iter().enumerate() {
        let (track, memory) = (track(id), memory(id));
        let (spans, runs) = (count(decider.spans), count(decider.runs));
        let (span_storage, run_storage) = (unit.storage(decider.spans), unit.storage(decider.runs));
        let doc = text::code("For ", &unit.dag.describe(decider.node));
        code.fields
            .extend(quote!(#doc #track: rt::Track<#span_storage, #run_storage>,));
        code.start
            .extend(quote!(state.#track.start(#spans, #runs);));
        code.add_usage
            .extend(quote!(state.#track.add_usage(usage);));
        code.decide.extend(update(Home::Struct, id, decider.rule));
        let memory_type = match decider.rule {
            Rule::Leaf => quote!(rt::Leaf),
            Rule::Behind(..) => quote!(rt::Behind),
            Rule::Shift(..) => quote!(rt::Shift<#span_storage>),
            Rule::Chain { .. } => quote!(rt::Chain<#span_storage>),
            Rule::Both(..) | Rule::Ahead(..) | Rule::LeafUntil(..) | Rule::First(_) => continue,
        };
        code.fields.extend(quote!(#memory: #memory_type,));
        if decider.rule != Rule::Leaf {
            code.start.extend(quote!(state.#memory.start(#spans);));
            code.add_usage
                .extend(quote!(state.#memory.add_usage(usage);));
        }
    }
    for (property, root) in plan.roots.iter().enumerate() {
        let (property, track, negated) = (count(property), track(root.decider), root.negated);
        code.decide
            .extend(quote!(put(#property, state.#track.report(#negated));));
    }
    let tracks = (0..plan.deciders.len()).map(track);
    code.decide.extend(quote!(#(state.#tracks.clear();)*));
    code
}

/// The statement that gives a leaf its `value` at the moment `at`.
pub(super) fn set_leaf(leaf: &Output, value: Ident) -> TokenStream {
    let (track, memory) = (track(leaf.target), memory(leaf.target));
    quote!(state.#memory.set(&mut state.#track, at.now(), #value);)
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

/// The statement that updates one decider.
pub(super) fn update(home: Home, id: DeciderId, rule: Rule) -> TokenStream {
    let track_of = |id| {
        let (track, running) = (track(id), running(id));
        match home {
            Home::Struct => quote!(state.#track),
            Home::Interpreter => quote!(#running.track),
        }
    };
    let read = |Edge { decider, negated }| {
        let track = track_of(decider);
        quote!(#track.read(#negated))
    };
    let (track, memory, running) = (track_of(id), memory(id), running(id));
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

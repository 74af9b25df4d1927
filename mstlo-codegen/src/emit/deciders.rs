//! The eager semantics as a field for each decider, and straight-line code that updates them.

use mstlo_spec::plan::{DeciderId, Edge, Rule};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::{Unit, count, text, ticks};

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
        code.decide.extend(update(id, decider.rule));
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
pub(super) fn set_leaf(leaf: DeciderId, value: Ident) -> TokenStream {
    let (track, memory) = (track(leaf), memory(leaf));
    quote!(state.#memory.set(&mut state.#track, at.now(), #value);)
}

fn track(id: DeciderId) -> Ident {
    format_ident!("track_{id}")
}

fn memory(id: DeciderId) -> Ident {
    format_ident!("memory_{id}")
}

fn read(Edge { decider, negated }: Edge) -> TokenStream {
    let track = track(decider);
    quote!(state.#track.read(#negated))
}

fn update(id: DeciderId, rule: Rule) -> TokenStream {
    let (track, memory) = (track(id), memory(id));
    let on_track = |method: TokenStream, arguments: &[TokenStream]| quote!(state.#track.#method(#(#arguments),*););
    let on_memory = |arguments: &[TokenStream]| quote!(state.#memory.update(&mut state.#track, update #(, #arguments)*););
    let update = quote!(update);
    match rule {
        Rule::Leaf => on_memory(&[]),
        Rule::Both(p, q) => on_track(quote!(both), &[read(p), read(q)]),
        Rule::Ahead(start, end, p) => {
            on_track(quote!(ahead), &[update, ticks(start), ticks(end), read(p)])
        }
        Rule::LeafUntil(width, p, q) => on_track(
            quote!(leaf_until),
            &[update, ticks(width), read(p), read(q)],
        ),
        Rule::First(p) => on_track(quote!(first), &[read(p)]),
        Rule::Behind(span, p) | Rule::Shift(span, p) => on_memory(&[ticks(span), read(p)]),
        Rule::Chain {
            past,
            horizon,
            operands,
        } => {
            let (horizon, [p, q, either]) = (ticks(horizon), operands.map(read));
            on_memory(&[quote!((#past, #horizon)), p, q, either])
        }
    }
}

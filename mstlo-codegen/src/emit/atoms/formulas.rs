//! The expressions of predicates and connectives, and the checks of their guards.

use mstlo_spec::dag::{Guards, Node, NodeId, Role};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use crate::emit::{Unit, numbers};

/// The nodes without a temporal operator.
pub(super) fn stateless(unit: &Unit<'_>) -> Vec<NodeId> {
    let mut is_stateless: Vec<bool> = Vec::new();
    for node in &unit.dag.nodes {
        is_stateless.push(node.bounds().is_none() && node.operands().all(|p| is_stateless[p]));
    }
    (0..is_stateless.len())
        .filter(|&id| is_stateless[id])
        .collect()
}

pub(super) fn name(node: NodeId) -> Ident {
    format_ident!("p{node}")
}

/// The margin and the truth of a node that is a predicate.
pub(super) fn predicate(node: Node, numbers: &[TokenStream]) -> Option<TokenStream> {
    match node {
        Node::Compare(op, left, right) => {
            Some(numbers::compare(op, &numbers[left], &numbers[right]))
        }
        Node::Flag(x) => numbers.get(x).map(|x| quote!(rt::flag(#x))),
        _ => None,
    }
}

pub(super) fn formula(
    unit: &Unit<'_>,
    id: NodeId,
    role: Role,
    numbers: &[TokenStream],
) -> TokenStream {
    let node = unit.dag.nodes[id];
    let (predicate, operands) = (
        predicate(node, numbers),
        node.operands().map(name).collect::<Vec<_>>(),
    );
    match (node, &operands[..], role) {
        (Node::Const(truth), ..) => quote!(rt::Lattice::of(#truth)),
        (Node::Flag(x), _, Role::Safe) => {
            let x = &numbers[x];
            quote!(rt::Lattice::of(#x != 0.0))
        }
        (Node::Not(_), [p], _) => quote!(#p.not()),
        (Node::And(..), [p, q], _) => quote!(#p.and(#q)),
        (Node::Or(..), [p, q], _) => quote!(#p.or(#q)),
        (.., Role::Safe) => quote!(rt::judge(#predicate)),
        (.., Role::Guarded) => quote!(rt::judge_guarded(#predicate)),
        (.., Role::Unguarded) => {
            let text = unit.dag.describe(id);
            quote!(rt::try_judge(#predicate, #text, time)?)
        }
    }
}

/// What is done at a row where a guarded predicate is undefined.
pub(super) fn guard_checks(
    unit: &Unit<'_>,
    guards: &Guards,
    numbers: &[TokenStream],
    param_checks: TokenStream,
) -> Option<TokenStream> {
    guards.needed.first()?;
    let shown = |node: NodeId| format_ident!("s{node}");
    let is_guarded = |&id: &NodeId| guards.roles[id] == Role::Guarded;
    let guarded = guards.needed.iter().copied().filter(is_guarded);
    let guarded = guarded.map(|id| predicate(unit.dag.nodes[id], numbers));
    let steps = guards.needed.iter().map(|&id| {
        let node = unit.dag.nodes[id];
        let operands: Vec<Ident> = node.operands().map(shown).collect();
        let value = match (node, &operands[..], predicate(node, numbers)) {
            (.., Some(predicate)) if is_guarded(&id) => {
                let text = unit.dag.describe(id);
                quote!(rt::Shown::of(#predicate.0.is_nan(), #predicate.1, #text))
            }
            (.., Some(predicate)) => quote!(rt::Shown::Known(#predicate.1)),
            (Node::Const(truth), ..) => quote!(rt::Shown::Known(#truth)),
            (Node::Not(_), [p], _) => quote!(#p.negated()),
            (Node::And(..), [p, q], _) => quote!(#p.and(#q)),
            (Node::Or(..), [p, q], _) => quote!(#p.or(#q)),
            _ => quote!(rt::Shown::Open),
        };
        let name = shown(id);
        quote!(let #name: rt::Shown<&'static str> = #value;)
    });
    let exposed = guards.exposed.iter().copied().map(shown);
    Some(quote! {
        if [#(#guarded.0),*].iter().any(|margin| margin.is_nan()) {
            #param_checks
            #(#steps)*
            #(rt::check_exposed(#exposed, time)?;)*
        }
    })
}

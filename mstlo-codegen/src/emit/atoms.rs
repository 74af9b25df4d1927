//! Predicates, and the other formulas without a temporal operator.

use mstlo_spec::dag::{Guards, Node, NodeId, Role, Signal};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::{Unit, count, names::field, numbers, past, states};

/// `fn atoms`, which reads a module's `Row` and `Params`.
pub(super) fn of_row(unit: &Unit<'_>) -> TokenStream {
    let signals = unit
        .dag
        .signals
        .iter()
        .map(|signal| states::number(unit, signal));
    let params = unit.dag.params.iter().map(|param| field(&param.name));
    let params = params.map(|field| quote!(params.#field));
    let Body {
        statements,
        atoms,
        operands,
    } = body(
        unit,
        &signals.collect::<Vec<_>>(),
        &params.collect::<Vec<_>>(),
    );
    let (number, len) = (unit.number(), count(atoms.len()));
    let (past, functions) = (past::items(unit), count(operands.len()));
    let told = quote!([(#number, bool); #functions]);
    let complete = match operands.is_empty() {
        true => quote! {
            (time: rt::Time, row: &super::Row, params: &super::Params) -> Result<[V; #len], rt::StepError> {
                read(time, row, None, params, &Past {}).map(|(atoms, _)| atoms)
            }
        },
        false => quote! {
            (time: rt::Time, row: &super::Row, params: &super::Params, past: &Past) -> Result<([V; #len], #told), rt::StepError> {
                read(time, row, None, params, past)
            }
        },
    };
    quote! {
        #past

        /// The largest subformulas without a temporal operator, and what each function of the past
        /// is to be told. NaN is refused here, before any state changes.
        #[cfg_attr(not(debug_assertions), inline(always))]
        pub fn read<V: rt::Truth<#number>>(
            time: rt::Time,
            row: &super::Row,
            sampled: Option<&[bool]>,
            params: &super::Params,
            past: &Past,
        ) -> Result<([V; #len], #told), rt::StepError> {
            #statements
            past.check_growth(time)?;
            Ok(([#(#atoms),*], [#(#operands),*]))
        }

        /// `read`, for a complete row.
        #[cfg_attr(not(debug_assertions), inline(always))]
        pub fn atoms<V: rt::Truth<#number>> #complete
    }
}

/// `fn read`, which takes slices in the order of the DAG. `None` if the interpreter must do that.
pub(super) fn of_slices(unit: &Unit<'_>) -> Option<TokenStream> {
    let is_typed = |signal: &Signal| signal.is_labelled() || signal.integer.is_some();
    if unit.dag.has_past_functions() || unit.dag.signals.iter().any(is_typed) {
        return None;
    }
    let indices = |len| (0..len).map(count);
    let signals: Vec<_> = indices(unit.dag.signals.len())
        .map(|i| quote!(signals[#i]))
        .collect();
    let params: Vec<_> = indices(unit.dag.params.len())
        .map(|i| quote!(params[#i]))
        .collect();
    let Body {
        statements, atoms, ..
    } = body(unit, &signals, &params);
    let places = indices(atoms.len());
    Some(quote! {
        fn read<V: rt::Truth<f64>>(
            time: rt::Time,
            signals: &[f64],
            params: &[f64],
            atoms: &mut [V],
        ) -> ::core::result::Result<(), rt::StepError> {
            #statements
            #(atoms[#places] = #atoms;)*
            ::core::result::Result::Ok(())
        }
    })
}

struct Body {
    statements: TokenStream,
    /// The names that they give the atoms.
    atoms: Vec<Ident>,
    /// Those of the functions of the past.
    operands: Vec<Ident>,
}

fn body(unit: &Unit<'_>, signals: &[TokenStream], params: &[TokenStream]) -> Body {
    let (dag, guards) = (unit.dag, unit.dag.guards());
    let needs_value = dag.needs_value();
    let checks = dag.signals.iter().zip(signals).enumerate();
    let checks = checks.filter(|(_, it)| !states::is_typed(it.0));
    let checks = checks.map(|(index, (Signal { name, used, .. }, value))| {
        let check = quote!(rt::check_signal(#value, #name, time)?;);
        match (*used && !needs_value[index]).then(|| count(index)) {
            Some(index) => quote!(if rt::has_sample(sampled, &[#index]) { #check }),
            None => check,
        }
    });
    let mut statements: TokenStream = checks.collect();
    let param_checks = guards.params.iter().map(|&(param, reader)| {
        let (value, text) = (&params[param], dag.describe(reader));
        quote!(rt::check_param(#value, #text, time)?;)
    });
    let mut param_checks: TokenStream = param_checks.collect();
    if guards.can_hide_nan {
        statements.extend(std::mem::take(&mut param_checks));
    }
    let numbers = numbers::terms(unit, signals, params, &mut statements);
    let mut stateless = vec![false; dag.nodes.len()];
    for (id, &node) in dag.nodes.iter().enumerate() {
        stateless[id] = node.bounds().is_none() && node.operands().all(|p| stateless[p]);
        if stateless[id] {
            let (name, value) = (name(id), formula(unit, id, guards.roles[id], &numbers));
            statements.extend(quote!(let #name: V = #value;));
        }
    }
    statements.extend(guard_checks(unit, &guards, &numbers, param_checks));
    Body {
        statements,
        atoms: unit.plan.atoms.iter().copied().map(name).collect(),
        operands: dag.past_functions().map(|it| past::told(it.term)).collect(),
    }
}

fn name(node: NodeId) -> Ident {
    format_ident!("p{node}")
}

/// The margin and the truth of a node that is a predicate.
fn predicate(node: Node, numbers: &[TokenStream]) -> Option<TokenStream> {
    match node {
        Node::Compare(op, left, right) => {
            Some(numbers::compare(op, &numbers[left], &numbers[right]))
        }
        Node::Flag(x) => numbers.get(x).map(|x| quote!(rt::flag(#x))),
        _ => None,
    }
}

fn formula(unit: &Unit<'_>, id: NodeId, role: Role, numbers: &[TokenStream]) -> TokenStream {
    let node = unit.dag.nodes[id];
    let (predicate, operands) = (
        predicate(node, numbers),
        node.operands().map(name).collect::<Vec<_>>(),
    );
    match (node, &operands[..], role) {
        (Node::Const(truth), ..) => quote!(V::of(#truth)),
        (Node::Flag(x), _, Role::Safe) => {
            let x = &numbers[x];
            quote!(V::of(#x != 0.0))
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
fn guard_checks(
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

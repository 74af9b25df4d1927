//! Predicates, and the other formulas that need only the present row.

use mstlo_spec::dag::{BinaryOp, Comparison, Node, NodeId, Term, TermId, UnaryOp};
use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, format_ident, quote};

use super::{Unit, count, types::field};

/// `fn atoms`, which reads a module's `Row` and `Params`.
pub(super) fn of_row(unit: &Unit<'_>) -> TokenStream {
    let signals = unit.dag.signals.iter().map(|signal| field(&signal.name));
    let params = unit.dag.params.iter().map(|param| field(&param.name));
    let (statements, atoms) = body(
        unit,
        signals.map(|field| quote!(row.#field)).collect(),
        params.map(|field| quote!(params.#field)).collect(),
    );
    let (number, len) = (unit.number(), count(atoms.len()));
    quote! {
        /// The largest subformulas without a temporal operator. NaN is refused here, before any
        /// state changes.
        #[cfg_attr(not(debug_assertions), inline(always))]
        pub fn atoms<V: rt::Truth<#number>>(
            time: rt::Time,
            row: &super::Row,
            params: &super::Params,
        ) -> Result<[V; #len], rt::StepError> {
            #statements
            Ok([#(#atoms),*])
        }
    }
}

/// `fn read`, which takes slices in the order of the DAG.
pub(super) fn of_slices(unit: &Unit<'_>) -> TokenStream {
    let indices = |len| (0..len).map(count);
    let (statements, atoms) = body(
        unit,
        indices(unit.dag.signals.len())
            .map(|i| quote!(signals[#i]))
            .collect(),
        indices(unit.dag.params.len())
            .map(|i| quote!(params[#i]))
            .collect(),
    );
    let places = indices(atoms.len());
    quote! {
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
    }
}

/// The statements that compute the atoms, and the names that they give them.
fn body(
    unit: &Unit<'_>,
    signals: Vec<TokenStream>,
    params: Vec<TokenStream>,
) -> (TokenStream, Vec<Ident>) {
    let names = unit.dag.signals.iter().map(|signal| &signal.name);
    let mut statements = quote!(#(rt::check_signal(#signals, #names, time)?;)*);
    let mut numbers: Vec<TokenStream> = Vec::new();
    for (id, &term) in unit.dag.terms.iter().enumerate() {
        let mut bind = |value: TokenStream| {
            let name = format_ident!("n{id}");
            statements.extend(quote!(let #name = #value;));
            name.into_token_stream()
        };
        numbers.push(match term {
            Term::Const(value) => unit.constant(value),
            Term::Signal(signal) => signals[signal].clone(),
            Term::Param(param) => params[param].clone(),
            Term::Unary(op, x) => bind(unary(op, &numbers[x])),
            Term::Binary(op, x, y) => bind(binary(op, &numbers[x], &numbers[y])),
        });
    }
    let mut stateless = vec![false; unit.dag.nodes.len()];
    for (id, &node) in unit.dag.nodes.iter().enumerate() {
        stateless[id] = node.bounds().is_none() && node.operands().all(|p| stateless[p]);
        if stateless[id] {
            let (name, value) = (name(id), formula(unit, id, &signals, &numbers));
            statements.extend(quote!(let #name: V = #value;));
        }
    }
    (
        statements,
        unit.plan.atoms.iter().copied().map(name).collect(),
    )
}

fn name(node: NodeId) -> Ident {
    format_ident!("p{node}")
}

fn unary(op: UnaryOp, x: &TokenStream) -> TokenStream {
    match op {
        UnaryOp::Neg => quote!(::core::ops::Neg::neg(#x)),
        UnaryOp::Abs => quote!(rt::Number::magnitude(#x)),
        UnaryOp::Sqrt => quote!(rt::Number::root(#x)),
    }
}

fn binary(op: BinaryOp, x: &TokenStream, y: &TokenStream) -> TokenStream {
    match op {
        BinaryOp::Add => quote!(#x + #y),
        BinaryOp::Sub => quote!(#x - #y),
        BinaryOp::Mul => quote!(#x * #y),
        BinaryOp::Div => quote!(#x / #y),
        BinaryOp::Min => quote!(rt::Number::lesser(#x, #y)),
        BinaryOp::Max => quote!(rt::Number::greater(#x, #y)),
    }
}

fn formula(
    unit: &Unit<'_>,
    id: NodeId,
    signals: &[TokenStream],
    numbers: &[TokenStream],
) -> TokenStream {
    let node = unit.dag.nodes[id];
    let operands: Vec<Ident> = node.operands().map(name).collect();
    match (node, &operands[..]) {
        (Node::Const(truth), _) => quote!(V::of(#truth)),
        (Node::NonZero(signal), _) => {
            let signal = &signals[signal];
            quote!(V::of(#signal != 0.0))
        }
        (Node::Compare(op, left, right), _) => {
            let comparison = compare(op, &numbers[left], &numbers[right]);
            if is_never_nan(unit, left, right) || is_never_nan(unit, right, left) {
                return quote!(rt::judge(#comparison));
            }
            let text = unit.dag.describe(id);
            quote!(rt::try_judge(#comparison, #text, time)?)
        }
        (Node::Not(_), [p]) => quote!(#p.not()),
        (Node::And(..), [p, q]) => quote!(#p.and(#q)),
        (Node::Or(..), [p, q]) => quote!(#p.or(#q)),
        _ => unreachable!("a temporal operator is in no atom"),
    }
}

fn compare(op: Comparison, x: &TokenStream, y: &TokenStream) -> TokenStream {
    match op {
        Comparison::Gt => quote!(rt::greater(#x, #y)),
        Comparison::Ge => quote!(rt::at_least(#x, #y)),
        Comparison::Lt => quote!(rt::greater(#y, #x)),
        Comparison::Le => quote!(rt::at_least(#y, #x)),
        Comparison::Eq => quote!(rt::equal(#x, #y)),
        Comparison::Ne => quote!(rt::unequal(#x, #y)),
    }
}

/// A signal that is not NaN, less a finite constant, is not NaN either.
fn is_never_nan(unit: &Unit<'_>, signal: TermId, constant: TermId) -> bool {
    let (Term::Signal(_), Term::Const(value)) = (unit.dag.terms[signal], unit.dag.terms[constant])
    else {
        return false;
    };
    (value as f32).is_finite()
}

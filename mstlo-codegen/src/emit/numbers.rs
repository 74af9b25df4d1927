//! The number expressions of one row.

use mstlo_spec::dag::{BinaryOp, Comparison, Half, Term, UnaryOp};
use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident, quote};

use super::{Unit, past, states};

/// Adds the statements that compute the terms, and returns an expression for each.
pub(super) fn terms(
    unit: &Unit<'_>,
    signals: &[TokenStream],
    params: &[TokenStream],
    statements: &mut TokenStream,
) -> Vec<TokenStream> {
    let mut numbers: Vec<TokenStream> = Vec::new();
    for (id, &term) in unit.dag.terms.iter().enumerate() {
        let value = match term {
            _ if unit.array_folds.contains_key(&id) => unit.array_folds[&id].clone(),
            Term::Const(value) => unit.constant(value),
            Term::Signal(signal) => signals[signal].clone(),
            Term::Half(signal, half) => {
                let (field, number) = (states::raw(&unit.dag.signals[signal]), unit.number());
                match half {
                    Half::High => quote!(((#field as i64 >> 16) as i32 as #number)),
                    Half::Low => quote!(((#field as i64 & 0xffff) as i32 as #number)),
                }
            }
            Term::Param(param) => params[param].clone(),
            Term::Unary(..) | Term::Binary(..) | Term::If(..) => operation(term, &numbers),
            Term::Past(..) | Term::Since(..) | Term::Sampled(_) | Term::Age(_) => {
                let text = unit.dag.describe_term(id);
                let operands = term.operands().map(|x| &numbers[x]);
                statements.extend(quote!(#(rt::check_operand(#operands, #text, time)?;)*));
                let (told, operands) = (past::told(id), past::operands(unit, id, &numbers));
                statements.extend(quote!(let #told = #operands;));
                let field = past::field(id);
                past::recall(unit, id, quote!(past.#field))
            }
        };
        numbers.push(if term.remembers() || term.operands().next().is_some() {
            let name = format_ident!("n{id}");
            statements.extend(quote!(let #name = #value;));
            name.into_token_stream()
        } else {
            value
        });
    }
    numbers
}

/// A function of one, two or three of `numbers`.
pub(super) fn operation(term: Term, numbers: &[TokenStream]) -> TokenStream {
    match term {
        Term::Unary(op, x) => unary(op, &numbers[x]),
        Term::Binary(op, x, y) => binary(op, &numbers[x], &numbers[y]),
        Term::If(..) => {
            let operands = term.operands().map(|x| &numbers[x]);
            quote!(rt::choose(#(#operands),*))
        }
        Term::Const(_)
        | Term::Signal(_)
        | Term::Half(..)
        | Term::Param(_)
        | Term::Past(..)
        | Term::Since(..)
        | Term::Sampled(_)
        | Term::Age(_) => unreachable!("no operation"),
    }
}

fn unary(op: UnaryOp, x: &TokenStream) -> TokenStream {
    let function = match op {
        UnaryOp::Neg => quote!(::core::ops::Neg::neg),
        UnaryOp::Abs => quote!(rt::Number::magnitude),
        UnaryOp::Sqrt => quote!(rt::Number::root),
        UnaryOp::Not => quote!(rt::opposite),
        UnaryOp::Exp => quote!(rt::Math::exp),
        UnaryOp::Ln => quote!(rt::Math::ln),
        UnaryOp::Log10 => quote!(rt::Math::log10),
        UnaryOp::Sin => quote!(rt::Math::sin),
        UnaryOp::Cos => quote!(rt::Math::cos),
        UnaryOp::Tan => quote!(rt::Math::tan),
        UnaryOp::Asin => quote!(rt::Math::asin),
        UnaryOp::Acos => quote!(rt::Math::acos),
        UnaryOp::Atan => quote!(rt::Math::atan),
        UnaryOp::Floor => quote!(rt::Math::floor),
        UnaryOp::Ceil => quote!(rt::Math::ceil),
        UnaryOp::Round => quote!(rt::Math::round),
        UnaryOp::Sign => quote!(rt::Math::sign),
    };
    quote!(#function(#x))
}

fn binary(op: BinaryOp, x: &TokenStream, y: &TokenStream) -> TokenStream {
    match op {
        BinaryOp::Add => quote!(#x + #y),
        BinaryOp::Sub => quote!(#x - #y),
        BinaryOp::Mul => quote!(#x * #y),
        BinaryOp::Div => quote!(#x / #y),
        BinaryOp::Min => quote!(rt::Number::lesser(#x, #y)),
        BinaryOp::Max => quote!(rt::Number::greater(#x, #y)),
        BinaryOp::Rem => quote!(rt::Math::remainder(#x, #y)),
        BinaryOp::Pow => quote!(rt::Math::pow(#x, #y)),
        BinaryOp::Atan2 => quote!(rt::Math::atan2(#x, #y)),
        BinaryOp::Hypot => quote!(rt::Math::hypot(#x, #y)),
        BinaryOp::Bit => quote!(rt::Math::bit(#x, #y)),
        BinaryOp::And => quote!(rt::both(#x, #y)),
        BinaryOp::Or => quote!(rt::either(#x, #y)),
        BinaryOp::Holds(op) => {
            let comparison = compare(op, x, y);
            quote!(rt::condition(#comparison))
        }
    }
}

/// The margin and the truth.
pub(super) fn compare(op: Comparison, x: &TokenStream, y: &TokenStream) -> TokenStream {
    match op {
        Comparison::Gt => quote!(rt::greater(#x, #y)),
        Comparison::Ge => quote!(rt::at_least(#x, #y)),
        Comparison::Lt => quote!(rt::greater(#y, #x)),
        Comparison::Le => quote!(rt::at_least(#y, #x)),
        Comparison::Eq => quote!(rt::equal(#x, #y)),
        Comparison::Ne => quote!(rt::unequal(#x, #y)),
    }
}

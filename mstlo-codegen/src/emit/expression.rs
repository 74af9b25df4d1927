//! The code that a `stl!` expression carries: straight-line stand-ins for the interpreter's loops.

use mstlo_spec::plan::Pipeline;
use proc_macro2::TokenStream;
use quote::quote;

use super::{Home, Unit, atoms, deciders, pipeline};

/// An expression of type `Compiled`.
pub(super) fn compiled(unit: &Unit<'_>, head: &TokenStream) -> TokenStream {
    let read = atoms::of_slices(unit);
    let reads = match read {
        Some(_) => quote!(::core::option::Option::Some((read, read))),
        None => quote!(::core::option::Option::None),
    };
    let eval = steps(unit, &unit.plan.delayed, quote!(V));
    let feed_leaves = steps(unit, &unit.plan.leaves, quote!(bool));
    let rules = &unit.plan.eager.deciders;
    let names = (0..rules.len()).map(deciders::running);
    let updates =
        (rules.iter().enumerate()).map(|(id, it)| deciders::update(Home::Interpreter, id, it.rule));
    // In a module, the names of the program around it cannot shadow those that it uses.
    quote!({
        mod __mstlo_logic {
            #head
            use self::rt::Lattice;

            #read

            fn eval<V: rt::Flow> #eval

            fn feed_leaves #feed_leaves

            fn decide(deciders: &mut [rt::Running], update: rt::Update) {
                let [#(#names),*] = deciders else { ::core::unreachable!() };
                #(#updates)*
            }

            pub const CODE: rt::Compiled = rt::Compiled {
                read: #reads,
                eval: (eval, eval, eval),
                feed_leaves,
                decide,
            };
        }
        __mstlo_logic::CODE
    })
}

/// The signature and body of a function that steps a pipeline on values of type `value`.
fn steps(unit: &Unit<'_>, plan: &Pipeline, value: TokenStream) -> TokenStream {
    let code = pipeline::code(unit, plan, pipeline::Role::Cells, &value);
    let body = code.eval;
    quote! {
        (
            group: usize,
            cells: &mut [rt::Cell<#value>],
            at: &mut rt::Moment,
            atoms: &[#value],
            values: &mut [#value],
        ) {
            #body
        }
    }
}

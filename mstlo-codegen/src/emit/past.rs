//! The kernels of the functions of the past, as the struct `logic::Past`.

use mstlo_spec::dag::{PastFunction, PastOp, TermId};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::{Unit, count, ticks};

fn field(term: TermId) -> Ident {
    format_ident!("f{term}")
}

fn reach(unit: &Unit<'_>, window: i64) -> TokenStream {
    let (window, tick) = (ticks(window), ticks(unit.dag.timing.tick()));
    quote!(rt::past::Reach { ticks: #window, tick: #tick })
}

/// The value of the function `term` at a row with the operand `x`.
pub(super) fn recall(unit: &Unit<'_>, term: TermId, window: i64, x: &TokenStream) -> TokenStream {
    let (field, reach) = (field(term), reach(unit, window));
    quote!(rt::past::recall(&past.#field, #reach, time, #x))
}

fn kernel(unit: &Unit<'_>, function: PastFunction) -> TokenStream {
    let (number, storage) = (unit.number(), unit.storage(function.capacity));
    let name = match function.op {
        PastOp::Previous => return quote!(rt::past::Previous<#number>),
        PastOp::Ago => "Ago",
        PastOp::Min | PastOp::Max => "Min",
        PastOp::Mean => "Mean",
        PastOp::Duration => "Duration",
        PastOp::Count => "Count",
    };
    let prefix = if unit.period().is_some() { "" } else { "Timed" };
    let name = format_ident!("{prefix}{name}");
    match function.op {
        PastOp::Duration | PastOp::Count if unit.period().is_some() => {
            let words = count(function.capacity.div_ceil(32));
            quote!(rt::past::#name<rt::Inline<0, #words>>)
        }
        PastOp::Max => quote!(rt::past::Negated<rt::past::#name<#number, #storage>>),
        _ => quote!(rt::past::#name<#number, #storage>),
    }
}

/// Nothing, if the spec has no such function.
pub(super) fn items(unit: &Unit<'_>) -> Option<TokenStream> {
    let functions: Vec<PastFunction> = unit.dag.past_functions().collect();
    functions.first()?;
    let fields: Vec<Ident> = functions.iter().map(|it| field(it.term)).collect();
    let kernels = functions.iter().map(|&it| kernel(unit, it));
    let reaches: Vec<TokenStream> = functions.iter().map(|it| reach(unit, it.ticks)).collect();
    let (number, len, indices) = (
        unit.number(),
        count(fields.len()),
        (0..fields.len()).map(count),
    );
    let kernel = quote!(rt::past::Past::<#number>);
    let own_limit = count(unit.state_limit);
    let limit = unit.grows().then(|| {
        quote! {
            /// The limit, if it is not the spec's own.
            pub limit: ::core::option::Option<::core::num::NonZeroUsize>,
        }
    });
    let check = unit.grows().then(|| {
        quote! {
            #[inline]
            fn check_growth(&self, time: rt::Time) -> Result<(), rt::StepError> {
                let bytes = [#(#kernel::bytes_at(&self.#fields, #reaches, time)),*];
                let own = usize::try_from(#own_limit as u64).unwrap_or(usize::MAX);
                rt::past::check_growth(bytes.iter().sum(), self.limit.map_or(own, usize::from), time)
            }
        }
    });
    Some(quote! {
        /// What the functions of the past remember.
        #[derive(Clone, rt::bytemuck::Zeroable)]
        #[bytemuck(crate = "rt::bytemuck")]
        pub struct Past {
            #limit
            #(#fields: #kernels,)*
        }

        impl Past {
            #check

            /// Takes a row that has been accepted.
            #[cfg_attr(not(debug_assertions), inline(always))]
            pub fn push(&mut self, time: rt::Time, operands: [#number; #len]) {
                #(#kernel::push(&mut self.#fields, #reaches, time, operands[#indices]);)*
            }

            pub fn reset(&mut self) {
                #(#kernel::reset(&mut self.#fields);)*
            }

            pub fn usage(&self, mut usage: rt::Usage) -> rt::Usage {
                #(#kernel::add_usage(&self.#fields, &mut usage);)*
                usage
            }
        }
    })
}

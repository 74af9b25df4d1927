//! The kernels of the functions of the past, as the struct `logic::Past`.

use mstlo_spec::dag::{PastFunction, PastKernel, Term, TermId};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::{Unit, count, ticks};

pub(super) fn field(term: TermId) -> Ident {
    format_ident!("f{term}")
}

/// The local that holds the [`operands`] of the function `term`.
pub(super) fn told(term: TermId) -> Ident {
    format_ident!("t{term}")
}

pub(super) fn reach(unit: &Unit<'_>, term: TermId) -> TokenStream {
    let window = match unit.dag.terms[term] {
        Term::Past(_, _, window) => window,
        _ => 1,
    };
    let (window, tick) = (ticks(window), ticks(unit.dag.timing.tick()));
    quote!(rt::past::Reach { ticks: #window, tick: #tick })
}

/// The pair that the kernel of the function `term` is told.
pub(super) fn operands(unit: &Unit<'_>, term: TermId, numbers: &[TokenStream]) -> TokenStream {
    let mut own = unit.dag.terms[term].operands().map(|x| &numbers[x]);
    let x = own.next().cloned().unwrap_or_else(|| unit.constant(0.0));
    match (own.next(), unit.dag.samples_of(term)) {
        (Some(p), _) => quote!((#x, #p == 1.0)),
        (None, Some(signals)) => {
            let signals = signals.into_iter().map(count);
            quote!((#x, rt::has_sample(sampled, &[#(#signals),*])))
        }
        (None, None) => quote!((#x, false)),
    }
}

/// The value of the function `term` at `time`, were its `kernel` [`told`] that pair.
pub(super) fn recall(unit: &Unit<'_>, term: TermId, kernel: TokenStream) -> TokenStream {
    let (told, reach) = (told(term), reach(unit, term));
    quote!(rt::past::recall(&#kernel, #reach, time, #told.0, #told.1))
}

fn kernel(unit: &Unit<'_>, function: PastFunction, capacity: usize) -> TokenStream {
    use PastKernel::*;
    let (number, storage) = (unit.number(), unit.storage(capacity));
    let kernel = PastKernel::of(unit.dag.terms[function.term], unit.dag.timing);
    let (name, clocked) = (format_ident!("{kernel:?}"), unit.period().is_some());
    let own = match kernel {
        CountSince | EventsSince | DurationSince => quote!(#name),
        HasPrevious | Sampled => quote!(#name<#clocked>),
        Changed => quote!(#name<#number, #clocked>),
        Age => quote!(Stopwatch<#clocked, false>),
        TimeSince => quote!(Stopwatch<#clocked, true>),
        Previous | TimedPrevious | Held | MinSince | MeanSince | IntegralSince => {
            quote!(#name<#number>)
        }
        TimedMeanSince | TimedIntegralSince | TimedDurationSince => quote!(#name<#number>),
        Ago | Min | Mean | Integral | TimedAgo | TimedMin => quote!(#name<#number, #storage>),
        TimedMean | TimedIntegral | TimedDuration | TimedCount => quote!(#name<#number, #storage>),
        TimedEvents => quote!(#name<#storage>),
        Duration | Count | Events => {
            let words = count(capacity.div_ceil(32));
            quote!(#name<rt::Inline<0, #words>>)
        }
        Max => quote!(Negated<rt::past::Min<#number, #storage>>),
        TimedMax => quote!(Negated<rt::past::TimedMin<#number, #storage>>),
        MaxSince => quote!(Negated<rt::past::MinSince<#number>>),
    };
    quote!(rt::past::#own)
}

/// What the moments between rows add to the struct: fields, and statements of three methods.
#[derive(Default)]
pub(super) struct Additions {
    pub fields: TokenStream,
    /// They read `kept`.
    pub push: TokenStream,
    pub reset: TokenStream,
    pub take_undefined: TokenStream,
}

/// The struct, which is empty if the spec has no such function.
pub(super) fn items(unit: &Unit<'_>, more: &Additions) -> TokenStream {
    let Additions {
        fields: more_fields,
        push,
        reset,
        take_undefined,
    } = more;
    let functions: Vec<PastFunction> = unit.dag.past_functions().collect();
    let fields: Vec<Ident> = functions.iter().map(|it| field(it.term)).collect();
    let kernels = functions
        .iter()
        .zip(unit.dag.past_capacities())
        .map(|(&it, capacity)| kernel(unit, it, capacity));
    let reaches: Vec<TokenStream> = functions.iter().map(|it| reach(unit, it.term)).collect();
    let number = unit.number();
    let indices = (0..fields.len()).map(count);
    let kernel = quote!(rt::past::Past::<#number>);
    let own_limit = count(unit.state_limit);
    let [limit, set_limit, check] = match unit.grows() && !fields.is_empty() {
        false => [quote!(), quote!(), quote!(Ok(()))],
        true => [
            quote! {
                /// The limit, if it is not the spec's own.
                pub limit: ::core::option::Option<::core::num::NonZeroUsize>,
            },
            quote!(self.limit = ::core::num::NonZeroUsize::new(bytes.max(1));),
            quote! {
                let bytes = [#(#kernel::bytes_at(&self.#fields, #reaches, time)),*];
                let own = usize::try_from(#own_limit as u64).unwrap_or(usize::MAX);
                rt::past::check_growth(bytes.iter().sum(), self.limit.map_or(own, usize::from), time)
            },
        ],
    };
    quote! {
        /// What the functions of the past remember.
        #[derive(Clone, rt::bytemuck::Zeroable)]
        #[bytemuck(crate = "rt::bytemuck")]
        pub struct Past {
            #limit
            #more_fields
            #(#fields: #kernels,)*
        }

        impl Past {
            pub fn set_limit(&mut self, bytes: usize) {
                #set_limit
            }

            #[inline]
            fn check_growth(&self, time: rt::Time) -> Result<(), rt::StepError> {
                #check
            }

            /// Takes a row that has been accepted.
            #[cfg_attr(not(debug_assertions), inline(always))]
            pub fn push(&mut self, time: rt::Time, (told, kept): Told) {
                #(#kernel::push(&mut self.#fields, #reaches, time, told[#indices].0, told[#indices].1);)*
                #push
            }

            /// The first number that was undefined between rows since the last call.
            pub fn take_undefined(&mut self) -> Option<rt::StepError> {
                #take_undefined
            }

            pub fn reset(&mut self) {
                #(#kernel::reset(&mut self.#fields);)*
                #reset
            }

            pub fn usage(&self, mut usage: rt::Usage) -> rt::Usage {
                #(#kernel::add_usage(&self.#fields, &mut usage);)*
                usage
            }
        }
    }
}

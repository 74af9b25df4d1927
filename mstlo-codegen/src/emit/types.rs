//! The plain types and constants of a module: `Row`, `Params`, `Property` and its spans of time.

use mstlo_spec::{dag::Timing, rust_names};
use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::{
    Unit, count,
    names::{docs, field, identifier},
    partial, row, states, text, ticks,
};

pub(super) fn items(unit: &Unit<'_>) -> TokenStream {
    let parts = [
        constants(unit),
        states::items(unit),
        row::items(unit),
        partial::items(unit),
        params(unit),
        property(unit),
    ];
    quote!(#(#parts)*)
}

fn time(nanos: i64) -> TokenStream {
    let nanos = ticks(nanos);
    quote!(Time::from_nanos(#nanos))
}

fn horizon(unit: &Unit<'_>, ticks: i64) -> TokenStream {
    time(ticks.saturating_mul(unit.period().unwrap_or(1)))
}

fn constants(unit: &Unit<'_>) -> TokenStream {
    let horizon = horizon(unit, unit.plan.horizon);
    let spacing = match unit.dag.timing {
        Timing::Clocked { period } => {
            let period = time(period);
            quote! {
                /// The time from one row to the next.
                pub const PERIOD: Time = #period;
            }
        }
        Timing::Timed { min_gap: Some(gap) } => {
            let gap = time(gap);
            quote! {
                /// The least time from one row to the next.
                pub const MIN_GAP: Time = #gap;
            }
        }
        Timing::Timed { min_gap: None } => quote!(),
    };
    quote! {
        /// The longest that a delayed verdict comes after its row, unbounded properties aside.
        pub const HORIZON: Time = #horizon;
        #spacing
    }
}

fn params(unit: &Unit<'_>) -> TokenStream {
    let (params, number) = (&unit.dag.params, unit.number());
    let fields: Vec<Ident> = params.iter().map(|param| field(&param.name)).collect();
    let docs = params.iter().map(|p| docs(&p.doc, "The param ", &p.name));
    // A module's variables all have a `param`, but `explain --rust` shows any formula.
    let defaults = params.iter().map(|param| match param.default {
        Some(value) => unit.constant(value),
        None => quote!(#number::NAN),
    });
    quote! {
        /// The spec's params. A row is judged with the values that they have when it comes.
        #[derive(Clone, Copy, Debug, PartialEq, rt::bytemuck::Zeroable)]
        #[bytemuck(crate = "rt::bytemuck")]
        pub struct Params {
            #(#docs pub #fields: #number,)*
        }

        impl Params {
            /// The values that the spec gives them.
            pub const DEFAULT: Self = Self { #(#fields: #defaults),* };
        }

        impl Default for Params {
            fn default() -> Self {
                Self::DEFAULT
            }
        }
    }
}

fn property(unit: &Unit<'_>) -> TokenStream {
    let properties = &unit.dag.properties;
    let variants = properties
        .iter()
        .map(|p| identifier(&rust_names::variant(&p.name)));
    let variants: Vec<Ident> = variants.collect();
    let docs = properties.iter().map(|property| {
        let (comment, formula) = (text::prose(&property.doc), text::code("", &property.text));
        let gap = (!property.doc.is_empty()).then(|| quote!(#[doc = ""]));
        quote!(#comment #gap #formula)
    });
    let names = properties.iter().map(|property| &property.name);
    let horizons = properties.iter().map(|property| match property.horizon {
        Some(ticks) => {
            let horizon = horizon(unit, ticks);
            quote!(Some(#horizon))
        }
        None => quote!(None),
    });
    let len = count(properties.len());
    quote! {
        /// Which property a verdict is about.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub enum Property {
            #(#docs #variants,)*
        }

        impl Property {
            /// Every property, as declared. `property as usize` is its place here.
            pub const ALL: [Self; #len] = [#(Self::#variants),*];

            /// Its name, as the spec has it.
            pub const fn name(self) -> &'static str {
                match self {
                    #(Self::#variants => #names,)*
                }
            }

            /// How long after a row its delayed verdict comes. `None` if it has an unbounded future
            /// operator, and so is answered for the first row only.
            pub const fn horizon(self) -> Option<Time> {
                match self {
                    #(Self::#variants => #horizons,)*
                }
            }
        }

        impl ::core::fmt::Display for Property {
            fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                f.pad(self.name())
            }
        }

        rt::with_defmt! {
            impl rt::defmt::Format for Property {
                fn format(&self, f: rt::defmt::Formatter<'_>) {
                    rt::defmt::Format::format(self.name(), f);
                }
            }
        }
    }
}

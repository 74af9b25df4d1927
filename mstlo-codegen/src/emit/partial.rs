//! Rows in which some signals have no sample: `PartialRow`, and the values that a monitor holds.

use mstlo_spec::dag::Dag;
use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::{
    Unit, count,
    names::{free_type, identifier},
    row::Field,
    states,
};

/// `PartialRow`, with `_` added if one of the spec's own types has that name.
pub fn partial_row_type(dag: &Dag) -> String {
    free_type(dag, "PartialRow")
}

pub(super) fn row_type(unit: &Unit<'_>) -> Ident {
    identifier(&partial_row_type(unit.dag))
}

pub(super) fn items(unit: &Unit<'_>) -> TokenStream {
    let (name, fields) = (row_type(unit), &unit.fields);
    let idents: Vec<Ident> = fields.iter().map(Field::ident).collect();
    let docs = fields.iter().map(Field::docs);
    let types = fields.iter().map(|field| {
        let element = states::field_type(unit, field.signal);
        field.repeated(quote!(Option<#element>))
    });
    let nothing = fields.iter().map(|field| field.repeated(quote!(None)));
    let samples = fields.iter().map(|field| {
        field.mapped(quote!(row), |value| match states::is_typed(field.signal) {
            true => quote!(Some(#value)),
            false => quote!(rt::sample_of(#value)),
        })
    });
    let held = held(unit);
    quote! {
        /// The samples that came at one time, for a monitor of `PartialRows`. A signal that is
        /// `None` has none, and keeps its value.
        #[derive(Clone, Copy, Debug, PartialEq)]
        pub struct #name {
            #(#docs pub #idents: #types,)*
        }

        impl #name {
            /// No sample at all.
            pub const EMPTY: Self = Self { #(#idents: #nothing),* };
        }

        impl Default for #name {
            fn default() -> Self {
                Self::EMPTY
            }
        }

        /// A number that is NaN is no sample.
        impl ::core::convert::From<Row> for #name {
            #[inline]
            fn from(row: Row) -> Self {
                Self { #(#idents: #samples),* }
            }
        }

        #held
    }
}

/// `held::Values`, a `Row` with codes in place of its enums, since all state must be valid when
/// it is zeroed.
fn held(unit: &Unit<'_>) -> TokenStream {
    let (partial_row, fields) = (row_type(unit), &unit.fields);
    let idents: Vec<Ident> = fields.iter().map(Field::ident).collect();
    let types = fields.iter().map(|field| {
        field.repeated(match states::enum_name(field.signal) {
            Some(_) => quote!(i32),
            None => states::field_type(unit, field.signal),
        })
    });
    let codes =
        (fields.iter().zip(&idents)).map(|(field, ident)| match states::enum_name(field.signal) {
            Some(_) => field.mapped(quote!(row), |state| quote!(#state as i32)),
            None => quote!(row.#ident),
        });
    let values =
        (fields.iter().zip(&idents)).map(|(field, ident)| match states::enum_name(field.signal) {
            Some(name) => {
                let any = states::any_variant(field.signal);
                let state =
                    |code| quote!(super::#name::from_code(#code).unwrap_or(super::#name::#any));
                field.mapped(quote!(self), state)
            }
            None => quote!(self.#ident),
        });
    let updates = fields.iter().map(update);
    let len = count(unit.dag.signals.len());
    let needed = unit.dag.needs_value();
    quote! {
        /// What a monitor of partial rows keeps of the rows before.
        mod held {
            use super::rt;

            pub type Held = rt::Held<Values, #len>;

            /// The signals that must have a value before the trace starts.
            pub const NEEDED: [bool; #len] = [#(#needed),*];

            #[derive(Clone, Copy, rt::bytemuck::Zeroable)]
            #[bytemuck(crate = "rt::bytemuck")]
            pub struct Values {
                #(#idents: #types,)*
            }

            impl Values {
                #[inline(always)]
                pub fn of(row: &super::Row) -> Self {
                    Self { #(#idents: #codes),* }
                }

                #[inline]
                pub fn row(&self) -> super::Row {
                    super::Row { #(#idents: #values),* }
                }

                /// Takes the samples of `row`, and returns which signals have one.
                #[inline]
                pub fn update(&mut self, time: rt::Time, row: &super::#partial_row) -> Result<[bool; #len], rt::StepError> {
                    let mut sampled = [false; #len];
                    #(#updates)*
                    Ok(sampled)
                }
            }
        }
    }
}

fn update(field: &Field<'_>) -> TokenStream {
    let (ident, first) = (field.ident(), count(field.first));
    let (place, signal) = match field.len {
        Some(_) => (quote!(#ident[index]), quote!(#first + index)),
        None => (quote!(#ident), quote!(#first)),
    };
    let check = (!states::is_typed(field.signal))
        .then(|| quote!(rt::check_signal(value, super::Row::SIGNALS[#signal], time)?;));
    let as_code = states::enum_name(field.signal).map(|_| quote!(as i32));
    let update = quote! {
        if let Some(value) = row.#place {
            #check
            (self.#place, sampled[#signal]) = (value #as_code, true);
        }
    };
    match field.len.map(count) {
        Some(len) => quote!(for index in 0..#len { #update }),
        None => update,
    }
}

//! The Rust enums of a spec's states and texts, and the fields of a `Row` that are no numbers.

use mstlo_spec::{
    dag::{Enum, Signal, SignalKind},
    rust_names,
};
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{ToTokens, quote};

use super::{
    Unit, count,
    names::{docs, field, identifier},
    text,
};

pub(super) fn is_typed(signal: &Signal) -> bool {
    signal.kind != SignalKind::Number || signal.integer.is_some()
}

pub(super) fn enum_name(signal: &Signal) -> Option<Ident> {
    match &signal.kind {
        SignalKind::State(states) => Some(identifier(&rust_names::variant(&states.name))),
        SignalKind::Text(_) => Some(identifier(&rust_names::text_type(&signal.name))),
        SignalKind::Number | SignalKind::Bool => None,
    }
}

/// Some variant of that enum.
pub(super) fn any_variant(signal: &Signal) -> Ident {
    match &signal.kind {
        SignalKind::State(states) => identifier(&rust_names::state(&states.states[0].name)),
        _ => identifier("Other"),
    }
}

pub(super) fn field_type(unit: &Unit<'_>, signal: &Signal) -> TokenStream {
    match (enum_name(signal), signal.integer) {
        (Some(name), _) => name.into_token_stream(),
        (_, Some(integer)) => identifier(integer.name()).into_token_stream(),
        _ if is_typed(signal) => quote!(bool),
        _ => unit.number(),
    }
}

/// A signal of `row`, with the type that it has there.
pub(super) fn raw(signal: &Signal) -> TokenStream {
    match &signal.element {
        Some(element) => {
            let (array, index) = (field(&element.array), count(element.position));
            quote!(row.#array[#index])
        }
        None => {
            let field = field(&signal.name);
            quote!(row.#field)
        }
    }
}

/// A signal of `row`, as a number.
pub(super) fn number(unit: &Unit<'_>, signal: &Signal) -> TokenStream {
    let (value, number) = (raw(signal), unit.number());
    match signal.integer {
        Some(_) => quote!((#value as #number)),
        None if is_typed(signal) => quote!((#value as i32 as #number)),
        None => value,
    }
}

/// The value of a field from the number `value`, or else a return with the signal's name.
pub(super) fn from_number(signal: &Signal, value: TokenStream) -> TokenStream {
    let name = &signal.name;
    if signal.integer.is_some() {
        return quote!(rt::integer_of(#value).ok_or(#name)?);
    }
    let convert = match enum_name(signal) {
        Some(states) => quote!(#states::from_code),
        None if is_typed(signal) => quote!(rt::truth_of),
        None => return value,
    };
    quote!(rt::code_of(#value).and_then(#convert).ok_or(#name)?)
}

pub(super) fn items(unit: &Unit<'_>) -> TokenStream {
    let texts = unit
        .dag
        .signals
        .iter()
        .filter_map(|signal| match &signal.kind {
            SignalKind::Text(texts) => Some(of_texts(signal, texts)),
            _ => None,
        });
    unit.dag
        .enums
        .iter()
        .map(|states| of_states(states))
        .chain(texts)
        .collect()
}

struct Variant {
    name: Ident,
    code: Literal,
    docs: TokenStream,
}

/// An enum, with `methods` beside `from_code`.
fn define(
    name: &Ident,
    docs: TokenStream,
    variants: &[Variant],
    methods: TokenStream,
) -> TokenStream {
    let names: Vec<&Ident> = variants.iter().map(|it| &it.name).collect();
    let codes: Vec<&Literal> = variants.iter().map(|it| &it.code).collect();
    let variant_docs = variants.iter().map(|it| &it.docs);
    quote! {
        #docs
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[repr(i32)]
        pub enum #name {
            #(#variant_docs #names = #codes,)*
        }

        impl #name {
            /// The one with this code. The other way, it is `value as i32`.
            pub const fn from_code(code: i32) -> Option<Self> {
                match code {
                    #(#codes => ::core::option::Option::Some(Self::#names),)*
                    _ => ::core::option::Option::None,
                }
            }

            #methods
        }
    }
}

fn of_states(states: &Enum) -> TokenStream {
    let variants = states.states.iter().map(|state| Variant {
        name: identifier(&rust_names::state(&state.name)),
        code: Literal::i32_unsuffixed(state.code),
        docs: docs(&state.doc, "The state ", &state.name),
    });
    let variants: Vec<Variant> = variants.collect();
    let names: Vec<&Ident> = variants.iter().map(|it| &it.name).collect();
    let (written, len) = (
        states.states.iter().map(|state| &state.name),
        count(names.len()),
    );
    let methods = quote! {
        /// Every state, as declared.
        pub const ALL: [Self; #len] = [#(Self::#names),*];

        /// Its name, as the spec has it.
        pub const fn name(self) -> &'static str {
            match self {
                #(Self::#names => #written,)*
            }
        }
    };
    let name = identifier(&rust_names::variant(&states.name));
    define(
        &name,
        docs(&states.doc, "The states of ", &states.name),
        &variants,
        methods,
    )
}

fn of_texts(signal: &Signal, texts: &[String]) -> TokenStream {
    let other = quote!(#[doc = " Any other text."]);
    let variant_docs =
        std::iter::once(other).chain(texts.iter().map(|it| text::code("The text ", it)));
    let variants = rust_names::text_variants(texts)
        .into_iter()
        .zip(variant_docs)
        .zip(0..);
    let variants = variants.map(|((name, docs), code)| Variant {
        name: identifier(&name),
        code: Literal::i32_unsuffixed(code),
        docs,
    });
    let variants: Vec<Variant> = variants.collect();
    let names = variants[1..].iter().map(|it| &it.name);
    let methods = quote! {
        /// The one that stands for `text`.
        pub fn from_text(text: &str) -> Self {
            match text {
                #(#texts => Self::#names,)*
                _ => Self::Other,
            }
        }
    };
    let name = identifier(&rust_names::text_type(&signal.name));
    define(
        &name,
        text::code("The texts that the spec looks for in ", &signal.name),
        &variants,
        methods,
    )
}

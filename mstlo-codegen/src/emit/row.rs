//! The `Row` of a module, which has a field for each signal or array, and how it is read.

use std::{collections::HashMap, ops::Range};

use mstlo_spec::dag::{BinaryOp, Dag, Signal, Term, TermId};
use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::{
    Unit, count,
    names::{docs, field},
    states, text,
};

/// A field of a row, in Rust or in C: one signal, or an array of them.
#[derive(Clone, Copy, Debug)]
pub struct Field<'a> {
    /// Its name, as the spec has it.
    pub name: &'a str,
    /// The signal, or the first of the array.
    pub signal: &'a Signal,
    /// That signal's position in the DAG.
    pub first: usize,
    /// The length, if it is an array.
    pub len: Option<usize>,
}

/// The fields of a row, in the order of the signals.
pub fn fields(dag: &Dag) -> Vec<Field<'_>> {
    let field = |first: usize| {
        let signal = &dag.signals[first];
        let element = signal.element.as_ref();
        (element.is_none_or(|it| it.position == 0)).then(|| Field {
            name: element.map_or(signal.name.as_str(), |it| &it.array),
            signal,
            first,
            len: element.map(|it| it.len),
        })
    };
    (0..dag.signals.len()).filter_map(field).collect()
}

impl Field<'_> {
    /// A sentence for the docs of an array that the spec does not count from 0.
    pub fn numbering(&self) -> Option<String> {
        let first = self.signal.element.as_ref()?.first;
        (first != 0).then(|| format!("Element 0 is the spec's element {first}."))
    }

    pub(super) fn ident(&self) -> Ident {
        field(self.name)
    }

    pub(super) fn docs(&self) -> TokenStream {
        let own = docs(&self.signal.doc, "The signal ", self.name);
        let numbering = self.numbering().map(|it| text::prose(&format!("\n{it}")));
        quote!(#own #numbering)
    }

    /// `element`, or an array of it. That serves for a type and for a value.
    pub(super) fn repeated(&self, element: TokenStream) -> TokenStream {
        match self.len.map(count) {
            Some(len) => quote!([#element; #len]),
            None => element,
        }
    }

    /// The field of `owner`, with `convert` applied to each of its signals.
    pub(super) fn mapped(
        &self,
        owner: TokenStream,
        convert: impl Fn(TokenStream) -> TokenStream,
    ) -> TokenStream {
        let ident = self.ident();
        if self.len.is_none() {
            return convert(quote!(#owner.#ident));
        }
        let converted = convert(quote!(value));
        quote!(#owner.#ident.map(|value| #converted))
    }
}

pub(super) fn items(unit: &Unit<'_>) -> TokenStream {
    let (signals, number) = (&unit.dag.signals, unit.number());
    let idents: Vec<Ident> = unit.fields.iter().map(Field::ident).collect();
    let docs = unit.fields.iter().map(Field::docs);
    let types = (unit.fields.iter()).map(|it| it.repeated(states::field_type(unit, it.signal)));
    let (names, len) = (signals.iter().map(|it| &it.name), count(signals.len()));
    // An `f32` cannot hold every integer.
    let has_integers = signals.iter().any(|signal| signal.integer.is_some());
    let is_wider = has_integers && unit.dag.single_precision;
    let value = |signal: usize| {
        let (index, signal) = (count(signal), &signals[signal]);
        match is_wider && !states::is_typed(signal) {
            true => quote!(values[#index] as f32),
            false => states::from_number(signal, quote!(values[#index])),
        }
    };
    let number = if is_wider { quote!(f64) } else { number };
    let values = unit.fields.iter().map(|field| match field.len {
        Some(len) => {
            let elements = (field.first..field.first + len).map(value);
            quote!([#(#elements),*])
        }
        None => value(field.first),
    });
    let row = quote!(Self { #(#idents: #values),* });
    let from_array = if signals.iter().any(states::is_typed) {
        quote! {
            /// The row with these values and codes, in the order of `SIGNALS`.
            ///
            /// # Errors
            ///
            /// The name of a signal whose value is not of its type.
            pub fn try_from_array(values: [#number; #len]) -> ::core::result::Result<Self, &'static str> {
                ::core::result::Result::Ok(#row)
            }
        }
    } else {
        quote! {
            /// The row with these values, in the order of `SIGNALS`.
            pub const fn from_array(values: [#number; #len]) -> Self {
                #row
            }
        }
    };
    quote! {
        /// The value of every signal at one time.
        #[derive(Clone, Copy, Debug, PartialEq)]
        pub struct Row {
            #(#docs pub #idents: #types,)*
        }

        impl Row {
            /// The signals' names, as the spec has them.
            pub const SIGNALS: [&'static str; #len] = [#(#names),*];

            #from_array
        }
    }
}

/// For an element of an array of numbers, the statement that refuses NaN in it. The first element
/// checks the whole array, and the rest nothing. `None` for any other signal.
pub(super) fn array_check(unit: &Unit<'_>, signal: usize) -> Option<TokenStream> {
    let element = unit.dag.signals[signal].element.as_ref()?;
    let (array, first) = (field(&element.array), count(signal));
    Some(match element.position {
        0 => quote!(rt::check_array(&row.#array, &super::Row::SIGNALS, #first, time)?;),
        _ => quote!(),
    })
}

/// The terms that are the least or the greatest of a whole array, each as one call. It needs the
/// statement of [`array_check`] before it.
pub(super) fn array_folds(dag: &Dag) -> HashMap<TermId, TokenStream> {
    let (mut folds, signals) = (HashMap::new(), &dag.signals);
    // The neighbouring signals that each term folds, in their order, and by which operator.
    let mut runs: Vec<Option<(Range<usize>, Option<BinaryOp>)>> = Vec::new();
    for (id, &term) in dag.terms.iter().enumerate() {
        let run = if let Term::Signal(signal) = term {
            Some((signal..signal + 1, None))
        } else if let Term::Binary(op @ (BinaryOp::Min | BinaryOp::Max), x, y) = term
            && let (Some((left, left_op)), Some((right, right_op))) = (&runs[x], &runs[y])
            && left.end == right.start
            && [left_op, right_op]
                .iter()
                .all(|it| it.is_none_or(|it| it == op))
        {
            let (first, len) = (&signals[left.start], right.end - left.start);
            if let Some(element) = first.element.as_ref().filter(|_| !states::is_typed(first))
                && (element.position, element.len) == (0, len)
            {
                let array = field(&element.array);
                let call = match op == BinaryOp::Min {
                    true => quote!(rt::least(&row.#array)),
                    false => quote!(rt::greatest(&row.#array)),
                };
                folds.insert(id, call);
            }
            Some((left.start..right.end, Some(op)))
        } else {
            None
        };
        runs.push(run);
    }
    folds
}

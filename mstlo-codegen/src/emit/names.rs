//! A spec's names as Rust identifiers and docs.

use mstlo_spec::{dag::Dag, rust_names};
use proc_macro2::{Ident, Span, TokenStream};

use super::text;

pub(super) fn field(name: &str) -> Ident {
    identifier(&rust_names::field(name))
}

pub(super) fn identifier(word: &str) -> Ident {
    match word.strip_prefix("r#") {
        Some(keyword) => Ident::new_raw(keyword, Span::call_site()),
        None => Ident::new(word, Span::call_site()),
    }
}

/// `name`, with `_` added if one of the spec's own types has that name. None of those ends in `_`.
pub(super) fn free_type(dag: &Dag, name: &str) -> String {
    match (dag.enums.iter()).any(|it| rust_names::variant(&it.name) == name) {
        true => format!("{name}_"),
        false => name.to_owned(),
    }
}

/// The item's own comment, or else its kind and name.
pub(super) fn docs(comment: &str, kind: &str, name: &str) -> TokenStream {
    match comment {
        "" => text::code(kind, name),
        _ => text::prose(comment),
    }
}

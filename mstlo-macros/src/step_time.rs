//! The time in `step!`, where `1.5s` is not yet a Rust expression.

use proc_macro2::{Delimiter, TokenStream, TokenTree};
use quote::{quote, quote_spanned};

/// A literal becomes a `Time`. Any other expression stays as it is.
pub fn expand(mstlo: &TokenStream, input: TokenStream) -> TokenStream {
    let tokens = ungrouped(input.clone());
    let (sign, literal) = match &tokens[..] {
        [TokenTree::Literal(literal)] => (1, literal),
        [TokenTree::Punct(minus), TokenTree::Literal(literal)] if minus.as_char() == '-' => {
            (-1, literal)
        }
        _ => return input,
    };
    match mstlo_spec::parse_duration(&literal.to_string().replace('_', "")) {
        Ok(nanos) => {
            let nanos = sign * nanos;
            quote!(#mstlo::Time::from_nanos(#nanos))
        }
        Err(errors) => {
            let messages = errors.iter().map(|error| match error.help_text() {
                Some(help) => format!("{}\nhelp: {help}", error.message()),
                None => error.message().to_owned(),
            });
            let message: String = messages.collect();
            quote_spanned!(literal.span()=> ::core::compile_error!(#message))
        }
    }
}

/// Each `macro_rules` macro that passes an expression on wraps it in an invisible group.
fn ungrouped(tokens: TokenStream) -> Vec<TokenTree> {
    let opened = tokens.into_iter().flat_map(|token| match token {
        TokenTree::Group(group) if group.delimiter() == Delimiter::None => {
            ungrouped(group.stream())
        }
        other => vec![other],
    });
    opened.collect()
}

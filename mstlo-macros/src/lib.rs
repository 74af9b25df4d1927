//! The procedural macros of mstlo. Programs use them through the `mstlo` crate.

mod step_time;

use mstlo_codegen::stl_macro;
use proc_macro::TokenStream;
use proc_macro2::TokenStream as Tokens;

/// Calls `expand` with the first token, which is `$crate`, and the rest.
fn with_crate(input: TokenStream, expand: impl FnOnce(&Tokens, Tokens) -> Tokens) -> TokenStream {
    let mut trees = Tokens::from(input).into_iter();
    let mstlo = trees.next().into_iter().collect();
    expand(&mstlo, trees.collect()).into()
}

/// The work of `stl!`.
#[doc(hidden)]
#[proc_macro]
pub fn stl(input: TokenStream) -> TokenStream {
    // The call site is in `mstlo`, whose own macro forwards the user's tokens.
    let last = input.clone().into_iter().last();
    let file = last.and_then(|token| token.span().local_file());
    with_crate(input, |mstlo, input| {
        stl_macro::expand_in(mstlo, input, file.as_deref())
    })
}

/// The work of `include_spec!`.
#[doc(hidden)]
#[proc_macro]
pub fn include_spec(input: TokenStream) -> TokenStream {
    with_crate(input, stl_macro::include)
}

/// The time in `step!`.
#[doc(hidden)]
#[proc_macro]
pub fn step_time(input: TokenStream) -> TokenStream {
    with_crate(input, step_time::expand)
}

/// Wraps each Rust value in `stl!`. No macro can reword rustc's "cannot find value", but rustc
/// names the macro that such an error comes from, so this one's name is the advice.
#[doc(hidden)]
#[proc_macro]
pub fn a_name_alone_is_a_rust_value_so_compare_a_signal_with_0(input: TokenStream) -> TokenStream {
    let claim = |mut token: proc_macro::TokenTree| {
        token.set_span(proc_macro::Span::call_site().located_at(token.span()));
        token
    };
    input.into_iter().map(claim).collect()
}

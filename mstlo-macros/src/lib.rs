//! The procedural macros of mstlo. Programs use them through the `mstlo` crate.

mod step_time;

use proc_macro::TokenStream;

/// STL among Rust code, checked at compile time. A mistake is an error under its own tokens.
#[proc_macro]
pub fn stl(input: TokenStream) -> TokenStream {
    mstlo_codegen::stl_macro::expand(input.into()).into()
}

/// The time in `step!`.
#[doc(hidden)]
#[proc_macro]
pub fn step_time(input: TokenStream) -> TokenStream {
    step_time::expand(input.into()).into()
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

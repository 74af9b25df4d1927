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

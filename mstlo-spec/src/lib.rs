//! The front end of mstlo: parses and checks STL, and lowers it to an operator DAG.
//!
//! Programs use it through `mstlo` and `mstlo-codegen`; its own API is not stable.

// The floors, each of which uses only those before it: `limits`, `options`, `rust_names`, `text`,
// `dag`, `plan`, `ast`, `describe`, `times`, `syntax`, `elaborate`, `check`, `lower` and `api`.

#[doc(hidden)]
pub mod dag;
#[doc(hidden)]
pub mod limits;
#[doc(hidden)]
pub mod plan;
#[doc(hidden)]
pub mod rust_names;

mod api;
mod ast;
mod check;
mod describe;
mod elaborate;
mod lower;
mod options;
mod syntax;
mod text;
mod times;

#[doc(hidden)]
pub use api::calls::Operand;
pub use api::{formula::Formula, number::Number, spec::Spec};
pub use ast::{Expectation, window::Window};
pub use check::{Example, ExampleColumn};
#[doc(hidden)]
pub use options::Options;
use text::code::Code;
pub use text::{
    code::CODES,
    diagnostic::{Diagnostic, Severity},
    duration::parse_duration,
    report::Diagnostics,
};
#[doc(hidden)]
pub use text::{
    names::{Written, nearest_name},
    words::is_reserved,
};

//! Compiles STL specs to Rust monitors from a build script.
//!
//! ```no_run
//! // build.rs
//! fn main() -> Result<(), mstlo_codegen::Error> {
//!     mstlo_codegen::compile(&["specs/incubator.stl"])
//! }
//! ```
//!
//! Then `mstlo::include_spec!("incubator");` defines the module `incubator`. [`Config`] is the
//! long form.
#![allow(clippy::needless_doctest_main)]

mod config;
#[doc(hidden)]
pub mod emit;
mod error;
mod module;
#[doc(hidden)]
pub mod stl_macro;

pub use config::{Config, compile};
pub use error::Error;
#[doc(hidden)]
pub use module::module_source;

//! The front end of mstlo: parses and checks STL, and lowers it to an operator DAG.
//!
//! Programs use it through `mstlo` and `mstlo-codegen`; its own API is not stable.

pub mod dag;
pub mod limits;
pub mod plan;
pub mod rust_names;

mod ast;
mod blame;
mod check;
mod describe;
mod diagnostic;
mod duration;
mod elaborate;
mod formula;
mod load;
mod lower;
mod names;
mod number;
mod options;
mod part;
mod print;
mod render;
mod report;
mod source;
mod spec;
mod syntax;
mod times;
mod window;
mod words;

pub use diagnostic::{Diagnostic, Severity};
pub use duration::parse_duration;
pub use formula::Formula;
pub use names::{Written, nearest_name};
pub use number::Number;
pub use options::Options;
pub use report::Diagnostics;
pub use spec::Spec;
pub use syntax::is_reserved;
pub use window::Window;

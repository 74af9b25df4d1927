//! The four semantics: how each drives a program, the forms of their output, and
//! the timelines that check its input.

pub mod block;
pub(crate) mod drivers;
pub(crate) mod forms;
pub(crate) mod kinds;
pub mod program;
pub mod timeline;

pub use drivers::Open;

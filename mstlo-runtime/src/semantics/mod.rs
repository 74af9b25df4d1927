//! The four semantics: how each drives a program, and the timelines that check its input.

mod drivers;
pub(crate) mod kinds;
pub mod program;
pub mod timeline;

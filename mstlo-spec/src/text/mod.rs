//! Spec text, the words in it, and the diagnostics that point into it. It knows no formulas.

pub mod code;
pub mod diagnostic;
pub mod duration;
pub mod names;
pub mod report;
pub mod source;
pub mod words;

mod load;
mod render;

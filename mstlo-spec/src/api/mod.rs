//! The types that programs hold: specs, formulas and numbers.

pub mod calls;
pub mod formula;
pub mod number;
pub mod spec;

mod choices;
mod part;

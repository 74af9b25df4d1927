//! The types that programs hold: specs, formulas and numbers.

pub mod formula;
pub mod number;
pub mod spec;

mod choices;
mod part;

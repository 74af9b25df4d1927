//! What the tests of every engine share: the conformance corpus, random specs and traces, and
//! comparison with the naive reference.

mod blocks;
mod compare;
pub mod corpus;
mod dice;
mod inputs;
mod responses;
mod specs;

use mstlo_spec::{Options, Spec, dag::Dag};

pub use blocks::{assert_blocks_agree, check_case_in_blocks};
pub use compare::{Comparable, apply, apply_with, assert_agrees, assert_agrees_on, compare};
pub use dice::Dice;
pub use inputs::{Held, Input, TraceShape, random_inputs};
pub use responses::random_response_spec;
pub use specs::{SpecShape, Timing, random_spec, random_spec_from, random_spec_with_past};

/// The DAG of a spec's text.
///
/// # Panics
/// If the text has a mistake.
pub fn lower(text: &str) -> Dag {
    Spec::parse(text)
        .and_then(|spec| spec.lower(&Options::default()))
        .unwrap_or_else(|errors| panic!("{errors}\nin\n{text}"))
}

/// How many seeds a property test runs: `default`, or `MSTLO_SEEDS` for a longer search.
pub fn seeds(default: u64) -> std::ops::Range<u64> {
    match std::env::var("MSTLO_SEEDS") {
        Ok(count) => 0..count.parse().expect("MSTLO_SEEDS is a count"),
        Err(_) => 0..default,
    }
}

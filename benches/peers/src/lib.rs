//! Runs monitors side by side on the same input. `run`, beside this crate, drives the binaries.

mod check;
#[path = "../../common/mod.rs"]
pub mod common;
pub mod engine;
pub mod engines;
pub mod lineup;
pub mod mode;
mod trace;
mod workload;

use mstlo::Time;

pub use trace::Trace;
pub use workload::Workload;

/// A spec of `build.rs`, as text.
#[derive(Clone, Copy)]
pub struct Spec {
    /// Its name in results.
    pub id: &'static str,
    /// The seconds between two rows, for the clocked engines.
    pub period: i64,
    /// Its signals and properties, in our language.
    pub text: &'static str,
    /// Its properties one by one, for the peers.
    pub formulas: &'static [&'static str],
}

impl Spec {
    fn parse(self) -> mstlo::Spec {
        mstlo::Spec::parse(self.text).expect("the text also compiles")
    }

    fn period(self) -> Time {
        Time::from_nanos(self.period * trace::SECOND)
    }
}

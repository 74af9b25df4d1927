//! The four semantics, with RoSI read in two ways.

use crate::engine::Reading;

/// What is asked of a monitor.
pub trait Mode: 'static {
    /// Its name in results.
    const NAME: &'static str;
    /// Whether every open interval is read after every row.
    const READS_OPEN: bool = false;
    /// The semantics in our crate.
    type Ours: mstlo::Semantics<Value: Into<Reading>>;
}

pub struct Robustness;
pub struct Boolean;
pub struct Eager;
pub struct RosiFinals;
pub struct RosiOpen;

impl Mode for Robustness {
    const NAME: &'static str = "robustness";
    type Ours = mstlo::DelayedQuantitative;
}

impl Mode for Boolean {
    const NAME: &'static str = "boolean";
    type Ours = mstlo::DelayedQualitative;
}

impl Mode for Eager {
    const NAME: &'static str = "eager";
    type Ours = mstlo::EagerQualitative;
}

impl Mode for RosiFinals {
    const NAME: &'static str = "rosi-finals";
    type Ours = mstlo::Rosi;
}

impl Mode for RosiOpen {
    const NAME: &'static str = "rosi-open";
    const READS_OPEN: bool = true;
    type Ours = mstlo::Rosi;
}

//! The four semantics, as types.

use core::fmt::{Debug, Display};

use crate::RobustnessInterval;

/// What a monitor reports, and when. `N` is the spec's number type.
pub trait Semantics<N = f64>: Copy + Debug + Default + Send + Sync + 'static {
    /// The type of a verdict's value.
    type Value: Copy + Debug + Display + PartialEq + Send + Sync + 'static;
}

/// Robustness, reported once the horizon has passed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct DelayedQuantitative;

/// A Boolean, reported once the horizon has passed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct DelayedQualitative;

/// A Boolean, reported as soon as it is decided.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct EagerQualitative;

/// An interval that holds the robustness, and narrows until the horizon has passed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Rosi;

impl Semantics for DelayedQuantitative {
    type Value = f64;
}

impl Semantics for DelayedQualitative {
    type Value = bool;
}

impl Semantics for EagerQualitative {
    type Value = bool;
}

impl Semantics for Rosi {
    type Value = RobustnessInterval;
}

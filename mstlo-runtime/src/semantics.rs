//! The four semantics, as types.

use core::fmt::{Debug, Display};

use crate::RobustnessInterval;

/// What a monitor reports, and when. `N` is the spec's number type.
pub trait Semantics<N = f64>: Copy + Debug + Default + Send + Sync + 'static {
    /// The type of a verdict's value.
    type Value: Copy + Debug + Display + PartialEq + Send + Sync + 'static;

    /// Which of the four this is.
    const KIND: SemanticsKind;
}

/// The four semantics, as values.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum SemanticsKind {
    /// See [`DelayedQuantitative`].
    DelayedQuantitative,
    /// See [`DelayedQualitative`].
    DelayedQualitative,
    /// See [`EagerQualitative`].
    EagerQualitative,
    /// See [`Rosi`].
    Rosi,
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
    const KIND: SemanticsKind = SemanticsKind::DelayedQuantitative;
}

impl Semantics for DelayedQualitative {
    type Value = bool;
    const KIND: SemanticsKind = SemanticsKind::DelayedQualitative;
}

impl Semantics for EagerQualitative {
    type Value = bool;
    const KIND: SemanticsKind = SemanticsKind::EagerQualitative;
}

impl Semantics for Rosi {
    type Value = RobustnessInterval;
    const KIND: SemanticsKind = SemanticsKind::Rosi;
}

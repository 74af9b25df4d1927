//! The four semantics, as types.

use core::fmt::{Debug, Display};

use crate::{
    RobustnessInterval,
    kernels::{Flow, Kernels, blocks::Packed},
    semantics::drivers::{Delayed, Driver, Eager, Intervals, ReportedTicks, Resumable},
    semantics::program::Program,
    values::lattice::{Number, Truth},
};

/// What a monitor reports, and when. `N` is the spec's number type.
pub trait Semantics<N: Number = f64>: Copy + Debug + Default + Send + Sync + 'static {
    /// The type of a verdict's value.
    type Value: Copy + Debug + Display + PartialEq + Send + Sync + 'static;

    /// Which of the four this is.
    const KIND: SemanticsKind;

    /// What it makes of a predicate.
    #[doc(hidden)]
    type Atom: Truth<N> + Flow + Packed;

    /// The cheapest semantics that reports the same, where no property looks ahead.
    #[doc(hidden)]
    type WithoutFuture: Semantics<N, Value = Self::Value>;

    /// Its state and its logic.
    #[doc(hidden)]
    type Driver<P: Program<Number = N>, G: ReportedTicks>: Driver<P, Self::Atom, Self::Value>
        + Resumable<P, Self::Atom>;
}

/// [`DelayedQuantitative`] or [`DelayedQualitative`], the semantics that take blocks of rows.
#[diagnostic::on_unimplemented(
    message = "`{Self}` takes no blocks of rows",
    note = "blocks need `DelayedQuantitative` or `DelayedQualitative`"
)]
pub trait DelayedSemantics<N: Number = f64>:
    Semantics<N, Value = <Self as Semantics<N>>::Atom>
{
}

impl<N: Number + Kernels> DelayedSemantics<N> for DelayedQuantitative {}

impl<N: Number + Kernels> DelayedSemantics<N> for DelayedQualitative {}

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

impl<N: Number + Kernels> Semantics<N> for DelayedQuantitative {
    type Value = N;
    const KIND: SemanticsKind = SemanticsKind::DelayedQuantitative;
    type Atom = N;
    type WithoutFuture = Self;
    type Driver<P: Program<Number = N>, G: ReportedTicks> = Delayed<P, N, G>;
}

impl<N: Number + Kernels> Semantics<N> for DelayedQualitative {
    type Value = bool;
    const KIND: SemanticsKind = SemanticsKind::DelayedQualitative;
    type Atom = bool;
    type WithoutFuture = Self;
    type Driver<P: Program<Number = N>, G: ReportedTicks> = Delayed<P, bool, G>;
}

impl<N: Number + Kernels> Semantics<N> for EagerQualitative {
    type Value = bool;
    const KIND: SemanticsKind = SemanticsKind::EagerQualitative;
    type Atom = bool;
    type WithoutFuture = DelayedQualitative;
    type Driver<P: Program<Number = N>, G: ReportedTicks> = Eager<P, G>;
}

impl<N: Number + Kernels> Semantics<N> for Rosi {
    type Value = RobustnessInterval<N>;
    const KIND: SemanticsKind = SemanticsKind::Rosi;
    type Atom = N;
    type WithoutFuture = Self;
    type Driver<P: Program<Number = N>, G: ReportedTicks> = Intervals<P, G>;
}

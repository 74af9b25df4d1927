//! The four semantics, as types.

use core::fmt::{Debug, Display};

use crate::{
    RobustnessInterval,
    kernels::{
        Flow, Kernels,
        blocks::{InstructionSet, Packed, Signed},
    },
    semantics::drivers::{Delayed, Driver, Eager, Intervals, ReportedTicks, Resumable},
    semantics::program::Program,
    values::lattice::{Number, Truth},
};

/// What a monitor reports, and when. `N` is the spec's number type.
pub trait Semantics<N: Number = f64>: Copy + Debug + Default + Send + Sync + 'static {
    /// The type of a verdict's value.
    type Value: Copy + Debug + Display + PartialEq + Send + Sync + Final<Self::Atom> + 'static;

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

/// The final value of a verdict, which the delayed pipeline computes as a `V`.
pub trait Final<V: Packed>: Sized {
    /// Any value.
    const FILLER: Self;

    /// Writes the first rows of a column.
    fn from_column(set: InstructionSet, values: Signed<'_, V>, out: &mut [Self]);
}

impl<V: Packed> Final<V> for V {
    const FILLER: Self = V::BOTTOM;

    #[inline]
    fn from_column(set: InstructionSet, values: Signed<'_, V>, out: &mut [V]) {
        V::unpack(set, values, out);
    }
}

impl<N: Number> Final<N> for RobustnessInterval<N> {
    const FILLER: Self = Self::between(N::BOTTOM, N::BOTTOM);

    fn from_column(_: InstructionSet, values: Signed<'_, N>, out: &mut [Self]) {
        for (row, slot) in out.iter_mut().enumerate() {
            *slot = Self::between(values.get(row).tidy(), values.get(row).tidy());
        }
    }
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

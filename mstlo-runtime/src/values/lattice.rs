//! The values that flow through kernels: robustness, Booleans and intervals.

use core::{
    fmt::{Debug, Display},
    ops::{Add, Div, Mul, Neg, Sub},
};

use crate::{RobustnessInterval, values::storage::State};

/// A value with a least and a greatest element, and a negation that swaps them.
pub trait Lattice: State + Copy + PartialEq {
    /// `true`, or `+inf`.
    const TOP: Self;
    /// `false`, or `-inf`.
    const BOTTOM: Self;

    /// `!self`
    fn not(self) -> Self;
    /// `self && other`
    fn and(self, other: Self) -> Self;
    /// `self || other`
    fn or(self, other: Self) -> Self;

    /// `!self` if it `is_negated`, and else `self`.
    #[inline(always)]
    fn flip(self, is_negated: bool) -> Self {
        if is_negated { self.not() } else { self }
    }

    /// [`Self::TOP`] or [`Self::BOTTOM`].
    #[inline(always)]
    fn of(truth: bool) -> Self {
        if truth { Self::TOP } else { Self::BOTTOM }
    }

    /// The value of a tick past the frontier, where a window that is cut there sees `fill`.
    #[inline(always)]
    fn past_frontier(fill: bool) -> Self {
        Self::of(fill)
    }

    /// The value as it is reported: `-0` becomes `0`.
    fn tidy(self) -> Self;
}

/// What a semantics makes of a comparison of two `N`.
pub trait Truth<N>: Lattice + PartialOrd {
    /// Whether it keeps the margin.
    const HAS_MARGIN: bool;

    /// Keeps the margin or the Boolean.
    fn judge(margin: N, holds: bool) -> Self;
}

/// A spec's number type: `f64`, or `f32` under `number f32;`.
pub trait Number:
    Truth<Self>
    + PartialOrd
    + Debug
    + Display
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Neg<Output = Self>
{
    /// Whether it is NaN.
    fn is_nan(self) -> bool;
    /// The absolute value.
    fn magnitude(self) -> Self;
    /// The square root, which `core` lacks.
    fn root(self) -> Self;

    /// The spec's `min`, which passes NaN on.
    #[inline(always)]
    fn lesser(self, other: Self) -> Self {
        if self < other || self.is_nan() {
            self
        } else {
            other
        }
    }

    /// The spec's `max`, which passes NaN on.
    #[inline(always)]
    fn greater(self, other: Self) -> Self {
        if self > other || self.is_nan() {
            self
        } else {
            other
        }
    }
}

macro_rules! number {
    ($float:ty, $bits:ty, $sqrt:path) => {
        impl Lattice for $float {
            const TOP: Self = Self::INFINITY;
            const BOTTOM: Self = Self::NEG_INFINITY;

            #[inline(always)]
            fn not(self) -> Self {
                -self
            }

            // A loop then needs neither a select nor a second copy.
            #[inline(always)]
            fn flip(self, is_negated: bool) -> Self {
                Self::from_bits(self.to_bits() ^ <$bits>::from(is_negated).rotate_right(1))
            }

            // NaN never gets in, and without it a comparison and a select is one instruction.
            #[inline(always)]
            fn and(self, other: Self) -> Self {
                if self < other { self } else { other }
            }

            #[inline(always)]
            fn or(self, other: Self) -> Self {
                if self > other { self } else { other }
            }

            #[inline(always)]
            fn tidy(self) -> Self {
                self + 0.0
            }
        }

        impl Truth<$float> for $float {
            const HAS_MARGIN: bool = true;

            #[inline(always)]
            fn judge(margin: Self, _holds: bool) -> Self {
                margin
            }
        }

        impl Number for $float {
            #[inline(always)]
            fn is_nan(self) -> bool {
                <$float>::is_nan(self)
            }

            #[inline(always)]
            fn magnitude(self) -> Self {
                self.abs()
            }

            #[inline(always)]
            fn root(self) -> Self {
                $sqrt(self)
            }
        }
    };
}

number!(f64, u64, libm::sqrt);
number!(f32, u32, libm::sqrtf);

impl Lattice for bool {
    const TOP: Self = true;
    const BOTTOM: Self = false;

    #[inline(always)]
    fn not(self) -> Self {
        !self
    }

    #[inline(always)]
    fn and(self, other: Self) -> Self {
        self & other
    }

    #[inline(always)]
    fn or(self, other: Self) -> Self {
        self | other
    }

    #[inline(always)]
    fn tidy(self) -> Self {
        self
    }
}

impl<N> Truth<N> for bool {
    const HAS_MARGIN: bool = false;

    #[inline(always)]
    fn judge(_margin: N, holds: bool) -> Self {
        holds
    }
}

impl<N> RobustnessInterval<N> {
    #[inline(always)]
    pub(crate) const fn between(lower: N, upper: N) -> Self {
        Self { lower, upper }
    }
}

impl<N: Number> Lattice for RobustnessInterval<N> {
    const TOP: Self = Self::between(N::TOP, N::TOP);
    const BOTTOM: Self = Self::between(N::BOTTOM, N::BOTTOM);

    #[inline(always)]
    fn not(self) -> Self {
        Self::between(-self.upper, -self.lower)
    }

    #[inline(always)]
    fn and(self, other: Self) -> Self {
        Self::between(self.lower.and(other.lower), self.upper.and(other.upper))
    }

    #[inline(always)]
    fn or(self, other: Self) -> Self {
        Self::between(self.lower.or(other.lower), self.upper.or(other.upper))
    }

    #[inline(always)]
    fn past_frontier(_fill: bool) -> Self {
        Self::between(N::BOTTOM, N::TOP)
    }

    #[inline(always)]
    fn tidy(self) -> Self {
        Self::between(self.lower.tidy(), self.upper.tidy())
    }
}

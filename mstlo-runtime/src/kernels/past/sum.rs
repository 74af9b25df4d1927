//! Sums with twice the digits of their terms. Nothing is ever subtracted from one, so a value that
//! has left a window leaves no trace.

use bytemuck::Zeroable;

use crate::{kernels::fold::Monoid, values::math::Math};

/// A number type, with the type of its sums.
pub trait Summable: Math {
    /// A sum. Its output is the nearest `f64`.
    type Sum: Monoid<Output = f64> + From<[f64; 1]>;
}

impl Summable for f32 {
    type Sum = Plain;
}

impl Summable for f64 {
    type Sum = Compensated;
}

/// A power of two by which terms of a total weight up to `weight` cannot overflow their sum.
#[inline(always)]
pub(crate) fn scale(weight: i64) -> f64 {
    let bits = u64::from(i64::BITS - weight.leading_zeros());
    f64::from_bits((1023 - bits) << 52)
}

/// By this, no area over any number of nanoseconds overflows.
const AREA_SCALE: f64 = 1.0 / (1_u64 << 63) as f64;

/// A term of an integral.
#[inline(always)]
pub(super) fn area(value: f64, nanos: i64) -> f64 {
    value * (nanos as f64 * AREA_SCALE)
}

/// The integral whose terms add up to `areas`.
#[inline(always)]
pub(super) fn integral<N: Math>(areas: f64) -> N {
    N::nearest(areas / (1e9 * AREA_SCALE))
}

/// An `f64`.
#[derive(Clone, Copy, Zeroable)]
pub struct Plain(f64);

impl From<[f64; 1]> for Plain {
    #[inline(always)]
    fn from([term]: [f64; 1]) -> Self {
        Self(term)
    }
}

impl Monoid for Plain {
    type Output = f64;

    const IDENTITY: Self = Self(0.0);

    #[inline(always)]
    fn then(self, later: Self) -> Self {
        Self(self.0 + later.0)
    }

    #[inline(always)]
    fn output(self) -> f64 {
        self.0
    }
}

/// An `f64`, and what its additions rounded away.
#[derive(Clone, Copy, Zeroable)]
pub struct Compensated {
    sum: f64,
    lost: f64,
}

#[cfg(feature = "interpreter")]
crate::saved_fields!(Compensated: sum, lost);

impl From<[f64; 1]> for Compensated {
    #[inline(always)]
    fn from([sum]: [f64; 1]) -> Self {
        Self { sum, lost: -0.0 }
    }
}

impl Monoid for Compensated {
    type Output = f64;

    const IDENTITY: Self = Self {
        sum: 0.0,
        lost: 0.0,
    };

    #[inline(always)]
    fn then(self, later: Self) -> Self {
        // Knuth's two-sum.
        let sum = self.sum + later.sum;
        let added = sum - self.sum;
        let lost = (self.sum - (sum - added)) + (later.sum - added);
        Self {
            sum,
            lost: self.lost + (later.lost + lost),
        }
    }

    #[inline(always)]
    fn output(self) -> f64 {
        // An infinite term makes `lost` NaN.
        if self.lost.is_nan() {
            self.sum
        } else {
            self.sum + self.lost
        }
    }
}

//! What monitors report.

use core::fmt;

use bytemuck::Zeroable;

use crate::Time;

/// The value of one property at the time of one row.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Verdict<V, P = usize> {
    /// Which property: a generated `Property`, or its position in the spec.
    pub property: P,
    /// The time of the row that is judged, which may be long before the newest row.
    pub time: Time,
    /// A robustness, a Boolean or a [`RobustnessInterval`], by semantics.
    pub value: V,
}

impl<N: Copy, P: Copy> Verdict<RobustnessInterval<N>, P> {
    /// The same verdict, with the lower end as its value.
    #[doc(hidden)]
    #[inline]
    pub fn lower_end(&self) -> Verdict<N, P> {
        Verdict {
            property: self.property,
            time: self.time,
            value: self.value.lower,
        }
    }
}

/// The robustness values that an instant can still end up with.
#[derive(Clone, Copy, PartialEq, Zeroable)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct RobustnessInterval<N = f64> {
    /// The least.
    pub lower: N,
    /// The greatest.
    pub upper: N,
}

impl<N: fmt::Debug> fmt::Debug for RobustnessInterval<N> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "RobustnessInterval({:?}, {:?})", self.lower, self.upper)
    }
}

impl<N: fmt::Display> fmt::Display for RobustnessInterval<N> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "RobustnessInterval({}, {})", self.lower, self.upper)
    }
}

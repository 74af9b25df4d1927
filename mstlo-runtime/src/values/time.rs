//! Instants and spans, counted in nanoseconds.

use core::{fmt, time::Duration};

use bytemuck::Zeroable;

const NANOS_PER_SECOND: i64 = 1_000_000_000;

/// Above this many seconds, a double is coarser than a nanosecond.
pub(crate) const NANOSECOND_RANGE: f64 = 4_000_000.0;

/// An instant or a span: a signed 64-bit count of nanoseconds.
///
/// It prints as exact decimal seconds, such as `1.5s`.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Zeroable)]
pub struct Time(i64);

impl Time {
    /// Time zero.
    pub const ZERO: Self = Self(0);

    /// The time `nanos` nanoseconds after zero.
    pub const fn from_nanos(nanos: i64) -> Self {
        Self(nanos)
    }

    /// Nanoseconds since zero.
    pub const fn as_nanos(self) -> i64 {
        self.0
    }

    /// Float seconds, rounded to the nearest nanosecond, or above 4,000,000 s to the nearest
    /// microsecond. `None` for NaN and for times that do not fit.
    #[inline]
    pub fn from_secs_f64(seconds: f64) -> Option<Self> {
        // Splitting first keeps the product exact enough to round correctly.
        let whole = seconds as i64;
        let fraction = seconds - whole as f64;
        let nanos = if seconds.abs() <= NANOSECOND_RANGE {
            nearest(fraction * 1e9)
        } else if seconds.abs() < 1e10 {
            nearest(fraction * 1e6) * 1_000
        } else {
            return None;
        };
        whole
            .checked_mul(NANOS_PER_SECOND)?
            .checked_add(nanos)
            .map(Self)
    }

    /// Seconds since zero, as a float.
    #[inline]
    pub fn as_secs_f64(self) -> f64 {
        if self.0.unsigned_abs() < 1 << f64::MANTISSA_DIGITS {
            self.0 as f64 / 1e9
        } else {
            (self.0 / NANOS_PER_SECOND) as f64 + (self.0 % NANOS_PER_SECOND) as f64 / 1e9
        }
    }
}

/// Rounds halves away from zero.
#[inline]
fn nearest(value: f64) -> i64 {
    (value + 0.5_f64.copysign(value)) as i64
}

/// Fails for a duration over 292 years.
impl TryFrom<Duration> for Time {
    type Error = core::num::TryFromIntError;

    fn try_from(duration: Duration) -> Result<Self, Self::Error> {
        i64::try_from(duration.as_nanos()).map(Self)
    }
}

impl fmt::Display for Time {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sign = if self.0 < 0 { "-" } else { "" };
        let whole = (self.0 / NANOS_PER_SECOND).unsigned_abs();
        let mut fraction = (self.0 % NANOS_PER_SECOND).unsigned_abs();
        if fraction == 0 {
            return write!(f, "{sign}{whole}s");
        }
        let mut digits = 9;
        while fraction.is_multiple_of(10) {
            fraction /= 10;
            digits -= 1;
        }
        write!(f, "{sign}{whole}.{fraction:0digits$}s")
    }
}

impl fmt::Debug for Time {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// In nanoseconds, which spares the device a 64-bit division.
#[cfg(feature = "defmt")]
impl defmt::Format for Time {
    fn format(&self, f: defmt::Formatter<'_>) {
        defmt::write!(f, "{=i64}ns", self.0);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::string::ToString;

    #[test]
    fn float_seconds_round_to_what_a_double_can_tell() {
        let nanos = |seconds| Time::from_secs_f64(seconds).map(Time::as_nanos);
        assert_eq!(nanos(3.0 * 0.1), Some(300_000_000));
        assert_eq!(nanos(-1.000_000_001_4), Some(-1_000_000_001));
        assert_eq!(nanos(1_786_021_286.095_97), Some(1_786_021_286_095_970_000));
        for bad in [f64::NAN, f64::INFINITY, 9.3e9, -9.3e9] {
            assert_eq!(nanos(bad), None);
        }
    }

    #[test]
    fn prints_exact_seconds() {
        assert_eq!(Time::ZERO.to_string(), "0s");
        assert_eq!(Time(-20_000_000).to_string(), "-0.02s");
        assert_eq!(Time(i64::MIN).to_string(), "-9223372036.854775808s");
    }
}

//! Exact arithmetic on times and on the numbers that scale them.

use crate::{dag::BinaryOp, text::duration::SECOND};

/// A constant. Where a time is needed, a number counts seconds.
#[derive(Clone, Copy)]
pub(crate) enum Quantity {
    Number(Ratio),
    /// In seconds.
    Time(Ratio),
    Infinite,
}

impl Quantity {
    /// A literal, from its `digits`; `value` gives its sign.
    pub fn number(value: f64, digits: &str) -> Option<Self> {
        if value.is_infinite() {
            return (value > 0.0).then_some(Self::Infinite);
        }
        // A number that was computed, as a loop's is, has no digits in the text.
        let is_written = digits.starts_with(|c: char| c.is_ascii_digit() || c == '.');
        let size = match is_written {
            true => Ratio::parse(digits)?,
            false => Ratio::parse(&value.abs().to_string())?,
        };
        let sign = Ratio::whole(if value < 0.0 { -1 } else { 1 });
        size.times(sign).map(Self::Number)
    }

    pub fn time(nanos: i64) -> Self {
        Self::Time(Ratio::reduced(nanos.into(), SECOND.into()))
    }

    pub fn is_time(self) -> bool {
        matches!(self, Self::Time(_))
    }

    fn finite(self) -> Option<Ratio> {
        match self {
            Self::Number(ratio) | Self::Time(ratio) => Some(ratio),
            Self::Infinite => None,
        }
    }

    pub fn is_negative(self) -> bool {
        self.finite().is_some_and(|it| it.above < 0)
    }

    pub fn negated(self) -> Option<Self> {
        Self::Number(Ratio::whole(0)).combine(BinaryOp::Sub, self)
    }

    /// The greatest whole number that is not above it, if it is a finite number.
    pub fn floor(self) -> Option<Self> {
        let Self::Number(it) = self else { return None };
        Some(Self::Number(Ratio::whole(it.above.div_euclid(it.below))))
    }

    /// `None` if the result is not exact, or is neither a time nor a number.
    pub fn combine(self, op: BinaryOp, other: Self) -> Option<Self> {
        let (x, y) = (self.finite()?, other.finite()?);
        let (left, right) = (self.is_time(), other.is_time());
        let (result, is_time) = match op {
            BinaryOp::Add => (x.plus(1, y)?, left || right),
            BinaryOp::Sub => (x.plus(-1, y)?, left || right),
            BinaryOp::Min | BinaryOp::Max => {
                let takes_x = (x.plus(-1, y)?.above < 0) == (op == BinaryOp::Min);
                (if takes_x { x } else { y }, left || right)
            }
            BinaryOp::Mul if !(left && right) => (x.times(y)?, left || right),
            BinaryOp::Div if left || !right => (x.times(y.inverse()?)?, left != right),
            BinaryOp::Rem if !left && !right => {
                let whole = self.combine(BinaryOp::Div, other)?.floor()?;
                return self.combine(BinaryOp::Sub, whole.combine(BinaryOp::Mul, other)?);
            }
            _ => return None,
        };
        Some(match is_time {
            true => Self::Time(result),
            false => Self::Number(result),
        })
    }

    /// Its value, in seconds if it is a time.
    pub fn to_f64(self) -> f64 {
        (self.finite()).map_or(f64::INFINITY, |it| it.above as f64 / it.below as f64)
    }

    /// Its value, if it is a whole number that fits.
    pub fn whole(self) -> Option<i64> {
        match self {
            Self::Number(Ratio { above, below: 1 }) => above.try_into().ok(),
            _ => None,
        }
    }

    /// The nearest nanoseconds and whether they are exact, if they fit. It must not be negative.
    pub fn nanos(self) -> Option<(i64, bool)> {
        let Ratio { above, below } = self.finite()?.times(Ratio::whole(SECOND.into()))?;
        let nearest = above.checked_add(below / 2)? / below;
        Some((nearest.try_into().ok()?, below == 1))
    }
}

/// A fraction in lowest terms, with its sign above. Its arithmetic gives `None` on overflow.
#[derive(Clone, Copy)]
pub(crate) struct Ratio {
    above: i128,
    below: i128,
}

impl Ratio {
    fn whole(above: i128) -> Self {
        Self { above, below: 1 }
    }

    fn reduced(above: i128, below: i128) -> Self {
        let (mut divisor, mut rest) = (below, above.rem_euclid(below));
        while rest != 0 {
            (divisor, rest) = (rest, divisor % rest);
        }
        Self {
            above: above / divisor,
            below: below / divisor,
        }
    }

    fn parse(digits: &str) -> Option<Self> {
        let digits = digits.replace('_', "");
        let (mantissa, exponent) = digits.split_once(['e', 'E']).unwrap_or((&digits, "0"));
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let written: i32 = exponent.parse().ok()?;
        let exponent = written.checked_sub(fraction.len().try_into().ok()?)?;
        let value: i128 = format!("{whole}{fraction}").parse().ok()?;
        let power = 10_i128.checked_pow(exponent.unsigned_abs())?;
        Some(match exponent {
            0.. => Self::whole(value.checked_mul(power)?),
            _ => Self::reduced(value, power),
        })
    }

    fn plus(self, sign: i128, other: Self) -> Option<Self> {
        let added = other.above.checked_mul(sign)?.checked_mul(self.below)?;
        let above = self.above.checked_mul(other.below)?.checked_add(added)?;
        Some(Self::reduced(above, self.below.checked_mul(other.below)?))
    }

    fn times(self, other: Self) -> Option<Self> {
        let above = self.above.checked_mul(other.above)?;
        Some(Self::reduced(above, self.below.checked_mul(other.below)?))
    }

    fn inverse(self) -> Option<Self> {
        let below = self.above.checked_abs().filter(|&below| below != 0)?;
        Some(Self {
            above: self.below * self.above.signum(),
            below,
        })
    }
}

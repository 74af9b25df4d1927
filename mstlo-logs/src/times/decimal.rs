//! Converts a decimal number of some unit to nanoseconds, never through a float.

/// Why text is no time.
pub enum BadDecimal {
    Malformed,
    OutOfRange,
}

/// A unit of time.
#[derive(Clone, Copy)]
pub struct Unit {
    nanos: i64,
    /// The nanoseconds in each decimal place, or 0 where they are not whole.
    places: [i64; 19],
}

impl Unit {
    pub const fn new(nanos: i64) -> Self {
        let mut places = [0; 19];
        let (mut place, mut value) = (0, nanos);
        while value != 0 {
            places[place] = value;
            value = if value % 10 == 0 { value / 10 } else { 0 };
            place += 1;
        }
        Self { nanos, places }
    }

    pub fn nanos(&self) -> i64 {
        self.nanos
    }

    /// `text` of this unit, rounded to the nearest nanosecond.
    #[inline]
    pub fn parse(&self, text: &[u8]) -> Result<i64, BadDecimal> {
        match self.parse_short(text, true) {
            Some(nanos) => Ok(nanos),
            None => self.parse_any(text),
        }
    }

    /// A float of this unit, as the decimal that it is printed as.
    #[inline]
    pub fn of_float(&self, count: f64) -> Result<i64, BadDecimal> {
        if self.nanos == 1_000_000_000 && count.is_finite() {
            let time = mstlo_runtime::Time::from_secs_f64(count);
            return time
                .map(|time| time.as_nanos())
                .ok_or(BadDecimal::OutOfRange);
        }
        if count.fract() == 0.0 && count.abs() < 1e15 {
            return (count as i64)
                .checked_mul(self.nanos)
                .ok_or(BadDecimal::OutOfRange);
        }
        self.parse(zmij::Buffer::new().format(count).as_bytes())
    }

    /// Appends [`Self::of_float`] of each of `counts`, up to the first that has none.
    pub fn of_floats(&self, counts: &[f64], out: &mut Vec<i64>) {
        // Adding this leaves no bits for a fraction, and the whole number in the lowest.
        const ROUNDER: f64 = (3_u64 << 51) as f64;
        let (unit, widest) = (self.nanos as f64, mstlo_runtime::InstructionSet::widest());
        out.reserve(counts.len());
        for chunk in counts.chunks(256) {
            let start = out.len();
            out.resize(start + chunk.len(), 0);
            let times = &mut out[start..];
            // This decides a time unless its errors of rounding could reach a half.
            let clear = widest.dispatch(
                #[inline(always)]
                move || {
                    let mut clear = 0;
                    for (time, count) in times.iter_mut().zip(chunk) {
                        let nanos = count * unit;
                        let sum = nanos + ROUNDER;
                        let doubt = (nanos - (sum - ROUNDER)).abs() + nanos.abs() * f64::EPSILON;
                        clear += usize::from(doubt < 0.499);
                        *time = sum.to_bits().wrapping_sub(ROUNDER.to_bits()) as i64;
                    }
                    clear
                },
            );
            if clear < chunk.len() {
                out.truncate(start);
                out.extend(chunk.iter().map_while(|&count| self.of_float(count).ok()));
                if out.len() < start + chunk.len() {
                    return;
                }
            }
        }
    }

    /// `digits` of this unit, of which so many are decimals, if there is nothing to round.
    #[inline]
    pub fn of_digits(&self, digits: u64, decimals: usize) -> Option<i64> {
        let place = self.places.get(decimals).filter(|&&place| place != 0)?;
        (digits as i64).checked_mul(*place)
    }

    /// The usual case: few digits, no sign or exponent, and nothing to round.
    #[inline]
    pub fn parse_short(&self, text: &[u8], allows_point: bool) -> Option<i64> {
        if text.len() > 18 || !text.first()?.is_ascii_digit() {
            return None;
        }
        let (mut digits, mut point) = (0, None);
        for (index, &byte) in text.iter().enumerate() {
            match byte {
                b'0'..=b'9' => digits = digits * 10 + i64::from(byte - b'0'),
                b'.' if allows_point && point.is_none() => point = Some(index),
                _ => return None,
            }
        }
        self.of_digits(
            digits as u64,
            point.map_or(0, |index| text.len() - 1 - index),
        )
    }

    fn parse_any(&self, text: &[u8]) -> Result<i64, BadDecimal> {
        // Later digits are far below a nanosecond, and a day of nanoseconds times this still fits.
        const MAX_DIGITS: u128 = 10_u128.pow(23);
        let (negative, text) = match text {
            [b'-', rest @ ..] => (true, rest),
            [b'+', rest @ ..] => (false, rest),
            _ => (false, text),
        };
        let (mut digits, mut exponent) = (0_u128, 0_i64);
        let (mut has_digit, mut has_point) = (false, false);
        for (index, &byte) in text.iter().enumerate() {
            match byte {
                b'0'..=b'9' if digits < MAX_DIGITS => {
                    digits = digits * 10 + u128::from(byte - b'0');
                    exponent -= i64::from(has_point);
                    has_digit = true;
                }
                b'0'..=b'9' => exponent += i64::from(!has_point),
                b'.' if !has_point => has_point = true,
                b'e' | b'E' => {
                    let written = std::str::from_utf8(&text[index + 1..]).ok();
                    let written = written.and_then(|text| text.parse::<i16>().ok());
                    exponent += i64::from(written.ok_or(BadDecimal::Malformed)?);
                    break;
                }
                _ => return Err(BadDecimal::Malformed),
            }
        }
        if !has_digit {
            return Err(BadDecimal::Malformed);
        }
        let scaled = digits * self.nanos as u128;
        let power = u32::try_from(exponent.unsigned_abs()).ok();
        let magnitude = match power.and_then(|power| 10_u128.checked_pow(power)) {
            Some(power) if exponent < 0 => Some((scaled + power / 2) / power),
            Some(power) => scaled.checked_mul(power),
            None => (exponent < 0 || scaled == 0).then_some(0),
        };
        let nanos = magnitude.and_then(|nanos| i64::try_from(nanos).ok());
        let nanos = nanos.ok_or(BadDecimal::OutOfRange)?;
        Ok(if negative { -nanos } else { nanos })
    }
}

#[cfg(test)]
#[test]
fn floats_in_bulk_are_those_read_one_by_one() {
    let mut random = fastrand::Rng::with_seed(1);
    for unit in [1, 1_000, 10_000_000, 1_000_000_000, 86_400_000_000_000].map(Unit::new) {
        for _ in 0..20_000 {
            let whole = (random.i64(..) >> random.u32(0..63)) as f64;
            let fraction = [0.0, 0.5, 0.49, random.f64()][random.usize(..4)];
            let (count, mut bulk) = ((whole + fraction) / unit.nanos as f64, Vec::new());
            unit.of_floats(&[count], &mut bulk);
            assert_eq!(
                bulk.pop(),
                unit.of_float(count).ok(),
                "{count} of {}",
                unit.nanos
            );
        }
    }
}

//! Spans of time as text: exact decimals with a unit.

use std::fmt;

use crate::{
    Code, Diagnostic, Diagnostics,
    text::{diagnostic::brief, words::number_length},
};

pub(crate) const SECOND: i64 = 1_000_000_000;

/// Reads a span of time such as `10ms`, `1.5 min` or `0.25` (seconds), in nanoseconds.
///
/// ```
/// assert_eq!(mstlo_spec::parse_duration("1.5ms"), Ok(1_500_000));
/// ```
///
/// # Errors
///
/// The text is not a number with a known unit, is negative, or does not fit in an `i64`.
pub fn parse_duration(text: &str) -> Result<i64, Diagnostics> {
    let text = text.trim();
    let (digits, unit) = text.split_at(number_length(text));
    if digits.is_empty() {
        let error = Code::BadTime.with(format!("`{}` is not a span of time", brief(text)));
        return Err(error
            .help("write a number that is not negative and a unit, such as `10ms` or `1.5s`")
            .into());
    }
    Ok(nanos(digits, unit.trim_start())?)
}

/// The nanoseconds in a number literal's `digits` of `unit`.
pub(crate) fn nanos(digits: &str, unit: &str) -> Result<i64, Diagnostic> {
    let (factor, unit_exponent) = unit_size(unit).ok_or_else(|| unknown_unit(unit))?;
    whole_nanos(
        scale(digits, factor, unit_exponent),
        &format!("{digits}{unit}"),
    )
}

/// Checks a time that was rounded to nanoseconds: those, and whether they are exact.
pub(crate) fn whole_nanos(rounded: Option<(i64, bool)>, written: &str) -> Result<i64, Diagnostic> {
    let written = brief(written);
    match rounded {
        None => Err(Code::BadTime
            .with(format!("`{written}` is too long a time"))
            .help("times end at 292 years; for a window with no end, write `inf`")),
        // Rounding absorbs a printed float's noise, as in 0.30000000000000004, but would
        // change the meaning of a very short time.
        Some((nanos, false)) if nanos < 1_000 => Err(Code::BadTime
            .with(format!("`{written}` is not a whole number of nanoseconds"))
            .help("time is counted in steps of `1ns`")),
        Some((nanos, _)) => Ok(nanos),
    }
}

/// Nanoseconds as the number that stands for them in a formula.
pub(crate) fn seconds(nanos: i64) -> f64 {
    nanos as f64 / SECOND as f64
}

pub(crate) fn is_unit(text: &str) -> bool {
    unit_size(text).is_some()
}

/// A unit's nanoseconds, as a small factor and a power of ten.
fn unit_size(unit: &str) -> Option<(u128, i64)> {
    Some(match unit {
        "ns" => (1, 0),
        "us" | "\u{b5}s" | "\u{3bc}s" => (1, 3),
        "ms" => (1, 6),
        "" | "s" => (1, 9),
        "min" => (6, 10),
        "h" => (36, 11),
        "d" => (864, 11),
        _ => return None,
    })
}

/// The unit that another word for one stands for.
pub(crate) fn meant_unit(unit: &str) -> Option<&'static str> {
    match unit.to_lowercase().trim_end_matches('s') {
        "nsec" | "nano" | "nanosecond" | "n" => Some("ns"),
        "usec" | "micro" | "microsecond" | "u" => Some("us"),
        "m" if unit.len() == 2 => Some("ms"),
        "msec" | "milli" | "millisecond" => Some("ms"),
        "" | "sec" | "second" => Some("s"),
        "m" | "min" | "minute" => Some("min"),
        "h" | "hr" | "hour" => Some("h"),
        "d" | "day" => Some("d"),
        _ => None,
    }
}

fn unknown_unit(unit: &str) -> Diagnostic {
    const UNITS: &str = "the units are `ns`, `us`, `µs`, `ms`, `s`, `min`, `h` and `d`";
    Code::BadTime
        .with(format!("unknown unit `{}`", brief(unit)))
        .help(match meant_unit(unit) {
            Some(meant) => format!("did you mean `{meant}`? ({UNITS})"),
            None => UNITS.to_owned(),
        })
}

/// `digits × factor × 10^exponent` to the nearest integer, and whether that is exact.
fn scale(digits: &str, factor: u128, mut exponent: i64) -> Option<(i64, bool)> {
    /// Digits past these cannot change a result that fits.
    const MOST_KEPT: u128 = 10_u128.pow(33);
    let digits = digits.replace('_', "");
    let (mantissa, written_exponent) = digits.split_once(['e', 'E']).unwrap_or((&digits, "0"));
    let far = if written_exponent.starts_with('-') {
        i32::MIN
    } else {
        i32::MAX
    };
    exponent += i64::from(written_exponent.parse().unwrap_or(far));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    exponent -= fraction.len() as i64;

    let (mut value, mut exact) = (0_u128, true);
    for digit in whole.bytes().chain(fraction.bytes()) {
        if value < MOST_KEPT {
            value = value * 10 + u128::from(digit - b'0');
        } else {
            exponent += 1;
            exact &= digit == b'0';
        }
    }
    if value == 0 {
        return Some((0, true));
    }
    value *= factor;
    let power = u32::try_from(exponent.unsigned_abs()).ok();
    let power = power.and_then(|power| 10_u128.checked_pow(power));
    let (nearest, remainder) = match power {
        _ if exponent >= 0 => (value.checked_mul(power?)?, 0),
        Some(power) => ((value + power / 2) / power, value % power),
        None => (0, value),
    };
    Some((i64::try_from(nearest).ok()?, exact && remainder == 0))
}

/// Nanoseconds, not negative, as exact text with a unit: `1.5s`, `20ms`.
#[derive(Clone, Copy)]
pub(crate) struct WithUnit(pub i64);

/// As a window's bound, where seconds need no unit.
#[derive(Clone, Copy)]
pub(crate) struct AsBound(pub i64);

impl fmt::Display for WithUnit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_time(f, self.0, "s")
    }
}

impl fmt::Display for AsBound {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_time(f, self.0, "")
    }
}

fn write_time(f: &mut fmt::Formatter<'_>, nanos: i64, seconds: &str) -> fmt::Result {
    let (size, places, unit) = match nanos {
        0 | SECOND.. => (SECOND, 9, seconds),
        1_000_000.. => (1_000_000, 6, "ms"),
        1_000.. => (1_000, 3, "us"),
        _ => (1, 0, "ns"),
    };
    write!(f, "{}", nanos / size)?;
    if nanos % size != 0 {
        let fraction = format!("{:0places$}", nanos % size);
        write!(f, ".{}", fraction.trim_end_matches('0'))?;
    }
    f.write_str(unit)
}

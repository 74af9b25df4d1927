//! Writes times the way the log wrote them.

use std::fmt;

use jiff::Timestamp;
use jiff::tz::Offset;

use super::units::SECOND;

/// The form of a log's times.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum TimeStyle {
    /// Numbers.
    #[default]
    Seconds,
    /// Hours, minutes and seconds.
    Clock,
    /// Dates, with the first row's offset from UTC in seconds if it has one.
    Date {
        /// `None` for dates without a zone.
        offset: Option<i32>,
    },
}

/// A time that displays in a [`TimeStyle`].
pub struct StyledTime {
    nanos: i64,
    style: TimeStyle,
    unit: &'static str,
}

impl TimeStyle {
    /// For programs: `1.5`, `00:00:01.5` or `2026-03-01T00:00:01.5Z`.
    pub fn plain(self, nanos: i64) -> StyledTime {
        StyledTime {
            nanos,
            style: self,
            unit: "",
        }
    }

    /// For people: as [`Self::plain`], but `1.5 s`.
    pub fn readable(self, nanos: i64) -> StyledTime {
        StyledTime {
            unit: " s",
            ..self.plain(nanos)
        }
    }
}

impl fmt::Display for StyledTime {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sign = if self.nanos < 0 { "-" } else { "" };
        let seconds = (self.nanos / SECOND).unsigned_abs();
        let fraction = Fraction((self.nanos % SECOND).unsigned_abs());
        match self.style {
            TimeStyle::Seconds => write!(f, "{sign}{seconds}{fraction}{}", self.unit),
            TimeStyle::Clock => {
                let (hours, minutes) = (seconds / 3600, seconds / 60 % 60);
                write!(
                    f,
                    "{sign}{hours:02}:{minutes:02}:{:02}{fraction}",
                    seconds % 60
                )
            }
            TimeStyle::Date { offset } => {
                let instant = Timestamp::from_nanosecond(self.nanos.into());
                let instant = instant.map_err(|_| fmt::Error)?;
                match offset.and_then(|seconds| Offset::from_seconds(seconds).ok()) {
                    None => Offset::UTC.to_datetime(instant).fmt(f),
                    Some(Offset::UTC) => instant.fmt(f),
                    Some(offset) => instant.display_with_offset(offset).fmt(f),
                }
            }
        }
    }
}

/// Nanoseconds as decimals, without trailing zeros.
struct Fraction(u64);

impl fmt::Display for Fraction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (mut value, mut digits) = (self.0, 9);
        if value == 0 {
            return Ok(());
        }
        while value % 10 == 0 {
            value /= 10;
            digits -= 1;
        }
        write!(f, ".{value:0digits$}")
    }
}

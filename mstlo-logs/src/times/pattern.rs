//! Reads times by a strftime pattern.

use jiff::fmt::strtime::{self, BrokenDownTime};
use jiff::tz::Offset;
use jiff::{SignedDuration, civil};

use super::date::{Instant, OUT_OF_RANGE};

/// What a pattern made of a cell.
pub enum Parsed {
    Instant(Instant),
    /// A date that has no year, in 2000.
    Yearless(Instant),
    /// Nanoseconds since midnight.
    Clock(i64),
}

/// A pattern, in each spelling of its zone and seconds. The flag says that the spelling means UTC.
pub struct TimePattern(Vec<(String, bool)>);

impl TimePattern {
    pub fn new(pattern: &str) -> Self {
        let mut spellings = vec![(pattern.to_owned(), false)];
        if let Some(zone) = ["%z", "%:z", "%Z", "%Q", "%:Q"]
            .into_iter()
            .find(|zone| pattern.contains(zone))
        {
            let others = ["%z", "%:z", "%:::z", "Z", "z", "UTC", "GMT"];
            spellings.extend(
                others.map(|other| (pattern.replace(zone, other), !other.starts_with('%'))),
            );
        }
        if pattern.ends_with("%S") {
            spellings.push((format!("{pattern}%.f"), false));
        }
        Self(spellings)
    }

    /// The error completes a sentence about the text.
    pub fn parse(&self, text: &str) -> Result<Parsed, String> {
        let (pattern, _) = &self.0[0];
        // A number has lost the zeros before its hours.
        let digits = text.bytes().take_while(u8::is_ascii_digit).count();
        let zeros = if pattern.starts_with("%H%M%S") {
            6
        } else if pattern == "%H%M" {
            4
        } else {
            0_usize
        };
        let text = "0".repeat(zeros.saturating_sub(digits)) + text;
        let unfit = |error| format!("does not fit ⟦time-format⟧: {error}");
        let (mut fields, is_utc) = match strtime::parse(pattern, &text) {
            Ok(fields) => (fields, false),
            Err(error) => {
                let parse = |(other, is_utc): &(String, bool)| {
                    Some((strtime::parse(other, &text).ok()?, *is_utc))
                };
                self.0[1..]
                    .iter()
                    .find_map(parse)
                    .ok_or_else(|| unfit(error))?
            }
        };
        if is_utc {
            fields.set_offset(Some(Offset::UTC));
        }
        let has_date =
            fields.year().is_some() || fields.day().is_some() || fields.day_of_year().is_some();
        if !has_date && fields.timestamp().is_none() && fields.iso_week().is_none() {
            let since = fields
                .to_time()
                .map_err(unfit)?
                .duration_since(civil::Time::midnight());
            return Ok(Parsed::Clock(since.as_nanos() as i64));
        }
        let is_yearless =
            fields.year().is_none() && fields.iso_week().is_none() && fields.timestamp().is_none();
        if is_yearless {
            fields.set_year(Some(2000)).map_err(unfit)?;
        }
        if fields.month().is_some() && fields.day().is_none() {
            fields.set_day(Some(1)).map_err(unfit)?;
        }
        let (nanos, offset) = instant(&fields, text.starts_with('-')).map_err(unfit)?;
        let instant = (nanos.try_into().map_err(|_| OUT_OF_RANGE)?, offset);
        Ok(if is_yearless {
            Parsed::Yearless(instant)
        } else {
            Parsed::Instant(instant)
        })
    }
}

fn instant(fields: &BrokenDownTime, is_negative: bool) -> Result<(i128, Option<i32>), jiff::Error> {
    if let Some(whole) = fields.timestamp() {
        let fraction = fields
            .subsec_nanosecond()
            .filter(|_| whole.subsec_nanosecond() == 0);
        let fraction = SignedDuration::from_nanos(fraction.unwrap_or(0).into()).as_nanos();
        let nanos = whole.as_nanosecond() + if is_negative { -fraction } else { fraction };
        return Ok((nanos, Some(0)));
    }
    if fields.iana_time_zone().is_some() {
        let zoned = fields.to_zoned_datetime()?;
        return Ok((
            zoned.timestamp().as_nanosecond(),
            Some(zoned.offset().seconds()),
        ));
    }
    let offset = fields.offset();
    let instant = offset
        .unwrap_or(Offset::UTC)
        .to_timestamp(fields.to_datetime()?)?;
    Ok((instant.as_nanosecond(), offset.map(Offset::seconds)))
}

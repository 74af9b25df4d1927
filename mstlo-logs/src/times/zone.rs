//! Time zones by name.

use jiff::Timestamp;
use jiff::tz::{Offset, TimeZone};

use super::date::{self, BadDate, DateOrder, Instant};
use crate::text::quoted;

/// An IANA zone, or a fixed offset such as `+05:30`.
pub fn named(name: &str) -> Result<TimeZone, String> {
    if name.eq_ignore_ascii_case("utc") {
        return Ok(TimeZone::UTC);
    }
    let fields = jiff::fmt::strtime::parse("%:z", name).ok();
    let fixed: Option<Offset> = fields.and_then(|fields| fields.offset());
    fixed
        .map(TimeZone::fixed)
        .or_else(|| TimeZone::get(name).ok())
        .ok_or_else(|| {
            let hint = match cfg!(feature = "zones") {
                true => "give one such as Europe/Berlin, UTC or +05:30",
                false => "without the feature `zones`, give UTC or an offset such as +05:30",
            };
            format!("{} is not a time zone; {hint}", quoted(name))
        })
}

/// Reads a date that ends in what `zone` was called at that time, such as `CEST`.
pub fn by_abbreviation(
    text: &[u8],
    order: &mut Option<DateOrder>,
    zone: Option<&TimeZone>,
) -> Result<Instant, BadDate> {
    let zone = zone.ok_or(date::NAMED_ZONE)?;
    let letters = text
        .iter()
        .rev()
        .take_while(|byte| byte.is_ascii_uppercase())
        .count();
    let (local, name) = text.split_at(text.len() - letters);
    let (nanos, _) = date::parse_date(local, order)?;
    let as_utc = Timestamp::from_nanosecond(nanos.into()).map_err(|_| date::OUT_OF_RANGE)?;
    let local = zone.to_ambiguous_timestamp(Offset::UTC.to_datetime(as_utc));
    let instant = |instant: Timestamp| {
        let info = zone.to_offset_info(instant);
        let nanos = instant.as_nanosecond().try_into().ok()?;
        (info.abbreviation().as_bytes() == name).then(|| (nanos, Some(info.offset().seconds())))
    };
    let mut candidates = [local.earlier(), local.later()].into_iter().flatten();
    candidates.find_map(instant).ok_or(date::NAMED_ZONE)
}

/// The date of the day that starts at this instant in `zone`, if one does.
pub fn day_starting_at(nanos: i64, zone: &TimeZone) -> Option<String> {
    let local = zone.to_datetime(Timestamp::from_nanosecond(nanos.into()).ok()?);
    (local.time() == jiff::civil::Time::midnight()).then(|| local.date().to_string())
}

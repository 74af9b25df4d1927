//! Time zones by name.

use jiff::tz::{Offset, TimeZone};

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

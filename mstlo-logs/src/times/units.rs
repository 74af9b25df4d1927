//! Units of time, and their names.

/// In nanoseconds.
pub const SECOND: i64 = 1_000_000_000;
/// In nanoseconds.
pub const MINUTE: i64 = 60 * SECOND;
/// In nanoseconds.
pub const HOUR: i64 = 60 * MINUTE;
/// In nanoseconds.
pub const DAY: i64 = 24 * HOUR;

pub const UNITS: [(i64, &str); 7] = [
    (
        1,
        "ns nsec nsecs nanos nanosec nanosecs nanosecond nanoseconds",
    ),
    (
        1_000,
        "us µs μs usec usecs micros microsec microsecs microsecond microseconds",
    ),
    (
        1_000_000,
        "ms msec msecs millis millisec millisecs millisecond milliseconds",
    ),
    (SECOND, "s sec secs second seconds"),
    (MINUTE, "min mins minute minutes"),
    (HOUR, "h hr hrs hour hours"),
    (DAY, "d day days"),
];

const RARER_UNITS: [(i64, &str); 7] = [
    (1, "nano nanosekunden"),
    (1_000, "micro mikrosekunden"),
    (
        1_000_000,
        "milli mills msek millisekunden millisecondes milisegundos 毫秒",
    ),
    (SECOND, "sek sekunden secondes segundos secondi 秒"),
    (MINUTE, "minuten minutos minuti"),
    (HOUR, "stunden heures horas"),
    (DAY, "tage jours"),
];

fn look_up(units: &[(i64, &str)], name: &str) -> Option<i64> {
    let names_it = |(_, names): &&(i64, &str)| names.split(' ').any(|known| known == name);
    units.iter().find(names_it).map(|&(nanos, _)| nanos)
}

/// The nanoseconds in a unit of time, under one of its usual names.
pub fn usual_unit_nanos(name: &str) -> Option<i64> {
    look_up(&UNITS, &name.trim().to_lowercase())
}

/// The nanoseconds in a unit of time, however it is written: `in ms`, `Millisec.`, `micro seconds`.
pub fn unit_nanos(name: &str) -> Option<i64> {
    // Every end of a column's name is tried, so a long one must cost little.
    let name = Some(name)
        .filter(|name| name.len() <= 32)?
        .trim()
        .to_lowercase();
    let name = name
        .strip_prefix("in ")
        .unwrap_or(&name)
        .trim_end_matches('.');
    let name = name
        .replace([' ', '_'], "")
        .replace("i-s", "is")
        .replace("o-s", "os");
    look_up(&UNITS, &name).or_else(|| look_up(&RARER_UNITS, &name))
}

/// Whether a cell of a units row names a unit of time.
pub fn is_time_unit(cell: &str) -> bool {
    unit_nanos(cell.trim_matches(['[', ']', '(', ')'])).is_some()
}

/// The long name of a unit, in the plural, or its length if it has none.
pub fn unit_name(nanos: i64) -> String {
    let names = UNITS.iter().find(|(unit, _)| *unit == nanos);
    names
        .and_then(|(_, names)| names.rsplit(' ').next())
        .map_or_else(|| duration(nanos), Into::into)
}

/// A length of time for a message, such as `1.5 s` or `6 h`.
pub fn duration(nanos: i64) -> String {
    let units = [
        (DAY, "d"),
        (HOUR, "h"),
        (MINUTE, "min"),
        (SECOND, "s"),
        (1_000_000, "ms"),
        (1_000, "us"),
    ];
    let (unit, name) = units
        .into_iter()
        .find(|&(unit, _)| nanos >= unit)
        .unwrap_or((1, "ns"));
    format!(
        "{} {name}",
        crate::text::rounded(nanos as f64 / unit as f64, 3)
    )
}

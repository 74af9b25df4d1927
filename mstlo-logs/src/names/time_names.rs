//! What the name of a column says of time.

use crate::names::{self, fold, words};
use crate::times::date::DateOrder;
use crate::times::units::{unit_nanos, usual_unit_nanos};

/// The usual names of a time column, folded and without spaces, the likeliest first.
const TIME_NAMES: &str = "time t timestamp datetime date/time elapsed elapsedtime timeelapsed \
    simtime reltime uptime ts @timestamp %time stamp unixtime epoch epochtime \
    zeit zeitstempel temps tiempo tempo tid tijd \
    seconds secs sec milliseconds millis ms microseconds micros nanoseconds nanos date datum";

/// Further names that are surely of a time column. A period comes before them.
const RARER_NAMES: &str = "timestamps times xvalue testtime totaltime relativetime abstime \
    absolutetime systemtime localtime utctime utc gpstime unixtimestamp timeboot timesinceboot \
    simulationtime sampletime logtime tout uhrzeit heure hora";

/// The place of `name` among the `usual` ones.
pub fn rank_in(usual: &str, name: &str) -> Option<usize> {
    let name = fold(name).replace([' ', '-'], "");
    usual.split(' ').position(|usual| usual == name)
}

/// Splits `time_ms`, `Time [ms]` or `timeMs`.
fn split_usual(name: &str) -> (&str, Option<&str>) {
    let is_unit = |unit: &str| usual_unit_nanos(unit).is_some() || unit.eq_ignore_ascii_case("utc");
    let camel_case = || {
        let index = name.rfind(|c: char| c.is_ascii_uppercase())?;
        let (stem, unit) = name.split_at(index);
        (is_unit(unit) && rank_in(TIME_NAMES, stem).is_some()).then_some((stem, unit))
    };
    let split = names::split_bracketed(name)
        .or_else(|| names::bare_splits(name).find(|(_, unit)| is_unit(unit)))
        .or_else(camel_case);
    match split {
        Some((stem, unit)) => (stem, Some(unit)),
        None => (name, usual_unit_nanos(name).map(|_| name)),
    }
}

/// Splits a time column's name into its stem and what stands for its unit, in any style.
pub fn split_time_name(name: &str) -> (&str, Option<&str>) {
    let usual = split_usual(name);
    // `time_micro_sec`, `timeMilliSeconds`.
    let is_prefix = |word: &&str| rank_in("milli micro nano", word).is_some();
    if let Some(prefix) = words(name).into_iter().find(is_prefix)
        && let Some((stem, _)) = name.split_once(prefix)
    {
        return (
            stem.trim_end_matches(|c: char| !c.is_alphanumeric()),
            Some(prefix),
        );
    }
    // `(0.1 s)` is not seconds.
    let is_multiple = |unit: &str| {
        unit.trim_start_matches(['x', '×', '*', ' '])
            .starts_with(|c: char| c.is_ascii_digit())
    };
    if usual
        .1
        .is_some_and(|unit| unit_nanos(unit).is_some() || is_multiple(unit))
    {
        return usual;
    }
    // `TimeUS`, `time.ms`, `ms_since_boot`, `Time (ms since start)`.
    let words = words(name);
    let is_unit = |(index, word): &(usize, &&str)| {
        unit_nanos(word).is_some()
            && !matches!(
                &*word.to_lowercase(),
                "day" | "d" | "h" | "hour" | "minute" | "second"
            )
            && (index + 1 == words.len() || (word.len() > 1 && **word != "min"))
    };
    let is_pattern = clock_unit(name).is_some()
        || name.to_lowercase().contains(":s")
        || stated_order(name).is_some();
    if let Some((_, unit)) = words
        .iter()
        .enumerate()
        .rfind(is_unit)
        .filter(|_| !is_pattern)
    {
        let stem = name
            .trim_end_matches([')', ']', '>', '}'])
            .strip_suffix(unit);
        let stem = stem.map(|stem| stem.trim_end_matches(|c: char| !c.is_alphanumeric()));
        return (stem.unwrap_or(usual.0), Some(unit));
    }
    // `timems`, `TIMESTAMPUS`.
    let glued = name
        .char_indices()
        .map(|(index, _)| name.split_at(index))
        .find(|(stem, unit)| {
            unit.len() > 1
                && stem.len() > 3
                && unit_nanos(unit).is_some()
                && rank_in("time timestamp elapsed uptime epoch", stem).is_some()
        });
    glued.map_or(usual, |(stem, unit)| (stem, Some(unit)))
}

/// The nanoseconds in the unit that a time column's name states, as `time_ms` does.
pub fn unit_in_time_name(name: &str) -> Option<i64> {
    split_time_name(name).1.and_then(unit_nanos)
}

/// The unit of the last part of `12:30`, under a name such as `Time (mm:ss)`.
pub fn clock_unit(name: &str) -> Option<i64> {
    let name = name.to_lowercase();
    let has = |patterns: [&str; 2]| patterns.iter().any(|pattern| name.contains(pattern));
    match (has(["h:m", "hr:m"]), has(["m:s", "min:s"])) {
        (true, _) => Some(crate::MINUTE),
        (false, true) => Some(crate::SECOND),
        (false, false) => None,
    }
}

/// The unit of time that a remark such as `Time unit: ms` states, unless that is seconds.
pub fn remarked_unit(remark: &str) -> Option<&str> {
    let words = words(remark);
    let is_subject = |word: &&str| {
        rank_in(
            "time times timestamp timestamps zeit horizontal timebase",
            word,
        )
        .is_some()
    };
    let is_unit = |word: &&str| {
        word.len() > 1
            && unit_nanos(word).is_some_and(|unit| unit != crate::SECOND && unit < crate::DAY)
    };
    let is_statement =
        words.iter().any(is_subject) && !remark.contains(|c: char| c.is_ascii_digit());
    words.into_iter().find(is_unit).filter(|_| is_statement)
}

/// A word in a time column's name that may be a unit which is not read, such as `10ms` or `ticks`.
pub fn odd_unit(name: &str) -> Option<&str> {
    let is_odd = |word: &&str| {
        let unit = word.trim_start_matches(|c: char| c.is_ascii_digit() || c == 'x');
        (unit.len() < word.len() && unit_nanos(unit).is_some())
            || rank_in("ps fs cs ds m tick ticks cycles frames samples counts week weeks month months year years yr", word).is_some()
    };
    let words = words(name);
    let is_day = |word: &&str| rank_in("day", word).is_some() && words.len() == 2;
    words
        .iter()
        .copied()
        .find(|word| is_odd(word) || is_day(word))
}

/// How likely a name is that of the time, the lowest first, and whether it states a unit of time.
pub fn usual_rank(name: &str) -> Option<(usize, bool)> {
    let (stem, unit) = split_usual(name);
    Some((
        rank_in(TIME_NAMES, stem)?,
        unit.and_then(usual_unit_nanos).is_some(),
    ))
}

/// As [`usual_rank`], for the names that count only without a period.
pub fn rarer_rank(name: &str) -> Option<usize> {
    let (stem, unit) = split_time_name(name);
    let with_unit = rank_in(TIME_NAMES, stem).filter(|_| unit.and_then(unit_nanos).is_some());
    with_unit.or_else(|| Some(TIME_NAMES.len() + rank_in(RARER_NAMES, stem)?))
}

/// Whether a name has a word for time in it, as `lap_time` and `created_timestamp` have.
pub fn mentions_time(name: &str) -> bool {
    let is_time = |word: &&str| {
        rank_in("time timestamp stamp epoch elapsed clock zeit since", word).is_some()
    };
    words(name).iter().any(is_time)
}

/// Whether a name has a word for a day in it, as `LogDate` and `weekday` have.
pub fn mentions_day(name: &str) -> bool {
    let is_day = |word: &&str| rank_in("date day weekday doy dow datum jour fecha", word).is_some();
    let words = words(name);
    words.iter().any(is_day) && words.len() <= 3 && !name.contains('/')
}

/// Whether a name is that of a unit of time, as `Second` and `Test (Min)` are.
pub fn has_time_unit(name: &str) -> bool {
    let unit = split_time_name(name).1;
    unit.and_then(unit_nanos).is_some()
        && (unit == Some(name) || names::split_bracketed(name).is_some())
}

/// Whether a cell below the time's name is a rule or a caption, and so states no unit.
pub fn is_caption(cell: &str) -> bool {
    !cell.contains(char::is_alphanumeric)
        || usual_rank(cell).is_some()
        || rank_in("unit units einheit", cell.trim_end_matches(':')).is_some()
}

/// Whether a column's name promises calendar dates.
pub fn is_date_name(name: &str) -> bool {
    rank_in("date datum datetime date/time", split_usual(name).0).is_some()
}

/// Whether a column's name promises days without a time.
pub fn is_day_name(name: &str) -> bool {
    rank_in("date datum", split_usual(name).0).is_some()
}

/// Whether a column's name suggests points in the calendar.
pub fn is_stamp_name(name: &str) -> bool {
    rank_in("timestamp zeitstempel", split_usual(name).0).is_some()
}

/// The order in a name such as `Date (MM/DD/YYYY)`.
pub fn stated_order(name: &str) -> Option<DateOrder> {
    let name = name.to_lowercase();
    let [day, month, year] = ["dd", "mm", "yy"].map(|part| name.find(part));
    let (day, month, year) = (day?, month?, year?);
    Some(match () {
        () if year < month && month < day => DateOrder::Ymd,
        () if day < month && month < year => DateOrder::Dmy,
        () if month < day && day < year => DateOrder::Mdy,
        () => return None,
    })
}

/// The columns of a date in parts, and those of a time of day: `year, month, day` or `year, doy`,
/// and as many as there are of `hour, minute, second, millisecond`.
pub fn parts(columns: &[String]) -> (Vec<usize>, Vec<usize>) {
    const DATE: [&str; 3] = [
        "year yyyy yy yr jahr",
        "month mm mo mon monat",
        "day dd dy da tag",
    ];
    const ORDINAL: [&str; 2] = [DATE[0], "doy dayofyear yday julianday"];
    const CLOCK: [&str; 4] = [
        "hour hh hr stunde",
        "minute min mm mn mi",
        "second sec ss sekunde",
        "millisecond msec ms",
    ];
    // `MM` is the month and `mm` the minute by their order alone.
    let find = |parts: &[&str], taken: &[usize]| {
        let mut found: Vec<usize> = Vec::new();
        for usual in parts {
            let is_it = |index: &usize| {
                !taken.contains(index) && rank_in(usual, split_usual(&columns[*index]).0).is_some()
            };
            let after = found.last().map_or(0, |last| last + 1);
            match (after..columns.len()).chain(0..after).find(is_it) {
                Some(index) => found.push(index),
                None => break,
            }
        }
        found
    };
    let dates = [&DATE[..], &ORDINAL]
        .into_iter()
        .map(|parts| (find(parts, &[]), parts.len()));
    let date = dates
        .filter(|(found, needed)| found.len() == *needed)
        .map(|(found, _)| found)
        .next()
        .unwrap_or_default();
    let clock = find(&CLOCK, &date);
    (date, clock)
}

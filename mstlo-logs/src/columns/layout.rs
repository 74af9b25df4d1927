//! Decides from the column names where the time is, and whether the log is wide or long.

use anyhow::{Result, anyhow, bail};

use super::Request;
use super::names::{self, fold};
use super::time::unit_nanos;
use crate::text::{list, quoted};

/// The usual names of a time column, folded and without spaces, the likeliest first.
const TIME_NAMES: &str = "time t timestamp datetime date/time elapsed elapsedtime timeelapsed \
    simtime reltime uptime ts @timestamp %time stamp unixtime epoch epochtime \
    zeit zeitstempel temps tiempo tempo tid tijd \
    seconds secs sec milliseconds millis ms microseconds micros nanoseconds nanos date datum";

const SIGNAL_NAMES: &str =
    "signal signalname name variable channel tag sensor metric parameter key topic field";
const VALUE_NAMES: &str = "value val reading";

/// How well a line would serve as the header.
pub struct Fit {
    /// How many of the needed columns it names.
    pub score: usize,
    /// Whether it names them all.
    pub complete: bool,
    /// A column that is sure to hold values in a real row.
    pub value_column: Option<usize>,
}

/// The columns of a long log.
#[derive(Clone, Copy)]
pub struct LongColumns {
    pub signal: usize,
    pub value: usize,
}

/// Scores a line as the header.
pub fn fit(columns: &[String], request: &Request) -> Fit {
    let time = time_candidates(columns, request).first().copied();
    let signals = signal_columns(columns, request, time);
    let is_long = matches!(long_columns(columns, request, time), Ok(Some(_)));
    let found = if is_long {
        request.signals.len().max(1)
    } else {
        signals.len()
    };
    Fit {
        score: found + usize::from(time.is_some()),
        complete: found >= request.signals.len() && (time.is_some() || request.period.is_some()),
        value_column: time.or(signals.first().copied()),
    }
}

/// A column for each signal that has any.
fn signal_columns(columns: &[String], request: &Request, time: Option<usize>) -> Vec<usize> {
    let matching = |signal: &String| names::matches(columns, signal, |index| Some(index) != time);
    let first = |signal| matching(signal).first().copied();
    request.signals.iter().filter_map(first).collect()
}

fn rank_in(usual: &str, name: &str) -> Option<usize> {
    let name = fold(name).replace([' ', '-'], "");
    usual.split(' ').position(|usual| usual == name)
}

/// Splits a time column's name into its stem and what stands for its unit.
pub fn split_time_name(name: &str) -> (&str, Option<&str>) {
    let is_unit = |unit: &str| unit_nanos(unit).is_some() || unit.eq_ignore_ascii_case("utc");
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
        None => (name, unit_nanos(name).map(|_| name)),
    }
}

/// Whether a column's name promises calendar dates.
pub fn is_date_name(name: &str) -> bool {
    rank_in("date datum datetime date/time", split_time_name(name).0).is_some()
}

/// Whether a column's name suggests points in the calendar.
pub fn is_stamp_name(name: &str) -> bool {
    rank_in("timestamp zeitstempel", split_time_name(name).0).is_some()
}

/// The columns that are likeliest to be the time.
fn time_candidates(columns: &[String], request: &Request) -> Vec<usize> {
    if let Some(name) = &request.options.time {
        return names::matches(columns, name, |_| true);
    }
    let rank = |index: usize| {
        let name = &columns[index];
        let (stem, unit) = split_time_name(name);
        let has_time_unit = unit.is_some_and(|unit| unit_nanos(unit).is_some());
        let is_signal = request.signals.contains(name);
        let rank = rank_in(TIME_NAMES, stem)?;
        // `T` and `t [°C]` are more often temperatures.
        let doubtful = rank == 1 && !has_time_unit && name != "t";
        let passes_for_time = index == 0 && name == "T" && !is_signal && request.period.is_none();
        let is_input = is_signal && rank > 2 && request.period.is_some();
        ((!doubtful || passes_for_time) && !is_input).then_some((doubtful, is_signal, rank))
    };
    let ranks: Vec<_> = (0..columns.len()).map(rank).collect();
    let best = ranks.iter().flatten().min().copied();
    (0..columns.len())
        .filter(|&index| best.is_some() && ranks[index] == best)
        .collect()
}

/// The time column; `None` if the period supplies the times.
pub fn time_column(columns: &[String], request: &Request) -> Result<Option<usize>> {
    if let Some(name) = &request.options.time {
        return named_column(columns, name, "--time").map(Some);
    }
    match time_candidates(columns, request)[..] {
        [index] => Ok(Some(index)),
        [] if request.period.is_some() => Ok(None),
        [] => bail!(
            "no time column among {}; name it with --time, or pass --period if rows are evenly \
             spaced",
            list(columns.iter().filter(|name| !name.is_empty()))
        ),
        ref several => bail!(
            "several columns could be the time: {}; choose one with --time",
            list(several.iter().map(|&index| &columns[index]))
        ),
    }
}

/// A column of dates that goes with a time column of times of day.
pub fn date_column(columns: &[String], time: usize) -> Option<usize> {
    (0..columns.len()).find(|&index| {
        index != time && rank_in("date datum", split_time_name(&columns[index]).0).is_some()
    })
}

fn named_column(columns: &[String], name: &str, option: &str) -> Result<usize> {
    names::find(columns, "columns", name, |_| true)?.ok_or_else(|| {
        let others = names::alternatives(columns, "columns", name);
        anyhow!(
            "{option} names {}, which the log lacks; {others}",
            quoted(name)
        )
    })
}

/// The columns of names and values, if the log is long.
pub fn long_columns(
    columns: &[String],
    request: &Request,
    time: Option<usize>,
) -> Result<Option<LongColumns>> {
    let options = &request.options;
    let asked = options.signal_column.is_some() || options.value_column.is_some();
    if !asked && signal_columns(columns, request, time).len() == request.signals.len() {
        return Ok(None);
    }
    let find = |given: &Option<String>, option, usual| match given {
        Some(name) => named_column(columns, name, option).map(Some),
        None => Ok((0..columns.len())
            .filter_map(|index| Some((rank_in(usual, &columns[index])?, index)))
            .min()
            .map(|(_, index)| index)),
    };
    let signal = find(&options.signal_column, "--signal-column", SIGNAL_NAMES)?;
    let value = find(&options.value_column, "--value-column", VALUE_NAMES)?;
    match (signal, value) {
        (Some(signal), Some(value)) => Ok(Some(LongColumns { signal, value })),
        _ if asked => bail!("this long log needs both --signal-column and --value-column"),
        _ => Ok(None),
    }
}

//! Finds the tables in which signals have time columns of their own: `time,speed,time,rpm`.

use super::time_source::TimeSource;
use crate::context::Context;
use crate::names::time_names::{
    mentions_time, rank_in, rarer_rank, split_time_name, unit_in_time_name, usual_rank,
};
use crate::names::{fold, shown, split_bracketed, words};
use crate::table::Preview;
use crate::text::quoted;
use crate::times::SECOND;
use crate::times::units::unit_nanos;

/// A table's sections: each is a time column, and the columns that it times.
pub struct OwnTimes {
    /// Each section's first column, and its time column.
    pub sections: Vec<(usize, usize)>,
    /// The later time columns could also be signals, as `time2` could.
    pub is_guess: bool,
    /// The first rows have the same time in every section.
    pub agree: bool,
}

/// `None` if one column has the times of all.
pub fn find(columns: &[String], preview: &Preview, cx: &Context) -> Option<OwnTimes> {
    let named = TimeSource::by_name(columns, cx).first().copied();
    let given = cx.options.time.as_deref();
    let needs_name = given.is_some() || cx.request.period.is_some();
    let is_in_parts =
        given.is_some_and(|given| given.contains(',') && !columns.iter().any(|it| it == given));
    if cx.options.ignore_time || is_in_parts || (needs_name && named.is_none()) {
        return None;
    }
    let all = || 0..columns.len();
    let like = |column: usize, key: fn(&str) -> String| {
        let wanted = key(&columns[column]);
        Vec::from_iter(all().filter(|&other| !wanted.is_empty() && key(&columns[other]) == wanted))
    };
    let are_times = |times: &Vec<usize>| {
        let is_time = |&time: &usize| {
            preview.is_in_order(time) && preview.has_dates(time) == preview.has_dates(times[0])
        };
        times.iter().all(is_time)
    };
    let same = || Some(like(named?, without_copy_number));
    let named_for_signals = || {
        let times = Vec::from_iter(
            all()
                .skip(1)
                .filter(|&it| is_time_of(&columns[it - 1], &columns[it]))
                .map(|it| it - 1),
        );
        let has_rival = match named {
            Some(named) => !times.contains(&named),
            None => all().any(|it| !times.contains(&it) && preview.has_dates(it)),
        };
        Some(times).filter(|times| !has_rival && are_times(times))
    };
    let numbered = || {
        let first = named.or_else(|| all().find(|&it| is_numbered_time(&columns[it])));
        // As `Time - Plot 0` is, before `Time - Plot 1`.
        let leads = columns.first().is_some_and(|it| mentions_time(it)) && preview.varies(0);
        let first = first.or(leads.then_some(0));
        let times = like(first.filter(|_| given.is_none())?, unnumbered);
        let meets_first = |&time: &usize| could_be_one_clock(columns, preview, times[0], time);
        (are_times(&times) && times.iter().all(meets_first)).then_some(times)
    };
    let cut = |times| sections(times, columns);
    let sure = same()
        .and_then(cut)
        .or_else(|| named_for_signals().and_then(cut));
    let is_guess = sure.is_none();
    let sections = sure.or_else(|| numbered().and_then(cut).filter(|it| it.len() > 1))?;
    let agree = sections
        .iter()
        .all(|&(_, time)| preview.column(time).eq(preview.column(sections[0].1)));
    Some(OwnTimes {
        sections,
        is_guess,
        agree,
    })
}

/// Warns if one of `others` looks like a second time column, though `time` is read for all.
pub fn warn_of_rival(
    time: usize,
    mut others: impl Iterator<Item = usize>,
    columns: &[String],
    preview: &Preview,
    cx: &Context,
) {
    let is_x = |column: usize| matches!(words(&columns[column])[..], [_, .., "X" | "x"]);
    let stem = unnumbered(&columns[time]);
    let is_rival = |&other: &usize| {
        let (name, next) = (&columns[other], columns.get(other + 1));
        // `rpm_time` before `rpm`, `b X` after `a X`, or `time2` after `time`.
        let is_named = next.is_some_and(|it| is_time_of(name, it))
            || (is_x(time) && is_x(other))
            || (!stem.is_empty() && unnumbered(name) == stem);
        other > time
            && is_named
            && preview.numbers(other).is_sorted_by(|a, b| a < b)
            && preview.numbers(other) != preview.numbers(time)
            && overlap(columns, preview, time, other)
    };
    if let Some(rival) = others.find(is_rival) {
        let [time, rival] = [time, rival].map(|it| quoted(&shown(columns, it)));
        cx.warn_as("guessed-time-column", format!(
            "{time} is read as the time of all columns; if {rival} is that of those after it, give the two one name"
        ));
    }
}

/// A time column leads its signals, unless the table starts with a signal and ends with a time.
fn sections(times: Vec<usize>, columns: &[String]) -> Option<Vec<(usize, usize)>> {
    let [first, .., last] = times[..] else {
        return None;
    };
    let end = columns.iter().rposition(|name| !name.is_empty())? + 1;
    if last + 1 == end && columns[..first].iter().any(|name| !name.is_empty()) {
        let starts = [0].into_iter().chain(times.iter().map(|time| time + 1));
        return Some(starts.zip(times.iter().copied()).collect());
    }
    let ends = times.iter().skip(1).chain([&end]);
    let leading = times
        .iter()
        .zip(ends)
        .filter(|&(time, &end)| time + 1 < end);
    let mut sections = Vec::from_iter(leading.map(|(&time, _)| (time, time)));
    sections.first_mut()?.0 = 0;
    Some(sections)
}

/// pandas calls the second `time` of a table `time.1`.
fn without_copy_number(name: &str) -> String {
    let split = name.rsplit_once('.');
    let split = split.filter(|(_, number)| number.parse::<u32>().is_ok());
    split.map_or(name, |(name, _)| name).into()
}

fn without_numbers(name: &str) -> String {
    name.replace(|c: char| c.is_ascii_digit() || c == '.', "")
}

/// What `time`, `Time_2` and `time3 [ms]` have in common.
fn unnumbered(name: &str) -> String {
    fold(split_time_name(&without_numbers(name)).0)
}

/// `T1` is more often a temperature.
fn is_numbered_time(name: &str) -> bool {
    let stem = without_numbers(name);
    let is_usual = |(rank, has_unit)| rank != 1 || has_unit || stem.starts_with('t');
    stem != name && usual_rank(&stem).map_or(rarer_rank(&stem).is_some(), is_usual)
}

/// Whether `time` is like `t_speed` or `Speed time [ms]`, and `signal` like `Speed [km/h]`.
fn is_time_of(time: &str, signal: &str) -> bool {
    let is_time =
        |word: &str| word == "t" || rank_in("time times timestamp timestamps zeit", word).is_some();
    let mut rest = words(time);
    if !rest.iter().any(|word| is_time(word)) {
        return false;
    }
    rest.retain(|word| !is_time(word) && unit_nanos(word).is_none());
    let signal = words(split_bracketed(signal).map_or(signal, |(stem, _)| stem));
    let is_start = rest.len() <= signal.len()
        && rest
            .iter()
            .zip(&signal)
            .all(|(a, b)| a.eq_ignore_ascii_case(b));
    !rest.is_empty() && is_start && !signal.iter().any(|word| is_time(word))
}

/// Columns in different units are often different clocks, unless their first rows overlap.
fn could_be_one_clock(columns: &[String], preview: &Preview, first: usize, other: usize) -> bool {
    let unit = |column: usize| unit_in_time_name(&columns[column]);
    unit(other).is_none() || unit(other) == unit(first) || overlap(columns, preview, first, other)
}

fn overlap(columns: &[String], preview: &Preview, first: usize, other: usize) -> bool {
    let span = |column: usize| {
        let unit = unit_in_time_name(&columns[column]).unwrap_or(SECOND) as f64;
        let numbers = preview.numbers(column);
        Some((numbers.first()? * unit, numbers.last()? * unit))
    };
    matches!((span(first), span(other)), (Some(a), Some(b)) if a.0 <= b.1 && b.0 <= a.1)
}

//! Finds the columns that give a record's time.

use anyhow::{Result, bail};

use super::names;
use super::preview::{Preview, without_midnight};
use super::time_names::{self, usual_rank};
use crate::context::Context;
use crate::formats::Table;
use crate::text::{list, quoted};
use crate::times::date;

/// Where a record's time is written.
#[derive(Clone, Default)]
pub struct TimeSource {
    /// The column that has the time, or its finest part.
    pub column: usize,
    /// The columns of the date, if `column` does not have it.
    pub date: Vec<usize>,
    /// The columns of hours, minutes and so on, if the time of day is in parts.
    clock_parts: Vec<usize>,
    /// Further time columns, which must agree with `column`.
    pub twins: Vec<usize>,
}

impl TimeSource {
    fn at(column: usize) -> Self {
        Self {
            column,
            ..Self::default()
        }
    }

    /// Every column that is read for the time.
    pub fn columns(&self) -> impl Iterator<Item = usize> {
        let others = self.date.iter().chain(&self.clock_parts).chain(&self.twins);
        others.copied().chain([self.column])
    }

    /// What the source is called in a result.
    pub fn name(&self, columns: &[String]) -> String {
        if self.date.len() < 2 && self.clock_parts.is_empty() {
            return names::shown(columns, self.column);
        }
        let mut parts = Vec::from_iter(self.columns().map(|index| &*columns[index]));
        parts.dedup();
        parts.join(", ")
    }

    /// The current record's date, from its own columns.
    pub fn day(&self, table: &dyn Table) -> String {
        let text = |column: usize| table.cell(column).text();
        match self.date[..] {
            [year, month, day] => format!("{:0>2}-{}-{}", text(year), text(month), text(day)),
            [year, ordinal] => {
                let written = format!("{} {}", text(year), text(ordinal));
                let date = jiff::civil::Date::strptime("%Y %j", &written);
                date.map_or(written, |date| date.to_string())
            }
            [day] => without_midnight(&text(day)).into(),
            _ => String::new(),
        }
    }

    /// The current record's date and time of day, as one text.
    pub fn joined(&self, table: &dyn Table) -> String {
        let day = self.day(table);
        if self.date.contains(&self.column) {
            return day;
        }
        if self.clock_parts.is_empty() {
            return format!("{day} {}", table.cell(self.column).text());
        }
        let part = |index: usize| {
            self.clock_parts
                .get(index)
                .map(|&column| table.cell(column).text())
        };
        let [hour, minute, second] = [0, 1, 2].map(|index| part(index).unwrap_or("0".into()));
        let millis = part(3).map_or(String::new(), |millis| format!(".{millis:0>3}"));
        format!("{day} {hour}:{minute}:{second}{millis}")
    }

    /// The source of a table's times; `None` if the period supplies them.
    /// `signals` are the columns that are read as signals.
    pub fn find(
        columns: &[String],
        preview: &Preview,
        signals: &[usize],
        cx: &Context,
    ) -> Result<Option<Self>> {
        if cx.options.ignore_time {
            return Ok(None);
        }
        let candidates = Self::by_name(columns, cx);
        if let Some(name) = &cx.options.time {
            let column = names::option_column(columns, name, "--time")?;
            return Ok(Some(Self::at(column).completed(columns, preview, cx)));
        }
        if cx.request.period.is_none()
            && let Some(source) = Self::in_parts(columns, preview, candidates.first().copied())
        {
            return Ok(Some(source));
        }
        let source = match candidates[..] {
            [index] => Self::at(index),
            [] if cx.request.period.is_some() => return Ok(None),
            [] => Self::by_shape(columns, preview, signals, cx)?,
            ref several => Self::one_of(several, columns, signals)?,
        };
        Ok(Some(source.completed(columns, preview, cx)))
    }

    /// The columns whose names are likeliest to be the time's.
    pub fn by_name(columns: &[String], cx: &Context) -> Vec<usize> {
        if let Some(name) = &cx.options.time {
            return names::matches(columns, name, |_| true);
        }
        let has_period = cx.request.period.is_some();
        let rank = |index: usize| {
            let name = &columns[index];
            let is_signal = cx.wants(name);
            let Some((rank, has_time_unit)) = usual_rank(name) else {
                let rank = time_names::rarer_rank(name).filter(|_| !has_period)?;
                return Some((2, is_signal, rank));
            };
            // `T` and `t [°C]` are more often temperatures.
            let doubtful = rank == 1 && !has_time_unit && name != "t";
            let passes_for_time = index == 0 && name == "T" && !is_signal && !has_period;
            let is_input = is_signal && rank > 2 && has_period;
            ((!doubtful || passes_for_time) && !is_input).then_some((
                u8::from(doubtful),
                is_signal,
                rank,
            ))
        };
        let ranks: Vec<_> = (0..columns.len()).map(rank).collect();
        let best = ranks.iter().flatten().min().copied();
        (0..columns.len())
            .filter(|&index| best.is_some() && ranks[index] == best)
            .collect()
    }

    /// A date in parts, or a time of day in parts beside a date, unless `named` is a whole time.
    fn in_parts(columns: &[String], preview: &Preview, named: Option<usize>) -> Option<Self> {
        let (mut date, mut clock_parts) = time_names::parts(columns);
        clock_parts.truncate(
            clock_parts
                .iter()
                .take_while(|&&part| preview.has_numbers(part))
                .count(),
        );
        if date.is_empty() && !clock_parts.is_empty() {
            date.extend(named.filter(|&day| preview.has_days(day)));
            date.extend(day_column(columns, preview, clock_parts[0]).filter(|_| date.is_empty()));
        }
        let last = *clock_parts.last().or(date.last())?;
        if date.is_empty()
            || !date
                .iter()
                .all(|&part| preview.mostly(part, crate::cells::looks_like_value))
        {
            return None;
        }
        match named.filter(|named| !date.contains(named) && !clock_parts.contains(named)) {
            Some(clock) if preview.has_clocks(clock) && date.len() > 1 => Some(Self {
                date,
                ..Self::at(clock)
            }),
            Some(_) => None,
            None => Some(Self {
                date,
                clock_parts,
                ..Self::at(last)
            }),
        }
    }

    /// A column of dates or clocks, or one that rises and is named somewhat like a time.
    fn by_shape(
        columns: &[String],
        preview: &Preview,
        signals: &[usize],
        cx: &Context,
    ) -> Result<Self> {
        let rises = |index| {
            let numbers = preview.numbers(index);
            numbers.is_sorted() && (numbers.len() == 1 || numbers.first() < numbers.last())
        };
        let tests: [&dyn Fn(usize) -> bool; 3] = [
            &|index| preview.has_dates(index),
            &|index| preview.has_clocks(index),
            &|index| time_names::mentions_time(&columns[index]) && rises(index),
        ];
        for (kind, test) in tests.into_iter().enumerate() {
            let others = (0..columns.len()).filter(|index| !signals.contains(index));
            let found: Vec<_> = others.filter(|&index| test(index)).collect();
            let [first, ..] = found[..] else {
                continue;
            };
            if !found
                .iter()
                .all(|&other| preview.column(other).eq(preview.column(first)))
            {
                return Err(several(&found, columns));
            }
            if kind > 0 {
                cx.warn(format!(
                    "column {} is taken for the time; --time names another",
                    quoted(&names::shown(columns, first))
                ));
            }
            return Ok(Self::at(first));
        }
        bail!(
            "no time column among {}; name it with --time (the first is '#1'), or pass --period if \
             rows are evenly spaced",
            list(columns.iter().filter(|name| !name.is_empty()))
        )
    }

    /// Where each signal follows a time column of its own, all of one name.
    fn one_of(times: &[usize], columns: &[String], signals: &[usize]) -> Result<Self> {
        let before = |signal: &usize| times.iter().copied().rfind(|time| time < signal);
        let own: Option<Vec<_>> = signals.iter().map(before).collect();
        match own.filter(|_| times.iter().all(|&time| columns[time] == columns[times[0]])) {
            Some(mut twins) => {
                twins.sort_unstable();
                twins.dedup();
                let column = if twins.is_empty() {
                    times[0]
                } else {
                    twins.remove(0)
                };
                Ok(Self {
                    twins,
                    ..Self::at(column)
                })
            }
            None => Err(several(times, columns)),
        }
    }

    /// Adds the date beside a clock, or the clock beside a date.
    fn completed(mut self, columns: &[String], preview: &Preview, cx: &Context) -> Self {
        let column = self.column;
        let is_clock =
            |index| preview.has_clocks(index) || preview.mostly(index, date::is_dotted_clock);
        let is_formatted = cx.options.time_format.is_some();
        let is_day = time_names::is_day_name(&columns[column]);
        if !is_day && (is_clock(column) || is_formatted) {
            self.date.extend(day_column(columns, preview, column));
        }
        if self.date.is_empty() && preview.has_days(column) && !is_formatted {
            let days: Vec<_> = preview.filled(column).collect();
            let repeats = days.windows(2).any(|pair| pair[0] == pair[1]);
            let beside = [column + 1, column.wrapping_sub(1)]
                .into_iter()
                .chain(0..columns.len());
            let is_named = |index: usize| {
                time_names::rarer_rank(&columns[index]).is_some()
                    || time_names::mentions_time(&columns[index])
            };
            let fits = |&index: &usize| {
                index != column
                    && index < columns.len()
                    && is_clock(index)
                    && (repeats || is_named(index))
            };
            if let Some(clock) = beside.into_iter().find(fits) {
                (self.column, self.date) = (clock, vec![column]);
            }
        }
        if !is_formatted
            && cx.options.time_unit.is_none()
            && is_packed_clock(&preview.numbers(column))
        {
            cx.warn("the times are read as numbers, but look like hours, minutes and seconds; if so, pass --time-format %H%M%S");
        }
        self
    }
}

/// The column of dates that goes with the times of day in `clock`.
fn day_column(columns: &[String], preview: &Preview, clock: usize) -> Option<usize> {
    let is_named = |&index: &usize| {
        time_names::is_day_name(&columns[index]) && preview.filled(index).next().is_some()
    };
    let named = (0..columns.len())
        .filter(|&index| index != clock)
        .find(is_named);
    let beside = [clock.wrapping_sub(1), clock + 1].into_iter();
    named.or_else(|| {
        beside
            .into_iter()
            .find(|&index| index < columns.len() && preview.has_days(index))
    })
}

/// Whether numbers are all like `105958`, and jump where a minute ends.
fn is_packed_clock(numbers: &[f64]) -> bool {
    let is_clock = |&number: &f64| {
        (100.0..240_000.0).contains(&number) && number % 100.0 < 60.0 && number % 10_000.0 < 6_000.0
    };
    let steps = numbers.windows(2).map(|pair| {
        (
            pair[1] - pair[0],
            (pair[0] / 100.0).floor() < (pair[1] / 100.0).floor(),
        )
    });
    let within = steps
        .clone()
        .filter(|&(_, passes)| !passes)
        .map(|(step, _)| step)
        .reduce(f64::max);
    let across = steps
        .filter(|&(_, passes)| passes)
        .map(|(step, _)| step)
        .reduce(f64::min);
    numbers.iter().all(is_clock)
        && matches!((within, across), (Some(within), Some(across)) if across > within + 30.0)
}

fn several(found: &[usize], columns: &[String]) -> anyhow::Error {
    anyhow::anyhow!(
        "several columns could be the time: {}; choose one with --time, by its name or as in --time '#{}'",
        list(found.iter().map(|&index| names::shown(columns, index))),
        found[0] + 1
    )
}

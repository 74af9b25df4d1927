//! Finds the columns that give a record's time.

use std::collections::BTreeSet;

use anyhow::Result;

use super::exports::Export;
use super::time_source::TimeSource;
use crate::cells::looks_like_value;
use crate::context::Context;
use crate::error::{refusal, refuse};
use crate::names::time_names::{self, usual_rank};
use crate::names::{self, Names};
use crate::table::preview::{Preview, without_made_up_day};
use crate::text::{list, printable, quoted};
use crate::times::units::unit_nanos;
use crate::times::{SECOND, date};

impl TimeSource {
    pub fn at(column: usize) -> Self {
        Self::parted(column, Vec::new(), Vec::new())
    }

    fn parted(column: usize, date: Vec<usize>, clock_parts: Vec<usize>) -> Self {
        Self {
            column,
            date,
            clock_parts,
            ..Self::default()
        }
    }

    /// The source of a table's times; `None` if the period supplies them.
    /// `signals` are the columns that are read as signals.
    pub fn find(
        columns: &[String],
        preview: &Preview,
        signals: &BTreeSet<usize>,
        cx: &Context,
    ) -> Result<Option<Self>> {
        if cx.options.ignore_time {
            return Ok(None);
        }
        let candidates = Self::by_name(columns, cx);
        if let Some(name) = &cx.options.time {
            if name.contains(',') && Names::new(columns).matches(name, |_| true).is_empty() {
                return Ok(Some(Self::listed(name, columns)?.with_details(preview)));
            }
            let column = names::option_column(columns, name, "time")?;
            return Self::at(column).completed(columns, preview, cx).map(Some);
        }
        if cx.request.period.is_none()
            && let Some(source) = Self::in_parts(columns, preview, candidates.first().copied())
        {
            return Ok(Some(source.with_details(preview)));
        }
        let source = match candidates[..] {
            [index] => Self::at(index),
            [] if cx.request.period.is_some() => return Ok(None),
            [] => Self::by_shape(columns, preview, signals, cx)?,
            ref found => return Err(several(found, columns, preview)),
        };
        let mut source = source.completed(columns, preview, cx)?;
        if cx.request.period.is_none() {
            source.fraction = fraction_column(columns, preview, source.column)
                .filter(|(column, _)| !signals.contains(column));
        }
        Ok(Some(source))
    }

    /// Adds the column after a clock, if it says which half of the day that is in, and any zone
    /// of the days.
    fn with_details(mut self, preview: &Preview) -> Self {
        let is_half = |cell: &str| time_names::rank_in("am pm", cell).is_some();
        let has_halves = self.clock_parts.is_empty()
            && preview.has_clocks(self.column)
            && preview.mostly(self.column + 1, is_half);
        self.half_day = has_halves.then_some(self.column + 1);
        self.day_zone = (self.date.first()).and_then(|&day| preview.day_zone(day).cloned());
        self
    }

    /// The columns of `--time A,B`: a date and a clock, or a date and then a clock in parts.
    fn listed(names: &str, columns: &[String]) -> Result<Self> {
        let find = |name: &str| names::option_column(columns, name.trim(), "time");
        let mut date = names.split(',').map(find).collect::<Result<Vec<_>>>()?;
        let column = date[date.len() - 1];
        let mut clock_parts = date.split_off(if date.len() == 2 { 1 } else { 3 });
        if clock_parts.len() == 1 {
            clock_parts.clear();
        }
        Ok(Self::parted(column, date, clock_parts))
    }

    /// The source of each section's times. A later one goes by the first where it says less.
    pub fn of_sections(
        times: impl Iterator<Item = usize>,
        columns: &[String],
        preview: &Preview,
        cx: &Context,
    ) -> Result<Vec<Self>> {
        let mut sources: Vec<Self> = Vec::new();
        for column in times {
            let mut source = Self::at(column).completed(columns, preview, cx)?;
            if let Some(first) = sources.first() {
                let unit = |column: usize| time_names::unit_in_time_name(&columns[column]);
                let is_copy = columns[column].starts_with(&columns[first.column]);
                source.usual_unit = unit(first.column).filter(|_| is_copy);
                if let ([day], &[first_day]) = (&mut source.date[..], &first.date[..])
                    && let Some(own) = (column + first_day).checked_sub(first.column)
                    && own < columns.len()
                    && preview.has_days(own)
                {
                    *day = own;
                }
            }
            sources.push(source);
        }
        Ok(sources)
    }

    /// The columns whose names are likeliest to be the time's.
    pub fn by_name(columns: &[String], cx: &Context) -> Vec<usize> {
        if let Some(name) = &cx.options.time {
            let found = Names::new(columns).matches(name, |_| true);
            return match name.split_once(',') {
                Some((first, _)) if found.is_empty() => {
                    Names::new(columns).matches(first.trim(), |_| true)
                }
                _ => found,
            };
        }
        if let Some(export) = Export::of(columns) {
            return Vec::from_iter(export.time(columns));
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
        let filled = clock_parts
            .iter()
            .take_while(|&&it| preview.has_numbers(it));
        clock_parts.truncate(filled.count());
        if date.is_empty() && !clock_parts.is_empty() {
            date.extend(named.filter(|&day| preview.has_days(day)));
            date.extend(day_column(columns, preview, clock_parts[0]).filter(|_| date.is_empty()));
        }
        let last = *clock_parts.last().or(date.last())?;
        // A month may be a name.
        let mut outer = date.first().into_iter().chain(date.last());
        if (date.is_empty() && clock_parts.len() < 2)
            || !outer.all(|&part| preview.mostly(part, looks_like_value))
        {
            return None;
        }
        match named.filter(|named| !date.contains(named) && !clock_parts.contains(named)) {
            Some(clock) if preview.has_clocks(clock) && date.len() > 1 => {
                Some(Self::parted(clock, date, Vec::new()))
            }
            Some(_) => None,
            None => Some(Self::parted(last, date, clock_parts)),
        }
    }

    /// A column of dates or clocks, or one that rises and is named somewhat like a time.
    fn by_shape(
        columns: &[String],
        preview: &Preview,
        signals: &BTreeSet<usize>,
        cx: &Context,
    ) -> Result<Self> {
        let rises = |index| {
            let numbers = preview.numbers(index);
            numbers.is_sorted() && (numbers.len() == 1 || numbers.first() < numbers.last())
        };
        let has_unit = |index: usize| {
            time_names::has_time_unit(&columns[index]) || preview.has_time_unit(index)
        };
        let counts_up = |index| {
            let numbers = preview.numbers(index);
            numbers.len() > 2 && numbers.is_sorted_by(|a, b| a < b)
        };
        let tests: [&dyn Fn(usize) -> bool; 4] = [
            &|index| preview.has_dates(index),
            &|index| preview.has_clocks(index),
            &|index| time_names::mentions_time(&columns[index]) && rises(index),
            &|index| has_unit(index) && counts_up(index),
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
                return Err(several(&found, columns, preview));
            }
            if kind > 0 {
                cx.warn_as(
                    "guessed-time-column",
                    format!(
                        "column {} is taken for the time; ⟦time⟧ names another",
                        quoted(&names::shown(columns, first))
                    ),
                );
            }
            return Ok(Self::at(first));
        }
        let names = list(columns.iter().filter(|name| !name.is_empty()));
        let is_list = |&index: &usize| {
            preview.len() == 1 && preview.mostly(index, |cell| cell.starts_with('['))
        };
        if let Some(index) = (0..columns.len()).find(is_list) {
            refuse!(
                "no-time-column",
                "no time column among {names}; if the rows are the list in {}, pipe them in with `jq '.{}'`",
                quoted(&columns[index]),
                printable(&columns[index])
            );
        }
        refuse!(
            "no-time-column",
            "no time column among {names}; name it with ⟦time⟧ (the first is '#1'), or pass ⟦period⟧ if \
             rows are evenly spaced"
        )
    }

    /// Adds the date beside a clock, or the clock beside a date.
    fn completed(mut self, columns: &[String], preview: &Preview, cx: &Context) -> Result<Self> {
        let column = self.column;
        let is_clock = |index| {
            preview.has_clocks(index)
                || is_time_of_day(columns, preview, index)
                || preview.mostly(index, date::is_dotted_clock)
                || preview
                    .filled(index)
                    .all(|cell| without_made_up_day(cell) != cell)
                    && preview.has_dates(index)
        };
        let is_formatted = cx.options.time_format.is_some();
        let is_day = time_names::is_day_name(&columns[column]);
        if !is_day && (is_clock(column) || is_formatted) {
            self.date.extend(day_column(columns, preview, column));
        }
        // Beside whole dates, a clock either repeats their times or counts from a start.
        if let [dates] = self.date[..]
            && preview.has_dates(dates)
            && !preview.has_days(dates)
            && !preview.mostly(dates, |cell| date::split_day_offset(cell).is_some())
        {
            let mut pairs = preview.column(dates).zip(preview.column(column));
            if pairs.all(|(date, clock)| date.contains(clock)) && !is_formatted {
                self.column = dates;
            }
            self.date.clear();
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
            // Beside a column that is named for the whole time, a clock may be a duration.
            let is_its_clock = |index: usize| {
                repeats
                    || is_named(index)
                    || (index.abs_diff(column) == 1 && usual_rank(&columns[column]).is_none())
            };
            let fits = |&index: &usize| {
                index != column && index < columns.len() && is_clock(index) && is_its_clock(index)
            };
            if let Some(clock) = beside.into_iter().find(fits) {
                (self.column, self.date) = (clock, vec![column]);
            }
        }
        let stated_unit = time_names::unit_in_time_name(&columns[column]);
        let has_unit = cx.options.time_unit.or(stated_unit).is_some();
        self.unit = Export::of(columns).and_then(|export| export.unit(&columns[column]));
        let has_unit = has_unit || self.unit.is_some() || preview.durations.contains(&column);
        if !is_formatted && !has_unit && !is_day && self.date.is_empty() {
            self.add_packed_clock(columns, preview, cx)?;
        }
        let clocks = preview
            .filled(column)
            .map_while(|cell| date::parse_clock(cell.as_bytes(), Some(SECOND)).ok());
        let clocks = Vec::from_iter(clocks);
        let steps = clocks.windows(2).map(|pair| (pair[1] - pair[0]).signum());
        self.clocks_fall = clocks.len() > 2 && steps.skip(1).all(|step| step < 0);
        self.has_dates = preview.has_dates(self.column);
        self.days_have_offsets = !is_formatted && has_day_offsets(preview, self.column, "");
        if !is_formatted && has_day_offsets(preview, self.column, ":00") {
            cx.warn_as("guessed-time-format", "the times are read as ending in an hour of the day, as ⟦time-format %F-%H⟧ does; if that is an offset from UTC, write its minutes too");
        }
        if self.days_have_offsets && !time_names::mentions_day(&columns[column]) {
            cx.warn_as("guessed-time-format", "the times are read as days with an offset from UTC; if they end in a time of day, pass ⟦time-format %F-%R⟧");
        }
        self.has_long_steps = has_long_steps(&preview.numbers(self.column));
        Ok(self.with_details(preview))
    }

    /// Looks for hours and minutes, and perhaps seconds, that are written as one number.
    fn add_packed_clock(
        &mut self,
        columns: &[String],
        preview: &Preview,
        cx: &Context,
    ) -> Result<()> {
        let numbers = preview.numbers(self.column);
        let days = day_column(columns, preview, self.column)
            .map_or_else(|| time_names::parts(columns).0, |day| vec![day]);
        let Some(&day) = days.last().filter(|_| !numbers.is_empty()) else {
            if is_packed_clock(&numbers) {
                cx.warn_as("guessed-time-format", "the times are read as numbers, but look like hours, minutes and seconds; if so, pass ⟦time-format %H%M%S⟧");
            }
            return Ok(());
        };
        let cells = preview.filled(self.column);
        let has_digits = |digits: &usize| {
            cells
                .clone()
                .all(|cell| cell.bytes().take_while(u8::is_ascii_digit).count() == *digits)
        };
        let is_padded = cells.clone().any(|cell| cell.starts_with('0'));
        let is_clock = |cell: &str| date::is_date(&format!("2000-01-01 {cell}"));
        let digits = [6, 4]
            .into_iter()
            .find(has_digits)
            .filter(|&digits| (digits == 6 || is_padded) && cells.clone().all(is_clock));
        let (date_columns, days) = (days, Vec::from_iter(preview.filled(day)));
        let starts_again =
            |(times, days): (&[f64], &[&str])| times[1] < times[0] && days[0] != days[1];
        let [clock, date] = [self.column, day].map(|column| quoted(&names::shown(columns, column)));
        if digits.is_some() {
            cx.warn_as("guessed-time-format", format!(
                "{clock} is read as the time of day on {date}; if it is a count, pass ⟦time-unit⟧"
            ));
            (self.date, self.packed_digits) = (date_columns, digits);
        } else if numbers.iter().all(|number| (0.0..1.0).contains(number)) && numbers[0] > 0.01 {
            cx.warn_as("guessed-time-unit", format!("{clock} is read as seconds; if it has parts of a day, as a spreadsheet counts them, pass ⟦time-unit d⟧"));
        } else if numbers.windows(2).zip(days.windows(2)).any(starts_again)
            && numbers.iter().all(|&number| number < 240_001.0)
        {
            refuse!(
                "bad-time",
                "{clock} starts again where {date} changes; pass ⟦time-format %H%M%S⟧ or %H%M, or for seconds of the day, ⟦time-format %s⟧"
            );
        } else if is_packed_clock(&numbers) {
            cx.warn_as("guessed-time-format", format!("{clock} is read as a number, but looks like hours, minutes and seconds; if so, pass ⟦time-format %H%M%S⟧"));
        }
        Ok(())
    }
}

/// Whether a column of typed durations counts from midnight, and not from the log's start.
fn is_time_of_day(columns: &[String], preview: &Preview, column: usize) -> bool {
    if !preview.durations.contains(&column) {
        return false;
    }
    let (seconds, words) = (preview.numbers(column), names::words(&columns[column]));
    let has = |known| {
        words
            .iter()
            .any(|word| time_names::rank_in(known, word).is_some())
    };
    has("time t timestamp clock tod zeit uhrzeit")
        && !has("elapsed since rel relative sim run lap test total up")
        && seconds
            .iter()
            .all(|seconds| (0.0..86_400.0).contains(seconds))
        && !(seconds.first() == Some(&0.0) && seconds.is_sorted())
}

/// Whether cells such as `2026-03-12-05:00` are days with an offset, as XML writes them. Those of
/// one place have at most two offsets, and never two on a day. `minutes` is added to each.
fn has_day_offsets(preview: &Preview, column: usize, minutes: &str) -> bool {
    let values = preview.filled(column).filter(|it| looks_like_value(it));
    let values = Vec::from_iter(values.map(|it| format!("{it}{minutes}")));
    let cells = values.iter().map(|it| date::split_day_offset(it));
    let Some(cells) = Option::<Vec<_>>::from_iter(cells) else {
        return false;
    };
    let offsets = BTreeSet::from_iter(cells.iter().map(|&(_, offset)| offset));
    let is_west = |offset: &&str| {
        let digits = offset.replace(':', "").parse::<i32>();
        digits.is_ok_and(|it| (-1200..=-100).contains(&it) && matches!(it % 100, 0 | -30))
    };
    offsets.len() <= 2
        && offsets.iter().any(is_west)
        && offsets.iter().all(|it| is_west(it) || *it == "Z")
        && cells
            .windows(2)
            .all(|pair| pair[0].0 != pair[1].0 || pair[0].1 == pair[1].1)
        && cells.first().map(|cell| cell.0) != cells.last().map(|cell| cell.0)
}

/// Whether whole numbers are too far apart, and too unevenly, for the seconds of a slow logger.
fn has_long_steps(times: &[f64]) -> bool {
    let steps = || times.windows(2).map(|pair| (pair[1] - pair[0]).abs());
    times.len() > 3
        && times.iter().all(|time| time.fract() == 0.0)
        && steps().all(|step| step >= 900.0)
        && steps().filter(|step| step % 60.0 != 0.0).count() * 2 >= times.len()
        && times[0].max(times[times.len() - 1]) >= 100_000.0
}

/// The column after `seconds` that tells rows of one second apart, such as `nanosec`.
fn fraction_column(columns: &[String], preview: &Preview, seconds: usize) -> Option<(usize, i64)> {
    let column = seconds + 1;
    let words = names::words(columns.get(column)?);
    let (unit, stem) = words.split_last()?;
    let unit = unit_nanos(unit)
        .filter(|&unit| unit < SECOND && names::words(&columns[seconds]).starts_with(stem))?;
    let is_whole = preview.filled(seconds).all(|it| !it.contains(['.', ',']));
    let part = |cell: &str| {
        cell.parse::<u32>()
            .ok()
            .filter(|&it| i64::from(it) * unit < SECOND)
    };
    let parts: Vec<_> = preview.column(column).map(part).collect::<Option<_>>()?;
    let rows = Vec::from_iter(preview.column(seconds).zip(parts));
    let mut shared = rows.windows(2).filter(|it| it[0].0 == it[1].0).peekable();
    let is_shown = shared.peek().is_some() || unit == 1;
    (is_whole && is_shown && shared.all(|pair| pair[0].1 <= pair[1].1)).then_some((column, unit))
}

/// The column of dates that goes with the times of day in `clock`.
fn day_column(columns: &[String], preview: &Preview, clock: usize) -> Option<usize> {
    let others = (0..columns.len()).filter(|&index| index != clock);
    let is_named = |&index: &usize| {
        time_names::is_day_name(&columns[index]) && preview.filled(index).next().is_some()
    };
    let is_near = |index: usize| {
        index.abs_diff(clock) == 1
            || time_names::rank_in("day tag jour fecha data dato", &columns[index]).is_some()
    };
    // One that never changes may be a day of calibration or of birth.
    let is_changing =
        |index: usize| time_names::mentions_day(&columns[index]) && preview.varies(index);
    let find =
        |test: &dyn Fn(usize) -> bool| others.clone().find(|&it| test(it) && preview.has_days(it));
    (others.clone().find(is_named))
        .or_else(|| find(&is_near))
        .or_else(|| find(&is_changing))
}

/// Whether numbers are all like `105958`, and jump where a minute ends.
fn is_packed_clock(numbers: &[f64]) -> bool {
    let is_clock = |&number: &f64| {
        (100.0..240_000.0).contains(&number) && number % 100.0 < 60.0 && number % 10_000.0 < 6_000.0
    };
    let steps = |is_across: bool| {
        let minute = |number: f64| (number / 100.0).floor();
        let pairs = numbers
            .windows(2)
            .filter(move |it| (minute(it[0]) < minute(it[1])) == is_across);
        pairs.map(|pair| pair[1] - pair[0])
    };
    let (within, across) = (steps(false).reduce(f64::max), steps(true).reduce(f64::min));
    numbers.iter().all(is_clock)
        && matches!((within, across), (Some(within), Some(across)) if across > within + 30.0)
}

fn several(found: &[usize], columns: &[String], preview: &Preview) -> anyhow::Error {
    let example = found
        .iter()
        .find(|&&column| preview.is_in_order(column) && preview.varies(column));
    refusal(
        "no-time-column",
        format!(
            "several columns could be the time: {}; choose one with ⟦time⟧, by its name or as in ⟦time '#{}'⟧",
            list(found.iter().map(|&index| names::shown(columns, index))),
            example.unwrap_or(&found[0]) + 1
        ),
    )
}

//! Decides where a table has its times, its signals and its groups.

use std::collections::BTreeSet;

use anyhow::{Result, bail};

use super::exports::{self, Export};
use super::time_source::TimeSource;
use super::{devices, own_times};
use crate::cells::Values;
use crate::context::Context;
use crate::error::refuse;
use crate::names::time_names::{self, rank_in};
use crate::names::{self, Names, Wanted};
use crate::place::Place;
use crate::table::{Preview, Table};
use crate::text::quoted;
use crate::times::{DAY, MINUTE, SECOND};

const SIGNAL_NAMES: &str = "signal signalname name variable channel tag sensor metric parameter key \
    topic field series entityid tagname";
const UNIT_NAMES: &str = "unit units uom unitofmeasurement einheit";
const VALUE_NAMES: &str = "value val reading state";

const MAX_NAMED_TIMES: usize = 4;

/// How many columns are searched for one that tells devices apart.
const MAX_SEARCHED: usize = 64;

/// What a table's columns are for.
#[derive(Default)]
pub struct Layout {
    /// One for each section; none if the period supplies the times.
    pub times: Vec<TimeSource>,
    /// Where signals have time columns of their own, the first column of each later section.
    section_starts: Vec<usize>,
    /// The first rows have different times in different sections.
    pub times_differ: bool,
    pub export: Option<&'static Export>,
    /// The column that is 0 where a long log's value is no reading.
    pub validity: Option<usize>,
    pub long: Option<LongColumns>,
    /// The column of `--by`.
    pub by: Option<usize>,
    /// Without `--by`, a column that may tell devices apart.
    pub device: Option<usize>,
    /// In a long log of tagged series, the columns that tell those of one name apart.
    pub tags: Vec<usize>,
    /// A long log's column of units.
    pub unit: Option<usize>,
    /// Beside times of day without a date, a column that may have their days.
    pub day: Option<usize>,
    /// A column that could be the time instead.
    pub other_time: Option<usize>,
}

/// The columns of a long log.
#[derive(Clone, Copy)]
pub struct LongColumns {
    pub signal: usize,
    pub value: usize,
}

/// How well a line would serve as the header.
#[derive(Default)]
pub struct Fit {
    /// How many of the signals it names.
    pub signals: usize,
    pub has_time: bool,
    /// Whether it names all that is needed.
    pub complete: bool,
    /// A column that is sure to hold values in a real row.
    pub value_column: Option<usize>,
}

/// Scores a line as the header.
pub fn fit(columns: &[String], cx: &Context) -> Fit {
    // A place such as `#2` fits any line.
    let is_named =
        |name: &str| !name.starts_with('#') || columns.iter().any(|column| column == name);
    let time = TimeSource::by_name(columns, cx).first().copied();
    let time = time.filter(|_| cx.options.time.as_deref().is_none_or(is_named));
    let time = time.or_else(|| time_names::parts(columns).0.first().copied());
    let named = cx.wanted.iter().filter(|wanted| is_named(wanted.column()));
    let names = Names::new(columns);
    // A list has all of its elements.
    let list = |wanted: &Wanted| {
        wanted
            .as_element()
            .find_map(|(list, _)| names.matches(list, |_| true).pop())
    };
    let found = named
        .clone()
        .filter_map(|wanted| signal_column(&names, wanted, time).or_else(|| list(wanted)));
    let found: Vec<_> = found.collect();
    let (needed, lacks_signals) = (named.count(), found.len() < cx.wanted.len() || cx.surveys);
    let is_long =
        lacks_signals && matches!(named_long_columns(columns, cx), Ok((Some(_), Some(_))));
    let signals = if is_long { needed.max(1) } else { found.len() };
    let are_numbers = cx
        .request
        .signals
        .iter()
        .all(|signal| signal.kind == crate::Kind::Number);
    Fit {
        signals,
        has_time: time.is_some(),
        complete: signals >= needed
            && (time.is_some() || (cx.request.period.is_some() && signals > 0)),
        value_column: time.or(found.first().copied().filter(|_| are_numbers)),
    }
}

fn signal_column(names: &Names, wanted: &Wanted, time: Option<usize>) -> Option<usize> {
    let found = names.matches(names.spelling(wanted), |index| Some(index) != time);
    found.first().copied()
}

impl Layout {
    /// The layout, and why there is no time if there is none.
    pub fn find(table: &mut dyn Table, cx: &Context) -> Result<(Self, Option<anyhow::Error>)> {
        let named_time = TimeSource::by_name(table.columns(), cx).first().copied();
        let names = Names::new(table.columns());
        let column = |wanted| signal_column(&names, wanted, named_time);
        let signals = Vec::from_iter(cx.wanted.iter().filter_map(column));
        let lacks_signals = signals.len() < cx.wanted.len() || cx.surveys;
        let signals = BTreeSet::from_iter(signals);
        let mut preview = table.preview(named_time.is_none() || lacks_signals);
        preview.start_at_value(named_time);
        let columns = table.columns();
        let own = own_times::find(columns, &preview, cx).filter(|_| !table.format().grows);
        let times = match &own {
            Some(own) => {
                TimeSource::of_sections(own.sections.iter().map(|it| it.1), columns, &preview, cx)
            }
            None => TimeSource::find(columns, &preview, &signals, cx).map(Vec::from_iter),
        };
        let (times, timeless) = match times {
            Ok(times) => (times, None),
            Err(error) => (Vec::new(), Some(error)),
        };
        let export = Export::of(columns);
        let by = cx
            .options
            .by
            .as_ref()
            .map(|name| names::option_column(columns, name, "by"));
        let mut layout = Self {
            section_starts: own
                .iter()
                .flat_map(|own| &own.sections[1..])
                .map(|it| it.0)
                .take(times.len())
                .collect(),
            times_differ: own.as_ref().is_some_and(|own| !own.agree),
            times,
            export,
            validity: export.and_then(|export| exports::place(columns, export.validity?)),
            by: by.transpose()?,
            ..Self::default()
        };
        if layout.times.len() > 1 {
            let is_doubtful = layout.times_differ && own.is_some_and(|own| own.is_guess);
            let later = signals
                .iter()
                .map(|&it| layout.section(table.written_column(it)))
                .find(|&it| it > 0);
            if let Some(section) = later.or(cx.surveys.then_some(1)).filter(|_| is_doubtful) {
                cx.warn_as("guessed-time-column", format!(
                    "{} is taken for the time of the columns after it; ⟦time⟧ names one column for all",
                    quoted(&names.shown(layout.times[section].column))
                ));
            }
        } else if lacks_signals
            || cx.options.signal_column.is_some()
            || cx.options.value_column.is_some()
        {
            let may_guess =
                signals.is_empty() && !table.format().grows && !cx.is_part && !cx.surveys;
            layout.long = layout.long_columns(columns, &preview, may_guess, cx)?;
        }
        let spare = layout.spare(columns);
        let is_unit = |&index: &usize| {
            rank_in(UNIT_NAMES, &columns[index]).is_some() && preview.has_text(index)
        };
        layout.unit = layout.long.and(spare.iter().copied().find(is_unit));
        if let Some(time) = layout.times.first().filter(|_| cx.options.time.is_none()) {
            let is_time = |&index: &usize| could_be_time(&columns[index], &preview, index);
            layout.other_time = spare.iter().copied().find(is_time);
            if time.date.is_empty() && layout.by.is_none() {
                layout.day = unread_days(time.column, &spare, columns, &preview, cx);
            }
        }
        if let ([time], None) = (&layout.times[..], layout.long) {
            let last = signals.last().map(|&it| table.written_column(it));
            let others = spare.iter().filter(|it| !signals.contains(it));
            let before = others.copied().filter(|&it| cx.surveys || Some(it) < last);
            own_times::warn_of_rival(time.column, before, columns, &preview, cx);
        }
        if layout.by.is_none() {
            layout.device = layout.device_column(columns, &preview, &signals);
        }
        if layout.long.is_some() && export.is_some_and(|export| export.has_tags) {
            layout.tags = layout.spare(columns);
        }
        Ok((layout, timeless))
    }

    /// The columns that are read, other than a wide log's signals.
    pub fn columns(&self) -> impl Iterator<Item = usize> {
        let long = self.long.iter().flat_map(|long| [long.signal, long.value]);
        let time = self.times.iter().flat_map(TimeSource::columns);
        let watched = [self.by, self.device, self.unit, self.day, self.validity];
        let watched = watched.into_iter().flatten().chain(self.tags.clone());
        time.chain(long).chain(watched)
    }

    /// The section that a column lies in.
    pub fn section(&self, column: usize) -> usize {
        self.section_starts
            .partition_point(|&start| start <= column)
    }

    /// Whether the current record is a line of the program's own, and no sample.
    #[inline]
    pub fn is_marker(&self, table: &dyn Table) -> bool {
        let marker = self.long.zip(self.export.and_then(|export| export.marker));
        marker.is_some_and(|(long, marker)| table.cell(long.signal).text().starts_with(marker))
    }

    /// A reader for the table's values.
    pub fn values<'a>(&self, table: &dyn Table, cx: &'a Context<'a>) -> Values<'a> {
        let mut values = Values::new(cx, table.format().has_semicolons);
        values.empty_cell = self.export.and_then(|export| export.empty_cell);
        values
    }

    /// A signal's value in the current record; NaN if the last one holds.
    #[inline]
    pub fn read(
        &self,
        values: &mut Values,
        table: &dyn Table,
        signal: usize,
        column: usize,
        place: Place,
    ) -> Result<f64, String> {
        let cell = table.cell(column);
        match self.validity {
            Some(validity) if table.cell(validity).text() == "0" => {
                values.read_invalid(cell, place)
            }
            _ => values.read(signal, column, cell, place),
        }
    }

    /// What the times are called in a result.
    pub fn time_name(&self, columns: &[String]) -> Option<String> {
        let names = self
            .times
            .iter()
            .take(MAX_NAMED_TIMES)
            .map(|time| time.name(columns));
        let more = (self.times.len() > MAX_NAMED_TIMES).then(|| "…".into());
        (!self.times.is_empty()).then(|| Vec::from_iter(names.chain(more)).join(", "))
    }

    fn spare(&self, columns: &[String]) -> Vec<usize> {
        let taken = BTreeSet::from_iter(self.columns());
        (0..columns.len())
            .filter(|index| !taken.contains(index))
            .filter(|&index| {
                self.export
                    .is_none_or(|it| !it.is_bookkeeping(&columns[index]))
            })
            .collect()
    }

    /// By their names, or else as a column that has the spec's names and one of numbers.
    fn long_columns(
        &self,
        columns: &[String],
        preview: &Preview,
        may_guess: bool,
        cx: &Context,
    ) -> Result<Option<LongColumns>> {
        let options = cx.options;
        let spare = self.spare(columns);
        let is_wanted = |cell: &str| cx.is_like_a_signal(cell);
        let texts = Vec::from_iter(spare.iter().copied().filter(|&it| preview.has_text(it)));
        let has_wanted = |&index: &usize| {
            let names: std::collections::HashSet<_> = preview.filled(index).collect();
            names.into_iter().any(is_wanted)
        };
        let (named, value) = named_long_columns(columns, cx)?;
        let named = named.filter(|&named| Some(named) != self.by);
        let signal = match named {
            Some(named) if options.signal_column.is_some() || has_wanted(&named) => Some(named),
            _ => texts.iter().copied().find(has_wanted).or(named),
        };
        let is_shown = signal.is_some_and(|signal| has_wanted(&signal));
        // The spec's names may come further down.
        let is_full =
            |&only: &usize| texts.len() == 1 && preview.column(only).all(|cell| !cell.is_empty());
        let signal = signal.or(texts.first().copied().filter(|it| may_guess && is_full(it)));
        let is_number = |&index: &usize| Some(index) != signal && preview.has_numbers(index);
        let numbers = Vec::from_iter(spare.iter().copied().filter(is_number));
        let is_asked = options.signal_column.is_some() || options.value_column.is_some();
        // `state` is as often a signal of a wide log.
        let is_value = |&index: &usize| {
            is_asked
                || is_shown
                || rank_in("state", &columns[index]).is_none()
                || numbers == [index]
        };
        match (signal, value.filter(is_value), &numbers[..]) {
            (Some(signal), Some(value), _) => Ok(Some(LongColumns { signal, value })),
            (Some(signal), None, &[value])
                if !self.times.is_empty() && (is_shown || is_asked || may_guess) =>
            {
                Ok(Some(LongColumns { signal, value }))
            }
            (Some(signal), None, [_, _, ..]) if is_shown && !is_asked => refuse!(
                "ambiguous-name",
                "column {} has the spec's names, but several columns could have their values: {}; \
                 choose one with ⟦value-column⟧",
                quoted(&columns[signal]),
                crate::text::list(numbers.iter().map(|&index| &columns[index]))
            ),
            _ if is_asked => bail!("this long log needs both ⟦signal-column⟧ and ⟦value-column⟧"),
            _ => Ok(None),
        }
    }

    fn device_column(
        &self,
        columns: &[String],
        preview: &Preview,
        signals: &BTreeSet<usize>,
    ) -> Option<usize> {
        let mut spare = self.spare(columns);
        spare.retain(|index| !signals.contains(index));
        let time = self.times.iter().flat_map(TimeSource::columns);
        let (times, series) = (Vec::from_iter(time), self.long.map(|long| long.signal));
        let varies = |index| preview.varies(index);
        let is_named = |&index: &usize| {
            devices::is_device_name(&columns[index])
                && devices::has_labels(preview, index, &columns[index])
        };
        let named: Vec<_> = spare.iter().copied().filter(is_named).collect();
        let takes_turns =
            |&index: &usize| devices::takes_turns(preview, index, &columns[index], &times, series);
        let varying = named.iter().copied().find(|&index| varies(index));
        // One device may follow another far down.
        let may_change = |&index: &usize| {
            devices::is_identifier(&columns[index])
                && preview.len() > 1
                && preview.filled(index).count() == preview.len()
                && !varies(index)
        };
        let searched = || spare.iter().copied().take(MAX_SEARCHED);
        varying
            .or_else(|| searched().find(takes_turns))
            .or(named.first().copied())
            .or_else(|| searched().find(may_change))
    }
}

fn could_be_time(name: &str, preview: &Preview, column: usize) -> bool {
    let is_day = || time_names::is_day_name(name) && preview.has_days(column);
    let is_usual = time_names::usual_rank(name).is_some_and(|(rank, _)| rank != 1 && !is_day());
    (is_usual || time_names::rarer_rank(name).is_some()) && preview.is_in_order(column)
}

/// The `spare` column that may have the days, if `time` may have only times of day.
fn unread_days(
    time: usize,
    spare: &[usize],
    columns: &[String],
    preview: &Preview,
    cx: &Context,
) -> Option<usize> {
    let has_clocks = preview.has_clocks(time) || preview.durations.contains(&time);
    let unit = time_names::unit_in_time_name(&columns[time]);
    let unit = cx.options.time_unit.or(unit).unwrap_or(SECOND) as f64;
    // A count from the log's start is still small in its first row.
    let is_in_day = |first: &f64| (MINUTE as f64..DAY as f64).contains(&(first * unit));
    let has_counts = preview.numbers(time).first().is_some_and(is_in_day);
    spare.iter().copied().find(|&index| {
        if !time_names::mentions_day(&columns[index]) || preview.has_clocks(index) {
            return false;
        }
        if preview.has_days(index) {
            return has_clocks || has_counts;
        }
        // Local midnights that were stored in UTC have a time, but only one a day.
        let cells = BTreeSet::from_iter(preview.filled(index));
        let days = BTreeSet::from_iter(cells.iter().map(|cell| cell.get(..10)));
        has_clocks && (!preview.has_dates(index) || days.len() == cells.len())
    })
}

/// The columns of names and of values, as far as the options or their own names tell.
fn named_long_columns(columns: &[String], cx: &Context) -> Result<(Option<usize>, Option<usize>)> {
    let (signal, value) = Export::of(columns).and_then(|it| it.long(columns)).unzip();
    let find = |given: &Option<String>, option, known: Option<usize>, usual| match given {
        Some(name) => names::option_column(columns, name, option).map(Some),
        None => Ok(known.or_else(|| {
            let ranked = (0..columns.len())
                .filter_map(|index| Some((rank_in(usual, &columns[index])?, index)));
            ranked.min().map(|(_, index)| index)
        })),
    };
    let (names, values) = (&cx.options.signal_column, &cx.options.value_column);
    let signal = find(names, "signal-column", signal, SIGNAL_NAMES)?;
    Ok((signal, find(values, "value-column", value, VALUE_NAMES)?))
}

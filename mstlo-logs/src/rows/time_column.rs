//! Reads the time column. Its first cell decides between numbers, times of day and dates.

use anyhow::{Result, bail};
use jiff::tz::TimeZone;

use crate::cells::{Cell, Numbers, decode};
use crate::columns::TimeSource;
use crate::context::Context;
use crate::names::time_names::{self, split_time_name};
use crate::table::Table;
use crate::table::plain::PlainTime;
use crate::text::quoted;
use crate::times::date::{self, DateOrder, Instant};
use crate::times::pattern::{Parsed, TimePattern};
use crate::times::units::{UNITS, unit_name, unit_nanos};
use crate::times::{BadDecimal, DAY, HOUR, MINUTE, SECOND, TimeStyle, Unit, zone};

#[derive(Clone, Copy, PartialEq)]
enum Notation {
    Undecided,
    Number,
    /// Each number has its unit, as in `20 ms`.
    NumberWithUnit,
    Clock,
    Date,
    /// Several columns make a date.
    Joined,
    Formatted,
}

/// A record's time as it is written.
#[derive(Clone, Copy)]
pub struct Stamp {
    pub nanos: i64,
    /// What it is if the month comes first, while no date has shown the order.
    pub month_first: Option<i64>,
    /// After how long a clock starts again.
    pub cycle: i64,
}

/// The reader of the time column.
pub struct TimeColumn<'a> {
    cx: &'a Context<'a>,
    pub source: TimeSource,
    pub style: TimeStyle,
    pub order: Option<DateOrder>,
    /// The times are bare numbers, and nothing said that they are seconds.
    pub unit_assumed: bool,
    column: usize,
    notation: Notation,
    unit: Unit,
    given_unit: Option<i64>,
    /// What the header or the units row has in the place of a unit.
    stated_unit: Option<String>,
    pattern: Option<TimePattern>,
    /// Whether the dates have zones, once one was read.
    zoned: Option<bool>,
    month_first: Option<i64>,
    cycle: i64,
    /// The last date in a column of its own, which holds where that is empty.
    day: String,
    zone: Option<TimeZone>,
}

impl<'a> TimeColumn<'a> {
    pub fn new(columns: &[String], source: TimeSource, cx: &'a Context<'a>) -> Self {
        let dates = source.date.first().unwrap_or(&source.column);
        let order = match source.date.len() {
            0 | 1 => cx
                .options
                .date_order
                .or(time_names::stated_order(&columns[*dates])),
            _ => Some(DateOrder::Ymd),
        };
        Self {
            cx,
            column: source.column,
            style: TimeStyle::Seconds,
            order,
            unit_assumed: false,
            notation: Notation::Undecided,
            unit: Unit::new(SECOND),
            given_unit: cx.options.time_unit.or(source.unit),
            stated_unit: split_time_name(&columns[source.column])
                .1
                .map(str::to_owned),
            pattern: cx.options.time_format.as_deref().map(TimePattern::new),
            zoned: None,
            month_first: None,
            cycle: DAY,
            day: String::new(),
            zone: cx
                .options
                .zone
                .as_deref()
                .and_then(|name| zone::named(name).ok()),
            source,
        }
    }

    /// The nanoseconds in a unit of times that are bare numbers.
    pub fn unit(&self) -> Option<i64> {
        (self.notation == Notation::Number).then(|| self.unit.nanos())
    }

    /// How the times have proved to be written, if that is plain.
    pub fn plain(&self, numbers: &Numbers) -> Option<PlainTime> {
        match self.notation {
            _ if self.source.days_have_offsets || self.source.fraction.is_some() => None,
            Notation::Number => Some(PlainTime::Number {
                unit: self.unit,
                mark: numbers.settled_mark(self.column),
            }),
            Notation::Date => Some(PlainTime::Date {
                order: self.order,
                has_zone: self.zoned == Some(true),
            }),
            _ => None,
        }
    }

    /// Takes the time column's cell of a units row.
    pub fn take_unit(&mut self, table: &dyn Table) -> Result<()> {
        let text = table.cell(self.column).text();
        let text = text.trim_matches(['[', ']', '(', ')', ' ', '-']);
        let stated = self.stated_unit.as_deref().and_then(unit_nanos);
        match (stated, unit_nanos(text)) {
            (Some(above), Some(here)) if above != here && self.given_unit.is_none() => {
                let cause = "this unit is not the header's; pass ⟦time-unit⟧";
                bail!(table.time_error(self.column, cause));
            }
            (None, Some(_)) => self.stated_unit = Some(text.to_owned()),
            (None, None) if self.stated_unit.is_none() && !time_names::is_caption(text) => {
                self.order = self.order.or(time_names::stated_order(text));
                self.stated_unit = Some(text.to_owned());
            }
            _ => {}
        }
        Ok(())
    }

    /// The current record's time; `None` if the cell is empty.
    #[inline]
    pub fn read(&mut self, table: &dyn Table, numbers: &mut Numbers) -> Result<Option<Stamp>> {
        let cell = table.cell(self.column);
        let short = match cell {
            Cell::Empty => return Ok(None),
            Cell::Text(text) if self.notation == Notation::Number => {
                self.unit.parse_short(text, numbers.is_plain(self.column))
            }
            _ => None,
        };
        let notation = self.notation;
        let nanos = short.map_or_else(|| self.read_any(cell, table, numbers), Ok);
        if nanos.is_err() {
            // A first time that is garbled says nothing of the others.
            self.notation = notation;
        }
        let nanos = nanos.map_err(|cause| table.time_error(self.column, cause))?;
        let fraction = self
            .source
            .fraction
            .map_or(Ok(0), |(column, unit)| read_fraction(table, column, unit))?;
        Ok(Some(Stamp {
            nanos: nanos.saturating_add(fraction),
            month_first: self
                .month_first
                .take()
                .map(|nanos| nanos.saturating_add(fraction)),
            cycle: self.cycle,
        }))
    }

    /// The current record's date, from its own columns.
    fn day(&mut self, table: &dyn Table) -> String {
        let day = self.source.day(table);
        if !day.is_empty() {
            self.day = day;
        }
        self.day.clone()
    }

    fn read_any(
        &mut self,
        cell: Cell<'_>,
        table: &dyn Table,
        numbers: &mut Numbers,
    ) -> Result<i64, String> {
        cell.require_value()?;
        if self.notation == Notation::Undecided {
            self.notation = self.decide(cell, table, numbers)?;
        }
        let about = |cause: &str| format!("{} {cause}", quoted(&cell.text()));
        match (self.notation, cell) {
            (Notation::Joined, _) => {
                let text = format!("{} {}", self.day(table), self.source.clock(table));
                let nanos = match self.source.date.is_empty() || self.day.ends_with(" days") {
                    true => date::parse_clock(text.trim().as_bytes(), Some(MINUTE)),
                    false => self.date(text.trim().as_bytes()),
                };
                nanos.map_err(|cause| format!("{} {cause}", quoted(text.trim())))
            }
            (_, Cell::Nanos(nanos, style)) => {
                self.style = style;
                Ok(nanos)
            }
            (Notation::Formatted, _) => self.formatted(cell, table).map_err(|cause| about(&cause)),
            (Notation::Date, _) if self.source.days_have_offsets => {
                let text = cell.text();
                let (day, offset) = date::split_day_offset(&text).ok_or_else(|| {
                    about("is not a day with an offset, as the first rows are; pass ⟦time-format⟧")
                })?;
                self.date(format!("{day}T00:00{offset}").as_bytes())
                    .map_err(about)
            }
            (Notation::Date, Cell::Text(text)) => self.date(text).map_err(about),
            (Notation::Date, _) => self.date(cell.text().as_bytes()).map_err(about),
            (Notation::Clock, Cell::Text(text)) => {
                date::parse_clock(text, self.given_unit).map_err(about)
            }
            (Notation::NumberWithUnit, Cell::Text(text)) => {
                let (number, unit) =
                    split_unit(text).ok_or_else(|| about("has no unit of time"))?;
                let number = numbers.plain(self.column, number)?;
                Unit::new(unit)
                    .parse(number)
                    .map_err(|bad| about(explain(bad)))
            }
            _ => self
                .number(cell, numbers)?
                .map_err(|bad| about(explain(bad))),
        }
    }

    fn date(&mut self, text: &[u8]) -> Result<i64, date::BadDate> {
        // A spreadsheet saves dates in its own order, whatever their header says.
        if self.zoned.is_none()
            && self.cx.options.date_order.is_none()
            && date::parse_date(text, &mut self.order.clone()).is_err()
            && self.source.date.len() < 2
        {
            self.order = None;
        }
        let instant = match date::parse_date(text, &mut self.order) {
            Err(date::EITHER_ORDER) => {
                let read = |order| date::parse_date(text, &mut Some(order));
                self.month_first = Some(read(DateOrder::Mdy)?.0);
                read(DateOrder::Dmy)
            }
            Err(date::NAMED_ZONE) => {
                zone::by_abbreviation(text, &mut self.order, self.zone.as_ref())
            }
            instant => instant,
        };
        self.check_zone(instant?)
    }

    fn formatted(&mut self, cell: Cell<'_>, table: &dyn Table) -> Result<i64, String> {
        let parse = |text: &str| self.pattern.as_ref().ok_or("has no pattern")?.parse(text);
        let has_date = !self.source.date.is_empty();
        let whole = has_date
            .then(|| parse(&self.source.written(table)).ok())
            .flatten();
        // Beside a date, `%s` counts from that day's start.
        let (parsed, is_of_day) = match whole {
            Some(parsed @ (Parsed::Instant(_) | Parsed::Yearless(_))) => (parsed, false),
            _ => (parse(&cell.text())?, has_date),
        };
        match parsed {
            Parsed::Clock(nanos) | Parsed::Instant((nanos @ 0..=DAY, _)) if is_of_day => {
                let day = self.day(table);
                let day = self.date(day.as_bytes())?;
                self.month_first = self.month_first.map(|day| day.saturating_add(nanos));
                Ok(day.checked_add(nanos).ok_or(date::OUT_OF_RANGE)?)
            }
            Parsed::Instant(instant) => Ok(self.check_zone(instant)?),
            Parsed::Yearless(instant) => {
                if self.zoned.is_none() {
                    self.cx.warn_as(
                        "guessed-time-format",
                        "the dates have no year, and are read as in 2000, a leap year",
                    );
                }
                Ok(self.check_zone(instant)?)
            }
            Parsed::Clock(nanos) => {
                self.style = TimeStyle::Clock;
                Ok(nanos)
            }
        }
    }

    fn number(
        &self,
        cell: Cell<'_>,
        numbers: &mut Numbers,
    ) -> Result<Result<i64, BadDecimal>, String> {
        Ok(match cell {
            Cell::Text(text) => self.unit.parse(numbers.plain(self.column, text)?),
            Cell::Integer(count) => count
                .checked_mul(self.unit.nanos())
                .ok_or(BadDecimal::OutOfRange),
            Cell::Float(count) => self.unit.of_float(count),
            Cell::Empty | Cell::Nanos(..) => Err(BadDecimal::Malformed),
        })
    }

    #[cold]
    fn decide(
        &mut self,
        cell: Cell<'_>,
        table: &dyn Table,
        numbers: &mut Numbers,
    ) -> Result<Notation, String> {
        if self.pattern.is_some() {
            return Ok(Notation::Formatted);
        }
        if !self.source.date.is_empty()
            || !self.source.clock_parts.is_empty()
            || self.source.half_day.is_some()
        {
            self.style = TimeStyle::Clock;
            return Ok(Notation::Joined);
        }
        let text = cell.text();
        let text = text.as_bytes();
        if date::is_clock(text) {
            self.style = TimeStyle::Clock;
            self.given_unit = self
                .given_unit
                .or(self.stated_unit.as_deref().and_then(time_names::clock_unit));
            if date::lacks_hours(text, self.given_unit) {
                self.cycle = HOUR;
            }
            return Ok(Notation::Clock);
        }
        let name = &table.columns()[self.column];
        if self.is_compact_date(text, name) {
            return Ok(Notation::Date);
        }
        let number = fast_float2::parse(numbers.plain(self.column, text)?);
        Ok(match (cell, number) {
            (Cell::Nanos(..), _) => Notation::Date,
            (_, Ok(first)) => {
                self.unit = Unit::new(self.decide_unit(first, name, table)?);
                Notation::Number
            }
            _ if split_unit(text).is_some() => Notation::NumberWithUnit,
            _ => Notation::Date,
        })
    }

    /// Whether digits such as `20260314150926` are a date. As seconds, twelve would be out of range.
    fn is_compact_date(&self, text: &[u8], name: &str) -> bool {
        let digits = text.iter().take_while(|byte| byte.is_ascii_digit()).count();
        let has_unit = self
            .given_unit
            .or(self.stated_unit.as_deref().and_then(unit_nanos))
            .is_some();
        if has_unit
            || !matches!(digits, 8 | 10 | 12 | 14 | 17)
            || date::parse_date(text, &mut None).is_err()
        {
            return false;
        }
        let shown = quoted(&decode(text));
        let is_date = digits > 10
            || time_names::is_date_name(name)
            || text.get(digits).is_some_and(|&next| next != b'.');
        match (is_date, digits) {
(true, 8) => {}
(true, _) => self.cx.warn_as("guessed-time-format", format!("times such as {shown} are read as dates; if they are a count, pass ⟦time-unit⟧")),
(false, _) => self.cx.warn_as("guessed-time-format", format!(
"times such as {shown} are read as a count; if they are dates, pass ⟦time-format %Y%m%d{}⟧",
if digits == 10 { "%H" } else { "" }
)),
}
        is_date
    }

    fn decide_unit(&mut self, first: f64, name: &str, table: &dyn Table) -> Result<i64, String> {
        let stated = self.stated_unit.as_deref();
        if let Some(unit) = self
            .given_unit
            .or(stated.and_then(unit_nanos))
            .or(self.source.usual_unit)
        {
            return Ok(unit);
        }
        // Only one unit makes a number an epoch time between 2001 and 2096.
        let is_epoch = |unit: i64| (1e18..4e18).contains(&(first * unit as f64));
        if is_epoch(SECOND) {
            return Ok(SECOND);
        }
        if let Some((unit, _)) = UNITS[..3].iter().find(|(unit, _)| is_epoch(*unit)) {
            let name = unit_name(*unit);
            self.cx.warn_as(
                "guessed-time-unit",
                format!(
                    "the times have no unit; by their size they are read as {name} since 1970 \
                 (⟦time-unit⟧ sets another unit)"
                ),
            );
            return Ok(*unit);
        }
        if let Some(unit) = stated.filter(|unit| !unit.is_empty()) {
            return Err(format!(
                "{} is not a unit of time; pass ⟦time-unit⟧",
                quoted(unit)
            ));
        }
        if time_names::is_date_name(name) {
            return Err(
                "the dates are bare numbers; pass ⟦time-unit⟧ (d for a spreadsheet's day \
                        numbers) or ⟦time-format⟧"
                    .into(),
            );
        }
        // 2009 to 2036 as a spreadsheet counts days.
        if (40_000.0..50_000.0).contains(&first) {
            if time_names::is_stamp_name(name) {
                return Err(
                    "the times may be seconds or a spreadsheet's day numbers; pass \
                            ⟦time-unit s⟧ or ⟦time-unit d⟧"
                        .into(),
                );
            }
            self.cx.warn_as(
                "guessed-time-unit",
                "the times are read as seconds; if they are a spreadsheet's day numbers, pass \
                 ⟦time-unit d⟧",
            );
        }
        if let Some(word) = time_names::odd_unit(name) {
            self.cx.warn_as("guessed-time-unit", format!("the times are read as seconds, though their name has {}; ⟦time-unit⟧ sets another unit, such as 10ms", quoted(word)));
        }
        if let Some((line, unit)) = &table.format().remarked_unit {
            self.cx.warn_as("guessed-time-unit", format!("the times are read as seconds, though line {line} speaks of {}; ⟦time-unit⟧ sets their unit", quoted(unit)));
        }
        if self.source.has_long_steps {
            self.cx.warn_as("guessed-time-unit", "the times are read as seconds, which puts rows over a quarter of an hour apart; ⟦time-unit⟧ sets another unit, such as us");
        }
        self.unit_assumed = true;
        Ok(SECOND)
    }

    fn check_zone(&mut self, (nanos, offset): Instant) -> Result<i64, date::BadDate> {
        match self.zoned.replace(offset.is_some()) {
            None => self.style = TimeStyle::Date { offset },
            Some(true) if offset.is_none() => return Err("has no time zone, but earlier rows do"),
            Some(false) if offset.is_some() => {
                return Err("has a time zone, but earlier rows do not");
            }
            Some(_) => {}
        }
        Ok(nanos)
    }
}

/// Splits `20 ms` into its number and the nanoseconds in its unit.
fn split_unit(text: &[u8]) -> Option<(&[u8], i64)> {
    let (number, unit) = text.split_at(text.iter().rposition(u8::is_ascii_digit)? + 1);
    Some((number, unit_nanos(&decode(unit))?))
}

fn explain(bad: BadDecimal) -> &'static str {
    match bad {
        BadDecimal::Malformed => "is not a time",
        BadDecimal::OutOfRange => {
            "is over 292 years; if the times are in a smaller unit, pass ⟦time-unit⟧, or if they are dates, ⟦time-format⟧"
        }
    }
}

fn read_fraction(table: &dyn Table, column: usize, unit: i64) -> Result<i64> {
    let count = table.cell(column).text().parse::<u32>().ok();
    let nanos = count
        .map(|count| i64::from(count) * unit)
        .filter(|&nanos| nanos < SECOND);
    nanos.ok_or_else(|| {
        table.time_error(
            column,
            "this is no part of a second; name the time column with ⟦time⟧",
        )
    })
}

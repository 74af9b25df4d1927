//! Reads the time column. Its first cell decides between numbers, times of day and dates.

use anyhow::{Result, bail};
use mstlo_runtime::Time;

use super::Outbox;
use super::date;
use super::decimal::{BadDecimal, Unit};
use super::layout;
use super::number::{BadNumber, Numbers};
use super::options::{DateOrder, LogOptions};
use super::style::TimeStyle;
use super::table::{Cell, Table, decode};
use crate::text::quoted;

pub const SECOND: i64 = 1_000_000_000;
pub const MINUTE: i64 = 60 * SECOND;
pub const HOUR: i64 = 60 * MINUTE;
pub const DAY: i64 = 24 * HOUR;

const UNITS: [(i64, &str); 7] = [
    (1, "ns nsec nsecs nanos nanosecond nanoseconds"),
    (1_000, "us µs μs usec usecs micros microsecond microseconds"),
    (1_000_000, "ms msec msecs millis millisecond milliseconds"),
    (SECOND, "s sec secs second seconds"),
    (MINUTE, "min mins minute minutes"),
    (HOUR, "h hr hrs hour hours"),
    (DAY, "d day days"),
];

/// The nanoseconds in a unit of time.
pub fn unit_nanos(name: &str) -> Option<i64> {
    let name = name.trim().to_lowercase();
    let names_it = |(_, names): &&(i64, &str)| names.split(' ').any(|known| known == name);
    UNITS.iter().find(names_it).map(|&(nanos, _)| nanos)
}

/// Whether a cell of a units row names a unit of time.
pub fn is_time_unit(cell: &str) -> bool {
    unit_nanos(cell.trim_matches(['[', ']', '(', ')'])).is_some()
}

#[derive(Clone, Copy, PartialEq)]
enum Form {
    Undecided,
    Number,
    /// Each number has its unit, as in `20 ms`.
    NumberWithUnit,
    Clock,
    Date,
    /// A time of day, beside this column of dates.
    DateAndClock(usize),
    Formatted,
}

/// The reader of the time column.
pub struct TimeColumn {
    pub column: usize,
    /// A column of dates that the times may need.
    pub date_column: Option<usize>,
    pub style: TimeStyle,
    form: Form,
    unit: Unit,
    given_unit: Option<i64>,
    /// What the header or the units row has in the place of a unit.
    stated_unit: Option<String>,
    order: Option<DateOrder>,
    pattern: Option<String>,
    /// Whether the dates have zones, once one was read.
    zoned: Option<bool>,
    joined: Vec<u8>,
    outbox: Outbox,
}

impl TimeColumn {
    pub fn new(columns: &[String], column: usize, options: &LogOptions, outbox: Outbox) -> Self {
        Self {
            column,
            date_column: layout::date_column(columns, column),
            style: TimeStyle::Seconds,
            form: Form::Undecided,
            unit: Unit::new(SECOND),
            given_unit: options.time_unit,
            stated_unit: layout::split_time_name(&columns[column])
                .1
                .map(str::to_owned),
            order: options.date_order,
            pattern: options.time_format.clone(),
            zoned: None,
            joined: Vec::new(),
            outbox,
        }
    }

    /// Takes the time column's cell of a units row.
    pub fn take_unit(&mut self, table: &impl Table) -> Result<()> {
        let text = table.cell(self.column).text();
        let text = text.trim_matches(['[', ']', '(', ')', ' ', '-']);
        let stated = self.stated_unit.as_deref().and_then(unit_nanos);
        match (stated, unit_nanos(text)) {
            (Some(above), Some(here)) if above != here && self.given_unit.is_none() => {
                let cause = "this unit is not the header's; pass --time-unit";
                bail!(table.cell_error(self.column, cause));
            }
            (None, _) if !text.is_empty() => self.stated_unit = Some(text.to_owned()),
            _ => {}
        }
        Ok(())
    }

    /// The current record's time; `None` if the cell is empty.
    #[inline]
    pub fn read(&mut self, table: &impl Table, numbers: &mut Numbers) -> Result<Option<i64>> {
        let cell = table.cell(self.column);
        match cell {
            Cell::Empty => return Ok(None),
            Cell::Text(text) if self.form == Form::Number => {
                if let Some(nanos) = self.unit.parse_short(text, numbers.is_plain(self.column)) {
                    return Ok(Some(nanos));
                }
            }
            _ => {}
        }
        match self.read_any(cell, table, numbers) {
            Ok(nanos) => Ok(Some(nanos)),
            Err(cause) => Err(table.cell_error(self.column, cause)),
        }
    }

    fn read_any(
        &mut self,
        cell: Cell<'_>,
        table: &impl Table,
        numbers: &mut Numbers,
    ) -> Result<i64, String> {
        if self.form == Form::Undecided {
            self.form = self.decide(cell, table, numbers)?;
        }
        let about = |cause: &str| format!("{} {cause}", quoted(&cell.text()));
        match (self.form, cell) {
            (Form::DateAndClock(dates), _) => {
                let day = table.cell(dates).text();
                // A spreadsheet may write a date with a midnight of its own.
                let day = day
                    .trim_end_matches("00:00:00")
                    .trim_end_matches(['T', ' ']);
                self.joined.clear();
                self.joined
                    .extend(day.bytes().chain([b' ']).chain(cell.text().bytes()));
                let instant = date::parse_date(&self.joined, &mut self.order);
                let instant = instant.and_then(|instant| self.check_zone(instant));
                instant.map_err(|cause| format!("{} {cause}", quoted(&decode(&self.joined))))
            }
            (_, Cell::Nanos(nanos, style)) => {
                self.style = style;
                Ok(nanos)
            }
            (Form::Formatted, _) => {
                let pattern = self.pattern.as_deref().unwrap_or_default();
                let instant = date::parse_formatted(cell.text().as_bytes(), pattern);
                self.check_zone(instant.map_err(|cause| about(&cause))?)
                    .map_err(about)
            }
            (Form::Date, Cell::Text(text)) => date::parse_date(text, &mut self.order)
                .and_then(|instant| self.check_zone(instant))
                .map_err(about),
            (Form::Clock, Cell::Text(text)) => {
                date::parse_clock(text, self.given_unit).map_err(about)
            }
            (Form::NumberWithUnit, Cell::Text(text)) => {
                let (number, unit) =
                    split_unit(text).ok_or_else(|| about("has no unit of time"))?;
                let number = plain(numbers, self.column, number)?;
                Unit::new(unit)
                    .parse(number)
                    .map_err(|bad| about(explain(bad)))
            }
            _ => self
                .number(cell, numbers)?
                .map_err(|bad| about(explain(bad))),
        }
    }

    fn number(
        &self,
        cell: Cell<'_>,
        numbers: &mut Numbers,
    ) -> Result<Result<i64, BadDecimal>, String> {
        Ok(match cell {
            Cell::Text(text) => self.unit.parse(plain(numbers, self.column, text)?),
            Cell::Integer(count) => count
                .checked_mul(self.unit.nanos())
                .ok_or(BadDecimal::OutOfRange),
            Cell::Float(seconds) if self.unit.nanos() == SECOND && seconds.is_finite() => {
                Time::from_secs_f64(seconds)
                    .map(Time::as_nanos)
                    .ok_or(BadDecimal::OutOfRange)
            }
            Cell::Float(count) => self
                .unit
                .parse(zmij::Buffer::new().format(count).as_bytes()),
            Cell::Empty | Cell::Nanos(..) => Err(BadDecimal::Malformed),
        })
    }

    #[cold]
    fn decide(
        &mut self,
        cell: Cell<'_>,
        table: &impl Table,
        numbers: &mut Numbers,
    ) -> Result<Form, String> {
        if self.pattern.is_some() {
            return Ok(Form::Formatted);
        }
        let text = cell.text();
        let text = text.as_bytes();
        if date::is_clock(text) {
            self.style = TimeStyle::Clock;
            let dates = self
                .date_column
                .filter(|&dates| !table.cell(dates).is_empty());
            return Ok(dates.map_or(Form::Clock, Form::DateAndClock));
        }
        let number = fast_float2::parse(plain(numbers, self.column, text)?);
        Ok(match (cell, number) {
            (Cell::Nanos(..), _) => Form::Date,
            (_, Ok(first)) => {
                self.unit = Unit::new(self.decide_unit(first, &table.columns()[self.column])?);
                let is_stated = self.given_unit.is_some() || self.stated_unit.is_some();
                if matches!(cell, Cell::Integer(..1_000_000_000))
                    && !is_stated
                    && table.may_hide_units()
                {
                    self.outbox.warn(
                        "the times are read as seconds; if they are durations in another unit, \
                         pass --time-unit",
                    );
                }
                Form::Number
            }
            _ if split_unit(text).is_some() => Form::NumberWithUnit,
            _ => Form::Date,
        })
    }

    fn decide_unit(&self, first: f64, name: &str) -> Result<i64, String> {
        let stated = self.stated_unit.as_deref();
        if let Some(unit) = self.given_unit.or(stated.and_then(unit_nanos)) {
            return Ok(unit);
        }
        // Only one unit makes a number an epoch time between 2001 and 2096.
        let is_epoch = |unit: i64| (1e18..4e18).contains(&(first * unit as f64));
        if is_epoch(SECOND) {
            return Ok(SECOND);
        }
        if let Some((unit, names)) = UNITS[..3].iter().find(|(unit, _)| is_epoch(*unit)) {
            let name = names.rsplit(' ').next().unwrap_or_default();
            self.outbox.warn(format!(
                "the times have no unit; by their size they are read as {name} since 1970 \
                 (--time-unit sets another unit)"
            ));
            return Ok(*unit);
        }
        if let Some(unit) = stated.filter(|unit| !unit.is_empty()) {
            return Err(format!(
                "{} is not a unit of time; pass --time-unit",
                quoted(unit)
            ));
        }
        if layout::is_date_name(name) {
            return Err(
                "the dates are bare numbers; pass --time-unit (d for a spreadsheet's day \
                        numbers) or --time-format"
                    .into(),
            );
        }
        // 2009 to 2036 as a spreadsheet counts days.
        if (40_000.0..50_000.0).contains(&first) {
            if layout::is_stamp_name(name) {
                return Err(
                    "the times may be seconds or a spreadsheet's day numbers; pass \
                            --time-unit s or --time-unit d"
                        .into(),
                );
            }
            self.outbox.warn(
                "the times are read as seconds; if they are a spreadsheet's day numbers, pass \
                 --time-unit d",
            );
        }
        Ok(SECOND)
    }

    fn check_zone(&mut self, (nanos, offset): date::Instant) -> Result<i64, date::BadDate> {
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

fn plain<'a>(numbers: &'a mut Numbers, column: usize, text: &'a [u8]) -> Result<&'a [u8], String> {
    match numbers.plain(column, text) {
        Ok(plain) => Ok(plain),
        Err(BadNumber::NotANumber) => Ok(text),
        Err(BadNumber::Ambiguous(message)) => Err(message),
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
            "is over 292 years; if the times are in a smaller unit, pass --time-unit"
        }
    }
}

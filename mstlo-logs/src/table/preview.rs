//! The first records of a table, from which its shape is told.

use crate::cells::{Cell, looks_like_value, with_any_mark};
use crate::times::units::is_time_unit;
use crate::times::{SECOND, date};
use jiff::tz::TimeZone;

const MAX_CELLS: usize = 20_000;

/// Longer cells are no names, numbers or times.
const MAX_CELL_CHARS: usize = 200;

/// The first records, as text.
#[derive(Default)]
pub struct Preview {
    rows: Vec<Vec<String>>,
    cells: usize,
    /// The records above the first with a value.
    captions: Vec<Vec<String>>,
    /// The columns whose type is a duration.
    pub durations: Vec<usize>,
    /// The columns of instants that all start a day in the zone of their type, and that zone.
    pub day_zones: Vec<(usize, TimeZone)>,
}

impl Preview {
    pub fn push<'a>(&mut self, cells: impl Iterator<Item = Cell<'a>>) {
        let text = |cell: Cell| crate::text::shortened(&cell.text(), MAX_CELL_CHARS).into_owned();
        let row: Vec<_> = cells.map(text).collect();
        self.cells += row.len();
        self.rows.push(row);
    }

    pub fn len(&self) -> usize {
        self.rows.len()
    }

    pub fn is_full(&self) -> bool {
        self.cells > MAX_CELLS && self.len() >= 10
    }

    /// Drops the records above the first that has a value in `column`, such as rows of units.
    pub fn start_at_value(&mut self, column: Option<usize>) {
        let has_value = |row: &Vec<String>| match column {
            Some(column) => row.get(column).is_some_and(|cell| looks_like_value(cell)),
            None => row.iter().any(|cell| looks_like_value(cell)),
        };
        let first = self.rows.iter().position(has_value);
        self.captions.extend(self.rows.drain(..first.unwrap_or(0)));
    }

    /// Whether a row of units gives a column a unit of time.
    pub fn has_time_unit(&self, column: usize) -> bool {
        self.captions
            .iter()
            .filter_map(|row| row.get(column))
            .any(|cell| is_time_unit(cell))
    }

    pub fn varies(&self, column: usize) -> bool {
        let first = self.filled(column).next();
        self.filled(column).any(|cell| Some(cell) != first)
    }

    /// Every cell of a column.
    pub fn column(&self, column: usize) -> impl Iterator<Item = &str> + Clone {
        self.rows
            .iter()
            .map(move |row| row.get(column).map_or("", String::as_str))
    }

    /// The cells of a column that are not empty.
    pub fn filled(&self, column: usize) -> impl Iterator<Item = &str> + Clone {
        self.column(column).filter(|cell| !cell.is_empty())
    }

    /// Whether more than half of a column's cells pass `test`: a log has totals and failed readings.
    pub fn mostly(&self, column: usize, test: impl Fn(&str) -> bool) -> bool {
        let cells = self.filled(column).take(20);
        2 * cells.clone().filter(|cell| test(cell)).count() > cells.count()
    }

    pub fn has_dates(&self, column: usize) -> bool {
        self.mostly(column, date::is_date)
    }

    /// Whether a column has dates with no time of day.
    pub fn has_days(&self, column: usize) -> bool {
        self.day_zone(column).is_some()
            || self.mostly(column, |cell| {
                date::is_date(cell) && !without_midnight(cell).contains(':')
            })
    }

    pub fn day_zone(&self, column: usize) -> Option<&TimeZone> {
        let found = self.day_zones.iter().find(|(days, _)| *days == column);
        found.map(|(_, zone)| zone)
    }

    /// Whether a column could be read as times: numbers, dates or clocks that go only one way.
    pub fn is_in_order(&self, column: usize) -> bool {
        use date::DateOrder::{Dmy, Mdy, Ymd};
        let is_in_order = |order| {
            let time = |cell: &str| {
                let date = || Some(date::parse_date(cell.as_bytes(), &mut Some(order)).ok()?.0);
                let nanos = || date().or(date::parse_clock(cell.as_bytes(), Some(SECOND)).ok());
                with_any_mark(cell).or_else(|| Some(nanos()? as f64))
            };
            let times = self.filled(column).filter_map(time);
            let times = Vec::from_iter(times.filter(|time: &f64| !time.is_nan()));
            times.is_sorted() || times.iter().rev().is_sorted()
        };
        !self.has_text(column) && [Dmy, Mdy, Ymd].into_iter().any(is_in_order)
    }

    pub fn has_clocks(&self, column: usize) -> bool {
        self.mostly(column, |cell| date::is_clock(cell.as_bytes()))
    }

    pub fn has_text(&self, column: usize) -> bool {
        self.mostly(column, |cell| !looks_like_value(cell))
    }

    pub fn has_numbers(&self, column: usize) -> bool {
        self.mostly(column, looks_like_value) && !self.has_dates(column) && !self.has_clocks(column)
    }

    /// A column's cells as numbers, as far as they are any.
    pub fn numbers(&self, column: usize) -> Vec<f64> {
        self.filled(column).map_while(with_any_mark).collect()
    }
}

/// A spreadsheet or a database may write a date with a midnight of its own, and a zone.
pub fn without_midnight(date: &str) -> &str {
    const MIDNIGHTS: [&str; 8] = [
        "00:00:00.000",
        "00:00:00.0",
        "00:00:00",
        "0:00:00",
        "00:00",
        "0:00",
        "12:00:00 AM",
        "12:00 AM",
    ];
    let day = |midnight| date.strip_suffix(midnight)?.strip_suffix(['T', ' ']);
    let zoned = || {
        let (day, rest) = date.split_once("00:00:00")?;
        let zone = rest.trim_start_matches(['.', '0']).trim_start();
        day.strip_suffix(['T', ' '])
            .filter(|_| zone.is_empty() || zone.starts_with(['Z', 'U', 'G', '+', '-']))
    };
    let days = MIDNIGHTS.into_iter().find_map(day);
    days.or_else(zoned).unwrap_or(date)
}

/// A time of day without the date that spreadsheets, databases and pandas make up for it.
pub fn without_made_up_day(clock: &str) -> &str {
    const DAYS: [&str; 8] = [
        "1899-12-30",
        "1899-12-31",
        "1900-01-01",
        "1970-01-01",
        "12/30/1899",
        "30/12/1899",
        "30.12.1899",
        "1/1/1900",
    ];
    let rest = |day| clock.strip_prefix(day)?.strip_prefix(['T', ' ']);
    DAYS.into_iter().find_map(rest).unwrap_or(clock)
}

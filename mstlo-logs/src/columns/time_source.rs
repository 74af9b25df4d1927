//! The columns that give a record's time, and their cells as one text.

use crate::cells::Cell;
use crate::names;
use crate::table::Table;
use crate::table::preview::{without_made_up_day, without_midnight};
use crate::times::date;
use crate::times::{TimeStyle, zone};
use jiff::tz::TimeZone;

/// Where a record's time is written.
#[derive(Clone, Default)]
pub struct TimeSource {
    /// The column that has the time, or its finest part.
    pub column: usize,
    /// The columns of the date, if `column` does not have it.
    pub date: Vec<usize>,
    /// The columns of hours, minutes and so on, if the time of day is in parts.
    pub clock_parts: Vec<usize>,
    /// The nanoseconds in a unit, where the program that wrote the log is known.
    pub unit: Option<i64>,
    /// Those of another time column, in case this one states none.
    pub usual_unit: Option<i64>,
    /// The zone in which the dates are midnights, if their type has one.
    pub day_zone: Option<TimeZone>,
    /// The times are days, each with its offset from UTC.
    pub days_have_offsets: bool,
    /// The first times are too far apart to be likely seconds.
    pub has_long_steps: bool,
    /// The column of the parts of a second, and the nanoseconds in one.
    pub fraction: Option<(usize, i64)>,
    /// The times of day are numbers of this many digits, such as `0930`.
    pub packed_digits: Option<usize>,
    /// The column of `AM` and `PM`.
    pub half_day: Option<usize>,
    /// The first times are mostly dates.
    pub has_dates: bool,
    /// The first times of day mostly fall.
    pub clocks_fall: bool,
}

impl TimeSource {
    /// Every column that is read for the time.
    pub fn columns(&self) -> impl Iterator<Item = usize> {
        let others = self.date.iter().chain(&self.clock_parts);
        others
            .copied()
            .chain([self.column])
            .chain(self.fraction.map(|(column, _)| column))
            .chain(self.half_day)
    }

    /// What the source is called in a result.
    pub fn name(&self, columns: &[String]) -> String {
        if self.date.len() < 2 && self.clock_parts.is_empty() && self.fraction.is_none() {
            return names::shown(columns, self.column);
        }
        let mut parts = Vec::from_iter(self.columns().map(|index| &*columns[index]));
        parts.dedup();
        parts.join(", ")
    }

    /// The current record's date, from its own columns; empty if they are.
    pub fn day(&self, table: &dyn Table) -> String {
        let text = |column: usize| part(table, column);
        match self.date[..] {
            _ if self
                .date
                .iter()
                .all(|&column| table.cell(column).is_empty()) =>
            {
                String::new()
            }
            [day] if self.day_zone.is_some() => match (table.cell(day), &self.day_zone) {
                (Cell::Nanos(nanos, _), Some(zone)) => {
                    zone::day_starting_at(nanos, zone).unwrap_or_else(|| text(day))
                }
                _ => text(day),
            },
            [day] => match text(day).parse::<i32>() {
                // A count of days, or 2009 to 2036 as a spreadsheet counts them.
                Ok(days @ 0..1000) => format!("{days} days"),
                Ok(days @ 40_000..50_000) => {
                    (jiff::civil::date(1899, 12, 30) + jiff::Span::new().days(days)).to_string()
                }
                _ => {
                    let day = text(day);
                    date::split_day_offset(&day)
                        .map_or(without_midnight(&day), |(day, _)| day)
                        .into()
                }
            },
            [year, ordinal] => {
                let written = format!("{} {}", text(year), text(ordinal));
                let date = jiff::civil::Date::strptime("%Y %j", &written);
                date.map_or(written, |date| date.to_string())
            }
            [year, month, day, ..] => format!("{:0>2}-{}-{}", text(year), text(month), text(day)),
            [] => String::new(),
        }
    }

    /// The current record's time of day, from its own columns; empty if there are none.
    pub fn clock(&self, table: &dyn Table) -> String {
        if self.date.contains(&self.column) {
            return String::new();
        }
        if self.clock_parts.is_empty() {
            let clock = match table.cell(self.column) {
                Cell::Nanos(nanos, TimeStyle::Seconds) => {
                    Cell::Nanos(nanos, TimeStyle::Clock).text()
                }
                cell => cell.text(),
            };
            let clock = without_made_up_day(&clock);
            let digits = clock.bytes().take_while(u8::is_ascii_digit).count();
            let half_day = self
                .half_day
                .map_or("".into(), |column| table.cell(column).text());
            return "0".repeat(self.packed_digits.unwrap_or(0).saturating_sub(digits))
                + clock
                + &half_day;
        }
        let part = |index: usize| {
            self.clock_parts
                .get(index)
                .map(|&column| part(table, column))
        };
        if let (Some(hours), None) = (part(0), part(1))
            && let Ok(hours @ 0.0..=24.0) = hours.parse::<f64>()
        {
            return TimeStyle::Clock
                .plain((hours * 3.6e6).round() as i64 * 1_000_000)
                .to_string();
        }
        let [hour, minute, second] = [0, 1, 2].map(|index| part(index).unwrap_or("0".into()));
        let millis = part(3).map_or(String::new(), |millis| format!(".{millis:0>3}"));
        format!("{hour}:{minute}:{second}{millis}")
    }

    /// The current record's cells of time as they are written, with spaces between them.
    pub fn written(&self, table: &dyn Table) -> String {
        let mut columns = Vec::from_iter(self.columns());
        columns.dedup();
        Vec::from_iter(columns.into_iter().map(|column| part(table, column))).join(" ")
    }
}

/// A part of a date, without the `.0` that a column of floats gives it.
fn part(table: &dyn Table, column: usize) -> String {
    let text = table.cell(column).text();
    let whole = text
        .strip_suffix(".0")
        .filter(|whole| whole.bytes().all(|byte| byte.is_ascii_digit()));
    whole.unwrap_or(&text).into()
}

//! Logs with a column for each signal.

use anyhow::{Context, Result, bail};

use super::cells::{Cells, is_blank};
use super::rows::Rows;
use super::table::{Next, Table};
use super::{Outbox, Request, names};
use crate::text::{list, quoted};

/// Reads a wide table to its end.
pub fn read<T: Table>(
    table: &mut T,
    cells: &mut Cells,
    rows: &mut Rows,
    request: &Request,
    outbox: &Outbox,
) -> Result<()> {
    let time_column = cells.time.as_ref().map(|time| time.column);
    let mut bound = Bindings {
        columns: vec![None; request.signals.len()],
        known_columns: 0,
        time_column,
    };
    bound.update(table.columns(), request)?;
    if !T::GROWS {
        bound.require_all(table.columns(), request)?;
    }
    let signal_columns = bound.columns.iter().flatten().copied();
    table.select(
        &signal_columns
            .chain(cells.time_columns())
            .collect::<Vec<_>>(),
    )?;

    let mut ticks = Ticks::new(request.period.unwrap_or(0), outbox);
    let mut values = vec![None; request.signals.len()];
    loop {
        match table.next()? {
            Next::Record => {}
            Next::Pause(pause) => {
                rows.pause(pause)?;
                continue;
            }
            Next::End => return bound.require_all(table.columns(), request),
        }
        if T::GROWS && table.columns().len() > bound.known_columns {
            let updated = bound.update(table.columns(), request);
            updated.with_context(|| table.place().to_string())?;
        }
        if cells.take_units_row(table)? {
            continue;
        }
        let time = cells.time(table)?;
        // Every cell is read before any is used, so that a bad row leaves no trace.
        for (value, column) in values.iter_mut().zip(&bound.columns) {
            *value = match *column {
                Some(column) => cells.value(table, column)?,
                None => None,
            };
        }
        match (time, &cells.time) {
            (Some(time), Some(column)) => {
                rows.style = column.style;
                if rows.begin(time, table.number())? {
                    rows.note_repeat();
                }
            }
            (None, Some(_)) if values.iter().all(Option::is_none) => continue,
            (None, Some(time)) => bail!(table.cell_error(time.column, "the row has no time")),
            (_, None) => ticks.begin(table, rows)?,
        }
        for (signal, value) in values.iter().enumerate() {
            if let Some(value) = *value {
                rows.set(signal, value);
            }
        }
    }
}

/// Each signal's column.
struct Bindings {
    columns: Vec<Option<usize>>,
    known_columns: usize,
    time_column: Option<usize>,
}

impl Bindings {
    fn update(&mut self, columns: &[String], request: &Request) -> Result<()> {
        for (signal, bound) in request.signals.iter().zip(&mut self.columns) {
            let new = &columns[self.known_columns..];
            if !new.iter().any(|name| names::resembles(name, signal)) {
                continue;
            }
            // `T` is not the time column `t`, nor another signal's column `t`.
            let eligible = |index| {
                Some(index) != self.time_column && !request.signals.contains(&columns[index])
            };
            let found = names::find(columns, "columns", signal, eligible)?;
            if let Some(earlier) = bound.filter(|&earlier| Some(earlier) != found) {
                bail!(
                    "{} was read from {} so far, but now has a key of its own",
                    quoted(signal),
                    quoted(&columns[earlier])
                );
            }
            if let Some(matched) = found.filter(|_| bound.is_none())
                && let Some(other) = names::sibling(columns, matched, signal)
            {
                let [signal, matched, other] =
                    [signal, &columns[matched], other].map(|name| quoted(name));
                bail!(
                    "{signal} could be {matched} with its unit, or one of a series with {other}; \
                         write the column's name exactly"
                );
            }
            *bound = found;
        }
        self.known_columns = columns.len();
        Ok(())
    }

    fn require_all(&self, columns: &[String], request: &Request) -> Result<()> {
        let signals = request.signals.iter().zip(&self.columns);
        let missing: Vec<_> = signals
            .filter(|(_, at)| at.is_none())
            .map(|(name, _)| name)
            .collect();
        match missing.first() {
            Some(first) => bail!(
                "the log has no column for {}; {}",
                list(&missing),
                names::alternatives(columns, "columns", first)
            ),
            None => Ok(()),
        }
    }
}

/// The times of a log that has none of its own.
struct Ticks<'a> {
    period: i64,
    next: i64,
    /// Rows of empty cells, which count only if more follow: spreadsheets leave them at the end.
    blank_rows: u64,
    last_number: Option<u64>,
    warned_gap: bool,
    outbox: &'a Outbox,
}

impl<'a> Ticks<'a> {
    fn new(period: i64, outbox: &'a Outbox) -> Self {
        Self {
            period,
            next: 0,
            blank_rows: 0,
            last_number: None,
            warned_gap: false,
            outbox,
        }
    }

    fn begin<T: Table>(&mut self, table: &T, rows: &mut Rows) -> Result<()> {
        let number = table.number();
        let gap = self
            .last_number
            .replace(number)
            .filter(|last| number > last + 1);
        if let (Some(last), 1, false) = (gap, table.columns().len(), self.warned_gap) {
            self.warned_gap = true;
            self.outbox.warn(format!(
                "line {} is skipped and takes no time; for an empty cell, write \"\"",
                last + 1
            ));
        }
        if T::MAY_HAVE_UNITS && is_blank(table) {
            self.blank_rows += 1;
            return Ok(());
        }
        for back in (0..=std::mem::take(&mut self.blank_rows)).rev() {
            let Some(time) = self.next.checked_mul(self.period) else {
                bail!(
                    "{}: at this period the log is over 292 years long",
                    table.place()
                );
            };
            self.next += 1;
            rows.begin(time, number - back)?;
        }
        Ok(())
    }
}

//! What wide and long logs share: reading a record's time and values.

use anyhow::{Result, bail};

use super::number::{BadNumber, Numbers, looks_like_value};
use super::options::Invalid;
use super::table::Table;
use super::time::{TimeColumn, is_time_unit};
use super::{Outbox, Request};
use crate::text::{count, quoted};

/// Some loggers write a row of units and a row of descriptions.
const MAX_UNITS_ROWS: usize = 2;

/// The reader of a table's cells.
pub struct Cells {
    /// `None` if the period supplies the times.
    pub time: Option<TimeColumn>,
    numbers: Numbers,
    holds_invalid: bool,
    /// How many cells held no number, and what the first was.
    held: Option<(u64, String)>,
    units_rows_left: usize,
    outbox: Outbox,
}

impl Cells {
    pub fn new<T: Table>(
        table: &T,
        time: Option<usize>,
        request: &Request,
        outbox: &Outbox,
    ) -> Self {
        let options = &request.options;
        Self {
            time: time.map(|time| TimeColumn::new(table.columns(), time, options, outbox.clone())),
            numbers: Numbers::new(options.decimal, table.has_semicolons()),
            holds_invalid: options.invalid == Invalid::Hold,
            held: None,
            units_rows_left: if T::MAY_HAVE_UNITS { MAX_UNITS_ROWS } else { 0 },
            outbox: outbox.clone(),
        }
    }

    /// The columns that the time is read from.
    pub fn time_columns(&self) -> impl Iterator<Item = usize> {
        let columns = self
            .time
            .iter()
            .map(|time| [Some(time.column), time.date_column]);
        columns.flatten().flatten()
    }

    /// Whether the current record is a row of units, which is then taken in.
    #[inline]
    pub fn take_units_row(&mut self, table: &impl Table) -> Result<bool> {
        if self.units_rows_left == 0 || is_blank(table) {
            return Ok(false);
        }
        let text = |column| table.cell(column).text();
        let time_text = self.time.as_ref().map(|time| text(time.column));
        let has_time_unit = time_text.as_deref().is_some_and(is_time_unit);
        let has_value = (0..table.columns().len()).any(|column| looks_like_value(&text(column)));
        if has_value && !has_time_unit {
            self.units_rows_left = 0;
            return Ok(false);
        }
        self.units_rows_left -= 1;
        match &mut self.time {
            Some(time) => time.take_unit(table)?,
            // Without times, it cannot be told from a first row of bad cells.
            None => self
                .outbox
                .warn(format!("{} is skipped as a row of units", table.place())),
        }
        Ok(true)
    }

    /// The current record's time; `None` without a time column, or if the cell is empty.
    #[inline]
    pub fn time(&mut self, table: &impl Table) -> Result<Option<i64>> {
        match &mut self.time {
            Some(time) => time.read(table, &mut self.numbers),
            None => Ok(None),
        }
    }

    /// The value in a cell; `None` if the last one holds.
    #[inline]
    pub fn value(&mut self, table: &impl Table, column: usize) -> Result<Option<f64>> {
        match self.numbers.value(column, table.cell(column)) {
            Ok(value) => Ok(value),
            Err(bad) => self.refuse(table, column, bad).map(|()| None),
        }
    }

    #[cold]
    fn refuse(&mut self, table: &impl Table, column: usize, bad: BadNumber) -> Result<()> {
        let text = || quoted(&table.cell(column).text());
        match bad {
            BadNumber::Ambiguous(cause) => bail!(table.cell_error(column, cause)),
            BadNumber::NotANumber if self.holds_invalid => {
                let first = || (0, format!("{} on {}", text(), table.place()));
                self.held.get_or_insert_with(first).0 += 1;
                Ok(())
            }
            BadNumber::NotANumber => bail!(table.cell_error(
                column,
                format!(
                    "{} is not a number; to keep the last value instead, pass --invalid hold",
                    text()
                )
            )),
        }
    }

    pub fn warn(&self, warning: String) {
        self.outbox.warn(warning);
    }

    /// Warns of what was assumed along the way.
    pub fn finish(&self) {
        if let Some((cells, first)) = &self.held {
            self.outbox.warn(format!(
                "the last value was held for {} without a number, starting with {first}",
                count(*cells, "cell")
            ));
        }
        if let Some(doubt) = self.numbers.doubt() {
            self.outbox.warn(doubt);
        }
    }
}

/// Whether every cell of the current record is empty.
pub fn is_blank(table: &impl Table) -> bool {
    (0..table.columns().len()).all(|column| table.cell(column).is_empty())
}

//! Gives each record of a table its time, and passes over units, blank rows and totals.

use anyhow::{Error, Result, bail, ensure};

use super::time_column::{Stamp, TimeColumn};
use crate::cells::{Cell, Numbers, looks_like_value, with_any_mark};
use crate::context::Context;
use crate::error::{refusal, refuse};
use crate::names::time_names::stated_order;
use crate::names::{is_unit, words};
use crate::options::Invalid;
use crate::place::Place;
use crate::table::Table;
use crate::table::plain::may_be_total;
use crate::text::count;
use crate::times::date;
use crate::times::units::is_time_unit;

/// How many rows of units and descriptions may lie below a header.
const MAX_UNITS_ROWS: usize = 8;

/// The labels of a row that sums up those above it.
const SUMMARIES: &str = "total totals subtotal sum average avg mean median min minimum max maximum \
    count std stdev summe gesamt mittelwert somme moyenne";

const SKIP: &str = "to skip such rows, pass ⟦invalid hold⟧";

/// What a record turned out to be.
pub enum Timed {
    At(Stamp),
    /// A row of a log without times, after so many rows of empty cells.
    Tick {
        blanks: u64,
    },
    Skipped,
}

/// The judge of what each record is.
pub struct Records<'a> {
    cx: &'a Context<'a>,
    /// `None` if the period supplies the times.
    pub time: Option<TimeColumn<'a>>,
    units_rows_left: usize,
    /// A record has had a time.
    pub has_started: bool,
    /// How many rows with values had no time and were skipped, and the first.
    untimed: Option<(u64, Place)>,
    /// The same for rows without a value of `--by`.
    ungrouped: Option<(u64, Place)>,
    /// How many rows with a time are labelled as totals, and the place of the last row if it is one.
    totals: (u64, Option<Place>),
    /// The first column has had a text.
    has_labels: bool,
    /// The first of the rows that are a footer if none follows them, and else this error.
    footer: Option<(Place, Error)>,
    /// Rows of empty cells, which count only if more follow: spreadsheets leave them at the end.
    blanks: u64,
    /// The last record had something in the place of a time that is none.
    was_garbled: bool,
    last_number: Option<u64>,
    warned_gap: bool,
}

impl<'a> Records<'a> {
    pub fn new(time: Option<TimeColumn<'a>>, table: &dyn Table, cx: &'a Context<'a>) -> Self {
        Self {
            cx,
            time,
            units_rows_left: if table.format().is_laid_out {
                MAX_UNITS_ROWS
            } else {
                0
            },
            has_started: false,
            untimed: None,
            ungrouped: None,
            totals: (0, None),
            has_labels: false,
            footer: None,
            blanks: 0,
            was_garbled: false,
            last_number: None,
            warned_gap: false,
        }
    }

    /// Whether the next records may be read without being judged here.
    pub fn is_settled(&self) -> bool {
        self.has_started && self.footer.is_none() && self.blanks == 0
    }

    /// Notes that records up to `number` were read without being judged here.
    pub fn pass(&mut self, number: u64) {
        (self.last_number, self.totals.1) = (Some(number), None);
    }

    /// Judges the current record. `used` gives its columns of values, and whether each is of numbers.
    #[inline]
    pub fn judge(
        &mut self,
        table: &dyn Table,
        numbers: &mut Numbers,
        used: impl Iterator<Item = (usize, bool)> + Clone,
    ) -> Result<Timed> {
        if self.is_units(table, used.clone())? {
            return Ok(Timed::Skipped);
        }
        let Some(time) = &mut self.time else {
            return self.tick(table, used);
        };
        let column = time.source.column;
        let has_values = || {
            used.clone()
                .any(|(column, _)| !table.cell(column).is_empty())
        };
        let error = match time.read(table, numbers) {
            Ok(Some(stamp)) => {
                let is_total = table.format().is_laid_out && is_total(table.cell(0));
                self.totals.0 += u64::from(is_total);
                self.totals.1 = (is_total && self.has_started).then(|| table.place());
                self.start_row()?;
                return Ok(Timed::At(stamp));
            }
            Ok(None) if !has_values() => return Ok(Timed::Skipped),
            Ok(None) if !self.has_started => None,
            Ok(None) => {
                let error = table.time_error(column, format!("the row has no time; {SKIP}"));
                let is_word = |(column, is_number)| {
                    is_number && !looks_like_value(&table.cell(column).text())
                };
                if used.clone().all(is_word) {
                    self.footer.get_or_insert((table.place(), error));
                    return Ok(Timed::Skipped);
                }
                Some(error)
            }
            Err(error) => {
                let label = table.cell(column).text();
                if self.has_started && is_header(table, column) {
                    let is_in_place =
                        |column: usize| table.cell(column).text() == table.columns()[column];
                    ensure!(
                        is_in_place(column) && used.clone().all(|(column, _)| is_in_place(column)),
                        "{}: this is another header, with other columns; split the log there, and pass the parts with ⟦merge⟧",
                        table.place()
                    );
                    return Ok(Timed::Skipped);
                }
                let is_word = self.has_started && label.starts_with(char::is_alphabetic);
                let is_footer = is_word && (!has_values() || is_summary(table.cell(column)));
                if !is_footer && (!is_word || label.contains(|c: char| c.is_ascii_digit())) {
                    // Several in a row are of another form, and skipping them would hide too much.
                    let is_garbled = self.has_started && !is_some_time(&label);
                    if !is_garbled || std::mem::replace(&mut self.was_garbled, true) {
                        return Err(error);
                    }
                }
                let error = refusal(
                    "bad-time",
                    format!("{}; {SKIP}", crate::Error::of(error).marked()),
                );
                if is_footer {
                    self.footer.get_or_insert((table.place(), error));
                    return Ok(Timed::Skipped);
                }
                Some(error)
            }
        };
        match error {
            Some(error)
                if self.footer.is_some()
                    || (0..table.columns().len()).any(|column| is_summary(table.cell(column))) =>
            {
                self.footer.get_or_insert((table.place(), error));
            }
            Some(error) if self.cx.options.invalid == Invalid::Error => return Err(error),
            _ => self.untimed.get_or_insert((0, table.place())).0 += 1,
        }
        Ok(Timed::Skipped)
    }

    #[inline]
    fn start_row(&mut self) -> Result<()> {
        (self.has_started, self.was_garbled) = (true, false);
        match self.footer.take() {
            None => Ok(()),
            Some((place, _)) if self.cx.options.invalid == Invalid::Hold && self.time.is_some() => {
                self.untimed.get_or_insert((0, place)).0 += 1;
                Ok(())
            }
            Some((_, error)) => Err(error),
        }
    }

    /// Whether the current record is a row of units, which is then taken in.
    #[inline]
    pub fn is_units(
        &mut self,
        table: &dyn Table,
        used: impl Iterator<Item = (usize, bool)> + Clone,
    ) -> Result<bool> {
        Ok(self.units_rows_left > 0 && self.take_units(table, used)?)
    }

    #[cold]
    fn take_units(
        &mut self,
        table: &dyn Table,
        used: impl Iterator<Item = (usize, bool)> + Clone,
    ) -> Result<bool> {
        if table.is_blank() {
            return Ok(false);
        }
        let text = |column| table.cell(column).text();
        let is_null = |column| {
            self.cx
                .options
                .nulls
                .iter()
                .any(|null| *null == text(column))
        };
        let has_value = (0..table.columns().len()).any(|column| looks_like_value(&text(column)));
        let numeric = used
            .clone()
            .filter(|&(_, is_number)| is_number)
            .map(|(column, _)| column);
        let is_units = match &self.time {
            Some(time) => {
                let cell = text(time.source.column);
                !has_value
                    || is_time_unit(&cell)
                    || stated_order(&cell).is_some()
                    || cell.contains("mm:ss")
            }
            None if numeric.clone().next().is_none() => !has_value && used.clone().next().is_none(),
            None if numeric
                .clone()
                .all(|column| is_null(column) || text(column).is_empty()) =>
            {
                // As the row in which pandas names its index.
                let is_empty = |(column, _)| text(column).is_empty();
                !has_value && used.clone().all(is_empty)
            }
            None => {
                !has_value
                    || numeric
                        .clone()
                        .all(|column| !looks_like_value(&text(column)) && is_unit(&text(column)))
            }
        };
        // A row of settings has a label in the place of its time.
        let is_label = |cell: &str| {
            cell.starts_with(char::is_alphabetic)
                && !looks_like_value(cell)
                && !cell.contains(|c: char| c.is_ascii_digit())
        };
        // Above dates, it may have a code such as `20d`.
        let is_code = |time: &TimeColumn| {
            let is_other = |column| !text(column).is_empty() && !is_some_time(&text(column));
            time.source.has_dates && is_other(time.source.column) && numeric.clone().all(is_other)
        };
        let is_setting = |time: &TimeColumn| is_label(&text(time.source.column)) || is_code(time);
        if !is_units && self.time.as_ref().is_some_and(is_setting) {
            self.units_rows_left -= 1;
            self.untimed.get_or_insert((0, table.place())).0 += 1;
            return Ok(true);
        }
        if !is_units {
            // Further rows of descriptions may follow one that has a number in it.
            let is_timed = self
                .time
                .as_ref()
                .is_none_or(|time| !text(time.source.column).is_empty());
            self.units_rows_left = if is_timed {
                0
            } else {
                self.units_rows_left - 1
            };
            return Ok(false);
        }
        self.units_rows_left -= 1;
        match &mut self.time {
            Some(time) => time.take_unit(table)?,
            // Without times, it cannot be told from a first row of bad cells.
            None => self.cx.warn_as(
                "skipped-rows",
                format!("{} is skipped as a row of units", table.place()),
            ),
        }
        Ok(true)
    }

    fn tick(
        &mut self,
        table: &dyn Table,
        mut used: impl Iterator<Item = (usize, bool)>,
    ) -> Result<Timed> {
        let number = table.number();
        let gap = self
            .last_number
            .replace(number)
            .filter(|last| number > last + 1);
        if let (Some(last), 1, false) = (gap, table.columns().len(), self.warned_gap) {
            self.warned_gap = true;
            self.cx.warn_as(
                "skipped-rows",
                format!(
                    "line {} is skipped and takes no time; for an empty cell, write \"\"",
                    last + 1
                ),
            );
        }
        if table.format().is_laid_out {
            if table.is_blank() {
                self.blanks += 1;
                return Ok(Timed::Skipped);
            }
            // Where the first column has labels, any of them could be `max`.
            let label = table.cell(0);
            let is_total = is_summary(label)
                && (self.footer.is_some()
                    || !self.has_labels
                    || label.text().to_lowercase().contains("total"));
            if self.has_started && is_total && !used.any(|used| used == (0, false)) {
                let error = table.cell_error(0, "a total lies among the rows; remove it");
                self.footer.get_or_insert((table.place(), error));
                return Ok(Timed::Skipped);
            }
            self.has_labels =
                self.has_labels || !(label.is_empty() || looks_like_value(&label.text()));
        }
        self.start_row()?;
        Ok(Timed::Tick {
            blanks: std::mem::take(&mut self.blanks),
        })
    }

    /// Passes over a row that has nothing in the column of `--by`, if that is allowed.
    pub fn skip_ungrouped(&mut self, table: &dyn Table, by: usize) -> Result<()> {
        if self.cx.options.invalid == Invalid::Error {
            bail!(table.cell_error(
                by,
                format!("the cell is empty, so ⟦by⟧ cannot place the row; {SKIP}")
            ));
        }
        self.ungrouped.get_or_insert((0, table.place())).0 += 1;
        Ok(())
    }

    /// Warns of what was skipped.
    pub fn finish(&self) -> Result<()> {
        if let Some((_, place)) = self.untimed.filter(|_| !self.has_started) {
            refuse!(
                "no-time-column",
                "{place}: the row has no time, nor has any other; name the time column with ⟦time⟧"
            );
        }
        for (skipped, why) in [
            (self.untimed, "without a time"),
            (self.ungrouped, "of no group"),
        ] {
            if let Some((rows, place)) = skipped {
                let warning = format!(
                    "skipped {} {why}, starting with {place}",
                    count(rows, "row")
                );
                self.cx.warn_as("skipped-rows", warning);
            }
        }
        if let (1, Some(place)) = self.totals {
            let warning =
                "is labelled as a total, but has a time, so it is judged; remove it if it is one";
            self.cx
                .warn_as("judged-total", format!("{place} {warning}"));
        }
        if let Some((place, _)) = &self.footer {
            self.cx.warn_as(
                "skipped-rows",
                format!("{place} is skipped, with any below it, as a total or a remark"),
            );
        }
        Ok(())
    }
}

/// Whether the current record has the name of the column `time` in any place.
fn is_header(table: &dyn Table, time: usize) -> bool {
    let columns = table.columns();
    table.format().is_laid_out
        && !columns[time].is_empty()
        && (0..columns.len()).any(|column| table.cell(column).text() == columns[time])
}

/// Whether `text` is a number, a time of day or a date.
fn is_some_time(text: &str) -> bool {
    with_any_mark(text).is_some() || date::is_clock(text.as_bytes()) || date::is_date(text)
}

/// As [`is_summary`], but quick, and for a cell that has nothing else.
#[inline]
fn is_total(cell: Cell<'_>) -> bool {
    matches!(cell, Cell::Text(text) if may_be_total(text))
        && words(&cell.text()).len() == 1
        && is_summary(cell)
}

fn is_summary(cell: Cell<'_>) -> bool {
    let Cell::Text([b'A'..=b'Z' | b'a'..=b'z', ..]) = cell else {
        return false;
    };
    let is_label = |word: &&str| {
        SUMMARIES
            .split(' ')
            .any(|label| label.eq_ignore_ascii_case(word))
    };
    words(&cell.text()).iter().take(2).any(is_label)
}

//! What all tables have in common: named columns, and records of cells.

pub mod column;
pub mod plain;
pub mod preview;

use std::fmt;
use std::time::Duration;

use anyhow::{Error, Result};

use self::plain::{Block, PlainColumns};
pub use self::preview::Preview;
use crate::cells::Cell;
use crate::error::refusal;
use crate::event::Outbox;
use crate::place::Place;
use crate::text::quoted;

/// How many records a [`Preview`] has at most.
pub const PREVIEW_ROWS: usize = 200;

/// After this long without input, a live row is taken to be complete.
pub const LONG_PAUSE: Duration = Duration::from_millis(100);

/// A live pipe has nothing to read.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Pause {
    /// For the moment.
    Brief,
    /// And has had nothing for [`LONG_PAUSE`].
    Long,
}

/// What came of asking for a record.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Next {
    Record,
    Pause(Pause),
    End,
}

/// Ends a table before its last record, which is not whole.
pub fn skip_cut_off(place: Place, outbox: &Outbox) -> Next {
    outbox.warn_as("cut-off", format!("{place} is cut off, and is skipped"));
    Next::End
}

/// What to do with a row of values that ends before a selected column.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ShortRows {
    Refuse,
    /// As `Refuse`, but each line stands alone, so that the next is read after any bad one.
    RefuseEach,
    Warn,
    /// They are to be expected, as where signals have different numbers of samples.
    Accept,
}

/// What sets a table's format apart.
#[derive(Default)]
pub struct Format {
    /// The format, for people.
    pub name: String,
    /// What a record is called in messages.
    pub noun: &'static str,
    /// Later records may add columns.
    pub grows: bool,
    /// It is laid out for people, so it may have rows of units, blank rows and totals.
    pub is_laid_out: bool,
    /// It suggests decimal commas.
    pub has_semicolons: bool,
    /// A line above the header that speaks of the times, and the unit that it names.
    pub remarked_unit: Option<(u64, String)>,
}

impl Format {
    pub fn new(name: impl Into<String>, noun: &'static str) -> Self {
        Self {
            name: name.into(),
            noun,
            ..Self::default()
        }
    }
}

/// A reader of records.
pub trait Table {
    fn format(&self) -> &Format;

    fn columns(&self) -> &[String];

    /// The first records, asked for once and before any is read. Unless it is `thorough`, columns
    /// of floats and lists may be left empty.
    fn preview(&mut self, thorough: bool) -> Preview;

    /// Says which columns will be read. A table that grows reads them all.
    fn select(&mut self, _columns: &[usize]) -> Result<()> {
        Ok(())
    }

    /// Whether a column can be selected.
    fn is_readable(&self, _column: usize) -> bool {
        true
    }

    fn set_short_rows(&mut self, _rule: ShortRows) {}

    /// The column that has these cells in the log, where they are parts of another's.
    fn written_column(&self, column: usize) -> usize {
        column
    }

    fn next(&mut self) -> Result<Next>;

    /// Fills the empty `block` with some of the next records, as far as they are plain.
    fn read_plain(&mut self, _plan: &PlainColumns, _block: &mut Block) -> Result<()> {
        Ok(())
    }

    /// A selected cell of the current record.
    fn cell(&self, column: usize) -> Cell<'_>;

    /// The current record's number, from 1.
    fn number(&self) -> u64;

    /// Whether the current record is a last line without a line end.
    fn is_unended(&self) -> bool {
        false
    }

    fn place(&self) -> Place {
        Place {
            noun: self.format().noun,
            number: self.number(),
        }
    }
}

impl dyn Table + '_ {
    /// An error about a cell of the current record.
    #[cold]
    pub fn cell_error(&self, column: usize, cause: impl fmt::Display) -> Error {
        self.cell_error_at(self.place(), column, cause)
    }

    /// An error about the current record's time, or a part of it.
    #[cold]
    pub fn time_error(&self, column: usize, cause: impl fmt::Display) -> Error {
        refusal("bad-time", self.about_cell(self.place(), column, cause))
    }

    #[cold]
    pub fn cell_error_at(&self, place: Place, column: usize, cause: impl fmt::Display) -> Error {
        refusal("bad-cell", self.about_cell(place, column, cause))
    }

    pub fn about_cell(&self, place: Place, column: usize, cause: impl fmt::Display) -> String {
        let name = quoted(&self.columns()[column]);
        format!(
            "{place}, column {} ({name}): {cause}",
            self.written_column(column) + 1
        )
    }

    /// Whether every cell of the current record is empty.
    pub fn is_blank(&self) -> bool {
        (0..self.columns().len()).all(|column| self.cell(column).is_empty())
    }
}

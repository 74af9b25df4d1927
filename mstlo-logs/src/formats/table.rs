//! What CSV, JSON Lines and Parquet have in common: named columns, and records of cells.

use std::borrow::Cow;
use std::fmt;

use anyhow::{Error, Result, anyhow};

use super::source::Pause;
use super::style::TimeStyle;
use crate::text::quoted;

/// What came of asking for a record.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Next {
    Record,
    Pause(Pause),
    End,
}

/// One value of a record.
#[derive(Clone, Copy)]
pub enum Cell<'a> {
    Empty,
    /// Not empty, and without padding.
    Text(&'a [u8]),
    Float(f64),
    Integer(i64),
    /// A time whose unit the file gives.
    Nanos(i64, TimeStyle),
}

impl<'a> Cell<'a> {
    #[inline]
    pub fn from_text(text: &'a [u8]) -> Self {
        match text {
            [first, ..] if first.is_ascii_graphic() && text[text.len() - 1].is_ascii_graphic() => {
                Self::Text(text)
            }
            _ => match unpadded(text) {
                [] => Self::Empty,
                text => Self::Text(text),
            },
        }
    }

    pub fn is_empty(self) -> bool {
        matches!(self, Self::Empty)
    }

    /// The cell as the user would write it.
    pub fn text(self) -> Cow<'a, str> {
        match self {
            Self::Empty => "".into(),
            Self::Text(text) => decode(text),
            Self::Float(value) => value.to_string().into(),
            Self::Integer(value) => value.to_string().into(),
            Self::Nanos(time, style) => style.plain(time).to_string().into(),
        }
    }
}

/// Drops white space, no-break spaces and stray byte-order marks from both ends.
fn unpadded(text: &[u8]) -> &[u8] {
    match std::str::from_utf8(text) {
        Ok(text) => text
            .trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}'))
            .as_bytes(),
        Err(_) => text.trim_ascii(),
    }
}

/// Reads UTF-8, or failing that the most common code page.
pub fn decode(text: &[u8]) -> Cow<'_, str> {
    match std::str::from_utf8(text) {
        Ok(text) => text.into(),
        Err(_) => {
            encoding_rs::WINDOWS_1252
                .decode_without_bom_handling(text)
                .0
        }
    }
}

/// Where a record is in its log.
#[derive(Clone, Copy)]
pub struct Place {
    /// `line` or `row`.
    pub noun: &'static str,
    pub number: u64,
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}", self.noun, self.number)
    }
}

/// A reader of records.
pub trait Table {
    /// What a record is called in messages.
    const RECORD: &'static str = "line";
    /// Whether later records may add columns.
    const GROWS: bool = false;
    /// Whether the first records may hold units instead of values.
    const MAY_HAVE_UNITS: bool = false;

    fn columns(&self) -> &[String];

    /// Says which columns will be read. A table that grows reads them all.
    fn select(&mut self, columns: &[usize]) -> Result<()>;

    fn next(&mut self) -> Result<Next>;

    /// A selected cell of the current record.
    fn cell(&self, column: usize) -> Cell<'_>;

    /// The current record's number, from 1.
    fn number(&self) -> u64;

    /// Whether the table's form suggests decimal commas.
    fn has_semicolons(&self) -> bool {
        false
    }

    /// Whether a column of integers may be durations whose unit we cannot see.
    fn may_hide_units(&self) -> bool {
        false
    }

    fn place(&self) -> Place {
        Place {
            noun: Self::RECORD,
            number: self.number(),
        }
    }

    /// An error about a cell of the current record.
    #[cold]
    fn cell_error(&self, column: usize, cause: impl fmt::Display) -> Error {
        let name = quoted(&self.columns()[column]);
        anyhow!("{}, column {} ({name}): {cause}", self.place(), column + 1)
    }
}

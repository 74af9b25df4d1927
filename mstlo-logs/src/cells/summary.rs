//! What one signal of a log holds.

use super::cell::Cell;
use super::number::{Numbers, looks_like_value, word};
use super::values::{is_null_word, number_with_unit};
use crate::times::date;

/// How many different texts of a signal are listed.
const MAX_TEXTS: usize = 8;

/// The type, range and count of a signal's samples.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SignalSummary {
    /// Its name in the log.
    pub name: String,
    /// What its cells hold.
    pub value_type: ValueType,
    /// How many cells are not empty.
    pub count: u64,
    /// The lowest and the highest number.
    pub range: Option<(f64, f64)>,
    /// The first few different cells that hold no number.
    pub texts: Vec<String>,
}

/// What a signal's cells hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ValueType {
    /// Nothing.
    Empty,
    /// Words such as `true` and `off`.
    Boolean,
    /// Numbers, and perhaps NaN.
    Number,
    /// Other text.
    Text,
    /// Dates or times of day.
    Time,
    /// Numbers and other text.
    Mixed,
}

impl ValueType {
    /// In lower case.
    pub fn name(self) -> &'static str {
        match self {
            Self::Empty => "empty",
            Self::Boolean => "boolean",
            Self::Number => "number",
            Self::Text => "text",
            Self::Time => "time",
            Self::Mixed => "mixed",
        }
    }
}

impl SignalSummary {
    pub(crate) fn new(name: impl Into<String>) -> Self {
        Self {
            name: name.into(),
            value_type: ValueType::Empty,
            count: 0,
            range: None,
            texts: Vec::new(),
        }
    }

    /// Adds a sample whose text, if any, has no decimal mark to work out.
    pub(crate) fn add(&mut self, cell: Cell<'_>) {
        match cell {
            Cell::Empty => {}
            Cell::Float(value) => self.add_number(ValueType::Number, value),
            Cell::Integer(value) => self.add_number(ValueType::Number, value as f64),
            Cell::Nanos(nanos, crate::TimeStyle::Seconds) => {
                self.add_number(ValueType::Number, nanos as f64 / 1e9);
            }
            Cell::Nanos(..) => self.count_as(ValueType::Time),
            Cell::Text(text) => match word(text) {
                Some(value) if value.is_finite() => self.add_number(ValueType::Boolean, value),
                Some(value) => self.add_number(ValueType::Number, value),
                None => self.add_text(&cell.text()),
            },
        }
    }

    /// Adds a cell of a table. The error says why it could be either of two numbers.
    pub(crate) fn read(
        &mut self,
        cell: Cell<'_>,
        column: usize,
        numbers: &mut Numbers,
    ) -> Result<(), String> {
        let Cell::Text(text) = cell else {
            self.add(cell);
            return Ok(());
        };
        cell.require_value().inspect_err(|_| self.add(cell))?;
        match number_with_unit(numbers, column, text).inspect_err(|_| self.add(cell))? {
            Some((value, _)) => self.add_number(ValueType::Number, value),
            None if is_null_word(text) => {}
            None => self.add(cell),
        }
        Ok(())
    }

    fn add_number(&mut self, value_type: ValueType, value: f64) {
        self.count_as(value_type);
        if value.is_nan() {
            return self.list("NaN");
        }
        let (low, high) = self.range.unwrap_or((value, value));
        self.range = Some((low.min(value), high.max(value)));
    }

    fn add_text(&mut self, text: &str) {
        if looks_like_value(text) && (date::is_clock(text.as_bytes()) || date::is_date(text)) {
            return self.count_as(ValueType::Time);
        }
        self.count_as(ValueType::Text);
        self.list(text);
    }

    fn list(&mut self, text: &str) {
        if self.texts.len() < MAX_TEXTS {
            let text = crate::text::shortened(text, 40);
            if !self.texts.iter().any(|known| *known == text) {
                self.texts.push(text.into_owned());
            }
        }
    }

    fn count_as(&mut self, new: ValueType) {
        use ValueType::{Boolean, Empty, Mixed, Number, Text, Time};
        self.count += 1;
        self.value_type = match (self.value_type, new) {
            (Empty, _) => new,
            (old, _) if old == new => new,
            (Boolean | Number, Boolean | Number) => Number,
            (Boolean | Text | Time, Boolean | Text | Time) => Text,
            _ => Mixed,
        };
    }
}

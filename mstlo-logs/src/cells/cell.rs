//! One value of a record, as its format gives it.

use std::borrow::Cow;

use crate::times::TimeStyle;

/// Before a cell's name, this stands for a formula that a workbook has no value for.
pub const UNCALCULATED: &str = "=?";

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

    /// Refuses a formula that was never calculated, since any value could stand in its place.
    #[inline]
    pub fn require_value(self) -> Result<(), String> {
        match self {
            Self::Text(text) if text.starts_with(UNCALCULATED.as_bytes()) => Err(format!(
                "{} is a formula without a stored value; open the log in a spreadsheet, calculate it, and save it again",
                crate::text::quoted(&decode(&text[UNCALCULATED.len()..]))
            )),
            _ => Ok(()),
        }
    }

    pub fn is_empty(self) -> bool {
        matches!(self, Self::Empty)
    }

    /// Hands the cell's text to `use_them`, without a copy if it is text.
    #[inline]
    pub fn with_bytes<T>(self, use_them: impl FnOnce(&[u8]) -> T) -> T {
        match self {
            Self::Text(text) => use_them(text),
            other => use_them(other.text().as_bytes()),
        }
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

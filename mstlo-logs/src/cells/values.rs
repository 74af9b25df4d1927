//! Reads the cells of signals, each as its kind asks.

use std::ops::RangeInclusive;

use mstlo_runtime::Time;

use super::cell::{Cell, decode};
use super::number::{Numbers, with_any_mark, word};
use crate::context::Context;
use crate::names::Wanted;
use crate::options::Invalid;
use crate::place::Place;
use crate::request::Kind;
use crate::text::{count, list, quoted};

/// Stands for a cell that leaves its signal as it was.
const HOLD: f64 = f64::NAN;

/// The reader of a log's values.
pub struct Values<'a> {
    cx: &'a Context<'a>,
    pub numbers: Numbers,
    signals: Vec<Seen>,
    /// For each signal that must be a whole number, its range.
    ranges: Vec<Option<&'a RangeInclusive<i64>>>,
    null_numbers: Vec<f64>,
    /// What the program that wrote the log has for an empty cell.
    pub empty_cell: Option<&'static str>,
    /// How many cells held no value, and what the first was.
    held: Option<(u64, String)>,
}

/// What a signal's cells have shown.
#[derive(Clone, Default)]
struct Seen {
    /// The text after its numbers, once it has had one.
    unit: Option<Vec<u8>>,
    was_rounded: bool,
    had_other_case: bool,
    empty_cells: u64,
}

enum Bad {
    /// It holds no value. This completes a sentence about the cell.
    Invalid(String),
    /// Holding the last value would hide a number.
    Ambiguous(String),
}

impl<'a> Values<'a> {
    pub fn new(cx: &'a Context<'a>, has_semicolons: bool) -> Self {
        let as_number = |it: &String| hexadecimal(it.as_bytes()).or(with_any_mark(it));
        let range = |wanted: &Wanted| cx.extra.integers.get(&wanted.name);
        Self {
            cx,
            numbers: Numbers::new(cx.options.decimal, has_semicolons),
            signals: vec![Seen::default(); cx.wanted.len()],
            ranges: cx.wanted.iter().map(range).collect(),
            null_numbers: cx.options.nulls.iter().filter_map(as_number).collect(),
            empty_cell: None,
            held: None,
        }
    }

    /// Whether bare numbers are this signal's values as they stand.
    pub fn takes_bare_numbers(&self, signal: usize) -> bool {
        self.cx.options.nulls.is_empty()
            && self.cx.request.signals[signal].kind.is_number()
            && self.signals[signal].unit.as_ref().is_none_or(Vec::is_empty)
    }

    /// Whether a signal may have these values, with NaN for an empty cell.
    pub fn allows(&self, signal: usize, values: &[f64]) -> bool {
        let is_boolean = self.cx.request.signals[signal].kind == Kind::Boolean;
        let range = is_boolean.then_some(&(0..=1)).or(self.ranges[signal]);
        range.is_none_or(|range| values.iter().all(|&value| is_whole_in(range, value)))
            && !(self.cx.options.refuse_empty && values.iter().any(|value| value.is_nan()))
    }

    /// Notes that a signal had these values as bare numbers.
    pub fn note_bare(&mut self, signal: usize, values: &[f64]) {
        let unit = &mut self.signals[signal].unit;
        if unit.is_none() && values.iter().any(|value| value.abs() > 0.0) {
            *unit = Some(Vec::new());
        }
        if self.cx.counts_empty_cells {
            let empty = values.iter().filter(|value| value.is_nan());
            self.signals[signal].empty_cells += empty.count() as u64;
        }
    }

    /// Lets the next number say which unit the signal has.
    pub fn forget_unit(&mut self, signal: usize) {
        self.signals[signal].unit = None;
    }

    /// Whether a cell is empty, or `--null` says so.
    pub fn is_null(&self, cell: Cell<'_>) -> bool {
        let given = self.cx.options.nulls.iter().map(String::as_str);
        match cell {
            Cell::Empty => true,
            Cell::Text(text) => {
                given.chain(self.empty_cell).any(|it| it.as_bytes() == text)
                    || (!self.null_numbers.is_empty()
                        && fast_float2::parse(text).is_ok_and(|value| self.is_null_number(value)))
            }
            Cell::Float(value) => self.is_null_number(value),
            Cell::Integer(value) => self.is_null_number(value as f64),
            Cell::Nanos(..) => false,
        }
    }

    fn is_null_number(&self, value: f64) -> bool {
        let is_it = |null: &f64| *null == value || (null.is_nan() && value.is_nan());
        self.null_numbers.iter().any(is_it)
    }

    /// The value in a cell of `column`; NaN if the last one holds.
    #[inline]
    pub fn read(
        &mut self,
        signal: usize,
        column: usize,
        cell: Cell<'_>,
        place: Place,
    ) -> Result<f64, String> {
        cell.require_value()?;
        self.signals[signal].empty_cells += u64::from(cell.is_empty());
        let value = if self.is_null(cell) {
            Ok(HOLD)
        } else {
            self.by_kind(signal, column, cell, place)
        };
        match value {
            Ok(value) if value.is_nan() && self.cx.options.refuse_empty => {
                Err("the cell is empty".into())
            }
            Ok(value) => Ok(value),
            Err(bad) => self.refuse(cell, place, bad),
        }
    }

    /// As [`Self::read`], for a cell that the log itself marks as no reading.
    pub fn read_invalid(&mut self, cell: Cell<'_>, place: Place) -> Result<f64, String> {
        self.refuse(cell, place, Bad::Invalid("is marked as not valid".into()))
    }

    #[inline]
    fn by_kind(
        &mut self,
        signal: usize,
        column: usize,
        cell: Cell<'_>,
        place: Place,
    ) -> Result<f64, Bad> {
        let named =
            |name: &str| matches!(cell, Cell::Text(text) if is_same_name(name, &decode(text)));
        match &self.cx.request.signals[signal].kind {
            Kind::Number => match (
                self.number(signal, column, cell, place)?,
                self.ranges[signal],
            ) {
                (value, Some(range)) if !is_whole_in(range, value) => Err(Bad::Invalid(format!(
                    "is not a whole number from {} to {}, as the signal's type asks",
                    range.start(),
                    range.end()
                ))),
                (value, _) => Ok(value),
            },
            Kind::Boolean => match self.number(signal, column, cell, place) {
                Ok(value) if value == 0.0 || value == 1.0 || value.is_nan() => Ok(value),
                _ => Err(Bad::Invalid("is neither true nor false".into())),
            },
            Kind::States(states) => {
                let exact = states.iter().find(|(name, _)| *name == cell.text());
                if let Some((_, code)) =
                    exact.or_else(|| states.iter().find(|(name, _)| named(name)))
                {
                    return Ok(*code as f64);
                }
                let is_code = |value| states.iter().any(|(_, code)| *code as f64 == value);
                let is_word = matches!(cell, Cell::Text(text) if word(text).is_some());
                match self.number(signal, column, cell, place) {
                    Ok(value) if value.is_nan() || (is_code(value) && !is_word) => Ok(value),
                    _ => Err(Bad::Invalid(format!(
                        "is not one of the states {} or their codes",
                        list(states.iter().map(|(name, _)| name))
                    ))),
                }
            }
            Kind::AnyText(vocabulary) => Ok(vocabulary.code(&cell.text())),
            Kind::Texts(texts) => {
                let text = cell.text();
                let index = texts.iter().position(|known| *known == text);
                if let Some(near) = texts
                    .iter()
                    .find(|known| index.is_none() && is_same_name(known, &text))
                    && !std::mem::replace(&mut self.signals[signal].had_other_case, true)
                {
                    let name = quoted(self.cx.wanted[signal].column());
                    self.cx.warn_as(
                        "letter-case",
                        format!(
                            "{place}: {name} is {}, which does not equal {}: letter case counts",
                            quoted(&text),
                            quoted(near)
                        ),
                    );
                }
                Ok(index.map_or(0.0, |index| (index + 1) as f64))
            }
        }
    }

    #[inline]
    fn number(
        &mut self,
        signal: usize,
        column: usize,
        cell: Cell<'_>,
        place: Place,
    ) -> Result<f64, Bad> {
        let value = match cell {
            Cell::Empty => return Ok(HOLD),
            Cell::Float(value) => value,
            Cell::Integer(value) => value as f64,
            Cell::Nanos(nanos, _) => {
                if nanos.unsigned_abs() >= 1 << 53 && nanos % 1_000 != 0 {
                    self.warn_rounded(
                        signal,
                        place,
                        "times past 2^53 ns, whose nanoseconds are rounded",
                    );
                }
                return Ok(Time::from_nanos(nanos).as_secs_f64());
            }
            Cell::Text(text) => match self.text_number(signal, column, text)? {
                Some(value) => value,
                None if is_null_word(text) => return Ok(HOLD),
                None => word(text).unwrap_or(f64::NAN),
            },
        };
        if value.is_nan() {
            return match self.cx.options.na_is_empty && is_na(cell) {
                true => Ok(HOLD),
                false => Err(Bad::Invalid("is not a number".into())),
            };
        }
        if value.abs() >= (1_u64 << 53) as f64 && !matches!(cell, Cell::Float(_)) {
            self.check_exact(signal, cell, value, place);
        }
        Ok(if self.is_null_number(value) {
            HOLD
        } else {
            value
        })
    }

    /// A number, and after it the unit that the signal's other numbers have.
    #[inline]
    fn text_number(
        &mut self,
        signal: usize,
        column: usize,
        text: &[u8],
    ) -> Result<Option<f64>, Bad> {
        let read = number_with_unit(&mut self.numbers, column, text);
        let Some((value, unit)) = read.map_err(Bad::Ambiguous)? else {
            return Ok(None);
        };
        if !value.is_finite() || self.null_numbers.contains(&value) {
            return Ok(Some(value));
        }
        let known = &mut self.signals[signal].unit;
        // On some processors, comparing empty slices takes longer than reading the number.
        let is_bare = unit.is_empty() && known.as_ref().is_some_and(Vec::is_empty);
        // Zero needs no unit.
        if is_bare
            || (value == 0.0 && unit.is_empty())
            || known.get_or_insert_with(|| unit.into()) == unit
        {
            return Ok(Some(value));
        }
        let earlier = quoted(&decode(known.as_deref().unwrap_or_default()));
        let here = quoted(&decode(unit));
        Err(match (&*earlier, &*here) {
            ("``", _) => Bad::Invalid(format!(
                "is not a number: those above it have no unit, and it has {here}"
            )),
            (_, "``") => Bad::Invalid(format!(
                "has no unit, but the numbers above it have {earlier}"
            )),
            _ => Bad::Ambiguous(format!(
                "the unit changes from {earlier} to {here}, and numbers are taken as written; \
                 export the column in one unit"
            )),
        })
    }

    #[cold]
    fn check_exact(&mut self, signal: usize, cell: Cell<'_>, value: f64, place: Place) {
        let text = cell.text();
        let hexadecimal = text.strip_prefix("0x").or(text.strip_prefix("0X"));
        let whole = hexadecimal.map_or(text.parse(), |digits| i128::from_str_radix(digits, 16));
        if whole.is_ok_and(|whole| whole != value as i128) && !self.signals[signal].was_rounded {
            let what =
                format!("whole numbers past 2^53, which are rounded, as {text} is to {value:.0}");
            self.warn_rounded(signal, place, &what);
        }
    }

    #[cold]
    fn warn_rounded(&mut self, signal: usize, place: Place, what: &str) {
        if !std::mem::replace(&mut self.signals[signal].was_rounded, true) {
            let name = quoted(self.cx.wanted[signal].column());
            self.cx.warn_as(
                "rounded-values",
                format!("{place}: {name} has {what}; small differences between them are lost"),
            );
        }
    }

    #[cold]
    fn refuse(&mut self, cell: Cell<'_>, place: Place, bad: Bad) -> Result<f64, String> {
        let text = cell.text();
        let shown = quoted(&text);
        match bad {
            Bad::Ambiguous(cause) => Err(cause),
            Bad::Invalid(_) if self.cx.options.invalid == Invalid::Hold => {
                self.held
                    .get_or_insert_with(|| (0, format!("{shown} on {place}")))
                    .0 += 1;
                Ok(HOLD)
            }
            Bad::Invalid(cause) => Err(format!("{shown} {cause}; {}", advice(&text, &cause))),
        }
    }

    /// Warns of what was assumed along the way.
    pub fn finish(&self) {
        if let Some((cells, first)) = &self.held {
            self.cx.warn_as(
                "held-cells",
                format!(
                    "the last value was held for {} without a number, starting with {first}",
                    count(*cells, "cell")
                ),
            );
        }
        let options = self.cx.options;
        if self.cx.counts_empty_cells && options.invalid == Invalid::Error && !options.na_is_empty {
            let signals = self.cx.wanted.iter().zip(&self.signals);
            let signals = signals.filter(|(_, seen)| seen.empty_cells > 0);
            if let cells @ 1.. = signals.clone().map(|(_, seen)| seen.empty_cells).sum() {
                self.cx.warn_as("held-cells", format!(
                    "the last value was held for {} with NaN or no value, in {}; ⟦invalid hold⟧ does so without this warning",
                    count(cells, "cell"),
                    list(signals.map(|(wanted, _)| wanted.column()))
                ));
            }
        }
        for (wanted, unit) in self.cx.wanted.iter().zip(self.units()) {
            if ["k", "M", "G", "u", "µ", "μ", "n", "p"].contains(&&*unit) {
                self.cx.warn_as("mixed-units", format!(
                    "the numbers of {} are taken as written, and are not scaled by the {} after them",
                    quoted(wanted.column()),
                    quoted(&unit)
                ));
            }
        }
        if let Some(doubt) = self.numbers.doubt() {
            self.cx.warn_as("guessed-decimal", doubt);
        }
    }

    /// For each signal, the unit after its numbers.
    pub fn units(&self) -> Vec<String> {
        let unit = |seen: &Seen| decode(seen.unit.as_deref().unwrap_or_default()).into_owned();
        self.signals.iter().map(unit).collect()
    }
}

/// Holding is advised only for what looks like a failed reading: on states it would hide them all.
fn advice(text: &str, cause: &str) -> String {
    const FAILED: &str =
        "nan -nan na n/a nil none nat missing err error invalid unavailable unknown mm ovf";
    let is_failed = FAILED
        .split(' ')
        .any(|known| known.eq_ignore_ascii_case(text));
    let in_brackets = || text.strip_prefix('(')?.strip_suffix(')');
    let magnitude = text.strip_suffix('-').or_else(in_brackets);
    let is_negative = magnitude.is_some_and(super::looks_like_value);
    if crate::times::date::is_date(text) || crate::times::date::is_clock(text.as_bytes()) {
        "a formula cannot compare dates or times of day".into()
    } else if text.starts_with('=') {
        "it is a formula without a stored value; open the log in a spreadsheet, and save it again"
            .into()
    } else if text.starts_with('[') && text.ends_with(']') {
        "if the column holds lists, name an element, as in `NAME.0`".into()
    } else if is_negative {
        "if it is below zero, save the log with a minus before such numbers".into()
    } else if cause.contains("no unit") {
        "export the column in one unit, or if this is a failed reading, pass ⟦invalid hold⟧".into()
    } else if is_failed || !text.starts_with(char::is_alphabetic) {
        "to keep the last value instead, pass ⟦invalid hold⟧, or name this text with ⟦null⟧".into()
    } else if cause == "is not a number" {
        let text = crate::text::printable(&crate::text::shortened(text, 60)).into_owned();
        format!(
            "compare text as in `== '{text}'`, or if it stands for no value, pass ⟦null '{text}'⟧"
        )
    } else {
        "if it stands for no value, name it with ⟦null⟧".into()
    }
}

/// NaN passes, as it stands for an empty cell.
#[inline]
fn is_whole_in(range: &RangeInclusive<i64>, value: f64) -> bool {
    let whole = value as i64;
    value.is_nan() || (whole as f64 == value && range.contains(&whole))
}

fn is_same_name(name: &str, text: &str) -> bool {
    name.eq_ignore_ascii_case(text)
        || (!text.is_ascii() && name.to_lowercase() == text.to_lowercase())
}

fn is_na(cell: Cell<'_>) -> bool {
    const WORDS: &str = "nan|-nan|na|n/a|#na|#n/a|#n/a n/a|1.#ind|-1.#ind|1.#qnan|-1.#qnan";
    let text = cell.text();
    WORDS
        .split('|')
        .any(|word| word.eq_ignore_ascii_case(&text))
}

/// Databases and dashboards write an empty cell as JSON does.
pub fn is_null_word(text: &[u8]) -> bool {
    text.eq_ignore_ascii_case(b"null")
}

/// A number, and any unit after it. The error says why it could be either of two.
#[inline]
pub fn number_with_unit<'t>(
    numbers: &mut Numbers,
    column: usize,
    text: &'t [u8],
) -> Result<Option<(f64, &'t [u8])>, String> {
    if let Some(value) = number(numbers, column, text)? {
        return Ok(Some((value, &[])));
    }
    let Some((digits, unit)) = split_unit(text) else {
        return Ok(None);
    };
    Ok(number(numbers, column, digits)?.map(|value| (value, unit)))
}

/// A decimal or hexadecimal number.
#[inline]
fn number(numbers: &mut Numbers, column: usize, text: &[u8]) -> Result<Option<f64>, String> {
    if numbers.is_plain(column)
        && let Ok(value) = fast_float2::parse(text)
    {
        return Ok(Some(value));
    }
    if let Some(value) = hexadecimal(text) {
        return Ok(Some(value));
    }
    Ok(fast_float2::parse(numbers.plain(column, text)?).ok())
}

/// Splits `21.5 °C` or `12%` into what may be a number, and its unit.
fn split_unit(text: &[u8]) -> Option<(&[u8], &[u8])> {
    let in_number = |index: usize| match text[index..] {
        [b'e' | b'E', b'+' | b'-' | b'0'..=b'9', ..] => true,
        [byte, ..] => !byte.is_ascii_alphabetic() && byte != b'%' && byte.is_ascii(),
        [] => false,
    };
    let sign = 3 * usize::from(text.starts_with("−".as_bytes()));
    let (digits, unit) = text.split_at((sign..text.len()).find(|&index| !in_number(index))?);
    let (Cell::Text(digits), Cell::Text(unit)) = (Cell::from_text(digits), Cell::from_text(unit))
    else {
        return None;
    };
    // `1A2F` and `3h20` are not numbers with units, but `9.8 m/s2` and `4 m3` are.
    let is_power =
        |(index, byte): (usize, &u8)| index + 1 == unit.len() && matches!(byte, b'2' | b'3');
    let mut unit_digits = unit
        .iter()
        .enumerate()
        .filter(|(_, byte)| byte.is_ascii_digit());
    let is_unit = unit.len() <= 16 && (unit.contains(&b'/') || unit_digits.all(is_power));
    is_unit.then_some((digits, unit))
}

#[inline]
fn hexadecimal(text: &[u8]) -> Option<f64> {
    match text {
        [b'-', rest @ ..] if rest.starts_with(b"0") => hexadecimal(rest).map(|value| -value),
        [b'0', b'x' | b'X', digits @ ..] => {
            Some(u64::from_str_radix(&decode(digits), 16).ok()? as f64)
        }
        _ => None,
    }
}

//! The cells of a column, as binary formats give them.

// Each format uses some of these.
#![cfg_attr(not(feature = "all"), allow(dead_code))]

use std::borrow::Cow;
use std::ops::Range;

use super::plain::PlainTime;
use crate::cells::Cell;
use crate::float32::widen_all;
use crate::times::TimeStyle;

/// Completes a sentence about a column.
pub const NESTED: &str = "holds lists or records, not single values";
const OUT_OF_RANGE: &[u8] = b"(a date outside the years 1678 to 2261)";

/// What is known of a column before it is read. The fields of a struct are columns of their own.
pub struct Leaf {
    pub name: String,
    /// Or why it cannot be read, which completes a sentence about it.
    pub kind: Result<LeafKind, String>,
}

/// What a column's type says of the part that it can play in a log.
#[derive(Clone)]
pub enum LeafKind {
    /// These are neither dates nor labels, so they need no preview.
    FloatsOrLists,
    Durations,
    /// With the name of their zone.
    Instants(String),
    Other,
}

/// Consecutive cells of a column.
pub struct Column {
    /// Whether each is null; it may be empty if none is.
    pub nulls: Vec<bool>,
    pub data: Data,
}

pub enum Data {
    Floats(Vec<f64>),
    Integers(Vec<i64>),
    /// Counts of so many nanoseconds.
    Times(Vec<i64>, i64, TimeStyle),
    Texts(Texts),
    /// For each cell, the index of another column's.
    Indexed(Vec<usize>, Box<Column>),
}

/// Many texts in one buffer.
#[derive(Default)]
pub struct Texts {
    bytes: Vec<u8>,
    pub ends: Vec<usize>,
}

impl Texts {
    pub fn push(&mut self, text: &[u8]) {
        self.bytes.extend_from_slice(text);
        self.ends.push(self.bytes.len());
    }

    #[inline]
    pub fn get(&self, index: usize) -> Option<&[u8]> {
        let end = *self.ends.get(index)?;
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before]);
        Some(&self.bytes[start..end])
    }

    pub fn iter(&self) -> impl Iterator<Item = &[u8]> {
        (0..).map_while(|index| self.get(index))
    }
}

impl Data {
    pub fn of_texts(cells: impl Iterator<Item = impl AsRef<[u8]>>) -> Self {
        let mut texts = Texts::default();
        cells.for_each(|cell| texts.push(cell.as_ref()));
        Self::Texts(texts)
    }

    pub fn of_singles(singles: &[f32]) -> Self {
        let mut doubles = vec![0.0; singles.len()];
        widen_all(singles, &mut doubles);
        Self::Floats(doubles)
    }

    pub fn of_unsigned(wholes: &[u64]) -> Self {
        match wholes.iter().any(|&whole| whole > i64::MAX as u64) {
            true => Self::of_texts(wholes.iter().map(u64::to_string)),
            false => Self::Integers(wholes.iter().map(|&whole| whole as i64).collect()),
        }
    }

    /// Whole numbers over ten to the power of `scale`. They stay text, which is exact for times too.
    pub fn of_decimals(wholes: &mut dyn Iterator<Item = String>, scale: i8) -> Self {
        Self::of_texts(wholes.map(|digits| {
            let Ok(decimals @ 1..) = usize::try_from(scale) else {
                return digits + &"0".repeat(scale.unsigned_abs().into());
            };
            let (sign, digits) = digits.split_at(usize::from(digits.starts_with('-')));
            let digits = format!("{digits:0>0$}", decimals + 1);
            let (whole, fraction) = digits.split_at(digits.len() - decimals);
            // A fourth decimal shows that the point of `1.234` does not group thousands.
            format!(
                "{sign}{whole}.{fraction}{}",
                if decimals == 3 { "0" } else { "" }
            )
        }))
    }
}

impl From<Data> for Column {
    fn from(data: Data) -> Self {
        Self {
            nulls: Vec::new(),
            data,
        }
    }
}

impl Column {
    /// A cell as an element of a list. Lists are JSON, from which `formats` takes their elements as
    /// it does in any other log.
    pub fn element(&self, row: usize) -> Cow<'_, str> {
        match self.cell(row) {
            Cell::Empty => "null".into(),
            cell @ Cell::Text(_) => serde_json::Value::from(cell.text()).to_string().into(),
            cell => cell.text(),
        }
    }

    #[inline]
    pub fn cell(&self, row: usize) -> Cell<'_> {
        if self.nulls.get(row) == Some(&true) {
            return Cell::Empty;
        }
        match &self.data {
            Data::Floats(values) => Cell::Float(values[row]),
            Data::Integers(values) => Cell::Integer(values[row]),
            Data::Times(counts, unit, style) => match counts[row].checked_mul(*unit) {
                Some(nanos) => Cell::Nanos(nanos, *style),
                None => Cell::Text(OUT_OF_RANGE),
            },
            Data::Texts(texts) => texts.get(row).map_or(Cell::Empty, Cell::from_text),
            Data::Indexed(keys, entries) => {
                keys.get(row).map_or(Cell::Empty, |&key| entries.cell(key))
            }
        }
    }

    /// Appends the values of `rows`, with NaN for a null, up to the first that is not plain.
    pub fn plain_values(&self, rows: Range<usize>, out: &mut Vec<f64>) {
        let start = out.len();
        match &self.data {
            Data::Floats(values) => {
                out.extend_from_slice(plain_part(&values[rows.clone()], |value| !value.is_nan()))
            }
            Data::Integers(values) => {
                let exact = plain_part(&values[rows.clone()], |whole| {
                    whole.unsigned_abs() < 1 << 53
                });
                out.extend(exact.iter().map(|&whole| whole as f64));
            }
            _ => {}
        }
        for (value, &is_null) in out[start..]
            .iter_mut()
            .zip(self.nulls.get(rows).unwrap_or_default())
        {
            *value = if is_null { f64::NAN } else { *value };
        }
    }

    /// Appends the times of `rows`, up to the first that is not plain.
    pub fn plain_times(&self, mut rows: Range<usize>, form: &PlainTime, out: &mut Vec<i64>) {
        let nulls = self.nulls.get(rows.clone()).unwrap_or_default();
        if let Some(first) = nulls.iter().position(|&is_null| is_null) {
            rows.end = rows.start + first;
        }
        match (&self.data, form) {
            (Data::Times(counts, unit, _), _) => counts_to_nanos(&counts[rows], *unit, out),
            (Data::Integers(counts), PlainTime::Number { unit, .. }) => {
                counts_to_nanos(&counts[rows], unit.nanos(), out)
            }
            (Data::Floats(counts), PlainTime::Number { unit, .. }) => {
                unit.of_floats(&counts[rows], out)
            }
            _ => {}
        }
    }
}

/// Appends whole `counts` of `unit` nanoseconds, up to the first that does not fit.
pub fn counts_to_nanos(counts: &[i64], unit: i64, out: &mut Vec<i64>) {
    let most = (i64::MAX / unit).unsigned_abs();
    let fitting = plain_part(counts, |count| count.unsigned_abs() <= most);
    out.extend(fitting.iter().map(|count| count * unit));
}

/// The start of `values`, up to the first that fails `test`.
#[inline]
fn plain_part<T: Copy>(values: &[T], test: impl Fn(T) -> bool) -> &[T] {
    // Testing them all is vectorised, and stopping early is not.
    let passed = mstlo_runtime::InstructionSet::widest().dispatch(
        #[inline(always)]
        || {
            let mut passed = 0;
            for chunk in values.chunks(64) {
                if !chunk.iter().fold(true, |all, &value| all & test(value)) {
                    break;
                }
                passed += chunk.len();
            }
            passed
        },
    );
    &values[..passed
        + values[passed..]
            .iter()
            .take_while(|&&value| test(value))
            .count()]
}

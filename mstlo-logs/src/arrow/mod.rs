//! Decodes Arrow's types.

mod column;
mod leaves;

use arrow_array::Array;
use arrow_schema::DataType::{FixedSizeList, LargeList, List};

pub(crate) use leaves::{decode_leaf, leaves};

use crate::cells::Cell;
use crate::error::{Error, ErrorKind};
use crate::table::column::{Column, NESTED};

/// How many rows are decoded at a time, so that they stay in the cache.
pub(crate) const SLICE_ROWS: usize = 32 << 10;

/// A column as numbers, and whether a whole number past 2^53 was rounded.
///
/// A null is NaN, a narrow float is [widened](crate::widen), and times and durations are seconds.
pub fn numbers(array: &dyn Array) -> Result<(Vec<f64>, bool), Error> {
    let refuse = |cause: String| Error::new(ErrorKind::Content, cause);
    if let List(_) | LargeList(_) | FixedSizeList(..) = array.data_type() {
        return Err(refuse(NESTED.into()));
    }
    let mut values = Vec::new();
    if values.try_reserve_exact(array.len()).is_err() {
        return Err(Error::new(
            ErrorKind::Io(std::io::ErrorKind::OutOfMemory),
            "out of memory",
        ));
    }
    let mut was_rounded = false;
    // Every slice of a dictionary would decode all its entries.
    let step = if array.data_type().is_primitive() {
        SLICE_ROWS
    } else {
        usize::MAX
    };
    for first in (0..array.len().max(1)).step_by(step) {
        let rows = step.min(array.len() - first);
        let column = column::decode(&array.slice(first, rows), None).map_err(refuse)?;
        was_rounded |= append(&column, rows, &mut values).map_err(refuse)?;
    }
    Ok((values, was_rounded))
}

/// Appends the `rows` of a column, and tells whether any was rounded.
fn append(column: &Column, rows: usize, values: &mut Vec<f64>) -> Result<bool, String> {
    let (first, mut was_rounded) = (values.len(), false);
    loop {
        column.plain_values(values.len() - first..rows, values);
        let row = values.len();
        if row == first + rows {
            return Ok(was_rounded);
        }
        let cell = column.cell(row - first);
        let value = match cell {
            Cell::Empty => f64::NAN,
            Cell::Float(value) => value,
            Cell::Nanos(nanos, _) => mstlo_runtime::Time::from_nanos(nanos).as_secs_f64(),
            Cell::Integer(whole) => {
                was_rounded |= whole as f64 as i128 != whole.into();
                whole as f64
            }
            Cell::Text(_) => {
                let text = cell.text();
                let value: f64 = text.parse().map_err(|_| {
                    format!(
                        "row {}: {} is not a number",
                        row + 1,
                        crate::text::quoted(&text)
                    )
                })?;
                was_rounded |= text.parse().is_ok_and(|whole: i128| whole != value as i128);
                value
            }
        };
        values.push(value);
    }
}

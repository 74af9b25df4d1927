//! Decodes Arrow's types, for Parquet files and for tables in memory alike.

mod column;
mod leaves;

use arrow_array::Array;
use arrow_schema::DataType::{FixedSizeList, LargeList, List};

pub(crate) use column::Column;
pub(crate) use leaves::{Leaf, leaves};

use crate::cells::Cell;
use crate::error::{Error, ErrorKind};

/// A column as numbers, and whether a whole number past 2^53 was rounded.
///
/// A null is NaN, a narrow float is [widened](crate::widen), and times and durations are seconds.
pub fn numbers(array: &dyn Array) -> Result<(Vec<f64>, bool), Error> {
    let refuse = |cause: String| Error::new(ErrorKind::Content, cause);
    if let List(_) | LargeList(_) | FixedSizeList(..) = array.data_type() {
        return Err(refuse(column::NESTED.into()));
    }
    let column = Column::decode(array, None).map_err(refuse)?;
    let mut values = Vec::new();
    if values.try_reserve_exact(array.len()).is_err() {
        return Err(Error::new(
            ErrorKind::Io(std::io::ErrorKind::OutOfMemory),
            "out of memory",
        ));
    }
    let mut was_rounded = false;
    while values.len() < array.len() {
        column.plain_values(values.len()..array.len(), &mut values);
        let row = values.len();
        if row == array.len() {
            break;
        }
        let cell = column.cell(row);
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
                    refuse(format!(
                        "row {}: {} is not a number",
                        row + 1,
                        crate::text::quoted(&text)
                    ))
                })?;
                was_rounded |= text.parse().is_ok_and(|whole: i128| whole != value as i128);
                value
            }
        };
        values.push(value);
    }
    Ok((values, was_rounded))
}

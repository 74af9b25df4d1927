//! One Arrow array, as cells.

use std::ops::Range;

use arrow_array::cast::AsArray;
use arrow_array::types::{self, ArrowPrimitiveType};
use arrow_array::{Array, ArrayRef, downcast_integer_array, downcast_run_array, new_empty_array};
use arrow_buffer::{ArrowNativeType, NullBuffer, ScalarBuffer};
use arrow_schema::{DataType, TimeUnit};

use crate::cells::Cell;
use crate::float32::{widen, widen_half};
use crate::table::plain::PlainTime;
use crate::times::{DAY, SECOND, TimeStyle};

pub const NESTED: &str = "holds lists or records, not single values";
const OUT_OF_RANGE: &[u8] = b"(a date outside the years 1678 to 2261)";

/// The cells of an array.
pub struct Column {
    nulls: Option<NullBuffer>,
    data: Data,
}

enum Data {
    Floats(ScalarBuffer<f64>),
    Integers(ScalarBuffer<i64>),
    /// Counts of so many nanoseconds.
    Times(ScalarBuffer<i64>, i64, TimeStyle),
    /// All the text, and where each cell's starts.
    Texts(Vec<u8>, Vec<usize>),
    /// For each cell, the index of another column's.
    Indexed(Vec<usize>, Box<Column>),
}

fn values<T: ArrowPrimitiveType>(array: &dyn Array) -> &ScalarBuffer<T::Native> {
    array.as_primitive::<T>().values()
}

fn texts<T: AsRef<[u8]>>(cells: impl Iterator<Item = Option<T>>) -> Data {
    let (mut bytes, mut starts) = (Vec::new(), vec![0]);
    for cell in cells {
        bytes.extend_from_slice(cell.as_ref().map_or(&[], AsRef::as_ref));
        starts.push(bytes.len());
    }
    Data::Texts(bytes, starts)
}

/// As text, which is exact for times too.
fn decimals<T: ArrowPrimitiveType<Native: std::fmt::Display>>(
    array: &dyn Array,
    scale: i8,
) -> Data {
    let text = |digits: &T::Native| {
        let digits = digits.to_string();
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
    };
    texts(values::<T>(array).iter().map(|digits| Some(text(digits))))
}

/// Lists as JSON, from which `formats` takes their elements as it does in any other log.
fn lists(cells: impl Iterator<Item = Option<ArrayRef>>, item: &DataType) -> Result<Data, String> {
    Column::decode(&new_empty_array(item), None)?;
    let text = |list: ArrayRef| {
        let items = Column::decode(&list, None)?;
        let item = |index| match items.cell(index) {
            Cell::Empty => "null".into(),
            cell @ Cell::Text(_) if !item.is_nested() => {
                serde_json::Value::from(cell.text()).to_string().into()
            }
            cell => cell.text(),
        };
        Ok(format!(
            "[{}]",
            Vec::from_iter((0..list.len()).map(item)).join(",")
        ))
    };
    let cells: Result<Vec<_>, String> = cells.map(|list| list.map(text).transpose()).collect();
    Ok(texts(cells?.into_iter()))
}

fn times(array: &dyn Array, unit: i64, style: TimeStyle) -> Data {
    let data = array.to_data();
    let (buffer, offset) = (data.buffers()[0].clone(), data.offset());
    let counts = match array.data_type().primitive_width() {
        Some(4) => ScalarBuffer::<i32>::new(buffer, offset, array.len())
            .iter()
            .map(|&count| i64::from(count))
            .collect(),
        _ => ScalarBuffer::new(buffer, offset, array.len()),
    };
    Data::Times(counts, unit, style)
}

fn nanos(unit: &TimeUnit) -> i64 {
    match unit {
        TimeUnit::Second => SECOND,
        TimeUnit::Millisecond => 1_000_000,
        TimeUnit::Microsecond => 1_000,
        TimeUnit::Nanosecond => 1,
    }
}

impl Column {
    /// The error completes a sentence about the column.
    pub fn decode(array: &dyn Array, outer_nulls: Option<NullBuffer>) -> Result<Self, String> {
        use DataType as Type;
        const LOCAL: TimeStyle = TimeStyle::Date { offset: None };
        let data = match array.data_type() {
            Type::Null => Data::Floats(vec![0.0; array.len()].into()),
            Type::Float64 => Data::Floats(values::<types::Float64Type>(array).clone()),
            Type::Float32 => Data::Floats(
                values::<types::Float32Type>(array)
                    .iter()
                    .map(|&single| widen(single))
                    .collect(),
            ),
            Type::Float16 => Data::Floats(
                values::<types::Float16Type>(array)
                    .iter()
                    .map(|half| widen_half(half.to_bits()))
                    .collect(),
            ),
            Type::Boolean => {
                Data::Integers(array.as_boolean().values().iter().map(i64::from).collect())
            }
            Type::Int64 => Data::Integers(values::<types::Int64Type>(array).clone()),
            Type::UInt64
                if values::<types::UInt64Type>(array)
                    .iter()
                    .any(|&whole| whole > i64::MAX as u64) =>
            {
                texts(
                    values::<types::UInt64Type>(array)
                        .iter()
                        .map(|whole| Some(whole.to_string())),
                )
            }
            Type::Timestamp(unit, zone) => times(
                array,
                nanos(unit),
                TimeStyle::Date {
                    offset: zone.as_ref().map(|_| 0),
                },
            ),
            Type::Date32 => times(array, DAY, LOCAL),
            Type::Date64 => times(array, 1_000_000, LOCAL),
            Type::Time32(unit) | Type::Time64(unit) => times(array, nanos(unit), TimeStyle::Clock),
            Type::Duration(unit) => times(array, nanos(unit), TimeStyle::Seconds),
            Type::Decimal32(_, scale) => decimals::<types::Decimal32Type>(array, *scale),
            Type::Decimal64(_, scale) => decimals::<types::Decimal64Type>(array, *scale),
            Type::Decimal128(_, scale) => decimals::<types::Decimal128Type>(array, *scale),
            Type::Decimal256(_, scale) => decimals::<types::Decimal256Type>(array, *scale),
            Type::Utf8 => texts(array.as_string::<i32>().iter()),
            Type::LargeUtf8 => texts(array.as_string::<i64>().iter()),
            Type::Utf8View => texts(array.as_string_view().iter()),
            Type::Binary => texts(array.as_binary::<i32>().iter()),
            Type::LargeBinary => texts(array.as_binary::<i64>().iter()),
            Type::BinaryView => texts(array.as_binary_view().iter()),
            Type::FixedSizeBinary(_) => texts(array.as_fixed_size_binary().iter()),
            Type::Dictionary(..) => {
                let dictionary = array.as_any_dictionary();
                let entries = Self::decode(dictionary.values(), None)?;
                // With no entries, every cell is null.
                let keys = if dictionary.values().is_empty() {
                    Vec::new()
                } else {
                    dictionary.normalized_keys()
                };
                Data::Indexed(keys, Box::new(entries))
            }
            Type::RunEndEncoded(..) => downcast_run_array! {
                array => {
                    let keys = (0..array.len()).map(|row| array.get_physical_index(row));
                    Data::Indexed(keys.collect(), Box::new(Self::decode(array.values(), None)?))
                },
                other => return Err(format!("has the type {other}, which is not read")),
            },
            Type::List(item) => lists(array.as_list::<i32>().iter(), item.data_type())?,
            Type::LargeList(item) => lists(array.as_list::<i64>().iter(), item.data_type())?,
            Type::FixedSizeList(item, _) => {
                lists(array.as_fixed_size_list().iter(), item.data_type())?
            }
            other if other.is_nested() => {
                return Err(NESTED.into());
            }
            _ => downcast_integer_array! {
                array => Data::Integers(array.values().iter().map(|whole| whole.to_i64().unwrap_or_default()).collect()),
                other => return Err(format!("has the type {other}, which is not read")),
            },
        };
        let nulls = NullBuffer::union(outer_nulls.as_ref(), array.logical_nulls().as_ref());
        Ok(Self {
            nulls: nulls.filter(|nulls| nulls.null_count() > 0),
            data,
        })
    }

    /// Evenly spaced whole numbers.
    #[cfg(feature = "parquet")]
    pub fn counting(counts: impl Iterator<Item = i64>) -> Self {
        Self {
            nulls: None,
            data: Data::Integers(counts.collect()),
        }
    }

    /// Makes times exact. They were read to the microsecond, which has room for any year, and
    /// `wrapped` has them to the nanosecond, but for a multiple of 2^64.
    #[cfg(feature = "parquet")]
    pub fn refine(&mut self, wrapped: &Self) {
        if let (Data::Times(coarse, unit, _), Data::Times(exact, 1, _)) =
            (&mut self.data, &wrapped.data)
            && coarse
                .iter()
                .all(|count| count.checked_mul(*unit).is_some())
        {
            (*coarse, *unit) = (exact.clone(), 1);
        }
    }

    #[inline]
    pub fn cell(&self, row: usize) -> Cell<'_> {
        if self.nulls.as_ref().is_some_and(|nulls| nulls.is_null(row)) {
            return Cell::Empty;
        }
        match &self.data {
            Data::Floats(values) => Cell::Float(values[row]),
            Data::Integers(values) => Cell::Integer(values[row]),
            Data::Times(counts, unit, style) => match counts[row].checked_mul(*unit) {
                Some(nanos) => Cell::Nanos(nanos, *style),
                None => Cell::Text(OUT_OF_RANGE),
            },
            Data::Texts(bytes, starts) => Cell::from_text(&bytes[starts[row]..starts[row + 1]]),
            Data::Indexed(keys, entries) => {
                keys.get(row).map_or(Cell::Empty, |&key| entries.cell(key))
            }
        }
    }

    /// Appends the values of `rows`, with NaN for a null, up to the first that is not plain.
    pub(crate) fn plain_values(&self, rows: Range<usize>, out: &mut Vec<f64>) {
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
        if let Some(nulls) = &self.nulls {
            for (value, row) in out[start..].iter_mut().zip(rows) {
                *value = if nulls.is_null(row) { f64::NAN } else { *value };
            }
        }
    }

    /// Appends the times of `rows`, up to the first that is not plain.
    pub(crate) fn plain_times(&self, mut rows: Range<usize>, form: &PlainTime, out: &mut Vec<i64>) {
        if let Some(nulls) = &self.nulls {
            rows.end = rows
                .clone()
                .find(|&row| nulls.is_null(row))
                .unwrap_or(rows.end);
        }
        let mut scaled = |counts: &[i64], unit: i64| {
            let most = (i64::MAX / unit).unsigned_abs();
            out.extend(
                plain_part(counts, |count| count.unsigned_abs() <= most)
                    .iter()
                    .map(|count| count * unit),
            );
        };
        match (&self.data, form) {
            (Data::Times(counts, unit, _), _) => scaled(&counts[rows], *unit),
            (Data::Integers(counts), PlainTime::Number { unit, .. }) => {
                scaled(&counts[rows], unit.nanos())
            }
            (Data::Floats(counts), PlainTime::Number { unit, .. }) => {
                unit.of_floats(&counts[rows], out)
            }
            _ => {}
        }
    }
}

/// The start of `values`, up to the first that fails `test`.
#[inline]
fn plain_part<T: Copy>(values: &[T], test: impl Fn(T) -> bool) -> &[T] {
    // Testing them all is vectorised, and stopping early is not.
    let passes = |chunk: &&[T]| chunk.iter().fold(true, |all, &value| all & test(value));
    let passed: usize = values.chunks(64).take_while(passes).map(<[T]>::len).sum();
    &values[..passed
        + values[passed..]
            .iter()
            .take_while(|&&value| test(value))
            .count()]
}

//! One Arrow array, as cells.

use std::fmt::Display;

use arrow_array::cast::AsArray;
use arrow_array::types::{self, ArrowPrimitiveType};
use arrow_array::{Array, ArrayRef, downcast_integer_array, downcast_run_array, new_empty_array};
use arrow_buffer::{ArrowNativeType, NullBuffer, ScalarBuffer};
use arrow_schema::{DataType, TimeUnit};

use crate::float32::widen_half;
use crate::table::column::{Column, Data, NESTED};
use crate::times::{DAY, SECOND, TimeStyle};

fn values<T: ArrowPrimitiveType>(array: &dyn Array) -> &[T::Native] {
    array.as_primitive::<T>().values()
}

fn texts<'a, T: AsRef<[u8]> + ?Sized + 'a>(cells: &mut dyn Iterator<Item = Option<&'a T>>) -> Data {
    Data::of_texts(cells.map(|cell| cell.map_or(&[][..], AsRef::as_ref)))
}

fn decimals<T: ArrowPrimitiveType<Native: Display>>(array: &dyn Array, scale: i8) -> Data {
    Data::of_decimals(
        &mut values::<T>(array).iter().map(ToString::to_string),
        scale,
    )
}

fn lists(
    cells: &mut dyn Iterator<Item = Option<ArrayRef>>,
    item: &DataType,
) -> Result<Data, String> {
    decode(&new_empty_array(item), None)?;
    let text = |list: Option<ArrayRef>| {
        let Some(list) = list else {
            return Ok(String::new());
        };
        let items = decode(&list, None)?;
        let item = |index| match items.cell(index) {
            inner if item.is_nested() && !inner.is_empty() => inner.text(),
            _ => items.element(index),
        };
        Ok(format!(
            "[{}]",
            Vec::from_iter((0..list.len()).map(item)).join(",")
        ))
    };
    let cells: Result<Vec<_>, String> = cells.map(text).collect();
    Ok(Data::of_texts(cells?.iter()))
}

fn times(array: &dyn Array, unit: i64, style: TimeStyle) -> Data {
    let data = array.to_data();
    let (buffer, offset) = (data.buffers()[0].clone(), data.offset());
    let counts = match array.data_type().primitive_width() {
        Some(4) => ScalarBuffer::<i32>::new(buffer, offset, array.len())
            .iter()
            .map(|&count| i64::from(count))
            .collect(),
        _ => ScalarBuffer::new(buffer, offset, array.len()).to_vec(),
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

/// The error completes a sentence about the column.
pub fn decode(array: &dyn Array, outer_nulls: Option<NullBuffer>) -> Result<Column, String> {
    use DataType as Type;
    const LOCAL: TimeStyle = TimeStyle::Date { offset: None };
    let data = match array.data_type() {
        Type::Null => Data::Floats(vec![0.0; array.len()]),
        Type::Float64 => Data::Floats(values::<types::Float64Type>(array).into()),
        Type::Float32 => Data::of_singles(values::<types::Float32Type>(array)),
        Type::Float16 => {
            let halves = values::<types::Float16Type>(array).iter();
            Data::Floats(halves.map(|half| widen_half(half.to_bits())).collect())
        }
        Type::Boolean => {
            Data::Integers(array.as_boolean().values().iter().map(i64::from).collect())
        }
        Type::UInt64 => Data::of_unsigned(values::<types::UInt64Type>(array)),
        Type::Timestamp(unit, zone) => {
            let offset = zone.as_ref().map(|_| 0);
            times(array, nanos(unit), TimeStyle::Date { offset })
        }
        Type::Date32 => times(array, DAY, LOCAL),
        Type::Date64 => times(array, 1_000_000, LOCAL),
        Type::Time32(unit) | Type::Time64(unit) => times(array, nanos(unit), TimeStyle::Clock),
        Type::Duration(unit) => times(array, nanos(unit), TimeStyle::Seconds),
        Type::Decimal32(_, scale) => decimals::<types::Decimal32Type>(array, *scale),
        Type::Decimal64(_, scale) => decimals::<types::Decimal64Type>(array, *scale),
        Type::Decimal128(_, scale) => decimals::<types::Decimal128Type>(array, *scale),
        Type::Decimal256(_, scale) => decimals::<types::Decimal256Type>(array, *scale),
        Type::Utf8 => texts(&mut array.as_string::<i32>().iter()),
        Type::LargeUtf8 => texts(&mut array.as_string::<i64>().iter()),
        Type::Utf8View => texts(&mut array.as_string_view().iter()),
        Type::Binary => texts(&mut array.as_binary::<i32>().iter()),
        Type::LargeBinary => texts(&mut array.as_binary::<i64>().iter()),
        Type::BinaryView => texts(&mut array.as_binary_view().iter()),
        Type::FixedSizeBinary(_) => texts(&mut array.as_fixed_size_binary().iter()),
        Type::Dictionary(..) => {
            let dictionary = array.as_any_dictionary();
            let entries = decode(dictionary.values(), None)?;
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
                Data::Indexed(keys.collect(), Box::new(decode(array.values(), None)?))
            },
            other => return Err(format!("has the type {other}, which is not read")),
        },
        Type::List(item) => lists(&mut array.as_list::<i32>().iter(), item.data_type())?,
        Type::LargeList(item) => lists(&mut array.as_list::<i64>().iter(), item.data_type())?,
        Type::FixedSizeList(item, _) => {
            lists(&mut array.as_fixed_size_list().iter(), item.data_type())?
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
    let nulls = nulls.filter(|nulls| nulls.null_count() > 0);
    let nulls = nulls.map_or(Vec::new(), |nulls| {
        nulls.iter().map(|is_valid| !is_valid).collect()
    });
    Ok(Column { nulls, data })
}

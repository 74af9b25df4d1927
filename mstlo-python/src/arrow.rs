//! Python's tables as Arrow record batches, which `mstlo-logs` decodes.

use std::sync::Arc;

use arrow_array::{
    ArrayRef, BooleanArray, DurationNanosecondArray, Float32Array, Float64Array, Int64Array,
    LargeStringArray, RecordBatch, RecordBatchIterator, RecordBatchReader,
    TimestampNanosecondArray, UInt64Array,
    ffi_stream::{FFI_ArrowArrayStream, RecordBatchStreamReader},
};
use mstlo_logs::ErrorKind;
use numpy::{Element, IntoPyArray, PyArray1, PyReadonlyArray1};
use pyo3::{prelude::*, types::PyCapsule};

use crate::{
    errors::input_error,
    memory::{append, no_room},
};

/// NumPy's missing time.
const NOT_A_TIME: i64 = i64::MIN;

/// Takes the stream out of what `__arrow_c_stream__` returned.
#[allow(unsafe_code)]
pub fn stream(capsule: &Bound<'_, PyCapsule>) -> PyResult<RecordBatchStreamReader> {
    let pointer = capsule.pointer_checked(Some(c"arrow_array_stream"))?;
    // SAFETY: by Arrow's PyCapsule interface, a capsule of that name points to such a stream.
    // This moves it out, and leaves a released one for the capsule's destructor.
    unsafe { RecordBatchStreamReader::from_raw(pointer.cast::<FFI_ArrowArrayStream>().as_ptr()) }
        .map_err(|error| input_error(format!("cannot read the table: {error}")))
}

/// A NumPy column, or the one column of a stream, as doubles with NaN for nulls, and whether an
/// integer was rounded.
#[pyfunction]
pub fn to_numbers<'py>(column: &Bound<'py, PyAny>) -> PyResult<(Bound<'py, PyArray1<f64>>, bool)> {
    let (mut all, mut rounded) = (Vec::new(), false);
    let mut decode = |array: &ArrayRef| {
        let (values, lossy) =
            mstlo_logs::arrow::numbers(array).map_err(|error| match error.kind() {
                ErrorKind::Io(std::io::ErrorKind::OutOfMemory) => no_room(array.len()),
                _ => input_error(error),
            })?;
        rounded |= lossy;
        if all.is_empty() {
            all = values;
            return Ok(());
        }
        append(&mut all, &values)
    };
    match column.cast::<PyCapsule>() {
        Ok(capsule) => {
            stream(capsule)?.try_for_each(|batch| decode(batch.map_err(input_error)?.column(0)))?
        }
        Err(_) => decode(&column.extract::<NumpyColumn<'_>>()?.to_array()?)?,
    }
    Ok((all.into_pyarray(column.py()), rounded))
}

/// A column of a table that has no stream of its own. See `mstlo._values.to_cells`.
#[derive(FromPyObject)]
pub enum NumpyColumn<'py> {
    Signed(PyReadonlyArray1<'py, i64>),
    Unsigned(PyReadonlyArray1<'py, u64>),
    /// Floats, and whether their NaN stands for a null.
    Doubles(PyReadonlyArray1<'py, f64>, bool),
    Singles(PyReadonlyArray1<'py, f32>, bool),
    /// As bytes, since NumPy takes any but 0 for true, and a Rust `bool` may be only 0 or 1.
    Booleans(PyReadonlyArray1<'py, u8>),
    /// Nanoseconds, and "timedelta", "datetime", or "UTC" for dates that had a zone.
    Times(PyReadonlyArray1<'py, i64>, String),
    Texts(Vec<Option<String>>),
}

impl NumpyColumn<'_> {
    fn to_array(&self) -> PyResult<ArrayRef> {
        fn copied<T: Element + Copy>(values: &PyReadonlyArray1<'_, T>) -> PyResult<Vec<T>> {
            let mut copy = Vec::new();
            append(&mut copy, values.as_slice()?).map(|()| copy)
        }
        fn cells<T: Element + Copy, A: FromIterator<Option<T>>>(
            values: &PyReadonlyArray1<'_, T>,
            is_missing: impl Fn(T) -> bool,
        ) -> A {
            let cell = |&value: &T| (!is_missing(value)).then_some(value);
            values.as_array().iter().map(cell).collect()
        }
        Ok(match self {
            Self::Doubles(x, nulls) => Arc::<Float64Array>::new(cells(x, |x| *nulls && x.is_nan())),
            Self::Singles(x, nulls) => Arc::<Float32Array>::new(cells(x, |x| *nulls && x.is_nan())),
            Self::Signed(x) => Arc::new(Int64Array::from(copied(x)?)),
            Self::Unsigned(x) => Arc::new(UInt64Array::from(copied(x)?)),
            Self::Booleans(x) => {
                let truths = x.as_array().into_iter().map(|&byte| Some(byte != 0));
                Arc::new(BooleanArray::from_iter(truths))
            }
            Self::Times(x, kind) if kind == "timedelta" => {
                Arc::<DurationNanosecondArray>::new(cells(x, |time| time == NOT_A_TIME))
            }
            Self::Times(x, kind) => {
                let dates: TimestampNanosecondArray = cells(x, |time| time == NOT_A_TIME);
                Arc::new(dates.with_timezone_opt((kind == "UTC").then_some("UTC")))
            }
            Self::Texts(texts) => Arc::new(LargeStringArray::from_iter(texts)),
        })
    }
}

/// One batch of these columns.
pub fn table(
    columns: &[(String, NumpyColumn<'_>)],
) -> PyResult<impl RecordBatchReader + Send + use<>> {
    let arrays = columns.iter().map(|(name, x)| Ok((name, x.to_array()?)));
    let arrays: Vec<_> = arrays.collect::<PyResult<_>>()?;
    let batch = RecordBatch::try_from_iter(arrays).map_err(input_error)?;
    let schema = batch.schema();
    Ok(RecordBatchIterator::new([Ok(batch)], schema))
}

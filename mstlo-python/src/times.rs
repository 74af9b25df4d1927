//! Python's times and durations as nanoseconds.

use std::num::NonZero;

use mstlo_runtime::{Time, columns::extend_nanos};
use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1};
use pyo3::{
    prelude::*,
    types::{PyFloat, PyInt, PyString},
};

use crate::{
    errors::{input_error, option_error, shown},
    memory::with_room,
    numbers::number,
};

/// A timestamp: seconds, a datetime or a timedelta.
#[inline]
pub fn instant(time: &Bound<'_, PyAny>) -> PyResult<Time> {
    let converted = match time.cast_exact::<PyFloat>() {
        Ok(seconds) => Time::from_secs_f64(seconds.value()),
        Err(_) => other_instant(time)?,
    };
    converted.ok_or_else(|| {
        input_error(format!(
            "the timestamp {} is not a datetime, a timedelta, or a number of seconds \
             within 292 years of zero",
            shown(time)
        ))
    })
}

fn other_instant(time: &Bound<'_, PyAny>) -> PyResult<Option<Time>> {
    // NumPy's datetimes convert to floats too, but not to seconds, so they are tried first.
    if !time.is_instance_of::<PyFloat>() && !time.is_instance_of::<PyInt>() {
        static TO_NANOS: pyo3::sync::PyOnceLock<Py<PyAny>> = pyo3::sync::PyOnceLock::new();
        let to_nanos = TO_NANOS.import(time.py(), "mstlo._values", "to_nanos")?;
        if let Some(nanos) = to_nanos.call1((time,))?.extract()? {
            return Ok(Some(Time::from_nanos(nanos)));
        }
    }
    Ok(number(time, || "the time".into())?.and_then(Time::from_secs_f64))
}

/// A length of time in nanoseconds, never negative: seconds, a timedelta, or text such as `10ms`.
#[pyfunction(name = "duration_to_nanos")]
pub fn duration(argument: &str, value: &Bound<'_, PyAny>) -> PyResult<i64> {
    let nanos = match value.cast::<PyString>() {
        Ok(text) => mstlo_spec::parse_duration(text.to_str()?).ok(),
        Err(_) => other_instant(value).ok().flatten().map(Time::as_nanos),
    };
    nanos.filter(|&nanos| nanos >= 0).ok_or_else(|| {
        option_error(format!(
            "{argument} must be seconds, a timedelta or text such as '10ms', \
             from 0 to 292 years, not {}",
            shown(value)
        ))
    })
}

/// A period as nanoseconds.
#[pyfunction]
pub fn period_to_nanos(period: &Bound<'_, PyAny>) -> PyResult<i64> {
    match duration("period", period)? {
        0 => Err(option_error("period must be at least 1 ns")),
        nanos => Ok(nanos),
    }
}

/// Whether a time column's name states a unit other than seconds.
#[pyfunction]
pub fn states_other_unit(name: &str) -> bool {
    mstlo_logs::unit_in_time_name(name).is_some_and(|nanos| nanos != mstlo_logs::SECOND)
}

/// Converts seconds, and stops before the first that is NaN or too large.
#[pyfunction]
pub fn seconds_to_nanos<'py>(
    seconds: PyReadonlyArray1<'py, f64>,
) -> PyResult<Bound<'py, PyArray1<i64>>> {
    let (py, seconds) = (seconds.py(), seconds.as_slice()?);
    let mut nanos = with_room(seconds.len())?;
    py.detach(|| extend_nanos(&mut nanos, seconds));
    Ok(nanos.into_pyarray(py))
}

/// Converts counts of `unit` nanoseconds, and stops before the first that is too large or `NaT`.
#[pyfunction]
pub fn counts_to_nanos<'py>(
    counts: PyReadonlyArray1<'py, i64>,
    unit: NonZero<u32>,
) -> PyResult<Bound<'py, PyArray1<i64>>> {
    let (py, counts) = (counts.py(), counts.as_slice()?);
    let mut nanos = with_room(counts.len())?;
    mstlo_logs::counts_to_nanos(counts, unit.get().into(), &mut nanos);
    Ok(nanos.into_pyarray(py))
}

/// The floats that `Monitor` reports for these times.
#[pyfunction]
pub fn nanos_to_seconds<'py>(
    nanos: PyReadonlyArray1<'py, i64>,
) -> PyResult<Bound<'py, PyArray1<f64>>> {
    let times = nanos.as_array();
    let mut seconds = with_room(times.len())?;
    seconds.extend(times.iter().map(|&it| Time::from_nanos(it).as_secs_f64()));
    Ok(seconds.into_pyarray(nanos.py()))
}

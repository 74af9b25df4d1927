//! Python's numbers as doubles.

use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1};
use pyo3::{
    prelude::*,
    sync::PyOnceLock,
    types::{PyFloat, PyInt, PyType},
};

use crate::memory::with_room;

/// Up to this magnitude, every integer is a double.
const EXACT: u64 = 1 << f64::MANTISSA_DIGITS;

/// One number, by the rules for a column's; `None` if it is no number.
/// `label` names it in a warning.
#[inline]
pub fn number(value: &Bound<'_, PyAny>, label: impl FnOnce() -> String) -> PyResult<Option<f64>> {
    match value.cast::<PyFloat>() {
        Ok(float) => Ok(Some(float.value())),
        Err(_) => other_number(value, label),
    }
}

fn other_number(value: &Bound<'_, PyAny>, label: impl FnOnce() -> String) -> PyResult<Option<f64>> {
    static SINGLE: PyOnceLock<Py<PyType>> = PyOnceLock::new();
    static TO_FLOAT: PyOnceLock<Py<PyAny>> = PyOnceLock::new();
    let py = value.py();
    if value.is_instance_of::<PyInt>() {
        if let Ok(whole) = value.extract::<i64>()
            && whole.unsigned_abs() <= EXACT
        {
            return Ok(Some(whole as f64));
        }
    } else if value.is_exact_instance(SINGLE.import(py, "numpy", "float32")?) {
        return Ok(Some(mstlo_logs::widen(value.extract()?)));
    }
    let to_float = TO_FLOAT.import(py, "mstlo._values", "to_float")?;
    to_float.call1((value, label()))?.extract()
}

/// The doubles that these float32 values stand for.
#[pyfunction]
pub fn widen<'py>(singles: PyReadonlyArray1<'py, f32>) -> PyResult<Bound<'py, PyArray1<f64>>> {
    let (py, singles) = (singles.py(), singles.as_slice()?);
    let mut doubles = with_room(singles.len())?;
    py.detach(|| {
        doubles.resize(singles.len(), 0.0);
        mstlo_logs::widen_all(singles, &mut doubles);
    });
    Ok(doubles.into_pyarray(py))
}

/// The double that the float16 with these bits stands for.
#[pyfunction]
pub fn widen_half(bits: u16) -> f64 {
    mstlo_logs::widen_half(bits)
}

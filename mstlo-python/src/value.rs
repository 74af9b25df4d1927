//! The value of a verdict, under any semantics.

use std::fmt;

use mstlo_runtime::{RobustnessInterval, SemanticsKind};
use numpy::{IntoPyArray, PyArrayMethods};
use pyo3::{IntoPyObjectExt, prelude::*};

use crate::memory::with_room;

#[derive(Clone, Copy, PartialEq)]
pub enum Value {
    Robustness(f64),
    Boolean(bool),
    Interval(RobustnessInterval),
}

impl From<f64> for Value {
    fn from(value: f64) -> Self {
        Self::Robustness(value)
    }
}

impl From<bool> for Value {
    fn from(value: bool) -> Self {
        Self::Boolean(value)
    }
}

impl From<RobustnessInterval> for Value {
    fn from(value: RobustnessInterval) -> Self {
        Self::Interval(value)
    }
}

impl<'py> IntoPyObject<'py> for Value {
    type Target = PyAny;
    type Output = Bound<'py, PyAny>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        match self {
            Self::Robustness(value) => value.into_bound_py_any(py),
            Self::Boolean(value) => value.into_bound_py_any(py),
            Self::Interval(value) => (value.lower, value.upper).into_bound_py_any(py),
        }
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Robustness(value) => value.fmt(f),
            Self::Boolean(value) => value.fmt(f),
            Self::Interval(value) => value.fmt(f),
        }
    }
}

/// `count` values as NumPy floats or Booleans, or for RoSI as `(count, 2)` floats.
pub fn to_array(
    py: Python<'_>,
    semantics: SemanticsKind,
    count: usize,
    values: impl Iterator<Item = Value>,
) -> PyResult<Bound<'_, PyAny>> {
    let width = match semantics {
        SemanticsKind::DelayedQuantitative => 1,
        SemanticsKind::Rosi => 2,
        SemanticsKind::DelayedQualitative | SemanticsKind::EagerQualitative => {
            let mut booleans = with_room(count)?;
            booleans.extend(values.map(|value| value == Value::Boolean(true)));
            return Ok(booleans.into_pyarray(py).into_any());
        }
    };
    let mut floats = with_room(count * width)?;
    for value in values {
        match value {
            Value::Robustness(value) => floats.push(value),
            Value::Interval(interval) => floats.extend([interval.lower, interval.upper]),
            Value::Boolean(_) => unreachable!("these semantics report no Booleans"),
        }
    }
    let array = floats.into_pyarray(py);
    Ok(match width {
        1 => array.into_any(),
        _ => array.reshape([count, width])?.into_any(),
    })
}

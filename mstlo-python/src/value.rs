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

impl Value {
    /// The lower of two values of one semantics.
    pub fn min(self, other: Self) -> Self {
        match (self, other) {
            (Self::Robustness(a), Self::Robustness(b)) => Self::Robustness(a.min(b)),
            (Self::Boolean(a), Self::Boolean(b)) => Self::Boolean(a && b),
            (Self::Interval(a), Self::Interval(b)) => Self::Interval(RobustnessInterval {
                lower: a.lower.min(b.lower),
                upper: a.upper.min(b.upper),
            }),
            _ => unreachable!("a monitor has one semantics"),
        }
    }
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

/// Values as NumPy floats or Booleans, or for RoSI as `(count, 2)` floats.
pub fn to_array(
    py: Python<'_>,
    semantics: SemanticsKind,
    values: impl ExactSizeIterator<Item = Value>,
) -> PyResult<Bound<'_, PyAny>> {
    let count = values.len();
    if let SemanticsKind::DelayedQualitative | SemanticsKind::EagerQualitative = semantics {
        let mut booleans = with_room(count)?;
        booleans.extend(values.map(|value| value == Value::Boolean(true)));
        return Ok(booleans.into_pyarray(py).into_any());
    }
    let ends = values.map(|value| match value {
        Value::Robustness(value) => [value; 2],
        Value::Interval(interval) => [interval.lower, interval.upper],
        Value::Boolean(_) => unreachable!("these semantics report no Booleans"),
    });
    if semantics == SemanticsKind::Rosi {
        let mut floats = with_room(2 * count)?;
        floats.extend(ends.flatten());
        return Ok(floats.into_pyarray(py).reshape([count, 2])?.into_any());
    }
    let mut floats = with_room(count)?;
    floats.extend(ends.map(|[value, _]| value));
    Ok(floats.into_pyarray(py).into_any())
}

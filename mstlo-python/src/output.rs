//! What one update of a `Monitor` reports.

use std::{fmt, sync::Arc};

use mstlo_runtime::{RobustnessInterval, Time, Verdict};
use pyo3::{
    IntoPyObjectExt,
    prelude::*,
    types::{PyDict, PyList, PyString},
};
use smallvec::SmallVec;

use crate::errors::{no_such, option_error};

/// The value of a verdict, under any semantics.
#[derive(Clone, Copy)]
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

/// Most updates report one verdict, which needs no allocation.
pub type Verdicts = SmallVec<[Verdict<Value>; 1]>;

/// What an update was given.
#[derive(Default)]
pub struct Given {
    pub time: Option<Time>,
    pub sample: Option<(Py<PyString>, f64)>,
}

/// The verdicts of one update. It stays valid after later updates.
///
/// It prints one verdict a line, or `No verdicts available`.
#[pyclass(module = "mstlo")]
pub struct MonitorOutput {
    pub verdicts: Verdicts,
    pub properties: Arc<[String]>,
    pub given: Given,
    pub frontier_moved: bool,
}

impl MonitorOutput {
    pub fn empty(properties: &Arc<[String]>) -> Self {
        Self {
            verdicts: Verdicts::new(),
            properties: properties.clone(),
            given: Given::default(),
            frontier_moved: false,
        }
    }
}

#[pymethods]
impl MonitorOutput {
    /// The verdicts as `(seconds, value)`, in time order.
    ///
    /// A value is a float, a bool or `(lower, upper)`, by semantics. `property` picks one of a
    /// spec's properties, and is needed if there are several.
    #[pyo3(signature = (property=None))]
    fn verdicts<'py>(
        &self,
        py: Python<'py>,
        property: Option<&str>,
    ) -> PyResult<Bound<'py, PyList>> {
        let Some(name) = property else {
            return match &*self.properties {
                [first, _, ..] => Err(option_error(format!(
                    "the spec has {} properties: name one, as in verdicts('{first}'), \
                     or call by_property()",
                    self.properties.len()
                ))),
                _ => PyList::new(py, self.verdicts.iter().map(pair)),
            };
        };
        let Some(index) = self.properties.iter().position(|known| known == name) else {
            let message = no_such(py, "property", name, &self.properties)?;
            return Err(option_error(message));
        };
        let own = self.verdicts.iter().filter(|v| v.property == index);
        PyList::new(py, own.map(pair).collect::<Vec<_>>())
    }

    /// The verdicts of every property, by its name.
    fn by_property<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let mut lists = vec![Vec::new(); self.properties.len()];
        for verdict in &self.verdicts {
            lists[verdict.property].push(pair(verdict));
        }
        pyo3::types::IntoPyDict::into_py_dict(self.properties.iter().zip(lists), py)
    }

    /// The signal of the last sample given; None if no single sample was.
    #[getter]
    fn input_signal(&self) -> Option<&Py<PyString>> {
        self.given.sample.as_ref().map(|(signal, _)| signal)
    }

    /// The value of the last sample given; None if no single sample was.
    #[getter]
    fn input_value(&self) -> Option<f64> {
        self.given.sample.as_ref().map(|&(_, value)| value)
    }

    /// The last time given, in seconds; None if none was.
    #[getter]
    fn input_timestamp(&self) -> Option<f64> {
        self.given.time.map(Time::as_secs_f64)
    }

    /// Whether there is a verdict.
    fn has_verdicts(&self) -> bool {
        !self.verdicts.is_empty()
    }

    /// How many verdicts there are.
    fn total_raw_outputs(&self) -> usize {
        self.verdicts.len()
    }

    /// Whether nothing was evaluated, as when a sample waits for other signals.
    fn is_pending(&self) -> bool {
        !self.frontier_moved && self.verdicts.is_empty()
    }

    /// The input, and under `evaluations` one entry with all verdicts, or none if pending.
    ///
    /// With several properties, each verdict also has the key `property`.
    fn to_dict<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let with_input = |prefix: &str| -> PyResult<_> {
            let dict = PyDict::new(py);
            dict.set_item(format!("{prefix}_signal"), self.input_signal())?;
            dict.set_item(format!("{prefix}_timestamp"), self.input_timestamp())?;
            dict.set_item(format!("{prefix}_value"), self.input_value())?;
            Ok(dict)
        };
        let outputs = PyList::empty(py);
        for verdict in &self.verdicts {
            let output = PyDict::new(py);
            if self.properties.len() > 1 {
                output.set_item("property", &self.properties[verdict.property])?;
            }
            output.set_item("timestamp", verdict.time.as_secs_f64())?;
            output.set_item("value", verdict.value)?;
            outputs.append(output)?;
        }
        let evaluation = with_input("sync_step")?;
        evaluation.set_item("outputs", outputs)?;
        let evaluations = Vec::from_iter((!self.is_pending()).then_some(evaluation));
        let dict = with_input("input")?;
        dict.set_item("evaluations", evaluations)?;
        Ok(dict)
    }

    /// Another name for `verdicts`.
    fn finalize<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyList>> {
        self.verdicts(py, None)
    }

    /// Another name for `has_verdicts`.
    fn has_outputs(&self) -> bool {
        self.has_verdicts()
    }

    /// Another name for `total_raw_outputs`.
    fn total_outputs(&self) -> usize {
        self.total_raw_outputs()
    }

    /// Another name for `is_pending`.
    fn is_empty(&self) -> bool {
        self.is_pending()
    }

    fn __str__(&self) -> String {
        if self.verdicts.is_empty() {
            return "No verdicts available".into();
        }
        let line = |verdict: &Verdict<Value>| {
            let text = format!("t={}: {}", verdict.time, verdict.value);
            match self.properties.len() {
                1 => text,
                _ => format!("{} {text}", self.properties[verdict.property]),
            }
        };
        Vec::from_iter(self.verdicts.iter().map(line)).join("\n")
    }

    fn __repr__(&self, py: Python<'_>) -> PyResult<String> {
        Ok(match self.properties.len() {
            1 => format!("MonitorOutput({})", self.verdicts(py, None)?),
            _ => format!("MonitorOutput({})", self.by_property(py)?),
        })
    }
}

fn pair(verdict: &Verdict<Value>) -> (f64, Value) {
    (verdict.time.as_secs_f64(), verdict.value)
}

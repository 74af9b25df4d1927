//! `mstlo.Variables`.

use pyo3::{
    prelude::*,
    types::{IntoPyDict, PyDict, PyType},
};

use crate::{
    arguments::{Real, named_numbers},
    errors::option_error,
};

/// The values of `$variables`, named without the `$`.
///
/// Monitors share it: a new value counts from each monitor's next row on.
#[pyclass(module = "mstlo", frozen)]
#[derive(Default)]
pub struct Variables(pub mstlo_runtime::monitor::Variables);

#[pymethods]
impl Variables {
    #[new]
    #[pyo3(signature = (values=None, /, **named))]
    pub fn new(
        values: Option<&Bound<'_, PyAny>>,
        named: Option<&Bound<'_, PyDict>>,
    ) -> PyResult<Self> {
        let variables = Self::default();
        for mapping in values.into_iter().chain(named.map(Bound::as_any)) {
            for (name, value) in
                named_numbers("variables", mapping, |_, x| Ok(x.extract::<Real>()?.0))?
            {
                variables.set(&name, Real(value))?;
            }
        }
        Ok(variables)
    }

    /// Sets a variable.
    fn set(&self, name: &str, value: Real) -> PyResult<()> {
        let Real(value) = value;
        if value.is_nan() {
            return Err(option_error(format!("`${name}` cannot be NaN")));
        }
        self.0.set(name, value);
        Ok(())
    }

    /// A variable's value, or None.
    fn get(&self, name: &str) -> Option<f64> {
        self.0.get(name)
    }

    /// Whether a variable is set.
    fn contains(&self, name: &str) -> bool {
        self.0.contains(name)
    }

    /// The names of the variables that are set, sorted.
    fn names(&self) -> Vec<String> {
        self.0.names()
    }

    /// Unsets a variable, and returns its value or None.
    fn remove(&self, name: &str) -> Option<f64> {
        self.0.remove(name)
    }

    /// Unsets every variable.
    fn clear(&self) {
        self.0.clear();
    }

    /// A copy of the values.
    fn to_dict<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let entry = |name: String| self.0.get(&name).map(|value| (name, value));
        self.names().into_iter().filter_map(entry).into_py_dict(py)
    }

    fn __contains__(&self, name: &str) -> bool {
        self.contains(name)
    }

    fn __repr__(&self, py: Python<'_>) -> PyResult<String> {
        Ok(format!("Variables({})", self.to_dict(py)?))
    }

    fn __reduce__<'py>(
        &self,
        py: Python<'py>,
    ) -> PyResult<(Bound<'py, PyType>, (Bound<'py, PyDict>,))> {
        Ok((py.get_type::<Self>(), (self.to_dict(py)?,)))
    }
}

//! Formulas and specs pickle as text, with a version.
//!
//! Stored pickles name `mstlo._native.restore` and its arguments, so neither may change.

use pyo3::{IntoPyObjectExt, prelude::*};

use crate::{errors::parse_error, formula::Formula, spec::Spec};

/// Raise it when some text changes its meaning, and keep reading the older ones.
const VERSION: u32 = 1;

pub const FORMULA: &str = "formula";
pub const SPEC: &str = "spec";

/// What `__reduce__` returns.
pub type Reduced<'py> = (Bound<'py, PyAny>, (&'static str, u32, String));

pub fn reduce<'py>(py: Python<'py>, kind: &'static str, text: &str) -> PyResult<Reduced<'py>> {
    let restore = py.import("mstlo._native")?.getattr("restore")?;
    Ok((restore, (kind, VERSION, text.to_owned())))
}

/// Unpickles a formula or a spec.
#[pyfunction]
pub fn restore(py: Python<'_>, kind: &str, version: u32, text: &str) -> PyResult<Py<PyAny>> {
    match (kind, version) {
        (FORMULA, VERSION) => Formula::new(text)?.into_py_any(py),
        (SPEC, VERSION) => Spec::new(text)?.into_py_any(py),
        _ => Err(parse_error(format!(
            "this pickle holds a {kind} of version {version}, but this mstlo reads version \
             {VERSION}; install a newer mstlo"
        ))),
    }
}

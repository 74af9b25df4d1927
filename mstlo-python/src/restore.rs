//! Opens what `pickle` wrote.

use pyo3::{IntoPyObjectExt, prelude::*};

use crate::{
    errors::parse_error,
    formula::Formula,
    pickle::{FORMULA, SPEC, VERSION},
    spec::Spec,
};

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

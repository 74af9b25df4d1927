//! Formulas and specs pickle as text, with a version.
//!
//! Stored pickles name `mstlo._native.restore` and its arguments, so neither may change.

use pyo3::prelude::*;

/// Raise it when some text changes its meaning, and keep reading the older ones.
pub const VERSION: u32 = 1;

pub const FORMULA: &str = "formula";
pub const SPEC: &str = "spec";

/// What `__reduce__` returns.
pub type Reduced<'py> = (Bound<'py, PyAny>, (&'static str, u32, String));

pub fn reduce<'py>(py: Python<'py>, kind: &'static str, text: &str) -> PyResult<Reduced<'py>> {
    let restore = py.import("mstlo._native")?.getattr("restore")?;
    Ok((restore, (kind, VERSION, text.to_owned())))
}

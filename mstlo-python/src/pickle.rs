//! Formulas and specs pickle as text, with a version.
//!
//! Stored pickles name `mstlo._native.restore` and its arguments, so these may only be added to.

use pyo3::{prelude::*, types::PyTuple};

/// Raise it when some text changes its meaning, and keep reading the older ones.
pub const VERSION: u32 = 1;

pub const FORMULA: &str = "formula";
pub const SPEC: &str = "spec";

/// What `__reduce__` returns.
pub type Reduced<'py> = (Bound<'py, PyAny>, Bound<'py, PyTuple>);

/// `only` has the patterns of each call of `Spec.only`.
pub fn reduce<'py>(
    py: Python<'py>,
    kind: &str,
    text: &str,
    only: &[Vec<String>],
) -> PyResult<Reduced<'py>> {
    let restore = py.import("mstlo._native")?.getattr("restore")?;
    let arguments = (kind, VERSION, text, only).into_pyobject(py)?;
    Ok((
        restore,
        arguments.get_slice(0, 3 + usize::from(!only.is_empty())),
    ))
}

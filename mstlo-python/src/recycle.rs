//! Reuses the outputs that Python has let go of, as CPython's `zip` reuses its tuples.
//! Making and freeing one costs more than evaluating a small formula.

use pyo3::{ffi, prelude::*};

use crate::output::MonitorOutput;

/// The last two outputs. In `output = monitor.update(…)`, the newer is still held during the call.
#[derive(Default)]
pub struct Recycler {
    outputs: [Option<Py<MonitorOutput>>; 2],
    turn: usize,
}

impl Recycler {
    /// An output that nothing else refers to: an earlier one, or else a `new` one.
    #[inline]
    pub fn next<'py>(
        &mut self,
        py: Python<'py>,
        new: impl FnOnce() -> MonitorOutput,
    ) -> PyResult<&Bound<'py, MonitorOutput>> {
        self.turn ^= 1;
        let slot = &mut self.outputs[self.turn & 1];
        let output = match slot.take() {
            Some(output) if is_only_reference(output.bind(py)) => output,
            _ => Py::new(py, new())?,
        };
        Ok(slot.insert(output).bind(py))
    }
}

#[inline]
#[allow(unsafe_code)]
fn is_only_reference(output: &Bound<'_, MonitorOutput>) -> bool {
    // SAFETY: a `Bound` points to a live object, and proves that this thread holds the GIL.
    unsafe { ffi::Py_REFCNT(output.as_ptr()) == 1 }
}

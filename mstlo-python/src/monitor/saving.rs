//! The bytes of a saved `mstlo.Monitor`, around those of its `StlMonitor`.

use std::sync::{Arc, Mutex};

use mstlo_runtime::monitor::{Algorithm, Description, FormKind};
use pyo3::{
    prelude::*,
    types::{IntoPyDict, PyBytes},
};

use super::{Any, Monitor, State, horizon_in_seconds};
use crate::{
    errors::state_error,
    formula::Formula,
    output::{OutputShape, Reports},
    recycle::Recycler,
    signals::Signals,
    spec::{FormulaOrSpec, Spec},
    stream::{self, Start},
    variables::Variables,
};

const KIND: &str = "Monitor";
const REPORTS_OPEN: &str = "reports_open";

impl Monitor {
    pub(super) fn to_bytes<'py>(&self, py: Python<'py>) -> PyResult<Any<'py>> {
        let state = self.lock().stream.save();
        let state = PyBytes::new(py, &state.map_err(state_error)?);
        let header = [(REPORTS_OPEN, self.reports_open)].into_py_dict(py)?;
        (py.import("mstlo._saved")?).call_method1("pack", (KIND, header, state))
    }

    pub(super) fn from_bytes(data: &Any<'_>) -> PyResult<Self> {
        let py = data.py();
        let unpacked = (py.import("mstlo._saved")?).call_method1("unpack", (KIND, data))?;
        let (header, state): (Any<'_>, Bound<'_, PyBytes>) = unpacked.extract()?;
        let saved = Description::of(state.as_bytes()).map_err(state_error)?;
        let reports = match saved.form {
            FormKind::Rows => Reports::Rows,
            FormKind::Spans => Reports::Spans,
            FormKind::Alarms => Reports::Alarms,
        };
        let stream = stream::build(Start::Saved(state.as_bytes()), saved.semantics, reports)?;
        let subject = match saved.spec.formula() {
            Some(formula) => FormulaOrSpec::Formula(Py::new(py, Formula::from(formula))?),
            None => {
                let spec = Spec::from(saved.spec.parse().map_err(state_error)?);
                FormulaOrSpec::Spec(Py::new(py, spec)?)
            }
        };
        let dag = subject.spec().lower(&saved.choices.options);
        let (dag, outputs) = (dag.map_err(state_error)?, Recycler::default());
        Ok(Self {
            variables: Py::new(py, Variables(stream.variables()))?,
            state: Mutex::new(State { stream, outputs }),
            reports_open: header.get_item(REPORTS_OPEN)?.extract()?,
            shape: Arc::new(OutputShape::new(py, &dag, saved.semantics, reports)),
            signals: Signals::new(py, &dag, saved.choices.ignores_unknown_signals)?,
            horizon: horizon_in_seconds(&dag),
            subject,
            algorithm: Algorithm::Incremental,
            strategy: saved.choices.strategy,
        })
    }
}

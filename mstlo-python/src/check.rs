//! The `mstlo` command, and its `check` as `mstlo.check` and `check_logs` call it.

use std::{ffi::OsString, path::PathBuf, sync::Arc};

use mstlo_check::{Check, Spec};
use mstlo_cli::CheckOptions;
use pyo3::{exceptions::PyOSError, prelude::*};

use crate::{
    errors::{input_error, refused_spec},
    findings,
    interrupt::Interrupt,
    sources::{GivenLog, inputs, options},
    spec::FormulaOrSpec,
};

/// Runs a command line, and gives its exit status.
#[pyfunction]
pub fn run_command(py: Python<'_>, words: Vec<OsString>) -> u8 {
    py.detach(|| mstlo_cli::main(words))
}

/// A spec with the options of `mstlo check`.
#[pyclass(module = "mstlo._native", frozen)]
pub struct Checker(Check);

#[pymethods]
impl Checker {
    #[new]
    #[pyo3(signature = (
        spec, words, *, keep_rows=false, missing=None, ignore_time=false, every_row=false,
        on_alarm=None,
    ))]
    fn new(
        spec: FormulaOrSpec,
        words: Vec<String>,
        keep_rows: bool,
        missing: Option<&str>,
        ignore_time: bool,
        every_row: bool,
        on_alarm: Option<Py<PyAny>>,
    ) -> PyResult<Self> {
        let CheckOptions {
            spec: completion,
            mut check,
            ..
        } = options(&words)?;
        check.keep_rows = keep_rows;
        check.log.refuse_empty = missing == Some("error");
        check.log.na_is_empty = missing.is_some();
        check.log.ignore_time = ignore_time;
        check.unbounded_everywhere = every_row;
        if let Some(listener) = on_alarm {
            check.on_alarm = Some(Arc::new(move |line| {
                Python::try_attach(|py| {
                    if let Err(error) = listener.call1(py, (line,)) {
                        error.write_unraisable(py, None);
                    }
                });
            }));
        }
        let spec = Spec::new(&spec.spec(), &completion).map_err(refused_spec)?;
        Ok(Self(Check::new(spec, check).map_err(refused_spec)?))
    }

    /// Checks logs. One that is at fault is in the results.
    fn check(&self, py: Python<'_>, sources: Vec<(String, GivenLog<'_>)>) -> PyResult<Results> {
        let inputs = inputs(sources)?;
        let results = Interrupt::detach(py, |i| self.0.logs(inputs, &|| i.poll()))?;
        results.map(Results).map_err(input_error)
    }
}

/// What became of some logs.
#[pyclass(module = "mstlo._native", frozen)]
pub struct Results(mstlo_check::Results);

#[pymethods]
impl Results {
    #[getter]
    fn exit_code(&self) -> u8 {
        self.0.status().exit_code()
    }

    #[getter]
    fn status(&self) -> &'static str {
        self.0.status().name()
    }

    fn messages(&self) -> Vec<String> {
        self.0.messages()
    }

    fn text(&self) -> String {
        self.0.text()
    }

    fn json(&self) -> String {
        self.0.json()
    }

    fn junit(&self) -> String {
        self.0.junit()
    }

    fn logs(&self) -> Vec<findings::LogFindings> {
        self.0.logs().iter().map(Into::into).collect()
    }

    fn write_report(&self, py: Python<'_>, path: PathBuf) -> PyResult<()> {
        py.detach(|| mstlo_cli::write_report(&self.0, &path))
            .map_err(|error| PyOSError::new_err(format!("{error:#}")))
    }
}

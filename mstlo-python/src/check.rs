//! The `mstlo` command, and its `check` as `mstlo.check` and `check_logs` call it.

use std::{ffi::OsString, path::PathBuf, sync::Arc};

use mstlo_check::{Check, Level, Spec, Tuning};
use mstlo_logs::Error;
use pyo3::{exceptions::PyOSError, prelude::*};

use crate::{
    errors::{input_error, log_error, option_error, refused_spec},
    findings,
    hints::{in_python, keyword, worded},
    interrupt::Interrupt,
    signals::Signals,
    sources::{GivenLog, GivenLogs, file_input, inputs, options},
    spec::{self, FormulaOrSpec},
};

/// Runs a command line, and gives its exit status.
#[pyfunction]
pub fn run_command(py: Python<'_>, words: Vec<OsString>) -> u8 {
    py.detach(|| mstlo_cli::main(words))
}

/// The codes of the warnings and notes.
#[pyfunction]
pub fn allowable_codes() -> Vec<&'static str> {
    let codes = mstlo_check::codes().into_iter();
    Vec::from_iter(codes.filter_map(|code| (code.level != Level::Error).then_some(code.name)))
}

/// The logs under a folder, as the command finds them.
#[pyfunction]
pub fn logs_under(folder: PathBuf) -> PyResult<Vec<PathBuf>> {
    mstlo_cli::logs_under(&[folder]).map_err(option_error)
}

/// The JSON of `mstlo tune`, and its messages, each with its code first.
#[pyfunction]
pub fn tune(
    py: Python<'_>,
    spec: FormulaOrSpec,
    sources: GivenLogs<'_>,
    words: Vec<String>,
    find: &str,
    between: [f64; 2],
) -> PyResult<(String, Vec<(&'static str, String)>)> {
    let mut options = options(&words)?;
    let spec = options.prepare(&spec.spec()).map_err(refused_spec)?;
    let mut tuning = Tuning::new(spec, find, between);
    (tuning.spec_options, tuning.options) = (options.spec, options.check);
    tuning.settings = options.settings;
    let file = |(name, log, _): &(String, GivenLog<'_>, bool)| match log {
        GivenLog::Path(path) if path.is_file() || path.is_dir() => {
            Some((name.clone(), path.clone()))
        }
        _ => None,
    };
    let files: Option<Vec<_>> = sources.iter().map(file).collect();
    let files = files.unwrap_or_default();
    if files.is_empty() {
        // A table or a pipe cannot be read again.
        tuning.memory = usize::MAX;
    }
    let reopen = |index: usize| Ok(file_input(&files[index].0, &files[index].1));
    let inputs = inputs(sources)?;
    let tuned = Interrupt::detach(py, |i| tuning.run(inputs, &reopen, &|| i.poll()))?;
    let tuned = tuned.map_err(|error| match error.is::<mstlo_spec::Diagnostics>() {
        true => refused_spec(error),
        false => log_error(Error::of(error)),
    })?;
    let messages = tuned.messages.iter().map(|it| (it.code(), worded(it)));
    Ok((tuned.json(), messages.collect()))
}

/// A spec with the options of `mstlo check`.
#[pyclass(module = "mstlo._native", frozen)]
pub struct Checker {
    check: Check,
    spec: mstlo_spec::Spec,
    #[pyo3(get)]
    properties: Vec<String>,
    /// The warnings and notes on the spec that are not allowed, each with its code first.
    #[pyo3(get)]
    remarks: Vec<(&'static str, String)>,
}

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
        let mut options = options(&words)?;
        let spec = options.prepare(&spec.spec()).map_err(refused_spec)?;
        let (mut check, settings) = (options.check, options.settings);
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
        let remarks = [spec.warnings(), spec.notes()].map(|all| spec::remarks(&all, false));
        let mut remarks = remarks.concat();
        remarks.retain(|(code, _)| settings.allow.iter().all(|allowed| allowed != code));
        let complete = Spec::new(&spec, &options.spec).map_err(refused_spec)?;
        Ok(Self {
            properties: complete.properties().map(String::from).collect(),
            check: Check::with_settings(complete, check, settings).map_err(refused_spec)?,
            spec,
            remarks,
        })
    }

    #[getter]
    fn signals(&self, py: Python<'_>) -> PyResult<Py<Signals>> {
        Signals::new(py, &spec::outline(&self.spec)?.1, false)
    }

    /// Checks logs. One that is at fault is in the results.
    fn check(&self, py: Python<'_>, sources: GivenLogs<'_>) -> PyResult<Results> {
        let inputs = inputs(sources)?;
        let results = Interrupt::detach(py, |i| self.check.logs(inputs, &|| i.poll()))?;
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

    /// Each with its code first.
    fn messages(&self) -> Vec<(&'static str, String)> {
        let messages = self.0.coded_messages().into_iter();
        messages.map(|it| (it.code(), worded(&it))).collect()
    }

    fn text(&self) -> String {
        self.0.text_worded(&keyword)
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
            .map_err(|error| PyOSError::new_err(in_python(Error::of(error).marked())))
    }
}

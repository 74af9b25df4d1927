//! `mstlo.Spec`, and the things that can stand in for one.

use std::path::{Path, PathBuf};

use mstlo_runtime::Time;
use mstlo_spec::{
    Options,
    dag::{Dag, Timing},
};
use pyo3::{
    prelude::*,
    types::{IntoPyDict, PyDict, PyString},
};

use crate::{
    errors::{option_error, parse_error},
    formula::{Formula, hash_of},
    pickle::{self, FORMULA, SPEC, VERSION},
};

/// Named properties, with the signals, params and `let`s that they share: a `.stl` file.
///
/// >>> Spec("param top = 120; property slow = G[0, 5] speed < $top;").params
/// {'top': 120.0}
#[pyclass(module = "mstlo", frozen)]
pub struct Spec {
    checked: mstlo_spec::Spec,
    hash: u64,
}

impl From<mstlo_spec::Spec> for Spec {
    fn from(checked: mstlo_spec::Spec) -> Self {
        let hash = hash_of(checked.text().unwrap_or_default());
        Self { checked, hash }
    }
}

#[pymethods]
impl Spec {
    #[new]
    pub fn new(text: &str) -> PyResult<Self> {
        Ok(mstlo_spec::Spec::parse(text).map_err(parse_error)?.into())
    }

    /// Reads a spec from its text, as `Spec(text)` does.
    #[staticmethod]
    fn parse(text: &str) -> PyResult<Self> {
        Self::new(text)
    }

    /// Reads a `.stl` file. One that is not there raises `FileNotFoundError`.
    #[staticmethod]
    fn load(py: Python<'_>, path: PathBuf) -> PyResult<Self> {
        py.import("os")?.call_method1("stat", (path.as_os_str(),))?;
        Ok(mstlo_spec::Spec::load(path).map_err(parse_error)?.into())
    }

    /// Each property's formula as text, by its name.
    #[getter]
    fn properties<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        property_texts(py, &outline(&self.checked)?.0)
    }

    /// The signals: as declared, or else in order of first use.
    #[getter]
    fn signals(&self) -> PyResult<Vec<String>> {
        let signals = outline(&self.checked)?.0.signals.into_iter();
        Ok(signals.map(|signal| signal.name).collect())
    }

    /// Each `$variable`, with the value in its `param` statement or None.
    #[getter]
    fn params<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        param_defaults(py, &outline(&self.checked)?.0)
    }

    /// The seconds in its `period` statement, or None.
    #[getter]
    fn period(&self) -> PyResult<Option<f64>> {
        Ok(outline(&self.checked)?
            .1
            .map(|p| Time::from_nanos(p).as_secs_f64()))
    }

    /// What is allowed but unlikely to be meant, such as an unused `let`; empty if nothing is.
    #[getter]
    fn warnings(&self) -> String {
        self.checked.warnings().to_string()
    }

    /// What is read as documented but often meant otherwise, such as `prev(x) > y`; else empty.
    #[getter]
    fn notes(&self) -> String {
        self.checked.notes().to_string()
    }

    fn __eq__(&self, other: &Self) -> bool {
        self.__str__() == other.__str__()
    }

    fn __hash__(&self) -> u64 {
        self.hash
    }

    fn __str__(&self) -> &str {
        self.checked.text().unwrap_or_default()
    }

    fn __repr__(&self, py: Python<'_>) -> String {
        format!("Spec({:?})", PyString::new(py, self.__str__()))
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<pickle::Reduced<'py>> {
        pickle::reduce(py, SPEC, self.__str__())
    }
}

/// A spec lowered under whichever options it accepts, and its own period.
pub fn outline(spec: &mstlo_spec::Spec) -> PyResult<(Dag, Option<i64>)> {
    let lower = |period| {
        spec.lower(&Options {
            period,
            whole_trace: true,
            ..Options::default()
        })
    };
    match lower(None) {
        Ok(dag) => {
            let period = period_of(&dag);
            Ok((dag, period))
        }
        // It may be waiting for a period.
        Err(error) => Ok((lower(Some(1)).map_err(|_| parse_error(error))?, None)),
    }
}

pub fn period_of(dag: &Dag) -> Option<i64> {
    match dag.timing {
        Timing::Clocked { period } => Some(period),
        Timing::Timed { .. } => None,
    }
}

pub fn property_texts<'py>(py: Python<'py>, dag: &Dag) -> PyResult<Bound<'py, PyDict>> {
    let texts = dag.properties.iter().map(|p| (&p.name, &p.text));
    texts.into_py_dict(py)
}

pub fn param_defaults<'py>(py: Python<'py>, dag: &Dag) -> PyResult<Bound<'py, PyDict>> {
    let defaults = dag.params.iter().map(|p| (&p.name, p.default));
    defaults.into_py_dict(py)
}

/// What is monitored.
#[derive(FromPyObject, IntoPyObject)]
pub enum FormulaOrSpec {
    Formula(Py<Formula>),
    Spec(Py<Spec>),
}

impl FormulaOrSpec {
    pub fn clone_ref(&self, py: Python<'_>) -> Self {
        match self {
            Self::Formula(formula) => Self::Formula(formula.clone_ref(py)),
            Self::Spec(spec) => Self::Spec(spec.clone_ref(py)),
        }
    }

    pub fn spec(&self) -> mstlo_spec::Spec {
        match self {
            Self::Formula(formula) => mstlo_spec::Spec::from_formula(&formula.get().syntax),
            Self::Spec(spec) => spec.get().checked.clone(),
        }
    }

    pub fn text(&self) -> String {
        match self {
            Self::Formula(formula) => formula.get().syntax.to_string(),
            Self::Spec(spec) => spec.get().__str__().to_owned(),
        }
    }
}

/// The warnings and notes on a formula or a spec, as the command prints them.
#[pyfunction]
pub fn remarks(subject: FormulaOrSpec) -> Vec<String> {
    let spec = subject.spec();
    let all = [spec.warnings(), spec.notes()].into_iter();
    let given = all.filter(|remarks| !remarks.is_empty());
    given
        .map(|remarks| remarks.to_string().trim_end().into())
        .collect()
}

/// Warns of what is read as documented but often meant otherwise, such as `prev(x) > y`.
pub fn give_notes(py: Python<'_>, spec: &mstlo_spec::Spec) -> PyResult<()> {
    let notes = spec.notes();
    if !notes.is_empty() {
        let text = notes.to_string();
        (py.import("mstlo._errors")?).call_method1("warn", (text.trim_end(),))?;
    }
    Ok(())
}

/// Unpickles a formula or a spec.
#[pyfunction]
pub fn restore(py: Python<'_>, kind: &str, version: u32, text: &str) -> PyResult<FormulaOrSpec> {
    match (kind, version) {
        (FORMULA, VERSION) => Ok(FormulaOrSpec::Formula(Py::new(py, Formula::new(text)?)?)),
        (SPEC, VERSION) => Ok(FormulaOrSpec::Spec(Py::new(py, Spec::new(text)?)?)),
        _ => Err(parse_error(format!(
            "this pickle holds a {kind} of version {version}, but this mstlo reads version \
             {VERSION}; install a newer mstlo"
        ))),
    }
}

/// A formula or a spec, from itself, its text, or a path.
#[pyfunction]
pub fn resolve(source: &Bound<'_, PyAny>) -> PyResult<FormulaOrSpec> {
    let py = source.py();
    if let Ok(text) = source.cast::<PyString>() {
        return from_text(py, text.to_str()?);
    }
    if source.is_instance_of::<Formula>() || source.is_instance_of::<Spec>() {
        return source.extract();
    }
    match source.extract() {
        Ok(path) => Ok(FormulaOrSpec::Spec(Py::new(py, Spec::load(py, path)?)?)),
        Err(_) => Err(option_error(format!(
            "expected a Formula, a Spec, the text of either, or a Path, not {}",
            source.get_type().name()?
        ))),
    }
}

fn from_text(py: Python<'_>, text: &str) -> PyResult<FormulaOrSpec> {
    // `box.stl` is a valid formula, but hardly the one that was meant.
    if text.ends_with(".stl") && Path::new(text).is_file() {
        return Err(option_error(format!(
            "a string is read as a formula; for the file, pass Spec.load({text:?})"
        )));
    }
    match Formula::new(text) {
        Ok(formula) => Ok(FormulaOrSpec::Formula(Py::new(py, formula)?)),
        Err(_) if text.contains("property") => {
            Ok(FormulaOrSpec::Spec(Py::new(py, Spec::new(text)?)?))
        }
        Err(error) => Err(error),
    }
}

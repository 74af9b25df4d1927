//! `mstlo.Spec`, and the things that can stand in for one.

use std::{
    collections::BTreeSet,
    path::{Path, PathBuf},
};

use mstlo_runtime::Time;
use mstlo_spec::{Diagnostics, Options, dag::Dag};
use pyo3::{
    prelude::*,
    types::{IntoPyDict, PyDict, PyMapping, PyString},
};

use crate::{
    arguments::Real,
    errors::{ParseError, option_error, parse_error, shown},
    formula::{Formula, hash_of},
    pickle::{self, FORMULA, SPEC, VERSION},
    variables::Variables,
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

impl Spec {
    fn into_subject(self, py: Python<'_>) -> PyResult<FormulaOrSpec> {
        Py::new(py, self).map(FormulaOrSpec::Spec)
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

    /// The spec with only the properties that match some pattern, which then needs only their
    /// signals. `*` is a wildcard, and a family's name is all of it.
    #[pyo3(name = "only", signature = (*patterns))]
    fn with_only(&self, patterns: Vec<String>) -> PyResult<Self> {
        Ok(self.checked.only(&patterns).map_err(option_error)?.into())
    }

    /// The names of the `const`s, which `variables=` can replace.
    #[getter]
    fn consts(&self) -> Vec<&str> {
        let names = self.checked.const_names();
        names.filter(|name| self.checked.has_const(name)).collect()
    }

    /// Each property's formula as text, by its name.
    #[getter]
    fn properties<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        property_texts(py, &outline(&self.checked)?.1)
    }

    /// The signals: as declared, or else in order of first use.
    #[getter]
    fn signals(&self) -> PyResult<Vec<String>> {
        let signals = outline(&self.checked)?.1.signals.into_iter();
        Ok(signals.map(|signal| signal.name).collect())
    }

    /// Each `$variable`, with the value in its `param` statement or None.
    #[getter]
    fn params<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        param_defaults(py, &outline(&self.checked)?.1)
    }

    /// The seconds in its `period` statement, or None.
    #[getter]
    fn period(&self) -> PyResult<Option<f64>> {
        let (period, _) = outline(&self.checked)?;
        Ok(period.map(|nanos| Time::from_nanos(nanos).as_secs_f64()))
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
        self.__str__() == other.__str__() && self.checked.patterns() == other.checked.patterns()
    }

    fn __hash__(&self) -> u64 {
        self.hash
    }

    fn __str__(&self) -> &str {
        self.checked.text().unwrap_or_default()
    }

    fn __repr__(&self, py: Python<'_>) -> String {
        let quoted = |text: &str| format!("{:?}", PyString::new(py, text));
        let call = |patterns: &Vec<String>| {
            let patterns = Vec::from_iter(patterns.iter().map(|it| quoted(it)));
            format!(".only({})", patterns.join(", "))
        };
        let calls = String::from_iter(self.checked.patterns().iter().map(call));
        format!("Spec({}){calls}", quoted(self.__str__()))
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<pickle::Reduced<'py>> {
        pickle::reduce(py, SPEC, self.__str__(), self.checked.patterns())
    }
}

/// A spec's own period, and the spec lowered under whichever options it accepts.
pub fn outline(spec: &mstlo_spec::Spec) -> PyResult<(Option<i64>, Dag)> {
    let lower = |period| {
        spec.lower(&Options {
            period,
            whole_trace: true,
            ..Options::default()
        })
    };
    match lower(None) {
        Ok(dag) => Ok((dag.timing.period(), dag)),
        // It may be waiting for a period.
        Err(error) => Ok((None, lower(Some(1)).map_err(|_| parse_error(error))?)),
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

/// Warnings or notes, joined by code. Only a monitor is limited to the first row.
pub fn remarks(all: &Diagnostics, is_monitor: bool) -> Vec<(&'static str, String)> {
    let mut codes = BTreeSet::from_iter(all.iter().map(|remark| remark.code()));
    codes.retain(|&code| is_monitor || code != "first-row-only");
    let text = |code| all.clone().without(|other| other != code).to_string();
    Vec::from_iter((codes.into_iter()).map(|code| (code, text(code).trim_end().into())))
}

/// Warns of what is read as documented but often meant otherwise, such as `prev(x) > y`.
pub fn give_notes(py: Python<'_>, spec: &mstlo_spec::Spec, is_monitor: bool) -> PyResult<()> {
    for (code, text) in remarks(&spec.notes(), is_monitor) {
        (py.import("mstlo._errors")?).call_method1("warn", (text, code))?;
    }
    Ok(())
}

/// The spec with the values that `variables` has for its `const`s, and the other variables.
#[pyfunction]
pub fn set_consts<'py>(
    subject: FormulaOrSpec,
    variables: Option<Bound<'py, PyAny>>,
) -> PyResult<(FormulaOrSpec, Option<Bound<'py, PyAny>>)> {
    let (FormulaOrSpec::Spec(spec), Some(given)) = (&subject, &variables) else {
        return Ok((subject, variables));
    };
    let (py, spec, mut values) = (given.py(), spec.get(), Vec::new());
    let is_shared = given.is_instance_of::<Variables>();
    let names = spec.consts();
    if names.is_empty() || !(is_shared || given.is_instance_of::<PyMapping>()) {
        return Ok((subject, variables));
    }
    let rest: Bound<'_, PyDict> = match is_shared {
        true => given.call_method0("to_dict")?.cast_into()?,
        false => py.get_type::<PyDict>().call1((given,))?.cast_into()?,
    };
    for name in names {
        if let Some(value) = rest.get_item(name)? {
            let number = |_| value.extract().map(|Real(number)| number.to_string());
            let wrong = |_| option_error(format!("`{name}` cannot be {}", shown(&value)));
            values.push((name, value.extract().or_else(number).map_err(wrong)?));
            rest.del_item(name)?;
        }
    }
    let changed = Spec::from(spec.checked.with_consts(values).map_err(option_error)?);
    let rest = if is_shared { given } else { rest.as_any() };
    Ok((changed.into_subject(py)?, Some(rest.clone())))
}

/// Unpickles a formula or a spec.
#[pyfunction]
#[pyo3(signature = (kind, version, text, only=Vec::new()))]
pub fn restore(
    py: Python<'_>,
    kind: &str,
    version: u32,
    text: &str,
    only: Vec<Vec<String>>,
) -> PyResult<FormulaOrSpec> {
    match (kind, version) {
        (FORMULA, VERSION) => Ok(FormulaOrSpec::Formula(Py::new(py, Formula::new(text)?)?)),
        (SPEC, VERSION) => {
            let spec =
                (only.into_iter()).try_fold(Spec::new(text)?, |all, it| all.with_only(it))?;
            spec.into_subject(py)
        }
        _ => Err(ParseError::new_err(format!(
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
        Ok(path) => Spec::load(py, path)?.into_subject(py),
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
        Err(_) if text.contains("property") => Spec::new(text)?.into_subject(py),
        Err(error) => Err(error),
    }
}

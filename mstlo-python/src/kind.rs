//! The states, Booleans and texts of a signal, as Python gives them.

use mstlo_spec::dag::{Signal, SignalKind};
use pyo3::{
    prelude::*,
    sync::PyOnceLock,
    types::{PyBool, PyBytes, PyFloat, PyInt, PyString, PyType},
};

use crate::numbers::number;

/// What stands for every text that the spec does not have.
const OTHER_TEXT: &str = "(other)";

/// The values of a signal that is no plain number.
#[pyclass(module = "mstlo._native", frozen)]
pub struct Kind(pub SignalKind);

#[pymethods]
impl Kind {
    /// The number for a name, a code or a member of an `Enum`; NaN for an empty text or NaN.
    /// None if the signal can have no such value.
    pub fn code(&self, value: &Bound<'_, PyAny>) -> PyResult<Option<f64>> {
        static ENUM: PyOnceLock<Py<PyType>> = PyOnceLock::new();
        let is_plain = value.is_exact_instance_of::<PyString>()
            || value.is_exact_instance_of::<PyFloat>()
            || value.is_exact_instance_of::<PyInt>();
        // Its number is not used: `auto()` counts from 1, and a spec from 0.
        if !is_plain && value.is_instance(ENUM.import(value.py(), "enum", "Enum")?)? {
            let name = value
                .py()
                .import("mstlo._values")?
                .call_method1("to_text", (value,))?;
            return Ok(self.of_text(&name)?.flatten());
        }
        if let Some(code) = self.of_text(value)? {
            return Ok(code);
        }
        Ok(match number(value, || "a state".into())? {
            Some(number) if number.is_nan() => Some(number),
            Some(number) if self.is_text() && value.is_instance_of::<PyBool>() => {
                self.0.code(&(number != 0.0).to_string())
            }
            Some(number) if self.is_text() => self.0.code(&number.to_string()),
            number => number.filter(|&number| self.0.accepts(number)),
        })
    }

    /// Whether it is compared with texts, so that a number is its digits and not a code.
    #[getter]
    pub fn is_text(&self) -> bool {
        matches!(self.0, SignalKind::Text(_))
    }

    /// Whether it is a `bool`.
    #[getter]
    fn is_bool(&self) -> bool {
        self.0 == SignalKind::Bool
    }

    /// Each code, with its name.
    #[getter]
    fn labels(&self) -> Vec<(f64, &str)> {
        match &self.0 {
            SignalKind::State(named) => (named.states.iter())
                .map(|s| (s.code.into(), &*s.name))
                .collect(),
            SignalKind::Text(texts) => {
                let names = std::iter::once(OTHER_TEXT).chain(texts.iter().map(String::as_str));
                (0..).map(f64::from).zip(names).collect()
            }
            SignalKind::Bool | SignalKind::Number => vec![(0.0, "false"), (1.0, "true")],
        }
    }

    /// What a value must be, to end a sentence.
    #[getter]
    pub fn expected(&self) -> String {
        match &self.0 {
            SignalKind::State(named) => {
                let states = mstlo_logs::text::list(named.states.iter().map(|state| &state.name));
                format!("one of the states {states} or their codes")
            }
            SignalKind::Text(_) => "text".into(),
            SignalKind::Bool | SignalKind::Number => "true or false".into(),
        }
    }
}

impl Kind {
    /// `None` for a number, and for a signal that nothing reads.
    pub fn of(signal: &Signal) -> Option<Self> {
        signal.is_labelled().then(|| Self(signal.kind.clone()))
    }

    /// What `code` gives, if the value is text. As in a log, spaces around it do not count.
    fn of_text(&self, value: &Bound<'_, PyAny>) -> PyResult<Option<Option<f64>>> {
        let text = match (value.cast::<PyString>(), value.cast::<PyBytes>()) {
            (Ok(text), _) => text.to_cow()?,
            (_, Ok(bytes)) => String::from_utf8_lossy(bytes.as_bytes()),
            _ => return Ok(None),
        };
        let text = text.trim_ascii();
        let written_code = || text.parse().ok().filter(|&code| self.0.accepts(code));
        Ok(Some(match text {
            "" => Some(f64::NAN),
            _ => self.0.code(text).or_else(written_code),
        }))
    }
}

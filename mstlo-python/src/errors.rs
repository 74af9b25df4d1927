//! The package's exceptions, which `mstlo._errors` defines.

use std::fmt::Display;

use mstlo_logs::{Error, ErrorKind};
use mstlo_runtime::monitor::BuildError;
use mstlo_spec::{Diagnostics, Severity};
use pyo3::{import_exception, prelude::*};

use crate::hints::in_python;

import_exception!(mstlo._errors, ParseError);
import_exception!(mstlo._errors, OptionError);
import_exception!(mstlo._errors, InputError);

#[cold]
pub fn parse_error(errors: Diagnostics) -> PyErr {
    spec_error(&errors, "")
}

#[cold]
pub fn option_error(message: impl Display) -> PyErr {
    OptionError::new_err(message.to_string())
}

#[cold]
pub fn input_error(message: impl Display) -> PyErr {
    InputError::new_err(message.to_string())
}

/// The error with a code other than that of its class.
#[cold]
pub fn with_code(error: PyErr, code: &str) -> PyErr {
    let failure = Python::attach(|py| error.value(py).setattr("code", code).err());
    failure.unwrap_or(error)
}

fn spec_error(errors: &Diagnostics, hint: &str) -> PyErr {
    let error = ParseError::new_err(format!("{errors}\n{hint}").trim_end().to_owned());
    match errors.iter().find(|it| it.severity() == Severity::Error) {
        Some(first) => with_code(error, first.code()),
        None => error,
    }
}

/// Why state could not be saved or restored.
#[cold]
pub fn state_error(message: impl Display) -> PyErr {
    with_code(input_error(message), "bad-state")
}

/// Why the judge refused a spec or its options.
#[cold]
pub fn refused_spec(error: anyhow::Error) -> PyErr {
    match error.downcast_ref::<Diagnostics>() {
        Some(errors) if error.chain().len() > 1 => {
            spec_error(errors, &in_python(&error.to_string()))
        }
        Some(errors) => spec_error(errors, ""),
        None if error.is::<Error>() => coded(option_error, &Error::of(error)),
        None => option_error(in_python(Error::of(error).marked())),
    }
}

/// Why a log or a table could not be read or judged.
#[cold]
pub fn log_error(error: Error) -> PyErr {
    match error.kind() {
        ErrorKind::Io(kind) => coded(|text| std::io::Error::new(kind, text).into(), &error),
        ErrorKind::Options => coded(option_error, &error),
        _ => coded(input_error, &error),
    }
}

fn coded(new: impl FnOnce(String) -> PyErr, error: &Error) -> PyErr {
    with_code(new(in_python(error.marked())), error.code())
}

#[cold]
pub fn build_error(error: BuildError) -> PyErr {
    match error {
        BuildError::Spec(diagnostics) => parse_error(diagnostics),
        other => option_error(other),
    }
}

/// A value's `repr`, cut short for a message.
pub fn shown(value: &Bound<'_, PyAny>) -> String {
    const LONGEST: usize = 60;
    let text = format!("{value:?}");
    match text.char_indices().nth(LONGEST) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text,
    }
}

/// The message for a name that is not among the known ones, as the Python side words it.
pub fn no_such(py: Python<'_>, kind: &str, name: &str, known: &[String]) -> PyResult<String> {
    py.import("mstlo._errors")?
        .call_method1("no_such", (kind, name, known))?
        .extract()
}

//! The package's exceptions, which `mstlo._errors` defines.

use std::fmt::Display;

use mstlo_runtime::monitor::BuildError;
use pyo3::{import_exception, prelude::*};

import_exception!(mstlo._errors, ParseError);
import_exception!(mstlo._errors, OptionError);
import_exception!(mstlo._errors, InputError);

#[cold]
pub fn parse_error(message: impl Display) -> PyErr {
    ParseError::new_err(message.to_string().trim_end().to_owned())
}

#[cold]
pub fn option_error(message: impl Display) -> PyErr {
    OptionError::new_err(message.to_string())
}

#[cold]
pub fn input_error(message: impl Display) -> PyErr {
    InputError::new_err(message.to_string())
}

/// Why the judge refused a spec or its options.
#[cold]
pub fn refused_spec(error: anyhow::Error) -> PyErr {
    match error.downcast_ref::<mstlo_spec::Diagnostics>() {
        Some(diagnostics) if error.chain().len() > 1 => {
            parse_error(format!("{diagnostics}\n{error}"))
        }
        Some(diagnostics) => parse_error(diagnostics),
        None => option_error(format!("{error:#}")),
    }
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

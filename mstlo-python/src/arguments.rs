//! Reads the arguments that several classes take.

use pyo3::{prelude::*, types::PyMapping};

use crate::errors::{input_error, option_error, shown};

/// The strings that an argument may be, and what each means.
pub struct Choices<T: 'static>(pub &'static [(&'static str, T)]);

impl<T: Copy + PartialEq> Choices<T> {
    pub fn parse(&self, argument: &str, given: &str) -> PyResult<T> {
        let found = self.0.iter().find(|(name, _)| *name == given);
        found.map(|&(_, choice)| choice).ok_or_else(|| {
            let names: Vec<_> = self.0.iter().map(|(name, _)| *name).collect();
            let listed = names.join("', '");
            option_error(format!(
                "{argument} must be one of '{listed}', not '{given}'"
            ))
        })
    }

    pub fn name(&self, choice: T) -> &'static str {
        let found = self.0.iter().find(|(_, known)| *known == choice);
        found.expect("every choice has a name").0
    }
}

/// A signal's value.
#[inline]
pub fn sample(signal: &str, value: &Bound<'_, PyAny>) -> PyResult<f64> {
    value.extract().map_err(|_| {
        let value = shown(value);
        input_error(format!("signal `{signal}` must be a number, not {value}"))
    })
}

/// An option that maps names to numbers.
pub fn named_numbers(argument: &str, mapping: &Bound<'_, PyAny>) -> PyResult<Vec<(String, f64)>> {
    let wrong = |value: &Bound<'_, PyAny>| {
        let value = shown(value);
        option_error(format!(
            "{argument} must be a dict of names and numbers, not {value}"
        ))
    };
    let items = mapping.cast::<PyMapping>().map_err(|_| wrong(mapping))?;
    (items.items()?.iter())
        .map(|item| item.extract().map_err(|_| wrong(&item)))
        .collect()
}

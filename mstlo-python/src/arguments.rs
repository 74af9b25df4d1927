//! Reads the arguments that several classes take.

use pyo3::{exceptions::PyTypeError, prelude::*, types::PyMapping};

use crate::{
    errors::{option_error, shown},
    numbers::number,
};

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

/// An argument that is a number.
pub struct Real(pub f64);

impl FromPyObject<'_, '_> for Real {
    type Error = PyErr;

    fn extract(value: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        let number = number(&value, || "an argument".into())?;
        let wrong = || PyTypeError::new_err(format!("must be a number, not {}", shown(&value)));
        number.map(Self).ok_or_else(wrong)
    }
}

/// An option that maps names to numbers.
pub fn named_numbers(
    argument: &str,
    mapping: &Bound<'_, PyAny>,
    number: impl Fn(&str, &Bound<'_, PyAny>) -> PyResult<f64>,
) -> PyResult<Vec<(String, f64)>> {
    let wrong = |value: &Bound<'_, PyAny>| {
        let value = shown(value);
        option_error(format!(
            "{argument} must be a dict of names and numbers, not {value}"
        ))
    };
    let items = mapping.cast::<PyMapping>().map_err(|_| wrong(mapping))?;
    let entry = |item: Bound<'_, PyAny>| {
        let (name, value): (String, Bound<'_, PyAny>) = item.extract().map_err(|_| wrong(&item))?;
        let value = number(&name, &value).map_err(|error| {
            option_error(format!(
                "{argument}, at '{name}': {}",
                error.value(item.py())
            ))
        })?;
        Ok((name, value))
    };
    items.items()?.iter().map(entry).collect()
}

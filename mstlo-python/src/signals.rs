//! A spec's signals, and their values as Python gives them.

use std::{collections::HashMap, sync::Arc};

use mstlo_spec::dag::Dag;
use pyo3::{
    prelude::*,
    types::{IntoPyDict, PyDict, PyMapping, PyString},
};
use smallvec::SmallVec;

use crate::{
    errors::{input_error, no_such, shown},
    kind::Kind,
    numbers::number,
    spec,
};

pub const IGNORE_HINT: &str = "(ignore_unknown=True skips such signals)";

type PartialRow = SmallVec<[Option<f64>; 8]>;

/// A spec's signals, in the order of a row: what the reader of tables needs to know of it.
#[pyclass(module = "mstlo._native", frozen)]
pub struct Signals {
    pub names: Vec<String>,
    /// The names of those that some property reads, as keys that a dict finds fast.
    #[pyo3(get)]
    pub used: Vec<Py<PyString>>,
    /// The kind of each used signal that is no plain number, by name.
    #[pyo3(get, name = "kinds")]
    kinds_by_name: Py<PyDict>,
    /// For each element of a declared array, its position and the array's length.
    #[pyo3(get, name = "places")]
    element_places: Py<PyDict>,
    /// The nanoseconds in a tick, if time is clocked.
    #[pyo3(get)]
    pub period: Option<i64>,
    /// Empty if every signal is a plain number.
    kinds: Vec<Option<Kind>>,
    is_used: Vec<bool>,
    places: HashMap<String, usize>,
    arrays: HashMap<Arc<str>, ArrayPlaces>,
    ignore_unknown: bool,
}

#[pymethods]
impl Signals {
    #[new]
    fn of(py: Python<'_>, subject: spec::FormulaOrSpec) -> PyResult<Py<Self>> {
        Self::new(py, &spec::outline(&subject.spec())?.1, false)
    }
}

impl Signals {
    pub fn new(py: Python<'_>, dag: &Dag, ignore_unknown: bool) -> PyResult<Py<Self>> {
        let all = || dag.signals.iter();
        let names = Vec::from_iter(all().map(|signal| signal.name.clone()));
        let used = all().filter(|signal| signal.used);
        let named_kinds = all().filter_map(|signal| Some((&signal.name, Kind::of(signal)?)));
        let has_kinds = all().any(|signal| signal.is_labelled());
        let (mut arrays, element_places) = (HashMap::new(), PyDict::new(py));
        for (place, signal) in all().enumerate() {
            if let Some(it) = &signal.element {
                let (_, elements) = arrays.entry(it.array.clone()).or_insert((it.len, vec![]));
                elements.push((it.position, place));
                element_places.set_item(&signal.name, (it.position, it.len))?;
            }
        }
        let signals = Self {
            arrays,
            element_places: element_places.unbind(),
            used: Vec::from_iter(used.map(|signal| PyString::intern(py, &signal.name).unbind())),
            kinds_by_name: named_kinds.into_py_dict(py)?.unbind(),
            period: dag.timing.period(),
            kinds: all().filter(|_| has_kinds).map(Kind::of).collect(),
            is_used: all().map(|signal| signal.used).collect(),
            places: names.iter().cloned().zip(0..).collect(),
            names,
            ignore_unknown,
        };
        Py::new(py, signals)
    }

    /// Whether every signal is a plain number.
    pub fn are_numbers(&self) -> bool {
        self.kinds.is_empty()
    }

    /// Where in a row each of `used` is.
    pub fn used_places(&self) -> impl Iterator<Item = usize> {
        (0..self.is_used.len()).filter(|&place| self.is_used[place])
    }

    /// One signal's value.
    #[inline]
    pub fn sample(&self, signal: &str, value: &Bound<'_, PyAny>) -> PyResult<f64> {
        if !self.are_numbers()
            && let Some(kind) = self
                .places
                .get(signal)
                .and_then(|&at| self.kinds[at].as_ref())
        {
            return (kind.code(value)?).ok_or_else(|| wrong_value(signal, &kind.expected(), value));
        }
        match number(value, || format!("signal `{signal}`"))? {
            Some(number) => Ok(number),
            // No property says which states or texts it has.
            None if value.is_instance_of::<PyString>() && self.is_unread(signal) => Ok(0.0),
            None => Err(wrong_value(signal, "a number", value)),
        }
    }

    fn is_unread(&self, signal: &str) -> bool {
        (self.places.get(signal)).map_or(self.ignore_unknown, |&place| !self.is_used[place])
    }

    /// The values of a mapping, as a row.
    pub fn row(&self, values: &Bound<'_, PyAny>) -> PyResult<SmallVec<[f64; 8]>> {
        if let Some(row) = self.plain_row(values)? {
            return Ok(row);
        }
        let row = self.given(values, |name, value| self.sample(name, value).map(Some))?;
        let filled = |(place, value): (usize, Option<f64>)| match value {
            None if self.is_used[place] => Err(input_error(format!(
                "the row has no value for signal `{}`; update_partial_row takes such a row",
                self.names[place]
            ))),
            // No property reads a signal that is declared but unused.
            value => Ok(value.unwrap_or_default()),
        };
        row.into_iter().enumerate().map(filled).collect()
    }

    /// The quick way for a dict of just the signals that are read; `None` for any other mapping.
    #[inline]
    fn plain_row(&self, values: &Bound<'_, PyAny>) -> PyResult<Option<SmallVec<[f64; 8]>>> {
        let dict = values.cast_exact::<PyDict>().ok();
        let Some(dict) = dict.filter(|dict| dict.len() == self.used.len()) else {
            return Ok(None);
        };
        let mut row = SmallVec::from_elem(0.0, self.names.len());
        for (place, key) in self.used_places().zip(&self.used) {
            let Some(value) = dict.get_item(key)? else {
                return Ok(None);
            };
            row[place] = self.sample(&self.names[place], &value)?;
        }
        Ok(Some(row))
    }

    /// The samples of a mapping, in which a missing value is none.
    pub fn partial_row(&self, values: &Bound<'_, PyAny>) -> PyResult<PartialRow> {
        self.given(values, |name, value| match self.sample(name, value) {
            Ok(number) => Ok(Some(number).filter(|number| !number.is_nan())),
            Err(error) => {
                let numbers = value.py().import("mstlo._values")?;
                let is_missing = numbers.call_method1("is_missing", (value,))?.is_truthy()?;
                is_missing.then_some(None).ok_or(error)
            }
        })
    }

    fn given(
        &self,
        values: &Bound<'_, PyAny>,
        read: impl Fn(&str, &Bound<'_, PyAny>) -> PyResult<Option<f64>>,
    ) -> PyResult<PartialRow> {
        let py = values.py();
        let dict = match values.cast_exact::<PyDict>() {
            Ok(dict) => dict.copy()?,
            // As `dict(values)` does, this takes whatever has keys, such as a row of pandas.
            Err(_) if values.hasattr("keys")? || values.is_instance_of::<PyMapping>() => {
                py.get_type::<PyDict>().call1((values,))?.cast_into()?
            }
            Err(_) => {
                let message = format!("a row is a dict of signals, not {}", shown(values));
                return Err(input_error(message));
            }
        };
        let mut row = PartialRow::from_elem(None, self.names.len());
        for (key, value) in dict {
            let key = key.str()?;
            let name = key.to_str()?;
            if let Some(&place) = self.places.get(name) {
                row[place] = read(name, &value)?;
            } else if let Some((len, elements)) = self.arrays.get(name) {
                let all = (value.try_iter().and_then(Iterator::collect).ok())
                    .filter(|all: &Vec<_>| all.len() == *len)
                    .ok_or_else(|| wrong_value(name, &format!("an array of {len}"), &value))?;
                for &(position, place) in elements {
                    row[place] = read(&self.names[place], &all[position])?;
                }
            } else if !self.ignore_unknown {
                let message = no_such(py, "signal", name, &self.names)?;
                return Err(input_error(format!("{message} {IGNORE_HINT}")));
            }
        }
        Ok(row)
    }
}

#[cold]
fn wrong_value(signal: &str, expected: &str, value: &Bound<'_, PyAny>) -> PyErr {
    let value = shown(value);
    input_error(format!("signal `{signal}` must be {expected}, not {value}"))
}

/// A declared array's length, and each element's position in it and place in a row.
type ArrayPlaces = (usize, Vec<(usize, usize)>);

//! Columns that need no converting, read without running any Python: a loop cannot afford more.

use numpy::{PyArray1, PyArrayMethods, PyReadonlyArray1, PyUntypedArray};
use pyo3::{
    prelude::*,
    types::{PyDict, PyString},
};
use smallvec::SmallVec;

use crate::signals::Signals;

type Any<'py> = Bound<'py, PyAny>;

/// Contiguous float64 arrays of one length: one for each used signal, and perhaps their seconds.
pub struct PlainColumns<'py> {
    columns: SmallVec<[PyReadonlyArray1<'py, f64>; 4]>,
    seconds: Option<PyReadonlyArray1<'py, f64>>,
    pub rows: usize,
}

impl<'py> PlainColumns<'py> {
    /// `None` for any other form, right or wrong: `mstlo._tables` reads those.
    pub fn read(data: &Any<'py>, signals: &Signals, time: Option<&Any<'py>>) -> Option<Self> {
        let keys = Some(&signals.used[..]).filter(|_| signals.are_numbers())?;
        let dict = data.cast_exact::<PyDict>().ok();
        let named = |name: &Any<'py>| doubles(&dict?.get_item(name).ok()??);
        let mut columns = SmallVec::<[_; 4]>::new();
        for key in keys {
            columns.push(match (dict, keys) {
                (None, [_]) => doubles(data)?,
                _ => named(key.bind(data.py()))?,
            });
        }
        let seconds = match time {
            Some(time) => Some(match time.cast::<PyString>() {
                Ok(name) if may_state_unit(name.to_str().ok()?) => return None,
                Ok(name) => named(name)?,
                Err(_) => doubles(time)?,
            }),
            None => None,
        };
        let rows = values(columns.first()?).len();
        let is_even = (columns.iter().chain(&seconds)).all(|x| values(x).len() == rows);
        is_even.then_some(Self {
            columns,
            seconds,
            rows,
        })
    }

    /// In the order of the signals.
    pub fn columns(&self) -> impl Iterator<Item = &[f64]> {
        self.columns.iter().map(values)
    }

    pub fn seconds(&self) -> Option<&[f64]> {
        self.seconds.as_ref().map(values)
    }
}

fn may_state_unit(name: &str) -> bool {
    !matches!(name, "t" | "time") && crate::times::states_other_unit(name)
}

fn doubles<'py>(array: &Any<'py>) -> Option<PyReadonlyArray1<'py, f64>> {
    // A subclass, such as a masked array, may mean something else by its values.
    if !array.is_exact_instance_of::<PyUntypedArray>() {
        return None;
    }
    let array = array.cast::<PyArray1<f64>>().ok()?.try_readonly().ok()?;
    array.as_slice().is_ok().then_some(array)
}

fn values<'a>(array: &'a PyReadonlyArray1<'_, f64>) -> &'a [f64] {
    array.as_slice().expect("`doubles` takes only slices")
}

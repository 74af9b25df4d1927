//! Columns that need no converting, read without running any Python: a loop cannot afford more.

use numpy::{PyArray1, PyArrayMethods, PyUntypedArray};
use pyo3::{
    prelude::*,
    types::{PyDict, PyString},
};
use smallvec::SmallVec;

use crate::signals::Signals;

type Any<'py> = Bound<'py, PyAny>;
type Doubles<'py> = Bound<'py, PyArray1<f64>>;

/// Contiguous float64 arrays of one length: one for each used signal, and perhaps their seconds.
pub struct PlainColumns<'py> {
    columns: SmallVec<[Doubles<'py>; 4]>,
    seconds: Option<Doubles<'py>>,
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

fn doubles<'py>(array: &Any<'py>) -> Option<Doubles<'py>> {
    // A subclass, such as a masked array, may mean something else by its values.
    if !array.is_exact_instance_of::<PyUntypedArray>() {
        return None;
    }
    let array = array.cast::<PyArray1<f64>>().ok()?;
    slice_of(array).map(|_| array.clone())
}

fn values<'a>(array: &'a Doubles<'_>) -> &'a [f64] {
    slice_of(array).expect("`doubles` takes only slices")
}

/// Registering a borrow would be a tenth of the time of `Evaluator.robustness` on a short trace.
#[allow(unsafe_code)]
fn slice_of<'a>(array: &'a Doubles<'_>) -> Option<&'a [f64]> {
    // SAFETY: this module borrows no array for writing. A registered borrow would not keep the
    // caller's other threads from writing either, as NumPy does not know of it.
    unsafe { array.as_slice() }.ok()
}

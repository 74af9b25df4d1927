//! Reuses the objects that Python has let go of, as CPython's `zip` reuses its tuples.
//! Making and freeing them costs more than evaluating a formula.

use pyo3::{
    ffi,
    prelude::*,
    types::{PyDict, PyList, PyString},
};

/// An object that holds more items than this is not worth the memory that it would keep.
pub const MOST_KEPT_ITEMS: usize = 1 << 12;

/// The last two objects. In `output = monitor.update(…)`, the newer is still held during the call.
pub struct Recycler<T> {
    objects: [Option<Py<T>>; 2],
    turn: usize,
}

impl<T> Default for Recycler<T> {
    fn default() -> Self {
        Self {
            objects: [None, None],
            turn: 0,
        }
    }
}

impl<T> Recycler<T> {
    /// An object that nothing else refers to: an earlier one, or else a `new` one.
    #[inline]
    pub fn next<'py>(
        &mut self,
        py: Python<'py>,
        new: impl FnOnce() -> PyResult<Bound<'py, T>>,
    ) -> PyResult<Bound<'py, T>> {
        self.turn ^= 1;
        let slot = &mut self.objects[self.turn & 1];
        let object = match slot.take().map(|object| object.into_bound(py)) {
            Some(object) if references(object.as_any()) == 1 => object,
            _ => new()?,
        };
        *slot = Some(object.clone().unbind());
        Ok(object)
    }

    /// Does not keep the object that `next` gave last.
    pub fn forget(&mut self) {
        self.objects[self.turn & 1] = None;
    }
}

/// Makes `dict` hold just a list for each of `keys`, whatever its last user did to it. `item` takes
/// a key's position and a place in its list. A list is reused if it has the right length and no other owner.
#[inline]
pub fn refill<'py>(
    dict: &Bound<'py, PyDict>,
    keys: &[Py<PyString>],
    length: impl Fn(usize) -> usize,
    mut item: impl FnMut(usize, usize) -> PyResult<Bound<'py, PyAny>>,
) -> PyResult<()> {
    let mut entries = (dict.len() == keys.len()).then(|| dict.iter());
    if entries.is_none() {
        dict.clear();
    }
    for (position, key) in keys.iter().enumerate() {
        let old = entries.as_mut().and_then(Iterator::next);
        if old.as_ref().is_some_and(|(old_key, _)| !old_key.is(key)) {
            dict.clear();
            return refill(dict, keys, length, item);
        }
        let count = length(position);
        // The dict has one reference, and `old` the other.
        match old.and_then(|(_, list)| list.cast_into_exact::<PyList>().ok()) {
            Some(list) if references(&list) == 2 && list.len() == count => {
                (0..count).try_for_each(|at| list.set_item(at, item(position, at)?))?;
            }
            _ => {
                let list = PyList::empty(dict.py());
                (0..count).try_for_each(|at| list.append(item(position, at)?))?;
                dict.set_item(key, list)?;
            }
        }
    }
    Ok(())
}

#[inline]
#[allow(unsafe_code)]
fn references(object: &Bound<'_, PyAny>) -> isize {
    // SAFETY: a `Bound` points to a live object, and proves that this thread holds the GIL.
    unsafe { ffi::Py_REFCNT(object.as_ptr()) }
}

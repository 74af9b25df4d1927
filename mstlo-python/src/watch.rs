//! A fleet's watch, as `mstlo.Watch` calls it. Events are lines of JSON.

use std::sync::{Mutex, MutexGuard, PoisonError};

use mstlo_runtime::Time;
use mstlo_spec::dag::Dag;
use mstlo_watch::{Event, Options, Sample};
use numpy::PyReadonlyArray1;
use pyo3::{
    prelude::*,
    types::{PyBool, PyDict, PyFloat, PyInt, PyList, PyString},
};

use crate::{
    errors::{option_error, state_error},
    signals::Signals,
    spec::FormulaOrSpec,
    times,
};

/// How many rows are taken between two looks for Ctrl-C.
const ROWS_AT_ONCE: usize = 1 << 12;

type Any<'py> = Bound<'py, PyAny>;
type Events = Vec<String>;

/// The numbers of a column and where they are null, or else its cells.
#[derive(FromPyObject)]
enum Cells<'py> {
    Numbers(PyReadonlyArray1<'py, f64>, PyReadonlyArray1<'py, bool>),
    Objects(Vec<Option<Cell<'py>>>),
}

/// A sample, as `mstlo._watch` has converted it.
#[derive(FromPyObject)]
enum Cell<'py> {
    Text(Bound<'py, PyString>),
    Number(f64),
}

impl Cell<'_> {
    fn sample(&self) -> Sample<'_> {
        match self {
            // A lone surrogate is no state, nor any text of a spec.
            Self::Text(text) => Sample::Text(text.to_str().unwrap_or("\u{fffd}")),
            Self::Number(number) => Sample::Number(*number),
        }
    }
}

#[pyclass(module = "mstlo._native", frozen)]
pub struct Watch(Mutex<mstlo_watch::Watch>);

#[pymethods]
impl Watch {
    /// `spans` are `lateness`, `max_age`, `max_jump`, `forget_after` and `period`, in nanoseconds.
    #[new]
    fn new(
        spec: FormulaOrSpec,
        spans: [Option<i64>; 5],
        keys: Vec<String>,
        variables: Vec<(String, f64)>,
        until_closed: bool,
        limits: [Option<usize>; 2],
    ) -> PyResult<Self> {
        let [lateness, max_age, max_jump, forget_after, period] =
            spans.map(|nanos| nanos.map(Time::from_nanos));
        let mut options = Options::default();
        options.lateness = lateness.unwrap_or(Time::ZERO);
        (options.max_age, options.max_jump) = (max_age, max_jump);
        (options.forget_after, options.period) = (forget_after, period);
        (options.keys, options.variables) = (keys, variables);
        options.until_closed = until_closed;
        options.max_keys = limits[0].unwrap_or(options.max_keys);
        options.max_waiting = limits[1].unwrap_or(options.max_waiting);
        let watch = mstlo_watch::Watch::new(&spec.spec(), &options).map_err(option_error)?;
        Ok(Self(Mutex::new(watch)))
    }

    /// `None`, with nothing taken, unless each name is a string and each value a plain number or
    /// text. `mstlo._watch` converts any other.
    fn update(
        &self,
        values: &Bound<'_, PyDict>,
        time: &Any<'_>,
        key: Option<&str>,
    ) -> Option<Events> {
        let mut cells = smallvec::SmallVec::<[_; 8]>::new();
        for (name, value) in values {
            let is_int = || value.is_exact_instance_of::<PyInt>();
            let cell = match value.cast_exact::<PyString>() {
                Ok(text) => Cell::Text(text.clone()),
                _ if value.is_instance_of::<PyFloat>() => Cell::Number(value.extract().ok()?),
                _ if is_int() => Cell::Number(value.extract::<i32>().ok()?.into()),
                _ if value.is_none() => continue,
                _ => Cell::Number(u8::from(value.cast::<PyBool>().ok()?.is_true()).into()),
            };
            cells.push((name.cast_into::<PyString>().ok()?, cell));
        }
        let samples =
            (cells.iter()).filter_map(|(name, x)| Some((name.to_str().ok()?, x.sample())));
        Some(lines(match times::instant(time) {
            Ok(time) => self.lock().update(key, time, samples),
            Err(error) => {
                let reason = error.value(values.py()).to_string();
                self.lock().skip(key, None, &reason)
            }
        }))
    }

    /// Takes rows, in which NumPy's `NaT` is a time that could not be read. Events go to `events`,
    /// so that an interrupt loses none.
    fn update_rows(
        &self,
        columns: Vec<(String, Cells<'_>)>,
        nanos: PyReadonlyArray1<'_, i64>,
        keys: Option<Vec<Option<Bound<'_, PyString>>>>,
        events: &Bound<'_, PyList>,
    ) -> PyResult<()> {
        let mut samples = Vec::with_capacity(columns.len());
        for (row, &time) in nanos.as_slice()?.iter().enumerate() {
            if row % ROWS_AT_ONCE == 0 {
                nanos.py().check_signals()?;
            }
            for (name, cells) in &columns {
                let sample = match cells {
                    Cells::Numbers(_, nulls) if nulls.as_slice()?[row] => None,
                    Cells::Numbers(numbers, _) => Some(Sample::Number(numbers.as_slice()?[row])),
                    Cells::Objects(cells) => cells[row].as_ref().map(Cell::sample),
                };
                samples.extend(sample.map(|sample| (name.as_str(), sample)));
            }
            let key = keys.as_ref().map(|keys| keys[row].as_ref()?.to_str().ok());
            let known = (time != i64::MIN).then_some(Time::from_nanos(time));
            let found = match (key, known) {
                (Some(None), _) => self.lock().skip(None, known, "the row has no key"),
                (_, None) => (self.lock()).skip(key.flatten(), None, "the row has no usable time"),
                (_, Some(time)) => (self.lock()).update(key.flatten(), time, samples.drain(..)),
            };
            samples.clear();
            (found.iter()).try_for_each(|event| events.append(event.to_json()))?;
        }
        Ok(())
    }

    fn skip(&self, key: Option<&str>, reason: &str) -> Events {
        lines(self.lock().skip(key, None, reason))
    }

    fn advance(&self, time: &Any<'_>) -> PyResult<Events> {
        let time = times::instant(time)?;
        Ok(lines(self.lock().advance(time)))
    }

    fn finish(&self) -> Events {
        lines(self.lock().finish())
    }

    fn reload(&self, spec: FormulaOrSpec) -> PyResult<Events> {
        let events = self.lock().reload(&spec.spec());
        events.map(lines).map_err(option_error)
    }

    fn save(&self) -> PyResult<Vec<u8>> {
        let saved = self.lock().save();
        saved.map_err(state_error)
    }

    #[staticmethod]
    fn restore(state: &[u8]) -> PyResult<Self> {
        let watch = mstlo_watch::Watch::restore(state).map_err(state_error)?;
        Ok(Self(Mutex::new(watch)))
    }

    /// The nanoseconds before which `advance` gives no event; None if it never would.
    fn next_due(&self) -> Option<i64> {
        self.lock().next_due().map(Time::as_nanos)
    }

    fn active(&self) -> Events {
        lines(self.lock().active())
    }

    fn stats(&self) -> [(&'static str, u64); 6] {
        let stats = self.lock().stats();
        [
            ("keys", stats.keys),
            ("messages", stats.messages),
            ("late", stats.late),
            ("repeated", stats.repeated),
            ("skipped", stats.skipped),
            ("raised", stats.raised),
        ]
    }

    /// A sentence for each property that has not started for some key.
    fn unstarted(&self) -> Vec<String> {
        let unstarted = self.lock().unstarted();
        unstarted.iter().map(ToString::to_string).collect()
    }

    fn signals(&self, py: Python<'_>) -> PyResult<Py<Signals>> {
        let signals = self.lock().signals().to_vec();
        let dag = Dag {
            signals,
            ..Dag::default()
        };
        Signals::new(py, &dag, false)
    }
}

impl Watch {
    /// No Python code may run while this is held, or it could deadlock with the GIL.
    fn lock(&self) -> MutexGuard<'_, mstlo_watch::Watch> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn lines(events: Vec<Event>) -> Events {
    events.iter().map(Event::to_json).collect()
}

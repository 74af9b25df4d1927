//! Reads the two forms of `Monitor.update_batch`.

use mstlo_runtime::Time;
use pyo3::{
    prelude::*,
    types::{PyMapping, PyString},
};

use crate::{
    errors::{input_error, shown},
    signals::Signals,
    times,
};

/// One sample of a batch.
pub struct Sample<'py> {
    pub signal: Bound<'py, PyString>,
    pub value: f64,
    pub time: Time,
}

/// The samples in time order; those at one time stay in the order given.
pub fn read<'py>(steps: &Bound<'py, PyAny>, signals: &Signals) -> PyResult<Vec<Sample<'py>>> {
    let mut samples = Vec::new();
    let mut push = |signal: &Bound<'py, PyAny>, value, time| {
        let signal = signal.cast::<PyString>().map_err(|_| malformed(signal))?;
        samples.push(Sample {
            signal: signal.clone(),
            value: signals.sample(signal.to_str()?, &value)?,
            time: times::instant(&time)?,
        });
        steps.py().check_signals()
    };
    if let Ok(mapping) = steps.cast::<PyMapping>() {
        for item in mapping.items()? {
            let [signal, pairs] = fields(&item)?;
            for pair in pairs.try_iter().map_err(|_| malformed(&pairs))? {
                let [value, time] = fields(&pair?)?;
                push(&signal, value, time)?;
            }
        }
    } else {
        for step in steps.try_iter().map_err(|_| malformed(steps))? {
            let [signal, value, time] = fields(&step?)?;
            push(&signal, value, time)?;
        }
    }
    samples.sort_by_key(|sample| sample.time);
    Ok(samples)
}

fn fields<'py, const N: usize>(item: &Bound<'py, PyAny>) -> PyResult<[Bound<'py, PyAny>; N]> {
    item.extract().map_err(|_| malformed(item))
}

fn malformed(part: &Bound<'_, PyAny>) -> PyErr {
    input_error(format!(
        "a batch is [(signal, value, timestamp), ...] or {{signal: [(value, timestamp), ...]}}, \
         which {} does not fit",
        shown(part)
    ))
}

//! The arrays of one evaluation. The Python side has checked their shapes.

use mstlo_runtime::columns::{self, Error};
use mstlo_spec::dag::Dag;
use numpy::{PyReadonlyArray1, PyReadonlyArrayDyn, PyUntypedArrayMethods};
use pyo3::{exceptions::PyMemoryError, prelude::*};

use crate::errors::{input_error, with_code};

/// The arguments of one evaluation: `mstlo._job.Input`.
#[derive(FromPyObject)]
pub struct TraceArrays<'py> {
    /// One for each used signal, as (rows,) or (traces, rows).
    columns: Vec<PyReadonlyArrayDyn<'py, f64>>,
    nanos: Option<PyReadonlyArray1<'py, i64>>,
    /// The number that messages give the first row.
    first_row: usize,
    /// How many rows at the start are there only for the functions of the past.
    history: usize,
    params: Vec<f64>,
    /// For each column that has held values, where its samples are, and the nanoseconds from its
    /// last earlier sample to the first row.
    samples: Vec<(String, PyReadonlyArrayDyn<'py, bool>, i64)>,
}

/// [`TraceArrays`] that can be read without the GIL.
pub struct TraceSlices<'a> {
    columns: Vec<&'a [f64]>,
    samples: Vec<(&'a str, &'a [bool], i64)>,
    pub nanos: Option<&'a [i64]>,
    pub params: &'a [f64],
    pub rows: usize,
    history: usize,
    pub traces: Option<usize>,
}

impl TraceArrays<'_> {
    pub fn borrow(&self) -> PyResult<TraceSlices<'_>> {
        let nanos = self.nanos.as_ref().map(|n| n.as_slice()).transpose()?;
        let mut shapes = self.columns.iter().map(|column| column.shape());
        let rows = shapes.clone().find_map(|shape| shape.last().copied());
        let samples =
            (self.samples.iter()).map(|(name, x, age)| Ok((&**name, x.as_slice()?, *age)));
        Ok(TraceSlices {
            samples: samples.collect::<PyResult<_>>()?,
            columns: (self.columns.iter().map(|c| c.as_slice())).collect::<Result<_, _>>()?,
            rows: nanos.map(<[i64]>::len).or(rows).unwrap_or(0),
            traces: shapes.find(|shape| shape.len() == 2).map(|shape| shape[0]),
            nanos,
            history: self.history,
            params: &self.params,
        })
    }

    pub fn error(&self, error: Error, trace: Option<usize>) -> PyErr {
        if error == Error::OutOfMemory {
            return PyMemoryError::new_err(error.to_string());
        }
        let trace = trace.map(|trace| format!("trace {trace}"));
        let is_of_row = matches!(error, Error::Refused { .. });
        let error = input_error(match (error, trace) {
            (Error::Refused { row, reason }, trace) => {
                let of_trace = trace.map(|trace| format!(" of {trace}"));
                let row = self.first_row + row;
                format!("row {row}{}: {reason}", of_trace.unwrap_or_default())
            }
            (error, Some(trace)) => format!("{trace}: {error}"),
            (error, None) => error.to_string(),
        });
        match is_of_row {
            true => with_code(error, "refused-row"),
            false => error,
        }
    }
}

impl TraceSlices<'_> {
    /// The columns of one trace.
    pub fn columns(&self, trace: usize) -> impl Iterator<Item = &[f64]> {
        self.columns.iter().map(move |x| self.of_trace(x, trace))
    }

    fn of_trace<'c, T>(&self, column: &'c [T], trace: usize) -> &'c [T] {
        // A 1-D column is shared by all traces.
        let start = usize::from(column.len() > self.rows) * trace * self.rows;
        &column[start..start + self.rows]
    }

    /// One trace, for the column path.
    pub fn trace<'a>(&'a self, dag: &'a Dag, trace: usize) -> columns::Input<'a> {
        let mut input = columns::Input::new().history(self.history);
        let used = dag.signals.iter().filter(|signal| signal.used);
        for (signal, column) in used.zip(self.columns(trace)) {
            input = input.column(&signal.name, column);
        }
        for &(name, samples, age) in &self.samples {
            input = (input.sampled(name, self.of_trace(samples, trace))).first_age(name, age);
        }
        for (param, &value) in dag.params.iter().zip(self.params) {
            input = input.param(&param.name, value);
        }
        match self.nanos {
            Some(nanos) => input.nanos(nanos),
            None => input,
        }
    }
}

//! What an eager or RoSI monitor knows of a trace's last rows.

use mstlo_runtime::{Semantics, Time, Verdict, interpreter};
use mstlo_spec::{Spec, dag::Dag, limits::DEFAULT_STATE_BYTES};
use pyo3::prelude::*;

use crate::{
    errors::{input_error, parse_error},
    interrupt::Interrupt,
    value::Value,
};

/// How many rows a monitor takes between two looks for Ctrl-C.
const ROWS_AT_ONCE: usize = 256;

/// The rows of a trace from some row on.
pub struct Tail<'a> {
    /// Without functions of the past, whose values depend on earlier rows.
    pub dag: &'a Dag,
    /// One for each used signal.
    pub columns: Vec<&'a [f64]>,
    pub times: &'a [i64],
    pub params: &'a [f64],
}

impl Tail<'_> {
    /// The final verdicts, and then the open ones.
    pub fn verdicts<S: Semantics<Value: Into<Value>>>(
        &self,
        spec: &Spec,
        interrupt: &Interrupt,
    ) -> PyResult<Vec<Verdict<Value>>> {
        let mut engine = interpreter::build::<S>(self.dag, DEFAULT_STATE_BYTES)
            .map_err(|error| parse_error(spec.error_at_property(error.property, error)))?;
        let signals = &self.dag.signals;
        let places = Vec::from_iter((0..signals.len()).filter(|&place| signals[place].used));
        let (mut row, mut verdicts) = (vec![0.0; signals.len()], Vec::new());
        for (index, &time) in self.times.iter().enumerate() {
            if index % ROWS_AT_ONCE == 0 && interrupt.poll() {
                break;
            }
            for (&place, column) in places.iter().zip(&self.columns) {
                row[place] = column[index];
            }
            let outcome = engine.step(Time::from_nanos(time), &row, self.params, &mut verdicts);
            outcome.map_err(input_error)?;
        }
        engine.open(false, &mut verdicts);
        let general = |verdict: Verdict<S::Value>| Verdict {
            property: verdict.property,
            time: verdict.time,
            value: verdict.value.into(),
        };
        Ok(verdicts.into_iter().map(general).collect())
    }
}

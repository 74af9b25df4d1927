//! Gives a monitor its input, and gathers what one update reports.

use std::sync::{MutexGuard, PoisonError};

use mstlo_runtime::{
    Time,
    monitor::{Step, UpdateError},
};
use pyo3::prelude::*;

use super::{Any, Monitor, State};
use crate::{
    errors::input_error,
    memory::no_room,
    output::{LastInput, MonitorOutput, Reports},
    signals::IGNORE_HINT,
    stream::{Action, AnyMonitor, RowBlock, UpdateResult, next_tick},
    times,
};

/// How many rows of a block are taken between two looks for Ctrl-C.
const ROWS_AT_ONCE: usize = 1 << 16;

impl Monitor {
    #[inline]
    pub(super) fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// A formula without signals, such as `true`, takes its rows from any signal's times.
    #[inline]
    pub(super) fn take(
        &self,
        stream: &mut dyn AnyMonitor,
        step: &Step<'_>,
        output: &mut MonitorOutput,
    ) -> UpdateResult {
        match step.time().filter(|_| self.signals.get().names.is_empty()) {
            None => stream.sample(step, output),
            Some(time) if stream.frontier() == Some(time) => Ok(()),
            Some(time) => stream.act(Action::Row(time, &[]), output),
        }
    }

    #[inline]
    pub(super) fn add_open(&self, stream: &mut dyn AnyMonitor, output: &mut MonitorOutput) {
        if self.reports_open && output.frontier_moved {
            stream.open(output);
        }
    }

    #[inline]
    pub(super) fn take_row<'a>(
        &self,
        py: Python<'_>,
        timestamp: Option<&Any<'_>>,
        row_at: impl FnOnce(Time) -> Action<'a>,
    ) -> PyResult<MonitorOutput> {
        let time = timestamp.map(times::instant).transpose()?;
        if time.is_none() && self.shape.period.is_none() {
            return Err(input_error("without a period, a row needs a timestamp"));
        }
        self.report(py, LastInput::default(), |stream, output| {
            let period = self.shape.period.unwrap_or_default();
            let time = time.unwrap_or_else(|| next_tick(stream.frontier(), period));
            output.given.time = Some(time);
            stream.act(row_at(time), output)
        })
    }

    /// Takes a column for each used signal. Without `times`, the period supplies them.
    pub(super) fn take_rows(
        &self,
        py: Python<'_>,
        columns: Vec<&[f64]>,
        times: Option<&[i64]>,
        rows: usize,
        has_gaps: bool,
    ) -> PyResult<MonitorOutput> {
        let block = RowBlock {
            columns: &Vec::from_iter(self.signals.get().used_places().zip(columns)),
            times,
            has_gaps,
            period: self.shape.period.unwrap_or_default(),
        };
        let mut output = MonitorOutput::empty(&self.shape);
        if self.shape.reports == Reports::Rows {
            let count = rows.saturating_mul(self.shape.properties.len());
            (output.verdicts.try_reserve_exact(count)).map_err(|_| no_room(count))?;
        }
        let outcome = (0..rows).step_by(ROWS_AT_ONCE).try_for_each(|start| {
            let mut range = start..rows.min(start + ROWS_AT_ONCE);
            let outcome = self.lock().stream.rows(&block, &mut range, &mut output);
            outcome.map_err(|error| input_error(format!("row {}: {error}", range.start)))?;
            py.check_signals()
        });
        output.sort();
        let mut state = self.lock();
        output.given.time = state.stream.frontier().filter(|_| output.frontier_moved);
        self.add_open(&mut *state.stream, &mut output);
        drop(state);
        match outcome {
            Ok(()) => Ok(output),
            Err(error) => Err(with_output(py, error, output)),
        }
    }

    /// Runs one update into a new output.
    pub(super) fn report(
        &self,
        py: Python<'_>,
        given: LastInput,
        update: impl FnOnce(&mut dyn AnyMonitor, &mut MonitorOutput) -> UpdateResult,
    ) -> PyResult<MonitorOutput> {
        let mut output = MonitorOutput::empty(&self.shape);
        output.given = given;
        let mut state = self.lock();
        let outcome = update(&mut *state.stream, &mut output);
        self.add_open(&mut *state.stream, &mut output);
        drop(state);
        match outcome {
            Ok(()) => Ok(output),
            Err(error) => Err(with_output(py, input_error(explained(&error)), output)),
        }
    }
}

#[cold]
pub(super) fn explained(cause: &UpdateError) -> String {
    match cause {
        UpdateError::UnknownSignal { .. } => format!("{cause} {IGNORE_HINT}"),
        _ => cause.to_string(),
    }
}

pub(super) fn with_output<'py>(
    py: Python<'py>,
    error: PyErr,
    output: impl IntoPyObject<'py>,
) -> PyErr {
    let failure = error.value(py).setattr("output", output).err();
    failure.unwrap_or(error)
}

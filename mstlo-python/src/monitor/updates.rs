//! Gives a monitor its input, and gathers what one update reports.

use std::sync::{MutexGuard, PoisonError};

use mstlo_runtime::{
    Time,
    monitor::{Step, UpdateError},
};
use pyo3::{prelude::*, types::PyString};

use super::{Any, Monitor, Output, State};
use crate::{
    errors::input_error,
    output::{LastInput, MonitorOutput},
    signals::IGNORE_HINT,
    stream::{Action, AnyMonitor, Taken, UpdateResult},
    times,
};

/// How many rows of a block are taken at once. Their verdicts fit the processor's cache.
const ROWS_AT_ONCE: usize = 1 << 12;
/// The column of a signal that no property reads.
static UNREAD: [f64; ROWS_AT_ONCE] = [0.0; ROWS_AT_ONCE];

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
    pub(super) fn take_row<'a, 'py>(
        &self,
        py: Python<'py>,
        timestamp: Option<&Any<'_>>,
        row_at: impl FnOnce(Time) -> Action<'a>,
    ) -> Output<'py> {
        let time = timestamp.map(times::instant).transpose()?;
        if time.is_none() && self.shape.period.is_none() {
            return Err(input_error("without a period, a row needs a timestamp"));
        }
        self.report(py, None, |stream, output| {
            let time = time.unwrap_or_else(|| self.next_tick(stream));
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
        let (signals, mut output) = (self.signals.get(), MonitorOutput::empty(&self.shape));
        output.reserve(rows)?;
        let mut dropped = None;
        let outcome = (0..rows).step_by(ROWS_AT_ONCE).try_for_each(|start| {
            py.check_signals()?;
            let part = start..rows.min(start + ROWS_AT_ONCE);
            let mut all = vec![&UNREAD[..part.len()]; signals.names.len()];
            for (place, column) in signals.used_places().zip(&columns) {
                all[place] = &column[part.clone()];
            }
            let nanos = times.map(|times| &times[part.clone()]);
            let stream = &mut *self.lock().stream;
            let at_once =
                (!has_gaps && !all.is_empty()).then(|| stream.columns(nanos, &all, &mut output));
            let (taken, errors) = at_once.flatten().unwrap_or_else(|| {
                self.row_by_row(stream, nanos, &all, part.len(), has_gaps, &mut output)
            });
            for error in errors {
                match error {
                    UpdateError::RowDropped(_) => dropped = dropped.take().or(Some(error)),
                    _ => return Err(input_error(format!("row {}: {error}", start + taken))),
                }
            }
            Ok(())
        });
        output.sort();
        let mut state = self.lock();
        output.given.time = state.stream.frontier().filter(|_| output.frontier_moved);
        self.add_open(&mut *state.stream, &mut output);
        drop(state);
        match outcome.and_then(|()| dropped.map_or(Ok(()), |error| Err(input_error(error)))) {
            Ok(()) => Ok(output),
            Err(error) => Err(with_output(py, error, output)),
        }
    }

    /// With `has_gaps`, NaN is a cell with no sample.
    fn row_by_row(
        &self,
        stream: &mut dyn AnyMonitor,
        nanos: Option<&[i64]>,
        columns: &[&[f64]],
        rows: usize,
        has_gaps: bool,
        output: &mut MonitorOutput,
    ) -> Taken {
        let (mut row, mut samples, mut errors) = (Vec::new(), Vec::new(), Vec::new());
        for index in 0..rows {
            let time =
                nanos.map_or_else(|| self.next_tick(stream), |it| Time::from_nanos(it[index]));
            let values = columns.iter().map(|column| column[index]);
            let action = if has_gaps {
                samples.clear();
                samples.extend(values.map(|x| Some(x).filter(|x| !x.is_nan())));
                Action::PartialRow(time, &samples)
            } else {
                row.clear();
                row.extend(values);
                Action::Row(time, &row)
            };
            if let Err(error) = stream.act(action, output) {
                let is_refused = !matches!(*error, UpdateError::RowDropped(_));
                errors.push(*error);
                if is_refused {
                    return (index, errors);
                }
            }
        }
        (rows, errors)
    }

    /// The time of the next row, a period after the last.
    #[inline]
    fn next_tick(&self, stream: &dyn AnyMonitor) -> Time {
        let period = self.shape.period.unwrap_or_default();
        let after = |last: Time| Time::from_nanos(last.as_nanos().saturating_add(period));
        stream.frontier().map_or(Time::ZERO, after)
    }

    /// Runs one update. `sample` is the last that it was given.
    #[inline(always)]
    pub(super) fn report<'py>(
        &self,
        py: Python<'py>,
        sample: Option<(Py<PyString>, f64)>,
        update: impl FnOnce(&mut dyn AnyMonitor, &mut MonitorOutput) -> UpdateResult,
    ) -> Output<'py> {
        let mut state = self.lock();
        let State { stream, outputs } = &mut *state;
        let handle = outputs.next(py, || Bound::new(py, MonitorOutput::empty(&self.shape)))?;
        let mut output = handle.borrow_mut();
        output.clear();
        let earlier = std::mem::replace(&mut output.given, LastInput { time: None, sample });
        let outcome = update(&mut **stream, &mut output);
        self.add_open(&mut **stream, &mut output);
        if output.is_large() {
            outputs.forget();
        }
        drop(output);
        drop(state);
        if let Some((signal, _)) = earlier.sample {
            signal.drop_ref(py);
        }
        match outcome {
            Ok(()) => Ok(handle),
            Err(error) => Err(with_output(py, input_error(explained(&error)), handle)),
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

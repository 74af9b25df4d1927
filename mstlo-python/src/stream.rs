//! An `StlMonitor` of any semantics behind one type.

use mstlo_runtime::{
    DelayedQualitative, DelayedQuantitative, EagerQualitative, Rosi, Semantics, SemanticsKind,
    Time, Verdict,
    monitor::{BuildError, Output, Step, StlMonitor, StlMonitorBuilder, UpdateError},
};

use crate::output::{MonitorOutput, Value, Verdicts};

/// What moves a monitor on, other than a sample.
pub enum Action<'a> {
    Row(Time, &'a [f64]),
    Advance(Time),
    Finish,
}

pub type Outcome = Result<(), Box<UpdateError>>;

/// Updates append their final verdicts, even beside an error: see `UpdateError::RowDropped`.
pub trait Stream: Send {
    fn sample(&mut self, step: &Step<'_>, output: &mut MonitorOutput) -> Outcome;
    fn act(&mut self, action: Action<'_>, output: &mut MonitorOutput) -> Outcome;
    /// Appends RoSI's open intervals.
    fn open(&mut self, verdicts: &mut Verdicts);
    fn frontier(&self) -> Option<Time>;
    fn reset(&mut self);
    fn memory_bytes(&self) -> usize;
    fn cache_len(&self) -> usize;
}

pub fn build(
    builder: StlMonitorBuilder,
    semantics: SemanticsKind,
) -> Result<Box<dyn Stream>, BuildError> {
    Ok(match semantics {
        SemanticsKind::DelayedQuantitative => {
            Box::new(builder.semantics(DelayedQuantitative).build()?)
        }
        SemanticsKind::DelayedQualitative => {
            Box::new(builder.semantics(DelayedQualitative).build()?)
        }
        SemanticsKind::EagerQualitative => Box::new(builder.semantics(EagerQualitative).build()?),
        SemanticsKind::Rosi => Box::new(builder.semantics(Rosi).build()?),
    })
}

impl<S: Semantics<Value: Into<Value> + Send> + Send> Stream for StlMonitor<S> {
    fn sample(&mut self, step: &Step<'_>, output: &mut MonitorOutput) -> Outcome {
        record(self, output, |monitor| monitor.update(step))
    }

    fn act(&mut self, action: Action<'_>, output: &mut MonitorOutput) -> Outcome {
        record(self, output, |monitor| match action {
            Action::Row(time, row) => monitor.update_row(time, row),
            Action::Advance(time) => monitor.advance(time),
            Action::Finish => monitor.finish(),
        })
    }

    fn open(&mut self, verdicts: &mut Verdicts) {
        let open = self.open();
        verdicts.reserve(open.len());
        append(verdicts, open);
    }

    fn frontier(&self) -> Option<Time> {
        self.frontier()
    }

    fn reset(&mut self) {
        self.reset();
    }

    fn memory_bytes(&self) -> usize {
        self.memory_bytes()
    }

    fn cache_len(&self) -> usize {
        self.cache_len()
    }
}

#[inline]
fn record<S: Semantics<Value: Into<Value>>>(
    monitor: &mut StlMonitor<S>,
    output: &mut MonitorOutput,
    update: impl FnOnce(&mut StlMonitor<S>) -> Output<'_, S::Value>,
) -> Outcome {
    let before = monitor.frontier();
    let reported = update(monitor);
    append(&mut output.verdicts, reported.finals());
    let error = reported.error().map(|error| Box::new(error.clone()));
    output.frontier_moved |= monitor.frontier() != before;
    error.map_or(Ok(()), Err)
}

#[inline]
fn append<V: Copy + Into<Value>>(to: &mut Verdicts, verdicts: &[Verdict<V>]) {
    for verdict in verdicts {
        to.push(Verdict {
            property: verdict.property,
            time: verdict.time,
            value: verdict.value.into(),
        });
    }
}

//! An `StlMonitor` of any semantics and form of output behind one type.

use mstlo_runtime::{
    Alarm, Alarms, DelayedQualitative, DelayedQuantitative, EagerQualitative, Form, Rosi, Rows,
    Semantics, SemanticsKind, Span, Spans, Time, Verdict,
    monitor::{Output, Step, StlMonitor, StlMonitorBuilder, UpdateError, Variables},
    saving::StateError,
};

use crate::{
    errors::{build_error, option_error, state_error},
    output::{MonitorOutput, Reports},
    value::Value,
};

/// What moves a monitor on, other than a sample.
pub enum Action<'a> {
    Row(Time, &'a [f64]),
    PartialRow(Time, &'a [Option<f64>]),
    Advance(Time),
    Finish,
}

pub type UpdateResult = Result<(), Box<UpdateError>>;

/// How many rows were taken, which is the index of any that was refused, and every error.
pub type Taken = (usize, Vec<UpdateError>);

/// Updates append what is final, even beside an error: see `UpdateError::RowDropped`.
pub trait AnyMonitor: Send {
    fn sample(&mut self, step: &Step<'_>, output: &mut MonitorOutput) -> UpdateResult;
    fn act(&mut self, action: Action<'_>, output: &mut MonitorOutput) -> UpdateResult;
    /// Takes a column for each signal, and tells how many rows it took and what went wrong.
    /// `None` if this form of output must be given one row at a time.
    fn columns(
        &mut self,
        nanos: Option<&[i64]>,
        columns: &[&[f64]],
        output: &mut MonitorOutput,
    ) -> Option<Taken>;
    /// Appends RoSI's open intervals.
    fn open(&mut self, output: &mut MonitorOutput);
    fn nominal(&mut self) -> &[Verdict<f64>];
    fn frontier(&self) -> Option<Time>;
    /// Appends the alarms that were raised, as unresolved.
    fn reset(&mut self, output: &mut MonitorOutput);
    fn memory_bytes(&self) -> usize;
    fn cache_len(&self) -> usize;
    fn variables(&self) -> Variables;
    /// An independent monitor in the same state.
    fn copy(&self) -> Box<dyn AnyMonitor>;
    fn save(&self) -> Result<Vec<u8>, StateError>;
}

/// What a monitor is made from.
pub enum Start<'a> {
    New(Box<StlMonitorBuilder>),
    Saved(&'a [u8]),
}

pub fn build(
    start: Start<'_>,
    semantics: SemanticsKind,
    reports: Reports,
) -> pyo3::PyResult<Box<dyn AnyMonitor>> {
    use SemanticsKind as Kind;
    macro_rules! built {
        ($semantics:ident $(, $form:ident)?) => {
            Box::new(match start {
                Start::New(builder) => {
                    builder.semantics($semantics)$(.report($form))?.build().map_err(build_error)?
                }
                Start::Saved(bytes) => StlMonitor::restore(bytes).map_err(state_error)?,
            })
        };
    }
    Ok(match (reports, semantics) {
        (Reports::Rows, Kind::DelayedQuantitative) => built!(DelayedQuantitative),
        (Reports::Rows, Kind::DelayedQualitative) => built!(DelayedQualitative),
        (Reports::Rows, Kind::EagerQualitative) => built!(EagerQualitative),
        (Reports::Rows, Kind::Rosi) => built!(Rosi),
        (Reports::Spans, Kind::DelayedQuantitative) => built!(DelayedQuantitative, Spans),
        (Reports::Spans, Kind::DelayedQualitative) => built!(DelayedQualitative, Spans),
        (Reports::Spans, Kind::EagerQualitative) => built!(EagerQualitative, Spans),
        (Reports::Spans, Kind::Rosi) => {
            return Err(option_error("semantics='Rosi' reports rows, not spans"));
        }
        (Reports::Alarms, Kind::DelayedQualitative) => built!(DelayedQualitative, Alarms),
        (Reports::Alarms, Kind::EagerQualitative) => built!(EagerQualitative, Alarms),
        (Reports::Alarms, _) => {
            return Err(option_error(
                "alarms need semantics='EagerQualitative' or 'DelayedQualitative'",
            ));
        }
    })
}

/// Something that a monitor reports.
trait Item: Copy + Send {
    fn add_to(self, output: &mut MonitorOutput);
}

impl<V: Copy + Send + Into<Value>> Item for Verdict<V> {
    #[inline]
    fn add_to(self, output: &mut MonitorOutput) {
        (output.properties[self.property].verdicts).push((self.time, self.value.into()));
    }
}

impl<V: Copy + Send + Into<Value>> Item for Span<V> {
    #[inline]
    fn add_to(self, output: &mut MonitorOutput) {
        output.add_span(Span {
            property: self.property,
            start: self.start,
            end: self.end,
            value: self.value.into(),
        });
    }
}

impl Item for Alarm {
    fn add_to(self, output: &mut MonitorOutput) {
        output.alarms.push(self);
    }
}

/// What only some forms of output can do.
trait Extras<S: Semantics>: Form<S::Value> + Sized {
    fn reset(monitor: &mut StlMonitor<S, Self>, _: &mut MonitorOutput) {
        monitor.reset();
    }

    fn columns(
        _: &mut StlMonitor<S, Self>,
        _: Option<&[i64]>,
        _: &[&[f64]],
        _: &mut MonitorOutput,
    ) -> Option<Taken> {
        None
    }
}

impl<S: Semantics<Value: Into<Value>>> Extras<S> for Rows {
    fn columns(
        monitor: &mut StlMonitor<S, Self>,
        nanos: Option<&[i64]>,
        columns: &[&[f64]],
        output: &mut MonitorOutput,
    ) -> Option<Taken> {
        let before = monitor.frontier();
        let reported = monitor.update_columns(nanos, columns);
        for (property, own) in output.properties.iter_mut().enumerate() {
            let pairs = reported
                .nanos(property)
                .iter()
                .zip(reported.values(property));
            (own.verdicts).extend(pairs.map(|(&at, &value)| (Time::from_nanos(at), value.into())));
        }
        let taken = (reported.rows(), reported.errors().to_vec());
        output.frontier_moved |= monitor.frontier() != before;
        Some(taken)
    }
}

impl<S: Semantics> Extras<S> for Spans where Spans: Form<S::Value> {}

impl<S: Semantics<Value = bool>> Extras<S> for Alarms {
    fn reset(monitor: &mut StlMonitor<S, Self>, output: &mut MonitorOutput) {
        monitor.reset_with(|alarm| output.alarms.push(alarm));
    }
}

impl<S, F> AnyMonitor for StlMonitor<S, F>
where
    S: Semantics,
    F: Form<S::Value, Item<usize>: Item> + Extras<S>,
    Self: Clone + Send + 'static,
{
    fn sample(&mut self, step: &Step<'_>, output: &mut MonitorOutput) -> UpdateResult {
        record(self, output, |monitor| monitor.update(step))
    }

    fn act(&mut self, action: Action<'_>, output: &mut MonitorOutput) -> UpdateResult {
        record(self, output, |monitor| match action {
            Action::Row(time, row) => monitor.update_row(time, row),
            Action::PartialRow(time, row) => monitor.update_partial_row(time, row),
            Action::Advance(time) => monitor.advance(time),
            Action::Finish => monitor.finish(),
        })
    }

    fn columns(
        &mut self,
        nanos: Option<&[i64]>,
        columns: &[&[f64]],
        output: &mut MonitorOutput,
    ) -> Option<Taken> {
        F::columns(self, nanos, columns, output)
    }

    fn open(&mut self, output: &mut MonitorOutput) {
        for item in self.open() {
            item.add_to(output);
            output.properties[F::property(item)].open += 1;
        }
    }

    fn nominal(&mut self) -> &[Verdict<f64>] {
        self.nominal()
    }

    fn frontier(&self) -> Option<Time> {
        self.frontier()
    }

    fn reset(&mut self, output: &mut MonitorOutput) {
        F::reset(self, output);
    }

    fn memory_bytes(&self) -> usize {
        self.memory_bytes()
    }

    fn cache_len(&self) -> usize {
        self.cache_len()
    }

    fn variables(&self) -> Variables {
        self.variables().clone()
    }

    fn copy(&self) -> Box<dyn AnyMonitor> {
        Box::new(self.clone())
    }

    fn save(&self) -> Result<Vec<u8>, StateError> {
        self.save()
    }
}

#[inline]
fn record<S: Semantics, F: Form<S::Value, Item<usize>: Item>>(
    monitor: &mut StlMonitor<S, F>,
    output: &mut MonitorOutput,
    update: impl FnOnce(&mut StlMonitor<S, F>) -> Output<'_, S::Value, F>,
) -> UpdateResult {
    let before = monitor.frontier();
    let reported = update(monitor);
    for item in reported.finals() {
        item.add_to(output);
    }
    let error = reported.error().map(|error| Box::new(error.clone()));
    output.frontier_moved |= monitor.frontier() != before;
    error.map_or(Ok(()), Err)
}

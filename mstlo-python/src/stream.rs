//! An `StlMonitor` of any semantics and form of output behind one type.

use std::ops::Range;

use mstlo_runtime::{
    Alarm, Alarms, DelayedQualitative, DelayedQuantitative, EagerQualitative, Form, Rosi, Rows,
    Semantics, SemanticsKind, Span, Spans, Time, Verdict,
    monitor::{Output, Step, StlMonitor, StlMonitorBuilder, UpdateError, Variables},
};

use crate::{
    errors::{build_error, option_error},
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

/// Consecutive rows.
pub struct RowBlock<'a> {
    /// Each used signal's place in a row, and its values.
    pub columns: &'a [(usize, &'a [f64])],
    /// Without them, each row comes a period after the last.
    pub times: Option<&'a [i64]>,
    pub period: i64,
    /// NaN is a cell with no sample.
    pub has_gaps: bool,
}

pub type UpdateResult = Result<(), Box<UpdateError>>;

/// Updates append what is final, even beside an error: see `UpdateError::RowDropped`.
pub trait AnyMonitor: Send {
    fn sample(&mut self, step: &Step<'_>, output: &mut MonitorOutput) -> UpdateResult;
    fn act(&mut self, action: Action<'_>, output: &mut MonitorOutput) -> UpdateResult;
    /// Takes the rows in `range` from its front. After an error, the refused one is there.
    fn rows(
        &mut self,
        rows: &RowBlock<'_>,
        range: &mut Range<usize>,
        output: &mut MonitorOutput,
    ) -> UpdateResult;
    /// Appends RoSI's open intervals.
    fn open(&mut self, output: &mut MonitorOutput);
    fn nominal(&mut self) -> &[Verdict<f64>];
    fn frontier(&self) -> Option<Time>;
    /// Appends the alarms that were raised, as unresolved.
    fn reset(&mut self, output: &mut MonitorOutput);
    fn memory_bytes(&self) -> usize;
    fn cache_len(&self) -> usize;
    /// An independent monitor in the same state, and its variables.
    fn copy(&self) -> (Box<dyn AnyMonitor>, Variables);
}

/// The time of the row after the one at `frontier`.
pub fn next_tick(frontier: Option<Time>, period: i64) -> Time {
    frontier.map_or(Time::ZERO, |last| {
        Time::from_nanos(last.as_nanos().saturating_add(period))
    })
}

pub fn build(
    builder: StlMonitorBuilder,
    semantics: SemanticsKind,
    reports: Reports,
) -> pyo3::PyResult<Box<dyn AnyMonitor>> {
    use SemanticsKind as Kind;
    macro_rules! built {
        ($semantics:ident $(, $form:ident)?) => {
            Box::new(builder.semantics($semantics)$(.report($form))?.build().map_err(build_error)?)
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
        output.verdicts.push(Verdict {
            property: self.property,
            time: self.time,
            value: self.value.into(),
        });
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

/// A form of output, which may have something to tell when its monitor is reset.
trait Reset<S: Semantics>: Form<S::Value> + Sized {
    fn reset(monitor: &mut StlMonitor<S, Self>, _: &mut MonitorOutput) {
        monitor.reset();
    }
}

impl<S: Semantics> Reset<S> for Rows where Rows: Form<S::Value> {}

impl<S: Semantics> Reset<S> for Spans where Spans: Form<S::Value> {}

impl<S: Semantics<Value = bool>> Reset<S> for Alarms {
    fn reset(monitor: &mut StlMonitor<S, Self>, output: &mut MonitorOutput) {
        monitor.reset_with(|alarm| output.alarms.push(alarm));
    }
}

impl<S, F> AnyMonitor for StlMonitor<S, F>
where
    S: Semantics,
    F: Form<S::Value, Item<usize>: Item> + Reset<S>,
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

    fn rows(
        &mut self,
        rows: &RowBlock<'_>,
        range: &mut Range<usize>,
        output: &mut MonitorOutput,
    ) -> UpdateResult {
        let (mut row, mut samples) = (vec![0.0; self.signals().len()], Vec::new());
        for index in range.clone() {
            for &(place, column) in rows.columns {
                row[place] = column[index];
            }
            let time = match rows.times {
                Some(times) => Time::from_nanos(times[index]),
                None => next_tick(self.frontier(), rows.period),
            };
            if rows.has_gaps {
                samples.clear();
                samples.extend(row.iter().map(|&x| Some(x).filter(|x| !x.is_nan())));
                self.act(Action::PartialRow(time, &samples), output)?;
            } else {
                record(self, output, |monitor| monitor.update_row(time, &row))?;
            }
            range.start = index + 1;
        }
        Ok(())
    }

    fn open(&mut self, output: &mut MonitorOutput) {
        let open = self.open();
        output.verdicts.reserve(open.len());
        open.iter().for_each(|item| item.add_to(output));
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

    fn copy(&self) -> (Box<dyn AnyMonitor>, Variables) {
        let copy = self.clone();
        let variables = copy.variables().clone();
        (Box::new(copy), variables)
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

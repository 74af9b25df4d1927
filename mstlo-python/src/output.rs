//! What one update of a `Monitor` reports.

use std::sync::Arc;

use mstlo_runtime::{Alarm, AlarmKind, SemanticsKind, Span, Time, Verdict};
use numpy::IntoPyArray;
use pyo3::{
    IntoPyObjectExt,
    prelude::*,
    sync::PyOnceLock,
    types::{PyDict, PyList, PyString, PyTuple},
};
use smallvec::SmallVec;

use crate::{
    errors::{no_such, option_error},
    memory::with_room,
    value::{self, Value},
};

/// Most updates report one verdict, which needs no allocation.
pub type Verdicts = SmallVec<[Verdict<Value>; 1]>;

/// What an update was given.
#[derive(Default)]
pub struct LastInput {
    pub time: Option<Time>,
    pub sample: Option<(Py<PyString>, f64)>,
}

/// The form of a monitor's output.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Reports {
    #[default]
    Rows,
    Spans,
    Alarms,
}

impl Reports {
    /// The method of an output that gives them.
    fn method(self) -> &'static str {
        match self {
            Self::Rows => "verdicts",
            Self::Spans => "spans",
            Self::Alarms => "alarms",
        }
    }
}

/// What all outputs of a monitor share.
pub struct OutputShape {
    pub properties: Vec<String>,
    pub semantics: SemanticsKind,
    pub reports: Reports,
    pub period: Option<i64>,
}

impl OutputShape {
    /// The position of the property with this name, or of the only one.
    #[inline]
    pub fn pick(&self, py: Python<'_>, method: &str, property: Option<&str>) -> PyResult<usize> {
        let properties = &self.properties;
        let hint = match method {
            "nominal" => "",
            _ => ", or call by_property()",
        };
        match (property, &properties[..]) {
            (None, [first, _, ..]) => Err(option_error(format!(
                "the spec has {} properties: name one, as in {method}('{first}'){hint}",
                properties.len()
            ))),
            (None, _) => Ok(0),
            (Some(name), _) => match properties.iter().position(|known| known == name) {
                Some(index) => Ok(index),
                None => Err(option_error(no_such(py, "property", name, properties)?)),
            },
        }
    }
}

/// The verdicts, spans or alarms of one update. It stays valid after later updates.
///
/// It prints one a line, or `No verdicts available`.
#[pyclass(module = "mstlo")]
pub struct MonitorOutput {
    pub verdicts: Verdicts,
    pub spans: Vec<Span<Value>>,
    /// Where each property's latest span is.
    latest_spans: Vec<Option<usize>>,
    pub alarms: Vec<Alarm>,
    shape: Arc<OutputShape>,
    pub given: LastInput,
    pub frontier_moved: bool,
}

impl MonitorOutput {
    pub fn empty(shape: &Arc<OutputShape>) -> Self {
        Self {
            verdicts: Verdicts::new(),
            spans: Vec::new(),
            latest_spans: Vec::new(),
            alarms: Vec::new(),
            shape: shape.clone(),
            given: LastInput::default(),
            frontier_moved: false,
        }
    }

    #[inline]
    pub fn clear(&mut self) {
        self.verdicts.clear();
        self.spans.clear();
        self.latest_spans.clear();
        self.alarms.clear();
        self.frontier_moved = false;
    }

    /// Adds a span, or lengthens its neighbour of the same value.
    #[inline]
    pub fn add_span(&mut self, span: Span<Value>) {
        self.latest_spans.resize(self.shape.properties.len(), None);
        let latest = &mut self.latest_spans[span.property];
        let period = self.shape.period.map(Time::from_nanos);
        if !latest.is_some_and(|index| self.spans[index].absorb(&span, period)) {
            *latest = Some(self.spans.len());
            self.spans.push(span);
        }
    }

    /// Puts what several rows brought in time order. Eager verdicts come in another.
    pub fn sort(&mut self) {
        if self.shape.semantics == SemanticsKind::EagerQualitative
            || self.shape.properties.len() > 1
        {
            self.verdicts.sort_by_key(|v| (v.time, v.property));
            let mut spans = std::mem::take(&mut self.spans);
            spans.sort_by_key(|span| (span.start, span.property));
            self.latest_spans.clear();
            spans.into_iter().for_each(|span| self.add_span(span));
        }
    }

    #[inline]
    fn expect(&self, wanted: Reports) -> PyResult<()> {
        let own = self.shape.reports;
        if own == wanted {
            return Ok(());
        }
        let (own, wanted) = (own.method(), wanted.method());
        Err(option_error(format!(
            "this monitor reports {own}, not {wanted}: call {own}(), or see Monitor's options \
             spans and alarms"
        )))
    }

    fn alarm<'py>(&self, py: Python<'py>, alarm: &Alarm) -> PyResult<Bound<'py, PyAny>> {
        static ALARM: PyOnceLock<Py<PyAny>> = PyOnceLock::new();
        let name = &self.shape.properties[alarm.property];
        let (start, end) = (alarm.start.as_secs_f64(), alarm.end.as_secs_f64());
        let class = ALARM.import(py, "mstlo._alarm", "Alarm")?;
        class.call1((name, kind_name(alarm.kind), start, end))
    }
}

#[pymethods]
impl MonitorOutput {
    /// The verdicts as `(seconds, value)`, in time order.
    ///
    /// A value is a float, a bool or `(lower, upper)`, by semantics. `property` picks one of a
    /// spec's properties, and is needed if there are several.
    #[pyo3(signature = (property=None))]
    fn verdicts<'py>(
        &self,
        py: Python<'py>,
        property: Option<&str>,
    ) -> PyResult<Bound<'py, PyList>> {
        self.expect(Reports::Rows)?;
        let index = self.shape.pick(py, "verdicts", property)?;
        if self.shape.properties.len() == 1 {
            return PyList::new(py, self.verdicts.iter().map(pair));
        }
        let own = self.verdicts.iter().filter(|v| v.property == index);
        PyList::new(py, own.map(pair).collect::<Vec<_>>())
    }

    /// With `spans=True`, each `(start, end, value)` in time order. `end` is left out of a span.
    ///
    /// `property` is as for `verdicts`.
    #[pyo3(signature = (property=None))]
    fn spans(&self, py: Python<'_>, property: Option<&str>) -> PyResult<Vec<(f64, f64, Value)>> {
        self.expect(Reports::Spans)?;
        let index = self.shape.pick(py, "spans", property)?;
        let own = self.spans.iter().filter(|span| span.property == index);
        Ok(own.map(triple).collect())
    }

    /// With `alarms=True`, each `Alarm` of every property, or of this one.
    #[pyo3(signature = (property=None))]
    pub fn alarms<'py>(
        &self,
        py: Python<'py>,
        property: Option<&str>,
    ) -> PyResult<Vec<Bound<'py, PyAny>>> {
        self.expect(Reports::Alarms)?;
        let index = property
            .map(|_| self.shape.pick(py, "alarms", property))
            .transpose()?;
        let is_wanted = |alarm: &&Alarm| index.is_none_or(|index| alarm.property == index);
        let wanted = self.alarms.iter().filter(is_wanted);
        wanted.map(|alarm| self.alarm(py, alarm)).collect()
    }

    /// The verdicts as NumPy arrays `(seconds, values)`, or the spans as `(starts, ends, values)`.
    ///
    /// RoSI's values have the shape `(rows, 2)`. `property` is as for `verdicts`.
    #[pyo3(signature = (property=None))]
    fn arrays<'py>(
        &self,
        py: Python<'py>,
        property: Option<&str>,
    ) -> PyResult<Bound<'py, PyTuple>> {
        let index = self.shape.pick(py, "arrays", property)?;
        let semantics = self.shape.semantics;
        if self.shape.reports == Reports::Spans {
            let own = self.spans.iter().filter(|span| span.property == index);
            let count = own.clone().count();
            let starts = seconds(py, count, own.clone().map(|span| span.start))?;
            let ends = seconds(py, count, own.clone().map(|span| span.end))?;
            let values = value::to_array(py, semantics, count, own.map(|span| span.value))?;
            return PyTuple::new(py, [starts, ends, values]);
        }
        self.expect(Reports::Rows)?;
        let own = self.verdicts.iter().filter(|v| v.property == index);
        let count = own.clone().count();
        let times = seconds(py, count, own.clone().map(|verdict| verdict.time))?;
        let values = value::to_array(py, semantics, count, own.map(|verdict| verdict.value))?;
        PyTuple::new(py, [times, values])
    }

    /// The verdicts, spans or alarms of every property, by its name.
    fn by_property<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let mut lists = vec![Vec::new(); self.shape.properties.len()];
        for verdict in &self.verdicts {
            lists[verdict.property].push(pair(verdict).into_bound_py_any(py)?);
        }
        for span in &self.spans {
            lists[span.property].push(triple(span).into_bound_py_any(py)?);
        }
        for alarm in &self.alarms {
            lists[alarm.property].push(self.alarm(py, alarm)?);
        }
        pyo3::types::IntoPyDict::into_py_dict(self.shape.properties.iter().zip(lists), py)
    }

    /// The signal of the last sample given; None if no single sample was.
    #[getter]
    fn input_signal(&self) -> Option<&Py<PyString>> {
        self.given.sample.as_ref().map(|(signal, _)| signal)
    }

    /// The value of the last sample given; None if no single sample was.
    #[getter]
    fn input_value(&self) -> Option<f64> {
        self.given.sample.as_ref().map(|&(_, value)| value)
    }

    /// The last time given, in seconds; None if none was.
    #[getter]
    fn input_timestamp(&self) -> Option<f64> {
        self.given.time.map(Time::as_secs_f64)
    }

    /// Whether there is a verdict, span or alarm.
    fn has_verdicts(&self) -> bool {
        self.total_raw_outputs() > 0
    }

    /// How many verdicts, spans or alarms there are.
    fn total_raw_outputs(&self) -> usize {
        self.verdicts.len() + self.spans.len() + self.alarms.len()
    }

    /// Whether nothing was evaluated, as when a sample waits for other signals.
    fn is_pending(&self) -> bool {
        !self.frontier_moved && !self.has_verdicts()
    }

    /// The input, and under `evaluations` one entry with all verdicts, or none if pending.
    ///
    /// With several properties, each verdict also has the key `property`.
    fn to_dict<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        self.expect(Reports::Rows)?;
        let with_input = |prefix: &str| -> PyResult<_> {
            let dict = PyDict::new(py);
            dict.set_item(format!("{prefix}_signal"), self.input_signal())?;
            dict.set_item(format!("{prefix}_timestamp"), self.input_timestamp())?;
            dict.set_item(format!("{prefix}_value"), self.input_value())?;
            Ok(dict)
        };
        let outputs = PyList::empty(py);
        for verdict in &self.verdicts {
            let output = PyDict::new(py);
            if self.shape.properties.len() > 1 {
                output.set_item("property", &self.shape.properties[verdict.property])?;
            }
            output.set_item("timestamp", verdict.time.as_secs_f64())?;
            output.set_item("value", verdict.value)?;
            outputs.append(output)?;
        }
        let evaluation = with_input("sync_step")?;
        evaluation.set_item("outputs", outputs)?;
        let evaluations = Vec::from_iter((!self.is_pending()).then_some(evaluation));
        let dict = with_input("input")?;
        dict.set_item("evaluations", evaluations)?;
        Ok(dict)
    }

    /// Another name for `verdicts`.
    fn finalize<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyList>> {
        self.verdicts(py, None)
    }

    /// Another name for `has_verdicts`.
    fn has_outputs(&self) -> bool {
        self.has_verdicts()
    }

    /// Another name for `total_raw_outputs`.
    fn total_outputs(&self) -> usize {
        self.total_raw_outputs()
    }

    /// Another name for `is_pending`.
    fn is_empty(&self) -> bool {
        self.is_pending()
    }

    fn __str__(&self) -> String {
        if !self.has_verdicts() {
            return "No verdicts available".into();
        }
        let line = |property: usize, text: String| match &self.shape.properties[..] {
            [_] => text,
            names => format!("{} {text}", names[property]),
        };
        let verdicts =
            (self.verdicts.iter()).map(|v| line(v.property, format!("t={}: {}", v.time, v.value)));
        let spans = (self.spans.iter()).map(|s| {
            line(
                s.property,
                format!("t=[{}, {}): {}", s.start, s.end, s.value),
            )
        });
        let alarms = (self.alarms.iter()).map(|alarm| line(alarm.property, alarm.to_string()));
        Vec::from_iter(verdicts.chain(spans).chain(alarms)).join("\n")
    }

    fn __repr__(&self, py: Python<'_>) -> PyResult<String> {
        let lists = self.by_property(py)?;
        Ok(match lists.len() {
            1 => format!("MonitorOutput({})", lists.values().get_item(0)?),
            _ => format!("MonitorOutput({lists})"),
        })
    }
}

pub fn pair<V: Copy>(verdict: &Verdict<V>) -> (f64, V) {
    (verdict.time.as_secs_f64(), verdict.value)
}

fn triple(span: &Span<Value>) -> (f64, f64, Value) {
    (span.start.as_secs_f64(), span.end.as_secs_f64(), span.value)
}

fn kind_name(kind: AlarmKind) -> &'static str {
    match kind {
        AlarmKind::Raised => "raised",
        AlarmKind::Cleared => "cleared",
        AlarmKind::Unresolved => "unresolved",
    }
}

fn seconds(
    py: Python<'_>,
    count: usize,
    times: impl Iterator<Item = Time>,
) -> PyResult<Bound<'_, PyAny>> {
    let mut seconds = with_room(count)?;
    seconds.extend(times.map(Time::as_secs_f64));
    Ok(seconds.into_pyarray(py).into_any())
}

//! What one update of a `Monitor` reports.

use std::sync::{Arc, Mutex};

use mstlo_runtime::{Alarm, AlarmKind, SemanticsKind, Span, Time};
use mstlo_spec::dag::Dag;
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
    memory::{no_room, with_room},
    recycle::{MOST_KEPT_ITEMS, Recycler, refill},
    value::{self, Value},
};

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
    /// The names of the properties, and the dicts that `by_property` gave.
    keys: Vec<Py<PyString>>,
    dicts: Mutex<Recycler<PyDict>>,
}

impl OutputShape {
    pub fn new(py: Python<'_>, dag: &Dag, semantics: SemanticsKind, reports: Reports) -> Self {
        let properties = Vec::from_iter(dag.properties.iter().map(|p| p.name.clone()));
        Self {
            keys: Vec::from_iter(properties.iter().map(|it| PyString::new(py, it).unbind())),
            dicts: Mutex::default(),
            period: dag.timing.period(),
            properties,
            semantics,
            reports,
        }
    }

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

/// The verdicts or spans that one update reports of one property.
#[derive(Clone, Default)]
pub struct Reported {
    /// Most updates report one verdict, which needs no allocation.
    pub verdicts: SmallVec<[(Time, Value); 1]>,
    /// How many of those, at the end, are open intervals.
    pub open: usize,
    spans: Vec<Span<Value>>,
}

impl Reported {
    #[inline]
    fn len(&self) -> usize {
        self.verdicts.len() + self.spans.len()
    }
}

/// The verdicts, spans or alarms of one update. It stays valid after later updates.
///
/// It prints one a line, or `No verdicts available`.
#[pyclass(module = "mstlo")]
pub struct MonitorOutput {
    pub properties: SmallVec<[Reported; 1]>,
    /// Those of all properties, in the order in which they came.
    pub alarms: Vec<Alarm>,
    shape: Arc<OutputShape>,
    pub given: LastInput,
    pub frontier_moved: bool,
}

impl MonitorOutput {
    pub fn empty(shape: &Arc<OutputShape>) -> Self {
        Self {
            properties: SmallVec::from_elem(Reported::default(), shape.properties.len()),
            alarms: Vec::new(),
            shape: shape.clone(),
            given: LastInput::default(),
            frontier_moved: false,
        }
    }

    #[inline]
    pub fn clear(&mut self) {
        for reported in &mut self.properties {
            reported.verdicts.clear();
            reported.spans.clear();
            reported.open = 0;
        }
        self.alarms.clear();
        self.frontier_moved = false;
    }

    /// Makes room for the verdicts of so many rows, or raises `MemoryError`.
    pub fn reserve(&mut self, rows: usize) -> PyResult<()> {
        let mut all = (self.properties.iter_mut()).filter(|_| self.shape.reports == Reports::Rows);
        all.try_for_each(|it| (it.verdicts.try_reserve_exact(rows)).map_err(|_| no_room(rows)))
    }

    /// Whether it holds too much to be kept for a later update.
    #[inline]
    pub fn is_large(&self) -> bool {
        self.total_raw_outputs() > MOST_KEPT_ITEMS
    }

    /// Adds a span, or lengthens its neighbour of the same value.
    #[inline]
    pub fn add_span(&mut self, span: Span<Value>) {
        let spans = &mut self.properties[span.property].spans;
        let period = self.shape.period.map(Time::from_nanos);
        if !(spans.last_mut()).is_some_and(|latest| latest.absorb(&span, period)) {
            spans.push(span);
        }
    }

    /// Puts what several rows brought in time order. Eager verdicts come in another.
    pub fn sort(&mut self) {
        if self.shape.semantics == SemanticsKind::EagerQualitative {
            let period = self.shape.period.map(Time::from_nanos);
            for own in &mut self.properties {
                own.verdicts.sort_by_key(|&(time, _)| time);
                own.spans.sort_by_key(|span| span.start);
                own.spans.dedup_by(|next, it| it.absorb(next, period));
            }
        }
    }

    /// The property and place of each verdict or span: the final ones in time order, and then the
    /// open ones.
    fn in_order(&self) -> impl Iterator<Item = (usize, usize)> {
        let mut all = Vec::new();
        for (property, own) in self.properties.iter().enumerate() {
            let times =
                (own.verdicts.iter().map(|it| it.0)).chain(own.spans.iter().map(|it| it.start));
            let key = |(at, time)| (at + own.open >= own.len(), time, property, at);
            all.extend(times.enumerate().map(key));
        }
        all.sort_unstable();
        all.into_iter().map(|(.., property, at)| (property, at))
    }

    #[inline]
    fn pick(&self, py: Python<'_>, method: &str, property: Option<&str>) -> PyResult<&Reported> {
        Ok(&self.properties[self.shape.pick(py, method, property)?])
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
        let own = self.pick(py, "verdicts", property)?;
        PyList::new(py, own.verdicts.iter().map(pair))
    }

    /// With `spans=True`, each `(start, end, value)` in time order. `end` is left out of a span.
    ///
    /// `property` is as for `verdicts`.
    #[pyo3(signature = (property=None))]
    fn spans(&self, py: Python<'_>, property: Option<&str>) -> PyResult<Vec<(f64, f64, Value)>> {
        self.expect(Reports::Spans)?;
        let own = self.pick(py, "spans", property)?;
        Ok(own.spans.iter().map(triple).collect())
    }

    /// With `alarms=True`, each `Alarm` of every property, or of this one.
    #[pyo3(signature = (property=None))]
    pub fn alarms<'py>(
        &self,
        py: Python<'py>,
        property: Option<&str>,
    ) -> PyResult<Vec<Bound<'py, PyAny>>> {
        self.expect(Reports::Alarms)?;
        let index = property.map(|_| self.shape.pick(py, "alarms", property));
        let index = index.transpose()?;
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
        let own = self.pick(py, "arrays", property)?;
        let (verdicts, spans, semantics) = (&own.verdicts, &own.spans, self.shape.semantics);
        if self.shape.reports == Reports::Spans {
            let starts = seconds(py, spans.iter().map(|span| span.start))?;
            let ends = seconds(py, spans.iter().map(|span| span.end))?;
            let values = value::to_array(py, semantics, spans.iter().map(|span| span.value))?;
            return PyTuple::new(py, [starts, ends, values]);
        }
        self.expect(Reports::Rows)?;
        let times = seconds(py, verdicts.iter().map(|&(time, _)| time))?;
        let values = value::to_array(py, semantics, verdicts.iter().map(|&(_, value)| value))?;
        PyTuple::new(py, [times, values])
    }

    /// The verdicts, spans or alarms of every property, by its name.
    fn by_property<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        // A new dict can start the garbage collector, and so any Python code, while this is locked.
        let dict = match self.shape.dicts.try_lock() {
            Ok(mut dicts) if !self.is_large() => dicts.next(py, || Ok(PyDict::new(py)))?,
            _ => PyDict::new(py),
        };
        // A row's Boolean verdicts share two tuples.
        let mut tuples: [Option<(Time, Bound<'py, PyAny>)>; 2] = [None, None];
        let item = |property: usize, at: usize| {
            let reported = &self.properties[property];
            match reported.verdicts.get(at) {
                Some(verdict @ &(time, Value::Boolean(holds))) => {
                    let slot = &mut tuples[usize::from(holds)];
                    let (_, tuple) = match slot {
                        Some(made) if made.0 == time => made,
                        _ => slot.insert((time, pair(verdict).into_bound_py_any(py)?)),
                    };
                    Ok(tuple.clone())
                }
                Some(verdict) => pair(verdict).into_bound_py_any(py),
                None => triple(&reported.spans[at]).into_bound_py_any(py),
            }
        };
        let length = |property: usize| self.properties[property].len();
        refill(&dict, &self.shape.keys, length, item)?;
        for alarm in &self.alarms {
            let list = dict.as_any().get_item(&self.shape.keys[alarm.property])?;
            list.cast::<PyList>()?.append(self.alarm(py, alarm)?)?;
        }
        Ok(dict)
    }

    /// The lowest value of each of the monitor's `properties`, or None if it has no verdict or span.
    ///
    /// False is lower than True, and of intervals it takes the lowest of each end. This is the
    /// quickest way to read many properties.
    fn lowest<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyList>> {
        if self.shape.reports == Reports::Alarms {
            self.expect(Reports::Rows)?;
        }
        let lowest = |own: &Reported| match own.verdicts[..] {
            [(_, only)] => Some(only),
            ref all => {
                let spans = own.spans.iter().map(|it| it.value);
                all.iter().map(|it| it.1).chain(spans).reduce(Value::min)
            }
        };
        PyList::new(py, self.properties.iter().map(lowest))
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
        self.properties.iter().map(Reported::len).sum::<usize>() + self.alarms.len()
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
        for (property, at) in self.in_order() {
            let (time, value) = self.properties[property].verdicts[at];
            let output = PyDict::new(py);
            if self.shape.properties.len() > 1 {
                output.set_item("property", &self.shape.properties[property])?;
            }
            output.set_item("timestamp", time.as_secs_f64())?;
            output.set_item("value", value)?;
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
        let values = self.in_order().map(|(property, at)| {
            let own = &self.properties[property];
            if let Some((time, value)) = own.verdicts.get(at) {
                return line(property, format!("t={time}: {value}"));
            }
            let Span { start, end, .. } = own.spans[at];
            line(
                property,
                format!("t=[{start}, {end}): {}", own.spans[at].value),
            )
        });
        let alarms = (self.alarms.iter()).map(|alarm| line(alarm.property, alarm.to_string()));
        Vec::from_iter(values.chain(alarms)).join("\n")
    }

    fn __repr__(&self, py: Python<'_>) -> PyResult<String> {
        let lists = self.by_property(py)?;
        Ok(match lists.len() {
            1 => format!("MonitorOutput({})", lists.values().get_item(0)?),
            _ => format!("MonitorOutput({lists})"),
        })
    }
}

#[inline]
fn pair(&(time, value): &(Time, Value)) -> (f64, Value) {
    (time.as_secs_f64(), value)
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
    times: impl ExactSizeIterator<Item = Time>,
) -> PyResult<Bound<'_, PyAny>> {
    let mut seconds = with_room(times.len())?;
    seconds.extend(times.map(Time::as_secs_f64));
    Ok(seconds.into_pyarray(py).into_any())
}

//! `mstlo.Monitor`.

mod saving;
mod updates;

use std::{
    collections::HashSet,
    sync::{Arc, Mutex},
};

use mstlo_runtime::{
    SemanticsKind, Time,
    columns::extend_nanos,
    monitor::{Algorithm, Step, StlMonitor},
    sync::SynchronizationStrategy,
};
use mstlo_spec::{Options, dag::Dag};
use numpy::PyReadonlyArray1;
use pyo3::{
    prelude::*,
    sync::PyOnceLock,
    types::{PyString, PyType},
};

use self::updates::{explained, with_output};
use crate::{
    arguments::named_numbers,
    batch,
    errors::{input_error, option_error, parse_error},
    memory::with_room,
    monitor_options::{
        ALGORITHMS, HOLDS, SEMANTICS, STRATEGIES, UNTIL_CLOSED, limit, shared_variables, strategy,
    },
    output::{MonitorOutput, OutputShape, Reports},
    plain::PlainColumns,
    recycle::Recycler,
    signals::Signals,
    spec::{self, FormulaOrSpec},
    stream::{self, Action, AnyMonitor, Start},
    times,
    variables::Variables,
};

type Any<'py> = Bound<'py, PyAny>;
type Output<'py> = PyResult<Bound<'py, MonitorOutput>>;
type Array<'py, T> = PyReadonlyArray1<'py, T>;

/// Judges live data, sample by sample or row by row.
///
/// Args:
///     formula: A `Formula`, a `Spec`, the text of either, or the `Path` of a `.stl` file.
///     semantics: "DelayedQuantitative" (robustness), "DelayedQualitative" (Booleans),
///         "EagerQualitative" (Booleans, as soon as they are decided) or "Rosi" (intervals).
///         The default is the first, or with `alarms` the eager one.
///     algorithm: "Incremental", or "Naive" for the slow reference.
///     synchronization: How a signal is filled in at other signals' times: "ZeroOrderHold",
///         the default, or "Linear".
///     signal_interpolation: Another name for `synchronization`.
///     variables: Values for `$variables`: a dict, or a `Variables` to change as it runs.
///         The name of a `const` replaces that, once.
///     init_signals: The values of signals before their first samples.
///     period: Seconds, a timedelta or text such as "10ms". Each row is then one tick.
///     until: "closed" makes `p U q` need `p` at the instant of `q` too.
///     spans: Reports `spans()`, which cover every instant, in place of verdicts at rows.
///     alarms: Reports `alarms()`: once when a property starts to fail, and once when it recovers.
///     finals_only: RoSI reports final values alone, and `open_intervals` gives the rest.
///     ignore_unknown: Skips signals that the formula does not have, instead of refusing them.
///     state_limit: The most bytes that windows may hold; 1 GiB by default.
///     queue_limit: The most samples that may wait for a silent signal; 1,000,000 by default.
///
/// >>> Monitor("F[0, 3] level > 2", "Rosi").update("level", 1.5, 0.25).verdicts()
/// [(0.25, (-0.5, inf))]
#[pyclass(module = "mstlo", frozen)]
pub struct Monitor {
    /// No Python code runs while this is locked, so it cannot deadlock with the GIL.
    state: Mutex<State>,
    reports_open: bool,
    shape: Arc<OutputShape>,
    signals: Py<Signals>,
    horizon: f64,
    subject: FormulaOrSpec,
    variables: Py<Variables>,
    algorithm: Algorithm,
    strategy: SynchronizationStrategy,
}

struct State {
    stream: Box<dyn AnyMonitor>,
    outputs: Recycler<MonitorOutput>,
}

#[pymethods]
impl Monitor {
    #[new]
    #[pyo3(signature = (
        formula, semantics=None, algorithm="Incremental", synchronization=None,
        signal_interpolation=None, variables=None, init_signals=None, *, period=None, until="open",
        spans=false, alarms=false, finals_only=false, ignore_unknown=false, state_limit=None,
        queue_limit=None,
    ))]
    #[allow(clippy::too_many_arguments)]
    fn new(
        formula: &Any<'_>,
        semantics: Option<&str>,
        algorithm: &str,
        synchronization: Option<&str>,
        signal_interpolation: Option<&str>,
        variables: Option<&Any<'_>>,
        init_signals: Option<&Any<'_>>,
        period: Option<&Any<'_>>,
        until: &str,
        spans: bool,
        alarms: bool,
        finals_only: bool,
        ignore_unknown: bool,
        state_limit: Option<i64>,
        queue_limit: Option<i64>,
    ) -> PyResult<Self> {
        let (subject, variables) = spec::set_consts(spec::resolve(formula)?, variables.cloned())?;
        let reports = match (spans, alarms) {
            (false, false) => Reports::Rows,
            (true, false) => Reports::Spans,
            (false, true) => Reports::Alarms,
            (true, true) => return Err(option_error("choose spans or alarms, not both")),
        };
        let semantics = match semantics {
            Some(name) => SEMANTICS.parse("semantics", name)?,
            None if alarms => SemanticsKind::EagerQualitative,
            None => SemanticsKind::DelayedQuantitative,
        };
        let algorithm = ALGORITHMS.parse("algorithm", algorithm)?;
        let strategy = strategy(synchronization, signal_interpolation)?;
        let options = Options {
            period: period.map(times::period_to_nanos).transpose()?,
            until_closed: UNTIL_CLOSED.parse("until", until)?,
            whole_trace: false,
        };
        let spec = subject.spec();
        let dag = spec.lower(&options).map_err(parse_error)?;
        spec::give_notes(formula.py(), &spec, true)?;
        let variables = shared_variables(formula.py(), variables.as_ref(), &dag)?;

        let signals = Signals::new(formula.py(), &dag, ignore_unknown)?;

        let mut builder = StlMonitor::builder()
            .spec(spec)
            .algorithm(algorithm)
            .synchronization_strategy(strategy)
            .variables(variables.get().0.clone())
            .until_closed(options.until_closed)
            .ignore_unknown_signals(ignore_unknown);
        if let Some(period) = options.period {
            builder = builder.period(Time::from_nanos(period));
        }
        if let Some(bytes) = state_limit {
            builder = builder.state_limit(limit("state_limit", bytes)?);
        }
        if let Some(samples) = queue_limit {
            builder = builder.queue_limit(limit("queue_limit", samples)?);
        }
        if let Some(initial) = init_signals {
            let sample = |signal: &str, value: &Any<'_>| signals.get().sample(signal, value);
            for (signal, value) in named_numbers("init_signals", initial, sample)? {
                builder = builder.initial_value(&signal, value);
            }
        }

        Ok(Self {
            state: Mutex::new(State {
                stream: stream::build(Start::New(Box::new(builder)), semantics, reports)?,
                outputs: Recycler::default(),
            }),
            reports_open: semantics == SemanticsKind::Rosi && !finals_only,
            shape: Arc::new(OutputShape::new(formula.py(), &dag, semantics, reports)),
            signals,
            horizon: horizon_in_seconds(&dag),
            subject,
            variables,
            algorithm,
            strategy,
        })
    }

    /// Takes one sample. `timestamp` is seconds, a timedelta or a datetime.
    ///
    /// Each signal's times must rise. A row is judged once every signal has reached its time.
    fn update<'py>(
        &self,
        signal: &Bound<'py, PyString>,
        value: &Any<'_>,
        timestamp: &Any<'_>,
    ) -> Output<'py> {
        let name = signal.to_str()?;
        let value = self.signals.get().sample(name, value)?;
        let time = times::instant(timestamp)?;
        let sample = Some((signal.clone().unbind(), value));
        self.report(signal.py(), sample, |stream, output| {
            output.given.time = Some(time);
            self.take(stream, &Step::new(name, value, time), output)
        })
    }

    /// Takes a value of every signal; for an array signal, a sequence. With a period, `timestamp`
    /// defaults to the next tick.
    #[pyo3(signature = (values, timestamp=None))]
    fn update_row<'py>(&self, values: &Any<'py>, timestamp: Option<&Any<'_>>) -> Output<'py> {
        let row = self.signals.get().row(values)?;
        self.take_row(values.py(), timestamp, |time| Action::Row(time, &row))
    }

    /// Like `update_row`, but a signal that is left out, None or NaN has no sample, and keeps its
    /// value. Rows are judged from the first in which every signal has a value.
    #[pyo3(signature = (values, timestamp=None))]
    fn update_partial_row<'py>(
        &self,
        values: &Any<'py>,
        timestamp: Option<&Any<'_>>,
    ) -> Output<'py> {
        let row = self.signals.get().partial_row(values)?;
        self.take_row(values.py(), timestamp, |time| {
            Action::PartialRow(time, &row)
        })
    }

    /// Takes a block of rows: any table that `evaluate` takes, with its `time` and `time_unit`.
    ///
    /// With a period, the times default to the next ticks. The first row that is refused stops the
    /// block, and the error's `output` has the verdicts until then. With `missing="hold"`, each
    /// row is as for `update_partial_row`.
    #[pyo3(signature = (table, time=None, *, time_unit=None, missing="error"))]
    fn update_rows(
        &self,
        table: &Any<'_>,
        time: Option<&Any<'_>>,
        time_unit: Option<&str>,
        missing: &str,
    ) -> PyResult<MonitorOutput> {
        static READ: PyOnceLock<Py<PyAny>> = PyOnceLock::new();
        let (py, has_gaps) = (table.py(), HOLDS.parse("missing", missing)?);
        if matches!(time_unit, None | Some("s"))
            && (time.is_some() || self.shape.period.is_some())
            && let Some(plain) = PlainColumns::read(table, self.signals.get(), time)
        {
            let seconds = plain.seconds().unwrap_or_default();
            let mut nanos = with_room(seconds.len())?;
            extend_nanos(&mut nanos, seconds);
            if nanos.len() == seconds.len() {
                let times = time.map(|_| &nanos[..]);
                return self.take_rows(py, plain.columns().collect(), times, plain.rows, has_gaps);
            }
        }
        let read = READ.import(py, "mstlo._trace", "read_block")?;
        let (columns, nanos, rows): (Vec<Array<'_, f64>>, Option<Array<'_, i64>>, _) =
            (read.call1((table, &self.signals, time, time_unit, has_gaps))?).extract()?;
        let columns = columns.iter().map(Array::as_slice);
        let columns = columns.collect::<Result<_, _>>()?;
        let times = nanos.as_ref().map(Array::as_slice).transpose()?;
        self.take_rows(py, columns, times, rows, has_gaps)
    }

    /// Takes `[(signal, value, timestamp), ...]` or `{signal: [(value, timestamp), ...]}`.
    ///
    /// The samples are sorted by time. One that is refused is skipped, and the rest are taken.
    /// The error is raised afterwards, with every refusal in `errors` and the verdicts in `output`.
    fn update_batch<'py>(&self, steps: &Any<'py>) -> Output<'py> {
        let py = steps.py();
        let samples = batch::read(steps, self.signals.get())?;
        let mut steps = Vec::with_capacity(samples.len());
        for it in &samples {
            steps.push(Step::new(it.signal.to_str()?, it.value, it.time));
        }
        let last = samples.last();
        let sample = last.map(|last| (last.signal.clone().unbind(), last.value));
        let mut refusals = Vec::new();
        let output = self.report(py, sample, |stream, output| {
            output.given.time = last.map(|last| last.time);
            for step in &steps {
                refusals.extend(self.take(stream, step, output).err());
            }
            output.sort();
            Ok(())
        })?;
        let Some(first) = refusals.first() else {
            return Ok(output);
        };
        let (first, count, all) = (explained(first), refusals.len(), steps.len());
        let error = input_error(format!(
            "{first}; {count} of the batch's {all} samples left out, and the rest taken"
        ));
        let errors = Vec::from_iter(refusals.iter().map(|cause| explained(cause)));
        error.value(py).setattr("errors", errors)?;
        Err(with_output(py, error, output))
    }

    /// Says that every signal keeps its value through `timestamp`, so that verdicts fall due.
    fn advance<'py>(&self, timestamp: &Any<'py>) -> Output<'py> {
        let time = times::instant(timestamp)?;
        self.report(timestamp.py(), None, |stream, output| {
            output.given.time = Some(time);
            stream.act(Action::Advance(time), output)
        })
    }

    /// Settles the open instants, with every window cut at the last row. Only `reset` may follow.
    fn finish<'py>(&self, py: Python<'py>) -> Output<'py> {
        self.report(py, None, |stream, output| {
            stream.act(Action::Finish, output)
        })
    }

    /// RoSI's intervals for the instants that are not final yet.
    fn open_intervals<'py>(&self, py: Python<'py>) -> Output<'py> {
        if self.shape.semantics != SemanticsKind::Rosi {
            return Err(option_error("only semantics='Rosi' has open intervals"));
        }
        self.report(py, None, |stream, output| {
            stream.open(output);
            Ok(())
        })
    }

    /// RoSI's `(seconds, robustness)` for each open instant: what `finish` would give now.
    ///
    /// The trace goes on. `property` picks one of a spec's, and is needed if there are several.
    #[pyo3(signature = (property=None))]
    fn nominal(&self, py: Python<'_>, property: Option<&str>) -> PyResult<Vec<(f64, f64)>> {
        if self.shape.semantics != SemanticsKind::Rosi {
            return Err(option_error(
                "only semantics='Rosi' has a nominal robustness",
            ));
        }
        let index = self.shape.pick(py, "nominal", property)?;
        let mut state = self.lock();
        let own = (state.stream.nominal().iter()).filter(|verdict| verdict.property == index);
        Ok(own.map(|it| (it.time.as_secs_f64(), it.value)).collect())
    }

    /// An independent monitor in the same state, with its own copy of the variables.
    fn __copy__(&self, py: Python<'_>) -> PyResult<Self> {
        let stream = self.lock().stream.copy();
        let (variables, outputs) = (stream.variables(), Recycler::default());
        Ok(Self {
            state: Mutex::new(State { stream, outputs }),
            shape: self.shape.clone(),
            signals: self.signals.clone_ref(py),
            subject: self.subject.clone_ref(py),
            variables: Py::new(py, Variables(variables))?,
            ..*self
        })
    }

    fn __deepcopy__(&self, memo: &Any<'_>) -> PyResult<Self> {
        self.__copy__(memo.py())
    }

    /// All that the monitor is and has seen, as bytes for `restore`. It pickles as these too.
    ///
    /// Later versions of mstlo will open them. `algorithm="Naive"` cannot be saved.
    ///
    /// >>> monitor = Monitor("F[0, 2] ack", "DelayedQualitative")
    /// >>> _ = monitor.update("ack", 0, 10)
    /// >>> Monitor.restore(monitor.save()).advance(12).verdicts()
    /// [(10.0, False)]
    fn save<'py>(&self, py: Python<'py>) -> PyResult<Any<'py>> {
        self.to_bytes(py)
    }

    /// The monitor that `save` was called on, with its own copy of the variables.
    ///
    /// Bytes that are damaged, cut short or from a newer version raise `InputError`.
    #[classmethod]
    fn restore(_class: &Bound<'_, PyType>, data: &Any<'_>) -> PyResult<Self> {
        Self::from_bytes(data)
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<(Any<'py>, (Any<'py>,))> {
        let restore = py.get_type::<Self>().getattr("restore")?;
        Ok((restore, (self.to_bytes(py)?,)))
    }

    /// Forgets the trace. Variables and initial values stay.
    ///
    /// With `alarms=True`, `on_alarm` is given each alarm that is still raised, as "unresolved".
    #[pyo3(signature = (*, on_alarm=None))]
    fn reset(&self, py: Python<'_>, on_alarm: Option<&Any<'_>>) -> PyResult<()> {
        if on_alarm.is_some() && self.shape.reports != Reports::Alarms {
            return Err(option_error("on_alarm needs a monitor with alarms=True"));
        }
        let mut output = MonitorOutput::empty(&self.shape);
        self.lock().stream.reset(&mut output);
        if let Some(on_alarm) = on_alarm {
            for alarm in output.alarms(py, None)? {
                on_alarm.call1((alarm,))?;
            }
        }
        Ok(())
    }

    /// The bytes that the monitor's state takes.
    fn memory_bytes(&self) -> usize {
        self.lock().stream.memory_bytes()
    }

    /// How many values the temporal operators hold.
    fn cache_len(&self) -> usize {
        self.lock().stream.cache_len()
    }

    /// The signals: as declared, or else in order of first use.
    #[getter(signals)]
    fn signal_names(&self) -> &[String] {
        &self.signals.get().names
    }

    /// The names of the properties. A lone formula is named "formula".
    #[getter(properties)]
    fn property_names(&self) -> &[String] {
        &self.shape.properties
    }

    /// How many seconds after its row a delayed verdict comes; inf for an unbounded formula.
    #[getter(horizon)]
    fn horizon_seconds(&self) -> f64 {
        self.horizon
    }

    /// The variables that the monitor reads at each row.
    #[getter(variables)]
    fn shared(&self) -> &Py<Variables> {
        &self.variables
    }

    /// `signals`, as a set.
    fn get_signal_identifiers(&self) -> HashSet<&String> {
        self.signals.get().names.iter().collect()
    }

    /// The same as `variables`.
    #[pyo3(name = "get_variables")]
    fn variables_handle(&self) -> &Py<Variables> {
        &self.variables
    }

    /// The text of the formula or spec.
    fn get_specification(&self) -> String {
        self.subject.text()
    }

    /// "Incremental" or "Naive".
    fn get_algorithm(&self) -> &'static str {
        ALGORITHMS.name(self.algorithm)
    }

    /// The name of the semantics.
    fn get_semantics(&self) -> &'static str {
        SEMANTICS.name(self.shape.semantics)
    }

    /// "ZeroOrderHold" or "Linear".
    fn get_signal_interpolation(&self) -> &'static str {
        STRATEGIES.name(self.strategy)
    }

    /// The same as `get_signal_interpolation`.
    fn get_synchronization_strategy(&self) -> &'static str {
        self.get_signal_interpolation()
    }

    /// The same as `horizon`.
    fn get_temporal_depth(&self) -> f64 {
        self.horizon
    }

    fn __repr__(&self) -> String {
        format!(
            "Monitor(semantics='{}', algorithm='{}', signal_interpolation='{}')",
            self.get_semantics(),
            self.get_algorithm(),
            self.get_signal_interpolation()
        )
    }

    fn __str__(&self) -> String {
        format!(
            "{}\n  specification: {}\n  horizon: {}s\n  variables: {:?}",
            self.__repr__(),
            self.get_specification().trim(),
            self.horizon,
            self.variables.get().0
        )
    }
}

fn horizon_in_seconds(dag: &Dag) -> f64 {
    let seconds = |ticks| Time::from_nanos(dag.nanos(ticks)).as_secs_f64();
    let horizons = dag.properties.iter().map(|property| property.horizon);
    (horizons.map(|ticks| ticks.map_or(f64::INFINITY, seconds))).fold(0.0, f64::max)
}

//! A spec over whole traces, as `mstlo.evaluate`, `Evaluator` and `Result` call it.

use std::{collections::BTreeSet, sync::OnceLock};

use bytemuck::Zeroable;
use mstlo_check::{At, Check, Settings, SpecOptions};

use mstlo_runtime::{
    Time,
    columns::{self, End, Error, Evaluation},
};
use mstlo_spec::dag::{Dag, Named, Node, Reach, Term};
use numpy::{Element, IntoPyArray, PyArray1, PyArrayDyn, PyArrayMethods};
use pyo3::{
    prelude::*,
    types::{IntoPyDict, PyDict, PyList},
};

use crate::{
    arguments::Choices,
    errors::{log_error, parse_error, refused_spec},
    findings,
    input::TraceArrays,
    interrupt::Interrupt,
    kind::Kind,
    plain::PlainColumns,
    signals::Signals,
    spec::{self, FormulaOrSpec},
    traces::{Arrays, Cancelled, evaluate_all},
};

const ATS: Choices<At> = Choices(&[
    ("every", At::Every),
    ("rows", At::Rows),
    ("start", At::Start),
]);
/// The most rows times nodes that are evaluated without letting go of the GIL: under a millisecond.
const BRIEF_WORK: usize = 1 << 16;

type Any<'py> = Bound<'py, PyAny>;
/// Times, and the values at them.
type Series<'py> = (Bound<'py, PyArray1<i64>>, Bound<'py, PyArray1<f64>>);

/// A spec made ready for whole traces.
#[pyclass(module = "mstlo._native", frozen)]
pub struct Evaluator {
    end: End,
    #[pyo3(get)]
    signals: Py<Signals>,
    /// For each property, the ticks after the first row that its value there covers.
    covered: Vec<i64>,
    plain: columns::Evaluator,
    with_lets: OnceLock<columns::Evaluator>,
}

#[pymethods]
impl Evaluator {
    #[new]
    fn new(
        py: Python<'_>,
        spec: FormulaOrSpec,
        period: Option<i64>,
        until_closed: bool,
        truncate: bool,
    ) -> PyResult<Self> {
        let spec = spec.spec();
        let options = mstlo_spec::Options {
            period,
            until_closed,
            whole_trace: true,
        };
        let dag = spec.lower(&options).map_err(parse_error)?;
        spec::give_notes(py, &spec, false)?;
        Self::of(py, dag, if truncate { End::Truncate } else { End::Open })
    }

    /// An evaluator of the properties at these positions.
    fn only(&self, py: Python<'_>, positions: Vec<usize>) -> PyResult<Self> {
        Self::of(py, self.dag().with_properties(positions), self.end)
    }

    /// The same, with the left sides of implications counted as infinite.
    fn headroom(&self, py: Python<'_>) -> PyResult<Self> {
        Self::of(py, mstlo_check::Spec::headroom_dag(self.dag()), self.end)
    }

    /// An evaluator of the least and the most that each property's values can still become.
    fn bounds(&self, py: Python<'_>) -> PyResult<Self> {
        Self::of(py, mstlo_check::Spec::bounds_dag(self.dag()), End::Truncate)
    }

    /// For each property, the signals that must have a value before it starts.
    #[getter]
    fn needed_signals(&self) -> Vec<Vec<usize>> {
        mstlo_check::Spec::from_dag(self.dag().clone(), &[], &SpecOptions::default())
            .needed_signals()
    }

    /// Whether it matters which cells are samples, and which only hold an earlier one.
    #[getter]
    fn reads_samples(&self) -> bool {
        self.dag().reads_samples()
    }

    /// The signals at whose samples some `previous` steps.
    #[getter]
    fn stepping_signals(&self) -> BTreeSet<&str> {
        let dag = self.dag();
        let functions =
            (dag.past_functions()).filter(|it| matches!(dag.terms[it.term], Term::Past(..)));
        let signals = functions.filter_map(|it| dag.samples_of(it.term)).flatten();
        signals.map(|signal| &*dag.signals[signal].name).collect()
    }

    /// The kind of each `let` that is such a signal, or an earlier value of one.
    #[getter]
    fn let_kinds<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let dag = self.dag();
        let kinds = dag.lets.iter().filter_map(|named| match named.value {
            Named::Number(term) => {
                let signal = &dag.signals[dag.signal_behind(term)?];
                Some((&named.name, Kind::of(signal)?))
            }
            Named::Formula(_) => None,
        });
        kinds.into_py_dict(py)
    }

    /// Each variable's default.
    #[getter]
    fn params<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        spec::param_defaults(py, self.dag())
    }

    /// Each property's text.
    #[getter]
    fn properties<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        spec::property_texts(py, self.dag())
    }

    /// The properties whose value at the first row does not cover a trace of `span` ticks.
    fn partly_covering(&self, span: i64) -> Vec<&str> {
        let covered = self.dag().properties.iter().zip(&self.covered);
        Vec::from_iter(covered.filter_map(|(p, &ticks)| (ticks < span).then_some(&*p.name)))
    }

    /// Each property's horizon in ticks; None if it is unbounded.
    #[getter]
    fn horizons<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let horizons = self.dag().properties.iter().map(|p| (&p.name, p.horizon));
        horizons.into_py_dict(py)
    }

    /// For each level of functions of the past, the outermost first, the ticks that it looks back.
    /// None if one of them has no limit.
    #[getter]
    fn past_steps(&self) -> Option<Vec<i64>> {
        Some(self.dag().look_back()).filter(|steps| !steps.contains(&i64::MAX))
    }

    /// How many ticks the temporal operators look back; None if there is no limit.
    #[getter]
    fn look_back(&self) -> Option<i64> {
        let reaches = self.dag().reaches().into_iter();
        reaches.fold(Reach::default(), Reach::union).history()
    }

    /// The values of the properties, or else of the `let`s, by name.
    fn delayed<'py>(
        &self,
        py: Python<'py>,
        input: TraceArrays<'py>,
        boolean: bool,
        lets: bool,
    ) -> PyResult<Bound<'py, PyDict>> {
        let evaluator = match lets {
            true => (self.with_lets).get_or_init(|| self.plain.clone().with_lets()),
            false => &self.plain,
        };
        match boolean {
            true => self.run(py, &input, lets, &|input| evaluator.satisfaction(input)),
            false => self.run(py, &input, lets, &|input| evaluator.robustness(input)),
        }
    }

    /// The lowest robustness at the first row of a short trace that needs no converting.
    /// None for any other, for one that is at fault, and with `may_warn` for one that is lower at
    /// a row that the first does not cover. The caller then takes the way that can say why.
    fn first_row(
        &self,
        data: &Any<'_>,
        time: Option<&Any<'_>>,
        params: &Bound<'_, PyList>,
        may_warn: bool,
    ) -> Option<f64> {
        let (dag, signals) = (self.dag(), self.signals.get());
        let trace = PlainColumns::read(data, signals, time)?;
        if trace.rows.saturating_mul(dag.nodes.len()) > BRIEF_WORK {
            return None;
        }
        let mut columns = trace.columns();
        let in_order = (dag.signals.iter())
            .map(|signal| signal.used.then(|| columns.next()).flatten().unwrap_or(&[]));
        let nanos = |seconds: &f64| Time::from_secs_f64(*seconds).map(Time::as_nanos);
        let span = match trace.seconds().filter(|_| signals.period.is_none()) {
            Some(seconds) => nanos(seconds.last()?)?.saturating_sub(nanos(seconds.first()?)?),
            None => trace.rows as i64 - 1,
        };
        let params = params
            .iter()
            .map(|it| it.extract().ok())
            .collect::<Option<_>>()?;
        let all = (self.plain).robustness_in_order(in_order.collect(), trace.seconds(), params)?;
        let mut lowest = f64::INFINITY;
        for (values, &ticks) in all.iter().zip(&self.covered) {
            let first = *values.first()?;
            if may_warn && ticks < span && values.iter().fold(false, |any, &v| any | (v < first)) {
                return None;
            }
            lowest = lowest.min(first);
        }
        Some(lowest)
    }

    /// For each property, the instants at which its robustness changes, and what it changes to.
    /// None if it changes only at rows.
    fn changes<'py>(
        &self,
        py: Python<'py>,
        input: TraceArrays<'py>,
    ) -> PyResult<Vec<Option<Series<'py>>>> {
        let borrowed = input.borrow()?;
        let changes = Interrupt::detach(py, |interrupt| {
            let cancelled = || interrupt.poll();
            (self.plain).robustness_changes(&borrowed.trace(self.dag(), 0).cancel_when(&cancelled))
        })?;
        let changes = changes.map_err(|error| input.error(error, None))?;
        let arrays = |changes: columns::Changes<f64>| {
            let starts = changes.starts?.into_pyarray(py);
            Some((starts, changes.values.into_pyarray(py)))
        };
        Ok(changes.into_iter().map(arrays).collect())
    }

    /// For each trace, what the judge finds about each property. NaN is a cell with no sample.
    fn judge(
        &self,
        py: Python<'_>,
        input: TraceArrays<'_>,
        eager: bool,
        at: Option<&str>,
        list_all: bool,
    ) -> PyResult<Vec<Vec<findings::PropertyFindings>>> {
        let input = input.borrow()?;
        let completion = SpecOptions {
            end: match self.end {
                End::Open => mstlo_check::End::Open,
                End::Truncate => mstlo_check::End::Truncate,
            },
            ..SpecOptions::default()
        };
        let options = mstlo_check::Options {
            at: at.map_or(Ok(At::Every), |at| ATS.parse("at", at))?,
            max_violations: Some(if list_all { usize::MAX } else { 2 }),
            delayed: !eager,
            unbounded_everywhere: at.is_some(),
            skip_known_at: true,
            ..Default::default()
        };
        let params = Vec::from_iter(input.params.iter().copied().map(Some));
        let prepare = |dag| {
            let spec = mstlo_check::Spec::from_dag(dag, &params, &completion);
            let mut settings = Settings::default();
            settings.verdicts_only = true;
            Check::with_settings(spec, options.clone(), settings)
        };
        // Warnings quote windows, so they are shortened only if they do not fit.
        let may_shorten = !eager || self.end == End::Truncate;
        let check = match prepare(self.dag().clone()) {
            Err(_) if may_shorten && self.signals.get().period.is_some() => {
                prepare(shortened(self.dag(), input.rows))
            }
            check => check,
        };
        let check = check.map_err(refused_spec)?;
        let times = input.nanos.unwrap_or_default();
        let judged: anyhow::Result<_> = Interrupt::detach(py, |interrupt| {
            let one = |trace| {
                let columns = Vec::from_iter(input.columns(trace));
                let outcomes = check.samples(times, &columns, &|| interrupt.poll())?;
                Ok(outcomes.iter().map(Into::into).collect())
            };
            let traces = 0..input.traces.unwrap_or(1);
            traces.take_while(|_| !interrupt.poll()).map(one).collect()
        })?;
        judged.map_err(|error| log_error(mstlo_logs::Error::of(error)))
    }
}

impl Evaluator {
    fn dag(&self) -> &Dag {
        self.plain.dag()
    }

    fn of(py: Python<'_>, dag: Dag, end: End) -> PyResult<Self> {
        Ok(Self {
            signals: Signals::new(py, &dag, false)?,
            covered: covered(&dag),
            plain: columns::Evaluator::from_dag(dag, end),
            with_lets: OnceLock::new(),
            end,
        })
    }

    fn run<'py, V: Element + Copy + Zeroable>(
        &self,
        py: Python<'py>,
        input: &TraceArrays<'py>,
        lets: bool,
        evaluate: &(dyn Fn(&columns::Input<'_>) -> Result<Evaluation<V>, Error> + Sync),
    ) -> PyResult<Bound<'py, PyDict>> {
        let dag = self.dag();
        let (formula_names, number_names) = output_names(dag, lets);
        let borrowed = input.borrow()?;
        let one = |trace: usize, cancelled: Cancelled<'_>| {
            let evaluation = evaluate(&borrowed.trace(dag, trace).cancel_when(cancelled))?;
            let formulas = match lets {
                true => evaluation.formula_lets,
                false => evaluation.properties,
            };
            Ok(Arrays {
                formulas: formulas.into_iter().map(|series| series.values).collect(),
                numbers: (evaluation.number_lets.into_iter().map(|s| s.values)).collect(),
            })
        };
        let arrays = match borrowed.traces.unwrap_or(1) {
            0 => Arrays {
                formulas: vec![Vec::new(); formula_names.len()],
                numbers: vec![Vec::new(); number_names.len()],
            },
            traces => Interrupt::detach(py, |i| evaluate_all(traces, borrowed.rows, i, &one))?
                .map_err(|(trace, error)| input.error(error, borrowed.traces.and(Some(trace))))?,
        };

        let named = PyDict::new(py);
        for (name, values) in number_names.into_iter().zip(arrays.numbers) {
            named.set_item(name, to_array(py, values, borrowed.traces)?)?;
        }
        for (name, values) in formula_names.into_iter().zip(arrays.formulas) {
            named.set_item(name, to_array(py, values, borrowed.traces)?)?;
        }
        Ok(named)
    }
}

/// For each property, the ticks that its first row covers: its horizon. An unbounded one covers all,
/// unless it also has a comparison outside its temporal operators, which covers only the first.
fn covered(dag: &Dag) -> Vec<i64> {
    let mut is_bare: Vec<bool> = Vec::with_capacity(dag.nodes.len());
    for node in &dag.nodes {
        let has_atom = node.terms().next().is_some() || node.operands().any(|p| is_bare[p]);
        is_bare.push(has_atom && !node.looks_ahead());
    }
    let unbounded = |root: usize| if is_bare[root] { 0 } else { i64::MAX };
    Vec::from_iter((dag.properties.iter()).map(|p| p.horizon.unwrap_or(unbounded(p.root))))
}

/// A clocked DAG with no window longer than a trace of `rows` rows can tell apart.
fn shortened(dag: &Dag, rows: usize) -> Dag {
    let (mut dag, most) = (dag.clone(), rows as i64);
    for bounds in dag.nodes.iter_mut().filter_map(Node::bounds_mut) {
        bounds.start = bounds.start.min(most);
        bounds.end = bounds.end.map(|end| end.min(most));
    }
    for term in &mut dag.terms {
        if let Term::Past(_, _, ticks) = term {
            *ticks = most.max(1).min(*ticks);
        }
    }
    let horizons = dag.horizons();
    for property in &mut dag.properties {
        property.horizon = horizons[property.root];
    }
    dag
}

/// The names of the formulas and of the numbers that an evaluation gives.
fn output_names(dag: &Dag, lets: bool) -> (Vec<&str>, Vec<&str>) {
    if !lets {
        return (dag.properties.iter().map(|p| &*p.name).collect(), vec![]);
    }
    let names = |formula: bool| {
        let lets = dag.lets.iter();
        let of_sort = lets.filter(|named| matches!(named.value, Named::Formula(_)) == formula);
        of_sort.map(|named| &*named.name).collect()
    };
    (names(true), names(false))
}

/// Hands the vector to NumPy, without a copy.
fn to_array<T: Element>(
    py: Python<'_>,
    values: Vec<T>,
    traces: Option<usize>,
) -> PyResult<Bound<'_, PyArrayDyn<T>>> {
    let length = values.len();
    let array = values.into_pyarray(py);
    match traces {
        None => Ok(array.to_dyn().clone()),
        Some(traces) => array.reshape(&[traces, length / traces.max(1)][..]),
    }
}

//! The column path, as `mstlo.evaluate` calls it. The Python side has checked the shapes.

use std::sync::{Arc, OnceLock};

use mstlo_runtime::{
    SemanticsKind, Time,
    columns::{self, End, Error, Evaluation, Options},
    monitor::{StlMonitor, Variables},
};
use mstlo_spec::dag::{Dag, Named};
use numpy::{
    Element, IntoPyArray, PyArray1, PyArrayDyn, PyArrayMethods, PyReadonlyArray1,
    PyReadonlyArrayDyn, PyUntypedArrayMethods,
};
use pyo3::{
    prelude::*,
    types::{IntoPyDict, PyDict},
};

use crate::{
    errors::{input_error, parse_error},
    interrupt::Interrupt,
    monitor::build_error,
    output::{MonitorOutput, Value, Verdicts},
    spec::{self, Subject},
    stream::{self, Action},
    traces::{Arrays, Cancelled, evaluate_all},
};

type Any<'py> = Bound<'py, PyAny>;

/// The arguments of one evaluation: `mstlo._job.Input`.
#[derive(FromPyObject)]
struct Input<'py> {
    /// One for each used signal, as (rows,) or (traces, rows).
    columns: Vec<PyReadonlyArrayDyn<'py, f64>>,
    nanos: Option<PyReadonlyArray1<'py, i64>>,
    /// The number that messages give the first row.
    first_row: usize,
    params: Vec<f64>,
}

/// An [`Input`] that can be read without the GIL.
struct Borrowed<'a> {
    columns: Vec<&'a [f64]>,
    nanos: Option<&'a [i64]>,
    params: &'a [f64],
    rows: usize,
    traces: Option<usize>,
}

impl Input<'_> {
    fn borrow(&self) -> PyResult<Borrowed<'_>> {
        let nanos = self.nanos.as_ref().map(|n| n.as_slice()).transpose()?;
        let mut shapes = self.columns.iter().map(|column| column.shape());
        let rows = shapes.clone().find_map(|shape| shape.last().copied());
        Ok(Borrowed {
            columns: (self.columns.iter().map(|c| c.as_slice())).collect::<Result<_, _>>()?,
            rows: nanos.map(<[i64]>::len).or(rows).unwrap_or(0),
            traces: shapes.find(|shape| shape.len() == 2).map(|shape| shape[0]),
            nanos,
            params: &self.params,
        })
    }

    fn error(&self, error: Error, trace: Option<usize>) -> PyErr {
        let trace = trace.map(|trace| format!("trace {trace}"));
        input_error(match (error, trace) {
            (Error::Refused { row, reason }, trace) => {
                let of_trace = trace.map(|trace| format!(" of {trace}"));
                let row = self.first_row + row;
                format!("row {row}{}: {reason}", of_trace.unwrap_or_default())
            }
            (error, Some(trace)) => format!("{trace}: {error}"),
            (error, None) => error.to_string(),
        })
    }
}

/// A spec made ready for whole traces.
#[pyclass(module = "mstlo._native", frozen)]
pub struct Evaluator {
    spec: mstlo_spec::Spec,
    options: Options,
    plain: columns::Evaluator,
    with_lets: OnceLock<columns::Evaluator>,
}

#[pymethods]
impl Evaluator {
    #[new]
    fn new(
        spec: Subject,
        period: Option<i64>,
        until_closed: bool,
        truncate: bool,
    ) -> PyResult<Self> {
        let spec = spec.spec();
        let options = Options {
            period: period.map(Time::from_nanos),
            until_closed,
            end: if truncate { End::Truncate } else { End::Open },
        };
        Ok(Self {
            plain: columns::Evaluator::new(&spec, &options).map_err(parse_error)?,
            with_lets: OnceLock::new(),
            spec,
            options,
        })
    }

    /// The signals that some property reads.
    #[getter]
    fn signals(&self) -> Vec<&str> {
        used_signals(self.dag()).collect()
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

    /// The nanoseconds in a tick, if time is clocked.
    #[getter]
    fn period(&self) -> Option<i64> {
        spec::period_of(self.dag())
    }

    /// Each property's horizon in ticks; None if it is unbounded.
    #[getter]
    fn horizons<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let horizons = self.dag().properties.iter().map(|p| (&p.name, p.horizon));
        horizons.into_py_dict(py)
    }

    /// How many ticks before a row can matter to it; None if there is no limit.
    #[getter]
    fn look_back(&self) -> Option<i64> {
        let mut behind: Vec<i64> = Vec::new();
        for node in &self.dag().nodes {
            let own = match node.bounds() {
                Some(bounds) if !node.looks_ahead() => bounds.end?,
                _ => 0,
            };
            let below = node.operands().map(|operand| behind[operand]).max();
            behind.push(below.unwrap_or(0).saturating_add(own));
        }
        behind.into_iter().max()
    }

    /// The values of the properties, or else of the `let`s, by name.
    fn delayed<'py>(
        &self,
        py: Python<'py>,
        input: Input<'py>,
        boolean: bool,
        lets: bool,
    ) -> PyResult<Bound<'py, PyDict>> {
        let evaluator = match lets {
            true => (self.with_lets).get_or_init(|| self.plain.clone().with_lets()),
            false => &self.plain,
        };
        match boolean {
            true => self.run(py, &input, lets, |input| evaluator.satisfaction(input)),
            false => self.run(py, &input, lets, |input| evaluator.robustness(input)),
        }
    }

    /// For each property, the times and values that an eager or RoSI monitor has after one trace.
    fn online<'py>(
        &self,
        py: Python<'py>,
        input: Input<'py>,
        eager: bool,
    ) -> PyResult<Vec<(Bound<'py, PyArray1<i64>>, Any<'py>)>> {
        let borrowed = input.borrow()?;
        let verdicts =
            Interrupt::detach(py, |interrupt| self.stream(&borrowed, eager, interrupt))??;
        let mut series = vec![(Vec::new(), Vec::new(), Vec::new()); self.dag().properties.len()];
        for verdict in verdicts {
            let (times, booleans, ends) = &mut series[verdict.property];
            times.push(verdict.time.as_nanos());
            match verdict.value {
                Value::Boolean(holds) => booleans.push(holds),
                Value::Interval(interval) => ends.extend([interval.lower, interval.upper]),
                Value::Robustness(_) => unreachable!("neither semantics reports a robustness"),
            }
        }
        let arrays = |(times, booleans, ends): (Vec<i64>, Vec<bool>, Vec<f64>)| {
            let values = match eager {
                true => booleans.into_pyarray(py).into_any(),
                false => ends.into_pyarray(py).reshape([times.len(), 2])?.into_any(),
            };
            Ok((times.into_pyarray(py), values))
        };
        series.into_iter().map(arrays).collect()
    }
}

impl Evaluator {
    fn dag(&self) -> &Dag {
        self.plain.dag()
    }

    fn run<'py, V: Element + Copy + Default>(
        &self,
        py: Python<'py>,
        input: &Input<'py>,
        lets: bool,
        evaluate: impl Fn(&columns::Input<'_>) -> Result<Evaluation<V>, Error> + Sync,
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
            traces => Interrupt::detach(py, |i| evaluate_all(traces, borrowed.rows, i, one))?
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

    fn stream(
        &self,
        input: &Borrowed<'_>,
        eager: bool,
        interrupt: &Interrupt,
    ) -> PyResult<Verdicts> {
        let dag = self.dag();
        let variables = Variables::new();
        for (param, &value) in dag.params.iter().zip(input.params) {
            variables.set(&param.name, value);
        }
        let mut builder = StlMonitor::builder()
            .spec(self.spec.clone())
            .until_closed(self.options.until_closed)
            .variables(variables);
        if let Some(period) = self.options.period {
            builder = builder.period(period);
        }
        let semantics = match eager {
            true => SemanticsKind::EagerQualitative,
            false => SemanticsKind::Rosi,
        };
        let mut monitor = stream::build(builder, semantics).map_err(build_error)?;

        let mut output = MonitorOutput::empty(&Arc::default());
        let mut row = vec![0.0; dag.signals.len()];
        for (index, &nanos) in input.nanos.unwrap_or_default().iter().enumerate() {
            if index % 256 == 0 && interrupt.poll() {
                break;
            }
            let used = row.iter_mut().zip(&dag.signals).filter(|(_, s)| s.used);
            for ((value, _), column) in used.zip(&input.columns) {
                *value = column[index];
            }
            let action = Action::Row(Time::from_nanos(nanos), &row);
            monitor.act(action, &mut output).map_err(input_error)?;
        }
        monitor.open(&mut output.verdicts);
        Ok(output.verdicts)
    }
}

impl Borrowed<'_> {
    fn trace<'a>(&'a self, dag: &'a Dag, trace: usize) -> columns::Input<'a> {
        let mut input = columns::Input::new();
        for (name, &column) in used_signals(dag).zip(&self.columns) {
            // A 1-D column is shared by all traces.
            let start = if column.len() > self.rows {
                trace * self.rows
            } else {
                0
            };
            input = input.column(name, &column[start..start + self.rows]);
        }
        for (param, &value) in dag.params.iter().zip(self.params) {
            input = input.param(&param.name, value);
        }
        match self.nanos {
            Some(nanos) => input.nanos(nanos),
            None => input,
        }
    }
}

fn used_signals(dag: &Dag) -> impl Iterator<Item = &str> {
    let used = dag.signals.iter().filter(|signal| signal.used);
    used.map(|signal| signal.name.as_str())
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

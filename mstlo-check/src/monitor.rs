//! Evaluates some formulas of a spec over a log: as a stream, or over the whole log at its end.

use anyhow::{Result, anyhow};
use mstlo_runtime::columns::{self, Evaluator, Input};
use mstlo_runtime::row_engine::{Refusable, RowEngine};
use mstlo_runtime::{
    DelayedQualitative, DelayedQuantitative, EagerQualitative, RobustnessInterval, Rosi, Semantics,
    StepError, Time, Verdict,
};
use mstlo_spec::dag::{Dag, NodeId, Timing};

use crate::spec::Spec;
use crate::subformulas::{Reach, reaches, with_roots};
use mstlo_logs::Batch;

/// Each formula's value at each row.
type Columns<V> = Result<Vec<Vec<V>>, columns::Error>;

/// A semantics whose values can be had from a whole log too.
pub trait WholeLog: Semantics {
    fn evaluate(evaluator: &Evaluator, input: &Input<'_>) -> Columns<Self::Value>;
}

impl WholeLog for DelayedQuantitative {
    fn evaluate(evaluator: &Evaluator, input: &Input<'_>) -> Columns<f64> {
        let properties = evaluator.robustness(input)?.properties;
        Ok(properties.into_iter().map(|series| series.values).collect())
    }
}

impl WholeLog for DelayedQualitative {
    fn evaluate(evaluator: &Evaluator, input: &Input<'_>) -> Columns<bool> {
        let properties = evaluator.satisfaction(input)?.properties;
        Ok(properties.into_iter().map(|series| series.values).collect())
    }
}

impl WholeLog for EagerQualitative {
    fn evaluate(evaluator: &Evaluator, input: &Input<'_>) -> Columns<bool> {
        DelayedQualitative::evaluate(evaluator, input)
    }
}

impl WholeLog for Rosi {
    fn evaluate(evaluator: &Evaluator, input: &Input<'_>) -> Columns<RobustnessInterval> {
        let point = |lower| RobustnessInterval {
            lower,
            upper: lower,
        };
        let points = |values: Vec<f64>| values.into_iter().map(point).collect();
        Ok(DelayedQuantitative::evaluate(evaluator, input)?
            .into_iter()
            .map(points)
            .collect())
    }
}

/// Which rows a formula with an unbounded future operator is wanted at.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Unbounded {
    FirstRow,
    /// With `--end truncate`; else the first row.
    EveryRow,
}

/// A monitor whose verdicts number the formulas as they were given.
pub struct Monitor<S: WholeLog> {
    params: Vec<f64>,
    truncates: bool,
    is_timed: bool,
    stream: Option<Box<dyn RowEngine<S::Value>>>,
    /// The formulas that `stream` has.
    streamed: Vec<usize>,
    stored: Option<StoredLog>,
    verdicts: Vec<Verdict<S::Value>>,
}

/// The rows, kept for formulas that need them all.
struct StoredLog {
    dag: Dag,
    formulas: Vec<usize>,
    times: Vec<i64>,
    /// Empty for a signal that these formulas do not read.
    signals: Vec<Vec<f64>>,
    through: Option<i64>,
}

impl<S: WholeLog> Monitor<S> {
    /// A monitor of the nodes `roots` of `dag`, which has the inputs of `spec`.
    pub fn new(spec: &Spec, dag: &Dag, roots: &[NodeId], unbounded: Unbounded) -> Result<Self> {
        let reaches = reaches(dag);
        let every_row = spec.truncates && unbounded == Unbounded::EveryRow;
        let streams =
            |reach: Reach| !(reach.needs_whole_trace || (reach.unbounded_ahead && every_row));
        let (streamed, stored): (Vec<_>, Vec<_>) =
            (0..roots.len()).partition(|&index| streams(reaches[roots[index]]));
        let part = |formulas: &[usize]| {
            let roots: Vec<_> = formulas.iter().map(|&index| roots[index]).collect();
            (!roots.is_empty()).then(|| with_roots(dag, &roots))
        };
        let build = |part: Dag| {
            mstlo_runtime::interpreter::build::<S>(&part, spec.state_limit)
                .map_err(|error| spec.too_large(roots[streamed[error.property]], &error))
        };
        Ok(Self {
            params: spec.params.clone(),
            truncates: spec.truncates,
            is_timed: spec.period().is_none(),
            stream: part(&streamed).map(build).transpose()?,
            streamed,
            stored: part(&stored).map(|dag| StoredLog {
                signals: vec![Vec::new(); dag.signals.len()],
                dag,
                formulas: stored,
                times: Vec::new(),
                through: None,
            }),
            verdicts: Vec::new(),
        })
    }

    /// A monitor of the spec's properties.
    pub fn of_properties(spec: &Spec, unbounded: Unbounded) -> Result<Self> {
        let roots: Vec<_> = spec
            .dag
            .properties
            .iter()
            .map(|property| property.root)
            .collect();
        Self::new(spec, &spec.dag, &roots, unbounded)
    }

    #[inline]
    fn drive(
        &mut self,
        call: impl FnOnce(
            &mut dyn RowEngine<S::Value>,
            &[f64],
            &mut Vec<Verdict<S::Value>>,
        ) -> Refusable,
    ) -> Result<&[Verdict<S::Value>], StepError<String>> {
        self.verdicts.clear();
        if let Some(stream) = &mut self.stream {
            call(stream.as_mut(), &self.params, &mut self.verdicts)?;
        }
        if self.stored.is_some() {
            for verdict in &mut self.verdicts {
                verdict.property = self.streamed[verdict.property];
            }
        }
        Ok(&self.verdicts)
    }

    /// Takes a row, or with `None` holds the last one through `time`.
    #[inline]
    pub fn feed(
        &mut self,
        time: i64,
        row: Option<&[f64]>,
    ) -> Result<&[Verdict<S::Value>], StepError<String>> {
        // With a period, only rows move time.
        if row.is_none() && !self.is_timed {
            return Ok(&[]);
        }
        if let Some(stored) = &mut self.stored {
            stored.push(time, row);
        }
        self.drive(|stream, params, out| match row {
            Some(row) => stream.step(Time::from_nanos(time), row, params, out),
            None => stream.advance(Time::from_nanos(time), out),
        })
    }

    /// RoSI's open intervals.
    pub fn open(&mut self, oldest_only: bool) -> &[Verdict<S::Value>] {
        let read = self.drive(|stream, _, out| {
            stream.open(oldest_only, out);
            Ok(())
        });
        read.unwrap_or_default()
    }

    /// Ends the log: with `--end truncate`, it settles every open row.
    pub fn finish(mut self, mut report: impl FnMut(&Verdict<S::Value>)) -> Result<()> {
        if !self.truncates {
            return Ok(());
        }
        let rest = self.drive(|stream, _, out| {
            stream.finish(out);
            Ok(())
        });
        rest?.iter().for_each(&mut report);
        match self.stored {
            Some(stored) => stored.evaluate::<S>(&self.params, report),
            None => Ok(()),
        }
    }
}

impl Monitor<Rosi> {
    /// Ends the log, and reports all that is known of each open row.
    pub fn finish_or_open(
        mut self,
        report: impl FnMut(&Verdict<RobustnessInterval>),
    ) -> Result<()> {
        if self.truncates {
            return self.finish(report);
        }
        self.open(false).iter().for_each(report);
        Ok(())
    }
}

impl StoredLog {
    fn push(&mut self, time: i64, row: Option<&[f64]>) {
        let Some(row) = row else {
            self.through = Some(time);
            return;
        };
        self.times.push(time);
        for ((column, signal), &value) in self.signals.iter_mut().zip(&self.dag.signals).zip(row) {
            column.extend(signal.used.then_some(value));
        }
    }

    fn evaluate<S: WholeLog>(
        mut self,
        params: &[f64],
        mut report: impl FnMut(&Verdict<S::Value>),
    ) -> Result<()> {
        let rows = self.times.len();
        // A copy of the last row stands for its holding to the log's end.
        if let Some((end, &last)) = self.through.zip(self.times.last()).filter(|(a, b)| a > *b) {
            self.times.push(end);
            self.signals
                .iter_mut()
                .for_each(|column| column.extend(column.last().copied()));
            if let Timing::Timed { min_gap: Some(gap) } = &mut self.dag.timing {
                *gap = end.saturating_sub(last).min(*gap);
            }
        }
        let evaluator = Evaluator::from_dag(self.dag, columns::End::Truncate);
        let input = column_input(evaluator.dag(), &self.times, &self.signals, params);
        let columns = S::evaluate(&evaluator, &input).map_err(|error| match error {
            columns::Error::Refused { reason, .. } => anyhow!(reason),
            error => anyhow!(error),
        })?;
        for (&property, values) in self.formulas.iter().zip(columns) {
            for (&time, value) in self.times[..rows].iter().zip(values) {
                let time = Time::from_nanos(time);
                report(&Verdict {
                    property,
                    time,
                    value,
                });
            }
        }
        Ok(())
    }
}

/// What the column path takes. `signals` and `params` are in the DAG's order.
pub fn column_input<'a>(
    dag: &'a Dag,
    times: &'a [i64],
    signals: &'a [Vec<f64>],
    params: &[f64],
) -> Input<'a> {
    let mut input = Input::new().nanos(times);
    for (signal, values) in dag.signals.iter().zip(signals) {
        if signal.used {
            input = input.column(&signal.name, values);
        }
    }
    for (param, &value) in dag.params.iter().zip(params) {
        input = input.param(&param.name, value);
    }
    input
}

/// The error for the row of `batch` at `time`, which a monitor refused.
#[cold]
pub fn refusal(error: StepError<String>, batch: &Batch, time: i64) -> anyhow::Error {
    let place = batch.place(time);
    match error {
        StepError::OffPeriod {
            previous, period, ..
        } => anyhow!(
            "{place}: this row comes {} after the one before, which is not within 25% of the \
             period, {period}; without a period, rows may be spaced in any way",
            Time::from_nanos(time.saturating_sub(previous.as_nanos()))
        ),
        StepError::StateTooLarge { .. } => anyhow!("{place}: {error} (--state-limit)"),
        _ => anyhow!("{place}: {error}"),
    }
}

//! What every use of the runtime's engines shares: their input, and the words for their errors.

use anyhow::{Result, anyhow};
use mstlo_logs::text::{printable, quoted};
use mstlo_logs::{Batch, Error, ErrorKind};
use mstlo_runtime::clock::check_period;
use mstlo_runtime::columns::{self, Changes, End, Evaluator, Input};
use mstlo_runtime::{RobustnessInterval, StepError, Time};
use mstlo_spec::dag::{Dag, Timing};
use mstlo_spec::plan::TooLarge;

pub const DISAGREEMENT: &str = "two of mstlo's engines disagree on a verdict; please report this";

type Columns<V> = Result<Vec<Changes<V>>, columns::Error>;

/// A value that the column path gives.
pub trait ColumnValue: Copy {
    /// Each property's values.
    fn changes(evaluator: &Evaluator, input: &Input<'_>) -> Columns<Self>;
}

impl ColumnValue for f64 {
    fn changes(evaluator: &Evaluator, input: &Input<'_>) -> Columns<Self> {
        evaluator.robustness_changes(input)
    }
}

impl ColumnValue for bool {
    fn changes(evaluator: &Evaluator, input: &Input<'_>) -> Columns<Self> {
        evaluator.satisfaction_changes(input)
    }
}

impl ColumnValue for RobustnessInterval {
    fn changes(evaluator: &Evaluator, input: &Input<'_>) -> Columns<Self> {
        let point = |lower| Self {
            lower,
            upper: lower,
        };
        let points = |Changes { starts, values }: Changes<f64>| Changes {
            starts,
            values: values.into_iter().map(point).collect(),
        };
        let all = f64::changes(evaluator, input)?;
        Ok(all.into_iter().map(points).collect())
    }
}

/// The values and times of `rows`. `params` are in the DAG's order.
pub fn input<'a>(dag: &'a Dag, rows: &'a Batch, params: &[f64]) -> Input<'a> {
    untimed_input(dag, rows, params).nanos(&rows.times)
}

/// The values of `rows`, without their times.
pub fn untimed_input<'a>(dag: &'a Dag, rows: &'a Batch, params: &[f64]) -> Input<'a> {
    let (mut input, reads_samples) = (Input::new(), dag.reads_samples());
    for (index, signal) in dag.signals.iter().enumerate().filter(|it| it.1.used) {
        input = input.column(&signal.name, rows.column(index));
        if let Some(samples) = rows.samples(index).filter(|_| reads_samples) {
            input = input.sampled(&signal.name, samples);
        }
    }
    for (param, &value) in dag.params.iter().zip(params) {
        input = input.param(&param.name, value);
    }
    input
}

/// The values at the rows alone.
pub fn at_rows<V: Copy>(changes: Changes<V>, times: &[i64]) -> Changes<V> {
    let Some(starts) = &changes.starts else {
        return changes;
    };
    let mut step = 0;
    let values = Vec::from_iter(times.iter().map(|&time| {
        while starts.get(step + 1).is_some_and(|&next| next <= time) {
            step += 1;
        }
        changes.values[step]
    }));
    Changes {
        starts: None,
        values,
    }
}

/// The rows of a log, kept for formulas that need them all.
pub struct WholeLog {
    dag: Dag,
    rows: Batch,
    /// The last of `rows` only stands for the one before holding on to the log's end.
    is_held: bool,
    /// See [`Cohort::first_ages`](crate::feed::Cohort::first_ages).
    pub first_ages: Vec<i64>,
}

impl WholeLog {
    /// For the properties of `dag`.
    pub fn new(dag: Dag) -> Self {
        Self {
            dag,
            rows: Batch::default(),
            is_held: false,
            first_ages: Vec::new(),
        }
    }

    pub fn add(&mut self, batch: &Batch) {
        self.rows.append(batch);
    }

    /// The times of the log's own rows.
    pub fn times(&self) -> &[i64] {
        &self.rows.times[..self.rows.times.len() - usize::from(self.is_held)]
    }

    /// How many times and values it keeps.
    pub fn numbers(&self) -> usize {
        self.rows.times.len() * (1 + self.dag.signals.len())
    }

    /// Ends the log at `time`.
    pub fn hold_through(&mut self, time: i64) {
        if self.rows.times.last().is_some_and(|&last| last < time) {
            self.rows.repeat_last(time);
            self.is_held = true;
        }
    }

    /// Each property's values, with its windows cut at the end.
    pub fn evaluate<V: ColumnValue>(&self, params: &[f64]) -> Result<Vec<Changes<V>>> {
        let mut dag = self.dag.clone();
        if dag.timing.period().is_none() {
            // The row that only holds the last may be nearer than `min_gap`, so that is checked here.
            if let Some((time, cause)) =
                mistimed(std::mem::take(&mut dag.timing), None, self.times())
            {
                return Err(refusal(cause, &self.rows, time));
            }
        }
        let evaluator = Evaluator::from_dag(dag, End::Truncate);
        let mut given = input(&self.dag, &self.rows, params);
        for (signal, &age) in self.dag.signals.iter().zip(&self.first_ages) {
            given = given.first_age(&signal.name, age);
        }
        let mut columns =
            V::changes(&evaluator, &given).map_err(|error| column_error(error, &self.rows))?;
        for changes in columns.iter_mut().filter(|_| self.is_held) {
            changes
                .starts
                .get_or_insert_with(|| self.rows.times.clone());
        }
        Ok(columns)
    }
}

/// The first of `times` that does not suit the spec's period or `min_gap`, and why.
pub fn mistimed(
    timing: Timing,
    before: Option<i64>,
    times: &[i64],
) -> Option<(i64, StepError<String>)> {
    if timing == Timing::default() {
        return None;
    }
    let earlier = before.iter().chain(times);
    let mut pairs = earlier.clone().zip(earlier.skip(1));
    pairs.find_map(|(&earlier, &now)| {
        let [previous, time] = [earlier, now].map(Time::from_nanos);
        let error = match timing {
            Timing::Clocked { period } => check_period(time, previous, period).err(),
            Timing::Timed { min_gap } => (min_gap.filter(|&gap| now.saturating_sub(earlier) < gap))
                .map(|gap| StepError::TooClose {
                    time,
                    previous,
                    min_gap: Time::from_nanos(gap),
                }),
        };
        Some((now, error?))
    })
}

/// The error for a property whose windows need more than the state limit.
pub fn too_large(property: &str, cause: &TooLarge) -> anyhow::Error {
    let text = format!(
        "in {}, {cause}; ⟦state-limit⟧ raises the limit",
        quoted(property)
    );
    Error::with_code(ErrorKind::Options, "state-limit", text).into()
}

/// The error for `rows`, which the column path did not take.
pub fn column_error(error: columns::Error, rows: &Batch) -> anyhow::Error {
    match error {
        columns::Error::Refused { row, reason } => refusal(reason, rows, rows.times[row]),
        error => anyhow!(error),
    }
}

/// The error for the row of `batch` at `time`, which an engine refused.
#[cold]
pub fn refusal(error: StepError<String>, batch: &Batch, time: i64) -> anyhow::Error {
    let (place, cause) = (batch.place(time), error.to_string());
    let cause = printable(&cause);
    let (code, text) = match error {
        StepError::OffPeriod {
            previous, period, ..
        } => {
            let gap = Time::from_nanos(time.saturating_sub(previous.as_nanos()));
            let text = format!(
                "{place}: this row comes {gap} after the one before, which is not within 25% of the \
                 period, {period}; without a period, rows may be spaced in any way"
            );
            ("refused-row", text)
        }
        StepError::StateTooLarge { .. } => {
            ("state-limit", format!("{place}: {cause} (⟦state-limit⟧)"))
        }
        _ => ("refused-row", format!("{place}: {cause}")),
    };
    Error::with_code(ErrorKind::Content, code, text).into()
}

//! A timed trace whose functions of the past move between rows, as one with a row for each moment.

use alloc::{borrow::Cow, string::String, vec, vec::Vec};

use mstlo_spec::dag::{Dag, Motion, Timing};

use super::{Error, InstructionSet, allocation::reserved, grid::Wanted, input::Trace};
use crate::dynamic::arrays::has_gaps_within;
use crate::{StepError, dynamic::interpreter::PastValues};

/// How many rows are taken between two questions whether to cancel.
const CANCEL_INTERVAL: usize = 1 << 16;

/// What tells whether a trace's rows alone give a spec's values.
#[derive(Clone, Debug)]
pub(super) struct Shortcuts {
    /// No value at a row depends on a moment between rows.
    holds_at_rows: bool,
    /// The ticks of every window that moves, if each is that of a step.
    step_windows: Option<Vec<i64>>,
}

impl Shortcuts {
    pub fn new(dag: &Dag) -> Self {
        let (moments, moves) = (dag.moments(), dag.moving_nodes());
        let mut temporal = dag.nodes.iter().filter(|node| node.bounds().is_some());
        let windows = dag
            .past_functions()
            .filter(|it| moments.motions[it.term] != Motion::Steady);
        Self {
            holds_at_rows: !moments.is_nested
                && !temporal.any(|node| node.operands().any(|p| moves[p])),
            step_windows: (!moments.motions.iter().any(|it| it.is_ramp()))
                .then(|| windows.map(|it| it.ticks).collect()),
        }
    }

    /// Whether the values that are `wanted` can be had from rows at these `times`.
    pub fn rows_suffice(&self, set: InstructionSet, times: &[i64], wanted: Wanted) -> bool {
        let [first, second, ..] = *times else {
            return true;
        };
        // On even rows, a change leaves a window of whole rows at a row.
        let spacing = second - first;
        let fits = |windows: &Vec<i64>| windows.iter().all(|ticks| ticks % spacing == 0);
        wanted == Wanted::AtRows && self.holds_at_rows
            || self.step_windows.as_ref().is_some_and(fits)
                && has_gaps_within(set, times, spacing..=spacing)
    }
}

/// The DAG that takes a [`Widened`] trace.
pub(super) fn flat(dag: &Dag) -> Dag {
    Dag {
        timing: Timing::Timed { min_gap: None },
        ..dag.without_past()
    }
}

/// A trace with a row for each moment, and a column for each further signal of the [`flat`] DAG.
pub(super) struct Widened {
    pub times: Vec<i64>,
    columns: Vec<Vec<f64>>,
    /// Where the trace's own rows are.
    rows: Vec<usize>,
    pub undefined: Option<StepError<String>>,
}

impl Widened {
    /// It refuses the rows that a monitor would.
    pub fn new(dag: &Dag, flat: &Dag, trace: &Trace<'_>) -> Result<Self, Error> {
        let mut past = PastValues::new(dag, usize::MAX);
        past.set_first_ages(&Vec::from_iter(
            (0..dag.signals.len()).map(|it| trace.first_age(it)),
        ));
        let (mut times, mut rows) = (reserved(2 * trace.rows), reserved(trace.rows));
        let further = dag.signals.len()..flat.signals.len();
        let mut derived: Vec<Vec<f64>> = further.map(|_| reserved(2 * trace.rows)).collect();
        let mut room = Default::default();
        for row in 0..trace.rows {
            past.set_strict(row >= trace.history);
            let it = trace.row(dag, row, &mut room);
            let put = &mut |time, values: &[f64]| {
                times.push(time);
                derived
                    .iter_mut()
                    .zip(values)
                    .for_each(|(column, &value)| column.push(value));
            };
            (past.step_with(it.time, it.signals, it.sampled, it.params, put))
                .map_err(|reason| Error::Refused { row, reason })?;
            rows.push(times.len() - 1);
            if row < trace.history {
                past.take_undefined();
            }
            if row % CANCEL_INTERVAL == CANCEL_INTERVAL - 1 && trace.cancel.is_some_and(|it| it()) {
                return Err(Error::Cancelled);
            }
        }
        let held = |(values, is_read): (&&[f64], bool)| {
            let mut column = if is_read {
                reserved(times.len())
            } else {
                return vec![];
            };
            let ends = rows[1..].iter().copied().chain([times.len()]);
            ends.zip(*values)
                .for_each(|(end, &value)| column.resize(end, value));
            column
        };
        let signals = trace.signals.iter().zip(flat.needs_value());
        Ok(Self {
            columns: signals.map(held).chain(derived).collect(),
            undefined: past.take_undefined(),
            times,
            rows,
        })
    }

    /// With the params of the `original`. None of its rows is to be refused.
    pub fn trace<'a>(&'a self, original: &Trace<'a>) -> Trace<'a> {
        Trace {
            rows: self.times.len(),
            signals: self.columns.iter().map(Vec::as_slice).collect(),
            sampled: Vec::new(),
            first_ages: Vec::new(),
            params: original.params.clone(),
            times: Some(Cow::Borrowed(&self.times)),
            cancel: original.cancel,
            history: self.times.len(),
        }
    }

    /// Keeps only the values at the original rows.
    pub fn narrow<V: Clone>(&self, values: &mut Vec<V>) {
        let kept = self.rows.partition_point(|&place| place < values.len());
        for (row, &place) in self.rows[..kept].iter().enumerate() {
            values[row] = values[place].clone();
        }
        values.truncate(kept);
        values.shrink_to_fit();
    }
}

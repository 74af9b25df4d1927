//! What an eager or RoSI monitor knows of a trace's last rows.
//!
//! The column path gives the values of the atoms, and a monitor runs only the temporal operators
//! above them. So both agree on every number, and the monitor can start at any row.

use std::collections::BTreeSet;

use mstlo_runtime::{
    Semantics, Time,
    columns::{self, Changes, End, Error, Evaluator},
    interpreter,
};
use mstlo_spec::{
    Spec,
    dag::{Comparison, Dag, Node, Signal, Term, Timing},
    limits::DEFAULT_STATE_BYTES,
};
use pyo3::prelude::*;

use crate::{
    errors::{input_error, parse_error},
    interrupt::Interrupt,
    value::Value,
};

/// How many rows a monitor takes between two looks for Ctrl-C.
const ROWS_AT_ONCE: usize = 256;

/// A spec, split into its atoms and what is above them.
pub struct Online {
    atoms: Evaluator,
    /// Each atom is a signal here, whose value is its margin.
    above: Dag,
    changes_between_rows: bool,
}

impl Online {
    pub fn new(dag: &Dag) -> Self {
        let (mut is_temporal, mut atoms) = (Vec::new(), BTreeSet::new());
        for node in &dag.nodes {
            let temporal = node.bounds().is_some() || node.operands().any(|p| is_temporal[p]);
            atoms.extend(node.operands().filter(|&p| temporal && !is_temporal[p]));
            is_temporal.push(temporal);
        }
        atoms.extend((dag.properties.iter().map(|p| p.root)).filter(|&p| !is_temporal[p]));
        let atoms = Vec::from_iter(atoms);

        let mut above = dag.clone();
        above.implications.clear();
        (above.signals, above.lets, above.terms) = (vec![], vec![], vec![Term::Const(0.0)]);
        for (signal, &atom) in atoms.iter().enumerate() {
            above.nodes[atom] = Node::Compare(Comparison::Gt, above.terms.len(), 0);
            above.terms.push(Term::Signal(signal));
            above.signals.push(Signal {
                name: signal.to_string(),
                ..Signal::default()
            });
        }
        above.prune();
        if let Timing::Timed { min_gap } = &mut above.timing {
            *min_gap = None;
        }
        Self {
            atoms: Evaluator::from_dag(dag.with_roots(&atoms), End::Open),
            above,
            changes_between_rows: dag.moves_between_rows(),
        }
    }

    /// Each atom's margins, or for `truths` 1 where it holds and -1 elsewhere.
    pub fn atoms(
        &self,
        input: &columns::Input<'_>,
        truths: bool,
    ) -> Result<Vec<Changes<f64>>, Error> {
        fn at_rows<V>(all: columns::Evaluation<V>) -> Vec<Changes<V>> {
            let values = all.properties.into_iter().map(|series| series.values);
            Vec::from_iter(values.map(|values| Changes {
                starts: None,
                values,
            }))
        }
        let holds = match (truths, self.changes_between_rows) {
            (false, true) => return self.atoms.robustness_changes(input),
            (false, false) => return self.atoms.robustness(input).map(at_rows),
            (true, true) => self.atoms.satisfaction_changes(input)?,
            (true, false) => at_rows(self.atoms.satisfaction(input)?),
        };
        let sign = |holds| if holds { 1.0 } else { -1.0 };
        let signs = |Changes { starts, values }: Changes<bool>| Changes {
            starts,
            values: values.into_iter().map(sign).collect(),
        };
        Ok(holds.into_iter().map(signs).collect())
    }

    /// For each property, the times and values of a monitor that starts at the row `first` of
    /// `rows`: the final ones, and then the open ones. Some of the times may lie between rows.
    pub fn verdicts<S: Semantics<Value: Into<Value>>>(
        &self,
        spec: &Spec,
        atoms: &[Changes<f64>],
        (rows, first): (&[i64], usize),
        params: &[f64],
        interrupt: &Interrupt,
    ) -> PyResult<Vec<(Vec<i64>, Vec<Value>)>> {
        let mut engine = interpreter::build::<S>(&self.above, DEFAULT_STATE_BYTES)
            .map_err(|error| parse_error(spec.error_at_property(error.property, error)))?;
        let starts = atoms.iter().map(|it| it.starts.as_deref().unwrap_or(rows));
        let starts = Vec::from_iter(starts);
        let mut moments = Vec::new();
        let mut times = &rows[first..];
        if self.changes_between_rows {
            let all = starts.iter().copied().flatten().chain(times);
            moments.extend(all.filter(|time| (rows[first]..=rows[rows.len() - 1]).contains(time)));
            moments.sort();
            moments.dedup();
            times = &moments;
        }
        let (mut row, mut verdicts) = (vec![0.0; atoms.len()], Vec::new());
        let mut next = vec![0; atoms.len()];
        for (index, &time) in times.iter().enumerate() {
            if index % ROWS_AT_ONCE == 0 && interrupt.poll() {
                break;
            }
            for (atom, next) in next.iter_mut().enumerate() {
                while starts[atom].get(*next).is_some_and(|&start| start <= time) {
                    row[atom] = atoms[atom].values[*next];
                    *next += 1;
                }
            }
            let outcome = engine.step(Time::from_nanos(time), &row, params, &mut verdicts);
            outcome.map_err(input_error)?;
        }
        engine.open(false, &mut verdicts);
        let mut series = vec![(Vec::new(), Vec::new()); self.above.properties.len()];
        for verdict in verdicts {
            series[verdict.property].0.push(verdict.time.as_nanos());
            series[verdict.property].1.push(verdict.value.into());
        }
        Ok(series)
    }
}

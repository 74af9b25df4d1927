//! Names the element of an array that decides a `min`, `max`, `all` or `any`.

use std::ops::RangeInclusive;

use anyhow::Result;
use mstlo_logs::Batch;
use mstlo_spec::dag::{BinaryOp, Comparison, Dag, Node, NodeId, Parts, PastOp, Term, TermId};

use super::folds::{Fold, FoldKind, Operands, element_name};
use super::recording::{Recording, Viewer};
use super::track::{Frame, Reading};
use crate::spec::Spec;
use crate::subformulas::Builder;

/// What decides a [`Fold`] at one instant.
pub struct Deciding {
    pub kind: FoldKind,
    pub time: i64,
    /// The elements that the deciding operand reads, as signals.
    pub signals: Vec<usize>,
    /// The same, as they are written.
    pub names: Vec<String>,
    /// That operand's value, or its margin.
    pub value: f64,
    /// The word for which of the two it is.
    pub quantity: &'static str,
}

/// Reads the parts of a spec from the rows of a trace.
pub struct Replayer<'a> {
    pub spec: &'a Spec,
    pub recording: &'a Recording,
}

impl Replayer<'_> {
    /// What decides `fold` for the formula around it at `time`, if its operands have values. They
    /// depend on the times `needed`.
    pub fn deciding(
        &self,
        fold: &Fold,
        mut time: i64,
        mut needed: RangeInclusive<i64>,
    ) -> Result<Option<Deciding>> {
        let (spec, nodes, quantity) = match &fold.operands {
            Operands::Formulas(nodes) => (self.spec.clone(), nodes.clone(), "margin"),
            Operands::Terms {
                whole,
                parts,
                functions,
            } => {
                for &(function, operand) in functions {
                    let Some(earlier) =
                        self.recalled(function, operand, (fold.kind, *whole), time)?
                    else {
                        return Ok(None);
                    };
                    (time, needed) = (earlier, earlier..=earlier);
                }
                let is_number = matches!(fold.kind, FoldKind::Min | FoldKind::Max);
                let (spec, nodes) = self.as_formulas(parts, !is_number);
                (spec, nodes, if is_number { "value" } else { "margin" })
            }
        };
        let frame = Frame {
            start: time,
            end: time,
            buckets: 1,
        };
        let tracks = (self.recording).replay(&spec, &nodes, frame, Some(time), needed)?;
        let values = tracks.formulas.iter().zip(nodes);
        let values = values.filter_map(|(track, node)| Some((track.at_focus?.value?, node)));
        let sign = if fold.kind.takes_lowest() { 1.0 } else { -1.0 };
        let Some((value, node)) = values.min_by(|a, b| (sign * a.0).total_cmp(&(sign * b.0)))
        else {
            return Ok(None);
        };
        let read = Parts::of(&spec.dag, [node]).signals;
        let named = |signal: usize| Some((signal, element_name(&spec.dag.signals[signal].name)?));
        let read = (0..read.len()).filter(|&it| read[it]);
        let (signals, names) = read.filter_map(named).unzip();
        Ok(Some(Deciding {
            kind: fold.kind,
            time,
            signals,
            names,
            value,
            quantity,
        }))
    }

    /// The spec with a formula for each of `terms`. The margin of `x > 0` is `x`, so numbers are
    /// replayed as formulas are. With `by_margin`, a comparison gives its margin and not 0 or 1.
    fn as_formulas(&self, terms: &[TermId], by_margin: bool) -> (Spec, Vec<NodeId>) {
        let extended = |dag: &Dag| {
            let mut dag = Builder::new(dag.clone());
            let zero = dag.add_term(Term::Const(0.0));
            for &term in terms {
                // It is pushed even if the DAG has it, so that both DAGs number it alike.
                dag.dag.nodes.push(match dag.dag.terms[term] {
                    Term::Binary(BinaryOp::Holds(op), x, y) if by_margin => Node::Compare(op, x, y),
                    _ => Node::Compare(Comparison::Gt, term, zero),
                });
            }
            dag.dag
        };
        let (dag, flat) = (extended(&self.spec.dag), extended(&self.spec.flat));
        let nodes = Vec::from_iter(self.spec.dag.nodes.len()..dag.nodes.len());
        (self.spec.with_dags(flat, dag), nodes)
    }

    /// The instant at which `operand` matters most to a `function` of the past at `time`.
    ///
    /// Where the function chooses one of its operand's values, that is the latest with this value.
    /// Where it sums them, it is the latest at which the `fold` goes furthest its own way.
    fn recalled(
        &self,
        function: TermId,
        operand: TermId,
        fold: (FoldKind, TermId),
        time: i64,
    ) -> Result<Option<i64>> {
        let first = *self.recording.extent().start();
        let (op, start) = match self.spec.dag.terms[function] {
            Term::Past(op @ PastOp::Previous, ..) => (op, first),
            Term::Past(op, _, ticks) => {
                (op, time.saturating_sub(self.spec.nanos(ticks)).max(first))
            }
            Term::Since(op, _, condition) => {
                let start = self.best(condition, first..=time, |it| (it != 0.0).then_some(0.0))?;
                let start = start.map_or(first, |it| it.last);
                if operand == condition {
                    return Ok(Some(start));
                }
                (op, start)
            }
            _ => return Ok(None),
        };
        let (term, window) = (fold.1, start..=time);
        let found = match op {
            PastOp::Ago => return Ok(Some(start)),
            PastOp::Previous | PastOp::Min | PastOp::Max => {
                let own = self.best(function, time..=time, Some)?.map(|it| it.score);
                self.best(operand, window, |it| (Some(it) == own).then_some(0.0))?
            }
            PastOp::Mean
            | PastOp::Integral
            | PastOp::Duration
            | PastOp::Count
            | PastOp::Events
            | PastOp::Elapsed => {
                let sign = if fold.0.takes_lowest() { -1.0 } else { 1.0 };
                self.best(term, window, |it| Some(sign * it))?
            }
            PastOp::Changed => return Ok(Some(time)),
            // It only says whether `previous` has a value, and that names the element.
            PastOp::HasPrevious => None,
        };
        Ok(found.map(|it| it.first))
    }

    /// The latest stretch in `window` in which the value of `term` has the highest `score`.
    fn best(
        &self,
        term: TermId,
        window: RangeInclusive<i64>,
        score: impl Fn(f64) -> Option<f64>,
    ) -> Result<Option<Stretch>> {
        let (spec, nodes) = self.as_formulas(&[term], false);
        let mut search = Search {
            window: window.clone(),
            score: &score,
            current: None,
            best: None,
        };
        self.recording.play(&spec, &nodes, window, &mut search)?;
        search.end_stretch(i64::MAX);
        Ok(search.best)
    }
}

/// Instants at which a term has one value.
#[derive(Clone, Copy)]
struct Stretch {
    first: i64,
    last: i64,
    score: f64,
}

/// Does the work of [`Replayer::best`].
struct Search<'a> {
    window: RangeInclusive<i64>,
    score: &'a dyn Fn(f64) -> Option<f64>,
    /// The stretch that has not ended: its start, and its value.
    current: Option<(i64, Option<f64>)>,
    best: Option<Stretch>,
}

impl Search<'_> {
    fn end_stretch(&mut self, until: i64) {
        if let Some((from, Some(value))) = self.current
            && from <= *self.window.end()
            && until > *self.window.start()
            && let Some(score) = (self.score)(value)
            && self.best.is_none_or(|best| best.score <= score)
        {
            let first = from.max(*self.window.start());
            let last = (until - 1).min(*self.window.end());
            self.best = Some(Stretch { first, last, score });
        }
    }
}

impl Viewer for Search<'_> {
    fn rows(&mut self, _: &Batch) {}

    fn formula(&mut self, _: usize, time: i64, reading: Reading) {
        if self.current.is_none_or(|(_, value)| value != reading.value) {
            self.end_stretch(time);
            self.current = Some((time, reading.value));
        }
    }
}

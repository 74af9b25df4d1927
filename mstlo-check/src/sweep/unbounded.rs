//! Evaluates formulas that look ahead without bound at every instant, however they nest.
//!
//! Verdicts are worked out on stretches of ticks, so memory follows what is still undecided. A
//! margin can depend on every later row, so margins are given only while the rows are kept.

mod margins;
mod stretches;
mod truths;
mod verdicts;

use std::collections::HashMap;
use std::sync::Arc;

use anyhow::Result;
use mstlo_runtime::columns::{Changes, End, Evaluator};
use mstlo_spec::dag::{Dag, Node, NodeId, Timing};

use self::stretches::{Stretch, push};
use self::truths::Program;
use self::verdicts::{Run, Update, Verdicts};
use super::piece::{Detail, Formula, Points, Sink};
use super::timeline::{Axis, Timeline};
use super::values::run_length;
use crate::engines::{Level, WholeLog, column_error};
use crate::subformulas::{Builder, parts_where, without_temporal_operator};

/// The most times and values that are kept for the margins of a log whose end is open.
const MAX_KEPT_NUMBERS: usize = 1 << 20;

/// What is worked out once for the formulas, whatever the trace.
pub struct UnboundedPlan {
    formulas: Vec<Planned>,
    /// Gives the largest parts that have no temporal operator.
    atoms: Evaluator,
    /// Its properties are the ends of the formulas' margins, if any is wanted and may be finite.
    margins: Option<Dag>,
    /// The most ticks between a change of a part and the change that it makes to a formula.
    reach: i64,
    truncates: bool,
}

struct Planned {
    /// Its index in the route.
    index: usize,
    formula: Formula,
    program: Arc<Program>,
    /// It has a comparison, so its margin may be finite.
    compares: bool,
    /// The properties of `margins` that are the least and the most that its margin can become.
    margin_ends: Option<[usize; 2]>,
}

impl UnboundedPlan {
    /// For some `formulas` of `dag`, each with its index in the route.
    pub fn new<'a>(
        dag: &Dag,
        formulas: impl Iterator<Item = (usize, &'a Formula)>,
        detail: Detail,
        truncates: bool,
    ) -> Self {
        let (is_atom, reaches) = (without_temporal_operator(dag), dag.reaches());
        let (mut atoms, mut places) = (Vec::new(), HashMap::new());
        let (mut extended, mut ends) = (Builder::new(dag.clone()), Vec::<NodeId>::new());
        let formulas = Vec::from_iter(formulas.map(|(index, formula)| {
            let program = Program::new(dag, formula.node, |node| {
                let place = || (atoms.len(), atoms.push(node)).0;
                is_atom[node].then(|| *places.entry(node).or_insert_with(place))
            });
            let mut parts = parts_where(dag, formula.node, |_| true).into_iter();
            let compares = parts.any(|part| matches!(dag.nodes[part], Node::Compare(..)));
            let margin_ends = (compares && detail != Detail::Truth).then(|| {
                let first = ends.len();
                match truncates {
                    true => ends.push(formula.node),
                    false => ends.extend(margins::least_and_most(&mut extended, formula.node)),
                }
                [first, ends.len() - 1]
            });
            Planned {
                index,
                formula: formula.clone(),
                program: Arc::new(program),
                compares,
                margin_ends,
            }
        }));
        let reaches = formulas.iter().map(|it| reaches[it.formula.node]);
        Self {
            reach: (reaches.map(|it| it.total).max()).unwrap_or(0),
            formulas,
            atoms: Evaluator::from_dag(dag.with_roots(&atoms), End::Open),
            margins: (!ends.is_empty()).then(|| extended.dag.with_roots(&ends)),
            truncates,
        }
    }
}

/// The formulas of a plan over one trace.
pub struct Unbounded {
    plan: Arc<UnboundedPlan>,
    params: Vec<f64>,
    is_live: bool,
    /// For each formula, from the first row on.
    verdicts: Vec<Verdicts>,
    timeline: Timeline,
    /// How many rows the timeline had when it was last thinned.
    thinned_rows: usize,
    /// Where each atom holds among `new_ticks`.
    atoms: Vec<Vec<Stretch>>,
    /// The ticks that the verdicts have yet to take, and how many rows lie in them.
    new_ticks: Stretch,
    new_rows: usize,
    /// Each atom's value at the last tick.
    held: Vec<bool>,
    /// Every row, as long as margins are to be given.
    whole: Option<WholeLog>,
}

impl Unbounded {
    pub fn new(
        plan: &Arc<UnboundedPlan>,
        params: &[f64],
        timeline: Timeline,
        is_live: bool,
    ) -> Self {
        let atoms = plan.atoms.dag().properties.len();
        Self {
            plan: plan.clone(),
            params: params.to_vec(),
            is_live,
            verdicts: Vec::new(),
            timeline,
            thinned_rows: 0,
            atoms: vec![Vec::new(); atoms],
            new_ticks: 0..0,
            new_rows: 0,
            held: vec![false; atoms],
            whole: plan.margins.clone().map(WholeLog::new),
        }
    }

    pub fn add(&mut self, points: Points<'_>, sink: &mut impl Sink) -> Result<()> {
        let (batch, rows) = (points.values, points.values.times.len());
        self.timeline.add(points.rows);
        if self.verdicts.is_empty() {
            let start =
                |it: &Planned| Verdicts::new(it.index, &it.formula, &it.program, &self.timeline);
            self.verdicts = self.plan.formulas.iter().map(start).collect();
            self.new_ticks = self.timeline.origin()..self.timeline.origin();
        }
        let ticks = match self.plan.atoms.dag().timing {
            Timing::Clocked { .. } => self.new_ticks.end..self.new_ticks.end + rows as i64,
            Timing::Timed { .. } => batch.times[0]..points.through.saturating_add(1),
        };
        self.hold_until(ticks.start);
        let values = bool::changes(&self.plan.atoms, batch, &self.params);
        let values = values.map_err(|error| column_error(error, batch))?;
        for ((atom, held), changes) in self.atoms.iter_mut().zip(&mut self.held).zip(values) {
            let starts = self.timeline.axis_of(&changes, &batch.times, ticks.start);
            let (mut step, steps) = (0, changes.values.len());
            while step < steps {
                let (from, value) = (starts.tick(step), changes.values[step]);
                step += run_length(&changes.values[step..]);
                if value {
                    push(
                        atom,
                        from..if step < steps {
                            starts.tick(step)
                        } else {
                            ticks.end
                        },
                    );
                }
                *held = value;
            }
        }
        (self.new_ticks.end, self.new_rows) = (ticks.end, self.new_rows + rows);
        if let Some(whole) = &mut self.whole {
            whole.add(batch);
        }
        let truncates = self.plan.truncates;
        (self.whole).take_if(|whole| !truncates && whole.numbers() > MAX_KEPT_NUMBERS);
        // An update costs as much as is kept, so it waits for as many rows.
        if self.is_live || self.new_rows >= self.verdicts.iter().map(Verdicts::size).sum() {
            self.update(sink);
        }
        Ok(())
    }

    /// Holds the last row through `time`, in a timed trace.
    pub fn advance(&mut self, time: i64, sink: &mut impl Sink) {
        self.hold_until(time.saturating_add(1));
        self.update(sink);
    }

    fn hold_until(&mut self, end: i64) {
        for (atom, _) in self.atoms.iter_mut().zip(&self.held).filter(|it| *it.1) {
            push(atom, self.new_ticks.end..end);
        }
        self.new_ticks.end = self.new_ticks.end.max(end);
    }

    fn update(&mut self, sink: &mut impl Sink) {
        if self.new_ticks.is_empty() {
            return;
        }
        let update = Update {
            ticks: self.new_ticks.clone(),
            atoms: &self.atoms,
            timeline: &self.timeline,
            is_live: self.is_live,
        };
        for (verdicts, planned) in self.verdicts.iter_mut().zip(&self.plan.formulas) {
            verdicts.update(&update, sink);
            if self.whole.is_none() || planned.margin_ends.is_none() {
                hand_on(
                    verdicts,
                    planned,
                    None,
                    &self.timeline,
                    self.plan.truncates,
                    sink,
                );
            }
        }
        (self.new_ticks.start, self.new_rows) = (self.new_ticks.end, 0);
        self.atoms.iter_mut().for_each(Vec::clear);
        if self.whole.is_none() {
            self.forget_rows();
        }
    }

    /// Keeps only the rows at which a run may yet start or end.
    fn forget_rows(&mut self) {
        let last = self.new_ticks.end - 1;
        let first = self
            .verdicts
            .iter()
            .filter_map(Verdicts::first_wanted)
            .min();
        let passed = (self.timeline.axis()).holding(first.unwrap_or(last).min(last), 0);
        self.timeline.drop_first(passed);
        if self.timeline.times().len() > 2 * self.thinned_rows {
            let open = self
                .verdicts
                .iter()
                .filter(|it| it.first_wanted().is_some());
            let mut edges = Vec::from_iter(open.flat_map(Verdicts::edges).chain([last]));
            edges.sort_unstable();
            self.timeline.thin(&edges, self.plan.reach);
            self.thinned_rows = self.timeline.times().len();
        }
    }

    /// Hands on all other instants of a trace whose last tick is `last`, at the time `frontier`.
    pub fn finish(mut self, last: i64, frontier: i64, sink: &mut impl Sink) -> Result<()> {
        self.advance(last, sink);
        let margins = self.whole.as_mut().map(|whole| {
            whole.hold_through(frontier);
            whole.evaluate::<f64>(&self.params)
        });
        let (margins, timeline) = (margins.transpose()?, &self.timeline);
        for (verdicts, planned) in self.verdicts.iter_mut().zip(&self.plan.formulas) {
            verdicts.finish(self.plan.truncates, self.new_ticks.end, frontier);
            let ends = margins
                .as_ref()
                .zip(planned.margin_ends)
                .zip(self.whole.as_ref());
            let ends = ends.map(|((margins, ends), whole)| {
                ends.map(|end| {
                    let changes: &Changes<f64> = &margins[end];
                    (
                        timeline.axis_of(changes, whole.times(), 0),
                        &changes.values[..],
                    )
                })
            });
            hand_on(verdicts, planned, ends, timeline, self.plan.truncates, sink);
        }
        Ok(())
    }
}

/// Gives the sink the runs that are ready, cut wherever one of the `ends` of their margin changes.
fn hand_on(
    verdicts: &mut Verdicts,
    planned: &Planned,
    ends: Option<[(Axis<'_>, &[f64]); 2]>,
    timeline: &Timeline,
    is_final: bool,
    sink: &mut impl Sink,
) {
    let (mut row, mut steps) = (0, [0; 2]);
    for Run {
        mut ticks,
        holds,
        is_pending,
        known_at,
    } in verdicts.ready.drain(..)
    {
        // Without the rows, a verdict is all that is known of a margin.
        let nearest = if planned.compares { 0.0 } else { f64::INFINITY };
        let mut margin = match holds {
            Some(true) => [nearest, f64::INFINITY],
            Some(false) => [f64::NEG_INFINITY, 0.0 - nearest],
            None => [f64::NEG_INFINITY, f64::INFINITY],
        };
        while !ticks.is_empty() {
            let mut span = ticks.clone();
            for (end, (starts, values)) in ends.iter().flatten().enumerate() {
                steps[end] = starts.holding(span.start, steps[end]);
                margin[end] = values[steps[end]];
                if steps[end] + 1 < values.len() {
                    span.end = span.end.min(starts.tick(steps[end] + 1));
                }
            }
            let rows = timeline.rows(&span, row);
            (ticks.start, row) = (span.end, rows.end);
            match verdicts.rows_only {
                true if rows.is_empty() => continue,
                true => span = timeline.extent(&rows),
                false => {}
            }
            let lowest = (margin[0], span.start);
            let mut piece = timeline.piece(span, rows, holds, lowest);
            (piece.upper, piece.is_final) = (margin[1], is_final);
            (piece.is_pending, piece.known_at) = (is_pending, known_at);
            sink.take(verdicts.index, &piece);
        }
    }
}

//! Evaluates formulas that look ahead without bound at every instant, however they nest.
//!
//! Verdicts are worked out on stretches of ticks, so memory follows what is still undecided. A
//! margin can depend on every later row, so margins are given only while the rows are kept.

mod margins;
mod verdicts;

use std::sync::Arc;

use anyhow::Result;
use mstlo_spec::dag::{Dag, Node, NodeId};

use self::verdicts::{Run, Update, Verdicts};
use super::atoms::Atoms;
use super::piece::{Detail, Formula, Points, Sink};
use super::timeline::{Axis, Timeline};
use super::truths::Program;
use crate::engines::WholeLog;
use crate::spec::Spec;
use crate::subformulas::{Builder, parts_where};

/// The most times and values that are kept for the margins of a log whose end is open.
const MAX_KEPT_NUMBERS: usize = 1 << 20;

/// What is worked out once for the formulas, whatever the trace.
pub struct UnboundedPlan {
    formulas: Vec<Planned>,
    /// They have seen no row.
    atoms: Atoms,
    params: Vec<f64>,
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
        spec: &Spec,
        dag: &Dag,
        formulas: impl Iterator<Item = (usize, &'a Formula)>,
        detail: Detail,
    ) -> Self {
        let (formulas, reaches, truncates) =
            (Vec::from_iter(formulas), dag.reaches(), spec.truncates);
        let roots = Vec::from_iter(formulas.iter().map(|(_, formula)| formula.node));
        let (atoms, programs) = Atoms::of(dag, &roots, &spec.params);
        let (mut extended, mut ends) = (Builder::new(dag.clone()), Vec::<NodeId>::new());
        let formulas = formulas.into_iter().zip(programs);
        let formulas = Vec::from_iter(formulas.map(|((index, formula), program)| {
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
                program,
                compares,
                margin_ends,
            }
        }));
        let reaches = formulas.iter().map(|it| reaches[it.formula.node]);
        Self {
            reach: (reaches.map(|it| it.total).max()).unwrap_or(0),
            formulas,
            atoms,
            params: spec.params.clone(),
            margins: (!ends.is_empty()).then(|| extended.dag.with_roots(&ends)),
            truncates,
        }
    }
}

/// The formulas of a plan over one trace.
pub struct Unbounded {
    plan: Arc<UnboundedPlan>,
    is_live: bool,
    /// For each formula, from the first row on.
    verdicts: Vec<Verdicts>,
    timeline: Timeline,
    /// How many rows the timeline had when it was last thinned.
    thinned_rows: usize,
    /// They keep the ticks that the verdicts have yet to take.
    atoms: Atoms,
    /// Every row, as long as margins are to be given.
    whole: Option<WholeLog>,
}

impl Unbounded {
    pub fn new(plan: &Arc<UnboundedPlan>, timeline: Timeline, is_live: bool) -> Self {
        Self {
            plan: plan.clone(),
            is_live,
            verdicts: Vec::new(),
            timeline,
            thinned_rows: 0,
            atoms: plan.atoms.clone(),
            whole: plan.margins.clone().map(WholeLog::new),
        }
    }

    pub fn add(&mut self, points: Points<'_>, sink: &mut impl Sink) -> Result<()> {
        self.timeline.add(points.rows);
        self.atoms.add(points)?;
        if self.verdicts.is_empty() {
            let start =
                |it: &Planned| Verdicts::new(it.index, &it.formula, &it.program, &self.timeline);
            self.verdicts = self.plan.formulas.iter().map(start).collect();
        }
        if let Some(whole) = &mut self.whole {
            whole.add(points.values);
        }
        let truncates = self.plan.truncates;
        (self.whole).take_if(|whole| !truncates && whole.numbers() > MAX_KEPT_NUMBERS);
        // An update costs as much as is kept, so it waits for as many points.
        if self.is_live || self.atoms.points >= self.verdicts.iter().map(Verdicts::size).sum() {
            self.update(sink);
        }
        Ok(())
    }

    /// Holds the last row through the tick `last`.
    pub fn advance(&mut self, last: i64, sink: &mut impl Sink) {
        self.atoms.hold_until(last.saturating_add(1));
        self.update(sink);
    }

    fn update(&mut self, sink: &mut impl Sink) {
        if self.atoms.ticks().is_empty() {
            return;
        }
        let update = Update {
            ticks: self.atoms.ticks(),
            atoms: &self.atoms.holds,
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
        self.atoms.clear();
        if self.whole.is_none() {
            self.forget_rows();
        }
    }

    /// Keeps only the rows at which a run may yet start or end.
    fn forget_rows(&mut self) {
        let last = self.atoms.ticks().end - 1;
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
            whole.evaluate::<f64>(&self.plan.params)
        });
        let (margins, timeline) = (margins.transpose()?, &self.timeline);
        for (verdicts, planned) in self.verdicts.iter_mut().zip(&self.plan.formulas) {
            verdicts.finish(self.plan.truncates, self.atoms.ticks().end, frontier);
            let ends = margins
                .as_ref()
                .zip(planned.margin_ends)
                .zip(self.whole.as_ref());
            let ends = ends.map(|((margins, ends), whole)| {
                ends.map(|end| {
                    let starts = margins[end].starts.as_deref().map(Axis::Listed);
                    (
                        starts.unwrap_or(timeline.axis_at(whole.times())),
                        &margins[end].values[..],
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

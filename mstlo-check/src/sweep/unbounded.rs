//! Evaluates formulas that look ahead without bound at every instant, however they nest.
//!
//! Verdicts are worked out on stretches of ticks, so memory follows what is still undecided. A
//! margin can depend on every later row, so margins are given only while the rows are kept.

mod verdicts;

use std::sync::Arc;

use anyhow::Result;
use mstlo_spec::dag::{Dag, Node};

use self::verdicts::{Update, Verdicts};
use super::atoms::Atoms;
use super::bounds::{ends_dag, ends_of};
use super::runs::{Margins, Runs};
use super::series::Series;
use super::sink::{Detail, Formula, Points, Sink};
use super::timeline::Timeline;
use super::truths::Program;
use crate::engines::WholeLog;
use crate::spec::Spec;
use crate::subformulas::parts_where;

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
    /// Past so many, the rows are forgotten.
    pub max_kept_numbers: usize,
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
    /// For some `formulas` of `dag`, each after its index in the route.
    pub fn new<'a>(
        spec: &Spec,
        dag: &Dag,
        formulas: impl Iterator<Item = (usize, &'a Formula, Detail)>,
    ) -> Self {
        let (formulas, reaches, truncates) =
            (Vec::from_iter(formulas), dag.reaches(), spec.truncates);
        let roots = Vec::from_iter(formulas.iter().map(|(_, formula, _)| formula.node));
        let (atoms, programs) = Atoms::of(dag, &roots, &spec.params);
        let mut with_margins = Vec::new();
        let formulas = formulas.into_iter().zip(programs);
        let formulas = Vec::from_iter(formulas.map(|((index, formula, detail), program)| {
            let mut parts = parts_where(dag, formula.node, |_| true).into_iter();
            let compares = parts.any(|part| matches!(dag.nodes[part], Node::Compare(..)));
            let margin_ends = (compares && detail.has_margins()).then(|| {
                with_margins.push(formula.node);
                ends_of(with_margins.len() - 1, truncates)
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
            margins: (!with_margins.is_empty())
                .then(|| ends_dag(&dag.with_roots(&with_margins), truncates)),
            truncates,
            max_kept_numbers: MAX_KEPT_NUMBERS,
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

    pub fn add(&mut self, points: Points<'_>, sink: &mut dyn Sink) -> Result<()> {
        self.timeline.add(points.rows);
        self.atoms.add(points)?;
        let UnboundedPlan {
            truncates,
            max_kept_numbers,
            ..
        } = *self.plan;
        if self.verdicts.is_empty() {
            let start = |it: &Planned| {
                Verdicts::new(
                    it.index,
                    &it.formula,
                    &it.program,
                    &self.timeline,
                    truncates,
                )
            };
            self.verdicts = self.plan.formulas.iter().map(start).collect();
        }
        if let Some(whole) = &mut self.whole {
            whole.add(points.values);
        }
        let is_too_long = |whole: &mut WholeLog| !truncates && whole.numbers() > max_kept_numbers;
        if self.whole.take_if(is_too_long).is_some() {
            let losers = self
                .plan
                .formulas
                .iter()
                .filter(|it| it.margin_ends.is_some());
            losers.for_each(|it| sink.lose_margins(it.index));
        }
        // An update costs as much as is kept, so it waits for as many points.
        if self.is_live || self.atoms.points >= self.verdicts.iter().map(Verdicts::size).sum() {
            self.update(sink);
        }
        Ok(())
    }

    /// Holds the last row through the tick `last`.
    pub fn advance(&mut self, last: i64, sink: &mut dyn Sink) {
        self.atoms.hold_until(last.saturating_add(1));
        self.update(sink);
    }

    fn update(&mut self, sink: &mut dyn Sink) {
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
                planned.hand_on(verdicts, None, &self.timeline, sink);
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
    pub fn finish(mut self, last: i64, frontier: i64, sink: &mut dyn Sink) -> Result<()> {
        self.advance(last, sink);
        let margins = self.whole.as_mut().map(|whole| {
            whole.hold_through(frontier);
            whole.evaluate::<f64>(&self.plan.params)
        });
        let (margins, timeline) = (margins.transpose()?, &self.timeline);
        for (verdicts, planned) in self.verdicts.iter_mut().zip(&self.plan.formulas) {
            verdicts.finish(self.atoms.ticks().end, frontier);
            let known = margins.as_ref().zip(self.whole.as_ref());
            let ends = known
                .zip(planned.margin_ends)
                .map(|((margins, whole), ends)| {
                    ends.map(|end| Series::new(&margins[end], timeline.axis_at(whole.times())))
                });
            planned.hand_on(verdicts, ends, timeline, sink);
        }
        Ok(())
    }
}

impl Planned {
    /// Gives the sink the runs that are ready, with the `ends` of their margins if those are known.
    fn hand_on(
        &self,
        verdicts: &mut Verdicts,
        ends: Option<[Series<'_, f64>; 2]>,
        timeline: &Timeline,
        sink: &mut dyn Sink,
    ) {
        let margins = match ends {
            Some(ends) => Margins::Between(ends),
            None if self.compares => Margins::Signs,
            None => Margins::Infinite,
        };
        let mut runs = Runs::new(self.index, self.formula.rows_only, margins, timeline);
        (verdicts.ready.drain(..)).for_each(|run| runs.hand_on(run, sink));
    }
}

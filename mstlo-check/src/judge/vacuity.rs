//! Notices a verdict that says less than it seems to: a part of a property that no decided verdict
//! reached, or that was judged at the first row alone and goes against it later.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

use anyhow::Result;
use mstlo_logs::Warning;
use mstlo_logs::text::quoted;
use mstlo_spec::dag::{Dag, Node, NodeId};

use super::ledger::Ledger;
use super::probes::{Probe, outer_parts, probes};
use crate::spec::Spec;
use crate::subformulas::{Builder, as_written, without_temporal_operator};
use crate::sweep::{ALWAYS, Detail, FIRST_TICK, Formula, Pace, Piece, Points, Route, Sink, Sweep};

/// What is looked for in every trace.
pub struct VacuityPlan {
    /// It has the probes' nodes.
    dag: Dag,
    route: Arc<Route>,
    /// For each formula of the route, the ticks after which a verdict is sure to be decided.
    delays: Vec<i64>,
    by_property: Vec<Vec<PlannedProbe>>,
    /// For each property, the parts that are judged at the first row alone.
    unjudged: Vec<Vec<UnjudgedPart>>,
}

/// A part outside a property's temporal operators.
struct UnjudgedPart {
    node: NodeId,
    /// The value with which it goes against the property.
    harms: bool,
    /// The index in the route of a formula that holds where it has that value after the first row.
    later: usize,
}

/// A probe, with the indices of its formulas in the route.
struct PlannedProbe {
    probe: Probe,
    reached: usize,
    condition: Option<usize>,
    /// It counts only where the property is decided.
    needs_verdict: bool,
}

impl VacuityPlan {
    /// For the formulas that are `judged`, one for each property. `skipped` has the ticks that each
    /// leaves out though the user did not ask for that.
    pub fn new(
        spec: &Spec,
        mut dag: Builder,
        judged: &[Formula],
        skipped: impl Fn(usize) -> Option<Range<i64>>,
        pace: Pace,
    ) -> Result<Self> {
        let is_plain = without_temporal_operator(&spec.dag);
        let reaches = dag.dag.reaches();
        let (mut formulas, mut delays, mut known) = (Vec::new(), Vec::new(), HashMap::new());
        let (mut by_property, mut unjudged) = (Vec::new(), Vec::new());
        for (index, (judged, root)) in judged.iter().zip(spec.dag.roots()).enumerate() {
            let mut add = |node: NodeId, ticks: Range<i64>, rows_only, wait: i64| {
                let key = (node, ticks.clone(), rows_only);
                let index = *known.entry(key).or_insert(formulas.len());
                if index == formulas.len() {
                    let property = judged.property.clone();
                    formulas.push(Formula {
                        node,
                        ticks,
                        rows_only,
                        property,
                    });
                    delays.push(0);
                }
                delays[index] = wait.max(delays[index]);
                index
            };
            let mut parts = Vec::new();
            if let Some(ticks) = skipped(index) {
                for (node, harms) in outer_parts(&spec.dag, &is_plain, root) {
                    let harmful = match harms {
                        true => node,
                        false => dag.add(Node::Not(node)),
                    };
                    let later = add(harmful, ticks.clone(), judged.rows_only, 0);
                    parts.push(UnjudgedPart { node, harms, later });
                }
            }
            unjudged.push(parts);

            let reach = reaches[judged.node];
            let needs_verdict = !reach.unbounded_ahead && !spec.truncates;
            let wait = if needs_verdict { reach.ahead } else { 0 };
            let is_first_row = judged.ticks == FIRST_TICK && !reach.needs_whole_trace;
            let probes = probes(&mut dag, judged.node).into_iter();
            by_property.push(Vec::from_iter(probes.map(|probe| PlannedProbe {
                reached: add(probe.reached, judged.ticks.clone(), judged.rows_only, wait),
                condition: probe.condition.map(|side| {
                    match reaches[side].unbounded_ahead && is_first_row {
                        true => add(side, FIRST_TICK, false, 0),
                        false => add(side, ALWAYS, false, 0),
                    }
                }),
                probe,
                needs_verdict,
            })));
        }
        let route = Route::new(spec, &dag.dag, formulas, Detail::Truth, pace)?;
        Ok(Self {
            dag: dag.dag,
            route: Arc::new(route),
            delays,
            by_property,
            unjudged,
        })
    }
}

/// What was seen of a formula.
#[derive(Clone, Default)]
struct Observed {
    was_false: bool,
    /// Where it was true, as far as that can matter.
    true_ticks: Vec<Range<i64>>,
    /// No later tick can matter.
    is_over: bool,
}

impl Observed {
    /// Whether it was true so long before `last_tick` that the verdict there is sure to be decided.
    fn is_proven(&self, delay: i64, last_tick: i64) -> bool {
        (self.true_ticks.first()).is_some_and(|it| it.start.saturating_add(delay) <= last_tick)
    }
}

struct Observations {
    plan: Arc<VacuityPlan>,
    formulas: Vec<Observed>,
}

impl Sink for Observations {
    #[inline]
    fn take(&mut self, formula: usize, piece: &Piece) {
        let seen = &mut self.formulas[formula];
        seen.was_false |= piece.holds == Some(false);

        if piece.holds == Some(true) && !seen.is_over {
            seen.true_ticks.push(piece.ticks.clone());
        }
        seen.is_over = seen.is_proven(self.plan.delays[formula], piece.ticks.end - 1);
    }

    fn wants_more(&self, formula: usize) -> bool {
        !self.formulas[formula].is_over
    }
}

impl Observations {
    /// Whether every formula was true where the verdict is decided by `last_tick`.
    fn is_complete(&self, last_tick: i64) -> bool {
        let mut all = self.formulas.iter().zip(&self.plan.delays);
        all.all(|(seen, &delay)| seen.is_proven(delay, last_tick))
    }
}

/// The search for untested parts in one trace.
pub struct Vacuity {
    seen: Observations,
    /// Dropped once every part is tested, which on most logs is soon.
    sweep: Option<Sweep>,
}

impl Vacuity {
    pub fn new(plan: &Arc<VacuityPlan>) -> Result<Self> {
        let formulas = vec![Observed::default(); plan.delays.len()];
        Ok(Self {
            sweep: (!formulas.is_empty())
                .then(|| Sweep::new(&plan.route))
                .transpose()?,
            seen: Observations {
                plan: plan.clone(),
                formulas,
            },
        })
    }

    fn drive(
        &mut self,
        call: impl FnOnce(&mut Sweep, &mut Observations) -> Result<()>,
    ) -> Result<()> {
        if let Some(sweep) = &mut self.sweep {
            call(sweep, &mut self.seen)?;
        }
        self.sweep
            .take_if(|sweep| self.seen.is_complete(sweep.last_tick()));
        Ok(())
    }

    pub fn add(&mut self, points: Points<'_>) -> Result<()> {
        self.drive(|sweep, seen| sweep.add_points(points, seen))
    }

    pub fn advance(&mut self, time: i64) -> Result<()> {
        self.drive(|sweep, seen| sweep.advance(time, seen))
    }

    pub fn finish(&mut self) -> Result<()> {
        self.drive(|sweep, seen| sweep.flush(seen))?;
        self.sweep
            .take()
            .map_or(Ok(()), |sweep| sweep.finish(&mut self.seen))
    }

    /// Once finished, a warning if a property was judged at the first row alone, and a part of it
    /// goes against it later.
    pub fn first_row_warning(&self, property: usize) -> Option<Warning> {
        let Observations { plan, formulas } = &self.seen;
        let mut parts = plan.unjudged[property].iter();
        let part = parts.find(|part| !formulas[part.later].true_ticks.is_empty())?;
        let text = format!(
            "only the first row was judged, though {} is {} later; to judge every instant, put the \
             formula under `G`, or make it one implication",
            quoted(&as_written(&plan.dag, part.node)),
            part.harms
        );
        Some(Warning::new("first-row-judged", text))
    }

    /// Once finished, the warnings about the parts of a property that were not tested.
    pub fn untested(&self, property: usize, ledger: &Ledger, is_violated: bool) -> Vec<Warning> {
        let Observations { plan, formulas } = &self.seen;
        let is_untested = |part: &&PlannedProbe| {
            let mut reached = formulas[part.reached].true_ticks.iter();
            reached.all(|ticks| part.needs_verdict && !ledger.decides_some(ticks))
        };
        let untested = Vec::from_iter(plan.by_property[property].iter().filter(is_untested));
        let warning = |part: &&PlannedProbe| {
            let never_true = part.condition.is_some_and(|side| {
                formulas[side].was_false && formulas[side].true_ticks.is_empty()
            });
            let is_inner = (untested.iter()).any(|it| it.probe.inside.contains(&part.probe.node));
            if !never_true && (is_inner || !ledger.has_decided()) {
                return None;
            }
            let Some(side) = part.probe.condition else {
                return (!is_violated).then(|| empty_window(&plan.dag, part.probe.node));
            };
            let why = match formulas[part.reached].true_ticks[..] {
                _ if never_true => "never true",
                [] => "never true where it mattered",
                _ => "true only where the log ends too soon for a verdict",
            };
            let side = quoted(&as_written(&plan.dag, side));
            let text = format!(
                "the left side of an implication, {side}, was {why}, so its right side was not tested"
            );
            Some(Warning::new("not-tested", text))
        };
        let mut warnings = Vec::new();
        for warning in untested.iter().filter_map(warning) {
            if !warnings.contains(&warning) {
                warnings.push(warning);
            }
        }
        warnings
    }
}

/// The warning about a temporal operator that never saw its operand.
pub fn empty_window(dag: &Dag, node: NodeId) -> Warning {
    let operator = quoted(&dag.describe(node));
    let text = format!(
        "the window of {operator} lay outside the log wherever it mattered, so it was not tested"
    );
    Warning::new("not-tested", text)
}

//! Which way each formula is evaluated. It is worked out once, for any number of traces.

use std::sync::Arc;

use anyhow::Result;
use mstlo_runtime::columns::{End, Evaluator};
use mstlo_spec::dag::{Bounds, Dag, Node, NodeId, Reach, Timing};
use mstlo_spec::plan::{Footprint, Plan};

use super::bounds::ends_dag;
use super::carry::{self, Rewritten};
use super::replay::SpareMonitor;
use super::sink::{Detail, FIRST_TICK, Formula};
use super::unbounded::UnboundedPlan;
use crate::engines::too_large;
use crate::spec::Spec;

/// The numbers, in and out, of a block that stays in the processor's cache.
const BLOCK_NUMBERS: usize = 64 << 10;
/// A block of fewer rows costs more to set up than to compute.
const MIN_BLOCK_ROWS: usize = 1 << 10;

/// How rows are taken.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pace {
    /// In blocks that suit the processor's cache.
    Bulk,
    /// One by one, so that a failure is known at once.
    Live,
    /// In blocks of this many rows, so that short traces have edges.
    #[cfg(test)]
    Blocks(usize),
    /// In one such block, as if the windows were too long for more.
    #[cfg(test)]
    OneBlock(usize),
    /// As if every formula looked ahead without bound.
    #[cfg(test)]
    Unbounded,
    /// The same, and as if the log were too long to keep.
    #[cfg(test)]
    Forgetful,
}

/// The values of the variables. A carried one differs between verdicts and margins.
#[derive(Clone)]
pub struct Params {
    pub truths: Vec<f64>,
    pub margins: Vec<f64>,
}

impl Params {
    pub fn new(values: &[f64]) -> Self {
        let (truths, margins) = (values.to_vec(), values.to_vec());
        Self { truths, margins }
    }

    pub fn push(&mut self, (holds, margin): (bool, f64)) {
        self.truths.push(if holds { 1.0 } else { -1.0 });
        self.margins.push(margin);
    }
}

/// Some of the formulas, as the properties of a DAG.
pub struct FormulaSet {
    pub dag: Arc<Dag>,
    /// The index in the route of each property of `dag`.
    pub formulas: Vec<usize>,
}

/// The formulas that look ahead by a bounded distance, which blocks can take.
pub struct Bounded {
    /// For the start of a trace.
    pub fresh: Stage,
    /// For its middle, if operators are [carried](super::carry).
    pub resumed: Option<Stage>,
    /// For each carried operator, the ticks from the first row at hand to its seam.
    pub seams: Vec<i64>,
    /// How far each formula looks.
    pub reaches: Vec<Reach>,
    /// Some margin is wanted, and may be finite.
    pub has_margins: bool,
    /// How many numbers a block takes and gives for each row.
    pub numbers_per_row: usize,
}

/// What evaluates the bounded formulas in one part of a trace.
pub struct Stage {
    pub part: FormulaSet,
    /// It gives the `columns`, and then the carried operators.
    pub bulk: Evaluator,
    /// For each formula, unless its final values are of no use.
    pub columns: Vec<Option<Column>>,
    /// It gives the [ends](ends_dag) of each formula in the last block.
    pub last: Evaluator,
    /// For each formula.
    pub monitors: Vec<SpareMonitor>,
}

/// Where a formula's final values are found: it is `G[near, far]` of a property of an evaluator.
/// Both bounds are 0 unless its worst instant alone is wanted, which needs no window to slide.
#[derive(Clone, Copy)]
pub struct Column {
    pub property: usize,
    pub near: i64,
    pub far: i64,
}

/// Some formulas, sorted by the way in which they are evaluated.
pub struct Route {
    pub formulas: Vec<Formula>,
    /// For each formula.
    pub details: Vec<Detail>,
    pub pace: Pace,
    pub params: Vec<f64>,
    pub period: Option<i64>,
    pub truncates: bool,
    pub state_limit: usize,
    pub bounded: Option<Bounded>,
    /// Those that look ahead without bound, and are wanted at the first row.
    pub first_row: Option<FormulaSet>,
    /// The others that look ahead without bound.
    pub unbounded: Option<Arc<UnboundedPlan>>,
}

impl Route {
    /// A route for `formulas` of `dag`, which has the inputs of `spec`. It is [`lenient`].
    pub fn new(
        spec: &Spec,
        dag: &Dag,
        formulas: Vec<Formula>,
        detail: Detail,
        pace: Pace,
    ) -> Result<Self> {
        let details = vec![detail; formulas.len()];
        Self::with_details(spec, dag, formulas, details, pace)
    }

    /// As [`new`](Self::new), with a detail for each formula.
    pub fn with_details(
        spec: &Spec,
        dag: &Dag,
        formulas: Vec<Formula>,
        details: Vec<Detail>,
        pace: Pace,
    ) -> Result<Self> {
        let (dag, reaches) = (&lenient(spec, dag), dag.reaches());
        let [mut bounded, mut first_row, mut unbounded] = [const { Vec::new() }; 3];
        for (index, formula) in formulas.iter().enumerate() {
            match reaches[formula.node] {
                #[cfg(test)]
                _ if matches!(pace, Pace::Unbounded | Pace::Forgetful) => unbounded.push(index),
                reach if !reach.unbounded_ahead => bounded.push(index),
                reach if !reach.needs_whole_trace && formula.ticks == FIRST_TICK => {
                    first_row.push(index);
                }
                _ => unbounded.push(index),
            }
        }
        let part = |indices: Vec<usize>| {
            let roots = Vec::from_iter(indices.iter().map(|&index| formulas[index].node));
            (!roots.is_empty()).then(|| FormulaSet {
                dag: Arc::new(dag.with_roots(&roots)),
                formulas: indices,
            })
        };
        let (bounded, first_row) = (part(bounded), part(first_row));
        for part in bounded.iter().chain(&first_row) {
            let (plan, name) = (Plan::new(&part.dag), |index: usize| {
                &formulas[part.formulas[index]].property
            });
            for footprint in [Footprint::Eager, Footprint::Intervals] {
                plan.check_size(&part.dag, footprint, spec.state_limit)
                    .map_err(|error| too_large(name(error.property), &error))?;
            }
        }
        let mut route = Self {
            bounded: None,
            first_row,
            unbounded: (!unbounded.is_empty()).then(|| {
                let wanted = |&index: &usize| (index, &formulas[index], details[index]);
                let mut plan = UnboundedPlan::new(spec, dag, unbounded.iter().map(wanted));
                plan.max_kept_numbers = match pace {
                    #[cfg(test)]
                    Pace::Forgetful => 0,
                    _ => plan.max_kept_numbers,
                };
                Arc::new(plan)
            }),
            formulas,
            details,
            pace,
            params: spec.params.clone(),
            period: spec.period(),
            truncates: spec.truncates,
            state_limit: spec.state_limit,
        };
        route.bounded = bounded.map(|part| route.plan_blocks(part));
        Ok(route)
    }

    /// How many new rows suit a block.
    pub fn block_rows(&self) -> usize {
        let bounded = self.bounded.as_ref();
        let numbers_per_row = bounded.map_or(self.formulas.len(), |it| it.numbers_per_row);
        match self.pace {
            #[cfg(test)]
            Pace::Blocks(rows) | Pace::OneBlock(rows) => rows,
            _ => (BLOCK_NUMBERS / numbers_per_row).max(MIN_BLOCK_ROWS),
        }
    }

    fn plan_blocks(&self, part: FormulaSet) -> Bounded {
        let (dag, formulas) = (part.dag.clone(), part.formulas.clone());
        let (reaches, fresh) = (dag.reaches(), carry::rewrite(&dag, false));
        let has_margins = formulas.iter().any(|&it| self.details[it].has_margins())
            && dag.nodes.iter().any(|it| matches!(it, Node::Compare(..)));
        let outputs = formulas.len() / if has_margins { 1 } else { 8 };
        Bounded {
            resumed: (!fresh.carried.is_empty()).then(|| {
                let resumed = carry::rewrite(&dag, true);
                let dag = Arc::new(resumed.dag.with_roots(&resumed.roots));
                self.plan_stage(FormulaSet { dag, formulas }, &resumed)
            }),
            fresh: self.plan_stage(part, &fresh),
            seams: fresh.carried.iter().map(|carried| carried.seam).collect(),
            reaches: Vec::from_iter(dag.properties.iter().map(|it| reaches[it.root])),
            has_margins,
            numbers_per_row: 2 + dag.signals.len() + outputs,
        }
    }

    /// `rewritten` has the formulas of `part`, and their carried operators.
    fn plan_stage(&self, part: FormulaSet, rewritten: &Rewritten) -> Stage {
        let mut roots: Vec<NodeId> = Vec::new();
        let column = |(&index, &root): (&usize, &NodeId)| {
            let is_everywhere = !self.formulas[index].rows_only;
            let (root, near, far) = match (self.details[index], rewritten.dag.nodes[root]) {
                (Detail::Undecided, _) => return None,
                (
                    Detail::Worst,
                    Node::Globally(
                        Bounds {
                            start,
                            end: Some(far),
                        },
                        p,
                    ),
                ) if is_everywhere => (p, start, far),
                _ => (root, 0, 0),
            };
            roots.push(root);
            let property = roots.len() - 1;
            Some(Column {
                property,
                near,
                far,
            })
        };
        let columns = Vec::from_iter(part.formulas.iter().zip(&rewritten.roots).map(column));
        roots.extend(rewritten.carried.iter().map(|carried| carried.node));
        let mut last = ends_dag(&part.dag, self.truncates);
        // The end of a log may lie any way after its last row.
        if let Timing::Timed { min_gap } = &mut last.timing {
            *min_gap = None;
        }
        Stage {
            bulk: Evaluator::from_dag(rewritten.dag.with_roots(&roots), End::Open),
            last: Evaluator::from_dag(last, End::Truncate),
            monitors: Vec::from_iter((0..columns.len()).map(|it| SpareMonitor::new(&part.dag, it))),
            columns,
            part,
        }
    }
}

/// `dag`, but it takes the moments of `spec` as rows, and refuses no row at which a comparison is
/// undefined: the caller must find those.
pub fn lenient(spec: &Spec, dag: &Dag) -> Dag {
    let mut dag = dag.clone();
    dag.properties
        .iter_mut()
        .for_each(|it| it.is_guarded = true);
    if spec.dag.moves_between_rows() {
        dag.timing = Timing::Timed { min_gap: None };
    }
    dag
}

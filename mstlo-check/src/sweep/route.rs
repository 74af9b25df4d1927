//! Which way each formula is evaluated. It is worked out once, for any number of traces.

use std::sync::Arc;

use anyhow::Result;
use mstlo_runtime::columns::{End, Evaluator};
use mstlo_spec::dag::{Dag, Node, NodeId, Reach, Timing};
use mstlo_spec::plan::{Footprint, Plan};

use super::carry;
use super::piece::{Detail, FIRST_TICK, Formula};
use super::unbounded::UnboundedPlan;
use crate::engines::too_large;
use crate::spec::Spec;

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
    /// As if every formula looked ahead without bound.
    #[cfg(test)]
    Unbounded,
    /// The same, and as if the log were too long to keep.
    #[cfg(test)]
    Forgetful,
}

/// Some of the formulas, as the properties of a DAG.
pub struct FormulaSet {
    pub dag: Dag,
    /// The index in the route of each property of `dag`.
    pub formulas: Vec<usize>,
}

/// The formulas that look ahead by a bounded distance, which blocks can take.
pub struct Bounded {
    /// For the start of a trace.
    pub fresh: FormulaSet,
    /// For its middle.
    pub resumed: FormulaSet,
    /// Evaluators of `fresh` and `resumed`. Each gives the formulas, and then the carried operators.
    pub evaluators: [Evaluator; 2],
    /// For each carried operator, the ticks from the first row at hand to its [seam](super::carry).
    pub seams: Vec<i64>,
    /// How far each formula looks.
    pub reaches: Vec<Reach>,
    /// Some margin is wanted, and may be finite.
    pub has_margins: bool,
}

/// Some formulas, sorted by the way in which they are evaluated.
pub struct Route {
    pub formulas: Vec<Formula>,
    pub detail: Detail,
    pub pace: Pace,
    pub params: Vec<f64>,
    pub period: Option<i64>,
    pub truncates: bool,
    /// Signals may be given between rows.
    pub has_moments: bool,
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
                dag: dag.with_roots(&roots),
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
        Ok(Self {
            bounded: bounded.map(|part| Bounded::new(part, detail)),
            first_row,
            unbounded: (!unbounded.is_empty()).then(|| {
                let formulas = unbounded.iter().map(|&index| (index, &formulas[index]));
                let detail = match pace {
                    #[cfg(test)]
                    Pace::Forgetful => Detail::Truth,
                    _ => detail,
                };
                Arc::new(UnboundedPlan::new(spec, dag, formulas, detail))
            }),
            formulas,
            detail,
            pace,
            params: spec.params.clone(),
            period: spec.period(),
            truncates: spec.truncates,
            has_moments: spec.dag.moves_between_rows(),
            state_limit: spec.state_limit,
        })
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

impl Bounded {
    fn new(part: FormulaSet, detail: Detail) -> Self {
        let [fresh, resumed] = [false, true].map(|resumed| carry::rewrite(&part.dag, resumed));
        let evaluators = [&fresh, &resumed].map(|form| {
            let carried = form.carried.iter().map(|carried| carried.node);
            let roots: Vec<NodeId> = form.roots.iter().copied().chain(carried).collect();
            Evaluator::from_dag(form.dag.with_roots(&roots), End::Open)
        });
        let reaches = part.dag.reaches();
        let compares = |node: &Node| matches!(node, Node::Compare(..));
        Self {
            resumed: FormulaSet {
                dag: resumed.dag.with_roots(&resumed.roots),
                formulas: part.formulas.clone(),
            },
            evaluators,
            seams: fresh.carried.iter().map(|carried| carried.seam).collect(),
            reaches: Vec::from_iter(part.dag.properties.iter().map(|p| reaches[p.root])),
            has_margins: detail != Detail::Truth && part.dag.nodes.iter().any(compares),
            fresh: part,
        }
    }
}

//! Notices an implication whose left side is never true, so that its passing shows nothing.

use anyhow::Result;
use mstlo_runtime::EagerQualitative;
use mstlo_spec::dag::{Bounds, Dag, Node, NodeId, Property};

use crate::monitor::{Monitor, Unbounded, refusal};
use crate::spec::Spec;
use crate::subformulas::{as_equivalence, as_implication, reaches};
use mstlo_logs::Batch;
use mstlo_logs::text::quoted;

/// The watch over every implication's left side.
pub struct Vacuity {
    /// For each property, the left sides in it.
    by_property: Vec<Vec<NodeId>>,
    left_sides: Vec<NodeId>,
    /// For each left side, whether it was ever true; `None` while nothing is known of it.
    was_true: Vec<Option<bool>>,
    /// Dropped once all were true, which on most logs is soon.
    monitor: Option<Monitor<EagerQualitative>>,
}

impl Vacuity {
    pub fn new(spec: &Spec) -> Result<Self> {
        let mut dag = spec.dag.clone();
        let reaches = reaches(&dag);
        let sides_of = |property: &Property| left_sides(&dag, property.root);
        let by_property: Vec<_> = dag.properties.iter().map(sides_of).collect();
        let mut left_sides = by_property.concat();
        left_sides.sort_unstable();
        left_sides.dedup();
        // `once` also sees a left side that is true only between two rows.
        let ever = Bounds {
            start: 0,
            end: None,
        };
        let roots = Vec::from_iter(left_sides.iter().map(|&side| {
            if reaches[side].unbounded_ahead {
                return side;
            }
            dag.nodes.push(Node::Once(ever, side));
            dag.nodes.len() - 1
        }));
        let is_nested = |property: &Property| reaches[property.root].needs_whole_trace;
        let unbounded = if dag.properties.iter().any(is_nested) {
            Unbounded::EveryRow
        } else {
            Unbounded::FirstRow
        };
        let monitor = Monitor::new(spec, &dag, &roots, unbounded)?;
        Ok(Self {
            by_property,
            was_true: vec![None; roots.len()],
            monitor: (!roots.is_empty()).then_some(monitor),

            left_sides,
        })
    }

    pub fn add(&mut self, batch: &Batch) -> Result<()> {
        let Some(monitor) = &mut self.monitor else {
            return Ok(());
        };
        for (time, row) in batch.steps() {
            for verdict in monitor
                .feed(time, row)
                .map_err(|error| refusal(error, batch, time))?
            {
                let was_true = &mut self.was_true[verdict.property];
                *was_true = (*was_true).max(Some(verdict.value));
            }
        }
        if self.was_true.iter().all(|&was_true| was_true == Some(true)) {
            self.monitor = None;
        }
        Ok(())
    }

    /// Each property's warnings.
    pub fn finish(mut self, dag: &Dag) -> Result<Vec<Vec<String>>> {
        if let Some(monitor) = self.monitor {
            monitor.finish(|verdict| {
                let was_true = &mut self.was_true[verdict.property];
                *was_true = (*was_true).max(Some(verdict.value));
            })?;
        }
        let never_true = |side: &&NodeId| {
            let index = self.left_sides.binary_search(side);
            index.is_ok_and(|index| self.was_true[index] == Some(false))
        };
        let warning = |&side: &NodeId| {
            let side = quoted(&dag.describe(side));
            format!(
                "the left side of an implication, {side}, was never true, so its right side was not tested"
            )
        };
        let warnings = |sides: &Vec<NodeId>| sides.iter().filter(never_true).map(warning).collect();
        Ok(self.by_property.iter().map(warnings).collect())
    }
}

/// The left sides of the implications in a formula, but for those that make up an equivalence.
fn left_sides(dag: &Dag, root: NodeId) -> Vec<NodeId> {
    let mut seen = std::collections::HashSet::new();
    let (mut sides, mut waiting) = (Vec::new(), vec![root]);
    while let Some(node) = waiting.pop() {
        if !seen.insert(node) {
            continue;
        }
        if let Some((p, q)) = as_equivalence(dag, node) {
            waiting.extend([p, q]);
            continue;
        }
        sides.extend(as_implication(dag, node).map(|(p, _)| p));
        waiting.extend(dag.nodes[node].operands());
    }
    sides.sort_unstable();
    sides.dedup();
    sides
}

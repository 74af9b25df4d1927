//! Picks the subformulas that a close-up shows.

use std::collections::HashSet;

use mstlo_spec::dag::{Dag, Named, Node, NodeId};

use crate::subformulas::as_equivalence;

/// A subformula at its place in the formula.
#[derive(Clone, Copy)]
pub struct Branch {
    pub node: NodeId,
    pub depth: usize,
    /// Being false never helps the property, as it would on the left of a `->` or under a `!`.
    pub must_hold: bool,
}

impl Branch {
    pub fn root(node: NodeId) -> Self {
        Self {
            node,
            depth: 0,
            must_hold: true,
        }
    }
}

/// A formula's operands as they were written: `a && b && c` has three, and `p -> q` has no `!p`.
fn operands(dag: &Dag, node: NodeId) -> Vec<NodeId> {
    let pair = |node| as_equivalence(dag, node).or_else(|| dag.as_implication(node));
    if let Some((p, q)) = pair(node) {
        return vec![p, q];
    }
    if let Some((_, p)) = dag.as_edge(node) {
        return vec![p];
    }
    let is_named = |node| dag.lets.iter().any(|it| it.value == Named::Formula(node));
    let is_link = |part| pair(part).is_none() && dag.as_edge(part).is_none() && !is_named(part);
    let (mut found, mut left) = (Vec::new(), node);
    loop {
        match (dag.nodes[node], dag.nodes[left]) {
            (Node::And(..), Node::And(p, q)) | (Node::Or(..), Node::Or(p, q))
                if left == node || is_link(left) =>
            {
                found.push(q);
                left = p;
            }
            _ if left == node => return dag.nodes[node].operands().collect(),
            _ => return found.into_iter().chain([left]).rev().collect(),
        }
    }
}

/// Up to `max` subformulas, each after its parent. Of those next in line, the lowest `cost` is
/// taken first, and of equals the nearest to the root.
pub fn choose(dag: &Dag, root: NodeId, max: usize, cost: impl Fn(NodeId) -> f64) -> Vec<Branch> {
    let (mut chosen, mut seen) = (HashSet::new(), HashSet::from([root]));
    let mut waiting = vec![root];
    while chosen.len() < max {
        let by_cost = |&a: &usize, &b: &usize| cost(waiting[a]).total_cmp(&cost(waiting[b]));
        let Some(best) = (0..waiting.len()).min_by(by_cost) else {
            break;
        };
        let node = waiting.remove(best);
        chosen.insert(node);
        let below = operands(dag, node).into_iter();
        waiting.extend(below.filter(|&operand| seen.insert(operand)));
    }
    let mut branches = Vec::new();
    let mut stack = vec![Branch::root(root)];
    while let Some(branch) = stack.pop() {
        if chosen.remove(&branch.node) {
            branches.push(branch);
            let depth = branch.depth + 1;
            let below = operands(dag, branch.node).into_iter().rev();
            let is_plain = as_equivalence(dag, branch.node).is_none()
                && dag.as_edge(branch.node).is_none()
                && !matches!(dag.nodes[branch.node], Node::Not(_));
            let left = dag.as_implication(branch.node).map(|(left, _)| left);
            stack.extend(below.map(|node| Branch {
                node,
                depth,
                must_hold: branch.must_hold && is_plain && Some(node) != left,
            }));
        }
    }
    branches
}

//! Finds the parts of a property that a log may never put to the test, and a formula for each that
//! says where it does.
//!
//! A verdict at one instant *reaches* a subformula at others: through a window, those in the
//! window, and through an implication, those at which its left side is true. A right side is
//! tested where it is reached, and so is the operand of a window that may be empty.

use std::collections::{BTreeSet, HashMap};

use mstlo_spec::dag::{Bounds, Dag, Node, NodeId};

use crate::subformulas::{Builder, as_equivalence, parts_where};

/// A part that may go untested.
pub struct Probe {
    /// An implication, or a temporal operator whose window starts away from the present.
    pub node: NodeId,
    /// The left side, if it is an implication.
    pub condition: Option<NodeId>,
    /// A formula that is true where the property's verdict reaches the part.
    pub reached: NodeId,
    /// The formulas that go untested with it.
    pub inside: BTreeSet<NodeId>,
}

/// The probes of the formula `root`, inner ones first.
pub fn probes(dag: &mut Builder, root: NodeId) -> Vec<Probe> {
    let parts = written_parts(dag, root);
    let edges = (parts.iter()).filter(|&&part| dag.dag.as_edge(part).is_some());
    let ticks_before = BTreeSet::from_iter(edges.filter_map(|&it| dag.node(it).operands().last()));
    let mut probes = Vec::new();
    for &node in &parts {
        let (condition, start, inside) = match (dag.dag.as_implication(node), dag.node(node)) {
            (Some((p, q)), _) => (Some(p), p, q),
            // The tick before an edge is no window that anyone wrote.
            _ if ticks_before.contains(&node) => continue,
            (_, operator) => match operator.bounds().filter(|bounds| bounds.start > 0) {
                Some(bounds) => {
                    let always = dag.add(Node::Const(true));
                    (None, somewhere(dag, operator, bounds, always), node)
                }
                None => continue,
            },
        };
        let mut reached = HashMap::from([(node, start)]);
        for &outer in parts.range(node + 1..) {
            if let Some(formula) = through(dag, outer, &reached, condition.is_some()) {
                reached.insert(outer, formula);
            }
        }
        let mut inside = parts_where(&dag.dag, inside, |_| true);
        inside.remove(&node);
        probes.push(Probe {
            node,
            condition,
            reached: reached[&root],
            inside,
        });
    }
    probes
}

/// The largest parts of `root` that have no temporal operator and lie outside its own,
/// each with the value that goes against `root`.
pub fn outer_parts(dag: &Dag, is_plain: &[bool], root: NodeId) -> Vec<(NodeId, bool)> {
    let (mut seen, mut waiting) = (BTreeSet::new(), vec![(root, false)]);
    while let Some((id, harms)) = waiting.pop() {
        match dag.nodes[id] {
            Node::Not(p) => waiting.push((p, !harms)),
            node if node.bounds().is_some() || matches!(node, Node::Const(_)) => {}
            _ if !seen.insert((id, harms)) || is_plain[id] => {}
            node => waiting.extend(node.operands().map(|p| (p, harms))),
        }
    }
    seen.into_iter().filter(|&(id, _)| is_plain[id]).collect()
}

/// The formulas in `root`, but for the implications that make up an equivalence.
fn written_parts(dag: &Builder, root: NodeId) -> BTreeSet<NodeId> {
    let (mut parts, mut waiting) = (BTreeSet::new(), vec![root]);
    while let Some(node) = waiting.pop() {
        match as_equivalence(&dag.dag, node) {
            _ if !parts.insert(node) => {}
            Some((p, q)) => waiting.extend([p, q]),
            None => waiting.extend(dag.node(node).operands()),
        }
    }
    parts
}

/// A formula that is true if `p` is anywhere in a window that looks the way `operator` does.
fn somewhere(dag: &mut Builder, operator: Node, bounds: Bounds, p: NodeId) -> NodeId {
    dag.add(match operator.looks_ahead() {
        true => Node::Eventually(bounds, p),
        false => Node::Once(bounds, p),
    })
}

/// Where `node` reaches a part, given where its operands do; `None` if it has no such operand.
/// With `short_circuit`, the right side of `||` is reached only where the left is false.
fn through(
    dag: &mut Builder,
    node: NodeId,
    reached: &HashMap<NodeId, NodeId>,
    short_circuit: bool,
) -> Option<NodeId> {
    let (operator, of) = (dag.node(node), |p| reached.get(&p).copied());
    let sides = as_equivalence(&dag.dag, node);
    let ways = match (sides, dag.dag.as_implication(node), operator) {
        (Some((p, q)), ..) => [of(p), of(q)],
        (_, Some((p, q)), _) => [of(p), of(q).map(|q| dag.add(Node::And(p, q)))],
        (.., Node::Or(p, q)) if short_circuit => {
            let otherwise = |q| {
                let not_p = dag.add(Node::Not(p));
                dag.add(Node::And(not_p, q))
            };
            [of(p), of(q).map(otherwise)]
        }
        (.., Node::Until(bounds, p, q) | Node::Since(bounds, p, q)) => [
            of(p).map(|p| somewhere(dag, operator, Bounds { start: 0, ..bounds }, p)),
            of(q).map(|q| somewhere(dag, operator, bounds, q)),
        ],
        (
            ..,
            Node::Globally(bounds, p)
            | Node::Eventually(bounds, p)
            | Node::Historically(bounds, p)
            | Node::Once(bounds, p),
        ) => [of(p).map(|p| somewhere(dag, operator, bounds, p)), None],
        (.., Node::And(p, q) | Node::Or(p, q)) => [of(p), of(q)],
        (.., Node::Not(p)) => [of(p), None],
        (.., Node::Const(_) | Node::Compare(..) | Node::Flag(_)) => [None; 2],
    };
    ways.into_iter()
        .flatten()
        .reduce(|a, b| dag.add(Node::Or(a, b)))
}

//! Formulas whose margins leave out the left sides of their implications.

use std::collections::HashMap;

use mstlo_spec::dag::{BinaryOp, Dag, Node, NodeId, Term};

use crate::spec::Spec;
use crate::subformulas::{Builder, as_equivalence};

/// Rewrites formulas so that each comparison on the left of a `->` has an infinite margin.
#[derive(Default)]
pub struct Headroom {
    /// By node, and by whether it lies on such a left side.
    done: HashMap<(NodeId, bool), NodeId>,
}

impl Headroom {
    /// The rewritten `root`, which is `root` itself if that changes no margin.
    pub fn of(&mut self, dag: &mut Builder, root: NodeId) -> NodeId {
        let mut waiting = vec![(root, false)];
        while let Some(key @ (id, is_left)) = waiting.pop() {
            if self.done.contains_key(&key) {
                continue;
            }
            // The two implications that `<->` is made of were not written.
            let sides = as_equivalence(&dag.dag, id);
            let is_implication = dag.dag.as_implication(id).is_some();
            let operands = match sides {
                Some((p, q)) => vec![(p, is_left), (q, is_left)],
                None => {
                    let mut lefts = [is_implication || is_left, is_left].into_iter();
                    Vec::from_iter(dag.node(id).operands().zip(&mut lefts))
                }
            };
            if let Some(&operand) = operands.iter().find(|it| !self.done.contains_key(it)) {
                waiting.extend([key, operand]);
                continue;
            }
            let new = Vec::from_iter(operands.iter().map(|it| self.done[it]));
            let is_same = operands.iter().map(|it| it.0).eq(new.iter().copied());
            let rewritten = match (dag.node(id), &new[..]) {
                (Node::Compare(op, x, y), _) if is_left => {
                    let holds = dag.add_term(Term::Binary(BinaryOp::Holds(op), x, y));
                    dag.add(Node::Flag(holds))
                }
                _ if is_same => id,
                (_, &[p, q]) if sides.is_some() => {
                    let [forth, back] = [(p, q), (q, p)].map(|(left, right)| {
                        let not_left = dag.add(Node::Not(left));
                        dag.add_implication(Node::Or(not_left, right))
                    });
                    dag.add(Node::And(forth, back))
                }
                (Node::Or(..), &[p, q]) if is_implication => dag.add_implication(Node::Or(p, q)),
                (node, _) => dag.add(node.renumbered(|x| x, |p| self.done[&(p, is_left)])),
            };
            self.done.insert(key, rewritten);
        }
        self.done[&(root, false)]
    }
}

impl Spec {
    /// The same properties, with the headroom as their robustness.
    #[doc(hidden)]
    pub fn headroom_dag(dag: &Dag) -> Dag {
        let (mut out, mut headroom) = (Builder::new(dag.clone()), Headroom::default());
        for index in 0..dag.properties.len() {
            out.dag.properties[index].root = headroom.of(&mut out, dag.properties[index].root);
        }
        out.dag.prune();
        out.dag
    }
}

//! Names the element of an array that decides a `min`, `max`, `all` or `any`.

use std::ops::RangeInclusive;

use anyhow::Result;
use mstlo_spec::dag::{BinaryOp, Comparison, Dag, Node, NodeId, Parts, Term, TermId};

use super::recording::Recording;
use super::track::Frame;
use crate::spec::Spec;
use crate::subformulas::{Builder, parts_where};

/// How many of these a property has explained.
const MAX_FOLDS: usize = 4;

/// A `min`, `max`, `all` or `any`, as lowering has written it out.
pub struct Fold {
    /// Which of the four it is.
    pub name: &'static str,
    /// The formula that it is, or the comparison that it is in.
    pub within: NodeId,
    operands: Operands,
}

enum Operands {
    Formulas(Vec<NodeId>),
    Numbers(Vec<TermId>),
}

/// What decides a [`Fold`] at one instant.
pub struct Deciding {
    pub fold: &'static str,
    pub time: i64,
    /// The elements that the deciding operand reads, as signals.
    pub signals: Vec<usize>,
    /// That operand's value, or its margin.
    pub value: f64,
}

/// `cell[3]`, for the signal `cell.3`.
pub fn element_name(signal: &str) -> Option<String> {
    let (array, index) = signal.rsplit_once('.')?;
    index
        .parse::<u32>()
        .is_ok()
        .then(|| format!("{array}[{index}]"))
}

/// The leaves of a tree of one operator, from left to right.
fn leaves(root: usize, split: impl Fn(usize) -> Option<(usize, usize)>) -> Vec<usize> {
    let (mut found, mut waiting) = (Vec::new(), vec![root]);
    let mut seen = std::collections::HashSet::new();
    while let Some(next) = waiting.pop() {
        match split(next) {
            _ if !seen.insert(next) => {}
            Some((left, right)) => waiting.extend([right, left]),
            None => found.push(next),
        }
    }
    found
}

/// The outermost folds in a formula whose operands each read an element.
pub fn folds(dag: &Dag, root: NodeId) -> Vec<Fold> {
    let mut in_term: Vec<bool> = Vec::with_capacity(dag.terms.len());
    for term in &dag.terms {
        let is_element = term
            .signal()
            .is_some_and(|it| element_name(&dag.signals[it].name).is_some());
        in_term.push(is_element || term.operands().any(|x| in_term[x]));
    }
    let mut in_node: Vec<bool> = Vec::with_capacity(dag.nodes.len());
    for node in &dag.nodes {
        in_node.push(node.terms().any(|x| in_term[x]) || node.operands().any(|p| in_node[p]));
    }
    let (mut folds, mut is_inside) = (Vec::new(), vec![false; dag.nodes.len()]);
    for within in parts_where(dag, root, |_| true).into_iter().rev() {
        let node = dag.nodes[within];
        let split = |id: NodeId| match (node, dag.nodes[id]) {
            (Node::And(..), Node::And(p, q)) | (Node::Or(..), Node::Or(p, q)) => Some((p, q)),
            _ => None,
        };
        if !in_node[within] || folds.len() == MAX_FOLDS {
            continue;
        }
        let operands = if is_inside[within] {
            Vec::new()
        } else {
            leaves(within, split)
        };
        // Two formulas about elements are more often a plain `&&` than an `all`.
        if is_inside[within] || (operands.len() > 2 && operands.iter().all(|&p| in_node[p])) {
            node.operands().for_each(|p| is_inside[p] = true);
            let name = if matches!(node, Node::And(..)) {
                "all"
            } else {
                "any"
            };
            let operands = Operands::Formulas(operands);
            folds.extend((!is_inside[within]).then_some(Fold {
                name,
                within,
                operands,
            }));
            continue;
        }
        let (mut waiting, mut seen) = (Vec::from_iter(node.terms()), vec![false; dag.terms.len()]);
        while let Some(term) = waiting.pop().filter(|_| folds.len() < MAX_FOLDS) {
            // What a function of the past reads was so at other instants.
            if std::mem::replace(&mut seen[term], true) || dag.terms[term].remembers() {
                continue;
            }
            if let Term::Binary(op @ (BinaryOp::Min | BinaryOp::Max), ..) = dag.terms[term] {
                let operands = leaves(term, |id| match dag.terms[id] {
                    Term::Binary(inner, x, y) if inner == op => Some((x, y)),
                    _ => None,
                });
                if operands.iter().all(|&x| in_term[x]) {
                    let name = if op == BinaryOp::Min { "min" } else { "max" };
                    folds.push(Fold {
                        name,
                        within,
                        operands: Operands::Numbers(operands),
                    });
                    continue;
                }
            }
            waiting.extend(dag.terms[term].operands());
        }
    }
    folds
}

impl Fold {
    /// What decides it at `time`, if its operands have values there. They depend on the times `needed`.
    pub fn deciding(
        &self,
        spec: &Spec,
        recording: &Recording,
        time: i64,
        needed: RangeInclusive<i64>,
    ) -> Result<Option<Deciding>> {
        // The margin of `x > 0` is `x`, so numbers are replayed as formulas are.
        let as_formulas = |dag: &Dag| {
            let mut dag = Builder::new(dag.clone());
            let zero = dag.add_term(Term::Const(0.0));
            let nodes = match &self.operands {
                Operands::Formulas(nodes) => nodes.clone(),
                Operands::Numbers(terms) => Vec::from_iter(
                    terms
                        .iter()
                        .map(|&x| dag.add(Node::Compare(Comparison::Gt, x, zero))),
                ),
            };
            (dag.dag, nodes)
        };
        let ((dag, written), (flat, nodes)) = (as_formulas(&spec.dag), as_formulas(&spec.flat));
        let spec = Spec {
            dag,
            flat,
            ..spec.clone()
        };
        let frame = Frame {
            start: time,
            end: time,
            buckets: 1,
        };
        let tracks = recording.replay(&spec, &nodes, frame, Some(time), needed)?;
        let values = tracks.formulas.iter().map(|track| track.at_focus?.value);
        let values = values
            .zip(written)
            .filter_map(|(value, node)| Some((value?, node)));
        let sign = if matches!(self.name, "min" | "all") {
            1.0
        } else {
            -1.0
        };
        Ok(values
            .min_by(|a, b| (sign * a.0).total_cmp(&(sign * b.0)))
            .map(|(value, node)| {
                let read = Parts::of(&spec.dag, [node]).signals;
                let is_element =
                    |&it: &usize| read[it] && element_name(&spec.dag.signals[it].name).is_some();
                Deciding {
                    fold: self.name,
                    time,
                    signals: (0..read.len()).filter(is_element).collect(),
                    value,
                }
            }))
    }
}

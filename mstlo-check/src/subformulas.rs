//! Questions about the parts of a DAG, and DAGs made of some parts.

use mstlo_spec::dag::{Dag, Node, NodeId, Property, Term};

/// How far a formula looks from its row, in ticks.
#[derive(Clone, Copy, Default)]
pub struct Reach {
    /// By its finite future bounds.
    pub ahead: i64,
    /// By its finite past bounds.
    pub behind: i64,
    pub unbounded_ahead: bool,
    pub unbounded_behind: bool,
    /// An unbounded future operator is inside another temporal one, which no stream can answer.
    pub needs_whole_trace: bool,
}

/// The reach of every node.
pub fn reaches(dag: &Dag) -> Vec<Reach> {
    let mut reaches: Vec<Reach> = Vec::with_capacity(dag.nodes.len());
    for node in &dag.nodes {
        let mut reach = Reach::default();
        for operand in node.operands().map(|operand| reaches[operand]) {
            reach.ahead = reach.ahead.max(operand.ahead);
            reach.behind = reach.behind.max(operand.behind);
            reach.unbounded_ahead |= operand.unbounded_ahead;
            reach.unbounded_behind |= operand.unbounded_behind;
            reach.needs_whole_trace |= operand.needs_whole_trace;
        }
        if let Some(bounds) = node.bounds() {
            reach.needs_whole_trace |= reach.unbounded_ahead;
            let (ticks, unbounded) = if node.looks_ahead() {
                (&mut reach.ahead, &mut reach.unbounded_ahead)
            } else {
                (&mut reach.behind, &mut reach.unbounded_behind)
            };
            *ticks += bounds.end.unwrap_or(bounds.start);
            *unbounded |= bounds.end.is_none();
        }
        reaches.push(reach);
    }
    reaches
}

/// The two sides of `p -> q`, which is lowered to `!p || q`.
pub fn as_implication(dag: &Dag, node: NodeId) -> Option<(NodeId, NodeId)> {
    match dag.nodes[node] {
        Node::Or(left, q) => match dag.nodes[left] {
            Node::Not(p) => Some((p, q)),
            _ => None,
        },
        _ => None,
    }
}

/// The two sides of `p <-> q`, which is lowered to `(p -> q) && (q -> p)`.
pub fn as_equivalence(dag: &Dag, node: NodeId) -> Option<(NodeId, NodeId)> {
    let Node::And(forth, back) = dag.nodes[node] else {
        return None;
    };
    as_implication(dag, forth).filter(|&(p, q)| as_implication(dag, back) == Some((q, p)))
}

/// Which nodes and terms some formulas are made of.
pub struct Parts {
    pub nodes: Vec<bool>,
    terms: Vec<bool>,
    pub signals: Vec<bool>,
    pub params: Vec<bool>,
}

impl Parts {
    pub fn of(dag: &Dag, roots: impl IntoIterator<Item = NodeId>) -> Self {
        let mut parts = Self {
            nodes: vec![false; dag.nodes.len()],
            terms: vec![false; dag.terms.len()],
            signals: vec![false; dag.signals.len()],
            params: vec![false; dag.params.len()],
        };
        roots.into_iter().for_each(|root| parts.nodes[root] = true);
        for (id, &node) in dag.nodes.iter().enumerate().rev() {
            match node {
                _ if !parts.nodes[id] => {}
                Node::Compare(_, x, y) => [parts.terms[x], parts.terms[y]] = [true; 2],
                Node::NonZero(signal) => parts.signals[signal] = true,
                _ => node
                    .operands()
                    .for_each(|operand| parts.nodes[operand] = true),
            }
        }
        for (id, &term) in dag.terms.iter().enumerate().rev() {
            match term {
                _ if !parts.terms[id] => {}
                Term::Const(_) => {}
                Term::Signal(signal) => parts.signals[signal] = true,
                Term::Param(param) => parts.params[param] = true,
                Term::Unary(_, x) => parts.terms[x] = true,
                Term::Binary(_, x, y) => [parts.terms[x], parts.terms[y]] = [true; 2],
            }
        }
        parts
    }
}

/// The index that each element has once only the `kept` ones are left.
fn new_indices(kept: impl Iterator<Item = bool>) -> Vec<usize> {
    let number = |next: &mut usize, kept| Some(std::mem::replace(next, *next + usize::from(kept)));
    kept.scan(0, number).collect()
}

/// Drops the signals that no property reads, so that a log need not have them.
pub fn drop_unused_signals(dag: &mut Dag) {
    let index = new_indices(dag.signals.iter().map(|signal| signal.used));
    dag.signals.retain(|signal| signal.used);
    for term in &mut dag.terms {
        if let Term::Signal(signal) = term {
            *signal = index[*signal];
        }
    }
    for node in &mut dag.nodes {
        if let Node::NonZero(signal) = node {
            *signal = index[*signal];
        }
    }
}

/// A DAG with the same inputs, whose properties are the formulas `roots`.
pub fn with_roots(dag: &Dag, roots: &[NodeId]) -> Dag {
    let parts = Parts::of(dag, roots.iter().copied());
    let term = new_indices(parts.terms.iter().copied());
    let node = new_indices(parts.nodes.iter().copied());
    let reaches = reaches(dag);
    let terms = dag
        .terms
        .iter()
        .zip(&parts.terms)
        .filter(|(_, kept)| **kept);
    let nodes = dag
        .nodes
        .iter()
        .zip(&parts.nodes)
        .filter(|(_, kept)| **kept);
    let mut part = Dag {
        terms: Vec::from_iter(terms.map(|(&old, _)| match old {
            Term::Const(_) | Term::Signal(_) | Term::Param(_) => old,
            Term::Unary(op, x) => Term::Unary(op, term[x]),
            Term::Binary(op, x, y) => Term::Binary(op, term[x], term[y]),
        })),
        nodes: Vec::from_iter(nodes.map(|(&old, _)| match old {
            Node::Const(_) | Node::NonZero(_) => old,
            Node::Compare(op, x, y) => Node::Compare(op, term[x], term[y]),
            Node::Not(p) => Node::Not(node[p]),
            Node::And(p, q) => Node::And(node[p], node[q]),
            Node::Or(p, q) => Node::Or(node[p], node[q]),
            Node::Globally(bounds, p) => Node::Globally(bounds, node[p]),
            Node::Eventually(bounds, p) => Node::Eventually(bounds, node[p]),
            Node::Historically(bounds, p) => Node::Historically(bounds, node[p]),
            Node::Once(bounds, p) => Node::Once(bounds, node[p]),
            Node::Until(bounds, p, q) => Node::Until(bounds, node[p], node[q]),
            Node::Since(bounds, p, q) => Node::Since(bounds, node[p], node[q]),
        })),
        properties: Vec::from_iter(roots.iter().enumerate().map(|(index, &root)| Property {
            name: index.to_string(),
            doc: String::new(),
            text: String::new(),
            root: node[root],
            horizon: (!reaches[root].unbounded_ahead).then_some(reaches[root].ahead),
        })),
        lets: Vec::new(),
        ..dag.clone()
    };
    for (signal, used) in part.signals.iter_mut().zip(parts.signals) {
        signal.used = used;
    }
    part
}

//! Questions about the parts of a DAG, and formulas that are added to one.

use std::collections::{BTreeSet, HashMap};

use mstlo_spec::dag::{Bounds, Dag, Node, NodeId, Term, TermId};

/// The two sides of `p <-> q`, which is lowered to `(p -> q) && (q -> p)`.
pub fn as_equivalence(dag: &Dag, node: NodeId) -> Option<(NodeId, NodeId)> {
    let Node::And(forth, back) = dag.nodes[node] else {
        return None;
    };
    dag.as_implication(forth)
        .filter(|&(p, q)| dag.as_implication(back) == Some((q, p)))
}

/// A formula with its outermost operator as it was written, and not as it was lowered.
pub fn as_written(dag: &Dag, node: NodeId) -> String {
    let edge = |node| {
        dag.as_edge(node)
            .map(|(name, p)| format!("{name}({})", dag.describe(p)))
    };
    let side = |side: NodeId| match dag.nodes[side].operands().count() {
        2 => edge(side).unwrap_or_else(|| format!("({})", dag.describe(side))),
        _ => dag.describe(side),
    };
    match (as_equivalence(dag, node), dag.as_implication(node)) {
        (Some((p, q)), _) => format!("{} <-> {}", side(p), side(q)),
        (_, Some((p, q))) => format!("{} -> {}", side(p), side(q)),
        _ => edge(node).unwrap_or_else(|| dag.describe(node)),
    }
}

/// The window of the one tick that is `ticks` away.
pub fn exactly(ticks: i64) -> Bounds {
    Bounds::between(ticks, ticks)
}

/// A window without bounds.
pub const EVER: Bounds = Bounds {
    start: 0,
    end: None,
};

/// A DAG that formulas are added to, each once.
pub struct Builder {
    pub dag: Dag,
    known: HashMap<Node, NodeId>,
}

impl Builder {
    pub fn new(dag: Dag) -> Self {
        let known = dag.nodes.iter().copied().zip(0..).collect();
        Self { dag, known }
    }

    pub fn node(&self, id: NodeId) -> Node {
        self.dag.nodes[id]
    }

    pub fn add(&mut self, node: Node) -> NodeId {
        *self.known.entry(node).or_insert_with(|| {
            self.dag.nodes.push(node);
            self.dag.nodes.len() - 1
        })
    }

    /// Adds `!p || q` as a node of its own, which counts as written with `->`.
    pub fn add_implication(&mut self, node: Node) -> NodeId {
        self.dag.implications.push(self.dag.nodes.len());
        self.dag.nodes.push(node);
        self.dag.nodes.len() - 1
    }

    pub fn add_term(&mut self, term: Term) -> TermId {
        self.dag.terms.push(term);
        self.dag.terms.len() - 1
    }

    /// A formula that holds in the first `ticks` of a trace, and no later.
    pub fn before(&mut self, ticks: i64) -> NodeId {
        let never = self.add(Node::Const(false));
        self.add(Node::Historically(exactly(ticks), never))
    }

    /// `root` and what it reaches through `!`, `&&` and `||` alone, operands first.
    pub fn skeleton(&self, root: NodeId) -> BTreeSet<NodeId> {
        parts_where(&self.dag, root, |node| node.bounds().is_none())
    }
}

/// `root` and the formulas in it, operands first. It looks only inside those that it `enters`.
pub fn parts_where(dag: &Dag, root: NodeId, enters: impl Fn(Node) -> bool) -> BTreeSet<NodeId> {
    let (mut parts, mut waiting) = (BTreeSet::new(), vec![root]);
    while let Some(id) = waiting.pop() {
        if parts.insert(id) && enters(dag.nodes[id]) {
            waiting.extend(dag.nodes[id].operands());
        }
    }
    parts
}

/// For each node, whether it is made of the present row alone.
pub fn without_temporal_operator(dag: &Dag) -> Vec<bool> {
    let mut plain = Vec::with_capacity(dag.nodes.len());
    for node in &dag.nodes {
        plain.push(node.bounds().is_none() && node.operands().all(|p| plain[p]));
    }
    plain
}

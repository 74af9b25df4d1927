//! Questions about the parts of a DAG, and formulas that are added to one.

use std::collections::{BTreeSet, HashMap};

use mstlo_spec::dag::{Bounds, Dag, Node, NodeId, Term, TermId};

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
        reaches.push(reach_of(*node, &reaches));
    }
    reaches
}

/// The reach of a node, given those of its operands.
fn reach_of(node: Node, reaches: &[Reach]) -> Reach {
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
    reach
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

/// The name and the operand of `rise(p)`, which is lowered to `p && O[1, 1] !p`, or of `fall(p)`.
pub fn as_edge(dag: &Dag, node: NodeId) -> Option<(&'static str, NodeId)> {
    let Node::And(now, earlier) = dag.nodes[node] else {
        return None;
    };
    match dag.nodes[earlier] {
        Node::Once(bounds, _) if bounds != exactly(1) => None,
        Node::Once(_, before) if dag.nodes[before] == Node::Not(now) => Some(("rise", now)),
        Node::Once(_, before) if dag.nodes[now] == Node::Not(before) => Some(("fall", before)),
        _ => None,
    }
}

/// A formula with its outermost operator as it was written, and not as it was lowered.
pub fn as_written(dag: &Dag, node: NodeId) -> String {
    let edge = |node| as_edge(dag, node).map(|(name, p)| format!("{name}({})", dag.describe(p)));
    let side = |side: NodeId| match dag.nodes[side].operands().count() {
        2 => edge(side).unwrap_or_else(|| format!("({})", dag.describe(side))),
        _ => dag.describe(side),
    };
    match (as_equivalence(dag, node), as_implication(dag, node)) {
        (Some((p, q)), _) => format!("{} <-> {}", side(p), side(q)),
        (_, Some((p, q))) => format!("{} -> {}", side(p), side(q)),
        _ => edge(node).unwrap_or_else(|| dag.describe(node)),
    }
}

/// The window of the one tick that is `ticks` away.
pub fn exactly(ticks: i64) -> Bounds {
    let (start, end) = (ticks, Some(ticks));
    Bounds { start, end }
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

/// A node over other operands.
pub fn with_operands(node: Node, new: impl Fn(NodeId) -> NodeId) -> Node {
    match node {
        Node::Const(_) | Node::Flag(_) | Node::Compare(..) => node,
        Node::Not(p) => Node::Not(new(p)),
        Node::And(p, q) => Node::And(new(p), new(q)),
        Node::Or(p, q) => Node::Or(new(p), new(q)),
        Node::Globally(bounds, p) => Node::Globally(bounds, new(p)),
        Node::Eventually(bounds, p) => Node::Eventually(bounds, new(p)),
        Node::Historically(bounds, p) => Node::Historically(bounds, new(p)),
        Node::Once(bounds, p) => Node::Once(bounds, new(p)),
        Node::Until(bounds, p, q) => Node::Until(bounds, new(p), new(q)),
        Node::Since(bounds, p, q) => Node::Since(bounds, new(p), new(q)),
    }
}

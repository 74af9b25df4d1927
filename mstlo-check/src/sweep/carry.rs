//! Lets formulas that look back without bound go on in the middle of a trace.
//!
//! Each unbounded `H`, `O` and `S` ignores its operands up to a *seam*, before which the rows at
//! hand are too few to compute them. A variable carries its value from just before the seam.

use mstlo_spec::dag::{Bounds, Comparison, Dag, Node, NodeId, Param, Term};

use crate::subformulas::{Builder, EVER};

/// An unbounded past operator, without a lower bound.
pub struct Carried {
    pub node: NodeId,
    /// In ticks from the first row at hand.
    pub seam: i64,
}

/// An operator that looks back, with its operands.
#[derive(Clone, Copy)]
enum Past {
    Historically(NodeId),
    Once(NodeId),
    Since(NodeId, NodeId),
}

impl Past {
    /// The operator of `node` and its window, if it looks back without bound.
    fn of(node: Node) -> Option<(Self, Bounds)> {
        let (operator, window) = match node {
            Node::Historically(window, p) => (Self::Historically(p), window),
            Node::Once(window, p) => (Self::Once(p), window),
            Node::Since(window, p, q) => (Self::Since(p, q), window),
            Node::Const(_)
            | Node::Compare(..)
            | Node::Flag(_)
            | Node::Not(_)
            | Node::And(..)
            | Node::Or(..)
            | Node::Globally(..)
            | Node::Eventually(..)
            | Node::Until(..) => return None,
        };
        window.end.is_none().then_some((operator, window))
    }

    fn without_bounds(self) -> Node {
        match self {
            Self::Historically(p) => Node::Historically(EVER, p),
            Self::Once(p) => Node::Once(EVER, p),
            Self::Since(p, q) => Node::Since(EVER, p, q),
        }
    }
}

/// The same formulas, rewritten.
pub struct Rewritten {
    pub dag: Dag,
    pub roots: Vec<NodeId>,
    pub carried: Vec<Carried>,
}

/// The properties of `dag` for the start of a trace, or if `resumed` for its middle. They then
/// have one more variable for each of `carried`, which is the margin or the sign of its value.
pub fn rewrite(dag: &Dag, resumed: bool) -> Rewritten {
    let reaches = dag.reaches();
    let mut out = Builder::new(Dag {
        implications: Vec::new(),
        nodes: Vec::new(),
        ..dag.clone()
    });
    let (mut new, mut carried) = (Vec::new(), Vec::new());
    for &old in &dag.nodes {
        let node = old.renumbered(|x| x, |p| new[p]);
        let Some((operator, window)) = Past::of(node) else {
            new.push(out.add(node));
            continue;
        };
        let seam = old.operands().map(|p| reaches[p].behind).max().unwrap_or(0);
        let id = match resumed {
            true => resume(&mut out, operator, seam),
            false => out.add(operator.without_bounds()),
        };
        carried.push(Carried { node: id, seam });
        new.push(delay(&mut out, operator, id, window));
    }
    for property in &mut out.dag.properties {
        property.root = new[property.root];
    }
    Rewritten {
        roots: out.dag.properties.iter().map(|p| p.root).collect(),
        dag: out.dag,
        carried,
    }
}

/// `operator` over `window`, given the `whole` of it, whose window starts at the present.
fn delay(out: &mut Builder, operator: Past, whole: NodeId, window: Bounds) -> NodeId {
    let Some((lead_in, jump)) = window.split_start() else {
        return whole;
    };
    match operator {
        Past::Historically(_) => out.add(Node::Historically(jump, whole)),
        Past::Since(p, _) => {
            let held = out.add(Node::Historically(lead_in, p));
            let then = out.add(Node::Once(jump, whole));
            out.add(Node::And(held, then))
        }
        Past::Once(_) => out.add(Node::Once(jump, whole)),
    }
}

fn resume(out: &mut Builder, operator: Past, seam: i64) -> NodeId {
    let index = out.dag.params.len();
    out.dag.params.push(Param {
        // No spec can have this name.
        name: format!("\0{index}"),
        doc: String::new(),
        default: None,
    });
    let [value, zero] = [Term::Param(index), Term::Const(0.0)].map(|term| out.add_term(term));
    let carry = out.add(Node::Compare(Comparison::Gt, value, zero));
    // The carried value, and `p` ever since the seam.
    let held = |out: &mut Builder, p| {
        let p = masked(out, p, seam, true);
        let always = out.add(Node::Historically(EVER, p));
        (p, out.add(Node::And(carry, always)))
    };
    match operator {
        Past::Historically(p) => held(out, p).1,
        Past::Once(p) => {
            let p = masked(out, p, seam, false);
            let once = out.add(Node::Once(EVER, p));
            out.add(Node::Or(carry, once))
        }
        Past::Since(p, q) => {
            let ((p, kept), q) = (held(out, p), masked(out, q, seam, false));
            let anew = out.add(Node::Since(EVER, p, q));
            out.add(Node::Or(kept, anew))
        }
    }
}

/// `p`, but `value` before the seam.
fn masked(out: &mut Builder, p: NodeId, seam: i64, value: bool) -> NodeId {
    if seam == 0 {
        return p;
    }
    let before = out.before(seam);
    if value {
        return out.add(Node::Or(before, p));
    }
    let after = out.add(Node::Not(before));
    out.add(Node::And(after, p))
}

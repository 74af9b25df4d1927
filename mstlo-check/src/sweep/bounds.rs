//! Formulas whose margins on a truncated log bound those of another on a log that may go on.

use std::collections::HashMap;

use mstlo_spec::dag::{Bounds, Dag, Node, NodeId};

use crate::spec::Spec;
use crate::subformulas::{Builder, EVER, exactly, parts_where};

/// A DAG whose values on a truncated log are the [ends](ends_of) of those of `dag`: the least and the
/// most that each can become. If the log `truncates`, they are the values themselves.
pub fn ends_dag(dag: &Dag, truncates: bool) -> Dag {
    match truncates {
        true => dag.clone(),
        false => Spec::bounds_dag(dag),
    }
}

/// The properties of an [`ends_dag`] that are the least and the most of `property`.
pub fn ends_of(property: usize, truncates: bool) -> [usize; 2] {
    match truncates {
        true => [property; 2],
        false => [2 * property, 2 * property + 1],
    }
}

/// The least and the most that the margin of `root` can become.
fn least_and_most(dag: &mut Builder, root: NodeId) -> [NodeId; 2] {
    let mut ends: HashMap<NodeId, [NodeId; 2]> = HashMap::new();
    for id in parts_where(&dag.dag, root, |_| true) {
        let node = dag.node(id);
        let [least, most] = [0, 1].map(|end| dag.add(node.renumbered(|x| x, |p| ends[&p][end])));
        let pair = match node {
            Node::Not(_) => [most, least],
            Node::Globally(bounds, _) => {
                let is_cut = cut(dag, bounds);
                let is_whole = dag.add(Node::Not(is_cut));
                [dag.add(Node::And(least, is_whole)), most]
            }
            Node::Eventually(bounds, _) => {
                let is_cut = cut(dag, bounds);
                [least, dag.add(Node::Or(most, is_cut))]
            }
            Node::Until(bounds, p, _) => {
                let (is_cut, held) = (cut(dag, bounds), dag.add(Node::Globally(EVER, ends[&p][1])));
                let later = dag.add(Node::And(is_cut, held));
                [least, dag.add(Node::Or(most, later))]
            }
            Node::Const(_)
            | Node::Compare(..)
            | Node::Flag(_)
            | Node::And(..)
            | Node::Or(..)
            | Node::Historically(..)
            | Node::Once(..)
            | Node::Since(..) => [least, most],
        };
        ends.insert(id, pair);
    }
    ends[&root]
}

/// A formula that holds where a future window reaches past the end of the log.
fn cut(dag: &mut Builder, bounds: Bounds) -> NodeId {
    let Some(far) = bounds.end else {
        return dag.add(Node::Const(true));
    };
    let never = dag.add(Node::Const(false));
    dag.add(Node::Globally(exactly(far), never))
}

impl Spec {
    /// `dag` with two properties for each of its own. On a truncated log, they have the least and
    /// the most that its value can become if the log goes on.
    #[doc(hidden)]
    pub fn bounds_dag(dag: &Dag) -> Dag {
        let mut extended = Builder::new(dag.clone());
        let ends = (dag.properties.iter()).flat_map(|it| least_and_most(&mut extended, it.root));
        let ends = Vec::from_iter(ends);
        extended.dag.with_roots(&ends)
    }
}

//! Rows that share a time: all but the last lie just before it, and results show the stated one.

use std::collections::{HashMap, HashSet, VecDeque};

use mstlo_logs::Batch;
use mstlo_spec::dag::{Bounds, Node, NodeId, Property};

use crate::subformulas::{Builder, exactly};

/// The rows that lie before their stated time.
#[derive(Clone, Default)]
pub struct Shifts(VecDeque<(i64, i64)>);

impl Shifts {
    pub fn add(&mut self, batch: &Batch) {
        if batch.has_shifted_rows() {
            let times = batch.times.iter().enumerate();
            let pairs = times.map(|(row, &time)| (time, batch.stated_time(row)));
            self.0.extend(pairs.filter(|(time, stated)| time != stated));
        }
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn forget_through(&mut self, time: i64) {
        let count = self.0.partition_point(|&(shifted, _)| shifted <= time);
        self.0.drain(..count);
    }

    /// The stated time of a shifted row, and any other time as it is.
    #[inline]
    pub fn stated(&self, time: i64) -> i64 {
        if self.0.is_empty() {
            return time;
        }
        let found = self.0.binary_search_by_key(&time, |&(shifted, _)| shifted);
        found.map_or(time, |index| self.0[index].1)
    }
}

/// How far the first row of a trace lies before its stated time.
pub fn lead(first: &Batch) -> i64 {
    first.stated_time(0) - first.times[0]
}

/// The window of a `G` that is judged `lead` ticks after the first row, as seen from that row.
/// One that starts at 0 also covers the earlier rows.
pub fn window_from_start(bounds: Bounds, lead: i64) -> Bounds {
    let start = if bounds.start == 0 {
        0
    } else {
        bounds.start + lead
    };
    Bounds {
        start,
        ..later(bounds, lead)
    }
}

fn later(Bounds { start, end }: Bounds, ticks: i64) -> Bounds {
    let (start, end) = (start + ticks, end.map(|end| end + ticks));
    Bounds { start, end }
}

/// A formula whose value at the first row is that of `property`, `lead` ticks later.
pub fn from_start(dag: &mut Builder, property: &Property, lead: i64) -> NodeId {
    if lead == 0 {
        return property.root;
    }
    let (mut moved, mut split) = (HashMap::new(), HashSet::new());
    let horizons = dag.dag.horizons();
    for node in dag.skeleton(property.root) {
        let operator = dag.node(node);
        let is_split = match operator {
            Node::Globally(Bounds { start: 0, .. }, _) => true,
            _ if operator.bounds().is_some() => horizons[node].is_none(),
            _ => operator.operands().any(|p| split.contains(&p)),
        };
        split.extend(is_split.then_some(node));
        let form = match operator {
            // Moved as a whole, a comparison stays beside its guard.
            _ if !is_split => Node::Eventually(exactly(lead), node),
            Node::Globally(bounds, p) => Node::Globally(window_from_start(bounds, lead), p),
            Node::Eventually(bounds, p) => Node::Eventually(later(bounds, lead), p),
            Node::Until(bounds, p, q) => {
                let before = dag.before(lead);
                Node::Until(later(bounds, lead), dag.add(Node::Or(before, p)), q)
            }
            Node::Not(p) => Node::Not(moved[&p]),
            Node::And(p, q) => Node::And(moved[&p], moved[&q]),
            Node::Or(p, q) => Node::Or(moved[&p], moved[&q]),
            Node::Const(_)
            | Node::Compare(..)
            | Node::Flag(_)
            | Node::Historically(..)
            | Node::Once(..)
            | Node::Since(..) => Node::Eventually(exactly(lead), node),
        };
        moved.insert(node, dag.add(form));
    }
    // As a property, it refuses the rows at which it is undefined.
    let root = moved[&property.root];
    let property = property.clone();
    dag.dag.properties.push(Property { root, ..property });
    root
}

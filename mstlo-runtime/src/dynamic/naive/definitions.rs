//! The table of definitions, applied to a stored trace.
//!
//! A timed trace has too many ticks to visit, so a node is evaluated only at the ticks where an
//! end of its window crosses a change of an operand. In between, the window sees the same values.

use alloc::{vec, vec::Vec};

use mstlo_spec::dag::{Bounds, Node, NodeId};

use super::{
    steps::{Range, Steps},
    trace::{Measure, Row, Trace},
};

/// What lies past the frontier.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum End {
    /// Unknown values.
    Open,
    /// No ticks at all.
    Cut,
}

/// The first and last tick at which a node's value is wanted.
pub(super) type Ticks = (i64, i64);

/// The spans of all nodes that the `wanted` ones depend on.
pub(super) fn needed_ticks(trace: &Trace, wanted: &[(NodeId, Ticks)]) -> Vec<Option<Ticks>> {
    fn widen(span: &mut Option<Ticks>, (from, to): Ticks) {
        *span = Some(span.map_or((from, to), |old| (old.0.min(from), old.1.max(to))));
    }
    let nodes = &trace.dag().nodes;
    let frontier = trace.frontier_tick();
    let mut spans = vec![None; nodes.len()];
    for &(node, span) in wanted {
        widen(&mut spans[node], span);
    }
    for (id, node) in nodes.iter().enumerate().rev() {
        let Some((from, to)) = spans[id] else {
            continue;
        };
        let needed = match node.bounds().map(|bounds| bounds.end) {
            None => (from, to),
            Some(far) if node.looks_ahead() => {
                (from, far.map_or(frontier, |b| frontier.min(to + b)))
            }
            Some(far) => (far.map_or(0, |b| 0.max(from - b)), to),
        };
        for operand in node.operands() {
            widen(&mut spans[operand], needed);
        }
    }
    spans
}

/// The values of every node, over at least the `wanted` spans.
pub(super) fn evaluate(
    trace: &Trace,
    wanted: &[(NodeId, Ticks)],
    measure: Measure,
    end: End,
) -> Vec<Steps> {
    let frontier = trace.frontier_tick();
    let mut table = Table {
        values: Vec::new(),
        // All ticks past the frontier look alike, so the first stands for the rest.
        farthest: match end {
            End::Open => frontier + 1,
            End::Cut => i64::MAX,
        },
    };
    for (id, span) in needed_ticks(trace, wanted).into_iter().enumerate() {
        let node = trace.dag().nodes[id];
        let mut steps = Steps::default();
        if let Some((from, to)) = span {
            if node.operands().next().is_none() {
                for (tick, value) in trace.predicate(id, measure, from, to) {
                    steps.push(tick, Range::exactly(value));
                }
            } else {
                for tick in table.possible_changes(node, from, to) {
                    steps.push(tick, table.value(node, tick));
                }
            }
            steps.hold_through(to);
            if end == End::Open && to == frontier {
                steps.push(frontier + 1, Range::UNKNOWN);
            }
        }
        table.values.push(steps);
    }
    table.values
}

impl Trace {
    /// The robustness of `node` at every row, with windows cut at the frontier.
    pub fn robustness(&self, node: NodeId) -> Vec<f64> {
        self.at_every_row(node, Measure::Robustness)
    }

    /// Whether `node` holds at every row, with windows cut at the frontier.
    pub fn truth(&self, node: NodeId) -> Vec<bool> {
        let values = self.at_every_row(node, Measure::Truth);
        values.into_iter().map(|value| value > 0.0).collect()
    }

    fn at_every_row(&self, node: NodeId, measure: Measure) -> Vec<f64> {
        let Some(last) = self.rows().back() else {
            return Vec::new();
        };
        let values = evaluate(self, &[(node, (0, last.tick))], measure, End::Cut);
        let at = |row: &Row| values[node].at(row.tick).lower;
        self.rows().iter().filter(|it| it.is_row).map(at).collect()
    }
}

struct Table {
    values: Vec<Steps>,
    farthest: i64,
}

impl Table {
    fn value(&self, node: Node, t: i64) -> Range {
        let of = |operand: NodeId| &self.values[operand];
        let ahead = |bounds: Bounds| {
            let far = bounds.end.map_or(i64::MAX, |b| t + b);
            (self.farthest.min(t + bounds.start), far)
        };
        let behind = |bounds: Bounds| (bounds.end.map_or(0, |b| t - b), t - bounds.start);
        let least = |p, (from, to)| of(p).min(from, to);
        let greatest = |p, (from, to)| of(p).max(from, to);
        match node {
            Node::Const(_) | Node::Compare(..) | Node::Flag(_) => {
                unreachable!("predicates are read from the trace")
            }
            Node::Not(p) => of(p).at(t).not(),
            Node::And(p, q) => of(p).at(t).min(of(q).at(t)),
            Node::Or(p, q) => of(p).at(t).max(of(q).at(t)),
            Node::Globally(bounds, p) => least(p, ahead(bounds)),
            Node::Eventually(bounds, p) => greatest(p, ahead(bounds)),
            Node::Historically(bounds, p) => least(p, behind(bounds)),
            Node::Once(bounds, p) => greatest(p, behind(bounds)),
            Node::Until(bounds, p, q) => until(of(p), of(q), t, ahead(bounds)),
            Node::Since(bounds, p, q) => since(of(p), of(q), t, behind(bounds)),
        }
    }

    /// `from`, and the ticks up to `to` at which a tick that `node` looks at is on an edge.
    fn possible_changes(&self, node: Node, from: i64, to: i64) -> Vec<i64> {
        let mut distances = vec![node.bounds().map_or(0, |bounds| bounds.start)];
        distances.extend(node.bounds().and_then(|bounds| bounds.end));
        if let Node::Until(bounds, ..) | Node::Since(bounds, ..) = node {
            distances.extend([0, 0.max(bounds.start - 1)]);
        }
        let direction = if node.looks_ahead() { 1 } else { -1 };
        let mut ticks = vec![from];
        for edge in node.operands().flat_map(|p| self.values[p].edges()) {
            let crossings = distances.iter().map(|distance| edge - direction * distance);
            ticks.extend(crossings.filter(|&tick| from < tick && tick <= to));
        }
        ticks.sort_unstable();
        ticks.dedup();
        ticks
    }
}

/// While `q` holds one value, the first tick asks least of `p`, so only that one is tried.
fn until(p: &Steps, q: &Steps, t: i64, (from, to): Ticks) -> Range {
    let (mut best, mut held, mut unchecked) = (Range::FALSE, Range::TRUE, t);
    for stretch in q.within(from, to) {
        held = held.min(p.min(unchecked, stretch.first - 1));
        unchecked = stretch.first;
        best = best.max(stretch.value.min(held));
    }
    best
}

/// The mirror image of [`until`].
fn since(p: &Steps, q: &Steps, t: i64, (from, to): Ticks) -> Range {
    let (mut best, mut held, mut unchecked) = (Range::FALSE, Range::TRUE, t);
    for stretch in q.within(from, to).rev() {
        held = held.min(p.min(stretch.last + 1, unchecked));
        unchecked = stretch.last;
        best = best.max(stretch.value.min(held));
    }
    best
}

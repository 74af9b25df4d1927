//! Decides what is drawn for each property.

use anyhow::Result;
use mstlo_spec::dag::{Dag, Named, Node, NodeId, Parts, Reach, SignalKind};

use super::recording::{Recording, Tracks};
use super::track::{Frame, Track};
use super::tree;
use crate::outcome::{Findings, PropertyOutcome, Rows};
use crate::spec::Spec;
use crate::subformulas::as_written;

const MAX_SIGNALS: usize = 12;
const MAX_SUBFORMULAS: usize = 12;
/// How many subformulas are evaluated, to choose the lowest among them.
const MAX_CANDIDATES: usize = 256;

/// About one a pixel.
const MAX_BUCKETS: usize = 900;
const MIN_BUCKETS: usize = 30;
/// The buckets of a whole page. With its shading, one takes at most 30 bytes.
const PAGE_BUCKETS: usize = 50_000;

/// How many rows a close-up shows at least, on each side of what the formula looks at.
const CONTEXT_ROWS: i64 = 15;

/// One line of a chart.
pub struct Lane {
    pub label: String,
    /// The `let` that it is.
    pub name: Option<String>,
    /// How deep a subformula is; `None` for a signal.
    pub depth: Option<usize>,
    /// What the values of a signal stand for.
    pub kind: SignalKind,
    /// `None` for a formula that has a value at the first row only.
    pub track: Option<Track>,
}

/// Lanes over one stretch of time.
pub struct Chart {
    pub frame: Frame,
    /// For each bucket, whether a row lies in it.
    pub has_row: Vec<bool>,
    pub signals: Vec<Lane>,
    pub formulas: Vec<Lane>,
}

/// The charts of one property on one log.
pub struct PropertyCharts {
    pub overview: Chart,
    pub close_up: Chart,
    /// The instant that the close-up explains.
    pub focus: i64,
    /// The times that the formula looks at from there.
    pub window: (i64, i64),
    /// The signals that did not fit.
    pub omitted_signals: usize,
}

/// Draws the properties of one trace.
pub struct Painter<'a> {
    spec: &'a Spec,
    recording: &'a Recording,
    reaches: Vec<Reach>,
    rows: Rows,
    usual_gap: i64,
    buckets: usize,
}

/// How many buckets a lane has, on a page that draws the properties with these roots.
pub fn buckets(spec: &Spec, roots: impl Iterator<Item = NodeId>) -> usize {
    let lanes_of = |root| {
        let subformulas = tree::choose(&spec.dag, root, MAX_SUBFORMULAS, |_| 0.0).len();
        2 * signals_of(spec, root).len().min(MAX_SIGNALS) + 1 + subformulas
    };
    (PAGE_BUCKETS / roots.map(lanes_of).sum::<usize>().max(1)).clamp(MIN_BUCKETS, MAX_BUCKETS)
}

impl<'a> Painter<'a> {
    pub fn new(
        spec: &'a Spec,
        recording: &'a Recording,
        findings: &Findings,
        buckets: usize,
    ) -> Self {
        Self {
            spec,
            recording,
            reaches: spec.dag.reaches(),
            rows: findings.rows,
            usual_gap: findings.usual_gap.or(spec.period()).unwrap_or(0),
            buckets,
        }
    }

    /// The charts of some properties, given their roots and outcomes.
    pub fn charts(&self, properties: &[(NodeId, &PropertyOutcome)]) -> Result<Vec<PropertyCharts>> {
        let (dag, frame) = (&self.spec.dag, self.frame(i64::MIN, i64::MAX));
        let bodies = properties
            .iter()
            .map(|&(root, outcome)| body(dag, root, outcome));
        let bodies: Vec<_> = bodies.filter(|&body| self.has_values(body)).collect();
        let tracks = self
            .recording
            .replay(self.spec, &bodies, frame, None, i64::MIN..=i64::MAX)?;
        let charts = properties.iter().map(|&(root, outcome)| {
            let overview = Chart {
                frame,
                has_row: tracks.has_row.clone(),
                signals: signal_lanes(self.spec, root, &tracks),
                formulas: vec![formula_lane(
                    dag,
                    body(dag, root, outcome),
                    0,
                    &bodies,
                    &tracks,
                )],
            };
            self.property(root, outcome, overview)
        });
        charts.collect()
    }

    fn frame(&self, start: i64, end: i64) -> Frame {
        let extent = self.recording.extent();
        Frame {
            start: start.max(*extent.start()),
            end: end.min(*extent.end()),
            buckets: self.buckets,
        }
    }

    /// Whether a formula has a value at every row, not only at the first.
    fn has_values(&self, node: NodeId) -> bool {
        self.spec.truncates || !self.reaches[node].unbounded_ahead
    }

    /// The instant that decides the property, or comes nearest to changing it.
    fn focus(&self, root: NodeId, outcome: &PropertyOutcome, body: Option<&Track>) -> i64 {
        if !self.reaches[root].unbounded_ahead || outcome.set_at.is_some() {
            return outcome.worst.map_or(self.rows.start, |worst| worst.instant);
        }
        let root = self.spec.dag.nodes[root];
        let delay = root
            .bounds()
            .map_or(0, |bounds| self.spec.nanos(bounds.start));
        let buckets = body.iter().flat_map(|track| &track.buckets);
        let highest = buckets.filter_map(|bucket| Some(bucket.values?.highest));
        let deciding = highest
            .filter(|point| point.time >= self.rows.start.saturating_add(delay))
            .min_by(|a, b| b.value.total_cmp(&a.value))
            .filter(|_| matches!(root, Node::Eventually(..)));
        let known_at = outcome
            .violations
            .first()
            .map(|violation| violation.known_at);
        let fallback = known_at.map_or(self.rows.start, |time| time.min(self.rows.end));
        deciding.map_or(fallback, |point| point.time)
    }

    fn property(
        &self,
        root: NodeId,
        outcome: &PropertyOutcome,
        overview: Chart,
    ) -> Result<PropertyCharts> {
        let dag = &self.spec.dag;
        let focus = self.focus(root, outcome, overview.formulas[0].track.as_ref());
        let reach = self.reaches[body(dag, root, outcome)];
        let parts = Parts::of(dag, [root]).terms;
        let functions = dag.past_functions().filter(|it| parts[it.term]);
        let recalled = functions.map(|it| it.ticks).max().unwrap_or(0);
        let behind = self.spec.nanos(reach.behind.saturating_add(recalled));
        let ahead = self.spec.nanos(reach.ahead);
        let window = (focus.saturating_sub(behind), focus.saturating_add(ahead));
        let context = self.usual_gap.saturating_mul(CONTEXT_ROWS);
        let margin = (behind.saturating_add(ahead) / 2).max(context);
        let frame = self.frame(
            window.0.saturating_sub(margin),
            window.1.saturating_add(margin),
        );

        // A `G` at the first row is explained by its operand elsewhere.
        let shown_root = outcome.set_at.map_or(root, |_| body(dag, root, outcome));
        let candidates = tree::choose(dag, shown_root, MAX_CANDIDATES, |_| 0.0);
        let nodes = candidates.iter().map(|branch| branch.node);
        let nodes: Vec<_> = nodes.filter(|&node| self.has_values(node)).collect();
        let tracks = self.recording.replay(
            self.spec,
            &nodes,
            frame,
            Some(focus),
            self.needed(shown_root, frame),
        )?;
        let cost = |node| match nodes.iter().position(|&other| other == node) {
            Some(index) => tracks.formulas[index].lowest(),
            None if self.has_values(node) => f64::INFINITY,
            None => f64::NEG_INFINITY,
        };
        let shown = tree::choose(dag, shown_root, MAX_SUBFORMULAS, cost).into_iter();
        let lanes =
            shown.map(|branch| formula_lane(dag, branch.node, branch.depth, &nodes, &tracks));
        Ok(PropertyCharts {
            overview,
            close_up: Chart {
                frame,
                signals: signal_lanes(self.spec, root, &tracks),
                formulas: lanes.collect(),
                has_row: tracks.has_row,
            },
            focus,
            window,
            omitted_signals: signals_of(self.spec, root)
                .len()
                .saturating_sub(MAX_SIGNALS),
        })
    }

    /// The times that the values in `frame` of a formula's parts depend on.
    fn needed(&self, root: NodeId, frame: Frame) -> std::ops::RangeInclusive<i64> {
        let reach = self.reaches[root];
        // Twice the reach, as rows may be further apart than their period.
        let span = |ticks: i64, unbounded| match unbounded {
            true => i64::MAX,
            false => self.spec.nanos(ticks).saturating_mul(2),
        };
        let behind = span(reach.behind, reach.unbounded_behind);
        let ahead = span(reach.ahead, reach.unbounded_ahead && self.spec.truncates);
        frame.start.saturating_sub(behind)..=frame.end.saturating_add(ahead)
    }
}

/// What a property says of each instant: of `G p` and `F p` with one verdict, that is `p`.
fn body(dag: &Dag, root: NodeId, outcome: &PropertyOutcome) -> NodeId {
    match dag.nodes[root] {
        Node::Globally(_, p) if outcome.first_row_only => p,
        Node::Eventually(bounds, p) if bounds.end.is_none() => p,
        _ => root,
    }
}

/// The signals that a formula reads, and then its functions of the past.
fn signals_of(spec: &Spec, root: NodeId) -> Vec<usize> {
    let parts = Parts::of(&spec.dag, [root]);
    let functions = spec.dag.past_functions().map(|it| parts.terms[it.term]);
    let used = Vec::from_iter(parts.signals.iter().copied().chain(functions));
    (0..used.len()).filter(|&signal| used[signal]).collect()
}

fn signal_lanes(spec: &Spec, root: NodeId, tracks: &Tracks) -> Vec<Lane> {
    let lane = |signal: usize| Lane {
        label: spec.flat.signals[signal].name.clone(),
        name: None,
        depth: None,
        kind: spec.flat.signals[signal].kind.clone(),
        track: Some(tracks.signals[signal].clone()),
    };
    signals_of(spec, root)
        .into_iter()
        .take(MAX_SIGNALS)
        .map(lane)
        .collect()
}

/// The lane of `node`, given the `tracks` of `nodes`.
fn formula_lane(dag: &Dag, node: NodeId, depth: usize, nodes: &[NodeId], tracks: &Tracks) -> Lane {
    let named = dag
        .lets
        .iter()
        .find(|named| named.value == Named::Formula(node));
    let index = nodes.iter().position(|&other| other == node);
    Lane {
        label: label(dag, node),
        name: named.map(|named| named.name.clone()),
        depth: Some(depth),
        kind: SignalKind::Number,
        track: index.map(|index| tracks.formulas[index].clone()),
    }
}

/// A formula as near as can be to how it was written.
fn label(dag: &Dag, node: NodeId) -> String {
    let property = dag.properties.iter().find(|property| property.root == node);
    property.map_or_else(|| as_written(dag, node), |property| property.text.clone())
}

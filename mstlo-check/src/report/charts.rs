//! Decides what is drawn for each property.

use std::ops::RangeInclusive;

use anyhow::Result;
use mstlo_logs::TimeStyle;
use mstlo_spec::dag::{Dag, Named, Node, NodeId, Parts, Reach, SignalKind};

use super::elements::{Deciding, Replayer};
use super::folds::folds;
use super::lane::{Lane, Subject};
use super::plot::{Plot, PlotContext, Plotter};
use super::recording::{Recording, Tracks};
use super::track::{Frame, Track};
use super::tree::{self, Branch};
use crate::outcome::{Findings, Margin, PropertyOutcome, Rows, Status, Violation};
use crate::render::prose;
use crate::spec::Spec;
use crate::subformulas::as_written;

const MAX_SIGNALS: usize = 12;
const MAX_SUBFORMULAS: usize = 12;
/// How many subformulas are evaluated, to choose the lowest among them.
const MAX_CANDIDATES: usize = 256;

/// About one a pixel.
const MAX_BUCKETS: usize = 900;
const MIN_BUCKETS: usize = 60;
/// The buckets of a page, and the most for each of its logs. One usually takes 15 bytes.
const PAGE_BUCKETS: usize = 200_000;
const LOG_BUCKETS: usize = 80_000;
/// The same for the steps that the script explores, of which one takes up to 40 bytes.
const MAX_STEPS: usize = 4000;
const MIN_STEPS: usize = 60;
const PAGE_STEPS: usize = 220_000;
const LOG_STEPS: usize = 80_000;

/// How many rows a close-up shows at least, on each side of what the formula looks at.
const CONTEXT_ROWS: i64 = 15;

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
    /// What decides each `min`, `max`, `all` and `any` over an array.
    pub deciding: Vec<Deciding>,
    pub plot: Plot,
}

/// Draws the properties of one trace.
pub struct Painter<'a> {
    spec: &'a Spec,
    recording: &'a Recording,
    reaches: Vec<Reach>,
    rows: Rows,
    usual_gap: i64,
    style: TimeStyle,
    resolution: Resolution,
}

/// How fine the lanes of a page are. The more it has, the coarser, which bounds its size.
#[derive(Clone, Copy)]
pub struct Resolution {
    buckets: usize,
    /// For a property that is not violated, and for one that is.
    steps: [usize; 2],
}

impl Resolution {
    /// For a page that draws the properties with these roots, each violated or not, from a check
    /// of so many logs. Half of its steps are for the violated ones.
    pub fn new(spec: &Spec, roots: impl Iterator<Item = (NodeId, bool)>, logs: usize) -> Self {
        let (mut chart_lanes, mut plot_lanes) = (0, [0, 0]);
        for (root, is_violated) in roots {
            let signals = signals_of(spec, root).len().min(MAX_SIGNALS);
            let formulas = tree::choose(&spec.dag, root, MAX_SUBFORMULAS, |_| 0.0).len();
            // The overview and the close-up each draw the signals and the whole formula.
            chart_lanes += 2 * signals + 1 + formulas;
            plot_lanes[usize::from(is_violated)] += signals + formulas;
        }
        let buckets = PAGE_BUCKETS.min(LOG_BUCKETS * logs) / chart_lanes.max(1);
        let steps = PAGE_STEPS.min(LOG_STEPS * logs) / if plot_lanes.contains(&0) { 1 } else { 2 };
        Self {
            buckets: buckets.clamp(MIN_BUCKETS, MAX_BUCKETS),
            steps: plot_lanes.map(|lanes| (steps / lanes.max(1)).clamp(MIN_STEPS, MAX_STEPS)),
        }
    }
}

impl<'a> Painter<'a> {
    pub fn new(
        spec: &'a Spec,
        recording: &'a Recording,
        findings: &Findings,
        resolution: Resolution,
    ) -> Self {
        Self {
            spec,
            recording,
            reaches: spec.dag.reaches(),
            rows: findings.rows,
            usual_gap: findings.usual_gap.or(spec.period()).unwrap_or(0),
            style: findings.style,
            resolution,
        }
    }

    /// The charts of some properties, given their roots and outcomes.
    pub fn charts(&self, properties: &[(NodeId, &PropertyOutcome)]) -> Result<Vec<PropertyCharts>> {
        let (dag, frame) = (&self.spec.dag, self.frame(i64::MIN, i64::MAX));
        let bodies = properties.iter().map(|it| body(dag, it.0, it.1));
        let whole = self.replay(bodies, frame, None, i64::MIN..=i64::MAX)?;
        let charts = properties
            .iter()
            .map(|it| self.property(it.0, it.1, &whole));
        let mut charts = charts.collect::<Result<Vec<_>>>()?;
        let (mut plotter, nodes) = Plotter::new(charts.iter_mut().map(|it| &mut it.plot));
        (self.recording).play(self.spec, &nodes, i64::MIN..=i64::MAX, &mut plotter)?;
        Ok(charts)
    }

    /// Replays those of `formulas` that have values.
    fn replay(
        &self,
        formulas: impl Iterator<Item = NodeId>,
        frame: Frame,
        focus: Option<i64>,
        needed: RangeInclusive<i64>,
    ) -> Result<Tracks> {
        let nodes = Vec::from_iter(formulas.filter(|&node| self.has_values(node)));
        (self.recording).replay(self.spec, &nodes, frame, focus, needed)
    }

    fn frame(&self, start: i64, end: i64) -> Frame {
        let extent = self.recording.extent();
        Frame {
            start: start.max(*extent.start()),
            end: end.min(*extent.end()),
            buckets: self.resolution.buckets,
        }
    }

    /// Whether a formula has a value at every row, not only at the first.
    fn has_values(&self, node: NodeId) -> bool {
        self.spec.truncates || !self.reaches[node].unbounded_ahead
    }

    /// The instant that decides the property, or comes nearest to changing it.
    fn focus(&self, root: NodeId, outcome: &PropertyOutcome, body: Option<&Track>) -> i64 {
        let failures = prose::failures(outcome).0;
        // Under an implication the plain margins may all be 0, and only the headroom tells them apart.
        let is_telling = |it: &Margin| it.value.is_finite() && outcome.triggers.is_some();
        let least = outcome.headroom.filter(is_telling);
        let is_apt = |&time: &i64| {
            let is_in = |it: &Violation| (it.from..it.until).contains(&time);
            failures.is_empty() || failures.iter().any(is_in)
        };
        if let Some(instant) = least.map(|it| it.instant).filter(is_apt) {
            return instant;
        }
        if !outcome.first_row_only || outcome.cause_count > 0 {
            let worst = failures.iter().map(|it| it.worst);
            let worst = worst.min_by(|a, b| a.value.total_cmp(&b.value));
            let pending = outcome.pending.first().map(|it| it.start);
            if let Some(instant) = worst.map(|it| it.instant).or(pending) {
                return instant;
            }
        }
        if !self.reaches[root].unbounded_ahead || outcome.set_at.is_some() {
            return outcome.worst.map_or(self.rows.start, |worst| worst.instant);
        }
        let root = self.spec.dag.nodes[root];
        let delay = root.bounds().map_or(0, |it| self.spec.nanos(it.start));
        let buckets = body.iter().flat_map(|track| &track.buckets);
        let highest = buckets.filter_map(|bucket| Some(bucket.values?.highest));
        let deciding = highest
            .filter(|point| point.time >= self.rows.start.saturating_add(delay))
            .min_by(|a, b| b.value.total_cmp(&a.value))
            .filter(|_| matches!(root, Node::Eventually(..)));
        let known_at = outcome.violations.first().map(|it| it.known_at);
        let fallback = known_at.map_or(self.rows.start, |time| time.min(self.rows.end));
        deciding.map_or(fallback, |point| point.time)
    }

    /// The charts of one property, given the tracks over the whole log.
    fn property(
        &self,
        root: NodeId,
        outcome: &PropertyOutcome,
        whole: &Tracks,
    ) -> Result<PropertyCharts> {
        let dag = &self.spec.dag;
        let body = body(dag, root, outcome);
        let focus = self.focus(root, outcome, whole.of(body));
        let reach = self.reaches[body];
        let parts = Parts::of(dag, [root]).terms;
        let functions = dag.past_functions().filter(|it| parts[it.term]);
        let recalled = functions.map(|it| it.ticks).max().unwrap_or(0);
        let behind = self.spec.nanos(reach.behind.saturating_add(recalled));
        let ahead = self.spec.nanos(reach.ahead);
        let window = (focus.saturating_sub(behind), focus.saturating_add(ahead));
        let context = self.usual_gap.saturating_mul(CONTEXT_ROWS);
        let margin = (behind.saturating_add(ahead) / 2).max(context);
        let start = window.0.saturating_sub(margin);
        let frame = self.frame(start, window.1.saturating_add(margin));

        // A `G` at the first row is explained by its operand elsewhere.
        let shown_root = outcome.set_at.map_or(root, |_| body);
        let candidates = tree::choose(dag, shown_root, MAX_CANDIDATES, |_| 0.0);
        let nodes = candidates.iter().map(|branch| branch.node);
        let tracks = self.replay(nodes, frame, Some(focus), self.needed(shown_root, frame))?;
        let cost = |node| match tracks.of(node) {
            Some(track) => track.lowest(),
            None if self.has_values(node) => f64::INFINITY,
            None => f64::NEG_INFINITY,
        };
        let shown = tree::choose(dag, shown_root, MAX_SUBFORMULAS, cost).into_iter();
        let formulas = Vec::from_iter(shown.map(|it| formula_lane(dag, it, &tracks)));

        let (spec, recording) = (self.spec, self.recording);
        let (replayer, mut deciding) = (Replayer { spec, recording }, Vec::new());
        for fold in folds(dag, root) {
            if self.has_values(fold.within) {
                let setting =
                    setting_instant(tracks.of(shown_root), tracks.of(fold.within), window);
                let time = setting.unwrap_or(focus);
                let needed = self.needed(fold.within, self.frame(time, time));
                deciding.extend(replayer.deciding(&fold, time, needed)?);
            }
        }

        let mut signals = signals_of(self.spec, root);
        // A condition such as `changed(x)` has a lane as a formula already.
        let name = |&signal: &usize| &self.spec.flat.signals[signal];
        signals.retain(|it| {
            !(name(it).is_derived && formulas.iter().any(|lane| lane.label == name(it).name))
        });
        signals.sort_by_key(|signal| !deciding.iter().any(|it| it.signals.contains(signal)));
        let omitted_signals = signals.drain(MAX_SIGNALS.min(signals.len())..).count();
        let body_lane = formula_lane(dag, Branch::root(body), whole);
        let overview = Chart::new(spec, &signals, vec![body_lane], whole);
        let close_up = Chart::new(spec, &signals, formulas, &tracks);
        let context = PlotContext {
            extent: self.recording.extent(),
            style: self.style,
            usual_gap: self.usual_gap,
            reach: (behind, ahead),
            focus,
            max_steps: self.resolution.steps[usize::from(outcome.status == Status::Violated)],
        };
        let lanes = close_up.signals.iter().chain(&close_up.formulas);
        Ok(PropertyCharts {
            plot: Plot::new(lanes, outcome, &context),
            overview,
            close_up,
            focus,
            window,
            omitted_signals,
            deciding,
        })
    }

    /// The times that the values in `frame` of a formula's parts depend on.
    fn needed(&self, root: NodeId, frame: Frame) -> RangeInclusive<i64> {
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

/// The instant in `window` at which a part has the margin that the whole has at its focus, if the
/// part does not have it there.
fn setting_instant(whole: Option<&Track>, part: Option<&Track>, window: (i64, i64)) -> Option<i64> {
    let size = |track: &Track| Some(track.at_focus?.value?.abs());
    let (part, margin) = (part?, size(whole?)?);
    let points = part.extremes().flat_map(|it| [it.lowest, it.highest]);
    let mut setting = points.filter(|it| it.value.abs() == margin && size(part) != Some(margin));
    setting
        .find(|it| (window.0..=window.1).contains(&it.time))
        .map(|it| it.time)
}

impl Chart {
    fn new(spec: &Spec, signals: &[usize], formulas: Vec<Lane>, tracks: &Tracks) -> Self {
        let signals = signals.iter().map(|&signal| Lane {
            subject: Subject::Signal(signal),
            label: spec.flat.signals[signal].name.clone(),
            name: None,
            depth: None,
            must_hold: true,
            kind: spec.flat.signals[signal].kind.clone(),
            track: Some(tracks.signals[signal].clone()),
        });
        Self {
            frame: tracks.frame,
            has_row: tracks.has_row.clone(),
            signals: signals.collect(),
            formulas,
        }
    }
}

/// The lane of a subformula, labelled as near as can be to how it was written.
fn formula_lane(dag: &Dag, branch: Branch, tracks: &Tracks) -> Lane {
    let node = branch.node;
    let named = dag.lets.iter().find(|it| it.value == Named::Formula(node));
    let property = dag.properties.iter().find(|it| it.root == node);
    Lane {
        subject: Subject::Formula(node),
        must_hold: branch.must_hold,
        label: property.map_or_else(|| as_written(dag, node), |it| it.text.clone()),
        name: named.map(|named| named.name.clone()),
        depth: Some(branch.depth),
        kind: SignalKind::Number,
        track: tracks.of(node).cloned(),
    }
}

//! The data that the report's script explores.

use std::fmt::{self, Formatter};
use std::ops::RangeInclusive;

use mstlo_logs::text::{printable, shortened};
use mstlo_logs::{Batch, SECOND, TimeStyle};
use mstlo_spec::dag::{NodeId, SignalKind};
use serde_json::{Value, json};

use super::lane::{Lane, MAX_LABEL_CHARS, Subject};
use super::recording::{Viewer, signal_readings};
use super::series::Series;
use super::track::Reading;
use crate::outcome::{PropertyOutcome, listed};
use crate::render::prose;

/// How many violations, and how many triggers, the script can step between.
const MAX_STOPS: usize = 200;
/// Around how many of the worst violations every row is kept.
const EXACT_VIOLATIONS: usize = 4;

/// One property on one log. It displays as JSON that is safe inside a `<script>`.
pub struct Plot {
    /// All but the lanes.
    head: Value,
    /// What each lane is of, its other members, and its values.
    lanes: Vec<(Subject, Value, Series)>,
}

/// What a plot needs to know of its trace and its property.
pub struct PlotContext {
    pub extent: RangeInclusive<i64>,
    pub style: TimeStyle,
    pub usual_gap: i64,
    /// How far the property looks back, and how far ahead.
    pub reach: (i64, i64),
    pub focus: i64,
    /// About the most steps that a lane has.
    pub max_steps: usize,
}

impl Plot {
    pub fn new<'a>(
        lanes: impl Iterator<Item = &'a Lane>,
        outcome: &PropertyOutcome,
        context: &PlotContext,
    ) -> Self {
        let (start, failures) = (*context.extent.start(), prose::failures(outcome).0);
        let mut worst = Vec::from_iter(failures);
        worst.sort_by(|a, b| a.worst.value.total_cmp(&b.worst.value));
        worst.truncate(EXACT_VIOLATIONS);
        let mut instants = Vec::from_iter(worst.iter().map(|it| it.worst.instant));
        instants.extend(failures.first().map(|it| it.from));
        instants.extend(outcome.trigger_starts.first());
        instants.push(context.focus);
        instants.sort_unstable();
        instants.dedup();
        // Half of a lane's steps are for the rows on both sides of these instants.
        let rows = context.max_steps / 5 / instants.len();
        let side = context.usual_gap.saturating_mul(rows as i64);
        let around = |it: i64| it.saturating_sub(side)..=it.saturating_add(side);
        let exact = Vec::from_iter(instants.into_iter().map(around));
        let seconds = |nanos: i64| nanos as f64 / SECOND as f64;
        let offset = |time: i64| seconds(time.saturating_sub(start));
        let (style, zone) = match context.style {
            TimeStyle::Seconds => ("seconds", 0),
            TimeStyle::Clock => ("clock", 0),
            TimeStyle::Date { offset } => ("date", offset.unwrap_or(0)),
        };
        let stretches = listed(failures, MAX_STOPS).into_iter();
        let triggers = outcome.trigger_starts.iter().take(MAX_STOPS);
        let head = json!({
            "style": style,
            "origin": seconds(start) + f64::from(zone),
            "length": offset(*context.extent.end()),
            "gap": seconds(context.usual_gap),
            "reach": [seconds(context.reach.0), seconds(context.reach.1)],
            "focus": offset(context.focus),
            "violations": Vec::from_iter(stretches.map(|it| [offset(it.from), offset(it.until)])),
            "triggers": Vec::from_iter(triggers.map(|&time| offset(time))),
        });
        let lanes = lanes.filter(|lane| lane.track.is_some()).map(|lane| {
            let name = String::from_iter(lane.name.iter().map(|name| format!("{name} = ")));
            let label = name + &shortened(&lane.label, MAX_LABEL_CHARS);
            let members = json!({
                "label": printable(&label),
                "depth": lane.depth,
                "shaded": lane.must_hold,
                "states": states(&lane.kind),
            });
            let series = Series::new(context.extent.clone(), exact.clone(), context.max_steps);
            (lane.subject, members, series)
        });
        Self {
            head,
            lanes: lanes.collect(),
        }
    }
}

/// The name of each code of a signal of states or texts.
fn states(kind: &SignalKind) -> Value {
    let names = match kind {
        SignalKind::Number | SignalKind::Bool => return Value::Null,
        SignalKind::State(all) => Vec::from_iter(all.states.iter().map(|it| &it.name)),
        SignalKind::Text(texts) => Vec::from_iter(texts),
    };
    let coded = names
        .into_iter()
        .filter_map(|name| Some((kind.code(name)?.to_string(), printable(name))));
    Value::from_iter(coded)
}

impl fmt::Display for Plot {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        // It leaves the object open, for more members.
        let open = |object: &Value| {
            let mut text = object.to_string().replace('<', r"\u003c");
            text.pop();
            text
        };
        write!(f, r#"{},"lanes":["#, open(&self.head))?;
        for (index, (_, members, series)) in self.lanes.iter().enumerate() {
            let comma = if index == 0 { "" } else { "," };
            write!(f, "{comma}{},{series}}}", open(members))?;
        }
        f.write_str("]}")
    }
}

/// Fills the lanes of some plots from one replay.
pub struct Plotter<'a> {
    signals: Vec<(usize, &'a mut Series)>,
    formulas: Vec<&'a mut Series>,
}

impl<'a> Plotter<'a> {
    /// It also gives the formulas to replay.
    pub fn new(plots: impl Iterator<Item = &'a mut Plot>) -> (Self, Vec<NodeId>) {
        let (mut signals, mut formulas, mut nodes) = (Vec::new(), Vec::new(), Vec::new());
        for (subject, _, series) in plots.flat_map(|plot| &mut plot.lanes) {
            match *subject {
                Subject::Signal(signal) => signals.push((signal, series)),
                Subject::Formula(node) => {
                    formulas.push(series);
                    nodes.push(node);
                }
            }
        }
        (Self { signals, formulas }, nodes)
    }
}

impl Viewer for Plotter<'_> {
    fn rows(&mut self, batch: &Batch) {
        for (signal, series) in &mut self.signals {
            signal_readings(batch, *signal).for_each(|(time, reading)| series.add(time, reading));
        }
    }

    fn formula(&mut self, index: usize, time: i64, reading: Reading) {
        self.formulas[index].add(time, reading);
    }
}

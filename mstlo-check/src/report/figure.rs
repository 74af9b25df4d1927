//! The HTML of a chart: its lanes with their labels, and its axis.

use std::fmt::{self, Formatter};

use mstlo_logs::TimeStyle;
use mstlo_logs::text::{Markup, rounded, shortened};

use mstlo_spec::dag::SignalKind;

use super::axis;
use super::charts::{Chart, PropertyCharts};
use super::lane::{Lane, MAX_LABEL_CHARS, Picture, Scale};
use super::track::{Frame, Track};

const MAX_STATE_CHARS: usize = 24;
/// About as many characters as fit across a lane.
const LANE_CHARS: usize = 110;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum View {
    Overview,
    CloseUp,
}

pub fn chart(
    f: &mut Formatter<'_>,
    charts: &PropertyCharts,
    view: View,
    style: TimeStyle,
) -> fmt::Result {
    let Frame { start, end, .. } = charts.close_up.frame;
    let (chart, class, (start, end), caption) = match view {
        View::Overview => (&charts.overview, "overview", (start, end), "enlarged below"),
        View::CloseUp => (
            &charts.close_up,
            "close-up",
            charts.window,
            "what that instant looks at",
        ),
    };
    let percent = |time| 100.0 * chart.frame.fraction(time).clamp(0.0, 1.0);
    writeln!(f, r#"<div class="chart {class}">"#)?;
    for shown in chart.signals.iter().chain(&chart.formulas) {
        lane(f, chart, shown, charts.focus, view)?;
    }
    write!(f, r#"<div class="axis">"#)?;
    for (time, label) in axis::ticks(chart.frame, style) {
        let left = percent(time);
        write!(f, r#"<span style="left:{left:.2}%">{label}</span>"#)?;
    }
    if start < end {
        let (left, width) = (percent(start), percent(end) - percent(start));
        let side = if left > 50.0 { "right" } else { "left" };
        write!(
            f,
            r#"<div class="bracket" style="left:{left:.2}%;width:{width:.2}%"><b style="{side}:0">{caption}</b></div>"#
        )?;
    }
    writeln!(f, "</div>\n</div>")
}

fn lane(f: &mut Formatter<'_>, chart: &Chart, lane: &Lane, focus: i64, view: View) -> fmt::Result {
    let is_formula = lane.depth.is_some();
    let class = if is_formula { "formula" } else { "signal" };
    let indent = lane.depth.unwrap_or(0).min(8);
    write!(
        f,
        r#"<div class="lane {class}"><div class="label" style="margin-left:{indent}em">"#
    )?;
    if let Some(name) = &lane.name {
        write!(f, "<b>{}</b> = ", Markup(name))?;
    }
    write!(f, "{}", Markup(&shortened(&lane.label, MAX_LABEL_CHARS)))?;
    let Some(track) = &lane.track else {
        return writeln!(
            f,
            " <small>has a value at the first row only</small></div></div>"
        );
    };
    if view == View::CloseUp {
        let value = track.at_focus.and_then(|reading| reading.value);
        let value = value.map(|value| named(&lane.kind, value, 6));
        let (class, text) = match track.at_focus.and_then(|reading| reading.holds) {
            _ if !is_formula => ("signal", value.unwrap_or_default()),
            None => ("undecided", "undecided".into()),
            Some(holds) => {
                let class = if holds { "holds" } else { "violated" };
                let text = value.map_or(holds.to_string(), |value| format!("{holds}, {value}"));
                (if lane.must_hold { class } else { "signal" }, text)
            }
        };
        write!(f, r#" <span class="value {class}">{text}</span>"#)?;
    }
    let (high, low) = match Scale::of(track, is_formula) {
        // A state's name stands in the lane, where there is room for it.
        Some(_) if has_states(&lane.kind) => Default::default(),
        Some(Scale { low, high }) => (named(&lane.kind, high, 5), named(&lane.kind, low, 5)),
        None if is_formula => ("true".into(), "false".into()),
        None => ("inf".into(), "-inf".into()),
    };
    let of_property = chart.formulas.first().and_then(|lane| lane.track.as_ref());
    let picture = Picture {
        frame: chart.frame,
        has_row: if is_formula { &[] } else { &chart.has_row },
        track,
        is_formula,
        verdicts: if is_formula { Some(track) } else { of_property },
        shades_false: lane.must_hold,
        focus,
    };
    write!(
        f,
        r#"</div><div class="scale"><span>{high}</span><span>{low}</span></div>{picture}"#
    )?;
    if has_states(&lane.kind) {
        states(f, &lane.kind, track)?;
    }
    writeln!(f, "</div>")
}

fn has_states(kind: &SignalKind) -> bool {
    matches!(kind, SignalKind::State(_) | SignalKind::Text(_))
}

/// A value as HTML: its name if it has one, else some digits of it.
fn named(kind: &SignalKind, value: f64, digits: usize) -> String {
    match (kind.label(value), kind) {
        (Some(name), _) => Markup(&shortened(name, MAX_STATE_CHARS)).to_string(),
        (None, SignalKind::Text(_)) => "other text".into(),
        (None, _) => rounded(value, digits).to_string(),
    }
}

/// Names each stretch of one state that is wide enough, under the lane.
fn states(f: &mut Formatter<'_>, kind: &SignalKind, track: &Track) -> fmt::Result {
    let steady = Vec::from_iter(track.buckets.iter().map(|bucket| {
        let values = bucket.values?;
        (values.lowest.value == values.highest.value).then_some(values.last)
    }));
    let percent = |buckets: usize| 100.0 * buckets as f64 / steady.len() as f64;
    f.write_str(r#"<div class="states">"#)?;
    let mut start = 0;
    for run in steady.chunk_by(PartialEq::eq) {
        if let Some(value) = run[0].filter(|_| run.len() * LANE_CHARS >= 3 * steady.len()) {
            let (left, width, name) = (percent(start), percent(run.len()), named(kind, value, 6));
            write!(
                f,
                r#"<span style="left:{left:.2}%;width:{width:.2}%" title="{name}">{name}</span>"#
            )?;
        }
        start += run.len();
    }
    f.write_str("</div>")
}

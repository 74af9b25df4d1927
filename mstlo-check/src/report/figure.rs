//! The HTML of a chart: its lanes with their labels, and its axis.

use std::fmt::{self, Formatter};

use mstlo_logs::TimeStyle;
use mstlo_logs::text::{Markup, rounded, shortened};

use super::axis;
use super::charts::{Chart, Lane, PropertyCharts};
use super::lane::{Picture, Scale};
use super::track::Frame;

const MAX_LABEL_CHARS: usize = 160;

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
    let (chart, class, (start, end), caption) = match view {
        View::Overview => {
            let Frame { start, end, .. } = charts.close_up.frame;
            (&charts.overview, "overview", (start, end), "enlarged below")
        }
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
        write!(
            f,
            r#"<span style="left:{:.2}%">{label}</span>"#,
            percent(time)
        )?;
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
        let value = (track.at_focus.and_then(|level| level.value))
            .map(|value| rounded(value, 6).to_string());
        let (class, text) = match (
            is_formula,
            track.at_focus.and_then(|level| level.holds),
            value,
        ) {
            (false, _, value) => ("signal", value.unwrap_or_default()),
            (true, None, _) => ("undecided", "undecided".into()),
            (true, Some(holds), value) => (
                if holds { "holds" } else { "violated" },
                value.map_or(holds.to_string(), |value| format!("{holds}, {value}")),
            ),
        };
        write!(f, r#" <span class="value {class}">{text}</span>"#)?;
    }
    let (high, low) = match Scale::of(track, is_formula) {
        Some(Scale { low, high }) => (rounded(high, 5).to_string(), rounded(low, 5).to_string()),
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
        focus,
    };
    writeln!(
        f,
        r#"</div><div class="scale"><span>{high}</span><span>{low}</span></div>{picture}</div>"#
    )
}

//! The report's HTML. It has no scripts, and loads nothing.

use std::fmt::{self, Formatter};

use mstlo_spec::dag::Property;

use super::charts::{Chart, Lane, PropertyCharts};
use super::lane::{Picture, Scale};
use super::{axis, track::Frame};
use crate::check::outcome::{self, Findings, LogOutcome, PropertyOutcome, Status};
use crate::check::prose;
use crate::spec::Spec;
use crate::subformulas::Parts;
use mstlo_logs::TimeStyle;
use mstlo_logs::text::{Exact, Markup, count, rounded, shortened};

/// The violations in the tables of a whole page.
const PAGE_VIOLATIONS: usize = 1000;
const MAX_VIOLATIONS: usize = 20;
const MAX_FORMULA_CHARS: usize = 2000;
const MAX_LABEL_CHARS: usize = 160;

/// The report on some logs.
pub struct Page<'a> {
    pub spec: &'a Spec,
    pub logs: &'a [LogOutcome],
}

impl fmt::Display for Page<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let summary = prose::summary(self.logs);
        write!(
            f,
            r#"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>mstlo: {summary}</title>
<style>
{}</style>
</head>
<body>
<h1>{} {summary}</h1>
"#,
            include_str!("style.css"),
            Badge(outcome::overall(self.logs))
        )?;
        for (index, log) in self.logs.iter().enumerate() {
            self.overview(f, index, log)?;
        }
        f.write_str(
            r#"<p class="key"><i class="false"></i>false <i class="open"></i>undecided
<i class="focus"></i>the row explained · A formula's line is its robustness: how far it is above or below the dashed zero.</p>
"#,
        )?;
        for (index, log) in self.logs.iter().enumerate() {
            if let Ok(findings) = &log.findings {
                // Failures first: they are what the reader came for.
                let mut order: Vec<_> = (0..findings.properties.len()).collect();
                order.sort_by_key(|&property| {
                    std::cmp::Reverse(findings.properties[property].status())
                });
                for property in order {
                    writeln!(f, r#"<section id="log{index}-property{property}">"#)?;
                    self.property(f, log, findings, property)?;
                    writeln!(f, "</section>")?;
                }
            }
        }
        f.write_str("</body>\n</html>\n")
    }
}

impl Page<'_> {
    fn overview(&self, f: &mut Formatter<'_>, index: usize, log: &LogOutcome) -> fmt::Result {
        let name = Markup(&log.name);
        match &log.findings {
            Err(error) => writeln!(
                f,
                "<p><b>{name}</b> {} {}</p>",
                Badge(Status::Error),
                Markup(error)
            )?,
            Ok(findings) => {
                writeln!(
                    f,
                    "<p><b>{name}</b>: {}</p>\n<table>",
                    Markup(&prose::extent(findings))
                )?;
                let outcomes = self.spec.dag.properties.iter().zip(&findings.properties);
                for (number, (property, outcome)) in outcomes.enumerate() {
                    writeln!(
                        f,
                        r##"<tr><td>{}<td><a href="#log{index}-property{number}">{}</a><td>{}"##,
                        Badge(outcome.status()),
                        Markup(&property.name),
                        prose::headline(outcome, findings.style)
                    )?;
                }
                writeln!(f, "</table>")?;
            }
        }
        warnings(f, &log.warnings)
    }

    fn property(
        &self,
        f: &mut Formatter<'_>,
        log: &LogOutcome,
        findings: &Findings,
        index: usize,
    ) -> fmt::Result {
        let property = &self.spec.dag.properties[index];
        let (outcome, charts) = (&findings.properties[index], &findings.charts[index]);
        let style = findings.style;
        write!(
            f,
            "<h2>{} {}",
            Badge(outcome.status()),
            Markup(&property.name)
        )?;
        if self.logs.len() > 1 {
            write!(f, " <small>in {}</small>", Markup(&log.name))?;
        }
        writeln!(f, "</h2>")?;
        self.formula(f, property)?;
        warnings(f, &outcome.warnings)?;
        self.violations(f, outcome, style)?;
        if let Some(text) = prose::undecided(self.spec, property, outcome, style) {
            writeln!(f, r#"<p class="note">{text}</p>"#)?;
        }
        if charts.omitted_signals > 0 {
            let signals = count(charts.omitted_signals as u64, "more signal");
            writeln!(f, r#"<p class="note">not drawn: {signals}</p>"#)?;
        }

        let judged = if outcome.first_row_only {
            " <small>only the first row is judged</small>"
        } else {
            ""
        };
        writeln!(f, "<h3>The whole log{judged}</h3>")?;
        chart(f, charts, View::Overview, style)?;
        let title = match (outcome.status(), property.horizon) {
            (Status::Violated, _) => "Why it fails",
            (Status::Holds, Some(_))
                if outcome.worst.is_some_and(|worst| worst.value.is_finite()) =>
            {
                "Where it comes closest to failing"
            }
            _ => "A closer look",
        };
        writeln!(
            f,
            "<h3>{title} <small>with the values at {}</small></h3>",
            style.readable(charts.focus)
        )?;
        chart(f, charts, View::CloseUp, style)
    }

    fn formula(&self, f: &mut Formatter<'_>, property: &Property) -> fmt::Result {
        if !property.doc.is_empty() {
            writeln!(
                f,
                "<p>{}</p>",
                Markup(&shortened(&property.doc, MAX_FORMULA_CHARS))
            )?;
        }
        write!(
            f,
            "<pre>{}",
            Markup(&shortened(&property.text, MAX_FORMULA_CHARS))
        )?;
        let used = Parts::of(&self.spec.dag, [property.root]).params;
        let params = self.spec.dag.params.iter().zip(&self.spec.params).zip(used);
        for ((param, &value), _) in params.filter(|(_, used)| *used) {
            write!(
                f,
                "   <small>${} = {}</small>",
                Markup(&param.name),
                Exact(value)
            )?;
        }
        writeln!(f, "</pre>")
    }

    fn violations(
        &self,
        f: &mut Formatter<'_>,
        outcome: &PropertyOutcome,
        style: TimeStyle,
    ) -> fmt::Result {
        let Some(worst) = outcome.worst.filter(|_| outcome.violation_count > 0) else {
            return Ok(());
        };
        let tables = self.logs.len() * self.spec.dag.properties.len();
        let max = (PAGE_VIOLATIONS / tables).clamp(1, MAX_VIOLATIONS);
        let listed = outcome.violations.iter().enumerate();
        let mut unlisted = outcome.violation_count;
        writeln!(
            f,
            "<table>\n<tr><th>Violation<th>Rows<th>Known at<th>Worst margin"
        )?;
        for (_, violation) in listed.filter(|(n, v)| *n < max || v.worst.time == worst.time) {
            unlisted -= 1;
            writeln!(
                f,
                "<tr><td>{}<td>{}<td>{}<td>{}",
                prose::span(violation.span, style),
                violation.span.rows,
                style.readable(violation.known_at),
                prose::margin(violation.worst, style)
            )?;
        }
        if unlisted > 0 {
            writeln!(
                f,
                r#"<tr><td colspan="4">and {}"#,
                count(unlisted, "other violation")
            )?;
        }
        writeln!(f, "</table>")
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum View {
    Overview,
    CloseUp,
}

fn chart(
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
            "what that row looks at",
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
        let value = track
            .value_at_focus
            .map(|value| rounded(value, 6).to_string());
        let (class, text) = match (is_formula, track.holds_at_focus, value) {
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
        rows: &chart.rows,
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

fn warnings(f: &mut Formatter<'_>, warnings: &[String]) -> fmt::Result {
    let write =
        |warning: &String| writeln!(f, r#"<p class="warning">Warning: {}</p>"#, Markup(warning));
    warnings.iter().try_for_each(write)
}

struct Badge(Status);

impl fmt::Display for Badge {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let class = match self.0 {
            Status::Holds => "holds",
            Status::Undecided => "undecided",
            Status::Violated | Status::Error => "violated",
        };
        write!(
            f,
            r#"<span class="badge {class}">{}</span>"#,
            self.0.label()
        )
    }
}

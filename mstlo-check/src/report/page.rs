//! The report's HTML. It loads nothing, and reads without its script.

use std::collections::HashSet;
use std::fmt::{self, Formatter};

use mstlo_logs::text::{Exact, Markup, count, rounded, shortened};
use mstlo_logs::{TimeStyle, Warning};
use mstlo_spec::dag::{Parts, Property};

use super::charts::PropertyCharts;
use super::command::CheckCommand;
use super::figure::{View, chart};
use super::histogram::histograms;
use super::matrix::{Grader, Matrix};
use crate::outcome::{Findings, LogOutcome, PropertyOutcome, Status, listed};
use crate::render::overall::Overall;
use crate::render::prose;

/// The violations in the tables of a whole page.
const PAGE_VIOLATIONS: usize = 1000;
/// The lines of each list above the plots.
const MAX_LINES: usize = 4000;
const MAX_VIOLATIONS: usize = 20;
const MAX_FORMULA_CHARS: usize = 2000;

/// The report on some logs.
pub struct Page<'a> {
    pub all: &'a Overall<'a>,
    pub grader: &'a Grader,
    pub command: &'a CheckCommand,
    /// The gravest first.
    pub sections: Vec<Section<'a>>,
    /// How many properties are not drawn.
    pub omitted: usize,
}

/// One property on one log, by their indices.
pub struct Section<'a> {
    pub log: usize,
    pub property: usize,
    pub findings: &'a Findings,
    pub charts: PropertyCharts,
}

impl fmt::Display for Page<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let summary = prose::summary(self.all.logs);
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
            Badge::of(self.all.status())
        )?;
        for line in self.all.caveats() {
            writeln!(f, r#"<p class="warning">{}</p>"#, Markup(&line))?;
        }
        self.campaign(f)?;
        f.write_str(
            r#"<p class="key"><i class="false"></i>false <i class="open"></i>undecided
<i class="rows"></i>a row <i class="focus"></i>the instant explained · A formula's line is its robustness: how far it is above or below the dashed zero.</p>
"#,
        )?;
        for section @ Section { log, property, .. } in &self.sections {
            writeln!(
                f,
                r#"<section id="log{log}-property{property}" data-property="{property}">"#
            )?;
            self.property(f, section)?;
            let plot = &section.charts.plot;
            writeln!(
                f,
                r#"<script type="application/json">{plot}</script></section>"#
            )?;
        }
        let script = include_str!("explorer.js");
        write!(f, "<script>\n{script}</script>\n</body>\n</html>\n")
    }
}

impl Page<'_> {
    /// All that comes before the plots.
    fn campaign(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Self { all, grader, .. } = *self;
        let drawn = HashSet::from_iter(self.sections.iter().map(|it| (it.log, it.property)));
        let matrix = Matrix { all, grader, drawn };
        if all.logs.len() > 1 {
            write!(f, "{matrix}")?;
        }
        if self.omitted > 0 {
            let results = count(self.omitted as u64, "other result");
            write!(
                f,
                r#"<p class="note">not drawn: {results}. This draws one: "#
            )?;
            self.command.write(f, all)?;
            writeln!(f, "</p>")?;
        }
        if let Some(comparison) = all.comparison {
            writeln!(
                f,
                "<details><summary>Against the baseline: {comparison}</summary>"
            )?;
            for line in comparison.lines().take(MAX_LINES) {
                writeln!(f, "{}<br>", Markup(&line))?;
            }
            writeln!(f, "</details>")?;
        }
        f.write_str(r#"<div class="histograms">"#)?;
        histograms(all)
            .iter()
            .try_for_each(|it| write!(f, "{it}"))?;
        writeln!(f, "</div>")?;
        let is_few = all.logs.len() <= prose::FEW_LOGS;
        let least = if is_few {
            Status::Holds
        } else {
            Status::Violated
        };
        let listed = all
            .logs
            .iter()
            .enumerate()
            .filter(|(_, log)| log.status() >= least);
        let mut listed = Vec::from_iter(listed);
        listed.sort_by_key(|(_, log)| log.findings.is_ok() && !is_few);
        let (number, room) = (
            listed.len(),
            MAX_LINES / all.spec.properties().len().clamp(1, 40),
        );
        for (index, log) in listed.into_iter().take(room) {
            self.overview(f, (index, log), least, &matrix.drawn)?;
        }
        if let more @ 1.. = number.saturating_sub(room) {
            writeln!(
                f,
                r#"<p class="note">and {} with failures</p>"#,
                count(more as u64, "other log")
            )?;
        }
        if !is_few {
            let lines = prose::brief_messages(all.logs)
                .into_iter()
                .map(|it| it.to_string());
            for line in lines
                .filter(|line| !line.starts_with("error"))
                .take(MAX_LINES)
            {
                writeln!(f, r#"<p class="note">{}</p>"#, Markup(&line))?;
            }
        }
        Ok(())
    }

    /// A log's rows, and its results whose status is at least `least`.
    fn overview(
        &self,
        f: &mut Formatter<'_>,
        (index, log): (usize, &LogOutcome),
        least: Status,
        drawn: &HashSet<(usize, usize)>,
    ) -> fmt::Result {
        let title = prose::title(log);
        let (name, error) = (Markup(&title), Badge::of(Status::Error));
        match &log.findings {
            Err(cause) => writeln!(f, "<p><b>{name}</b> {error} {}</p>", Markup(cause))?,
            Ok(findings) => {
                write!(f, "<p><b>{name}</b>: {}", Markup(&prose::extent(findings)))?;
                if let Some(matches) = prose::inexact_matches(self.all.logs, index) {
                    write!(f, "; {}", Markup(&matches))?;
                }
                writeln!(f, "</p>")?;
                self.results(f, findings, least, |property| {
                    drawn.contains(&(index, property)).then_some(index)
                })?;
            }
        }
        remarks(f, &log.coded_warnings, &log.notes)?;
        if log.denied {
            writeln!(f, "<p>{error} {}</p>", prose::denied())?;
        }
        Ok(())
    }

    /// A line for each property of a log. For one that is drawn, `drawn_in` gives the log's index.
    fn results(
        &self,
        f: &mut Formatter<'_>,
        findings: &Findings,
        least: Status,
        drawn_in: impl Fn(usize) -> Option<usize>,
    ) -> fmt::Result {
        writeln!(f, "<table>")?;
        let outcomes = findings.properties.iter().enumerate();
        for (property, outcome) in outcomes.filter(|it| it.1.status >= least) {
            let name = Markup(&outcome.name);
            write!(f, "<tr><td>{}<td>", Badge::of_property(outcome))?;
            match drawn_in(property) {
                Some(log) => write!(f, r##"<a href="#log{log}-property{property}">{name}</a>"##)?,
                None => write!(f, "{name}")?,
            }
            let headline = prose::headline(outcome, findings.style);
            writeln!(f, "<td>{}", Markup(&headline))?;
        }
        if let Some((headline, lines)) = prose::staleness(findings, self.max_listed()) {
            write!(
                f,
                "<tr><td>{}<td>{}<td>{headline}",
                Badge::of(Status::Violated),
                prose::MAX_AGE
            )?;
            lines
                .iter()
                .try_for_each(|line| writeln!(f, "<br>{}", Markup(line)))?;
        }
        writeln!(f, "</table>")
    }

    fn max_listed(&self) -> usize {
        (PAGE_VIOLATIONS / self.sections.len().max(1)).clamp(1, MAX_VIOLATIONS)
    }

    fn property(&self, f: &mut Formatter<'_>, section: &Section<'_>) -> fmt::Result {
        let Section {
            findings, charts, ..
        } = section;
        let property = &self.all.spec.dag.properties[section.property];
        let outcome = &findings.properties[section.property];
        let style = findings.style;
        write!(
            f,
            "<h2>{} {}",
            Badge::of_property(outcome),
            Markup(&property.name)
        )?;
        if self.all.logs.len() > 1 {
            write!(
                f,
                " <small>in {}</small>",
                Markup(&prose::title(&self.all.logs[section.log]))
            )?;
        }
        writeln!(f, "</h2>")?;
        self.formula(f, property)?;
        remarks(f, &outcome.coded_warnings, &outcome.notes)?;
        self.violations(f, outcome, style)?;
        for text in prose::limits(
            self.all.spec,
            property,
            outcome,
            findings,
            self.max_listed(),
        ) {
            writeln!(f, r#"<p class="note">{text}</p>"#)?;
        }
        if let Some(text) = prose::reaction(outcome, style) {
            writeln!(f, "<p>{text}</p>")?;
        }
        for (deciding, names) in &charts.deciding {
            let (fold, at, value) = (
                deciding.fold,
                prose::at(deciding.time, style),
                rounded(deciding.value, 6),
            );
            let (names, noun) = (
                shortened(&names.join(", "), MAX_FORMULA_CHARS).into_owned(),
                if fold.starts_with('m') {
                    "value"
                } else {
                    "margin"
                },
            );
            writeln!(
                f,
                "<p><code>{fold}</code> is decided by <b>{}</b> {at}, with the {noun} {value}</p>",
                Markup(&names)
            )?;
        }
        if charts.omitted_signals > 0 {
            let signals = count(charts.omitted_signals as u64, "more signal");
            writeln!(f, r#"<p class="note">not drawn: {signals}</p>"#)?;
        }

        let judged = if outcome.set_at.is_some() {
            " <small>with what <code>G</code> requires of each instant in its window</small>"
        } else if outcome.first_row_only {
            " <small>only the first row is judged</small>"
        } else {
            ""
        };
        writeln!(f, r#"<h3 class="whole">The whole log{judged}</h3>"#)?;
        chart(f, charts, View::Overview, style)?;
        let title = match (outcome.status, property.horizon) {
            (Status::Violated, _) => "Why it fails",
            (Status::Holds | Status::Undecided, horizon)
                if (horizon.is_some() || outcome.set_at.is_some())
                    && outcome.worst.is_some_and(|worst| worst.value.is_finite()) =>
            {
                "Where it comes closest to failing"
            }
            _ => "A closer look",
        };
        writeln!(
            f,
            "<h3>{title} <small>with the values {}</small></h3>",
            prose::at(charts.focus, style)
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
        let used = Parts::of(&self.all.spec.dag, [property.root]).params;
        let params = self
            .all
            .spec
            .dag
            .params
            .iter()
            .zip(&self.all.spec.params)
            .zip(used);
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
        let (failures, number, noun) = prose::failures(outcome);
        if number == 0 {
            return Ok(());
        }
        let listed = listed(failures, self.max_listed());
        let heading = if outcome.cause_count > 0 {
            "Cause"
        } else {
            "Violation"
        };
        writeln!(
            f,
            "<table>\n<tr><th>{heading}<th>Rows<th>Known at<th>Worst margin"
        )?;
        for violation in &listed {
            writeln!(
                f,
                "<tr><td>{}<td>{}<td>{}<td>{}",
                prose::stretch(violation.from, violation.until, style),
                violation.rows.count,
                prose::instant(violation.known_at, style),
                prose::margin(violation.worst, style)
            )?;
        }
        if let unlisted @ 1.. = number - listed.len() as u64 {
            writeln!(f, r#"<tr><td colspan="4">and {}"#, count(unlisted, noun))?;
        }
        writeln!(f, "</table>")
    }
}

fn remarks(f: &mut Formatter<'_>, warnings: &[Warning], notes: &[Warning]) -> fmt::Result {
    for (class, label, remarks) in [("warning", "Warning", warnings), ("note", "Note", notes)] {
        for text in remarks.iter().map(Warning::to_string) {
            writeln!(f, r#"<p class="{class}">{label}: {}</p>"#, Markup(&text))?;
        }
    }
    Ok(())
}

struct Badge {
    class: &'static str,
    label: &'static str,
}

impl Badge {
    fn of(status: Status) -> Self {
        let class = match status {
            Status::Holds => "holds",
            Status::Undecided => "undecided",
            Status::Violated | Status::Error => "violated",
        };
        let label = status.label();
        Self { class, label }
    }

    fn of_property(outcome: &PropertyOutcome) -> Self {
        match prose::is_untested_pass(outcome) {
            true => Self {
                class: "undecided",
                label: "PASS (not tested)",
            },
            false => Self::of(outcome.status),
        }
    }
}

impl fmt::Display for Badge {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Self { class, label } = self;
        write!(f, r#"<span class="badge {class}">{label}</span>"#)
    }
}

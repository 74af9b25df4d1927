//! The report's HTML. It has no scripts, and loads nothing.

use std::fmt::{self, Formatter};

use mstlo_logs::text::{Exact, Markup, count, shortened};
use mstlo_logs::{TimeStyle, Warning};
use mstlo_spec::dag::{Parts, Property};

use super::charts::PropertyCharts;
use super::figure::{View, chart};
use crate::outcome::{Findings, LogOutcome, PropertyOutcome, Status, listed};
use crate::render::overall::Overall;
use crate::render::prose;

/// The violations in the tables of a whole page.
const PAGE_VIOLATIONS: usize = 1000;
const MAX_VIOLATIONS: usize = 20;
const MAX_FORMULA_CHARS: usize = 2000;

/// The report on some logs.
pub struct Page<'a> {
    pub all: &'a Overall<'a>,
    /// In the order of their logs.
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
        for (index, log) in self.all.logs.iter().enumerate() {
            self.overview(f, index, log)?;
        }
        f.write_str(
            r#"<p class="key"><i class="false"></i>false <i class="open"></i>undecided
<i class="rows"></i>a row <i class="focus"></i>the instant explained · A formula's line is its robustness: how far it is above or below the dashed zero.</p>
"#,
        )?;
        for section @ Section { log, property, .. } in &self.sections {
            writeln!(f, r#"<section id="log{log}-property{property}">"#)?;
            self.property(f, section)?;
            writeln!(f, "</section>")?;
        }
        if self.omitted > 0 {
            let results = count(self.omitted as u64, "other result");
            writeln!(f, r#"<p class="note">not drawn: {results}</p>"#)?;
        }
        f.write_str("</body>\n</html>\n")
    }
}

impl Page<'_> {
    fn overview(&self, f: &mut Formatter<'_>, index: usize, log: &LogOutcome) -> fmt::Result {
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
                self.results(f, index, findings)?;
            }
        }
        remarks(f, &log.coded_warnings, &log.notes)?;
        if log.denied {
            writeln!(f, "<p>{error} {}</p>", prose::denied())?;
        }
        Ok(())
    }

    /// A line for each property of a log.
    fn results(&self, f: &mut Formatter<'_>, log: usize, findings: &Findings) -> fmt::Result {
        let first = self.sections.partition_point(|section| section.log < log);
        let drawn = || {
            self.sections[first..]
                .iter()
                .take_while(|section| section.log == log)
        };
        writeln!(f, "<table>")?;
        for (property, outcome) in findings.properties.iter().enumerate() {
            let name = Markup(&outcome.name);
            write!(f, "<tr><td>{}<td>", Badge::of_property(outcome))?;
            match drawn().any(|section| section.property == property) {
                true => write!(f, r##"<a href="#log{log}-property{property}">{name}</a>"##)?,
                false => write!(f, "{name}")?,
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
        writeln!(f, "<h3>The whole log{judged}</h3>")?;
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

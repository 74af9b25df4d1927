//! The report's HTML. It loads nothing, and reads without its script.

use std::collections::HashSet;
use std::fmt::{self, Formatter};

use mstlo_logs::text::{Markup, count, with_flags};

use super::badge::Badge;
use super::command::CheckCommand;
use super::histogram::histograms;
use super::matrix::{Grader, Matrix};
use super::section::{Section, paragraph, remarks};
use crate::outcome::{Findings, LogOutcome, Status};
use crate::render::overall::Overall;
use crate::render::{messages, prose};

/// The violations in the tables of a whole page.
const PAGE_VIOLATIONS: usize = 1000;
/// The lines of each list above the plots.
const MAX_LINES: usize = 4000;
const MAX_VIOLATIONS: usize = 20;

/// The report on some logs.
pub struct Page<'a> {
    pub all: &'a Overall<'a>,
    pub grader: &'a Grader<'a>,
    pub command: &'a CheckCommand,
    /// The gravest first.
    pub sections: Vec<Section<'a>>,
    /// How many properties are not drawn.
    pub omitted: usize,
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
            paragraph(f, "warning", &with_flags(&line))?;
        }
        self.campaign(f)?;
        f.write_str(
            r#"<p class="key"><i class="false"></i>false <i class="open"></i>undecided
<i class="rows"></i>a row <i class="focus"></i>the instant explained · A formula's line is its robustness: how far it is above or below the dashed zero.</p>
"#,
        )?;
        for section in &self.sections {
            section.write(f, self.all, self.max_listed())?;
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
        (histograms(all).iter()).try_for_each(|it| write!(f, "{it}"))?;
        writeln!(f, "</div>")?;
        let is_few = all.logs.len() <= prose::FEW_LOGS;
        let least = match is_few {
            true => Status::Holds,
            false => Status::Violated,
        };
        let logs = all.logs.iter().enumerate();
        let mut listed = Vec::from_iter(logs.filter(|(_, log)| log.status() >= least));
        listed.sort_by_key(|(_, log)| log.findings.is_ok() && !is_few);
        let number = listed.len();
        let room = MAX_LINES / all.spec.properties().len().clamp(1, 40);
        for (index, log) in listed.into_iter().take(room) {
            self.overview(f, (index, log), least, &matrix.drawn)?;
        }
        if let more @ 1.. = number.saturating_sub(room) {
            let others = count(more as u64, "other log");
            paragraph(f, "note", &format!("and {others} with failures"))?;
        }
        if !is_few {
            let messages = messages::brief_messages(all.logs);
            let lines = messages.iter().map(|it| it.to_string());
            for line in lines.filter(|it| !it.starts_with("error")).take(MAX_LINES) {
                paragraph(f, "note", &line)?;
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
            writeln!(f, "<p>{error} {}</p>", messages::denied())?;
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
            writeln!(f, "<td>{}", Markup(&with_flags(&headline)))?;
        }
        if let Some((headline, lines)) = prose::staleness(findings, self.max_listed()) {
            let (badge, name) = (Badge::of(Status::Violated), prose::MAX_AGE);
            write!(f, "<tr><td>{badge}<td>{name}<td>{headline}")?;
            for line in lines {
                writeln!(f, "<br>{}", Markup(&with_flags(&line)))?;
            }
        }
        writeln!(f, "</table>")
    }

    fn max_listed(&self) -> usize {
        (PAGE_VIOLATIONS / self.sections.len().max(1)).clamp(1, MAX_VIOLATIONS)
    }
}

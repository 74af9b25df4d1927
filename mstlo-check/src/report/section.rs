//! The HTML of one property on one log.

use std::fmt::{self, Formatter};

use mstlo_logs::Warning;
use mstlo_logs::text::{Exact, Markup, count, rounded, shortened, with_flags};
use mstlo_spec::dag::{Parts, Property};

use super::badge::Badge;
use super::charts::PropertyCharts;
use super::figure::{View, chart};
use crate::outcome::{Findings, PropertyOutcome, Status, listed};
use crate::render::overall::Overall;
use crate::render::prose;
use crate::spec::Spec;

const MAX_FORMULA_CHARS: usize = 2000;

/// One property on one log, by their indices.
pub struct Section<'a> {
    pub log: usize,
    pub property: usize,
    pub findings: &'a Findings,
    pub charts: PropertyCharts,
}

impl Section<'_> {
    fn outcome(&self) -> &PropertyOutcome {
        &self.findings.properties[self.property]
    }

    /// It lists up to `max_listed` violations.
    pub fn write(
        &self,
        f: &mut Formatter<'_>,
        all: &Overall<'_>,
        max_listed: usize,
    ) -> fmt::Result {
        let (log, index, outcome) = (self.log, self.property, self.outcome());
        let property = &all.spec.dag.properties[index];
        writeln!(
            f,
            r#"<section id="log{log}-property{index}" data-property="{index}">"#
        )?;
        let (badge, name) = (Badge::of_property(outcome), Markup(&property.name));
        write!(f, "<h2>{badge} {name}")?;
        if all.logs.len() > 1 {
            let title = prose::title(&all.logs[log]);
            write!(f, " <small>in {}</small>", Markup(&title))?;
        }
        writeln!(f, "</h2>")?;
        formula(f, all.spec, property)?;
        remarks(f, &outcome.coded_warnings, &outcome.notes)?;
        self.violations(f, max_listed)?;
        for text in prose::limits(all.spec, property, outcome, self.findings, max_listed) {
            writeln!(f, r#"<p class="note">{}</p>"#, with_flags(&text))?;
        }
        if let Some(text) = prose::reaction(outcome, self.findings.style) {
            writeln!(f, "<p>{text}</p>")?;
        }
        self.deciding_elements(f)?;
        self.charts(f, property)?;
        let plot = &self.charts.plot;
        writeln!(
            f,
            r#"<script type="application/json">{plot}</script></section>"#
        )
    }

    fn violations(&self, f: &mut Formatter<'_>, max_listed: usize) -> fmt::Result {
        let (outcome, style) = (self.outcome(), self.findings.style);
        let (failures, number, noun) = prose::failures(outcome);
        if number == 0 {
            return Ok(());
        }
        let listed = listed(failures, max_listed);
        let heading = match outcome.cause_count {
            0 => "Violation",
            _ => "Cause",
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
            let others = count(unlisted, &format!("other {noun}"));
            writeln!(f, r#"<tr><td colspan="4">and {others}"#)?;
        }
        writeln!(f, "</table>")
    }

    fn deciding_elements(&self, f: &mut Formatter<'_>) -> fmt::Result {
        for deciding in &self.charts.deciding {
            writeln!(
                f,
                "<p><code>{}</code> is decided by <b>{}</b> {}, with the {} {}</p>",
                deciding.kind.name(),
                Markup(&shortened(&deciding.names.join(", "), MAX_FORMULA_CHARS)),
                prose::at(deciding.time, self.findings.style),
                deciding.quantity,
                rounded(deciding.value, 6)
            )?;
        }
        Ok(())
    }

    fn charts(&self, f: &mut Formatter<'_>, property: &Property) -> fmt::Result {
        let (charts, outcome, style) = (&self.charts, self.outcome(), self.findings.style);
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
        let has_closest = (property.horizon.is_some() || outcome.set_at.is_some())
            && outcome.worst.is_some_and(|worst| worst.value.is_finite());
        let title = match outcome.status {
            Status::Violated => "Why it fails",
            Status::Holds | Status::Undecided if has_closest => "Where it comes closest to failing",
            _ => "A closer look",
        };
        let at = prose::at(charts.focus, style);
        writeln!(f, "<h3>{title} <small>with the values {at}</small></h3>")?;
        chart(f, charts, View::CloseUp, style)
    }
}

/// A property's doc and text, with the values of its variables.
fn formula(f: &mut Formatter<'_>, spec: &Spec, property: &Property) -> fmt::Result {
    let [doc, text] = [&property.doc, &property.text].map(|it| shortened(it, MAX_FORMULA_CHARS));
    if !doc.is_empty() {
        writeln!(f, "<p>{}</p>", Markup(&doc))?;
    }
    write!(f, "<pre>{}", Markup(&text))?;
    let used = Parts::of(&spec.dag, [property.root]).params;
    let params = spec.dag.params.iter().zip(&spec.params).zip(used);
    for ((param, &value), _) in params.filter(|(_, used)| *used) {
        let (name, value) = (Markup(&param.name), Exact(value));
        write!(f, "   <small>${name} = {value}</small>")?;
    }
    writeln!(f, "</pre>")
}

pub fn remarks(f: &mut Formatter<'_>, warnings: &[Warning], notes: &[Warning]) -> fmt::Result {
    for (class, label, remarks) in [("warning", "Warning", warnings), ("note", "Note", notes)] {
        (remarks.iter()).try_for_each(|it| paragraph(f, class, &format!("{label}: {it}")))?;
    }
    Ok(())
}

pub fn paragraph(f: &mut Formatter<'_>, class: &str, text: &str) -> fmt::Result {
    writeln!(f, r#"<p class="{class}">{}</p>"#, Markup(text))
}

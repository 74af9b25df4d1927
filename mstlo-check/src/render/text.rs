//! The results as text, for people.

use std::io::{self, Write};

use mstlo_logs::Hint;
use mstlo_logs::text::{printable, worded};

use super::overall::Overall;
use super::prose;
use super::summary::{self, PropertySummary, summaries};
use crate::outcome::Status;

/// A longer name does not widen the table for the others.
const MAX_COLUMN_CHARS: usize = 40;

/// `max` is how many violations of a property are listed, and `word` words an option.
pub fn write(
    out: &mut impl Write,
    all: &Overall<'_>,
    max: usize,
    word: &dyn Fn(Hint) -> String,
) -> io::Result<()> {
    match all.logs {
        // The cause is among the messages.
        [only] if only.findings.is_err() => return Ok(()),
        logs if logs.len() > prose::FEW_LOGS => {
            write_summary(out, all)?;
            write_logs(out, all, Status::Violated, max, word)?;
        }
        logs => {
            write_logs(out, all, Status::Holds, max, word)?;
            if logs.len() > 1 {
                write_summary(out, all)?;
            }
        }
    }
    if let Some(comparison) = all.comparison {
        writeln!(out, "against the baseline: {comparison}")?;
        (comparison.lines()).try_for_each(|line| writeln!(out, "  {line}"))?;
        writeln!(out)?;
    }
    for line in all.caveats() {
        writeln!(out, "{}", worded(&line, word))?;
    }
    writeln!(out, "{}", prose::summary(all.logs))
}

/// A line for each property.
fn write_summary(out: &mut impl Write, all: &Overall<'_>) -> io::Result<()> {
    writeln!(out, "{}:", summary::size(all.logs))?;
    let mut rows = vec![PropertySummary::COLUMNS.map(String::from)];
    rows.extend((summaries(all.spec, all.logs).iter()).map(PropertySummary::cells));
    let widths = Vec::from_iter((0..rows[0].len()).map(|column| {
        let widths = rows.iter().map(|row| row[column].chars().count());
        widths.max().unwrap_or(0).min(MAX_COLUMN_CHARS)
    }));
    for [name, result, numbers @ .., closest] in &rows {
        let mut line = format!("  {name:0$}  {result:1$}", widths[0], widths[1]);
        for (number, &width) in numbers.iter().zip(&widths[2..]) {
            line += &format!("  {number:>width$}");
        }
        writeln!(out, "{}", format!("{line}  {closest}").trim_end())?;
    }
    writeln!(out)
}

/// The results whose status is at least `least`, log by log.
fn write_logs(
    out: &mut impl Write,
    all: &Overall<'_>,
    least: Status,
    max: usize,
    word: &dyn Fn(Hint) -> String,
) -> io::Result<()> {
    let Overall { spec, logs, .. } = *all;
    for (index, log) in logs.iter().enumerate() {
        let title = prose::title(log);
        let Ok(findings) = &log.findings else {
            writeln!(out, "{title}: not checked, because of an error\n")?;
            continue;
        };
        if log.statuses().all(|status| status < least) {
            continue;
        }
        writeln!(out, "{title}: {}", prose::extent(findings))?;
        if let Some(matches) = prose::inexact_matches(logs, index) {
            writeln!(out, "  {matches}")?;
        }
        writeln!(out)?;
        let outcomes = spec.dag.properties.iter().zip(&findings.properties);
        for (property, outcome) in outcomes.filter(|it| it.1.status >= least) {
            let (label, name) = (outcome.status.label(), printable(&property.name));
            let headline = worded(&prose::headline(outcome, findings.style), word);
            match prose::is_untested_pass(outcome) {
                true => writeln!(out, "{label} {name} ({}): {headline}", prose::NOT_TESTED)?,
                false => writeln!(out, "{label} {name}: {headline}")?,
            }
            for line in prose::details(spec, property, outcome, findings, max) {
                writeln!(out, "  {}", worded(&line, word))?;
            }
        }
        if let Some((headline, lines)) = prose::staleness(findings, max) {
            // Here the option stands as a property's name would, and takes no value.
            let (label, name) = (Status::Violated.label(), worded("⟦max-age⟧", word));
            writeln!(out, "{label} {}: {headline}", name.trim_end_matches('='))?;
            (lines.iter()).try_for_each(|line| writeln!(out, "  {}", worded(line, word)))?;
        }
        for measure in findings.measures.iter().filter(|_| least == Status::Holds) {
            let name = printable(&measure.name);
            writeln!(out, "measure {name}: {}", prose::measure(measure))?;
        }
        writeln!(out)?;
    }
    Ok(())
}

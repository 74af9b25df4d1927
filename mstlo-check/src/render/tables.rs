//! The results as CSV and as Markdown.

use std::io::{self, Write};

use mstlo_logs::TimeStyle;
use mstlo_logs::text::{Exact, count, csv_cell, printable, with_flags};

use super::overall::Overall;
use super::summary::{self, PropertySummary, summaries};
use super::{messages, prose};
use crate::outcome::{Margin, PropertyOutcome, Status};

const CSV_COLUMNS: &str = "log,group,property,status,tested,violations,first_violation,worst_margin,\
                           headroom,triggers,unanswered,response_median,response_max,error";
/// The page of a CI job takes about a megabyte.
const MARKDOWN_ROWS: usize = 200;

/// A line for each log and property, and one for each log that has an error or a stale signal.
pub fn write_csv(out: &mut impl Write, all: &Overall<'_>) -> io::Result<()> {
    writeln!(out, "{CSV_COLUMNS}")?;
    let text = |text: &str| csv_cell(&printable(text));
    for log in all.logs {
        let group = log.group.as_deref().unwrap_or_default();
        let place = format!("{},{}", text(&log.name), text(group));
        if let Ok(findings) = &log.findings {
            for outcome in &findings.properties {
                let cells = csv_cells(outcome, findings.style).join(",");
                let error = String::from_iter(outcome.error.iter().map(|it| text(&it.to_string())));
                writeln!(out, "{place},{},{cells},{error}", text(&outcome.name))?;
            }
            if let Some(first) = findings.stale.first() {
                let (name, from) = (text(prose::MAX_AGE), findings.style.plain(first.from));
                let number = findings.stale_count;
                writeln!(out, "{place},{name},violated,true,{number},{from},,,,,,,")?;
            }
        }
        for error in log.error.iter().chain(&log.denied.then(messages::denied)) {
            writeln!(out, "{place},,error,,,,,,,,,,{}", text(&error.to_string()))?;
        }
    }
    Ok(())
}

/// From `status` to `response_max`.
fn csv_cells(outcome: &PropertyOutcome, style: TimeStyle) -> [String; 10] {
    let margin = |margin: Option<Margin>| margin.map(|it| Exact(it.value).to_string());
    let seconds = |nanos: Option<i64>| nanos.map(|it| TimeStyle::Seconds.plain(it).to_string());
    let (response, (failures, number, _)) = (outcome.response.as_ref(), prose::failures(outcome));
    [
        Some(outcome.status.name().into()),
        Some(outcome.tested.to_string()),
        Some(number.to_string()),
        failures.first().map(|it| style.plain(it.from).to_string()),
        margin(outcome.worst),
        margin(outcome.headroom),
        outcome.triggers.map(|it| it.to_string()),
        response.map(|it| it.unanswered.to_string()),
        seconds(response.and_then(|it| it.median)),
        seconds(response.and_then(|it| it.max)),
    ]
    .map(Option::unwrap_or_default)
}

/// The summary and the failures, for the page of a CI job.
pub fn write_markdown(out: &mut impl Write, all: &Overall<'_>) -> io::Result<()> {
    let (label, size) = (all.status().label(), summary::size(all.logs));
    writeln!(out, "## {label}: {size}, {}\n", prose::summary(all.logs))?;
    for line in all.caveats() {
        writeln!(out, "{}\n", markdown(&with_flags(&line)))?;
    }
    let rows = summaries(all.spec, all.logs);
    let rows = Vec::from_iter(rows.iter().map(PropertySummary::cells));
    write_table(out, PropertySummary::COLUMNS, &rows, usize::MAX)?;
    if let Some(comparison) = all.comparison {
        writeln!(out, "### Against the baseline: {comparison}\n")?;
        let changes = comparison.changes.iter();
        let rows = changes.map(|it| [it.to_string(), it.title(), it.property.clone()]);
        let columns = ["change", "log", "property"];
        write_table(out, columns, &Vec::from_iter(rows), MARKDOWN_ROWS)?;
    }
    let mut failures = Vec::new();
    for log in all.logs {
        let mut add = |name: &str, text| failures.push([prose::title(log), name.into(), text]);
        let findings = match &log.findings {
            Ok(findings) => findings,
            Err(error) => {
                add("", format!("not checked: {error}"));
                continue;
            }
        };
        for outcome in &findings.properties {
            if outcome.status >= Status::Violated {
                let headline = prose::headline(outcome, findings.style);
                add(&outcome.name, with_flags(&headline));
            }
        }
        if let Some((headline, _)) = prose::staleness(findings, 0) {
            add(prose::MAX_AGE, headline);
        }
    }
    if !failures.is_empty() {
        writeln!(out, "### Failures\n")?;
    }
    let columns = ["log", "property", "finding"];
    write_table(out, columns, &failures, MARKDOWN_ROWS)
}

fn write_table<const N: usize>(
    out: &mut impl Write,
    columns: [&str; N],
    rows: &[[String; N]],
    max: usize,
) -> io::Result<()> {
    if rows.is_empty() {
        return Ok(());
    }
    writeln!(out, "| {} |\n|{}", columns.join(" | "), "---|".repeat(N))?;
    for row in rows.iter().take(max) {
        let cells = row.each_ref().map(|it| markdown(it));
        writeln!(out, "| {} |", cells.join(" | "))?;
    }
    if let more @ 1.. = rows.len().saturating_sub(max) {
        writeln!(out, "\nand {}", count(more as u64, "other line"))?;
    }
    writeln!(out)
}

/// Text that Markdown shows as it is, even in a table.
fn markdown(text: &str) -> String {
    let (text, mut escaped) = (printable(text), String::new());
    for (index, c) in text.char_indices() {
        let is_letter = |c: Option<char>| c.is_some_and(char::is_alphanumeric);
        let is_in_word = || {
            is_letter(text[..index].chars().next_back())
                && is_letter(text[index + 1..].chars().next())
        };
        match c {
            '<' => escaped += "&lt;",
            '>' => escaped += "&gt;",
            '&' => escaped += "&amp;",
            '_' if is_in_word() => escaped.push(c),
            '\\' | '|' | '`' | '*' | '_' | '[' | ']' | '~' | '$' | '@' | '#' => {
                escaped.extend(['\\', c])
            }
            _ => escaped.push(c),
        }
    }
    escaped
}

//! The results as JUnit XML: a suite for each log, and a case for each property.
//!
//! It has only the elements and attributes of Jenkins's schema, `junit-10.xsd`.

use std::io::{self, Write};

use mstlo_logs::text::{Markup, printable, with_flags};

use super::overall::{Overall, STOPPED};
use super::{messages, prose};
use crate::outcome::{LogOutcome, Status};
use crate::spec::Spec;

struct Suite<'a> {
    name: String,
    cases: Vec<Case<'a>>,
    output: Option<String>,
    warnings: &'a [String],
}

struct Case<'a> {
    name: &'a str,
    status: Status,
    message: String,
    body: Vec<String>,
    warnings: &'a [String],
}

impl<'a> Case<'a> {
    fn plain(name: &'a str, status: Status, message: &str) -> Self {
        Self {
            name,
            status,
            message: message.into(),
            body: vec![message.into()],
            warnings: &[],
        }
    }
}

pub fn write(out: &mut impl Write, all: &Overall<'_>) -> io::Result<()> {
    let mut suites = Vec::from_iter(all.logs.iter().enumerate().map(|(index, log)| Suite {
        name: prose::title(log),
        cases: cases(all.spec, log),
        output: prose::inexact_matches(all.logs, index),
        warnings: &log.warnings,
    }));
    let missing = all.missing_tests();
    let missing = missing.map(|text| Case::plain("--require-tested", Status::Undecided, &text));
    let stopped = || Case::plain("reading to the end", Status::Undecided, STOPPED);
    let cases = Vec::from_iter(missing.into_iter().chain(all.was_stopped.then(stopped)));
    suites.extend((!cases.is_empty()).then(|| Suite {
        name: "the whole check".into(),
        cases,
        output: None,
        warnings: &[],
    }));
    writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
    let totals = counts(suites.iter().flat_map(|suite| &suite.cases));
    writeln!(out, r#"<testsuites name="mstlo" {totals}>"#)?;
    for suite in &suites {
        let (title, cases) = (text(&[&suite.name]), &suite.cases);
        let (counts, skipped) = (counts(cases.iter()), number(cases, Status::Undecided));
        writeln!(
            out,
            r#"    <testsuite name="{title}" {counts} skipped="{skipped}">"#
        )?;
        for case in cases {
            write_case(out, case, &title)?;
        }
        write_stream(out, 8, "system-out", suite.output.as_slice())?;
        write_stream(out, 8, "system-err", suite.warnings)?;
        writeln!(out, "    </testsuite>")?;
    }
    writeln!(out, "</testsuites>")
}

fn cases<'a>(spec: &Spec, log: &'a LogOutcome) -> Vec<Case<'a>> {
    let error = |name, message: &str| Case::plain(name, Status::Error, message);
    let findings = match &log.findings {
        Ok(findings) => findings,
        Err(message) => return vec![error("reading the log", message)],
    };
    let mut cases = Vec::new();
    for (property, outcome) in spec.dag.properties.iter().zip(&findings.properties) {
        let mut status = outcome.status;
        let mut message = with_flags(&prose::headline(outcome, findings.style));
        if prose::is_untested_pass(outcome) {
            status = Status::Undecided;
            message = format!("{}: {message}", prose::NOT_TESTED);
        }
        let mut body = vec![property.text.clone(), message.clone()];
        let details = prose::details(spec, property, outcome, findings, usize::MAX);
        body.extend(details.iter().map(|line| with_flags(line)));
        cases.push(Case {
            name: &outcome.name,
            status,
            message,
            body,
            warnings: &outcome.warnings,
        });
    }
    if let Some((message, body)) = prose::staleness(findings, usize::MAX) {
        cases.push(Case {
            body: body.iter().map(|line| with_flags(line)).collect(),
            ..Case::plain(prose::MAX_AGE, Status::Violated, &message)
        });
    }
    if log.denied {
        cases.push(error("warnings", &messages::denied().to_string()));
    }
    cases
}

fn number<'a>(cases: impl IntoIterator<Item = &'a Case<'a>>, status: Status) -> usize {
    let cases = cases.into_iter();
    cases.filter(|case| case.status == status).count()
}

/// The attributes that both a suite and the whole have.
fn counts<'a>(cases: impl Iterator<Item = &'a Case<'a>> + Clone) -> String {
    let [failures, errors] = [Status::Violated, Status::Error].map(|it| number(cases.clone(), it));
    let tests = cases.count();
    format!(r#"tests="{tests}" failures="{failures}" errors="{errors}""#)
}

fn write_case(out: &mut impl Write, case: &Case<'_>, suite: &str) -> io::Result<()> {
    let name = text(&[case.name]);
    writeln!(
        out,
        r#"        <testcase name="{name}" classname="{suite}">"#
    )?;
    let element = match case.status {
        Status::Holds => None,
        Status::Undecided => Some("skipped"),
        Status::Violated => Some("failure"),
        Status::Error => Some("error"),
    };
    match element {
        None => write_stream(out, 12, "system-out", &case.body)?,
        Some(element) => {
            let (message, body) = (text(&[&case.message]), text(&case.body));
            writeln!(
                out,
                r#"            <{element} message="{message}">{body}</{element}>"#
            )?;
        }
    }
    write_stream(out, 12, "system-err", case.warnings)?;
    writeln!(out, "        </testcase>")
}

fn write_stream(
    out: &mut impl Write,
    indent: usize,
    element: &str,
    lines: &[String],
) -> io::Result<()> {
    match lines {
        [] => Ok(()),
        _ => writeln!(out, "{:indent$}<{element}>{}</{element}>", "", text(lines)),
    }
}

/// Lines as XML text that a terminal does not obey.
fn text(lines: &[impl AsRef<str>]) -> String {
    let lines = Vec::from_iter(lines.iter().map(|line| printable(line.as_ref())));
    Markup(&lines.join("\n")).to_string()
}

//! The results as JUnit XML: a suite for each log, and a case for each property.

use std::io::{self, Write};

use super::outcome::{LogOutcome, Status};
use super::prose;
use crate::spec::Spec;
use mstlo_logs::text::Markup;

pub fn write(out: &mut impl Write, spec: &Spec, logs: &[LogOutcome]) -> io::Result<()> {
    writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
    writeln!(out, r#"<testsuites name="mstlo" {}>"#, counts(logs))?;
    for log in logs {
        let counts = counts(std::slice::from_ref(log));
        writeln!(
            out,
            r#"  <testsuite name="{}" {counts}>"#,
            Markup(&log.name)
        )?;
        write_cases(out, spec, log)?;
        if !log.warnings.is_empty() {
            writeln!(
                out,
                "    <system-err>{}</system-err>",
                Markup(&log.warnings.join("\n"))
            )?;
        }
        writeln!(out, "  </testsuite>")?;
    }
    writeln!(out, "</testsuites>")
}

fn counts(logs: &[LogOutcome]) -> String {
    let statuses: Vec<_> = logs.iter().flat_map(LogOutcome::statuses).collect();
    let number = |wanted| statuses.iter().filter(|&&status| status == wanted).count();
    format!(
        r#"tests="{}" failures="{}" errors="{}" skipped="{}""#,
        statuses.len(),
        number(Status::Violated),
        number(Status::Error),
        number(Status::Undecided)
    )
}

fn write_cases(out: &mut impl Write, spec: &Spec, log: &LogOutcome) -> io::Result<()> {
    let class = Markup(&log.name);
    let findings = match &log.findings {
        Ok(findings) => findings,
        Err(error) => {
            writeln!(
                out,
                r#"    <testcase classname="{class}" name="reading the log">"#
            )?;
            writeln!(out, r#"      <error message="{}"/>"#, Markup(error))?;
            return writeln!(out, "    </testcase>");
        }
    };
    for (property, outcome) in spec.dag.properties.iter().zip(&findings.properties) {
        let headline = prose::headline(outcome, findings.style);
        let mut lines = vec![property.text.clone(), headline.clone()];
        lines.extend(prose::details(spec, property, outcome, findings.style));
        let text = lines.join("\n");
        let (headline, text) = (Markup(&headline), Markup(&text));
        writeln!(
            out,
            r#"    <testcase classname="{class}" name="{}">"#,
            Markup(&property.name)
        )?;
        match outcome.status() {
            Status::Violated => writeln!(
                out,
                r#"      <failure message="{headline}">{text}</failure>"#
            ),
            Status::Undecided => writeln!(
                out,
                r#"      <skipped message="{headline}">{text}</skipped>"#
            ),
            _ => writeln!(out, "      <system-out>{text}</system-out>"),
        }?;
        if !outcome.warnings.is_empty() {
            writeln!(
                out,
                "      <system-err>{}</system-err>",
                Markup(&outcome.warnings.join("\n"))
            )?;
        }
        writeln!(out, "    </testcase>")?;
    }
    Ok(())
}

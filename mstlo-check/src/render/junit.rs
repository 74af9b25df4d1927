//! The results as JUnit XML: a suite for each log, and a case for each property.

use std::io::{self, Write};

use mstlo_logs::text::printable;
use quick_junit::{NonSuccessKind, Report, TestCase, TestCaseStatus, TestSuite};

use super::prose;
use crate::outcome::{LogOutcome, Status};
use crate::spec::Spec;

pub fn write(out: &mut impl Write, spec: &Spec, logs: &[LogOutcome]) -> io::Result<()> {
    let mut report = Report::new("mstlo");
    report.add_test_suites((0..logs.len()).map(|index| suite(spec, logs, index)));
    out.write_all(report.to_string().map_err(io::Error::other)?.as_bytes())
}

fn suite(spec: &Spec, logs: &[LogOutcome], index: usize) -> TestSuite {
    let log = &logs[index];
    let title = text(&[prose::title(log)]);
    let mut suite = TestSuite::new(&title);
    let mut cases = Vec::new();
    let error = |name, message: &str| case(name, Status::Error, message, &[message.into()]);
    match &log.findings {
        Err(message) => cases.push(error("reading the log", message)),
        Ok(findings) => {
            for (property, outcome) in spec.dag.properties.iter().zip(&findings.properties) {
                let headline = prose::headline(outcome, findings.style);
                let mut lines = vec![property.text.clone(), headline.clone()];
                lines.extend(prose::details(
                    spec,
                    property,
                    outcome,
                    findings.style,
                    usize::MAX,
                ));
                let mut case = case(&property.name, outcome.status, &headline, &lines);
                if !outcome.warnings.is_empty() {
                    case.set_system_err(text(&outcome.warnings));
                }
                cases.push(case);
            }
            if let Some((headline, lines)) = prose::staleness(findings, usize::MAX) {
                cases.push(case(prose::MAX_AGE, Status::Violated, &headline, &lines));
            }
        }
    }
    cases.extend(log.denied.then(|| error("warnings", prose::DENIED)));
    for mut case in cases {
        case.set_classname(&title);
        suite.add_test_case(case);
    }
    if let Some(matches) = prose::inexact_matches(logs, index) {
        suite.set_system_out(text(&[matches]));
    }
    if !log.warnings.is_empty() {
        suite.set_system_err(text(&log.warnings));
    }
    suite
}

fn case(name: &str, status: Status, message: &str, body: &[String]) -> TestCase {
    let mut result = match status {
        Status::Holds => TestCaseStatus::success(),
        Status::Undecided => TestCaseStatus::skipped(),
        Status::Violated => TestCaseStatus::non_success(NonSuccessKind::Failure),
        Status::Error => TestCaseStatus::non_success(NonSuccessKind::Error),
    };
    result
        .set_message(text(&[message]))
        .set_description(text(body));
    let mut case = TestCase::new(text(&[name]), result);
    if status == Status::Holds {
        case.set_system_out(text(body));
    }
    case
}

/// Lines that XML can hold, and that a terminal does not obey.
fn text(lines: &[impl AsRef<str>]) -> String {
    let lines = Vec::from_iter(lines.iter().map(|line| printable(line.as_ref())));
    lines
        .join("\n")
        .replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}")
}

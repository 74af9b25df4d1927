//! Programs that check logs with `mstlo-check`.

use std::ops::Range;
use std::sync::Arc;

use anyhow::{Result, anyhow};
use mstlo::SemanticsKind;
use mstlo_check::{
    At, Bound, Cancelled, Check, End, Findings, Format, Input, Margin, Options, PropertyOutcome,
    Results, Rows, RunOptions, Spec, SpecOptions, Status,
};
use mstlo_logs::SECOND;
use serde_json::Value;

use crate::logs::every_option;

const SAMPLES: &str = "../../mstlo-cli/samples";

fn spec(text: &str) -> Result<Spec> {
    let options = SpecOptions {
        set: vec![("limit".into(), 8.0)],
        period: None,
        end: End::Open,
        until_closed: false,
        state_limit: 1 << 20,
    };
    Spec::parse(text, &options)
}

fn options() -> Options {
    Options {
        at: At::Every,
        max_violations: None,
        log: every_option(),
        merge: false,
        wall_clock: false,
        deny_warnings: false,
        keep_rows: true,
        delayed: false,
        unbounded_everywhere: false,
        skip_known_at: false,
        on_progress: Some(Arc::new(|_bytes: u64| ())),
        on_alarm: Some(Arc::new(|_line: String| ())),
    }
}

fn fridge() -> Vec<Input> {
    let text = "time,temp\n0,4\n60,9\n90,5\n";
    vec![Input::reader("fridge", text.as_bytes())]
}

fn oven() -> Result<Results> {
    let spec = Spec::load(format!("{SAMPLES}/oven.stl"), &SpecOptions::default())?;
    let log = Input::path(format!("{SAMPLES}/bake.csv")).named("bake.csv");
    Check::new(spec, Options::default())?.logs(vec![log], &|| false)
}

#[test]
fn the_example_of_the_crate() -> Result<()> {
    let spec = Spec::parse("property cool = temp < 8;", &SpecOptions::default())?;
    let results = Check::new(spec, Options::default())?.logs(fridge(), &|| false)?;
    assert_eq!(results.status(), Status::Violated);
    assert!(results.text().contains("from 60 s until 90 s"));
    Ok(())
}

#[test]
fn the_example_that_lists_violations() -> Result<()> {
    let (results, mut lines) = (oven()?, Vec::new());
    for log in results.logs() {
        let findings = log.findings.as_ref().map_err(|error| anyhow!("{error}"))?;
        let time = |nanos| findings.style.plain(nanos);
        for property in &findings.properties {
            for violation in &property.violations {
                let (from, until) = (time(violation.from), time(violation.until));
                let margin = violation.worst.value;
                lines.push(format!("{},{from},{until},{margin:.1}", property.name));
            }
        }
    }
    assert_eq!(lines, ["recovers,1114,1190,-18.7"]);
    Ok(())
}

/// Whether `found` has all that `released` has. It may have more keys.
fn has_all(found: &Value, released: &Value) -> bool {
    match (found, released) {
        (Value::Object(found), Value::Object(released)) => (released.iter())
            .all(|(key, value)| found.get(key).is_some_and(|found| has_all(found, value))),
        (Value::Array(found), Value::Array(released)) => {
            found.len() == released.len() && found.iter().zip(released).all(|(a, b)| has_all(a, b))
        }
        _ => found == released,
    }
}

#[test]
fn json_has_all_that_it_had() -> Result<()> {
    let released = serde_json::from_str(include_str!("../stored/oven.json"))?;
    let found = serde_json::from_str(&oven()?.json())?;
    assert!(has_all(&found, &released), "{found:#}");
    Ok(())
}

#[test]
fn findings_are_read_field_by_field() -> Result<()> {
    let spec = spec("property cool = temp < $limit; property idle = temp > 50 -> temp > 60;")?;
    assert_eq!(Vec::from_iter(spec.signals()), ["temp"]);
    let results = Check::new(spec, options())?.logs(fridge(), &|| false)?;
    assert_eq!(results.spec().properties().len(), 2);
    let log = results.logs()[0].clone();
    let _: (String, Option<String>, Vec<String>, bool) =
        (log.name, log.group, log.warnings, log.denied);
    let findings: Result<Findings, String> = log.findings;
    let findings = findings.map_err(|error| anyhow!(error))?;
    let (start, end, count) = (0, 90 * SECOND, 3);
    assert_eq!(findings.rows, Rows { start, end, count });
    assert_eq!(findings.columns, [("temp".into(), "temp".into())]);
    assert_eq!((findings.stale.len(), findings.stale_count), (0, 0));

    let [cool, idle]: &[PropertyOutcome; 2] = findings.properties[..].try_into()?;
    let Margin {
        value, time, bound, ..
    } = cool.violations[0].worst;
    assert_eq!((value, time, bound), (-1.0, 60 * SECOND, Bound::Exact));
    let counts = [cool.decided_rows, cool.violated_rows, cool.violation_count];
    assert_eq!((counts, cool.cause_count), ([3, 1, 1], 0));
    let _: (Option<Margin>, Option<Margin>, Option<i64>) = (cool.worst, cool.ceiling, cool.set_at);
    let _: (&[Range<i64>], Option<Rows>) = (&cool.undecided_spans, cool.undecided);
    assert!(!cool.first_row_only && !cool.holds_so_far && cool.causes.is_empty());
    let warning: &String = &idle.warnings[0];
    assert!(warning.contains("never true"));

    let messages: Vec<String> = results.messages();
    assert!(messages[0].starts_with("warning: fridge: in `idle`"));
    assert!(results.junit().contains("<failure") && results.html()?.contains("<svg"));
    let mut bytes = Vec::new();
    results.write(Format::Text, &mut bytes)?;
    assert_eq!(bytes, results.text().as_bytes());
    Ok(())
}

#[test]
fn columns_are_checked_and_errors_downcast() -> Result<()> {
    let check = Check::new(spec("property cool = temp < $limit;")?, options())?;
    let outcomes = check.columns(&[0, 1], &[&[4.0, 9.0]], &|| false)?;
    assert_eq!(outcomes[0].status, Status::Violated);

    let times = Vec::from_iter(0..100_000);
    let error = check.columns(&times, &[&vec![0.0; times.len()]], &|| true);
    assert_eq!(error.unwrap_err().downcast_ref(), Some(&Cancelled));
    let error: anyhow::Error = spec("property cool = ;").unwrap_err();
    assert!(error.downcast_ref::<mstlo::Diagnostics>().is_some());
    Ok(())
}

#[test]
fn a_log_is_run_and_a_spec_explained() -> Result<()> {
    let options = RunOptions {
        semantics: SemanticsKind::DelayedQuantitative,
        oldest_open: false,
        spans: false,
        log: every_option(),
        wall_clock: false,
        deny_warnings: true,
    };
    let parsed = mstlo_spec::Spec::parse("property cool = temp < 8;")?;
    let spec = Spec::new(&parsed, &SpecOptions::default())?;
    let mut out = Vec::new();
    let status = mstlo_check::run(&spec, fridge(), &options, &mut out, &mut |line: &str| {
        panic!("{line}")
    })?;
    assert_eq!((status.exit_code(), status.name()), (0, "holds"));
    let expected = "property,time,value\ncool,0,4\ncool,60,-1\ncool,90,3\n";
    assert_eq!(String::from_utf8(out)?, expected);
    assert!(mstlo_check::explain(&parsed, &SpecOptions::default())?.contains("horizon"));
    Ok(())
}

#[test]
fn enums_are_matched_without_a_wildcard() {
    use Status::{Error, Holds, Undecided, Violated};

    assert_eq!(all!(At::Every, At::Rows, At::Start), "Every Rows Start");
    assert_eq!(all!(End::Open, End::Truncate), "Open Truncate");
    assert_eq!(
        all!(Bound::Exact, Bound::AtMost, Bound::AtLeast),
        "Exact AtMost AtLeast"
    );
    assert_eq!(
        all!(Format::Text, Format::Json, Format::Junit),
        "Text Json Junit"
    );
    assert_eq!(
        all!(Holds, Undecided, Violated, Error),
        "Holds Undecided Violated Error"
    );
    assert_eq!(Format::Text.usual_violations(), Some(20));
}

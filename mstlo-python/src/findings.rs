//! The judge's findings, as `mstlo._findings` takes them. Times are nanoseconds.

use mstlo_check::{LogOutcome, PropertyOutcome, Violation};
use mstlo_runtime::Time;
use pyo3::prelude::*;

use crate::hints::worded;

/// `start`, `end`, `worst_time`, `from` and `until`; the rows; the worst margin.
type Stretch = ([i64; 5], u64, f64);

/// One property on one trace.
#[derive(IntoPyObject)]
pub struct PropertyFindings {
    name: String,
    verdict: &'static str,
    decided_rows: u64,
    undecided_rows: u64,
    false_rows: u64,
    violation_count: u64,
    violations: Vec<Stretch>,
    /// The lowest margin, or the best that it can still get, and its time.
    worst: Option<(f64, i64)>,
    tested: bool,
    triggers: Option<u64>,
    headroom: Option<f64>,
    /// In seconds.
    response_max: Option<f64>,
    pending_count: u64,
    /// `from` and `until`.
    pending: Vec<[i64; 2]>,
    warnings: Vec<String>,
    error: Option<String>,
}

impl From<&PropertyOutcome> for PropertyFindings {
    fn from(outcome: &PropertyOutcome) -> Self {
        let stretch = |v: &Violation| {
            let times = [v.rows.start, v.rows.end, v.worst.time, v.from, v.until];
            (times, v.rows.count, v.worst.value)
        };
        Self {
            name: outcome.name.clone(),
            verdict: outcome.status.name(),
            decided_rows: outcome.decided_rows,
            undecided_rows: outcome.undecided.map_or(0, |rows| rows.count),
            false_rows: outcome.violated_rows,
            violation_count: outcome.violation_count,
            violations: outcome.violations.iter().map(stretch).collect(),
            worst: outcome.ceiling.map(|margin| (margin.value, margin.time)),
            tested: outcome.tested,
            triggers: outcome.triggers,
            headroom: outcome.headroom.map(|margin| margin.value + 0.0),
            response_max: (outcome.response.as_ref())
                .and_then(|response| Some(Time::from_nanos(response.max?).as_secs_f64())),
            pending_count: outcome.pending_count,
            pending: Vec::from_iter(outcome.pending.iter().map(|it| [it.start, it.end])),
            warnings: outcome.coded_warnings.iter().map(worded).collect(),
            error: outcome.error.as_ref().map(worded),
        }
    }
}

/// One log, or one group in it.
#[derive(IntoPyObject)]
pub struct LogFindings {
    group: Option<String>,
    error: Option<String>,
    denied: bool,
    warnings: Vec<String>,
    properties: Vec<PropertyFindings>,
    /// How often a signal was older than `max_age`, and when first.
    stale: (u64, Option<i64>),
}

impl From<&LogOutcome> for LogFindings {
    fn from(outcome: &LogOutcome) -> Self {
        let found = outcome.findings.as_ref().ok();
        let properties = found.iter().flat_map(|found| &found.properties);
        Self {
            group: outcome.group.clone(),
            error: outcome.error.as_ref().map(worded),
            denied: outcome.denied,
            warnings: outcome.coded_warnings.iter().map(worded).collect(),
            properties: properties.map(PropertyFindings::from).collect(),
            stale: found.map_or((0, None), |found| {
                let first = found.stale.iter().map(|stale| stale.from).min();
                (found.stale_count, first)
            }),
        }
    }
}

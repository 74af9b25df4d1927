//! What checking found.

use std::process::ExitCode;

use crate::report::PropertyCharts;
use mstlo_logs::TimeStyle;

/// How a property, a log or a whole check went. Of several, the greatest counts.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Status {
    Holds,
    Undecided,
    Violated,
    Error,
}

impl Status {
    pub fn exit_code(self) -> ExitCode {
        ExitCode::from(match self {
            Self::Holds => 0,
            Self::Violated => 1,
            Self::Error => 2,
            Self::Undecided => 3,
        })
    }

    pub fn label(self) -> &'static str {
        match self {
            Self::Holds => "PASS",
            Self::Undecided => "UNDECIDED",
            Self::Violated => "FAIL",
            Self::Error => "ERROR",
        }
    }
}

/// Some rows, by their number and the times of the first and last.
#[derive(Clone, Copy)]
pub struct Span {
    pub start: i64,
    pub end: i64,
    pub rows: u64,
}

impl Span {
    pub fn of_row(time: i64) -> Self {
        Self {
            start: time,
            end: time,
            rows: 1,
        }
    }

    /// Adds a later row.
    #[inline]
    pub fn add_row(span: &mut Option<Self>, time: i64) {
        match span {
            Some(span) => (span.end, span.rows) = (time, span.rows + 1),
            None => *span = Some(Self::of_row(time)),
        }
    }
}

/// The robustness at one row.
#[derive(Clone, Copy)]
pub struct Margin {
    pub value: f64,
    pub time: i64,
    pub bound: Bound,
}

/// Near the log's end, a row can be decided before its robustness is.
#[derive(Clone, Copy, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Bound {
    Exact,
    AtMost,
    AtLeast,
}

/// Consecutive rows at which a property is false.
#[derive(Clone, Copy)]
pub struct Violation {
    pub span: Span,
    /// The time of the first input that showed one of the rows to be false.
    pub known_at: i64,
    pub worst: Margin,
}

/// What became of one property on one log.
#[derive(Default)]
pub struct PropertyOutcome {
    pub first_row_only: bool,
    pub decided_rows: u64,
    pub violated_rows: u64,
    pub violation_count: u64,
    /// The first few and the worst, in time order.
    pub violations: Vec<Violation>,
    /// Of the violated rows if there are any, else of the decided ones.
    pub worst: Option<Margin>,
    pub undecided: Option<Span>,
    pub warnings: Vec<String>,
}

impl PropertyOutcome {
    pub fn status(&self) -> Status {
        match (self.violated_rows, self.decided_rows) {
            (1.., _) => Status::Violated,
            (0, 0) => Status::Undecided,
            (0, 1..) => Status::Holds,
        }
    }
}

/// What was found in a log that could be read to its end.
pub struct Findings {
    pub rows: Span,
    pub style: TimeStyle,
    pub time_column: Option<String>,
    /// In the spec's order.
    pub properties: Vec<PropertyOutcome>,
    /// For each property, if a report is wanted.
    pub charts: Vec<PropertyCharts>,
}

/// What became of one log.
pub struct LogOutcome {
    pub name: String,
    pub warnings: Vec<String>,
    pub findings: Result<Findings, String>,
}

impl LogOutcome {
    /// Each property's status, or one error.
    pub fn statuses(&self) -> Vec<Status> {
        match &self.findings {
            Ok(findings) => findings
                .properties
                .iter()
                .map(PropertyOutcome::status)
                .collect(),
            Err(_) => vec![Status::Error],
        }
    }
}

/// The status of some logs together.
pub fn overall(logs: &[LogOutcome]) -> Status {
    logs.iter()
        .flat_map(LogOutcome::statuses)
        .max()
        .unwrap_or(Status::Error)
}

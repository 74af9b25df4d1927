//! What checking found.

use std::ops::Range;

use mstlo_logs::{Stale, TimeStyle, Warning};

/// How a property, a log or a whole check went. Of several, the greatest counts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    /// Some row is decided, and nothing is violated or pending.
    Holds,
    /// Nothing is violated, but no row is decided or an instant is pending.
    #[default]
    Undecided,
    /// It is false at some instant.
    Violated,
    /// It could not be checked, or has a warning that is denied.
    Error,
}

impl Status {
    /// The command's exit status.
    pub fn exit_code(self) -> u8 {
        match self {
            Self::Holds => 0,
            Self::Violated => 1,
            Self::Error => 2,
            Self::Undecided => 3,
        }
    }

    /// Its name in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::Holds => "holds",
            Self::Undecided => "undecided",
            Self::Violated => "violated",
            Self::Error => "error",
        }
    }

    pub(crate) fn label(self) -> &'static str {
        match self {
            Self::Holds => "PASS",
            Self::Undecided => "UNDECIDED",
            Self::Violated => "FAIL",
            Self::Error => "ERROR",
        }
    }
}

/// Some rows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Rows {
    /// The time of the first.
    pub start: i64,
    /// The time of the last.
    pub end: i64,
    /// How many there are.
    pub count: u64,
}

impl Rows {
    /// The rows at `times`, if there are any.
    #[inline]
    pub(crate) fn at(times: &[i64]) -> Option<Self> {
        Some(Self {
            start: *times.first()?,
            end: *times.last()?,
            count: times.len() as u64,
        })
    }

    /// Adds later rows.
    #[inline]
    pub(crate) fn extend(rows: &mut Option<Self>, later: Option<Self>) {
        match (rows.as_mut(), later) {
            (Some(rows), Some(later)) => {
                (rows.end, rows.count) = (later.end, rows.count + later.count);
            }
            (Some(_), None) => {}
            (None, _) => *rows = later,
        }
    }
}

/// The robustness at one instant.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Margin {
    /// The robustness, or a bound on it.
    pub value: f64,
    /// The instant.
    pub time: i64,
    /// Which of the two `value` is.
    pub bound: Bound,
    /// The instant that sets it, even if that is a shifted row's or inside the window of a `G`.
    pub(crate) instant: i64,
}

/// Near the log's end, an instant can be decided before its robustness is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Bound {
    /// The margin is final.
    Exact,
    /// It may yet fall.
    AtMost,
    /// It may yet rise.
    AtLeast,
}

/// A maximal stretch of instants at which a formula is false.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Violation {
    /// The rows in it. If there are none, their `start` and `end` are `from`.
    pub rows: Rows,
    /// Its first instant.
    pub from: i64,
    /// The instant after its last. With a period, that is one period after its last row.
    pub until: i64,
    /// The time of the first input that showed one of its instants to be false.
    pub known_at: i64,
    /// Its lowest margin, at the first instant that has it.
    pub worst: Margin,
}

/// At most `max` of some violations, with the worst among them.
pub(crate) fn listed(violations: &[Violation], max: usize) -> Vec<Violation> {
    let mut listed = violations[..max.min(violations.len())].to_vec();
    let lower = |a: &Violation, b: &Violation| b.worst.value < a.worst.value;
    let all = violations.iter().enumerate();
    let worst = all.reduce(|a, b| if lower(a.1, b.1) { b } else { a });
    if let Some(((index, worst), last)) = worst.zip(listed.last_mut())
        && index >= max
    {
        *last = *worst;
    }
    listed
}

/// What became of one property on one log.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct PropertyOutcome {
    /// The property's name.
    pub name: String,
    /// Whether it holds.
    pub status: Status,
    /// It was judged at the first row alone.
    pub first_row_only: bool,
    /// The rows at which it is known to be true or false.
    pub decided_rows: u64,
    /// The rows at which it is false.
    pub violated_rows: u64,
    /// How many violations it has, listed or not.
    pub violation_count: u64,
    /// The first few violations and the worst, in time order.
    pub violations: Vec<Violation>,
    /// How many causes it has, listed or not.
    pub cause_count: u64,
    /// For a `G p` at the first row, the violations of `p` in its window, listed likewise.
    pub causes: Vec<Violation>,
    /// The lowest margin: of the violations if there are any, else of the decided instants.
    pub worst: Option<Margin>,
    /// For a `G p` at the first row, the instant at which `p` is lowest.
    pub set_at: Option<i64>,
    /// It is a `G p` that is undecided, though `p` holds wherever it is decided, which is somewhere.
    pub holds_so_far: bool,
    /// The least upper bound on the margin of a decided instant.
    pub ceiling: Option<Margin>,
    /// The rows whose verdict depends on what comes after the log's end.
    pub undecided: Option<Rows>,
    /// The first few stretches of such instants.
    pub undecided_spans: Vec<Range<i64>>,
    /// What was not tested.
    pub warnings: Vec<String>,
    /// The same, each with its code.
    pub coded_warnings: Vec<Warning>,
    /// Remarks that are no warnings.
    pub notes: Vec<Warning>,
    /// Its first judged instant, from which the signals that it reads have a value.
    pub from: Option<i64>,
    /// The signals that never had a value, if that kept it from starting.
    pub lacking: Vec<String>,
    /// The first few stretches that wait on an operator without a bound, and that truncation
    /// would make false. For a `G p` at the first row, those of `p`.
    pub pending: Vec<Range<i64>>,
    /// How many pending stretches it has, listed or not.
    pub pending_count: u64,
    /// It has a decided instant or an outermost `G`, and no part of it went untested.
    pub tested: bool,
    /// Why its status is [`Status::Error`]: it is undefined at a row, though others may not be.
    pub error: Option<Warning>,
    /// If it is an implication, or `G` of one: the stretches in which the left side holds, of those
    /// that have a decided instant.
    pub triggers: Option<u64>,
    /// The first instants of the first few.
    pub trigger_starts: Vec<i64>,
    /// As `worst`, with each comparison on the left of a `->` counted as infinite.
    pub headroom: Option<Margin>,
    /// As `set_at`, for the headroom.
    pub headroom_set_at: Option<i64>,
    /// If that implication is `p -> F[a, b] q`, how soon its triggers were answered.
    pub response: Option<Response>,
}

/// For `p -> F[a, b] q`, the times from the start of each trigger to the first instant, at least
/// `a` later, at which `q` holds, even past the deadline.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Response {
    /// How many triggers were answered.
    pub count: u64,
    /// How many were not.
    pub unanswered: u64,
    /// The shortest time.
    pub min: Option<i64>,
    /// The middle time, or the mean of the two. Of more than 65,536 different times, it is right to
    /// a thousandth.
    pub median: Option<i64>,
    /// The longest time.
    pub max: Option<i64>,
    /// The `b` of the window, if it has one.
    pub deadline: Option<i64>,
    /// The first 1,000 times; without [`keep_rows`](crate::Options::keep_rows), no more than the
    /// violations that are listed.
    pub times: Vec<i64>,
}

/// The values of a `measure` on one log.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Measure {
    /// The measure's name.
    pub name: String,
    /// How many values it has.
    pub count: u64,
    /// The least.
    pub min: Option<f64>,
    /// Their mean.
    pub mean: Option<f64>,
    /// The greatest.
    pub max: Option<f64>,
    /// The first 1,000, each after its time.
    pub values: Vec<(i64, f64)>,
}

impl PropertyOutcome {
    pub(crate) fn warn(&mut self, warning: Warning) {
        self.warnings.push(warning.to_string());
        self.coded_warnings.push(warning);
    }
}

/// What was found in a log that could be read to its end.
#[derive(Clone)]
#[non_exhaustive]
pub struct Findings {
    /// Its rows.
    pub rows: Rows,
    /// How it writes times.
    pub style: TimeStyle,
    /// Where the times came from; `None` is the period.
    pub time_column: Option<String>,
    /// Each signal, and the column that it was read from.
    pub columns: Vec<(String, String)>,
    /// The first few stretches in which a signal was older than its greatest age.
    pub stale: Vec<Stale>,
    /// How many of those there are, listed or not.
    pub stale_count: u64,
    /// In the spec's order.
    pub properties: Vec<PropertyOutcome>,
    /// In the spec's order.
    pub measures: Vec<Measure>,
    pub(crate) usual_gap: Option<i64>,
}

/// What became of one log, or of one group in it.
#[derive(Clone)]
#[non_exhaustive]
pub struct LogOutcome {
    /// The log's name.
    pub name: String,
    /// The value of the column that the log is grouped by.
    pub group: Option<String>,
    /// What reading it guessed or skipped.
    pub warnings: Vec<String>,
    /// The same, each with its code.
    pub coded_warnings: Vec<Warning>,
    /// Remarks that are no warnings.
    pub notes: Vec<Warning>,
    /// What was found, or why it could not be checked.
    pub findings: Result<Findings, String>,
    /// Why it could not be checked, with a code.
    pub error: Option<Warning>,
    /// It has a warning, and warnings are denied.
    pub denied: bool,
}

impl LogOutcome {
    /// The greatest status of its parts.
    pub fn status(&self) -> Status {
        let denied = self.denied.then_some(Status::Error);
        self.statuses().chain(denied).max().unwrap_or_default()
    }

    /// Each property's status and a violation for stale signals, or else one error.
    pub(crate) fn statuses(&self) -> impl Iterator<Item = Status> {
        let other = match &self.findings {
            Ok(findings) => (findings.stale_count > 0).then_some(Status::Violated),
            Err(_) => Some(Status::Error),
        };
        self.properties().iter().map(|p| p.status).chain(other)
    }

    pub(crate) fn properties(&self) -> &[PropertyOutcome] {
        self.findings
            .as_ref()
            .map_or(&[], |found| &found.properties)
    }
}

/// The status of some logs together.
pub(crate) fn overall(logs: &[LogOutcome]) -> Status {
    let statuses = logs.iter().map(LogOutcome::status);
    statuses.max().unwrap_or(Status::Error)
}

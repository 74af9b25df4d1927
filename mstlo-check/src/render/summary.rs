//! Each property over all the logs of a check.

use mstlo_logs::text::{count, printable, rounded};

use super::prose;
use crate::outcome::{LogOutcome, Status};
use crate::spec::Spec;

/// Enough to compare two runs at a glance.
const HEADROOM_DIGITS: usize = 4;

/// A pass is a near miss below this part of its property's usual headroom.
pub const NEAR: f64 = 0.15;

/// One property over all logs.
pub struct PropertySummary<'a> {
    pub name: &'a str,
    /// How many logs violate it.
    pub violated: u64,
    pub undecided: u64,
    pub holds: u64,
    /// How many of `holds` tested nothing.
    pub untested: u64,
    /// In how many logs it is undefined at a row.
    pub errors: u64,
    /// `None` if it has no implication.
    pub triggers: Option<u64>,
    /// The log with the least headroom, and that headroom.
    pub closest: Option<(&'a LogOutcome, f64)>,
    /// The median of its finite headrooms above zero.
    pub usual_headroom: Option<f64>,
}

/// What all the logs together say of a property.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Standing {
    Is(Status),
    /// It holds in each, and none tested it.
    Untested,
}

impl Standing {
    pub fn label(self) -> &'static str {
        match self {
            Self::Is(status) => status.label(),
            Self::Untested => "NOT TESTED",
        }
    }
}

pub fn summaries<'a>(spec: &'a Spec, logs: &'a [LogOutcome]) -> Vec<PropertySummary<'a>> {
    Vec::from_iter(spec.properties().enumerate().map(|(index, name)| {
        let all = || (logs.iter()).filter_map(|log| Some((log, log.properties().get(index)?)));
        let number = |status| all().filter(|it| it.1.status == status).count() as u64;
        let headrooms = all().filter_map(|(log, it)| Some((log, it.headroom?.value)));
        let positive = headrooms.clone().map(|it| it.1);
        let mut positive = Vec::from_iter(positive.filter(|&it| it.is_finite() && it > 0.0));
        positive.sort_by(f64::total_cmp);
        PropertySummary {
            usual_headroom: positive.get(positive.len() / 2).copied(),
            name,
            violated: number(Status::Violated),
            undecided: number(Status::Undecided),
            holds: number(Status::Holds),
            untested: all().filter(|it| prose::is_untested_pass(it.1)).count() as u64,
            errors: number(Status::Error),
            triggers: all().filter_map(|it| it.1.triggers).reduce(|a, b| a + b),
            closest: headrooms.min_by(|a, b| a.1.total_cmp(&b.1)),
        }
    }))
}

/// A headroom in few digits. An infinite one says nothing of how close a property came.
pub fn short_headroom(value: f64) -> Option<String> {
    (value.is_finite()).then(|| rounded(value, HEADROOM_DIGITS).to_string())
}

impl PropertySummary<'_> {
    /// The names of the [`cells`](Self::cells).
    pub const COLUMNS: [&'static str; 8] = [
        "property",
        "result",
        "violated",
        "undecided",
        "holds",
        "not tested",
        "triggers",
        "least headroom",
    ];

    pub fn standing(&self) -> Standing {
        match self {
            Self { errors: 1.., .. } => Standing::Is(Status::Error),
            Self { violated: 1.., .. } => Standing::Is(Status::Violated),
            Self { undecided: 1.., .. } | Self { holds: 0, .. } => Standing::Is(Status::Undecided),
            _ if self.untested == self.holds => Standing::Untested,
            _ => Standing::Is(Status::Holds),
        }
    }

    /// Whether no log violates it, but one comes far closer than is usual.
    pub fn is_near_miss(&self) -> bool {
        let pair = self.closest.zip(self.usual_headroom);
        self.violated == 0 && pair.is_some_and(|((_, least), usual)| least < NEAR * usual)
    }

    /// The least headroom and its log, with the usual one if that makes it a near miss.
    pub fn least_headroom(&self) -> Option<String> {
        let (log, least) = self.closest?;
        let mut text = format!("{} in {}", short_headroom(least)?, prose::title(log));
        if let Some(usual) = self.usual_headroom.filter(|_| self.is_near_miss()) {
            text += &format!(", a near miss (usually {})", short_headroom(usual)?);
        }
        Some(text)
    }

    /// Its line of a table.
    pub fn cells(&self) -> [String; 8] {
        [
            printable(self.name).into(),
            self.standing().label().into(),
            self.violated.to_string(),
            self.undecided.to_string(),
            self.holds.to_string(),
            self.untested.to_string(),
            self.triggers.map(|it| it.to_string()).unwrap_or_default(),
            self.least_headroom().unwrap_or_default(),
        ]
    }
}

/// How many logs, or groups, there are.
pub fn size(logs: &[LogOutcome]) -> String {
    let has_groups = logs.iter().any(|log| log.group.is_some());
    count(logs.len() as u64, if has_groups { "group" } else { "log" })
}

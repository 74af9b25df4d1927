//! What is true of a whole check, and not of one log.

use mstlo_logs::text::list;

use super::baseline::Comparison;
use crate::outcome::{self, LogOutcome, Status};
use crate::spec::Spec;

pub const STOPPED: &str = "stopped by a signal: these are the results of the rows so far";

/// What every form of the results is written from.
pub struct Overall<'a> {
    pub spec: &'a Spec,
    pub logs: &'a [LogOutcome],
    /// The input was cut short by a signal.
    pub was_stopped: bool,
    pub requires_tested: bool,
    pub comparison: Option<&'a Comparison>,
}

impl Overall<'_> {
    /// The status of the logs, whatever a baseline has.
    pub fn own_status(&self) -> Status {
        self.unless_untested(outcome::overall(self.logs))
    }

    pub fn status(&self) -> Status {
        match self.comparison {
            Some(comparison) => self.unless_untested(comparison.status(self.logs)),
            None => self.own_status(),
        }
    }

    fn unless_untested(&self, status: Status) -> Status {
        self.missing_tests()
            .map_or(status, |_| status.max(Status::Undecided))
    }

    /// What must be read beside the verdicts, a line each. Options are marked.
    pub fn caveats(&self) -> impl Iterator<Item = String> {
        let label = Status::Undecided.label();
        let missing = self.missing_tests().into_iter();
        let missing = missing.map(move |text| format!("{label} ⟦require-tested⟧: {text}"));
        missing.chain(self.was_stopped.then(|| STOPPED.into()))
    }

    /// Names the properties that no log tested, if each must be.
    pub fn missing_tests(&self) -> Option<String> {
        let is_tested = |index: usize| {
            let mut outcomes = self.logs.iter().flat_map(|log| log.properties().get(index));
            outcomes.any(|outcome| outcome.tested || outcome.status == Status::Violated)
        };
        let names = self.spec.properties().enumerate();
        let untested = names.filter(|&(index, _)| self.requires_tested && !is_tested(index));
        let names = Vec::from_iter(untested.map(|(_, name)| name));
        (!names.is_empty()).then(|| format!("no log tested {}", list(names)))
    }
}

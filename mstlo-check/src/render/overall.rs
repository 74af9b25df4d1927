//! What is true of a whole check, and not of one log.

use crate::outcome::{self, LogOutcome, Status};
use crate::spec::Spec;

/// What every form of the results is written from.
pub struct Overall<'a> {
    pub spec: &'a Spec,
    pub logs: &'a [LogOutcome],
    /// The input was cut short by a signal.
    pub was_stopped: bool,
    pub requires_tested: bool,
}

impl Overall<'_> {
    pub fn status(&self) -> Status {
        let untested = (!self.missing_tests().is_empty()).then_some(Status::Undecided);
        outcome::overall(self.logs).max(untested.unwrap_or(Status::Holds))
    }

    /// The properties that no log tested, if each must be.
    pub fn missing_tests(&self) -> Vec<&str> {
        let is_tested = |index: usize| {
            let mut outcomes = self.logs.iter().flat_map(|log| log.properties().get(index));
            outcomes.any(|outcome| outcome.tested || outcome.status == Status::Violated)
        };
        let names = self.spec.properties().enumerate();
        let untested = names.filter(|&(index, _)| self.requires_tested && !is_tested(index));
        untested.map(|(_, name)| name).collect()
    }
}

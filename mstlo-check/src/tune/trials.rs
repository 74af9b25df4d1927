//! Checks runs at the values that a search asks for, on every core.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use anyhow::{Context, Result, ensure};
use mstlo_logs::Input;
use mstlo_logs::text::{Exact, quoted};

use super::kept::KeptLog;
use crate::check::Check;
use crate::feed::run_name;
use crate::options::{Cancelled, coded_error};
use crate::outcome::{LogOutcome, Status};
use crate::parallel::in_parallel;
use crate::render::{messages, prose};

/// One log, or the logs of a merged run.
pub struct Run {
    name: String,
    /// The indices of its inputs.
    inputs: Vec<usize>,
    kept: Option<KeptLog>,
}

/// A run by its index, and a value to check it at.
pub type Trial = (usize, f64);

/// What a run violates at a value.
pub struct Violation {
    pub run: usize,
    pub value: f64,
    pub log: String,
    pub group: Option<String>,
    pub property: String,
}

pub struct Trials<'a> {
    /// What is tuned.
    pub name: &'a str,
    pub check_at: &'a dyn Fn(f64) -> Result<Check>,
    pub reopen: &'a dyn Fn(usize) -> Result<Input>,
    pub cancelled: &'a dyn Fn() -> bool,
    pub runs: Vec<Run>,
}

impl Trials<'_> {
    /// Makes the runs, as a check at `value` reads their `width` signals, and keeps up to `memory`
    /// bytes of them.
    pub fn read(
        &mut self,
        value: f64,
        inputs: Vec<Input>,
        merges: bool,
        width: usize,
        memory: usize,
    ) -> Result<()> {
        let (check, room) = ((self.check_at)(value)?, AtomicUsize::new(memory));
        let inputs = inputs.into_iter().enumerate();
        let runs: Vec<(Vec<usize>, Vec<Input>)> = match merges {
            true => vec![inputs.unzip()],
            false => inputs.map(|(index, it)| (vec![index], vec![it])).collect(),
        };
        let runs = in_parallel(runs, self.cancelled, |(inputs, parts), stop| {
            let name = run_name(&parts);
            let kept = KeptLog::read(check.open(parts), width, &room, stop)
                .with_context(|| name.clone())?;
            Ok(Run { name, inputs, kept })
        })?;
        self.runs = runs.into_iter().collect::<Result<_>>()?;
        Ok(())
    }

    /// What the first of `trials` to violate anything violates.
    pub fn first_violation(&self, trials: &[Trial]) -> Result<Option<Violation>> {
        let is_violated = |logs: &[LogOutcome]| logs.iter().any(|log| violated(log).is_some());
        let checked = self.check(trials, is_violated)?;
        for (logs, &(run, value)) in checked.iter().zip(trials) {
            if let Some((log, property)) = logs.iter().find_map(|log| Some((log, violated(log)?))) {
                return Ok(Some(Violation {
                    run,
                    value,
                    property: property.into(),
                    log: log.name.clone(),
                    group: log.group.clone(),
                }));
            }
        }
        Ok(None)
    }

    /// All that `trials` find.
    pub fn outcomes(&self, trials: &[Trial]) -> Result<Vec<LogOutcome>> {
        Ok(self.check(trials, |_| false)?.concat())
    }

    /// What each of `trials` finds, through the first that `is_last`. An error in one of those is
    /// the tuning's, so the result does not depend on how many threads there are.
    fn check(
        &self,
        trials: &[Trial],
        is_last: fn(&[LogOutcome]) -> bool,
    ) -> Result<Vec<Vec<LogOutcome>>> {
        ensure!(!(self.cancelled)(), Cancelled);
        let at = |value| format!("with {} at {}", quoted(self.name), Exact(value));
        let mut jobs = Vec::new();
        for alike in trials.chunk_by(|one, other| one.1 == other.1) {
            let value = alike[0].1;
            let check = Arc::new((self.check_at)(value).with_context(|| at(value))?);
            for run in alike.iter().map(|&(run, _)| &self.runs[run]) {
                let reopened = run.inputs.iter().filter(|_| run.kept.is_none());
                let inputs: Vec<_> = reopened
                    .map(|&it| (self.reopen)(it))
                    .collect::<Result<_>>()?;
                jobs.push((jobs.len(), check.clone(), run, inputs));
            }
        }
        let last = AtomicUsize::new(usize::MAX);
        let mut checked = in_parallel(jobs, self.cancelled, |(index, check, run, inputs), _| {
            if index > last.load(Ordering::Relaxed) {
                return Vec::new();
            }
            let feed = (run.kept.as_ref()).map_or_else(|| check.open(inputs), KeptLog::feed);
            let logs = check.opened(&run.name, feed).logs().to_vec();
            if is_last(&logs) {
                last.fetch_min(index, Ordering::Relaxed);
            }
            logs
        })?;
        checked.truncate(last.into_inner().saturating_add(1));
        for (logs, &(_, value)) in checked.iter().zip(trials) {
            for log in logs {
                if let Some(error) = messages::errors(log).first() {
                    let text = format!("{}: {}: {}", at(value), prose::title(log), error.marked());
                    return Err(coded_error(error.code(), text));
                }
            }
        }
        Ok(checked)
    }
}

/// The name of the first thing that a log violates.
fn violated(log: &LogOutcome) -> Option<&str> {
    let property = (log.properties().iter()).find(|it| it.status == Status::Violated);
    let is_stale = log.findings.as_ref().is_ok_and(|it| it.stale_count > 0);
    (property.map(|it| &*it.name)).or(is_stale.then_some(prose::MAX_AGE))
}

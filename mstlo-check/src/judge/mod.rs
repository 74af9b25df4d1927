//! Judges the properties of a spec on one trace, each as if it were the only one.

mod codes;
mod cohort;
mod ledger;
mod past;
mod probes;
mod question;
mod screen;
#[cfg(test)]
mod tests;
mod vacuity;

use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};

use anyhow::Result;
use mstlo_logs::{Batch, Warning};

pub use self::codes::CODES;
use self::cohort::{CohortJudge, CohortPlan};
use crate::feed::{Cohort, Cohorts};
use crate::options::Options;
use crate::outcome::PropertyOutcome;
use crate::report::{Archive, Recording, Recordings};
use crate::spec::Spec;
use crate::sweep::Pace;

/// How many cohorts' plans are kept for later traces, beyond one for each property.
const MAX_SPARE_PLANS: usize = 256;

/// All that can be worked out before a trace is read.
pub struct JudgePlan {
    spec: Arc<Spec>,
    pace: Pace,
    /// None of them has started.
    cohorts: Cohorts,
    /// By the cohort's properties.
    plans: Mutex<HashMap<Vec<usize>, CohortPlan>>,
}

impl JudgePlan {
    /// It fails if the spec's windows pass its state limit.
    pub fn new(spec: &Arc<Spec>, options: &Options, pace: Pace) -> Result<Self> {
        let plan = Self {
            spec: spec.clone(),
            pace,
            cohorts: Cohorts::for_check(spec),
            plans: Mutex::default(),
        };
        for cohort in plan.cohorts.of_complete_rows() {
            plan.of(&cohort, options)?;
        }
        Ok(plan)
    }

    fn of(&self, cohort: &Cohort, options: &Options) -> Result<CohortPlan> {
        let mut plans = self.plans.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(plan) = plans.get(&cohort.properties) {
            return Ok(plan.clone());
        }
        let plan = CohortPlan::new(&cohort.spec, options, self.pace, 0)?;
        if plans.len() < self.spec.dag.properties.len() + MAX_SPARE_PLANS {
            plans.insert(cohort.properties.clone(), plan.clone());
        }
        Ok(plan)
    }
}

/// The judging of one trace.
pub struct Judge<'a> {
    plan: &'a JudgePlan,
    options: &'a Options,
    max_listed: usize,
    archive: Option<&'a Archive>,
    cohorts: Cohorts,
    /// For each cohort that has started.
    judges: Vec<(Cohort, CohortJudge<'a>)>,
}

/// What became of a trace.
pub struct Judged {
    /// In the spec's order.
    pub properties: Vec<PropertyOutcome>,
    /// The rows of each cohort, if they were kept.
    pub recordings: Recordings,
}

impl<'a> Judge<'a> {
    /// With an `archive`, the rows are kept there.
    pub fn new(
        plan: &'a JudgePlan,
        options: &'a Options,
        max_listed: usize,
        archive: Option<&'a Archive>,
    ) -> Self {
        Self {
            plan,
            options,
            max_listed,
            archive,
            cohorts: plan.cohorts.clone(),
            judges: Vec::new(),
        }
    }

    /// Takes a batch. It fails once every property has refused a row.
    pub fn add(&mut self, batch: &Batch) -> Result<()> {
        self.cohorts.split(batch, |index, cohort, rows| {
            if index == self.judges.len() {
                let plan = self.plan.of(cohort, self.options)?;
                let recording = self.archive.map(Recording::new);
                let judge =
                    CohortJudge::new(cohort, plan, self.options, self.max_listed, recording, rows)?;
                self.judges.push((cohort.clone(), judge));
            }
            self.judges[index].1.add(rows);
            Ok(())
        })?;
        self.ensure_some_go_on(self.cohorts.have_all_started())
    }

    /// Holds the last row through `time`.
    pub fn advance(&mut self, time: i64) -> Result<()> {
        self.judges.iter_mut().for_each(|(_, it)| it.advance(time));
        self.ensure_some_go_on(self.cohorts.have_all_started())
    }

    /// Fails with the earliest refusal, if no more can start and all that did have refused a row.
    fn ensure_some_go_on(&self, no_more_start: bool) -> Result<()> {
        let judges = || self.judges.iter().map(|(_, judge)| judge);
        let refusals = judges().flat_map(CohortJudge::refusals);
        match no_more_start && judges().all(CohortJudge::is_over) {
            true => (refusals.min_by_key(|it| it.0)).map_or(Ok(()), |it| Err(it.1.clone().into())),
            false => Ok(()),
        }
    }

    /// The time of the row at which the first property started, if one has.
    pub fn start(&self) -> Option<i64> {
        self.judges.first().map(|(_, judge)| judge.start())
    }

    /// The warnings about the whole trace since the last call.
    pub fn warnings(&mut self) -> Vec<Warning> {
        self.cohorts.warnings()
    }

    /// Ends the trace. It fails if that leaves no property with a verdict.
    pub fn finish(mut self) -> Result<Judged> {
        self.cohorts.ensure_started()?;
        let outcomes = Vec::from_iter(self.judges.iter_mut().map(|(_, judge)| judge.finish()));
        self.ensure_some_go_on(true)?;
        let mut properties = vec![PropertyOutcome::default(); self.plan.spec.dag.properties.len()];
        let mut recordings = Vec::new();
        for ((cohort, judge), outcomes) in self.judges.into_iter().zip(outcomes) {
            for (&index, outcome) in cohort.properties.iter().zip(outcomes) {
                properties[index] = outcome;
            }
            recordings.extend(judge.into_recording().map(|rows| (cohort, rows)));
        }
        for (index, lacking, warning) in self.cohorts.unstarted() {
            properties[index].lacking = lacking;
            properties[index].warn(warning);
        }
        for (outcome, name) in properties.iter_mut().zip(self.plan.spec.properties()) {
            outcome.name = name.into();
        }
        Ok(Judged {
            properties,
            recordings,
        })
    }
}

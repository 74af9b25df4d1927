//! Judges the properties of a spec on one trace, each as if it were the only one.

mod cohort;
mod headroom;
mod ledger;
mod measures;
mod past;
mod plan;
mod probes;
mod question;
mod response_times;
mod screen;
#[cfg(test)]
mod tests;
mod triggers;
mod vacuity;

use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};

use anyhow::Result;
use mstlo_logs::{Batch, Warning};

use self::cohort::CohortJudge;
use self::measures::Measuring;
use self::plan::CohortPlan;
pub use self::screen::Screen;
use crate::feed::{Cohort, Cohorts};
use crate::options::Options;
use crate::outcome::{Measure, PropertyOutcome};
use crate::report::{Archive, Recording, Recordings};
use crate::spec::Spec;
use crate::sweep::Pace;

/// How many cohorts' plans are kept for later traces, beyond one for each property.
const MAX_SPARE_PLANS: usize = 256;

/// What was worked out for each cohort, by its properties.
type Plans<T> = Mutex<HashMap<Vec<usize>, T>>;

/// All that can be worked out before a trace is read.
pub struct JudgePlan {
    /// Its properties are followed by any measures.
    pub spec: Arc<Spec>,
    /// How many are properties.
    properties: usize,
    pace: Pace,
    verdicts_only: bool,
    /// Those of the properties and those of the measures. None of them has started.
    cohorts: [Cohorts; 2],
    plans: Plans<CohortPlan>,
    measure_plans: Plans<Measuring>,
}

impl JudgePlan {
    /// It fails if the spec's windows pass its state limit. With `has_measures`, a trace must have
    /// the signals of the spec's measures too.
    pub fn new(
        spec: &Arc<Spec>,
        options: &Options,
        pace: Pace,
        verdicts_only: bool,
        has_measures: bool,
    ) -> Result<Self> {
        let properties = spec.dag.properties.len();
        let with_measures = spec.with_measures.as_ref().filter(|_| has_measures);
        let spec = with_measures.unwrap_or(spec);
        let members = [0..properties, properties..spec.dag.properties.len()];
        let plan = Self {
            spec: spec.clone(),
            properties,
            pace,
            verdicts_only,
            cohorts: members.map(|members| Cohorts::new(spec, members)),
            plans: Mutex::default(),
            measure_plans: Mutex::default(),
        };
        for cohort in plan.cohorts[0].of_complete_rows() {
            plan.of(&cohort, options)?;
        }
        for cohort in plan.cohorts[1].of_complete_rows() {
            plan.of_measures(&cohort)?;
        }
        Ok(plan)
    }

    fn of(&self, cohort: &Cohort, options: &Options) -> Result<CohortPlan> {
        self.remembered(&self.plans, cohort, || {
            CohortPlan::new(&cohort.spec, options, self.pace, self.verdicts_only, 0)
        })
    }

    fn of_measures(&self, cohort: &Cohort) -> Result<Measuring> {
        self.remembered(&self.measure_plans, cohort, || Measuring::new(cohort))
    }

    fn remembered<T: Clone>(
        &self,
        plans: &Plans<T>,
        cohort: &Cohort,
        make: impl FnOnce() -> Result<T>,
    ) -> Result<T> {
        let mut plans = plans.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(plan) = plans.get(&cohort.properties) {
            return Ok(plan.clone());
        }
        let plan = make()?;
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
    /// The group that the trace is of, which its alarms name.
    pub group: Option<String>,
    cohorts: Cohorts,
    /// For each cohort that has started.
    judges: Vec<(Cohort, CohortJudge<'a>)>,
    measure_cohorts: Cohorts,
    /// For each of those that has started, its members too.
    measurings: Vec<(Vec<usize>, Measuring)>,
}

/// What became of a trace.
pub struct Judged {
    /// In the spec's order.
    pub properties: Vec<PropertyOutcome>,
    pub measures: Vec<Measure>,
    /// Those about the measures.
    pub warnings: Vec<Warning>,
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
            group: None,
            cohorts: plan.cohorts[0].clone(),
            measure_cohorts: plan.cohorts[1].clone(),
            measurings: Vec::new(),
            judges: Vec::new(),
        }
    }

    /// Takes a batch. It fails once every property has refused a row.
    pub fn add(&mut self, batch: &Batch) -> Result<()> {
        self.cohorts.split(batch, |index, cohort, rows| {
            if index == self.judges.len() {
                let plan = self.plan.of(cohort, self.options)?;
                let recording = self.archive.map(Recording::new);
                let (max_listed, group) = (self.max_listed, self.group.clone());
                let judge = CohortJudge::new(
                    cohort,
                    plan,
                    self.options,
                    max_listed,
                    recording,
                    rows,
                    group,
                )?;
                self.judges.push((cohort.clone(), judge));
            }
            self.judges[index].1.add(rows);
            Ok(())
        })?;
        self.measure_cohorts.split(batch, |index, cohort, rows| {
            if index == self.measurings.len() {
                let mut measuring = self.plan.of_measures(cohort)?;
                measuring.start(&cohort.first_ages);
                self.measurings.push((cohort.properties.clone(), measuring));
            }
            self.measurings[index].1.add(rows);
            Ok(())
        })?;
        self.ensure_some_go_on(self.cohorts.have_all_started())
    }

    /// Holds the last row through `time`.
    pub fn advance(&mut self, time: i64) -> Result<()> {
        self.judges.iter_mut().for_each(|(_, it)| it.advance(time));
        (self.measurings.iter_mut()).for_each(|(_, it)| it.advance(time));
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
        let mut properties = vec![PropertyOutcome::default(); self.plan.properties];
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
        let mut measures =
            vec![Measure::default(); self.plan.spec.properties().len() - properties.len()];
        let mut warnings = Vec::new();
        for (members, measuring) in self.measurings {
            for (index, (measure, warning)) in members.into_iter().zip(measuring.finish()) {
                measures[index - properties.len()] = measure;
                warnings.extend(warning);
            }
        }
        let names = properties.iter_mut().map(|it| &mut it.name);
        let names = names.chain(measures.iter_mut().map(|it| &mut it.name));
        names
            .zip(self.plan.spec.properties())
            .for_each(|(name, given)| *name = given.into());
        Ok(Judged {
            properties,
            measures,
            warnings,
            recordings,
        })
    }
}

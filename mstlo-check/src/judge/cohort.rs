//! Judges properties that have the same rows.

use std::ops::Range;
use std::sync::Arc;

use anyhow::Result;
use mstlo_logs::{Batch, Error, TimeStyle, Warning};
use mstlo_spec::dag::Node;

use super::ledger::{Ending, Ledger};
use super::past::Past;
use super::plan::CohortPlan;
use super::question::Scope;
use super::vacuity::{Vacuity, empty_window};
use crate::engines::{mistimed, refusal};
use crate::feed::{Cohort, in_group};
use crate::options::Options;
use crate::outcome::{PropertyOutcome, Status};
use crate::render::prose;
use crate::report::Recording;
use crate::shifts;
use crate::spec::Spec;
use crate::sweep::{Pace, Piece, Points, Sink, Sweep};

/// How far a live log is judged behind its clock, if values move between rows. The last instant of
/// a log is a moment, so none may be passed while the log can still end there.
const LAG_NANOS: i64 = 1_000_000;

/// The judging of one cohort on one trace.
pub struct CohortJudge<'a> {
    plan: CohortPlan,
    /// `None` once every property has refused a row, or the trace has ended.
    sweep: Option<Sweep>,
    accounts: Accounts<'a>,
    vacuity: Vacuity,
    recording: Option<Recording>,
    /// The stated time of the first row, and the end of its tick.
    first_row: Range<i64>,
    /// How far that row lies before its stated time.
    lead: i64,
    last_row: Option<i64>,
    /// The time through which the trace is known.
    pub(super) frontier: i64,
}

/// What is found about each property.
struct Accounts<'a> {
    spec: Arc<Spec>,
    options: &'a Options,
    style: TimeStyle,
    group: Option<String>,
    /// For each formula of the plan.
    ledgers: Vec<Ledger>,
    /// For each property, the time of the first row that it refused, and why.
    refusals: Vec<Option<(i64, Error)>>,
}

impl Sink for Accounts<'_> {
    #[inline]
    fn take(&mut self, formula: usize, piece: &Piece) {
        self.ledgers[formula].take(piece);
    }

    #[inline]
    fn needs_known_at(&self, formula: usize, piece: &Piece, may_go_on: bool) -> bool {
        self.ledgers[formula].needs_known_at(piece, may_go_on)
    }

    fn lose_margins(&mut self, formula: usize) {
        self.ledgers[formula].has_coarse_margins = true;
    }

    fn lists_more(&self, formula: usize) -> bool {
        self.ledgers[formula].lists_more()
    }

    fn alarm(&mut self, formula: usize, from: i64, now: i64) {
        let is_judged =
            (self.refusals.get(formula)).is_some_and(|it| it.as_ref().is_none_or(|it| now < it.0));
        if let Some(on_alarm) = self.options.on_alarm.as_ref().filter(|_| is_judged) {
            let name = &self.spec.dag.properties[formula].name;
            let alarm = prose::alarm(name, from, now, self.style);
            on_alarm(in_group(alarm, self.group.as_deref()));
        }
    }
}

impl Accounts<'_> {
    /// Notes that some properties refuse the row at `time`, unless they refused an earlier one.
    fn refuse(&mut self, properties: Range<usize>, time: i64, error: anyhow::Error) {
        let error = Error::of(error);
        for refusal in &mut self.refusals[properties] {
            if refusal.as_ref().is_none_or(|it| time < it.0) {
                *refusal = Some((time, error.clone()));
            }
        }
    }
}

impl<'a> CohortJudge<'a> {
    /// A judge of the trace whose rows start with those of `first`, which it is still to be given.
    /// Its alarms name the `group`.
    pub fn new(
        cohort: &Cohort,
        mut plan: CohortPlan,
        options: &'a Options,
        max_listed: usize,
        recording: Option<Recording>,
        first: &Batch,
        group: Option<String>,
    ) -> Result<Self> {
        let (spec, lead) = (cohort.spec.clone(), shifts::lead(first));
        if lead > 0 && plan.scopes.iter().any(|&scope| scope != Scope::Everywhere) {
            let (pace, verdicts_only) = (plan.route.pace, plan.headrooms.is_empty());
            plan = CohortPlan::new(&spec, options, pace, verdicts_only, lead)?;
        }
        (plan.past.iter_mut()).for_each(|past| past.set_first_ages(&cohort.first_ages));
        (plan.triggers.iter_mut()).for_each(|it| it.list(max_listed, options.keep_rows));
        let properties = spec.dag.properties.len();
        let ledger = |(index, &scope): (usize, &Scope)| match index < properties {
            true => Ledger::new(scope, options, max_listed),
            false => Ledger::silent(scope, options),
        };
        let start = first.stated_time(0);
        Ok(Self {
            sweep: Some(Sweep::new(&plan.route)?),
            vacuity: Vacuity::new(&plan.vacuity)?,
            recording,
            first_row: start..start.saturating_add(spec.nanos(1)),
            lead,
            last_row: None,
            frontier: i64::MIN,
            accounts: Accounts {
                spec,
                options,
                style: first.style,
                group,
                ledgers: plan.scopes.iter().enumerate().map(ledger).collect(),
                refusals: vec![None; properties],
            },
            plan,
        })
    }

    /// The time of the first row.
    pub fn start(&self) -> i64 {
        self.first_row.start - self.lead
    }

    /// For each property that refused a row, the row's time and the cause.
    pub fn refusals(&self) -> impl Iterator<Item = &(i64, Error)> {
        self.accounts.refusals.iter().flatten()
    }

    /// Whether every property has refused a row.
    pub fn is_over(&self) -> bool {
        self.accounts.refusals.iter().all(Option::is_some)
    }

    /// Does `work`, unless judging is over. If it fails, every property has refused its row.
    fn attempt(&mut self, work: impl FnOnce(&mut Self) -> Result<()>) {
        if self.sweep.is_some()
            && let Err(error) = work(self)
        {
            let all = 0..self.accounts.refusals.len();
            self.accounts.refuse(all, self.frontier, error);
        }
        if self.is_over() {
            self.sweep = None;
        }
    }

    /// Takes the rows of a batch, if it has any, and holds the last as long as the batch says.
    pub fn add(&mut self, rows: &Batch) {
        // With many properties, what is made of a whole batch would not fit the processor's cache.
        let (most, count) = (self.plan.route.block_rows(), rows.times.len());
        if count <= 2 * most || rows.has_shifted_rows() {
            self.add_part(rows);
        } else {
            let signals = Vec::from_iter(0..self.accounts.spec.dag.signals.len());
            for part in Vec::from_iter(0..count).chunks(count.div_ceil(count / most)) {
                self.add_part(&rows.select(&signals, part));
            }
        }
        rows.through().inspect(|&time| self.advance(time));
    }

    fn add_part(&mut self, rows: &Batch) {
        if let Some(&last) = rows.times.last() {
            self.frontier = last;
            self.attempt(|judge| judge.add_rows(rows));
            self.last_row = Some(last);
        }
    }

    fn add_rows(&mut self, rows: &Batch) -> Result<()> {
        let spec = &self.accounts.spec;
        let fault = mistimed(spec.dag.timing, self.last_row, &rows.times);
        let extended = (self.plan.past.as_mut()).map(|past| past.extend(rows, &spec.params));
        if let Some((time, cause)) = fault {
            let all = 0..self.accounts.refusals.len();
            self.accounts.refuse(all, time, refusal(cause, rows, time));
        }
        self.evaluate(extended.transpose()?.as_ref().unwrap_or(rows), rows)
    }

    /// Evaluates at `values`, which are the `rows` and the moments between them.
    fn evaluate(&mut self, values: &Batch, rows: &Batch) -> Result<()> {
        let Some(sweep) = self.sweep.as_mut().filter(|_| !values.times.is_empty()) else {
            return Ok(());
        };
        if let Some(screen) = self.plan.screen.clone() {
            let refusals = screen.refusals(values, &self.accounts.spec.params);
            if !refusals.is_empty() {
                self.plan.screen = screen.without(&refusals).map(Arc::new);
            }
            for (property, time, cause) in refusals {
                (self.accounts).refuse(property..property + 1, time, refusal(cause, rows, time));
            }
        }
        let through = self.frontier;
        let points = Points {
            values,
            rows,
            through,
        };
        sweep.add_points(points, &mut self.accounts)?;
        self.vacuity.add(points)?;
        if let Some(triggers) = &mut self.plan.triggers {
            triggers.add(points, &self.accounts.ledgers)?;
        }
        let width = self.accounts.spec.flat.signals.len();
        (self.recording.as_mut()).map_or(Ok(()), |recording| recording.add(values, width))
    }

    /// Holds the last row through `time`. Unless the log is live, only the last such time counts,
    /// so that no result depends on where batches end.
    pub fn advance(&mut self, time: i64) {
        if time <= self.frontier || self.accounts.spec.period().is_some() {
            return;
        }
        if self.plan.route.pace == Pace::Live {
            let moves = self.plan.past.as_ref().is_some_and(|past| past.moves);
            self.frontier = time.saturating_sub(if moves { LAG_NANOS } else { 0 });
            if Some(self.frontier) > self.last_row {
                self.attempt(|judge| judge.hold(false));
            }
        }
        self.frontier = time;
    }

    /// Evaluates through the frontier. If the trace `ends` there, that is a moment.
    fn hold(&mut self, ends: bool) -> Result<()> {
        let time = self.frontier;
        if let Some(past) = &mut self.plan.past {
            let moments = past.hold(time, ends, &self.accounts.spec.params);
            self.evaluate(&moments, &Batch::default())?;
        }
        (self.recording.iter_mut()).for_each(|it| it.hold_through(time));
        self.vacuity.advance(time)?;
        (self.sweep.as_mut()).map_or(Ok(()), |sweep| sweep.advance(time, &mut self.accounts))
    }

    /// Ends the trace, and gives each property's outcome but for its name.
    pub fn finish(&mut self) -> Vec<PropertyOutcome> {
        self.attempt(|judge| {
            judge.hold(true)?;
            judge.vacuity.finish()?;
            (judge.sweep.take()).map_or(Ok(()), |sweep| sweep.finish(&mut judge.accounts))
        });
        let undefined = self.plan.past.as_mut().and_then(Past::undefined);
        let mut outcomes =
            Vec::from_iter((0..self.accounts.refusals.len()).map(|it| self.outcome(it)));
        for outcome in outcomes.iter_mut().filter(|it| it.error.is_none()) {
            undefined.iter().for_each(|it| outcome.warn(it.clone()));
        }
        if let Some(triggers) = self.plan.triggers.take().filter(|_| !self.is_over()) {
            let Accounts { spec, ledgers, .. } = &self.accounts;
            triggers.finish(spec, self.frontier, ledgers, &mut outcomes);
        }
        outcomes
    }

    fn outcome(&mut self, index: usize) -> PropertyOutcome {
        let (spec, ledgers) = (&self.accounts.spec, &mut self.accounts.ledgers);
        if let Some((_, error)) = &self.accounts.refusals[index] {
            return PropertyOutcome {
                status: Status::Error,
                error: Some(Warning::from(error.clone())),
                ..PropertyOutcome::default()
            };
        }
        let root = spec.dag.properties[index].root;
        let ticks = &self.plan.route.formulas[index].ticks;
        let ending = Ending {
            first_row: self.first_row.clone(),
            wanted_ticks: ticks.end.abs_diff(ticks.start),
            truncates: spec.truncates,
        };
        let mut outcome = ledgers[index].finish(&ending);
        if let Some(&formula) = self.plan.headrooms.get(index) {
            let PropertyOutcome { worst, set_at, .. } = ledgers[formula].finish(&ending);
            (outcome.headroom, outcome.headroom_set_at) = (worst, set_at);
        }
        let ledger = &ledgers[index];
        let is_violated = outcome.status == Status::Violated;
        let mut untested = self.vacuity.untested(index, ledger, is_violated);
        if outcome.status == Status::Holds && !ledger.has_ticks() {
            untested.push(empty_window(&spec.dag, root));
        }
        let is_always = matches!(spec.dag.nodes[root], Node::Globally(..));
        outcome.tested = untested.is_empty() && (ledger.has_decided() || is_always);
        untested.extend(self.vacuity.first_row_warning(index));
        untested.into_iter().for_each(|it| outcome.warn(it));
        outcome
    }

    /// The rows, if they were kept and some property has a verdict on them.
    pub fn into_recording(self) -> Option<Recording> {
        let is_over = self.is_over();
        self.recording.filter(|_| !is_over)
    }
}

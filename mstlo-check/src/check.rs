//! A spec and its options, ready for any number of logs.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use anyhow::{Result, bail, ensure};
use mstlo_logs::text::{count, quoted};
use mstlo_logs::{Batch, Error, ErrorKind, Input, TimeStyle};

use crate::codes::ensure_allowable;
use crate::feed::{Feed, Sources, check_clock_of_each_group, read_options, run_name};
use crate::judge::{Judge, JudgePlan};
use crate::options::{Cancelled, KEPT_VIOLATIONS, Options, Settings};
use crate::outcome::PropertyOutcome;
use crate::parallel::in_parallel;
use crate::report::Archive;
use crate::results::Results;
use crate::spec::Spec;
use crate::sweep::Pace;
use crate::texts::UnseenTexts;
use crate::trace::{Checked, Job};

/// How many rows of borrowed columns are copied at a time.
const COPIED_ROWS: usize = 16 << 10;

/// A spec and its options, ready for any number of logs, from any number of threads.
pub struct Check {
    spec: Arc<Spec>,
    options: Options,
    settings: Settings,
    plan: JudgePlan,
    /// For columns, which lack the signals of the measures, if the spec has any.
    without_measures: Option<JudgePlan>,
}

impl Check {
    /// It fails if the spec's windows pass its state limit, or the options do not suit it.
    pub fn new(spec: Spec, options: Options) -> Result<Self> {
        Self::with_settings(spec, options, Settings::default())
    }

    /// As [`new`](Self::new), with further options.
    pub fn with_settings(spec: Spec, options: Options, settings: Settings) -> Result<Self> {
        ensure!(
            options.max_violations != Some(0),
            "at least one violation must be listed"
        );
        (settings.allow.iter()).try_for_each(|code| ensure_allowable(code))?;
        let mut pace = Pace::Bulk;
        if options.wall_clock {
            check_clock_of_each_group(&spec, &options.log, options.merge)?;
            pace = Pace::Live;
        }

        let spec = Arc::new(spec);
        let plan = |has_measures| {
            JudgePlan::new(&spec, &options, pace, settings.verdicts_only, has_measures)
        };
        let has_measures = spec.with_measures.is_some() && !settings.verdicts_only;
        Ok(Self {
            plan: plan(has_measures)?,
            without_measures: has_measures.then(|| plan(false)).transpose()?,
            spec,
            options,
            settings,
        })
    }

    /// Checks logs, in parallel. A log that is at fault is in the results, and spoils no other.
    ///
    /// `cancelled` is called on this thread, many times a second. Once it returns true, the check
    /// fails with [`Cancelled`].
    pub fn logs(
        &self,
        inputs: Vec<Input>,
        cancelled: &(dyn Fn() -> bool + Sync),
    ) -> Result<Results> {
        ensure!(!inputs.is_empty(), "there is no log to check");
        let runs = match self.options.merge {
            true => vec![inputs],
            false => inputs.into_iter().map(|input| vec![input]).collect(),
        };
        let (archive, has_siblings) = (self.options.keep_rows.then(Archive::new), runs.len() > 1);
        let checked = in_parallel(runs, cancelled, |inputs, stop| {
            let job = self.job(archive.as_ref(), has_siblings, stop);
            job.check(&run_name(&inputs), self.open(inputs))
        })?;
        Ok(self.results(checked.into_iter().flatten()))
    }

    /// Starts to read one log, or the logs of one merged run.
    pub(crate) fn open(&self, inputs: Vec<Input>) -> Feed {
        let sources = Sources {
            is_live: self.options.wall_clock && inputs.iter().all(Input::is_stream),
            wall_clock: self.options.wall_clock,
            progress: self.options.on_progress.clone(),
        };
        let mut read = read_options(&self.settings);
        (read.partial_rows, read.interleave_groups) = (true, sources.is_live);
        Feed::with_options(inputs, &self.plan.spec, &self.options.log, read, sources)
    }

    /// Checks one log that is open, on this thread.
    pub(crate) fn opened(&self, name: &str, feed: Feed) -> Results {
        let never = AtomicBool::new(false);
        self.results(self.job(None, false, &never).check(name, feed))
    }

    fn job<'a>(
        &'a self,
        archive: Option<&'a Archive>,
        has_siblings: bool,
        cancelled: &'a AtomicBool,
    ) -> Job<'a> {
        Job {
            options: &self.options,
            warns_of_early_ends: !read_options(&self.settings).hold_groups,
            plan: &self.plan,
            archive,
            has_siblings,
            cancelled,
        }
    }

    fn results(&self, traces: impl IntoIterator<Item = Checked>) -> Results {
        let (logs, recordings) = traces.into_iter().unzip();
        let spec = self.spec.clone();
        Results::new(spec, &self.options, &self.settings, logs, recordings)
    }

    /// Judges rows that are in memory, on this thread: their rising times, and a column for each
    /// of the spec's [`signals`](Spec::signals). `cancelled` is as for [`logs`](Self::logs).
    pub fn columns(
        &self,
        times: &[i64],
        columns: &[&[f64]],
        cancelled: &(dyn Fn() -> bool + Sync),
    ) -> Result<Vec<PropertyOutcome>> {
        self.judge_columns(times, columns, false, cancelled)
    }

    /// As [`columns`](Self::columns), where NaN is no sample, as an empty cell of a log is.
    pub fn samples(
        &self,
        times: &[i64],
        columns: &[&[f64]],
        cancelled: &(dyn Fn() -> bool + Sync),
    ) -> Result<Vec<PropertyOutcome>> {
        self.judge_columns(times, columns, true, cancelled)
    }

    fn judge_columns(
        &self,
        times: &[i64],
        columns: &[&[f64]],
        has_gaps: bool,
        cancelled: &(dyn Fn() -> bool + Sync),
    ) -> Result<Vec<PropertyOutcome>> {
        let (signals, rows) = (self.spec.signals(), times.len());
        ensure!(
            signals.len() == columns.len(),
            "the spec reads {}, but there are {}",
            count(signals.len() as u64, "signal"),
            count(columns.len() as u64, "column")
        );
        if let Some((name, column)) = signals.zip(columns).find(|(_, x)| x.len() != rows) {
            let (name, length) = (quoted(name), column.len());
            bail!("the column of {name} has {length} rows, but there are {rows} times");
        }
        if rows == 0 {
            let undecided = |name: &str| PropertyOutcome {
                name: name.into(),
                ..PropertyOutcome::default()
            };
            return Ok(self.spec.properties().map(undecided).collect());
        }
        let max_listed = self.options.max_violations.unwrap_or(KEPT_VIOLATIONS);
        let plan = self.without_measures.as_ref().unwrap_or(&self.plan);
        let mut judge = Judge::new(plan, &self.options, max_listed, None);
        let (mut held, mut unseen) = (Vec::new(), UnseenTexts::new(&self.spec));
        for start in (0..rows).step_by(COPIED_ROWS) {
            ensure!(start == 0 || !cancelled(), Cancelled);
            // The row before goes first, so that its values hold and its time is compared.
            let part = start.saturating_sub(1)..rows.min(start + COPIED_ROWS);
            let mut copies = Vec::from_iter(columns.iter().map(|x| x[part.clone()].to_vec()));
            (copies.iter_mut().zip(&held)).for_each(|(copy, &value)| copy[0] = value);
            let make = match has_gaps {
                true => Batch::from_samples,
                false => Batch::from_columns,
            };
            let mut batch = make(times[part.clone()].to_vec(), copies, TimeStyle::Seconds)?;
            held = Vec::from_iter((0..columns.len()).map(|it| batch.column(it)[part.len() - 1]));
            if start > 0 {
                batch.drop_first(1);
            }
            unseen.add(&batch);
            judge.add(&batch)?;
        }
        let mut outcomes = judge.finish()?.properties;
        if let Some(error) = outcomes.iter().find_map(|outcome| outcome.error.as_ref()) {
            let (code, text) = (error.code(), error.marked());
            bail!(Error::with_code(ErrorKind::Content, code, text));
        }
        if unseen.warnings(&self.spec).next().is_some() {
            for (index, outcome) in outcomes.iter_mut().enumerate() {
                let own = unseen.of_property(&self.spec, index);
                own.warnings(&self.spec).for_each(|it| outcome.warn(it));
            }
        }
        Ok(outcomes)
    }
}

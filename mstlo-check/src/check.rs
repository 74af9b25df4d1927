//! A spec and its options, ready for any number of logs.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use anyhow::{Result, bail, ensure};
use mstlo_logs::text::{count, quoted};
use mstlo_logs::{Batch, Input, TimeStyle};

use crate::feed::{Feed, Sources, check_wall_clock, read_options, run_name};
use crate::judge::{Brief, Judge};
use crate::options::{Cancelled, KEPT_VIOLATIONS, Options, Settings};
use crate::outcome::PropertyOutcome;
use crate::report::Archive;
use crate::results::Results;
use crate::spec::Spec;
use crate::sweep::Pace;
use crate::texts::UnseenTexts;
use crate::trace::{Checked, Job, text_warnings};

/// How often the caller is asked whether to cancel.
const PATIENCE: Duration = Duration::from_millis(50);
/// How many rows of borrowed columns are copied at a time.
const COPIED_ROWS: usize = 16 << 10;

/// A spec and its options, ready for any number of logs, from any number of threads.
pub struct Check {
    spec: Arc<Spec>,
    options: Options,
    settings: Settings,
    brief: Brief,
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
        if options.wall_clock {
            check_wall_clock(&spec, &options.log, options.merge)?;
        }
        let pace = if options.wall_clock {
            Pace::Live
        } else {
            Pace::Bulk
        };
        Ok(Self {
            brief: Brief::new(&spec, &options, pace)?,
            spec: Arc::new(spec),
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
        let (stop, archive) = (
            AtomicBool::new(false),
            self.options.keep_rows.then(Archive::new),
        );
        let job = Job {
            spec: &self.spec,
            options: &self.options,
            warns_of_early_ends: !read_options(&self.settings).hold_groups,
            brief: &self.brief,
            archive: archive.as_ref(),
            has_siblings: runs.len() > 1,
            cancelled: &stop,
        };
        let workers = thread::available_parallelism().map_or(1, usize::from);
        let workers = workers.min(runs.len());
        let waiting = Mutex::new(runs.into_iter().enumerate());
        let next = || {
            let next = waiting
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
                .next();
            next.filter(|_| !stop.load(Ordering::Relaxed))
        };
        let (sender, receiver) = mpsc::channel();
        let mut checked = Vec::new();
        thread::scope(|scope| {
            for sender in vec![sender; workers] {
                let (next, job) = (&next, &job);
                scope.spawn(move || {
                    while let Some((index, inputs)) = next() {
                        sender.send((index, self.run(job, inputs))).ok();
                    }
                });
            }
            let mut asked = Instant::now();
            loop {
                match receiver.recv_timeout(PATIENCE) {
                    Err(RecvTimeoutError::Disconnected) => break,
                    received => checked.extend(received.ok()),
                }
                if asked.elapsed() >= PATIENCE && !stop.load(Ordering::Relaxed) {
                    asked = Instant::now();
                    stop.store(cancelled(), Ordering::Relaxed);
                }
            }
        });
        if stop.into_inner() {
            bail!(Cancelled);
        }
        checked.sort_by_key(|&(index, _)| index);
        let (logs, recordings) = checked.into_iter().flat_map(|(_, traces)| traces).unzip();
        let (spec, options, settings) = (self.spec.clone(), &self.options, &self.settings);
        Ok(Results::new(spec, options, settings, logs, recordings))
    }

    /// Checks one log, or the logs of one merged run.
    fn run(&self, job: &Job<'_>, inputs: Vec<Input>) -> Vec<Checked> {
        let sources = Sources {
            is_live: self.options.wall_clock && inputs.iter().all(Input::is_stream),
            wall_clock: self.options.wall_clock,
            progress: self.options.on_progress.clone(),
        };
        let name = run_name(&inputs);
        job.check(
            &name,
            Feed::with_options(
                inputs,
                &self.spec,
                &self.options.log,
                read_options(&self.settings),
                sources,
            ),
        )
    }

    /// Judges rows that are in memory, on this thread: their rising times, and a column for each
    /// of the spec's [`signals`](Spec::signals). `cancelled` is as for [`logs`](Self::logs).
    pub fn columns(
        &self,
        times: &[i64],
        columns: &[&[f64]],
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
        let max_listed = self.options.max_violations.unwrap_or(KEPT_VIOLATIONS);
        let (mut judge, mut unseen) = (None, UnseenTexts::new(&self.spec));
        for start in (0..rows).step_by(COPIED_ROWS) {
            ensure!(start == 0 || !cancelled(), Cancelled);
            let part = start..rows.min(start + COPIED_ROWS);
            let copies = columns.iter().map(|x| x[part.clone()].to_vec()).collect();
            let mut batch = Batch::from_columns(times[part].to_vec(), copies, TimeStyle::Seconds)?;
            let judge = match &mut judge {
                Some(judge) => judge,
                none => none.insert(Judge::new(
                    &self.spec,
                    &self.options,
                    &self.brief,
                    max_listed,
                    &batch,
                )?),
            };
            unseen.add(&batch);
            judge.add(&mut batch)?;
        }
        let undecided = |name: &str| PropertyOutcome {
            name: name.into(),
            ..PropertyOutcome::default()
        };
        let Some(judge) = judge else {
            return Ok(self.spec.properties().map(undecided).collect());
        };
        let mut outcomes = judge.finish()?;
        for (index, outcome) in outcomes.iter_mut().enumerate() {
            let unseen = unseen.of_property(&self.spec, index);
            text_warnings(&unseen, &self.spec).for_each(|warning| outcome.warn(warning));
        }
        Ok(outcomes)
    }
}

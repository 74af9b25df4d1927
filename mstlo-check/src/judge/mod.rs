//! Checks one log.

use std::path::Path;

use anyhow::{Context, Result};
use indicatif::ProgressBar;
use mstlo_runtime::{EagerQualitative, Rosi, StepError};

use super::blocks::Blocks;
use super::ledger::Ledger;
use super::outcome::{Findings, LogOutcome, PropertyOutcome, Span};
use super::vacuity::Vacuity;
use crate::args::{At, CheckArgs, Format};
use crate::monitor::{Monitor, Unbounded, refusal};
use crate::report::Recording;
use crate::spec::Spec;
use mstlo_logs::{self as log, Batch, Event, Log, TimeStyle};

/// The monitors behind a check. Verdicts come from the Boolean one, never from a margin's sign.
pub struct Judge<'a> {
    spec: &'a Spec,
    /// While it lasts, the two monitors have seen nothing.
    blocks: Option<Blocks<'a>>,
    verdicts: Monitor<EagerQualitative>,
    margins: Monitor<Rosi>,
    vacuity: Vacuity,
    ledgers: Vec<Ledger>,
    frontier: i64,
}

impl<'a> Judge<'a> {
    pub fn new(spec: &'a Spec, args: &CheckArgs) -> Result<Self> {
        let max_listed = match (args.max_violations, args.format) {
            (Some(max), _) => max as usize,
            (None, Format::Text) => 20,
            (None, Format::Json | Format::Junit) => 1000,
        };
        let ledgers = spec.dag.properties.iter().map(|property| {
            Ledger::new(
                args.at == At::Start || property.horizon.is_none(),
                max_listed,
            )
        });
        Ok(Self {
            spec,
            blocks: Blocks::new(spec).filter(|_| args.at == At::Every),
            verdicts: Monitor::of_properties(spec, Unbounded::FirstRow)?,
            margins: Monitor::of_properties(spec, Unbounded::FirstRow)?,
            vacuity: Vacuity::new(spec)?,
            ledgers: ledgers.collect(),
            frontier: 0,
        })
    }

    fn add(&mut self, batch: &Batch) -> Result<()> {
        self.vacuity.add(batch)?;
        let Some(blocks) = &mut self.blocks else {
            return self.stream(batch);
        };
        if !blocks.add(batch, &mut self.ledgers)? {
            self.leave_blocks()?;
        }
        Ok(())
    }

    fn leave_blocks(&mut self) -> Result<()> {
        self.blocks
            .take()
            .map_or(Ok(()), |blocks| self.stream(&blocks.into_rows()))
    }

    fn stream(&mut self, batch: &Batch) -> Result<()> {
        for (time, row) in batch.steps() {
            self.step(time, row)
                .map_err(|error| refusal(error, batch, time))?;
        }
        Ok(())
    }

    #[inline]
    fn step(&mut self, time: i64, row: Option<&[f64]>) -> Result<(), StepError<String>> {
        self.frontier = time;
        if row.is_some() {
            self.ledgers
                .iter_mut()
                .for_each(|ledger| ledger.add_row(time));
        }
        for verdict in self.verdicts.feed(time, row)? {
            self.ledgers[verdict.property].decide(verdict.time.as_nanos(), verdict.value, time);
        }
        for margin in self.margins.feed(time, row)? {
            self.ledgers[margin.property].settle(margin.time.as_nanos(), margin.value);
        }
        Ok(())
    }

    fn finish(mut self) -> Result<Vec<PropertyOutcome>> {
        self.leave_blocks()?;
        let ledgers = &mut self.ledgers;
        self.verdicts.finish(|verdict| {
            let time = verdict.time.as_nanos();
            ledgers[verdict.property].decide(time, verdict.value, self.frontier);
        })?;
        self.margins.finish_or_open(|margin| {
            ledgers[margin.property].settle(margin.time.as_nanos(), margin.value);
        })?;
        let warnings = self.vacuity.finish(&self.spec.dag)?;
        let outcomes = self.ledgers.into_iter().zip(warnings);
        Ok(Vec::from_iter(outcomes.map(|(ledger, warnings)| {
            PropertyOutcome {
                warnings,
                ..ledger.finish()
            }
        })))
    }
}

/// Checks the log at `path`, one of `log_count`.
pub fn check_log(
    spec: &Spec,
    args: &CheckArgs,
    path: &Path,
    log_count: usize,
    progress: &ProgressBar,
) -> LogOutcome {
    let log = Log::open(path, spec.request(&args.log, false), progress.clone());
    let mut warnings = Vec::new();
    let findings = find(spec, args, log, log_count, &mut warnings);
    LogOutcome {
        name: log::display_name(path),
        warnings,
        findings: findings.map_err(|error| format!("{error:#}")),
    }
}

fn find(
    spec: &Spec,
    args: &CheckArgs,
    mut log: Log,
    log_count: usize,
    warnings: &mut Vec<String>,
) -> Result<Findings> {
    let mut judge = Judge::new(spec, args)?;
    let mut recording = args.report.as_ref().map(|_| Recording::new());
    let (mut rows, mut style, mut time_column) = (None, TimeStyle::Seconds, None);
    while let Some(event) = log.next()? {
        match event {
            Event::Warning(warning) => warnings.push(warning),
            Event::TimeColumn(name) => time_column = Some(name),
            Event::Rows(batch) => {
                judge.add(&batch)?;
                batch
                    .times
                    .iter()
                    .for_each(|&time| Span::add_row(&mut rows, time));
                style = batch.style;
                if let Some(recording) = &mut recording {
                    recording.add(&batch)?;
                }
            }
        }
    }
    let rows = rows.context("the log has no rows")?;
    let properties = judge.finish()?;
    let charts = recording.map(|recording| recording.chart(spec, rows, &properties, log_count));
    Ok(Findings {
        rows,
        style,
        time_column,
        charts: charts.transpose()?.unwrap_or_default(),
        properties,
    })
}

//! Checks the traces of one log: the whole of it, or each of its groups.

use std::mem;
use std::sync::atomic::{AtomicBool, Ordering};

use anyhow::{Context, Result};
use mstlo_logs::{Batch, ErrorKind, Event, Facts, Stale, TimeStyle};

use crate::feed::{Feed, unit_warning};
use crate::judge::{Brief, Judge};
use crate::options::{KEPT_VIOLATIONS, Options};
use crate::outcome::{Findings, LogOutcome, Rows};
use crate::render::prose;
use crate::report::{Archive, Recording};
use crate::spec::Spec;
use crate::texts::UnseenTexts;

/// Once a log's groups list this many violations, later groups list only a few, unless asked.
const LISTED_IN_GROUPS: usize = 50_000;
const FEW: usize = 3;

/// A trace's outcome, and its rows if they are kept.
pub type Checked = (LogOutcome, Option<Recording>);

/// What the logs of one check share.
pub struct Job<'a> {
    pub spec: &'a Spec,
    pub options: &'a Options,
    pub brief: &'a Brief,
    pub archive: Option<&'a Archive>,
    /// The logs are several, and not merged.
    pub has_siblings: bool,
    pub cancelled: &'a AtomicBool,
}

/// A trace that is being read.
struct Trace<'a> {
    group: Option<String>,
    max_listed: usize,
    warnings: Vec<String>,
    /// `None` before the first row.
    judge: Option<Judge<'a>>,
    error: Option<String>,
    recording: Option<Recording>,
    rows: Option<Rows>,
    style: TimeStyle,
    stale: Vec<Stale>,
    stale_count: u64,
}

impl<'a> Job<'a> {
    /// Checks a log. What it gives after being cancelled is incomplete.
    pub fn check(&self, name: &str, mut feed: Feed) -> Vec<Checked> {
        let mut checked = Vec::new();
        let (mut listed, mut unseen) = (0, UnseenTexts::new(self.spec));
        let mut trace = self.start(listed);
        while !self.cancelled.load(Ordering::Relaxed) {
            let ending = match feed.next() {
                Ok(Some(Event::End(facts))) => Ok(facts),
                Ok(Some(Event::GroupError(error))) => Err(error.to_string()),
                Ok(Some(event)) => {
                    if let Event::Rows(batch) = &event {
                        unseen.add(batch);
                    }
                    self.take(&mut trace, event, &mut feed);
                    match (&trace.error, &trace.group) {
                        (Some(error), None) => {
                            checked.push(self.end(name, Err(error.clone()), trace));
                            return checked;
                        }
                        _ => continue,
                    }
                }
                Ok(None) => break,
                Err(error) => {
                    let may_be_a_part =
                        self.has_siblings && error.kind() == ErrorKind::MissingSignal;
                    let hint = may_be_a_part.then_some("; if the logs are one run, pass --merge");
                    let error = format!("{error}{}", hint.unwrap_or_default());
                    checked.push(self.end(name, Err(error), trace));
                    return checked;
                }
            };
            let ended = self.end(name, ending, mem::replace(&mut trace, self.start(listed)));
            let properties = ended.0.properties().iter();
            listed += properties
                .map(|p| p.violations.len() + p.causes.len())
                .sum::<usize>();
            checked.push(ended);
        }
        // A text need occur in only one of the groups.
        if !checked.is_empty() && checked.iter().all(|(log, _)| log.findings.is_ok()) {
            trace.warnings.extend(unseen.warnings(self.spec));
        }
        match checked.last_mut() {
            Some((last, _)) => {
                last.denied |= self.options.deny_warnings && !trace.warnings.is_empty();
                last.warnings.append(&mut trace.warnings);
            }
            None => checked.push(self.end(name, Err("the log has no rows".into()), trace)),
        }
        checked
    }

    fn start(&self, listed_so_far: usize) -> Trace<'a> {
        let usual = match listed_so_far {
            ..LISTED_IN_GROUPS => KEPT_VIOLATIONS,
            _ => FEW,
        };
        Trace {
            group: None,
            max_listed: self.options.max_violations.unwrap_or(usual),
            warnings: Vec::new(),
            judge: None,
            error: None,
            recording: self.archive.map(Recording::new),
            rows: None,
            style: TimeStyle::Seconds,
            stale: Vec::new(),
            stale_count: 0,
        }
    }

    fn take(&self, trace: &mut Trace<'a>, event: Event, feed: &mut Feed) {
        let taken = match event {
            Event::Group(group) => return trace.group = Some(group),
            Event::Warning(warning) => return trace.warnings.push(warning),
            Event::Stale(stale) => {
                trace.stale_count += 1;
                if trace.stale.len() < trace.max_listed {
                    trace.stale.push(stale);
                }
                return;
            }
            // The rest of a group that is at fault is passed over.
            _ if trace.error.is_some() => return,
            Event::Rows(mut batch) => self.add(trace, &mut batch),
            Event::Silence => feed.run_on().map_or(Ok(()), |time| trace.advance(time)),
            Event::End(_) | Event::GroupError(_) => return,
        };
        for (signal, from) in feed.newly_stale() {
            let alarm = prose::stale_alarm(&signal, from, trace.style);
            self.options.on_alarm.as_ref().inspect(|tell| tell(alarm));
        }
        trace.error = taken.err().map(|error| format!("{error:#}"));
    }

    fn add(&self, trace: &mut Trace<'a>, batch: &mut Batch) -> Result<()> {
        if let Some(rows) = Rows::at(&batch.times) {
            trace.style = batch.style;
            let start = batch.stated_time(0);
            Rows::extend(&mut trace.rows, Some(Rows { start, ..rows }));
            let judge = match &mut trace.judge {
                Some(judge) => judge,
                none => none.insert(Judge::new(
                    self.spec,
                    self.options,
                    self.brief,
                    trace.max_listed,
                    batch,
                )?),
            };
            judge.add(batch)?;
            if let Some(recording) = &mut trace.recording {
                recording.add(batch, self.spec.flat.signals.len())?;
            }
        }
        batch.through().map_or(Ok(()), |time| trace.advance(time))
    }

    fn end(&self, name: &str, ending: Result<Facts, String>, mut trace: Trace<'a>) -> Checked {
        let findings = trace.error.take().map_or(ending, Err).and_then(|facts| {
            trace.warnings.extend(unit_warning(self.spec, &facts));
            trace.findings(facts).map_err(|error| format!("{error:#}"))
        });
        let mut outcome = LogOutcome {
            name: name.into(),
            group: trace.group,
            warnings: trace.warnings,
            findings,
            denied: false,
        };
        let has_warnings = self.spec.has_warnings
            || !outcome.warnings.is_empty()
            || outcome.properties().iter().any(|p| !p.warnings.is_empty());
        outcome.denied = self.options.deny_warnings && has_warnings && outcome.findings.is_ok();
        (outcome, trace.recording)
    }
}

impl Trace<'_> {
    fn advance(&mut self, time: i64) -> Result<()> {
        if let Some(recording) = &mut self.recording {
            recording.hold_through(time);
        }
        self.judge
            .as_mut()
            .map_or(Ok(()), |judge| judge.advance(time))
    }

    fn findings(&mut self, facts: Facts) -> Result<Findings> {
        let (rows, judge) = self
            .rows
            .zip(self.judge.take())
            .context("the log has no rows")?;
        Ok(Findings {
            rows,
            style: self.style,
            time_column: facts.time_column,
            columns: facts.columns,
            stale: mem::take(&mut self.stale),
            stale_count: self.stale_count,
            properties: judge.finish()?,
            usual_gap: facts.usual_gap,
        })
    }
}

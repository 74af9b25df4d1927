//! Checks the traces of one log: the whole of it, or each of its groups.

use std::collections::HashMap;
use std::mem;
use std::sync::atomic::{AtomicBool, Ordering};

use anyhow::Result;
use mstlo_logs::{Batch, Error, ErrorKind, Event, Facts, Item, Stale, TimeStyle, Warning};

use crate::feed::{Feed, GroupExtent, early_end, guessed_unit, in_group};
use crate::judge::{Judge, JudgePlan};
use crate::options::{KEPT_VIOLATIONS, Options};
use crate::outcome::{Findings, LogOutcome, Rows};
use crate::render::prose;
use crate::report::{Archive, Recordings};
use crate::texts::UnseenTexts;

/// Once a log's groups list this many violations, later groups list only a few, unless asked.
const LISTED_IN_GROUPS: usize = 50_000;
const FEW: usize = 3;

/// A trace's outcome, and the rows of each of its cohorts if they are kept. Its warnings are not yet
/// sifted, nor put into words.
pub type Checked = (LogOutcome, Option<Recordings>);

/// What the logs of one check share.
pub struct Job<'a> {
    pub options: &'a Options,
    pub plan: &'a JudgePlan,
    pub archive: Option<&'a Archive>,
    /// The logs are several, and not merged.
    pub has_siblings: bool,
    /// Each group ends at its own last row.
    pub warns_of_early_ends: bool,
    pub cancelled: &'a AtomicBool,
}

/// A trace that is being read.
struct Trace<'a> {
    max_listed: usize,
    warnings: Vec<Warning>,
    judge: Judge<'a>,
    error: Option<Warning>,
    /// From the first at which a property started.
    rows: Option<Rows>,
    /// The time through which it is known.
    end: i64,
    style: TimeStyle,
    stale: Vec<Stale>,
    stale_count: u64,
}

impl<'a> Job<'a> {
    /// Checks a log. What it gives after being cancelled is incomplete.
    pub fn check(&self, name: &str, mut feed: Feed) -> Vec<Checked> {
        let (mut checked, mut groups, mut places) = (Vec::new(), Vec::new(), Vec::new());
        let (mut listed, mut unseen) = (0, UnseenTexts::new(&self.plan.spec));
        let mut trace = self.start(listed);
        // The groups of a live log come side by side, so these have not ended either.
        let mut waiting = HashMap::new();
        while !self.cancelled.load(Ordering::Relaxed) {
            let event = match feed.next_item() {
                Ok(Some(Item::Event(event))) => event,
                Ok(Some(Item::Warning(warning))) => {
                    trace.warnings.push(warning);
                    continue;
                }
                Ok(Some(_)) => continue,
                Ok(None) => break,
                Err(error) => {
                    checked.push(self.end(name, Err(self.with_hint(error)), trace));
                    return checked;
                }
            };
            let ending = match event {
                Event::End(facts) => Ok(facts),
                Event::GroupError(error) => Err(error.into()),
                Event::Group(group) if trace.judge.group.as_ref() == Some(&group) => continue,
                Event::Group(group) => {
                    let next = waiting.remove(&group).unwrap_or_else(|| self.start(listed));
                    let last = mem::replace(&mut trace, next);
                    trace.judge.group = Some(group);
                    match last.judge.group.clone() {
                        Some(group) => waiting.extend([(group, last)]),
                        None => trace.warnings.extend(last.warnings),
                    }
                    continue;
                }
                event => {
                    if let Event::Rows(batch) = &event {
                        unseen.add(batch);
                    }
                    self.take(&mut trace, event, &mut feed);
                    if let (Some(error), None) = (&trace.error, &trace.judge.group) {
                        checked.push(self.end(name, Err(error.clone()), trace));
                        return checked;
                    }
                    continue;
                }
            };
            if let Some(extent) = ending.as_ref().ok().and_then(|facts| trace.extent(facts)) {
                groups.push(extent);
                places.push(checked.len());
            }
            let ended = self.end(name, ending, mem::replace(&mut trace, self.start(listed)));
            for it in ended.0.properties() {
                listed += it.violations.len() + it.causes.len() + it.pending.len();
            }
            checked.push(ended);
        }
        if self.warns_of_early_ends
            && let Some((group, warning)) = early_end(&groups, self.options.log.max_age)
        {
            checked[places[group]].0.coded_warnings.push(warning);
        }
        // A text need occur in only one of the groups.
        if !checked.is_empty() && checked.iter().all(|(log, _)| log.findings.is_ok()) {
            trace.warnings.extend(unseen.warnings(&self.plan.spec));
        }
        match checked.last_mut() {
            Some((last, _)) => last.coded_warnings.extend(trace.warnings),
            None => {
                let error = Warning::new("bad-log", "the log has no rows");
                checked.push(self.end(name, Err(error), trace));
            }
        }
        checked
    }

    /// A log that lacks a signal may be one part of a run.
    fn with_hint(&self, error: Error) -> Warning {
        if !self.has_siblings || error.kind() != ErrorKind::MissingSignal {
            return error.into();
        }
        let text = format!("{}; if the logs are one run, pass ⟦merge⟧", error.marked());
        Warning::new(error.code(), text)
    }

    fn start(&self, listed_so_far: usize) -> Trace<'a> {
        let usual = match listed_so_far {
            ..LISTED_IN_GROUPS => KEPT_VIOLATIONS,
            _ => FEW,
        };
        let max_listed = self.options.max_violations.unwrap_or(usual);
        Trace {
            max_listed,
            warnings: Vec::new(),
            judge: Judge::new(self.plan, self.options, max_listed, self.archive),
            error: None,
            rows: None,
            end: i64::MIN,
            style: TimeStyle::Seconds,
            stale: Vec::new(),
            stale_count: 0,
        }
    }

    fn take(&self, trace: &mut Trace<'a>, event: Event, feed: &mut Feed) {
        let taken = match event {
            Event::Stale(stale) => {
                trace.stale_count += 1;
                if trace.stale.len() < trace.max_listed {
                    trace.stale.push(stale);
                }
                return;
            }
            // The rest of a group that is at fault is passed over.
            _ if trace.error.is_some() => return,
            Event::Rows(batch) => trace.add(&batch),
            Event::Silence => feed.run_on().map_or(Ok(()), |time| {
                trace.end = trace.end.max(time);
                trace.judge.advance(time)
            }),
            Event::Group(_) | Event::End(_) | Event::GroupError(_) | Event::Warning(_) => return,
        };
        for (signal, from) in feed.newly_stale() {
            let alarm = prose::stale_alarm(&signal, from, trace.style);
            let alarm = in_group(alarm, trace.judge.group.as_deref());
            self.options.on_alarm.as_ref().inspect(|tell| tell(alarm));
        }
        trace.error = taken.err().map(|error| Error::of(error).into());
    }

    fn end(&self, name: &str, ending: Result<Facts, Warning>, mut trace: Trace<'a>) -> Checked {
        let (group, mut recordings) = (trace.judge.group.take(), Vec::new());
        let findings = trace.error.map_or(ending, Err).and_then(|facts| {
            trace.warnings.extend(guessed_unit(&self.plan.spec, &facts));
            let judged = trace.judge.finish().map_err(Error::of)?;
            recordings = judged.recordings;
            trace.warnings.extend(judged.warnings);
            Ok(Findings {
                rows: trace.rows.expect("a property has started"),
                style: trace.style,
                time_column: facts.time_column,
                columns: facts.columns,
                stale: trace.stale,
                stale_count: trace.stale_count,
                properties: judged.properties,
                measures: judged.measures,
                usual_gap: facts.usual_gap,
            })
        });
        let outcome = LogOutcome {
            name: name.into(),
            group,
            warnings: Vec::new(),
            coded_warnings: trace.warnings,
            notes: Vec::new(),
            error: findings.as_ref().err().cloned(),
            findings: findings.map_err(|error| error.to_string()),
            denied: false,
        };
        (outcome, self.archive.map(|_| recordings))
    }
}

impl Trace<'_> {
    /// When it had rows, if it is a group.
    fn extent(&self, facts: &Facts) -> Option<GroupExtent> {
        Some(GroupExtent {
            name: self.judge.group.clone()?,
            start: self.rows?.start,
            end: self.end,
            usual_gap: facts.usual_gap,
            style: self.style,
        })
    }

    fn add(&mut self, batch: &Batch) -> Result<()> {
        let added = self.judge.add(batch);
        self.warnings.extend(self.judge.warnings());
        let start = self.judge.start().unwrap_or(i64::MAX);
        let first = batch.times.partition_point(|&time| time < start);
        if let Some(rows) = Rows::at(&batch.times[first..]) {
            (self.style, self.end) = (batch.style, rows.end);
            let start = batch.stated_time(first);
            Rows::extend(&mut self.rows, Some(Rows { start, ..rows }));
        }
        self.end = batch.through().unwrap_or(self.end);
        added
    }
}

//! Reads one log, and hands each of its groups' rows to a trace of its own.

use std::collections::{BTreeSet, HashMap};

use anyhow::{Context, Result};
use mstlo_logs::text::{count, quoted};
use mstlo_logs::{Batch, Error, Event, Facts, Item, Warning};

use super::printer::Printer;
use super::trace::Trace;
use crate::codes::Level;
use crate::feed::{Feed, GroupExtent, early_end, guessed_unit};
use crate::options::{Settings, coded_error};
use crate::outcome::Status;
use crate::render::{messages, prose};
use crate::spec::Spec;

/// Says what goes beside the verdicts: warnings, errors and stale signals.
pub struct Messenger<'a> {
    tell: &'a mut dyn FnMut(&str),
    settings: &'a Settings,
    log: String,
    /// The group that is being read.
    group: Option<String>,
    /// For each kind of warning about a group: its code, the first such group, and the others.
    kinds: Vec<(&'static str, String, BTreeSet<String>)>,
    has_warned: bool,
    has_error: bool,
}

impl<'a> Messenger<'a> {
    pub fn new(log: String, settings: &'a Settings, tell: &'a mut dyn FnMut(&str)) -> Self {
        Self {
            tell,
            settings,
            log,
            group: None,
            kinds: Vec::new(),
            has_warned: false,
            has_error: false,
        }
    }

    fn title(&self) -> String {
        match &self.group {
            Some(group) => format!("{}, group {}", self.log, quoted(group)),
            None => self.log.clone(),
        }
    }

    fn say(&mut self, level: Level, message: &Warning) {
        self.has_error |= level == Level::Error;
        let place = format!("{}: ", self.title());
        (self.tell)(&messages::message(level, &place, message).to_string());
    }

    /// A fleet would give the same warning for each device, so later groups are only counted.
    fn warn(&mut self, warning: &Warning) {
        let code = warning.code();
        if self.settings.allows(code) {
            return;
        }
        self.has_warned = true;
        if let Some(group) = &self.group {
            match self.kinds.iter_mut().find(|kind| kind.0 == code) {
                None => self.kinds.push((code, group.clone(), BTreeSet::new())),
                Some((_, first, _)) if first == group => {}
                Some((.., others)) => {
                    others.insert(group.clone());
                    return;
                }
            }
        }
        self.say(Level::Warning, warning);
    }

    fn pass_on(&mut self, trace: &mut Trace) {
        for (level, message) in trace.messages() {
            match level {
                Level::Warning => self.warn(&message),
                level => self.say(level, &message),
            }
        }
    }

    fn tell_counts(&mut self) {
        self.group = None;
        for (code, first, others) in std::mem::take(&mut self.kinds) {
            if !others.is_empty() {
                let (groups, first) = (count(1 + others.len() as u64, "group"), quoted(&first));
                let text = format!("{groups} have this kind of warning, shown only for {first}");
                self.say(Level::Note, &Warning::new(code, text));
            }
        }
    }
}

/// The reading of one log.
pub struct Session<'a> {
    spec: &'a Spec,
    feed: Feed,
    messenger: Messenger<'a>,
    /// A trace that has had no row, which each group starts from.
    blank: Trace,
    /// By group, the traces that have not ended; `None` for one that is at fault.
    traces: HashMap<Option<String>, Option<Trace>>,
    /// The groups that have had rows since the input last paused.
    unpaused: BTreeSet<Option<String>>,
    ended: Vec<GroupExtent>,
    has_stale: bool,
}

impl<'a> Session<'a> {
    pub fn new(spec: &'a Spec, feed: Feed, blank: Trace, messenger: Messenger<'a>) -> Self {
        Self {
            spec,
            feed,
            messenger,
            blank,
            traces: HashMap::new(),
            unpaused: BTreeSet::new(),
            ended: Vec::new(),
            has_stale: false,
        }
    }

    /// Prints the verdicts on the whole log. `max_age` is the reader's.
    pub fn run(
        mut self,
        printer: &mut Printer<'_>,
        max_age: Option<i64>,
        deny_warnings: bool,
    ) -> Result<Status> {
        let read = self.read(printer).with_context(|| self.messenger.title());
        // What was decided before a fault is not lost.
        self.pause(printer);
        if let Some((group, warning)) = early_end(&self.ended, max_age) {
            self.messenger.group = Some(self.ended.swap_remove(group).name);
            self.messenger.warn(&warning);
        }
        self.messenger.tell_counts();
        read?;
        let has_warned =
            self.messenger.has_warned || self.spec.has_warning(self.messenger.settings);
        if deny_warnings && has_warned {
            let denied = messages::denied();
            return Err(coded_error(denied.code(), denied.marked()));
        }
        Ok(match (self.messenger.has_error, self.has_stale) {
            (true, _) => Status::Error,
            (false, true) => Status::Violated,
            (false, false) => Status::Holds,
        })
    }

    fn read(&mut self, printer: &mut Printer<'_>) -> Result<()> {
        while printer.is_open()
            && let Some(item) = self.feed.next_item()?
        {
            let taken = match item {
                Item::Warning(warning) => {
                    self.messenger.warn(&warning);
                    continue;
                }
                item => self.take(item.into(), printer),
            };
            match taken {
                Err(error) if self.messenger.group.is_some() => {
                    self.fail(Error::of(error), printer)
                }
                taken => taken?,
            }
            for (signal, from) in self.feed.newly_stale() {
                let mut alarm = prose::stale_alarm(&signal, from, printer.style);
                alarm.extend(
                    self.messenger
                        .group
                        .iter()
                        .map(|it| format!(", in group {}", quoted(it))),
                );
                (self.messenger.tell)(&alarm);
            }
        }
        Ok(())
    }

    fn take(&mut self, event: Event, printer: &mut Printer<'_>) -> Result<()> {
        match event {
            Event::Group(group) => {
                printer.start_group(&group);
                self.messenger.group = Some(group);
            }
            Event::Rows(batch) => self.add(&batch, printer)?,
            Event::Silence => {
                let trace = self
                    .traces
                    .get_mut(&self.messenger.group)
                    .and_then(Option::as_mut);
                if let Some((trace, time)) = trace.zip(self.feed.run_on()) {
                    let ran_on = trace.run_on(time, printer);
                    self.messenger.pass_on(trace);
                    ran_on?;
                }
                printer.flush();
            }
            Event::Stale(stale) => {
                self.has_stale = true;
                let (label, title) = (Status::Violated.label(), self.messenger.title());
                let text = prose::stale(&stale, printer.style);
                (self.messenger.tell)(&format!("{label} {}: {title}: {text}", prose::MAX_AGE));
            }
            Event::End(facts) => self.end(&facts, printer)?,
            Event::GroupError(error) => return Err(error.into()),
            Event::Warning(_) => unreachable!("the feed gives warnings with their codes"),
        }
        Ok(())
    }

    fn add(&mut self, batch: &Batch, printer: &mut Printer<'_>) -> Result<()> {
        let group = &self.messenger.group;
        self.unpaused.insert(group.clone());
        let trace = self.traces.entry(group.clone());
        if let Some(trace) = trace.or_insert_with(|| Some(self.blank.another())) {
            let added = trace.add(batch, printer);
            self.messenger.pass_on(trace);
            added?;
        }
        if batch.idle {
            printer.start(batch.style);
            self.pause(printer);
        }
        Ok(())
    }

    /// Prints whatever waits for more input, in every group.
    fn pause(&mut self, printer: &mut Printer<'_>) {
        for group in std::mem::take(&mut self.unpaused) {
            if let Some(Some(trace)) = self.traces.get_mut(&group) {
                group.inspect(|group| printer.start_group(group));
                trace.pause(printer);
            }
        }
        self.messenger
            .group
            .as_ref()
            .inspect(|group| printer.start_group(group));
        printer.flush();
    }

    /// Ends the current group at an error. The others go on.
    fn fail(&mut self, error: Error, printer: &mut Printer<'_>) {
        let trace = self.traces.insert(self.messenger.group.clone(), None);
        trace
            .flatten()
            .iter_mut()
            .for_each(|trace| trace.pause(printer));
        printer.flush();
        self.messenger.say(Level::Error, &error.into());
    }

    fn end(&mut self, facts: &Facts, printer: &mut Printer<'_>) -> Result<()> {
        let group = self.messenger.group.clone();
        self.unpaused.remove(&group);
        let Some(mut trace) = self.traces.remove(&group).flatten() else {
            return Ok(());
        };
        let finished = trace.finish(printer);
        self.messenger.pass_on(&mut trace);
        finished?;
        guessed_unit(self.spec, facts).inspect(|warning| self.messenger.warn(warning));
        self.ended
            .extend(group.zip(trace.extent()).map(|(name, times)| GroupExtent {
                name,
                start: *times.start(),
                end: *times.end(),
                usual_gap: facts.usual_gap,
                style: printer.style,
            }));
        Ok(())
    }
}

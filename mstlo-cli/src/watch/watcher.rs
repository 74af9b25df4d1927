//! Hands the messages of a source to a watch.

use std::collections::HashSet;
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use mstlo_logs::{Delivery, Kind, Message, Reading, Signal};
use mstlo_spec::dag::SignalKind;
use mstlo_watch::{Event, Options, Sample, Spec, Time, Watch};

use super::args::WatchArgs;
use super::clock::Clock;
use super::source::Source;
use crate::output::tell;

/// How long messages come before a property that has not started is first pointed out.
const FIRST_CHECK: Duration = Duration::from_secs(1);

const NO_TIME: &str =
    "it has no time; --time names the field, and --time arrival takes this machine's clock";

pub struct Watcher<'a> {
    pub watch: Watch,
    pub source: Box<dyn Source>,
    /// Those that are still to be printed.
    pub events: Vec<Event>,
    args: &'a WatchArgs,
    clock: Clock,
    /// Since when messages have come to this spec, and after how long to look at its properties.
    next_check: Option<(Instant, Duration)>,
    /// The properties that were named as not started.
    unstarted: HashSet<String>,
}

/// What to read for a watch.
pub fn signals(watch: &Watch) -> Vec<Signal> {
    let signals = watch.signals().iter().map(|signal| Signal {
        name: signal.name.clone(),
        kind: match &signal.kind {
            SignalKind::Number => Kind::Number,
            SignalKind::Bool => Kind::Boolean,
            SignalKind::State(all) => Kind::States(
                all.states
                    .iter()
                    .map(|it| (it.name.clone(), it.code.into()))
                    .collect(),
            ),
            SignalKind::Text(texts) => Kind::Texts(texts.clone()),
        },
    });
    signals.collect()
}

impl<'a> Watcher<'a> {
    pub fn new(args: &'a WatchArgs, watch: Watch, source: Box<dyn Source>) -> Self {
        Self {
            watch,
            source,
            events: Vec::new(),
            args,
            clock: Clock::default(),
            next_check: None,
            unstarted: HashSet::new(),
        }
    }

    /// Takes what comes next; `false` at the end of the source.
    pub fn step(&mut self) -> Result<bool> {
        match self
            .source
            .next(&mut self.clock)
            .with_context(|| self.source.name().to_owned())?
        {
            Delivery::End => return Ok(false),
            Delivery::Messages(messages) => {
                let mut clock = self.args.stamps_on_arrival().then_some(&mut self.clock);
                self.watch.for_each(
                    &messages,
                    |it| it.key.as_deref(),
                    |watch, message| {
                        let stamp = || Some(clock.as_mut()?.stamp());
                        let time = message.time.map(Time::from_nanos).or_else(stamp);
                        take(watch, message, time, &mut self.events);
                    },
                );
                if !messages.is_empty() {
                    self.next_check
                        .get_or_insert_with(|| (Instant::now(), FIRST_CHECK));
                }
                self.source.give_back(messages);
            }
            Delivery::Warning(warning) => self.warn(warning.code(), &warning),
            Delivery::Idle if self.args.has_wall_clock() => {
                if let Some(time) = self.clock.run_on(self.watch.options().lateness) {
                    self.events.extend(self.watch.advance(time));
                }
            }
            _ => {}
        }
        self.clock.hear(self.watch.newest());
        // Looking costs a pass over the keys, so it is done ever more seldom.
        if let Some((since, wait)) = self
            .next_check
            .filter(|(since, wait)| since.elapsed() >= *wait)
        {
            self.next_check = Some((since, 2 * wait));
            self.warn_of_unstarted();
        }
        Ok(true)
    }

    /// Ends every trace.
    pub fn finish(&mut self) {
        self.events.extend(self.watch.finish());
    }

    pub fn reload(&mut self, spec: &Spec, options: &Options) -> Result<()> {
        self.events.extend(self.watch.reload_with(spec, options)?);
        self.source.set_signals(signals(&self.watch));
        self.next_check = None;
        self.unstarted.clear();
        Ok(())
    }

    /// Names each property that has not started, once.
    pub fn warn_of_unstarted(&mut self) {
        for unstarted in self.watch.unstarted() {
            if self.unstarted.insert(unstarted.property.clone()) {
                self.warn("never-started", &unstarted);
            }
        }
    }

    fn warn(&self, code: &str, warning: &dyn std::fmt::Display) {
        if !self.args.spec.allow.iter().any(|allowed| allowed == code) {
            tell(format_args!(
                "warning: {}: {warning} [{code}]",
                self.source.name()
            ));
        }
    }
}

fn take(watch: &mut Watch, message: &Message, time: Option<Time>, events: &mut Vec<Event>) {
    let key = message.key.as_deref();
    let is_unreadable = message.faults.iter().any(|it| it.code() != "bad-cell");
    match time {
        _ if is_unreadable => {}
        Some(time) => {
            let samples = message.samples.iter().map(|(name, reading)| match reading {
                Reading::Number(number) => (&**name, Sample::Number(*number)),
                Reading::Text(text) => (&**name, Sample::Text(text)),
            });
            events.extend(watch.update(key, time, samples));
        }
        None => events.extend(watch.skip(key, None, NO_TIME)),
    }
    for fault in &message.faults {
        events.extend(watch.skip(key, time, &fault.to_string()));
    }
}

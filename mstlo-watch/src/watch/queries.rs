//! What a watch can be asked, without changing it.

use std::{collections::BTreeSet, fmt};

use mstlo_runtime::Time;
use mstlo_spec::dag::Signal;

use super::{Stats, Watch};
use crate::{
    Event, Kind, Options,
    context::{Buffers, Context},
    key::{Key, MAX_TIME},
    notices::Outbox,
};

/// A property that has not started for some keys, though their messages come.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Unstarted {
    /// Its name.
    pub property: String,
    /// The signals that it needs, and that some of those keys have never given.
    pub lacks: Vec<String>,
    /// How many keys that is.
    pub keys: usize,
    /// Whether it has started for no key at all.
    pub is_never_judged: bool,
}

impl fmt::Display for Unstarted {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "`{}` has not been judged", self.property)?;
        if !self.is_never_judged {
            write!(f, " for {} of the keys", self.keys)?;
        }
        match self.lacks.is_empty() {
            true => Ok(()),
            false => write!(f, ": there is no sample of `{}`", self.lacks.join("`, `")),
        }
    }
}

impl Watch {
    /// The alarms that are raised now, each as far as it is known.
    pub fn active(&self) -> Vec<Event> {
        let (mut active, mut buffers) = (Vec::new(), Buffers::new(&self.program));
        for key in self.keys.iter() {
            let mut alarms = key.trace.alarms(&self.program, Kind::Raised);
            if !alarms.is_empty() && key.quiet_through.is_some() {
                let mut trace = key.trace.clone();
                self.trial(&mut buffers, |cx| {
                    trace.judge_through(self.advanced, false, cx)
                });
                alarms = trace.alarms(&self.program, Kind::Raised);
            }
            let name = key.name.as_deref().map(String::from);
            active.extend(alarms.into_iter().map(|it| Event {
                key: name.clone(),
                ..it
            }));
        }
        active
    }

    /// A time before which `advance` gives no event and forgets no key; `None` if it never would.
    /// It tries each key out, so it is meant for a watch of few keys.
    pub fn next_due(&self) -> Option<Time> {
        let mut buffers = Buffers::new(&self.program);
        let of_key = |key: &Key| {
            let forgotten = self
                .program
                .options
                .forget_after
                .map(|it| key.heard_at.saturating_add(it.as_nanos()).saturating_add(1));
            let judged = key.trace.judged.max(key.trace.start - 1);
            if self.program.has_clocked_engine {
                return Some(judged + 1);
            }
            // This is far enough for any deadline, and short of the windows that stand for no bound.
            let limit = judged.saturating_add(1 << 56).min(MAX_TIME);
            let quiet = self.trial(&mut buffers, |cx| key.trace.quiet_through(limit, 1, cx));
            let due = (quiet < limit).then_some(quiet + 1);
            due.into_iter().chain(forgotten).min()
        };
        self.keys
            .iter()
            .filter_map(of_key)
            .min()
            .map(Time::from_nanos)
    }

    /// The properties that have not started for some key that has had a message, or for any at all.
    pub fn unstarted(&self) -> Vec<Unstarted> {
        let of_property = |index: usize| {
            let property = &self.program.properties[index];
            let has_started = |key: &&Key| key.trace.monitors[index].running.is_some();
            let waiting = self
                .keys
                .iter()
                .filter(|key| key.newest.is_some() && !has_started(key));
            let (mut keys, mut lacks) = (0, BTreeSet::new());
            for key in waiting {
                let needed =
                    (property.signals.iter().zip(&property.needs_value)).filter(|it| *it.1);
                let own = needed
                    .map(|it| *it.0)
                    .filter(|&it| key.trace.signals[it].latest.1.is_nan());
                keys += usize::from(own.clone().next().is_some());
                lacks.extend(own);
            }
            let is_never_judged =
                !self.was_judged[index] && !self.keys.iter().any(|key| has_started(&key));
            if is_never_judged {
                lacks.extend(
                    property
                        .signals
                        .iter()
                        .filter(|&&it| self.never_sampled(it)),
                );
            }
            (keys > 0 || is_never_judged).then(|| Unstarted {
                property: property.name.clone(),
                lacks: lacks
                    .iter()
                    .map(|&it| self.signals()[it].name.clone())
                    .collect(),
                keys,
                is_never_judged,
            })
        };
        (0..self.program.properties.len())
            .filter_map(of_property)
            .collect()
    }

    /// The signals that the properties read.
    pub fn signals(&self) -> &[Signal] {
        &self.program.signals.all
    }

    /// The options that it was made with.
    pub fn options(&self) -> &Options {
        &self.program.options
    }

    /// The newest time of any message, but for those that `max_jump` has not confirmed.
    pub fn newest(&self) -> Option<Time> {
        self.newest.map(Time::from_nanos)
    }

    /// Counts of keys, messages, samples and alarms.
    pub fn stats(&self) -> Stats {
        Stats {
            keys: self.keys.len() as u64,
            ..self.stats
        }
    }

    fn never_sampled(&self, signal: usize) -> bool {
        !self.was_sampled[signal]
            && self
                .keys
                .iter()
                .all(|key| key.trace.signals[signal].latest.1.is_nan())
    }

    /// Does `work` on a copy of a trace, and discards its events.
    fn trial<T>(&self, buffers: &mut Buffers, work: impl FnOnce(&mut Context<'_>) -> T) -> T {
        work(&mut Context {
            program: &self.program,
            texts: &self.texts,
            out: &mut Outbox::default(),
            buffers,
        })
    }
}

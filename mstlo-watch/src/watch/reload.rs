//! A spec that changes under a watch.

use std::{cmp::Reverse, collections::HashMap};

use mstlo_spec::Spec;

use super::Watch;
use crate::{
    Error, Event, Kind, Options,
    context::Buffers,
    history::History,
    key::Key,
    monitor::Monitor,
    notices::Outbox,
    program::Program,
    signals::OtherTexts,
    trace::{Held, Waiting},
};

/// How the signals and the properties of one program carry over to another.
struct Change<'a> {
    old: &'a Program,
    new: &'a Program,
    /// For each old signal, its new position.
    signals: Vec<Option<usize>>,
    /// For each new property, the old one with its name and meaning.
    kept: Vec<Option<usize>>,
}

impl Watch {
    /// Goes on under another spec. A property with the same name and meaning keeps its state, and a
    /// changed or new one starts from the values held. The alarms of one that is changed or gone are
    /// unresolved. The value of a `param` is no part of the meaning.
    ///
    /// # Errors
    ///
    /// As for [`new`](Self::new). The old spec then goes on.
    pub fn reload(&mut self, spec: &Spec) -> Result<Vec<Event>, Error> {
        Ok(self.replace(Program::new(spec, &self.program.options)?))
    }

    /// Like [`reload`](Self::reload), with other options too. What has been judged stays judged.
    ///
    /// # Errors
    ///
    /// As for [`new`](Self::new). The old spec and options then go on.
    pub fn reload_with(&mut self, spec: &Spec, options: &Options) -> Result<Vec<Event>, Error> {
        let events = self.replace(Self::new(spec, options)?.program);
        let slots = self.keys.slots().into_iter();
        let slots = slots.map(|slot| Reverse((self.keys[slot].heard_at, slot)));
        self.by_silence = slots.filter(|_| options.forget_after.is_some()).collect();
        if self.newest.is_some() {
            self.start_expected_keys(self.now());
        }
        Ok(events)
    }

    fn replace(&mut self, new: Program) -> Vec<Event> {
        let (old, mut events) = (self.program.clone(), Vec::new());
        let change = Change::new(&old, &new);
        let slots = self.keys.slots();
        for &slot in &slots {
            self.wake(slot, &mut events);
        }
        self.buffers = Buffers::new(&new);
        for slot in slots {
            let mut out = Outbox::default();
            change.apply(&mut self.keys[slot], &mut self.texts, &mut out);
            self.with_key(slot, out, &mut events, |_, _| ());
        }
        let was_judged = change
            .kept
            .iter()
            .map(|old| old.is_some_and(|it| self.was_judged[it]));
        self.was_judged = was_judged.collect();
        let mut was_sampled = vec![false; new.signals.all.len()];
        for (&place, &was) in change.signals.iter().zip(&self.was_sampled) {
            place.into_iter().for_each(|place| was_sampled[place] = was);
        }
        (self.was_sampled, self.program) = (was_sampled, new);
        self.reloads += 1;
        events
    }
}

impl<'a> Change<'a> {
    fn new(old: &'a Program, new: &'a Program) -> Self {
        let names = (old.properties.iter().enumerate()).map(|(index, it)| (&it.name, index));
        let by_name: HashMap<_, _> = names.collect();
        let kept = new.properties.iter().map(|property| {
            let index = *by_name.get(&property.name)?;
            (new.has_meaning(property, old, &old.properties[index])).then_some(index)
        });
        Self {
            signals: (old.signals.all.iter().map(|it| new.signals.find(&it.name))).collect(),
            kept: kept.collect(),
            old,
            new,
        }
    }

    /// The position and the value that a sample has under the new spec.
    fn sample(&self, signal: usize, value: f64, texts: &mut OtherTexts) -> Option<(usize, f64)> {
        let place = self.signals[signal]?;
        let value = (self.new.signals).recode(place, (&self.old.signals, signal), value, texts)?;
        Some((place, value))
    }

    fn apply(&self, key: &mut Key, texts: &mut OtherTexts, out: &mut Outbox) {
        self.carry_monitors(key, out);
        let trace = &mut key.trace;
        // A signal that is new has been awaited only from now on.
        let unheard = Held {
            since: if trace.judged < trace.start {
                i64::MIN
            } else {
                trace.judged
            },
            ..Held::NONE
        };
        let mut signals = vec![unheard; self.new.signals.all.len()];
        for (signal, held) in trace.signals.iter().enumerate() {
            let mut recode = |value| {
                self.sample(signal, value, texts)
                    .map_or(f64::NAN, |it| it.1)
            };
            let place = self.signals[signal];
            let is_stale = held.is_stale
                && place.is_some()
                && self.new.options.max_age == self.old.options.max_age;
            if held.is_stale && !is_stale {
                out.alarm(trace.stale_event(self.old, signal, Kind::Unresolved, trace.judged));
            }
            if let Some(place) = place {
                signals[place] = Held {
                    value: recode(held.value),
                    since: held.since,
                    latest: (held.latest.0, recode(held.latest.1)),
                    is_stale,
                    history: History(
                        held.history
                            .0
                            .iter()
                            .map(|it| (it.0, recode(it.1)))
                            .collect(),
                    ),
                };
            }
        }
        trace.signals = signals;

        if self.new.period != self.old.period && trace.judged >= trace.start {
            // The ticks of a new period are counted from the last instant judged.
            trace.start = trace.judged;
        }
        let first_open = trace.judged.saturating_add(self.new.tick());
        let waiting = trace.waiting.iter().filter_map(|it| {
            let (signal, value) = self.sample(it.signal(), it.value, texts)?;
            let time = trace.nearest_tick(self.new, it.time).max(first_open);
            Some(Waiting::new(time, signal, value))
        });
        // Where a new period puts two on one tick, the later stands.
        let mut waiting: Vec<Waiting> = waiting.collect();
        waiting.reverse();
        waiting.sort_by_key(|it| (it.time, it.signal()));
        waiting.dedup_by_key(|it| (it.time, it.signal()));
        trace.waiting = waiting.into();
        if let Some((_, samples)) = &mut key.set_aside {
            *samples = (samples
                .iter()
                .filter_map(|it| self.sample(it.0, it.1, texts)))
            .collect();
        }
    }

    fn carry_monitors(&self, key: &mut Key, out: &mut Outbox) {
        let trace = &mut key.trace;
        let mut old = std::mem::take(&mut trace.monitors);
        for (property, kept) in self.new.properties.iter().zip(&self.kept) {
            let mut monitor = kept.map_or(Monitor::NEW, |it| {
                std::mem::replace(&mut old[it], Monitor::NEW)
            });
            monitor.needs_row |=
                kept.is_none_or(|it| property.params != self.old.properties[it].params);
            trace.monitors.push(monitor);
        }
        for (monitor, property) in old.iter_mut().zip(&self.old.properties) {
            monitor.stop(property, out);
        }
    }
}

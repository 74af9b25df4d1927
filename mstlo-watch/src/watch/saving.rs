//! A watch as bytes: one part that its keys share, and one for each key.
//!
//! The order of the fields here is the format. To change it, raise a version and keep reading the
//! old one; `tests/watch` has a file of each.

use std::sync::Arc;

use super::{Stats, Watch};
use crate::{
    Error, Event, Options,
    alarms::Alarms,
    bytes::{Field, Format, SpecText, read_exactly, saved_as, saved_fields},
    journal::Journal,
    key::Key,
    monitor::{Monitor, Running},
    notices::{Notices, Problem, Tally},
    program::{Program, Property},
    trace::{Held, Trace, Waiting},
};

const WHOLE: Format = Format {
    magic: *b"mstloWAT",
    version: 1,
    name: "a watch",
};
const SHARED: Format = Format {
    magic: *b"mstloWSH",
    version: 1,
    name: "a watch's spec and options",
};
const KEY: Format = Format {
    magic: *b"mstloWKY",
    version: 1,
    name: "a watch's key",
};

/// What has changed in a watch, for a store that has the rest.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Changes {
    /// The state that belongs to no key.
    pub shared: Vec<u8>,
    /// Each key that has changed, with its state, or with `None` if it was dropped. Apply them in
    /// this order, since a key may have been dropped and have come back.
    pub keys: Vec<(Option<String>, Option<Vec<u8>>)>,
}

impl Watch {
    /// All that it holds: its spec, options, windows, alarms and waiting samples.
    ///
    /// # Errors
    ///
    /// A property whose memory of the trace has no bound cannot be saved: one with a window of `inf`
    /// or `since`, `held`, `time_since`, `elapsed`, or an unbounded operator other than an outermost
    /// `G`. That depends on the spec alone, so the first call tells.
    pub fn save(&self) -> Result<Vec<u8>, Error> {
        self.check_savable()?;
        let save = |bytes: &mut Vec<u8>| {
            let keys = self.all_keys().map(|key| self.save_key(key));
            (self.save_shared()?, keys.collect::<Result<Vec<_>, _>>()?).write(bytes);
            Ok(())
        };
        WHOLE.seal(save)
    }

    /// The watch that was [saved](Self::save), by this version of mstlo or an earlier one.
    /// [`reload`](Self::reload) then takes it to a changed spec.
    ///
    /// # Errors
    ///
    /// The bytes are damaged, cut short or from a newer version.
    pub fn restore(saved: &[u8]) -> Result<Self, Error> {
        let (shared, keys): (Vec<u8>, Vec<Vec<u8>>) = WHOLE.open(saved, Field::read)?;
        let mut watch = Self::restore_parts(&shared, keys)?;
        // No store is known to have these keys.
        watch.changed = None;
        Ok(watch)
    }

    /// What has changed since the last call, or since [`restore_parts`](Self::restore_parts). The
    /// first call otherwise gives every key. A store must take all of it at once.
    ///
    /// # Errors
    ///
    /// As for [`save`](Self::save).
    pub fn take_changes(&mut self) -> Result<Changes, Error> {
        let slots: Vec<usize> = match &self.changed {
            Some(changed) => changed.slots.iter().copied().collect(),
            None => (0..self.keys.len()).collect(),
        };
        if self.changed.as_ref().is_none_or(|it| it.has_new_spec) {
            self.check_savable()?;
        }
        let name = |name: &Option<Arc<str>>| name.as_deref().map(String::from);
        let dropped = self.changed.iter().flat_map(|it| &it.dropped);
        let mut keys: Vec<_> = dropped.map(|it| (name(it), None)).collect();
        for key in slots
            .into_iter()
            .filter_map(|slot| self.keys[slot].as_ref())
        {
            keys.push((name(&key.name), Some(self.save_key(key)?)));
        }
        let shared = self.save_shared()?;
        self.changed = Some(Default::default());
        Ok(Changes { shared, keys })
    }

    /// The watch whose [`Changes`] a store has kept: the newest shared state, and that of each key.
    ///
    /// # Errors
    ///
    /// As for [`restore`](Self::restore), and if a key is missing or belongs to another state.
    pub fn restore_parts(
        shared: &[u8],
        keys: impl IntoIterator<Item = impl AsRef<[u8]>>,
    ) -> Result<Self, Error> {
        let mut watch = SHARED.open(shared, Self::read_shared)?;
        for saved in keys {
            let key = KEY.open(saved.as_ref(), |bytes| watch.read_key(bytes))?;
            if watch.slot(key.name.as_deref()).is_some() {
                return Err(Error::new("the saved state has one key twice"));
            }
            watch.add(key);
        }
        let (expected, found) = (watch.stats.keys, watch.keys.len());
        if expected != found as u64 {
            return Err(Error::new(format_args!(
                "the saved state should have {expected} keys, but has {found}"
            )));
        }
        watch.changed = Some(Default::default());
        Ok(watch)
    }

    fn check_savable(&self) -> Result<(), Error> {
        if let Some(property) = self
            .program
            .properties
            .iter()
            .find(|it| it.memory.is_none())
        {
            return Err(Error::new(format_args!(
                "`{}` cannot be saved, since it can depend on any part of the trace; give each of its \
                 operators and functions a window of bounded time, as `O[0, 2s] p` for `time_since(p) <= 2s`",
                property.name
            )));
        }
        self.spec_text().parse().map(drop)
    }

    fn spec_text(&self) -> SpecText {
        SpecText::new(&self.program.spec, &self.program.first_formula)
    }

    fn save_shared(&self) -> Result<Vec<u8>, Error> {
        SHARED.seal(|bytes| {
            self.spec_text().write(bytes);
            self.program.options.write(bytes);
            self.texts.all.write(bytes);
            ((self.newest, self.advanced), (self.reloads, self.stats())).write(bytes);
            self.was_judged.write(bytes);
            self.was_sampled.write(bytes);
            self.notices.0.write(bytes);
            Ok(())
        })
    }

    fn read_shared(bytes: &mut &[u8]) -> Result<Self, Error> {
        let (spec, options) = <(SpecText, Options)>::read(bytes)?;
        options.check()?;
        let mut watch = Self::of(Program::new(&spec.parse()?, &options)?);
        for text in Vec::<String>::read(bytes)? {
            watch.texts.code(&text);
        }
        ((watch.newest, watch.advanced), (watch.reloads, watch.stats)) = Field::read(bytes)?;
        watch.was_judged = read_exactly(bytes, watch.was_judged.len())?;
        watch.was_sampled = read_exactly(bytes, watch.was_sampled.len())?;
        watch.notices = Notices(Field::read(bytes)?);
        Ok(watch)
    }

    fn save_key(&self, key: &Key) -> Result<Vec<u8>, Error> {
        KEY.seal(|bytes| {
            let trace = &key.trace;
            (self.reloads, key.name.as_deref().map(String::from)).write(bytes);
            (trace.start, trace.judged).write(bytes);
            trace.waiting.write(bytes);
            trace.signals.write(bytes);
            trace.monitors.iter().for_each(|it| save_monitor(it, bytes));
            (key.newest, key.is_confirmed).write(bytes);
            key.set_aside.write(bytes);
            key.old_messages.write(bytes);
            key.notices.0.write(bytes);
            (key.heard_at, (key.quiet_through, key.idle_advances)).write(bytes);
            Ok(())
        })
    }

    fn read_key(&self, bytes: &mut &[u8]) -> Result<Key, Error> {
        if u64::read(bytes)? != self.reloads {
            return Err(Error::new(
                "a key was saved under another spec than the rest",
            ));
        }
        let (name, signals) = (
            Option::<String>::read(bytes)?,
            self.program.signals.all.len(),
        );
        let monitors = self.program.properties.iter();
        let key = Key {
            name: name.map(Arc::from),
            trace: Trace {
                start: Field::read(bytes)?,
                judged: Field::read(bytes)?,
                waiting: Field::read(bytes)?,
                signals: read_exactly(bytes, signals)?,
                monitors: monitors
                    .map(|it| read_monitor(it, self.program.tick(), bytes))
                    .collect::<Result<_, _>>()?,
            },
            newest: Field::read(bytes)?,
            is_confirmed: Field::read(bytes)?,
            set_aside: Field::read(bytes)?,
            old_messages: Field::read(bytes)?,
            notices: Notices(Field::read(bytes)?),
            heard_at: Field::read(bytes)?,
            quiet_through: Field::read(bytes)?,
            idle_advances: Field::read(bytes)?,
        };
        let set_aside = key.set_aside.iter().flat_map(|it| &it.1).map(|it| it.0);
        let is_sound = (key
            .trace
            .waiting
            .iter()
            .map(|it| it.signal)
            .chain(set_aside))
        .all(|it| it < signals);
        is_sound.then_some(key).ok_or_else(Error::malformed)
    }
}

fn save_monitor(monitor: &Monitor, bytes: &mut Vec<u8>) {
    let running = monitor.running.as_ref();
    (monitor.reached, (monitor.needs_row, running.is_some())).write(bytes);
    if let Some(running) = running {
        running.journal.write(bytes);
        running.alarms.write(bytes);
        running.times.write(bytes);
        running.values.write(bytes);
    }
}

fn read_monitor(property: &Property, tick: i64, bytes: &mut &[u8]) -> Result<Monitor, Error> {
    let (reached, (needs_row, is_running)): (i64, (bool, bool)) = Field::read(bytes)?;
    let running = is_running.then(|| read_running(property, (reached, tick), bytes));
    Ok(Monitor {
        running: running.transpose()?,
        reached,
        needs_row,
    })
}

fn read_running(
    property: &Property,
    (reached, tick): (i64, i64),
    bytes: &mut &[u8],
) -> Result<Running, Error> {
    let (journal, (alarms, times)): (Journal, (Alarms, Vec<i64>)) = Field::read(bytes)?;
    let (signals, rows) = (property.signals.len(), journal.times.len());
    let values = read_exactly(bytes, times.len().max(1) * signals)?;
    let lengths = [
        journal.sampled_before.len(),
        journal.sampled.len(),
        journal.numbers.len(),
    ];
    if rows == 0
        || lengths
            != [
                signals,
                rows * signals,
                rows * (signals + property.params.len()),
            ]
    {
        return Err(Error::malformed());
    }
    let mut engine = property.engine.clone();
    let mut replayed = Alarms::new((alarms.window.0.max(journal.times[0]), alarms.window.1));
    let result = journal.replay(&mut engine, reached, |time, spans| {
        replayed.give(time.saturating_add(tick));
        for span in spans.iter().filter(|span| span.property == 0) {
            replayed.decide((span.start.as_nanos(), span.end.as_nanos()), span.value);
        }
    });
    // The engine must be left with just the instants that were open, or its verdicts would be wrong.
    if result.is_err() || replayed.undecided != alarms.undecided {
        let name = &property.name;
        return Err(Error::new(format_args!(
            "the saved rows of `{name}` do not lead to its saved state"
        )));
    }
    Ok(Running {
        engine,
        journal,
        alarms,
        times: times.into(),
        values: values.into(),
    })
}

/// In the order of their numbers.
const PROBLEMS: [Problem; 9] = {
    use Problem::*;
    [
        Late,
        TooOld,
        AlwaysTooOld,
        BadSample,
        Unreadable,
        Undefined,
        Jump,
        OverLimit,
        Restarted,
    ]
};

/// A [`Tally`], with its untold event in parts.
struct SavedTally {
    problem: Problem,
    since: i64,
    told: u32,
    untold: Option<SavedNotice>,
}

/// An event's key, property, signal and reason, and then its time and count.
type SavedNotice = (Vec<Option<String>>, (Option<i64>, u64));

impl SavedTally {
    fn of(tally: &Tally) -> Self {
        let parts = |it: &Event| {
            let texts = [&it.key, &it.property, &it.signal, &it.reason].map(Clone::clone);
            (
                texts.into(),
                (it.start.map(|it| it.as_nanos()), it.count.unwrap_or(1)),
            )
        };
        Self {
            problem: tally.problem,
            since: tally.since,
            told: tally.told,
            untold: tally.untold.as_deref().map(parts),
        }
    }

    fn into_tally(self) -> Option<Tally> {
        let untold = match self.untold {
            Some((texts, (time, count))) => {
                let [key, property, signal, reason] = texts.try_into().ok()?;
                let event = self.problem.event(time, reason?);
                Some(Box::new(Event {
                    key,
                    property,
                    signal,
                    count: Some(count),
                    ..event
                }))
            }
            None => None,
        };
        Some(Tally {
            problem: self.problem,
            since: self.since,
            told: self.told,
            untold,
        })
    }
}

saved_fields!(Options: lateness, max_age, max_jump, forget_after, keys, variables, period, until_closed, max_keys, max_waiting);
saved_fields!(Stats: keys, messages, late, repeated, skipped, raised);
saved_fields!(Journal: sampled_before, times, numbers, sampled, trimmed_len);
saved_fields!(Waiting: time, signal, value);
saved_fields!(Held: value, since, latest, is_stale);
saved_fields!(Alarms: window, given_until, undecided, raised);
saved_fields!(SavedTally: problem, since, told, untold);
saved_as!(Tally as SavedTally, SavedTally::of, SavedTally::into_tally);
saved_as!(Problem as u8, |it| *it as u8, |it| PROBLEMS
    .get(usize::from(it))
    .copied());

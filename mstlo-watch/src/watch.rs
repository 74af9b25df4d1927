//! The fleet: its keys, its time, and which keys `advance` has to look at.

pub(crate) mod queries;
mod reload;
pub(crate) mod saving;

use std::{
    cmp::Reverse,
    collections::{BTreeSet, BinaryHeap},
    fmt,
    sync::Arc,
};

use mstlo_runtime::Time;
use mstlo_spec::Spec;

use crate::{
    Error, Event, Kind, Options, Sample,
    context::{Buffers, Context},
    key::{Key, MAX_TIME, Samples},
    keys::{Keys, PRELOADED},
    notices::{Notices, Outbox, Problem},
    program::Program,
    signals::{OtherTexts, shortened},
};

const MAX_KEY_BYTES: usize = 1024;

/// The keys in this many slots keep their engines, which makes a small fleet quicker.
const LIVE_SLOTS: usize = 128;

/// Watches a fleet. Each method that takes input returns the events that it brings.
///
/// No input is an error, and none can block it: what cannot be taken is reported by an event.
#[derive(Clone)]
pub struct Watch {
    program: Program,
    texts: OtherTexts,
    keys: Keys,
    /// The newest confirmed time of a message.
    newest: Option<i64>,
    /// The newest time that `advance` has been given.
    advanced: i64,
    /// The slots of the keys that `advance` judges. The others are by their `quiet_through`.
    busy: BTreeSet<usize>,
    quiet: BTreeSet<(i64, usize)>,
    /// Under `forget_after`, each key's slot, with a time no later than its `heard_at`.
    by_silence: BinaryHeap<Reverse<(i64, usize)>>,
    /// For each property, whether it has started for some key that is gone.
    was_judged: Vec<bool>,
    /// For each signal, whether such a key gave a sample of it.
    was_sampled: Vec<bool>,
    /// The problems of messages that have no key of this watch.
    notices: Notices,
    stats: Stats,
    /// How many times its spec has been replaced.
    reloads: u64,
    /// `None` until a store has its keys.
    changed: Option<Changed>,
    buffers: Buffers,
    samples: Samples,
    /// Whether the keys of the next messages are in the processor's cache.
    is_preloaded: bool,
}

/// The keys that a store does not have as they are.
#[derive(Clone, Default)]
struct Changed {
    /// A slot whose key was dropped or replaced may be here twice.
    slots: Vec<usize>,
    dropped: BTreeSet<Option<Arc<str>>>,
}

/// Counts since a watch was made.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Stats {
    /// The keys that it has now.
    pub keys: u64,
    /// Messages, readable or not.
    pub messages: u64,
    /// Samples that came after their instant was judged.
    pub late: u64,
    /// Samples that came again.
    pub repeated: u64,
    /// Samples, messages and rows that did not count.
    pub skipped: u64,
    /// Alarms that were raised.
    pub raised: u64,
}

impl Watch {
    /// A watch that has had no message.
    ///
    /// # Errors
    ///
    /// An option is out of range, a variable is unknown or unset, or a property cannot be watched.
    pub fn new(spec: &Spec, options: &Options) -> Result<Self, Error> {
        options.check()?;
        let program = Program::new(spec, options)?;
        program.check_variables()?;
        Ok(Self::of(program))
    }

    fn of(program: Program) -> Self {
        Self {
            was_judged: vec![false; program.properties.len()],
            was_sampled: vec![false; program.signals.all.len()],
            buffers: Buffers::new(&program),
            program,
            texts: OtherTexts::default(),
            keys: Keys::default(),
            newest: None,
            advanced: i64::MIN,
            busy: BTreeSet::new(),
            quiet: BTreeSet::new(),
            by_silence: BinaryHeap::new(),
            notices: Notices::default(),
            stats: Stats::default(),
            reloads: 0,
            changed: None,
            samples: Vec::new(),
            is_preloaded: false,
        }
    }

    /// Takes a message. Samples of signals that no property reads are ignored.
    pub fn update<'a>(
        &mut self,
        key: Option<&str>,
        time: Time,
        samples: impl IntoIterator<Item = (&'a str, Sample<'a>)>,
    ) -> Vec<Event> {
        let (mut events, mut out, nanos) = (Vec::new(), Outbox::default(), time.as_nanos());
        self.stats.messages += 1;
        let slot = match self.slot_for(key, nanos) {
            Ok(slot) => slot,
            Err(reason) => {
                out.notice(Problem::OverLimit, nanos, reason);
                self.deliver_keyless(key, out, &mut events);
                return events;
            }
        };
        if slot >= LIVE_SLOTS && !self.is_preloaded {
            self.keys[slot].trace.preload_parts();
            self.keys[slot].trace.preload_contents();
        }
        let mut numbers = std::mem::take(&mut self.samples);
        numbers.clear();
        let signals = &self.program.signals;
        for (name, sample) in samples {
            let Some(signal) = signals.find(name) else {
                continue;
            };
            match signals.number(signal, sample, &mut self.texts) {
                Ok(number) => numbers.push((signal, number)),
                Err(reason) => {
                    out.notice(Problem::BadSample, nanos, reason).signal =
                        Some(signals.all[signal].name.clone())
                }
            }
        }
        self.wake(slot, &mut events);
        let confirmed = self.with_key(slot, out, &mut events, |key, cx| {
            key.take_message(nanos, &numbers, cx);
            key.newest.filter(|_| key.is_confirmed)
        });
        self.samples = numbers;
        if let (None, Some(first)) = (self.newest, confirmed) {
            self.start_expected_keys(first);
        }
        self.newest = self.newest.max(confirmed);
        let now = self.now();
        self.keys[slot].heard_at = if now == i64::MIN { nanos } else { now };
        self.forget(&mut events);
        events
    }

    /// Calls `take` with each of `messages`, whose keys `key` gives. For a large fleet that is quicker
    /// than a loop, as it fetches the state of several keys from memory at once.
    pub fn for_each<M>(
        &mut self,
        messages: &[M],
        key: impl Fn(&M) -> Option<&str>,
        mut take: impl FnMut(&mut Self, &M),
    ) {
        self.is_preloaded = true;
        for some in messages.chunks(PRELOADED) {
            if self.keys.len() > LIVE_SLOTS {
                self.keys.preload(some.iter().map(&key));
            }
            some.iter().for_each(|message| take(self, message));
        }
        self.is_preloaded = false;
    }

    /// Reports a message that could not be read, with its key and time if those are known.
    pub fn skip(&mut self, key: Option<&str>, time: Option<Time>, reason: &str) -> Vec<Event> {
        let (mut events, mut out) = (Vec::new(), Outbox::default());
        self.stats.messages += 1;
        let event =
            Problem::Unreadable.event(time.map(Time::as_nanos).or(self.newest), reason.to_owned());
        out.events.push((event, Some(Problem::Unreadable)));
        match self.keys.find(key) {
            Some(slot) => self.with_key(slot, out, &mut events, |_, _| ()),
            None => self.deliver_keyless(key, out, &mut events),
        }
        events
    }

    /// Says that every message through `time` has come, and judges every key through it.
    pub fn advance(&mut self, time: Time) -> Vec<Event> {
        let (mut events, time) = (Vec::new(), time.as_nanos().clamp(-MAX_TIME, MAX_TIME));
        while let Some(&(_, slot)) = self.quiet.first().filter(|it| it.0 < time) {
            self.wake(slot, &mut events);
        }
        let step = if self.advanced == i64::MIN {
            0
        } else {
            time - self.advanced
        };
        self.advanced = self.advanced.max(time);
        self.forget(&mut events);
        for slot in self.busy.clone() {
            let quiet_through = self.with_key(slot, Outbox::default(), &mut events, |key, cx| {
                key.advance(time, step, cx);
                key.quiet_through
            });
            if let Some(through) = quiet_through {
                self.busy.remove(&slot);
                self.quiet.insert((through, slot));
            }
        }
        events
    }

    /// Brings every key to the newest time of any, and ends its trace. No window is cut, and the
    /// alarms that are still raised are unresolved. A later message starts a new trace.
    pub fn finish(&mut self) -> Vec<Event> {
        let mut events = Vec::new();
        if self.newest.is_none()
            && let Some(first) = self.keys.iter().map(|key| key.trace.start).min()
        {
            self.start_expected_keys(first);
        }
        let end = self.newest.unwrap_or(i64::MIN);
        for slot in self.keys.slots() {
            self.wake(slot, &mut events);
            self.with_key(slot, Outbox::default(), &mut events, |key, cx| {
                key.end(end, cx)
            });
            self.remove(slot, &mut events);
        }
        events.extend(self.notices.drain());
        self.by_silence.clear();
        (self.newest, self.advanced) = (None, i64::MIN);
        events
    }

    /// The fleet's time.
    fn now(&self) -> i64 {
        self.newest
            .map_or(self.advanced, |newest| newest.max(self.advanced))
    }

    /// The slot of a message's key, which is added if it is new, or else why it has none.
    fn slot_for(&mut self, name: Option<&str>, time: i64) -> Result<usize, String> {
        let most = self.program.options.max_keys;
        match self.keys.find(name) {
            _ if time.unsigned_abs() > MAX_TIME as u64 => {
                Err("its time is over 146 years from 0".to_owned())
            }
            Some(slot) => Ok(slot),
            None if name.is_some_and(|name| name.len() > MAX_KEY_BYTES) => Err(format!(
                "its key is longer than the limit of {MAX_KEY_BYTES} bytes"
            )),
            None if self.keys.len() >= most => Err(format!(
                "there are as many keys as the limit of {most} allows"
            )),
            None => Ok(self.add(Key::new(name.map(Arc::from), &self.program, time))),
        }
    }

    fn add(&mut self, key: Key) -> usize {
        let slot = self.keys.insert(key);
        let key = &self.keys[slot];
        match key.quiet_through {
            Some(through) => self.quiet.insert((through, slot)),
            None => self.busy.insert(slot),
        };
        if self.program.options.forget_after.is_some() {
            self.by_silence
                .push(Reverse((key.heard_at.min(self.now()), slot)));
        }
        self.note_change(slot);
        slot
    }

    /// Drops a key that is busy, and whose trace has ended.
    fn remove(&mut self, slot: usize, events: &mut Vec<Event>) {
        let mut key = self.keys.remove(slot);
        events.extend(key.notices.drain());
        for (was_judged, monitor) in self.was_judged.iter_mut().zip(&key.trace.monitors) {
            *was_judged |= monitor.running.is_some();
        }
        for (was_sampled, held) in self.was_sampled.iter_mut().zip(&key.trace.signals) {
            *was_sampled |= !held.latest.1.is_nan();
        }
        self.busy.remove(&slot);
        if let Some(changed) = &mut self.changed {
            changed.dropped.insert(key.name);
        }
    }

    fn note_change(&mut self, slot: usize) {
        if let Some(changed) = &mut self.changed
            && !std::mem::replace(&mut self.keys[slot].is_unsaved, true)
        {
            changed.slots.push(slot);
        }
    }

    fn start_expected_keys(&mut self, time: i64) {
        for name in self.program.options.keys.clone() {
            if self.keys.find(Some(&name)).is_none() {
                self.add(Key::new(Some(name.into()), &self.program, time));
            }
        }
    }

    /// Catches up with the advances that have passed a key by.
    fn wake(&mut self, slot: usize, events: &mut Vec<Event>) {
        if let Some(through) = self.keys[slot].quiet_through.take() {
            self.quiet.remove(&(through, slot));
            self.busy.insert(slot);
            let advanced = self.advanced;
            self.with_key(slot, Outbox::default(), events, |key, cx| {
                key.trace.judge_through(advanced, false, cx)
            });
        }
    }

    /// Drops the keys that have been silent for too long. Each is first judged through that silence.
    fn forget(&mut self, events: &mut Vec<Event>) {
        let Some(silence) = self.program.options.forget_after.map(Time::as_nanos) else {
            return;
        };
        let settled = self.newest.map_or(i64::MIN, |it| {
            it.saturating_sub(self.program.options.lateness.as_nanos())
        });
        let oldest_kept = settled.max(self.advanced).saturating_sub(silence);
        while let Some(&Reverse((_, slot))) =
            self.by_silence.peek().filter(|it| it.0.0 < oldest_kept)
        {
            self.by_silence.pop();
            let heard_at = self.keys[slot].heard_at;
            if heard_at >= oldest_kept {
                self.by_silence.push(Reverse((heard_at, slot)));
                continue;
            }
            if let Some(through) = self.keys[slot].quiet_through.take() {
                self.quiet.remove(&(through, slot));
            }
            self.with_key(slot, Outbox::default(), events, |key, cx| {
                let end = key
                    .newest
                    .unwrap_or(key.trace.start)
                    .saturating_add(silence);
                key.end(end.min(MAX_TIME), cx);
            });
            self.remove(slot, events);
        }
    }

    /// Does `work` on a key, and adds what is in `out` afterwards to `events`.
    fn with_key<T>(
        &mut self,
        slot: usize,
        mut out: Outbox,
        events: &mut Vec<Event>,
        work: impl FnOnce(&mut Key, &mut Context<'_>) -> T,
    ) -> T {
        self.note_change(slot);
        let key = &mut self.keys[slot];
        let mut cx = Context {
            program: &self.program,
            texts: &self.texts,
            out: &mut out,
            buffers: &mut self.buffers,
        };
        let result = work(key, &mut cx);
        if slot >= LIVE_SLOTS {
            key.trace.park(&mut self.buffers.spares);
        }
        let now = key.newest.unwrap_or(key.trace.start).max(key.trace.judged);
        deliver(
            out,
            key.name.as_deref(),
            (&mut key.notices, now),
            &mut self.stats,
            events,
        );
        result
    }

    fn deliver_keyless(&mut self, name: Option<&str>, out: Outbox, events: &mut Vec<Event>) {
        let now = self.now();
        deliver(
            out,
            name.map(shortened),
            (&mut self.notices, now),
            &mut self.stats,
            events,
        );
    }
}

/// Names the key in each event of `out`, counts it, and passes it on unless it is held back.
fn deliver(
    out: Outbox,
    key: Option<&str>,
    (notices, now): (&mut Notices, i64),
    stats: &mut Stats,
    events: &mut Vec<Event>,
) {
    stats.repeated += out.repeated;
    for (mut event, problem) in out.events {
        event.key = key.map(String::from);
        stats.late += u64::from(event.kind == Kind::Late);
        stats.skipped += u64::from(event.kind == Kind::Skipped);
        stats.raised += u64::from(event.kind == Kind::Raised);
        events.extend(match problem {
            // A key whose clock has gone back stands still, so its old messages tell the time.
            Some(Problem::AlwaysTooOld) => notices.admit(
                Problem::AlwaysTooOld,
                event.start.map_or(now, Time::as_nanos),
                event,
            ),
            Some(problem) => notices.admit(problem, now, event),
            None => Some(event),
        });
    }
}

impl fmt::Debug for Watch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (f.debug_struct("Watch").field("spec", &self.program.spec))
            .field("stats", &self.stats())
            .finish_non_exhaustive()
    }
}

//! The trace of one key: samples wait here until their instant is judged.

use std::collections::VecDeque;

use mstlo_runtime::Time;

use crate::{
    Event, Kind,
    monitor::{Context, Monitor},
    notices::{Outbox, Problem},
    program::Program,
};

/// With a period, the most ticks in a row that are filled in. A longer gap starts a new trace.
const MAX_SILENT_TICKS: i64 = 10_000_000;

#[derive(Clone)]
pub(crate) struct Trace {
    /// Its first instant. With a period, the ticks are counted from here.
    pub start: i64,
    /// Every instant through this one is closed to samples.
    pub judged: i64,
    /// By time, and then by signal. All are after `judged`.
    pub waiting: VecDeque<Waiting>,
    pub signals: Vec<Held>,
    pub monitors: Vec<Monitor>,
}

#[derive(Clone, Copy)]
pub(crate) struct Waiting {
    pub time: i64,
    pub signal: usize,
    pub value: f64,
}

/// What is known of one signal.
#[derive(Clone, Copy)]
pub(crate) struct Held {
    /// Its value at the last instant judged; NaN if it has had none.
    pub value: f64,
    /// When that value began to count; `i64::MIN` if it has had none.
    pub since: i64,
    /// The time that the latest sample came with, and its value, whether it waits or not.
    pub latest: (i64, f64),
    pub is_stale: bool,
}

impl Held {
    pub const NONE: Self = Self {
        value: f64::NAN,
        since: i64::MIN,
        latest: (i64::MIN, f64::NAN),
        is_stale: false,
    };
}

/// What became of a sample.
pub(crate) enum Placed {
    OnTime,
    Repeated,
    /// It counts from this instant.
    Late(i64),
    /// The signal has a sample at this later time.
    TooOld(i64),
}

impl Trace {
    pub fn new(program: &Program, start: i64) -> Self {
        Self {
            start,
            judged: i64::MIN,
            waiting: VecDeque::new(),
            signals: vec![Held::NONE; program.signals.all.len()],
            monitors: vec![Monitor::NEW; program.properties.len()],
        }
    }

    /// The tick that is nearest to `time`.
    pub fn nearest_tick(&self, program: &Program, time: i64) -> i64 {
        self.tick_through(program, time.saturating_add(program.tick() / 2))
    }

    /// Notes a message at `time`, which may come before all others.
    pub fn note_message(&mut self, program: &Program, time: i64) {
        self.start = self
            .start
            .min(time.max(self.judged.saturating_add(program.tick())));
    }

    pub fn place(&mut self, program: &Program, signal: usize, time: i64, value: f64) -> Placed {
        let latest = self.signals[signal].latest;
        let waiting = self
            .find(time, signal)
            .ok()
            .map(|at| self.waiting[at].value);
        if latest == (time, value) || (waiting == Some(value) && latest.0 != time) {
            return Placed::Repeated;
        }
        let closed = match latest.0 >= time {
            // Only with a sample of it can a property have gone past what the key has judged.
            true => self.closed_to(program, signal),
            false => self.judged,
        };
        if time <= closed && time < latest.0 {
            return Placed::TooOld(latest.0);
        }
        if time >= latest.0 {
            self.signals[signal].latest = (time, value);
        }
        let counts_from = time.max(closed.saturating_add(program.tick()));
        let sample = Waiting {
            time: counts_from,
            signal,
            value,
        };
        match self.find(counts_from, signal) {
            Ok(at) => self.waiting[at] = sample,
            Err(at) => self.waiting.insert(at, sample),
        }
        match counts_from == time {
            true => Placed::OnTime,
            false => Placed::Late(counts_from),
        }
    }

    /// Judges every instant through `limit`. With `and_next`, the properties whose signals all have
    /// a sample at the instant after that are judged through it too.
    pub fn judge_through(&mut self, limit: i64, and_next: bool, cx: &mut Context<'_>) {
        let (program, tick) = (cx.program, cx.program.tick());
        let limit = self.tick_through(program, limit);
        let mut silent_ticks = 0;
        while let Some(time) = self.next_instant(program).filter(|&time| time <= limit) {
            let next_sample = self.waiting.front().map_or(i64::MAX, |it| it.time);
            silent_ticks = if next_sample == time {
                0
            } else {
                silent_ticks + 1
            };
            if silent_ticks > MAX_SILENT_TICKS {
                self.skip_gap(next_sample.min(limit) - tick, cx);
                silent_ticks = 0;
            } else {
                self.judge(time, cx);
            }
        }
        if and_next && limit >= self.judged {
            self.judge_complete(limit + tick, cx);
        }
        if limit >= self.judged {
            if program.period.is_none() && limit >= self.start {
                for (monitor, property) in self.monitors.iter_mut().zip(&program.properties) {
                    monitor.advance(property, limit, cx);
                }
                self.age(limit, cx);
            }
            self.judged = limit;
        }
    }

    /// The alarms that are raised, as events of the given kind.
    pub fn alarms(&self, program: &Program, kind: Kind) -> Vec<Event> {
        let monitors = self.monitors.iter().zip(&program.properties);
        let of_properties =
            monitors.filter_map(|(monitor, property)| monitor.alarm(property, kind));
        let stale = (0..self.signals.len()).filter(|&it| self.signals[it].is_stale);
        let of_signals = stale.map(|signal| self.stale_event(program, signal, kind, self.judged));
        of_properties.chain(of_signals).collect()
    }

    /// Ends the trace: judges what waits, and every instant through `time`.
    pub fn end(&mut self, time: i64, cx: &mut Context<'_>) {
        let last = self.waiting.back().map_or(time, |it| it.time.max(time));
        self.judge_through(last, false, cx);
        for event in self.alarms(cx.program, Kind::Unresolved) {
            cx.out.alarm(event);
        }
    }

    pub fn stale_event(&self, program: &Program, signal: usize, kind: Kind, now: i64) -> Event {
        Event {
            signal: Some(program.signals.all[signal].name.clone()),
            ..Event::alarm(kind, "max_age", (self.expiry(program, signal), now), now)
        }
    }

    /// The last tick that is not after `time`.
    fn tick_through(&self, program: &Program, time: i64) -> i64 {
        let Some(period) = program.period else {
            return time;
        };
        let past = (i128::from(time) - i128::from(self.start)).rem_euclid(period.into());
        time.saturating_sub(past as i64)
    }

    fn find(&self, time: i64, signal: usize) -> Result<usize, usize> {
        let place = |it: &Waiting| (it.time, it.signal);
        match self.waiting.back() {
            Some(last) if place(last) >= (time, signal) => {
                self.waiting.binary_search_by_key(&(time, signal), place)
            }
            _ => Err(self.waiting.len()),
        }
    }

    /// The last instant that has been judged with the value of `signal`.
    fn closed_to(&self, program: &Program, signal: usize) -> i64 {
        let monitors = self.monitors.iter().zip(&program.properties);
        let ahead = monitors.filter(|(it, property)| {
            it.reached > self.judged && property.signals.contains(&signal)
        });
        ahead.map(|(it, _)| it.reached).max().unwrap_or(self.judged)
    }

    /// The next instant that can be a row.
    fn next_instant(&self, program: &Program) -> Option<i64> {
        match self.judged < self.start {
            true => Some(self.start),
            false if program.period.is_some() || self.monitors.iter().any(|it| it.needs_row) => {
                self.judged.checked_add(program.tick())
            }
            false => self.waiting.front().map(|it| it.time),
        }
    }

    /// Puts the values at `time`, which is the next instant with any samples, in the buffers.
    fn fill(&self, time: i64, cx: &mut Context<'_>) {
        let instant = &mut cx.buffers.instant;
        instant.clear();
        instant.extend(self.signals.iter().map(|held| (held.value, false)));
        for sample in self.waiting.iter().take_while(|it| it.time == time) {
            instant[sample.signal] = (sample.value, true);
        }
    }

    /// Gives the instant in the buffers to the property at `index`.
    fn give(&mut self, index: usize, time: i64, cx: &mut Context<'_>) {
        let age = |signal: usize| time.saturating_sub(self.signals[signal].since.max(self.start));
        self.monitors[index].take(&cx.program.properties[index], time, age, cx);
    }

    fn judge(&mut self, time: i64, cx: &mut Context<'_>) {
        self.fill(time, cx);
        (0..self.monitors.len()).for_each(|index| self.give(index, time, cx));
        self.age(time, cx);
        while let Some(&sample) = self.waiting.front().filter(|it| it.time == time) {
            self.waiting.pop_front();
            if std::mem::take(&mut self.signals[sample.signal].is_stale) {
                (cx.out).alarm(self.stale_event(cx.program, sample.signal, Kind::Cleared, time));
            }
            let held = &mut self.signals[sample.signal];
            (held.value, held.since) = (sample.value, time);
        }
        self.judged = time;
    }

    /// Judges the properties that no further sample at `time` can matter to.
    fn judge_complete(&mut self, time: i64, cx: &mut Context<'_>) {
        if self.waiting.front().is_none_or(|it| it.time != time) {
            return;
        }
        self.fill(time, cx);
        for (index, property) in cx.program.properties.iter().enumerate() {
            if property.signals.iter().all(|&it| cx.buffers.instant[it].1) {
                self.give(index, time, cx);
            }
        }
    }

    /// The last instant at which a signal is not yet too old.
    fn expiry(&self, program: &Program, signal: usize) -> i64 {
        let max_age = program.options.max_age.map_or(i64::MAX, Time::as_nanos);
        self.signals[signal]
            .since
            .max(self.start)
            .saturating_add(max_age)
    }

    /// Raises `max_age` for the signals that are too old just before `time`.
    fn age(&mut self, time: i64, cx: &mut Context<'_>) {
        if cx.program.options.max_age.is_none() {
            return;
        }
        for signal in 0..self.signals.len() {
            if !self.signals[signal].is_stale && self.expiry(cx.program, signal) < time {
                self.signals[signal].is_stale = true;
                (cx.out).alarm(self.stale_event(cx.program, signal, Kind::Raised, time));
            }
        }
    }

    /// Leaves out the ticks through `time`. The properties then start again, from the held values.
    #[cold]
    fn skip_gap(&mut self, time: i64, cx: &mut Context<'_>) {
        self.stop_monitors(cx.program, cx.out);
        let reason = format!("over {MAX_SILENT_TICKS} ticks in a row had no message");
        cx.out
            .notice(Problem::Restarted, time + cx.program.tick(), reason);
        self.judged = time;
    }

    fn stop_monitors(&mut self, program: &Program, out: &mut Outbox) {
        for (monitor, property) in self.monitors.iter_mut().zip(&program.properties) {
            monitor.stop(property, out);
        }
    }
}

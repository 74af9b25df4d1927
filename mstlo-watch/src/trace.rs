//! The trace of one key: samples wait here until their instant is judged.

use std::collections::VecDeque;

use mstlo_runtime::Time;

use crate::{
    Event, Kind, Value,
    context::Context,
    engine::Spare,
    history::History,
    monitor::Monitor,
    notices::Problem,
    program::{Program, Property},
};

/// After this many ticks with no sample, and with as many to come, timed engines are taken straight
/// to their next event. For fewer, the trial would cost more than the ticks.
const FEW_SILENT_TICKS: i64 = 32;

/// The most such ticks in a row that a clocked engine is given. A longer gap starts a new trace.
const MAX_SILENT_TICKS: i64 = 10_000_000;

const CACHE_LINE: usize = 64;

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

/// A sample, in 20 bytes.
#[derive(Clone, Copy)]
#[repr(C, packed(4))]
pub(crate) struct Waiting {
    pub time: i64,
    pub value: f64,
    signal: u32,
}

impl Waiting {
    pub fn new(time: i64, signal: usize, value: f64) -> Self {
        let signal = signal.try_into().unwrap_or(u32::MAX);
        Self {
            time,
            value,
            signal,
        }
    }

    pub fn signal(&self) -> usize {
        self.signal as usize
    }
}

/// What is known of one signal.
#[derive(Clone)]
pub(crate) struct Held {
    /// Its value at the last instant judged; NaN if it has had none.
    pub value: f64,
    /// When that value began to count; `i64::MIN` if it has had none.
    pub since: i64,
    /// The time that the latest sample came with, and its value, whether it waits or not.
    pub latest: (i64, f64),
    pub is_stale: bool,
    /// The values before `value`.
    pub history: History,
}

impl Held {
    pub const NONE: Self = Self {
        value: f64::NAN,
        since: i64::MIN,
        latest: (i64::MIN, f64::NAN),
        is_stale: false,
        history: History(Vec::new()),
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
        let sample = Waiting::new(counts_from, signal, value);
        match self.find(counts_from, signal) {
            Ok(at) => self.waiting[at] = sample,
            Err(at) => {
                self.make_room();
                self.waiting.insert(at, sample);
            }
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
            let last = limit.min(next_sample - tick);
            if silent_ticks > FEW_SILENT_TICKS
                && last.saturating_sub(time) / tick > FEW_SILENT_TICKS
                && !program.has_clocked_engine
            {
                self.hold_through(self.last_quiet(last, tick, Self::hold_through, cx), cx);
                silent_ticks = 0;
            } else if silent_ticks > MAX_SILENT_TICKS {
                self.skip_gap(next_sample.min(limit) - tick, cx);
                silent_ticks = 0;
            } else {
                self.judge(time, cx);
            }
        }
        if and_next && limit >= self.judged {
            self.judge_complete(limit + tick, cx);
        }
        if program.period.is_none() && limit >= self.start {
            self.hold_through(limit, cx);
        }
        self.judged = self.judged.max(limit);
    }

    /// Judges every instant through `limit` at once. No sample waits there, and no engine is clocked.
    fn hold_through(&mut self, limit: i64, cx: &mut Context<'_>) {
        let limit = self.tick_through(cx.program, limit);
        if limit < self.judged {
            return;
        }
        for property in &cx.program.properties {
            let first_event = cx.out.events.len();
            self.monitors[property.index].advance(property, limit, cx);
            self.add_values(property, first_event, cx);
        }
        self.age(limit, cx);
        self.judged = limit;
    }

    /// The latest time, up to `limit`, through which judging it would give no event. The answer may be
    /// early by less than `precision`, which must be above 0.
    pub fn quiet_through(&self, limit: i64, precision: i64, cx: &mut Context<'_>) -> i64 {
        self.last_quiet(
            limit,
            precision,
            |it, time, cx| it.judge_through(time, false, cx),
            cx,
        )
    }

    /// Finds that time by halving, on copies that `judge` takes to a time.
    fn last_quiet(
        &self,
        limit: i64,
        precision: i64,
        judge: fn(&mut Self, i64, &mut Context<'_>),
        cx: &mut Context<'_>,
    ) -> i64 {
        let (mut quiet, mut latest) = (self.judged.max(self.start - 1), limit);
        let (mut reached, mut next, first_event) = (None, limit, cx.out.events.len());
        while quiet < next {
            let mut trial: Self = reached.as_ref().unwrap_or(self).clone();
            judge(&mut trial, next, cx);
            trial.park(&mut cx.buffers.spares);
            match cx.out.events.drain(first_event..).len() {
                0 => (quiet, reached) = (next, Some(trial)),
                _ => latest = next - 1,
            }
            if latest.abs_diff(quiet) < precision.unsigned_abs() {
                break;
            }
            next = (quiet + 1).midpoint(latest);
        }
        quiet
    }

    /// Reads a word of each of its parts, which brings them into the processor's cache.
    pub fn preload_parts(&self) {
        let mut mixed = self.waiting.back().map_or(0, |it| it.time);
        (self.waiting.iter().take(4)).for_each(|it| mixed ^= it.time);
        (self.signals.iter()).for_each(|it| mixed ^= it.since ^ it.history.0.len() as i64);
        for monitor in &self.monitors {
            mixed ^= monitor.reached
                ^ monitor
                    .running
                    .as_ref()
                    .map_or(0, |it| it.alarms.given_until);
        }
        std::hint::black_box(mixed);
    }

    /// Does the same for what those parts point to.
    pub fn preload_contents(&self) {
        let mut mixed = 0;
        let running = self.monitors.iter().flat_map(|it| &it.running);
        for running in running.filter(|it| !it.has_no_failure_through(self.judged)) {
            mixed ^= running.alarms.undecided.front().map_or(0, |it| it.0);
            let lines = running.engine.parked().iter().step_by(CACHE_LINE);
            lines.for_each(|&it| mixed ^= i64::from(it));
        }
        for held in &self.signals {
            mixed ^= held.history.0.last().map_or(0, |it| it.0);
        }
        std::hint::black_box(mixed);
    }

    /// Gives its engines back, and keeps their states as bytes.
    pub fn park(&mut self, spares: &mut [Spare]) {
        for (monitor, spare) in self.monitors.iter_mut().zip(spares) {
            if let Some(running) = &mut monitor.running {
                running.engine.park(spare);
            }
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
    pub fn tick_through(&self, program: &Program, time: i64) -> i64 {
        let Some(period) = program.period else {
            return time;
        };
        let past = (i128::from(time) - i128::from(self.start)).rem_euclid(period.into());
        time.saturating_sub(past as i64)
    }

    /// Makes room for one more sample. Doubling would leave a fleet's queues a third empty.
    fn make_room(&mut self) {
        let (len, room) = (self.waiting.len(), self.waiting.len() / 8 + 4);
        if len == self.waiting.capacity() {
            self.waiting.reserve_exact(room);
        } else if self.waiting.capacity() > 4 * len + 256 {
            self.waiting.shrink_to(len + room);
        }
    }

    fn find(&self, time: i64, signal: usize) -> Result<usize, usize> {
        let place = |it: &Waiting| (it.time, it.signal());
        match self.waiting.back() {
            Some(last) if place(last) >= (time, signal) => {
                self.waiting.binary_search_by_key(&(time, signal), place)
            }
            _ => Err(self.waiting.len()),
        }
    }

    /// The last instant that has been judged with the value of `signal`.
    fn closed_to(&self, program: &Program, signal: usize) -> i64 {
        let readers = program.readers[signal].iter();
        let reached = readers.map(|&it| self.monitors[it].reached);
        reached.fold(self.judged, i64::max)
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
            instant[sample.signal()] = (sample.value, true);
        }
    }

    /// Gives the instant in the buffers to the property at `index`.
    fn give(&mut self, index: usize, time: i64, cx: &mut Context<'_>) {
        let age = |signal: usize| time.saturating_sub(self.signals[signal].since.max(self.start));
        let (property, first_event) = (&cx.program.properties[index], cx.out.events.len());
        self.monitors[index].take(property, time, age, cx);
        self.add_values(property, first_event, cx);
    }

    /// Gives their values to the alarms that `property` has raised, from the event `first` on.
    fn add_values(&self, property: &Property, first: usize, cx: &mut Context<'_>) {
        let signals = &cx.program.signals;
        let values_at = |time: Option<Time>| -> Vec<(String, Value)> {
            let named = |&signal: &usize| {
                let number = self.value_at(signal, time?.as_nanos())?;
                let value = signals.value(signal, number, cx.texts)?;
                Some((signals.all[signal].name.clone(), value))
            };
            property.signals.iter().filter_map(named).collect()
        };
        for (event, _) in &mut cx.out.events[first..] {
            if event.kind == Kind::Raised {
                (event.values, event.values_now) =
                    (values_at(event.start), values_at(event.known_at));
            }
        }
    }

    /// A signal's value at the instant that is being judged, or at one that was undecided until now.
    fn value_at(&self, signal: usize, time: i64) -> Option<f64> {
        let held = &self.signals[signal];
        match self.find(time, signal) {
            Ok(at) => Some(self.waiting[at].value),
            Err(_) if held.since <= time => Some(held.value),
            Err(_) => held.history.value_at(time),
        }
    }

    fn judge(&mut self, time: i64, cx: &mut Context<'_>) {
        // With no lateness, most properties have had this instant already.
        if self.monitors.iter().any(|it| it.reached < time) {
            self.fill(time, cx);
            (0..self.monitors.len()).for_each(|index| self.give(index, time, cx));
        }
        self.age(time, cx);
        while let Some(&sample) = self.waiting.front().filter(|it| it.time == time) {
            self.waiting.pop_front();
            let signal = sample.signal();
            if std::mem::take(&mut self.signals[signal].is_stale) {
                (cx.out).alarm(self.stale_event(cx.program, signal, Kind::Cleared, time));
            }
            let (held, readers) = (&mut self.signals[signal], &cx.program.readers[signal]);
            let is_open = |stretch| {
                readers
                    .iter()
                    .any(|&it| self.monitors[it].is_open(&cx.program.properties[it], stretch))
            };
            held.history.push((held.since, time), held.value, is_open);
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
        for (monitor, property) in self.monitors.iter_mut().zip(&cx.program.properties) {
            monitor.stop(property, cx.out);
        }
        let reason = format!("over {MAX_SILENT_TICKS} ticks in a row had no message");
        cx.out
            .notice(Problem::Restarted, time + cx.program.tick(), reason);
        self.judged = time;
    }
}

//! A key as bytes.
//!
//! The order of the fields here is the format, as `watch/saving.rs` says. Times that follow each other
//! are saved as their distances, which are shorter.

use std::sync::Arc;

use mstlo_runtime::{
    Time, saved_as, saved_fields,
    saving::{Field, Restored, StateError, ensure, read_after, read_exactly, write_after},
};

use crate::{
    Event,
    alarms::Alarms,
    engine::{Engine, Spare},
    history::History,
    key::Key,
    monitor::Monitor,
    notices::{Notices, Problem, Tally},
    program::Program,
    running::Running,
    trace::{Held, Trace, Waiting},
};

pub(crate) fn write_key(key: &Key, bytes: &mut Vec<u8>) {
    key.name.as_deref().map(String::from).write(bytes);
    write_trace(&key.trace, bytes);
    (key.newest, key.is_confirmed).write(bytes);
    key.set_aside.write(bytes);
    key.old_messages.write(bytes);
    key.notices.write(bytes);
    (key.heard_at, key.quiet_through).write(bytes);
}

/// `spares` has an engine for each property, which checks that property's state.
pub(crate) fn read_key(
    program: &Program,
    spares: &mut [Spare],
    bytes: &mut &[u8],
) -> Restored<Key> {
    let key = Key {
        name: Option::<String>::read(bytes)?.map(Arc::from),
        trace: read_trace(program, spares, bytes)?,
        newest: Field::read(bytes)?,
        is_confirmed: Field::read(bytes)?,
        set_aside: Field::read(bytes)?,
        old_messages: Field::read(bytes)?,
        notices: Field::read(bytes)?,
        heard_at: Field::read(bytes)?,
        quiet_through: Field::read(bytes)?,
        has_spoken: false,
        is_unsaved: false,
    };
    let set_aside = key.set_aside.iter().flat_map(|it| &it.1).map(|it| it.0);
    let waiting = key.trace.waiting.iter().map(Waiting::signal);
    ensure(
        waiting
            .chain(set_aside)
            .all(|it| it < program.signals.all.len()),
    )?;
    Ok(key)
}

fn write_trace(trace: &Trace, bytes: &mut Vec<u8>) {
    let mut before = trace.judged;
    (trace.start, trace.judged).write(bytes);
    trace.waiting.len().write(bytes);
    for sample in &trace.waiting {
        write_after(&mut before, sample.time, bytes);
        (sample.signal(), sample.value).write(bytes);
    }
    trace.signals.iter().for_each(|it| it.write(bytes));
    for monitor in &trace.monitors {
        let running = monitor.running.as_ref();
        (monitor.reached, (monitor.needs_row, running.is_some())).write(bytes);
        if let Some(running) = running {
            running.engine.write(bytes);
            running.alarms.write(bytes);
            running.last_row.write(bytes);
        }
    }
}

fn read_trace(program: &Program, spares: &mut [Spare], bytes: &mut &[u8]) -> Restored<Trace> {
    let mut trace = Trace::new(program, Field::read(bytes)?);
    trace.judged = Field::read(bytes)?;
    let mut before = trace.judged;
    for _ in 0..usize::read(bytes)? {
        let time = read_after(&mut before, bytes)?;
        let (signal, value) = Field::read(bytes)?;
        trace.waiting.push_back(Waiting::new(time, signal, value));
    }
    trace.waiting.shrink_to_fit();
    for held in &mut trace.signals {
        *held = Field::read(bytes)?;
    }
    for property in &program.properties {
        let (reached, (needs_row, is_running)): (i64, (bool, bool)) = Field::read(bytes)?;
        let mut running = None;
        if is_running {
            let engine = Engine::read(bytes, &mut spares[property.index])?;
            let alarms = Field::read(bytes)?;
            let last_row = read_exactly(
                bytes,
                usize::from(property.is_clocked) * property.signals.len(),
            )?;
            running = Some(Running::of(engine, alarms, last_row));
        }
        trace.monitors[property.index] = Monitor {
            running,
            reached,
            needs_row,
        };
    }
    Ok(trace)
}

impl Field for History {
    fn write(&self, bytes: &mut Vec<u8>) {
        let mut before = 0;
        self.0.len().write(bytes);
        for &(since, value) in &self.0 {
            write_after(&mut before, since, bytes);
            value.write(bytes);
        }
    }

    fn read(bytes: &mut &[u8]) -> Restored<Self> {
        let (mut before, len) = (0, usize::read(bytes)?);
        let mut values = Vec::with_capacity(len.min(bytes.len()));
        for _ in 0..len {
            values.push((read_after(&mut before, bytes)?, Field::read(bytes)?));
        }
        Ok(Self(values))
    }
}

impl Field for Tally {
    fn write(&self, bytes: &mut Vec<u8>) {
        (self.problem, (self.since, self.told)).write(bytes);
        self.untold.is_some().write(bytes);
        if let Some(event) = &self.untold {
            for text in [&event.key, &event.property, &event.signal, &event.reason] {
                text.write(bytes);
            }
            (event.start, event.count).write(bytes);
        }
    }

    fn read(bytes: &mut &[u8]) -> Restored<Self> {
        let (problem, (since, told)): (Problem, _) = Field::read(bytes)?;
        let untold = bool::read(bytes)?.then(|| {
            Ok::<_, StateError>(Box::new(Event {
                key: Field::read(bytes)?,
                property: Field::read(bytes)?,
                signal: Field::read(bytes)?,
                reason: Field::read(bytes)?,
                start: Option::<Time>::read(bytes)?,
                count: Field::read(bytes)?,
                ..problem.event(None, String::new())
            }))
        });
        Ok(Self {
            problem,
            since,
            told,
            untold: untold.transpose()?,
        })
    }
}

saved_fields!(Held: value, since, latest, is_stale, history);
saved_fields!(Alarms: window, given_until, undecided, raised);
saved_fields!(Notices: 0);
saved_as!(Problem as u8, |it| *it as u8, |it| {
    Problem::ALL.get(usize::from(it)).copied()
});

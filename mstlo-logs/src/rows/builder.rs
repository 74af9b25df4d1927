//! Turns samples in time order into complete rows at rising times.

use std::ops::Range;
use std::sync::Arc;

use anyhow::{Result, bail};

use super::ages::Ages;
use super::spacing::Spacing;
use crate::batch::Batch;
use crate::error::refuse;
use crate::event::{Event, Facts, Outbox};
use crate::options::Repeats;
use crate::place::{LOG_SHIFT, Places};
use crate::request::Request;
use crate::table::Pause;
use crate::table::plain::Block;
use crate::text::{count, list};
use crate::times::TimeStyle;

/// The size at which a batch is sent, counted in times and values.
const BATCH_NUMBERS: usize = 32 << 10;

/// The most times and values of rows that share a time.
const MAX_SHARING: usize = 4 << 20;

/// The builder of a trace's rows.
pub struct RowBuilder<'a> {
    style: TimeStyle,
    request: &'a Request,
    outbox: Outbox,
    places: Arc<Places>,
    is_sparse: bool,
    /// Where the trace must have a row, though no signal has a sample yet.
    start: Option<i64>,
    /// For each signal, whether it has had a sample since the last row.
    is_fresh: Vec<bool>,
    /// Each signal's value before the open time; NaN before its first.
    values: Vec<f64>,
    open: NewestTime,
    first_time: i64,
    /// The time of the last row in a batch, and the latest that it was said to hold through.
    last_row: Option<i64>,
    through: Option<i64>,
    /// Rows passed over before every signal had a value, and the signals that came last.
    skipped: (u64, Vec<String>),
    spacing: Spacing,
    ages: Option<Ages<'a>>,
    /// The times are those of a simulator's events, so repeats and long gaps are no surprise.
    pub has_event_times: bool,
    warned_repeat: bool,
    warned_late: bool,
    batch: Batch,
}

/// The newest time, which may still get samples.
#[derive(Default)]
struct NewestTime {
    time: Option<i64>,
    /// Its row went out in a pause.
    is_sent: bool,
    /// The record of each of its successive states.
    numbers: Vec<u64>,
    /// State after state, each signal's sample or NaN.
    samples: Vec<f64>,
    /// For each signal, the first state after its last sample.
    next_state: Vec<usize>,
    /// The log of the last whole row, and how many it has given.
    whole_rows: (u64, usize),
    /// The current record, and the first state that it may belong to.
    record: (u64, usize),
}

/// What the traces of a run have in common.
pub struct Setting<'a> {
    pub request: &'a Request,
    pub places: Arc<Places>,
    pub style: TimeStyle,
    /// The signals have their own times.
    pub is_sparse: bool,
}

impl<'a> RowBuilder<'a> {
    /// With a `start`, the trace has a row at that time.
    pub fn new(setting: &Setting<'a>, outbox: Outbox, start: Option<i64>) -> Self {
        let width = setting.request.signals.len();
        Self {
            style: setting.style,
            request: setting.request,
            outbox,
            places: Arc::clone(&setting.places),
            is_sparse: setting.is_sparse,
            start,
            is_fresh: vec![false; width],
            values: vec![f64::NAN; width],
            open: NewestTime {
                next_state: vec![0; width],
                ..NewestTime::default()
            },
            first_time: 0,
            last_row: None,
            through: None,
            skipped: (0, Vec::new()),
            spacing: Spacing::new(width),
            ages: None,
            has_event_times: false,
            warned_repeat: false,
            warned_late: false,
            batch: Batch {
                columns: vec![Vec::new(); width],
                ..Batch::default()
            },
        }
    }

    /// Moves to record `number`, which is not earlier than the last. A whole row is a state of its
    /// own, while samples of different signals share one.
    #[inline]
    pub fn begin(&mut self, time: i64, number: u64, is_whole_row: bool) -> Result<()> {
        debug_assert!(self.open.time <= Some(time));
        if self.open.time != Some(time) {
            self.open_at(time)?;
        } else if self.open.is_sent {
            self.note_late(time, number);
        }
        self.open.record = (number, 0);
        if is_whole_row {
            let (log, rows) = &mut self.open.whole_rows;
            if std::mem::replace(log, number >> LOG_SHIFT) != *log {
                *rows = 0;
            }
            self.open.record.1 = std::mem::replace(rows, *rows + 1);
        }
        self.state(self.open.record.1).map(drop)
    }

    /// Sets a signal from the current record on. NaN leaves it as it is.
    #[inline]
    pub fn set(&mut self, signal: usize, value: f64) -> Result<()> {
        if value.is_nan() {
            return Ok(());
        }
        let state = self.state(self.open.record.1.max(self.open.next_state[signal]))?;
        self.open.next_state[signal] = state + 1;
        self.open.samples[state * self.values.len() + signal] = value;
        self.spacing.sample_gaps[signal].note(&[self.open.time.unwrap_or(0)]);
        match (&mut self.ages, self.open.time) {
            (Some(ages), Some(time)) => ages.renew(signal, time),
            _ => Ok(()),
        }
    }

    #[inline]
    fn open_at(&mut self, time: i64) -> Result<()> {
        self.complete()?;
        match self.open.time.replace(time) {
            Some(before) => self.spacing.note_gap(before, time, 1),
            None => {
                (self.first_time, self.ages) = (time, Ages::new(self.request, &self.outbox, time));
                if let Some(start) = self.start.take().filter(|&start| start < time) {
                    self.push_row(start, 0);
                }
            }
        }
        self.open.is_sent = false;
        self.open.whole_rows.1 = 0;
        self.open.next_state.fill(0);
        self.send_if_full()
    }

    /// The state that serves as the open time's `wanted` one.
    #[inline]
    fn state(&mut self, wanted: usize) -> Result<usize> {
        let state = if wanted == 0 { 0 } else { self.repeat(wanted)? };
        if state >= self.open.numbers.len() {
            self.open.numbers.resize(state + 1, self.open.record.0);
            self.open
                .samples
                .resize((state + 1) * self.values.len(), f64::NAN);
        }
        Ok(state)
    }

    fn repeat(&mut self, wanted: usize) -> Result<usize> {
        let rule = self.request.options.repeats;
        let has_room = self.request.period.is_none() && self.request.min_gap.is_none();
        let keeps_all = has_room && rule != Some(Repeats::Last) && !self.open.is_sent;
        let repeated = || {
            let time = self.style.readable(self.open.time.unwrap_or(0));
            match self.open.record.0 {
                0 => format!("time {time} is repeated"),
                number => format!("{}: time {time} is repeated", self.places.show(number)),
            }
        };
        if rule == Some(Repeats::Error) {
            refuse!(
                "repeat-refused",
                "{}; pass ⟦repeats all⟧ or ⟦repeats last⟧",
                repeated()
            );
        }
        if keeps_all && wanted * (self.values.len() + 1) > MAX_SHARING {
            refuse!(
                "repeat-refused",
                "{} {wanted} times; name another column with ⟦time⟧, or pass ⟦repeats last⟧",
                repeated()
            );
        }
        let is_surprise = match rule {
            None => !(has_room && self.has_event_times),
            Some(rule) => rule == Repeats::All && !has_room,
        };
        if !self.warned_repeat && is_surprise {
            self.outbox.warn_as("repeated-time", match has_room {
                true => format!("{}; rows that share a time are all judged, as successive states (see ⟦repeats⟧)", repeated()),
                false => format!("{}; here and at any later repeat, the last row counts", repeated()),
            });
            self.warned_repeat = true;
        }
        if !keeps_all && let Some(number) = self.open.numbers.first_mut() {
            *number = self.open.record.0;
        }
        Ok(if keeps_all { wanted } else { 0 })
    }

    #[cold]
    fn note_late(&mut self, time: i64, number: u64) {
        self.warned_repeat = true;
        if !std::mem::replace(&mut self.warned_late, true) {
            self.outbox.warn_as(
                "late-row",
                format!(
                    "{}: time {} comes again after a pause, in which its row was judged; the new \
                 values count from the next row on",
                    self.places.show(number),
                    self.style.readable(time)
                ),
            );
        }
    }

    /// Adds the open time's states to the batch, a nanosecond apart.
    #[inline]
    fn complete(&mut self) -> Result<()> {
        let (Some(stated), states @ 1..) = (self.open.time, self.open.numbers.len()) else {
            return Ok(());
        };
        let first = stated.checked_sub(states as i64 - 1);
        if states > 1 && (first.is_none() || first <= self.last_row.max(self.through)) {
            let number = self.open.numbers[states - 1];
            self.open.numbers.clear();
            refuse!(
                "repeat-refused",
                "{}: {states} rows share time {}, and there is not a nanosecond for each since the \
                 time before; pass ⟦repeats last⟧, or stretch the times with a larger ⟦time-unit⟧",
                self.places.show(number),
                self.style.readable(stated)
            );
        }
        let width = self.values.len();
        for state in 0..states {
            let samples = &self.open.samples[state * width..][..width];
            for ((value, is_fresh), &sample) in
                self.values.iter_mut().zip(&mut self.is_fresh).zip(samples)
            {
                *value = if sample.is_nan() { *value } else { sample };
                *is_fresh |= !sample.is_nan();
            }
            let (time, number) = (
                stated - (states - 1 - state) as i64,
                self.open.numbers[state],
            );
            if self.open.is_sent || (self.last_row.is_none() && !self.start(stated, number)) {
                continue;
            }
            if time < stated {
                self.batch.shifted.push((self.batch.times.len(), stated));
            }
            self.push_row(time, number);
        }
        self.open.is_sent = self.last_row == Some(stated);
        self.open.numbers.clear();
        self.open.samples.clear();
        Ok(())
    }

    #[inline]
    fn push_row(&mut self, time: i64, number: u64) {
        for (signal, (&value, is_fresh)) in self.values.iter().zip(&mut self.is_fresh).enumerate() {
            self.batch.columns[signal].push(value);
            if !std::mem::take(is_fresh) {
                self.batch.mark_held(signal, self.batch.times.len());
            }
        }
        self.batch.number_next(number);
        self.batch.times.push(time);
        (self.last_row, self.batch.through) = (Some(time), None);
    }

    /// Adds whole rows, whose times do not fall. The block's columns are of these signals.
    pub fn extend(&mut self, block: &Block, signals: &[usize]) -> Result<()> {
        let mut start = 0;
        while start < block.times.len() {
            let rest = &block.times[start..];
            let rising = 1 + rising_steps(rest);
            // The first may repeat the time before, and the last may be repeated.
            for row in [start, start + rising - 1].into_iter().take(rising) {
                if row > start + 1 {
                    self.add_between(block, signals, start + 1..row)?;
                }
                self.add_row(block, signals, row)?;
            }
            start += rising;
        }
        Ok(())
    }

    fn add_row(&mut self, block: &Block, signals: &[usize], row: usize) -> Result<()> {
        self.begin(block.times[row], block.number + row as u64, true)?;
        signals
            .iter()
            .zip(&block.columns)
            .try_for_each(|(&signal, column)| self.set(signal, column[row]))
    }

    /// Adds rows that share their time with no other.
    fn add_between(
        &mut self,
        block: &Block,
        signals: &[usize],
        mut rows: Range<usize>,
    ) -> Result<()> {
        self.complete()?;
        while !rows.is_empty() {
            if self.last_row.is_none()
                || self.ages.is_some()
                || signals.len() < self.values.len()
                || self.is_fresh.contains(&true)
            {
                self.add_row(block, signals, rows.start)?;
                self.complete()?;
                rows.start += 1;
                continue;
            }
            let room =
                (BATCH_NUMBERS / (self.values.len() + 1)).saturating_sub(self.batch.times.len());
            let part = rows.start..rows.end.min(rows.start + room.max(64));
            rows.start = part.end;
            self.spacing
                .note_gaps(&block.times[part.start - 1..part.end]);
            self.batch.number_next(block.number + part.start as u64);
            self.batch
                .times
                .extend_from_slice(&block.times[part.clone()]);
            for (&signal, samples) in signals.iter().zip(&block.columns) {
                let (samples, held) = (&samples[part.clone()], &mut self.values[signal]);
                let column = &mut self.batch.columns[signal];
                let (times, silence) = (
                    &block.times[part.clone()],
                    &mut self.spacing.sample_gaps[signal],
                );
                if samples
                    .iter()
                    .fold(0, |any, it| any | u64::from(it.is_nan()))
                    != 0
                {
                    column.extend(samples.iter().zip(times).map(|(&sample, &time)| {
                        if !sample.is_nan() {
                            *held = sample;
                            silence.note(&[time]);
                        }
                        *held
                    }));
                    let first = self.batch.times.len() - samples.len();
                    for (row, _) in (first..).zip(samples).filter(|(_, it)| it.is_nan()) {
                        self.batch.mark_held(signal, row);
                    }
                } else {
                    column.extend_from_slice(samples);
                    *held = samples[samples.len() - 1];
                    silence.note(times);
                }
            }
            self.last_row = Some(block.times[part.end - 1]);
            (self.open.time, self.batch.through) = (self.last_row, None);
            self.send_if_full()?;
        }
        Ok(())
    }

    fn missing(&self) -> Vec<String> {
        let signals = self.request.signals.iter().zip(&self.values);
        let missing = signals.filter(|(_, value)| value.is_nan());
        missing.map(|(signal, _)| signal.name.clone()).collect()
    }

    /// Whether every signal has a value, so that rows can start.
    fn start(&mut self, time: i64, number: u64) -> bool {
        if self.request.early_rows {
            return true;
        }
        let lacking = self.values.iter().filter(|value| value.is_nan()).count();
        if lacking > 0 {
            self.skipped.0 += 1;
            if self.skipped.1.len() != lacking {
                self.skipped.1 = self.missing();
            }
        } else if self.skipped.0 > 0 {
            let place = match number.trailing_zeros() >= LOG_SHIFT {
                true => String::new(),
                false => format!(" ({})", self.places.show(number)),
            };
            self.outbox.warn_as("late-start", format!(
                "checking starts at {}{place}, where every signal has a value: before it, {} had \
                 none for {}",
                self.style.readable(time),
                count(self.skipped.0, "row"),
                list(&self.skipped.1)
            ));
        }
        lacking == 0
    }

    /// Says that every signal keeps its value through `time`.
    pub fn hold_through(&mut self, time: i64) -> Result<()> {
        if let Some(start) = self.start.filter(|&start| start <= time) {
            self.begin(start, 0, false)?;
        }
        if self.open.time.is_some_and(|open| open < time) {
            self.complete()?;
            self.batch.through = self.last_row.map(|_| time);
            self.through = self.batch.through;
        }
        Ok(())
    }

    /// Hands over what is known while a live log has nothing to read.
    pub fn pause(&mut self, pause: Pause) -> Result<()> {
        let has_value =
            |signal: usize| self.open.next_state[signal] > 0 || !self.values[signal].is_nan();
        // Waiting for a later time would put every live verdict one row behind.
        if pause == Pause::Long
            && (self.request.early_rows || (0..self.values.len()).all(has_value))
        {
            self.complete()?;
        }
        self.send(true)
    }

    pub fn has_unsent_rows(&self) -> bool {
        !self.batch.times.is_empty()
    }

    #[inline]
    fn send_if_full(&mut self) -> Result<()> {
        if self.batch.times.len() >= BATCH_NUMBERS / (self.values.len() + 1) {
            self.send(false)?;
        }
        Ok(())
    }

    pub fn send(&mut self, idle: bool) -> Result<()> {
        self.batch.mark_the_rest();
        // The next batch may be a few rows longer, and growing would copy it.
        let rows = self.batch.times.len() + self.batch.times.len() / 64;
        let next = Batch {
            times: Vec::with_capacity(rows),
            columns: self
                .values
                .iter()
                .map(|_| Vec::with_capacity(rows))
                .collect(),
            ..Batch::default()
        };
        self.outbox.send(Event::Rows(Batch {
            style: self.style,
            places: Arc::clone(&self.places),
            idle,
            is_sparse: self.is_sparse,
            sampled: self.ages.as_ref().map(Ages::sampled).unwrap_or_default(),
            ..std::mem::replace(&mut self.batch, next)
        }))
    }

    /// Sends the last rows, also where an error is to follow them.
    pub fn flush(&mut self) -> Result<()> {
        let completed = self.complete();
        self.send(false)?;
        completed
    }

    /// Ends the trace at its last row, or at `end` if that is later.
    pub fn finish(&mut self, end: Option<i64>, facts: Facts) -> Result<()> {
        let held = end.map_or(Ok(()), |end| self.hold_through(end));
        self.flush().and(held)?;
        let (Some(last), Some(_)) = (self.open.time, self.last_row) else {
            match self.open.time.or(end) {
                Some(_) if !self.values.is_empty() => {
                    bail!("the log has no value for {}", list(self.missing()))
                }
                _ => bail!("the log has no rows"),
            }
        };
        if let Some(ages) = &mut self.ages {
            (0..self.values.len())
                .try_for_each(|signal| ages.renew(signal, last.max(end.unwrap_or(last))))?;
        }
        let (spacing, request, style) = (&self.spacing, self.request, self.style);
        if !self.has_event_times || request.period.is_some() {
            spacing.warn_of_rows(self.first_time, last, request, style, &self.outbox);
            spacing.warn_of_signals(last.max(end.unwrap_or(last)), request, style, &self.outbox);
        }
        let (usual_gap, longest_gap) = (self.spacing.gaps.usual(), self.spacing.gaps.longest());
        self.outbox.send(Event::End(Facts {
            usual_gap,
            longest_gap,
            ..facts
        }))
    }
}

/// For how many steps `times` rise.
pub fn rising_steps(times: &[i64]) -> usize {
    let mut steps = 0;
    // Its sign stays while times rise from zero or more. Not every processor compares 64-bit lanes.
    let rises = |sign: i64, (a, b): (&i64, &i64)| sign & a.wrapping_sub(*b) & !(a | b);
    // Testing a whole chunk is vectorised, and stopping early is not.
    while let Some(chunk) = times[steps..].first_chunk::<65>()
        && chunk[0] < chunk[1]
        && chunk.iter().zip(&chunk[1..]).fold(-1, rises) < 0
    {
        steps += 64;
    }
    steps
        + times[steps..]
            .windows(2)
            .take_while(|pair| pair[0] < pair[1])
            .count()
}

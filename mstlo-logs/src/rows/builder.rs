//! Turns samples in time order into complete rows at rising times.

use anyhow::{Result, bail};

use super::source::Pause;
use super::style::TimeStyle;
use super::table::Place;
use super::{Batch, Event, Outbox};
use crate::text::{count, list};

/// The size at which a batch is sent, counted in times and values.
const BATCH_NUMBERS: usize = 32 << 10;

/// The newest row, which a repeat of its time may still change.
#[derive(Clone, Copy)]
struct Newest {
    time: i64,
    number: u64,
    sent: bool,
}

/// The builder of a log's rows.
pub struct Rows {
    /// How times are written in messages.
    pub style: TimeStyle,
    signals: Vec<String>,
    record_noun: &'static str,
    /// Each signal's last value; NaN before its first.
    values: Vec<f64>,
    newest: Option<Newest>,
    started: bool,
    /// Rows passed over before every signal had a value, and the signals that came last.
    skipped: (u64, Vec<String>),
    warned_repeat: bool,
    warned_late: bool,
    batch: Batch,
    outbox: Outbox,
}

impl Rows {
    pub fn new(signals: &[String], record_noun: &'static str, outbox: Outbox) -> Self {
        Self {
            style: TimeStyle::Seconds,
            signals: signals.to_vec(),
            record_noun,
            values: vec![f64::NAN; signals.len()],
            newest: None,
            started: false,
            skipped: (0, Vec::new()),
            warned_repeat: false,
            warned_late: false,
            batch: Batch::default(),
            outbox,
        }
    }

    fn place(&self, number: u64) -> Place {
        Place {
            noun: self.record_noun,
            number,
        }
    }

    /// Moves to the row at `time`, from record `number`. Tells whether it was there already.
    #[inline]
    pub fn begin(&mut self, time: i64, number: u64) -> Result<bool> {
        if let Some(newest) = self.newest {
            if time <= newest.time {
                return self.revisit(time, number, newest).map(|()| true);
            }
            self.complete();
            if self.batch.times.len() + self.batch.values.len() >= BATCH_NUMBERS {
                self.send(false)?;
            }
        }
        self.newest = Some(Newest {
            time,
            number,
            sent: false,
        });
        Ok(false)
    }

    fn revisit(&mut self, time: i64, number: u64, newest: Newest) -> Result<()> {
        if time < newest.time {
            let hint = match self.style {
                TimeStyle::Clock => "; a log that passes midnight needs dates",
                TimeStyle::Date { offset: None } => {
                    "; across a change of clocks, dates need a zone"
                }
                _ => "",
            };
            bail!(
                "{}: time goes backwards, to {} from {} on {}{hint}",
                self.place(number),
                self.style.readable(time),
                self.style.readable(newest.time),
                self.place(newest.number)
            );
        }
        if newest.sent && self.started && !std::mem::replace(&mut self.warned_late, true) {
            self.warned_repeat = true;
            self.outbox.warn(format!(
                "{}: time {} comes again after a pause, in which its row was judged; the new \
                 values count from the next row on",
                self.place(number),
                self.style.readable(time)
            ));
        }
        self.newest = Some(Newest { number, ..newest });
        Ok(())
    }

    /// Sets a signal from the newest row on.
    #[inline]
    pub fn set(&mut self, signal: usize, value: f64) {
        self.values[signal] = value;
    }

    /// Notes that the newest record replaces values given for the same time.
    pub fn note_repeat(&mut self) {
        if let (Some(newest), false) = (self.newest, self.warned_repeat) {
            self.warned_repeat = true;
            self.outbox.warn(format!(
                "{}: time {} is repeated; here and at any later repeat, the last row counts",
                self.place(newest.number),
                self.style.readable(newest.time)
            ));
        }
    }

    /// Adds the newest row to the batch, unless it is there or lacks a value.
    #[inline]
    fn complete(&mut self) {
        let Some(newest) = self.newest.filter(|newest| !newest.sent) else {
            return;
        };
        if self.started || self.start(newest) {
            self.newest = Some(Newest {
                sent: true,
                ..newest
            });
            self.batch.times.push(newest.time);
            self.batch.numbers.push(newest.number);
            self.batch.values.extend(self.values.iter().copied());
        }
    }

    fn missing(&self) -> Vec<String> {
        let signals = self.signals.iter().zip(&self.values);
        let missing = signals.filter(|(_, value)| value.is_nan());
        missing.map(|(name, _)| name.clone()).collect()
    }

    #[cold]
    fn start(&mut self, row: Newest) -> bool {
        let missing = self.missing();
        self.started = missing.is_empty();
        if !self.started {
            self.skipped = (self.skipped.0 + 1, missing);
        } else if self.skipped.0 > 0 {
            self.outbox.warn(format!(
                "checking starts at {} ({}), where every signal has a value: before it, {} had \
                 none for {}",
                self.style.readable(row.time),
                self.place(row.number),
                count(self.skipped.0, "row"),
                list(&self.skipped.1)
            ));
        }
        self.started
    }

    /// Says that every signal keeps its value through `time`.
    pub fn hold_through(&mut self, time: i64) {
        if self.newest.is_some_and(|newest| newest.time < time) {
            self.complete();
            self.batch.through = self.started.then_some(time);
        }
    }

    /// Hands over what is known while a live log has nothing to read.
    pub fn pause(&mut self, pause: Pause) -> Result<()> {
        // Waiting for a later time would put every live verdict one row behind.
        if pause == Pause::Long && self.missing().is_empty() {
            self.complete();
        }
        self.send(true)
    }

    fn send(&mut self, idle: bool) -> Result<()> {
        let next = Batch {
            times: Vec::with_capacity(self.batch.times.len()),
            numbers: Vec::with_capacity(self.batch.times.len()),
            values: Vec::with_capacity(self.batch.values.len()),
            ..Batch::default()
        };
        self.outbox.send(Event::Rows(Batch {
            style: self.style,
            width: self.signals.len(),
            record_noun: self.record_noun,
            idle,
            ..std::mem::replace(&mut self.batch, next)
        }))
    }

    /// Sends the last rows. An error that ended the reading comes after the rows before it.
    pub fn finish(mut self, reading: Result<()>) -> Result<()> {
        self.complete();
        self.send(false)?;
        reading?;
        match self.newest {
            None => bail!("the log has no rows"),
            Some(_) if !self.started => bail!("the log has no value for {}", list(self.missing())),
            Some(_) => Ok(()),
        }
    }
}

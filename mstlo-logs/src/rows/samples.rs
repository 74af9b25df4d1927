//! Where a recording puts its samples, in any order.

use anyhow::Result;

use super::extent::Extent;
use super::run::Run;
use crate::cells::{Cell, Values};
use crate::context::Context;
use crate::error::refusal;
use crate::place::Place;
use crate::table::Pause;
use crate::table::plain::Block;
use crate::text::quoted;
use crate::times::TimeStyle;

/// The samples of one recording.
pub struct Samples<'r, 'a> {
    run: &'r mut Run<'a>,
    values: Values<'r>,
    /// For each signal that is bound, its channel and its name in the log.
    channels: Vec<Option<(u32, String)>>,
    extent: Extent,
    /// The time of the latest sample, and its signal.
    latest: Option<(i64, usize)>,
    /// The samples are all of one topic, and each of its messages is a row.
    has_whole_rows: bool,
    /// The number of that topic's last message, from 1, and of the last that had a sample.
    message: u64,
    last_row: u64,
}

impl<'r, 'a> Samples<'r, 'a> {
    pub fn new(run: &'r mut Run<'a>, cx: &'r Context<'r>) -> Self {
        let channels = vec![None; cx.wanted.len()];
        Self {
            run,
            values: Values::new(cx, false),
            channels,
            extent: Extent::default(),
            latest: None,
            has_whole_rows: false,
            last_row: 0,
            message: 0,
        }
    }

    /// Says what the times are.
    pub fn name_clock(&mut self, clock: &str) {
        self.run.log().time_column = Some(clock.into());
    }

    /// The nanoseconds to `date` from the first date that a log of the run counted from.
    pub fn since_origin(&mut self, date: i64) -> i64 {
        date.saturating_sub(*self.run.origin.get_or_insert(date))
    }

    /// Says what the log calls a signal.
    pub fn bind(&mut self, signal: usize, name: impl AsRef<str>) {
        if self.channels[signal].is_none() {
            let channel = self.run.channel(name.as_ref(), false);
            self.run.bind(channel, Some(signal));
            self.channels[signal] = Some((channel, name.as_ref().into()));
        }
    }

    /// Adds a sample of a signal that is bound.
    #[inline]
    pub fn push(&mut self, signal: usize, time: i64, cell: Cell<'_>) -> Result<()> {
        let (channel, name) = self.channels[signal].as_ref().expect("the signal is bound");
        let place = Place {
            noun: "message",
            number: 0,
        };
        let value = self
            .values
            .read(signal, signal, cell, place)
            .map_err(|cause| {
                let (name, time) = (quoted(name), TimeStyle::Seconds.readable(time));
                refusal("bad-cell", format!("{name} at {time}: {cause}"))
            })?;
        let sample = (*channel, value);
        if self.latest.is_none() {
            self.note_start();
        }
        self.latest = self.latest.max(Some((time, signal)));
        match self.run.rows().filter(|_| self.has_whole_rows) {
            Some(rows) => {
                if std::mem::replace(&mut self.last_row, self.message) != self.message {
                    rows.begin(time, self.message, true)?;
                }
                rows.set(signal, value)
            }
            None => self.run.push(0, time, 0, [sample].into_iter()),
        }
    }

    /// Makes a row of each message. The run streams, and all signals are of one topic.
    pub fn take_whole_rows(&mut self) {
        self.has_whole_rows = true;
    }

    /// Starts the next message of that topic.
    #[inline]
    pub fn next_message(&mut self) {
        self.message += 1;
    }

    /// Whether [`Self::extend`] may be given these values of a signal.
    pub fn takes_bare(&self, signal: usize, values: &[f64]) -> bool {
        self.has_whole_rows
            && self.values.takes_bare_numbers(signal)
            && self.values.allows(signal, values)
    }

    /// Adds the next messages of that topic, with a column for each of `signals`, or with no column
    /// those of another. Their times do not fall.
    pub fn extend(
        &mut self,
        times: Vec<i64>,
        columns: Vec<Vec<f64>>,
        signals: &[usize],
    ) -> Result<()> {
        self.extent.add_all(&times);
        let latest = times.last().copied().zip(signals.iter().copied().max());
        let Some(rows) = self.run.rows().filter(|_| latest.is_some()) else {
            return Ok(());
        };
        let number = self.message + 1;
        (self.latest, self.message) = (self.latest.max(latest), self.message + times.len() as u64);
        rows.extend(
            &Block {
                number,
                times,
                columns,
            },
            signals,
        )
    }

    /// Says that the times are those of a simulator's events.
    pub fn expect_event_times(&mut self) {
        if let Some(rows) = self.run.rows() {
            rows.has_event_times = true;
        }
    }

    /// Notes that the recording has a message at `time`, used or not.
    #[inline]
    pub fn passes(&mut self, time: i64) {
        self.extent.add(time);
    }

    /// Hands later samples on as they come, if the run allows it. They must then be in time order.
    pub fn stream(&mut self) -> Result<bool> {
        let may_stream = self.run.may_stream(false);
        if may_stream {
            self.run.stream(TimeStyle::Seconds)?;
        }
        Ok(may_stream)
    }

    /// Hands over what is known while a pipe has nothing to read. Values hold `through` a time.
    pub fn pause(&mut self, pause: Pause, through: Option<i64>) -> Result<()> {
        self.note_start();
        self.run.pause(pause, |_, rows, pause| {
            through.map(|time| rows.hold_through(time)).transpose()?;
            rows.pause(pause)
        })
    }

    /// A run that streams needs its first time before its first row.
    fn note_start(&mut self) {
        if let Some(start) = self.extent.start().filter(|_| self.run.is_streaming()) {
            self.run.passes(0, start);
        }
    }

    /// Says which names the recording has, for the error if a signal is in no log of a run.
    pub fn offer(&mut self, names: Vec<String>) {
        self.run.log().names.extend(names);
    }

    /// The recording ends at its last message, strays aside.
    pub fn finish(self, cx: &Context) {
        self.values.finish();
        let (Some(start), Some((end, _))) = (self.extent.start(), self.extent.end()) else {
            return;
        };
        self.run.passes(0, start);
        self.run.passes(0, end);
        // Leaving it out could hide a violation.
        if let Some((time, signal)) = self.latest.filter(|&(time, _)| time > end) {
            cx.warn_as(
                "stray-times",
                format!(
                    "{} has a sample at {}, far past the end of the recording at {}; it is judged, \
                 and the last values hold until then",
                    quoted(&cx.wanted[signal].name),
                    TimeStyle::Seconds.readable(time),
                    TimeStyle::Seconds.readable(end)
                ),
            );
        }
    }
}

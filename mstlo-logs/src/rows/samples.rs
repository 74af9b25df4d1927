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

/// How many messages are gathered before they become rows.
const BLOCK_ROWS: usize = 2048;

/// The samples of one recording.
pub struct Samples<'r, 'a> {
    run: &'r mut Run<'a>,
    values: Values<'r>,
    /// For each signal that is bound, its channel and its name in the log.
    channels: Vec<Option<(u32, String)>>,
    extent: Extent,
    /// The time of the latest sample, and its signal.
    latest: Option<(i64, usize)>,
    /// If the samples are all of one topic: its messages that are not yet rows.
    block: Option<Block>,
    /// The number of that topic's last message, from 1.
    message: u64,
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
            block: None,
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
        let Some(block) = &self.block else {
            return self.run.push(0, time, 0, [sample].into_iter());
        };
        let (row, rows) = ((self.message - block.number) as usize, block.times.len());
        if row > rows || row == BLOCK_ROWS {
            self.flush()?;
        }
        let block = self.block.as_mut().expect("there is a block");
        let row = (self.message - block.number) as usize;
        if row == block.times.len() {
            block.times.push(time);
            block
                .columns
                .iter_mut()
                .for_each(|column| column.push(f64::NAN));
        }
        block.columns[signal][row] = value;
        Ok(())
    }

    /// Makes rows of many messages at once. The run streams, and all signals are of one topic.
    pub fn gather(&mut self) {
        self.block
            .insert(Block::default())
            .reset(self.channels.len());
    }

    /// Starts the next message of that topic.
    #[inline]
    pub fn next_message(&mut self) {
        self.message += 1;
    }

    /// Adds the next messages of that topic, with a column for each of `signals`, or with no column
    /// those of another. Their times do not fall. `false` if they must be pushed one by one instead.
    pub fn extend(&mut self, block: &mut Block, signals: &[usize]) -> Result<bool> {
        let is_plain = |(&signal, column): (&usize, &Vec<f64>)| {
            self.block.is_some()
                && self.values.takes_bare_numbers(signal)
                && self.values.allows(signal, column)
        };
        if !signals.iter().zip(&block.columns).all(is_plain) {
            return Ok(false);
        }
        self.extent.add_all(&block.times);
        if let Some(latest) = block
            .times
            .last()
            .copied()
            .zip(signals.iter().copied().max())
        {
            self.flush()?;
            self.latest = self.latest.max(Some(latest));
            block.number = self.message + 1;
            self.message += block.times.len() as u64;
            self.run
                .rows()
                .expect("the run streams")
                .extend(block, signals)?;
        }
        Ok(true)
    }

    /// Makes rows of the messages that were gathered.
    pub fn flush(&mut self) -> Result<()> {
        let (Some(block), Some(rows)) = (&mut self.block, self.run.rows()) else {
            return Ok(());
        };
        let extended = rows.extend(block, &Vec::from_iter(0..block.columns.len()));
        block.truncate(0);
        block.number = self.message;
        extended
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

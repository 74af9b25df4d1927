//! Where a recording puts its samples, in any order.

use anyhow::{Result, anyhow};

use super::merge::is_far_past;
use super::run::Run;
use crate::cells::{Cell, Values};
use crate::context::Context;
use crate::place::Place;
use crate::text::quoted;
use crate::times::TimeStyle;

/// Up to this many of the latest times may be strays.
const MAX_STRAYS: usize = 8;

/// The samples of one recording.
pub struct Samples<'r, 'a> {
    run: &'r mut Run<'a>,
    values: Values<'r>,
    /// For each signal that is bound, its channel and its name in the log.
    channels: Vec<Option<(u32, String)>>,
    /// The earliest and the latest different times, in order.
    earliest: Vec<i64>,
    latest: Vec<i64>,
    count: usize,
}

impl<'r, 'a> Samples<'r, 'a> {
    pub fn new(run: &'r mut Run<'a>, cx: &'r Context<'r>) -> Self {
        let channels = vec![None; cx.wanted.len()];
        Self {
            run,
            values: Values::new(cx, false),
            channels,
            earliest: Vec::new(),
            latest: Vec::new(),
            count: 0,
        }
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
                anyhow!(
                    "{} at {}: {cause}",
                    quoted(name),
                    TimeStyle::Seconds.readable(time)
                )
            })?;
        self.run.push(0, time, 0, [(*channel, value)].into_iter())
    }

    /// Notes that the recording has a message at `time`, used or not.
    #[inline]
    pub fn passes(&mut self, time: i64) {
        self.count += 1;
        if let Err(index) = self.earliest.binary_search(&time) {
            self.earliest.insert(index, time);
            self.earliest.truncate(MAX_STRAYS + 1);
        }
        if let Err(index) = self.latest.binary_search(&time) {
            self.latest.insert(index, time);
            self.latest
                .drain(..self.latest.len().saturating_sub(MAX_STRAYS + 1));
        }
    }

    /// The recording ends at its last message, strays aside.
    pub fn finish(self) {
        self.values.finish();
        // Strays are a small part of the whole.
        let most = MAX_STRAYS.min(self.count / 5);
        let (Some(&first), Some(&last)) = (self.earliest.first(), self.latest.last()) else {
            return;
        };
        let start = self.earliest[most.min(self.earliest.len() / 5)];
        let candidates = &self.latest[self.latest.len().saturating_sub(most + 1)..];
        let stray = candidates
            .windows(2)
            .find(|pair| is_far_past(pair[1], start, pair[0]));
        self.run.passes(0, first);
        self.run.passes(0, stray.map_or(last, |pair| pair[0]));
    }
}

//! Builds each group's trace from samples that were put aside.

use std::path::Path;
use std::sync::Arc;

use anyhow::{Result, bail};

use super::builder::RowBuilder;
use super::channel::{Channel, LogFacts, places};
use super::sorter::{Sample, Sorter};
use crate::error::Error;
use crate::event::{Event, Facts, Outbox};
use crate::place::Places;
use crate::request::Request;
use crate::text::quoted;
use crate::times::{DAY, TimeStyle};

/// How many samples of one time are put in the order of their logs.
const MAX_TIES: usize = 1 << 19;

/// What is known once every log has been read.
pub struct Traces<'a> {
    pub request: &'a Request,
    pub outbox: &'a Outbox,
    pub logs: &'a [LogFacts],
    pub channels: &'a [Channel],
    /// Each group's name; empty without `--by`.
    pub names: Vec<String>,
    /// Each group's latest time.
    pub ends: Vec<Option<i64>>,
    pub facts: Facts,
    pub style: TimeStyle,
}

impl Traces<'_> {
    /// Sends every trace.
    pub fn replay(mut self, sorter: Sorter) -> Result<()> {
        // Times of day that were read back past midnight count from that earlier day.
        let start = self.logs.iter().filter_map(|log| log.span).min();
        let start = start
            .filter(|_| self.style == TimeStyle::Clock)
            .map_or(0, |(start, _)| start.min(0));
        let shift = -start.div_euclid(DAY) * DAY;
        self.ends
            .iter_mut()
            .flatten()
            .for_each(|end| *end = end.saturating_add(shift));
        let mut replay = Replay {
            places: places(self.logs),
            group: None,
            rows: None,
            ties: Vec::new(),
            sources: Vec::new(),
            ended_in: vec![None; self.channels.len()],
            traces: self,
        };
        sorter.drain(|sample| {
            replay.take(Sample {
                time: sample.time.saturating_add(shift),
                ..sample
            })
        })?;
        replay.feed_ties()?;
        replay.move_to(replay.traces.ends.len() as u32)
    }
}

struct Replay<'a> {
    traces: Traces<'a>,
    places: Arc<Places>,
    group: Option<u32>,
    /// `None` once the group has failed.
    rows: Option<RowBuilder<'a>>,
    /// The samples of one time.
    ties: Vec<Sample>,
    /// For each signal, the channel of its last sample.
    sources: Vec<Option<u32>>,
    /// For each channel, the last group in which another took over from it.
    ended_in: Vec<Option<u32>>,
}

impl Replay<'_> {
    #[inline]
    fn take(&mut self, sample: Sample) -> Result<()> {
        let is_other = |tie: &Sample| (tie.group, tie.time) != (sample.group, sample.time);
        if self.ties.last().is_some_and(is_other) || self.ties.len() == MAX_TIES {
            self.feed_ties()?;
        }
        if self.group != Some(sample.group) {
            self.move_to(sample.group)?;
        }
        self.ties.push(sample);
        Ok(())
    }

    /// Ends the current group, and those up to `group`, which have no used sample.
    fn move_to(&mut self, group: u32) -> Result<()> {
        while self.group != Some(group) {
            if let (Some(rows), Some(ended)) = (self.rows.take(), self.group) {
                let finished =
                    rows.finish(self.traces.ends[ended as usize], self.traces.facts.clone());
                finished.or_else(|error| self.fail(error))?;
            }
            let next = self.group.map_or(0, |ended| ended + 1);
            self.group = Some(next);
            if let Some(name) = self.traces.names.get(next as usize) {
                self.traces.outbox.send(Event::Group(name.clone()))?;
            }
            self.rows = Some(RowBuilder::new(
                self.traces.request,
                self.traces.outbox,
                Arc::clone(&self.places),
                self.traces.style,
            ));
            self.sources = vec![None; self.traces.request.signals.len()];
        }
        Ok(())
    }

    fn fail(&mut self, error: anyhow::Error) -> Result<()> {
        if let Some(mut rows) = self.rows.take() {
            rows.flush().ok();
        }
        if self.traces.names.is_empty() {
            return Err(error);
        }
        self.traces.outbox.send(Event::GroupError(Error::of(error)))
    }

    fn feed_ties(&mut self) -> Result<()> {
        let fed = self.try_feed_ties();
        self.ties.clear();
        fed.or_else(|error| self.fail(error))
    }

    #[inline]
    fn try_feed_ties(&mut self) -> Result<()> {
        let (Some(rows), &Traces { logs, channels, .. }) = (&mut self.rows, &self.traces) else {
            return Ok(());
        };
        if self.ties.first().map(|tie| tie.number) != self.ties.last().map(|tie| tie.number) {
            self.ties.sort_by_key(|tie| {
                let index = channels[tie.channel as usize].log;
                let log = &logs[index];
                (
                    log.span,
                    index,
                    if log.is_newest_first {
                        !tie.number
                    } else {
                        tie.number
                    },
                )
            });
        }
        let mut last = None;
        for &sample in &self.ties {
            let channel = &channels[sample.channel as usize];
            if let Some(signal) = channel
                .signal
                .filter(|_| logs.len() > 1 && !sample.value.is_nan())
                && let Some(before) = self.sources[signal].replace(sample.channel)
                && before != sample.channel
            {
                self.ended_in[before as usize] = self.group;
                if self.ended_in[sample.channel as usize] == self.group {
                    let [this, other] =
                        [channel.log, channels[before as usize].log].map(|log| &logs[log].name);
                    let stem = Path::new(this)
                        .file_stem()
                        .unwrap_or_default()
                        .to_string_lossy();
                    bail!(
                        "{} is in both {this} and {other}, and their times overlap at {}; name one, as in {}",
                        quoted(&self.traces.request.signals[signal].name),
                        self.traces.style.readable(sample.time),
                        quoted(&format!("{stem}.{}", channel.name))
                    );
                }
            }
            if channel.feed(rows, sample, last != Some(sample.number))? {
                last = Some(sample.number);
            }
        }
        Ok(())
    }
}

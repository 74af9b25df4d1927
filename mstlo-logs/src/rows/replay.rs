//! Builds each group's trace from samples that were put aside.

use std::path::Path;

use anyhow::Result;

use super::channel::{Channel, LogFacts};
use super::sorter::{Sample, Sorter};
use super::traces::{Group, Traces};
use crate::error::refuse;
use crate::event::Facts;
use crate::text::quoted;
use crate::times::{DAY, TimeStyle};

/// How many samples of one time are put in the order of their logs.
const MAX_TIES: usize = 1 << 19;

/// Sends every trace, one after the other, once every log has been read.
pub fn replay(
    sorter: Sorter,
    traces: Traces,
    mut groups: Vec<Group>,
    logs: &[LogFacts],
    channels: &[Channel],
    facts: &Facts,
) -> Result<()> {
    // Times of day that were read back past midnight count from that earlier day.
    let start = logs.iter().filter_map(|log| log.span).min();
    let start = start
        .filter(|_| traces.setting.style == TimeStyle::Clock)
        .map_or(0, |(start, _)| start.min(0));
    let shifted = |time: i64| time.saturating_add(-start.div_euclid(DAY) * DAY);
    for group in &mut groups {
        group.span = group
            .span
            .map(|(first, last)| (shifted(first), shifted(last)));
    }
    let mut replay = Replay {
        sources: vec![None; traces.setting.request.signals.len()],
        ended_in: vec![None; channels.len()],
        traces,
        groups: &groups,
        logs,
        channels,
        facts,
        group: 0,
        ties: Vec::new(),
    };
    sorter.drain(|sample| {
        replay.take(Sample {
            time: shifted(sample.time),
            ..sample
        })
    })?;
    replay.feed_ties()?;
    replay.move_to(groups.len() as u32)
}

struct Replay<'r, 'a> {
    traces: Traces<'a>,
    groups: &'r [Group],
    logs: &'r [LogFacts],
    channels: &'r [Channel],
    facts: &'r Facts,
    group: u32,
    /// The samples of one time.
    ties: Vec<Sample>,
    /// For each signal, the channel of its last sample.
    sources: Vec<Option<u32>>,
    /// For each channel, the last group in which another took over from it.
    ended_in: Vec<Option<u32>>,
}

impl Replay<'_, '_> {
    #[inline]
    fn take(&mut self, sample: Sample) -> Result<()> {
        let is_other = |tie: &Sample| (tie.group, tie.time) != (sample.group, sample.time);
        if self.ties.last().is_some_and(is_other) || self.ties.len() == MAX_TIES {
            self.feed_ties()?;
        }
        self.move_to(sample.group)?;
        self.ties.push(sample);
        Ok(())
    }

    /// Ends the groups before `group`.
    #[inline]
    fn move_to(&mut self, group: u32) -> Result<()> {
        while self.group < group {
            self.traces.finish(self.group, self.groups, self.facts)?;
            self.group += 1;
            self.sources.fill(None);
        }
        Ok(())
    }

    #[inline]
    fn feed_ties(&mut self) -> Result<()> {
        let (logs, channels, group) = (self.logs, self.channels, Some(self.group));
        let (request, style) = (self.traces.setting.request, self.traces.setting.style);
        if self.ties.first().map(|tie| tie.number) != self.ties.last().map(|tie| tie.number) {
            self.ties.sort_by_key(|tie| {
                let index = channels[tie.channel as usize].log;
                let log = &logs[index];
                let number = if log.is_newest_first {
                    !tie.number
                } else {
                    tie.number
                };
                (log.span, index, number)
            });
        }
        let fed = self.traces.with(self.group, self.groups, |rows| {
            let mut last = None;
            for &sample in &self.ties {
                let channel = &channels[sample.channel as usize];
                if let Some(signal) = channel.signal.filter(|_| logs.len() > 1 && !sample.value.is_nan())
                    && let Some(before) = self.sources[signal].replace(sample.channel)
                    && before != sample.channel
                {
                    self.ended_in[before as usize] = group;
                    if self.ended_in[sample.channel as usize] == group {
                        let [this, other] = [channel.log, channels[before as usize].log].map(|log| &logs[log].name);
                        let stem = Path::new(this).file_stem().unwrap_or_default().display();
                        refuse!(
                            "bad-merge",
                            "{} is in both {this} and {other}, and their times overlap at {}; name one, as in {}",
                            quoted(&request.signals[signal].name),
                            style.readable(sample.time),
                            quoted(&format!("{stem}.{}", channel.name))
                        );
                    }
                }
                if channel.feed(rows, sample, last != Some(sample.number))? {
                    last = Some(sample.number);
                }
            }
            Ok(())
        });
        self.ties.clear();
        fed
    }
}

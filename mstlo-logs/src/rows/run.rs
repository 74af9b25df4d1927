//! Collects the samples of one or more logs, and hands each trace's to a builder in time order.

use std::collections::HashMap;

use anyhow::{Result, ensure};

use super::builder::RowBuilder;
use super::channel::{Channel, LogFacts, places};
use super::merge;
use super::replay::Traces;
use super::side_columns::Label;
use super::sorter::{Sample, Sorter};
use crate::cells::decode;
use crate::event::{Facts, Outbox};
use crate::names;
use crate::place::LOG_SHIFT;
use crate::request::Request;
use crate::text::printable;
use crate::times::TimeStyle;

const MAX_GROUPS: usize = 100_000;
const MAX_GROUP_NAME: usize = 256;

/// The reading of one log, or of several as one.
pub struct Run<'a> {
    request: &'a Request,
    outbox: &'a Outbox,
    is_merged: bool,
    logs: Vec<LogFacts>,
    channels: Vec<Channel>,
    sorter: Sorter,
    /// Once samples no longer go by way of the sorter.
    rows: Option<RowBuilder<'a>>,
    groups: HashMap<Vec<u8>, u32>,
    /// For each group, the latest time of any signal, used or not.
    ends: Vec<Option<i64>>,
    pushed: u32,
    /// For each column that may tell devices apart, what it has shown.
    pub devices: HashMap<String, Label>,
}

impl<'a> Run<'a> {
    pub fn new(request: &'a Request, outbox: &'a Outbox, is_merged: bool) -> Self {
        Self {
            request,
            outbox,
            is_merged,
            logs: Vec::new(),
            channels: Vec::new(),
            sorter: Sorter::default(),
            rows: None,
            groups: HashMap::new(),
            ends: vec![None],
            pushed: 0,
            devices: HashMap::new(),
        }
    }

    /// The samples that follow are of this log, whose records are called `noun`.
    pub fn begin_log(&mut self, name: &str, noun: &'static str) {
        self.logs.push(LogFacts {
            name: name.into(),
            noun,
            ..LogFacts::default()
        });
    }

    pub fn log(&mut self) -> &mut LogFacts {
        self.logs.last_mut().expect("a log has begun")
    }

    /// A new channel, which is not used until it is bound.
    pub fn channel(&mut self, name: &str, is_of_whole_rows: bool) -> u32 {
        let log = self.logs.len() - 1;
        self.channels.push(Channel {
            name: name.into(),
            log,
            is_of_whole_rows,
            ..Channel::default()
        });
        self.channels.len() as u32 - 1
    }

    /// Uses a channel: for a signal, or with `None` for its times alone.
    pub fn bind(&mut self, channel: u32, signal: Option<usize>) {
        let channel = &mut self.channels[channel as usize];
        (channel.signal, channel.is_used) = (signal, true);
    }

    /// Uses a channel for the signal that was looked for as `spelling` among `names`.
    pub fn bind_name(
        &mut self,
        channel: u32,
        signal: usize,
        spelling: &str,
        names: &[String],
    ) -> Result<()> {
        self.bind(channel, Some(signal));
        let channel = &mut self.channels[channel as usize];
        channel.spelling = spelling.into();
        if !self.is_merged {
            names::doubt(names, &channel.name, spelling)?.inspect(|doubt| self.outbox.warn(doubt));
        }
        Ok(())
    }

    /// The first and last time of the log before this one, if it has times of day.
    pub fn clocks_before(&self) -> Option<(i64, i64)> {
        let before = self
            .logs
            .iter()
            .rev()
            .skip(1)
            .find(|log| log.span.is_some())?;
        before.span.filter(|_| before.style == TimeStyle::Clock)
    }

    /// The number of the group with this value of `--by`.
    pub fn group(&mut self, name: &[u8]) -> Result<u32, String> {
        if let Some(&group) = self.groups.get(name) {
            return Ok(group);
        }
        if self.groups.len() == MAX_GROUPS || name.len() > MAX_GROUP_NAME {
            return Err(format!(
                "--by takes up to {MAX_GROUPS} values of up to {MAX_GROUP_NAME} bytes; name a column that tells devices or runs apart"
            ));
        }
        let group = self.groups.len() as u32;
        self.groups.insert(name.into(), group);
        self.ends.resize(self.groups.len(), None);
        Ok(group)
    }

    /// Notes that the log has a record at `time`, used or not.
    #[inline]
    pub fn passes(&mut self, group: u32, time: i64) {
        let end = &mut self.ends[group as usize];
        *end = Some(time).max(*end);
        let span = &mut self.log().span;
        *span = Some(span.map_or((time, time), |(first, last)| {
            (first.min(time), last.max(time))
        }));
    }

    /// Adds the samples of one record, as pairs of channel and value.
    #[inline]
    pub fn push(
        &mut self,
        group: u32,
        time: i64,
        number: u64,
        samples: impl Iterator<Item = (u32, f64)>,
    ) -> Result<()> {
        let number = (self.logs.len() as u64 - 1) << LOG_SHIFT | number;
        let mut is_first = true;
        for (channel, value) in samples {
            let sample = Sample {
                group,
                channel,
                time,
                number,
                value,
            };
            match &mut self.rows {
                Some(rows) => {
                    is_first &=
                        !self.channels[sample.channel as usize].feed(rows, sample, is_first)?
                }
                None if value.is_nan()
                    && !is_first
                    && self.channels[channel as usize].is_of_whole_rows => {}
                None => {
                    self.sorter.push(sample)?;
                    is_first = false;
                }
            }
        }
        self.pushed = self.pushed.wrapping_add(1);
        if self.pushed.is_multiple_of(1 << 16) {
            self.outbox.check()?;
        }
        Ok(())
    }

    /// Whether samples that come in time order need not be put aside.
    pub fn may_stream(&self) -> bool {
        let options = &self.request.options;
        !self.is_merged && !options.sort && options.by.is_none()
    }

    /// The builder, once the run streams.
    pub fn rows(&mut self) -> Option<&mut RowBuilder<'a>> {
        self.rows.as_mut()
    }

    /// Feeds what was put aside, and later samples as they come. They must come in time order.
    pub fn stream(&mut self, style: TimeStyle) -> Result<()> {
        let rows = self.rows.insert(RowBuilder::new(
            self.request,
            self.outbox,
            places(&self.logs),
            style,
        ));
        let mut last = None;
        std::mem::take(&mut self.sorter).drain(|sample| {
            if self.channels[sample.channel as usize].feed(
                rows,
                sample,
                last != Some(sample.number),
            )? {
                last = Some(sample.number);
            }
            Ok(())
        })
    }

    /// Sends what remains. An error that ended the reading comes after the rows before it.
    pub fn finish(mut self, reading: Result<()>) -> Result<()> {
        if let Err(error) = reading {
            self.rows.as_mut().map(RowBuilder::flush).transpose()?;
            return Err(error);
        }
        if self.is_merged {
            merge::settle_names(self.request, &self.logs, &mut self.channels, self.outbox)?;
            if let Some(end) = merge::end_before_strays(&self.logs, &self.channels, self.outbox) {
                self.ends
                    .iter_mut()
                    .for_each(|known| *known = Some(end).min(*known));
            }
        }
        let facts = self.facts();
        if let Some(rows) = self.rows {
            return rows.finish(self.ends[0], facts);
        }
        let style = merge::common_style(&self.logs)?;
        let mut names = vec![String::new(); self.groups.len()];
        for (name, group) in std::mem::take(&mut self.groups) {
            names[group as usize] = printable(&decode(&name)).into_owned();
        }
        ensure!(
            self.request.options.by.is_none() || !names.is_empty(),
            "the log has no rows"
        );
        let traces = Traces {
            request: self.request,
            outbox: self.outbox,
            logs: &self.logs,
            channels: &self.channels,
            names,
            ends: self.ends,
            facts,
            style,
        };
        traces.replay(self.sorter)
    }

    fn facts(&self) -> Facts {
        let mut bound = Vec::from_iter(
            self.channels
                .iter()
                .filter_map(|channel| Some((channel.signal?, &channel.name))),
        );
        bound.sort_by_key(|&(signal, _)| signal);
        bound.dedup_by_key(|&mut (signal, _)| signal);
        let named = |(signal, name): (usize, &String)| {
            (self.request.signals[signal].name.clone(), name.clone())
        };
        Facts {
            time_column: self.logs.iter().find_map(|log| log.time_column.clone()),
            columns: bound.into_iter().map(named).collect(),
            unit_assumed: self.logs.iter().any(|log| log.unit_assumed),
            ..Facts::default()
        }
    }
}

//! Collects the samples of one or more logs, and hands each trace's to a builder in time order.

use std::collections::HashMap;
use std::sync::Arc;

use anyhow::{Result, ensure};

use super::builder::{RowBuilder, Setting};
use super::channel::{Channel, LogFacts};
use super::merge;
use super::replay::replay;
use super::side_columns::Label;
use super::sorter::{Sample, Sorter};
use super::traces::{Group, Traces};
use crate::cells::decode;
use crate::event::{Facts, Outbox};
use crate::names::Names;
use crate::options::ReadOptions;
use crate::place::{LOG_SHIFT, Places};
use crate::request::Request;
use crate::table::Pause;
use crate::text::printable;
use crate::times::TimeStyle;

const MAX_GROUPS: usize = 100_000;
const MAX_GROUP_NAME: usize = 256;

/// The reading of one log, or of several as one.
pub struct Run<'a> {
    request: &'a Request,
    extra: &'a ReadOptions,
    outbox: &'a Outbox,
    is_merged: bool,
    logs: Vec<LogFacts>,
    channels: Vec<Channel>,
    sorter: Sorter,
    /// Once samples no longer go by way of the sorter.
    traces: Option<Traces<'a>>,
    groups: Vec<Group>,
    by_name: HashMap<Vec<u8>, u32>,
    pushed: u32,
    /// The date, in nanoseconds, that the first recording with one counts from.
    pub origin: Option<i64>,
    /// For each column that may tell devices apart, what it has shown.
    pub devices: HashMap<String, Label>,
}

impl<'a> Run<'a> {
    pub fn new(
        request: &'a Request,
        extra: &'a ReadOptions,
        outbox: &'a Outbox,
        is_merged: bool,
    ) -> Self {
        Self {
            request,
            extra,
            outbox,
            is_merged,
            logs: Vec::new(),
            channels: Vec::new(),
            sorter: Sorter::default(),
            traces: None,
            groups: Vec::from_iter(request.options.by.is_none().then(Group::default)),
            by_name: HashMap::new(),
            pushed: 0,
            origin: None,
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

    pub fn is_bound(&self, channel: u32) -> bool {
        self.channels[channel as usize].is_used
    }

    /// Uses a channel for the signal that was looked for as `spelling` among `names`.
    pub fn bind_name(
        &mut self,
        channel: u32,
        signal: usize,
        spelling: &str,
        names: &Names,
    ) -> Result<()> {
        self.bind(channel, Some(signal));
        let channel = &mut self.channels[channel as usize];
        channel.spelling = spelling.into();
        if !self.is_merged {
            names
                .doubt(&channel.name, spelling)?
                .inspect(|doubt| self.outbox.warn_as("doubtful-name", doubt));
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
        if let Some(&group) = self.by_name.get(name) {
            return Ok(group);
        }
        if self.groups.len() == MAX_GROUPS || name.len() > MAX_GROUP_NAME {
            return Err(format!(
                "⟦by⟧ takes up to {MAX_GROUPS} values of up to {MAX_GROUP_NAME} bytes; name a column that tells devices or runs apart"
            ));
        }
        let group = self.groups.len() as u32;
        self.by_name.insert(name.into(), group);
        self.groups.push(Group {
            name: Some(printable(&decode(name)).into_owned()),
            span: None,
        });
        Ok(group)
    }

    /// Notes that the log has a record at `time`, used or not.
    #[inline]
    pub fn passes(&mut self, group: u32, time: i64) {
        let widen = |span: &mut Option<(i64, i64)>| {
            let (first, last) = span.unwrap_or((time, time));
            *span = Some((first.min(time), last.max(time)));
        };
        widen(&mut self.groups[group as usize].span);
        widen(&mut self.log().span);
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
        let samples = samples.map(|(channel, value)| Sample {
            group,
            channel,
            time,
            number,
            value,
        });
        let (channels, mut is_first) = (&self.channels, true);
        if let Some(traces) = &mut self.traces {
            if self.request.options.by.is_some() {
                traces.wake(group);
            }
            traces.with(group, &self.groups, |rows| {
                for sample in samples {
                    is_first &= !channels[sample.channel as usize].feed(rows, sample, is_first)?;
                }
                Ok(())
            })?;
        } else {
            for sample in samples {
                // One empty cell is enough to mark a row.
                let marks_again = !is_first && channels[sample.channel as usize].is_of_whole_rows;
                if !(marks_again && sample.value.is_nan()) {
                    self.sorter.push(sample)?;
                    is_first = false;
                }
            }
        }
        self.pushed = self.pushed.wrapping_add(1);
        if self.pushed.is_multiple_of(1 << 16) {
            self.outbox.check()?;
            if let Some(traces) = self.traces.as_mut().filter(|_| self.groups.len() > 1) {
                traces.send_rows()?;
            }
        }
        Ok(())
    }

    /// Whether samples that come in time order need not be put aside. Only the groups of a `live`
    /// log may be interleaved.
    pub fn may_stream(&self, live: bool) -> bool {
        let options = &self.request.options;
        let has_turn = options.by.is_none() || (live && self.extra.interleave_groups);
        !self.is_merged && !options.sort && has_turn
    }

    pub fn is_streaming(&self) -> bool {
        self.traces.is_some()
    }

    /// The builder of a run without groups, once it streams.
    pub fn rows(&mut self) -> Option<&mut RowBuilder<'a>> {
        self.traces.as_mut()?.builder(0, &self.groups)
    }

    /// While a live log has nothing to read, does `work` on each group that may have news.
    pub fn pause(
        &mut self,
        pause: Pause,
        mut work: impl FnMut(u32, &mut RowBuilder<'a>, Pause) -> Result<()>,
    ) -> Result<()> {
        match &mut self.traces {
            Some(traces) if self.request.options.by.is_some() => {
                traces.pause(pause, &self.groups, work)
            }
            Some(traces) => traces.with(0, &self.groups, |rows| work(0, rows, pause)),
            None => Ok(()),
        }
    }

    fn new_traces(&self, style: TimeStyle) -> Traces<'a> {
        // Rows are shared if each log that has a signal has a column for every one.
        let mut columns = vec![0; self.logs.len()];
        let mut is_sparse = !self.channels.iter().any(|channel| channel.is_of_whole_rows);
        for channel in self.channels.iter().filter(|it| it.signal.is_some()) {
            columns[channel.log] += 1;
            is_sparse |= !channel.is_of_whole_rows;
        }
        let is_partial = |&count: &usize| 0 < count && count < self.request.signals.len();
        let places = self.logs.iter().map(|log| (log.name.clone(), log.noun));
        let setting = Setting {
            request: self.request,
            places: Arc::new(Places(places.collect())),
            style,
            is_sparse: is_sparse || (self.is_merged && columns.iter().any(is_partial)),
        };
        Traces::new(setting, self.outbox, self.extra.partial_rows)
    }

    /// Feeds what was put aside, and later samples as they come. They must come in time order.
    pub fn stream(&mut self, style: TimeStyle) -> Result<()> {
        let traces = self.traces.insert(self.new_traces(style));
        (0..self.groups.len() as u32).for_each(|group| traces.wake(group));
        let mut last = None;
        std::mem::take(&mut self.sorter).drain(|sample| {
            let channel = &self.channels[sample.channel as usize];
            traces.with(sample.group, &self.groups, |rows| {
                if channel.feed(rows, sample, last != Some(sample.number))? {
                    last = Some(sample.number);
                }
                Ok(())
            })
        })
    }

    /// Sends what remains. An error that ended the reading comes after the rows before it.
    pub fn finish(mut self, reading: Result<()>) -> Result<()> {
        if let Err(error) = reading {
            self.traces.as_mut().map(Traces::flush).transpose()?;
            return Err(error);
        }
        if self.is_merged {
            merge::settle_names(self.request, &self.logs, &mut self.channels, self.outbox)?;
            if let Some(end) = merge::end_before_strays(&self.logs, &self.channels, self.outbox) {
                for (_, last) in self.groups.iter_mut().filter_map(|it| it.span.as_mut()) {
                    *last = end.min(*last);
                }
            }
        }
        ensure!(!self.groups.is_empty(), "the log has no rows");
        if self.extra.hold_groups {
            let end = self.groups.iter().filter_map(|it| Some(it.span?.1)).max();
            for group in &mut self.groups {
                group.span = group.span.map(|(first, _)| first).zip(end);
            }
        }
        let facts = self.facts();
        if let Some(traces) = &mut self.traces {
            let mut groups = 0..self.groups.len() as u32;
            return groups.try_for_each(|group| traces.finish(group, &self.groups, &facts));
        }
        let traces = self.new_traces(merge::common_style(&self.logs)?);
        replay(
            self.sorter,
            traces,
            self.groups,
            &self.logs,
            &self.channels,
            &facts,
        )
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

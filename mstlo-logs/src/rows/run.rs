//! Collects the samples of one or more logs, and hands each trace's to a builder in time order.

use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;

use anyhow::{Result, bail, ensure};

use super::builder::Rows;
use super::store::{Sample, Store};
use crate::cells::decode;
use crate::error::{Error, ErrorKind};
use crate::event::{Event, Facts, Outbox};
use crate::place::{LOG_SHIFT, Places};
use crate::request::Request;
use crate::text::{list, printable, quoted};
use crate::times::TimeStyle;

const MAX_GROUPS: usize = 100_000;
const MAX_GROUP_NAME: usize = 256;

/// How many samples of one time are put in the order of their logs.
const MAX_TIES: usize = 1 << 19;

/// The reading of one log, or of several as one.
pub struct Run<'a> {
    request: &'a Request,
    outbox: &'a Outbox,
    is_merged: bool,
    logs: Vec<Part>,
    channels: Vec<Channel>,
    store: Store,
    /// Once samples no longer go by way of the store.
    rows: Option<Rows<'a>>,
    groups: HashMap<Vec<u8>, u32>,
    /// For each group, the latest time of any signal, used or not.
    ends: Vec<Option<i64>>,
    pushed: u32,
}

/// What is known of one log.
#[derive(Default)]
pub struct Part {
    name: String,
    noun: &'static str,
    pub style: TimeStyle,
    pub time_column: Option<String>,
    pub time_unit: Option<i64>,
    pub unit_assumed: bool,
    pub is_newest_first: bool,
    /// Its first and last time.
    span: Option<(i64, i64)>,
    /// The names that it has, for the error if a signal is in no log.
    pub names: Vec<String>,
}

/// The samples of one name in one log.
struct Channel {
    /// `None` for samples that are not used, or only mark a row.
    signal: Option<usize>,
    name: String,
    log: usize,
    is_of_whole_rows: bool,
    is_used: bool,
}

impl<'a> Run<'a> {
    pub fn new(request: &'a Request, outbox: &'a Outbox, is_merged: bool) -> Self {
        Self {
            request,
            outbox,
            is_merged,
            logs: Vec::new(),
            channels: Vec::new(),
            store: Store::default(),
            rows: None,
            groups: HashMap::new(),
            ends: vec![None],
            pushed: 0,
        }
    }

    /// The samples that follow are of this log, whose records are called `noun`.
    pub fn begin_log(&mut self, name: &str, noun: &'static str) {
        self.logs.push(Part {
            name: name.into(),
            noun,
            ..Part::default()
        });
    }

    pub fn log(&mut self) -> &mut Part {
        self.logs.last_mut().expect("a log has begun")
    }

    /// A new channel, which is not used until it is bound.
    pub fn channel(&mut self, name: &str, is_of_whole_rows: bool) -> u32 {
        let log = self.logs.len() - 1;
        self.channels.push(Channel {
            signal: None,
            name: name.into(),
            log,
            is_of_whole_rows,
            is_used: false,
        });
        self.channels.len() as u32 - 1
    }

    /// Uses a channel: for a signal, or with `None` for its times alone.
    pub fn bind(&mut self, channel: u32, signal: Option<usize>) {
        let channel = &mut self.channels[channel as usize];
        (channel.signal, channel.is_used) = (signal, true);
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
                Some(rows) => is_first &= !feed(rows, &self.channels, sample, is_first)?,
                None if value.is_nan()
                    && !is_first
                    && self.channels[channel as usize].is_of_whole_rows => {}
                None => {
                    self.store.push(sample)?;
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
    pub fn rows(&mut self) -> Option<&mut Rows<'a>> {
        self.rows.as_mut()
    }

    /// Feeds what was put aside, and later samples as they come. They must come in time order.
    pub fn stream(&mut self, style: TimeStyle) -> Result<()> {
        let rows = self.rows.insert(Rows::new(
            self.request,
            self.outbox,
            places(&self.logs),
            style,
        ));
        let mut last = None;
        std::mem::take(&mut self.store).drain(|sample| {
            if feed(rows, &self.channels, sample, last != Some(sample.number))? {
                last = Some(sample.number);
            }
            Ok(())
        })
    }

    /// Sends what remains. An error that ended the reading comes after the rows before it.
    pub fn finish(mut self, reading: Result<()>) -> Result<()> {
        if let Err(error) = reading {
            self.rows.as_mut().map(Rows::flush).transpose()?;
            return Err(error);
        }
        let facts = self.facts();
        if let Some(rows) = self.rows {
            return rows.finish(self.ends[0], facts);
        }
        if self.is_merged {
            self.require_all()?;
            self.leave_out_strays();
        }
        let style = self.common_style()?;
        let mut names = vec![String::new(); self.groups.len()];
        for (name, group) in std::mem::take(&mut self.groups) {
            names[group as usize] = printable(&decode(&name)).into_owned();
        }
        ensure!(
            self.request.options.by.is_none() || !names.is_empty(),
            "the log has no rows"
        );
        let store = std::mem::take(&mut self.store);
        let mut replay = Replay {
            run: &self,
            names,
            facts,
            style,
            places: places(&self.logs),
            group: None,
            rows: None,
            ties: Vec::new(),
            sources: Vec::new(),
            ended_in: vec![None; self.channels.len()],
        };
        store.drain(|sample| replay.take(sample))?;
        replay.feed_ties()?;
        replay.move_to(self.ends.len() as u32)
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

    fn require_all(&self) -> Result<()> {
        let is_bound = |signal| {
            self.channels
                .iter()
                .any(|channel| channel.signal == Some(signal))
        };
        let signals = self.request.signals.iter().enumerate();
        let missing = Vec::from_iter(
            signals
                .filter(|&(index, _)| !is_bound(index))
                .map(|(_, signal)| &signal.name),
        );
        let Some(first) = missing.first() else {
            return Ok(());
        };
        let mut names = Vec::from_iter(self.logs.iter().flat_map(|log| log.names.iter().cloned()));
        names.sort_unstable();
        names.dedup();
        let others = crate::columns::names::alternatives(&names, "names", first);
        let message = format!(
            "the merged run has no column for {}; {others}",
            list(&missing)
        );
        Err(Error::new(ErrorKind::MissingSignal, message).into())
    }

    /// A log without used signals does not extend the run if it lies far past all others.
    fn leave_out_strays(&mut self) {
        let is_used = |log| {
            self.channels
                .iter()
                .any(|channel| channel.log == log && channel.signal.is_some())
        };
        let mut spans = Vec::from_iter(
            (0..self.logs.len()).filter_map(|log| Some((self.logs[log].span?, log))),
        );
        spans.sort_unstable();
        let Some(&((start, mut end), _)) = spans.first() else {
            return;
        };
        for (index, &((first, last), log)) in spans.iter().enumerate() {
            if is_far_past(first, start, end) {
                let is_stray = !spans[index..].iter().any(|&(_, log)| is_used(log));
                let effect = if is_stray {
                    "it does not extend the run"
                } else {
                    "their last values hold until then"
                };
                self.outbox.warn(format!(
                    "{} starts far past the end of the logs before it; {effect}",
                    self.logs[log].name
                ));
                if is_stray {
                    return self
                        .ends
                        .iter_mut()
                        .for_each(|known| *known = Some(end).min(*known));
                }
            }
            end = end.max(last);
        }
    }

    /// The style of the logs' times, if they can be on one axis.
    fn common_style(&self) -> Result<TimeStyle> {
        let mut logs = self.logs.iter().filter(|log| log.span.is_some());
        let Some(first) = logs.next() else {
            return Ok(TimeStyle::Seconds);
        };
        let kind = |log: &Part| match log.style {
            TimeStyle::Seconds if log.span < Some((100_000_000 * crate::SECOND, 0)) => {
                "times from a start"
            }
            TimeStyle::Clock => "times from a start",
            TimeStyle::Date { offset: None } => "dates without a zone",
            _ => "times in a known zone",
        };
        if let Some(other) = logs.find(|log| kind(log) != kind(first)) {
            let advice = match [kind(first), kind(other)].contains(&"times from a start") {
                true => "merged logs must count time from the same origin",
                false => "pass --zone, such as --zone UTC",
            };
            bail!(
                "{} has {}, but {} has {}; {advice}",
                first.name,
                kind(first),
                other.name,
                kind(other)
            );
        }
        Ok(first.style)
    }
}

/// Whether `time` is over ten times as far past `end` as that is from `start`, and over a minute.
pub fn is_far_past(time: i64, start: i64, end: i64) -> bool {
    time.saturating_sub(end)
        > end
            .saturating_sub(start)
            .saturating_mul(10)
            .max(crate::MINUTE)
}

fn places(logs: &[Part]) -> Arc<Places> {
    Arc::new(Places(
        logs.iter()
            .map(|log| (log.name.clone(), log.noun))
            .collect(),
    ))
}

/// Whether the sample was used.
#[inline]
fn feed(
    rows: &mut Rows,
    channels: &[Channel],
    sample: Sample,
    starts_record: bool,
) -> Result<bool> {
    let channel = &channels[sample.channel as usize];
    if channel.is_used && (starts_record || !channel.is_of_whole_rows) {
        rows.begin(sample.time, sample.number, channel.is_of_whole_rows)?;
    }
    channel
        .signal
        .map_or(Ok(()), |signal| rows.set(signal, sample.value))?;
    Ok(channel.is_used)
}

/// Builds each group's trace from the samples in order.
struct Replay<'r, 'a> {
    run: &'r Run<'a>,
    /// Empty without `--by`.
    names: Vec<String>,
    facts: Facts,
    style: TimeStyle,
    places: Arc<Places>,
    group: Option<u32>,
    /// `None` once the group has failed.
    rows: Option<Rows<'a>>,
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
                let finished = rows.finish(self.run.ends[ended as usize], self.facts.clone());
                finished.or_else(|error| self.fail(error))?;
            }
            let next = self.group.map_or(0, |ended| ended + 1);
            self.group = Some(next);
            if let Some(name) = self.names.get(next as usize) {
                self.run.outbox.send(Event::Group(name.clone()))?;
            }
            self.rows = Some(Rows::new(
                self.run.request,
                self.run.outbox,
                Arc::clone(&self.places),
                self.style,
            ));
            self.sources = vec![None; self.run.request.signals.len()];
        }
        Ok(())
    }

    fn fail(&mut self, error: anyhow::Error) -> Result<()> {
        if let Some(mut rows) = self.rows.take() {
            rows.flush().ok();
        }
        if self.names.is_empty() {
            return Err(error);
        }
        self.run.outbox.send(Event::GroupError(Error::of(error)))
    }

    fn feed_ties(&mut self) -> Result<()> {
        let fed = self.try_feed_ties();
        self.ties.clear();
        fed.or_else(|error| self.fail(error))
    }

    #[inline]
    fn try_feed_ties(&mut self) -> Result<()> {
        let (Some(rows), Run { logs, channels, .. }) = (&mut self.rows, self.run) else {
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
                .filter(|_| self.run.is_merged && !sample.value.is_nan())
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
                        quoted(&self.run.request.signals[signal].name),
                        self.style.readable(sample.time),
                        quoted(&format!("{stem}.{}", channel.name))
                    );
                }
            }
            if feed(rows, channels, sample, last != Some(sample.number))? {
                last = Some(sample.number);
            }
        }
        Ok(())
    }
}

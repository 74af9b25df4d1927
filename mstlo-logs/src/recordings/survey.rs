//! Describes a recording: its topics, and the range of every field.

use std::collections::{BTreeMap, HashMap};

use anyhow::Result;

use super::files::channels::{Channels, ListedChannel, MessageBlock, Pick, Picks, Sink};
use super::files::recording::{Interest, Messages, Reader, Recording, Topic};
use super::messages::decode::Route;
use super::names::{self, Leaf, Level};
use super::selection::{Choice, Selection};
use crate::cells::{Cell, SignalSummary};
use crate::context::Context;
use crate::description::Description;
use crate::pattern::Pattern;
use crate::rows::Extent;
use crate::text::{count, list, printable};
use crate::topic::TopicSummary;

/// How many of an array's elements are listed: all of a covariance matrix, or for a type that
/// would then have too many fields, fewer.
const LISTED_ELEMENTS: [usize; 3] = [36, 4, 1];
const MAX_LISTED_FIELDS: usize = 4096;
/// How many names of a channel's values are listed.
const MAX_LABELS: usize = 8;

/// The indices to list of an array: the first ones, and any that the pattern names.
fn indices(level: &Level, listed: usize, named: &[usize]) -> Option<Vec<usize>> {
    let Level::Element(length) = *level else {
        return None;
    };
    let all = (0..listed).chain(named.iter().copied().filter(|&index| index >= listed));
    Some(
        all.filter(|&index| length.is_none_or(|length| index < length))
            .collect(),
    )
}

/// Calls `visit` with the name and route of each listed value of a leaf.
fn for_each_value(
    leaf: &Leaf,
    listed: usize,
    named: &[usize],
    visit: &mut dyn FnMut(String, Route),
) {
    let arrays = leaf
        .levels
        .iter()
        .filter_map(|level| indices(level, listed, named));
    let arrays: Vec<_> = arrays.collect();
    let combinations = arrays.iter().map(Vec::len).fold(1, usize::saturating_mul);
    for mut combination in 0..combinations.min(MAX_LISTED_FIELDS) {
        let mut arrays = arrays.iter();
        let (name, route) = leaf.pick(|_| {
            arrays.next().map_or(0, |indices| {
                let index = indices[combination % indices.len()];
                combination /= indices.len();
                index
            })
        });
        visit(name, route);
    }
}

/// The fields of a topic to describe, in the message's order.
fn fields(topic: &Topic, pattern: &Pattern) -> Vec<(Route, String)> {
    let named: Vec<_> = pattern.numbers().collect();
    let mut fields = Vec::new();
    for listed in LISTED_ELEMENTS {
        fields.clear();
        let (limit, named) = match listed {
            1 => (usize::MAX, &[][..]),
            _ => (MAX_LISTED_FIELDS, &named[..]),
        };
        let mut seen = 0;
        names::for_each_leaf(topic, &mut |leaf| {
            // Constants are many, so they are listed only on request.
            if leaf.is_character || (leaf.is_constant && pattern.is_empty()) || seen >= limit {
                return;
            }

            for_each_value(&leaf, listed, named, &mut |name, route| {
                seen += 1;
                if pattern.matches(&name) {
                    fields.push((route, name));
                }
            });
        });
        if seen < limit {
            break;
        }
    }
    fields.sort();
    fields.dedup();
    fields
}

/// What is known of the topics of one name.
#[derive(Default)]
struct Tally {
    summary: TopicSummary,
    /// A message was earlier than one before it, so the gaps are not known.
    is_unordered: bool,
    /// Each field, and whether any message had it.
    signals: Vec<(SignalSummary, bool)>,
    by_name: HashMap<String, usize>,
}

impl Tally {
    fn new(topic: &Topic) -> Self {
        let mut tally = Self::default();
        tally.summary.name = topic.name.clone();
        tally.summary.type_name = topic.type_name.clone();
        tally
    }

    /// The number of the field that has this name.
    fn field(&mut self, name: String) -> usize {
        *self.by_name.entry(name).or_insert_with_key(|name| {
            self.signals.push((SignalSummary::new(name), false));
            self.signals.len() - 1
        })
    }

    fn select<'a>(&mut self, topic: &'a Topic, pattern: &Pattern) -> Option<Selection<'a>> {
        if let Some(problem) = topic.problem() {
            self.summary.problem = Some(problem.into());
        }
        let message = topic.message()?;
        let choices = fields(topic, pattern).into_iter().map(|(route, name)| {
            let (id, stamp) = (self.field(name), None);
            Choice { id, route, stamp }
        });
        let choices: Vec<_> = choices.collect();
        (!choices.is_empty()).then(|| Selection::new(topic, message, &choices))
    }

    fn count(&mut self, time: i64) {
        let summary = &mut self.summary;
        let gap = summary.end.map(|end| time.saturating_sub(end));
        self.is_unordered |= gap.is_some_and(i64::is_negative);
        summary.longest_gap = summary.longest_gap.max(gap).filter(|_| !self.is_unordered);
        summary.messages += 1;
        summary.start = Some(summary.start.map_or(time, |start| start.min(time)));
        summary.end = summary.end.max(Some(time));
    }
}

/// What a scan of the whole recording has shown.
#[derive(Default)]
struct Census {
    /// In order of their names.
    tallies: Vec<Tally>,
    /// The index of each topic's tally, and of that of the last message.
    tally_of: Vec<usize>,
    current: usize,
    extent: Extent,
}

impl Sink for Census {
    fn message(&mut self, topic: Option<usize>, time: i64) -> Result<()> {
        self.extent.add(time);
        if let Some(topic) = topic {
            self.current = self.tally_of[topic];
            self.tallies[self.current].count(time);
        }
        Ok(())
    }

    fn messages(&mut self, block: MessageBlock) -> Result<()> {
        block.send_each(self)
    }

    fn value(&mut self, id: usize, cell: Cell, label: Option<&str>) -> Result<()> {
        let (signal, is_seen) = &mut self.tallies[self.current].signals[id];
        signal.add(cell);
        *is_seen = true;
        let texts = &mut signal.texts;
        if let Some(label) = label.filter(|_| texts.len() < MAX_LABELS)
            && !texts.iter().any(|known| known == label)
        {
            texts.push(label.into());
        }
        Ok(())
    }
}

impl Census {
    /// Topics of typed messages that have one name share a tally.
    fn new(topics: &[Topic]) -> Self {
        let mut survey = Self {
            tally_of: vec![0; topics.len()],
            ..Self::default()
        };
        let mut order = Vec::from_iter(topics.iter().enumerate());
        order.sort_by_key(|(_, topic)| &topic.name);
        for (number, topic) in order {
            let is_namesake = |tally: &Tally| tally.summary.name == topic.name;
            if !topic.channels.is_empty() || !survey.tallies.last().is_some_and(is_namesake) {
                survey.tallies.push(Tally::new(topic));
            }
            survey.tally_of[number] = survey.tallies.len() - 1;
        }
        survey
    }

    fn scan_messages(
        &mut self,
        messages: &dyn Messages,
        topics: &[Topic],
        pattern: &Pattern,
        context: &Context,
    ) -> Result<()> {
        let readers = topics.iter().zip(&self.tally_of);
        let readers = readers.map(|(topic, &tally)| self.tallies[tally].select(topic, pattern));
        let mut readers: Vec<_> = readers.collect();
        let interest = Interest {
            contents: readers.iter().map(Option::is_some).collect(),
            is_census: true,
        };
        messages.scan(&interest, context, &mut |topic, time, bytes| {
            self.message(Some(topic), time)?;
            let Some(selection) = &mut readers[topic] else {
                return Ok(());
            };
            // One bad topic does not hide the others.
            if let Err(error) = selection.decode(time, bytes) {
                self.tallies[self.current].summary.problem = Some(error.to_string());
                readers[topic] = None;
                return Ok(());
            }
            selection.for_each(|id, _, cell| self.value(id, cell, None))
        })?;
        readers.iter().flatten().for_each(|it| it.warn(context));
        Ok(())
    }

    fn scan_channels(
        &mut self,
        channels: &mut dyn Channels,
        topics: &[Topic],
        pattern: &Pattern,
        context: &Context,
    ) -> Result<()> {
        let (mut by_topic, mut unread) =
            (vec![Vec::new(); topics.len()], BTreeMap::<_, Vec<_>>::new());
        for (number, topic) in topics.iter().enumerate() {
            let all = topic.channels.iter().enumerate();
            for (channel, ListedChannel { name, problem }) in
                all.filter(|(_, it)| pattern.matches(&it.name))
            {
                match problem {
                    Some(problem) => unread.entry(problem).or_default().push(name),
                    None => {
                        let id = self.tallies[self.tally_of[number]].field(printable(name).into());
                        by_topic[number].push(Pick { id, channel });
                    }
                }
            }
        }
        for (problem, mut names) in unread {
            let more = match names.drain(names.len().min(3)..).count() {
                0 => String::new(),
                more => format!(" and {more} more"),
            };
            context.warn_as(
                "unread-channels",
                format!("{}{more} cannot be read: {problem}", list(names)),
            );
        }
        let is_census = true;
        channels.scan(
            &Picks {
                by_topic,
                is_census,
            },
            context,
            self,
        )?;
        // A DBC file or a logger declares many that a recording never has.
        self.tallies.retain(|tally| tally.summary.messages > 0);
        Ok(())
    }
}

pub fn describe(
    mut recording: Recording,
    pattern: &Pattern,
    context: &Context,
) -> Result<Description> {
    let topics = &recording.topics;
    let mut survey = Census::new(topics);
    match &mut recording.reader {
        Reader::Messages(messages) => {
            survey.scan_messages(&**messages, topics, pattern, context)?
        }
        Reader::Channels(channels) => {
            survey.scan_channels(&mut **channels, topics, pattern, context)?
        }
    }
    recording
        .advice
        .inspect(|advice| context.warn_as("unread-channels", advice));
    let (tallies, extent) = (survey.tallies, survey.extent);
    if let Some((_, strays @ 1..)) = extent.end() {
        let strays = count(strays, "message");
        context.warn_as(
            "stray-times",
            format!("the span leaves out {strays} far past all others"),
        );
    }
    let mut description = Description {
        format: recording.format.into(),
        time_column: Some(recording.clock.into()),
        rows: tallies.iter().map(|tally| tally.summary.messages).sum(),
        start: extent.start(),
        end: extent.end().map(|(end, _)| end),
        ..Description::default()
    };
    for tally in tallies {
        let (mut summary, signals) = (tally.summary, tally.signals);
        let own_name = names::words(&summary.name).collect::<Vec<_>>().join(".");
        if signals.is_empty() && !pattern.matches(&own_name) {
            continue;
        }
        let first = description.signals.len();
        let seen = signals.into_iter().filter(|&(_, is_seen)| is_seen);
        description.signals.extend(seen.map(|(signal, _)| signal));
        summary.signals = first..description.signals.len();

        description.topics.push(summary);
    }
    Ok(description)
}

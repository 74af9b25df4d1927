//! Describes a recording: its topics, and the range of every field.

use std::collections::HashMap;

use anyhow::Result;

use super::files::recording::{Interest, Recording, Topic};
use super::messages::decode::Route;
use super::names::{self, Leaf, Level};
use super::selection::{Choice, Selection};
use crate::cells::SignalSummary;
use crate::context::Context;
use crate::description::Description;
use crate::pattern::Pattern;
use crate::rows::Extent;
use crate::text::count;
use crate::topic::TopicSummary;

/// How many of an array's elements are listed: all of a covariance matrix, or for a type that
/// would then have too many fields, fewer.
const LISTED_ELEMENTS: [usize; 3] = [36, 4, 1];
const MAX_LISTED_FIELDS: usize = 4096;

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
        let limit = if listed == 1 {
            usize::MAX
        } else {
            MAX_LISTED_FIELDS
        };
        let mut seen = 0;
        names::for_each_leaf(topic, &mut |leaf| {
            // Constants are many, so they are listed only on request.
            if leaf.is_character || (leaf.is_constant && pattern.is_empty()) || seen >= limit {
                return;
            }
            let named = if listed == 1 { &[] } else { &named[..] };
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
        Self {
            summary: TopicSummary {
                name: topic.name.clone(),
                type_name: topic.type_name.clone(),
                ..TopicSummary::default()
            },
            is_unordered: false,
            signals: Vec::new(),
            by_name: HashMap::new(),
        }
    }

    fn select<'a>(&mut self, topic: &'a Topic, pattern: &Pattern) -> Option<Selection<'a>> {
        let message = topic.message.as_ref();
        let message = message.inspect_err(|cause| self.summary.problem = Some(cause.to_string()));
        let message = message.ok()?;
        let choices = fields(topic, pattern).into_iter().map(|(route, name)| {
            let id = *self.by_name.entry(name).or_insert_with_key(|name| {
                self.signals.push((SignalSummary::new(name), false));
                self.signals.len() - 1
            });
            let stamp = None;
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

pub fn describe(
    recording: &Recording,
    pattern: &Pattern,
    context: &Context,
) -> Result<Description> {
    let mut names: Vec<_> = recording.topics.iter().collect();
    names.sort_by_key(|topic| &topic.name);
    names.dedup_by_key(|topic| &topic.name);
    let mut tallies: Vec<_> = names.iter().map(|topic| Tally::new(topic)).collect();
    let readers = recording.topics.iter().map(|topic| {
        let tally = names.partition_point(|earlier| earlier.name < topic.name);
        (tally, tallies[tally].select(topic, pattern))
    });
    let mut readers: Vec<_> = readers.collect();
    let interest = Interest {
        contents: readers
            .iter()
            .map(|(_, selection)| selection.is_some())
            .collect(),
        is_census: true,
    };
    let mut extent = Extent::default();
    let mut visit = |topic: usize, time, bytes: &[u8]| {
        let (tally, reader) = &mut readers[topic];
        let tally = &mut tallies[*tally];
        tally.count(time);
        extent.add(time);
        let Some(selection) = reader else {
            return Ok(());
        };
        // One bad topic does not hide the others.
        if let Err(error) = selection.decode(time, bytes) {
            (tally.summary.problem, *reader) = (Some(error.to_string()), None);
            return Ok(());
        }
        selection.for_each(|id, _, cell| {
            let (signal, is_seen) = &mut tally.signals[id];
            signal.add(cell);
            *is_seen = true;
            Ok(())
        })
    };
    recording.messages.scan(&interest, context, &mut visit)?;
    let selections = readers
        .iter()
        .filter_map(|(_, selection)| selection.as_ref());
    selections
        .filter_map(Selection::doubt)
        .for_each(|doubt| context.warn(doubt));
    if let Some((_, strays @ 1..)) = extent.end() {
        let strays = count(strays, "message");
        context.warn(format!("the span leaves out {strays} far past all others"));
    }
    let mut description = Description {
        format: recording.format.into(),
        time_column: Some(recording.clock.into()),
        rows: tallies.iter().map(|tally| tally.summary.messages).sum(),
        start: extent.start(),
        end: extent.end().map(|(end, _)| end),
        ..Description::default()
    };
    for Tally {
        mut summary,
        signals,
        ..
    } in tallies
    {
        let own_name = names::words(&summary.name).collect::<Vec<_>>().join(".");
        if signals.is_empty() && !pattern.matches(&own_name) {
            continue;
        }
        let first = description.signals.len();
        let seen = signals
            .into_iter()
            .filter_map(|(signal, is_seen)| is_seen.then_some(signal));
        description.signals.extend(seen);
        summary.signals = first..description.signals.len();

        description.topics.push(summary);
    }
    Ok(description)
}

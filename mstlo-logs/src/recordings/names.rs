//! Names the fields of a recording, and finds the one that a signal stands for.

use std::collections::BTreeSet;

use anyhow::{Result, bail, ensure};

use super::files::recording::{Recording, Topic};
use super::messages::decode::Route;
use super::messages::types::{MessageType, Shape};
use crate::context::Context;
use crate::error::{Error, ErrorKind, refuse};
use crate::rows::Samples;
use crate::text::{list, printable, quoted};

/// One level of a field's name.
#[derive(Clone, Copy)]
pub enum Level<'a> {
    /// A part of the name of a topic or a channel.
    Word(&'a str),
    /// A field's index and name.
    Field(usize, &'a str),
    /// Any element of an array, which may have a fixed length.
    Element(Option<usize>),
    /// The length of an array that has no fixed one.
    Length,
}

impl Level<'_> {
    fn word(&self) -> Option<&str> {
        match self {
            Self::Word(word) | Self::Field(_, word) => Some(word),
            Self::Length => Some("length"),
            Self::Element(_) => None,
        }
    }

    fn matches(&self, word: &str) -> bool {
        match *self {
            Self::Element(length) => index(word).is_some_and(|i| length.is_none_or(|n| i < n)),
            _ => self.word() == Some(word),
        }
    }
}

fn index(word: &str) -> Option<usize> {
    word.parse().ok().filter(|_| !word.starts_with('+'))
}

/// The levels of `odom.pose.covariance.0`, which may also be written `/odom/pose/covariance[0]`.
pub fn words(name: &str) -> impl Iterator<Item = &str> {
    name.split(['.', '/', '[', ']', ','])
        .map(str::trim)
        .filter(|word| !word.is_empty())
}

/// A value in a topic's messages, or one for each element of the arrays that it lies in.
pub struct Leaf<'a> {
    pub levels: &'a [Level<'a>],
    pub is_constant: bool,
    /// It is a character of a text, which is a leaf too.
    pub is_character: bool,
    /// A channel's index, and its name as the recording writes it.
    pub channel: Option<(usize, &'a str)>,
}

impl Leaf<'_> {
    /// The name and route of one value. `element` picks its index, given the level's.
    pub fn pick(&self, mut element: impl FnMut(usize) -> usize) -> (String, Route) {
        if let Some((index, name)) = self.channel {
            return (printable(name).into(), vec![index]);
        }
        let (mut words, mut route) = (Vec::new(), Vec::new());
        for (depth, level) in self.levels.iter().enumerate() {
            match *level {
                Level::Field(index, _) => route.push(index),
                Level::Element(_) => route.push(element(depth)),
                Level::Word(_) | Level::Length => {}
            }
            let index = || route[route.len() - 1].to_string();
            words.push(
                level
                    .word()
                    .map_or_else(index, |word| printable(word).into()),
            );
        }
        (words.join("."), route)
    }
}

/// Calls `visit` with each leaf of a topic, in the order of its fields.
pub fn for_each_leaf(topic: &Topic, visit: &mut dyn FnMut(Leaf)) {
    for (index, channel) in topic.channels.iter().enumerate() {
        visit(Leaf {
            levels: &Vec::from_iter(words(&channel.name).map(Level::Word)),
            is_constant: false,
            is_character: false,
            channel: Some((index, &channel.name)),
        });
    }
    if let Some(message) = topic.message() {
        let mut levels = words(&topic.name).map(Level::Word).collect();
        visit_fields(message, &mut levels, visit);
    }
}

fn visit_fields<'a>(
    message: &'a MessageType,
    levels: &mut Vec<Level<'a>>,
    visit: &mut dyn FnMut(Leaf),
) {
    let fields = message.fields.iter().enumerate();
    for (index, field) in fields.filter(|(_, field)| !field.is_padding()) {
        let depth = levels.len();
        levels.push(Level::Field(index, &field.name));
        let mut shape = &field.shape;
        let is_character = shape.is_characters();
        let mut leaf = |levels: &[Level], is_character| {
            visit(Leaf {
                levels,
                is_constant: matches!(field.shape, Shape::Constant(_)),
                is_character,
                channel: None,
            });
        };
        if let Shape::Array(element, length) = shape {
            if is_character {
                leaf(levels, false);
            } else if length.is_none() {
                leaf(&[levels, &[Level::Length][..]].concat(), false);
            }
            levels.push(Level::Element(*length));
            shape = element;
        }
        match shape {
            Shape::Message(inner) => visit_fields(inner, levels, visit),
            _ => leaf(levels, is_character),
        }
        levels.truncate(depth);
    }
}

/// The field that a signal is read from.
pub struct Found {
    pub name: String,
    /// A route for each topic that has it.
    pub routes: Vec<(usize, Route)>,
}

/// The field of each signal that the recording has, after the signal's index.
pub fn find_all(
    recording: &Recording,
    context: &Context,
    samples: &mut Samples,
) -> Result<Vec<(usize, Found)>> {
    let (topics, mut all) = (&recording.topics, Vec::new());
    for (signal, wanted) in context.wanted.iter().enumerate() {
        let mut spellings = wanted.spellings().iter();
        let found = spellings.find_map(|name| find(topics, name).transpose());
        let wanted = wanted.column();
        let is_unreadable = |topic: &Topic| topic.problem().is_some() && is_in_topic(wanted, topic);
        match found.transpose()? {
            Some(field) => all.push((signal, field)),
            None if context.is_part && !topics.iter().any(is_unreadable) => {
                samples.offer(tails(topics, wanted))
            }
            None => return Err(missing(recording, wanted)),
        }
    }
    Ok(all)
}

/// The field whose name is `wanted`, or else the only one whose name ends so.
fn find(topics: &[Topic], wanted: &str) -> Result<Option<Found>> {
    let wanted_words: Vec<_> = words(wanted).collect();
    let (mut exact, mut tails, mut candidates) = (Vec::new(), Vec::new(), BTreeSet::new());
    for (number, topic) in topics.iter().enumerate() {
        for_each_leaf(topic, &mut |leaf| {
            let Some(start) = leaf.levels.len().checked_sub(wanted_words.len()) else {
                return;
            };
            let (head, tail) = leaf.levels.split_at(start);
            // These alone would match most topics.
            let is_bare = matches!(tail, [] | [Level::Length | Level::Element(_)]);
            if is_bare
                || !tail
                    .iter()
                    .zip(&wanted_words)
                    .all(|(level, word)| level.matches(word))
            {
                return;
            }
            let given = |depth: usize| index(wanted_words[depth.checked_sub(start)?]);
            let (name, route) = leaf.pick(|depth| given(depth).unwrap_or(0));
            candidates.insert(name.clone());
            // The tail leaves an index open.
            let is_open =
                |level: &Level| matches!(level, Level::Element(length) if *length != Some(1));
            if let Some(open) = head.iter().rposition(is_open) {
                let second = |depth| given(depth).unwrap_or(usize::from(depth == open));
                candidates.insert(leaf.pick(second).0);
            }
            let matches = if start == 0 { &mut exact } else { &mut tails };
            matches.push((name, number, route));
        });
    }
    if exact.is_empty() && candidates.len() > 1 {
        refuse!(
            "ambiguous-name",
            "{} matches several fields: {}; write more of the name",
            quoted(wanted),
            full_list(candidates)
        );
    }
    let matches = if exact.is_empty() { tails } else { exact };
    let Some((name, first, _)) = matches.first().cloned() else {
        return Ok(None);
    };
    if !topics[first].channels.is_empty() {
        // A DBC file may give one name to several messages, of which a log has just one.
        let is_once_each = matches.is_sorted_by(|a, b| a.1 < b.1);
        ensure!(
            is_once_each,
            "{} channels are called {}",
            matches.len(),
            quoted(&name)
        );
        let routes = Vec::from_iter(matches.into_iter().map(|(_, topic, route)| (topic, route)));
        for (topic, route) in &routes {
            if let Some(problem) = &topics[*topic].channels[route[0]].problem {
                bail!("{} cannot be read: {problem}", quoted(&name));
            }
        }
        return Ok(Some(Found { name, routes }));
    }
    let topic_name = &topics[first].name;
    if let Some((_, other, _)) = matches
        .iter()
        .find(|found| topics[found.1].name != *topic_name)
    {
        let (first, other) = (quoted(topic_name), quoted(&topics[*other].name));
        refuse!(
            "ambiguous-name",
            "{} is a field of both {first} and {other}",
            quoted(&name)
        );
    }
    // Its samples would go unchecked.
    let mut namesakes = topics
        .iter()
        .enumerate()
        .filter(|(_, topic)| topic.name == *topic_name);
    if let Some((_, other)) = namesakes.find(|(i, _)| !matches.iter().any(|found| found.1 == *i)) {
        bail!(
            "the topic {} also has messages of the type {}, from which {} cannot be read: {}",
            quoted(topic_name),
            quoted(&other.type_name),
            quoted(&name),
            other.problem().unwrap_or("it has no such field")
        );
    }
    let routes = matches
        .into_iter()
        .map(|(_, topic, route)| (topic, route))
        .collect();
    Ok(Some(Found { name, routes }))
}

/// Unlike [`list`], it shortens no name: these differ in their last words.
fn full_list(names: BTreeSet<String>) -> String {
    const SHOWN: usize = 12;
    let shown: Vec<_> = names
        .iter()
        .take(SHOWN)
        .map(|name| format!("`{name}`"))
        .collect();
    match names.len().saturating_sub(SHOWN) {
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}

/// Why a topic cannot be decoded, as a sentence.
fn undecodable(topic: &Topic) -> Option<String> {
    let cause = topic.problem()?;
    Some(format!(
        "the topic {} cannot be read: {cause}",
        quoted(&topic.name)
    ))
}

/// Whether `wanted` starts with the topic's name.
fn is_in_topic(wanted: &str, topic: &Topic) -> bool {
    let mut wanted = words(wanted);
    words(&topic.name).all(|word| wanted.next() == Some(word))
}

/// The error for a name that no field has.
fn missing(recording: &Recording, wanted: &str) -> anyhow::Error {
    let topics = &recording.topics;
    let named = topics.iter().filter(|topic| is_in_topic(wanted, topic));
    let named = named.max_by_key(|topic| words(&topic.name).count());
    if let Some(problem) = named.and_then(undecodable) {
        return Error::new(ErrorKind::Content, problem).into();
    }
    let mut message = format!("the recording has no signal {}", quoted(wanted));
    match hint(topics, wanted) {
        Some(hint) => message += &format!("; {hint}"),
        None if recording.advice.is_some() => {}
        None if topics.iter().any(|topic| !topic.channels.is_empty()) => {
            let names = topics.iter().flat_map(|it| &it.channels).map(|it| &it.name);
            message += &format!("; it has {}", list(names));
        }
        None => {
            let names: BTreeSet<_> = topics.iter().map(|topic| &topic.name).collect();
            message += &format!("; its topics are {}", list(names));
            message += "; `mstlo inspect` lists their fields";
            if let Some(problem) = topics.iter().find_map(undecodable) {
                message += &format!("; {problem}");
            }
        }
    }
    if let Some(advice) = recording.advice {
        message += &format!("; {advice}");
    }
    Error::new(ErrorKind::MissingSignal, message).into()
}

/// Each field's name. Its index is the one in `wanted`, or the nearest that it can have.
fn names_like(topics: &[Topic], wanted: &[&str]) -> Vec<String> {
    let given = wanted
        .iter()
        .rev()
        .find_map(|word| index(word))
        .unwrap_or(0);
    let mut names = Vec::new();
    for topic in topics {
        for_each_leaf(topic, &mut |leaf| {
            let nearest = |depth: usize| match leaf.levels[depth] {
                Level::Element(Some(length)) => given.min(length.saturating_sub(1)),
                _ => given,
            };
            names.push(leaf.pick(nearest).0);
        });
    }
    names
}

/// The end of each field's name, in as many words as `wanted` has.
fn tails(topics: &[Topic], wanted: &str) -> Vec<String> {
    let wanted: Vec<_> = words(wanted).collect();
    let tail = |name: String| {
        let own: Vec<_> = name.split('.').collect();
        own[own.len().saturating_sub(wanted.len())..].join(".")
    };
    let mut tails: Vec<_> = names_like(topics, &wanted).into_iter().map(tail).collect();
    // There may be too many to compare them all, so the likeliest go first.
    let shared = |tail: &String| tail.split('.').filter(|word| wanted.contains(word)).count();
    let whole = wanted.join(".");
    let start = |tail: &String| {
        tail.bytes()
            .zip(whole.bytes())
            .take_while(|(a, b)| a == b)
            .count()
    };
    tails.sort_by_cached_key(|tail| std::cmp::Reverse((shared(tail), start(tail))));
    tails
}

fn hint(topics: &[Topic], written: &str) -> Option<String> {
    let wanted: Vec<_> = words(written).collect();
    // Names that go on after the wanted one, and that have words between its.
    let (mut longer, mut fuller) = (BTreeSet::new(), BTreeSet::new());
    for name in names_like(topics, &wanted) {
        let own: Vec<_> = name.split('.').collect();
        let mut rest = own.iter();
        if own
            .windows(wanted.len().max(1))
            .any(|window| window == wanted)
        {
            longer.insert(name.clone());
        } else if own.last() == wanted.last() && wanted.iter().all(|w| rest.any(|o| o == w)) {
            fuller.insert(name.clone());
        }
    }
    if !longer.is_empty() {
        return Some(format!(
            "it is no single value, and holds {}",
            full_list(longer)
        ));
    }
    if (1..=3).contains(&fuller.len()) {
        return Some(format!(
            "did you mean {}?",
            full_list(fuller).replace(", ", " or ")
        ));
    }
    let tails = tails(topics, written);
    let nearest = mstlo_spec::nearest_name(&wanted.join("."), tails.iter().map(String::as_str))?;
    Some(format!("did you mean `{nearest}`?"))
}

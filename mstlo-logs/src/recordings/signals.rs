//! Reads the signals of a request from a recording.

use anyhow::{Context as _, Result, bail, ensure};

use super::files::recording::{Interest, Recording, Topic};
use super::names::{self, Found};
use super::selection::{Choice, Selection};
use super::stamps::{SameClock, stamp_on};
use crate::context::Context;
use crate::rows::Samples;
use crate::text::{count, quoted};
use crate::times::DAY;

/// A signal that the recording has.
struct Source {
    signal: usize,
    field: Found,
    samples: u64,
    /// How many have a stamp of 0, which a publisher that sets none sends.
    unstamped: u64,
    latest: i64,
}

/// What is done with a topic's messages.
enum Role<'a> {
    Used(Selection<'a>),
    /// Only its stamps are read, to find where the recording ends.
    Stamped(Selection<'a>),
    Unused,
}

fn sources(topics: &[Topic], context: &Context, samples: &mut Samples) -> Result<Vec<Source>> {
    let mut sources = Vec::new();
    for (signal, wanted) in context.wanted.iter().enumerate() {
        let spellings = wanted.spellings().iter();
        let found = spellings
            .filter_map(|name| names::find(topics, name).transpose())
            .next();
        let wanted = wanted.column();
        let is_unreadable =
            |topic: &Topic| topic.message.is_err() && names::is_in_topic(wanted, topic);
        match found.transpose()? {
            Some(field) => sources.push(Source {
                signal,
                field,
                samples: 0,
                unstamped: 0,
                latest: i64::MIN,
            }),
            None if context.is_part && !topics.iter().any(is_unreadable) => {
                samples.offer(names::tails(topics, wanted))
            }
            None => return Err(names::missing(topics, wanted)),
        }
    }
    Ok(sources)
}

fn role<'a>(
    topic: &'a Topic,
    number: usize,
    sources: &[Source],
    by_stamps: bool,
) -> Result<Role<'a>> {
    let Ok(message) = &topic.message else {
        return Ok(Role::Unused);
    };
    let mut choices = Vec::new();
    for (id, source) in sources.iter().enumerate() {
        let routes = source.field.routes.iter();
        for (_, route) in routes.filter(|&&(topic, _)| topic == number) {
            let stamp = stamp_on(message, route).filter(|_| by_stamps);
            ensure!(
                stamp.is_some() || !by_stamps,
                "{} has no header stamp, as {} has no header; leave out --header-stamps, and the \
                 recording's own times count",
                quoted(&source.field.name),
                quoted(&topic.type_name)
            );
            let route = route.clone();
            choices.push(Choice { id, route, stamp });
        }
    }
    if !choices.is_empty() {
        return Ok(Role::Used(Selection::new(topic, message, &choices)));
    }
    Ok(match stamp_on(message, &[]).filter(|_| by_stamps) {
        Some(stamp) => {
            let (route, stamp) = (stamp[0].clone(), Some(stamp));
            Role::Stamped(Selection::new(
                topic,
                message,
                &[Choice {
                    id: 0,
                    route,
                    stamp,
                }],
            ))
        }
        None => Role::Unused,
    })
}

pub fn read(recording: &Recording, context: &Context, samples: &mut Samples) -> Result<()> {
    let (topics, by_stamps) = (&recording.topics, context.options.header_stamps);
    samples.name_clock(if by_stamps {
        "header stamp"
    } else {
        recording.clock
    });
    let mut sources = sources(topics, context, samples)?;
    let roles = topics.iter().enumerate();
    let roles = roles.map(|(number, topic)| role(topic, number, &sources, by_stamps));
    let mut roles = roles.collect::<Result<Vec<_>>>()?;
    let interest = Interest {
        contents: roles
            .iter()
            .map(|role| !matches!(role, Role::Unused))
            .collect(),
        is_census: false,
    };
    let mut messages = vec![0; topics.len()];
    let mut same_clock = SameClock::new(topics.len());
    let mut visit = |topic: usize, time: i64, bytes: &[u8]| {
        messages[topic] += 1;
        if !by_stamps {
            samples.passes(time);
        }
        match &mut roles[topic] {
            Role::Unused => Ok(()),
            Role::Stamped(selection) => match selection.decode(time, bytes) {
                Ok(()) => selection.for_each(|_, stamp, _| {
                    let stamp = stamp.filter(|&stamp| same_clock.includes(topic, stamp, time));
                    stamp.into_iter().for_each(|stamp| samples.passes(stamp));
                    Ok(())
                }),
                // No verdict rests on this topic's content.
                Err(_) => Ok(()),
            },
            Role::Used(selection) => {
                selection.decode(time, bytes)?;
                selection.for_each(|id, stamp, cell| {
                    let source = &mut sources[id];
                    if source.samples == 0 {
                        samples.bind(source.signal, &source.field.name);
                    }
                    source.samples += 1;
                    if let Some(stamp) = stamp {
                        source.unstamped += u64::from(stamp == 0);
                        source.latest = source.latest.max(stamp);
                        same_clock.note_used(stamp, time);
                        samples.passes(stamp);
                    }
                    let time = Some(stamp.unwrap_or(time)).filter(|&time| time < i64::MAX);
                    let topic = || quoted(&topics[topic].name);
                    let time =
                        time.with_context(|| format!("a time of {} is out of range", topic()))?;
                    samples.push(source.signal, time, cell)
                })
            }
        }
    };
    recording.messages.scan(&interest, context, &mut visit)?;
    for role in &roles {
        if let Role::Used(selection) = role {
            selection
                .doubt()
                .iter()
                .for_each(|doubt| context.warn(doubt));
        }
    }
    sources.iter().try_for_each(|source| {
        let routes = &source.field.routes;
        let messages = routes.iter().map(|&(topic, _)| messages[topic]).sum();
        source.account(&topics[routes[0].0], messages, context)
    })
}

impl Source {
    /// Refuses or warns of samples that are lacking, out of so many `messages`.
    fn account(&self, topic: &Topic, messages: u64, context: &Context) -> Result<()> {
        let (name, topic) = (quoted(&self.field.name), quoted(&topic.name));
        if self.samples == 0 && context.is_part {
            // Another log of the run may have it.
            return Ok(());
        }
        ensure!(
            messages > 0,
            "the topic {topic} has no messages, so {name} has no value"
        );
        if self.samples == 0 {
            bail!("{name} has no value: its array is too short in every message of {topic}");
        }
        if self.samples < messages {
            context.warn(format!(
                "{name} is lacking in {} of the {messages} messages of {topic}, whose array is too \
                 short; it holds its value there",
                messages - self.samples
            ));
        }
        if self.unstamped == self.samples && self.samples > 1 {
            bail!("every header stamp of {topic} is 0; leave out --header-stamps");
        }
        // A simulation does start at 0.
        if self.unstamped > 0 && self.latest > 365 * DAY {
            let unstamped = count(self.unstamped, "message");
            context.warn(format!(
                "{name} has a header stamp of 0, as if unset, in {unstamped}"
            ));
        }
        Ok(())
    }
}

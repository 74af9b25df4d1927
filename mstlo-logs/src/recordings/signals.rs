//! Reads the signals of a request from a recording of typed messages.

use anyhow::{Context as _, Result, bail, ensure};

use super::files::recording::{Interest, Messages, Topic};
use super::names::Found;
use super::selection::{Choice, Selection};
use super::stamps::{SameClock, stamp_on};
use crate::context::Context;
use crate::rows::Samples;
use crate::text::{count, quoted};
use crate::times::DAY;

/// A signal that the recording has.
struct UsedField {
    signal: usize,
    field: Found,
    samples: u64,
    /// How many have a stamp of 0, which a publisher that sets none sends.
    unstamped: u64,
    latest: i64,
}

/// What is done with a topic's messages.
enum TopicRole<'a> {
    Used(Selection<'a>),
    /// Only its stamps are read, to find where the recording ends.
    Stamped(Selection<'a>),
    Unused,
}

fn role<'a>(
    topic: &'a Topic,
    number: usize,
    fields: &[UsedField],
    by_stamps: bool,
) -> Result<TopicRole<'a>> {
    let Some(message) = topic.message() else {
        return Ok(TopicRole::Unused);
    };
    let mut choices = Vec::new();
    for (id, used) in fields.iter().enumerate() {
        let routes = used.field.routes.iter();
        for (_, route) in routes.filter(|&&(topic, _)| topic == number) {
            let stamp = stamp_on(message, route).filter(|_| by_stamps);
            ensure!(
                stamp.is_some() || !by_stamps,
                "{} has no header stamp, as {} has no header; leave out ⟦header-stamps⟧, and the \
                 recording's own times count",
                quoted(&used.field.name),
                quoted(&topic.type_name)
            );
            let route = route.clone();
            choices.push(Choice { id, route, stamp });
        }
    }
    if !choices.is_empty() {
        return Ok(TopicRole::Used(Selection::new(topic, message, &choices)));
    }
    let Some(stamp) = stamp_on(message, &[]).filter(|_| by_stamps) else {
        return Ok(TopicRole::Unused);
    };
    let (id, route, stamp) = (0, stamp[0].clone(), Some(stamp));
    let selection = Selection::new(topic, message, &[Choice { id, route, stamp }]);
    Ok(TopicRole::Stamped(selection))
}

/// `found` has each signal's field.
pub fn read(
    recorded: &dyn Messages,
    topics: &[Topic],
    found: Vec<(usize, Found)>,
    context: &Context,
    samples: &mut Samples,
) -> Result<()> {
    let by_stamps = context.options.header_stamps;
    let fields = found.into_iter().map(|(signal, field)| UsedField {
        signal,
        field,
        samples: 0,
        unstamped: 0,
        latest: i64::MIN,
    });
    let mut fields = Vec::from_iter(fields);
    let roles = topics.iter().enumerate();
    let roles = roles.map(|(number, topic)| role(topic, number, &fields, by_stamps));
    let mut roles = roles.collect::<Result<Vec<_>>>()?;
    let interest = Interest {
        contents: roles
            .iter()
            .map(|role| !matches!(role, TopicRole::Unused))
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
            TopicRole::Unused => Ok(()),
            TopicRole::Stamped(selection) => match selection.decode(time, bytes) {
                Ok(()) => selection.for_each(|_, stamp, _| {
                    let stamp = stamp.filter(|&stamp| same_clock.includes(topic, stamp, time));
                    stamp.into_iter().for_each(|stamp| samples.passes(stamp));
                    Ok(())
                }),
                // No verdict rests on this topic's content.
                Err(_) => Ok(()),
            },
            TopicRole::Used(selection) => {
                selection.decode(time, bytes)?;
                selection.for_each(|id, stamp, cell| {
                    let used = &mut fields[id];
                    if used.samples == 0 {
                        samples.bind(used.signal, &used.field.name);
                    }
                    used.samples += 1;
                    if let Some(stamp) = stamp {
                        used.unstamped += u64::from(stamp == 0);
                        used.latest = used.latest.max(stamp);
                        same_clock.note_used(stamp, time);
                        samples.passes(stamp);
                    }
                    let time = Some(stamp.unwrap_or(time)).filter(|&time| time < i64::MAX);
                    let topic = || quoted(&topics[topic].name);
                    let time =
                        time.with_context(|| format!("a time of {} is out of range", topic()))?;
                    samples.push(used.signal, time, cell)
                })
            }
        }
    };
    recorded.scan(&interest, context, &mut visit)?;
    for role in &roles {
        if let TopicRole::Used(selection) = role {
            selection.warn(context);
        }
    }
    fields.iter().try_for_each(|used| {
        if used.samples == 0 && context.extra.partial_rows {
            samples.bind(used.signal, &used.field.name);
            return Ok(());
        }
        let routes = &used.field.routes;
        let messages = routes.iter().map(|&(topic, _)| messages[topic]).sum();
        used.account(&topics[routes[0].0], messages, context)
    })
}

impl UsedField {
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
            context.warn_as("short-array", format!(
                "{name} is lacking in {} of the {messages} messages of {topic}, whose array is too \
                 short; it holds its value there",
                messages - self.samples
            ));
        }
        if self.unstamped == self.samples && self.samples > 1 {
            bail!("every header stamp of {topic} is 0; leave out ⟦header-stamps⟧");
        }
        // A simulation does start at 0.
        if self.unstamped > 0 && self.latest > 365 * DAY {
            let unstamped = count(self.unstamped, "message");
            context.warn_as(
                "unset-time",
                format!("{name} has a header stamp of 0, as if unset, in {unstamped}"),
            );
        }
        Ok(())
    }
}

//! ASAM's MDF 4: groups of channels, each with its own times. A group is a topic.

// `groups` reads what the `blocks` declare. `records` splits their `data`, and `scan` decodes it.
mod blocks;
mod conversion;
mod data;
mod formula;
mod frames;
mod groups;
mod records;
mod scan;

use std::collections::HashMap;
use std::fs::File;
use std::path::Path;

use anyhow::{Result, ensure};

use self::blocks::Blocks;
use self::conversion::Conversion;
use self::frames::FrameChannels;
use self::groups::{ChannelGroup, ChannelLayout, RawValue};
use self::records::Undone;
use self::scan::{GroupRole, Mdf};
use super::can::decode::{FrameDecoder, NEEDS_DBC};
use super::channels::ListedChannel;
use super::recording::{Reader, Recording, Topic};
use crate::cells::decode;
use crate::context::Context;
use crate::text::quoted;

pub fn open(path: &Path, context: &Context) -> Result<Recording> {
    let mut blocks = Blocks::new(File::open(path)?)?;
    let start = blocks.bytes(0, 64.min(blocks.length))?;
    let version = decode(start.get(8..12).unwrap_or_default());
    ensure!(
        version.starts_with("4."),
        "this is MDF of version {}, and only version 4 is read; asammdf converts it",
        quoted(&version)
    );
    ensure!(start.len() == 64, "the recording is cut off in its header");
    let undone = Undone(u16::from_le_bytes([start[60], start[61]]));
    ensure!(
        start[62..] == [0, 0] && undone.0 < 0x80,
        "the file was not finalised, and only the tool that wrote it can do that"
    );
    let header = blocks.get(64, b"HD")?;
    let date = header.parse(|fields| fields.u64())? as i64;
    let data_groups = groups::load(&mut blocks, header.link(0))?;
    let all = || data_groups.iter().flat_map(|data_group| &data_group.groups);
    let mut names = Namer::default();
    all().for_each(|group| names.count(group));
    let (mut topics, mut has_frames) = (Vec::new(), false);
    let mut role = |group: &ChannelGroup| {
        let frames = FrameChannels::of(group).filter(|_| group.master.is_ok());
        has_frames |= frames.is_some();
        match frames {
            Some(frames) if !context.extra.dbc.is_empty() => GroupRole::Frames(Box::new(frames)),
            _ if group.channels.is_empty() => GroupRole::Unread,
            _ => {
                let (topic, channels) = names.topic(group, topics.len());
                topics.push(topic);
                GroupRole::Topic(topics.len() - 1, channels)
            }
        }
    };
    let roles = data_groups
        .iter()
        .map(|it| it.groups.iter().map(&mut role).collect());
    let roles = roles.collect();
    let dbc = if has_frames {
        &context.extra.dbc[..]
    } else {
        &[]
    };
    let decoder = FrameDecoder::new(dbc, &mut topics)?;
    let mdf = Mdf {
        blocks,
        date: (date > 0).then_some(date),
        undone,
        data_groups,
        roles,
        decoder,
    };
    Ok(Recording {
        advice: (has_frames && dbc.is_empty()).then_some(NEEDS_DBC),
        ..Recording::new("MDF 4", "time", topics, Reader::Channels(Box::new(mdf)))
    })
}

/// Gives each channel a name of its own, by putting its group's before one that is shared.
#[derive(Default)]
struct Namer<'a> {
    groups: HashMap<&'a str, usize>,
    channels: HashMap<&'a str, usize>,
}

impl<'a> Namer<'a> {
    fn count(&mut self, group: &'a ChannelGroup) {
        *self.groups.entry(&group.name).or_default() += 1;
        for (name, _) in &group.channels {
            *self.channels.entry(name).or_default() += 1;
        }
    }

    /// The group as a topic, and the index of each channel that this lists.
    fn topic(&self, group: &ChannelGroup, number: usize) -> (Topic, Vec<usize>) {
        let own = match group.name.is_empty() || self.groups[group.name.as_str()] > 1 {
            true => format!("group{number}"),
            false => group.name.clone(),
        };
        let (mut channels, mut indices) = (Vec::new(), Vec::new());
        for (index, (name, reading)) in group.channels.iter().enumerate() {
            // A structure is listed as its members.
            let next = group.channels.get(index + 1);
            let rest = next.and_then(|(next, _)| next.strip_prefix(name));
            let is_bytes = matches!(
                reading,
                Ok(ChannelLayout {
                    stored: RawValue::Bytes(_, None),
                    ..
                })
            );
            if is_bytes && rest.is_some_and(|rest| rest.starts_with('.')) {
                continue;
            }
            let name = match self.channels[name.as_str()] {
                1 => name.clone(),
                _ => format!("{own}.{name}"),
            };
            let readable = group
                .master
                .as_ref()
                .and(reading.as_ref())
                .map_err(String::clone);
            channels.push(ListedChannel::new(name, &readable.and_then(as_signal)));
            indices.push(index);
        }
        (Topic::of_channels(&own, channels), indices)
    }
}

fn as_signal(reading: &ChannelLayout) -> Result<(), String> {
    match (&reading.stored, &*reading.conversion) {
        (RawValue::Bytes(_, None), _) => Err("it holds bytes, and no number or text".into()),
        (RawValue::Bytes(..), Conversion::Linear(linear)) if linear.is_identity() => Ok(()),
        (RawValue::Bytes(..), _) => Err("its conversion is not for text".into()),
        _ => Ok(()),
    }
}

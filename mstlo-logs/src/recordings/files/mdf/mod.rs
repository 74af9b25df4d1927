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

use anyhow::{Result, ensure};

use self::blocks::Blocks;
use self::conversion::Conversion;
use self::frames::FrameChannels;
use self::groups::{ChannelGroup, ChannelLayout, RawValue};
use self::records::RecordStore;
use self::scan::{GroupRole, Mdf};
use super::can::decode::{FrameDecoder, NEEDS_DBC};
use super::channels::ListedChannel;
use super::recording::{Recording, Topic};
use crate::cells::decode;
use crate::context::Context;
use crate::input::RandomFile;
use crate::text::quoted;

pub fn open(file: RandomFile, context: &Context) -> Result<Recording> {
    let start = file.head(64)?;
    let version = decode(start.get(8..12).unwrap_or_default());
    ensure!(
        version.starts_with("4."),
        "this is MDF of version {}, and only version 4 is read; asammdf converts it",
        quoted(&version)
    );
    ensure!(start.len() == 64, "the recording is cut off in its header");
    let undone = start[60];
    ensure!(
        start[61..] == [0; 3] && undone < 0x80,
        "the file was not finalised, and only the tool that wrote it can do that"
    );
    let mut blocks = Blocks::new(&file);
    let header = blocks.get(64, b"HD")?;
    let date = header.parse(|fields| fields.u64())? as i64;
    let data_groups = groups::load(blocks, header.link(0))?;
    let mut names = NameCounts::default();
    for group in data_groups.iter().flat_map(|data_group| &data_group.groups) {
        *names.groups.entry(&group.name).or_default() += 1;
        for (name, _) in &group.channels {
            *names.channels.entry(name).or_default() += 1;
        }
    }
    let (mut topics, mut has_frames) = (Vec::new(), false);
    let mut role = |group: &ChannelGroup| {
        let frames = FrameChannels::of(group).filter(|_| group.master.is_ok());
        has_frames |= frames.is_some();
        match frames {
            Some(frames) if !context.extra.dbc.is_empty() => GroupRole::Frames(Box::new(frames)),
            _ if group.channels.is_empty() => GroupRole::Unread,
            _ => {
                topics.push(names.topic(group, topics.len()));
                GroupRole::Topic(topics.len() - 1)
            }
        }
    };
    let roles = data_groups.iter().map(|it| &it.groups);
    let roles = Vec::from_iter(roles.map(|groups| groups.iter().map(&mut role).collect()));
    let dbc = has_frames.then_some(&context.extra.dbc[..]);
    let mdf = Mdf {
        decoder: FrameDecoder::new(dbc.unwrap_or_default(), &mut topics)?,
        store: RecordStore {
            file,
            undone,
            data_groups,
        },
        date: (date > 0).then_some(date),
        roles,
    };
    let mut recording = Recording::of_channels("MDF 4", "time", topics, mdf);
    recording.advice = dbc.filter(|files| files.is_empty()).map(|_| NEEDS_DBC);
    Ok(recording)
}

/// How many groups, and how many channels, have each name.
#[derive(Default)]
struct NameCounts<'a> {
    groups: HashMap<&'a str, usize>,
    channels: HashMap<&'a str, usize>,
}

impl NameCounts<'_> {
    /// The group as a topic. A channel whose name is shared has the group's before it.
    fn topic(&self, group: &ChannelGroup, number: usize) -> Topic {
        let own = match group.name.is_empty() || self.groups[group.name.as_str()] > 1 {
            true => format!("group{number}"),
            false => group.name.clone(),
        };
        let channels = group.channels.iter().map(|(name, layout)| {
            let name = match self.channels[name.as_str()] {
                1 => name.clone(),
                _ => format!("{own}.{name}"),
            };
            let layout = group.master.as_ref().and(layout.as_ref());
            ListedChannel::new(name, &layout.map_err(String::clone).and_then(as_signal))
        });
        Topic::of_channels(&own, channels.collect())
    }
}

fn as_signal(layout: &ChannelLayout) -> Result<(), String> {
    match (&layout.stored, &*layout.conversion) {
        (RawValue::Bytes(_, None), _) => Err("it holds bytes, and no number or text".into()),
        (RawValue::Bytes(..), Conversion::Linear(linear)) if linear.is_identity() => Ok(()),
        (RawValue::Bytes(..), _) => Err("its conversion is not for text".into()),
        _ => Ok(()),
    }
}

//! Hands the records of an MDF file to a sink.

use anyhow::Result;

use super::blocks::Blocks;
use super::conversion::Physical;
use super::data::GroupBytes;
use super::frames::FrameChannels;
use super::groups::{ChannelGroup, DataGroup, RawValue};
use super::records::{GroupRecord, GroupRecords, Outside, Undone, walk};
use crate::cells::Cell;
use crate::context::Context;
use crate::recordings::files::can::decode::FrameDecoder;
use crate::recordings::files::channels::{Channels, MessageBlock, Order, Pick, Picks, Sink};
use crate::recordings::files::number::all_nanos;
use crate::recordings::files::recording::{Pace, warn_cut_off};
use crate::recordings::files::window::Window;
use crate::rows::Extent;
use crate::text::{count, quoted};

/// What a group's records are read as.
pub enum GroupRole {
    /// The index of a topic, and for each of its channels that of the group's.
    Topic(usize, Vec<usize>),
    Frames(Box<FrameChannels>),
    Unread,
}

pub struct Mdf {
    pub blocks: Blocks,
    /// When it starts, in nanoseconds after 1970, if it says.
    pub date: Option<i64>,
    pub undone: Undone,
    pub data_groups: Vec<DataGroup>,
    /// By data group, and then by group.
    pub roles: Vec<Vec<GroupRole>>,
    pub decoder: FrameDecoder,
}

/// The state of one scan.
struct MdfScan<'a> {
    picks: &'a Picks,
    sink: &'a mut dyn Sink,
    outside: Outside<'a>,
    decoder: &'a mut FrameDecoder,
    decodes_frames: bool,
    bus: (u32, Vec<u8>),
    /// For each pick that has invalid samples: its number, its name and their count.
    invalid: Vec<(usize, String, u64)>,
    /// The file ends before some value that lies outside its record.
    lacks_values: bool,
    latest: i64,
}

impl MdfScan<'_> {
    fn take_all(
        &mut self,
        group: &ChannelGroup,
        role: &GroupRole,
        records: &GroupRecords,
    ) -> Result<()> {
        let as_columns = || {
            let (GroupRole::Topic(topic, channels), 2..) = (role, records.count) else {
                return None;
            };
            let picks = &self.picks.by_topic[*topic];
            let column = |pick: &Pick| {
                group.channels[channels[pick.channel]]
                    .1
                    .as_ref()
                    .ok()?
                    .numbers(records)
            };
            let columns: Vec<_> = picks.iter().map(column).collect::<Option<_>>()?;
            Some((
                *topic,
                picks,
                columns,
                group.master.as_ref().ok()?.numbers(records)?,
            ))
        };
        let Some((topic, picks, columns, seconds)) = as_columns() else {
            return records
                .iter()
                .try_for_each(|record| self.take(group, role, &record));
        };
        let (times, in_range) = all_nanos(&seconds.floats());
        self.latest = self.latest.max(times.last().copied().unwrap_or(i64::MIN));
        self.sink.messages(&MessageBlock {
            topic,
            times: &times,
            picks,
            columns: &columns,
        })?;
        in_range
    }

    #[inline]
    fn take(&mut self, group: &ChannelGroup, role: &GroupRole, record: &GroupRecord) -> Result<()> {
        let Ok(master) = &group.master else {
            return Ok(());
        };
        let time = master.time(record)?;
        self.latest = self.latest.max(time);
        match role {
            GroupRole::Topic(topic, channels) => {
                self.sink.message(Some(*topic), time)?;
                let mut picks = self.picks.by_topic[*topic].iter();
                picks.try_for_each(|&Pick { id, channel }| {
                    self.value(group, channels[channel], id, record)
                })
            }
            GroupRole::Frames(channels) if self.decodes_frames => {
                let Some(data) = self.outside.bytes(&channels.data, record)? else {
                    self.lacks_values = true;
                    return Ok(());
                };
                let frame = channels.frame(record, time, data, &mut self.bus)?;
                self.decoder.take(&frame, &self.picks.by_topic, self.sink)
            }
            GroupRole::Frames(_) | GroupRole::Unread => self.sink.message(None, time),
        }
    }

    #[inline]
    fn value(
        &mut self,
        group: &ChannelGroup,
        channel: usize,
        id: usize,
        record: &GroupRecord,
    ) -> Result<()> {
        let (name, Ok(reading)) = &group.channels[channel] else {
            return Ok(());
        };
        if reading.is_invalid(record) {
            match self
                .invalid
                .iter_mut()
                .find(|known| known.0 == id && known.1 == *name)
            {
                Some(known) => known.2 += 1,
                None => self.invalid.push((id, name.clone(), 1)),
            }
            return Ok(());
        }
        match (reading.physical(record), &reading.stored) {
            (Some(Physical::Number(number, label)), _) => self.sink.value(id, number.cell(), label),
            (Some(Physical::Text(text)), _) => {
                self.sink.value(id, Cell::Text(text.as_bytes()), None)
            }
            (None, RawValue::Bytes(span, Some(encoding))) => {
                let Some(bytes) = self.outside.bytes(span, record)? else {
                    self.lacks_values = true;
                    return Ok(());
                };
                let text = encoding.decode_without_bom_handling(bytes).0;
                let text = text.split('\0').next().unwrap_or_default();
                self.sink.value(id, Cell::Text(text.as_bytes()), None)
            }
            (None, _) => Ok(()),
        }
    }
}

/// The first and last time of a finished group that has its data group to itself.
fn span(blocks: &Blocks, data_group: &DataGroup) -> Option<[i64; 2]> {
    let [group] = &data_group.groups[..] else {
        return None;
    };
    let size = group.size? + data_group.id_size;
    let mut window = Window::new(GroupBytes::new(blocks, &data_group.data, false).ok()?);
    let mut time = |index: u64| {
        window.jump(index.checked_mul(size as u64)?).ok()?;
        let bytes = &window.peek(size).ok()??[data_group.id_size..];
        group
            .master
            .as_ref()
            .ok()?
            .time(&GroupRecord { bytes, index })
            .ok()
    };
    Some([time(0)?, time(group.records.checked_sub(1)?)?])
}

impl Channels for Mdf {
    fn order(&self) -> Order {
        // The frames of one message may be in several groups.
        let has_frames = self
            .roles
            .iter()
            .flatten()
            .any(|role| matches!(role, GroupRole::Frames(_)));
        if has_frames {
            Order::None
        } else {
            Order::InEachTopic
        }
    }

    fn scan(&mut self, picks: &Picks, context: &Context, sink: &mut dyn Sink) -> Result<()> {
        let (blocks, undone) = (&self.blocks, self.undone);
        self.date.inspect(|&date| sink.origin(date));
        let decodes_frames = picks.is_census || self.decoder.is_picked(&picks.by_topic);
        let is_needed = |role: &GroupRole| match role {
            GroupRole::Topic(topic, _) => picks.is_census || !picks.by_topic[*topic].is_empty(),
            GroupRole::Frames(_) => decodes_frames,
            GroupRole::Unread => false,
        };
        let all = self.data_groups.iter().zip(&self.roles);
        let all =
            all.filter(|(data_group, _)| data_group.groups.iter().any(|it| it.master.is_ok()));
        // The ends of an unused group are enough to show how long the recording is.
        let all = all.map(|(data_group, roles)| {
            let is_unused = undone.0 == 0 && !roles.iter().any(is_needed);
            (
                data_group,
                roles,
                is_unused.then(|| span(blocks, data_group)).flatten(),
            )
        });
        let mut all = Vec::from_iter(all);
        all.sort_by_key(|&(_, roles, span)| (span.is_some(), roles.iter().any(is_needed)));
        let spans = all.iter().filter_map(|&(.., span)| span);
        spans
            .clone()
            .try_for_each(|[first, _]| sink.message(None, first))?;
        let mut scan = MdfScan {
            picks,
            sink,
            outside: Outside::new(blocks, &self.data_groups, undone),
            decoder: &mut self.decoder,
            decodes_frames,
            bus: Default::default(),
            invalid: Vec::new(),
            lacks_values: false,
            latest: i64::MIN,
        };
        let (mut pace, mut passed, mut cut_at) = (Pace::new(context, true), 0, None);
        for &(data_group, roles, span) in &all {
            // After a long gap, it takes every time to tell the strays.
            if let Some([_, last]) =
                span.filter(|span| span[1].saturating_sub(scan.latest) <= Extent::LONG_GAP)
            {
                scan.sink.message(None, last)?;
                continue;
            }
            let walked = walk(blocks, data_group, undone, &mut |index, records| {
                passed += records.bytes.len() as u64;
                pace.reach(passed)?;
                scan.take_all(&data_group.groups[index], &roles[index], &records)
            })?;
            cut_at = cut_at.or(walked.cut_at);
            if walked.has_surplus && roles.iter().any(is_needed) {
                context.warn_as(
                    "surplus-data",
                    "a group has more records than it counts, and those are not checked",
                );
            }
        }
        for (_, name, samples) in &scan.invalid {
            context.warn_as(
                "invalid-samples",
                format!(
                    "{} has {} marked as invalid; it holds its value there",
                    quoted(name),
                    count(*samples, "sample")
                ),
            );
        }
        if let Some(position) = cut_at.or(scan.lacks_values.then_some(blocks.length)) {
            warn_cut_off(context, position, blocks.length);
        } else if undone.0 != 0 {
            context.warn_as("unfinished", "the file was not finalised, so it may be cut off, as after a crash; some loggers always leave it so");
        }
        scan.decoder.warn(context);
        Ok(())
    }
}

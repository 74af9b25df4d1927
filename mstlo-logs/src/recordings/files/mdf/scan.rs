//! Hands the records of an MDF file to a sink.

use std::collections::BTreeMap;

use anyhow::Result;

use super::frames::FrameChannels;
use super::groups::{ChannelGroup, RawValue};
use super::records::{Outside, RecordStore, Records};
use crate::cells::Cell;
use crate::context::Context;
use crate::recordings::files::can::decode::FrameDecoder;
use crate::recordings::files::channels::{Channels, MessageBlock, Order, Pick, Picks, Sink};
use crate::recordings::files::recording::{Pace, warn_cut_off};
use crate::recordings::number::all_nanos;
use crate::rows::Extent;
use crate::text::{count, quoted};

/// What a group's records are read as.
pub enum GroupRole {
    Topic(usize),
    Frames(Box<FrameChannels>),
    Unread,
}

pub struct Mdf {
    pub store: RecordStore,
    /// When it starts, in nanoseconds after 1970, if it says.
    pub date: Option<i64>,
    /// By data group, and then by group.
    pub roles: Vec<Vec<GroupRole>>,
    pub decoder: FrameDecoder,
}

/// The state of one scan.
struct MdfScan<'a> {
    store: &'a RecordStore,
    picks: &'a [Vec<Pick>],
    sink: &'a mut dyn Sink,
    outside: Outside,
    /// `None` unless frames are needed.
    decoder: Option<&'a mut FrameDecoder>,
    bus: (u32, Vec<u8>),
    /// How many invalid samples each pick has, by its number and name.
    invalid: BTreeMap<(usize, &'a str), u64>,
    /// The file ends before some value that lies outside its record.
    lacks_values: bool,
    latest: i64,
}

impl<'a> MdfScan<'a> {
    fn take_all(&mut self, group: &'a ChannelGroup, role: &GroupRole, all: Records) -> Result<()> {
        let Ok(master) = &group.master else {
            return Ok(());
        };
        let column = |pick: &Pick| group.channels[pick.channel].1.as_ref().ok()?.numbers(all);
        if let (&GroupRole::Topic(topic), 2..) = (role, all.count)
            && let Some(columns) = self.picks[topic].iter().map(column).collect()
            && let Some(seconds) = master.numbers(all)
        {
            let (times, in_range) = all_nanos(&seconds.floats());
            self.latest = self.latest.max(times.last().copied().unwrap_or(i64::MIN));
            let block = MessageBlock::new(topic, times, &self.picks[topic], columns);
            return self.sink.messages(block).and(in_range);
        }
        for record in all.each() {
            let time = master.time(record)?;
            self.latest = self.latest.max(time);
            match (role, &mut self.decoder) {
                (&GroupRole::Topic(topic), _) => {
                    self.sink.message(Some(topic), time)?;
                    let mut picks = self.picks[topic].iter();
                    picks.try_for_each(|&pick| self.value(group, pick, record))?;
                }
                (GroupRole::Frames(channels), Some(decoder)) => {
                    let data = self.outside.bytes(self.store, &channels.data, record)?;
                    self.lacks_values |= data.is_none();
                    if let Some(data) = data {
                        let frame = channels.frame(record, time, data, &mut self.bus);
                        decoder.take(&frame, self.picks, self.sink)?;
                    }
                }
                (GroupRole::Frames(_) | GroupRole::Unread, _) => self.sink.message(None, time)?,
            }
        }
        Ok(())
    }

    #[inline]
    fn value(&mut self, group: &'a ChannelGroup, pick: Pick, record: Records) -> Result<()> {
        let (name, Ok(layout)) = &group.channels[pick.channel] else {
            return Ok(());
        };
        if layout.is_invalid(record) {
            *self.invalid.entry((pick.id, name)).or_default() += 1;
        } else if let Some((cell, label)) = layout.physical(record) {
            self.sink.value(pick.id, cell, label)?;
        } else if let RawValue::Bytes(span, Some(encoding)) = &layout.stored {
            let bytes = self.outside.bytes(self.store, span, record)?;
            self.lacks_values |= bytes.is_none();
            if let Some((text, _)) = bytes.map(|it| encoding.decode_without_bom_handling(it)) {
                let text = text.split('\0').next().unwrap_or_default();
                self.sink
                    .value(pick.id, Cell::Text(text.as_bytes()), None)?;
            }
        }
        Ok(())
    }
}

impl Channels for Mdf {
    fn order(&self) -> Order {
        // The frames of one message may be in several groups.
        let mut roles = self.roles.iter().flatten();
        match roles.any(|role| matches!(role, GroupRole::Frames(_))) {
            true => Order::None,
            false => Order::InEachTopic,
        }
    }

    fn scan(&mut self, picks: &Picks, context: &Context, sink: &mut dyn Sink) -> Result<()> {
        let (store, length) = (&self.store, self.store.file.length);
        self.date.inspect(|&date| sink.origin(date));
        let decodes_frames = picks.is_census || self.decoder.is_picked(&picks.by_topic);
        let is_needed = |role: &GroupRole| match role {
            GroupRole::Topic(topic) => picks.is_census || !picks.by_topic[*topic].is_empty(),
            GroupRole::Frames(_) => decodes_frames,
            GroupRole::Unread => false,
        };
        let mut all = Vec::new();
        for (data_group, roles) in store.data_groups.iter().zip(&self.roles) {
            if data_group.groups.iter().any(|it| it.master.is_ok()) {
                // The ends of an unused group are enough to show how long the recording is.
                let is_used = roles.iter().any(is_needed);
                let span = (!is_used).then(|| store.span(data_group)).flatten();
                span.map_or(Ok(()), |[first, _]| sink.message(None, first))?;
                all.push((span.map(|[_, last]| last), is_used, data_group, roles));
            }
        }
        all.sort_by_key(|&(last, is_used, ..)| (last.is_some(), is_used));
        let mut scan = MdfScan {
            store,
            picks: &picks.by_topic,
            sink,
            outside: Outside::default(),
            decoder: decodes_frames.then_some(&mut self.decoder),
            bus: Default::default(),
            invalid: BTreeMap::new(),
            lacks_values: false,
            latest: i64::MIN,
        };
        let (mut pace, mut passed, mut cut_at) = (Pace::new(context, true), 0, None);
        for (last, is_used, data_group, roles) in all {
            // After a long gap, it takes every time to tell the strays.
            if let Some(last) = last.filter(|it| it.saturating_sub(scan.latest) <= Extent::LONG_GAP)
            {
                scan.sink.message(None, last)?;
                continue;
            }
            let (stop, has_surplus) = store.walk(data_group, &mut |index, records| {
                passed += records.bytes.len() as u64;
                pace.reach(passed)?;
                scan.take_all(&data_group.groups[index], &roles[index], records)
            })?;
            cut_at = cut_at.or(stop);
            if has_surplus && is_used {
                let warning = "a group has more records than it counts, and those are not checked";
                context.warn_as("surplus-data", warning);
            }
        }
        for (&(_, name), &samples) in &scan.invalid {
            let (name, samples) = (quoted(name), count(samples, "sample"));
            let warning =
                format!("{name} has {samples} marked as invalid; it holds its value there");
            context.warn_as("invalid-samples", warning);
        }
        if let Some(position) = cut_at.or(scan.lacks_values.then_some(length)) {
            warn_cut_off(context, position, length);
        } else if store.undone != 0 {
            let warning = "the file was not finalised, so it may be cut off, as after a crash; \
                some loggers always leave it so";
            context.warn_as("unfinished", warning);
        }
        self.decoder.warn(context);
        Ok(())
    }
}

//! Turns CAN frames into the signals of their messages, whichever log they came from.

use std::path::{Path, PathBuf};

use anyhow::{Context as _, Result, ensure};

use super::dbc::{self, EXTENDED, Message, Placement};
use crate::cells::decode;
use crate::context::Context;
use crate::input::display_name;
use crate::recordings::files::channels::{ListedChannel, Pick, Sink};
use crate::recordings::files::recording::Topic;
use crate::recordings::number::Number;
use crate::text::{count, printable, quoted};

pub const NEEDS_DBC: &str = "to decode CAN frames, name their DBC file with ⟦dbc FILE⟧";

/// A data frame.
pub struct Frame<'a> {
    pub time: i64,
    /// Such as `can0`. Buses that a log only numbers are called so too.
    bus: &'a [u8],
    /// With [`EXTENDED`] if it has 29 bits.
    id: u32,
    data: &'a [u8],
}

impl<'a> Frame<'a> {
    pub fn new(time: i64, bus: &'a [u8], (id, is_extended): (u32, bool), data: &'a [u8]) -> Self {
        let id = if is_extended { id | EXTENDED } else { id };
        Self {
            time,
            bus,
            id,
            data,
        }
    }
}

/// A message of a DBC file, and what the log has shown of it.
struct Entry {
    message: Message,
    placements: Vec<Result<Placement, String>>,
    /// The only bus that it is for.
    given_bus: Option<String>,
    seen_bus: Option<Vec<u8>>,
    /// How many of its frames are shorter than it, and the length of the last.
    short: (u64, usize),
}

/// The messages of the DBC files, each of which is a topic.
pub struct FrameDecoder {
    entries: Vec<Entry>,
    /// Each entry's identifier and index, in order.
    by_id: Vec<(u32, usize)>,
    first_topic: usize,
}

/// Splits `BUS=FILE`.
fn split_bus(given: &Path) -> (Option<&str>, &Path) {
    match given.to_str().and_then(|text| text.split_once('=')) {
        Some((bus, file)) if !given.exists() => (Some(bus), Path::new(file)),
        _ => (None, given),
    }
}

impl FrameDecoder {
    /// Reads the DBC `files`, and adds their messages to `topics`.
    pub fn new(files: &[PathBuf], topics: &mut Vec<Topic>) -> Result<Self> {
        let (mut entries, first_topic) = (Vec::new(), topics.len());
        for (bus, path) in files.iter().map(|given| split_bus(given)) {
            let failed = || format!("cannot read the DBC file {}", display_name(path));
            let bytes = std::fs::read(path).with_context(failed)?;
            for mut message in dbc::parse(&decode(&bytes)).with_context(failed)? {
                if let Some(bus) = bus {
                    message.name = format!("{bus}.{}", message.name);
                }
                let signals = message.signals.iter();
                let placements = Vec::from_iter(signals.clone().map(|it| message.placement(it)));
                let channels = signals.zip(&placements).map(|(signal, placement)| {
                    ListedChannel::new(format!("{}.{}", message.name, signal.name), placement)
                });
                topics.push(Topic {
                    type_name: format!("0x{:X}", message.id & !EXTENDED),
                    ..Topic::of_channels(&message.name, channels.collect())
                });
                entries.push(Entry {
                    message,
                    placements,
                    given_bus: bus.map(String::from),
                    seen_bus: None,
                    short: (0, 0),
                });
            }
        }
        let mut by_id = Vec::from_iter(entries.iter().map(|entry| entry.message.id).zip(0..));
        by_id.sort_unstable();
        Ok(Self {
            entries,
            by_id,
            first_topic,
        })
    }

    /// Whether any of the picks is of a message.
    pub fn is_picked(&self, picks: &[Vec<Pick>]) -> bool {
        picks[self.first_topic..].iter().any(|it| !it.is_empty())
    }

    #[inline]
    pub fn take(&mut self, frame: &Frame, picks: &[Vec<Pick>], sink: &mut dyn Sink) -> Result<()> {
        let first = self.by_id.partition_point(|&(known, _)| known < frame.id);
        let mut is_known = false;
        for &(_, index) in self.by_id[first..].iter().take_while(|it| it.0 == frame.id) {
            let (entry, topic) = (&mut self.entries[index], self.first_topic + index);
            let is_other = |bus: &String| !bus.as_bytes().eq_ignore_ascii_case(frame.bus);
            if !entry.given_bus.as_ref().is_some_and(is_other) {
                is_known = true;
                sink.message(Some(topic), frame.time)?;
                if !picks[topic].is_empty() {
                    entry.decode(frame, &picks[topic], sink)?;
                }
            }
        }
        match is_known {
            true => Ok(()),
            false => sink.message(None, frame.time),
        }
    }

    pub fn warn(&self, context: &Context) {
        for Entry { message, short, .. } in self.entries.iter().filter(|entry| entry.short.0 > 0) {
            context.warn_as(
                "short-frames",
                format!(
                    "{} has {} in the DBC, but {} had fewer, such as {}; the DBC may be the wrong \
                 one, and a signal that a frame lacks holds its value",
                    quoted(&message.name),
                    count(message.size as u64, "byte"),
                    count(short.0, "frame"),
                    short.1
                ),
            );
        }
    }
}

impl Entry {
    #[inline]
    fn decode(&mut self, frame: &Frame, picks: &[Pick], sink: &mut dyn Sink) -> Result<()> {
        let first = self.seen_bus.get_or_insert_with(|| frame.bus.into());
        // One identifier may mean different things on two buses.
        ensure!(
            first == frame.bus,
            "the identifier of {} is on both {} and {}; give the DBC's bus, as in ⟦dbc {}=FILE⟧",
            quoted(&self.message.name),
            quoted(&decode(first)),
            quoted(&decode(frame.bus)),
            printable(&decode(first))
        );
        let mut is_short = frame.data.len() < self.message.size;
        for pick in picks {
            let Ok(Placement { field, conditions }) = &self.placements[pick.channel] else {
                continue;
            };
            let is_selected = conditions.iter().all(|(multiplexer, pages)| {
                let page = multiplexer.read(frame.data);
                is_short |= page.is_none();
                matches!(page, Some(Number::Whole(page)) if pages.iter().any(|it| it.contains(&page)))
            });
            if !is_selected {
                continue;
            }
            let Some(raw) = field.read(frame.data) else {
                is_short = true;
                continue;
            };
            let signal = &self.message.signals[pick.channel];
            let found = |raw| signal.labels.binary_search_by_key(&raw, |it| it.0).ok();
            let label = raw.whole().and_then(found).map(|it| &*signal.labels[it].1);
            sink.value(pick.id, signal.scale.apply(raw).cell(), label)?;
        }
        if is_short {
            self.short = (self.short.0 + 1, frame.data.len());
        }
        Ok(())
    }
}

//! Hands the values of a TDMS file to a sink.

use std::collections::HashMap;
use std::io::Read;

use anyhow::{Context as _, Result, ensure};

use super::properties::{Scale, Waveform};
use super::segments::{Contents, DataType, ValueRun};
use crate::context::Context;
use crate::input::RandomFile;
use crate::recordings::files::channels::{Channels, MessageBlock, Order, Picks, Sink};
use crate::recordings::files::recording::{Pace, warn_cut_off};
use crate::recordings::number::{BitField, Number, NumberColumn, all_nanos};
use crate::rows::Extent;
use crate::times::{DAY, SECOND};

/// How many bytes of a channel are read at once.
const BLOCK: u64 = 64 << 10;
const FROM_1904_TO_1970: i64 = 24_107 * DAY;

/// Where a channel's times come from.
#[derive(Clone, Copy, PartialEq)]
pub enum Timing {
    Waveform(Waveform),
    /// The index of the object that holds them.
    Channel(usize),
}

pub struct Tdms {
    pub file: RandomFile,
    pub contents: Contents,
    /// For each topic: its timing, and the objects of its channels.
    pub topics: Vec<(Option<Timing>, Vec<usize>)>,
    /// By object.
    pub scales: HashMap<usize, Scale>,
}

/// Reads one channel's values in turn.
struct ChannelReader<'a> {
    file: &'a RandomFile,
    data_type: DataType,
    scale: &'a Scale,
    runs: &'a [ValueRun],
    /// How many values of the first run were read.
    passed: u64,
}

impl ChannelReader<'_> {
    /// The next `count` values, or as many as are left.
    fn next(&mut self, count: usize) -> Result<NumberColumn> {
        let (size, mut bytes) = (self.data_type.size().max(1), Vec::new());
        while let (Some(run), wanted @ 1..) = (self.runs.first(), count - bytes.len() / size) {
            let (chunk, within) = (self.passed / run.per_chunk, self.passed % run.per_chunk);
            let more = (run.per_chunk - within).min(run.count - self.passed);
            let more = more.min(1 + BLOCK / run.stride).min(wanted as u64) as usize;
            let (start, stride) = (bytes.len(), run.stride as usize);
            let position = run.position + chunk * run.chunk_size + within * run.stride;
            bytes.resize(start + (more - 1) * stride + size, 0);
            self.file.at(position).read_exact(&mut bytes[start..])?;
            for index in (1..more).take_while(|_| stride > size) {
                let value = start + index * stride;
                bytes.copy_within(value..value + size, start + index * size);
            }
            bytes.truncate(start + more * size);
            if run.is_big_endian {
                bytes[start..].chunks_mut(size).for_each(<[u8]>::reverse);
            }
            self.passed += more as u64;
            if self.passed == run.count {
                (self.runs, self.passed) = (&self.runs[1..], 0);
            }
        }
        Ok(self.scale.apply(match self.data_type {
            DataType::Number(_, kind) => BitField::bytes(0, size, kind).read_all(&bytes, size),
            other => {
                let dates = bytes.chunks(size).map(|it| other.read(it, false)?.whole());
                NumberColumn::Whole(Option::from_iter(dates).context("a time is out of range")?)
            }
        }))
    }
}

impl Tdms {
    /// By object, where the values are of the picked channels and of all times.
    fn runs(&self, picks: &Picks, context: &Context) -> Result<HashMap<usize, Vec<ValueRun>>> {
        let mut runs = HashMap::new();
        for ((timing, objects), picks) in self.topics.iter().zip(&picks.by_topic) {
            runs.extend(picks.iter().map(|pick| (objects[pick.channel], Vec::new())));
            if let Some(Timing::Channel(times)) = *timing {
                runs.insert(times, Vec::new());
            }
        }
        let mut keep = |object, run| _ = runs.entry(object).and_modify(|runs| runs.push(run));
        let again = Contents::walk(&self.file, &mut Pace::new(context, true), &mut keep)?;
        let [now, before] = [&again, &self.contents].map(|it| it.objects.iter().map(|it| it.count));
        ensure!(now.eq(before), "the file changed while it was read");
        Ok(runs)
    }
}

impl Channels for Tdms {
    fn order(&self) -> Order {
        Order::InEachTopic
    }

    fn scan(&mut self, all: &Picks, context: &Context, sink: &mut dyn Sink) -> Result<()> {
        let (runs, objects) = (self.runs(all, context)?, &self.contents.objects);
        let values = |object: usize| ChannelReader {
            file: &self.file,
            data_type: objects[object].data_type.unwrap_or(DataType::Text),
            scale: &self.scales[&object],
            runs: &runs[&object],
            passed: 0,
        };
        // All times count from the earliest date in the file.
        let mut origin = i64::MAX;
        for timing in self.topics.iter().filter_map(|topic| topic.0) {
            let date = match timing {
                Timing::Waveform(waveform) => waveform.date,
                Timing::Channel(it) if objects[it].data_type != Some(DataType::Timestamp) => None,
                Timing::Channel(it) => values(it).next(1)?.get(0).and_then(Number::whole),
            };
            origin = origin.min(date.unwrap_or(i64::MAX));
        }
        if origin < i64::MAX {
            sink.origin(origin.saturating_sub(FROM_1904_TO_1970));
        }
        let unit = context.options.time_unit.unwrap_or(SECOND) as f64 / SECOND as f64;
        // The unused topics come first, as one of them may show where the recording starts.
        let mut topics = Vec::from_iter(all.by_topic.iter().enumerate());
        topics.sort_by_key(|(_, picks)| !picks.is_empty());
        for (topic, picks) in topics {
            let (Some(timing), own) = &self.topics[topic] else {
                continue;
            };
            let count = own.iter().map(|&it| objects[it].count).max().unwrap_or(0);
            let mut picked = Vec::from_iter(picks.iter().map(|it| values(own[it.channel])));
            let (mut stored, step) = match *timing {
                Timing::Channel(object) => (Some(values(object)), 1),
                Timing::Waveform(_) if all.is_census || !picks.is_empty() => (None, 1),
                // Of even times without picks, a few are enough.
                Timing::Waveform(even) => {
                    let step = Extent::LONG_GAP as f64 / 2e9 / even.increment;
                    (None, step.max(1.0) as u64)
                }
            };
            let visits = count.checked_sub(1).map_or(0, |it| it.div_ceil(step) + 1);
            let (mut pace, block) = (
                Pace::new(context, false),
                MessageBlock::usual_length(picks.len()),
            );
            for first in (0..visits).step_by(block) {
                let rows = (visits - first).min(block as u64) as usize;
                let ((mut times, in_range), date) = match (*timing, &mut stored) {
                    (Timing::Waveform(even), _) => {
                        let (first, step, last) = (first as f64, step as f64, (count - 1) as f64);
                        let rows = NumberColumn::Real((0..rows as i32).map(f64::from).collect());
                        let time = move |row| {
                            even.offset + last.min((first + row) * step) * even.increment
                        };
                        (all_nanos(&rows.map(time).floats()), even.date)
                    }
                    (_, Some(stored)) => match (stored.next(rows)?, stored.data_type) {
                        (NumberColumn::Whole(all), DataType::Timestamp) => ((all, Ok(())), Some(0)),
                        (counts, _) => (all_nanos(&counts.map(|it| it * unit).floats()), None),
                    },
                    (_, None) => break,
                };
                if let Some(start) = date
                    .map(|it| it.saturating_sub(origin))
                    .filter(|&it| it != 0)
                {
                    times
                        .iter_mut()
                        .for_each(|it| *it = it.saturating_add(start));
                }
                let columns = picked.iter_mut().map(|it| it.next(rows));
                let block = MessageBlock::new(topic, times, picks, Result::from_iter(columns)?);
                sink.messages(block).and(in_range)?;
                pace.reach(first)?;
            }
        }
        if let Some(position) = self.contents.cut_at {
            warn_cut_off(context, position, self.file.length);
        }
        Ok(())
    }
}

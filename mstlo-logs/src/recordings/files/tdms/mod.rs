//! National Instruments' TDMS. The channels of a group that share their times are a topic.

mod properties;
mod segments;

use std::collections::{BTreeMap, HashMap};
use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use anyhow::{Result, bail, ensure};

use self::properties::{Scale, Waveform};
use self::segments::{Contents, DataType, Object, ValueRun};
use super::channels::{Channels, ListedChannel, MessageBlock, Order, Pick, Picks, Sink};
use super::number::{BitField, Number, NumberColumn, all_nanos};
use super::recording::{Pace, Reader, Recording, Topic, warn_cut_off};
use crate::context::Context;
use crate::rows::Extent;
use crate::times::{DAY, SECOND};

/// How many bytes of a channel are read at once.
const BLOCK: u64 = 64 << 10;
const FROM_1904_TO_1970: i64 = 24_107 * DAY;

/// Where a channel's times come from.
#[derive(Clone, Copy, PartialEq)]
enum Timing {
    Waveform(Waveform),
    /// The index of the object that holds them.
    Channel(usize),
}

struct Tdms {
    path: PathBuf,
    contents: Contents,
    /// For each topic: its clock, and the objects of its channels.
    topics: Vec<(Option<Timing>, Vec<usize>)>,
    /// By object.
    scales: HashMap<usize, Scale>,
}

/// The clock of the channel `own`, which is one of a `group` of names and objects.
fn clock(
    own: usize,
    group: &[(String, usize)],
    objects: &[Object],
    context: &Context,
) -> Result<Timing, String> {
    let only = |is_it: &dyn Fn(&str, &Object) -> bool| {
        let mut found = group
            .iter()
            .filter(|(name, index)| is_it(name, &objects[*index]));
        found
            .next()
            .filter(|_| found.next().is_none())
            .map(|it| Timing::Channel(it.1))
    };
    if let Some(named) = only(&|name, _| context.options.time.as_deref() == Some(name)) {
        return Ok(named);
    }
    let waveform = objects[own].waveform()?;
    // LabVIEW gives these properties to values that have no times of their own.
    let is_default = |it: &Waveform| it.increment == 1.0 && it.date.is_none();
    let period = context.request.period.map(|period| Waveform {
        date: None,
        offset: 0.0,
        increment: period as f64 / SECOND as f64,
    });
    let clock = waveform
        .filter(|it| !is_default(it))
        .map(Timing::Waveform)
        .or_else(|| only(&|_, object| object.data_type == Some(DataType::Timestamp)))
        .or_else(|| {
            only(&|name, _| {
                ["time", "time (s)", "time [s]"].contains(&name.to_lowercase().as_str())
            })
        })
        .or(period.or(waveform).map(Timing::Waveform));
    clock.ok_or_else(|| "it has no `wf_increment`; name its group's channel of times with ⟦time⟧, or pass ⟦period⟧".into())
}

pub fn open(path: &Path, context: &Context) -> Result<Recording> {
    let contents = Contents::walk(path, &mut Pace::new(context, false), &mut |_, _| {})?;
    let (objects, mut groups) = (&contents.objects, BTreeMap::<_, Vec<_>>::new());
    for (index, object) in objects.iter().enumerate() {
        if let Ok([group, channel]) = <[String; 2]>::try_from(object.names()) {
            groups.entry(group).or_default().push((channel, index));
        }
    }
    let (mut scales, mut topics, mut layouts) = (HashMap::new(), Vec::new(), Vec::new());
    for (group, members) in &groups {
        let outer = [format!("/'{}'", group.replace('\'', "''")), "/".into()];
        let outer = outer
            .iter()
            .filter_map(|path| Some(&objects[*contents.by_path.get(path)?]));
        let scale = |index: usize| match (&objects[index].problem, objects[index].data_type) {
            (Some(problem), _) => Err(problem.clone()),
            (_, Some(DataType::Text)) => Err("it holds text, which is not read".into()),
            (_, Some(DataType::Other(_, what))) => {
                Err(format!("it holds {what}, which are not read"))
            }
            (_, Some(DataType::Timestamp)) => Scale::of([]),
            _ => Scale::of([&objects[index]].into_iter().chain(outer.clone())),
        };
        let mut own: Vec<(Option<Timing>, Vec<usize>, Vec<ListedChannel>)> = Vec::new();
        for &(ref name, index) in members {
            let timed = clock(index, members, objects, context).and_then(|clock| {
                scales.insert(index, scale(index)?);
                if let Timing::Channel(times) = clock {
                    scales.insert(
                        times,
                        scale(times).map_err(|cause| {
                            format!("the channel of its times is not read: {cause}")
                        })?,
                    );
                    if objects[times].count < objects[index].count && contents.cut_at.is_none() {
                        return Err("it has more values than the channel of its times".into());
                    }
                }
                Ok(clock)
            });
            if objects[index].data_type != Some(DataType::Timestamp) {
                let clock = timed.as_ref().ok().copied();
                let place = own.iter().position(|it| it.0 == clock).unwrap_or(own.len());
                own.resize_with(own.len().max(place + 1), || (clock, Vec::new(), Vec::new()));
                own[place].1.push(index);
                own[place]
                    .2
                    .push(ListedChannel::new(format!("{group}.{name}"), &timed));
            }
        }
        for (clock, indices, channels) in own {
            topics.push(Topic::of_channels(group, channels));
            layouts.push((clock, indices));
        }
    }
    let tdms = Tdms {
        path: path.into(),
        contents,
        topics: layouts,
        scales,
    };
    let reader = Reader::Channels(Box::new(tdms));
    Ok(Recording::new("TDMS", "time", topics, reader))
}

/// Reads one channel's values in turn.
struct ChannelReader<'a> {
    file: &'a File,
    data_type: DataType,
    scale: &'a Scale,
    runs: &'a [ValueRun],
    /// How many values of the first run were read.
    passed: u64,
}

impl ChannelReader<'_> {
    /// The next `count` values, or as many as are left.
    fn next(&mut self, count: usize) -> Result<NumberColumn> {
        let (size, mut bytes) = (self.data_type.size(), Vec::new());
        while let (Some(run), wanted @ 1..) = (self.runs.first(), count - bytes.len() / size.max(1))
        {
            let (chunk, within) = (self.passed / run.per_chunk, self.passed % run.per_chunk);
            let more = (run.per_chunk - within).min(run.count - self.passed);
            let more = more.min(1 + BLOCK / run.stride).min(wanted as u64) as usize;
            let (start, stride) = (bytes.len(), run.stride as usize);
            bytes.resize(start + (more - 1) * stride + size, 0);
            self.file.seek(SeekFrom::Start(
                run.position + chunk * run.chunk_size + within * run.stride,
            ))?;
            self.file.read_exact(&mut bytes[start..])?;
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
            DataType::Number(_, kind) => {
                BitField::bytes(0, size, kind).read_all(&bytes, size, bytes.len() / size)
            }
            other => {
                let date = |bytes| match other.read(bytes, false) {
                    Some(Number::Whole(date)) => Ok(date),
                    _ => bail!("a time is out of range"),
                };
                NumberColumn::Whole(bytes.chunks(size.max(1)).map(date).collect::<Result<_>>()?)
            }
        }))
    }
}

/// The state of one scan.
struct TdmsScan<'a> {
    tdms: &'a Tdms,
    file: File,
    /// By object, for those that are read.
    runs: HashMap<usize, Vec<ValueRun>>,
    /// The earliest date in the file, from which all count.
    origin: i64,
    context: &'a Context<'a>,
}

impl TdmsScan<'_> {
    fn values(&self, object: usize) -> ChannelReader<'_> {
        ChannelReader {
            file: &self.file,
            data_type: self.tdms.contents.objects[object]
                .data_type
                .unwrap_or(DataType::Text),
            scale: &self.tdms.scales[&object],
            runs: &self.runs[&object],
            passed: 0,
        }
    }

    fn date(&self, clock: Timing) -> Result<Option<i64>> {
        match clock {
            Timing::Waveform(waveform) => Ok(waveform.date),
            Timing::Channel(object) => {
                let mut times = self.values(object);
                Ok(match (times.data_type, times.next(1)?.get(0)) {
                    (DataType::Timestamp, Some(Number::Whole(date))) => Some(date),
                    _ => None,
                })
            }
        }
    }

    /// Visits the messages of a topic. Of an even one without picks, a few are enough.
    fn topic(
        &self,
        topic: usize,
        picks: &[Pick],
        is_census: bool,
        sink: &mut dyn Sink,
    ) -> Result<()> {
        let (Some(clock), objects) = &self.tdms.topics[topic] else {
            return Ok(());
        };
        let counts = objects
            .iter()
            .map(|&object| self.tdms.contents.objects[object].count);
        let count = counts.max().unwrap_or(0);
        let mut picked = Vec::from_iter(picks.iter().map(|it| self.values(objects[it.channel])));
        let (mut stored, step) = match *clock {
            Timing::Channel(object) => (Some(self.values(object)), 1),
            Timing::Waveform(_) if is_census || !picks.is_empty() => (None, 1),
            Timing::Waveform(even) => (
                None,
                (Extent::LONG_GAP as f64 / 2e9 / even.increment).max(1.0) as u64,
            ),
        };
        let unit = self.context.options.time_unit;
        let unit = unit.map_or(1.0, |nanos| nanos as f64 / SECOND as f64);
        let visits = count
            .checked_sub(1)
            .map_or(0, |last| last.div_ceil(step) + 1);
        let (mut pace, block) = (
            Pace::new(self.context, false),
            MessageBlock::usual_length(picks.len()),
        );
        for first in (0..visits).step_by(block) {
            let rows = (visits - first).min(block as u64) as usize;
            let ((mut times, in_range), start) = match (clock, &mut stored) {
                (Timing::Waveform(even), _) => {
                    let (first, step, last) = (first as f64, step as f64, (count - 1) as f64);
                    let index = |row: i32| ((first + f64::from(row)) * step).min(last);
                    let seconds =
                        (0..rows as i32).map(|row| even.offset + index(row) * even.increment);
                    let start = even.date.map_or(0, |date| date.saturating_sub(self.origin));
                    (all_nanos(&Vec::from_iter(seconds)), start)
                }
                (_, Some(stored)) => match (stored.next(rows)?, stored.data_type) {
                    (NumberColumn::Whole(dates), DataType::Timestamp) => {
                        ((dates, Ok(())), self.origin.saturating_neg())
                    }
                    (counts, _) => (all_nanos(&counts.map(|count| count * unit).floats()), 0),
                },
                (_, None) => break,
            };
            if start != 0 {
                times
                    .iter_mut()
                    .for_each(|time| *time = time.saturating_add(start));
            }
            let columns = &picked
                .iter_mut()
                .map(|it| it.next(rows))
                .collect::<Result<Vec<_>>>()?;
            sink.messages(&MessageBlock {
                topic,
                times: &times,
                picks,
                columns,
            })?;
            in_range?;
            pace.reach(first)?;
        }
        Ok(())
    }
}

impl Channels for Tdms {
    fn order(&self) -> Order {
        Order::InEachTopic
    }

    fn scan(&mut self, picks: &Picks, context: &Context, sink: &mut dyn Sink) -> Result<()> {
        let mut runs = HashMap::new();
        for ((clock, objects), picks) in self.topics.iter().zip(&picks.by_topic) {
            runs.extend(picks.iter().map(|pick| (objects[pick.channel], Vec::new())));
            if let Some(Timing::Channel(times)) = *clock {
                runs.insert(times, Vec::new());
            }
        }
        let again = Contents::walk(
            &self.path,
            &mut Pace::new(context, true),
            &mut |object, run| {
                runs.get_mut(&object)
                    .into_iter()
                    .for_each(|runs| runs.push(run));
            },
        )?;
        let counts =
            |contents: &Contents| Vec::from_iter(contents.objects.iter().map(|it| it.count));
        ensure!(
            counts(&again) == counts(&self.contents),
            "the file changed while it was read"
        );
        let file = File::open(&self.path)?;
        let mut scan = TdmsScan {
            tdms: self,
            file,
            runs,
            origin: i64::MAX,
            context,
        };
        for clock in self.topics.iter().filter_map(|topic| topic.0) {
            scan.origin = scan.origin.min(scan.date(clock)?.unwrap_or(i64::MAX));
        }
        if scan.origin < i64::MAX {
            sink.origin(scan.origin.saturating_sub(FROM_1904_TO_1970));
        }
        // The unused topics come first, as one of them may show where the recording starts.
        let mut topics = Vec::from_iter(picks.by_topic.iter().enumerate());
        topics.sort_by_key(|(_, picks)| !picks.is_empty());
        for (topic, own) in topics {
            scan.topic(topic, own, picks.is_census, sink)?;
        }
        if let Some(position) = self.contents.cut_at {
            warn_cut_off(context, position, scan.file.metadata()?.len());
        }
        Ok(())
    }
}

//! National Instruments' TDMS. The channels of a group that share their times are a topic.

mod properties;
mod segments;

use std::collections::{BTreeMap, HashMap};
use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use anyhow::{Context as _, Result, ensure};

use self::properties::{Scale, Waveform};
use self::segments::{Contents, DataType, Object, ValueRun};
use super::channels::{Channels, ListedChannel, Order, Pick, Picks, Sink};
use super::number::{Number, nanos};
use super::recording::{Pace, Recording, Topic, warn_cut_off};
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
    Ok(Recording::of_channels("TDMS", "time", topics, tdms))
}

/// Reads one channel's values in turn.
struct ChannelReader<'a> {
    file: &'a File,
    data_type: DataType,
    scale: &'a Scale,
    runs: &'a [ValueRun],
    /// How many values of the first run were read.
    passed: u64,
    block: Vec<Number>,
    next: usize,
}

impl ChannelReader<'_> {
    #[inline]
    fn next(&mut self) -> Result<Option<Number>> {
        if self.next == self.block.len() {
            self.refill()?;
        }
        let value = self.block.get(self.next).copied();
        self.next += usize::from(value.is_some());
        Ok(value)
    }

    fn refill(&mut self) -> Result<()> {
        self.block.clear();
        self.next = 0;
        let Some(run) = self.runs.first() else {
            return Ok(());
        };
        let (chunk, within) = (self.passed / run.per_chunk, self.passed % run.per_chunk);
        let count = (run.per_chunk - within)
            .min(run.count - self.passed)
            .min(1 + BLOCK / run.stride);
        let mut bytes = vec![0; ((count - 1) * run.stride) as usize + self.data_type.size()];
        self.file.seek(SeekFrom::Start(
            run.position + chunk * run.chunk_size + within * run.stride,
        ))?;
        self.file.read_exact(&mut bytes)?;
        for index in 0..count {
            let raw = self
                .data_type
                .read(&bytes[(index * run.stride) as usize..], run.is_big_endian);
            self.block
                .push(self.scale.apply(raw.context("a time is out of range")?));
        }
        self.passed += count;
        if self.passed == run.count {
            (self.runs, self.passed) = (&self.runs[1..], 0);
        }
        Ok(())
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
            block: Vec::new(),
            next: 0,
        }
    }

    fn date(&self, clock: Timing) -> Result<Option<i64>> {
        match clock {
            Timing::Waveform(waveform) => Ok(waveform.date),
            Timing::Channel(object) => {
                let mut times = self.values(object);
                Ok(match (times.data_type, times.next()?) {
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
        let mut picked = Vec::from_iter(
            picks
                .iter()
                .map(|it| (it.id, self.values(objects[it.channel]))),
        );
        let (mut times, step) = match *clock {
            Timing::Channel(object) => (Some(self.values(object)), 1),
            Timing::Waveform(_) if is_census || !picks.is_empty() => (None, 1),
            Timing::Waveform(even) => (
                None,
                (Extent::LONG_GAP as f64 / 2e9 / even.increment) as u64,
            ),
        };
        let unit = self
            .context
            .options
            .time_unit
            .map_or(1.0, |nanos| nanos as f64 / SECOND as f64);
        let (mut pace, mut index) = (Pace::new(self.context, false), 0);
        while index < count {
            let time = match (clock, &mut times) {
                (Timing::Waveform(even), _) => {
                    let start = even.date.map_or(0, |date| date.saturating_sub(self.origin));
                    start.saturating_add(nanos(even.offset + index as f64 * even.increment)?)
                }
                (_, Some(times)) => match (times.next()?, times.data_type) {
                    (Some(Number::Whole(date)), DataType::Timestamp) => {
                        date.saturating_sub(self.origin)
                    }
                    (Some(time), _) => nanos(time.float() * unit)?,
                    (None, _) => break,
                },
                (_, None) => break,
            };
            sink.message(Some(topic), time)?;
            for (id, values) in &mut picked {
                if let Some(value) = values.next()? {
                    sink.value(*id, value.cell(), None)?;
                }
            }
            pace.reach(index)?;
            index = index.saturating_add(step).min(count - 1).max(index + 1);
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

//! PX4's flight logs. See <https://docs.px4.io/main/en/dev_log/ulog_file_format.html>.

use std::collections::{BTreeMap, HashMap};
use std::io::BufRead;
use std::rc::Rc;

use anyhow::{Context as _, Result, bail, ensure};

use super::recording::{
    Damage, Interest, Messages, Pace, Reader, Recording, Topic, Visit, after, warn_cut_off,
};
use super::window::Window;
use crate::cells::binary::Fields;
use crate::context::Context;
use crate::input::RandomFile;
use crate::recordings::messages::types::{
    Declared, Element, MessageType, Scalar, Shape, Types, Wire, end_of_fields,
};
use crate::recordings::number::NumberKind::{Float, Unsigned};
use crate::text::{count, quoted};

const FILE_HEADER: u64 = 16;
/// A size and a type.
const RECORD_HEADER: usize = 3;
/// The record that lets a reader find its place after damage.
const SYNC: &[u8] = b"\x08\x00S\x2f\x73\x13\x20\x25\x0c\xbb\x12";

pub fn open(file: RandomFile, context: &Context) -> Result<Recording> {
    ensure!(
        file.length > FILE_HEADER,
        "the recording is cut off in its header"
    );
    let mut ends = Vec::new();
    if let Some([_, _, b'B', flags @ ..]) =
        Window::at(&file, FILE_HEADER).peek(RECORD_HEADER + 40)?
    {
        let mut flags = Fields(&flags[8..]);
        let incompatible = flags.u64().unwrap_or(0);
        ensure!(
            incompatible <= 1,
            "the log needs a later version of ULog (its incompatible flags are {incompatible:#x})"
        );
        if incompatible == 1 {
            ends.extend(std::iter::from_fn(|| flags.u64()).filter(|&end| end > 0));
        }
    }
    ensure!(
        ends.is_sorted(),
        "the offsets of the appended data are out of order"
    );
    ends.push(file.length);
    let mut pass = Pass::default();
    pass.walk(&file, &ends, &mut Pace::new(context, false))?;
    let Declarations {
        subscriptions,
        topics,
        ..
    } = pass.declared;
    let ulog = Ulog {
        file,
        ends,
        subscriptions,
        topic_names: topics.iter().map(|topic| topic.name.clone()).collect(),
    };
    let reader = Reader::Messages(Box::new(ulog));
    Ok(Recording::new("PX4 ULog", "timestamp", topics, reader))
}

struct Ulog {
    file: RandomFile,
    /// Where each stretch of records ends. Data that was appended starts a new one.
    ends: Vec<u64>,
    subscriptions: HashMap<(String, u8), Subscription>,
    topic_names: Vec<String>,
}

/// What the data records of one topic look like.
#[derive(Clone, Copy)]
struct Subscription {
    topic: usize,
    /// The least and greatest size; the padding at the end may be left out.
    sizes: (usize, usize),
    timestamp_at: Option<usize>,
}

/// The formats and topics that the log has declared so far.
#[derive(Default)]
struct Declarations {
    formats: HashMap<String, String>,
    /// By a format's name and an instance.
    subscriptions: HashMap<(String, u8), Subscription>,
    topics: Vec<Topic>,
}

impl Declarations {
    fn add_format(&mut self, body: &[u8]) -> Option<()> {
        let (name, fields) = std::str::from_utf8(body).ok()?.split_once(':')?;
        self.formats.entry(name.into()).or_insert(fields.into());
        Some(())
    }

    fn subscribe(&mut self, format: &str, instance: u8) -> Subscription {
        let key = (format.to_owned(), instance);
        if let Some(&subscription) = self.subscriptions.get(&key) {
            return subscription;
        }
        let mut subscription = Subscription {
            topic: self.topics.len(),
            sizes: (0, usize::MAX),
            timestamp_at: None,
        };
        let message = Types::new(Wire::Packed, |name: &str| self.fields(name)).get(format);
        let message = message.and_then(|message| {
            (subscription.sizes, subscription.timestamp_at) =
                (sizes(&message), Some(timestamp_at(&message)?));
            Ok(message)
        });
        let mut name = format.to_owned();
        // `actuator_controls_1` may be a topic of its own.
        while instance > 0 && self.formats.contains_key(&format!("{name}_{instance}")) {
            name.push('_');
        }
        if instance > 0 {
            name += &format!("_{instance}");
        }
        self.topics.push(Topic {
            name,
            type_name: format.into(),
            typed: Some(message.map_err(|error| Rc::from(error.to_string()))),
            ..Topic::default()
        });
        self.subscriptions.insert(key, subscription);
        subscription
    }

    fn fields(&self, format: &str) -> Result<Vec<Declared>> {
        let Some(fields) = self.formats.get(format) else {
            bail!("the log has no definition of {}", quoted(format));
        };
        let fields = fields.trim_end_matches('\0').split(';');
        let fields = fields.filter(|field| !field.is_empty()).map(|field| {
            declaration(field).with_context(|| {
                let (format, field) = (quoted(format), quoted(field));
                format!("the type {format} has {field}, which is no field")
            })
        });
        fields.collect()
    }
}

/// `float[3] gyro_rad`.
fn declaration(field: &str) -> Option<Declared> {
    let (written, name) = field.split_once(' ')?;
    let (written, array) = match written.strip_suffix(']') {
        Some(written) => {
            let (element, length) = written.split_once('[')?;
            (element, Some(Some(length.parse::<u16>().ok()?.into())))
        }
        None => (written, None),
    };
    let scalar = match written {
        "bool" => Some(Scalar::Bool),
        "char" => Some(Scalar::Char),
        "float" => Some(Scalar::Number(4, Float)),
        "double" => Some(Scalar::Number(8, Float)),
        other => other.strip_suffix("_t").and_then(Scalar::named),
    };
    Some(Declared {
        name: name.into(),
        element: match scalar {
            Some(scalar) => Element::Basic(Shape::Scalar(scalar)),
            None => Element::Named(written.into()),
        },
        array,
    })
}

fn offset_of(message: &MessageType, field: usize) -> usize {
    end_of_fields(&message.fields[..field], 0, Wire::Packed).unwrap_or(usize::MAX)
}

fn sizes(message: &MessageType) -> (usize, usize) {
    let last = message.fields.iter().rposition(|field| !field.is_padding());
    let least = offset_of(message, last.map_or(0, |last| last + 1));
    (least, offset_of(message, message.fields.len()))
}

fn timestamp_at(message: &MessageType) -> Result<usize> {
    let size = sizes(message).0;
    ensure!(size < 1 << 16, "its type is larger than any record can be");
    match message.field("timestamp") {
        Some((field, Shape::Scalar(Scalar::Number(8, Unsigned)))) => Ok(offset_of(message, field)),
        _ => bail!("its type has no `uint64_t timestamp`"),
    }
}

/// The data that a log lacks.
#[derive(Default)]
struct Losses {
    /// The time of the last message that was read.
    now: Option<i64>,
    /// By topic, how many messages have a timestamp of 0.
    untimed: BTreeMap<usize, u64>,
    dropouts: u64,
    dropped_millis: u64,
    /// The milliseconds of the longest dropout, and the time before it.
    longest: (u16, Option<i64>),
    damage: Damage,
    cut_at: Option<u64>,
}

impl Losses {
    fn warn(&self, length: u64, context: &Context) {
        if self.dropouts > 0 {
            context.warn_as(
                "dropouts",
                format!(
                    "the logger lost {} ms of data in {} (the longest: {} ms, {}); each signal \
                 holds its value meanwhile",
                    self.dropped_millis,
                    count(self.dropouts, "dropout"),
                    self.longest.0,
                    after(self.longest.1)
                ),
            );
        }
        self.damage.warn(context);
        if let Some(position) = self.cut_at {
            warn_cut_off(context, position, length);
        }
    }
}

/// The state of one pass over the records.
#[derive(Default)]
struct Pass<'a, 'b> {
    declared: Declarations,
    /// By the identifier in a data record.
    subscribed: Vec<Option<Subscription>>,
    visit: Option<&'a mut Visit<'b>>,
    losses: Losses,
}

impl Pass<'_, '_> {
    /// Takes in a record; `false` if it makes no sense.
    #[inline]
    fn take(&mut self, kind: u8, body: &[u8]) -> Result<bool> {
        if kind != b'D' {
            return Ok(self.take_other(kind, body).is_some());
        }
        let mut data = Fields(body);
        let Some(subscription) = data.u16().and_then(|id| self.subscription(id, body.len())) else {
            return Ok(false);
        };
        if let Some(visit) = &mut self.visit
            && let Some(micros) = subscription
                .timestamp_at
                .and_then(|at| Fields(&data.0[at..]).u64())
        {
            if micros == 0 {
                *self.losses.untimed.entry(subscription.topic).or_default() += 1;
                return Ok(true);
            }
            let time = i64::try_from(micros.saturating_mul(1000)).unwrap_or(i64::MAX);
            self.losses.now = Some(time);
            visit(subscription.topic, time, data.0)?;
        }
        Ok(true)
    }

    /// The subscription of a data record, if a body of `size` bytes fits it.
    #[inline]
    fn subscription(&self, id: u16, size: usize) -> Option<Subscription> {
        let subscription = (*self.subscribed.get(usize::from(id))?)?;
        let (least, most) = subscription.sizes;
        (least..=most)
            .contains(&size.checked_sub(2)?)
            .then_some(subscription)
    }

    /// Damage looks like a record of an unknown type, but for the real ones that its length covers.
    #[cold]
    fn hides_records(&self, body: &[u8]) -> bool {
        let is_data = |bytes: &[u8]| {
            let mut header = Fields(bytes);
            let (size, kind, id) = (header.u16()?, header.u8()?, header.u16()?);
            let subscription = self.subscription(id, size.into())?;
            subscription.timestamp_at.filter(|_| kind == b'D')
        };
        body.windows(RECORD_HEADER + 2)
            .any(|bytes| is_data(bytes).is_some())
            || memchr::memmem::find(body, SYNC).is_some()
    }

    fn take_other(&mut self, kind: u8, body: &[u8]) -> Option<()> {
        let mut fields = Fields(body);
        match kind {
            b'F' => self.declared.add_format(body)?,
            b'A' => {
                let (instance, id) = (fields.u8()?, usize::from(fields.u16()?));
                let format = std::str::from_utf8(fields.0).ok()?.trim_end_matches('\0');
                if self.subscribed.len() <= id {
                    self.subscribed.resize(id + 1, None);
                }
                self.subscribed[id] = Some(self.declared.subscribe(format, instance));
            }
            b'O' => {
                let (millis, losses) = (fields.u16()?, &mut self.losses);
                if losses.dropouts == 0 || millis > losses.longest.0 {
                    losses.longest = (millis, losses.now);
                }
                losses.dropouts += 1;
                losses.dropped_millis += u64::from(millis);
            }
            b'B' | b'I' | b'M' | b'P' | b'Q' | b'R' | b'L' | b'C' | b'S' if !body.is_empty() => {}
            // A later version may add types, which are to be skipped.
            1.. if !self.hides_records(body) => {}
            _ => return None,
        }
        Some(())
    }

    /// Takes the records of the stretches that have these `ends`.
    fn walk(&mut self, file: &RandomFile, ends: &[u64], pace: &mut Pace) -> Result<()> {
        let (mut window, written) = (Window::at(file, FILE_HEADER), file.written_length()?);
        for &stated_end in ends {
            let end = stated_end.min(file.length);
            self.stretch(&mut window, end, written, pace)?;
            // Before appended data, the last record is often unfinished.
            if end == file.length && (window.position() < end || stated_end > end) {
                self.losses.cut_at = Some(window.position());
                break;
            }
            window.jump(end.max(FILE_HEADER));
        }
        Ok(())
    }

    /// Takes the whole records before `end`, in a file of which so much was `written`.
    fn stretch(
        &mut self,
        window: &mut Window<RandomFile>,
        end: u64,
        written: u64,
        pace: &mut Pace,
    ) -> Result<()> {
        while window.position() < end {
            let position = window.position();
            pace.reach(position)?;
            let Some(&[low, high, kind]) = window.peek(RECORD_HEADER)? else {
                break;
            };
            let size = RECORD_HEADER + usize::from(u16::from_le_bytes([low, high]));
            let next = position + size as u64;
            let is_whole = next == end || next <= end.min(written);
            if is_whole
                && let Some(record) = window.peek(size)?
                && self.take(kind, &record[RECORD_HEADER..])?
            {
                window.consume(size);
                continue;
            }
            let sync = find_sync(window, end)?;
            if sync.is_none() && !is_whole {
                window.jump(position);
                break;
            }
            window.jump(sync.unwrap_or(end));
            let losses = &mut self.losses;
            losses.damage.add(position..window.position(), losses.now);
        }
        Ok(())
    }
}

/// The position of the first sync record after the current byte that ends by `end`.
#[cold]
fn find_sync(window: &mut Window<RandomFile>, end: u64) -> Result<Option<u64>> {
    window.skip(1)?;
    while window.position() + SYNC.len() as u64 <= end {
        if window.peek(SYNC.len())?.context("the file shrank")? == SYNC {
            return Ok(Some(window.position()));
        }
        window.consume(1);
    }
    Ok(None)
}

impl Messages for Ulog {
    fn scan(&self, interest: &Interest, context: &Context, visit: &mut Visit) -> Result<()> {
        let mut pass = Pass::default();
        (pass.declared.subscriptions, pass.visit) = (self.subscriptions.clone(), Some(visit));
        pass.walk(&self.file, &self.ends, &mut Pace::new(context, true))?;
        let (losses, topics) = (pass.losses, pass.declared.topics);
        ensure!(topics.is_empty(), "the file changed while it was read");
        for (&topic, &messages) in &losses.untimed {
            if interest.contents[topic] {
                context.warn_as("unset-time", format!(
                    "{} has {} with a timestamp of 0, as before the clock is set; what they hold \
                     is not checked",
                    quoted(&self.topic_names[topic]),
                    count(messages, "message")
                ));
            }
        }
        losses.warn(self.file.length, context);
        Ok(())
    }
}

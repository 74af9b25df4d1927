//! ArduPilot's binary logs. Each instance of a type of message is a topic.

use std::io::BufRead;
use std::ops::Range;

use anyhow::{Result, bail, ensure};

use super::channels::{Channels, ListedChannel, Order, Picks, Sink};
use super::recording::{Damage, Pace, Recording, Topic, warn_cut_off};
use super::window::Window;
use crate::cells::binary::until_zero;
use crate::cells::{Cell, decode};
use crate::context::Context;
use crate::input::RandomFile;
use crate::recordings::number::NumberKind::{Float, Signed, Unsigned};
use crate::recordings::number::{BitField, Number};
use crate::text::quoted;

const MAGIC: [u8; 2] = [0xa3, 0x95];
/// The magic and a type.
const HEADER: usize = 3;
/// The type and length of the message that defines the others.
const FMT: (u8, usize) = (0x80, 89);
/// A field of text can name any number of instances.
const MAX_INSTANCES: usize = 256;

#[derive(Clone)]
enum MessageField {
    /// With what to divide it by.
    Number(BitField, f64),
    Text(Range<usize>),
}

impl MessageField {
    #[inline]
    fn cell<'a>(&self, message: &'a [u8]) -> Cell<'a> {
        match self {
            Self::Number(field, 1.0) => field.read(message).map_or(Cell::Empty, Number::cell),
            Self::Number(field, divisor) => field
                .read(message)
                .map_or(Cell::Empty, |raw| Cell::Float(raw.float() / divisor)),
            Self::Text(range) => Cell::Text(until_zero(&message[range.clone()])),
        }
    }
}

/// A type of message.
#[derive(Default)]
struct MessageFormat {
    /// The body of the message that defined it.
    definition: Vec<u8>,
    name: String,
    /// With its header.
    length: usize,
    fields: Vec<(String, MessageField)>,
    /// The bytes of each column. An array is one column, and many fields.
    columns: Vec<Range<usize>>,
    /// The field of its time and the nanoseconds in a unit, unless there is a problem.
    time: Option<(BitField, i64)>,
    problem: Option<String>,
    /// The column that tells its instances apart.
    instance: Option<usize>,
    /// The bytes of that column in each instance, and its topic.
    topics: Vec<(Vec<u8>, usize)>,
}

impl MessageFormat {
    fn new(body: &[u8]) -> Self {
        let text = |range: Range<usize>| decode(until_zero(&body[range])).into_owned();
        let mut format = Self {
            definition: body.into(),
            name: text(2..6),
            length: body[1].into(),
            ..Self::default()
        };
        format.problem = format.add_fields(&text(6..22), &text(22..86)).err();
        format
    }

    fn add_fields(&mut self, codes: &str, names: &str) -> Result<(), String> {
        let names = names.split(',').map(str::trim);
        // If the type cannot be read, its fields still need names, to be refused by.
        let unread = |name: &str| (name.into(), MessageField::Text(0..0));
        self.fields = names.clone().map(unread).collect();
        let (mut start, mut fields) = (HEADER, Vec::new());
        for (code, name) in codes.chars().zip(names) {
            let (size, kind) = match code {
                'b' | 'M' => (1, Some(Signed)),
                'B' => (1, Some(Unsigned)),
                'h' | 'c' => (2, Some(Signed)),
                'H' | 'C' => (2, Some(Unsigned)),
                'i' | 'e' | 'L' => (4, Some(Signed)),
                'I' | 'E' => (4, Some(Unsigned)),
                'q' => (8, Some(Signed)),
                'Q' => (8, Some(Unsigned)),
                'g' => (2, Some(Float)),
                'f' => (4, Some(Float)),
                'd' => (8, Some(Float)),
                'n' => (4, None),
                'N' => (16, None),
                'Z' | 'a' => (64, None),
                _ => {
                    let code = quoted(&code.to_string());
                    return Err(format!("its type has a field of the unknown kind {code}"));
                }
            };
            let divisor = match code {
                'c' | 'C' | 'e' | 'E' => 100.0,
                'L' => 1e7,
                _ => 1.0,
            };
            let number = kind.map(|kind| BitField::bytes(start, size, kind));
            match (name, code) {
                ("TimeUS", 'Q' | 'q') => self.time = number.zip(Some(1_000)),
                ("TimeMS", 'I') if self.time.is_none() => self.time = number.zip(Some(1_000_000)),
                // In older logs, the `TimeMS` of a receiver is its own, within the week.
                ("T", 'I') if self.name.starts_with("GPS") => {
                    self.time = number.zip(Some(1_000_000))
                }
                // These names hold until the log marks a column itself.
                ("I" | "Inst" | "Instance" | "IMU" | "C", 'B') if self.columns.len() == 1 => {
                    self.instance = Some(1)
                }
                _ => {}
            }
            if code == 'a' {
                let element = |at: usize| {
                    MessageField::Number(BitField::bytes(start + 2 * at, 2, Signed), 1.0)
                };
                fields.extend((0..32).map(|index| (format!("{name}.{index}"), element(index))));
            } else {
                let number = number.map(|it| MessageField::Number(it, divisor));
                let text = MessageField::Text(start..start + size);
                fields.push((name.into(), number.unwrap_or(text)));
            }
            self.columns.push(start..start + size);
            start += size;
        }
        self.fields = fields;
        if start != self.length {
            (self.columns, self.instance) = (Vec::new(), None);
            return Err("the fields of its type do not add up to its length".into());
        }
        Ok(self.time.map(drop).ok_or("its type has no time")?)
    }

    /// The bytes that say which instance a message is of.
    fn instance_bytes(&self) -> Range<usize> {
        let column = self.instance.and_then(|column| self.columns.get(column));
        column.cloned().unwrap_or(0..0)
    }

    /// `BAT` for the first instance and `BAT_1` for the second. One that has a name is called so.
    fn topic_name(&self, instance: &[u8]) -> String {
        let is_text = |field: &(String, MessageField)| matches!(&field.1, MessageField::Text(it) if !it.is_empty() && *it == self.instance_bytes());
        match BitField::bytes(0, instance.len().clamp(1, 8), Unsigned).read(instance) {
            _ if self.fields.iter().any(is_text) => {
                format!("{}_{}", self.name, decode(until_zero(instance)))
            }
            None | Some(Number::Whole(0)) => self.name.clone(),
            Some(number) => format!("{}_{}", self.name, number.float()),
        }
    }
}

struct ArduPilot {
    file: RandomFile,
    /// By type.
    formats: Vec<Option<MessageFormat>>,
}

pub fn open(file: RandomFile, context: &Context) -> Result<Recording> {
    let mut formats = Vec::from_iter((0..256).map(|_| None));
    // The mark of a type's instances may come after its first messages.
    if survey(&file, &mut formats, context)? {
        (formats.iter_mut().flatten()).for_each(|format| format.topics.clear());
        survey(&file, &mut formats, context)?;
    }
    let mut topics = Vec::new();
    for format in formats.iter_mut().flatten() {
        if format.topics.len() > MAX_INSTANCES {
            format.problem = Some(format!("its type has over {MAX_INSTANCES} instances"));
        }
        for index in 0..format.topics.len() {
            let name = format.topic_name(&format.topics[index].0);
            let channels = format.fields.iter().map(|(field, _)| ListedChannel {
                name: format!("{name}.{field}"),
                problem: format.problem.clone(),
            });
            format.topics[index].1 = topics.len();
            topics.push(Topic::of_channels(&name, channels.collect()));
        }
    }
    let log = ArduPilot { file, formats };
    Ok(Recording::of_channels(
        "ArduPilot log",
        "TimeUS",
        topics,
        log,
    ))
}

/// Finds the types and their instances. Tells whether those of some type were found wrongly.
fn survey(
    file: &RandomFile,
    formats: &mut [Option<MessageFormat>],
    context: &Context,
) -> Result<bool> {
    let mut is_late = false;
    walk(file, &mut Pace::new(context, false), |message| {
        let (kind, body) = (message[2], &message[HEADER..]);
        if kind == FMT.0 {
            let known =
                formats[usize::from(body[0])].get_or_insert_with(|| MessageFormat::new(body));
            ensure!(
                known.definition == body,
                "the type {} is defined twice, differently; the file may be two logs in one",
                quoted(&known.name)
            );
        } else if let Some(format) = &mut formats[usize::from(kind)] {
            let instance = message.get(format.instance_bytes()).unwrap_or_default();
            let topics = &mut format.topics;
            if topics.len() <= MAX_INSTANCES && !topics.iter().any(|it| it.0 == instance) {
                topics.push((instance.into(), 0));
            }
            if let ("FMTU", Some([of, units @ ..])) = (format.name.as_str(), body.get(8..))
                && let Some(format) = &mut formats[usize::from(*of)]
            {
                let instance = units.iter().take(16).position(|&unit| unit == b'#');
                is_late |= instance != format.instance && !format.topics.is_empty();
                format.instance = instance;
            }
        }
        Ok(None)
    })?;
    Ok(is_late)
}

/// Visits each whole message, for any time that it has. Gives the damage, and the place where the
/// file is cut off.
fn walk(
    file: &RandomFile,
    pace: &mut Pace,
    mut visit: impl FnMut(&[u8]) -> Result<Option<i64>>,
) -> Result<(Damage, Option<u64>)> {
    let (mut window, end) = (Window::at(file, 0), file.written_length()?);
    let (mut lengths, mut damage, mut lost_since, mut now) =
        ([0; 256], Damage::default(), None, None);
    lengths[usize::from(FMT.0)] = FMT.1;
    while window.position() < end {
        let position = window.position();
        pace.reach(position)?;
        let ahead = window.peek((end - position).min(512) as usize)?;
        let ahead = ahead.unwrap_or_default();
        let size = |bytes: &[u8]| {
            let size = lengths[usize::from(*bytes.strip_prefix(&MAGIC)?.first()?)];
            (size >= HEADER).then_some(size)
        };
        let message = size(ahead).and_then(|size| ahead.split_at_checked(size));
        let message = message.filter(|(message, rest)| {
            // There are no checksums, so where no header follows, a message may be part of another.
            let is_followed = rest.iter().zip(MAGIC).all(|(&byte, magic)| byte == magic);
            let hides_one = || (1..message.len()).any(|at| size(&ahead[at..]).is_some());
            is_followed || (lost_since.is_none() && !hides_one())
        });
        let Some((message, _)) = message else {
            lost_since.get_or_insert(position);
            window.skip(1)?;
            continue;
        };
        if let Some(start) = lost_since.take() {
            damage.add(start..position, now);
        }
        if message[2] == FMT.0 && message[HEADER] != FMT.0 {
            lengths[usize::from(message[HEADER])] = message[HEADER + 1].into();
        }
        now = visit(message)?.or(now);
        let size = message.len();
        window.consume(size);
    }
    Ok((damage, lost_since.or((end < file.length).then_some(end))))
}

impl Channels for ArduPilot {
    fn order(&self) -> Order {
        Order::None
    }

    fn scan(&mut self, picks: &Picks, context: &Context, sink: &mut dyn Sink) -> Result<()> {
        let (damage, cut_at) = walk(&self.file, &mut Pace::new(context, true), |message| {
            let format = self.formats[usize::from(message[2])].as_ref();
            let readable = format.filter(|it| it.problem.is_none());
            let Some((format, (time, unit))) = readable.and_then(|it| Some((it, it.time?))) else {
                return Ok(None);
            };
            let instance = message.get(format.instance_bytes()).unwrap_or_default();
            let topic = format.topics.iter().find(|it| it.0.iter().eq(instance));
            let (Some(&(_, topic)), Some(time)) = (topic, time.read(message)) else {
                bail!("the file changed while it was read");
            };
            let time = time.whole().map_or(i64::MAX, |it| it.saturating_mul(unit));
            sink.message(Some(topic), time)?;
            for pick in &picks.by_topic[topic] {
                sink.value(pick.id, format.fields[pick.channel].1.cell(message), None)?;
            }
            Ok(Some(time))
        })?;
        damage.warn(context);
        cut_at.inspect(|&position| warn_cut_off(context, position, self.file.length));
        Ok(())
    }
}

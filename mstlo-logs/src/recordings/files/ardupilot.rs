//! ArduPilot's binary logs. Each instance of a type of message is a topic.

use std::io::BufRead;
use std::ops::Range;
use std::path::{Path, PathBuf};

use anyhow::{Result, bail, ensure};

use super::channels::{Channels, ListedChannel, Order, Picks, Sink};
use super::number::{BitField, Number, NumberKind};
use super::recording::{Damage, Pace, Reader, Recording, Topic, warn_cut_off};
use super::window::Window;
use crate::cells::binary::until_zero;
use crate::cells::{Cell, decode};
use crate::context::Context;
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
        use NumberKind::{Float, Signed, Unsigned};
        let (mut start, mut problem) = (HEADER, None);
        // If the type cannot be read, its fields still need names, to be refused by.
        self.fields = Vec::from_iter(
            names
                .split(',')
                .map(|name| (name.trim().into(), MessageField::Text(0..0))),
        );
        let (names, mut fields) = (self.fields.iter().map(|field| &field.0), Vec::new());
        for (code, name) in codes.chars().zip(names) {
            let (size, kind, divisor) = match code {
                'b' | 'M' => (1, Some(Signed), 1.0),
                'B' => (1, Some(Unsigned), 1.0),
                'h' | 'c' => (2, Some(Signed), if code == 'c' { 100.0 } else { 1.0 }),
                'H' | 'C' => (2, Some(Unsigned), if code == 'C' { 100.0 } else { 1.0 }),
                'i' | 'e' => (4, Some(Signed), if code == 'e' { 100.0 } else { 1.0 }),
                'I' | 'E' => (4, Some(Unsigned), if code == 'E' { 100.0 } else { 1.0 }),
                'L' => (4, Some(Signed), 1e7),
                'q' => (8, Some(Signed), 1.0),
                'Q' => (8, Some(Unsigned), 1.0),
                'g' => (2, Some(Float), 1.0),
                'f' => (4, Some(Float), 1.0),
                'd' => (8, Some(Float), 1.0),
                'n' => (4, None, 1.0),
                'N' => (16, None, 1.0),
                'Z' | 'a' => (64, None, 1.0),
                _ => {
                    return Err(format!(
                        "its type has a field of the unknown kind {}",
                        quoted(&code.to_string())
                    ));
                }
            };
            let number = kind.map(|kind| BitField::bytes(start, size, kind));
            match (name.as_str(), code) {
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
                let element = |index: usize| {
                    MessageField::Number(BitField::bytes(start + 2 * index, 2, Signed), 1.0)
                };
                fields.extend((0..32).map(|index| (format!("{name}.{index}"), element(index))));
            } else {
                let text = MessageField::Text(start..start + size);
                fields.push((
                    name.clone(),
                    number.map_or(text, |it| MessageField::Number(it, divisor)),
                ));
            }
            self.columns.push(start..start + size);
            start += size;
        }
        if start != self.length {
            (self.columns, self.instance) = (Vec::new(), None);
            problem = Some("the fields of its type do not add up to its length");
        }
        self.fields = fields;
        problem = problem.or(self.time.is_none().then_some("its type has no time"));
        problem.map_or(Ok(()), |problem| Err(problem.into()))
    }

    /// The bytes that say which instance a message is of.
    #[inline]
    fn instance_of<'a>(&self, message: &'a [u8]) -> &'a [u8] {
        let column = self.instance.and_then(|column| self.columns.get(column));
        column
            .and_then(|bytes| message.get(bytes.clone()))
            .unwrap_or_default()
    }

    /// `BAT` for the first instance and `BAT_1` for the second. One that has a name is called so.
    fn topic_name(&self, instance: &[u8]) -> String {
        let number =
            BitField::bytes(0, instance.len().clamp(1, 8), NumberKind::Unsigned).read(instance);
        let is_text = |(_, field): &(String, MessageField)| matches!(field, MessageField::Text(bytes) if Some(bytes) == self.instance.and_then(|it| self.columns.get(it)));
        match number {
            _ if self.fields.iter().any(is_text) => {
                format!("{}_{}", self.name, decode(until_zero(instance)))
            }
            None | Some(Number::Whole(0)) => self.name.clone(),
            Some(number) => format!("{}_{}", self.name, number.float()),
        }
    }
}

struct ArduPilot {
    path: PathBuf,
    length: u64,
    /// By type.
    formats: Vec<Option<MessageFormat>>,
}

pub fn open(path: &Path, context: &Context) -> Result<Recording> {
    let mut log = ArduPilot {
        path: path.into(),
        length: path.metadata()?.len(),
        formats: Vec::from_iter((0..256).map(|_| None)),
    };
    // The mark of a type's instances may come after its first messages.
    if log.survey(context)? {
        log.formats
            .iter_mut()
            .flatten()
            .for_each(|format| format.topics.clear());
        log.survey(context)?;
    }
    let mut topics = Vec::new();
    for format in log.formats.iter_mut().flatten() {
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
    let reader = Reader::Channels(Box::new(log));
    Ok(Recording::new("ArduPilot log", "TimeUS", topics, reader))
}

impl ArduPilot {
    /// Finds the types and their instances. Tells whether those of some type were found wrongly.
    fn survey(&mut self, context: &Context) -> Result<bool> {
        let (formats, mut is_late) = (&mut self.formats, false);
        walk(
            &self.path,
            &mut Pace::new(context, false),
            &mut Damage::default(),
            |message, _| {
                let (kind, body) = (message[2], &message[HEADER..]);
                if kind == FMT.0 {
                    let known = formats[usize::from(body[0])]
                        .get_or_insert_with(|| MessageFormat::new(body));
                    ensure!(
                        known.definition == body,
                        "the type {} is defined twice, differently; the file may be two logs in one",
                        quoted(&known.name)
                    );
                }
                let Some(format) = formats[usize::from(kind)]
                    .as_mut()
                    .filter(|_| kind != FMT.0)
                else {
                    return Ok(());
                };
                let instance = format.instance_of(message);
                if format.topics.len() <= MAX_INSTANCES
                    && !format.topics.iter().any(|it| it.0 == instance)
                {
                    format.topics.push((instance.into(), 0));
                }
                if let ("FMTU", [_, _, _, _, _, _, _, _, of, units @ ..]) =
                    (format.name.as_str(), body)
                    && let Some(format) = &mut formats[usize::from(*of)]
                {
                    let instance = units.iter().take(16).position(|&unit| unit == b'#');
                    is_late |= instance != format.instance && !format.topics.is_empty();
                    format.instance = instance;
                }
                Ok(())
            },
        )?;
        Ok(is_late)
    }
}

/// Visits each whole message, with the time before it. Gives the place where the file is cut off.
fn walk(
    path: &Path,
    pace: &mut Pace,
    damage: &mut Damage,
    mut visit: impl FnMut(&[u8], &mut Option<i64>) -> Result<()>,
) -> Result<Option<u64>> {
    let (mut window, length, end) = Window::open(path)?;
    let (mut lengths, mut lost_since, mut now) = ([0; 256], None, None);
    lengths[usize::from(FMT.0)] = FMT.1;
    while window.position() < end {
        let position = window.position();
        pace.reach(position)?;
        let ahead = window
            .peek((end - position).min(512) as usize)?
            .unwrap_or_default();
        let size = |bytes: &[u8]| {
            Some(lengths[usize::from(*bytes.strip_prefix(&MAGIC)?.first()?)])
                .filter(|&size| size >= HEADER)
        };
        let message = size(ahead)
            .and_then(|size| ahead.split_at_checked(size))
            .filter(|(message, rest)| {
                // There are no checksums, so where no header follows, a message may be part of another.
                let is_followed = rest.iter().zip(MAGIC).all(|(&byte, magic)| byte == magic);
                is_followed
                    || (lost_since.is_none()
                        && !(1..message.len()).any(|at| size(&ahead[at..]).is_some()))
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
        visit(message, &mut now)?;
        let size = message.len();
        window.consume(size);
    }
    Ok(lost_since.or((end < length).then_some(end)))
}

impl Channels for ArduPilot {
    fn order(&self) -> Order {
        Order::None
    }

    fn scan(&mut self, picks: &Picks, context: &Context, sink: &mut dyn Sink) -> Result<()> {
        let mut damage = Damage::default();
        let cut_at = walk(
            &self.path,
            &mut Pace::new(context, true),
            &mut damage,
            |message, now| {
                let Some(
                    format @ MessageFormat {
                        time: Some((time, unit)),
                        problem: None,
                        ..
                    },
                ) = &self.formats[usize::from(message[2])]
                else {
                    return Ok(());
                };
                let instance = format.instance_of(message);
                let topic = format
                    .topics
                    .iter()
                    .find(|known| known.0.iter().eq(instance));
                let (Some(&(_, topic)), Some(time)) = (topic, time.read(message)) else {
                    bail!("the file changed while it was read");
                };
                let time = match time {
                    Number::Whole(time) => time.saturating_mul(*unit),
                    Number::Real(_) => i64::MAX,
                };
                *now = Some(time);
                sink.message(Some(topic), time)?;
                let mut picks = picks.by_topic[topic].iter();
                picks.try_for_each(|pick| {
                    sink.value(pick.id, format.fields[pick.channel].1.cell(message), None)
                })
            },
        )?;
        damage.warn(context);
        cut_at.inspect(|&position| warn_cut_off(context, position, self.length));
        Ok(())
    }
}

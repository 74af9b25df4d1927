//! The segments of a TDMS file: each changes the list of channels, and adds values to them.

use std::collections::HashMap;
use std::io::BufRead;

use anyhow::{Context as _, Result, bail, ensure};

use crate::cells::binary::Fields;
use crate::cells::decode;
use crate::input::RandomFile;
use crate::recordings::files::recording::Pace;
use crate::recordings::files::window::Window;
use crate::recordings::number::NumberKind::{Float, Signed, Unsigned};
use crate::recordings::number::{BitField, Number, NumberKind};

const LEAD_IN: usize = 28;
const MAX_METADATA: u64 = 256 << 20;

/// How the names of the properties start that must not change once a channel has values.
const MUST_STAY: [&str; 3] = ["wf_start", "wf_increment", "NI_Scal"];

const HAS_METADATA: u8 = 1 << 1;
const HAS_NEW_LIST: u8 = 1 << 2;
const HAS_VALUES: u8 = 1 << 3;
const IS_INTERLEAVED: u8 = 1 << 5;
const IS_BIG_ENDIAN: u8 = 1 << 6;

/// A type of value.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum DataType {
    /// With its size.
    Number(usize, NumberKind),
    Timestamp,
    Text,
    /// Its size, and what it is.
    Other(usize, &'static str),
}

impl DataType {
    fn of(code: u32) -> Option<Self> {
        Some(match code {
            1..=4 => Self::Number(1 << (code - 1), Signed),
            5..=8 => Self::Number(1 << (code - 5), Unsigned),
            9 | 0x19 => Self::Number(4, Float),
            10 | 0x1a => Self::Number(8, Float),
            0x21 => Self::Number(1, Unsigned),
            0x20 => Self::Text,
            0x44 => Self::Timestamp,
            0 => Self::Other(0, "nothing"),
            11 | 0x1b => Self::Other(16, "numbers of extended precision"),
            0x08_000c => Self::Other(8, "complex numbers"),
            0x10_000d => Self::Other(16, "complex numbers"),
            _ => return None,
        })
    }

    pub fn size(self) -> usize {
        match self {
            Self::Number(size, _) | Self::Other(size, _) => size,
            Self::Timestamp => 16,
            Self::Text => 0,
        }
    }

    /// A timestamp is the nanoseconds since 1904.
    #[inline]
    pub fn read(self, bytes: &[u8], is_big_endian: bool) -> Option<Number> {
        match self {
            Self::Number(size, kind) => {
                let field = BitField::bytes(0, size, kind);
                field.big_endian(is_big_endian).read(bytes)
            }
            Self::Timestamp => {
                let stamp = i128::from_le_bytes(Metadata::new(bytes, is_big_endian).number()?);
                // The lower half counts 2^-64 s.
                let nanos = ((stamp >> 24).checked_mul(1_000_000_000)? + (1 << 39)) >> 40;
                nanos.try_into().ok().map(Number::Whole)
            }
            Self::Text | Self::Other(..) => None,
        }
    }
}

#[derive(Clone, PartialEq)]
pub enum Property {
    Number(Number),
    Text(String),
    Other,
}

/// What a segment says of a channel's values in each of its chunks.
#[derive(Clone, Copy)]
struct Index {
    data_type: DataType,
    count: u64,
    /// The bytes that they take.
    size: u64,
    /// Of DAQmx's raw data: the place of a value in a row, and the row's width.
    in_row: Option<(u64, u64)>,
}

/// The file, a group or a channel.
#[derive(Default)]
pub struct Object {
    /// As in `/'Group'/'Channel'`.
    pub path: String,
    pub properties: HashMap<String, Property>,
    /// The type of its values, once it has some.
    pub data_type: Option<DataType>,
    pub count: u64,
    pub problem: Option<String>,
    pub is_from_daqmx: bool,
    index: Option<Index>,
    /// Its place in the list of channels, if that is still there.
    listed_at: usize,
}

/// Where a channel's values are in one segment.
#[derive(Clone, Copy)]
pub struct ValueRun {
    pub position: u64,
    pub count: u64,
    /// How many are in each chunk, and the bytes from one value, and one chunk, to the next.
    pub per_chunk: u64,
    pub stride: u64,
    pub chunk_size: u64,
    pub is_big_endian: bool,
}

/// Takes values in a segment's byte order.
struct Metadata<'a> {
    fields: Fields<'a>,
    is_big_endian: bool,
    /// Taking stopped at these values of DAQmx's, and not at damage.
    unread: Option<&'static str>,
}

impl<'a> Metadata<'a> {
    fn new(bytes: &'a [u8], is_big_endian: bool) -> Self {
        Self {
            fields: Fields(bytes),
            is_big_endian,
            unread: None,
        }
    }

    fn require(&mut self, is_read: bool, otherwise: &'static str) -> Option<()> {
        self.unread = (!is_read).then_some(otherwise);
        is_read.then_some(())
    }

    /// A number's bytes, in little-endian order.
    fn number<const N: usize>(&mut self) -> Option<[u8; N]> {
        let mut bytes = self.fields.array()?;
        if self.is_big_endian {
            bytes.reverse();
        }
        Some(bytes)
    }

    fn u32(&mut self) -> Option<u32> {
        self.number().map(u32::from_le_bytes)
    }

    fn u64(&mut self) -> Option<u64> {
        self.number().map(u64::from_le_bytes)
    }

    fn text(&mut self) -> Option<String> {
        let length = self.u32()? as usize;
        Some(decode(self.fields.bytes(length)?).into_owned())
    }

    fn property(&mut self) -> Option<Property> {
        Some(match DataType::of(self.u32()?)? {
            DataType::Text => Property::Text(self.text()?),
            other => {
                let number = other.read(self.fields.bytes(other.size())?, self.is_big_endian);
                number.map_or(Property::Other, Property::Number)
            }
        })
    }

    /// The index that starts with `header`.
    fn index(&mut self, header: u32) -> Option<Index> {
        let (code, 1, count) = (self.u32()?, self.u32()?, self.u64()?) else {
            return None;
        };
        let (data_type, in_row) = match header {
            ..0x1000 => (DataType::of(code)?, None),
            _ => self.daqmx(header).map(|(it, row)| (it, Some(row)))?,
        };
        let size = match data_type {
            DataType::Text => self.u64()?,
            _ => count.checked_mul(in_row.map_or(data_type.size() as u64, |row| row.1))?,
        };
        Some(Index {
            data_type,
            count,
            size,
            in_row,
        })
    }

    /// The type of DAQmx's raw values, their place in a row, and its width.
    fn daqmx(&mut self, header: u32) -> Option<(DataType, (u64, u64))> {
        let is_plain = header == 0x1269 && self.u32()? == 1;
        self.require(
            is_plain,
            "DAQmx's digital lines, or channels of several raw values",
        )?;
        let (code, _buffer, place) = (self.u32()?, self.u32()?, u64::from(self.u32()?));
        let (_format_and_scale, buffers) = (self.u64()?, self.u32()?);
        self.require(buffers == 1, "DAQmx's raw data in several buffers")?;
        self.require(code <= 9, "DAQmx's raw timestamps")?;
        let data_type = match code {
            0..=7 => DataType::Number(1 << (code / 2), [Unsigned, Signed][code as usize % 2]),
            _ => DataType::of(code + 1)?,
        };
        let width = u64::from(self.u32()?);
        (place + data_type.size() as u64 <= width).then_some((data_type, (place, width)))
    }
}

/// What the segments so far have declared.
#[derive(Default)]
pub struct Contents {
    pub objects: Vec<Object>,
    pub by_path: HashMap<String, usize>,
    /// The objects in the order of their values, and whether each has any now.
    list: Vec<(usize, bool)>,
    /// Where the file stops short.
    pub cut_at: Option<u64>,
}

impl Contents {
    /// Reads the metadata of every segment. `visit` takes each run, with the index of its object.
    pub fn walk(
        file: &RandomFile,
        pace: &mut Pace,
        visit: &mut dyn FnMut(usize, ValueRun),
    ) -> Result<Self> {
        let (length, written) = (file.length, file.written_length()?);
        let (mut window, mut contents) = (Window::at(file, 0), Self::default());
        while window.position() < length && contents.cut_at.is_none() {
            let position = window.position();
            pace.reach(position)?;
            let damaged =
                || format!("the file is damaged: the segment at byte {position} cannot be read");
            let Some(lead_in) = window.peek(LEAD_IN)?.filter(|_| position < written) else {
                contents.cut_at = Some(position);
                break;
            };
            let (flags, is_big_endian) = (lead_in[4], lead_in[4] & IS_BIG_ENDIAN != 0);
            let mut sizes = Metadata::new(&lead_in[12..], is_big_endian);
            let (size, metadata) = (sizes.u64().unwrap_or(0), sizes.u64().unwrap_or(0));
            let is_segment = lead_in.starts_with(b"TDSm") && metadata <= size.min(MAX_METADATA);
            ensure!(is_segment, damaged());
            window.consume(LEAD_IN);
            let start = window.position() + metadata;
            let mut end = window.position().saturating_add(size);
            // A writer fills in the size when the segment is done.
            if end > length {
                end = written;
                contents.cut_at = Some(if start > end { position } else { end });
            }
            let Some(bytes) = window.peek(metadata as usize)?.filter(|_| start <= end) else {
                break;
            };
            if flags & HAS_METADATA != 0 {
                if flags & HAS_NEW_LIST != 0 {
                    contents.list.clear();
                }
                let mut metadata = Metadata::new(bytes, is_big_endian);
                match (contents.take(&mut metadata), metadata.unread) {
                    (_, Some(unread)) => bail!("the file holds {unread}, which are not read"),
                    (taken, None) => taken.with_context(damaged)?,
                }
            }
            if flags & HAS_VALUES != 0 {
                let is_whole = contents.add_runs(start, end - start, flags, visit);
                // Only the end of a file may have part of a chunk.
                if !is_whole.with_context(damaged)? {
                    ensure!(end >= written, damaged());
                    contents.cut_at = Some(end);
                }
            }
            window.jump(end);
        }
        Ok(contents)
    }

    fn take(&mut self, metadata: &mut Metadata) -> Option<()> {
        for _ in 0..metadata.u32()? {
            let (path, next) = (metadata.text()?, self.objects.len());
            let number = *self.by_path.entry(path.clone()).or_insert(next);
            self.objects
                .resize_with(next.max(number + 1), Object::default);
            let (object, header) = (&mut self.objects[number], metadata.u32()?);
            object.path = path;
            // These two stand for no values, and for as many as before.
            if !matches!(header, u32::MAX | 0) {
                let index = metadata.index(header)?;
                (object.index, object.is_from_daqmx) = (Some(index), index.in_row.is_some());
            }
            if self.list.get(object.listed_at).map(|entry| entry.0) != Some(number) {
                object.listed_at = self.list.len();
                self.list.push((number, false));
            }
            self.list[object.listed_at].1 = header != u32::MAX;
            for _ in 0..metadata.u32()? {
                let (name, value) = (metadata.text()?, metadata.property()?);
                let matters = MUST_STAY.iter().any(|it| name.starts_with(it));
                let changes = object.properties.get(&name).is_some_and(|it| *it != value);
                if matters && changes && object.count > 0 {
                    object.problem = Some("its timing or its scale changes within the file".into());
                }
                object.properties.insert(name, value);
            }
        }
        Some(())
    }

    /// Shares out the `size` bytes at `start`, which are chunks that all have one layout. Tells
    /// whether the last is whole.
    fn add_runs(
        &mut self,
        start: u64,
        size: u64,
        flags: u8,
        visit: &mut dyn FnMut(usize, ValueRun),
    ) -> Option<bool> {
        let listed = self.list.iter().filter(|entry| entry.1);
        let indices = listed.map(|&(number, _)| Some((number, self.objects[number].index?)));
        let mut indices = indices.collect::<Option<Vec<_>>>()?;
        indices.retain(|(_, index)| index.size > 0);
        let Some(&(_, first)) = indices.first() else {
            return Some(size == 0);
        };
        let is_interleaved = flags & IS_INTERLEAVED != 0 && indices.len() > 1;
        let width = indices.iter().map(|it| it.1.data_type.size() as u64).sum();
        let mut sizes = indices.iter().map(|(_, index)| index.size);
        let (chunk_size, row) = match first.in_row {
            Some((_, width)) => (first.size, Some(width)),
            None => (
                sizes.try_fold(0, u64::checked_add)?,
                is_interleaved.then_some(width),
            ),
        };
        let mut next = 0;
        for (number, index) in indices {
            let own = index.data_type.size() as u64;
            let is_alike = index.count == first.count
                && own > 0
                && index.in_row.map(|it| it.1) == first.in_row.map(|it| it.1);
            if !is_alike && (row.is_some() || index.in_row.is_some()) {
                return None;
            }
            let (offset, stride) = (index.in_row.map_or(next, |row| row.0), row.unwrap_or(own));
            next += if row.is_some() { own } else { index.size };
            let in_last = (size % chunk_size).checked_sub(offset.checked_add(own)?);
            let in_last = in_last.map_or(0, |room| (room / stride.max(1) + 1).min(index.count));
            let in_whole = (size / chunk_size).checked_mul(index.count)?;
            let count = in_whole.checked_add(in_last)?;
            let object = &mut self.objects[number];
            if *object.data_type.get_or_insert(index.data_type) != index.data_type {
                object.problem = Some("its type changes within the file".into());
            }
            object.count = object.count.saturating_add(count);
            // Values that are evenly spaced are one chunk.
            let stride = if index.count == 1 { chunk_size } else { stride };
            let is_even = index.count.checked_mul(stride) == Some(chunk_size);
            let run = ValueRun {
                position: start.checked_add(offset)?,
                count,
                per_chunk: if is_even { count } else { index.count },
                stride,
                chunk_size,
                is_big_endian: flags & IS_BIG_ENDIAN != 0,
            };
            if count > 0 {
                visit(number, run);
            }
        }
        // A chunk of rows may end after any of them.
        Some(size.is_multiple_of(row.unwrap_or(chunk_size)))
    }
}

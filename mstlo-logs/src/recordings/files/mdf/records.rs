//! Walks over the records of a data group, and reads values from them.

use std::collections::HashMap;
use std::fs::File;
use std::io::{BufRead, BufWriter, Read, Seek, Write};

use anyhow::{Context as _, Result, anyhow, bail};

use super::blocks::Blocks;
use super::conversion::Physical;
use super::data::{GroupBytes, list_blocks};
use super::groups::{ChannelLayout, DataGroup, MAX_RECORD, RawValue, Span};
use crate::cells::binary::Fields;
use crate::recordings::files::number::{BitField, Number, NumberColumn, NumberKind, nanos};
use crate::recordings::files::window::Window;
use crate::spool::FAILED;

/// What the writer of a file left undone.
#[derive(Clone, Copy)]
pub struct Undone(pub u16);

impl Undone {
    pub fn record_counts(self) -> bool {
        self.0 & 0x01 != 0
    }

    pub fn last_length(self) -> bool {
        self.0 & 0x04 != 0
    }

    /// The offsets of values outside their records.
    fn offsets(self) -> bool {
        self.0 & 0x40 != 0
    }
}

/// One record of a group.
pub struct GroupRecord<'a> {
    pub bytes: &'a [u8],
    /// How many of its group came before it.
    pub index: u64,
}

/// Consecutive records of a group, which have one size.
pub struct GroupRecords<'a> {
    pub bytes: &'a [u8],
    pub count: usize,
    /// How many of their group came before them.
    first: u64,
}

impl GroupRecords<'_> {
    pub fn iter(&self) -> impl Iterator<Item = GroupRecord<'_>> {
        let size = self.bytes.len() / self.count;
        (0..self.count).map(move |row| GroupRecord {
            bytes: &self.bytes[row * size..][..size],
            index: self.first + row as u64,
        })
    }
}

impl ChannelLayout {
    /// `None` unless each record has a valid number without a name.
    pub fn numbers(&self, records: &GroupRecords) -> Option<NumberColumn> {
        if self.invalid.is_some() && records.iter().any(|record| self.is_invalid(&record)) {
            return None;
        }
        let GroupRecords {
            bytes,
            count,
            first,
        } = *records;
        self.conversion.apply_all(match &self.stored {
            RawValue::Number(field) => field.read_all(bytes, bytes.len() / count, count),
            RawValue::Index => NumberColumn::Whole((first as i64..).take(count).collect()),
            RawValue::Bytes(..) => return None,
        })
    }

    #[inline]
    pub fn is_invalid(&self, record: &GroupRecord) -> bool {
        self.invalid
            .is_some_and(|(byte, mask)| record.bytes[byte] & mask != 0)
    }

    /// `None` for bytes and text.
    #[inline]
    pub fn physical(&self, record: &GroupRecord) -> Option<Physical<'_>> {
        Some(self.conversion.apply(match &self.stored {
            RawValue::Number(field) => field.read(record.bytes)?,
            RawValue::Index => Number::Whole(record.index as i64),
            RawValue::Bytes(..) => return None,
        }))
    }

    #[inline]
    pub fn number(&self, record: &GroupRecord) -> Option<f64> {
        match self.physical(record)? {
            Physical::Number(number, _) => Some(number.float()),
            Physical::Text(_) => None,
        }
    }

    #[inline]
    pub fn time(&self, record: &GroupRecord) -> Result<i64> {
        nanos(self.number(record).context("a time is no number")?)
    }
}

/// How a walk ended.
#[derive(Default)]
pub struct WalkEnd {
    /// Where in the file the records stop short.
    pub cut_at: Option<u64>,
    /// There are more records than the groups count.
    pub has_surplus: bool,
}

/// Visits all records, with the index of their group.
pub fn walk(
    blocks: &Blocks,
    group: &DataGroup,
    undone: Undone,
    visit: &mut dyn FnMut(usize, GroupRecords) -> Result<()>,
) -> Result<WalkEnd> {
    let data = GroupBytes::new(blocks, &group.data, undone.last_length())?;
    let (length, mut walked) = (
        data.length,
        WalkEnd {
            cut_at: data.cut_at,
            ..WalkEnd::default()
        },
    );
    let mut by_id = Vec::from_iter(group.groups.iter().map(|it| it.record_id).zip(0..));
    by_id.sort_unstable();
    let id_field = BitField::bytes(0, group.id_size, NumberKind::Unsigned);
    let (mut window, mut counts) = (Window::new(data), vec![0; by_id.len()]);
    let mut start = 0;
    while let Some(header) = window.peek(group.id_size.max(1))? {
        let index = match (group.id_size > 0).then(|| id_field.read(header)).flatten() {
            None => 0,
            Some(id) => match by_id.binary_search_by_key(&(id.float() as u64), |it| it.0) {
                Ok(found) => by_id[found].1,
                Err(_) if undone.0 != 0 => break,
                Err(_) => {
                    let place = window.source().place(start);
                    bail!("the file is damaged at byte {place}: a record is of no group")
                }
            },
        };
        let own = &group.groups[index];
        let size = match own.size {
            Some(size) => Some(size),
            None => window
                .peek(group.id_size + 4)?
                .and_then(|it| counted_size(&it[group.id_size..])),
        };
        let size = size
            .filter(|&size| size <= MAX_RECORD)
            .map(|size| size + group.id_size);
        let Some(size @ 1..) = size else { break };
        if window.peek(size)?.is_none() {
            break;
        }
        let counted = match undone.record_counts() || own.size.is_none() {
            true => u64::MAX,
            false => own.records - counts[index],
        };
        // Without identifiers, all the records that are at hand are of this group.
        let at_hand = window.fill_buf()?;
        let alike = if group.id_size == 0 && own.size.is_some() {
            at_hand.len() / size
        } else {
            1
        };
        let count = counted.clamp(1, alike as u64) as usize;
        if counted > 0 {
            let (bytes, first) = (&at_hand[group.id_size..count * size], counts[index]);
            visit(
                index,
                GroupRecords {
                    bytes,
                    count,
                    first,
                },
            )?;
            counts[index] += count as u64;
        } else {
            walked.has_surplus = true;
        }
        window.consume(count * size);
        start += (count * size) as u64;
    }
    let mut stated = group
        .groups
        .iter()
        .zip(counts)
        .filter(|(own, _)| own.size.is_some());
    let is_short = match undone.record_counts() {
        true => start < length,
        false => stated.any(|(own, count)| count < own.records),
    };
    walked.cut_at = is_short
        .then(|| window.source().place(start))
        .or(walked.cut_at);
    Ok(walked)
}

/// The size of a value with the count of its bytes.
fn counted_size(bytes: &[u8]) -> Option<usize> {
    (Fields(bytes).u32()? as usize).checked_add(4)
}

trait Heap: Read + Seek {}

impl<T: Read + Seek> Heap for T {}

/// The values that lie outside their records, by the link to them.
pub struct Outside<'a> {
    blocks: &'a Blocks,
    all: &'a [DataGroup],
    undone: Undone,
    /// With the offset after the last value that was read.
    heaps: HashMap<u64, (Window<Box<dyn Heap + 'a>>, u64)>,
}

impl<'a> Outside<'a> {
    pub fn new(blocks: &'a Blocks, all: &'a [DataGroup], undone: Undone) -> Self {
        Self {
            blocks,
            all,
            undone,
            heaps: HashMap::new(),
        }
    }

    fn open(&self, link: u64) -> Result<Box<dyn Heap + 'a>> {
        for data_group in self.all {
            let Some(wanted) = data_group.groups.iter().position(|it| it.position == link) else {
                continue;
            };
            // They are among other records, which their offsets do not count.
            let mut copy = BufWriter::new(tempfile::tempfile().context(FAILED)?);
            walk(
                self.blocks,
                data_group,
                self.undone,
                &mut |group, records| match group == wanted {
                    true => copy.write_all(records.bytes).context(FAILED),
                    false => Ok(()),
                },
            )?;
            let mut copy: File = copy.into_inner().context(FAILED)?;
            copy.rewind()?;
            return Ok(Box::new(copy));
        }
        let mut blocks = Blocks::new(self.blocks.file.try_clone()?)?;
        let positions = list_blocks(&mut blocks, link)?.map_err(|problem| anyhow!(problem))?;
        Ok(Box::new(GroupBytes::new(self.blocks, &positions, false)?))
    }

    /// The bytes of a value; `None` if the file ends before them.
    pub fn bytes<'b>(
        &'b mut self,
        span: &Span,
        record: &GroupRecord<'b>,
    ) -> Result<Option<&'b [u8]>> {
        let (field, link) = match span {
            Span::InRecord(range) => return Ok(record.bytes.get(range.clone())),
            Span::Outside(field, link) => (field, *link),
        };
        if !self.heaps.contains_key(&link) {
            self.heaps.insert(link, (Window::new(self.open(link)?), 0));
        }
        let (window, next) = self.heaps.get_mut(&link).expect("it was just added");
        let offset = match self.undone.offsets() {
            // The values are then in the order of their records.
            true if record.index == 0 => 0,
            true => *next,
            false => field
                .read(record.bytes)
                .map_or(0, |offset| offset.float() as u64),
        };
        window.jump(offset.min(i64::MAX as u64 / 2))?;
        let size = window.peek(4)?.and_then(counted_size);
        let Some(size) = size.filter(|&size| size <= MAX_RECORD) else {
            return Ok(None);
        };
        *next = offset + size as u64;
        Ok(window.peek(size)?.map(|value| &value[4..]))
    }
}

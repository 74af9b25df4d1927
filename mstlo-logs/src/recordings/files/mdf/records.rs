//! Walks over the records of a data group, and reads values from them.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::io::{BufRead, BufWriter, Write};

use anyhow::{Context as _, Result, anyhow, bail};

use super::blocks::Blocks;
use super::data::{GroupBytes, list_blocks};
use super::groups::{ChannelLayout, DataGroup, MAX_RECORD, RawValue, Span};
use crate::cells::Cell;
use crate::cells::binary::Fields;
use crate::input::RandomFile;
use crate::recordings::files::window::Window;
use crate::recordings::number::{BitField, Number, NumberColumn, NumberKind, nanos};
use crate::spool::FAILED;

// What a writer may leave undone.
const RECORD_COUNTS: u8 = 0x01;
const LAST_LENGTH: u8 = 0x04;
const OUTSIDE_OFFSETS: u8 = 0x40;

/// Consecutive records of a group, or just one.
#[derive(Clone, Copy)]
pub struct Records<'a> {
    pub bytes: &'a [u8],
    pub count: usize,
    /// How many of their group came before them.
    first: u64,
}

impl<'a> Records<'a> {
    fn new(bytes: &'a [u8], count: usize, first: u64) -> Self {
        Self {
            bytes,
            count,
            first,
        }
    }

    pub fn each(self) -> impl Iterator<Item = Self> {
        let size = self.bytes.len() / self.count;
        let record = move |row| &self.bytes[row * size..][..size];
        (0..self.count).map(move |row| Self::new(record(row), 1, self.first + row as u64))
    }
}

impl ChannelLayout {
    /// `None` unless each record has a valid number without a name.
    pub fn numbers(&self, records: Records) -> Option<NumberColumn> {
        if self.invalid.is_some() && records.each().any(|record| self.is_invalid(record)) {
            return None;
        }
        let (bytes, count, first) = (records.bytes, records.count, records.first as i64);
        self.conversion.apply_all(match &self.stored {
            RawValue::Number(field) => field.read_all(bytes, bytes.len() / count),
            RawValue::Index => NumberColumn::Whole((first..).take(count).collect()),
            RawValue::Bytes(..) => return None,
        })
    }

    #[inline]
    pub fn is_invalid(&self, record: Records) -> bool {
        self.invalid
            .is_some_and(|(byte, mask)| record.bytes[byte] & mask != 0)
    }

    /// The converted value, and its name if it has one; `None` if it is stored as bytes or text.
    #[inline]
    pub fn physical(&self, record: Records) -> Option<(Cell<'_>, Option<&str>)> {
        Some(self.conversion.apply(match &self.stored {
            RawValue::Number(field) => field.read(record.bytes)?,
            RawValue::Index => Number::Whole(record.first as i64),
            RawValue::Bytes(..) => return None,
        }))
    }

    #[inline]
    pub fn number(&self, record: Records) -> Option<f64> {
        match self.physical(record)?.0 {
            Cell::Float(value) => Some(value),
            Cell::Integer(value) => Some(value as f64),
            _ => None,
        }
    }

    #[inline]
    pub fn time(&self, record: Records) -> Result<i64> {
        nanos(self.number(record).context("a time is no number")?)
    }
}

/// The records of a file.
pub struct RecordStore {
    pub file: RandomFile,
    /// The flags of what its writer left undone.
    pub undone: u8,
    pub data_groups: Vec<DataGroup>,
}

impl RecordStore {
    /// Visits all records of `group`, with the index of their channel group. Tells where in the
    /// file they stop short, and whether there are more than are counted.
    pub fn walk(
        &self,
        group: &DataGroup,
        visit: &mut dyn FnMut(usize, Records) -> Result<()>,
    ) -> Result<(Option<u64>, bool)> {
        let mut data = GroupBytes::new(&self.file, &group.data, self.undone & LAST_LENGTH != 0)?;
        data.ahead = 2;
        let mut by_id = Vec::from_iter(group.groups.iter().map(|it| it.record_id).zip(0..));
        by_id.sort_unstable();
        let (id_size, is_counted) = (group.id_size, self.undone & RECORD_COUNTS == 0);
        let id_field = (id_size > 0).then(|| BitField::bytes(0, id_size, NumberKind::Unsigned));
        let (mut window, mut counts) = (Window::new(data), vec![0; by_id.len()]);
        let mut has_surplus = false;
        while let Some(header) = window.peek(id_size.max(1))? {
            let id = id_field.and_then(|field| field.read(header));
            let index =
                match id.map(|id| by_id.binary_search_by_key(&(id.float() as u64), |it| it.0)) {
                    None => 0,
                    Some(Ok(found)) => by_id[found].1,
                    Some(Err(_)) if self.undone != 0 => break,
                    Some(Err(_)) => {
                        let place = window.source().place(window.position());
                        bail!("the file is damaged at byte {place}: a record is of no group")
                    }
                };
            let own = &group.groups[index];
            let size = match own.size {
                Some(size) => Some(size).filter(|&size| size <= MAX_RECORD),
                None => counted_size(&mut window, id_size)?,
            };
            let size = size.map_or(0, |size| size + id_size);
            if size == 0 || window.peek(size)?.is_none() {
                break;
            }
            let left = match is_counted && own.size.is_some() {
                true => own.records - counts[index],
                false => u64::MAX,
            };
            // Without identifiers, all the records that are at hand are of this group.
            let (at_hand, are_alike) = (window.fill_buf()?, id_size == 0 && own.size.is_some());
            let count = if are_alike { at_hand.len() / size } else { 1 };
            let count = left.clamp(1, count as u64) as usize;
            has_surplus |= left == 0;
            if left > 0 {
                let bytes = &at_hand[id_size..count * size];
                visit(index, Records::new(bytes, count, counts[index]))?;
                counts[index] += count as u64;
            }
            window.consume(count * size);
        }
        let (data, mut stated) = (window.source(), group.groups.iter().zip(counts));
        let is_short = match is_counted {
            true => stated.any(|(own, count)| own.size.is_some() && count < own.records),
            false => window.position() < data.length,
        };
        let cut_at = is_short.then(|| data.place(window.position()));
        Ok((cut_at.or(data.cut_at), has_surplus))
    }

    /// The first and last time of a finished group that has its data group to itself.
    pub fn span(&self, data_group: &DataGroup) -> Option<[i64; 2]> {
        let ([group], 0) = (&data_group.groups[..], self.undone) else {
            return None;
        };
        let (size, master) = (
            group.size? + data_group.id_size,
            group.master.as_ref().ok()?,
        );
        let mut window = Window::new(GroupBytes::new(&self.file, &data_group.data, false).ok()?);
        let mut time = |index: u64| {
            window.jump(index.checked_mul(size as u64)?);
            let bytes = &window.peek(size).ok()??[data_group.id_size..];
            master.time(Records::new(bytes, 1, index)).ok()
        };
        Some([time(0)?, time(group.records.checked_sub(1)?)?])
    }

    /// The values outside their records that a link leads to.
    fn outside(&self, link: u64) -> Result<GroupBytes> {
        for data_group in &self.data_groups {
            let Some(wanted) = data_group.groups.iter().position(|it| it.position == link) else {
                continue;
            };
            // They are among other records, which their offsets do not count.
            let mut copy = BufWriter::new(tempfile::tempfile().context(FAILED)?);
            self.walk(data_group, &mut |group, records| match group == wanted {
                true => copy.write_all(records.bytes).context(FAILED),
                false => Ok(()),
            })?;
            return GroupBytes::whole(&RandomFile::new(copy.into_inner().context(FAILED)?)?);
        }
        let positions = list_blocks(&mut Blocks::new(&self.file), link)?;
        GroupBytes::new(&self.file, &positions.map_err(|it| anyhow!(it))?, false)
    }
}

/// The size of the value that starts so many bytes `ahead`, with the count of its bytes.
fn counted_size(window: &mut Window<GroupBytes>, ahead: usize) -> Result<Option<usize>> {
    let count = window
        .peek(ahead + 4)?
        .and_then(|it| Fields(&it[ahead..]).u32());
    let size = count.map(|count| (count as usize).saturating_add(4));
    Ok(size.filter(|&size| size <= MAX_RECORD))
}

/// The values that lie outside their records: by the link to them, with the offset after the last
/// that was read.
#[derive(Default)]
pub struct Outside(HashMap<u64, (Window<GroupBytes>, u64)>);

impl Outside {
    /// The bytes of a value; `None` if the file ends before them.
    pub fn bytes<'a>(
        &'a mut self,
        store: &RecordStore,
        span: &Span,
        record: Records<'a>,
    ) -> Result<Option<&'a [u8]>> {
        let (stated, link) = match span {
            Span::InRecord(range) => return Ok(record.bytes.get(range.clone())),
            Span::Outside(field, link) => (field.read(record.bytes), *link),
        };
        let (window, next) = match self.0.entry(link) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(new) => new.insert((Window::new(store.outside(link)?), 0)),
        };
        let offset = match store.undone & OUTSIDE_OFFSETS {
            0 => stated.map_or(0, |offset| offset.float() as u64),
            // The values are then in the order of their records.
            _ if record.first == 0 => 0,
            _ => *next,
        };
        window.jump(offset);
        let Some(size) = counted_size(window, 0)? else {
            return Ok(None);
        };
        *next = offset + size as u64;
        Ok(window.peek(size)?.map(|value| &value[4..]))
    }
}

//! The groups and channels that an MDF 4 file declares.

use std::rc::Rc;

use anyhow::{Result, ensure};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::blocks::{Blocks, MdfBlock, header};
use super::conversion::{Conversion, Conversions};
use super::data::list_blocks;
use crate::cells::binary::Fields;
use crate::recordings::number::BitField;
use crate::recordings::number::NumberKind::{Float, Signed, Unsigned};

const MAX_CHANNELS: usize = 1 << 20;
const MAX_ELEMENTS: u64 = 1 << 12;
const MAX_NESTING: usize = 16;
/// The most bytes of a record, and of a value outside it.
pub const MAX_RECORD: usize = 16 << 20;

/// Groups whose records are stored together.
pub struct DataGroup {
    /// How many bytes before a record say which group it is of.
    pub id_size: usize,
    /// The positions of its blocks of records.
    pub data: Vec<u64>,
    pub groups: Vec<ChannelGroup>,
}

/// Channels that are sampled together.
pub struct ChannelGroup {
    pub position: u64,
    pub name: String,
    pub record_id: u64,
    pub records: u64,
    /// `None` if each record is a value of another group's, after its length.
    pub size: Option<usize>,
    /// Its time, or why the group is not read.
    pub master: Layout,
    pub channels: Vec<(String, Layout)>,
}

/// How a channel is read, or why it is not.
type Layout = Result<ChannelLayout, String>;

/// How a channel's value is found in a record.
#[derive(Clone)]
pub struct ChannelLayout {
    pub stored: RawValue,
    pub conversion: Rc<Conversion>,
    /// The byte and the mask of the bit that marks a value as invalid.
    pub invalid: Option<(usize, u8)>,
}

#[derive(Clone)]
pub enum RawValue {
    Number(BitField),
    /// The raw value is the record's number.
    Index,
    /// With the encoding, if they are text.
    Bytes(Span, Option<&'static Encoding>),
}

#[derive(Clone)]
pub enum Span {
    InRecord(std::ops::Range<usize>),
    /// The record has an offset into the values that this link leads to.
    Outside(BitField, u64),
}

/// The fields of a channel's block.
#[derive(Clone, Copy)]
struct ChannelFields {
    kind: u8,
    synchronisation: u8,
    data_type: u8,
    shift: u8,
    start: usize,
    bits: u32,
    flags: u32,
    invalid_bit: usize,
}

/// Reads the declarations of one file.
struct Loader<'a> {
    blocks: Blocks<'a>,
    conversions: Conversions,
    channels: usize,
    /// Of the group at hand: the bytes of its values, and those with its marks of validity.
    sizes: (usize, usize),
}

/// The data groups from `first` on.
pub fn load(blocks: Blocks, first: u64) -> Result<Vec<DataGroup>> {
    let mut loader = Loader {
        blocks,
        conversions: Conversions::default(),
        channels: 0,
        sizes: (0, 0),
    };
    let mut all = Vec::new();
    for block in loader.blocks.list(first, b"DG")? {
        let id_size = usize::from(block.parse(|fields| fields.u8().filter(|&size| size <= 8))?);
        let groups = loader.blocks.list(block.link(1), b"CG")?;
        ensure!(
            id_size > 0 || groups.len() <= 1,
            "the file is damaged at byte {}: several groups share records that have no identifier",
            block.position
        );
        let groups = groups.iter().map(|group| loader.group(group));
        let mut groups = groups.collect::<Result<Vec<_>>>()?;
        let data = list_blocks(&mut loader.blocks, block.link(2))?;
        for group in &mut groups {
            if let Err(problem) = &data {
                group.master = Err(problem.clone());
            }
        }
        all.push(DataGroup {
            id_size,
            data: data.unwrap_or_default(),
            groups,
        });
    }
    Ok(all)
}

impl Loader<'_> {
    fn group(&mut self, block: &MdfBlock) -> Result<ChannelGroup> {
        let (record_id, records, flags, values, marks) = block.parse(|it| {
            Some((
                it.u64()?,
                it.u64()?,
                it.u16()?,
                it.skip(6)?.u32()?,
                it.u32()?,
            ))
        })?;
        self.sizes = (values as usize, values.saturating_add(marks) as usize);
        let mut group = ChannelGroup {
            position: block.position,
            name: self.blocks.text(block.link(2))?,
            record_id,
            records,
            size: (flags & 1 == 0).then_some(self.sizes.1),
            master: Err("its group has no channel of times".into()),
            channels: Vec::new(),
        };
        if group.size.is_some() {
            self.channels(block.link(1), "", 0, &mut group)?;
        }
        if flags & 8 != 0 {
            group.master = Err("its times are in another group, which is not read".into());
        } else if !(1..=MAX_RECORD).contains(&self.sizes.1) {
            group.master = Err(format!("its records have {} bytes", self.sizes.1));
        }
        Ok(group)
    }

    /// Adds the channels from `first` on, which are the members of `parent` if that has a name.
    fn channels(
        &mut self,
        first: u64,
        parent: &str,
        depth: usize,
        group: &mut ChannelGroup,
    ) -> Result<()> {
        ensure!(
            depth <= MAX_NESTING,
            "the file is damaged: the channel at byte {first} contains itself"
        );
        for block in self.blocks.list(first, b"CN")? {
            let declared = block.parse(|fields| {
                Some(ChannelFields {
                    kind: fields.u8()?,
                    synchronisation: fields.u8()?,
                    data_type: fields.u8()?,
                    shift: fields.u8()?,
                    start: fields.u32()? as usize,
                    bits: fields.u32()?,
                    flags: fields.u32()?,
                    invalid_bit: fields.u32()? as usize,
                })
            })?;
            let mut name = self.blocks.text(block.link(2))?;
            if !parent.is_empty() && !name.starts_with(&format!("{parent}.")) {
                name = format!("{parent}.{name}");
            }
            let conversion = self.conversions.get(&mut self.blocks, block.link(4), 0)?;
            let sizes = self.sizes;
            let read = |declared| reading(declared, block.link(5), conversion.clone()?, sizes);

            match (declared.kind, block.link(1)) {
                (2 | 3, _) if declared.synchronisation == 1 => group.master = read(declared),
                (2 | 3, _) => {
                    let problem =
                        "its group is sampled by angle, distance or index, and not by time";
                    group.master = Err(problem.into());
                }
                (_, 0) | (1, _) => self.add(group, name, read(declared))?,
                (_, parts) if header(self.blocks.file, parts)?.0 == *b"CN" => {
                    self.add(group, name.clone(), read(declared))?;
                    self.channels(parts, &name, depth + 1, group)?;
                }
                (_, parts) => match elements(&self.blocks.any(parts)?, declared) {
                    Some(all) => all.into_iter().try_for_each(|(index, element)| {
                        self.add(group, format!("{name}{index}"), read(element))
                    })?,
                    None => {
                        let problem =
                            format!("it is no plain array of up to {MAX_ELEMENTS} elements");
                        self.add(group, name, Err(problem))?;
                    }
                },
            }
        }
        Ok(())
    }

    fn add(&mut self, group: &mut ChannelGroup, name: String, layout: Layout) -> Result<()> {
        // A structure is listed as its members.
        group.channels.pop_if(|(outer, bytes)| {
            let is_member = name
                .strip_prefix(&**outer)
                .is_some_and(|it| it.starts_with('.'));
            is_member && matches!(bytes, Ok(it) if matches!(it.stored, RawValue::Bytes(_, None)))
        });
        group.channels.push((name, layout));
        self.channels += 1;
        ensure!(
            self.channels <= MAX_CHANNELS,
            "the file has more than {MAX_CHANNELS} channels"
        );
        Ok(())
    }
}

/// The indices of each element of an array that lies in its record, and where that is.
fn elements(array: &MdfBlock, first: ChannelFields) -> Option<Vec<(String, ChannelFields)>> {
    const VARIES: u32 = 1;
    const BY_COLUMNS: u32 = 1 << 6;
    let fields = &mut Fields(&array.data);
    let (storage, dimensions, flags) = (fields.skip(1)?.u8()?, fields.u16()?, fields.u32()?);
    let (step, invalid_step) = (fields.u32()? as i32 as isize, fields.u32()? as usize);
    let sizes: Vec<_> = (0..dimensions)
        .map(|_| fields.u64())
        .collect::<Option<_>>()?;
    let count = sizes.iter().copied().try_fold(1, u64::checked_mul)?;
    let is_plain =
        array.kind == *b"CA" && array.link(0) == 0 && storage == 0 && flags & VARIES == 0;
    if !is_plain || count > MAX_ELEMENTS || sizes.len() > MAX_NESTING {
        return None;
    }
    let element = |number: u64| {
        let (mut indices, mut rest) = (vec![String::new(); sizes.len()], number);
        for nth in 0..sizes.len() {
            let dimension = match flags & BY_COLUMNS {
                0 => sizes.len() - 1 - nth,
                _ => nth,
            };
            indices[dimension] = format!(".{}", rest % sizes[dimension]);
            rest /= sizes[dimension];
        }
        let (mut declared, number) = (first, number as usize);
        declared.start = first
            .start
            .checked_add_signed(step.checked_mul(number as isize)?)?;
        declared.invalid_bit = first
            .invalid_bit
            .checked_add(invalid_step.checked_mul(number)?)?;
        Some((indices.concat(), declared))
    };
    (0..count).map(element).collect()
}

/// `data` is the channel's link to values outside its records.
fn reading(
    declared: ChannelFields,
    data: u64,
    conversion: Rc<Conversion>,
    sizes: (usize, usize),
) -> Layout {
    let (start, bits, data_type) = (declared.start, declared.bits, declared.data_type);
    let field = |kind| BitField::new(start, declared.shift.into(), bits, kind);
    let encodings = [WINDOWS_1252, UTF_8, UTF_16LE, UTF_16BE];
    let bytes = |span| RawValue::Bytes(span, encodings.get(usize::from(data_type) - 6).copied());
    let stored = match (declared.kind, data_type) {
        _ if declared.flags & 1 != 0 => Err("all its values are marked as invalid")?,
        (3 | 6, _) => RawValue::Index,
        (0 | 2 | 4, 0..=5) => {
            let kind = [Unsigned, Signed, Float][usize::from(data_type / 2)];
            RawValue::Number(field(kind)?.big_endian(data_type % 2 == 1))
        }
        // Those of a CAN frame have a length of their own.
        (0, 6..=10) | (5, 10) => bytes(Span::InRecord(
            start..start.saturating_add(bits as usize / 8),
        )),
        (1, 6..=10) => bytes(Span::Outside(field(Unsigned)?, data)),
        (_, 11 | 12) => Err("it holds MIME data, which is not read")?,
        (_, 13 | 14) => Err("it holds CANopen dates, which are not read")?,
        (_, 15 | 16) => Err("it holds complex numbers, which are not read")?,
        (kind, _) => Err(format!(
            "a channel of type {kind} and data type {data_type} is not read"
        ))?,
    };
    let end = match &stored {
        RawValue::Number(field) | RawValue::Bytes(Span::Outside(field, _), _) => field.end(),
        RawValue::Bytes(Span::InRecord(range), _) => range.end,
        RawValue::Index => 0,
    };
    let bit = declared.invalid_bit;
    let invalid =
        (declared.flags & 2 != 0 && sizes.1 > sizes.0).then(|| (sizes.0 + bit / 8, 1 << (bit % 8)));
    if end > sizes.0 || invalid.is_some_and(|(byte, _)| byte >= sizes.1) {
        return Err("it lies past the end of its record".into());
    }
    Ok(ChannelLayout {
        stored,
        conversion,
        invalid,
    })
}

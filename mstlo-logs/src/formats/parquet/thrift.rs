//! Thrift's compact protocol, in which Parquet writes its footer and the headers of its pages.

use crate::cells::binary::Fields;

const MAX_NESTING: u8 = 16;
/// No field with a higher number is needed.
const FIELDS: usize = 16;

const TRUE: u8 = 1;
const FALSE: u8 = 2;
const BYTE: u8 = 3;
const BINARY: u8 = 8;
const LIST: u8 = 9;
const STRUCT: u8 = 12;

/// A value that is known to be whole, and is not yet decoded.
#[derive(Clone, Copy)]
pub struct Value<'a> {
    kind: u8,
    bytes: &'a [u8],
}

/// The fields of a struct, by their numbers. One of another type than is asked for is absent.
pub struct Struct<'a>([Option<Value<'a>>; FIELDS]);

impl<'a> Value<'a> {
    fn take(from: &mut Fields<'a>, kind: u8, depth: u8) -> Option<Self> {
        let (start, inner) = (from.0, depth.checked_sub(1)?);
        // A Boolean takes a byte, unless it is a field.
        let element =
            |from: &mut Fields<'a>, kind: u8| Self::take(from, kind.max(BYTE), inner).map(drop);
        match kind {
            TRUE | FALSE => {}
            BYTE => drop(from.u8()?),
            4..=6 => drop(from.varint()?),
            7 => drop(from.u64()?),
            BINARY => {
                let length = from.varint()?.try_into().ok()?;
                from.bytes(length)?;
            }
            LIST | 10 => {
                let (kind, count) = list_header(from)?;
                (0..count).try_for_each(|_| element(from, kind))?;
            }
            11 => {
                let count = from.varint()?;
                let kinds = if count > 0 { from.u8()? } else { 0 };
                (0..count)
                    .try_for_each(|_| element(from, kinds >> 4).and(element(from, kinds & 15)))?;
            }
            STRUCT => _ = Struct::take_within(from, inner)?,
            13 => drop(from.bytes(16)?),
            _ => return None,
        }
        let bytes = &start[..start.len() - from.0.len()];
        Some(Self { kind, bytes })
    }
}

/// The type of a list's elements, and how many there are.
fn list_header(from: &mut Fields) -> Option<(u8, u64)> {
    let header = from.u8()?;
    let count = match header >> 4 {
        15 => from.varint()?,
        count => count.into(),
    };
    Some((header & 15, count))
}

impl<'a> Struct<'a> {
    pub fn take(from: &mut Fields<'a>) -> Option<Self> {
        Self::take_within(from, MAX_NESTING)
    }

    fn take_within(from: &mut Fields<'a>, depth: u8) -> Option<Self> {
        let (mut fields, mut number) = ([None; FIELDS], 0_i64);
        while let header @ 1.. = from.u8()? {
            number = match header >> 4 {
                0 => from.zigzag()?,
                step => number.checked_add(step.into())?,
            };
            let value = Value::take(from, header & 15, depth)?;
            if let Some(field) = fields.get_mut(number as usize) {
                *field = Some(value);
            }
        }
        Some(Self(fields))
    }

    fn contents(&self, number: usize, kind: u8) -> Option<Fields<'a>> {
        let value = self.0[number].filter(|value| value.kind == kind)?;
        Some(Fields(value.bytes))
    }

    /// A whole number that fits in `T`. A Boolean is 1 or 0.
    pub fn number<T: TryFrom<i64>>(&self, number: usize) -> Option<T> {
        let value = match self.0[number]? {
            Value { kind: TRUE, .. } => 1,
            Value { kind: FALSE, .. } => 0,
            Value { kind: BYTE, bytes } => (bytes[0] as i8).into(),
            Value { kind: 4..=6, bytes } => Fields(bytes).zigzag()?,
            _ => return None,
        };
        value.try_into().ok()
    }

    pub fn bytes(&self, number: usize) -> Option<&'a [u8]> {
        let mut contents = self.contents(number, BINARY)?;
        contents.varint()?;
        Some(contents.0)
    }

    pub fn part(&self, number: usize) -> Option<Self> {
        Self::take(&mut self.contents(number, STRUCT)?)
    }

    /// The number and contents of the one field that a union has.
    pub fn variant(&self) -> Option<(usize, Self)> {
        (0..FIELDS).find_map(|number| Some((number, self.part(number)?)))
    }

    /// The structs in a list.
    pub fn parts(&self, number: usize) -> impl Iterator<Item = Self> + use<'a> {
        let mut contents = self.contents(number, LIST).unwrap_or(Fields(&[]));
        let header = list_header(&mut contents).filter(|&(kind, _)| kind == STRUCT);
        (0..header.map_or(0, |(_, count)| count)).map_while(move |_| Self::take(&mut contents))
    }
}

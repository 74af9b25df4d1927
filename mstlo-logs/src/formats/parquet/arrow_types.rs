//! The types that Arrow's writers note in a file, since Parquet has no durations and no zones.
//! They are a message of Arrow's, in FlatBuffers and then in Base64.

use base64::Engine;

use crate::cells::binary::Fields;
use crate::times::{SECOND, TimeStyle};

const MAX_NESTING: usize = 64;

/// A type that counts time.
pub struct TimeType {
    /// In nanoseconds.
    pub unit: i64,
    pub style: TimeStyle,
    pub zone: Option<String>,
}

/// A FlatBuffers table.
#[derive(Clone, Copy)]
struct Table<'a> {
    buffer: &'a [u8],
    start: usize,
}

impl<'a> Table<'a> {
    fn at(&self, position: usize) -> Fields<'a> {
        Fields(self.buffer.get(position..).unwrap_or_default())
    }

    /// What the offset at `position` leads to.
    fn follow(&self, position: usize) -> Option<Self> {
        let start = position.checked_add(self.at(position).u32()? as usize)?;
        Some(Self { start, ..*self })
    }

    /// Where a field is, unless it has its default.
    fn field(&self, index: usize) -> Option<usize> {
        let back = self.at(self.start).u32()? as i32;
        let layout = self
            .start
            .checked_add_signed((back as isize).checked_neg()?)?;
        let size = self.at(layout).u16()?;
        let offset = Fields(self.at(layout).bytes(size.into())?.get(4 + 2 * index..)?).u16()?;
        (offset > 0).then(|| self.start + usize::from(offset))
    }

    /// An enum's value, of which the lowest byte is enough.
    fn choice(&self, index: usize) -> Option<u8> {
        self.at(self.field(index)?).u8()
    }

    fn part(&self, index: usize) -> Option<Self> {
        self.follow(self.field(index)?)
    }

    fn parts(&self, index: usize) -> Option<Vec<Self>> {
        let Some(Self { start, .. }) = self.part(index) else {
            return Some(Vec::new());
        };
        let places = (start + 4..)
            .step_by(4)
            .take(self.at(start).u32()? as usize);
        places.map(|place| self.follow(place)).collect()
    }
}

/// For each of the file's so many `columns`, its type if that counts time.
pub fn time_types(note: &[u8], columns: usize) -> Option<Vec<Option<TimeType>>> {
    let message = base64::engine::general_purpose::STANDARD
        .decode(note)
        .ok()?;
    let buffer = match &message[..] {
        [0xff, 0xff, 0xff, 0xff, _, _, _, _, rest @ ..] => rest,
        rest if Fields(rest)
            .counted()
            .is_some_and(|it| it.len() + 4 == rest.len()) =>
        {
            &rest[4..]
        }
        rest => rest,
    };
    let schema = Table { buffer, start: 0 }.follow(0)?.part(2)?;
    let mut pending = Vec::from_iter(schema.parts(1)?.into_iter().rev());
    let mut types = Vec::new();
    // Fields may be shared, so a small note could have very many.
    let mut allowance = buffer.len().max(columns * MAX_NESTING);
    while let Some(field) = pending.pop() {
        const STRUCT: u8 = 13;
        const RUN_END_ENCODED: u8 = 22;
        let (kind, children) = (field.choice(2)?, field.parts(5)?);
        allowance = allowance.checked_sub(1 + children.len())?;
        match kind {
            RUN_END_ENCODED => pending.extend(children.last()),
            _ if kind == STRUCT || !children.is_empty() => pending.extend(children.iter().rev()),
            _ => types.push(field.part(3).and_then(|details| time_type(kind, details))),
        }
    }
    (types.len() == columns).then_some(types)
}

fn time_type(kind: u8, details: Table) -> Option<TimeType> {
    const TIMESTAMP: u8 = 10;
    let power = details.choice(0).unwrap_or(u8::from(kind != TIMESTAMP));
    let zone = details.part(1).filter(|_| kind == TIMESTAMP);
    let zone = zone.and_then(|zone| zone.at(zone.start).text());
    let offset = zone.as_ref().map(|_| 0);
    let style = match (kind, power) {
        // Parquet has a type of its own for dates that count days.
        (8, 1) | (TIMESTAMP, 0..=3) => TimeStyle::Date { offset },
        (9, 0..=3) => TimeStyle::Clock,
        (18, 0..=3) => TimeStyle::Seconds,
        _ => return None,
    };
    let unit = SECOND / 1000_i64.pow(power.into());
    Some(TimeType { unit, style, zone })
}

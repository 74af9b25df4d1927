//! The encodings of levels and values. `None` is for bytes that are damaged.

use std::ops::Range;

use super::types::{Storage, StoredValues};
use crate::cells::binary::{Fields, interleave};

pub const PLAIN: u8 = 0;
pub const PLAIN_DICTIONARY: u8 = 2;
pub const RLE: u8 = 3;
pub const BIT_PACKED: u8 = 4;
const DELTA_BINARY_PACKED: u8 = 5;
const DELTA_LENGTH_BYTE_ARRAY: u8 = 6;
const DELTA_BYTE_ARRAY: u8 = 7;
pub const RLE_DICTIONARY: u8 = 8;
const BYTE_STREAM_SPLIT: u8 = 9;
pub const ALP: u8 = 10;

/// The number at `index`, of those that each have `width` bits, up to 64.
#[inline]
fn unpack(bytes: &[u8], index: usize, width: usize) -> u64 {
    let rest = bytes.get(index * width / 8..).unwrap_or_default();
    let word = match rest.first_chunk() {
        Some(&word) => u128::from_le_bytes(word),
        None => rest
            .iter()
            .rfold(0, |word, &byte| word << 8 | u128::from(byte)),
    };
    (word >> (index * width % 8)) as u64 & ((1_u128 << width) - 1) as u64
}

/// A place among small numbers, in runs that either repeat one or pack them by bits.
#[derive(Default)]
pub struct Runs {
    width: usize,
    /// Where the later runs are in the page.
    rest: Range<usize>,
    /// The indices that are left of the current run.
    indices: Range<usize>,
    /// Its number if it repeats one, or else where it starts.
    repeated: Option<u32>,
    start: usize,
}

impl Runs {
    /// `None` if the numbers are wider than levels and indices can be.
    pub fn new(rest: Range<usize>, width: usize) -> Option<Self> {
        (width <= 32).then_some(Self {
            width,
            rest,
            ..Self::default()
        })
    }

    /// A single packed run, without a header.
    pub fn packed(bytes: Range<usize>, width: usize) -> Self {
        let indices = 0..bytes.len() * 8 / width;
        Self {
            width,
            indices,
            start: bytes.start,
            ..Self::default()
        }
    }

    fn find_run(&mut self, page: &[u8]) -> Option<()> {
        while self.indices.is_empty() {
            let mut rest = Fields(page.get(self.rest.clone())?);
            let header: usize = rest.varint()?.try_into().ok()?;
            self.start = self.rest.end - rest.0.len();
            let (count, repeated) = if header & 1 == 0 {
                let number = unpack(rest.bytes(self.width.div_ceil(8))?, 0, 32);
                (header / 2, Some(number as u32))
            } else {
                // The last run may lack its padding.
                let size = (header / 2).saturating_mul(self.width).min(rest.0.len());
                rest.bytes(size)?;
                (
                    (size * 8)
                        .checked_div(self.width)
                        .unwrap_or(header.saturating_mul(4) & !7),
                    None,
                )
            };
            (self.indices, self.repeated) = (0..count, repeated);
            self.rest.start = self.rest.end - rest.0.len();
        }
        Some(())
    }

    /// Passes over the next `count` numbers, if a run repeats `number` that often.
    pub fn skip_all(&mut self, page: &[u8], number: u32, count: usize) -> bool {
        let is_so = self.find_run(page).is_some()
            && self.repeated == Some(number)
            && count <= self.indices.len();
        self.indices.start += if is_so { count } else { 0 };
        is_so
    }

    /// Appends the next `count` numbers.
    pub fn read(&mut self, page: &[u8], mut count: usize, out: &mut Vec<u32>) -> Option<()> {
        while count > 0 {
            self.find_run(page)?;
            let taken = self.indices.start..self.indices.start + count.min(self.indices.len());
            (self.indices.start, count) = (taken.end, count - taken.len());
            let (bytes, width) = (page.get(self.start..)?, self.width);
            match self.repeated {
                Some(number) => out.resize(out.len() + taken.len(), number),
                None => out.extend(taken.map(|index| unpack(bytes, index, width) as u32)),
            }
        }
        Some(())
    }
}

/// Appends `count` plain values, which are not bits.
pub fn read_plain(
    from: &mut Fields,
    storage: Storage,
    count: usize,
    out: &mut StoredValues,
) -> Option<()> {
    match storage {
        Storage::Word(8) => {
            let words = from.bytes(count.checked_mul(8)?)?.as_chunks().0.iter();
            out.words
                .extend(words.map(|&word| u64::from_le_bytes(word)));
        }
        Storage::Word(_) => {
            let words = from.bytes(count.checked_mul(4)?)?.as_chunks().0.iter();
            out.words
                .extend(words.map(|&word| u64::from(u32::from_le_bytes(word))));
        }
        // Only a dictionary has these here, and it is read whole.
        Storage::Bit => {
            let bits = from.bytes(count.div_ceil(8)).filter(|_| count <= 2)?;
            out.words
                .extend((0..count).map(|index| unpack(bits, index, 1)));
        }
        Storage::Fixed(size) => {
            (0..count).try_for_each(|_| from.bytes(size).map(|it| out.texts.push(it)))?
        }
        Storage::Counted => {
            (0..count).try_for_each(|_| from.counted().map(|it| out.texts.push(it)))?
        }
    }
    Some(())
}

/// The values of one of the rarer encodings as plain ones, if those take at most `allowance` bytes.
pub fn to_plain(bytes: &[u8], encoding: u8, storage: Storage, allowance: usize) -> Option<Vec<u8>> {
    let (from, most, mut plain) = (&mut Fields(bytes), allowance / 8, Vec::new());
    match (encoding, storage) {
        // A page of nulls may leave out even a header.
        _ if bytes.is_empty() => {}
        (BYTE_STREAM_SPLIT, Storage::Word(size) | Storage::Fixed(size))
            if bytes.len().is_multiple_of(size) =>
        {
            plain.resize(bytes.len(), 0);
            interleave(bytes, size, 0, &mut plain);
        }
        (DELTA_BINARY_PACKED, Storage::Word(size)) => {
            deltas(from, most)?
                .iter()
                .for_each(|word| plain.extend(&word.to_le_bytes()[..size]));
        }
        (ALP, Storage::Word(size)) => {
            alp(from, size, most)?
                .iter()
                .for_each(|word| plain.extend(&word.to_le_bytes()[..size]));
        }
        (DELTA_LENGTH_BYTE_ARRAY | DELTA_BYTE_ARRAY, Storage::Counted | Storage::Fixed(_)) => {
            // Each value may start with so many bytes of the one before.
            let shared = if encoding == DELTA_BYTE_ARRAY {
                deltas(from, most)?
            } else {
                Vec::new()
            };
            let mut value = Vec::new();
            for (index, length) in deltas(from, most)?.into_iter().enumerate() {
                let shared = shared.get(index).map_or(0, |&it| it as u32 as usize);
                value.truncate(Some(shared).filter(|&it| it <= value.len())?);
                value.extend(from.bytes(length as u32 as usize)?);
                match storage {
                    _ if plain.len() + value.len() > allowance => return None,
                    Storage::Fixed(size) if size != value.len() => return None,
                    Storage::Counted => plain.extend((value.len() as u32).to_le_bytes()),
                    _ => {}
                }
                plain.extend(&value);
            }
        }
        _ => return None,
    }
    Some(plain)
}

/// Up to `most` numbers that are stored as their differences, in blocks of several parts.
fn deltas(from: &mut Fields, most: usize) -> Option<Vec<u64>> {
    let mut size = || {
        usize::try_from(from.varint()?)
            .ok()
            .filter(|&size| size <= most)
    };
    let (block, parts, count) = (size()?, size()?, size()?);
    let part = block
        .checked_div(parts)
        .filter(|&part| part > 0 && part % 8 == 0)?;
    let mut last = from.zigzag()? as u64;
    let mut numbers = vec![last; count.min(1)];
    while numbers.len() < count {
        let least = from.zigzag()? as u64;
        for &width in from.bytes(parts)? {
            let (width, needed @ 1..) = (usize::from(width), part.min(count - numbers.len()))
            else {
                break;
            };
            // The last part may lack its padding.
            let bytes = from.bytes((part / 8 * width).min(from.0.len()))?;
            if width > 64 || bytes.len() * 8 < needed * width {
                return None;
            }
            numbers.extend((0..needed).map(|index| {
                last = last
                    .wrapping_add(least)
                    .wrapping_add(unpack(bytes, index, width));
                last
            }));
        }
    }
    Some(numbers)
}

/// The bits of up to `most` floats of `size` bytes. They are stored in vectors, as whole numbers and
/// two powers of ten, with those that have no such form set apart.
fn alp(from: &mut Fields, size: usize, most: usize) -> Option<Vec<u64>> {
    let ([0, 0, power @ 3..=15], count) = (from.array()?, from.u32()? as usize) else {
        return None;
    };
    // The vectors follow one another, so their offsets are not needed.
    from.bytes(4 * count.div_ceil(1 << power))
        .filter(|_| count <= most)?;
    let mut floats = Vec::new();
    while floats.len() < count {
        let (first, length) = (floats.len(), (count - floats.len()).min(1 << power));
        let ([down @ ..=18, up @ ..=18], exceptions) = (from.array()?, from.u16()?) else {
            return None;
        };
        let (least, width) = (unpack(from.bytes(size)?, 0, 64), usize::from(from.u8()?));
        let packed = from
            .bytes((length * width).div_ceil(8))
            .filter(|_| width <= 64)?;
        let [up, down] = [up, down].map(|power| 10_u64.pow(power.into()));
        floats.extend((0..length).map(|index| {
            let whole = least.wrapping_add(unpack(packed, index, width));
            // The format asks for just these two roundings.
            match size {
                4 => (whole as i32 as f32 * up as f32 * (1.0 / down as f32))
                    .to_bits()
                    .into(),
                _ => (whole as i64 as f64 * up as f64 * (1.0 / down as f64)).to_bits(),
            }
        }));
        for &place in from.bytes(2 * usize::from(exceptions))?.as_chunks().0 {
            let float = floats.get_mut(first + usize::from(u16::from_le_bytes(place)))?;
            *float = unpack(from.bytes(size)?, 0, 64);
        }
    }
    Some(floats)
}

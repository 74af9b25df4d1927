//! Numbers at any place in a record, of any width and byte order.

use anyhow::{Context as _, Result};
use mstlo_runtime::{InstructionSet, Time};

use self::NumberKind::{Float, Signed, Unsigned};
use crate::cells::Cell;
use crate::float32::{widen, widen_all, widen_half};
use crate::times::{SECOND, Unit};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NumberKind {
    Unsigned,
    Signed,
    Float,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Number {
    Whole(i64),
    Real(f64),
}

impl Number {
    #[inline]
    pub fn unsigned(value: u64) -> Self {
        i64::try_from(value).map_or(Self::Real(value as f64), Self::Whole)
    }

    /// The lowest `bits` of `word`, in two's complement.
    #[inline]
    pub fn signed(word: u64, bits: u32) -> Self {
        Self::Whole((word << (64 - bits)) as i64 >> (64 - bits))
    }

    #[inline]
    pub fn float(self) -> f64 {
        match self {
            Self::Whole(value) => value as f64,
            Self::Real(value) => value,
        }
    }

    pub fn whole(self) -> Option<i64> {
        match self {
            Self::Whole(value) => Some(value),
            Self::Real(_) => None,
        }
    }

    #[inline]
    pub fn cell(self) -> Cell<'static> {
        match self {
            Self::Whole(value) => Cell::Integer(value),
            Self::Real(value) => Cell::Float(value),
        }
    }
}

/// The numbers that a channel has in consecutive messages.
pub enum NumberColumn {
    Whole(Vec<i64>),
    Real(Vec<f64>),
}

impl NumberColumn {
    pub fn get(&self, index: usize) -> Option<Number> {
        match self {
            Self::Whole(values) => values.get(index).copied().map(Number::Whole),
            Self::Real(values) => values.get(index).copied().map(Number::Real),
        }
    }

    pub fn floats(self) -> Vec<f64> {
        match self {
            Self::Whole(values) => values.into_iter().map(|value| value as f64).collect(),
            Self::Real(values) => values,
        }
    }

    /// The numbers, which it then holds as floats, if they are all finite and exact as such.
    pub fn exact_floats(&mut self) -> Option<&[f64]> {
        if let Self::Whole(wholes) = self
            && wholes.iter().fold(0, |bits, it| bits | it.unsigned_abs()) < 1 << 53
        {
            *self = Self::Real(Self::Whole(std::mem::take(wholes)).floats());
        }
        let Self::Real(reals) = self else { return None };
        // Zero times a finite number has no bit but a sign.
        let bits = reals.iter().fold(0, |bits, it| bits | (it * 0.0).to_bits());
        (bits << 1 == 0).then_some(reals)
    }

    pub fn map(self, change: impl Fn(f64) -> f64) -> Self {
        let mut values = self.floats();
        InstructionSet::widest().dispatch(
            #[inline(always)]
            || values.iter_mut().for_each(|value| *value = change(*value)),
        );
        Self::Real(values)
    }
}

/// A factor and an offset, taken as the decimals that they were written as: 3 times 0.1 is 0.3.
#[derive(Clone, Copy)]
pub struct Linear {
    factor: f64,
    offset: f64,
    /// Both as whole numbers, and the power of ten that makes them so.
    decimal: Option<[f64; 3]>,
}

impl Linear {
    pub fn new(factor: f64, offset: f64) -> Self {
        let mut powers = std::iter::successors(Some(1.0), |power| Some(power * 10.0)).take(13);
        let decimal = powers.find_map(|power: f64| {
            let whole = |value: f64| Some((value * power).round()).filter(|it| it / power == value);
            Some([whole(factor)?, whole(offset)?, power])
        });
        Self {
            factor,
            offset,
            decimal,
        }
    }

    pub fn is_identity(&self) -> bool {
        self.factor == 1.0 && self.offset == 0.0
    }

    #[inline]
    pub fn apply(&self, raw: Number) -> Number {
        match (raw, self.decimal) {
            _ if self.is_identity() => raw,
            (Number::Whole(raw), Some([factor, offset, power])) => {
                Number::Real((raw as f64 * factor + offset) / power)
            }
            _ => Number::Real(raw.float() * self.factor + self.offset),
        }
    }

    pub fn apply_all(self, raw: NumberColumn) -> NumberColumn {
        match (&raw, self.decimal) {
            _ if self.is_identity() => raw,
            (NumberColumn::Whole(_), Some([factor, offset, power])) => {
                raw.map(move |raw| (raw * factor + offset) / power)
            }
            _ => raw.map(move |raw| raw * self.factor + self.offset),
        }
    }
}

/// The nanoseconds of a time in seconds.
#[inline]
pub fn nanos(seconds: f64) -> Result<i64> {
    let time = Time::from_secs_f64(seconds).map(|time| time.as_nanos());
    time.with_context(|| format!("a time of {seconds:?} s is out of range"))
}

/// The nanoseconds of times in seconds, up to the first that has none, and the error for that.
pub fn all_nanos(seconds: &[f64]) -> (Vec<i64>, Result<()>) {
    let mut times = Vec::new();
    const { Unit::new(SECOND) }.of_floats(seconds, &mut times);
    let rest = seconds.get(times.len());
    (times, rest.map_or(Ok(()), |&bad| nanos(bad).map(drop)))
}

/// Where a number is in a record, and how it is stored.
#[derive(Clone, Copy)]
pub struct BitField {
    start: usize,
    /// How many bytes it touches.
    size: usize,
    shift: u32,
    bits: u32,
    kind: NumberKind,
    is_big_endian: bool,
}

impl BitField {
    /// The `bits` that are left of the bytes from `start`, once the lowest `shift` are dropped.
    pub fn new(start: usize, shift: u32, bits: u32, kind: NumberKind) -> Result<Self, String> {
        let is_known = match kind {
            Float => matches!(bits, 16 | 32 | 64),
            _ => (1..=64).contains(&bits),
        };
        if !is_known || shift > 7 {
            return Err(format!("it is a number of {bits} bits"));
        }
        Ok(Self {
            size: (shift + bits).div_ceil(8) as usize,
            shift,
            bits,
            ..Self::bytes(start, 1, kind)
        })
    }

    /// A number of 1, 2, 4 or 8 whole bytes.
    pub fn bytes(start: usize, size: usize, kind: NumberKind) -> Self {
        Self {
            start,
            size,
            shift: 0,
            bits: size as u32 * 8,
            kind,
            is_big_endian: false,
        }
    }

    pub fn big_endian(mut self, is_big_endian: bool) -> Self {
        self.is_big_endian = is_big_endian;
        self
    }

    /// The length of the shortest record that holds it.
    pub fn end(&self) -> usize {
        self.start.saturating_add(self.size)
    }

    /// `None` if the record is too short.
    #[inline]
    pub fn read(&self, record: &[u8]) -> Option<Number> {
        let rest = record.get(self.start..)?;
        let append = |word: u128, &byte: &u8| word << 8 | u128::from(byte);
        let word = match (
            rest.first_chunk().filter(|_| self.size <= 8),
            self.is_big_endian,
        ) {
            (Some(&bytes), false) => u64::from_le_bytes(bytes) >> self.shift,
            (Some(&bytes), true) => u64::from_be_bytes(bytes) >> (64 - 8 * self.size) >> self.shift,
            (None, false) => (rest.get(..self.size)?.iter().rfold(0, append) >> self.shift) as u64,
            (None, true) => (rest.get(..self.size)?.iter().fold(0, append) >> self.shift) as u64,
        };
        Some(match (self.kind, self.bits) {
            (Signed, bits) => Number::signed(word, bits),
            (Unsigned, bits) => Number::unsigned(word & (u64::MAX >> (64 - bits))),
            (Float, 64) => Number::Real(f64::from_bits(word)),
            (Float, 32) => Number::Real(widen(f32::from_bits(word as u32))),
            (Float, _) => Number::Real(widen_half(word as u16)),
        })
    }

    /// Reads it from each of `records`, which have `stride` bytes and hold it.
    pub fn read_all(self, records: &[u8], stride: usize) -> NumberColumn {
        use NumberColumn::{Real, Whole};
        let is_plain = !self.is_big_endian && self.shift == 0;
        let all = (records, stride, self.start);
        // The usual types have loops of their own.
        match (self.kind, self.bits, is_plain) {
            (Float, 64, true) => Real(gather(all, f64::from_le_bytes)),
            (Float, 32, true) => Real(widened(&gather(all, f32::from_le_bytes))),
            (Signed, 16, true) => Whole(gather(all, |it| i16::from_le_bytes(it).into())),
            (Signed, 32, true) => Whole(gather(all, |it| i32::from_le_bytes(it).into())),
            (Unsigned, 8, true) => Whole(gather(all, |[it]| it.into())),
            (Unsigned, 16, true) => Whole(gather(all, |it| u16::from_le_bytes(it).into())),
            _ => {
                let starts = (0..records.len()).step_by(stride);
                let numbers = Vec::from_iter(starts.filter_map(|at| self.read(&records[at..])));
                let wholes = Option::from_iter(numbers.iter().map(|number| number.whole()));
                wholes.map_or_else(
                    || Real(numbers.iter().map(|it| it.float()).collect()),
                    Whole,
                )
            }
        }
    }
}

/// Decodes the bytes at `start` in each record.
fn gather<T, const N: usize>(
    (records, stride, start): (&[u8], usize, usize),
    decode: impl Fn([u8; N]) -> T,
) -> Vec<T> {
    if stride == N {
        return records.as_chunks().0.iter().map(|&it| decode(it)).collect();
    }
    let field = |record: &[u8]| decode(record[start..].as_chunks().0[0]);
    records.chunks_exact(stride).map(field).collect()
}

fn widened(singles: &[f32]) -> Vec<f64> {
    let mut doubles = vec![0.0; singles.len()];
    widen_all(singles, &mut doubles);
    doubles
}

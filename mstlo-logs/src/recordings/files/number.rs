//! Numbers at any place in a record, of any width and byte order.

use anyhow::{Context as _, Result};
use mstlo_runtime::Time;

use crate::cells::Cell;
use crate::float32::{widen, widen_all, widen_half};
use crate::times::{SECOND, Unit};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum NumberKind {
    Unsigned,
    Signed,
    Float,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Number {
    Whole(i64),
    Real(f64),
}

impl Number {
    #[inline]
    pub fn float(self) -> f64 {
        match self {
            Self::Whole(value) => value as f64,
            Self::Real(value) => value,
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

    #[inline]
    pub fn map(self, change: impl Fn(f64) -> f64) -> Self {
        Self::Real(self.floats().into_iter().map(change).collect())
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

    pub fn apply_all(&self, raw: NumberColumn) -> NumberColumn {
        match (&raw, self.decimal) {
            _ if self.is_identity() => raw,
            (NumberColumn::Whole(_), Some([factor, offset, power])) => {
                raw.map(|raw| (raw * factor + offset) / power)
            }
            _ => raw.map(|raw| raw * self.factor + self.offset),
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
            NumberKind::Float => matches!(bits, 16 | 32 | 64),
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

    pub fn big_endian(self, is_big_endian: bool) -> Self {
        Self {
            is_big_endian,
            ..self
        }
    }

    /// The length of the shortest record that holds it.
    pub fn end(&self) -> usize {
        self.start.saturating_add(self.size)
    }

    /// Its bits, and perhaps others above them.
    #[inline]
    fn word(&self, record: &[u8]) -> Option<u64> {
        let rest = record.get(self.start..)?;
        if let Some(&bytes) = rest.first_chunk().filter(|_| self.size <= 8) {
            return Some(self.aligned(u64::from_le_bytes(bytes)));
        }
        let bytes = rest.get(..self.size)?.iter();
        let append = |word: u128, &byte: &u8| word << 8 | u128::from(byte);
        let word = match self.is_big_endian {
            true => bytes.fold(0, append),
            false => bytes.rev().fold(0, append),
        };
        Some((word >> self.shift) as u64)
    }

    /// As [`Self::word`], from the eight bytes at its start, as a little-endian number.
    #[inline]
    fn aligned(&self, bytes: u64) -> u64 {
        match self.is_big_endian {
            true => bytes.swap_bytes() >> (64 - 8 * self.size) >> self.shift,
            false => bytes >> self.shift,
        }
    }

    /// `None` if the record is too short.
    #[inline]
    pub fn read(&self, record: &[u8]) -> Option<Number> {
        let (word, unused) = (self.word(record)?, 64 - self.bits);
        Some(match (self.kind, self.bits) {
            (NumberKind::Signed, _) => Number::Whole((word << unused) as i64 >> unused),
            (NumberKind::Unsigned, _) => {
                let value = word << unused >> unused;
                value
                    .try_into()
                    .map_or(Number::Real(value as f64), Number::Whole)
            }
            (NumberKind::Float, 64) => Number::Real(f64::from_bits(word)),
            (NumberKind::Float, 32) => Number::Real(widen(f32::from_bits(word as u32))),
            (NumberKind::Float, _) => Number::Real(widen_half(word as u16)),
        })
    }

    /// Reads it from `count` records, which all have it and start `stride` bytes apart.
    pub fn read_all(self, records: &[u8], stride: usize, count: usize) -> NumberColumn {
        let (rest, unused) = (&records[self.start.min(records.len())..], 64 - self.bits);
        // All but the last few have eight bytes to load.
        let roomy = match rest.len().checked_sub(8) {
            Some(spare) if self.size <= 8 => count.min(spare / stride + 1),
            _ => 0,
        };
        let load = |index: usize| {
            rest[index * stride..]
                .first_chunk()
                .map_or(0, |&it| u64::from_le_bytes(it))
        };
        let mut words = Vec::with_capacity(count);
        words.extend((0..roomy).map(load));
        if self.is_big_endian || self.shift > 0 {
            words
                .iter_mut()
                .for_each(|word| *word = self.aligned(*word));
        }
        words
            .extend((roomy..count).map(|index| self.word(&records[index * stride..]).unwrap_or(0)));
        let is_huge = self.bits == 64
            && self.kind == NumberKind::Unsigned
            && words.iter().any(|&word| word > i64::MAX as u64);
        let words = words.into_iter();
        match (self.kind, self.bits) {
            (NumberKind::Signed, _) => NumberColumn::Whole(
                words
                    .map(|word| (word << unused) as i64 >> unused)
                    .collect(),
            ),
            (NumberKind::Unsigned, _) if is_huge => {
                NumberColumn::Real(words.map(|word| word as f64).collect())
            }
            (NumberKind::Unsigned, _) => NumberColumn::Whole(
                words
                    .map(|word| (word << unused >> unused) as i64)
                    .collect(),
            ),
            (NumberKind::Float, 64) => NumberColumn::Real(words.map(f64::from_bits).collect()),
            (NumberKind::Float, 32) => {
                let mut doubles = vec![0.0; count];
                widen_all(
                    &Vec::from_iter(words.map(|word| f32::from_bits(word as u32))),
                    &mut doubles,
                );
                NumberColumn::Real(doubles)
            }
            (NumberKind::Float, _) => {
                NumberColumn::Real(words.map(|word| widen_half(word as u16)).collect())
            }
        }
    }
}

//! How a column's values are stored, and what they stand for.

use super::arrow_types::TimeType;
use super::thrift::Struct;
use crate::cells::binary::Fields;
use crate::float32::widen_half;
use crate::table::column::{Data, LeafKind, Texts};
use crate::times::{DAY, SECOND, TimeStyle};

const LOCAL: TimeStyle = TimeStyle::Date { offset: None };
const UTC: TimeStyle = TimeStyle::Date { offset: Some(0) };
const MAX_DECIMAL_BYTES: usize = 32;

/// How a value is stored.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Storage {
    Bit,
    /// A number of 4 or 8 bytes.
    Word(usize),
    /// So many bytes.
    Fixed(usize),
    /// Bytes after their count.
    Counted,
}

/// Stored values. Bits and words are in `words`, and all others in `texts`.
#[derive(Default)]
pub struct StoredValues {
    pub words: Vec<u64>,
    pub texts: Texts,
}

#[derive(Clone, Copy)]
enum Meaning {
    /// With the bits that count.
    Signed(u8),
    Unsigned(u8),
    Float,
    /// With its scale.
    Decimal(i8),
    /// Counts of so many nanoseconds.
    Times(i64, TimeStyle),
    /// The nanoseconds in a day, and its Julian number.
    Int96(TimeStyle),
    Text,
}

pub struct ColumnType {
    pub storage: Storage,
    meaning: Meaning,
    pub kind: LeafKind,
}

/// What the logical type of a schema's element says, or else its older, converted type.
/// The error names a type that is not read.
fn annotation(element: &Struct) -> Result<Option<Meaning>, &'static str> {
    use Meaning::{Decimal, Float, Signed, Times, Unsigned};
    const MALFORMED: &str = "a malformed type";
    let unit = |details: &Struct| match details.part(2).and_then(|unit| unit.variant()) {
        Some((power @ 1..=3, _)) => Ok(SECOND / 1000_i64.pow(power as u32)),
        _ => Err(MALFORMED),
    };
    let logical = element.part(10).and_then(|logical| logical.variant());
    Ok(Some(match (logical, element.number::<u8>(6)) {
        (Some((5, details)), _) => Decimal(details.number(1).ok_or(MALFORMED)?),
        (Some((6, _)), _) | (None, Some(6)) => Times(DAY, LOCAL),
        (Some((7, details)), _) => Times(unit(&details)?, TimeStyle::Clock),
        (Some((8, details)), _) => {
            let style = if details.number(1) == Some(1) {
                UTC
            } else {
                LOCAL
            };
            Times(unit(&details)?, style)
        }
        (Some((10, details)), _) => match (details.number(1), details.number(2)) {
            (Some(bits @ 1..=64), Some(0)) => Unsigned(bits),
            (Some(bits @ 1..=64), Some(1)) => Signed(bits),
            _ => return Err(MALFORMED),
        },
        (Some((15, _)), _) => Float,
        (None, Some(5)) => Decimal(
            element
                .number::<i64>(7)
                .unwrap_or(0)
                .try_into()
                .or(Err(MALFORMED))?,
        ),
        (None, Some(7)) => Times(1_000_000, TimeStyle::Clock),
        (None, Some(8)) => Times(1_000, TimeStyle::Clock),
        (None, Some(9)) => Times(1_000_000, UTC),
        (None, Some(10)) => Times(1_000, UTC),
        (None, Some(code @ 11..=14)) => Unsigned(8 << (code - 11)),
        (None, Some(code @ 15..=18)) => Signed(8 << (code - 15)),
        (_, Some(21)) => return Err("the type Interval"),
        // A later type of number would be misread as a bare one.
        (None, None) if element.part(10).is_some() && element.number(1) < Some(6) => {
            return Err("an unknown type");
        }
        _ => return Ok(None),
    }))
}

impl ColumnType {
    /// The type of a schema's element, with what Arrow `noted` of it. The error names a type that is
    /// not read.
    pub fn of(element: &Struct, noted: Option<TimeType>) -> Result<Self, &'static str> {
        use Meaning::{Decimal, Float, Int96, Signed, Text, Times, Unsigned};
        use Storage::{Bit, Counted, Fixed, Word};
        let (storage, bare) = match (element.number(1), element.number(2)) {
            (Some(0), _) => (Bit, Unsigned(1)),
            (Some(1), _) => (Word(4), Signed(32)),
            (Some(2), _) => (Word(8), Signed(64)),
            (Some(3), _) => (Fixed(12), Int96(LOCAL)),
            (Some(4), _) => (Word(4), Float),
            (Some(5), _) => (Word(8), Float),
            (Some(6), _) => (Counted, Text),
            (Some(7), Some(size @ 1..)) => (Fixed(size), Text),
            _ => return Err("an unknown type"),
        };
        let zone = noted.as_ref().and_then(|noted| noted.zone.clone());
        let meaning = match (bare, annotation(element)?, noted) {
            (Signed(_), None | Some(Signed(32 | 64)), Some(noted)) => {
                Times(noted.unit, noted.style)
            }
            (Signed(_), Some(Times(unit, LOCAL)), _) if zone.is_some() => Times(unit, UTC),
            (Int96(_), _, _) if zone.is_some() => Int96(UTC),
            (_, None, _) | (Float | Int96(_), ..) => bare,
            (Signed(_), Some(stated @ (Signed(_) | Unsigned(_) | Times(..))), _)
            | (Signed(_) | Text, Some(stated @ Decimal(_)), _) => stated,
            (Text, Some(Float), _) if storage == Fixed(2) => Float,
            _ => return Err("a malformed type"),
        };
        let kind = match meaning {
            Float => LeafKind::FloatsOrLists,
            Times(_, TimeStyle::Seconds) => LeafKind::Durations,
            Times(_, UTC) | Int96(UTC) => LeafKind::Instants(zone.unwrap_or("UTC".into())),
            _ => LeafKind::Other,
        };
        Ok(Self {
            storage,
            meaning,
            kind,
        })
    }

    /// What stored values stand for. A null has been given any value, or an empty text.
    pub fn interpret(&self, StoredValues { words, texts }: StoredValues) -> Data {
        let signed = |words: Vec<u64>, bits: u8| {
            let extended = |word: u64| (word << (64 - bits)) as i64 >> (64 - bits);
            match bits {
                64 => Vec::from_iter(words.into_iter().map(u64::cast_signed)),
                _ => Vec::from_iter(words.into_iter().map(extended)),
            }
        };
        match (self.meaning, self.storage) {
            (Meaning::Float, Storage::Word(8)) => {
                Data::Floats(words.into_iter().map(f64::from_bits).collect())
            }
            (Meaning::Float, Storage::Word(_)) => Data::of_singles(&Vec::from_iter(
                words.iter().map(|&word| f32::from_bits(word as u32)),
            )),
            (Meaning::Float, _) => {
                let halves = texts.iter().map(|half| Fields(half).u16().unwrap_or(0));
                Data::Floats(halves.map(widen_half).collect())
            }
            (Meaning::Signed(bits), _) => Data::Integers(signed(words, bits)),
            (Meaning::Unsigned(64), _) => Data::of_unsigned(&words),
            (Meaning::Unsigned(bits), _) => {
                let mask = (1 << bits) - 1;
                Data::Integers(words.into_iter().map(|word| (word & mask) as i64).collect())
            }
            (Meaning::Times(unit, style), storage) => {
                let bits = if storage == Storage::Word(4) { 32 } else { 64 };
                Data::Times(signed(words, bits), unit, style)
            }
            (Meaning::Decimal(scale), Storage::Word(size)) => {
                let wholes = signed(words, 8 * size as u8);
                Data::of_decimals(&mut wholes.iter().map(i64::to_string), scale)
            }
            (Meaning::Decimal(scale), _) => Data::of_decimals(&mut texts.iter().map(digits), scale),
            (Meaning::Int96(style), _) => int96_times(&texts, style),
            (Meaning::Text, _) => Data::Texts(texts),
        }
    }
}

/// A big-endian number in two's complement, in decimal.
fn digits(bytes: &[u8]) -> String {
    let is_negative = bytes.first().is_some_and(|&first| first >= 0x80);
    if bytes.len() <= 16 {
        let append = |whole: i128, &byte: &u8| whole << 8 | i128::from(byte);
        return bytes
            .iter()
            .fold(-i128::from(is_negative), append)
            .to_string();
    }
    if bytes.len() > MAX_DECIMAL_BYTES {
        return "(too many digits)".into();
    }
    // The lowest digit is first. A number below zero is minus its complement, less one.
    let mut digits = vec![0_u8];
    let mut multiply_and_add = |factor: u32, mut carry: u32| {
        for digit in &mut digits {
            carry += u32::from(*digit) * factor;
            (*digit, carry) = ((carry % 10) as u8, carry / 10);
        }
        while carry > 0 {
            digits.push((carry % 10) as u8);
            carry /= 10;
        }
    };
    for &byte in bytes {
        multiply_and_add(256, if is_negative { !byte } else { byte }.into());
    }
    multiply_and_add(1, is_negative.into());
    let digits = digits.iter().rev().map(|&digit| char::from(b'0' + digit));
    is_negative
        .then_some('-')
        .into_iter()
        .chain(digits)
        .collect()
}

/// To the nanosecond, or if some date is too far for that, to the microsecond.
fn int96_times(stored: &Texts, style: TimeStyle) -> Data {
    const JULIAN_1970: i128 = 2_440_588;
    let nanos = |bytes| {
        let mut fields = Fields(bytes);
        let (within, day) = (fields.u64()? as i64, fields.u32()? as i32);
        Some((i128::from(day) - JULIAN_1970) * i128::from(DAY) + i128::from(within))
    };
    let all = Vec::from_iter(stored.iter().map(|bytes| nanos(bytes).unwrap_or(0)));
    let unit = if all.iter().all(|&nanos| i64::try_from(nanos).is_ok()) {
        1
    } else {
        1_000
    };
    let count = |nanos: &i128| (nanos / i128::from(unit)).try_into().unwrap_or(i64::MAX);
    Data::Times(all.iter().map(count).collect(), unit, style)
}

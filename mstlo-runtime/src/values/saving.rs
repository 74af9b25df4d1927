//! The bytes of saved state: a header, fields and a checksum.
//!
//! An integer up to 247 is one byte. A greater one is 247 plus the count of its bytes, and then those.
//! A signed one has its sign in its lowest bit. A float is its eight bytes, and all are little-endian.
//! A list or a text has its length first, and an `Option` a flag.
//!
//! None of this may change, since saved state opens for ever.

use alloc::{borrow::Cow, collections::VecDeque, format, string::String, vec::Vec};
use core::{any::Any, fmt};

use super::{
    alarm::{Alarm, AlarmKind},
    lattice::Lattice,
    span::Span,
    time::Time,
    verdict::{RobustnessInterval, Verdict},
};

/// Why state could not be saved or restored.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct StateError(Cow<'static, str>);

impl StateError {
    /// An error with this message.
    #[doc(hidden)]
    pub fn new(message: impl Into<Cow<'static, str>>) -> Self {
        Self(message.into())
    }

    /// The error for fields that no version of mstlo wrote, though their checksum is right.
    #[doc(hidden)]
    #[cold]
    pub fn malformed() -> Self {
        Self::new("the saved state is malformed")
    }
}

impl fmt::Display for StateError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl core::error::Error for StateError {}

/// The result of reading saved state.
pub type Restored<T = ()> = Result<T, StateError>;

/// Fails unless what was read `is_sound`.
#[inline]
pub fn ensure(is_sound: bool) -> Restored {
    is_sound.then_some(()).ok_or_else(StateError::malformed)
}

/// A kind of saved state.
pub struct Format {
    /// Its first bytes.
    pub magic: [u8; 8],
    /// Raised whenever the fields change. Every earlier version must still open.
    pub version: u8,
    /// What it is the state of, for errors.
    pub name: &'static str,
}

impl Format {
    /// The header, then the fields that `write` adds, and then the checksum.
    pub fn seal<E>(&self, write: impl FnOnce(&mut Vec<u8>) -> Result<(), E>) -> Result<Vec<u8>, E> {
        let mut bytes = Vec::with_capacity(256);
        bytes.extend(self.magic);
        bytes.push(self.version);
        write(&mut bytes)?;
        bytes.extend(checksum(&bytes).to_le_bytes());
        Ok(bytes)
    }

    /// Checks the header and the checksum, and that `read` takes all the fields between them.
    pub fn open<T, E: From<StateError>>(
        &self,
        bytes: &[u8],
        read: impl FnOnce(&mut &[u8]) -> Result<T, E>,
    ) -> Result<T, E> {
        let mut fields = self.fields(bytes)?;
        let value = read(&mut fields)?;
        ensure(fields.is_empty())?;
        Ok(value)
    }

    fn fields<'a>(&self, bytes: &'a [u8]) -> Restored<&'a [u8]> {
        let name = self.name;
        let checked = (bytes.split_last_chunk())
            .filter(|(body, sum)| checksum(body) == u64::from_le_bytes(**sum));
        let body = checked.and_then(|(body, _)| body.strip_prefix(&self.magic)?.split_first());
        Err(StateError::new(match body {
            Some((&version, fields)) if version <= self.version => return Ok(fields),
            Some(_) => format!("the state of {name} was saved by a newer version of mstlo"),
            None if bytes.iter().zip(self.magic).all(|(&a, b)| a == b) => {
                format!("the saved state of {name} is damaged or cut short")
            }
            None => format!("these bytes are not the saved state of {name}"),
        }))
    }
}

/// Adds a word to a hash. It is one-to-one in each, so a change to one word always shows.
#[inline]
pub(crate) fn mix(hash: u64, word: u64) -> u64 {
    const ODD: u64 = 0x9e37_79b9_7f4a_7c15;
    let product = (hash ^ word).wrapping_mul(ODD);
    (product ^ product >> 32).wrapping_mul(ODD).rotate_left(29)
}

/// The hash of the length, and then of each little-endian word. The last is filled with zeros.
pub(crate) fn checksum(bytes: &[u8]) -> u64 {
    let ((words, rest), mut last) = (bytes.as_chunks(), [0; 8]);
    last[..rest.len()].copy_from_slice(rest);
    let add = |hash, word: &[u8; 8]| mix(hash, u64::from_le_bytes(*word));
    add(words.iter().fold(mix(!0, bytes.len() as u64), add), &last)
}

/// A part of saved state.
pub trait Field: Sized {
    /// Adds it to `bytes`.
    fn write(&self, bytes: &mut Vec<u8>);

    /// Takes it from the start of `bytes`.
    fn read(bytes: &mut &[u8]) -> Restored<Self>;
}

impl Field for u8 {
    #[inline]
    fn write(&self, bytes: &mut Vec<u8>) {
        bytes.push(*self);
    }

    #[inline]
    fn read(bytes: &mut &[u8]) -> Restored<Self> {
        (bytes.split_off_first().copied()).ok_or_else(StateError::malformed)
    }
}

/// The greatest integer that takes one byte.
const MOST_IN_A_BYTE: u8 = 247;

// Whole words are moved, since a loop over the bytes is most of the cost of a small state.
impl Field for u64 {
    #[inline]
    fn write(&self, bytes: &mut Vec<u8>) {
        if *self <= MOST_IN_A_BYTE.into() {
            return bytes.push(*self as u8);
        }
        let (len, start) = (8 - self.leading_zeros() as usize / 8, bytes.len());
        bytes.push(MOST_IN_A_BYTE + len as u8);
        bytes.extend_from_slice(&self.to_le_bytes());
        bytes.truncate(start + 1 + len);
    }

    #[inline]
    fn read(bytes: &mut &[u8]) -> Restored<Self> {
        let first = u8::read(bytes)?;
        if first <= MOST_IN_A_BYTE {
            return Ok(first.into());
        }
        let len = usize::from(first - MOST_IN_A_BYTE);
        let word = match bytes.first_chunk() {
            Some(word) => Self::from_le_bytes(*word),
            None => (bytes.iter()).rfold(0, |word, &byte| word << 8 | Self::from(byte)),
        };
        ensure(bytes.split_off(..len).is_some())?;
        Ok(word & Self::MAX >> (64 - 8 * len))
    }
}

impl Field for f64 {
    #[inline]
    fn write(&self, bytes: &mut Vec<u8>) {
        bytes.extend_from_slice(&self.to_le_bytes());
    }

    #[inline]
    fn read(bytes: &mut &[u8]) -> Restored<Self> {
        let (own, rest) = (bytes.split_first_chunk()).ok_or_else(StateError::malformed)?;
        *bytes = rest;
        Ok(Self::from_le_bytes(*own))
    }
}

/// Saves a type as another, by a conversion each way. The second fails with `None`.
#[doc(hidden)]
#[macro_export]
macro_rules! saved_as {
    ($own:ty as $saved:ty, $to:expr, $from:expr) => {
        impl $crate::values::saving::Field for $own {
            #[inline]
            fn write(&self, bytes: &mut $crate::values::saving::Bytes) {
                let to: fn(&Self) -> $saved = $to;
                $crate::values::saving::Field::write(&to(self), bytes);
            }

            #[inline]
            fn read(bytes: &mut &[u8]) -> $crate::values::saving::Restored<Self> {
                let from: fn($saved) -> Option<Self> = $from;
                from($crate::values::saving::Field::read(bytes)?)
                    .ok_or_else($crate::values::saving::StateError::malformed)
            }
        }
    };
}

/// Saves a struct as these fields, in this order. Its parameters come first, after `for`.
#[doc(hidden)]
#[macro_export]
macro_rules! saved_fields {
    (for [$($parameters:tt)*] $own:ty: $($field:tt),*) => {
        impl<$($parameters)*> $crate::values::saving::Field for $own {
            #[inline]
            fn write(&self, bytes: &mut $crate::values::saving::Bytes) {
                $($crate::values::saving::Field::write(&self.$field, bytes);)*
            }

            #[inline]
            #[allow(clippy::init_numbered_fields)]
            fn read(bytes: &mut &[u8]) -> $crate::values::saving::Restored<Self> {
                Ok(Self { $($field: $crate::values::saving::Field::read(bytes)?),* })
            }
        }
    };
    ($own:ty: $($field:tt),*) => {
        $crate::saved_fields!(for [] $own: $($field),*);
    };
}

/// What fields are added to.
pub type Bytes = Vec<u8>;

saved_as!(i64 as u64, |it| (it << 1 ^ it >> 63) as u64, |it| {
    Some((it >> 1) as i64 ^ -((it & 1) as i64))
});
saved_as!(u32 as u64, |it| u64::from(*it), |it| it.try_into().ok());
// A limit that a narrower machine cannot hold is no limit there.
saved_as!(usize as u64, |it| *it as u64, |it| {
    Some(it.try_into().unwrap_or(usize::MAX))
});
saved_as!(bool as u8, |it| u8::from(*it), |it| {
    (it < 2).then_some(it == 1)
});
saved_as!(Time as i64, |it| it.as_nanos(), |it| {
    Some(Time::from_nanos(it))
});
saved_as!(AlarmKind as u8, |it| *it as u8, |it| {
    use AlarmKind::{Cleared, Raised, Unresolved};
    [Raised, Cleared, Unresolved].get(usize::from(it)).copied()
});
saved_fields!(RobustnessInterval: lower, upper);
saved_fields!(for [V: Field] Verdict<V>: property, time, value);
saved_fields!(for [V: Field] Span<V>: property, start, end, value);
saved_fields!(Alarm: property, kind, start, end);

impl Field for String {
    fn write(&self, bytes: &mut Vec<u8>) {
        self.len().write(bytes);
        bytes.extend_from_slice(self.as_bytes());
    }

    fn read(bytes: &mut &[u8]) -> Restored<Self> {
        let len = usize::read(bytes)?;
        let text = bytes
            .split_off(..len)
            .and_then(|it| str::from_utf8(it).ok());
        text.map(Self::from).ok_or_else(StateError::malformed)
    }
}

impl<T: Field> Field for Option<T> {
    fn write(&self, bytes: &mut Vec<u8>) {
        self.is_some().write(bytes);
        self.iter().for_each(|it| it.write(bytes));
    }

    fn read(bytes: &mut &[u8]) -> Restored<Self> {
        bool::read(bytes)?.then(|| T::read(bytes)).transpose()
    }
}

impl<A: Field, B: Field> Field for (A, B) {
    fn write(&self, bytes: &mut Vec<u8>) {
        self.0.write(bytes);
        self.1.write(bytes);
    }

    fn read(bytes: &mut &[u8]) -> Restored<Self> {
        Ok((A::read(bytes)?, B::read(bytes)?))
    }
}

macro_rules! lists {
    ($($list:ident),*) => {$(
        impl<T: Field> Field for $list<T> {
            fn write(&self, bytes: &mut Vec<u8>) {
                self.len().write(bytes);
                self.iter().for_each(|it| it.write(bytes));
            }

            fn read(bytes: &mut &[u8]) -> Restored<Self> {
                (0..usize::read(bytes)?).map(|_| T::read(bytes)).collect()
            }
        }
    )*};
}
lists!(Vec, VecDeque);

/// Adds a slice, which reads as a list.
pub fn write_all<T: Field>(list: &[T], bytes: &mut Vec<u8>) {
    list.len().write(bytes);
    list.iter().for_each(|it| it.write(bytes));
}

/// A list that must have `len` elements.
pub fn read_exactly<T: Field>(bytes: &mut &[u8], len: usize) -> Restored<Vec<T>> {
    let list = Vec::read(bytes)?;
    ensure(list.len() == len).map(|()| list)
}

/// Adds a tick or a time as its distance from the one `before`, which it then becomes.
#[inline]
pub fn write_after(before: &mut i64, tick: i64, bytes: &mut Vec<u8>) {
    (tick.wrapping_sub(core::mem::replace(before, tick))).write(bytes);
}

/// Reads what [`write_after`] added.
#[inline]
pub fn read_after(before: &mut i64, bytes: &mut &[u8]) -> Restored<i64> {
    *before = before.wrapping_add(i64::read(bytes)?);
    Ok(*before)
}

/// Adds a formula's value: a robustness, or else a Boolean.
#[inline]
pub(crate) fn write_value<V: Lattice>(value: V, bytes: &mut Vec<u8>) {
    match (&value as &dyn Any).downcast_ref::<f64>() {
        Some(robustness) => robustness.write(bytes),
        None => (value == V::TOP).write(bytes),
    }
}

/// Reads what [`write_value`] added.
#[inline]
pub(crate) fn read_value<V: Lattice>(bytes: &mut &[u8]) -> Restored<V> {
    let mut value = V::BOTTOM;
    match (&mut value as &mut dyn Any).downcast_mut::<f64>() {
        Some(robustness) => {
            *robustness = f64::read(bytes)?;
            ensure(!robustness.is_nan())?;
        }
        None => value = V::of(bool::read(bytes)?),
    }
    Ok(value)
}

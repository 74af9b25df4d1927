//! The bytes of saved state: a header, plain fields and a checksum.
//!
//! Numbers are little-endian. A list or a text has its length first, and an `Option` a flag.

use std::collections::VecDeque;

use mstlo_runtime::Time;
use mstlo_spec::{Formula, Spec};

use crate::Error;

/// A kind of saved state.
pub(crate) struct Format {
    /// Its first bytes.
    pub magic: [u8; 8],
    /// Raised whenever the fields change. Every earlier version must still open.
    pub version: u8,
    /// What it is the state of, for errors.
    pub name: &'static str,
}

impl Format {
    /// The header, then the fields that `write` adds, and then the checksum.
    pub fn seal(
        &self,
        write: impl FnOnce(&mut Vec<u8>) -> Result<(), Error>,
    ) -> Result<Vec<u8>, Error> {
        let mut bytes = [&self.magic[..], &[self.version]].concat();
        write(&mut bytes)?;
        checksum(&bytes).write(&mut bytes);
        Ok(bytes)
    }

    /// Checks the header and the checksum, and that `read` takes all the fields between them.
    pub fn open<T>(
        &self,
        bytes: &[u8],
        read: impl FnOnce(&mut &[u8]) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let name = self.name;
        if !bytes.starts_with(&self.magic) {
            return Err(Error::new(format!(
                "these bytes are not the saved state of {name}"
            )));
        }
        let checked = (bytes.split_last_chunk())
            .filter(|(body, sum)| checksum(body) == u64::from_le_bytes(**sum));
        match checked.and_then(|(body, _)| body.get(self.magic.len()..)?.split_first()) {
            Some((&version, mut fields)) if version <= self.version => {
                let value = read(&mut fields)?;
                fields
                    .is_empty()
                    .then_some(value)
                    .ok_or_else(Error::malformed)
            }
            Some(_) => Err(Error::new(format!(
                "the state of {name} was saved by a newer version of mstlo"
            ))),
            None => Err(Error::new(format!(
                "the saved state of {name} is damaged or cut short"
            ))),
        }
    }
}

/// FNV-1a, which tells any change of one byte.
fn checksum(bytes: &[u8]) -> u64 {
    let step = |sum: u64, &byte: &u8| (sum ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
    bytes.iter().fold(0xcbf2_9ce4_8422_2325, step)
}

/// A part of saved state.
pub(crate) trait Field: Sized {
    /// Adds it to `bytes`.
    fn write(&self, bytes: &mut Vec<u8>);

    /// Takes it from the start of `bytes`.
    fn read(bytes: &mut &[u8]) -> Result<Self, Error>;
}

macro_rules! numbers {
    ($($number:ty),*) => {$(
        impl Field for $number {
            fn write(&self, bytes: &mut Vec<u8>) {
                bytes.extend(self.to_le_bytes());
            }

            fn read(bytes: &mut &[u8]) -> Result<Self, Error> {
                let (own, rest) = bytes.split_first_chunk().ok_or_else(Error::malformed)?;
                *bytes = rest;
                Ok(Self::from_le_bytes(*own))
            }
        }
    )*};
}
numbers!(u8, u32, u64, i64, f64);

/// Saves a type as another, by a conversion each way. The second fails with `None`.
macro_rules! saved_as {
    ($own:ty as $saved:ty, $to:expr, $from:expr) => {
        impl $crate::bytes::Field for $own {
            fn write(&self, bytes: &mut Vec<u8>) {
                let to: fn(&Self) -> $saved = $to;
                $crate::bytes::Field::write(&to(self), bytes);
            }

            fn read(bytes: &mut &[u8]) -> Result<Self, $crate::Error> {
                let from: fn($saved) -> Option<Self> = $from;
                from($crate::bytes::Field::read(bytes)?).ok_or_else($crate::Error::malformed)
            }
        }
    };
}

/// Saves a struct as these fields, in this order.
macro_rules! saved_fields {
    ($own:ty: $($field:ident),*) => {
        impl $crate::bytes::Field for $own {
            fn write(&self, bytes: &mut Vec<u8>) {
                $($crate::bytes::Field::write(&self.$field, bytes);)*
            }

            fn read(bytes: &mut &[u8]) -> Result<Self, $crate::Error> {
                Ok(Self { $($field: $crate::bytes::Field::read(bytes)?),* })
            }
        }
    };
}

pub(crate) use {saved_as, saved_fields};

saved_as!(usize as u64, |it| *it as u64, |it| Some(
    it.try_into().unwrap_or(usize::MAX)
));
saved_as!(bool as u8, |it| u8::from(*it), |it| (it < 2)
    .then_some(it == 1));
saved_as!(Time as i64, |it| it.as_nanos(), |it| Some(
    Time::from_nanos(it)
));
saved_as!(String as Vec<u8>, |it| it.as_bytes().to_vec(), |it| {
    String::from_utf8(it).ok()
});

impl<T: Field> Field for Option<T> {
    fn write(&self, bytes: &mut Vec<u8>) {
        self.is_some().write(bytes);
        self.iter().for_each(|it| it.write(bytes));
    }

    fn read(bytes: &mut &[u8]) -> Result<Self, Error> {
        bool::read(bytes)?.then(|| T::read(bytes)).transpose()
    }
}

impl<A: Field, B: Field> Field for (A, B) {
    fn write(&self, bytes: &mut Vec<u8>) {
        self.0.write(bytes);
        self.1.write(bytes);
    }

    fn read(bytes: &mut &[u8]) -> Result<Self, Error> {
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

            fn read(bytes: &mut &[u8]) -> Result<Self, Error> {
                (0..usize::read(bytes)?).map(|_| T::read(bytes)).collect()
            }
        }
    )*};
}
lists!(Vec, VecDeque);

/// A list that must have `len` elements.
pub(crate) fn read_exactly<T: Field>(bytes: &mut &[u8], len: usize) -> Result<Vec<T>, Error> {
    let list = Vec::read(bytes)?;
    (list.len() == len)
        .then_some(list)
        .ok_or_else(Error::malformed)
}

/// A spec as text, which needs no file.
#[derive(Clone)]
pub(crate) struct SpecText {
    text: String,
    /// The text has every property, even of a spec that was narrowed to some.
    properties: Vec<String>,
}

saved_fields!(SpecText: text, properties);

impl SpecText {
    /// `formula` is the text of its first property, which serves for a spec made by combinators.
    pub fn new(spec: &Spec, formula: &str) -> Self {
        Self {
            text: spec.text().unwrap_or(formula).into(),
            properties: spec.property_names().map(String::from).collect(),
        }
    }

    /// The spec again.
    pub fn parse(&self) -> Result<Spec, Error> {
        let cannot = |error| Error::new(format!("the spec cannot be read from its text: {error}"));
        let spec = Spec::parse(&self.text)
            .or_else(|error| {
                Formula::parse(&self.text)
                    .map(Spec::from_formula)
                    .map_err(|_| error)
            })
            .map_err(cannot)?;
        let is_whole = |spec: &Spec| {
            spec.property_names()
                .eq(self.properties.iter().map(String::as_str))
        };
        let spec = if is_whole(&spec) {
            spec
        } else {
            spec.only(&self.properties).map_err(cannot)?
        };
        is_whole(&spec).then_some(spec).ok_or_else(Error::malformed)
    }
}

//! Inputs, and the numbers that stand for their states and texts.

use std::{ops::RangeInclusive, sync::Arc};

/// An input.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Signal {
    /// Its name as written, without quotes.
    pub name: String,
    /// Its doc comment, or empty.
    pub doc: String,
    /// Whether some property reads it.
    pub used: bool,
    /// What its values are.
    pub kind: SignalKind,
    /// Whether it stands for a function of the past. That function's text is then its name, and NaN
    /// is an undefined number like any other.
    pub is_derived: bool,
    /// Its integer type, if it is declared with one. Its kind is then [`SignalKind::Number`].
    pub integer: Option<Integer>,
    /// Its place in a declared array. An array's elements are neighbours among the signals.
    pub element: Option<Element>,
}

impl Signal {
    /// Whether it is read, and only some numbers are values of it.
    pub fn is_labelled(&self) -> bool {
        self.used && self.kind != SignalKind::Number
    }

    /// Whether it can have `value`, which is not NaN and has not been rounded to `f32`.
    pub fn accepts(&self, value: f64) -> bool {
        match self.integer {
            Some(integer) => integer.accepts(value),
            None => self.kind.accepts(value),
        }
    }
}

/// Where a signal such as `cell.3` is in its array.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Element {
    /// The array's name as written, without quotes.
    pub array: Arc<str>,
    /// The index that the spec gives to the array's first element.
    pub first: usize,
    /// How many elements come before this one.
    pub position: usize,
    /// How many elements the array has.
    pub len: usize,
}

/// One of the types `u8` to `u32` and `i8` to `i32`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Integer {
    /// Whether it has negative values.
    pub is_signed: bool,
    /// 8, 16 or 32.
    pub bits: u32,
}

impl Integer {
    /// Every integer type.
    pub fn all() -> impl Iterator<Item = Self> {
        let widths = |is_signed| [8, 16, 32].map(|bits| Self { is_signed, bits });
        [false, true].into_iter().flat_map(widths)
    }

    /// Its name in a spec, and in Rust.
    pub fn name(self) -> &'static str {
        match (self.is_signed, self.bits) {
            (false, 8) => "u8",
            (false, 16) => "u16",
            (false, _) => "u32",
            (true, 8) => "i8",
            (true, 16) => "i16",
            (true, _) => "i32",
        }
    }

    /// Its values.
    pub fn range(self) -> RangeInclusive<i64> {
        let least = -(i64::from(self.is_signed) << (self.bits - 1));
        least..=least + (1 << self.bits) - 1
    }

    /// Whether `value` is one of them.
    pub fn accepts(self, value: f64) -> bool {
        let whole = value as i64;
        whole as f64 == value && self.range().contains(&whole)
    }
}

/// What a signal's values are. Engines take every kind as numbers.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum SignalKind {
    /// Any number.
    #[default]
    Number,
    /// 0 or 1.
    Bool,
    /// The code of a state.
    State(Arc<Enum>),
    /// The texts that it is compared with. Their codes count from 1, and any other text is 0.
    Text(Vec<String>),
}

/// An `enum` statement.
#[derive(Clone, Debug, PartialEq)]
pub struct Enum {
    /// Its name as written, without quotes.
    pub name: String,
    /// Its doc comment, or empty.
    pub doc: String,
    /// Its states, as declared. No two share a code, or a name in any letter case.
    pub states: Vec<State>,
}

/// One value of an `enum`.
#[derive(Clone, Debug, PartialEq)]
pub struct State {
    /// Its name as written, without quotes.
    pub name: String,
    /// Its doc comment, or empty.
    pub doc: String,
    /// The number that stands for it.
    pub code: i32,
}

impl SignalKind {
    /// The number for a value that is given by name: a state or a Boolean in any letter case, or a
    /// text. `None` if the signal can have no such value.
    pub fn code(&self, name: &str) -> Option<f64> {
        match self {
            Self::Number => None,
            Self::Bool => name.to_lowercase().parse::<bool>().ok().map(f64::from),
            Self::State(states) => {
                let name = name.to_lowercase();
                let state = states.states.iter().find(|s| s.name.to_lowercase() == name);
                state.map(|state| state.code.into())
            }
            Self::Text(texts) => {
                let index = texts.iter().position(|text| text == name);
                Some(index.map_or(0.0, |index| index as f64 + 1.0))
            }
        }
    }

    /// The name of the state, Boolean or text with this code.
    pub fn label(&self, code: f64) -> Option<&str> {
        match self {
            Self::Number => None,
            Self::Bool => [(0.0, "false"), (1.0, "true")]
                .into_iter()
                .find_map(|(own, name)| (own == code).then_some(name)),
            Self::State(states) => (states.states.iter())
                .find_map(|state| (f64::from(state.code) == code).then_some(&*state.name)),
            Self::Text(texts) => (texts.iter().zip(1..))
                .find_map(|(text, own)| (f64::from(own) == code).then_some(&**text)),
        }
    }

    /// Whether a signal of this kind can have `value`, which is not NaN.
    pub fn accepts(&self, value: f64) -> bool {
        match self {
            Self::Number => true,
            Self::Text(texts) => {
                value.fract() == 0.0 && (0.0..=texts.len() as f64).contains(&value)
            }
            _ => self.label(value).is_some(),
        }
    }
}

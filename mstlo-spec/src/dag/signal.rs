//! Inputs, and the numbers that stand for their states and texts.

use std::sync::Arc;

/// An input.
#[derive(Clone, Debug, PartialEq)]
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
}

impl Signal {
    /// Whether it is read, and only some numbers are values of it.
    pub fn is_labelled(&self) -> bool {
        self.used && self.kind != SignalKind::Number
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

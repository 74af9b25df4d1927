//! The signals that a spec reads, and their values as numbers.

use std::collections::HashMap;

use mstlo_spec::dag::{Signal, SignalKind};

use crate::Value;

/// How many texts that the spec does not list are remembered, to be shown in events.
const MAX_OTHER_TEXTS: usize = 4096;

/// The most bytes of a text from a message that an event shows.
const MAX_SHOWN_BYTES: usize = 256;

/// What a message says of one signal.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Sample<'a> {
    /// A number, the code of a state, or a Boolean as 0 or 1.
    Number(f64),
    /// A text, or the name of a state or a Boolean.
    Text(&'a str),
}

/// The signals that some property reads.
#[derive(Clone)]
pub(crate) struct Signals {
    pub all: Vec<Signal>,
    by_name: HashMap<String, usize>,
}

/// Texts that the spec does not list. Engines take them all as 0, and a watch as -1, -2 and so on.
#[derive(Clone, Default)]
pub(crate) struct OtherTexts {
    pub all: Vec<String>,
    codes: HashMap<String, f64>,
}

impl OtherTexts {
    pub fn code(&mut self, text: &str) -> f64 {
        if let Some(&code) = self.codes.get(text) {
            return code;
        }
        if self.all.len() == MAX_OTHER_TEXTS || text.len() > MAX_SHOWN_BYTES {
            return 0.0;
        }
        self.all.push(text.to_owned());
        let code = -(self.all.len() as f64);
        self.codes.insert(text.to_owned(), code);
        code
    }

    fn text(&self, code: f64) -> Option<&str> {
        self.all
            .get((-code as usize).checked_sub(1)?)
            .map(String::as_str)
    }
}

impl Signals {
    pub fn new(all: Vec<Signal>) -> Self {
        let exact = (all.iter().enumerate()).map(|(index, it)| (it.name.clone(), index));
        let mut by_name: HashMap<String, usize> = exact.collect();
        for (index, signal) in all.iter().enumerate() {
            let Some((array, at)) = signal.name.rsplit_once('.') else {
                continue;
            };
            if at.parse::<usize>().is_ok() {
                for name in [
                    format!("{array}[{at}]"),
                    format!("{array}_{at}"),
                    format!("{array}{at}"),
                ] {
                    by_name.entry(name).or_insert(index);
                }
            }
        }
        Self { all, by_name }
    }

    pub fn find(&self, name: &str) -> Option<usize> {
        // Among a few names, a search is quicker than a hash.
        let first = self.all.iter().take(8).position(|it| it.name == name);
        first.or_else(|| self.by_name.get(name).copied())
    }

    /// The number for a sample, or else what is wrong with it.
    pub fn number(
        &self,
        signal: usize,
        sample: Sample<'_>,
        others: &mut OtherTexts,
    ) -> Result<f64, String> {
        let signal = &self.all[signal];
        let number = match (sample, &signal.kind) {
            (Sample::Number(number), _) if number.is_nan() => return Err("it is NaN".to_owned()),
            (Sample::Number(number), SignalKind::Text(_)) => {
                return Ok(text_code(signal, &number.to_string(), others));
            }
            (Sample::Text(text), SignalKind::Text(_)) => {
                return Ok(text_code(signal, text, others));
            }
            (Sample::Number(number), _) => Some(number),
            (Sample::Text(text), kind) => kind.code(text),
        };
        number.filter(|&it| signal.accepts(it)).ok_or_else(|| {
            let expected = match (&signal.kind, signal.integer) {
                (SignalKind::State(states), _) => format!("a state of `{}`", states.name),
                (SignalKind::Bool, _) => "true or false".to_owned(),
                (_, Some(integer)) => format!("of type {}", integer.name()),
                _ => "a number".to_owned(),
            };
            match sample {
                Sample::Number(number) => format!("{number} is not {expected}"),
                Sample::Text(text) => format!("the text {:?} is not {expected}", shortened(text)),
            }
        })
    }

    /// What a number stands for. `None` for NaN, which is no value, and a text that was not kept.
    pub fn value(&self, signal: usize, number: f64, others: &OtherTexts) -> Option<Value> {
        match &self.all[signal].kind {
            _ if number.is_nan() => None,
            SignalKind::Number => Some(Value::Number(number)),
            SignalKind::Bool => Some(Value::Bool(number != 0.0)),
            kind => {
                (kind.label(number).or(others.text(number))).map(|it| Value::Text(it.to_owned()))
            }
        }
    }

    /// The number here for what is `number` among the `old` signals, if it can be told.
    pub fn recode(
        &self,
        signal: usize,
        (old, old_signal): (&Self, usize),
        number: f64,
        others: &mut OtherTexts,
    ) -> Option<f64> {
        if self.all[signal].kind == old.all[old_signal].kind && self.all[signal].integer.is_none() {
            return Some(number).filter(|it| !it.is_nan());
        }
        match old.value(old_signal, number, others)? {
            Value::Number(number) => self.number(signal, Sample::Number(number), others),
            Value::Bool(truth) => self.number(signal, Sample::Number(truth.into()), others),
            Value::Text(text) => self.number(signal, Sample::Text(&text), others),
        }
        .ok()
    }

    /// The number that an engine takes.
    pub fn for_engine(&self, signal: usize, number: f64) -> f64 {
        match self.all[signal].kind {
            _ if number.is_nan() => 0.0,
            SignalKind::Text(_) => number.max(0.0),
            _ => number,
        }
    }
}

fn text_code(signal: &Signal, text: &str, others: &mut OtherTexts) -> f64 {
    let listed = signal.kind.code(text).filter(|&code| code != 0.0);
    listed.unwrap_or_else(|| others.code(text))
}

/// The start of a text from a message, which may be of any length.
pub(crate) fn shortened(text: &str) -> &str {
    let ends = (0..=MAX_SHOWN_BYTES.min(text.len())).rev();
    ends.filter_map(|end| text.get(..end))
        .next()
        .unwrap_or_default()
}

//! What a watch reports, and its JSON.

use std::fmt::{self, Write};

use mstlo_runtime::Time;

/// News of an alarm, or of input that could not be taken as it came.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Event {
    /// What has happened.
    pub kind: Kind,
    /// The key, if the messages have one.
    pub key: Option<String>,
    /// The property, or `max_age` for a stale signal.
    pub property: Option<String>,
    /// The signal that is stale, or whose sample is late or skipped.
    pub signal: Option<String>,
    /// The earliest instant that is known to fail, or the time of the message.
    pub start: Option<Time>,
    /// The instant after the latest that is known to fail.
    pub end: Option<Time>,
    /// The time through which the key had been judged when this became known.
    pub known_at: Option<Time>,
    /// On `Raised`: the property's signals at `start`.
    pub values: Vec<(String, Value)>,
    /// On `Raised`: the property's signals at `known_at`.
    pub values_now: Vec<(String, Value)>,
    /// On `Raised`: the smallest part of the formula that the failure comes down to.
    pub because: Option<String>,
    /// On `Late`, `Skipped` and `Restarted`: why.
    pub reason: Option<String>,
    /// On those too: how often that has happened to the key since it was last told.
    pub count: Option<u64>,
}

/// What an [`Event`] tells.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Kind {
    /// A property has started to fail.
    Raised,
    /// It has recovered.
    Cleared,
    /// Its trace ended, or the property changed, before it recovered.
    Unresolved,
    /// A sample came after its instant was judged, and counts from the next.
    Late,
    /// A sample, a message or a row does not count.
    Skipped,
    /// A key, or one of its properties, has started a new trace.
    Restarted,
}

/// The value of a signal.
#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    /// A number.
    Number(f64),
    /// A `bool`.
    Bool(bool),
    /// A text, or the name of a state.
    Text(String),
}

impl Kind {
    /// Its name in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::Raised => "raised",
            Self::Cleared => "cleared",
            Self::Unresolved => "unresolved",
            Self::Late => "late",
            Self::Skipped => "skipped",
            Self::Restarted => "restarted",
        }
    }
}

impl Event {
    pub(crate) fn new(kind: Kind, start: Option<i64>) -> Self {
        Self {
            kind,
            key: None,
            property: None,
            signal: None,
            start: start.map(Time::from_nanos),
            end: None,
            known_at: None,
            values: Vec::new(),
            values_now: Vec::new(),
            because: None,
            reason: None,
            count: None,
        }
    }

    pub(crate) fn alarm(
        kind: Kind,
        property: &str,
        (start, end): (i64, i64),
        known_at: i64,
    ) -> Self {
        Self {
            property: Some(property.to_owned()),
            end: Some(Time::from_nanos(end)),
            known_at: Some(Time::from_nanos(known_at)),
            ..Self::new(kind, Some(start))
        }
    }

    /// The key, property, kind and start, so it is the same whenever the event is sent again. A
    /// signal follows the property after a `:`. In the names, `%` and `/` are escaped as in a URL.
    pub fn id(&self) -> String {
        let part = |name: &Option<String>| {
            let name = name.as_deref().unwrap_or_default();
            name.replace('%', "%25").replace('/', "%2F")
        };
        let separator = if self.property.is_some() && self.signal.is_some() {
            ":"
        } else {
            ""
        };
        let (key, property, signal) = (part(&self.key), part(&self.property), part(&self.signal));
        let start = self.start.map(seconds).unwrap_or_default();
        format!(
            "{key}/{property}{separator}{signal}/{}/{start}",
            self.kind.name()
        )
    }

    /// One line of JSON, with times in seconds. What it does not have is left out, but for `key`.
    pub fn to_json(&self) -> String {
        let text = |text: &Option<String>| text.as_deref().map(|text| Quoted(text).to_string());
        let values = |values: &[(String, Value)]| {
            let each =
                (values.iter()).map(|(name, value)| format!("{}:{}", Quoted(name), json(value)));
            let has_values = self.because.is_some();
            has_values.then(|| format!("{{{}}}", each.collect::<Vec<_>>().join(",")))
        };
        let members = [
            ("id", text(&Some(self.id()))),
            ("kind", Some(Quoted(self.kind.name()).to_string())),
            ("key", text(&self.key).or(Some("null".to_owned()))),
            ("property", text(&self.property)),
            ("signal", text(&self.signal)),
            ("start", self.start.map(seconds)),
            ("end", self.end.map(seconds)),
            ("known_at", self.known_at.map(seconds)),
            ("values", values(&self.values)),
            ("values_now", values(&self.values_now)),
            ("because", text(&self.because)),
            ("reason", text(&self.reason)),
            ("count", self.count.map(|count| count.to_string())),
        ];
        let members = (members.into_iter())
            .filter_map(|(name, value)| Some(format!("\"{name}\":{}", value?)));
        format!("{{{}}}", members.collect::<Vec<_>>().join(","))
    }
}

fn seconds(time: Time) -> String {
    time.to_string().trim_end_matches('s').to_owned()
}

/// JSON has no infinity, so that is a string.
fn json(value: &Value) -> String {
    match value {
        Value::Number(number) if number.is_finite() => number.to_string(),
        Value::Number(number) => format!("\"{number}\""),
        Value::Bool(truth) => truth.to_string(),
        Value::Text(text) => Quoted(text).to_string(),
    }
}

/// A JSON string, in which nothing can steer a terminal or end a line.
struct Quoted<'a>(&'a str);

impl fmt::Display for Quoted<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_char('"')?;
        for character in self.0.chars() {
            let is_layout = matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
            match character {
                '"' | '\\' => write!(f, "\\{character}")?,
                _ if character.is_control() || is_layout => {
                    write!(f, "\\u{:04x}", u32::from(character))?
                }
                _ => f.write_char(character)?,
            }
        }
        f.write_char('"')
    }
}

//! What one topic of a recording holds.

use std::fmt;
use std::ops::Range;

use crate::text::{count, printable, rounded};
use crate::times::SECOND;
use crate::times::units::duration;

/// The type and rate of a topic's messages. It displays as one line.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct TopicSummary {
    /// As the recording has it.
    pub name: String,
    /// The type of its messages.
    pub type_name: String,
    /// How many there are.
    pub messages: u64,
    /// The time of the first, in nanoseconds.
    pub start: Option<i64>,
    /// The time of the last.
    pub end: Option<i64>,
    /// The most nanoseconds between two, if they are in order in the file.
    pub longest_gap: Option<i64>,
    /// Where its fields are among the description's signals.
    pub signals: Range<usize>,
    /// Why its messages cannot be decoded.
    pub problem: Option<String>,
}

impl TopicSummary {
    /// The mean number of messages in a second.
    pub fn rate(&self) -> Option<f64> {
        let span = self.end?.saturating_sub(self.start?) as f64 / SECOND as f64;
        (span > 0.0).then(|| self.messages.saturating_sub(1) as f64 / span)
    }
}

impl fmt::Display for TopicSummary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&printable(&self.name))?;
        if !self.name.starts_with(&self.type_name) {
            write!(f, " ({})", printable(&self.type_name))?;
        }
        write!(f, ": {}", count(self.messages, "message"))?;
        if let Some(rate) = self.rate() {
            write!(f, " at {} Hz", rounded(rate, 3))?;
        }
        if let Some(gap) = self.longest_gap {
            write!(f, ", at most {} apart", duration(gap))?;
        }
        match &self.problem {
            Some(problem) => write!(f, "; not read: {problem}"),
            None => Ok(()),
        }
    }
}

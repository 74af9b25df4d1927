//! Says where in its log a record is.

use std::fmt;

/// In a merged run, a record's number has the index of its log above this bit.
pub const LOG_SHIFT: u32 = 40;

/// Where a record is in its log.
#[derive(Clone, Copy)]
pub struct Place {
    /// Such as `line` or `row`.
    pub noun: &'static str,
    /// From 1; 0 where records have no numbers.
    pub number: u64,
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.number {
            0 => write!(f, "a {}", self.noun),
            number => write!(f, "{} {number}", self.noun),
        }
    }
}

/// The logs of a run, and what each calls its records.
#[derive(Clone, Debug, Default)]
pub struct Places(pub Vec<(String, &'static str)>);

impl Places {
    pub fn show(&self, number: u64) -> String {
        let log = self.0.get((number >> LOG_SHIFT) as usize);
        let place = Place {
            noun: log.map_or("row", |&(_, noun)| noun),
            number: number & ((1 << LOG_SHIFT) - 1),
        };
        match log {
            Some((name, _)) if self.0.len() > 1 => format!("{place} of {name}"),
            _ => place.to_string(),
        }
    }
}

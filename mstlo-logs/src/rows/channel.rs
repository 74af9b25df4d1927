//! What is known of each log of a run, and of each name in it.

use anyhow::Result;

use super::builder::RowBuilder;
use super::sorter::Sample;
use crate::times::TimeStyle;

/// What is known of one log.
#[derive(Default)]
pub struct LogFacts {
    pub name: String,
    /// What its records are called.
    pub noun: &'static str,
    pub style: TimeStyle,
    pub time_column: Option<String>,
    pub time_unit: Option<i64>,
    pub unit_assumed: bool,
    pub is_newest_first: bool,
    /// Its first and last time.
    pub span: Option<(i64, i64)>,
    /// The names that may matter in choosing among logs.
    pub names: Vec<String>,
    /// For each signal, the unit after its numbers.
    pub units: Vec<String>,
}

/// The samples of one name in one log.
#[derive(Default)]
pub struct Channel {
    /// `None` for samples that are not used, or only mark a row.
    pub signal: Option<usize>,
    pub name: String,
    /// The name that was looked for.
    pub spelling: String,
    pub log: usize,
    pub is_of_whole_rows: bool,
    pub is_used: bool,
}

impl Channel {
    /// Hands on one of its samples, and tells whether that was used.
    #[inline]
    pub fn feed(&self, rows: &mut RowBuilder, sample: Sample, starts_record: bool) -> Result<bool> {
        if self.is_used && (starts_record || !self.is_of_whole_rows) {
            rows.begin(sample.time, sample.number, self.is_of_whole_rows)?;
        }
        self.signal
            .map_or(Ok(()), |signal| rows.set(signal, sample.value))?;
        Ok(self.is_used)
    }
}

//! Consecutive rows of a log.

use super::style::TimeStyle;
use super::table::Place;

/// Rows at rising times, each with a value for every signal.
#[derive(Default)]
pub struct Batch {
    pub times: Vec<i64>,
    /// Row after row, each `width` long.
    pub(super) values: Vec<f64>,
    pub(super) width: usize,
    /// Each row's line, or whatever `record_noun` says.
    pub(super) numbers: Vec<u64>,
    pub(super) record_noun: &'static str,
    /// A later time that the last row holds through.
    pub(super) through: Option<i64>,
    pub style: TimeStyle,
    /// A live log has nothing more for now.
    pub idle: bool,
}

impl Batch {
    /// A row's values, in the order of the request's signals.
    #[inline]
    pub fn row(&self, index: usize) -> &[f64] {
        &self.values[index * self.width..][..self.width]
    }

    /// One signal's values.
    pub fn column(&self, signal: usize) -> Vec<f64> {
        self.values
            .chunks_exact(self.width)
            .map(|row| row[signal])
            .collect()
    }

    /// Each row's time and values; then, without values, any time that the last row holds through.
    pub fn steps(&self) -> impl Iterator<Item = (i64, Option<&[f64]>)> {
        let rows = self
            .times
            .iter()
            .enumerate()
            .map(|(index, &time)| (time, Some(self.row(index))));
        rows.chain(self.through.map(|time| (time, None)))
    }

    /// Where the row at `time` is in the log, as in `line 7`.
    pub fn place(&self, time: i64) -> String {
        let index = self.times.partition_point(|&earlier| earlier < time);
        let noun = self.record_noun;
        match self.numbers.get(index) {
            Some(&number) => Place { noun, number }.to_string(),
            None => "the end of the log".into(),
        }
    }

    /// Adds the rows that follow these.
    pub fn append(&mut self, next: &Self) {
        self.times.extend(&next.times);
        self.values.extend(&next.values);
        self.numbers.extend(&next.numbers);
        (self.width, self.record_noun) = (next.width, next.record_noun);
        (self.through, self.style) = (next.through, next.style);
    }

    pub fn drop_first(&mut self, rows: usize) {
        self.times.drain(..rows);
        self.values.drain(..rows * self.width);
        self.numbers.drain(..rows);
    }
}

//! Consecutive rows of a log.

use std::sync::{Arc, OnceLock};

use crate::error::{Error, ErrorKind};
use crate::place::{LOG_SHIFT, Places};
use crate::times::TimeStyle;

/// Rows at rising times. A signal that has no sample in a row holds its last value there.
#[derive(Clone, Debug, Default)]
pub struct Batch {
    /// In nanoseconds.
    pub times: Vec<i64>,
    /// How the log writes its times.
    pub style: TimeStyle,
    /// A live log has nothing more for now.
    pub idle: bool,
    pub(crate) columns: Vec<Vec<f64>>,
    /// For the first signals, whether each row is a sample; empty for one where all are.
    pub(crate) samples: Vec<Vec<bool>>,
    /// The signals have their own times.
    pub(crate) is_sparse: bool,
    /// Row after row, made when first asked for.
    pub(crate) rows: OnceLock<Vec<f64>>,
    /// The rows whose record does not follow that of the row before, and its number.
    pub(crate) numbers: Vec<(usize, u64)>,
    pub(crate) places: Arc<Places>,
    /// The rows that lie before their stated time, and that time.
    pub(crate) shifted: Vec<(usize, i64)>,
    pub(crate) through: Option<i64>,
    pub(crate) sampled: Vec<i64>,
}

impl Batch {
    /// Rows that are in memory already. Their times must rise.
    pub fn from_columns(
        times: Vec<i64>,
        columns: Vec<Vec<f64>>,
        style: TimeStyle,
    ) -> Result<Self, Error> {
        let refuse = |cause: String| Err(Error::new(ErrorKind::Content, cause));
        if let Some(column) = columns.iter().find(|column| column.len() != times.len()) {
            let (values, times) = (column.len(), times.len());
            return refuse(format!("a column has {values} values for {times} times"));
        }
        if let Some(index) = times.windows(2).position(|pair| pair[0] >= pair[1]) {
            return refuse(format!("row {}: time does not rise", index + 2));
        }
        Ok(Self {
            times,
            columns,
            style,
            numbers: vec![(0, 1)],
            ..Self::default()
        })
    }

    /// As [`Self::from_columns`], where NaN is no sample: the value before it holds.
    pub fn from_samples(
        times: Vec<i64>,
        columns: Vec<Vec<f64>>,
        style: TimeStyle,
    ) -> Result<Self, Error> {
        let mut batch = Self::from_columns(times, columns, style)?;
        for signal in 0..batch.columns.len() {
            for row in 0..batch.times.len() {
                let column = &mut batch.columns[signal];
                if column[row].is_nan() {
                    column[row] = column[row.saturating_sub(1)];
                    batch.mark_held(signal, row);
                }
            }
        }
        batch.mark_the_rest();
        Ok(batch)
    }

    /// For each row, whether the log gave the signal a value there; `None` if it did in all.
    /// An empty cell is no sample, nor is one that [`Invalid::Hold`](crate::Invalid::Hold) replaced.
    #[inline]
    pub fn samples(&self, signal: usize) -> Option<&[bool]> {
        self.samples
            .get(signal)
            .map(Vec::as_slice)
            .filter(|marks| !marks.is_empty())
    }

    /// Whether the log gave a signal a value in a row.
    #[inline]
    pub fn is_sample(&self, signal: usize, row: usize) -> bool {
        self.samples(signal).is_none_or(|marks| marks[row])
    }

    /// Whether every row has a sample of every signal.
    pub fn is_complete(&self) -> bool {
        self.samples.iter().all(Vec::is_empty)
    }

    /// Whether every row is one of every signal, as in a log with a column for each. Otherwise
    /// the signals have their own times, and a row is only of those that have a sample in it.
    pub fn shares_rows(&self) -> bool {
        !self.is_sparse
    }

    /// Notes that `row` is no sample. Rows come in order, and [`Self::mark_the_rest`] must follow.
    #[inline]
    pub(crate) fn mark_held(&mut self, signal: usize, row: usize) {
        if self.samples.len() <= signal {
            self.samples.resize(signal + 1, Vec::new());
        }
        self.samples[signal].resize(row, true);
        self.samples[signal].push(false);
    }

    pub(crate) fn mark_the_rest(&mut self) {
        for marks in self.samples.iter_mut().filter(|marks| !marks.is_empty()) {
            marks.resize(self.times.len(), true);
        }
    }

    /// Some of the signals, in some of the rows, which must rise. Each row keeps its place.
    /// Unless signals [share rows](Self::shares_rows), the last of those with one stated time lies there.
    pub fn select(&self, signals: &[usize], rows: &[usize]) -> Self {
        let mut part = Self {
            places: Arc::clone(&self.places),
            style: self.style,
            idle: self.idle,
            is_sparse: self.is_sparse,
            through: self.through,
            sampled: signals
                .iter()
                .filter_map(|&signal| self.sampled.get(signal).copied())
                .collect(),
            ..Self::default()
        };
        let run = match *rows {
            [first, .., last] if last - first + 1 == rows.len() => Some(first..last + 1),
            _ => None,
        };
        match &run {
            Some(run) if self.shifted.is_empty() => {
                part.times = self.times[run.clone()].into();
                part.numbers.push((0, self.number(run.start)));
                let later = self.numbers.iter();
                let later = later.filter(|(row, _)| (run.start + 1..run.end).contains(row));
                part.numbers
                    .extend(later.map(|&(row, number)| (row - run.start, number)));
            }
            _ => self.select_times(rows, &mut part),
        }
        for (index, &signal) in signals.iter().enumerate() {
            let column = &self.columns[signal];
            part.columns.push(match &run {
                Some(run) => column[run.clone()].into(),
                None => rows.iter().map(|&row| column[row]).collect(),
            });
            let marks = self.samples(signal);
            let marks = marks.map(|marks| Vec::from_iter(rows.iter().map(|&row| marks[row])));
            if let Some(marks) = marks.filter(|marks| marks.contains(&false)) {
                part.samples.resize(index, Vec::new());
                part.samples.push(marks);
            }
        }
        part
    }

    fn select_times(&self, rows: &[usize], part: &mut Self) {
        for sharing in rows.chunk_by(|&a, &b| self.stated_time(a) == self.stated_time(b)) {
            let stated = self.stated_time(sharing[0]);
            for (&row, later) in sharing.iter().zip((0..sharing.len() as i64).rev()) {
                let time = if self.is_sparse {
                    stated - later
                } else {
                    self.times[row]
                };
                if time < stated {
                    part.shifted.push((part.times.len(), stated));
                }
                part.number_next(self.number(row));
                part.times.push(time);
            }
        }
    }

    /// One signal's values, by its index in the request.
    #[inline]
    pub fn column(&self, signal: usize) -> &[f64] {
        &self.columns[signal]
    }

    fn by_row(&self) -> &[f64] {
        let width = self.columns.len();
        if let [only] = &self.columns[..] {
            return only;
        }
        self.rows.get_or_init(|| {
            let mut values = vec![0.0; width * self.times.len()];
            for (signal, column) in self.columns.iter().enumerate() {
                for (row, &value) in values.chunks_exact_mut(width).zip(column) {
                    row[signal] = value;
                }
            }
            values
        })
    }

    /// A row's values, in the order of the request's signals.
    #[inline]
    pub fn row(&self, index: usize) -> &[f64] {
        let width = self.columns.len();
        &self.by_row()[index * width..][..width]
    }

    /// Each row's time and values; then, without values, any time that the last row holds through.
    pub fn steps(&self) -> impl Iterator<Item = (i64, Option<&[f64]>)> {
        let (values, width) = (self.by_row(), self.columns.len());
        let rows = self.times.iter().enumerate();
        rows.map(move |(index, &time)| (time, Some(&values[index * width..][..width])))
            .chain(self.through.map(|time| (time, None)))
    }

    /// A later time that the last row, of this batch or an earlier one, holds through.
    pub fn through(&self) -> Option<i64> {
        self.through
    }

    /// Makes the last row hold through `time`, unless it does so already or lies later.
    pub fn hold_through(&mut self, time: i64) {
        if self.times.last().is_none_or(|&last| last < time) {
            self.through = self.through.max(Some(time));
        }
    }

    /// With [`max_age`](crate::LogOptions::max_age), the time of each signal's last sample.
    pub fn sampled(&self) -> &[i64] {
        &self.sampled
    }

    /// The time that the log gives for a row. It is later than `times[row]` for all but the last
    /// of the rows that share a time, which are always in one batch.
    #[inline]
    pub fn stated_time(&self, row: usize) -> i64 {
        match self.shifted.binary_search_by_key(&row, |&(row, _)| row) {
            Ok(index) => self.shifted[index].1,
            Err(_) => self.times[row],
        }
    }

    /// Whether any row lies before its stated time.
    pub fn has_shifted_rows(&self) -> bool {
        !self.shifted.is_empty()
    }

    fn number(&self, row: usize) -> u64 {
        let runs = self.numbers.partition_point(|&(first, _)| first <= row);
        let run = self.numbers[..runs].last();
        run.map_or(0, |&(first, number)| number + (row - first) as u64)
    }

    /// Notes that the row that is added next comes from record `number`.
    #[inline]
    pub(crate) fn number_next(&mut self, number: u64) {
        let row = self.times.len();
        let follows = |&(first, start): &(usize, u64)| start + (row - first) as u64 == number;
        if !self.numbers.last().is_some_and(follows) {
            self.numbers.push((row, number));
        }
    }

    /// Where the row at `time` is in the log, as in `line 7`.
    pub fn place(&self, time: i64) -> String {
        let row = self.times.partition_point(|&earlier| earlier < time);
        if row == self.times.len() {
            return "the end of the log".into();
        }
        match self.number(row) {
            number if number.trailing_zeros() >= LOG_SHIFT => {
                format!("time {}", self.style.readable(self.stated_time(row)))
            }
            number => self.places.show(number),
        }
    }

    /// Adds the rows that follow these.
    pub fn append(&mut self, next: &Self) {
        let offset = self.times.len();
        self.times.extend(&next.times);
        self.columns.resize(next.columns.len(), Vec::new());
        for (column, more) in self.columns.iter_mut().zip(&next.columns) {
            column.extend(more);
        }
        self.samples
            .resize(self.samples.len().max(next.samples.len()), Vec::new());
        for (marks, more) in self.samples.iter_mut().zip(&next.samples) {
            if !more.is_empty() {
                marks.resize(offset, true);
                marks.extend(more);
            }
        }
        self.mark_the_rest();
        self.is_sparse = next.is_sparse;
        self.rows.take();
        let numbers = next.numbers.iter();
        self.numbers
            .extend(numbers.map(|&(row, number)| (row + offset, number)));
        let shifted = next.shifted.iter();
        self.shifted
            .extend(shifted.map(|&(row, time)| (row + offset, time)));
        self.places = Arc::clone(&next.places);
        (self.through, self.style) = (next.through, next.style);
    }

    /// Adds signals after the others. It panics unless each has a value for every row.
    pub fn add_columns(&mut self, columns: Vec<Vec<f64>>) {
        assert!(columns.iter().all(|x| x.len() == self.times.len()));
        self.columns.extend(columns);
        self.rows.take();
    }

    /// Adds a row at a later time, that holds the values of the last, which must exist.
    pub fn repeat_last(&mut self, time: i64) {
        for signal in 0..self.columns.len() {
            self.mark_held(signal, self.times.len());
        }
        self.times.push(time);
        for column in &mut self.columns {
            column.extend_from_within(column.len() - 1..);
        }
        self.rows.take();
    }

    /// Removes the first `rows` rows.
    pub fn drop_first(&mut self, rows: usize) {
        let first_number = self.number(rows);
        self.times.drain(..rows);
        for column in &mut self.columns {
            column.drain(..rows);
        }
        for marks in &mut self.samples {
            marks.drain(..rows.min(marks.len()));
            if !marks.contains(&false) {
                marks.clear();
            }
        }
        self.rows.take();
        self.numbers.retain(|&(row, _)| row > rows);
        self.numbers.insert(0, (rows, first_number));
        self.numbers.iter_mut().for_each(|(row, _)| *row -= rows);
        self.shifted.retain(|&(row, _)| row >= rows);
        self.shifted.iter_mut().for_each(|(row, _)| *row -= rows);
    }
}

//! The times of the rows that pieces are still to cover.

use std::ops::Range;

use mstlo_logs::Batch;

use super::sink::Piece;
use crate::outcome::Rows;
use crate::shifts::Shifts;

/// Rising ticks.
#[derive(Clone, Copy)]
pub enum Axis<'a> {
    /// One after another.
    Counted {
        first: i64,
        length: usize,
    },
    Listed(&'a [i64]),
}

impl Axis<'_> {
    #[inline]
    pub fn tick(self, index: usize) -> i64 {
        match self {
            Self::Counted { first, .. } => first + index as i64,
            Self::Listed(ticks) => ticks[index],
        }
    }

    /// The first `length` ticks.
    pub fn first(self, length: usize) -> Self {
        match self {
            Self::Counted { first, .. } => Self::Counted { first, length },
            Self::Listed(ticks) => Self::Listed(&ticks[..length]),
        }
    }

    /// How many ticks are before `tick`. They are at least `known`, and often few more.
    #[inline]
    pub fn rank(self, tick: i64, known: usize) -> usize {
        let rest = match self {
            Self::Counted { first, length } => {
                return tick.saturating_sub(first).clamp(0, length as i64) as usize;
            }
            Self::Listed(ticks) => &ticks[known..],
        };
        let mut bound = 1;
        while bound < rest.len() && rest[bound] < tick {
            bound *= 2;
        }
        let near = &rest[bound / 2..bound.min(rest.len())];
        known + bound / 2 + near.partition_point(|&other| other < tick)
    }

    /// The index of the last tick up to `tick`, which is at least `known`.
    #[inline]
    pub fn holding(self, tick: i64, known: usize) -> usize {
        self.rank(tick.saturating_add(1), known).saturating_sub(1)
    }
}

/// The latest rows of a trace.
#[derive(Clone)]
pub struct Timeline {
    period: Option<i64>,
    /// The time of the trace's first row.
    start: Option<i64>,
    /// How many rows of the trace are not in `times`.
    dropped: i64,
    times: Vec<i64>,
    /// The number of each row, if some between them were dropped.
    numbers: Option<Vec<i64>>,
    shifts: Shifts,
}

impl Timeline {
    pub fn new(period: Option<i64>) -> Self {
        Self {
            period,
            start: None,
            dropped: 0,
            times: Vec::new(),
            numbers: None,
            shifts: Shifts::default(),
        }
    }

    pub fn add(&mut self, batch: &Batch) {
        self.start = self.start.or(batch.times.first().copied());
        if let Some(numbers) = &mut self.numbers {
            let next = self.dropped + self.times.len() as i64;
            numbers.extend(next..next + batch.times.len() as i64);
        }
        self.times.extend(&batch.times);
        self.shifts.add(batch);
    }

    pub fn drop_first(&mut self, rows: usize) {
        if let Some(&last) = self.times[..rows].last() {
            self.shifts.forget_through(last);
        }
        self.times.drain(..rows);
        self.dropped += rows as i64;
        if let Some(numbers) = &mut self.numbers {
            numbers.drain(..rows);
        }
        let last = self.dropped + self.times.len() as i64 - 1;
        let is_whole = |numbers: &mut Vec<i64>| {
            numbers.first() == Some(&self.dropped) && numbers.last() == Some(&last)
        };
        self.numbers.take_if(is_whole);
    }

    /// Keeps only the rows within `reach` of the rising `ticks`, and the next on either side.
    /// A piece must then start and end within that reach.
    pub fn thin(&mut self, ticks: &[i64], reach: i64) {
        let (mut kept, mut next) = (Vec::new(), 0);
        for &tick in ticks {
            let near = tick.saturating_sub(reach)..tick.saturating_add(reach);
            let rows = self.rows(&near, 0);
            let end = self.times.len().min(rows.end + 1);
            kept.extend(rows.start.saturating_sub(1).max(next)..end);
            next = next.max(end);
        }
        if kept.len() < self.times.len() {
            self.numbers = Some(kept.iter().map(|&row| self.number(row)).collect());
            self.dropped += (self.times.len() - kept.len()) as i64;
            self.times = kept.iter().map(|&row| self.times[row]).collect();
        }
    }

    /// The number in the trace of a row that is here.
    #[inline]
    fn number(&self, row: usize) -> i64 {
        (self.numbers.as_ref()).map_or(self.dropped + row as i64, |numbers| numbers[row])
    }

    /// How many rows of the trace are before those that are here.
    pub fn dropped(&self) -> i64 {
        self.dropped
    }

    pub fn times(&self) -> &[i64] {
        &self.times
    }

    /// The tick of the trace's first row.
    pub fn origin(&self) -> i64 {
        self.start.filter(|_| self.period.is_none()).unwrap_or(0)
    }

    /// The ticks that are some distances from the trace's first row.
    pub fn place(&self, distances: &Range<i64>) -> Range<i64> {
        let tick = |distance| match distance {
            i64::MAX => distance,
            _ => self.origin().saturating_add(distance),
        };
        tick(distances.start)..tick(distances.end)
    }

    /// The ticks of the rows.
    #[inline]
    pub fn axis(&self) -> Axis<'_> {
        let (first, length) = (self.dropped, self.times.len());
        match (self.period, &self.numbers) {
            (Some(_), None) => Axis::Counted { first, length },
            (Some(_), Some(numbers)) => Axis::Listed(numbers),
            (None, _) => Axis::Listed(&self.times),
        }
    }

    /// The ticks of the inputs that made `ticks` known: their rows, and their last.
    pub fn inputs(&self, ticks: &Range<i64>) -> Vec<i64> {
        let rows = self.rows(&(ticks.start..ticks.end - 1), 0);
        Vec::from_iter(rows.map(|row| self.axis().tick(row)).chain([ticks.end - 1]))
    }

    /// The ticks of a monitor's span. With a period, that is of the rows that are still here.
    #[inline]
    pub fn ticks(&self, start: i64, end: i64) -> Range<i64> {
        let Some(period) = self.period else {
            return start..end;
        };
        let times = Axis::Listed(&self.times);
        // Rows mostly keep to the period, and a search through a long window misses the cache.
        let since = self
            .times
            .first()
            .map_or(0, |first| start.wrapping_sub(*first));
        let guess = (since.saturating_add(period / 2) / period) as usize;
        let first = match self.times.get(guess) {
            Some(&time) if time == start => guess,
            _ => self.times.partition_point(|&time| time < start),
        };
        let after = times.rank(end - period + 1, first);
        self.dropped + first as i64..self.dropped + after as i64
    }

    /// The rows at `ticks`, before which there are at least `known`.
    #[inline]
    pub fn rows(&self, ticks: &Range<i64>, known: usize) -> Range<usize> {
        let first = self.axis().rank(ticks.start, known);
        first..self.axis().rank(ticks.end, first)
    }

    /// The tick of the first row at `ticks`, if there is one.
    pub fn first_row_in(&self, ticks: &Range<i64>) -> Option<i64> {
        let rows = self.rows(ticks, 0);
        (!rows.is_empty()).then(|| self.axis().tick(rows.start))
    }

    /// The ticks from the first of some rows through the last.
    #[inline]
    pub fn extent(&self, rows: &Range<usize>) -> Range<i64> {
        self.axis().tick(rows.start)..self.axis().tick(rows.end - 1).saturating_add(1)
    }

    #[inline]
    fn time(&self, tick: i64) -> i64 {
        match self.period {
            Some(_) => self.times[self.axis().rank(tick, 0)],
            None => tick,
        }
    }

    /// The time that results give for a tick.
    #[inline]
    pub fn shown(&self, tick: i64) -> i64 {
        self.shifts.stated(self.time(tick))
    }

    /// A final piece, whose lowest `margin` is at the tick `lowest_at` or else at its first. With
    /// `rows_only` it spans only its rows, and may be none. At least `passed` rows lie before it,
    /// and that is then the number before its end.
    #[inline]
    pub fn piece(
        &self,
        mut ticks: Range<i64>,
        rows_only: bool,
        passed: &mut usize,
        holds: Option<bool>,
        (margin, lowest_at): (f64, i64),
    ) -> Option<Piece> {
        let rows = self.rows(&ticks, *passed);
        *passed = rows.end;
        if rows_only {
            ticks = (!rows.is_empty()).then(|| self.extent(&rows))?;
        }
        let lowest_at = lowest_at.max(ticks.start);
        let until = match self.period {
            Some(period) => self.time(ticks.end - 1).saturating_add(period),
            None => self.shown(ticks.end),
        };
        Some(Piece {
            shown: self.shown(ticks.start)..until,
            ticks,
            rows: (!rows.is_empty()).then(|| Rows {
                start: self.shifts.stated(self.times[rows.start]),
                end: self.shifts.stated(self.times[rows.end - 1]),
                count: self.number(rows.end - 1).abs_diff(self.number(rows.start)) + 1,
            }),
            holds,
            is_pending: false,
            lower: margin,
            upper: margin,
            lowest_at: self.time(lowest_at),
            lowest_shown: self.shown(lowest_at),
            is_final: true,
            known_at: i64::MAX,
        })
    }

    /// The stated time of the first row at or after `time`, before which lie at least `known`.
    /// `known` is then the number that do.
    #[inline]
    pub fn next_row(&self, time: i64, known: &mut usize) -> Option<i64> {
        *known = Axis::Listed(&self.times).rank(time, *known);
        Some(self.shifts.stated(*self.times.get(*known)?))
    }

    /// The ticks of points at `times`, which with a period are the rows here.
    pub fn axis_at<'a>(&'a self, times: &'a [i64]) -> Axis<'a> {
        self.period.map_or(Axis::Listed(times), |_| self.axis())
    }
}

/// The ticks that are in both.
#[inline]
pub fn overlap(a: &Range<i64>, b: &Range<i64>) -> Range<i64> {
    a.start.max(b.start)..a.end.min(b.end)
}

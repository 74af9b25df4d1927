//! Joins a property's eager verdicts, which come in any order, with its margins, which come late.

use std::collections::VecDeque;

use mstlo_runtime::RobustnessInterval;

use super::outcome::{Bound, Margin, PropertyOutcome, Span, Violation};

/// A row whose margin is still to come.
struct OpenRow {
    time: i64,
    /// Whether the property holds, and the time at which that became known.
    verdict: Option<(bool, i64)>,
}

/// One property's account of a log. It holds a horizon's worth of rows.
pub struct Ledger {
    open: VecDeque<OpenRow>,
    /// The index in `open` after that of the last verdict, where the next one usually belongs.
    cursor: usize,
    takes_rows: bool,
    /// The last row that came with its verdict and margin.
    settled_through: Option<i64>,
    current: Option<Violation>,
    worst: Option<Violation>,
    lowest_holding: Option<Margin>,
    max_listed: usize,
    outcome: PropertyOutcome,
}

impl Ledger {
    pub fn new(first_row_only: bool, max_listed: usize) -> Self {
        Self {
            open: VecDeque::new(),
            cursor: 0,
            takes_rows: true,
            settled_through: None,
            current: None,
            worst: None,
            lowest_holding: None,
            max_listed,
            outcome: PropertyOutcome {
                first_row_only,
                ..PropertyOutcome::default()
            },
        }
    }

    #[inline]
    pub fn has_settled(&self, time: i64) -> bool {
        Some(time) <= self.settled_through
    }

    /// Whether it matters when the next row, at `time`, was known to be false.
    pub fn needs_known_at(&self, time: i64, may_be_worst: bool) -> bool {
        match self.current {
            Some(current) => time < current.known_at,
            None => may_be_worst || self.outcome.violations.len() < self.max_listed,
        }
    }

    /// Takes a row of which all is known, while none is open.
    #[inline]
    pub fn add_settled(&mut self, margin: Margin, holds: bool, known_at: i64) {
        self.settled_through = Some(margin.time);
        if holds {
            self.count_holding(margin);
        } else {
            self.count_violated(margin, known_at);
        }
    }

    /// Opens a row, unless it is settled or not judged.
    #[inline]
    pub fn add_row(&mut self, time: i64) {
        if self.takes_rows && !self.has_settled(time) {
            self.open.push_back(OpenRow {
                time,
                verdict: None,
            });
            self.takes_rows = !self.outcome.first_row_only;
        }
    }

    /// Takes the verdict on the row at `time`, unless that row is not judged.
    #[inline]
    pub fn decide(&mut self, time: i64, holds: bool, known_at: i64) {
        if self
            .open
            .get(self.cursor)
            .is_none_or(|row| row.time != time)
        {
            match self.open.binary_search_by_key(&time, |row| row.time) {
                Ok(index) => self.cursor = index,
                Err(_) => return,
            }
        }
        self.open[self.cursor].verdict = Some((holds, known_at));
        self.cursor += 1;
    }

    /// Closes the oldest row with its robustness. Its verdict, if it gets one, must have come.
    #[inline]
    pub fn settle(&mut self, time: i64, robustness: RobustnessInterval) {
        let Some(row) = self.open.front().filter(|row| row.time == time) else {
            return;
        };
        let RobustnessInterval { lower, upper } = robustness;
        let margin = |value, bound| Margin {
            value,
            time,
            bound: if lower == upper { Bound::Exact } else { bound },
        };
        match row.verdict {
            Some((true, _)) => self.count_holding(margin(lower, Bound::AtLeast)),
            Some((false, known_at)) => self.count_violated(margin(upper, Bound::AtMost), known_at),
            None => {
                self.close_violation();
                Span::add_row(&mut self.outcome.undecided, time);
            }
        }
        self.open.pop_front();
        self.cursor = self.cursor.saturating_sub(1);
    }

    #[inline]
    fn count_holding(&mut self, margin: Margin) {
        self.close_violation();
        self.outcome.decided_rows += 1;
        // A lower bound is a poor guess at a margin, and serves only if there is no better.
        let key = |margin: Margin| (margin.bound != Bound::Exact, margin.value);
        if self
            .lowest_holding
            .is_none_or(|lowest| key(margin) < key(lowest))
        {
            self.lowest_holding = Some(margin);
        }
    }

    #[inline]
    fn count_violated(&mut self, margin: Margin, known_at: i64) {
        self.outcome.decided_rows += 1;
        self.outcome.violated_rows += 1;
        let Some(violation) = &mut self.current else {
            self.current = Some(Violation {
                span: Span::of_row(margin.time),
                known_at,
                worst: margin,
            });
            return;
        };
        violation.span.end = margin.time;
        violation.span.rows += 1;
        violation.known_at = violation.known_at.min(known_at);
        if margin.value < violation.worst.value {
            violation.worst = margin;
        }
    }

    #[inline]
    fn close_violation(&mut self) {
        let Some(violation) = self.current else {
            return;
        };
        self.current = None;
        self.outcome.violation_count += 1;
        if self.outcome.violations.len() < self.max_listed {
            self.outcome.violations.push(violation);
        }
        if self
            .worst
            .is_none_or(|worst| violation.worst.value < worst.worst.value)
        {
            self.worst = Some(violation);
        }
    }

    pub fn finish(mut self) -> PropertyOutcome {
        // A row that no engine reported on must not vanish from the count.
        while let Some(row) = self.open.front() {
            let (lower, upper) = (f64::NEG_INFINITY, f64::INFINITY);
            self.settle(row.time, RobustnessInterval { lower, upper });
        }
        self.close_violation();
        if let Some((worst, last)) = self.worst.zip(self.outcome.violations.last_mut())
            && worst.span.start > last.span.start
        {
            *last = worst;
        }
        self.outcome.worst = self.worst.map(|worst| worst.worst).or(self.lowest_holding);
        self.outcome
    }
}

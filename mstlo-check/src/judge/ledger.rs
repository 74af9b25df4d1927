//! Adds up the pieces of a formula into violations, counts and margins.

use std::ops::Range;

use mstlo_logs::Warning;

use super::question::Scope;
use crate::options::Options;
use crate::outcome::{Bound, Margin, PropertyOutcome, Rows, Status, Violation};
use crate::sweep::Piece;

/// One property's account of a log.
pub struct Ledger {
    scope: Scope,
    max_listed: usize,
    is_delayed: bool,
    finds_known_at: bool,
    /// The account of the formula itself, but for the violation that is still going on.
    outcome: PropertyOutcome,
    current: Option<Violation>,
    /// The lowest margin of the violations that have ended.
    worst: Option<Margin>,
    first_known_at: i64,
    lowest_holding: Option<Margin>,
    /// The least lower and upper bound on the margin of any instant, decided or not.
    lowest_bounds: [Option<Margin>; 2],
    tick_count: u64,
    /// The tick after the last piece.
    judged_until: i64,
    undecided: Vec<Range<i64>>,
    /// The last piece was undecided.
    ends_open: bool,
    /// The last piece was pending.
    ends_pending: bool,
    is_all_final: bool,
    /// Only the signs of its margins are known.
    pub has_coarse_margins: bool,
}

/// What a ledger needs to know of its trace to close.
pub struct Ending {
    /// The stated time of the first row, and the end of its tick.
    pub first_row: Range<i64>,
    /// How many ticks were asked for.
    pub wanted_ticks: u64,
    pub truncates: bool,
}

impl Bound {
    fn unless_exact(self, is_exact: bool) -> Self {
        if is_exact { Self::Exact } else { self }
    }
}

fn margin(piece: &Piece, value: f64, bound: Bound) -> Margin {
    Margin {
        value,
        time: piece.lowest_shown,
        instant: piece.lowest_at,
        bound: bound.unless_exact(piece.lower == piece.upper),
    }
}

#[inline]
fn keep_lower(lowest: &mut Option<Margin>, margin: Margin) {
    if lowest.is_none_or(|lowest| margin.value < lowest.value) {
        *lowest = Some(margin);
    }
}

impl Ledger {
    pub fn new(scope: Scope, options: &Options, max_listed: usize) -> Self {
        Self {
            scope,
            max_listed,
            is_delayed: options.delayed,
            finds_known_at: !options.skip_known_at,
            outcome: PropertyOutcome::default(),
            current: None,
            worst: None,
            first_known_at: i64::MAX,
            lowest_holding: None,
            lowest_bounds: [None; 2],
            tick_count: 0,
            judged_until: i64::MIN,
            undecided: Vec::new(),
            ends_open: false,
            ends_pending: false,
            is_all_final: true,
            has_coarse_margins: false,
        }
    }

    /// A ledger that only serves to find margins and undecided ticks.
    pub fn silent(scope: Scope, options: &Options) -> Self {
        Self {
            finds_known_at: false,
            ..Self::new(scope, options, 1)
        }
    }

    /// The tick after the last that it has been given.
    pub fn judged_until(&self) -> i64 {
        self.judged_until
    }

    /// Whether the formula is decided at one of `ticks`, which it has been given.
    #[inline]
    pub fn decides_some(&self, ticks: &Range<i64>) -> bool {
        let passed = self.undecided.partition_point(|it| it.end <= ticks.start);
        (self.undecided.get(passed)).is_none_or(|it| ticks.start < it.start || it.end < ticks.end)
    }

    /// Whether the formula is decided anywhere.
    pub fn has_decided(&self) -> bool {
        self.outcome.ceiling.is_some()
    }

    /// Whether any tick that was asked for lies in the log.
    pub fn has_ticks(&self) -> bool {
        self.tick_count > 0
    }

    /// See [`Sink::needs_known_at`](crate::sweep::Sink::needs_known_at).
    #[inline]
    pub fn needs_known_at(&self, piece: &Piece, may_go_on: bool) -> bool {
        // An instant is not known before it comes.
        let may_be_before = |known_at| piece.shown.start < known_at;
        let is_needed = match self.current {
            Some(current) => may_be_before(current.known_at),
            None => {
                may_go_on
                    || self.outcome.violations.len() < self.max_listed
                    || self.would_be_worst(piece.upper)
                    || may_be_before(self.first_known_at)
            }
        };
        self.finds_known_at && is_needed
    }

    /// See [`Sink::lists_more`](crate::sweep::Sink::lists_more).
    pub fn lists_more(&self) -> bool {
        self.finds_known_at && self.outcome.violations.len() < self.max_listed
    }

    #[inline]
    pub fn take(&mut self, piece: &Piece) {
        let lower = margin(piece, piece.lower, Bound::AtLeast);
        let upper = margin(piece, piece.upper, Bound::AtMost);
        self.tick_count += piece.ticks.end.abs_diff(piece.ticks.start);
        self.judged_until = piece.ticks.end;
        self.is_all_final &= piece.is_final;
        if self.scope == Scope::Window {
            keep_lower(&mut self.lowest_bounds[0], lower);
            keep_lower(&mut self.lowest_bounds[1], upper);
        }
        let Some(holds) = piece.holds.filter(|_| piece.is_final || !self.is_delayed) else {
            return self.leave_open(piece);
        };
        (self.ends_open, self.ends_pending) = (false, false);
        self.outcome.decided_rows += piece.rows.map_or(0, |rows| rows.count);
        keep_lower(&mut self.outcome.ceiling, upper);
        if !holds {
            return self.fail(piece, upper);
        }
        self.close_violation();
        // A lower bound is a poor guess at a margin, and serves only if there is no better.
        let key = |margin: Margin| (margin.bound != Bound::Exact, margin.value);
        if self.lowest_holding.is_none_or(|it| key(lower) < key(it)) {
            self.lowest_holding = Some(lower);
        }
    }

    fn leave_open(&mut self, piece: &Piece) {
        self.close_violation();
        Rows::extend(&mut self.outcome.undecided, piece.rows);
        match self.undecided.last_mut() {
            Some(last) if self.ends_open => last.end = piece.ticks.end,
            _ => self.undecided.push(piece.ticks.clone()),
        }
        // The piece starts or lengthens the stretch with this number, from 1.
        let list =
            |stretches: &mut Vec<Range<i64>>, number: usize| match stretches.get_mut(number - 1) {
                Some(stretch) => stretch.end = piece.shown.end,
                None if number <= self.max_listed => stretches.push(piece.shown.clone()),
                None => {}
            };
        let outcome = &mut self.outcome;
        list(&mut outcome.undecided_spans, self.undecided.len());
        if piece.is_pending {
            outcome.pending_count += u64::from(!self.ends_pending);
            list(&mut outcome.pending, outcome.pending_count as usize);
        }
        (self.ends_open, self.ends_pending) = (true, piece.is_pending);
    }

    #[inline]
    fn fail(&mut self, piece: &Piece, worst: Margin) {
        let from = piece.shown.start;
        let violation = self.current.get_or_insert(Violation {
            rows: Rows {
                start: from,
                end: from,
                count: 0,
            },
            from,
            until: from,
            known_at: piece.known_at,
            worst,
        });
        if let Some(rows) = piece.rows {
            if violation.rows.count == 0 {
                violation.rows.start = rows.start;
            }
            violation.rows.end = rows.end;
            violation.rows.count += rows.count;
            self.outcome.violated_rows += rows.count;
        }
        violation.until = piece.shown.end;
        violation.known_at = violation.known_at.min(piece.known_at);
        self.first_known_at = self.first_known_at.min(piece.known_at);
        if worst.value < violation.worst.value {
            violation.worst = worst;
        }
    }

    #[inline]
    fn would_be_worst(&self, margin: f64) -> bool {
        self.worst.is_none_or(|worst| margin < worst.value)
    }

    #[inline]
    fn close_violation(&mut self) {
        let Some(violation) = self.current.take() else {
            return;
        };
        self.outcome.violation_count += 1;
        let is_worst = self.would_be_worst(violation.worst.value);
        let listed = &mut self.outcome.violations;

        if listed.len() < self.max_listed {
            listed.push(violation);
        } else if is_worst {
            listed[self.max_listed - 1] = violation;
        }
        if is_worst {
            self.worst = Some(violation.worst);
        }
    }

    /// The property's outcome, but for its name and warnings.
    pub fn finish(&mut self, ending: &Ending) -> PropertyOutcome {
        self.close_violation();
        let mut outcome = self.outcome.clone();
        outcome.worst = self.worst.or(self.lowest_holding);
        outcome.first_row_only = self.scope != Scope::Everywhere;
        if self.scope == Scope::Window {
            outcome = self.over_window(outcome, ending);
        }
        if self.scope == Scope::FirstRow {
            (outcome.violations.iter_mut()).for_each(|only| only.until = ending.first_row.end);
            outcome.pending.fill(ending.first_row.clone());
        }
        if self.has_coarse_margins {
            let text = "every verdict is exact, but of the margins only the signs are known: the log \
                        is too long to keep for an operator that looks ahead without bound; give \
                        that operator a bound, or pass ⟦end truncate⟧, which keeps the whole log";
            outcome.notes.push(Warning::new("coarse-margin", text));
        }
        outcome.from = Some(ending.first_row.start);
        outcome.status = match outcome.violation_count {
            1.. => Status::Violated,
            0 if outcome.decided_rows == 0 || outcome.pending_count > 0 => Status::Undecided,
            0 => Status::Holds,
        };
        outcome
    }

    /// The outcome of `G p` at the first row, given that of `p` over the window.
    fn over_window(&self, of_p: PropertyOutcome, ending: &Ending) -> PropertyOutcome {
        let is_covered = ending.truncates || self.tick_count == ending.wanted_ticks;
        let holds = match of_p.violation_count {
            _ if self.is_delayed && !(is_covered && self.is_all_final) => None,
            1.. => Some(false),
            0 => (is_covered && self.undecided.is_empty()).then_some(true),
        };
        let [lower, mut upper] = self.lowest_bounds;
        // Of instants with one margin, a false one tells more.
        upper = (of_p.worst.filter(|_| holds == Some(false)))
            .filter(|cause| upper.is_some_and(|upper| cause.value <= upper.value))
            .or(upper);
        let value = |bound: Option<Margin>| bound.map_or(f64::INFINITY, |bound| bound.value);
        let least = if is_covered {
            value(lower)
        } else {
            f64::NEG_INFINITY
        };
        let start = ending.first_row.start;
        let at_start = |lowest: Option<Margin>, bound| Margin {
            value: value(lowest),
            time: start,
            instant: lowest.map_or(start, |lowest| lowest.instant),
            bound: Bound::unless_exact(bound, least == value(upper)),
        };
        let (lowest, bound) = match holds {
            Some(true) => (lower, Bound::AtLeast),
            _ => (upper, Bound::AtMost),
        };
        let worst = at_start(lowest, bound);
        let row = Rows {
            start,
            end: start,
            count: 1,
        };
        let violation = (holds == Some(false)).then_some(Violation {
            rows: row,
            from: start,
            until: ending.first_row.end,
            known_at: self.first_known_at,
            worst,
        });
        PropertyOutcome {
            first_row_only: true,
            decided_rows: holds.is_some().into(),
            violated_rows: violation.is_some().into(),
            violation_count: violation.is_some().into(),
            violations: violation.into_iter().collect(),
            cause_count: violation.map_or(0, |_| of_p.violation_count),
            causes: violation.map_or(Vec::new(), |_| of_p.violations),
            worst: (holds.is_some() || lowest.is_some()).then_some(worst),
            set_at: lowest.map(|lowest| lowest.time),
            holds_so_far: holds.is_none() && of_p.violation_count == 0 && self.has_decided(),
            ceiling: holds.map(|_| at_start(upper, Bound::AtMost)),
            undecided: holds.is_none().then_some(row),
            undecided_spans: Vec::from_iter(holds.is_none().then(|| ending.first_row.clone())),
            pending: of_p.pending,
            pending_count: of_p.pending_count,
            ..PropertyOutcome::default()
        }
    }
}

//! Judges the `example`s of a spec, for the tests in its generated module.

use core::fmt;

use mstlo_runtime::{Span, StepError, Time};

/// How the spans of a formula make up the verdict on its property.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Judged {
    /// They are the property's own.
    AtEveryInstant,
    /// The property is an unbounded `G` of the formula.
    Always,
    /// The property waits on an unbounded operator, and has one span, at the first row.
    AtFirstRow,
}

/// What an example says of its rows.
#[derive(Clone, Copy)]
pub enum Expected {
    /// `holds`
    Holds,
    /// `fails`
    Fails,
    /// `fails … at`
    FailsAt(Time),
}

/// What an eager monitor of `P` properties has found in an example.
pub struct Findings<const P: usize> {
    judged: [Judged; P],
    has_decided: [bool; P],
    first_violation: Option<Time>,
    is_pending: bool,
}

impl<const P: usize> Findings<P> {
    /// Nothing yet.
    pub fn new(judged: [Judged; P]) -> Self {
        Self {
            judged,
            has_decided: [false; P],
            first_violation: None,
            is_pending: false,
        }
    }

    /// Takes a span that the rows decided.
    pub fn decided<Name>(&mut self, property: usize, span: Span<bool, Name>) {
        self.has_decided[property] = true;
        if !span.value {
            let earlier = self.first_violation.unwrap_or(span.start);
            self.first_violation = Some(earlier.min(span.start));
        }
    }

    /// Takes a value that only the end of the trace settled.
    pub fn truncated(&mut self, property: usize, holds: bool) {
        self.is_pending |= !holds && self.judged[property] == Judged::AtFirstRow;
    }

    /// Passes the result of a row. One that comes before some signal's first sample is no mistake.
    ///
    /// # Panics
    ///
    /// If the row was refused.
    #[track_caller]
    pub fn accept(result: Result<(), StepError>) {
        match result {
            Ok(()) | Err(StepError::NoSampleYet { .. }) => {}
            Err(error) => panic!("the monitor refused a row of the example: {error}"),
        }
    }

    /// Ends the test of an example.
    ///
    /// # Panics
    ///
    /// If it does not do what it says.
    #[track_caller]
    pub fn expect(&self, expected: Expected, subject: &str) {
        let is_met = match expected {
            Expected::Holds => self.holds(),
            Expected::Fails => self.first_violation.is_some() || self.is_pending,
            Expected::FailsAt(time) => self.first_violation == Some(time),
        };
        assert!(
            is_met,
            "the example expects that `{subject}` {expected}, but {self}"
        );
    }

    fn holds(&self) -> bool {
        let is_tested = |p: usize| self.has_decided[p] || self.judged[p] == Judged::Always;
        self.first_violation.is_none() && !self.is_pending && (0..P).all(is_tested)
    }
}

impl fmt::Display for Expected {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Holds => f.write_str("holds"),
            Self::Fails => f.write_str("fails"),
            Self::FailsAt(time) => write!(f, "fails at {time}"),
        }
    }
}

impl<const P: usize> fmt::Display for Findings<P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.first_violation {
            Some(time) => write!(f, "it fails at {time}"),
            None if self.is_pending => f.write_str("it is still pending at the end"),
            None if self.holds() => f.write_str("it holds"),
            None => f.write_str("no instant of it is decided"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn one_span(value: bool) -> Findings<1> {
        let mut findings = Findings::new([Judged::AtEveryInstant]);
        let [start, end] = [2, 3].map(|seconds| Time::from_nanos(seconds * 1_000_000_000));
        findings.decided(
            0,
            Span {
                property: (),
                start,
                end,
                value,
            },
        );
        findings
    }

    #[test]
    #[should_panic = "expects that `p` fails at 0s, but it fails at 2s"]
    fn a_violation_must_start_at_the_time_given() {
        one_span(false).expect(Expected::FailsAt(Time::ZERO), "p");
    }

    #[test]
    #[should_panic = "expects that `p` fails, but it holds"]
    fn a_cut_window_is_no_failure() {
        let mut findings = one_span(true);
        findings.truncated(0, false);
        findings.expect(Expected::Fails, "p");
    }

    #[test]
    #[should_panic = "expects that `p` holds, but no instant of it is decided"]
    fn nothing_decided_is_no_pass() {
        Findings::new([Judged::AtEveryInstant]).expect(Expected::Holds, "p");
    }
}

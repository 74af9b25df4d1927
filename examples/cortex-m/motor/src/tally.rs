//! One property's verdicts, summed up in a line.

use core::fmt;

use mstlo::{RobustnessInterval, Time, Verdict};

/// The value of a verdict, in any semantics.
pub trait Judged: Copy {
    /// Whether it is false, or certain to be negative.
    fn is_violation(self) -> bool;

    /// All of its bits.
    fn bits(self) -> [u64; 2];
}

impl Judged for bool {
    fn is_violation(self) -> bool {
        !self
    }

    fn bits(self) -> [u64; 2] {
        [self.into(), 0]
    }
}

impl Judged for f32 {
    fn is_violation(self) -> bool {
        self < 0.0
    }

    fn bits(self) -> [u64; 2] {
        [self.to_bits().into(), 0]
    }
}

impl Judged for f64 {
    fn is_violation(self) -> bool {
        self < 0.0
    }

    fn bits(self) -> [u64; 2] {
        [self.to_bits(), 0]
    }
}

impl<N: Judged> Judged for RobustnessInterval<N> {
    fn is_violation(self) -> bool {
        self.upper.is_violation()
    }

    fn bits(self) -> [u64; 2] {
        [self.lower.bits()[0], self.upper.bits()[0]]
    }
}

#[derive(PartialEq)]
pub(crate) struct Tally {
    name: &'static str,
    verdicts: u32,
    violations: u32,
    /// The time of the first violation to be reported, and the tick that reported it.
    first: Option<(Time, u32)>,
    /// A hash of every verdict's time and value and of the tick that reported it, in order.
    digest: u64,
}

impl Tally {
    pub(crate) fn new(name: &'static str) -> Self {
        Self {
            name,
            verdicts: 0,
            violations: 0,
            first: None,
            digest: 0,
        }
    }

    pub(crate) fn add<P>(&mut self, tick: u32, verdict: Verdict<impl Judged, P>) {
        self.verdicts += 1;
        if verdict.value.is_violation() {
            self.violations += 1;
            self.first.get_or_insert((verdict.time, tick));
        }
        self.add_open(tick, verdict);
    }

    /// An open interval is reported again once it is final, so it goes into the digest only.
    pub(crate) fn add_open<P>(&mut self, tick: u32, verdict: Verdict<impl Judged, P>) {
        let [lower, upper] = verdict.value.bits();
        for word in [tick.into(), verdict.time.as_nanos() as u64, lower, upper] {
            // Each step is one-to-one, so a single wrong word always shows.
            let mixed = (self.digest ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15);
            self.digest = mixed ^ (mixed >> 32);
        }
    }
}

impl fmt::Display for Tally {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{:12} digest {:016x}, {:6} verdicts, {:4} violated",
            self.name, self.digest, self.verdicts, self.violations
        )?;
        match self.first {
            Some((time, tick)) => write!(f, ", first at {time}, known at tick {tick}"),
            None => Ok(()),
        }
    }
}

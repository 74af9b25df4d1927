//! The value of a formula at every tick of a range, stored as its changes.

use alloc::vec::Vec;

/// The least and greatest value that a formula can have. Booleans are the two infinities.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Range {
    pub lower: f64,
    pub upper: f64,
}

impl Range {
    pub const TRUE: Self = Self::exactly(f64::INFINITY);
    pub const FALSE: Self = Self::exactly(f64::NEG_INFINITY);
    pub const UNKNOWN: Self = Self {
        lower: f64::NEG_INFINITY,
        upper: f64::INFINITY,
    };

    pub const fn exactly(value: f64) -> Self {
        Self {
            lower: value,
            upper: value,
        }
    }

    pub fn not(self) -> Self {
        Self {
            lower: -self.upper,
            upper: -self.lower,
        }
    }

    pub fn min(self, other: Self) -> Self {
        Self {
            lower: self.lower.min(other.lower),
            upper: self.upper.min(other.upper),
        }
    }

    pub fn max(self, other: Self) -> Self {
        Self {
            lower: self.lower.max(other.lower),
            upper: self.upper.max(other.upper),
        }
    }
}

/// Ticks, both ends included, over which a value holds.
pub(super) struct Stretch {
    pub first: i64,
    pub last: i64,
    pub value: Range,
}

/// Each value holds from its tick until the next one's, and the newest through `last`.
#[derive(Clone, Debug, Default)]
pub(super) struct Steps {
    changes: Vec<(i64, Range)>,
    last: i64,
}

impl Steps {
    /// Says that `value` holds from `tick` on. Ticks must rise.
    pub fn push(&mut self, tick: i64, value: Range) {
        if self.changes.last().is_none_or(|&(_, old)| old != value) {
            self.changes.push((tick, value));
        }
        self.last = tick;
    }

    pub fn hold_through(&mut self, tick: i64) {
        self.last = tick;
    }

    /// The ticks at which a stretch starts, and the one after the last stretch.
    pub fn edges(&self) -> impl Iterator<Item = i64> {
        let starts = self.changes.iter().map(|&(tick, _)| tick);
        starts.chain([self.last + 1])
    }

    pub fn at(&self, tick: i64) -> Range {
        self.changes[self.started_by(tick) - 1].1
    }

    /// The stretches within `from..=to`, cut to that window and to the ticks that exist.
    pub fn within(&self, from: i64, to: i64) -> impl DoubleEndedIterator<Item = Stretch> {
        let to = to.min(self.last);
        let indices = if from <= to {
            self.started_by(from).saturating_sub(1)..self.started_by(to)
        } else {
            0..0
        };
        indices.map(move |index| {
            let (start, value) = self.changes[index];
            let next = self.changes.get(index + 1);
            Stretch {
                first: start.max(from),
                last: next.map_or(to, |&(tick, _)| to.min(tick - 1)),
                value,
            }
        })
    }

    pub fn min(&self, from: i64, to: i64) -> Range {
        let values = self.within(from, to).map(|stretch| stretch.value);
        values.fold(Range::TRUE, Range::min)
    }

    pub fn max(&self, from: i64, to: i64) -> Range {
        let values = self.within(from, to).map(|stretch| stretch.value);
        values.fold(Range::FALSE, Range::max)
    }

    fn started_by(&self, tick: i64) -> usize {
        self.changes.partition_point(|&(start, _)| start <= tick)
    }
}

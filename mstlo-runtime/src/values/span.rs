//! What a monitor of spans reports.

use crate::Time;

/// One value of one property, from `start` up to but not including `end`.
///
/// In clocked time it is a run of rows: `start` is the first one's time, and `end` is one period
/// after the last one's.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Span<V, P = usize> {
    /// Which property: a generated `Property`, or its position in the spec.
    pub property: P,
    /// The first instant.
    pub start: Time,
    /// The instant after the last.
    pub end: Time,
    /// A robustness or a Boolean, by semantics.
    pub value: V,
}

impl<V: PartialEq, P: PartialEq> Span<V, P> {
    /// Takes in `next` if it follows directly, with the same property and value, and says whether
    /// it did. `period` is the spec's, if it has one: clocked rows may be a little off it.
    #[inline]
    pub fn absorb(&mut self, next: &Self, period: Option<Time>) -> bool {
        let slack = period.map_or(0, |period| super::clock::slack(period.as_nanos()));
        let follows = next.start.as_nanos().abs_diff(self.end.as_nanos()) <= slack.unsigned_abs();
        let joins = follows && self.property == next.property && self.value == next.value;
        if joins {
            self.end = next.end;
        }
        joins
    }
}

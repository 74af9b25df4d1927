//! What a monitor of alarms reports.

use core::fmt;

use crate::Time;

/// News of a property that fails. Each alarm is told twice: raised, and then cleared or unresolved.
///
/// It prints as `fails from 60s`, `failed from 60s until 90s` or `still fails, from 60s until 90s`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Alarm<P = usize> {
    /// Which property: a generated `Property`, or its position in the spec.
    pub property: P,
    /// What has happened.
    pub kind: AlarmKind,
    /// The earliest instant that is known to fail.
    pub start: Time,
    /// The instant after the latest that is known to fail; in clocked time, a period after it.
    pub end: Time,
}

/// What has happened to an [`Alarm`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum AlarmKind {
    /// The property has started to fail.
    Raised,
    /// It has recovered: it holds at `end`, and no earlier instant is undecided.
    Cleared,
    /// The trace was finished, or reset, before it recovered.
    Unresolved,
}

impl<P> fmt::Display for Alarm<P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { start, end, .. } = self;
        match self.kind {
            AlarmKind::Raised => write!(f, "fails from {start}"),
            AlarmKind::Cleared => write!(f, "failed from {start} until {end}"),
            AlarmKind::Unresolved => write!(f, "still fails, from {start} until {end}"),
        }
    }
}

//! One sample of one signal.

use alloc::string::ToString;

use super::UpdateError;
use crate::Time;

/// One sample of one signal. `step!` is the short way to write one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Step<'a> {
    /// The signal's name.
    pub signal: &'a str,
    /// Its value.
    pub value: f64,
    time: Option<Time>,
}

impl<'a> Step<'a> {
    /// A sample at a [`Time`] or a `Duration`. Monitors refuse a duration over 292 years.
    #[inline]
    pub fn new(signal: &'a str, value: f64, time: impl TryInto<Time>) -> Self {
        Self {
            signal,
            value,
            time: time.try_into().ok(),
        }
    }

    /// When it was sampled; `None` for a duration that is too long for a [`Time`].
    #[inline]
    pub fn time(&self) -> Option<Time> {
        self.time
    }

    #[inline]
    pub(crate) fn checked_time(&self) -> Result<Time, UpdateError> {
        self.time.ok_or_else(|| UpdateError::TimeOutOfRange {
            signal: Some(self.signal.to_string()),
        })
    }
}

/// A signal of one monitor, which [`update_signal`](super::StlMonitor::update_signal) takes
/// without looking up a name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct SignalHandle {
    pub(super) monitor: usize,
    pub(super) column: usize,
}

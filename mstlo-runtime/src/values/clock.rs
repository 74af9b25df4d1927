//! The rules that the times of rows must follow, for every engine.

use crate::{StepError, Time};

/// The longest trace, in ticks, beside which windows that add up to `reach` cannot overflow.
pub const fn max_span(reach: i64) -> i64 {
    i64::MAX - 2 * reach - 4
}

/// How far the gap between two clocked rows may be from `period`.
#[inline]
pub(crate) const fn slack(period: i64) -> i64 {
    period >> 2
}

/// The gaps that two clocked rows may have.
#[cfg(feature = "interpreter")]
pub(crate) fn gaps(period: i64) -> core::ops::RangeInclusive<i64> {
    period - slack(period)..=period.saturating_add(slack(period))
}

/// Checks the time of a clocked row against that of the row before.
#[inline]
pub fn check_period<Name>(time: Time, previous: Time, period: i64) -> Result<(), StepError<Name>> {
    let slack = slack(period);
    match time.as_nanos().checked_sub(previous.as_nanos()) {
        // A gap that is too short wraps around to a large number.
        Some(gap) if gap.wrapping_sub(period - slack) as u64 <= 2 * slack as u64 => Ok(()),
        _ => Err(off_period(time, previous, period)),
    }
}

#[cold]
fn off_period<Name>(time: Time, previous: Time, period: i64) -> StepError<Name> {
    if time <= previous {
        return StepError::TimeNotRising {
            time,
            frontier: previous,
        };
    }
    StepError::OffPeriod {
        time,
        previous,
        period: Time::from_nanos(period),
    }
}

//! The rules that the times of rows must follow, for every engine.

use crate::{StepError, Time};

/// The longest trace, in ticks, beside which windows that add up to `reach` cannot overflow.
pub const fn max_span(reach: i64) -> i64 {
    i64::MAX - 2 * reach - 4
}

/// Checks the time of a clocked row against that of the row before.
#[inline]
pub fn check_period<Name>(time: Time, previous: Time, period: i64) -> Result<(), StepError<Name>> {
    if time <= previous {
        return Err(StepError::TimeNotRising {
            time,
            frontier: previous,
        });
    }
    let gap = time.as_nanos().abs_diff(previous.as_nanos());
    if gap.abs_diff(period as u64) > period as u64 / 4 {
        return Err(StepError::OffPeriod {
            time,
            previous,
            period: Time::from_nanos(period),
        });
    }
    Ok(())
}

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

/// Checks the time of a clocked row against that of the row before.
#[inline]
pub fn check_period<Name>(time: Time, previous: Time, period: i64) -> Result<(), StepError<Name>> {
    let (gap, slack) = (
        time.as_nanos().wrapping_sub(previous.as_nanos()),
        slack(period),
    );
    if time <= previous {
        return Err(StepError::TimeNotRising {
            time,
            frontier: previous,
        });
    }
    // A gap that is too short wraps around to a large number.
    if gap.wrapping_sub(period - slack) as u64 > 2 * slack as u64 {
        let period = Time::from_nanos(period);
        return Err(StepError::OffPeriod {
            time,
            previous,
            period,
        });
    }
    Ok(())
}

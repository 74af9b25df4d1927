//! Why a monitor refuses input.

use core::fmt;

use crate::Time;

/// Input that a monitor refused. Except after [`NoSampleYet`](Self::NoSampleYet), the monitor is
/// as it was before the call.
///
/// `Name` is the type of the names in it: `&'static str` from generated monitors.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum StepError<Name = &'static str> {
    /// A signal's value is NaN.
    NanSignal {
        /// The signal.
        signal: Name,
        /// The time of the row.
        time: Time,
    },
    /// A predicate's margin is NaN, as with `0 / 0` or `inf - inf`, and nothing guards it.
    NanMargin {
        /// The predicate, as text.
        predicate: Name,
        /// The time of the row.
        time: Time,
    },
    /// The time is not after the frontier.
    TimeNotRising {
        /// The refused time.
        time: Time,
        /// The newest time that was accepted.
        frontier: Time,
    },
    /// The row is closer to the one before than `min_gap` allows.
    TooClose {
        /// The refused time.
        time: Time,
        /// The time of the row before.
        previous: Time,
        /// The spec's `min_gap`.
        min_gap: Time,
    },
    /// The gap to the row before is not within 25% of the period.
    OffPeriod {
        /// The refused time.
        time: Time,
        /// The time of the row before.
        previous: Time,
        /// The spec's period.
        period: Time,
    },
    /// The time since the first row, with the spec's windows, does not fit in 64 bits.
    TimeOverflow {
        /// The refused time.
        time: Time,
    },
    /// The windows hold as much as the state limit allows.
    StateTooLarge {
        /// The refused time.
        time: Time,
        /// The limit, in bytes.
        limit: usize,
    },
    /// `advance` on a clocked monitor, whose time moves only by rows.
    AdvanceWhenClocked {
        /// The refused time.
        time: Time,
    },
    /// The monitor has finished, and accepts only `reset`.
    Finished,
    /// What a function of the past is to remember is NaN.
    UndefinedOperand {
        /// The function, as text.
        function: Name,
        /// The time of the row.
        time: Time,
    },
    /// The value of a signal with states, or of a `bool`, is the code of none of them.
    NotAState {
        /// The signal.
        signal: Name,
        /// The time of the row.
        time: Time,
    },
    /// The value of an integer signal is not whole, or is outside the range of its type.
    NotAnInteger {
        /// The signal.
        signal: Name,
        /// The time of the row.
        time: Time,
    },
    /// A partial row cannot be judged, since a signal has had no sample. The row's samples are
    /// kept and its tick is counted: the trace starts at the first row that leaves none lacking.
    NoSampleYet {
        /// The signal.
        signal: Name,
        /// The time of the row.
        time: Time,
    },
    /// More rows were given at once than the block holds.
    BlockFull {
        /// The time of the first row that does not fit.
        time: Time,
    },
}

impl<Name> StepError<Name> {
    /// The same error, with another type for the name in it.
    #[doc(hidden)]
    #[cold]
    pub fn map_name<New>(self, convert: impl FnOnce(Name) -> New) -> StepError<New> {
        use StepError::*;
        match self {
            NanSignal { signal, time } => NanSignal {
                signal: convert(signal),
                time,
            },
            NanMargin { predicate, time } => NanMargin {
                predicate: convert(predicate),
                time,
            },
            TimeNotRising { time, frontier } => TimeNotRising { time, frontier },
            TooClose {
                time,
                previous,
                min_gap,
            } => TooClose {
                time,
                previous,
                min_gap,
            },
            OffPeriod {
                time,
                previous,
                period,
            } => OffPeriod {
                time,
                previous,
                period,
            },
            TimeOverflow { time } => TimeOverflow { time },
            StateTooLarge { time, limit } => StateTooLarge { time, limit },
            AdvanceWhenClocked { time } => AdvanceWhenClocked { time },
            Finished => Finished,
            BlockFull { time } => BlockFull { time },
            UndefinedOperand { function, time } => UndefinedOperand {
                function: convert(function),
                time,
            },
            NoSampleYet { signal, time } => NoSampleYet {
                signal: convert(signal),
                time,
            },
            NotAnInteger { signal, time } => NotAnInteger {
                signal: convert(signal),
                time,
            },
            NotAState { signal, time } => NotAState {
                signal: convert(signal),
                time,
            },
        }
    }
}

impl<Name: fmt::Display> fmt::Display for StepError<Name> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NanSignal { signal, time } => write!(f, "signal `{signal}` is NaN at t={time}"),
            Self::NanMargin { predicate, time } => {
                write!(
                    f,
                    "the margin of `{predicate}` is NaN at t={time}; guard it with a comparison \
                     that is false there, as in `v != 0 -> x / v > 2`"
                )
            }
            Self::TimeNotRising { time, frontier } => {
                write!(f, "time must rise, but t={time} is not after t={frontier}")
            }
            Self::TooClose {
                time,
                previous,
                min_gap,
            } => write!(
                f,
                "the row at t={time} is closer to the one at t={previous} than min_gap, {min_gap}"
            ),
            Self::OffPeriod {
                time,
                previous,
                period,
            } => write!(
                f,
                "the gap from t={previous} to t={time} is not within 25% of the period, {period}"
            ),
            Self::TimeOverflow { time } => write!(
                f,
                "t={time} is too long after the first row: with the spec's windows, \
                 it overflows 64-bit nanoseconds"
            ),
            Self::StateTooLarge { time, limit } => write!(
                f,
                "at t={time} the windows would outgrow the state limit of {limit} bytes; \
                 send fewer rows, shorten the windows or raise the limit"
            ),
            Self::AdvanceWhenClocked { time } => write!(
                f,
                "cannot advance to t={time}: with a period, time moves only by rows"
            ),
            Self::Finished => f.write_str("the monitor has finished; reset it to start again"),
            Self::BlockFull { time } => write!(
                f,
                "the block has no room for the row at t={time}; give fewer rows at once"
            ),
            Self::UndefinedOperand { function, time } => write!(
                f,
                "the operand of `{function}` is NaN at t={time}; guard it inside the function, \
                 as in `if(v != 0, x / v, 0)`"
            ),
            Self::NoSampleYet { signal, time } => write!(
                f,
                "the row at t={time} is not judged, since signal `{signal}` has had no sample yet"
            ),
            Self::NotAnInteger { signal, time } => write!(
                f,
                "signal `{signal}` is not a whole number in the range of its type at t={time}"
            ),
            Self::NotAState { signal, time } => {
                write!(
                    f,
                    "signal `{signal}` has the code of none of its states at t={time}"
                )
            }
        }
    }
}

impl<Name: fmt::Debug + fmt::Display> core::error::Error for StepError<Name> {}

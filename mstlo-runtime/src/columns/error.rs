//! Why a trace was not evaluated.

use alloc::string::String;
use core::fmt;

use crate::{StepError, Time};

/// Why a trace was not evaluated. Rows count from 0.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Error {
    /// A signal that the spec reads has no column.
    MissingColumn {
        /// The signal.
        signal: String,
        /// The column with the most similar name, if one is close.
        nearest: Option<String>,
    },
    /// A column's length is not that of the times, or of the first column.
    WrongLength {
        /// The column.
        column: String,
        /// Its length.
        length: usize,
        /// The length of the trace.
        rows: usize,
    },
    /// The spec has no period, and the input no times.
    MissingTimes,
    /// A `$variable` has no default, and the input does not set it.
    UnsetParam {
        /// Its name, without the `$`.
        name: String,
    },
    /// The input sets a `$variable` that the spec does not have.
    UnknownParam {
        /// The name that was given.
        name: String,
        /// The spec's variable with the most similar name, if one is close.
        nearest: Option<String>,
    },
    /// The input sets a `$variable` to NaN.
    NanParam {
        /// Its name, without the `$`.
        name: String,
    },
    /// A time in seconds is NaN, or does not fit in 64-bit nanoseconds.
    InvalidSeconds {
        /// The row.
        row: usize,
        /// Its time.
        seconds: f64,
    },
    /// A row that a streaming monitor would refuse too: a NaN, or a time out of order.
    Refused {
        /// The row.
        row: usize,
        /// What is wrong with it.
        reason: StepError<String>,
    },
    /// A subformula changes its value far more often than the trace has rows.
    TooManyChanges {
        /// The time from which it does.
        time: Time,
        /// The most changes that are held at once.
        limit: usize,
    },
    /// The input's `cancel_when` said so.
    Cancelled,
    /// There is no memory for the results, or for the arrays that lead to them.
    OutOfMemory,
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::MissingColumn { signal, nearest } => {
                write!(f, "there is no column for the signal `{signal}`")?;
                nearest
                    .iter()
                    .try_for_each(|name| write!(f, "; did you mean `{name}`?"))
            }
            Self::WrongLength {
                column,
                length,
                rows,
            } => write!(
                f,
                "the column `{column}` has {length} rows, but the trace has {rows}"
            ),
            Self::MissingTimes => f.write_str("give the rows' times, or a period"),
            Self::UnsetParam { name } => write!(f, "the variable `${name}` has no value"),
            Self::UnknownParam { name, nearest } => {
                write!(f, "the spec has no variable `${name}`")?;
                nearest
                    .iter()
                    .try_for_each(|name| write!(f, "; did you mean `${name}`?"))
            }
            Self::NanParam { name } => write!(f, "the variable `${name}` is NaN"),
            Self::InvalidSeconds { row, seconds } => write!(
                f,
                "row {row}: the time {seconds:?} is not a number of seconds \
                 that fits in 64-bit nanoseconds"
            ),
            Self::Refused { row, reason } => write!(f, "row {row}: {reason}"),
            Self::TooManyChanges { time, limit } => write!(
                f,
                "from t={time} a subformula changes its value more than {limit} times; \
                 give a period, or combine fewer windows with different bounds"
            ),
            Self::Cancelled => f.write_str("the evaluation was cancelled"),
            Self::OutOfMemory => f.write_str("there is not enough memory to evaluate the trace"),
        }
    }
}

impl core::error::Error for Error {}

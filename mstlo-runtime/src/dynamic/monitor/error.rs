//! Why a monitor cannot be built, or refuses input.

use alloc::{boxed::Box, string::String, vec::Vec};
use core::fmt;

use mstlo_spec::Diagnostics;

use super::names::Names;
use crate::{StepError, Time};

/// Input that an [`StlMonitor`](super::StlMonitor) or a synchroniser refused.
///
/// Except after [`RowDropped`](Self::RowDropped), the monitor is as it was before the call.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum UpdateError {
    /// What every kind of monitor refuses, such as NaN.
    Step(StepError<String>),
    /// The row that a sample completes was refused, for a cause that does not name the signal.
    Sample {
        /// The sample's signal.
        signal: String,
        /// What is wrong with the row.
        cause: StepError<String>,
    },
    /// The spec has no signal of this name.
    UnknownSignal {
        /// The name.
        signal: String,
        /// The time of the sample, if there is one.
        time: Option<Time>,
        /// The nearest known name.
        suggestion: Option<String>,
    },
    /// A signal has no state of this name or code.
    UnknownState {
        /// The signal.
        signal: String,
        /// The name or the code.
        state: String,
        /// The nearest known name.
        suggestion: Option<String>,
    },
    /// The spec has no variable of this name.
    UnknownVariable {
        /// The name.
        variable: String,
        /// The nearest known name.
        suggestion: Option<String>,
    },
    /// A variable is NaN, or was removed.
    UnusableVariable {
        /// Its name.
        variable: String,
        /// The time of the row that reads it, if there is one.
        time: Option<Time>,
    },
    /// A sample is not after the newest one of its signal, or after an `advance`.
    SignalTimeNotRising {
        /// The signal.
        signal: String,
        /// The refused time.
        time: Time,
        /// The time through which the signal is known.
        newest: Time,
    },
    /// A duration is too long for a [`Time`].
    TimeOutOfRange {
        /// The signal, if the duration is a sample's.
        signal: Option<String>,
    },
    /// As many samples wait for a silent signal as the queue limit allows.
    QueueFull {
        /// The signal of the refused sample.
        signal: String,
        /// The refused time.
        time: Time,
        /// The silent signals.
        waiting_for: Vec<String>,
        /// The limit, in samples.
        limit: usize,
    },
    /// A row does not have one value for each signal.
    RowLength {
        /// The row's time.
        time: Time,
        /// How many values it has.
        found: usize,
        /// The signals that it needs.
        signals: Vec<String>,
    },
    /// The handle comes from another monitor.
    ForeignHandle,
    /// A signal's initial value is NaN.
    NanInitialValue {
        /// The signal.
        signal: String,
    },
    /// An integer signal's initial value is not of its type.
    InitialValueOutOfType {
        /// The signal.
        signal: String,
        /// The value.
        value: String,
        /// The type, such as `u8`.
        integer: &'static str,
    },
    /// The input was accepted, but it completed a bad row of samples that were accepted before.
    /// That row is left out, and the row before it holds on.
    RowDropped(Box<UpdateError>),
    /// A column is not as long as the times, or as the first column.
    ColumnLength {
        /// Its signal.
        signal: String,
        /// How many values it has.
        found: usize,
        /// How many it needs.
        rows: usize,
    },
    /// Columns came without times, where there is no period or no signal.
    NoTimes,
}

impl UpdateError {
    #[cold]
    pub(crate) fn unknown_signal(signal: &str, time: Option<Time>, known: &Names) -> Self {
        Self::UnknownSignal {
            signal: signal.into(),
            time,
            suggestion: known.nearest(signal),
        }
    }
}

impl From<StepError<String>> for UpdateError {
    fn from(error: StepError<String>) -> Self {
        Self::Step(error)
    }
}

/// ` at t=…`, if there is a time.
struct At(Option<Time>);

impl fmt::Display for At {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.map_or(Ok(()), |time| write!(f, " at t={time}"))
    }
}

struct DidYouMean<'a>(&'a Option<String>);

impl fmt::Display for DidYouMean<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            Some(name) => write!(f, "; did you mean `{name}`?"),
            None => Ok(()),
        }
    }
}

impl fmt::Display for UpdateError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Step(error) => error.fmt(f),
            Self::Sample { signal, cause } => write!(f, "signal `{signal}`: {cause}"),
            Self::UnknownSignal {
                signal,
                time,
                suggestion,
            } => {
                let (at, hint) = (At(*time), DidYouMean(suggestion));
                write!(f, "unknown signal `{signal}`{at}{hint}")
            }
            Self::UnknownState {
                signal,
                state,
                suggestion,
            } => {
                let hint = DidYouMean(suggestion);
                write!(f, "signal `{signal}` has no state `{state}`{hint}")
            }
            Self::UnknownVariable {
                variable,
                suggestion,
            } => write!(f, "unknown variable `{variable}`{}", DidYouMean(suggestion)),
            Self::UnusableVariable { variable, time } => {
                write!(f, "variable `${variable}` is NaN or not set{}", At(*time))
            }
            Self::SignalTimeNotRising {
                signal,
                time,
                newest,
            } => write!(
                f,
                "the times of signal `{signal}` must rise, but t={time} is not after t={newest}"
            ),
            Self::TimeOutOfRange { signal } => {
                f.write_str("the time")?;
                if let Some(signal) = signal {
                    write!(f, " of signal `{signal}`")?;
                }
                f.write_str(" overflows 64-bit nanoseconds (292 years)")
            }
            Self::QueueFull {
                signal,
                time,
                waiting_for,
                limit,
            } => write!(
                f,
                "no room for signal `{signal}` at t={time}: the limit of {limit} samples already \
                 waits for `{}`; send that, call `advance` or raise the queue limit",
                waiting_for.join("`, `")
            ),
            Self::RowLength {
                time,
                found,
                signals,
            } => write!(
                f,
                "the row at t={time} has length {found}, but needs length {}: [{}]",
                signals.len(),
                signals.join(", ")
            ),
            Self::ForeignHandle => f.write_str("the signal handle belongs to another monitor"),
            Self::NanInitialValue { signal } => {
                write!(f, "the initial value of signal `{signal}` is NaN")
            }
            Self::InitialValueOutOfType {
                signal,
                value,
                integer,
            } => write!(
                f,
                "signal `{signal}` is of type {integer}, and {value} is not"
            ),
            Self::RowDropped(cause) => write!(f, "a queued row was left out: {cause}"),
            Self::ColumnLength {
                signal,
                found,
                rows,
            } => write!(
                f,
                "the column of signal `{signal}` has length {found}, but needs length {rows}"
            ),
            Self::NoTimes => {
                f.write_str("the columns need times, unless the spec has a period and a signal")
            }
        }
    }
}

impl core::error::Error for UpdateError {}

/// Why a monitor could not be built.
#[derive(Clone)]
#[non_exhaustive]
pub enum BuildError {
    /// Neither a formula nor a spec was given.
    NoFormula,
    /// The spec has mistakes, or needs more state than the limit allows.
    Spec(Diagnostics),
    /// The period is zero or negative, or too long for a [`Time`].
    BadPeriod,
    /// A `$variable` is NaN, or has no value from `Variables` or from a `param` statement.
    UnsetVariable {
        /// Its name.
        variable: String,
        /// The nearest name that is set.
        suggestion: Option<String>,
    },
    /// An initial value is NaN or no state of its signal, or is for an unknown signal.
    InitialValue(UpdateError),
}

impl From<Diagnostics> for BuildError {
    fn from(diagnostics: Diagnostics) -> Self {
        Self::Spec(diagnostics)
    }
}

impl fmt::Display for BuildError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NoFormula => f.write_str("the monitor needs a formula or a spec"),
            Self::Spec(diagnostics) => fmt::Display::fmt(diagnostics, f),
            Self::BadPeriod => f.write_str("the period must be between 1 ns and 292 years"),
            Self::UnsetVariable {
                variable,
                suggestion,
            } => {
                write!(f, "variable `${variable}` is NaN or not set; ")?;
                match suggestion {
                    Some(name) => write!(f, "is `{name}`, which is set, a misspelling of it?"),
                    None => f.write_str("give it a value before building the monitor"),
                }
            }
            Self::InitialValue(error) => write!(f, "bad initial value: {error}"),
        }
    }
}

/// The same as `Display`, because `unwrap` and `?` in `main` print this one.
impl fmt::Debug for BuildError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl core::error::Error for BuildError {}

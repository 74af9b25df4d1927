//! The functions of the past, and what each takes.

use std::ops::RangeInclusive;

/// A function of the past, or an event that is one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Past {
    Previous,
    Ago,
    Rate,
    Min,
    Max,
    Mean,
    Integral,
    Duration,
    Count,
    TimeSince,
    Elapsed,
    Held,
    Age,
    Changed,
    Sampled,
}

/// How far a function of the past looks back.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Lookback {
    /// It takes no window.
    None,
    Nanos(i64),
    /// `inf`
    Ever,
    /// Its last operand is a `since p`.
    Since,
}

impl Past {
    #[rustfmt::skip]
    pub const ALL: [Self; 15] = {
        use Past::*;
        [
            Previous, Ago, Min, Max, Mean, Duration, Count, Rate, Integral, TimeSince, Elapsed,
            Held, Age, Changed, Sampled,
        ]
    };

    pub fn name(self) -> &'static str {
        match self {
            Self::Previous => "previous",
            Self::Ago => "ago",
            Self::Rate => "rate",
            Self::Min => "moving_min",
            Self::Max => "moving_max",
            Self::Mean => "moving_mean",
            Self::Integral => "integral",
            Self::Duration => "duration",
            Self::Count => "count",
            Self::TimeSince => "time_since",
            Self::Elapsed => "elapsed",
            Self::Held => "held",
            Self::Age => "age",
            Self::Changed => "changed",
            Self::Sampled => "sampled",
        }
    }

    /// How many arguments it takes, with any window.
    pub fn arguments(self) -> RangeInclusive<usize> {
        match self {
            Self::Elapsed => 0..=0,
            Self::TimeSince | Self::Age | Self::Changed | Self::Sampled => 1..=1,
            Self::Previous => 1..=2,
            Self::Held => 2..=3,
            _ => 2..=2,
        }
    }

    /// Whether its window may be `inf` or `since p`, as well as a time.
    pub fn takes_any_window(self) -> bool {
        use Past::*;
        matches!(self, Min | Max | Mean | Integral | Duration | Count)
    }

    pub fn takes_time(self) -> bool {
        self.takes_any_window() || matches!(self, Self::Ago | Self::Rate)
    }

    /// The index of the operand that is a condition.
    pub fn condition(self) -> Option<usize> {
        match self {
            Self::Duration | Self::Count | Self::TimeSince => Some(0),
            Self::Held => Some(1),
            _ => None,
        }
    }

    /// Whether its value is one that its first operand had, and so may be a state.
    pub fn keeps_values(self) -> bool {
        matches!(self, Self::Previous | Self::Ago | Self::Held)
    }

    /// Whether it moves between rows, and not by steps.
    pub fn is_ramp(self) -> bool {
        use Past::*;
        matches!(self, Mean | Integral | Duration | TimeSince | Elapsed | Age)
    }
}

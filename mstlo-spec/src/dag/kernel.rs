//! Which of the runtime's kernels computes a function of the past.

use super::{PastOp, Term, Timing};

/// A kernel of the runtime's module `past`, under its name there. A greatest is a least between
/// negations, and `Age` and `TimeSince` are a `Stopwatch`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum PastKernel {
    Previous,
    TimedPrevious,
    HasPrevious,
    Changed,
    Sampled,
    Age,
    TimeSince,
    Ago,
    Min,
    Max,
    Mean,
    Integral,
    Duration,
    Count,
    Events,
    TimedAgo,
    TimedMin,
    TimedMax,
    TimedMean,
    TimedIntegral,
    TimedDuration,
    TimedCount,
    TimedEvents,
    Held,
    MinSince,
    MaxSince,
    CountSince,
    EventsSince,
    MeanSince,
    IntegralSince,
    DurationSince,
    TimedMeanSince,
    TimedIntegralSince,
    TimedDurationSince,
}

impl PastKernel {
    /// The kernel of a function of the past.
    ///
    /// # Panics
    /// If `term` is none, or has a kind of window that its function does not take.
    pub fn of(term: Term, timing: Timing) -> Self {
        let [clocked, timed] = match term {
            Term::Past(op, ..) => Self::over_ticks(op),
            Term::Since(op, ..) => Self::since(op),
            Term::Sampled(_) => [Self::Sampled; 2],
            Term::Age(_) => [Self::Age; 2],
            Term::Const(_)
            | Term::Signal(_)
            | Term::Half(..)
            | Term::Param(_)
            | Term::Unary(..)
            | Term::Binary(..)
            | Term::If(..) => unreachable!("no function of the past"),
        };
        match timing {
            Timing::Clocked { .. } => clocked,
            Timing::Timed { .. } => timed,
        }
    }

    fn over_ticks(op: PastOp) -> [Self; 2] {
        match op {
            PastOp::Previous => [Self::Previous, Self::TimedPrevious],
            PastOp::HasPrevious => [Self::HasPrevious; 2],
            PastOp::Changed => [Self::Changed; 2],
            PastOp::Ago => [Self::Ago, Self::TimedAgo],
            PastOp::Min => [Self::Min, Self::TimedMin],
            PastOp::Max => [Self::Max, Self::TimedMax],
            PastOp::Mean => [Self::Mean, Self::TimedMean],
            PastOp::Integral => [Self::Integral, Self::TimedIntegral],
            PastOp::Duration => [Self::Duration, Self::TimedDuration],
            PastOp::Count => [Self::Count, Self::TimedCount],
            PastOp::Events => [Self::Events, Self::TimedEvents],
            PastOp::Elapsed => unreachable!("its window is since a condition"),
        }
    }

    fn since(op: PastOp) -> [Self; 2] {
        match op {
            PastOp::Ago => [Self::Held; 2],
            PastOp::Elapsed => [Self::TimeSince; 2],
            PastOp::Min => [Self::MinSince; 2],
            PastOp::Max => [Self::MaxSince; 2],
            PastOp::Count => [Self::CountSince; 2],
            PastOp::Events => [Self::EventsSince; 2],
            PastOp::Mean => [Self::MeanSince, Self::TimedMeanSince],
            PastOp::Integral => [Self::IntegralSince, Self::TimedIntegralSince],
            PastOp::Duration => [Self::DurationSince, Self::TimedDurationSince],
            PastOp::Previous | PastOp::HasPrevious | PastOp::Changed => {
                unreachable!("its window is one tick")
            }
        }
    }
}

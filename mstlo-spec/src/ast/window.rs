//! The times that a temporal operator looks at.

use std::fmt;

use crate::{Code, Diagnostic, Diagnostics, dag::Bounds, text::duration::AsBound};

/// The `[a, b]` of a temporal operator, in nanoseconds. Both ends are included.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Window {
    pub(crate) start: i64,
    pub(crate) end: Option<i64>,
}

impl Window {
    /// `[0, inf]`, which an operator has when none is written.
    pub const UNBOUNDED: Self = Self {
        start: 0,
        end: None,
    };

    /// Stands in for a window with a mistake; no later check objects to it.
    pub(crate) const HARMLESS: Self = Self {
        start: 0,
        end: Some(0),
    };

    /// The window from `start` to `end` nanoseconds; with no `end` it is unbounded.
    ///
    /// # Errors
    ///
    /// A bound is negative, or the window ends before it starts.
    pub fn new(start: i64, end: Option<i64>) -> Result<Self, Diagnostics> {
        Ok(Self::checked(start, end)?)
    }

    pub(crate) fn checked(start: i64, end: Option<i64>) -> Result<Self, Diagnostic> {
        let window = Self { start, end };
        match end {
            _ if start < 0 || end.is_some_and(|end| end < 0) => Err(negative_bound()),
            Some(end) if end < start => Err(Code::BadTime
                .with(format!("the window `{window}` ends before it starts"))
                .help(format!(
                    "write the smaller bound first: `[{}, {}]`",
                    AsBound(end),
                    AsBound(start)
                ))),
            _ => Ok(window),
        }
    }

    /// The nearer bound.
    pub fn start(self) -> i64 {
        self.start
    }

    /// The farther bound; `None` is `inf`.
    pub fn end(self) -> Option<i64> {
        self.end
    }

    /// The ticks of `tick` nanoseconds within it. If there are none, they end before they start.
    pub(crate) fn ticks(self, tick: i64) -> Bounds {
        Bounds {
            start: self.start / tick + i64::from(self.start % tick != 0),
            end: self.end.map(|end| end / tick),
        }
    }
}

pub(crate) fn negative_bound() -> Diagnostic {
    Code::BadTime
        .with("a window's bounds cannot be negative")
        .help("bounds count away from the present; to look back, use `H`, `O` or `S`")
}

impl fmt::Display for Window {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.end {
            Some(end) => write!(f, "[{}, {}]", AsBound(self.start), AsBound(end)),
            None => write!(f, "[{}, inf]", AsBound(self.start)),
        }
    }
}

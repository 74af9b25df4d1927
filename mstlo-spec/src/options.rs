//! What the program that runs a spec may choose.

/// Choices made when a spec is run, rather than written in it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Options {
    /// Clocked time with this many nanoseconds a tick, in place of any `period` or `min_gap`.
    pub period: Option<i64>,
    /// As if the spec said `until closed;`.
    pub until_closed: bool,
    /// Permits an unbounded future operator inside another temporal operator.
    pub whole_trace: bool,
}

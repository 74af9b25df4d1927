//! The kernels of the eager semantics.
//!
//! A subformula's [`Track`] holds the ticks that are still undecided, and the runs of ticks that
//! this update decided. An operator reads only those runs, so no update scans a window. It first
//! spreads the false runs; a tick that is then still open is true once all that it looks at is
//! decided. Hence no past values need to be kept.
//!
//! Leaves, and future windows over them, are decided *in order*: every tick before a decided one is
//! decided. The plan knows which these are, and their tracks keep only where the open ticks start.

mod awaiting;
mod chain;
mod leaf;
mod past;
mod queue;
#[cfg(feature = "interpreter")]
pub(crate) mod saving;
mod tick_set;
mod track;

pub use awaiting::Awaiting;
pub use chain::Chain;
pub use leaf::Leaf;
pub use past::{Behind, Shift};
pub use queue::{BitQueue, SpanQueue, TickQueue};
pub use track::{Operand, Track};

/// Ticks with one value.
#[derive(Clone, Copy, bytemuck::Zeroable)]
pub struct Run {
    pub(crate) first: i64,
    pub(crate) last: i64,
    pub(crate) value: bool,
}

/// What an update decided of a property. Every run must be taken.
pub trait Decided {
    /// The next run, in time order.
    fn next_run(&mut self) -> Option<Run>;

    /// The oldest undecided tick, or else one of a run that has yet to be taken.
    fn first_open(&self) -> i64;

    /// Whether every tick before a decided one is always decided.
    fn is_in_order(&self) -> bool;
}

/// Receives what an update decided.
pub trait Outcomes {
    /// Takes that of one property.
    fn take(&mut self, property: usize, decided: impl Decided);
}

/// The ticks that one update adds to the trace.
#[derive(Clone, Copy)]
pub struct Update {
    /// The first new tick; past `frontier` if there is none.
    pub(crate) first: i64,
    pub(crate) frontier: i64,
    /// Whether the trace ends here, so that every window is cut.
    pub(crate) finishing: bool,
}

#[cfg(all(test, feature = "alloc"))]
mod tests;

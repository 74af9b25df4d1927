//! The kernels of the eager semantics.
//!
//! A subformula's [`Track`] holds the ticks that are still undecided, and the runs of ticks that
//! this update decided. An operator reads only those runs, so no update scans a window. It first
//! spreads the false runs; a tick that is then still open is true once all that it looks at is
//! decided. Hence no past values need to be kept.

mod chain;
mod leaf;
mod past;
mod tick_set;
mod track;

pub use chain::Chain;
pub use leaf::Leaf;
pub use past::{Behind, Shift};
pub use track::{Decided, Operand, Track};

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

//! Decides which columns hold the times, the signals and the groups.

mod devices;
pub mod layout;
mod time_search;
mod time_source;

pub use time_source::TimeSource;

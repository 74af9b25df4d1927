//! Decides which columns hold the times, the signals and the groups.

mod devices;
mod exports;
pub mod layout;
mod own_times;
mod time_search;
mod time_source;

pub use time_source::TimeSource;

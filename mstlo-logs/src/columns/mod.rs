//! Decides which columns hold the times, the signals and the groups.

pub mod devices;
pub mod layout;
mod measures;
pub mod names;
mod preview;
pub mod time_names;
mod time_search;
mod time_source;

pub use measures::is_unit;
pub use preview::Preview;
pub use time_source::TimeSource;

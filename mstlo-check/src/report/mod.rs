//! `--report`: one HTML page that shows why each property held or failed.
//!
//! The rows are put aside while the log is checked. They are then replayed for an overview, and
//! again around each property's worst row, into a fixed number of buckets that keep their extremes.

mod axis;
mod charts;
mod lane;
mod page;
mod recording;
mod track;
mod tree;

pub use charts::PropertyCharts;
pub use page::Page;
pub use recording::Recording;

//! Turns records into complete rows at rising times.
//!
//! `records` gives each record of a table its time, `wide` or `long` says which signals it has, and
//! `feed` hands those to the `run`. That passes them to the `builder`, by way of the `sorter` and
//! `replay` if they must be put in order first. `merge` checks that several logs can be one run.

mod ages;
mod builder;
mod channel;
mod extent;
mod feed;
mod long;
mod merge;
mod messages;
mod records;
mod replay;
mod run;
mod samples;
mod side_columns;
mod sorter;
mod spacing;
mod time_column;
mod timeline;
mod traces;
mod wide;

pub use builder::rising_steps;
pub use extent::Extent;
pub use feed::read_table;
pub use messages::{Message, MessageReader, MessageTimes, Reading};
pub use run::Run;
pub use samples::Samples;

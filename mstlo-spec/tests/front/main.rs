//! Tests of the front end, through its public API.
//!
//! After changing a message, run with `UPDATE_EXPECT=1` and review the snapshots.

mod arrays;
mod combinators;
mod examples;
mod files;
mod grammar;
mod limits;
mod lowering;
mod manual;
mod messages;
mod round_trip;
mod uses;

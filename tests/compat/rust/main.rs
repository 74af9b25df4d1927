//! Rust programs written against the release.
#![deny(warnings)]

mod builder;
mod columns;
mod compiled;
mod names;
mod surface;

fn seconds(count: i64) -> mstlo::Time {
    mstlo::Time::from_nanos(count * 1_000_000_000)
}

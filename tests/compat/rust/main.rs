//! Rust programs written against the release.
#![deny(warnings)]
// Types and constants are spelled out as a user's program may have them.
#![allow(
    clippy::assertions_on_constants,
    clippy::box_default,
    clippy::type_complexity
)]

/// Lists an enum's variants, and fails to compile if it has another.
macro_rules! all {
    ($($variant:path),+) => {
        [$($variant),+].map(|value| match value {
            $($variant)|+ => format!("{value:?}"),
        })
        .join(" ")
    };
}

mod builder;
mod checks;
mod columns;
mod compiled;
mod logs;
mod names;
mod saved;
mod surface;

fn seconds(count: i64) -> mstlo::Time {
    mstlo::Time::from_nanos(count * 1_000_000_000)
}

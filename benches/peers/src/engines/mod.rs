//! Each monitor behind the benchmark's one interface.
//!
//! The streaming ones take each value through `black_box`, so that rows come one at a time.

pub mod bare;
pub mod blocks;
pub mod columns;
pub mod compiled;
pub mod interpreter;
pub mod published;
pub mod sentil;

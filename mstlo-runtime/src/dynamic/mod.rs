//! What loads a formula at run time: the engines that take rows, and `StlMonitor` over them.

pub(crate) mod arrays;
mod blocks;
pub mod fast_paths;
pub mod formula;
pub mod interpreter;
pub mod monitor;
pub mod naive;
pub(crate) mod operations;
pub mod row_engine;
pub mod saving;

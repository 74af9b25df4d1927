//! Generated monitors: their verdicts, their refusals, their memory and their names.

mod adapter;
mod agreement;
mod allocation;
mod expressions;
mod interface;

//! The library as C and C++ programs use it. `mstlo-c/check.sh` runs the ignored tests, which need
//! compilers and CMake.

mod cmake;
mod conformance;
mod interface;
mod project;
mod refusals;

/// Here so that the lints see it.
#[allow(dead_code, unsafe_code)]
#[path = "../../library/shell.rs"]
mod shell;

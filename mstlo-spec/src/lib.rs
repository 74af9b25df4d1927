//! The front end of mstlo: parses and checks STL, and lowers it to an operator DAG.
//!
//! Programs use it through `mstlo` and `mstlo-codegen`; its own API is not stable.

pub mod dag;
